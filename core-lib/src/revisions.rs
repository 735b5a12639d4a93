//! The latest changes to a buffer, for those who are behind it.

use std::collections::VecDeque;

use compact_str::CompactString;

use crate::change::Change;
use crate::error::{Error, Result};
use crate::history::Cause;
use crate::ids::StepId;
use crate::text::Text;

/// The log holds no more changes than this, and no more bytes.
const MOST_CHANGES: usize = 1 << 14;
const MOST_BYTES: usize = 32 << 20;

/// A change, and what it led to.
pub(crate) struct Revision {
    pub change: Change,
    /// All that it deleted, which is enough to invert it.
    pub deleted: CompactString,
    pub cause: Cause,
    /// The step that its author's next undo would switch off.
    pub undo_step: Option<StepId>,
    /// The number of the plugin that made it.
    pub plugin: Option<u64>,
    pub len: usize,
    pub lines: usize,
}

impl Revision {
    fn weight(&self) -> usize {
        self.change.inserted_len() + self.deleted.len() + self.change.count() * 6 * size_of::<usize>()
    }
}

/// Each change makes the next revision. A buffer starts at 0.
#[derive(Default)]
pub(crate) struct Revisions {
    current: u64,
    log: VecDeque<Revision>,
    bytes: usize,
}

impl Revisions {
    pub(crate) fn current(&self) -> u64 {
        self.current
    }

    pub(crate) fn push(&mut self, revision: Revision) -> &Revision {
        // First, or the log's room would double for one entry too many.
        if self.log.len() == MOST_CHANGES {
            self.drop_oldest();
        }
        self.current += 1;
        self.bytes += revision.weight();
        self.log.push_back(revision);
        &self.log[self.log.len() - 1]
    }

    pub(crate) fn trim(&mut self) {
        while self.bytes > MOST_BYTES {
            self.drop_oldest();
        }
    }

    fn drop_oldest(&mut self) {
        self.bytes -= self.log.pop_front().map_or(self.bytes, |oldest| oldest.weight());
    }

    /// The revisions after `revision`, oldest first.
    pub(crate) fn after(
        &self,
        revision: u64,
    ) -> Result<impl DoubleEndedIterator<Item = &Revision> + ExactSizeIterator> {
        let count = self.current.checked_sub(revision);
        let count = count.ok_or_else(|| Error::Invalid(format!("there is no revision {revision} yet")))?;
        let first = self.log.len().checked_sub(count as usize).ok_or_else(|| {
            let limit = format!("{MOST_CHANGES} changes or {} MiB", MOST_BYTES >> 20);
            Error::Outdated(format!("revision {revision} is further back than the limit of {limit}"))
        })?;
        Ok(self.log.range(first..))
    }

    /// The change from `revision` to the present.
    pub(crate) fn since(&self, revision: u64) -> Result<Change> {
        Ok(Change::compose_all(&self.after(revision)?.map(|later| &later.change).collect::<Vec<_>>()))
    }

    /// The change from the present back to `revision`.
    pub(crate) fn back_to(&self, revision: u64) -> Result<Change> {
        let inverses = self.after(revision)?.rev().map(|later| later.change.invert_with(later.deleted.clone()));
        Ok(Change::compose_all(&inverses.collect::<Vec<_>>()))
    }

    pub(crate) fn text_at(&self, revision: u64, present: &Text) -> Result<Text> {
        let mut text = present.clone();
        text.apply(&self.back_to(revision)?);
        Ok(text)
    }
}
