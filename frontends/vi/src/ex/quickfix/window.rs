//! The window that shows a list, an entry in each line.

use std::rc::Rc;

use super::{Entry, Stack, stack_for};
use crate::ex::Call;
use crate::ex::listings::Listing;
use crate::options::Level;
use crate::window::Split;
use crate::{Buffer, Opt, Pos, Result, Value, Vi, Window, fail};

const HEIGHT: usize = 10;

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

    /// Writes the current list into its window, if it has one. The first `kept` entries are there already.
    pub(crate) fn redraw(&self, vi: &Vi, kept: usize) -> Result<()> {
        let Some(buffer) = self.buffer() else { return Ok(()) };
        let entries = self.current().map_or(Ok(Vec::new()), |list| list.read(vi, kept..usize::MAX))?;
        let mut text = String::new();
        let line = |entry: &Entry| format!("{}|{}| {}\n", entry.name(vi), entry.position(), entry.summary());
        vi.for_each(entries.iter(), |entry| text += &line(entry))?;
        vi.write_listing(&buffer, kept, &text)?;
        self.point_at_current(vi);
        Ok(())
    }

    pub(crate) fn point_at_current(&self, vi: &Vi) {
        let line = self.current().map_or(0, |list| list.index.get());
        for window in self.buffer().iter().flat_map(|buffer| vi.windows_showing(buffer)) {
            window.variables.set("quickfix_title", self.title().into());
            window.set_cursor(Pos::new(line, 0));
            window.reveal_cursor(&vi.editor);
        }
        vi.session.touch();
    }
}

/// `:copen`
pub(in crate::ex) fn open(vi: &Vi, call: &Call) -> Result<()> {
    vi.own_window();
    let stack = stack_for(vi, call);
    if stack.is_local() && stack.current().is_none() {
        fail!("E776: No location list");
    } else if let Some(window) = stack.window(vi) {
        call.count().into_iter().for_each(|height| vi.session.set_height(&window, height));
        return vi.enter_window(&window);
    }
    let asked = call.placement.split;
    let window = vi.split(Split {
        is_after: asked.is_after.or(Some(true)),
        is_outermost: asked.is_outermost || asked.is_after.is_none() && !stack.is_local(),
        size: call.count().or((!asked.is_vertical).then_some(HEIGHT)),
        ..asked
    })?;
    window.locations.take();
    window.options.store(Opt::CursorLine, Value::Bool(true));
    let buffer = stack.buffer().map_or_else(|| vi.create_listing(Listing::Places(stack.clone())), Ok)?;
    buffer.options.store(Opt::BufType, "quickfix".into());
    stack.buffer.replace(Rc::downgrade(&buffer));
    vi.show_buffer(&buffer)?;
    stack.redraw(vi, 0)?;
    vi.set_option_value(Opt::FileType, Level::Local, "qf".into())
}

/// `:cclose`
pub(in crate::ex) fn close(vi: &Vi, call: &Call) -> Result<()> {
    stack_for(vi, call).window(vi).map_or(Ok(()), |window| vi.close_window(&window, false))
}

/// `:cwindow`
pub(in crate::ex) fn open_if_needed(vi: &Vi, call: &Call) -> Result<()> {
    let stack = stack_for(vi, call);
    match stack.current().is_some_and(|list| list.has_valid()) {
        true if stack.window(vi).is_some() => Ok(()),
        true => open(vi, call),
        false => close(vi, call),
    }
}

/// Leaves a list's window for one in which to show an entry, and makes one if there is none.
pub(in crate::ex) fn leave(vi: &Vi, stack: &Stack, entry: &Entry) -> Result<()> {
    if vi.own_window().buffer().shown_stack().is_none() {
        return Ok(());
    }
    let mut windows = vi.tab().windows();
    windows.retain(|window| window.buffer().shown_stack().is_none());
    let previous = vi.tab().previous_window().map(|window| window.id);
    let with_id = |id| windows.iter().find(|window| Some(window.id) == id);
    let on_file = windows.iter().find(|window| Some(window.buffer().id) == entry.buffer);
    if let Some(window) = with_id(stack.owner).or(on_file).or(with_id(previous)).or(windows.last()) {
        return vi.enter_window(window);
    }
    let old = vi.window();
    let new = vi.split(Split { is_after: Some(false), ..Split::default() })?;
    new.options.store(Opt::CursorLine, vi.editor.options.get(Opt::CursorLine));
    new.locations.replace(old.buffer().shown_stack().filter(|stack| stack.is_local()));
    vi.session.set_height(&old, HEIGHT);
    Ok(())
}
