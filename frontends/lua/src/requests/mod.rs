//! What Lua can ask of the editor, in a table for each subject. The library calls each as `host.NAME(...)`.

mod diagnostics;
mod editor;
mod events;
mod files;
mod keys;

use std::rc::Rc;

use ropewalk_nvim::Neovim;
use ropewalk_vi::{Error, Value, Vi};

use crate::callbacks::Callbacks;

/// Its name, and what it does.
pub(crate) struct Request(pub &'static str, pub fn(&Call, Arguments) -> Answer<Value>);

const TABLES: &[&[Request]] =
    &[diagnostics::REQUESTS, editor::REQUESTS, keys::REQUESTS, events::REQUESTS, files::REQUESTS];

pub(crate) fn all() -> impl Iterator<Item = &'static Request> {
    TABLES.iter().copied().flatten()
}

pub(crate) struct Call<'a> {
    /// The session whose action runs the Lua.
    pub vi: &'a Vi<'a>,
    pub hub: &'a Rc<Neovim>,
    pub callbacks: &'a Callbacks,
}

impl<'a> std::ops::Deref for Call<'a> {
    type Target = Vi<'a>;

    fn deref(&self) -> &Vi<'a> {
        self.vi
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Arguments<'a>(pub &'a [Value]);

impl<'a> Arguments<'a> {
    /// `Null` if it is not given.
    fn get(self, index: usize) -> Value {
        self.0.get(index).cloned().unwrap_or_default()
    }

    /// Without the first.
    fn rest(self) -> &'a [Value] {
        self.0.get(1..).unwrap_or_default()
    }
}

pub(crate) type Answer<T> = Result<T, Failure>;

/// The error that Lua gets.
pub(crate) struct Failure(pub String);

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self(if error == Error::Interrupted { "Keyboard interrupt".into() } else { error.exception() })
    }
}

impl From<mlua::Error> for Failure {
    fn from(error: mlua::Error) -> Self {
        Self(error.to_string())
    }
}

impl std::fmt::Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}
