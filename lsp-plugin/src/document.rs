//! A copy of one buffer, and what its server has been told of it.

use std::collections::{HashSet, VecDeque};
use std::ops::Range;
use std::path::PathBuf;

use ropewalk_plugin::{Buffer, Delta, Result, ViewId};
use ropey::{Rope, RopeBuilder};
use serde_json::{Value, json};

use crate::text::{Encoding, without_lone_returns};
use crate::uri;

/// Diagnostics for a version further back than this are dropped.
const VERSIONS_KEPT: usize = 64;
/// More changes than this are sent as the whole text.
const MOST_CHANGES: usize = 256;

/// A text as a server was told it. It shares all that has not been edited with the later ones.
#[derive(Clone)]
pub(crate) struct Snapshot {
    pub view: ViewId,
    pub revision: u64,
    pub version: i32,
    pub text: Rope,
}

/// What the server last said is wrong with a document, in its own terms.
#[derive(Default)]
pub(crate) struct Diagnostics {
    pub published: Vec<Value>,
    /// Those that it gave when asked. It may publish others, from a build, say.
    pub pulled: Vec<Value>,
    /// It has been asked since the last change.
    pub is_current: bool,
    /// The id of the request that is open, and the version that it is about.
    pub asked: Option<(u64, i32)>,
    /// How many times in a row it has wanted to be asked again.
    pub retries: usize,
}

impl Diagnostics {
    /// One that came in both ways is there once.
    pub(crate) fn all(&self) -> impl Iterator<Item = &Value> {
        let published: HashSet<_> = self.published.iter().filter(|_| !self.pulled.is_empty()).collect();
        self.published.iter().chain(self.pulled.iter().filter(move |each| !published.contains(each)))
    }

    /// Those that have a part on one of the lines.
    pub(crate) fn on_lines(&self, first: u32, last: u32) -> Vec<&Value> {
        let line = |each: &Value, end: &str| each["range"][end]["line"].as_u64();
        self.all()
            .filter(|it| line(it, "start") <= Some(last.into()) && line(it, "end") >= Some(first.into()))
            .collect()
    }
}

pub(crate) struct Document {
    /// With its links followed.
    pub path: PathBuf,
    pub language_id: String,
    pub diagnostics: Diagnostics,
    /// How many errors and warnings it has.
    pub problems: [usize; 2],
    /// What the status bar shows.
    pub status: String,
    now: Snapshot,
    /// Oldest first. Empty unless the server has the document open.
    sent: VecDeque<Snapshot>,
    /// What leads from the last of those to the present, or `None` if the whole text must go.
    unsent: Option<Vec<Value>>,
}

pub(crate) fn read_all(buffer: &Buffer) -> Result<Rope> {
    let (mut builder, mut len) = (RopeBuilder::new(), 0);
    while len < buffer.size() {
        let chunk = buffer.read(len, usize::MAX)?.chunk;
        builder.append(&chunk);
        len += chunk.len();
    }
    Ok(builder.finish())
}

impl Document {
    pub(crate) fn new(view: ViewId, revision: u64, text: Rope, path: PathBuf, language_id: String) -> Self {
        let (now, sent) = (Snapshot { view, revision, version: 0, text }, VecDeque::new());
        Self {
            path,
            language_id,
            diagnostics: Diagnostics::default(),
            problems: [0; 2],
            status: String::new(),
            now,
            sent,
            unsent: None,
        }
    }

    pub(crate) fn text(&self) -> &Rope {
        &self.now.text
    }

    pub(crate) fn char_before(&self, offset: usize) -> Option<char> {
        self.text().chars_at(self.text().floor_char_boundary(offset.min(self.text().len()))).prev()
    }

    pub(crate) fn revision(&self) -> u64 {
        self.now.revision
    }

    pub(crate) fn identifier(&self) -> Value {
        json!({"uri": uri::of(&self.path)})
    }

    pub(crate) fn whole_text(&self) -> String {
        without_lone_returns(&self.now.text.to_string())
    }

    /// The text that the server has under a version, or the latest that it has.
    pub(crate) fn as_sent(&self, version: Option<i32>) -> Option<&Snapshot> {
        self.sent.iter().rfind(|sent| version.is_none_or(|version| version == sent.version))
    }

    /// The server has ended, and the next must be told from the start.
    pub(crate) fn forget_server(&mut self) {
        self.sent.clear();
        self.diagnostics = Diagnostics::default();
        (self.unsent, self.problems) = (None, [0; 2]);
    }

    pub(crate) fn replace(&mut self, revision: u64, text: Rope) {
        (self.now.revision, self.now.text, self.unsent) = (revision, text, None);
    }

    /// There is an `encoding` if the server takes changes in parts.
    pub(crate) fn follow(&mut self, revision: u64, delta: &Delta, encoding: Option<Encoding>) {
        self.now.revision = revision;
        // From the end, so that the offsets of the rest stay true.
        for (range, inserted) in delta.replacements().collect::<Vec<_>>().into_iter().rev() {
            match (&mut self.unsent, encoding) {
                (Some(unsent), Some(encoding)) if unsent.len() < MOST_CHANGES => {
                    unsent.push(change(&self.now.text, range.clone(), inserted, encoding));
                }
                _ => self.unsent = None,
            }
            self.now.text.remove(range.clone());
            self.now.text.insert(range.start, inserted);
        }
    }

    pub(crate) fn has_news(&self) -> bool {
        self.sent.back().is_none_or(|sent| sent.revision != self.now.revision) || self.unsent.is_none()
    }

    /// The notification that brings the server up to date, if it is not.
    pub(crate) fn take_news(&mut self) -> Option<(&'static str, Value)> {
        if !self.has_news() {
            return None;
        }
        self.now.version += 1;
        let (mut document, unsent) = (self.identifier(), self.unsent.replace(Vec::new()));
        document["version"] = self.now.version.into();
        let news = if self.sent.is_empty() {
            (document["languageId"], document["text"]) = (json!(self.language_id), self.whole_text().into());
            ("textDocument/didOpen", json!({"textDocument": document}))
        } else {
            let changes = unsent.unwrap_or_else(|| vec![json!({"text": self.whole_text()})]);
            ("textDocument/didChange", json!({"textDocument": document, "contentChanges": changes}))
        };
        self.sent.drain(..self.sent.len().saturating_sub(VERSIONS_KEPT));
        self.sent.push_back(self.now.clone());
        Some(news)
    }
}

/// No position lies inside a CRLF, and whether a CR is alone depends on what follows it. So the change takes in any
/// half of a CRLF that it makes or breaks.
fn change(text: &Rope, mut range: Range<usize>, inserted: &str, encoding: Encoding) -> Value {
    let (follows_return, mut inserted) = (|at: usize| at > 0 && text.byte(at - 1) == b'\r', inserted.to_string());
    if follows_return(range.start) {
        range.start -= 1;
        inserted.insert(0, '\r');
    }
    if text.get_byte(range.end) == Some(b'\n') && (follows_return(range.end) || inserted.ends_with('\r')) {
        range.end += 1;
        inserted.push('\n');
    }
    let [start, end] = [range.start, range.end].map(|offset| encoding.position(text, offset));
    json!({"range": {"start": start, "end": end}, "text": without_lone_returns(&inserted)})
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(9), failure_persistence: None, ..Default::default() })]

        /// Each piece is kept, then a run is deleted, then one is inserted.
        #[test]
        fn a_server_that_follows_the_changes_has_the_text(
            pieces in prop::collection::vec(["[a日😀\r\n]{0,3}"; 3], 1..5),
            encoding in prop::sample::select(vec![Encoding::Utf8, Encoding::Utf16, Encoding::Utf32]),
        ) {
            let (mut old, mut new, mut replacements) = (String::new(), String::new(), Vec::new());
            for [kept, deleted, inserted] in &pieces {
                old.extend([&**kept, deleted]);
                new.extend([&**kept, inserted]);
                replacements.push((old.len() - deleted.len()..old.len(), &**inserted));
            }
            let mut document = Document::new(ViewId(1), 0, Rope::from(&*old), "/a".into(), "c".into());
            let mut theirs = document.take_news().unwrap().1["textDocument"]["text"].as_str().unwrap().to_string();
            document.follow(1, &Delta::replacing(old.len(), replacements).unwrap(), Some(encoding));
            for change in document.take_news().unwrap().1["contentChanges"].as_array().unwrap() {
                let range = encoding.range(&Rope::from(&*theirs), serde_json::from_value(change["range"].clone()).unwrap());
                theirs.replace_range(range, change["text"].as_str().unwrap());
            }
            prop_assert_eq!(document.text().to_string(), new.clone());
            prop_assert_eq!(theirs, without_lone_returns(&new));
        }
    }
}
