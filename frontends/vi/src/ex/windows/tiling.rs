//! A window or a tab for each of several buffers, as `:all` and `:ball` make.

use std::rc::Rc;

use crate::ex::Call;
use crate::window::Split;
use crate::{Buffer, Opt, Result, Vi, Window, fail};

/// What becomes of the windows that show none of the buffers, or one of them for the second time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::ex) enum Others {
    Keep,
    Close,
}

/// Ends in the first buffer's window. A window with unsaved work that may not be hidden stays, before the others.
pub(in crate::ex) fn tile(vi: &Vi, call: &Call, buffers: &[Rc<Buffer>], others: Others) -> Result<()> {
    vi.own_window();
    vi.check_may_change_window()?;
    if buffers.is_empty() {
        return Ok(());
    }
    let uses_tabs = call.placement.tab.is_some();
    let mut unused = if uses_tabs { vi.session.windows() } else { vi.tab().windows() };
    unused.retain(|window| window.float().is_none());
    let mut take = |buffer: &Rc<Buffer>| Some(unused.remove(unused.iter().position(|it| it.buffer().id == buffer.id)?));
    let kept: Vec<_> = buffers.iter().map(&mut take).collect();
    unused.retain(|window| others == Others::Close && (call.bang || !vi.guards_unsaved(window)));
    // One of them takes the first buffer, so that a tab is never left without a window.
    let mut spare = if kept[0].is_none() && !unused.is_empty() { Some(unused.remove(0)) } else { None };
    unused.iter().filter(|window| window.is_open()).try_for_each(|window| vi.close_window(window, call.bang))?;
    let how = Split { is_vertical: call.placement.split.is_vertical, is_after: Some(true), ..Split::default() };
    let mut placed: Vec<Rc<Window>> = Vec::new();
    for (buffer, kept) in buffers.iter().zip(kept) {
        vi.yield_point()?;
        match kept.or_else(|| spare.take()).filter(|window| window.is_open()) {
            Some(window) => {
                vi.enter_window(&window)?;
                if !uses_tabs {
                    vi.move_window(&window, None, Split { is_outermost: true, ..how })?;
                }
            }
            None if uses_tabs && (others == Others::Keep || vi.session.tabs.count() < vi.count(Opt::TabPageMax)) => {
                let asked = call.placement.tab.filter(|_| placed.is_empty() && others == Others::Keep);
                vi.new_tab(asked.or(Some(usize::MAX)))?;
            }
            None => split(vi, how)?,
        }
        vi.switch_to(buffer, call.bang)?;
        placed.push(vi.window());
    }
    placed.iter().find(|window| window.is_open()).map_or(Ok(()), |window| vi.enter_window(window))?;
    if !uses_tabs {
        vi.equalise_windows(true, true);
    }
    Ok(())
}

/// Along the bottom or the right of the tab, if the current window could then still have the room that it is to have.
fn split(vi: &Vi, how: Split) -> Result<()> {
    let (columns, rows) = vi.session.ui.size.get();
    let (wanted, room) = if how.is_vertical { (Opt::WinWidth, columns) } else { (Opt::WinHeight, rows) };
    if vi.count(wanted) >= room {
        fail!("E36: Not enough room");
    }
    vi.split(Split { is_outermost: true, ..how })?;
    vi.equalise_windows(!how.is_vertical, how.is_vertical);
    Ok(())
}
