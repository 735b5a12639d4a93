//! Turns any bytes into a text that encodes back to the same bytes.

use std::collections::HashMap;

use ropewalk_rpc::strays::{stray_byte, stray_char};

use super::{Encoding, Format};
use crate::text::{Text, TextBuilder};

/// How much legacy text is converted at a time.
const BLOCK: usize = 64 << 10;

pub(super) fn decode(bytes: &[u8], encoding: Encoding) -> (Text, Format) {
    let mark = encoding.byte_order_mark();
    let byte_order_mark = !mark.is_empty() && bytes.starts_with(mark);
    let body = if byte_order_mark { &bytes[mark.len()..] } else { bytes };
    let read = |careful| {
        let format = Format { encoding, byte_order_mark, ..Format::default() };
        let mut sink = Sink { format, careful, text: TextBuilder::default() };
        sink.read(body).map(|()| (sink.text.finish(), sink.format))
    };
    let (text, format) = read(false).or_else(|Irregular| read(true)).unwrap_or_default();
    with_lf_for_cr(text, format)
}

/// If the text ends all its lines with CR, gives it LFs instead.
pub(super) fn with_lf_for_cr(text: Text, format: Format) -> (Text, Format) {
    if text.last_line().0 > 0 || !text.chunks(0..text.len()).any(|chunk| chunk.contains('\r')) {
        return (text, format);
    }
    let mut translated = TextBuilder::default();
    text.chunks(0..text.len()).for_each(|chunk| translated.push(&chunk.replace('\r', "\n")));
    (translated.finish(), Format { cr_only: true, ..format })
}

/// The bytes need a careful reading. That one never fails.
struct Irregular;

struct Sink {
    text: TextBuilder,
    format: Format,
    careful: bool,
}

impl Sink {
    fn read(&mut self, bytes: &[u8]) -> Result<(), Irregular> {
        match self.format.encoding {
            Encoding::Utf8 => bytes.utf8_chunks().try_for_each(|chunk| {
                self.decoded(chunk.valid());
                self.stray(chunk.invalid())
            }),
            Encoding::Utf16Le => self.read_utf16(bytes, u16::from_le_bytes, u16::to_le_bytes),
            Encoding::Utf16Be => self.read_utf16(bytes, u16::from_be_bytes, u16::to_be_bytes),
            Encoding::Utf32Le => self.read_utf32(bytes, u32::from_le_bytes),
            Encoding::Utf32Be => self.read_utf32(bytes, u32::from_be_bytes),
            Encoding::Legacy(encoding) if self.careful => self.read_legacy_by_character(bytes, encoding),
            Encoding::Legacy(encoding) => self.read_legacy(bytes, encoding),
        }
    }

    fn decoded(&mut self, text: &str) {
        if !self.careful {
            return self.text.push(text);
        }
        // A character that looks like the stand-in for a byte is held as the stand-ins for its own bytes.
        let mut rest = text;
        while let Some(at) = rest.find(|c| stray_byte(c).is_some()) {
            let mut bytes = Vec::new();
            self.format.encoding.write(&rest[at..at + 4], &mut bytes);
            self.text.push(&rest[..at]);
            let _ = self.stray(&bytes);
            rest = &rest[at + 4..];
        }
        self.text.push(rest);
    }

    fn stray(&mut self, bytes: &[u8]) -> Result<(), Irregular> {
        for &byte in bytes {
            self.format.strays = Some(self.format.encoding);
            self.careful.then_some(()).ok_or(Irregular)?;
            self.text.push(stray_char(byte).encode_utf8(&mut [0; 4]));
        }
        Ok(())
    }

    fn read_utf16(&mut self, bytes: &[u8], from: fn([u8; 2]) -> u16, to: fn(u16) -> [u8; 2]) -> Result<(), Irregular> {
        let (units, rest) = bytes.as_chunks();
        for decoded in char::decode_utf16(units.iter().map(|&unit| from(unit))) {
            match decoded {
                Ok(c) => self.decoded(c.encode_utf8(&mut [0; 4])),
                Err(lone) => self.stray(&to(lone.unpaired_surrogate()))?,
            }
        }
        self.stray(rest)
    }

    fn read_utf32(&mut self, bytes: &[u8], from: fn([u8; 4]) -> u32) -> Result<(), Irregular> {
        let (units, rest) = bytes.as_chunks();
        for unit in units {
            match char::from_u32(from(*unit)) {
                Some(c) => self.decoded(c.encode_utf8(&mut [0; 4])),
                None => self.stray(unit)?,
            }
        }
        self.stray(rest)
    }

    fn read_legacy(&mut self, mut bytes: &[u8], encoding: &'static encoding_rs::Encoding) -> Result<(), Irregular> {
        while !bytes.is_empty() {
            // No byte of a longer character is below `0`, in any of these encodings.
            let end = bytes.iter().skip(BLOCK).position(|&byte| byte < b'0').map_or(bytes.len(), |at| BLOCK + at);
            let (block, rest) = bytes.split_at(end);
            let text = encoding.decode_without_bom_handling_and_without_replacement(block).ok_or(Irregular)?;
            (encoding.encode(&text).0 == block).then_some(()).ok_or(Irregular)?;
            self.decoded(&text);
            bytes = rest;
        }
        Ok(())
    }

    /// The first spelling of a character becomes the file's own. Any other spelling of it is held as stray bytes.
    fn read_legacy_by_character(
        &mut self,
        mut bytes: &[u8],
        encoding: &'static encoding_rs::Encoding,
    ) -> Result<(), Irregular> {
        let mut spellings = HashMap::new();
        while !bytes.is_empty() {
            let decode =
                |len| Some((len, encoding.decode_without_bom_handling_and_without_replacement(bytes.get(..len)?)?));
            let ascii = encoding_rs::Encoding::ascii_valid_up_to(bytes);
            let (len, text) = [ascii.max(1), 2, 3, 4].into_iter().find_map(decode).unwrap_or((1, "".into()));
            let (spelling, rest) = bytes.split_at(len);
            match text.parse::<char>() {
                _ if ascii > 0 => self.decoded(&text),
                Ok(c)
                    if !c.is_ascii()
                        && stray_byte(c).is_none()
                        && *spellings.entry(c).or_insert(spelling) == spelling =>
                {
                    self.decoded(&text)
                }
                _ => self.stray(spelling)?,
            }
            bytes = rest;
        }
        spellings.retain(|c, spelling| encoding.encode(&c.to_string()).0 != *spelling);
        self.format.spellings = spellings.into_iter().map(|(c, spelling)| (c, spelling.into())).collect();
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::super::Hints;
    use super::super::encode::encode;
    use super::*;
    use crate::testing::seeded;

    fn encoded(text: &Text, format: &Format) -> Vec<u8> {
        let mut bytes = Vec::new();
        encode(text, format, &mut bytes).unwrap();
        bytes
    }

    #[test]
    fn a_files_own_spelling_of_a_character_is_shown_and_kept() {
        let nec_spelling = b"\x87\x90\n";
        let (text, format) = decode(nec_spelling, Encoding::named("shift_jis").unwrap());
        assert_eq!((&*text.to_string(), &*encoded(&text, &format)), ("≒\n", &nec_spelling[..]));
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn any_bytes_survive_any_encoding(
            pieces in prop::collection::vec(prop_oneof![
                prop::collection::vec(any::<u8>(), 1..4),
                prop::sample::select(vec![
                    &b"\r"[..], b"\n", b"\0", b"ab", b"\xef\xbb\xbf", b"\xff\xfe", "\u{10ff41}".as_bytes(), b"\xff\xdb\x41\xdf",
                    b"\x87\x90", b"\x81\xe0", b"\x88\x62", b"\xe3\x32\x9a\x35",
                ]).prop_map(Vec::from),
            ], 0..12),
            label in prop::sample::select(vec![
                "", "utf-8", "utf-16le", "utf-16be", "utf-32le", "windows-1253", "shift_jis", "euc-jp", "big5", "gbk",
                "gb18030", "euc-kr",
            ]),
        ) {
            let bytes = pieces.concat();
            let (text, format) = decode(&bytes, Hints::named(Encoding::named(label).ok()).choose(&bytes, true));
            prop_assert_eq!(encoded(&text, &format), bytes);
        }
    }
}
