//! `:autocmd`, `:augroup` and `:doautocmd`.

use super::{Action, Filter, Request, event_named};
use crate::ex::{first_word, split_at_blank};
use crate::messages::Kind;
use crate::{Result, Vi, fail};

/// The group and the events that start `argument`, and the rest. `*` gives no events.
fn group_and_events<'a>(vi: &Vi, argument: &'a str) -> Result<(Option<i64>, Vec<String>, &'a str)> {
    let group = vi.editor.autocommands.group_named(first_word(argument).0);
    let argument = if group.is_some() { first_word(argument).1 } else { argument };
    let (list, rest) = first_word(argument);
    let events = list.split_terminator(',').filter(|name| *name != "*").map(|name| match event_named(name) {
        Some(event) => Ok(event.into()),
        None => fail!("E216: No such {}event: {argument}", if group.is_some() { "" } else { "group or " }),
    });
    Ok((group, events.collect::<Result<_>>()?, rest))
}

pub(crate) fn define(vi: &Vi, removes: bool, argument: &str) -> Result<()> {
    let (named, events, rest) = group_and_events(vi, argument)?;
    let group = named.or(vi.session.ex.group.get());
    let (pattern, command) = split_at_blank(rest);
    let (mut command, mut once, mut nested) = (command.trim_start(), false, false);
    while let (flag @ ("++once" | "++nested" | "nested"), rest) = first_word(command) {
        (command, once, nested) = (rest, once || flag == "++once", nested || flag != "++once");
    }
    let patterns = Vec::from_iter((!pattern.is_empty()).then(|| pattern.to_string()));
    let filter = Filter { id: None, events, patterns, group: (removes || group.is_some()).then_some(group) };
    if removes {
        vi.remove_autocommands(&filter)?;
    }
    match (command, &filter.events[..]) {
        ("", _) if removes => Ok(()),
        ("", _) => list(vi, &filter),
        (_, []) => fail!("E1155: Cannot define autocommands for ALL events"),
        _ => {
            let (Filter { events, patterns, .. }, action) = (filter, Action::Command(command.into()));
            vi.add_autocommands(Request { events, patterns, group, action, once, nested, description: None }).map(drop)
        }
    }
}

fn list(vi: &Vi, filter: &Filter) -> Result<()> {
    let (mut all, mut heading) = (vi.autocommands(filter)?, None);
    all.sort_by_key(|it| it.event);
    vi.say(Kind::Echo, "--- Autocommands ---");
    for it in all {
        if heading.replace((it.group, it.event)) != Some((it.group, it.event)) {
            let group = it.group.and_then(|id| vi.editor.autocommands.group_name(id)).map(|name| name + "  ");
            vi.say(Kind::Echo, &(group.unwrap_or_default() + it.event));
        }
        let action = match &it.action {
            Action::Command(command) => command.to_string(),
            Action::Function(function) => function.display(),
        };
        vi.say(Kind::Echo, &format!("    {:9} {action}", it.pattern));
    }
    Ok(())
}

pub(crate) fn group(vi: &Vi, deletes: bool, name: &str) -> Result<()> {
    let (table, current) = (&vi.editor.autocommands, &vi.session.ex.group);
    match table.group_named(name) {
        Some(id) if deletes && current.get() == Some(id) => fail!("E936: Cannot delete the current group"),
        Some(id) if deletes => drop(table.delete_group(id)),
        None if deletes => fail!("E367: No such group: \"{name}\""),
        _ if name.is_empty() => vi.say(Kind::Echo, &Vec::from_iter(table.groups.borrow().values().cloned()).join("  ")),
        _ => current.set((!name.eq_ignore_ascii_case("END")).then(|| table.create_group(name, false))),
    }
    Ok(())
}

/// Returns whether any ran.
fn run_here(vi: &Vi, argument: &str) -> Result<bool> {
    let (group, events, subject) = group_and_events(vi, argument.trim_start_matches("<nomodeline>"))?;
    if events.is_empty() {
        fail!("E217: Can't execute autocommands for ALL events");
    }
    let subject = Some(subject).filter(|subject| !subject.is_empty());
    events.iter().try_fold(false, |any, event| Ok(any | vi.run_autocommands(event, group, subject, &vi.buffer())?))
}

pub(crate) fn run(vi: &Vi, argument: &str) -> Result<()> {
    if !run_here(vi, argument)? {
        vi.say(Kind::Message, "No matching autocommands");
    }
    Ok(())
}

pub(crate) fn run_everywhere(vi: &Vi, argument: &str) -> Result<()> {
    let mut held = vi.session.buffers().into_iter().filter(|buffer| vi.session.holds(buffer));
    held.try_for_each(|buffer| vi.in_buffer(&buffer, || run_here(vi, argument).map(drop)))
}

/// As `exists()`, given what follows the first `#`.
pub(crate) fn exists(vi: &Vi, what: &str) -> bool {
    if let Some(event) = what.strip_prefix('#') {
        return event_named(event).is_some();
    }
    let (first, after) = what.split_once('#').unwrap_or((what, ""));
    let group = vi.editor.autocommands.group_named(first);
    let rest = if group.is_some() { after } else { what };
    let (event, pattern) = rest.split_once('#').map_or((rest, None), |(event, pattern)| (event, Some(pattern.into())));
    let filter =
        Filter { id: None, events: vec![event.into()], patterns: Vec::from_iter(pattern), group: group.map(Some) };
    group.is_some() && rest.is_empty() || vi.autocommands(&filter).is_ok_and(|found| !found.is_empty())
}
