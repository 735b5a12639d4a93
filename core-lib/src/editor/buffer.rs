//! A text with its history, its file and its views.

use std::rc::Rc;
use std::sync::Arc;

use super::broker::Attachment;
use super::{Core, Owner};
use crate::change::{Bias, Change};
use crate::config::{EditorConfig, Habits};
use crate::error::{Error, Result};
use crate::event::Event;
use crate::files::Format;
use crate::files::place::Place;
use crate::history::{Cause, History, State};
use crate::ids::{BufferId, ClientId, ViewId};
use crate::language::Language;
use crate::revisions::{Revision, Revisions};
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
#[derive(Clone, Copy)]
pub(super) struct Author {
    pub client: ClientId,
    /// The view whose cursors go after what is inserted at them. All others stay before it.
    pub view: Option<ViewId>,
    /// The number of the plugin that makes it in the client's name.
    pub plugin: Option<u64>,
}

pub(super) struct Buffer {
    pub id: BufferId,
    pub text: Text,
    pub history: History,
    pub revisions: Revisions,
    pub views: Vec<View>,
    pub plugins: Vec<Attachment>,
    pub load: Load,
    pub place: Option<Place>,
    pub format: Arc<Format>,
    /// The content and the format that the file has.
    pub saved: (State, Arc<Format>),
    /// Held by the save that is running, so that saves reach the disk in order.
    pub save_turn: Rc<tokio::sync::Mutex<()>>,
    pub last_save_failed: bool,
    pub saves_done: u64,
    pub habits: Habits,
    pub project: EditorConfig,
    pub language: Language,
    /// A client named the language, so a new file name does not change it.
    pub language_is_chosen: bool,
    /// Typing in another view starts another undo group.
    pub last_edited_in: Option<ViewId>,
}

impl Buffer {
    pub(super) fn new(id: BufferId, place: Option<Place>, project: EditorConfig, text: Text, format: Format) -> Self {
        let (history, format) = (History::default(), Arc::new(format));
        Self {
            id,
            revisions: Revisions::default(),
            views: Vec::new(),
            plugins: Vec::new(),
            saves_done: 0,
            load: Load::Done,
            saved: (history.state(), format.clone()),
            save_turn: Rc::default(),
            last_save_failed: false,
            habits: Habits::of(&text, &format),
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

    pub(super) fn is_pristine(&self) -> bool {
        self.saved.0 == self.history.state()
            && (Arc::ptr_eq(&self.saved.1, &self.format) || self.saved.1 == self.format)
    }

    /// Whether the whole file is in. An error if it never will be.
    pub(super) fn is_loaded(&self) -> Result<bool> {
        match &self.load {
            Load::Failed(cause) => Err(Error::Invalid(format!("only the start of the file is here: {cause}"))),
            load => Ok(matches!(load, Load::Done)),
        }
    }

    /// The one way in which text changes. Everything that holds a position follows from here.
    pub(super) fn commit(&mut self, change: Change, author: Author, cause: Cause) {
        if change.is_empty() {
            return;
        }
        let inverse = change.invert(&self.text);
        let undo_group = self.history.record(author.client, cause, &change, &inverse);
        self.text.apply(&change);
        for view in &mut self.views {
            view.follow(&change, if Some(view.id) == author.view { Bias::After } else { Bias::Before });
        }
        self.plugins.iter_mut().for_each(|attachment| attachment.follow(&change, author.view));
        let (len, lines) = (self.text.len(), self.text.last_line().0 + 1);
        self.revisions.push(Revision { change, inverse, cause, undo_group, plugin: author.plugin, len, lines });
    }

    pub(super) fn view(&self, id: ViewId) -> Option<&View> {
        self.views.iter().find(|view| view.id == id)
    }

    /// Goes by the file's name and first line, among the languages that `owner` knows.
    pub(super) fn detect_language(&mut self, owner: &Owner) {
        let path = self.place.as_ref().map(|place| &*place.path);
        let language = owner.config.borrow().extras.languages.detect(path, &self.text);
        if !self.language_is_chosen && language != self.language {
            self.set_language(language);
        }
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

impl Core {
    /// Works out the settings and the plugins of each of the buffer's views again.
    pub(super) fn reconfigure(&self, buffer: &mut Buffer) {
        for view in &mut buffer.views {
            let settings =
                view.owner.config.borrow().resolve(&buffer.language, &buffer.project, &buffer.habits, &view.overrides);
            view.set_settings(&buffer.text, settings);
        }
        self.choose_plugins(buffer);
    }
}
