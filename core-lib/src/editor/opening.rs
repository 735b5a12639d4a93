//! Opening and closing views, and reading files into buffers.

use std::mem::take;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::buffer::{Author, Buffer, Load, owners};
use super::{Client, Core, Editor, Owner, missing, off_thread};
use crate::change::Change;
use crate::config::{DetectedSettings, EditorConfig};
use crate::error::{Error, Result};
use crate::event::Event;
use crate::files::load::Opened;
use crate::files::place::Place;
use crate::files::{Encoding, Format, Hints};
use crate::history::{Cause, Kind};
use crate::ids::{BufferId, ClientId, StepId, ViewId};
use crate::journal::{Abandoned, Journals};
use crate::notice::Notice;
use crate::text::Text;
use crate::view::View;

/// What one quick look at a path finds.
#[derive(Default)]
struct Glance {
    place: Option<Place>,
    project: EditorConfig,
    text: Text,
    format: Format,
    /// The file, if `text` is only its start.
    rest: Option<Opened>,
    /// A crash has left unsaved work for it.
    is_recoverable: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Leaving {
    OnPurpose,
    Disconnected,
}

impl Glance {
    fn at(path: &Path, limit: u64, hints: Hints, journals: Option<Journals>) -> std::io::Result<Self> {
        let place = Place::of(path)?;
        let project = EditorConfig::of(&place.path);
        let opened = Opened::new(&place.path, Hints { declared: project.charset, ..hints }, limit)?;
        let (text, format) = opened.as_ref().map_or_else(|| (Text::default(), project.format.clone()), Opened::preview);
        let rest = opened.filter(|opened| !opened.is_whole());
        let mut abandoned = journals.map(|journals| journals.of_file(Some(&place.target))).unwrap_or_default();
        // A crash just after a save leaves a journal with nothing to add.
        let is_saved =
            |(kept, kept_format): (Text, Option<Format>)| kept == text && kept_format.is_none_or(|it| it == format);
        let is_spent = |journal: &mut Abandoned| rest.is_none() && place.exists() && journal.read().is_ok_and(is_saved);
        abandoned.extract_if(.., is_spent).for_each(|journal| journal.remove());
        Ok(Self { place: Some(place), project, text, format, rest, is_recoverable: !abandoned.is_empty() })
    }
}

impl Client {
    /// Opens a view on a file, or on a new buffer without one. A path that does not exist opens empty, and a file
    /// that is open already is shared. It returns once the start of the file is in; the rest loads behind it.
    pub async fn open(&self, path: Option<&Path>) -> Result<ViewId> {
        self.saves_done().await;
        let settings = self.general_settings();
        let (limit, hints) = (settings.max_file_size, settings.encoding_hints());
        let journals = self.core.0.journaling.store.clone();
        let glance = match path.map(|path| self.resolve(path)) {
            Some(path) => {
                off_thread(move || Glance::at(&path, limit, hints, journals).map_err(Error::file("open", &path)))
                    .await?
            }
            None => Glance::default(),
        };
        if let Some(place) = &glance.place {
            self.core.catch_up_with(place).await;
        }
        let mut editor = self.core.0.editor.borrow_mut();
        let buffer = glance.place.as_ref().and_then(|place| editor.buffer_at(place)).unwrap_or_else(|| {
            let make = |id| Buffer::new(id, glance.place, glance.project, glance.text, glance.format);
            let buffer = editor.add_buffer(make, &self.owner);
            buffer.hints = settings.encoding_hints();
            if let (Some(rest), Some(path)) = (glance.rest, path) {
                buffer.load = Load::Running;
                tokio::task::spawn_local(self.core.clone().load_rest(buffer.id, path.into(), rest));
            }
            buffer.id
        });
        drop(editor);
        let view = self.open_buffer(buffer)?;
        if let Some(path) = path.filter(|_| glance.is_recoverable) {
            self.owner.notify(Notice::Recoverable(path.into()));
            self.owner.send(Event::Recoverable(view));
        }
        self.core.0.watch.refresh();
        self.core.expect_changes();
        Ok(view)
    }

    /// Opens another view on a buffer, whoever opened it first.
    pub fn open_buffer(&self, buffer: BufferId) -> Result<ViewId> {
        let view = self.core.0.editor.borrow_mut().add_view(buffer, &self.owner)?;
        self.with(view, |context| self.core.start_services(context.buffer)).map(|()| view)
    }

    /// Closes a view. Closing a buffer's last view discards its unsaved changes.
    ///
    /// A save that is still running is waited for. After one that failed while nobody waited for it, this is refused
    /// once, since whoever asked to close the view may not have known.
    pub async fn close(&self, view: ViewId) -> Result<()> {
        self.saves_done().await;
        if self
            .with(view, |mut context| take(&mut context.view().has_unheard_failure) && !context.buffer.is_pristine())?
        {
            return Err(Error::Invalid(
                "the view stays open, since its save failed; close it again to discard it".into(),
            ));
        }
        self.owner.views.borrow_mut().remove(&view);
        self.core.remove_view(view, Leaving::OnPurpose);
        self.core.0.watch.refresh();
        Ok(())
    }

    /// Closes a view as disconnecting would: a buffer that has unsaved work stays.
    #[doc(hidden)]
    pub async fn leave_view(&self, view: ViewId) -> Result<()> {
        self.saves_done().await;
        self.with(view, |_| ())?;
        self.owner.views.borrow_mut().remove(&view);
        self.core.remove_view(view, Leaving::Disconnected);
        self.core.0.watch.refresh();
        Ok(())
    }
}

impl Buffer {
    /// Takes the text and the format that the file now has, as one step by the disk for `client` to undo.
    pub(super) fn reread(&mut self, change: Change, format: Format, client: Option<ClientId>) {
        let step = self.commit(change, &Author::disk(client), Cause::Edit(Kind::Single));
        self.change_format(format, step);
        self.adopt();
    }

    /// Gives it the format that its text has come in. Undoing `step` brings the old one back.
    pub(super) fn change_format(&mut self, format: Format, step: Option<StepId>) {
        self.detected = DetectedSettings::of(&self.text, &format);
        if *self.format != format {
            let old = std::mem::replace(&mut self.format, Arc::new(format));
            self.other_formats.extend(step.map(|step| (step, old)));
            if self.format.encoding != self.saved.format.encoding {
                owners(&self.views).for_each(|owner| self.mention_guess(owner));
            }
            self.touch_views();
        }
    }

    pub(super) fn encoding_is_guess(&self) -> bool {
        let Format { encoding, byte_order_mark, .. } = *self.format;
        encoding != Encoding::Utf8 && !byte_order_mark && self.encoding_hints().leave_open(encoding)
    }

    pub(super) fn encoding_hints(&self) -> Hints {
        Hints { declared: self.project.charset, ..self.hints.clone() }
    }

    fn mention_guess(&self, owner: &Owner) {
        if let Some(place) = self.place.as_ref().filter(|_| self.encoding_is_guess()) {
            owner.notify(Notice::Guessed(place.path.clone(), self.format.encoding.name()));
        }
    }

    /// Notes that the text and the format are now those of the file.
    pub(super) fn adopt(&mut self) {
        self.history.close_all_steps();
        self.history.note_saved(self.history.position());
        self.saved = self.as_saved();
        self.settle();
        self.touch_views();
    }
}

impl Core {
    pub(super) fn remove_view(&self, view: ViewId, leaving: Leaving) {
        let Some(mut buffer) = self.0.editor.borrow_mut().remove_view(view, leaving) else { return };
        buffer.journal.remove();
        buffer.remove_recoveries();
        self.close_history_file(&mut buffer);
        buffer.observer.take().and_then(|observer| observer.upgrade()).inspect(|observer| observer.closed());
        // Freeing a large rope or history takes as long as many keystrokes.
        let is_large = buffer.text.len() > 1 << 20 || buffer.history.step_count() > 1 << 14;
        if is_large && let Ok(runtime) = tokio::runtime::Handle::try_current() {
            let large = (buffer.text, buffer.saved.text, buffer.history, buffer.following);
            runtime.spawn_blocking(move || drop(large));
        }
    }

    async fn load_rest(self, buffer: BufferId, path: PathBuf, rest: Opened) {
        let read = off_thread(move || rest.read_all().map_err(Error::file("read", path))).await;
        self.with_buffer(buffer, |buffer| match read {
            Ok((text, format)) => {
                // No command has run yet, so no view holds a position.
                (buffer.text, buffer.load) = (text, Load::Done);
                buffer.history.clear(&buffer.text);
                buffer.views.iter_mut().for_each(|view| view.layout.reset(&buffer.text));
                buffer.change_format(format, None);
                buffer.adopt();
                self.reconfigure(buffer);
            }
            Err(error) => {
                buffer.alert(&error.to_string());
                buffer.load = Load::Failed(error.to_string());
            }
        });
        self.0.watch.refresh();
        self.announce_progress();
    }
}

impl Editor {
    pub(super) fn buffer_at(&self, place: &Place) -> Option<BufferId> {
        let is_there = |buffer: &&Buffer| buffer.place.as_ref().is_some_and(|known| known.is(place));
        self.buffers.values().find(is_there).map(|buffer| buffer.id)
    }

    /// Its language is one of those that `opener` knows.
    pub(super) fn add_buffer(&mut self, make: impl FnOnce(BufferId) -> Buffer, opener: &Owner) -> &mut Buffer {
        self.last_buffer += 1;
        let id = BufferId(self.last_buffer);
        let buffer = self.buffers.entry(id).or_insert(make(id));
        buffer.detect_language(opener);
        buffer
    }

    pub(super) fn add_view(&mut self, home: BufferId, owner: &Rc<Owner>) -> Result<ViewId> {
        let buffer = self.buffers.get_mut(&home).ok_or_else(|| missing(home))?;
        self.last_view += 1;
        let id = ViewId(self.last_view);
        let settings = owner.config.borrow().resolve(buffer.setting_layers(), &Default::default());
        owner.send(Event::SettingsChanged(id, settings.table()));
        owner.send(Event::LanguageChanged(id, buffer.language.name().into()));
        let mut view = View::new(id, owner.clone(), &buffer.text, settings);
        let is_left = buffer.left_by.is_some() || buffer.views.is_empty();
        if is_left && !buffer.is_unedited() && !owner.is_program() {
            owner.send(Event::Resumed(id));
        }
        // A program's steps must not end up on the stack that a person comes back to.
        if let Some((client, selections)) = buffer.left_by.take_if(|_| !owner.is_program()) {
            buffer.history.hand_over(client, owner.id);
            view.selections = selections;
            view.reveal_cursor();
            // A cursor that the client's own name left is better than this one.
            view.has_moved_cursor = false;
        }
        if buffer.views.iter().all(|other| other.owner.id != owner.id) {
            buffer.mention_guess(owner);
            owner.report_once(&buffer.project.faults);
            buffer.warn_newcomer(&view);
        }
        buffer.views.push(view);
        buffer.touch_others(owner.id);
        owner.views.borrow_mut().insert(id);
        self.homes.insert(id, home);
        Ok(id)
    }

    /// Returns the buffer if that was its last view and it is closed.
    fn remove_view(&mut self, view: ViewId, leaving: Leaving) -> Option<Buffer> {
        let buffer = self.buffers.get_mut(&self.homes.remove(&view)?)?;
        buffer.detach_all(view);
        buffer.note_cursors();
        let closed = buffer.views.extract_if(.., |other| other.id == view).next()?;
        let (id, client) = (buffer.id, closed.owner.id);
        buffer.touch_others(client);
        // Work that a person has left is still there only if a program is closing the view, which must not discard it.
        let keeps_work = !buffer.is_unedited() && (leaving == Leaving::Disconnected || buffer.left_by.is_some());
        let was_last_person = !closed.owner.is_program() && buffer.views.iter().all(|other| other.owner.is_program());
        if keeps_work && was_last_person {
            buffer.left_by = Some((client, closed.selections));
        } else if buffer.views.is_empty() && !keeps_work {
            return self.buffers.remove(&id);
        } else if buffer.views.iter().all(|other| other.owner.id != client) {
            buffer.history.release(client);
        }
        None
    }
}
