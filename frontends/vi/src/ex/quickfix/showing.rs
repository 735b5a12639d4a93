//! Lists as messages.

use super::{filled_list, stack_for};
use crate::ex::{Call, leading_number};
use crate::messages::Kind;
use crate::{Result, Vi, fail};

/// A number of an entry, from 1, in which one below 0 counts from the end. Also the rest.
fn entry_number(text: &str, len: usize) -> (Option<usize>, &str) {
    match text.strip_prefix('-').map(leading_number) {
        Some((Some(back), rest)) => (Some((len + 1).saturating_sub(back)), rest),
        _ => leading_number(text),
    }
}

/// `:clist`
pub(in crate::ex) fn entries(vi: &Vi, call: &Call) -> Result<()> {
    let list = filled_list(&stack_for(vi, call))?;
    let (first, rest) = entry_number(call.argument, list.len());
    let (first, (last, rest)) = match (rest.strip_prefix(','), call.argument.strip_prefix('+').map(leading_number)) {
        (_, Some((more, rest))) => (Some(list.index.get() + 1), (Some(list.index.get() + 1 + more.unwrap_or(0)), rest)),
        (Some(rest), _) => (first, entry_number(rest.trim(), list.len())),
        (None, _) => (first, (first, rest)),
    };
    if !rest.is_empty() {
        fail!("E488: Trailing characters: {rest}");
    }
    let start = first.unwrap_or(1).saturating_sub(1);
    let shows_all = call.bang || !list.has_valid();
    let entries = list.read(vi, start..last.unwrap_or(usize::MAX))?;
    vi.for_each(entries.iter().zip(start + 1..).filter(|(entry, _)| shows_all || entry.is_valid), |(entry, number)| {
        let name = entry.name(vi);
        let gap = if name.is_empty() { "" } else { " " };
        let place = match entry.line {
            0 if entry.pattern.is_empty() => entry.severity(),
            0 => format!("{}:{}", entry.severity(), entry.position()),
            _ => format!(":{}", entry.position()),
        };
        vi.say(Kind::Echo, &format!("{number:2}{gap}{name}{place}: {:1}", entry.summary()));
    })
}
