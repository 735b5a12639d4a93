//! The function that is told of every key, for `vim.on_key()`.

use std::cell::Cell;

use super::{Key, encode};
use crate::cell::RefCell;
use crate::ex::with;
use crate::{Value, Vi};

/// Of a task.
#[derive(Default)]
pub(super) struct Listening {
    /// The keys that were typed since the listener was last called.
    typed: RefCell<Vec<Key>>,
    is_calling: Cell<bool>,
    /// Between a `<Cmd>` and its `<CR>`. The listener is not told of those keys.
    is_in_command: Cell<bool>,
}

impl Listening {
    pub(super) fn end_command(&self) {
        self.is_in_command.set(false);
    }
}

impl Vi<'_> {
    /// `listener` is given each key after mapping, and the typed keys that led to it. It returns `true` to discard the
    /// key.
    pub fn listen_to_keys(&self, listener: Option<Value>) {
        self.editor.keys.listener.replace(listener);
    }

    pub(super) fn has_key_listener(&self) -> bool {
        self.editor.keys.listener.borrow().is_some() && !self.local().listening.is_calling.get()
    }

    pub(super) fn note_typed_key(&self, key: Key) {
        if self.has_key_listener() {
            self.local().listening.typed.borrow_mut().push(key);
        }
    }

    /// Tells the listener of a key that has been taken. Returns whether it is to be discarded.
    pub(super) fn listener_discards(&self, key: Key) -> bool {
        if !self.has_key_listener() || key == Key::IGNORE {
            return false;
        }
        let state = &self.local().listening;
        if state.is_in_command.get() {
            state.is_in_command.set(key != Key::ENTER);
            return false;
        }
        let Some(listener) = self.editor.keys.listener.borrow().clone() else { return false };
        let arguments = [encode(&[key]).into(), encode(&state.typed.take()).into()];
        let last_key = self.local().last_key.get();
        let answer = with(&state.is_calling, true, || self.call_function(&listener, &arguments));
        self.local().last_key.set(last_key);
        let discards = matches!(answer, Ok(Value::Bool(true)));
        self.report(answer.map(drop));
        if key == Key::COMMAND && discards {
            let mut typeahead = self.local().typeahead.borrow_mut();
            while typeahead.keys.pop_front().is_some_and(|queued| queued.key != Key::ENTER) {}
        }
        state.is_in_command.set(key == Key::COMMAND && !discards);
        discards
    }
}
