//! Turns the bytes of a patch into the text that a buffer has for them.
//!
//! A diff of a file is in that file's encoding. One that was written from the buffer's text is in UTF-8.

use encoding_rs::{DecoderResult, Encoding, UTF_8, WINDOWS_1252};
use ropewalk_rpc::strays::{from_bytes, stray_byte, stray_char};

use super::{Hunk, Side};
use crate::document::Format;

const BOM: char = '\u{feff}';

/// The hunks as text, and the format that the file has after them.
pub(super) struct Reading {
    pub hunks: Vec<Hunk<String>>,
    pub format: Format,
}

/// The ways to read some hunks for a buffer, the likeliest first. There is none if the file cannot hold their bytes.
pub(super) fn readings(hunks: &[Hunk<Vec<u8>>], text: &str, format: &Format) -> Vec<Reading> {
    let is_utf8 = hunks.iter().flat_map(|hunk| &hunk.lines).all(|(_, line)| str::from_utf8(line).is_ok());
    let legacy = Encoding::for_label(format.encoding.as_bytes()).filter(|it| it.is_ascii_compatible() && *it != UTF_8);
    let mut readings = Vec::new();
    if is_utf8 || legacy.is_none() && text.chars().any(|c| stray_byte(c).is_some()) {
        readings.push(read(hunks, format.clone(), |line| from_bytes(line).into_owned()));
    }
    if let Some(encoding) = legacy {
        readings.push(read(hunks, format.clone(), |line| decode(line, encoding)));
    } else if !is_utf8 && text.is_ascii() && format.encoding == UTF_8.name() && !format.bom {
        // Any encoding could be meant, and this one gives back every byte as it came.
        let format = Format { encoding: WINDOWS_1252.name().into(), ..format.clone() };
        readings.push(read(hunks, format, |line| decode(line, WINDOWS_1252)));
    }
    readings
}

fn read(hunks: &[Hunk<Vec<u8>>], mut format: Format, decode: impl Fn(&[u8]) -> String) -> Reading {
    let read_hunk = |hunk: &Hunk<Vec<u8>>| {
        let mut lines = Vec::new();
        for (side, bytes) in &hunk.lines {
            // To `diff`, a file whose lines end with CR is one long line.
            let text = if format.line_ending == "\r" { decode(bytes).replace('\r', "\n") } else { decode(bytes) };
            lines.extend(text.split_inclusive('\n').map(|line| (*side, line.to_string())));
        }
        Hunk { header: hunk.header.clone(), line: hunk.line, lines }
    };
    let mut hunks: Vec<_> = hunks.iter().map(read_hunk).collect();
    // A buffer does not show the byte-order mark.
    if let Some(first) = hunks.first_mut().filter(|hunk| hunk.line == 0 && format.encoding == UTF_8.name()) {
        let had_mark = first.old_lines().next().is_some_and(|line| line.starts_with(BOM));
        let has_mark = first.new_lines().next().is_some_and(|line| line.starts_with(BOM));
        format.bom = has_mark || format.bom && !had_mark;
        let starts = [Side::New, Side::Old].map(|other| first.lines.iter().position(|(side, _)| *side != other));
        for (index, (_, line)) in first.lines.iter_mut().enumerate() {
            if starts.contains(&Some(index)) && line.starts_with(BOM) {
                line.remove(0);
            }
        }
        first.lines.retain(|(_, line)| !line.is_empty());
    }
    Reading { hunks, format }
}

/// A byte that does not decode becomes the character that a buffer has for it.
fn decode(mut bytes: &[u8], encoding: &'static Encoding) -> String {
    let mut text = String::new();
    loop {
        let mut decoder = encoding.new_decoder_without_bom_handling();
        text.reserve(decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(bytes.len()));
        let (result, read) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
        let DecoderResult::Malformed(bad, after) = result else { return text };
        let (decoded, rest) = bytes.split_at(read.saturating_sub(after.into()));
        text.extend(decoded[decoded.len().saturating_sub(bad.into())..].iter().copied().map(stray_char));
        bytes = rest;
    }
}
