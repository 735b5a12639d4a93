//! `ropewalk grep`. It searches in its own process, and asks the daemon only for unsaved text.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use clap::Args;
use ropewalk_core::direct::{FileMatches, Grep, ProjectQuery, to_bytes};
use ropewalk_core::{Query, Text};
use ropewalk_rpc::strays::text_of;

use super::{DEFAULT_AUTHOR, complain, connect, output};
use crate::arguments::Server;

/// Grep's own statuses.
const FOUND: i32 = 0;
const NOT_FOUND: i32 = 1;
const TROUBLE: i32 = 2;

#[derive(Args)]
pub(crate) struct Search {
    #[command(flatten)]
    server: Server,
    /// Match capitals and small letters alike
    #[arg(long, short)]
    ignore_case: bool,
    /// Match whole words only
    #[arg(long, short)]
    word_regexp: bool,
    /// Take the pattern as plain text
    #[arg(long, short = 'F')]
    fixed_strings: bool,
    /// Search only files that fit, or with ! in front, leave them out. It may be given several times
    #[arg(long, short)]
    glob: Vec<String>,
    /// Search hidden files and folders too
    #[arg(long)]
    hidden: bool,
    /// A regex, in the syntax of Rust's regex crate
    pattern: String,
    /// Without any, the working folder
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
}

/// Returns the exit status.
pub(super) fn run(search: Search) -> i32 {
    match print_matches(search) {
        Ok(status) => status,
        Err(closed) if closed.kind() == io::ErrorKind::BrokenPipe => FOUND,
        Err(cause) => {
            complain(cause.to_string());
            TROUBLE
        }
    }
}

fn unsaved_texts(server: &Server) -> io::Result<Vec<(PathBuf, Text)>> {
    let Some(mut daemon) = connect(server, DEFAULT_AUTHOR)? else { return Ok(Vec::new()) };
    let mut all = Vec::new();
    for buffer in daemon.buffers()?.0.into_iter().filter(|buffer| !buffer.pristine) {
        let Some(file) = buffer.file else { continue };
        match daemon.open_buffer(buffer.id).and_then(|view| daemon.read(view, &text_of(&file))) {
            Ok(document) => all.push((file, document.text.as_str().into())),
            Err(cause) => complain(format!("{} is searched as it is on the disk: {cause}", text_of(&file))),
        }
    }
    Ok(all)
}

fn print_matches(search: Search) -> io::Result<i32> {
    let mut query = Query::new(search.pattern);
    (query.case_sensitive, query.regex, query.whole_words) =
        (!search.ignore_case, !search.fixed_strings, search.word_regexp);
    let project =
        ProjectQuery { query, folder: ".".into(), paths: search.paths, globs: search.glob, has_hidden: search.hidden };
    let grep = Grep::new(&project).map_err(io::Error::other)?;
    let (has_found, has_failed, is_terminal) = (AtomicBool::new(false), AtomicBool::new(false), output::is_terminal());
    let out = Mutex::new(Ok(BufWriter::with_capacity(if is_terminal { 0 } else { 64 << 10 }, io::stdout())));
    grep.run(unsaved_texts(&search.server)?, |found| match found {
        None => true,
        Some(Err(cause)) => {
            has_failed.store(true, Ordering::Relaxed);
            complain(cause.to_string());
            true
        }
        Some(Ok(matches)) => {
            has_found.store(true, Ordering::Relaxed);
            let lines = lines_of(&matches);
            let lines = if is_terminal { output::harmless(&lines) } else { lines };
            let out = &mut *out.lock().unwrap_or_else(PoisonError::into_inner);
            if let Ok(Err(cause)) = out.as_mut().map(|out| out.write_all(&to_bytes(&lines))) {
                *out = Err(cause);
            }
            out.is_ok()
        }
    });
    out.into_inner().unwrap_or_else(PoisonError::into_inner)?.flush()?;
    Ok(match (has_failed.into_inner(), has_found.into_inner()) {
        (true, _) => TROUBLE,
        (false, true) => FOUND,
        (false, false) => NOT_FOUND,
    })
}

/// One for each line that has a match, with the column of its first.
fn lines_of(FileMatches { path, lines, .. }: &FileMatches) -> String {
    let name = text_of(path.strip_prefix(".").unwrap_or(path));
    lines.iter().map(|it| format!("{name}:{}:{}:{}\n", it.line + 1, it.ranges[0].start + 1, it.text)).collect()
}
