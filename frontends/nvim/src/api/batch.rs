//! Ex commands for a script that has no screen and no keys, as `ropewalk ex` runs them.

use std::cell::Cell;
use std::rc::Rc;

use ropewalk_core::BufferId;
use ropewalk_rpc::strays::path_of;
use ropewalk_vi::keys::Mode;
use ropewalk_vi::messages::Kind;
use ropewalk_vi::{Error, Result, Session, Vi};

use super::{Answer, Call, Failure};
use crate::codec::Text;

api!(
    /// Runs Ex commands on `file`, or with an empty name on an empty buffer, in a session that ends with the call.
    /// What they say arrives in notifications `output`. A command fails if it asks for keys, or would save the work of others. Returns the status of a
    /// `:cquit`, or else 0.
    #[api(since = 9)]
    fn ropewalk_ex(call: &Call, commands: Text, file: Text) -> Answer<i64> {
        let channel = call.remote()?;
        if channel.ui.borrow().is_some() {
            invalid!("A UI has a session already");
        }
        let private = channel.private_session(call)?;
        let session = &private.session;
        session.client.save_only_own_work();
        let listener = Rc::downgrade(channel);
        session.messages.print_with(move |text| listener.upgrade().iter().for_each(|it| it.notify("output", (text,))));
        let vi = Vi::new(session, call.task);
        let known: Vec<_> = vi.editor.core.buffers().iter().map(|buffer| buffer.id).collect();
        let first = vi.buffer().id;

        let has_asked = Rc::new(Cell::new(false));
        let watcher = tokio::task::spawn_local(interrupt_questions(session.clone(), has_asked.clone()));
        let outcome = run(&vi, &commands, &file);
        watcher.abort();

        vi.task.wait(session.journaled());
        discard_unnamed(&vi, |buffer| buffer == first || !known.contains(&buffer))?;
        if has_asked.get() {
            return Err(Failure::exception("The command asks for keys, and there is nobody to type them"));
        }
        match session.exit.get() {
            Some(exit) => Ok(exit.status.into()),
            None => Ok(outcome.map(|()| 0)?),
        }
    }
);

fn run(vi: &Vi, commands: &str, file: &str) -> Result<()> {
    if !file.is_empty() {
        // What is said on opening a file is no output of the commands.
        vi.capture(|| vi.set_arguments(&[path_of(file)]))?;
        if vi.buffer().lists_folder() {
            return Err(Error::new(format!("cannot open {file}: it is a folder")));
        }
    }
    vi.session.messages.history.borrow_mut().clear();
    let outcome = vi.source(commands);
    if !vi.session.has_ended() {
        vi.close_undo_group();
    }
    // An error in an autocommand is only shown, and does not stop the command that caused it.
    let history = vi.session.messages.history.borrow();
    let shown = history.iter().find(|(kind, _)| *kind == Kind::Error);
    outcome.and(shown.map_or(Ok(()), |(_, message)| Err(Error::new(message.clone()))))
}

/// A task that begins to wait for keys asks for the screen to be drawn, so that its question can be seen.
async fn interrupt_questions(session: Rc<Session>, has_asked: Rc<Cell<bool>>) {
    loop {
        session.ui.invalidated().await;
        if session.is_blocking() || session.is_idle() && session.mode() == Mode::CommandLine {
            has_asked.set(true);
            session.input("<C-c>");
        }
    }
}

/// Text that the commands put in a new buffer with no file would otherwise stay in the daemon as unsaved work.
fn discard_unnamed(vi: &Vi, is_new: impl Fn(BufferId) -> bool) -> Result<()> {
    let listed = vi.editor.core.buffers();
    let is_own =
        |id| listed.iter().any(|it| it.id == id && it.path.is_none() && it.clients == [vi.session.client.id()]);
    let buffers = vi.editor.buffers();
    buffers.iter().filter(|it| is_new(it.id) && is_own(it.id)).try_for_each(|buffer| vi.delete_buffer(buffer, true))
}
