//! Commands for tab pages.

use std::rc::Rc;

use crate::ex::table::Unit;
use crate::ex::{Call, leading_number};
use crate::messages::Kind;
use crate::{Error, Result, Tab, Vi, fail};

/// The tab number that the argument or the range gives, if either is there.
fn tab_number(vi: &Vi, call: &Call) -> Result<Option<i64>> {
    let (current, last) = (vi.current_of(Unit::Tab), vi.last_of(Unit::Tab));
    let previous = vi.session.tabs.previous().and_then(|tab| vi.session.tab_number(&tab));
    // A place between tabs is named by the tab before it.
    let least = i64::from(call.name != "tabmove");
    let number = match (call.argument, leading_number(call.argument.trim_start_matches(['+', '-']))) {
        ("", _) => return Ok(call.count().map(|number| number as i64)),
        ("$", _) => last,
        ("#", _) => previous.map_or(-1, |number| number as i64),
        (text, _) if text.get(1..).is_some_and(|rest| rest.starts_with(['+', '-'])) => -1,
        (text, (steps, "")) if text.starts_with('+') => current + steps.unwrap_or(1) as i64,
        (text, (steps, "")) if text.starts_with('-') => current - steps.unwrap_or(1) as i64 - (1 - least),
        (_, (Some(number), "")) => number as i64,
        _ => -1,
    };
    if (least..=last).contains(&number) { Ok(Some(number)) } else { fail!("E475: Invalid argument: {}", call.argument) }
}

fn tab_numbered(vi: &Vi, number: i64) -> Result<Rc<Tab>> {
    vi.session.tabs.get((number - 1) as usize).ok_or_else(|| Error::new("E16: Invalid range"))
}

pub(in crate::ex) fn go_to_tab(vi: &Vi, call: &Call) -> Result<()> {
    let (current, last) = (vi.current_of(Unit::Tab), vi.last_of(Unit::Tab));
    let number = match call.name {
        "tabnext" => tab_number(vi, call)?.unwrap_or(current % last + 1),
        "tabprevious" | "tabNext" => match leading_number(call.argument) {
            _ if call.last == 0 => fail!("E16: Invalid range"),
            (steps @ (None | Some(1..)), "") => (current - 1 - steps.unwrap_or(call.last) as i64).rem_euclid(last) + 1,
            _ => fail!("E475: Invalid argument: {}", call.argument),
        },
        "tablast" => last,
        _ => 1,
    };
    vi.enter_tab(&tab_numbered(vi, number)?)
}

pub(in crate::ex) fn close_tabs(vi: &Vi, call: &Call) -> Result<()> {
    let window = vi.own_window();
    if vi.is_in_command_window() {
        return vi.close_window(&window, true);
    }
    let tab = tab_numbered(vi, tab_number(vi, call)?.unwrap_or(vi.current_of(Unit::Tab)))?;
    if call.name == "tabclose" {
        return vi.close_tab(&tab, call.bang);
    }
    vi.enter_tab(&tab)?;
    let is_other = |other: &&Rc<Tab>| other.id != tab.id && vi.session.tab_number(other).is_some();
    vi.session.tabs.all().iter().filter(is_other).try_for_each(|other| vi.close_tab(other, call.bang))
}

pub(in crate::ex) fn move_tab(vi: &Vi, call: &Call) -> Result<()> {
    vi.move_tab(tab_number(vi, call)?.unwrap_or(vi.last_of(Unit::Tab)) as usize);
    Ok(())
}

pub(in crate::ex) fn list_tabs(vi: &Vi, _: &Call) -> Result<()> {
    for (index, tab) in vi.session.tabs.all().iter().enumerate() {
        vi.say(Kind::Echo, &format!("Tab page {}", index + 1));
        for window in tab.windows() {
            let current = if window.id == vi.window().id { '>' } else { ' ' };
            let modified = if window.buffer().properties().is_edited { '+' } else { ' ' };
            vi.say(Kind::Echo, &format!("{current} {modified} {}", vi.session.label_of(&window.buffer())));
        }
    }
    Ok(())
}
