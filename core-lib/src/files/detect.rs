//! Finds the encoding of a file. A wrong guess shows the wrong characters, and still saves the same bytes.

use std::collections::BTreeSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

use super::{Encoding, locale};

/// How much of a file the statistics are taken from.
const SAMPLE: usize = 256 << 10;
/// And how much is looked at for UTF-16.
const UTF16_SAMPLE: usize = 4096;
/// With fewer different bytes above ASCII in its words, a text says little of its language, however long it is.
const FEWEST_LETTERS: usize = 3;

/// What is known of a file's encoding before it is read. The default is nothing.
#[derive(Debug, Clone, Default)]
pub(crate) struct Hints {
    /// It holds, whatever the file has.
    pub named: Option<Encoding>,
    /// By `.editorconfig`. It holds unless the file contradicts it.
    pub declared: Option<Encoding>,
    /// By the setting `encodings`. The first that decodes the file holds.
    pub candidates: Vec<Encoding>,
}

impl Hints {
    pub(crate) fn named(named: Option<Encoding>) -> Self {
        Self { named, ..Self::default() }
    }

    /// The encoding of a whole file, or of its start if it is not `complete`.
    pub(super) fn choose(&self, bytes: &[u8], complete: bool) -> Encoding {
        let declared = || self.declared.filter(|declared| !contradicts(bytes, complete, *declared));
        let listed = || self.candidates.iter().copied().find(|candidate| decodes(bytes, complete, *candidate));
        (self.named.or_else(|| marked(bytes)))
            .or_else(declared)
            .or_else(listed)
            .or_else(|| unmarked_utf16(bytes))
            .unwrap_or_else(|| guess(bytes, complete))
    }

    /// Whether a file that starts with `head` is UTF-8 if all of it is valid as that.
    pub(super) fn favour_utf8(&self, head: &[u8]) -> bool {
        self.choose(head, false) == Encoding::Utf8
    }

    /// Whether nothing but a file's bytes spoke for this encoding.
    pub(crate) fn leave_open(&self, encoding: Encoding) -> bool {
        self.named.is_none() && self.declared != Some(encoding) && !self.candidates.contains(&encoding)
    }
}

fn marked(bytes: &[u8]) -> Option<Encoding> {
    Encoding::UNICODE.into_iter().find(|encoding| bytes.starts_with(encoding.byte_order_mark()))
}

/// Whether no byte is stray. Almost any bytes decode as UTF-16, so for that they must look like it too.
fn decodes(bytes: &[u8], complete: bool, encoding: Encoding) -> bool {
    match encoding {
        Encoding::Utf8 => str::from_utf8(bytes).err().is_none_or(|cut| !complete && cut.error_len().is_none()),
        Encoding::Legacy(legacy) => {
            // No byte of a longer character is below `0`.
            let end = if complete { bytes.len() } else { bytes.iter().rposition(|&byte| byte < b'0').unwrap_or(0) };
            unmarked_utf16(bytes).is_none()
                && legacy.decode_without_bom_handling_and_without_replacement(&bytes[..end]).is_some()
        }
        wide => unmarked_utf16(bytes) == Some(wide),
    }
}

/// Text in a legacy encoding is seldom valid UTF-8 by chance.
fn contradicts(bytes: &[u8], complete: bool, declared: Encoding) -> bool {
    let is_utf8 = || decodes(bytes, complete, Encoding::Utf8);
    match declared {
        Encoding::Utf8 => !is_utf8() || unmarked_utf16(bytes).is_some(),
        Encoding::Legacy(_) => !decodes(bytes, complete, declared) || !bytes.is_ascii() && is_utf8(),
        wide => match unmarked_utf16(bytes) {
            Some(found) => found != wide,
            None => !bytes.is_empty() && (is_utf8() || !bytes.len().is_multiple_of(2)),
        },
    }
}

fn unmarked_utf16(bytes: &[u8]) -> Option<Encoding> {
    let pairs = bytes[..bytes.len().min(UTF16_SAMPLE)].as_chunks::<2>().0;
    // Each of the signs of UTF-16 has such a byte, and other text has next to none.
    if !pairs.as_flattened().iter().any(|&byte| byte < b' ' && !b"\t\n\r\x1b".contains(&byte)) {
        return None;
    }
    let reads_as = |unit: fn([u8; 2]) -> u16| is_utf16(&pairs.iter().map(|&pair| unit(pair)).collect::<Vec<_>>());
    (reads_as(u16::from_le_bytes).then_some(Encoding::Utf16Le))
        .or_else(|| reads_as(u16::from_be_bytes).then_some(Encoding::Utf16Be))
}

/// Text has no control characters, and either much ASCII, or letters with a line end or a space among them, or letters
/// of an alphabet such as Greek, Cyrillic or Thai.
fn is_utf16(units: &[u16]) -> bool {
    let count = |holds: fn(u16) -> bool| units.iter().filter(|&&unit| holds(unit)).count();
    // A pair of ASCII letters reads as a Chinese character.
    let is_narrow =
        count(|unit| unit.to_le_bytes().iter().all(|byte| matches!(byte, b' '..=b'~'))) * 4 > units.len() * 3;
    if is_narrow || count(|unit| unit < 0x20 && !matches!(unit, 0x09..=0x0d)) > 0 {
        return false;
    }
    let (ascii, swapped_ascii) = (count(|unit| unit < 0x80), count(|unit| unit & 0x80ff == 0));
    if ascii >= 2 && ascii * 10 >= units.len() && swapped_ascii * 4 < ascii {
        return true;
    }
    let has_breaks =
        count(|unit| matches!(unit, 0x0a | 0x0d | 0x20)) > count(|unit| matches!(unit, 0x0a00 | 0x0d00 | 0x2000));
    let is_alphabetic =
        units.len() >= 4 && count(|unit| matches!(unit, 0x370..=0x8ff | 0xe00..=0x10ff)) * 2 > units.len();
    let is_usual = |c: char| {
        c.is_alphanumeric()
            || matches!(c, '\0'..='\u{10ff}' | '\u{2000}'..='\u{30ff}' | '\u{ff00}'..='\u{ffef}' | '\u{1f000}'..='\u{1faff}')
    };
    let unusual = char::decode_utf16(units.iter().copied()).filter(|c| !c.as_ref().is_ok_and(|&c| is_usual(c))).count();
    (has_breaks || is_alphabetic) && unusual * 50 <= units.len()
}

fn guess(bytes: &[u8], complete: bool) -> Encoding {
    let (mut multibyte, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        multibyte += chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count();
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    // The start of a file may end in the middle of a character.
    let is_cut = !complete && invalid == 1 && decodes(bytes, false, Encoding::Utf8);
    // Legacy text is seldom valid UTF-8 by chance, and has no NUL. Binary data is best shown as bytes.
    if multibyte >= invalid || is_cut || memchr::memchr(0, bytes).is_some() {
        return Encoding::Utf8;
    }
    let rest = &bytes[encoding_rs::Encoding::ascii_valid_up_to(bytes).saturating_sub(16)..];
    Encoding::Legacy(guess_legacy(
        &rest[..rest.len().min(SAMPLE)],
        complete && rest.len() <= SAMPLE,
        locale::encoding(),
    ))
}

/// `usual` is taken where the evidence is weak.
fn guess_legacy(bytes: &[u8], complete: bool, usual: &'static encoding_rs::Encoding) -> &'static encoding_rs::Encoding {
    let statistics = |bytes: &[u8]| {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(bytes, complete);
        detector.guess(None, Utf8Detection::Deny)
    };
    let words = without_symbols(bytes);
    let letters: BTreeSet<_> = words.iter().filter(|byte| !byte.is_ascii()).collect();
    let is_usual = letters.len() < FEWEST_LETTERS && decodes(bytes, complete, Encoding::Legacy(usual));
    let guessed = match if is_usual { usual } else { statistics(bytes) } {
        narrow if narrow.is_single_byte() && !is_usual => {
            Some(statistics(&words)).filter(|it| it.is_single_byte()).unwrap_or(narrow)
        }
        other => other,
    };
    // They read alike, and the larger can hold any character that is typed.
    if guessed == encoding_rs::GBK { encoding_rs::GB18030 } else { guessed }
}

/// Blanks the bytes above ASCII that have no letter beside them. Such as the `£` of `£5` are symbols, which the
/// statistics would take for the letters that other encodings have there.
fn without_symbols(bytes: &[u8]) -> Vec<u8> {
    let is_letter = |at: usize| bytes.get(at).is_some_and(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii());
    let is_symbol = |at: usize| !bytes[at].is_ascii() && !is_letter(at.wrapping_sub(1)) && !is_letter(at + 1);
    (0..bytes.len()).map(|at| if is_symbol(at) { b' ' } else { bytes[at] }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn encoding(label: &str) -> Encoding {
        Encoding::named(label).unwrap()
    }

    fn bytes_of(text: &str, label: &str) -> Vec<u8> {
        let mut bytes = Vec::new();
        assert!(encoding(label).write(text, &mut bytes), "{text} in {label}");
        bytes
    }

    #[test]
    fn a_legacy_encoding_needs_evidence_from_words() {
        let prices = "item,price\r\n".to_string() + &"Thing,£1.50\r\n".repeat(200);
        for (text, label) in [
            (&*prices, "windows-1252"),
            (&(prices.clone() + "Café,£2\r\nCrème brûlée,£4\r\n"), "windows-1252"),
            ("20 °C, ½ cup, 5 µm, © 2020, ¥300, 3 m²", "windows-1252"),
            ("Zażółć gęślą jaźń, bo już późno i trzeba iść do domu.", "windows-1250"),
            ("Я иду в школу и несу с собой книги.", "windows-1251"),
            ("今日は天気がとても良いので、散歩に行きます。", "shift_jis"),
            ("今天天气很好，我们一起去公园散步吧。", "gb18030"),
        ] {
            let guessed = guess_legacy(&bytes_of(text, label), true, encoding_rs::WINDOWS_1252);
            assert_eq!(Encoding::Legacy(guessed), encoding(label), "{text}");
        }
        assert_eq!(guess_legacy(b"by\xb3", true, encoding_rs::WINDOWS_1250), encoding_rs::WINDOWS_1250);
    }

    #[test]
    fn utf16_is_recognised_without_a_mark() {
        let chinese = "今天天气很好，我们一起去公园散步吧。一二三，上下左右。\n";
        for text in [
            "hél\n",
            "Съешьещёэтихмягкихбулок",
            "Съешь ещё этих мягких французских булок\r\n",
            chinese,
            "こんにちは、世界のみなさん。\n",
        ] {
            for label in ["utf-16le", "utf-16be"] {
                assert_eq!(Hints::default().choose(&bytes_of(text, label), true), encoding(label), "{text}");
            }
        }
        for narrow in
            [&b"a\0b\0\0c\nrest of the file\n"[..], b"first name with spaces\n\0second name\0", b"bell\x07 and more\n"]
        {
            assert_eq!(Hints::default().choose(narrow, true), Encoding::Utf8);
        }
    }

    #[test]
    fn a_declared_encoding_holds_unless_the_file_contradicts_it() {
        for (declared, bytes, expected) in [
            ("latin1", &b"key=value"[..], "windows-1252"),
            ("latin1", "clé".as_bytes(), "utf-8"),
            ("latin1", b"\xef\xbb\xbfa", "utf-8"),
            ("utf-8", b"caf\xe9", "windows-1252"),
            ("utf-16le", b"plain text", "utf-8"),
            ("utf-16le", b"\x2d\x4e\x87\x65", "utf-16le"),
        ] {
            let hints = Hints { declared: Some(encoding(declared)), ..Hints::default() };
            assert_eq!(hints.choose(bytes, true), encoding(expected), "{declared}, {bytes:?}");
        }
    }

    #[test]
    fn the_first_candidate_that_decodes_the_file_holds() {
        let hints =
            Hints { candidates: ["utf-8", "utf-16le", "euc-jp", "koi8-r"].map(encoding).into(), ..Hints::default() };
        let chosen = [&b"ab"[..], b"\xc6\xfc", b"\xc6 "].map(|bytes| hints.choose(bytes, true).name());
        assert_eq!(chosen, ["UTF-8", "EUC-JP", "KOI8-R"]);
    }
}
