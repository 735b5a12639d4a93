//! A session for the length of one call, which no other client can join.

use std::rc::Rc;

use ropewalk_vi::{Result, Session, Vi};

use super::Channel;
use crate::hub::Neovim;

/// Dropping it ends the session. Unsaved work stays in the core.
pub(crate) struct PrivateSession {
    pub session: Rc<Session>,
    hub: Rc<Neovim>,
}

impl Channel {
    /// It has the name that the channel has given, and starts on an empty buffer.
    pub(crate) fn private_session(&self, vi: &Vi) -> Result<PrivateSession> {
        // One that was started for this channel, and that nobody has joined, would otherwise be left behind.
        let is_spare = self.has_started_session.get() && !vi.session.messages.has_clients.get();
        let session = match is_spare && !vi.session.ui.is_attached() {
            true => vi.session.clone(),
            false => vi.task.wait(self.hub.start_session(self.folder.as_deref(), None))?,
        };
        self.hub.private_sessions.borrow_mut().insert(session.client.id());
        self.introduce_to(&session);
        Ok(PrivateSession { session, hub: self.hub.clone() })
    }
}

impl Drop for PrivateSession {
    fn drop(&mut self) {
        self.session.end(0);
        self.hub.private_sessions.borrow_mut().remove(&self.session.client.id());
    }
}
