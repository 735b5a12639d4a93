//! Decoration providers: scripts that are called before each screen is drawn, and may mark the text for that screen alone.

mod diagnostics;

use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::{Rc, Weak};

use ropewalk_core::ClientId;
use ropewalk_core::direct::Extmark;

use crate::cell::RefCell;
use crate::{Buffer, Dict, Value, Vi, Window};

#[derive(Default)]
pub(crate) struct Providers {
    /// The callbacks of each namespace, by their names.
    all: RefCell<BTreeMap<i64, Dict>>,
    /// Counts the screens.
    tick: Cell<i64>,
    /// The sessions whose providers are running, each with the id of the window that they have come to.
    running: RefCell<BTreeMap<ClientId, Option<i64>>>,
    /// By a window's id.
    decorated: RefCell<BTreeMap<i64, Decorated>>,
    /// `vim.diagnostic` shows the diagnostics of plugins, so a grid does not.
    is_showing_diagnostics: Cell<bool>,
}

/// What the providers last made of a window.
struct Decorated {
    window: Weak<Window>,
    /// Its buffer's number and revision.
    text: (i64, u64),
    marks: Vec<Extmark>,
}

/// Takes a session out of [`Providers::running`], also if its task is dropped.
struct Running<'a>(&'a Providers, ClientId);

impl Drop for Running<'_> {
    fn drop(&mut self) {
        self.0.running.borrow_mut().remove(&self.1);
    }
}

impl Vi<'_> {
    fn providers(&self) -> &Providers {
        &self.editor.ex.highlights.providers
    }

    /// With no callbacks it takes the provider away.
    pub fn set_decoration_provider(&self, namespace: i64, callbacks: Dict) {
        let mut all = self.providers().all.borrow_mut();
        if callbacks.is_empty() {
            all.remove(&namespace);
        } else {
            all.insert(namespace, callbacks);
        }
        drop(all);
        self.editor.touch();
    }

    /// Calls them for the windows in sight.
    pub fn run_decoration_providers(&self) {
        let providers = self.providers();
        if providers.all.borrow().is_empty() {
            return providers.decorated.borrow_mut().clear();
        } else if self.is_decorating() {
            return;
        }
        let running = Running(providers, self.session.client.id());
        providers.running.borrow_mut().insert(running.1, None);
        providers.decorated.borrow_mut().retain(|_, it| it.window.strong_count() > 0);
        let tick = Value::Number(providers.tick.replace(providers.tick.get() + 1));
        let mut active: Vec<_> = providers.all.borrow().keys().copied().collect();
        active.retain(|namespace| self.call_provider(*namespace, "on_start", std::slice::from_ref(&tick)));
        for window in self.session.tab().windows() {
            self.decorate(&window, &active, &tick);
        }
        providers.running.borrow_mut().insert(running.1, None);
        active.iter().for_each(|namespace| _ = self.call_provider(*namespace, "on_end", std::slice::from_ref(&tick)));
    }

    fn decorate(&self, window: &Rc<Window>, namespaces: &[i64], tick: &Value) {
        let providers = self.providers();
        let buffer = window.buffer();
        let text = (buffer.number, buffer.lines().revision);
        let fresh = Decorated { window: Rc::downgrade(window), text, marks: Vec::new() };
        let is_edited = providers.decorated.borrow_mut().insert(window.id, fresh).is_none_or(|old| old.text != text);
        providers.running.borrow_mut().insert(self.session.client.id(), Some(window.id));
        // The line after the last whole one may be partly in sight.
        let last = (window.bottom() + 1).min(buffer.lines().last());
        let shown = std::iter::successors(Some(window.top()), |line| Some(window.shown_with(*line).end));
        let shown: Vec<_> = shown.take_while(|line| *line <= last).collect();
        for &namespace in namespaces {
            let call = |name, numbers: &[usize]| {
                let handles = [window.id, buffer.number].into_iter().map(Value::from);
                let arguments: Vec<_> = handles.chain(numbers.iter().map(|number| Value::from(*number))).collect();
                window.is_open() && self.call_provider(namespace, name, &arguments)
            };
            if is_edited {
                self.call_provider(namespace, "on_buf", &[buffer.number.into(), tick.clone()]);
            }
            if call("on_win", &[window.top(), last]) {
                shown.iter().all(|&line| call("on_line", &[line]) && call("on_range", &[line, 0, line + 1, 0]));
            }
        }
    }

    /// Returns whether to go on. One that fails is taken away, or its error would come again with every screen.
    fn call_provider(&self, namespace: i64, name: &str, arguments: &[Value]) -> bool {
        let callbacks = self.providers().all.borrow().get(&namespace).cloned();
        let Some(callbacks) = callbacks else { return false };
        let Some(callback) = callbacks.get(name) else { return true };
        let event = Value::from(name.trim_start_matches("on_"));
        let arguments: Vec<_> = std::iter::once(event).chain(arguments.iter().cloned()).collect();
        match self.call_function(&callback, &arguments) {
            Ok(answer) => !matches!(answer, Value::Bool(false)),
            Err(error) => {
                self.providers().all.borrow_mut().remove(&namespace);
                self.report(Err(error));
                false
            }
        }
    }

    /// Whether this session's screen is about to be drawn, and its providers are running.
    pub fn is_decorating(&self) -> bool {
        self.providers().running.borrow().contains_key(&self.session.client.id())
    }

    /// Returns false unless providers are running for a window of that buffer.
    pub fn add_ephemeral_mark(&self, buffer: &Buffer, mark: Extmark) -> bool {
        let window = self.providers().running.borrow().get(&self.session.client.id()).copied().flatten();
        let mut decorated = self.providers().decorated.borrow_mut();
        let found = window.and_then(|id| decorated.get_mut(&id)).filter(|it| it.text.0 == buffer.number);
        found.map(|it| it.marks.push(mark)).is_some()
    }

    /// None if the text has changed since the providers ran.
    pub fn ephemeral_marks(&self, window: &Window) -> Vec<Extmark> {
        let decorated = self.providers().decorated.borrow();
        let is_current = |it: &&Decorated| it.text == (window.buffer().number, window.buffer().lines().revision);
        decorated.get(&window.id).filter(is_current).map(|it| it.marks.clone()).unwrap_or_default()
    }
}
