//! Commands for windows and tabs.

pub(super) mod preview;
pub(super) mod tabs;
pub(super) mod tiling;

use std::rc::Rc;

use super::files::editing::finish_opening;
use super::modifiers::Modifiers;
use super::syntax::expansion::FileOptions;
use super::table::Unit;
use super::{Call, leading_number, with};
use crate::window::Split;
use crate::{Error, Result, Vi, Window, fail};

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
    let alternate = vi.buffer_for_sign(options.rest);
    // A list is not shown twice, so splitting its window makes an empty one.
    let is_list = vi.buffer().shown_stack().is_some() && call.placement.tab.is_none();
    let path = if alternate.is_some() { None } else { vi.expand_name(options.rest)? };
    make_room(vi, call, call.count().filter(|size| *size > 0))?;
    let window = vi.window();
    let opened = match alternate {
        Some(buffer) => vi.show_buffer(&buffer),
        None if path.is_some() || is_list || !matches!(call.name, "split" | "vsplit" | "sview") => {
            vi.edit_path(path.as_deref(), false)
        }
        None => Ok(()),
    };
    if opened.is_err() {
        // The first error is the one to show, and an autocommand may have closed the window already.
        let _ = vi.close_window(&window, false);
        return opened;
    } else if call.name == "sview" {
        vi.buffer().mark_read_only(&vi.editor, true);
    }
    if call.placement.tab.is_some() {
        vi.fire("TabNewEntered", &vi.buffer())?;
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
    if !call.argument.is_empty() && !call.argument.starts_with('"') {
        return super::modifiers::modify(vi, call);
    }
    vi.hide_window(&numbered(vi, call.count()))
}

impl Vi<'_> {
    /// Closes a window, and keeps its buffer whatever 'hidden' is.
    pub fn hide_window(&self, window: &Rc<Window>) -> Result<()> {
        let modifiers = Modifiers { hide: true, ..self.modifiers() };
        with(&self.task.state.ex.modifiers.current, modifiers, || self.close_window(window, false))
    }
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

/// `:wincmd`
pub(super) fn key(vi: &Vi, call: &Call) -> Result<()> {
    let is_vertical = call.placement.split.is_vertical;
    let is_horizontal = vi.modifiers().horizontal;
    let outcome = match Vec::from_iter(call.argument.chars())[..] {
        ['g' | '\x07', key] => vi.window_command_after_g(key, call.count()),
        ['='] if is_vertical || is_horizontal => {
            vi.equalise_windows(is_vertical, is_horizontal);
            Ok(())
        }
        ['s' | 'S' | '\x13'] => split(vi, &Call { name: "split", argument: "", ..call.clone() }),
        ['v' | '\x16'] => split(vi, &Call { name: "vsplit", argument: "", ..call.clone() }),
        ['n' | '\x0e'] => split(vi, &Call { name: "new", argument: "", ..call.clone() }),
        ['^'] if call.count().is_some_and(|it| !(1..=vi.last_of(Unit::Buffer)).contains(&(it as i64))) => {
            fail!("E16: Invalid range")
        }
        [key] if key != 'g' => vi.window_command(key, call.count()),
        _ => fail!("E474: Invalid argument"),
    };
    outcome.or_else(|error| if error == Error::Beep { Ok(()) } else { Err(error) })
}

/// `:windo` and `:tabdo`
pub(super) fn each(vi: &Vi, call: &Call) -> Result<()> {
    vi.own_window();
    let windows = match call.name {
        "windo" => vi.tab().numbered_windows(),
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
