//! The terminal editor: an ordinary client of xi's protocol, with no other way into the core.
//!
//! It is meant to be read by those who write a frontend. `link` is the wire, `news` takes in what the core says, and
//! `document` holds that for one view, with the line cache. `commands` has all that the user can do, and `draw` puts
//! the state on the screen.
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
mod link;
mod news;
mod start;
mod terminal;

use std::ffi::OsString;
use std::io::{self, IsTerminal, Read, Write};

use app::{App, End};

/// Fails unless there is a terminal to edit on.
pub fn check_terminal() -> io::Result<()> {
    if io::stdout().is_terminal() { Ok(()) } else { Err(io::Error::other("`edit` needs a terminal")) }
}

/// Edits `files`, each as `FILE`, `FILE:LINE` or `+LINE FILE`, on the core at the other end of the two streams.
/// `-` stands for standard input, which is also read if it is piped and there are no files. `name` is the author's.
pub fn run(
    source: impl Read + Send + 'static,
    sink: impl Write + 'static,
    name: &str,
    files: &[OsString],
) -> io::Result<()> {
    let targets = start::target::parse(files);
    let piped = start::Piped::take(&targets)?;
    let (sender, inputs) = std::sync::mpsc::channel();
    let link = link::Link::new(source, sink, sender.clone());
    let end = App::new(link, inputs, terminal::Terminal::take(sender)?).run(name, &targets, piped);
    let failed = |message: &str| Err(io::Error::other(message));
    match end {
        End::Quit => Ok(()),
        End::Detached => {
            writeln!(io::stderr(), "The unsaved work stays in the daemon. `ropewalk edit` returns to it.")
        }
        End::Lost => failed("the daemon is gone; `ropewalk recover` lists any unsaved work"),
        End::Interrupted => failed("interrupted; any unsaved work stays in the daemon"),
        End::Failed(cause) => failed(&cause),
    }
}
