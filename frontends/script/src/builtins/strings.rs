//! Strings, by bytes and by characters.

use std::collections::{HashMap, HashSet};

use encoding_rs::Encoding;
use memchr::memmem;
use unicode_width::UnicodeWidthChar;

use super::characters::ends;
use super::{Builtin, Call, bounded, or_minus_one, paths};
use crate::limits::{append, check_string};
use crate::text::{BLANKS, byte_length, characters, code, leading, lower, push_code, upper};
use crate::value::number::{exponent_length, saturated};
use crate::{Result, Value, fail, from_bytes, to_bytes};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("char2nr", 1..=2, |c| Ok(i64::from(c.string(0)?.chars().next().map_or(0, code)).into())),
    Builtin("escape", 2..=2, |c| paths::escaped(&c.string(0)?, &c.string(1)?).map(Value::from)),
    Builtin("gettext", 1..=1, |c| c.strict_string(0).map(Value::from)),
    Builtin("iconv", 3..=3, iconv),
    Builtin("list2str", 1..=2, list2str),
    Builtin("nr2char", 1..=2, nr2char),
    Builtin("str2float", 1..=1, |c| Ok(leading_float(c.string(0)?.trim_start_matches(BLANKS)).into())),
    Builtin("str2list", 1..=2, |c| bounded(c.string(0)?.chars().map(|c| i64::from(code(c))))),
    Builtin("str2nr", 1..=3, str2nr),
    Builtin("stridx", 2..=3, stridx),
    Builtin("strlen", 1..=1, |c| Ok(byte_length(&c.string(0)?).into())),
    Builtin("strpart", 2..=4, strpart),
    Builtin("strridx", 2..=3, strridx),
    Builtin("strtrans", 1..=1, |c| printable(&c.string(0)?).map(Value::from)),
    Builtin("strwidth", 1..=1, |c| Ok(width(&c.string(0)?).into())),
    Builtin("tolower", 1..=1, |c| Ok(c.string(0)?.chars().map(lower).collect::<String>().into())),
    Builtin("toupper", 1..=1, |c| Ok(c.string(0)?.chars().map(upper).collect::<String>().into())),
    Builtin("tr", 3..=3, tr),
    Builtin("trim", 1..=3, trim),
];

/// How Vim shows a character that has no glyph.
fn stand_in(c: char) -> Option<String> {
    match code(c) {
        10 => Some("^@".into()),
        control @ (0..32 | 127) => Some(format!("^{}", char::from(control as u8 ^ 64))),
        byte if byte != u32::from(c) || (0x80..0xa0).contains(&byte) => Some(format!("<{byte:02x}>")),
        hidden @ (0x200b..=0x200f | 0x202a..=0x202e | 0x206a..=0x206f | 0xfeff | 0xfffe | 0xffff) => {
            Some(format!("<{hidden:04x}>"))
        }
        _ => None,
    }
}

fn printable(text: &str) -> Result<String> {
    let mut out = String::new();
    for c in text.chars() {
        append(&mut out, stand_in(c).as_deref().unwrap_or(c.encode_utf8(&mut [0; 4])))?;
    }
    Ok(out)
}

pub(super) fn width(text: &str) -> usize {
    let bases = characters(text, false).filter_map(|character| character.chars().next());
    bases
        .map(|c| if c.is_ascii() { 1 } else { stand_in(c).map_or(c.width().unwrap_or(1).max(1), |shown| shown.len()) })
        .sum()
}

/// Text is UTF-8, and any other encoding is a string of its bytes. What cannot be converted is left as it is.
fn iconv(call: &Call) -> Result<Value> {
    let encoding = |name: &str| Encoding::for_label(name.as_bytes());
    let text = call.string(0)?;
    let (Some(from), Some(to)) = (encoding(&call.string(1)?), encoding(&call.string(2)?)) else {
        return Ok(text.into());
    };
    if from == to {
        return Ok(text.into());
    }
    check_string(text.len().saturating_mul(3))?;
    Ok(Value::of_bytes(&to.encode(&from.decode_without_bom_handling(&to_bytes(&text)).0).0))
}

fn nr2char(call: &Call) -> Result<Value> {
    let mut bytes = Vec::new();
    match call[0].number()? {
        ..0 => fail!("E5070: Character number must not be less than zero"),
        code @ 0..0x8000_0000 => push_code(&mut bytes, code as u32),
        _ => fail!("E5071: Character number must not be greater than INT_MAX ({})", i32::MAX),
    }
    Ok(Value::of_bytes(&bytes))
}

fn list2str(call: &Call) -> Result<Value> {
    let Value::List(codes) = &call[0] else { fail!("E474: Invalid argument") };
    let mut bytes = Vec::new();
    for code in codes.to_vec() {
        match code.number()? as u32 & 0x7fff_ffff {
            0 => {}
            code => push_code(&mut bytes, code),
        }
    }
    Ok(Value::of_bytes(&bytes))
}

/// Whether the text starts with a minus, and what follows any sign.
fn unsigned(text: &str) -> (bool, &str) {
    (text.starts_with('-'), text.strip_prefix(['+', '-']).unwrap_or(text).trim_start_matches(BLANKS))
}

fn leading_float(text: &str) -> f64 {
    let (negative, text) = unsigned(text);
    let digits = |text: &str| leading(text, |c| c.is_ascii_digit()).len();
    let whole = digits(text);
    let mantissa = whole + text[whole..].strip_prefix('.').map_or(0, |fraction| 1 + digits(fraction));
    let length = if mantissa == 0 { 3 } else { mantissa + exponent_length(&text[mantissa..]) };
    let size = match text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")) {
        Some(hexadecimal) => saturated(hexadecimal, 16, false) as f64,
        None => text
            .get(..length)
            .filter(|text| !text.starts_with(['+', '-']))
            .and_then(|text| text.parse().ok())
            .unwrap_or(0.0),
    };
    if negative { -size } else { size }
}

fn str2nr(call: &Call) -> Result<Value> {
    let (radix, prefixes): (u32, &[&str]) = match call.number_or(1, 10)? {
        2 => (2, &["0b", "0B"]),
        8 => (8, &["0o", "0O"]),
        10 => (10, &[]),
        16 => (16, &["0x", "0X"]),
        _ => fail!("E474: Invalid argument"),
    };
    let text = call.string(0)?;
    let (negative, text) = unsigned(text.trim_start_matches(BLANKS));
    let text = prefixes.iter().find_map(|prefix| text.strip_prefix(prefix)).unwrap_or(text);
    if call.flag(2)? && !text.starts_with('\'') {
        return Ok(saturated(&text.split("''").take(1).collect::<String>().replace('\'', ""), radix, negative).into());
    }
    Ok(saturated(text, radix, negative).into())
}

/// The start and the length that are asked for, less what lies before the text.
pub(super) fn part(call: &Call) -> Result<(usize, usize)> {
    let (start, length) = (call[1].number()?, call.number_or(2, i64::MAX)?);
    Ok((start.max(0) as usize, length.saturating_add(start.min(0)).max(0) as usize))
}

fn strpart(call: &Call) -> Result<Value> {
    let (text, (start, mut length)) = (call.string(0)?, part(call)?);
    let bytes = to_bytes(&text);
    let rest = bytes.get(start..).unwrap_or_default();
    if call.flag(3)? {
        length = ends(&from_bytes(rest), false).take(length).last().unwrap_or(0);
    }
    Ok(Value::of_bytes(&rest[..length.min(rest.len())]))
}

fn stridx(call: &Call) -> Result<Value> {
    let (text, needle, start) = (call.string(0)?, call.string(1)?, call.number_or(2, 0)?.max(0) as usize);
    let bytes = to_bytes(&text);
    let rest = bytes.get(start..).filter(|rest| !rest.is_empty() || call.get(2).is_none());
    Ok(or_minus_one(rest.and_then(|rest| memmem::find(rest, &to_bytes(&needle))).map(|at| start + at)))
}

fn strridx(call: &Call) -> Result<Value> {
    let (text, needle) = (call.string(0)?, call.string(1)?);
    let (bytes, needle) = (to_bytes(&text), to_bytes(&needle));
    let last = usize::try_from(call.number_or(2, bytes.len() as i64)?).ok();
    Ok(or_minus_one(last.and_then(|last| memmem::rfind(&bytes[..(last + needle.len()).min(bytes.len())], &needle))))
}

fn tr(call: &Call) -> Result<Value> {
    let (text, from, to) = (call.string(0)?, call.string(1)?, call.string(2)?);
    let mut table = HashMap::new();
    for (from, to) in characters(&from, false).zip(characters(&to, false)) {
        table.entry(from).or_insert(to);
    }
    // Vim notices that the lengths differ only at a character that it cannot translate.
    let uneven = characters(&from, false).count() != characters(&to, false).count();
    if uneven && characters(&text, false).any(|character| !table.contains_key(character)) {
        fail!("E475: Invalid argument: {from}");
    }
    let translated = || characters(&text, false).map(|character| table.get(character).copied().unwrap_or(character));
    check_string(translated().map(str::len).sum())?;
    Ok(translated().collect::<String>().into())
}

fn trim(call: &Call) -> Result<Value> {
    let text = call.string(0)?;
    let mask = Some(call.strict_string(1)?.chars().collect::<HashSet<_>>()).filter(|mask| !mask.is_empty());
    let goes = |c: char| mask.as_ref().map_or(c <= ' ' || c == '\u{a0}', |mask| mask.contains(&c));
    Ok(Value::from(match call.number_or(2, 0)? {
        0 => text.trim_matches(goes),
        1 => text.trim_start_matches(goes),
        2 => text.trim_end_matches(goes),
        _ => fail!("E475: Invalid argument: {}", call.string(2)?),
    }))
}
