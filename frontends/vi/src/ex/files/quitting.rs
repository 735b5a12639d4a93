//! Closing the last window, which ends the session.

use std::rc::Rc;

use super::deleting::Removal;
use super::writing;
use crate::ex::{Call, plural, windows};
use crate::session::Exit;
use crate::{Buffer, Opt, Result, Vi, fail};

/// The buffers whose unsaved work would go with this session.
fn at_stake(vi: &Vi) -> Vec<Rc<Buffer>> {
    let all = vi.session.buffers().into_iter();
    all.filter(|buffer| vi.session.holds(buffer) && vi.session.is_last_keeper_of(buffer)).collect()
}

/// Fails if unsaved work would be lost, after 'autowriteall' and 'confirm' have had their turn.
fn check_saved(vi: &Vi, may_lose_current: bool) -> Result<()> {
    let current = vi.buffer().id;
    let mut given_up = Vec::from_iter(may_lose_current.then_some(current));
    for buffer in at_stake(vi).iter().filter(|buffer| !may_lose_current || buffer.id != current) {
        if vi.flag(Opt::AutoWriteAll) {
            vi.write_unasked(buffer);
        }
        if vi.session.is_last_keeper_of(buffer) && vi.offer_to_save(buffer)? {
            given_up.push(buffer.id);
        }
    }
    let mut unsaved = at_stake(vi);
    unsaved.retain(|buffer| !given_up.contains(&buffer.id));
    if unsaved.iter().any(|buffer| buffer.id == current) {
        fail!("E37: No write since last change (add ! to override)");
    }
    match unsaved.first() {
        Some(buffer) => fail!("E162: No write since last change for buffer \"{}\"", vi.session.label_of(buffer)),
        None => Ok(()),
    }
}

/// Ends the session, and discards the unsaved work of `given_up` unless another client has it open.
fn leave(vi: &Vi, status: i32, given_up: Vec<Rc<Buffer>>) -> Result<()> {
    if !vi.session.ex.is_leaving.replace(true) {
        // Nothing that an autocommand does keeps the session from ending.
        let _ = ["VimLeavePre", "VimLeave"].map(|event| vi.fire(event, &vi.buffer()));
    }
    for buffer in given_up {
        for window in vi.windows_showing(&buffer) {
            vi.close_view(window.view())?;
        }
        vi.task.wait(vi.session.release(&buffer))?;
    }
    vi.session.exit.set(Some(Exit { status, leaves_work: !at_stake(vi).is_empty() }));
    vi.session.end(status);
    Ok(())
}

fn close_or_leave(vi: &Vi, window: Option<usize>, force: bool) -> Result<()> {
    let window = windows::numbered(vi, window);
    let buffer = window.buffer();
    vi.check_text_unlocked()?;
    vi.fire("QuitPre", &buffer)?;
    if !window.is_open() {
        return Ok(());
    } else if !vi.session.is_last_window(&window) {
        let force = vi.settle_unsaved(&window, force)?;
        vi.close_window(&window, force)?;
        let is_given_up = force && vi.windows_showing(&buffer).is_empty() && vi.session.is_last_keeper_of(&buffer);
        return if is_given_up { vi.remove_buffer(&buffer, Removal::Unload, true).map(drop) } else { Ok(()) };
    } else if vi.own_window().float().is_some() {
        fail!("E444: Cannot close last window");
    }
    vi.fire("ExitPre", &buffer)?;
    check_saved(vi, force)?;
    match vi.take_unseen_arguments() {
        unseen @ 1.. if !force => fail!("E173: {} to edit", plural(unseen, "more file")),
        _ => leave(vi, 0, at_stake(vi)),
    }
}

pub(in crate::ex) fn quit(vi: &Vi, call: &Call) -> Result<()> {
    close_or_leave(vi, call.count(), call.bang)
}

pub(in crate::ex) fn quit_all(vi: &Vi, call: &Call) -> Result<()> {
    vi.fire("QuitPre", &vi.buffer())?;
    vi.fire("ExitPre", &vi.buffer())?;
    if !call.bang {
        check_saved(vi, false)?;
    }
    leave(vi, 0, at_stake(vi))
}

pub(in crate::ex) fn quit_failing(vi: &Vi, call: &Call) -> Result<()> {
    vi.session.has_cquit.set(true);
    leave(vi, call.last as i32, at_stake(vi))
}

/// Ends the session, and leaves its unsaved work in the daemon.
pub(in crate::ex) fn detach(vi: &Vi, _: &Call) -> Result<()> {
    if vi.session.ui.attachment.get() != Some(crate::Attachment::Remote) {
        fail!("Only a UI that is connected to a daemon can detach");
    }
    leave(vi, 0, Vec::new())
}

pub(in crate::ex) fn write_and_quit(vi: &Vi, call: &Call) -> Result<()> {
    writing::write(vi, call)?;
    close_or_leave(vi, None, call.bang)
}

pub(in crate::ex) fn write_and_quit_all(vi: &Vi, call: &Call) -> Result<()> {
    writing::write_all(vi, call)?;
    quit_all(vi, &Call { bang: false, ..call.clone() })
}
