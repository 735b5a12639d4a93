//! Lists as messages.

use super::{Stack, filled_list, stack_for};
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
    let (last, rest) = rest.strip_prefix(',').map_or((first, rest), |rest| entry_number(rest.trim(), list.len()));
    if !rest.is_empty() {
        fail!("E488: Trailing characters: {rest}");
    }
    let (start, shows_all) = (first.unwrap_or(1).saturating_sub(1), call.bang || !list.has_valid());
    let entries = list.read(vi, start..last.unwrap_or(usize::MAX))?;
    vi.for_each(entries.iter().zip(start + 1..).filter(|(entry, _)| shows_all || entry.is_valid), |(entry, number)| {
        let parts = [entry.name(vi), entry.position()].into_iter().filter(|part| !part.is_empty());
        let place = parts.collect::<Vec<_>>().join(":");
        let gap = if place.is_empty() { "" } else { " " };
        vi.say(Kind::Echo, &format!("{number:2}{gap}{place}: {}", entry.summary()));
    })
}

/// What is said of the list with that index.
pub(super) fn heading(stack: &Stack, index: usize) -> String {
    let lists = stack.lists();
    let Some(list) = lists.get(index) else { return "No entries".into() };
    let counts = format!("error list {} of {}; {} errors", index + 1, lists.len(), list.len());
    format!("{counts:31} {}", list.title.borrow().as_str())
}

/// `:chistory`
pub(in crate::ex) fn history(vi: &Vi, call: &Call) -> Result<()> {
    let stack = stack_for(vi, call);
    for index in 0..stack.lists().len().max(1) {
        let mark = if index == stack.index.get() { '>' } else { ' ' };
        vi.say(Kind::Echo, &format!("{mark} {}", heading(&stack, index)));
    }
    Ok(())
}
