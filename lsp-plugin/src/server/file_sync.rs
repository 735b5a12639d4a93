//! Tells a server what happens to the files that are not open.
//!
//! A server may take its time over news of a file, or not listen for any. Only of a document that it was sent is it
//! certain what text it has. So a file that has changed under it is opened there for as long as a rename takes.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use ropewalk_plugin::{FileReader, Waker};
use ropey::Rope;
use serde_json::{Value, json};

use super::registrations::{Registrations, WATCHED_FILES};
use super::{Run, Server, State};
use crate::answers::{has_other_encoding, read_file};
use crate::disk::{Kind, Monitor, last_written};
use crate::text::without_lone_returns;
use crate::uri;

/// A server may parse each file that is opened. Others are opened only once it wants to edit them.
const MOST_OPENED_ON_GUESS: usize = 100;

pub(super) struct Files {
    monitor: Monitor,
    registrations: Registrations,
    /// When the server was started.
    since: SystemTime,
    /// Those that are known to have been written since.
    changed: BTreeSet<PathBuf>,
    /// The number of the latest scan that the server has been told of.
    pub scanned: u64,
    /// Those that are open in the server and in no buffer.
    pub opened: BTreeMap<PathBuf, Rope>,
}

impl Files {
    pub(super) fn new(root: &Path, since: SystemTime, waker: Waker) -> Self {
        Self {
            monitor: Monitor::start(root, since, waker),
            registrations: Registrations::default(),
            since,
            changed: BTreeSet::new(),
            scanned: 0,
            opened: BTreeMap::new(),
        }
    }

    pub(super) fn register(&mut self, params: &Value, root: &Path) {
        self.registrations.add(params, root);
        if !self.registrations.is_empty() {
            self.monitor.watch();
        }
    }

    pub(super) fn unregister(&mut self, params: &Value) {
        self.registrations.remove(params);
    }

    pub(super) fn scan(&mut self) -> u64 {
        self.monitor.scan()
    }

    /// Whether the server may have read another text than the file has now, or than its buffer would.
    pub(super) fn is_in_doubt(&self, path: &Path) -> bool {
        self.changed.contains(path)
            || path.metadata().is_ok_and(|file| last_written(&file) >= self.since)
            || has_other_encoding(path)
    }
}

impl Run {
    /// Returns whether there were any that it wanted to hear of.
    pub(super) fn tell_disk_changes(&mut self) -> bool {
        let mut has_told = false;
        while let Some(report) = self.files.monitor.poll() {
            let wanted = report.changes.iter().filter(|(path, kind)| self.files.registrations.cover(path, *kind));
            let changes: Vec<_> =
                wanted.map(|(path, kind)| json!({"uri": uri::of(path), "type": *kind as u8})).collect();
            if !changes.is_empty() {
                self.notify(WATCHED_FILES, json!({"changes": changes}));
                has_told = true;
            }
            for (path, kind) in report.changes {
                match kind {
                    Kind::Deleted => self.files.changed.remove(&path),
                    _ => self.files.changed.insert(path),
                };
            }
            self.files.scanned = self.files.scanned.max(report.scan);
        }
        has_told
    }

    fn open_file(&mut self, path: &Path, text: &str, language_id: &str) {
        self.close_file(path);
        let sent = without_lone_returns(text);
        let document = json!({"uri": uri::of(path), "languageId": language_id, "version": 0, "text": sent});
        self.notify_if_wanted("textDocument/didOpen", json!({"textDocument": document}));
        self.files.opened.insert(path.into(), text.into());
    }

    pub(super) fn close_file(&mut self, path: &Path) {
        if self.files.opened.remove(path).is_some() {
            self.notify_if_wanted("textDocument/didClose", json!({"textDocument": {"uri": uri::of(path)}}));
        }
    }
}

impl Server {
    /// Opens the files in `doubted`, and the changed ones in the languages of its documents that have `name` in them.
    pub(super) fn open_changed_files(
        &mut self,
        name: &str,
        doubted: &[PathBuf],
        language_id: &str,
        reader: &FileReader,
    ) {
        let State::Up(run) = &mut self.state else { return };
        let documents = || self.documents.values();
        let languages: BTreeMap<_, _> = documents().map(|it| (it.path.extension(), &*it.language_id)).collect();
        let buffers: BTreeSet<_> = documents().map(|it| &it.path).collect();
        let read = |path: &PathBuf| {
            let (text, _) =
                Some(path).filter(|path| !buffers.contains(path)).and_then(|path| read_file(path, reader).ok())?;
            Some((path.clone(), text))
        };
        let likely = run.files.changed.iter().filter(|path| languages.contains_key(&path.extension()));
        // A link is the same file as its target, and would be edited twice.
        let likely = likely.filter(|path| !path.is_symlink()).filter_map(read);
        let likely = likely.filter(|(_, text)| text.contains(name)).take(MOST_OPENED_ON_GUESS);
        let files: BTreeMap<_, _> = likely.chain(doubted.iter().filter_map(read)).collect();
        for (path, text) in files {
            run.open_file(&path, &text, languages.get(&path.extension()).unwrap_or(&language_id));
        }
    }

    pub(super) fn close_changed_files(&mut self) {
        if let State::Up(run) = &mut self.state {
            Vec::from_iter(run.files.opened.keys().cloned()).iter().for_each(|path| run.close_file(path));
        }
    }
}
