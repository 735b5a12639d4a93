//! Vim's strings are bytes. Here a byte that is no valid UTF-8 is a character of its own, as in the core's buffers.

use std::borrow::Cow;

use ropewalk_core::direct::stray_byte;
pub use ropewalk_core::direct::{from_bytes, to_bytes};
use unicode_width::UnicodeWidthChar;

/// Joins stray bytes that have come to form a character.
pub(crate) fn rejoined(text: String) -> String {
    match to_bytes(&text) {
        Cow::Borrowed(_) => text,
        Cow::Owned(bytes) => from_bytes(&bytes).into_owned(),
    }
}

pub(crate) fn byte_length(text: &str) -> usize {
    to_bytes(text).len()
}

/// Where in `text` the first character lies that starts at or after a script's byte `index`.
pub(crate) fn offset_of_byte(text: &str, index: usize) -> usize {
    let mut passed = 0;
    for (at, c) in text.char_indices() {
        if passed >= index {
            return at;
        }
        passed += stray_byte(c).map_or(c.len_utf8(), |_| 1);
    }
    text.len()
}

/// The code point, or the value of a stray byte.
pub(crate) fn code(c: char) -> u32 {
    stray_byte(c).map_or(c.into(), u32::from)
}

/// Encodes any number as UTF-8 once did, in up to six bytes, so surrogates too.
pub(crate) fn push_code(bytes: &mut Vec<u8>, code: u32) {
    if code < 0x80 {
        return bytes.push(code as u8);
    }
    let trailing = (1..5).find(|count| code < 1 << (5 * count + 6)).unwrap_or(5);
    bytes.push((0xff80_u32 >> trailing | code >> (6 * trailing)) as u8);
    bytes.extend((0..trailing).rev().map(|index| 0x80 | (code >> (6 * index) & 0x3f) as u8));
}

pub(crate) fn is_composing(c: char) -> bool {
    c >= '\u{300}' && c.width() == Some(0) && !matches!(c, '\u{200b}'..='\u{206f}' | '\u{feff}')
}

/// The characters, each with the composing characters that follow it unless those count `apart`.
pub(crate) fn characters(mut text: &str, apart: bool) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let mut chars = text.char_indices();
        chars.next()?;
        let end = chars.find(|&(_, c)| apart || !is_composing(c)).map_or(text.len(), |(at, _)| at);
        text.split_at_checked(end).map(|(first, rest)| {
            text = rest;
            first
        })
    })
}

/// The offset after the character at `at`. At the end of the text it lies beyond, so that a search from there ends.
pub(crate) fn next_character(text: &str, at: usize) -> usize {
    at + characters(&text[at..], false).next().map_or(1, str::len)
}

/// Vim maps case one character to one, so `ß` stays.
pub(crate) fn upper(c: char) -> char {
    let mut mapped = c.to_uppercase();
    if mapped.len() == 1 { mapped.next().unwrap_or(c) } else { c }
}

pub(crate) fn lower(c: char) -> char {
    c.to_lowercase().next().unwrap_or(c)
}

pub(crate) fn is_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

pub(crate) const BLANKS: [char; 2] = [' ', '\t'];

/// The longest start of `text` whose characters all pass.
pub(crate) fn leading(text: &str, passes: impl Fn(char) -> bool) -> &str {
    &text[..text.find(|c| !passes(c)).unwrap_or(text.len())]
}

/// The value and the length of up to `most` digits at the start of `text`.
pub(crate) fn digits(text: &str, radix: u32, most: usize) -> Option<(u32, usize)> {
    let found = text.chars().take(most).map_while(|c| c.to_digit(radix));
    let (value, length) = found.fold((0_u32, 0), |(sum, n), d| (sum.saturating_mul(radix).saturating_add(d), n + 1));
    (length > 0).then_some((value, length))
}
