//! A client's undo tree in any buffer, and anchors. Wait for [`Core::history_loaded`] before walking the tree.

use std::rc::Rc;

use crate::editor::buffer::Author;
use crate::editor::{Client, Core, Travelled};
use crate::history::{Anchors, Distance, Kind, Move, Note, UndoTree};
use crate::ids::{BufferId, StepId};
use crate::text::Text;

#[doc(hidden)]
impl Core {
    pub fn with_anchors<T>(&self, buffer: BufferId, act: impl FnOnce(&Text, &mut Anchors) -> T) -> Option<T> {
        self.with_buffer(buffer, |buffer| act(&buffer.text, &mut buffer.history.anchors()))
    }
}

#[doc(hidden)]
impl Client {
    /// Starts an undo step that changes nothing until an edit joins it. `program` is as in an [`Edit`](super::Edit).
    pub fn begin_step(&self, buffer: BufferId, note: Note, program: Option<Rc<str>>) -> Option<StepId> {
        let author = Author::through(&self.owner, None, program);
        self.core.with_buffer(buffer, |buffer| buffer.history.begin(author.signature(), Kind::Single, Some(note)))
    }

    /// Makes one undo or redo, if there is any.
    pub fn travel(&self, buffer: BufferId, to: Move) -> Option<Travelled> {
        self.core.with_buffer(buffer, |buffer| buffer.travel(&Author::client(&self.owner, None), to))?
    }

    /// The number of the state at a distance from the present one, or of the nearest that there is.
    pub fn undo_state(&self, buffer: BufferId, distance: Distance) -> usize {
        self.core.with_buffer(buffer, |buffer| buffer.history.state_at(self.owner.id, distance)).unwrap_or(0)
    }

    /// The moves that lead to a state. `None` if there is no such state.
    pub fn undo_route(&self, buffer: BufferId, state: usize) -> Option<Vec<Move>> {
        self.core.with_buffer(buffer, |buffer| buffer.history.route(self.owner.id, state))?
    }

    pub fn undo_tree(&self, buffer: BufferId) -> UndoTree {
        self.core.with_buffer(buffer, |buffer| buffer.history.undo_tree(self.owner.id)).unwrap_or_default()
    }

    /// The cursor that came with the undo stack that it has taken up.
    pub fn stored_cursor(&self, buffer: BufferId) -> Option<usize> {
        self.core.with_buffer(buffer, |buffer| buffer.history.cursor(self.owner.id))?
    }
}
