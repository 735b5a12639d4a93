//! What journals and history files are both made of: records with checksums, and changes as bytes.

use std::io::{self, Read, Write};

use crate::change::Change;

/// Writes a kind, the length of the body, the body, and a checksum of all three.
pub(crate) fn write_record(out: &mut impl Write, kind: u8, body: &[u8]) -> io::Result<()> {
    let (mut head, mut sum) = ([kind; 9], crc32fast::Hasher::new());
    head[1..].copy_from_slice(&(body.len() as u64).to_le_bytes());
    [&head, body].iter().for_each(|part| sum.update(part));
    [&head, body, &sum.finalize().to_le_bytes()].iter().try_for_each(|part| out.write_all(part))
}

/// `None` at the end, and for a record that is torn or damaged.
pub(crate) fn read_record(source: &mut impl Read) -> Option<(u8, Vec<u8>)> {
    let (mut head, mut body, mut stored, mut sum) = ([0; 9], Vec::new(), [0; 4], crc32fast::Hasher::new());
    source.read_exact(&mut head).ok()?;
    source.take(u64::from_le_bytes(*head.last_chunk()?)).read_to_end(&mut body).ok()?;
    source.read_exact(&mut stored).ok()?;
    [&head[..], &body].iter().for_each(|part| sum.update(part));
    (sum.finalize().to_le_bytes() == stored).then_some((head[0], body))
}

pub(crate) fn push_change(out: &mut Vec<u8>, change: &Change) {
    push_number(out, change.count());
    let mut at = 0;
    for replacement in change.iter() {
        let (range, text) = (replacement.range, replacement.text);
        [range.start - at, range.len(), text.len()].into_iter().for_each(|number| push_number(out, number));
        out.extend_from_slice(text.as_bytes());
        at = range.end;
    }
}

fn push_number(out: &mut Vec<u8>, mut number: usize) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

fn take_number(bytes: &mut &[u8]) -> Option<usize> {
    let digits = bytes.split_off(..bytes.iter().take(9).position(|&byte| byte < 0x80)? + 1)?;
    Some(digits.iter().rfold(0, |number, digit| number << 7 | usize::from(digit & 0x7f)))
}

pub(crate) fn take_change(bytes: &mut &[u8]) -> Option<Change> {
    let (mut change, mut at) = (Change::default(), 0usize);
    for _ in 0..take_number(bytes)? {
        let start = at.checked_add(take_number(bytes)?)?;
        at = start.checked_add(take_number(bytes)?)?;
        let len = take_number(bytes)?;
        change.push(start..at, std::str::from_utf8(bytes.split_off(..len)?).ok()?);
    }
    Some(change)
}
