//! `ropewalk changes`, `keep` and `revert`.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::PathBuf;

use ropewalk_client::{Buffer, Change, Daemon, Folders, Verdict, unified_diff};
use ropewalk_rpc::strays::text_of;

use super::{DEFAULT_AUTHOR, Review, complain, connect, mention_unsaved, output};
use crate::arguments::Server;
use crate::printable;

/// Returns whether it succeeded.
pub(super) fn changes(server: &Server, by: Option<&str>, as_json: bool, files: &[PathBuf]) -> io::Result<bool> {
    let mut daemon = connect(server, DEFAULT_AUTHOR)?;
    let (buffers, changes) = find(daemon.as_mut(), files, by)?;
    if as_json {
        return output::print(format!("{}\n", serde_json::to_string(&changes)?).as_bytes()).map(|()| true);
    }
    let Some(daemon) = daemon.as_mut().filter(|_| !changes.is_empty()) else {
        by.into_iter().for_each(|by| complain(nothing_by(by)));
        return Ok(true);
    };
    let folders = Folders::new(&[])?;
    for buffer in buffers {
        let name = name_of(&buffer, &folders);
        // A name that leads out of the working folder would make `git apply` refuse the whole diff.
        if files.is_empty() && !buffer.file.as_ref().is_some_and(|file| folders.roots().any(|it| file.starts_with(it)))
        {
            complain(format!("{name} has changes too, but is not in the working folder"));
            continue;
        }
        let view = daemon.open_buffer(buffer.id)?;
        output::print(&*unified_diff(daemon, &view, &name, by, !output::is_terminal())?)?;
    }
    Ok(true)
}

/// Returns whether it succeeded, which it has not if there was nothing to decide on.
pub(super) fn decide(Review { server, by, files }: &Review, author: &str, verdict: Verdict) -> io::Result<bool> {
    let mut daemon = connect(server, author)?;
    let folders = Folders::new(&[])?;
    let (mut buffers, changes) = find(daemon.as_mut(), files, Some(by))?;
    let has = |buffer: &Buffer, clash| changes.iter().any(|it| it.buffer_id == buffer.id && it.clash == clash);
    for buffer in buffers.iter().filter(|buffer| has(buffer, true)) {
        complain(format!("{} has a clash with the disk, which is settled in an editor", name_of(buffer, &folders)));
    }
    buffers.retain(|buffer| has(buffer, false));
    let Some(daemon) = daemon.as_mut().filter(|_| !buffers.is_empty()) else {
        let (_, others) = find(daemon.as_mut(), files, None)?;
        let others =
            Vec::from_iter(others.into_iter().filter(|it| !it.clash).map(|it| it.author).collect::<BTreeSet<_>>());
        let hint = if others.is_empty() { String::new() } else { format!("; there are some by {}", others.join(", ")) };
        return Err(io::Error::other(nothing_by(by) + &hint));
    };
    let verb = if verdict == Verdict::Keep { "Kept" } else { "Reverted" };
    let mut has_succeeded = true;
    for buffer in buffers {
        let name = name_of(&buffer, &folders);
        let view = daemon.open_buffer(buffer.id)?;
        let reviewed = daemon.review(&view, by, verdict)?;
        let noun = if reviewed.count == 1 { "change" } else { "changes" };
        writeln!(io::stdout(), "{}", printable(&format!("{verb} {} {noun} by {by} in {name}", reviewed.count)))?;
        has_succeeded &= reviewed.saved.is_none_or(|saved| mention_unsaved(&name, &saved));
    }
    Ok(has_succeeded)
}

/// The changes in `files`, or without any in all buffers, and the buffers that have them.
fn find(daemon: Option<&mut Daemon>, files: &[PathBuf], by: Option<&str>) -> io::Result<(Vec<Buffer>, Vec<Change>)> {
    let not_open = |file| complain(format!("{} is not open, and only open files have changes", text_of(file)));
    let Some(daemon) = daemon else {
        files.iter().for_each(|file| not_open(file));
        return Ok(Default::default());
    };
    let buffers = daemon.buffers()?;
    let mut named = BTreeSet::new();
    for file in files {
        match buffers.of_file(file) {
            Some(buffer) => _ = named.insert(buffer.id),
            None => not_open(file),
        }
    }
    let mut changes = daemon.changes(None, by)?;
    changes.retain(|change| files.is_empty() || named.contains(&change.buffer_id));
    let is_changed = |buffer: &Buffer| changes.iter().any(|change| change.buffer_id == buffer.id);
    Ok((buffers.0.into_iter().filter(is_changed).collect(), changes))
}

fn nothing_by(author: &str) -> String {
    format!("there are no unreviewed changes by {author}")
}

pub(super) fn name_of(buffer: &Buffer, folders: &Folders) -> String {
    let name = buffer.file.as_ref().map(|file| folders.name(file)).or(buffer.name.clone());
    name.unwrap_or_else(|| format!("unnamed buffer {}", buffer.id))
}
