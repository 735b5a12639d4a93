//! The terminal editor: an ordinary client of xi's protocol, with no other way into the core.
//!
//! It is meant to be read by those who write a frontend. `link` is the wire, `protocol` has the types of what the core
//! says, `news` takes that in, and `document` holds it for one view, with the line cache. `commands` has all that the
//! user can do, and `draw` puts the state on the screen.
//!
//! With vi keys it is a client of Neovim's API instead, which is all in `vi`. The two share `terminal`, `colours`,
//! `cells`, and the reading of the command line in `start`.
//!
//! It serves the binary of this workspace, and is no part of the stable API.
#![doc(hidden)]

mod app;
mod cells;
mod colours;
mod commands;
mod dialogs;
mod document;
mod draw;
mod end;
mod layout;
mod link;
mod matching;
mod news;
mod picker;
mod protocol;
mod start;
mod terminal;
mod vi;
mod wording;

use std::ffi::OsString;
use std::io::{self, IsTerminal, Read, Write};

use app::App;

/// Fails unless there is a terminal to edit on.
pub fn check_terminal() -> io::Result<()> {
    if io::stdout().is_terminal() { Ok(()) } else { Err(io::Error::other("`edit` needs a terminal")) }
}

/// Edits `files`, each as `FILE`, `FILE:LINE` or `+LINE FILE`, on the core at the other end of the two streams.
/// `-` stands for standard input, which is also read if it is piped and there are no files. `name` is the author's.
/// Returns the exit status.
pub fn run(
    source: impl Read + Send + 'static,
    sink: impl Write + 'static,
    name: &str,
    files: &[OsString],
) -> io::Result<i32> {
    let targets = start::target::parse(files);
    let piped = start::Piped::take(&targets)?;
    let (sender, inputs) = std::sync::mpsc::channel();
    let link = link::Link::new(source, sink, sender.clone());
    let end = App::new(link, inputs, terminal::Terminal::take(sender)?).run(name, &targets, piped);
    end.report()
}

/// The same as [`run`], with vi keys. `theme` is the setting of that name.
pub fn run_vi(
    source: impl Read + Send + 'static,
    sink: impl Write + 'static,
    name: &str,
    theme: Option<&str>,
    files: &[OsString],
) -> io::Result<i32> {
    let targets = start::target::parse(files);
    let piped = start::Piped::take(&targets)?;
    let end = vi::Client::new(source, sink)?.run(name, theme, &targets, piped);
    end.report()
}
