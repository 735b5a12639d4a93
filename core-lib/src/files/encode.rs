//! Turns a text into the bytes of its file.

use std::borrow::Cow;
use std::io::{self, Write};

use ropewalk_rpc::strays::stray_byte;

use super::Format;
use crate::text::Text;

/// How much is written at a time.
const BLOCK: usize = 256 << 10;

/// Fails with the line and the column of the first character that the encoding cannot hold.
pub(super) fn encode(text: &Text, format: &Format, sink: &mut impl Write) -> io::Result<()> {
    let mut bytes = Vec::from(if format.byte_order_mark { format.encoding.byte_order_mark() } else { &[] });
    let (is_plain, mut offset) = (format.strays.is_none() && format.spellings.is_empty(), 0);
    for chunk in text.chunks(0..text.len()) {
        let chunk = if format.cr_only { Cow::from(chunk.replace('\n', "\r")) } else { chunk.into() };
        if !((is_plain || chunk.is_ascii()) && format.encoding.write(&chunk, &mut bytes))
            && let Some((at, c)) = chunk.char_indices().find(|&(_, c)| !write_char(c, format, &mut bytes))
        {
            return Err(io::Error::new(io::ErrorKind::InvalidData, refusal(text, offset + at, c, format)));
        }
        offset += chunk.len();
        if bytes.len() >= BLOCK {
            sink.write_all(&bytes)?;
            bytes.clear();
        }
    }
    sink.write_all(&bytes)
}

fn write_char(c: char, format: &Format, out: &mut Vec<u8>) -> bool {
    match (format.strays.zip(stray_byte(c)), format.spellings.get(&c)) {
        (Some((read_in, _)), _) if read_in != format.encoding => return false,
        (Some((_, byte)), _) => out.push(byte),
        (None, Some(spelling)) => out.extend(spelling),
        (None, None) => return format.encoding.write(c.encode_utf8(&mut [0; 4]), out),
    }
    true
}

fn refusal(text: &Text, offset: usize, c: char, format: &Format) -> String {
    let (line, encoding) = (text.line_of(offset), format.encoding.name());
    let column: usize = text.chunks(text.line_start(line)..offset).map(|chunk| chunk.chars().count()).sum();
    let what = match format.strays.zip(stray_byte(c)) {
        Some((read_in, byte)) => format!("the byte 0x{byte:02X}, which is not {}", read_in.name()),
        None => format!("{c:?} (U+{:04X})", u32::from(c)),
    };
    format!("{encoding} cannot hold {what}, at line {}, column {}", line.0 + 1, column + 1)
}
