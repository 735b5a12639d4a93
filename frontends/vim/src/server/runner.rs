//! Where a peer's commands run.

use std::rc::Rc;
use std::time::Duration;

use ropewalk_rpc::{Inbox, MAX_MESSAGE};
use ropewalk_vi::program::UNNAMED;
use ropewalk_vi::{Result, Session, Task, Vi, Window};
use ropewalk_xi::Port;
use tokio::time::sleep;

use crate::command::Command;
use crate::encoding::Dialect;

/// After this long in one command, the input is read ahead to learn whether it has ended.
const SLOW: Duration = Duration::from_millis(100);
/// A command that still runs this long after the end of input is interrupted, since nobody is left to stop it.
const LAST_PATIENCE: Duration = Duration::from_secs(10);

#[derive(Default)]
pub(super) struct CommandRunner {
    session: Option<Rc<Session>>,
    /// The last that is open stands in for the session's current window.
    windows: Vec<Rc<Window>>,
}

impl CommandRunner {
    /// Returns the line to reply with. All that a response would follow has been sent by then.
    pub(super) async fn run(
        &mut self,
        command: Command,
        port: &Port<'_>,
        find_session: &impl AsyncFn() -> Result<Rc<Session>>,
        inbox: &mut Inbox,
    ) -> Result<Option<Vec<u8>>> {
        // The command must see the end of a load or a save that was asked for before it.
        port.catch_up().await;
        let session = match self.session.take().filter(|session| !session.has_ended()) {
            Some(session) => session,
            None => {
                let session = find_session().await?;
                // A new session counts as busy with keys until its task has had a turn, and would join undo steps.
                tokio::task::yield_now().await;
                session
            }
        };
        self.session = Some(session.clone());
        if let Some(view) = port.take_used_view() {
            self.windows.retain(|window| window.view() != view);
            self.windows.extend(session.editor.foreign_windows().into_iter().find(|window| window.view() == view));
        }
        self.windows.retain(|window| window.is_open());

        let (wants_reply, window, owner) = (command.wants_reply(), self.windows.last().cloned(), session.clone());
        let name = port.given_name().unwrap_or_else(|| UNNAMED.into());
        let work = Task::run(move |task| {
            task.state.window.replace(window);
            (command.run(&Vi::new(&owner, task), Dialect::Json, &name), task.state.window.take())
        });
        let (reply, window) = tokio::select! {
            biased;
            done = work => done?,
            never = interrupt_when_abandoned(&session, inbox) => match never {},
        };
        // A command such as `:edit` or `:split` has moved to the session's own windows.
        if window.map(|window| window.id) != self.windows.last().map(|window| window.id) {
            self.windows.clear();
        }
        if wants_reply {
            port.catch_up().await;
        }
        Ok(reply)
    }

    /// If the last command has ended the session, as `:quit` does.
    pub(super) async fn exit_status(&self) -> Option<i32> {
        Some(self.session.as_ref().filter(|session| session.has_ended())?.ended().await)
    }
}

async fn interrupt_when_abandoned(session: &Session, inbox: &mut Inbox) -> std::convert::Infallible {
    sleep(SLOW).await;
    while inbox.more().await {
        if inbox.unread().len() > MAX_MESSAGE {
            return std::future::pending().await;
        }
    }
    loop {
        sleep(LAST_PATIENCE).await;
        session.interrupt();
    }
}
