//! What a plugin implements.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::{Buffer, Inquiry, Update, ViewId};

/// The buffers that a plugin has been given.
pub type Buffers = BTreeMap<ViewId, Buffer>;

/// What the methods of a [`Plugin`] return.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a plugin's work stopped.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The core no longer has the buffer at this revision. An update or the buffer's closing is on its way, so
    /// the user is told nothing.
    #[error("the buffer has changed too much, or is closed")]
    Outdated,
    /// The user is shown this.
    #[error("{0}")]
    Failed(String),
}

/// Every method has a default. They are called one at a time, in the order in which things happened, and the person
/// typing never waits for them.
#[expect(unused_variables, reason = "the names document the parameters")]
pub trait Plugin {
    /// The plugin has been started for a buffer.
    fn opened(&mut self, buffer: &mut Buffer) -> Result<()> {
        Ok(())
    }

    /// The text has changed, and `buffer` has the new one. Several changes may come as one.
    fn changed(&mut self, buffer: &mut Buffer, update: &Update) -> Result<()> {
        Ok(())
    }

    /// The buffer has been saved, perhaps under a new name.
    fn saved(&mut self, buffer: &mut Buffer) -> Result<()> {
        Ok(())
    }

    /// Its language or its settings have changed.
    fn configured(&mut self, buffer: &mut Buffer) -> Result<()> {
        Ok(())
    }

    /// The plugin will hear no more of it.
    fn closed(&mut self, buffer: &mut Buffer) -> Result<()> {
        Ok(())
    }

    /// The user ran a command. The result goes to the frontend, if it asked for one.
    fn command(&mut self, buffer: &mut Buffer, method: &str, params: Value) -> Result<Value> {
        Err(Error::Failed(format!("there is no command `{method}`")))
    }

    /// The user wants to know about a place. Answer with [`Buffer::show_hover`], now or later, or not at all.
    fn hover(&mut self, buffer: &mut Buffer, request_id: u64, offset: usize) -> Result<()> {
        Ok(())
    }

    /// The user has a question of a kind that the manifest lists under `answers`.
    fn asked(&mut self, buffer: &mut Buffer, inquiry: Inquiry) -> Result<()> {
        Ok(())
    }

    /// Nobody waits for the answer to the [`Inquiry`] with this id any more.
    fn cancelled(&mut self, id: u64) {}

    /// Whether another thread is still at work for a buffer, and will [wake](Buffer::waker) the plugin when it is done.
    /// The plugin has not caught up with that buffer until then.
    fn is_waiting(&self, buffer: ViewId) -> bool {
        false
    }

    /// No message is waiting. Do a short piece of any longer work, and return whether to be called again.
    /// The plugin has caught up once this returns false.
    fn idle(&mut self, buffers: &mut Buffers) -> Result<bool> {
        Ok(false)
    }

    /// Someone waits for one buffer while [`idle`](Self::idle) has more to do. Do a short piece of that buffer's work,
    /// and return whether it has more. By default the wait lasts until the work for all buffers is done.
    fn catch_up(&mut self, buffer: &mut Buffer) -> Result<bool> {
        Ok(true)
    }
}
