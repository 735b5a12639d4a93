//! What the core says of other authors' changes.

use std::fmt;
use std::time::{Duration, SystemTime};

use ropewalk_plugin::ViewId;
use serde::Deserialize;
use serde::de::IgnoredAny;

/// In seconds since 1970. It displays as an age.
#[derive(Default, Clone, Copy, Deserialize)]
pub(crate) struct Time(u64);

impl fmt::Display for Time {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let time = SystemTime::UNIX_EPOCH.checked_add(Duration::from_secs(self.0));
        out.write_str(&ropewalk_plugin::age::age(time.unwrap_or_else(SystemTime::now)))
    }
}

/// An entry of `list_changes`.
#[derive(Default, Deserialize)]
pub(crate) struct Hunk {
    pub buffer_id: u64,
    pub line: usize,
    pub author: String,
    pub time: Time,
    /// For a clash, the lines of the file.
    pub old: String,
    pub new: String,
    pub clash: bool,
}

/// The result of `next_change` and `previous_change`.
#[derive(Deserialize)]
pub(crate) struct Stop {
    pub view_id: ViewId,
    pub change: Hunk,
    pub index: usize,
    pub count: usize,
}

/// The result of `keep_changes` and `revert_changes`.
#[derive(Deserialize)]
pub(crate) struct Decided {
    pub count: usize,
    pub buffers: Vec<IgnoredAny>,
}

/// The result of `settle_clash`.
#[derive(Deserialize)]
pub(crate) struct Settled {
    pub left: usize,
}

/// The result of `who_wrote`. Text that is older than the history has no author.
#[derive(Deserialize)]
pub(crate) struct Writer {
    pub author: Option<String>,
    #[serde(default)]
    pub time: Time,
}
