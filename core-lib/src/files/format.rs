//! How a file spells its text.

use std::collections::HashMap;

use crate::error::{Error, Result};

/// Vim's names for encodings that the standard knows by others.
#[rustfmt::skip]
const VIM_LABELS: [(&str, &str); 12] = [
    ("cp874", "windows-874"), ("cp932", "shift_jis"), ("cp936", "gbk"), ("cp949", "euc-kr"), ("cp950", "big5"),
    ("euc-cn", "gbk"), ("latin-1", "latin1"), ("latin9", "iso-8859-15"), ("macroman", "macintosh"),
    ("ucs-2le", "utf-16le"), ("ucs-4", "utf-32be"), ("ucs-4le", "utf-32le"),
];

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Encoding {
    #[default]
    Utf8,
    Utf16Le,
    Utf16Be,
    Utf32Le,
    Utf32Be,
    /// One of the WHATWG encodings that agree with ASCII.
    Legacy(&'static encoding_rs::Encoding),
}

impl Encoding {
    /// UTF-32LE comes before UTF-16LE, whose mark is the start of its own.
    pub(super) const UNICODE: [Self; 5] = [Self::Utf8, Self::Utf32Le, Self::Utf32Be, Self::Utf16Le, Self::Utf16Be];

    /// Takes the labels of the WHATWG Encoding Standard, those of UTF-32, and Vim's.
    pub(crate) fn named(label: &str) -> Result<Self> {
        let label =
            VIM_LABELS.iter().find(|(vim, _)| vim.eq_ignore_ascii_case(label)).map_or(label, |(_, usual)| usual);
        let standard = encoding_rs::Encoding::for_label(label.as_bytes());
        let name = standard.map_or(label, |encoding| encoding.name());
        match (Self::UNICODE.into_iter().find(|unicode| unicode.name().eq_ignore_ascii_case(name)), standard) {
            (Some(unicode), _) => Ok(unicode),
            (None, Some(legacy)) if legacy.is_ascii_compatible() => Ok(Self::Legacy(legacy)),
            (None, Some(_)) => Err(Error::Invalid(format!("the encoding `{}` is not supported", label.trim()))),
            (None, None) => Err(Error::unknown("encoding", label)),
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            Self::Utf16Le => "UTF-16LE",
            Self::Utf16Be => "UTF-16BE",
            Self::Utf32Le => "UTF-32LE",
            Self::Utf32Be => "UTF-32BE",
            Self::Legacy(encoding) => encoding.name(),
        }
    }

    /// Empty if it has none.
    pub(super) fn byte_order_mark(self) -> &'static [u8] {
        match self {
            Self::Utf8 => b"\xef\xbb\xbf",
            Self::Utf16Le => b"\xff\xfe",
            Self::Utf16Be => b"\xfe\xff",
            Self::Utf32Le => b"\xff\xfe\0\0",
            Self::Utf32Be => b"\0\0\xfe\xff",
            Self::Legacy(_) => b"",
        }
    }

    /// Appends the bytes of `text`. Returns false, having appended nothing, unless they would read back as `text`:
    /// some legacy encoders write a look-alike for a character that they lack.
    pub(super) fn write(self, text: &str, out: &mut Vec<u8>) -> bool {
        match self {
            Self::Utf8 => out.extend_from_slice(text.as_bytes()),
            Self::Utf16Le => out.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
            Self::Utf16Be => out.extend(text.encode_utf16().flat_map(u16::to_be_bytes)),
            Self::Utf32Le => out.extend(text.chars().flat_map(|c| u32::from(c).to_le_bytes())),
            Self::Utf32Be => out.extend(text.chars().flat_map(|c| u32::from(c).to_be_bytes())),
            Self::Legacy(encoding) => {
                let bytes = encoding.encode(text).0;
                if encoding.decode_without_bom_handling(&bytes).0 != text {
                    return false;
                }
                out.extend_from_slice(&bytes);
            }
        }
        true
    }
}

/// All that is needed to turn a text back into the bytes that it was read from.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Format {
    pub encoding: Encoding,
    pub byte_order_mark: bool,
    /// The file ends its lines with CR, which the buffer holds as LF.
    pub cr_only: bool,
    /// The encoding that the file was read in, if some of its bytes did not decode. Only then do the
    /// characters of [`ropewalk_rpc::strays`] stand for bytes.
    pub strays: Option<Encoding>,
    /// A legacy encoding may have two spellings of one character. These are the file's, where they are not the usual.
    pub spellings: HashMap<char, Vec<u8>>,
}

impl Format {
    /// Without `byte_order_mark`, UTF-16 and UTF-32 get one and UTF-8 does not.
    pub(crate) fn converted(&self, encoding: Encoding, byte_order_mark: Option<bool>) -> Self {
        let marked = byte_order_mark.unwrap_or(encoding != Encoding::Utf8) && !encoding.byte_order_mark().is_empty();
        let spellings = if encoding == self.encoding { self.spellings.clone() } else { HashMap::new() };
        Self { encoding, byte_order_mark: marked, spellings, ..*self }
    }

    /// As journals and history files store it.
    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        let strays = self.strays.map(Encoding::name);
        let fields = (self.encoding.name(), self.byte_order_mark, self.cr_only, strays, &self.spellings);
        postcard::to_allocvec(&fields).unwrap_or_default()
    }

    pub(crate) fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (encoding, byte_order_mark, cr_only, strays, spellings): (_, _, _, Option<&str>, _) =
            postcard::from_bytes(bytes).ok()?;
        let strays = strays.map(Encoding::named).transpose().ok()?;
        Some(Self { encoding: Encoding::named(encoding).ok()?, byte_order_mark, cr_only, strays, spellings })
    }
}
