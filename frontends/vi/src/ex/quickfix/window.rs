//! The window that shows a list, an entry in each line.

use std::rc::Rc;

pub(in crate::ex) use super::placing::leave;
use super::{Entry, List, Stack, existing_stack, stack_for};
use crate::ex::listings::Listing;
use crate::ex::{Call, with};
use crate::window::Split;
use crate::{Buffer, Opt, Pos, Result, Value, Vi, Window};

pub(super) const HEIGHT: usize = 10;

impl Buffer {
    pub(crate) fn shown_stack(&self) -> Option<Rc<Stack>> {
        if let Some(Listing::Places(stack)) = self.listing() { Some(stack) } else { None }
    }
}

impl Stack {
    /// The one that shows it in the current tab.
    pub(crate) fn window(&self, vi: &Vi) -> Option<Rc<Window>> {
        let buffer = self.buffer()?;
        vi.tab().windows().into_iter().find(|window| window.buffer().id == buffer.id)
    }

    pub(crate) fn title(&self) -> String {
        self.current().map(|list| list.title.borrow().clone()).unwrap_or_default()
    }

    /// Writes the current list into its buffer, if it has one. The first `kept` entries are there already.
    pub(crate) fn redraw(&self, vi: &Vi, kept: usize) -> Result<()> {
        let Some(buffer) = self.buffer() else { return Ok(()) };
        let list = self.current();
        let entries = list.as_ref().map_or(Ok(Vec::new()), |list| list.read(vi, kept..usize::MAX))?;
        let mut given = Vec::new();
        let worded = list.map_or(Ok(()), |list| self.ask_for_lines(vi, &list, kept, &mut given));
        let mut given = given.into_iter();
        let mut text = String::new();
        let usual = |entry: &Entry| format!("{}|{}| {}", entry.name(vi), entry.position(), entry.summary());
        vi.for_each(entries.iter(), |entry| {
            text.extend([&given.next().filter(|line| !line.is_empty()).unwrap_or_else(|| usual(entry)), "\n"]);
        })?;
        vi.write_listing(&buffer, kept, &text)?;
        self.show_title(vi);
        if kept == 0 {
            self.point_at_current(vi);
            announce_contents(vi, &buffer)?;
        }
        worded
    }

    /// Adds what the list's own function or 'quickfixtextfunc' gives for the entries after the first `kept`.
    fn ask_for_lines(&self, vi: &Vi, list: &List, kept: usize, lines: &mut Vec<String>) -> Result<()> {
        let function = list.text_function.borrow().clone().or_else(|| vi.option_function(Opt::QuickfixTextFunc));
        let Some(function) = function.filter(|_| !self.is_being_worded.get() && list.len() > kept) else {
            return Ok(());
        };
        let window = self.owner_window(vi).or_else(|| self.window(vi));
        let request = Value::dict([
            ("quickfix", (!self.is_local()).into()),
            ("winid", window.filter(|_| self.is_local()).map_or(0, |window| window.id).into()),
            ("id", list.id.into()),
            ("start_idx", (kept + 1).into()),
            ("end_idx", list.len().into()),
        ]);
        let call = || vi.locking_text(|| vi.call_function(&function, &[request]));
        if let Value::List(given) = with(&self.is_being_worded, true, call)? {
            for line in given.to_vec() {
                lines.push(line.string()?.replace(['\n', '\r'], " "));
            }
        }
        Ok(())
    }

    fn show_title(&self, vi: &Vi) {
        for window in self.buffer().iter().flat_map(|buffer| vi.windows_showing(buffer)) {
            window.variables.set("quickfix_title", self.title().into());
        }
        vi.session.touch();
    }

    /// Once no window shows its buffer, that leaves the list of buffers. It goes if it has no location list left to show.
    pub(crate) fn put_buffer_away(&self, vi: &Vi) -> Result<()> {
        let Some(buffer) = self.buffer().filter(|buffer| vi.windows_showing(buffer).is_empty()) else { return Ok(()) };
        buffer.options.store(Opt::BufListed, Value::Bool(false));
        let is_needed = !self.is_local() || self.current().is_some() && self.owner_window(vi).is_some();
        if is_needed { Ok(()) } else { vi.let_go(&buffer) }
    }

    pub(crate) fn point_at_current(&self, vi: &Vi) {
        let line = self.current().map_or(0, |list| list.index.get());
        for window in self.buffer().iter().flat_map(|buffer| vi.windows_showing(buffer)) {
            window.set_cursor(Pos::new(line, 0));
            window.reveal_cursor(&vi.editor);
        }
        vi.session.touch();
    }
}

/// Fires the events by which people adapt the window, each time that it has been filled.
fn announce_contents(vi: &Vi, buffer: &Rc<Buffer>) -> Result<()> {
    let events = [("FileType", "qf"), ("BufReadPost", "quickfix"), ("BufWinEnter", "quickfix")];
    if !buffer.is_open() || !events.iter().any(|(event, _)| vi.has_autocommands(event)) {
        return Ok(());
    }
    let fire = || events.iter().try_for_each(|(event, subject)| vi.fire_about(event, subject, buffer));
    vi.in_buffer(buffer, || with(&vi.session.ex.files.locked, Some(buffer.id), fire))
}

/// `:copen`
pub(in crate::ex) fn open(vi: &Vi, call: &Call) -> Result<()> {
    vi.own_window();
    let stack = existing_stack(vi, call)?;
    let asked = call.placement.split;
    if let Some(window) = stack.window(vi).filter(|_| call.placement.tab.is_none()) {
        vi.enter_window(&window)?;
        match call.count() {
            Some(width) if asked.is_vertical => vi.session.set_width(&window, width),
            Some(height) => vi.session.set_height(&window, height),
            None => {}
        }
        return Ok(());
    }
    let window = match call.placement.tab {
        Some(place) => vi.new_tab(Some(place))?.window(),
        None => vi.split(Split {
            is_after: asked.is_after.or(Some(true)),
            is_outermost: asked.is_outermost || asked.is_after.is_none() && !stack.is_local(),
            size: call.count().or(Some(HEIGHT)),
            ..asked
        })?,
    };
    window.locations.take();
    let buffer = stack.buffer().map_or_else(|| vi.create_listing(Listing::Places(stack.clone())), Ok)?;
    for (option, value) in [(Opt::BufType, "quickfix"), (Opt::BufHidden, "hide"), (Opt::FileType, "qf")] {
        buffer.options.store(option, value.into());
    }
    buffer.options.store(Opt::BufListed, Value::Bool(true));
    stack.buffer.replace(Rc::downgrade(&buffer));
    vi.switch_to(&buffer, true)?;
    window.options.store(Opt::CursorLine, Value::Bool(true));
    window.options.store(Opt::WinFixHeight, Value::Bool(true));
    stack.redraw(vi, 0)
}

/// `:cbottom`
pub(in crate::ex) fn scroll_to_end(vi: &Vi, call: &Call) -> Result<()> {
    if let Some(window) = existing_stack(vi, call)?.window(vi) {
        window.set_cursor(Pos::new(window.buffer().lines().last(), 0));
        window.reveal_cursor(&vi.editor);
        vi.session.touch();
    }
    Ok(())
}

/// `:cclose`
pub(in crate::ex) fn close(vi: &Vi, call: &Call) -> Result<()> {
    stack_for(vi, call).window(vi).map_or(Ok(()), |window| vi.close_window(&window, false))
}

/// `:cwindow`
pub(in crate::ex) fn open_if_needed(vi: &Vi, call: &Call) -> Result<()> {
    let stack = existing_stack(vi, call)?;
    match stack.current().is_some_and(|list| list.has_valid()) {
        true if stack.window(vi).is_some() => Ok(()),
        true => open(vi, call),
        false => close(vi, call),
    }
}
