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
    if list.starts_with('*') && list != "*" {
        fail!("E215: Illegal character after *: {argument}");
    }
    let list = if list.starts_with('|') { "" } else { list };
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
    let mut command = command.trim_start();
    let mut once = false;
    let mut nested = false;
    while let (flag @ ("++once" | "++nested" | "nested"), rest) = first_word(command) {
        if std::mem::replace(if flag == "++once" { &mut once } else { &mut nested }, true) {
            fail!("E983: Duplicate argument: {flag}");
        }
        command = rest;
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
    let mut all = vi.autocommands(filter)?;
    let mut heading = None;
    let mut pattern = "";
    all.sort_by_key(|it| it.event);
    vi.say(Kind::Echo, "--- Autocommands ---");
    for it in &all {
        if heading.replace((it.group, it.event)) != Some((it.group, it.event)) {
            let name = |id| vi.editor.autocommands.group_name(id).unwrap_or("--Deleted--".into()) + "  ";
            vi.say(Kind::Echo, &(it.group.map(name).unwrap_or_default() + it.event));
            pattern = "";
        }
        let action = match &it.action {
            Action::Command(command) => command.to_string(),
            Action::Function(function) | Action::Callback(function) => function.display(),
        };
        let shown = if std::mem::replace(&mut pattern, &it.pattern) == it.pattern { "" } else { pattern };
        let row = match shown.chars().count() {
            ..10 => format!("    {shown:10}{action}"),
            _ => format!("    {shown}\n{:14}{action}", ""),
        };
        vi.say(Kind::Echo, &row);
        if let Some(origin) = vi.verbose_origin(&it.origin) {
            vi.say(Kind::Echo, &origin);
        }
    }
    Ok(())
}

pub(crate) fn group(vi: &Vi, deletes: bool, name: &str) -> Result<()> {
    let table = &vi.editor.autocommands;
    let current = &vi.session.ex.group;
    match table.group_named(name) {
        _ if deletes && name.is_empty() => fail!("E471: Argument required"),
        Some(id) if deletes && current.get() == Some(id) => fail!("E936: Cannot delete the current group"),
        Some(id) if deletes => {
            table.groups.borrow_mut().remove(&id);
            if table.all.borrow().iter().any(|it| it.group == Some(id)) {
                vi.say(Kind::Warning, "W19: Deleting augroup that is still in use");
            }
        }
        None if deletes => fail!("E367: No such group: \"{name}\""),
        _ if name.is_empty() => vi.say(Kind::Echo, &table.group_names().join("  ")),
        _ => current.set((!name.eq_ignore_ascii_case("END")).then(|| table.create_group(name, false))),
    }
    Ok(())
}

/// Returns whether any ran.
fn run_here(vi: &Vi, argument: &str) -> Result<bool> {
    let argument = argument.trim_start_matches("<nomodeline>");
    let (group, events, subject) = group_and_events(vi, argument)?;
    if events.is_empty() && argument.contains('*') {
        fail!("E217: Can't execute autocommands for ALL events");
    }
    let subject = Some(subject).filter(|subject| !subject.is_empty());
    events.iter().try_fold(false, |any, event| Ok(any | vi.run_autocommands(event, group, subject, &vi.buffer())?))
}

pub(crate) fn run(vi: &Vi, argument: &str) -> Result<()> {
    if !run_here(vi, argument)? && vi.task.state.ex.event.borrow().is_none() {
        vi.say(Kind::Message, &format!("No matching autocommands: {argument}"));
    }
    Ok(())
}

pub(crate) fn run_everywhere(vi: &Vi, argument: &str) -> Result<()> {
    let mut buffers = vi.session.buffers();
    // The current one is last.
    buffers.sort_by_key(|buffer| buffer.id == vi.buffer().id);
    let mut held = buffers.into_iter().filter(|buffer| vi.session.holds(buffer));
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
