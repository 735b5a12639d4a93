//! Indices into a string: of bytes, of characters with or without their composing ones, and of UTF-16 code units.

use super::strings::part;
use super::{Builtin, Call, or_minus_one};
use crate::text::{byte_length, characters, code};
use crate::{Result, Value};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("byteidx", 2..=3, |c| byte_index(c, false)),
    Builtin("byteidxcomp", 2..=3, |c| byte_index(c, true)),
    Builtin("charidx", 2..=4, |c| {
        convert(c, |at, is_utf16| if is_utf16 { at.units } else { at.bytes }, |at| at.characters)
    }),
    Builtin("strcharlen", 1..=1, |c| Ok(characters(&c.string(0)?, false).count().into())),
    Builtin("strcharpart", 2..=4, strcharpart),
    Builtin("strchars", 1..=2, |c| Ok(characters(&c.string(0)?, !c.strict_flag(1)?).count().into())),
    Builtin("strgetchar", 2..=2, strgetchar),
    Builtin("strutf16len", 1..=2, |c| {
        Ok(boundaries(&c.strict_string(0)?, c.strict_flag(1)?).last().unwrap_or_default().units.into())
    }),
    Builtin("utf16idx", 2..=4, |c| {
        convert(c, |at, is_char| if is_char { at.characters } else { at.bytes }, |at| at.units)
    }),
];

/// How much of a string lies before a place in it, by each measure.
#[derive(Clone, Copy, Default)]
struct Boundary {
    bytes: usize,
    characters: usize,
    units: usize,
}

/// The start of the text, and the end of each character.
fn boundaries(text: &str, apart: bool) -> impl Iterator<Item = Boundary> {
    let ends = characters(text, apart).scan(Boundary::default(), |at, character| {
        at.bytes += byte_length(character);
        at.characters += 1;
        at.units += if character.starts_with(|c| code(c) > 0xffff) { 2 } else { 1 };
        Some(*at)
    });
    std::iter::once(Boundary::default()).chain(ends)
}

/// The byte offset after each character.
pub(super) fn ends(text: &str, apart: bool) -> impl Iterator<Item = usize> {
    boundaries(text, apart).skip(1).map(|at| at.bytes)
}

/// The start of the character that an index falls in, or the end of the text if it is just there.
fn locate(text: &str, apart: bool, index: i64, measure: impl Fn(Boundary) -> usize) -> Option<Boundary> {
    let index = usize::try_from(index).ok()?;
    let mut before = None;
    for at in boundaries(text, apart) {
        if measure(at) >= index {
            return if measure(at) == index { Some(at) } else { before };
        }
        before = Some(at);
    }
    None
}

fn byte_index(call: &Call, apart: bool) -> Result<Value> {
    let text = call.string(0)?;
    let index = call[1].number()?;
    let is_utf16 = call.strict_flag(2)?;
    let found = locate(&text, apart, index, |at| if is_utf16 { at.units } else { at.characters });
    Ok(or_minus_one(found.map(|at| at.bytes)))
}

/// `from` is given the fourth argument, which chooses what the index counts.
fn convert(call: &Call, from: fn(Boundary, bool) -> usize, to: fn(Boundary) -> usize) -> Result<Value> {
    let text = call.strict_string(0)?;
    let Value::Number(index) = call[1] else { return Err(call.wrong_type(1, 1210, "Number")) };
    let choice = call.strict_flag(3)?;
    Ok(or_minus_one(locate(&text, call.strict_flag(2)?, index, |at| from(at, choice)).map(to)))
}

fn strgetchar(call: &Call) -> Result<Value> {
    let text = call.string(0)?;
    let index = usize::try_from(call[1].number()?).ok();
    Ok(or_minus_one(index.and_then(|index| text.chars().nth(index)).map(|c| code(c) as usize)))
}

fn strcharpart(call: &Call) -> Result<Value> {
    let text = call.string(0)?;
    let (start, length) = part(call)?;
    Ok(characters(&text, !call.strict_flag(3)?).skip(start).take(length).collect::<String>().into())
}
