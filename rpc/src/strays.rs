//! Bytes that are no UTF-8, in strings. Each is one of the last 256 code points, which are for private use.
//!
//! A buffer holds a file's stray bytes so, Vim script its strings, and JSON the names of files.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

const FIRST_STRAY: u32 = 0x10_ff00;
/// The first byte of the encoding of each of them.
const STRAY_LEAD: u8 = 0xf4;

/// The character that stands for a byte that does not decode.
pub fn stray_char(byte: u8) -> char {
    char::from_u32(FIRST_STRAY + u32::from(byte)).unwrap_or(char::MAX)
}

/// The byte that a character stands for, if it is one of those.
pub fn stray_byte(c: char) -> Option<u8> {
    u32::from(c).checked_sub(FIRST_STRAY)?.try_into().ok()
}

/// The bytes that a string stands for.
pub fn to_bytes(text: &str) -> Cow<'_, [u8]> {
    if memchr::memchr(STRAY_LEAD, text.as_bytes()).is_none() {
        return Cow::Borrowed(text.as_bytes());
    }
    let mut bytes = Vec::with_capacity(text.len());
    for c in text.chars() {
        match stray_byte(c) {
            Some(byte) => bytes.push(byte),
            None => bytes.extend(c.encode_utf8(&mut [0; 4]).bytes()),
        }
    }
    Cow::Owned(bytes)
}

/// Any bytes as a string.
pub fn from_bytes(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return Cow::Borrowed(text);
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(stray_char));
    }
    Cow::Owned(text)
}

/// The path that a string stands for.
pub fn path_of(name: &str) -> PathBuf {
    OsStr::from_bytes(&to_bytes(name)).into()
}

/// Any path as a string.
pub fn text_of(path: &Path) -> String {
    from_bytes(path.as_os_str().as_bytes()).into_owned()
}
