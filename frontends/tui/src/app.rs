//! The editor's state and its loop.
//!
//! A dialog or a request is a plain call that returns its answer. Both wait in [`App::turn`], which goes on taking in
//! updates and drawing. Keys that arrive during a request are kept for after it, so typing ahead is safe.

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use crossterm::event::Event;
use ropewalk_plugin::ViewId;
use ropewalk_plugin::protocol::Signature;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::{Value, json};

use crate::colours::Colours;
use crate::commands::{self, Comparison, Menu, ProjectSearch, Search, SignatureRequest};
use crate::dialogs::Dialog;
use crate::document::Document;
use crate::end::{End, Flow};
use crate::layout::Layout;
use crate::link::{Link, Message, with_view};
use crate::protocol::{Outcome, decode};
use crate::start::Piped;
use crate::start::target::Target;
use crate::terminal::{Clicks, Input, Terminal, keys};

/// The screen is drawn once input has been quiet this long, and under a flood this often.
const QUIET: Duration = Duration::from_millis(1);
const FRAME: Duration = Duration::from_millis(30);
/// Ctrl-Q leaves at once if the core has owed an answer for this long.
const STUCK: Duration = Duration::from_secs(3);

/// What to do with a response.
pub(crate) enum Awaited {
    Call,
    FileInfo(ViewId),
    PluginCommand,
    /// To a question that this one of the user's actions asked.
    Answer(u64),
    Completions,
    Signature(SignatureRequest),
}

#[derive(Default)]
pub(crate) struct Notice {
    pub text: String,
    pub is_alert: bool,
    /// The files that it warns of. It goes once all of them are as they should be.
    pub unsettled: Vec<String>,
    /// What it says of each program that has changed files, by name.
    pub changes: BTreeMap<String, String>,
}

pub(crate) struct App {
    pub link: Link,
    pub terminal: Terminal,
    pub documents: Vec<Document>,
    /// The document that has the keys.
    pub current: usize,
    pub layout: Layout,
    pub colours: Colours,
    pub themes: Vec<String>,
    /// The setting `theme`, as last told. The palette may have picked another since.
    pub theme_setting: Option<String>,
    pub languages: Vec<String>,
    /// Shown until the next key.
    pub notice: Option<Notice>,
    pub dialog: Option<Dialog>,
    /// It has no items until the first answer comes.
    pub menu: Option<Menu>,
    pub comparison: Option<Comparison>,
    /// The file and the line that another client last pointed out.
    pub pointed: Option<(String, usize)>,
    /// Of the call that is being typed.
    pub signature: Option<Signature>,
    pub search: Search,
    pub project_search: ProjectSearch,
    /// The picker's list has changed since it was read.
    pub is_list_stale: bool,
    pub clipboard: String,
    /// How many keys, pastes and clicks there have been, and which of them last cut a line.
    pub actions: u64,
    pub line_cut_by: Option<u64>,
    pub clicks: Clicks,
    pub awaited: HashMap<u64, Awaited>,
    /// To the request that [`App::try_call`] waits for.
    pub response: Option<Result<Value, Value>>,
    inputs: Receiver<Input<Message>>,
    typed: VecDeque<Event>,
    /// Since when the screen has been out of date.
    stale_since: Option<Instant>,
}

impl App {
    pub(crate) fn new(link: Link, inputs: Receiver<Input<Message>>, terminal: Terminal) -> Self {
        Self {
            link,
            terminal,
            documents: Vec::new(),
            current: 0,
            layout: Layout::default(),
            colours: Colours::default(),
            themes: Vec::new(),
            theme_setting: None,
            languages: Vec::new(),
            notice: None,
            dialog: None,
            menu: None,
            signature: None,
            comparison: None,
            pointed: None,
            search: Search::default(),
            project_search: ProjectSearch::default(),
            is_list_stale: false,
            clipboard: String::new(),
            actions: 0,
            line_cut_by: None,
            clicks: Clicks::default(),
            awaited: HashMap::new(),
            response: None,
            inputs,
            typed: VecDeque::new(),
            stale_since: None,
        }
    }

    pub(crate) fn run(mut self, name: &str, targets: &[Target], piped: Piped) -> End {
        self.link.notify("hello", json!({"version": 1, "name": name, "history": true, "program": false}));
        self.link.notify("client_started", json!({"kinds": true}));
        self.link.notify("modify_user_config", json!({"domain": "general", "changes": {"short_undo_steps": true}}));
        let mut flow = self.open_at_start(targets, piped);
        loop {
            flow = match flow {
                Ok(()) => self.next_event().and_then(|event| self.act_on(event)),
                Err(end) => return end,
            };
        }
    }

    fn act_on(&mut self, event: Event) -> Flow {
        let is_click = event.as_mouse_event().is_some_and(|mouse| mouse.kind.is_down());
        let is_action = event.is_key() || event.is_paste() || is_click;
        self.actions += u64::from(is_action);
        self.document().used_at = self.actions;
        let menu = self.menu.take_if(|_| is_action);
        self.signature.take_if(|_| is_action && !event.is_key());
        match event {
            Event::Key(key) => {
                self.notice = None;
                let (name, typed) = (keys::name(key), keys::typed(key));
                if !menu.is_some_and(|menu| self.steer_menu(menu, &name, typed)) {
                    self.press(&name, typed)?;
                }
                self.follow_signature(typed.is_some());
            }
            Event::Paste(text) => self.edit("paste", json!({"chars": keys::with_line_feeds(&text)})),
            Event::Mouse(mouse) => self.point(mouse),
            _ => {}
        }
        Ok(())
    }

    fn press(&mut self, name: &str, typed: Option<char>) -> Flow {
        match (commands::for_key(name), typed) {
            (Some(command), _) => {
                self.signature.take_if(|_| matches!(command, commands::Action::Run(_)));
                return command.run(self);
            }
            (None, Some(typed)) => {
                self.edit("insert", json!({"chars": typed}));
                self.complete_as_typed();
            }
            (None, None) => {}
        }
        Ok(())
    }

    /// There is always one, once the editor has started.
    pub(crate) fn document(&mut self) -> &mut Document {
        &mut self.documents[self.current]
    }

    pub(crate) fn edit(&mut self, method: &str, params: Value) {
        self.link.edit(self.documents[self.current].view, method, params);
    }

    pub(crate) fn say(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice { text: text.into(), ..Notice::default() });
    }

    pub(crate) fn alert(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice { text: text.into(), is_alert: true, ..Notice::default() });
    }

    pub(crate) fn has_alert(&self) -> bool {
        self.notice.as_ref().is_some_and(|notice| notice.is_alert)
    }

    /// As [`App::say`], but it gives way to any alert.
    pub(crate) fn mention(&mut self, text: impl Into<String>) {
        if !self.has_alert() {
            self.say(text);
        }
    }

    /// Makes a request, and waits for its response.
    pub(crate) fn try_call<T: DeserializeOwned>(&mut self, method: &str, params: Value) -> Flow<Outcome<T>> {
        let began = Instant::now();
        self.awaited.insert(self.link.request(method, params), Awaited::Call);
        loop {
            if let Some(response) = self.response.take() {
                return Ok(decode(response));
            }
            let (held, is_quit) =
                (self.typed.len(), |event: &Event| event.as_key_event().is_some_and(|key| keys::name(key) == "Ctrl-Q"));
            self.turn()?;
            if began.elapsed() > STUCK && self.typed.get(held).is_some_and(is_quit) {
                return Err(End::Interrupted);
            }
        }
    }

    /// Makes a request about the current view that may take long. `None` if the user goes on before it is answered.
    pub(crate) fn fetch_unless_typing<T: DeserializeOwned>(&mut self, method: &str) -> Flow<Option<T>> {
        let id = self.ask(method, json!({}), Awaited::Call);
        while !self.typed.iter().any(|event| event.is_key() || event.is_paste()) {
            self.turn()?;
            if let Some(response) = self.response.take() {
                return Ok(decode(response).map_err(|refusal| self.show_refusal(refusal)).ok());
            }
        }
        self.awaited.remove(&id);
        Ok(None)
    }

    pub(crate) fn try_on_view<T: DeserializeOwned>(&mut self, method: &str, params: Value) -> Flow<Outcome<T>> {
        self.try_call(method, with_view(self.documents[self.current].view, params))
    }

    /// A request about the current view. If it fails, the user is told.
    pub(crate) fn fetch<T: DeserializeOwned>(&mut self, method: &str, params: Value) -> Flow<Option<T>> {
        Ok(self.try_on_view(method, params)?.map_err(|refusal| self.show_refusal(refusal)).ok())
    }

    /// The same, where the result does not matter. Returns whether it was done.
    pub(crate) fn on_view(&mut self, method: &str, params: Value) -> Flow<bool> {
        Ok(self.fetch::<IgnoredAny>(method, params)?.is_some())
    }

    pub(crate) fn edit_and_wait(&mut self, method: &str, params: Value) -> Flow<bool> {
        self.on_view("edit", json!({"method": method, "params": params}))
    }

    pub(crate) fn next_event(&mut self) -> Flow<Event> {
        self.stale_since.get_or_insert_with(Instant::now);
        loop {
            match self.typed.pop_front() {
                Some(event) => return Ok(event),
                None => self.turn()?,
            }
        }
    }

    /// Waits for a key or a paste, and leaves it for [`App::next_event`]. Returns false if the picker's list changes first.
    pub(crate) fn await_key(&mut self) -> Flow<bool> {
        self.stale_since.get_or_insert_with(Instant::now);
        while !self.typed.iter().any(|event| event.is_key() || event.is_paste()) {
            if self.is_list_stale && self.stale_since.is_none() {
                return Ok(false);
            }
            self.turn()?;
        }
        Ok(true)
    }

    /// Makes an event the next one again.
    pub(crate) fn put_back(&mut self, event: Event) {
        self.typed.push_front(event);
    }

    /// Takes one input, or draws if there is none.
    fn turn(&mut self) -> Flow {
        self.tell_viewports();
        // Rows that have just been scrolled to are on their way, and are worth a moment's wait.
        let is_whole = self.documents.get(self.current).is_some_and(Document::has_rows_in_sight);
        let input = match self.stale_since.map(|since| FRAME.checked_sub(since.elapsed())) {
            None => self.inputs.recv().map_err(RecvTimeoutError::from),
            Some(None) => Err(RecvTimeoutError::Timeout),
            Some(Some(left)) => self.inputs.recv_timeout(if is_whole { QUIET } else { left }),
        };
        match input {
            Ok(Input::Terminal(Event::FocusGained | Event::FocusLost)) => {}
            Ok(Input::Terminal(event)) => self.typed.push_back(event),
            Ok(Input::Core(message)) => self.take_in(message),
            Ok(Input::Interrupt) => return Err(End::Interrupted),
            Ok(Input::Lost) | Err(RecvTimeoutError::Disconnected) => return Err(End::Lost),
            Err(RecvTimeoutError::Timeout) => {
                self.stale_since = None;
                return self.draw().map_err(|cause| End::Failed(format!("cannot draw: {cause}")));
            }
        }
        self.stale_since.get_or_insert_with(Instant::now);
        Ok(())
    }

    fn tell_viewports(&mut self) {
        for pane in self.panes() {
            self.documents[pane.shown].fit(pane.text, &mut self.link);
        }
    }
}
