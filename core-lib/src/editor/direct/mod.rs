//! Buffers and views by byte offsets, for a frontend that works out its own changes and draws its own rows.
//!
//! Any client may act on any buffer or view here, as Neovim's API lets it.

mod commands;
mod decorations;
mod files;
mod history;
mod remote;
mod settings;

use std::path::PathBuf;
use std::rc::{Rc, Weak};

pub use commands::Commands;
pub use settings::Indentation;

use super::buffer::{Author, Buffer};
use super::execute::{check_room, check_room_for};
use super::{Client, Core, missing};
use crate::change::{Change, Precedence};
use crate::error::{Error, Result};
use crate::history::{Anchors, Cause, Kind, Note};
use crate::ids::{BufferId, StepId, ViewId};
use crate::selection::Selection;
use crate::text::Text;

/// Hears of each change to a buffer, whoever makes it. It must not call the core.
pub trait Observer {
    /// With the text that the change applies to.
    fn before(&self, text: &Text, change: &Change);
    /// With the text that it made.
    fn after(&self, text: &Text, change: &Change);
    /// Comes first, with the text that the change applies to. A position whose text goes can be given an anchor here.
    fn move_positions(&self, _text: &Text, _change: &Change, _anchors: &mut Anchors) {}
    /// Comes before [`Self::after`] for an undo or a redo, which may have brought back the text of such anchors.
    fn restore_positions(&self, _text: &Text, _anchors: &Anchors) {}
    /// The buffer is gone.
    fn closed(&self) {}
}

/// A change, and how it is made.
pub struct Edit {
    /// What it does.
    pub change: Change,
    /// The one that it applies to. It is moved over any that came later.
    pub revision: u64,
    /// The view whose cursor goes after what is inserted at it.
    pub view: Option<ViewId>,
    /// `Some` starts an undo step, and is handed back when that is undone or redone. `None` joins the last step.
    pub note: Option<Note>,
    /// The name of a program that makes it through this client. It is then signed so, and is for people to review.
    pub program: Option<Rc<str>>,
}

/// How a buffer stands.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct BufferProperties {
    /// Absolute.
    pub path: Option<PathBuf>,
    /// Whether that file was there when last looked for.
    pub exists: bool,
    /// Whether it has unsaved work.
    pub is_edited: bool,
    /// The name of its language.
    pub language: String,
    /// The name of its encoding.
    pub encoding: &'static str,
    /// Whether it is saved with one.
    pub byte_order_mark: bool,
}

#[doc(hidden)]
impl Core {
    /// A buffer has one at most.
    pub fn observe(&self, buffer: BufferId, observer: Weak<dyn Observer>) {
        self.with_buffer(buffer, |buffer| buffer.observer = Some(observer));
    }

    /// The files that people have opened, the latest first.
    pub fn recent_files(&self) -> Vec<PathBuf> {
        self.0.editor.borrow().recent.iter().cloned().collect()
    }

    /// Has every view of a buffer drawn again.
    pub fn redraw(&self, buffer: BufferId) {
        self.with_buffer(buffer, |buffer| buffer.touch_views());
    }

    pub fn buffer_of(&self, view: ViewId) -> Option<BufferId> {
        self.0.editor.borrow().homes.get(&view).copied()
    }

    /// The text as far as it has loaded, its revision, the end that a new line gets, and whether more is loading.
    pub fn snapshot(&self, buffer: BufferId) -> Option<(Text, u64, &'static str, bool)> {
        let editor = self.0.editor.borrow();
        let buffer = editor.buffers.get(&buffer)?;
        let ending =
            buffer.views.first().map_or_else(|| buffer.detected.line_ending(), |view| view.settings.line_ending);
        Some((
            buffer.text.clone(),
            buffer.revisions.current(),
            ending.as_str(),
            matches!(buffer.is_loaded(), Ok(false)),
        ))
    }

    pub async fn loaded(&self, buffer: BufferId) {
        while self.with_buffer(buffer, |buffer| matches!(buffer.is_loaded(), Ok(false))) == Some(true) {
            self.progress().await;
        }
    }

    pub fn properties(&self, buffer: BufferId) -> Option<BufferProperties> {
        self.with_buffer(buffer, |buffer| BufferProperties {
            path: buffer.place.as_ref().map(|place| place.path.clone()),
            exists: buffer.place.as_ref().is_some_and(|place| place.exists()),
            is_edited: !buffer.is_unedited(),
            language: buffer.language.name().into(),
            encoding: buffer.format.encoding.name(),
            byte_order_mark: buffer.format.byte_order_mark,
        })
    }

    /// Fails if the buffer cannot grow by that many bytes.
    pub fn check_growth(&self, id: BufferId, bytes: usize) -> Result<()> {
        let check = |buffer: &mut Buffer| {
            buffer.views.first().map_or(Ok(()), |view| check_room(&buffer.text, &view.settings, bytes, || 0))
        };
        self.with_buffer(id, check).ok_or_else(|| missing(id))?
    }

    /// The anchor and the cursor of the view's primary selection.
    pub fn selection(&self, view: ViewId) -> Option<(usize, usize)> {
        self.with_view(view, |mut context| context.view().selections.primary())
            .map(|primary| (primary.anchor, primary.head))
    }

    /// Makes this the view's only selection.
    pub fn place(&self, view: ViewId, anchor: usize, head: usize) {
        self.with_view(view, |mut context| {
            let (text, view) = context.parts();
            let (selection, client) = (Selection::new(text.floor(anchor), text.floor(head)), view.owner.id);
            view.selections.set(selection);
            view.reveal_cursor();
            context.buffer.touch_others(client);
        });
    }
}

#[doc(hidden)]
impl Client {
    /// Asks for an [`Event::Notice`](crate::Event::Notice) in place of each alert that names the core's commands.
    pub fn word_notices(&self) {
        self.owner.words_notices.set(true);
    }

    /// Makes a view one that only keeps its buffer open.
    pub fn hide(&self, view: ViewId) -> Result<()> {
        self.with(view, |mut context| context.view().is_hidden = true)
    }

    /// Returns the step that the change became a part of, unless it is empty.
    pub fn edit(
        &self,
        id: BufferId,
        Edit { mut change, revision, view, note, program }: Edit,
    ) -> Result<Option<StepId>> {
        let author = Author::through(&self.owner, view, program);
        let edited = self.core.with_buffer(id, |buffer| {
            if revision != buffer.revisions.current() {
                change = change.rebase(&buffer.revisions.since(revision)?, Precedence::Last);
            }
            if !buffer.is_loaded()? || !change.fits(&buffer.text) {
                return Err(Error::Invalid("the change does not fit the text".into()));
            } else if change.is_empty() {
                return Ok(None);
            } else if let Some(view) = buffer.views.first() {
                check_room_for(&change, &buffer.text, &view.settings)?;
            }
            buffer.last_edited_in = view.or(buffer.last_edited_in);
            if note.is_some() {
                buffer.history.begin(author.signature(), Kind::Single, note);
            }
            Ok(buffer.commit(change, &author, Cause::Edit(Kind::Joining)))
        });
        edited.ok_or_else(|| missing(id))?
    }
}
