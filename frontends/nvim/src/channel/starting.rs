//! What a channel does while the command line has yet to be carried out.

use std::time::Duration;

use ropewalk_rpc::msgpack::Reader;
use ropewalk_vi::keys::Mode;
use ropewalk_vi::{Session, Task};

use super::{Channel, Stream};
use crate::startup::Stage;

/// How often a wait for the start looks whether the start is itself waiting for this channel.
const CHECK_INTERVAL: Duration = Duration::from_millis(10);

impl Channel {
    /// Lets a call decide whether the start goes on, and holds the call back while the start runs.
    pub(super) fn await_start_before(&self, task: &Task, name: &str, arguments: Reader) {
        if self.hub.progress.stage() != Stage::Done {
            self.hub.progress.note_call(name, arguments);
            task.wait(self.started());
        }
    }

    /// For a UI that has attached.
    pub(crate) fn finish_start(&self, task: &Task) {
        self.hub.progress.release();
        task.wait(self.started());
    }

    /// Waits while the start runs, unless that has asked this channel or its user something.
    pub(super) async fn started(&self) {
        let is_asking = |session: &Session| session.is_blocking() || session.mode() == Mode::CommandLine;
        let is_needed =
            || self.queue.servers.borrow().len() > 1 || self.known_session().is_some_and(|it| is_asking(&it));
        let progress = &self.hub.progress;
        while self.stream == Stream::Stdio && progress.stage() == Stage::Running && !is_needed() {
            let _ = tokio::time::timeout(CHECK_INTERVAL, progress.reaches(Stage::Done)).await;
        }
    }
}
