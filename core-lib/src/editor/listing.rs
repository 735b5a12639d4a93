//! What there is in the editor, for any client to see.

use std::path::PathBuf;

use super::Core;
use super::buffer::owners;
use crate::files::place::Place;
use crate::ids::{BufferId, ClientId, ViewId};

/// A buffer as it was when it was listed.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct BufferInfo {
    /// What opens it, named or not.
    pub id: BufferId,
    /// Absolute.
    pub path: Option<PathBuf>,
    /// Where a frontend keeps that file, if one has said. It is empty for a file on a disk.
    #[doc(hidden)]
    pub store: String,
    /// Whether it matches its file.
    pub pristine: bool,
    /// How many changes it has had.
    pub revision: u64,
    /// In bytes. It grows while the file is loading.
    pub size: usize,
    /// The name of its language.
    pub language: String,
    /// Each with its client. There are none while no client shows it.
    pub views: Vec<(ViewId, ClientId)>,
    /// Those that have it open, in sight or not. There are none if they all disconnected from unsaved work.
    pub clients: Vec<ClientId>,
}

/// A client as it was when it was listed.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ClientInfo {
    /// Tells it from the others.
    pub id: ClientId,
    /// What it calls itself.
    pub name: String,
    /// Its views.
    pub views: Vec<ViewId>,
}

impl Core {
    /// Oldest first.
    pub fn buffers(&self) -> Vec<BufferInfo> {
        let editor = self.0.editor.borrow();
        let all = editor.buffers.values().map(|buffer| BufferInfo {
            id: buffer.id,
            path: buffer.place.as_ref().map(|place| place.path.clone()),
            store: buffer.place.as_ref().map(Place::store).unwrap_or_default(),
            pristine: buffer.is_pristine(),
            revision: buffer.revisions.current(),
            size: buffer.text.len(),
            language: buffer.language.name().into(),
            views: buffer.views.iter().filter(|view| !view.is_hidden).map(|view| (view.id, view.owner.id)).collect(),
            clients: owners(&buffer.views).map(|owner| owner.id).collect(),
        });
        all.collect()
    }

    /// Oldest first.
    pub fn clients(&self) -> Vec<ClientInfo> {
        let editor = self.0.editor.borrow();
        let all = editor.clients.values().map(|owner| ClientInfo {
            id: owner.id,
            name: owner.name.borrow().to_string(),
            views: owner.views.borrow().iter().copied().collect(),
        });
        all.collect()
    }
}
