//! The commands with which a script reads, edits and reviews live text. `docs/shell.md` is the reference.

mod apply;
mod cat;
mod channel;
mod ex;
mod output;
mod review;

use std::io::{self, ErrorKind};
use std::path::PathBuf;

use clap::builder::NonEmptyStringValueParser;
use clap::{Args, Subcommand};
use ropewalk_client::{Daemon, Saved, Verdict};

use crate::arguments::Server;
use crate::daemon::Connection;
use crate::printable;

/// Never the login name, under which a script's edits would pass for the user's own typing.
const DEFAULT_AUTHOR: &str = "shell";

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Print files as the daemon has them, with unsaved work, or else from the disk
    Cat {
        #[command(flatten)]
        server: Server,
        /// They need not be open
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
    },
    /// Apply a unified diff from standard input to live text: to all its files, or to none
    Apply {
        #[command(flatten)]
        server: Server,
        #[command(flatten)]
        author: Program,
    },
    /// Run Ex commands on the live text of each file, and print their output
    Ex {
        #[command(flatten)]
        server: Server,
        #[command(flatten)]
        author: Program,
        /// Several are parted by | or by line ends
        command: String,
        /// Without any, the commands run once, on an empty buffer
        #[arg(value_name = "FILE")]
        files: Vec<PathBuf>,
    },
    /// Print the changes in open files that have not been reviewed, as a unified diff
    Changes {
        #[command(flatten)]
        server: Server,
        /// Only those of this author. Without it, those of every program and of the disk
        #[arg(long, value_name = "NAME", value_parser = NonEmptyStringValueParser::new())]
        by: Option<String>,
        /// Print a JSON list of the hunks
        #[arg(long)]
        json: bool,
        /// Without any, every open file
        #[arg(value_name = "FILE")]
        files: Vec<PathBuf>,
    },
    /// Mark an author's changes in open files as reviewed
    Keep(Review),
    /// Take back an author's unreviewed changes in open files, and leave everyone else's
    Revert {
        #[command(flatten)]
        review: Review,
        #[command(flatten)]
        author: Program,
    },
}

#[derive(Args)]
pub(crate) struct Review {
    #[command(flatten)]
    server: Server,
    /// The author, as `ropewalk changes` names it
    #[arg(long, value_name = "NAME", value_parser = NonEmptyStringValueParser::new())]
    by: String,
    /// Without any, every open file
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Program {
    /// The author of the edits
    #[arg(long = "as", value_name = "NAME", default_value = DEFAULT_AUTHOR)]
    #[arg(value_parser = NonEmptyStringValueParser::new())]
    name: String,
}

/// Returns the exit status.
pub(crate) fn run(command: Command) -> io::Result<i32> {
    let has_succeeded = match command {
        Command::Cat { server, files } => cat::run(&server, &files),
        Command::Apply { server, author } => apply::run(&server, &author.name),
        Command::Ex { server, author, command, files } => return ex::run(&server, &author.name, &command, &files),
        Command::Changes { server, by, json, files } => review::changes(&server, by.as_deref(), json, &files),
        Command::Keep(review) => review::decide(&review, DEFAULT_AUTHOR, Verdict::Keep),
        Command::Revert { review, author } => review::decide(&review, &author.name, Verdict::Revert),
    };
    Ok(i32::from(!has_succeeded?))
}

fn connect_or_start(server: &Server, author: &str) -> io::Result<Daemon> {
    let Connection { source, sink } = server.connect_or_start()?;
    Ok(Daemon::for_program(source, sink, author)?)
}

/// `None` if the user's daemon is not running. One that is named by its address has to be.
fn connect(server: &Server, author: &str) -> io::Result<Option<Daemon>> {
    match server.connect() {
        Ok(Connection { source, sink }) => Ok(Some(Daemon::for_program(source, sink, author)?)),
        Err(absent) if absent.kind() == ErrorKind::NotFound && server.address.is_none() => Ok(None),
        Err(other) => Err(other),
    }
}

fn complain(message: impl ToString) {
    eprintln!("ropewalk: {}", printable(&message.to_string()));
}

/// Says why a file was not saved. Returns false if that is a failure, and not a matter of sparing someone's work.
fn mention_unsaved(name: &str, saved: &Saved) -> bool {
    if let Some(obstacle) = saved.obstacle() {
        complain(format!("{name} is changed in the daemon, but not saved: {obstacle}"));
    }
    !matches!(saved, Saved::Failed(_))
}
