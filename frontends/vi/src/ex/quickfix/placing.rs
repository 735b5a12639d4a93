//! Which window shows an entry, by 'switchbuf'.

use std::rc::Rc;

use super::{Entry, Stack, moving};
use crate::window::Split;
use crate::{Opt, Result, Vi, Window};

impl Window {
    fn may_show_entry(&self) -> bool {
        self.buffer().options.string(Opt::BufType).is_empty()
            && !self.options.flag(Opt::WinFixBuf)
            && !self.is_auxiliary()
    }
}

impl Stack {
    /// `CTRL-W <CR>` in its window.
    pub(crate) fn open_entry_in_split(&self, vi: &Vi) -> Result<()> {
        moving::jump_by(vi, self, vi.cursor().line, false, |_| {
            let window = split_off(vi, Split::default())?;
            window.locations.replace(self.is_local().then(|| self.copy_for(vi, window.id)));
            Ok(())
        })
    }
}

/// Enters the window that is to show an entry.
pub(super) fn find_window(vi: &Vi, stack: &Rc<Stack>, entry: &Entry) -> Result<()> {
    let count = vi.session.windows().len();
    leave(vi, stack, entry)?;
    let buffer = entry.buffer.map(|id| vi.editor.adopt(id));
    if entry.buffer == Some(vi.buffer().id) || vi.session.windows().len() > count {
        return Ok(());
    } else if let Some(window) = buffer.and_then(|buffer| vi.window_to_reuse(&buffer)) {
        return vi.enter_window(&window);
    } else if vi.lines().text.is_empty() {
        return Ok(());
    }
    if vi.switchbuf_has("newtab") {
        vi.new_tab(None)?;
    } else if vi.switchbuf_has("split") || vi.switchbuf_has("vsplit") {
        vi.split(Split { is_vertical: vi.switchbuf_has("vsplit"), ..Split::default() })?;
    }
    Ok(())
}

/// Leaves a list's window for one in which to show an entry, and makes one if there is none.
pub(in crate::ex) fn leave(vi: &Vi, stack: &Rc<Stack>, entry: &Entry) -> Result<()> {
    let own = vi.own_window();
    if own.buffer().shown_stack().is_none() {
        return Ok(());
    }
    // The nearest above comes first.
    let mut windows = vi.tab().windows();
    windows.rotate_left(vi.tab().number_of(&own).unwrap_or(1) - 1);
    windows.reverse();
    windows.retain(|window| window.buffer().shown_stack().is_none() && window.float().is_none());
    let previous =
        vi.tab().previous_window().filter(|it| !stack.is_local() && vi.switchbuf_has("uselast") && it.may_show_entry());
    let owner = windows.iter().find(|window| Some(window.id) == stack.owner.get());
    let on_file = windows.iter().find(|window| Some(window.buffer().id) == entry.buffer);
    let chosen = owner.or(on_file).or(previous.as_ref()).or(windows.iter().find(|window| window.may_show_entry()));
    let elsewhere = || vi.window_to_reuse(&vi.editor.adopt(entry.buffer?));
    let window = match chosen.cloned().or_else(elsewhere) {
        Some(window) => vi.enter_window(&window).map(|()| window)?,
        None => split_off(vi, Split { is_after: Some(false), ..Split::default() })?,
    };
    // Location lists whose window has been closed go to this one.
    let has_own = window.locations.borrow().as_ref().is_some_and(|own| own.current().is_some());
    if stack.is_local() && !has_own && stack.owner_window(vi).is_none() {
        stack.owner.set(Some(window.id));
        window.locations.replace(Some(stack.clone()));
    }
    Ok(())
}

/// Splits a list's window, which gets back its usual height if it was the only one.
fn split_off(vi: &Vi, how: Split) -> Result<Rc<Window>> {
    let old = vi.window();
    let was_alone = vi.tab().windows().len() == 1;
    let new = vi.split(how)?;
    new.options.store(Opt::CursorLine, vi.editor.options.get(Opt::CursorLine));
    if was_alone {
        vi.session.set_height(&old, super::window::HEIGHT);
    }
    Ok(new)
}
