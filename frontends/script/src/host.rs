//! What a script needs of an editor.

use std::path::PathBuf;
use std::sync::mpsc;

use crate::{Dict, Error, Func, Globals, Result, Stack, Syntax, Value};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Echo {
    /// `:echo`
    Line,
    /// `:echon`
    Continued,
    /// `:echomsg`
    Message,
    /// An error that is shown and stops nothing.
    Error,
}

/// Any call may suspend the task while other clients run scripts on the same [`Globals`], so no `RefCell` is
/// borrowed across one.
pub trait Host {
    fn globals(&self) -> &Globals;
    fn stack(&self) -> &Stack;
    /// The variables of the current buffer, window or tab page: `b`, `w` or `t`.
    fn scope(&self, letter: char) -> Dict;
    /// A read-only variable that is not stored, as `v:count` or `b:changedtick`.
    fn computed(&self, letter: char, name: &str) -> Option<Value>;
    /// Assigns to such a variable, if it is one that the editor keeps. Returns whether it is.
    fn set_computed(&self, name: &str, value: &Value) -> Result<bool>;
    /// The name may start with `l:` or `g:`.
    fn option(&self, name: &str) -> Result<Value>;
    fn set_option(&self, name: &str, value: Value) -> Result<()>;
    fn register(&self, name: char) -> Result<String>;
    fn set_register(&self, name: char, text: &str) -> Result<()>;
    /// Calls a built-in function of the editor's, or is `None` if there is none of that name.
    fn call(&self, name: &str, arguments: &[Value]) -> Option<Result<Value>>;
    /// Runs the body of a user function, which is to leave the last change and the last search as they were.
    fn within_function(&self, body: &mut dyn FnMut() -> Result<Value>) -> Result<Value>;
    /// Fails under `:sandbox`, for what would reach outside the script.
    fn check_unsandboxed(&self) -> Result<()>;
    fn call_lua(&self, function: &Func, arguments: &[Value]) -> Result<Value>;
    /// Whether the editor has a `*function`, an `#event` or a working `+option`.
    fn exists(&self, what: &str) -> bool;
    /// The full names of the editor's Ex commands that `word` may stand for.
    fn commands_for(&self, word: &str) -> Vec<String>;
    /// The length of the editor's Ex command that starts `line`, up to its `|` or the end.
    fn extent(&self, line: &str) -> usize;
    /// Runs exactly one such command.
    fn command(&self, command: &str) -> Result<()>;
    fn echo(&self, kind: Echo, text: &str);
    /// Whether the next statement runs in spite of this error, as under `:silent!`.
    fn goes_on_after(&self, error: &Error) -> bool;
    /// Whether errors are shown to a person, and not returned to a client that waits for the outcome.
    fn shows_errors(&self) -> bool;
    /// Shows an error that stops nothing.
    fn report(&self, error: Error);
    /// Sources the first file with this relative path along 'runtimepath', if there is one.
    fn source_runtime(&self, path: &str) -> Result<()>;
    /// Gives autocommands their chance to define a function that is missing.
    fn function_undefined(&self, name: &str) -> Result<()>;
    /// Lets other clients run, and fails after `<C-c>`. It is called very often.
    fn yield_point(&self) -> Result<()>;
    /// What `"\<CR>"` stands for, given `CR`.
    fn special_key(&self, notation: &str) -> Option<String>;
    /// Where relative paths start.
    fn folder(&self) -> PathBuf;
    /// Returns when the work, which may block, is done.
    fn off_thread(&self, work: Box<dyn FnOnce() + Send>) -> Result<()>;
    fn syntax(&self) -> Syntax;
    /// How many bytes all scripts may hold together, if the user has said.
    fn memory_limit(&self) -> Option<usize>;
}

/// The result of work that may block.
pub(crate) fn blocking<T: Send + 'static>(host: &dyn Host, work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    let (sender, receiver) = mpsc::channel();
    host.off_thread(Box::new(move || drop(sender.send(work()))))?;
    receiver.try_recv().map_err(|_| Error::Interrupted)
}
