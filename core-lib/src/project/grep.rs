//! Searches the files of a project, with ripgrep's own walk and matcher.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use grep_matcher::Matcher;
use grep_regex::{ErrorKind, RegexMatcher, RegexMatcherBuilder};
use grep_searcher::{BinaryDetection, Searcher, SearcherBuilder, Sink, SinkMatch};
use ignore::overrides::{Override, OverrideBuilder};
use ignore::{DirEntry, WalkState};

use super::walk::walker;
use crate::error::{Error, Result};
use crate::files::{Hints, decode_all};
use crate::search::{Pattern, Query};
use crate::text::Text;

/// A larger file is searched as it is read, and is taken to be UTF-8 or marked UTF-16.
const LARGEST_READ_WHOLE: u64 = 16 << 20;

/// What to search for, and where.
#[derive(Debug, Clone, Default)]
pub struct ProjectQuery {
    /// As in one buffer.
    pub query: Query,
    /// What relative paths and the globs count from.
    pub folder: PathBuf,
    /// Files and folders. One that is named is searched even if it is ignored or hidden.
    pub paths: Vec<PathBuf>,
    /// As in `.gitignore`, but each names files to search, and one that starts with `!` files to leave out.
    pub globs: Vec<String>,
    /// Whether hidden files and folders are searched too, but for `.git`.
    pub has_hidden: bool,
}

/// The matches in one file.
pub struct FileMatches {
    /// Under one of the query's paths.
    pub path: PathBuf,
    /// In order.
    pub lines: Vec<LineMatches>,
    /// The CRC-32 of the file's bytes, if it was read from the disk in one piece.
    pub checksum: Option<u32>,
}

/// The matches that start in one line.
pub struct LineMatches {
    /// From 0.
    pub line: usize,
    /// Without its line end.
    pub text: String,
    /// In bytes from the line's start. One may go on into later lines.
    pub ranges: Vec<Range<usize>>,
}

/// A compiled [`ProjectQuery`].
pub struct Grep {
    matcher: RegexMatcher,
    spans_lines: bool,
    /// It may match a character that a file in another encoding spells otherwise.
    is_beyond_ascii: bool,
    globs: Override,
    roots: Vec<PathBuf>,
    has_hidden: bool,
}

/// The texts that take the place of files, by the files' names. Few files have the name of one, so few need their links
/// followed.
struct Unsaved(HashMap<OsString, Vec<(PathBuf, Text)>>);

impl Unsaved {
    fn text_of(&self, path: &Path) -> Option<&Text> {
        let namesakes = self.0.get(path.file_name()?)?;
        let real = path.canonicalize().ok()?;
        namesakes.iter().find(|(path, _)| *path == real).map(|(_, text)| text)
    }
}

impl Grep {
    /// Fails for a bad regex or glob.
    pub fn new(ProjectQuery { query, folder, paths, globs, has_hidden }: &ProjectQuery) -> Result<Self> {
        // It has the plainer words for a bad regex, and a replace will need it to compile.
        if query.regex {
            Pattern::new(query)?;
        }
        let mut builder = RegexMatcherBuilder::new();
        builder.case_insensitive(!query.case_sensitive).fixed_strings(!query.regex).word(query.whole_words);
        builder.multi_line(true).crlf(true);
        let (matcher, spans_lines) = match builder.line_terminator(Some(b'\n')).build(&query.text) {
            Err(error) if matches!(error.kind(), ErrorKind::NotAllowed(_)) => {
                (builder.line_terminator(None).build(&query.text), true)
            }
            built => (built, false),
        };
        let matcher =
            matcher.map_err(|cause| Error::Invalid(format!("cannot search for `{:.100}`: {cause}", query.text)))?;
        let mut overrides = OverrideBuilder::new(folder);
        let globs = globs.iter().try_for_each(|glob| overrides.add(glob).map(drop)).and_then(|()| overrides.build());
        let roots =
            if paths.is_empty() { vec![folder.clone()] } else { paths.iter().map(|path| folder.join(path)).collect() };
        Ok(Self {
            matcher,
            spans_lines,
            is_beyond_ascii: !query.text.is_ascii(),
            globs: globs.map_err(|cause| Error::Invalid(cause.to_string()))?,
            roots,
            has_hidden: *has_hidden,
        })
    }

    /// Gives `visit` each file that has a match, or that cannot be read, on several threads. It is also called with `None`
    /// for each other file, and the search ends when it returns false. Binary files are left out.
    ///
    /// `unsaved` are texts to search in the place of files, whose paths have no links in them.
    pub fn run(&self, unsaved: Vec<(PathBuf, Text)>, visit: impl Fn(Option<Result<FileMatches>>) -> bool + Sync) {
        let (existing, new): (Vec<_>, Vec<_>) = unsaved.into_iter().partition(|(path, _)| path.exists());
        let mut only_unsaved = Vec::new();
        for (path, text) in new {
            let Some(path) = self.spelling_of(&path) else { continue };
            visit(self.search_text(&mut self.searcher(), &text, &path).transpose());
            only_unsaved.push(path);
        }
        let mut unsaved = Unsaved(HashMap::new());
        for (path, text) in existing {
            unsaved.0.entry(path.file_name().unwrap_or_default().into()).or_default().push((path, text));
        }

        let mut roots = self.roots.iter().filter(|root| !only_unsaved.contains(root));
        let Some(first) = roots.next() else { return };
        let mut walk = walker(first);
        roots.for_each(|root| _ = walk.add(root));
        walk.hidden(!self.has_hidden).overrides(self.globs.clone()).filter_entry(|entry| entry.file_name() != ".git");
        walk.build_parallel().run(|| {
            let (mut searcher, mut bytes, visit, unsaved) = (self.searcher(), Vec::new(), &visit, &unsaved);
            Box::new(move |entry| {
                let found = match entry {
                    Ok(entry) if !is_file(&entry) => Ok(None),
                    Ok(entry) => match unsaved.text_of(entry.path()) {
                        Some(text) => self.search_text(&mut searcher, text, entry.path()),
                        None => self.search_file(&mut searcher, &mut bytes, entry.path()),
                    },
                    Err(cause) => Err(Error::Invalid(cause.to_string())),
                };
                if visit(found.transpose()) { WalkState::Continue } else { WalkState::Quit }
            })
        });
    }

    /// The path by which the walk would come to a file that is not on the disk, if it would.
    fn spelling_of(&self, real: &Path) -> Option<PathBuf> {
        let under = |root: &PathBuf| match root.canonicalize() {
            Ok(folder) => Some(root.join(real.strip_prefix(folder).ok()?)),
            Err(_) => (root.parent()?.canonicalize().ok()?.join(root.file_name()?) == real).then(|| root.clone()),
        };
        self.roots.iter().find_map(under).filter(|path| !self.globs.matched(path, false).is_ignore())
    }

    fn searcher(&self) -> Searcher {
        SearcherBuilder::new().multi_line(self.spans_lines).binary_detection(BinaryDetection::quit(0)).build()
    }

    fn search_bytes(&self, searcher: &mut Searcher, bytes: &[u8]) -> io::Result<Vec<LineMatches>> {
        let mut found = Collector { matcher: &self.matcher, lines: Vec::new() };
        searcher.search_slice(&self.matcher, bytes, &mut found).map(|()| found.lines)
    }

    fn search_text(&self, searcher: &mut Searcher, text: &Text, path: &Path) -> Result<Option<FileMatches>> {
        let lines =
            self.search_bytes(searcher, text.slice(0..text.len()).as_bytes()).map_err(Error::file("search", path))?;
        Ok((!lines.is_empty()).then(|| FileMatches { path: path.into(), lines, checksum: None }))
    }

    /// `bytes` is room that is used again from file to file.
    fn search_file(&self, searcher: &mut Searcher, bytes: &mut Vec<u8>, path: &Path) -> Result<Option<FileMatches>> {
        let mut search = || {
            let file = File::open(path)?;
            bytes.clear();
            if (&file).take(LARGEST_READ_WHOLE).read_to_end(bytes)? as u64 == LARGEST_READ_WHOLE {
                let mut found = Collector { matcher: &self.matcher, lines: Vec::new() };
                searcher.search_reader(&self.matcher, bytes.as_slice().chain(file), &mut found)?;
                return Ok((found.lines, None));
            }
            let lines = self.search_bytes(searcher, bytes)?;
            if lines.is_empty() && !self.is_beyond_ascii {
                return Ok((lines, None));
            }
            let is_marked_utf16 = matches!(bytes[..], [0xff, 0xfe, ..] | [0xfe, 0xff, ..]);
            let lines = if !is_marked_utf16 && memchr::memchr(0, bytes).is_some() {
                Vec::new()
            } else if is_marked_utf16 || std::str::from_utf8(bytes).is_ok() {
                lines
            } else {
                let (text, _) = decode_all(bytes, &Hints::default());
                self.search_bytes(searcher, text.slice(0..text.len()).as_bytes())?
            };
            Ok((lines, Some(crc32fast::hash(bytes))))
        };
        let (lines, checksum) = search().map_err(Error::file("search", path))?;
        Ok((!lines.is_empty()).then(|| FileMatches { path: path.into(), lines, checksum }))
    }
}

/// A link counts only where it was named.
fn is_file(entry: &DirEntry) -> bool {
    entry.file_type().is_some_and(|kind| kind.is_file()) || entry.depth() == 0 && entry.path().is_file()
}

struct Collector<'a> {
    matcher: &'a RegexMatcher,
    lines: Vec<LineMatches>,
}

fn without_line_end(line: &[u8]) -> &[u8] {
    line.strip_suffix(b"\n").map_or(line, |rest| rest.strip_suffix(b"\r").unwrap_or(rest))
}

impl Sink for Collector<'_> {
    type Error = io::Error;

    /// It is given one line, or under a pattern that spans lines, all that its matches touch.
    fn matched(&mut self, searcher: &Searcher, found: &SinkMatch) -> io::Result<bool> {
        let block = if searcher.multi_line() { found.bytes() } else { without_line_end(found.bytes()) };
        let mut line = found.line_number().unwrap_or(1) as usize - 1;
        let (mut line_start, mut counted_to) = (0, 0);
        let note = |place: grep_matcher::Match| {
            for end in memchr::memchr_iter(b'\n', &block[counted_to..place.start()]) {
                (line, line_start) = (line + 1, counted_to + end + 1);
            }
            counted_to = place.start();
            let range = place.start() - line_start..place.end() - line_start;
            match self.lines.last_mut().filter(|last| last.line == line) {
                Some(last) => last.ranges.push(range),
                None => {
                    let text = block[line_start..].split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
                    let text = String::from_utf8_lossy(without_line_end(text)).into();
                    self.lines.push(LineMatches { line, text, ranges: vec![range] });
                }
            }
            true
        };
        self.matcher.find_iter(block, note).map_err(io::Error::other)?;
        Ok(true)
    }
}
