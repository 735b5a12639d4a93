//! One of the core's lists, for as long as a command needs it.

use std::rc::Rc;

use ropewalk_core::direct::{Item, ListId, ListSource, Page};

use crate::{Result, Session, Vi, refused};

/// Dropping it closes the list, and stops whatever fills it.
pub(super) struct OpenList {
    session: Rc<Session>,
    pub id: ListId,
}

impl Drop for OpenList {
    fn drop(&mut self) {
        // A session that has ended has no lists left.
        let _ = self.session.client.close_list(self.id);
    }
}

impl OpenList {
    pub(super) fn new(vi: &Vi, source: ListSource) -> Result<Self> {
        let id = vi.wait(vi.session.client.open_list(source))?.map_err(refused)?;
        Ok(Self { session: vi.session.clone(), id })
    }

    pub(super) fn narrow(&self, query: &str) -> Result<()> {
        self.session.client.narrow_list(self.id, query).map_err(refused)
    }

    /// With `waits`, it first waits until the list is finished.
    pub(super) fn read(&self, vi: &Vi, first: usize, count: usize, waits: bool) -> Result<Page> {
        vi.wait(self.session.client.read_list(self.id, first, count, waits))?.map_err(refused)
    }

    /// The entry of that rank in the finished list, or the last if there are fewer.
    pub(super) fn ranked(&self, vi: &Vi, rank: usize) -> Result<Option<Item>> {
        let matched = self.read(vi, 0, 0, true)?.matched;
        Ok(self.read(vi, rank.min(matched.saturating_sub(1)), 1, true)?.items.pop())
    }
}
