//! Guesses an encoding. A wrong guess shows the wrong characters, and still saves the same bytes.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

use super::Encoding;

/// How much of a file the statistics are taken from.
const SAMPLE: usize = 256 << 10;

/// What the start of a file gives away: a byte-order mark, or the zero bytes of ASCII in UTF-16.
pub(super) fn from_start(bytes: &[u8]) -> Option<Encoding> {
    let marked = Encoding::UNICODE.into_iter().find(|encoding| bytes.starts_with(encoding.byte_order_mark()));
    let units = bytes[..bytes.len().min(4096)].as_chunks::<2>().0;
    let looks_like_text = |unit_of: fn([u8; 2]) -> u16| {
        let count = |holds: fn(u16) -> bool| units.iter().filter(|&&unit| holds(unit_of(unit))).count();
        let controls = count(|unit| unit < 0x20 && !matches!(unit, 0x09..=0x0d));
        let (ascii, reversed) = (count(|unit| unit < 0x80), count(|unit| unit & 0x80ff == 0));
        controls == 0 && ascii >= 2 && ascii * 10 >= units.len() && reversed * 4 < ascii
    };
    marked
        .or_else(|| looks_like_text(u16::from_le_bytes).then_some(Encoding::Utf16Le))
        .or_else(|| looks_like_text(u16::from_be_bytes).then_some(Encoding::Utf16Be))
}

/// The encoding of a whole file, or of its start if it is not `complete`.
pub(super) fn detect(bytes: &[u8], complete: bool) -> Encoding {
    if let Some(encoding) = from_start(bytes) {
        return encoding;
    }
    let (mut multibyte, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        multibyte += chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count();
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    // Legacy text is seldom valid UTF-8 by chance, and has no NUL. Binary data is best shown as bytes.
    if multibyte >= invalid || memchr::memchr(0, bytes).is_some() {
        return Encoding::Utf8;
    }
    let sample = &bytes[encoding_rs::Encoding::ascii_valid_up_to(bytes).saturating_sub(16)..];
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample[..sample.len().min(SAMPLE)], complete && sample.len() <= SAMPLE);
    Encoding::Legacy(detector.guess(None, Utf8Detection::Deny))
}
