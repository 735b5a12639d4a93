//! A text with its history, its file and its views.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::{Rc, Weak};
use std::sync::Arc;

use super::broker::Attachment;
use super::direct::Observer;
use super::following::Following;
use super::history::Storage;
use super::recovery::Recovery;
use super::reloading::Contributor;
use super::review::Unreviewed;
use super::{Core, Owner};
use crate::change::{Bias, Change};
use crate::config::{BufferLayers, DetectedSettings, EditorConfig, SharedSettings};
use crate::decorations::Extmarks;
use crate::decorations::layer::Layer;
use crate::error::{Error, Result};
use crate::event::Event;
use crate::files::place::Place;
use crate::files::{Format, Hints};
use crate::history::{AuthorKind, Cause, History, Position, Signature, State};
use crate::ids::{BufferId, ClientId, StepId, ViewId};
use crate::journal::Journal;
use crate::language::Language;
use crate::notice::Notice;
use crate::revisions::{Revision, Revisions};
use crate::selection::Selections;
use crate::text::Text;
use crate::view::View;

pub(super) enum Load {
    Done,
    /// The text is the file's first block, to be looked at and no more.
    Running,
    /// The text is still that block, which must never be saved over the file.
    Failed(String),
}

/// Who makes a change.
pub(super) struct Author {
    /// Whose it is to undo.
    pub client: Option<ClientId>,
    pub name: Rc<str>,
    pub kind: AuthorKind,
    /// The view whose cursors go after what is inserted at them. All others stay before it.
    pub view: Option<ViewId>,
    /// The number of the plugin that makes it.
    pub plugin: Option<u64>,
    /// Its edits are for people to review.
    pub is_program: bool,
}

impl Author {
    pub(super) fn client(owner: &Owner, view: Option<ViewId>) -> Self {
        let name = owner.name.borrow().clone();
        Self {
            client: Some(owner.id),
            name,
            kind: AuthorKind::Client,
            view,
            plugin: None,
            is_program: owner.is_program(),
        }
    }

    /// With a `program`, that is who it is signed by and reviewed as, though it is still the client's to undo.
    pub(super) fn through(owner: &Owner, view: Option<ViewId>, program: Option<Rc<str>>) -> Self {
        let own = Self::client(owner, view);
        match program {
            Some(name) => Self { name, is_program: true, ..own },
            None => own,
        }
    }

    pub(super) fn disk(client: Option<ClientId>) -> Self {
        Self {
            client,
            name: AuthorKind::DISK_NAME.into(),
            kind: AuthorKind::Disk,
            view: None,
            plugin: None,
            is_program: false,
        }
    }

    pub(super) fn signature(&self) -> Signature<'_> {
        Signature { client: self.client, name: &self.name, kind: self.kind }
    }
}

/// What the file has, as far as we know.
#[derive(Clone)]
pub(super) struct Saved {
    pub state: State,
    /// Where the history was then.
    pub position: Position,
    pub revision: u64,
    pub format: Arc<Format>,
    /// Shares all that has not been edited with the buffer. It tells a file that was touched from one that changed.
    pub text: Text,
}

pub(super) struct Buffer {
    pub id: BufferId,
    pub text: Text,
    pub history: History,
    pub storage: Storage,
    pub revisions: Revisions,
    pub views: Vec<View>,
    pub plugins: Vec<Attachment>,
    pub extmarks: Extmarks,
    pub observer: Option<Weak<dyn Observer>>,
    pub shared_settings: SharedSettings,
    /// Its text never counts as unsaved work.
    pub is_scratch: bool,
    pub load: Load,
    pub place: Option<Place>,
    pub format: Arc<Format>,
    /// For each step that read the file in another format, the format on its far side.
    pub other_formats: BTreeMap<StepId, Arc<Format>>,
    pub saved: Saved,
    /// What each save that is running or waiting will put in the file.
    pub saving: Vec<State>,
    /// The file as it was when it was found to be gone, or to differ from `saved` while there was unsaved work.
    pub outside: Option<Place>,
    /// What its clients have yet to be told of that.
    pub untold: Option<Notice>,
    pub following: Following,
    pub unreviewed: Unreviewed,
    /// Those who have changed it lately.
    pub contributors: Vec<Contributor>,
    /// What was known of the encoding when the file was read. One that a client named holds when the file changes.
    pub hints: Hints,
    pub journal: Journal,
    pub has_journal_failed: bool,
    pub recoveries: Vec<Recovery>,
    /// The last client and its selections, while there is no view. The next client takes up from there.
    pub left_by: Option<(ClientId, Selections)>,
    /// Held by whatever is writing or checking the file, so that those happen in order.
    pub save_turn: Rc<tokio::sync::Mutex<()>>,
    pub saves_done: u64,
    /// How many times a plugin has moved its file.
    pub moves: u64,
    pub detected: DetectedSettings,
    pub project: EditorConfig,
    pub language: Language,
    /// A client named the language, so a new file name does not change it.
    pub language_is_chosen: bool,
    /// Typing in another view starts another undo step.
    pub last_edited_in: Option<ViewId>,
}

impl Buffer {
    pub(super) fn new(id: BufferId, place: Option<Place>, project: EditorConfig, text: Text, format: Format) -> Self {
        let (history, format) = (History::new(&text), Arc::new(format));
        Self {
            id,
            storage: Storage::default(),
            revisions: Revisions::default(),
            views: Vec::new(),
            plugins: Vec::new(),
            extmarks: Extmarks::default(),
            observer: None,
            shared_settings: SharedSettings::default(),
            is_scratch: false,
            saves_done: 0,
            moves: 0,
            load: Load::Done,
            saved: Saved {
                state: history.state(),
                position: history.position(),
                revision: 0,
                format: format.clone(),
                text: text.clone(),
            },
            other_formats: BTreeMap::new(),
            saving: Vec::new(),
            outside: None,
            untold: None,
            following: Following::default(),
            unreviewed: Unreviewed::default(),
            contributors: Vec::new(),
            hints: Hints::default(),
            has_journal_failed: false,
            journal: Journal::default(),
            recoveries: Vec::new(),
            left_by: None,
            save_turn: Rc::default(),
            detected: DetectedSettings::of(&text, &format),
            language: Language::default(),
            language_is_chosen: false,
            last_edited_in: None,
            text,
            history,
            place,
            format,
            project,
        }
    }

    /// Whether it has no unsaved work.
    pub(super) fn is_unedited(&self) -> bool {
        self.is_scratch
            || self.saved.state == self.history.state()
                && (Arc::ptr_eq(&self.saved.format, &self.format) || self.saved.format == self.format)
    }

    pub(super) fn is_pristine(&self) -> bool {
        self.is_unedited() && self.outside.is_none()
    }

    pub(super) fn as_saved(&self) -> Saved {
        let (state, position) = (self.history.state(), self.history.position());
        Saved {
            state,
            position,
            revision: self.revisions.current(),
            format: self.format.clone(),
            text: self.text.clone(),
        }
    }

    /// After a merge or a revert, the steps cannot tell that the text is the file's again. Only the text can.
    pub(super) fn note_if_as_saved(&mut self) {
        if self.unreviewed.clashes.is_empty()
            && self.text.len() == self.saved.text.len()
            && self.text == self.saved.text
        {
            self.history.close_all_steps();
            self.saved.state = self.history.state();
        }
    }

    /// For messages.
    pub(super) fn label(&self) -> String {
        self.place
            .as_ref()
            .map_or_else(|| format!("unnamed buffer {}", self.id.0), |place| place.path.display().to_string())
    }

    /// Alerts each client that has a view on it, once.
    pub(super) fn alert(&self, message: &str) {
        owners(&self.views).for_each(|owner| owner.alert(message));
    }

    /// After a panic. The text, the history and the journal change in step and before the rest, so they are kept.
    pub(super) fn repair(&mut self) {
        self.views.iter_mut().for_each(|view| view.repair(&self.text));
    }

    /// Whether the whole file is in. An error if it never will be.
    pub(super) fn is_loaded(&self) -> Result<bool> {
        match &self.load {
            Load::Failed(cause) => Err(Error::Invalid(format!("only the start of the file is here: {cause}"))),
            load => Ok(matches!(load, Load::Done)),
        }
    }

    /// The one way in which text changes. Everything that holds a position follows from here. Returns the step that the
    /// change adds to or switches, unless nothing changed.
    pub(super) fn commit(&mut self, change: Change, author: &Author, cause: Cause) -> Option<StepId> {
        let switches_step = matches!(cause, Cause::Travel(_) | Cause::Revert);
        let step = if !change.is_empty() {
            self.change_text(change, author, cause, switches_step)
        } else if switches_step {
            // No text changes, but the buffer may no longer count as saved.
            self.touch_views();
            self.history.record(author.signature(), cause, &change, &self.text, "")
        } else {
            None
        }?;
        self.forget_old_settlements();
        if let Cause::Travel(direction) = cause {
            self.follow_settlements(step, direction);
            self.follow_recoveries(step, direction);
            self.other_formats.get_mut(&step).into_iter().for_each(|other| std::mem::swap(other, &mut self.format));
        }
        self.unreviewed.note(step, author, cause);
        if author.is_program {
            self.views.iter_mut().for_each(View::touch_if_hidden);
        }
        if matches!(cause, Cause::Revert) || switches_step && self.saved.state == State::NONE {
            self.note_if_as_saved();
        }
        Some(step)
    }

    fn change_text(&mut self, change: Change, author: &Author, cause: Cause, switches_step: bool) -> Option<StepId> {
        let observer = self.observer.as_ref().and_then(Weak::upgrade);
        if self.is_unedited() && self.saving.is_empty() {
            self.contributors.clear();
        }
        let anchors = &mut self.history.anchors();
        for view in self.views.iter_mut().filter(|view| Some(view.id) != author.view) {
            view.anchor_selections(&self.text, &change, anchors);
        }
        self.extmarks.follow(&self.text, &change, anchors);
        if let Some(observer) = &observer {
            observer.move_positions(&self.text, &change, anchors);
            observer.before(&self.text, &change);
        }
        let deleted = change.deleted_from(&self.text);
        let step = self.history.record(author.signature(), cause, &change, &self.text, &deleted);
        self.text.apply(&change);
        self.journal.follow(&change);
        self.unreviewed.follow(&change);
        let undo_step = author.client.and_then(|client| self.history.top_step(client));
        let (len, lines) = (self.text.len(), self.text.last_line().0 + 1);
        let change = &self
            .revisions
            .push(Revision { change, deleted, cause, undo_step, plugin: author.plugin, len, lines })
            .change;
        let anchors = &self.history.anchors();
        for view in &mut self.views {
            let restored = switches_step.then(|| view.restored_selections(change, anchors)).flatten();
            view.follow(change, if Some(view.id) == author.view { Bias::After } else { Bias::Before });
            restored.into_iter().for_each(|selections| view.restore_selections(selections));
        }
        self.left_by.iter_mut().for_each(|(_, selections)| selections.follow(change, Bias::Before));
        self.plugins.iter_mut().for_each(|attachment| attachment.follow(change, author.view));
        if switches_step {
            self.extmarks.restore(anchors);
        }
        if let Some(observer) = &observer {
            if switches_step {
                observer.restore_positions(&self.text, anchors);
            }
            observer.after(&self.text, change);
        }
        self.revisions.trim();
        if let (Some(client), AuthorKind::Client | AuthorKind::Plugin) = (author.client, author.kind) {
            self.note_contributor(client, &author.name);
        }
        step
    }

    pub(super) fn view(&self, id: ViewId) -> Option<&View> {
        self.views.iter().find(|view| view.id == id)
    }

    pub(super) fn setting_layers(&self) -> BufferLayers<'_> {
        BufferLayers {
            language: &self.language,
            project: &self.project,
            detected: &self.detected,
            shared: &self.shared_settings,
            is_read_only: self.place.as_ref().is_some_and(|place| place.is_read_only),
        }
    }

    /// What each plugin that serves a view has laid over the text.
    pub(super) fn layers(&self, view: ViewId) -> impl Iterator<Item = &Layer> {
        self.plugins.iter().filter_map(move |attachment| attachment.layer_for(view))
    }

    /// Goes by the file's name and first line, among the languages that `owner` knows.
    pub(super) fn detect_language(&mut self, owner: &Owner) {
        let path = self.place.as_ref().map(|place| &*place.path);
        let language = owner.config.borrow().extras.languages.detect(path, &self.text);
        if !self.language_is_chosen && language != self.language {
            self.set_language(language);
        }
    }

    /// For when a client's cursors have moved, which the others see.
    pub(super) fn touch_others(&mut self, client: ClientId) {
        self.views.iter_mut().filter(|view| view.owner.id != client).for_each(View::touch);
    }

    pub(super) fn touch_views(&mut self) {
        self.views.iter_mut().for_each(View::touch);
    }

    pub(super) fn set_language(&mut self, language: Language) {
        self.language = language;
        for view in &self.views {
            view.owner.send(Event::LanguageChanged(view.id, self.language.name().into()));
        }
    }
}

/// The client of each view, once.
pub(super) fn owners<'a>(views: impl IntoIterator<Item = &'a View>) -> impl Iterator<Item = &'a Owner> {
    let mut seen = BTreeSet::new();
    views.into_iter().map(|view| &*view.owner).filter(move |owner| seen.insert(owner.id))
}

impl Core {
    /// Works out the settings and the plugins of each of the buffer's views again, and its history file.
    pub(super) fn reconfigure(&self, buffer: &mut Buffer) {
        for index in 0..buffer.views.len() {
            let view = &buffer.views[index];
            let settings = view.owner.config.borrow().resolve(buffer.setting_layers(), &view.overrides);
            buffer.views[index].set_settings(&buffer.text, settings);
        }
        buffer.note_merge_setting();
        owners(&buffer.views).for_each(|owner| owner.report_once(&buffer.project.faults));
        self.start_services(buffer);
    }

    /// Starts whatever a new view on the buffer needs.
    pub(super) fn start_services(&self, buffer: &mut Buffer) {
        self.choose_plugins(buffer);
        self.choose_history_file(buffer);
    }
}
