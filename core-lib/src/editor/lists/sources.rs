//! What a list can be of.

use std::collections::HashSet;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ropewalk_plugin::protocol::Question;

use super::entry::{Entry, Origin, Revisions, Spot, excerpt};
use super::list::{Feed, Outline};
use crate::decorations::Severity;
use crate::editor::{Client, Editor, off_thread};
use crate::error::{Error, Result};
use crate::files::place::is_remote;
use crate::ids::{BufferId, ViewId};
use crate::project::{FileMatches, Grep, LineMatches, ProjectQuery, visit_files};
use crate::text::Text;

/// So many files that were opened lately are remembered.
const MOST_RECENT: usize = 50;

/// What to list. A relative path counts from the client's folder.
#[derive(Debug)]
pub enum ListSource {
    /// Those under a folder. The open ones and those that were opened lately come first.
    Files(PathBuf),
    /// The matches in unsaved text, and in the files of all the rest.
    Search(ProjectQuery),
    /// Those of every client.
    Buffers,
    /// Of every open buffer, the gravest first, and then those that plugins know of in other files.
    Diagnostics,
    /// Unreviewed changes and clashes.
    Changes,
    /// The places that a plugin gives for a question about an offset in a view, or else about its cursor.
    Answer(ViewId, Question, Option<usize>),
}

impl Editor {
    pub(in crate::editor) fn note_recent(&mut self, path: &Path) {
        self.recent.retain(|other| other != path);
        self.recent.push_front(path.into());
        self.recent.truncate(MOST_RECENT);
    }
}

fn whole(origin: Origin, note: &str) -> Entry {
    Entry { origin: origin.into(), spot: None, text: note.into() }
}

fn entries_of(FileMatches { path, lines, checksum }: FileMatches, folder: &Path) -> Vec<Entry> {
    let origin = Arc::new(Origin { checksum, ..Origin::of_file(path, folder) });
    let matches = lines.iter().flat_map(|line| line.ranges.iter().map(move |range| (line, range)));
    let entry = |(line, range): (&LineMatches, &Range<usize>)| Entry {
        origin: origin.clone(),
        spot: Some(Spot { line: line.line, column: range.start, len: range.len() }),
        text: excerpt(&line.text, range.start),
    };
    matches.map(entry).collect()
}

/// Runs on another thread, and ends the feed however it goes.
pub(super) fn fill(feed: &Arc<Feed>, work: impl FnOnce(&Feed) + Send + 'static) {
    let (feed, own) = (feed.clone(), feed.clone());
    tokio::task::spawn_local(async move {
        if let Err(fault) = tokio::task::spawn_blocking(move || work(&own)).await {
            feed.complain(Error::Fault(fault.to_string()));
        }
        feed.end();
    });
}

impl Client {
    /// Sets the entries coming.
    pub(super) async fn start_feed(&self, source: ListSource, feed: &Arc<Feed>) -> Result<Outline> {
        let folder = self.resolve(Path::new("."));
        match source {
            ListSource::Files(under) => return self.feed_files(self.resolve(&under), feed).await,
            ListSource::Search(query) => return self.feed_matches(query, feed).await,
            ListSource::Answer(view, question, offset) => return self.feed_answer(view, question, offset, feed).await,
            ListSource::Buffers => feed.push(self.open_files(&folder, |_| true)),
            ListSource::Diagnostics => {
                let mut all = self.diagnostics(None)?;
                let words = [Severity::Error, Severity::Warning].into_iter().zip(["error", "warning"]);
                let word = |severity| words.clone().find(|it| it.0 == severity).map_or("note", |it| it.1);
                all.sort_by_key(|it| {
                    words.clone().position(|(severity, _)| severity == it.diagnostic.severity).unwrap_or(2)
                });
                feed.push(all.into_iter().filter_map(|it| {
                    let message = it.diagnostic.message.lines().next().unwrap_or_default();
                    let text = format!("{}: {message}", word(it.diagnostic.severity));
                    self.entry_in(it.buffer, it.start.offset..it.end.offset, &text, &folder)
                }));
                return Ok(self.feed_unopened_diagnostics(feed).await);
            }
            ListSource::Changes => feed.push(self.list_changes(None, None)?.into_iter().filter_map(|hunk| {
                let first_line =
                    if hunk.new.is_empty() { &hunk.old } else { &hunk.new }.trim().lines().next().unwrap_or_default();
                let text = format!("{}: {first_line}", if hunk.is_clash { "clash" } else { &hunk.author });
                self.entry_in(hunk.buffer, hunk.range.start..hunk.range.start, &text, &folder)
            })),
        };
        feed.end();
        Ok(self.outline())
    }

    pub(super) fn outline(&self) -> Outline {
        Outline {
            revisions: Revisions::now(&self.core.0.editor.borrow()),
            needs_sorting: false,
            recent: 0,
            search: None,
        }
    }

    fn entry_in(&self, buffer: BufferId, range: Range<usize>, text: &str, folder: &Path) -> Option<Entry> {
        let editor = self.core.0.editor.borrow();
        let buffer = editor.buffers.get(&buffer)?;
        let spot = Some(Spot::of(&buffer.text, range));
        Some(Entry { origin: Origin::of_buffer(buffer, folder).into(), spot, text: excerpt(text, 0) })
    }

    /// The latest to be opened first. `is_wanted` is asked about those that have no unsaved work.
    fn open_files(&self, folder: &Path, is_wanted: impl Fn(Option<&Path>) -> bool) -> Vec<Entry> {
        let editor = self.core.0.editor.borrow();
        let store = self.owner.store.borrow();
        let mut entries = Vec::new();
        for buffer in editor.buffers.values().rev().filter(|buffer| !buffer.is_scratch) {
            let is_ours = buffer.place.as_ref().is_none_or(|place| !is_remote(&place.path) || place.store() == *store);
            if is_ours && (!buffer.is_unedited() || is_wanted(buffer.place.as_ref().map(|place| &*place.path))) {
                entries.push(whole(
                    Origin::of_buffer(buffer, folder),
                    if buffer.is_unedited() { "open" } else { "unsaved" },
                ));
            }
        }
        entries
    }

    async fn feed_files(&self, folder: PathBuf, feed: &Arc<Feed>) -> Result<Outline> {
        let (recent, asked) = (self.core.0.editor.borrow().recent.clone(), folder.clone());
        let look = move || {
            asked.read_dir().map_err(Error::file("list", &asked))?;
            Ok(recent.into_iter().filter(|path| path.starts_with(&asked) && path.is_file()).collect::<Vec<_>>())
        };
        let recent = off_thread(look).await?;
        let mut first = self.open_files(&folder, |path| path.is_some_and(|path| path.starts_with(&folder)));
        let mut listed: HashSet<_> = first.iter().filter_map(|entry| entry.origin.path.clone()).collect();
        let closed = recent.into_iter().filter(|path| listed.insert(path.clone()));
        first.extend(closed.map(|path| whole(Origin::of_file(path, &folder), "")));
        let outline = Outline { needs_sorting: true, recent: first.len(), ..self.outline() };
        feed.push(first);
        fill(feed, move |feed| {
            visit_files(&folder, |path| {
                listed.contains(&path) || feed.push([whole(Origin::of_file(path, &folder), "")])
            });
        });
        Ok(outline)
    }

    async fn feed_matches(&self, query: ProjectQuery, feed: &Arc<Feed>) -> Result<Outline> {
        let query = ProjectQuery { folder: self.resolve(&Path::new(".").join(&query.folder)), ..query };
        let (search, folder) = (query.query.clone(), query.folder.clone());
        if search.text.is_empty() {
            feed.end();
            return Ok(self.outline());
        }
        let grep = off_thread(move || Grep::new(&query)).await?;
        let unsaved = self.core.0.editor.borrow().unsaved_texts();
        fill(feed, move |feed| {
            grep.run(unsaved, |found| match found {
                Some(Ok(matches)) => feed.push(entries_of(matches, &folder)),
                Some(Err(cause)) => {
                    feed.complain(cause);
                    feed.is_open()
                }
                None => feed.is_open(),
            });
        });
        Ok(Outline { needs_sorting: true, search: Some(search), ..self.outline() })
    }
}

impl Editor {
    fn unsaved_texts(&self) -> Vec<(PathBuf, Text)> {
        let unsaved = self.buffers.values().filter(|buffer| !buffer.is_pristine());
        unsaved.filter_map(|buffer| Some((buffer.place.as_ref()?.target.clone(), buffer.text.clone()))).collect()
    }
}
