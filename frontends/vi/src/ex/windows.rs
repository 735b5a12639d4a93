//! Commands for windows and tabs.

use std::rc::Rc;

use super::files::editing::finish_opening;
use super::syntax::expansion::FileOptions;
use super::table::Unit;
use super::{Call, leading_number};
use crate::messages::Kind;
use crate::window::Split;
use crate::{Error, Result, Tab, Vi, Window, fail};

/// The window with that number in the current tab, or the current one.
pub(super) fn numbered(vi: &Vi, number: Option<usize>) -> Rc<Window> {
    let (own, windows) = (vi.own_window(), vi.tab().windows());
    number.map_or(own, |number| windows[number.clamp(1, windows.len()) - 1].clone())
}

/// Enters a new window or tab, as the command's modifiers ask.
pub(super) fn make_room(vi: &Vi, call: &Call, size: Option<usize>) -> Result<()> {
    let is_vertical = call.placement.split.is_vertical || call.name.starts_with('v');
    match call.placement.tab {
        Some(place) => vi.new_tab(Some(place)).map(drop),
        None => vi.split(Split { is_vertical, size, ..call.placement.split }).map(drop),
    }
}

pub(super) fn split(vi: &Vi, call: &Call) -> Result<()> {
    let options = FileOptions::read(call.argument)?;
    let alternate = vi.alternate().filter(|_| options.rest == "#");
    let path = if alternate.is_some() { None } else { vi.expand_name(options.rest)? };
    make_room(vi, call, call.count().filter(|size| *size > 0))?;
    let opened = match alternate {
        Some(buffer) => vi.show_buffer(&buffer),
        None if path.is_some() || !matches!(call.name, "split" | "vsplit" | "sview") => {
            vi.edit_path(path.as_deref(), false)
        }
        None => Ok(()),
    };
    if opened.is_err() {
        return vi.close_window(&vi.window(), false).and(opened);
    } else if call.name == "sview" {
        vi.buffer().mark_read_only(&vi.editor, true);
    }
    finish_opening(vi, &options)
}

pub(super) fn new_tab(vi: &Vi, call: &Call) -> Result<()> {
    let mut call = call.clone();
    call.placement.tab = call.placement.tab.or(Some(call.last));
    split(vi, &call)
}

pub(super) fn close(vi: &Vi, call: &Call) -> Result<()> {
    vi.close_window(&numbered(vi, call.count()), call.bang)
}

pub(super) fn hide(vi: &Vi, call: &Call) -> Result<()> {
    if call.argument.is_empty() { close(vi, call) } else { vi.execute(call.argument) }
}

pub(super) fn only(vi: &Vi, call: &Call) -> Result<()> {
    vi.enter_window(&numbered(vi, call.count()))?;
    vi.close_other_windows(call.bang)
}

pub(super) fn resize(vi: &Vi, call: &Call) -> Result<()> {
    let (window, is_vertical) = (numbered(vi, call.count()), call.placement.split.is_vertical);
    let old = if is_vertical { window.area.get().width } else { window.area.get().height };
    let number = leading_number(call.argument.trim_start_matches(['+', '-'])).0;
    let size = match call.argument.chars().next() {
        None => usize::MAX,
        Some('+') => old + number.unwrap_or(0),
        Some('-') => old.saturating_sub(number.unwrap_or(0)),
        Some(_) => number.unwrap_or(0),
    };
    if is_vertical {
        vi.session.set_width(&window, size)
    } else {
        vi.session.set_height(&window, size)
    }
    Ok(())
}

pub(super) fn key(vi: &Vi, call: &Call) -> Result<()> {
    match call.argument {
        "gt" => vi.execute(&format!("{}tabnext", call.count().map_or("".into(), |count| count.to_string()))),
        "gT" => vi.execute(&format!("{}tabprevious", call.last)),
        key => match vi.window_command(key.parse().map_err(|_| Error::new("E474: Invalid argument"))?, call.count()) {
            Err(Error::Beep) => Ok(()),
            other => other,
        },
    }
}

/// `:windo` and `:tabdo`
pub(super) fn each(vi: &Vi, call: &Call) -> Result<()> {
    vi.own_window();
    let windows = match call.name {
        "windo" => vi.tab().windows(),
        _ => vi.session.tabs.all().iter().map(|tab| tab.window()).collect(),
    };
    let start = vi.session.window();
    let mut chosen = windows.iter().take(call.last).skip(call.lines().start).filter(|window| window.is_open());
    let result = chosen.try_for_each(|window| {
        vi.yield_point()?;
        vi.enter_window(window)?;
        vi.execute(call.argument)
    });
    // A program leaves the person in the window that they were in.
    if vi.program().is_some() && start.is_open() {
        vi.enter_window(&start)?;
    }
    result
}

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
        (text, (steps, "")) if text.starts_with('+') => current + steps.unwrap_or(1) as i64,
        (text, (steps, "")) if text.starts_with('-') => current - steps.unwrap_or(1) as i64 - (1 - least),
        (_, (Some(number), "")) => number as i64,
        _ => -1,
    };
    if (least..=last).contains(&number) { Ok(Some(number)) } else { fail!("E474: Invalid argument") }
}

fn tab_numbered(vi: &Vi, number: i64) -> Result<Rc<Tab>> {
    vi.session.tabs.get((number - 1) as usize).ok_or_else(|| Error::new("E16: Invalid range"))
}

pub(super) fn go_to_tab(vi: &Vi, call: &Call) -> Result<()> {
    let (current, last) = (vi.current_of(Unit::Tab), vi.last_of(Unit::Tab));
    let number = match call.name {
        "tabnext" => tab_number(vi, call)?.unwrap_or(current % last + 1),
        "tabprevious" | "tabNext" => (current - 1 - call.last as i64).rem_euclid(last) + 1,
        "tablast" => last,
        _ => 1,
    };
    vi.enter_tab(&tab_numbered(vi, number)?)
}

pub(super) fn close_tabs(vi: &Vi, call: &Call) -> Result<()> {
    vi.own_window();
    let tab = tab_numbered(vi, tab_number(vi, call)?.unwrap_or(vi.current_of(Unit::Tab)))?;
    if call.name == "tabclose" {
        return vi.close_tab(&tab, call.bang);
    }
    vi.enter_tab(&tab)?;
    let all = vi.session.tabs.all();
    all.iter().filter(|other| other.id != tab.id).try_for_each(|other| vi.close_tab(other, call.bang))
}

pub(super) fn move_tab(vi: &Vi, call: &Call) -> Result<()> {
    vi.move_tab(tab_number(vi, call)?.unwrap_or(vi.last_of(Unit::Tab)) as usize);
    Ok(())
}

pub(super) fn list_tabs(vi: &Vi, _: &Call) -> Result<()> {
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
