//! Places that a frontend gives, such as a compiler's errors, which follow edits as the entries of any list do.

use std::path::{Path, PathBuf};

use super::entry::{Entry, Locator, Origin, Revisions, Spot};
use crate::editor::Client;
use crate::ids::BufferId;

/// Where something is. The buffer counts while it is open, and the file otherwise.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct ListPlace {
    /// Absolute.
    pub path: Option<PathBuf>,
    /// If it is open.
    pub buffer: Option<BufferId>,
    /// `None` for a whole file.
    pub spot: Option<Spot>,
}

/// Places as they were at one moment. They are not among a client's lists, and last for as long as this value does.
pub struct Places {
    entries: Vec<Entry>,
    revisions: Revisions,
}

#[doc(hidden)]
impl Client {
    /// Starts to follow places in the texts as they are now.
    pub fn follow_places(&self, places: impl IntoIterator<Item = ListPlace>) -> Places {
        let entry = |ListPlace { path, buffer, spot }| {
            let origin = Origin { path, buffer, name: Box::default(), checksum: None };
            Entry { origin: origin.into(), spot, text: Box::default() }
        };
        Places { entries: places.into_iter().map(entry).collect(), revisions: self.outline().revisions }
    }

    /// Where those with these indices are now.
    pub fn locate_places(&self, places: &Places, indices: impl Iterator<Item = usize>) -> Vec<ListPlace> {
        let editor = self.core.0.editor.borrow();
        let mut locator = Locator::new(&editor, &places.revisions);
        let items = indices.filter_map(|index| Some(locator.item(index, places.entries.get(index)?)));
        items.map(|item| ListPlace { path: item.path, buffer: item.buffer, spot: item.spot }).collect()
    }

    /// The open buffer that has the file at an absolute path.
    pub fn buffer_at(&self, path: &Path) -> Option<BufferId> {
        let editor = self.core.0.editor.borrow();
        let mut named = editor.buffers.values().filter_map(|buffer| Some((buffer.id, buffer.place.as_ref()?)));
        named.find(|(_, place)| place.path == path || place.target == path).map(|(id, _)| id)
    }
}
