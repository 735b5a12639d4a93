//! Finds the buffers that an answer is about, and gives the client that asked a view on them.

use std::path::{Path, PathBuf};

use ropewalk_plugin::protocol::{Location, Source};

use super::questions::Asking;
use super::{Answer, Position};
use crate::change::Bias;
use crate::editor::buffer::Buffer;
use crate::editor::{Client, off_thread};
use crate::error::{Error, Result};
use crate::event::Event;
use crate::files::place::Place;
use crate::ids::{BufferId, ViewId};
use crate::selection::Selection;
use crate::text::graphemes::floor_grapheme;
use crate::text::{Line, Text};

const MOST_LOCATIONS: usize = 100_000;
/// In characters.
const LONGEST_LABEL: usize = 500;

pub(super) fn gone() -> Error {
    Error::Outdated("a buffer was closed before the answer came".into())
}

fn offset_at(text: &Text, line: usize, column: usize) -> usize {
    let line = Line(line).min(text.last_line());
    text.floor(text.line_start(line).saturating_add(column).min(text.line_end(line)))
}

impl Buffer {
    /// Where a line and a column of an earlier revision are now.
    fn follow_place(&self, revision: u64, line: usize, column: usize) -> Result<Position> {
        let then = offset_at(&self.revisions.text_at(revision, &self.text)?, line, column);
        let now = self.revisions.since(revision)?.map(then, Bias::After);
        let column = now - self.text.start_of_line_at(now);
        Ok(Position { path: self.sendable_path(), line: self.text.line_of(now).0, column, label: None })
    }

    pub(super) fn sendable_path(&self) -> Option<String> {
        self.place.as_ref().map(|place| place.path.to_string_lossy().into())
    }
}

impl Asking {
    /// The buffer of a source, loaded. A file that nobody has open is opened by `porter`, a client of the core's own,
    /// so the asker hears nothing of it unless the answer turns out to be good.
    pub(super) async fn reach(&self, source: &Source, porter: &mut Option<Client>) -> Result<BufferId> {
        let buffer = match source {
            Source::Buffer { view_id, .. } => self.plugin.buffers.borrow().get(view_id).copied(),
            Source::File { path, .. } if path.is_absolute() => {
                let file = path.clone();
                let place = off_thread(move || Place::of(&file).map_err(Error::file("open", file))).await?;
                let known = self.core.0.editor.borrow().buffer_at(&place);
                match known {
                    Some(_) => known,
                    None => self.fetch(path, porter.get_or_insert_with(|| self.core.connect())).await?,
                }
            }
            _ => return Err(Error::Invalid("a plugin must name a file by its absolute path".into())),
        };
        let buffer = buffer.ok_or_else(gone)?;
        self.core.loaded(buffer).await;
        Ok(buffer)
    }

    async fn fetch(&self, path: &Path, porter: &Client) -> Result<Option<BufferId>> {
        let limit = self.owner.config.borrow().general().max_file_size;
        porter.owner.config.borrow_mut().from_client.general.insert("max_file_size".into(), limit.into());
        porter.owner.words_notices.set(self.owner.words_notices.get());
        let view = porter.open(Some(path)).await?;
        porter.with(view, |context| context.buffer.detect_language(&self.owner))?;
        let alerts =
            porter.take_events().into_iter().filter(|event| matches!(event, Event::Alert(_) | Event::Notice(_)));
        alerts.for_each(|alert| self.owner.send(alert));
        Ok(self.core.buffer_of(view))
    }

    /// The asker's view on a buffer, and whether it is new. The view that asked must still be open.
    pub(super) fn view_on(&self, id: BufferId) -> Result<(ViewId, bool)> {
        let find = |buffer: &mut Buffer| {
            let own = buffer.views.iter().filter(|view| view.owner.id == self.owner.id);
            (own.min_by_key(|view| (view.id != self.view, view.is_hidden)).map(|view| view.id), buffer.sendable_path())
        };
        let path = match self.core.with_buffer(id, find).ok_or_else(gone)? {
            (Some(view), _) => return Ok((view, false)),
            (None, path) => path.map(PathBuf::from),
        };
        let told = self.owner.events.borrow().len();
        let view = self.core.0.editor.borrow_mut().add_view(id, &self.owner)?;
        // A frontend must learn a view's id before anything else about it.
        self.owner.events.borrow_mut().insert(told, Event::Opened(view, path));
        self.core.with_buffer(id, |buffer| self.core.start_services(buffer));
        Ok((view, true))
    }

    pub(super) async fn locate(&self, mut locations: Vec<Location>) -> Result<Answer> {
        locations.truncate(MOST_LOCATIONS);
        let listed = self.positions(&locations)?;
        let view_id = match locations.first() {
            Some(first) if self.shows => Some(self.go_to(first).await?),
            _ => None,
        };
        let message = locations.is_empty().then(|| "No definition was found".into());
        Ok(Answer::Definitions { locations: listed, view_id, message })
    }

    /// `noun` says what was looked for.
    pub(super) fn list(&self, mut locations: Vec<Location>, noun: &str) -> Result<Answer> {
        let message = match locations.len() {
            0 => Some(format!("No {noun} was found")),
            1..=MOST_LOCATIONS => None,
            _ => Some(format!("Only the first {MOST_LOCATIONS} are listed")),
        };
        locations.truncate(MOST_LOCATIONS);
        Ok(Answer::Locations { locations: self.positions(&locations)?, message })
    }

    fn positions(&self, locations: &[Location]) -> Result<Vec<Position>> {
        let labelled = |location: &Location| {
            let label = location.label.as_ref().map(|label| format!("{label:.LONGEST_LABEL$}"));
            Ok(Position { label, ..self.as_of_now(location)? })
        };
        locations.iter().map(labelled).collect()
    }

    fn as_of_now(&self, &Location { ref source, line, column, .. }: &Location) -> Result<Position> {
        match source {
            Source::Buffer { view_id, rev } => {
                let id = self.plugin.buffers.borrow().get(view_id).copied().ok_or_else(gone)?;
                let follow = |buffer: &mut Buffer| buffer.follow_place(*rev, line, column);
                self.core.with_buffer(id, follow).ok_or_else(gone)?
            }
            Source::File { path, .. } => {
                Ok(Position { path: Some(path.to_string_lossy().into()), line, column, label: None })
            }
            _ => Err(gone()),
        }
    }

    /// Returns the view, or `None` if the user has gone on meanwhile: their next keys must not land elsewhere.
    async fn go_to(&self, location: &Location) -> Result<Option<ViewId>> {
        let mut porter = None;
        let buffer = self.reach(&location.source, &mut porter).await?;
        let has_stayed = self.core.try_with_view(self.view, |mut context| {
            let cursor =
                context.buffer.revisions.since(self.revision).map(|since| since.map(self.cursor, Bias::Before));
            cursor.is_ok_and(|cursor| cursor == context.view().selections.primary().head)
        })?;
        if !has_stayed {
            return Ok(None);
        }
        let Position { line, column, .. } = self.as_of_now(location)?;
        let (view, _) = self.view_on(buffer)?;
        self.core.try_with_view(view, |mut context| {
            let offset = floor_grapheme(&context.buffer.text, offset_at(&context.buffer.text, line, column));
            context.select(Selection::cursor(offset).into(), true);
        })?;
        self.owner.send(Event::Shown(view));
        Ok(Some(view))
    }
}
