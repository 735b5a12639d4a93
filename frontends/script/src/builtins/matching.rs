//! Patterns on strings.

use std::ops::Range;
use std::rc::Rc;

use super::{Builtin, Call, bounded, or_minus_one};
use crate::text::{byte_length, next_character, offset_of_byte};
use crate::{Captures, Dict, Host, List, Pattern, Replacement, Result, Subject, Value, fail, from_bytes, to_bytes};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("match", 2..=4, |c| Ok(or_minus_one(search(c)?.map(|found| found.item.unwrap_or(found.bytes().start))))),
    Builtin("matchend", 2..=4, |c| Ok(or_minus_one(search(c)?.map(|found| found.item.unwrap_or(found.bytes().end))))),
    Builtin("matchlist", 2..=4, |c| Ok(search(c)?.iter().flat_map(|found| (0..10).map(|n| found.group(n))).collect())),
    Builtin("matchstr", 2..=4, matchstr),
    Builtin("matchstrlist", 2..=3, matchstrlist),
    Builtin("matchstrpos", 2..=4, matchstrpos),
    Builtin("split", 1..=3, split),
    Builtin("submatch", 1..=2, submatch),
    Builtin("substitute", 4..=4, substitute),
];

struct Found {
    /// The index, if a list was searched.
    item: Option<usize>,
    text: Rc<str>,
    /// The bytes before `text` that were not searched.
    skipped: usize,
    captures: Captures,
}

impl Found {
    fn group(&self, index: usize) -> &str {
        self.captures[index].clone().map_or("", |range| &self.text[range])
    }

    fn bytes(&self) -> Range<usize> {
        let before = self.captures[0].as_ref().map_or(0, |whole| whole.start);
        let start = self.skipped + byte_length(&self.text[..before]);
        start..start + byte_length(self.group(0))
    }
}

/// What `match()` and its kin look for.
fn search(call: &Call) -> Result<Option<Found>> {
    let text = if matches!(call[0], Value::List(_)) { Rc::default() } else { call.string(0)? };
    let pattern = Pattern::for_strings(call.host, &call.string(1)?, None)?;
    let (start, mut count) = (call.number_or(2, 0)?, call.number_or(3, 1)?);
    if let Value::List(list) = &call[0] {
        for index in list.position(start).unwrap_or(list.len())..list.len() {
            call.host.yield_point()?;
            let text: Rc<str> = list.get(index).unwrap_or_default().try_display()?.into();
            let Some(captures) = pattern.captures_at(&text, 0)? else { continue };
            if count <= 1 {
                return Ok(Some(Found { item: Some(index), text, skipped: 0, captures }));
            }
            count -= 1;
        }
        return Ok(None);
    }
    let (start, bytes) = (start.max(0) as usize, to_bytes(&text));
    let Some(after) = bytes.get(start..) else { return Ok(None) };
    // Without a count, `^` matches at the start that is given.
    let (text, skipped, mut from) = match call.get(3) {
        None if start > 0 => (from_bytes(after).into(), start, 0),
        _ => (text.clone(), 0, offset_of_byte(&text, start)),
    };
    while let Some(captures) = pattern.captures_at(&text, from)? {
        if count <= 1 {
            return Ok(Some(Found { item: None, text, skipped, captures }));
        }
        call.host.yield_point()?;
        count -= 1;
        from = next_character(&text, captures[0].as_ref().map_or(text.len(), |whole| whole.start));
    }
    Ok(None)
}

fn matchstr(call: &Call) -> Result<Value> {
    Ok(match (search(call)?, &call[0]) {
        (Some(Found { item: Some(index), .. }), Value::List(list)) => list.get(index).unwrap_or_default(),
        (found, _) => found.as_ref().map_or("", |found| found.group(0)).into(),
    })
}

fn matchstrpos(call: &Call) -> Result<Value> {
    let found = search(call)?;
    let found = found.as_ref();
    let item = matches!(call[0], Value::List(_)).then(|| found.and_then(|found| found.item));
    let ends = [found.map(|found| found.bytes().start), found.map(|found| found.bytes().end)];
    let text = Value::from(found.map_or("", |found| found.group(0)));
    Ok([text].into_iter().chain(item.into_iter().chain(ends).map(or_minus_one)).collect())
}

/// Adds a dictionary for each match in a text, as `matchstrlist()` and `matchbufline()` give them. Each has `place`.
pub fn list_matches(
    host: &dyn Host,
    pattern: &Pattern,
    text: &str,
    place: (&str, usize),
    with_groups: bool,
    out: &List,
) -> Result<()> {
    let mut from = 0;
    // The offset of the last match, in the text and in a script's bytes.
    let mut counted = (0, 0);
    while let Some(captures) = pattern.captures_at(text, from)? {
        host.yield_point()?;
        let found = captures[0].clone().unwrap_or_default();
        let group = |index: usize| captures[index].clone().map_or("", |range| &text[range]);
        counted = (found.start, counted.1 + byte_length(&text[counted.0..found.start]));
        let entry = Dict::default();
        entry.set(place.0, place.1.into());
        entry.set("byteidx", counted.1.into());
        entry.set("text", group(0).into());
        if with_groups {
            entry.set("submatches", (1..10).map(group).collect());
        }
        out.push(entry.into())?;
        if found.end >= text.len() || found.end <= from {
            break;
        }
        from = found.end;
    }
    Ok(())
}

/// Whether the options of `matchstrlist()` or `matchbufline()` ask for the groups.
pub fn wants_submatches(options: Option<&Value>) -> Result<bool> {
    match options.map(Value::as_dict).transpose()?.and_then(|options| options.get("submatches")) {
        None => Ok(false),
        Some(Value::Bool(wants)) => Ok(wants),
        Some(_) => fail!("E475: Invalid value for argument submatches"),
    }
}

fn matchstrlist(call: &Call) -> Result<Value> {
    let texts = call[0].list().map_err(|_| call.wrong_type(0, 1211, "List"))?;
    let pattern = Pattern::for_strings(call.host, &call.strict_string(1)?, None)?;
    let with_groups = wants_submatches(call.get(2))?;
    let out = List::default();
    for (index, text) in texts.to_vec().into_iter().enumerate() {
        call.host.yield_point()?;
        if let Value::String(text) = text {
            list_matches(call.host, &pattern, &text, ("idx", index), with_groups, &out)?;
        }
    }
    Ok(out.into())
}

fn split(call: &Call) -> Result<Value> {
    let (text, separator, keeps_empty) = (call.string(0)?, call.string(1)?, call.flag(2)?);
    if separator.is_empty() && !keeps_empty {
        return bounded(text.split(|c| c <= ' ').filter(|word| !word.is_empty()));
    }
    let separator = if separator.is_empty() { r"[\x01- ]\+" } else { &separator };
    let pattern = Pattern::for_strings(call.host, separator, Some(false))?;
    let parts = List::default();
    let (mut rest, mut from) = (&*text, 0);
    while !rest.is_empty() || keeps_empty {
        call.host.yield_point()?;
        let found = if rest.is_empty() { None } else { pattern.find_at(rest, from)? };
        let end = found.as_ref().map_or(rest.len(), |found| found.start);
        if keeps_empty || end > 0 || !parts.is_empty() && found.as_ref().is_some_and(|found| !found.is_empty()) {
            parts.push(rest[..end].into())?;
        }
        let Some(found) = found else { break };
        from = if found.end > 0 { 0 } else { next_character(rest, 0) };
        rest = &rest[found.end..];
    }
    Ok(parts.into())
}

fn submatch(call: &Call) -> Result<Value> {
    let number @ 0..10 = call[0].number()? else { fail!("E935: invalid submatch number: {}", call[0].number()?) };
    let lines = call.host.stack().submatches.borrow().get(number as usize).cloned().unwrap_or_default();
    if call.flag(1)? { bounded(lines.into_iter()) } else { Ok(lines.join("\n").into()) }
}

fn substitute(call: &Call) -> Result<Value> {
    let (text, pattern) = (call.string(0)?, call.string(1)?);
    let replacement = match &call[2] {
        function @ Value::Func(_) => Replacement::calling(function.clone()),
        template => Replacement::parse(&template.string()?, Subject::String),
    };
    let all = call.string(3)?.starts_with('g');
    Pattern::for_strings(call.host, &pattern, None)?.replace(call.host, &text, &replacement, all).map(Value::from)
}
