//! Where each kind of completion gets its matches.

use std::collections::HashSet;
use std::io::Read;
use std::path::PathBuf;
use std::rc::Rc;

use super::items::{Item, Items};
use super::words::{Finder, Found, Unit};
use super::{Kind, Matches};
use crate::motions::is_blank;
use crate::{Buffer, Opt, Pos, Result, Value, Vi, fail};

/// Matches are taken from this many bytes on each side of the cursor, and from twice as many of another buffer.
const REACH: usize = 1 << 20;
/// Of a dictionary or a thesaurus, in bytes.
const MOST_READ: u64 = 16 << 20;
/// From buffers and files together.
const MOST_MATCHES: usize = 1000;
/// The text to be completed starts within this many bytes of the cursor.
const LONGEST_TYPED: usize = 4096;

/// What to look for.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub(super) kind: Kind,
    pub(super) is_backward: bool,
    /// To go on from an earlier completion: the text after which the next word or line is wanted.
    pub(super) thread: Option<&'a str>,
}

/// One gathering of matches from several places.
struct Search<'a> {
    vi: &'a Vi<'a>,
    finder: Finder<'a>,
    is_backward: bool,
    items: Items,
    /// The numbers of the buffers that have been read.
    read: HashSet<i64>,
}

fn is_in_file_name(c: char) -> bool {
    c.is_alphanumeric() || !c.is_ascii() || "/.-_+,#$%~=".contains(c)
}

impl Search<'_> {
    /// Going backward, the whole list is turned round at the end, so what has an order of its own goes in reversed.
    fn add_in_order(&mut self, items: Vec<Item>) {
        let start = self.items.all.len();
        items.into_iter().for_each(|item| self.items.add(item));
        if self.is_backward {
            self.items.all[start..].reverse();
        }
    }

    fn add_found<'t>(&mut self, found: impl Iterator<Item = Found<'t>>) {
        let mut seen = HashSet::new();
        let room = MOST_MATCHES.saturating_sub(self.items.all.len());
        for found in found.filter(|found| seen.insert((found.text, found.sequel))).take(room) {
            self.items.add(self.finder.item(found));
        }
    }

    fn add_found_in_order(&mut self, found: Vec<Found>) {
        let start = self.items.all.len();
        self.add_found(found.into_iter());
        if self.is_backward {
            self.items.all[start..].reverse();
        }
    }

    /// In the current buffer, the nearest match in the direction of the search comes first.
    fn add_buffer(&mut self, buffer: &Buffer, anchor: Pos) -> Result<()> {
        if !self.read.insert(buffer.number) || self.items.all.len() >= MOST_MATCHES {
            return Ok(());
        }
        if !self.vi.session.has_loaded(buffer) {
            return self.vi.session.file_of(buffer).map_or(Ok(()), |path| self.add_file(path, false));
        }
        let lines = buffer.lines();
        let here = (buffer.id == self.vi.buffer().id).then(|| lines.offset(anchor));
        let start = lines.text.floor(here.unwrap_or(0).saturating_sub(REACH));
        let text = lines.text.slice(start..lines.text.floor(start + 2 * REACH));
        let mut found = self.finder.scan(&text)?;
        if let Some(here) = here.map(|here| here - start) {
            // With nothing typed, the word after the cursor is a match as any other.
            found.retain(|found| found.at != here || self.finder.typed.is_empty() && self.finder.unit == Unit::Word);
            let before = found.partition_point(|found| found.at < here);
            found.rotate_left(before);
            if self.vi.completes_with("nearest") {
                let line = anchor.line.saturating_sub(lines.pos(start).line);
                found.sort_by_key(|found| found.line.abs_diff(line));
                self.add_found_in_order(found);
                return Ok(());
            }
        }
        if self.is_backward {
            found.reverse();
        }
        self.add_found(found.into_iter());
        Ok(())
    }

    fn add_buffers(&mut self, buffers: impl Iterator<Item = Rc<Buffer>>) -> Result<()> {
        let current = self.vi.buffer().id;
        buffers.filter(|buffer| buffer.id != current).try_for_each(|buffer| self.add_buffer(&buffer, Pos::default()))
    }

    /// A word list `keeps_order` whichever way the search goes.
    fn add_file(&mut self, path: PathBuf, keeps_order: bool) -> Result<()> {
        let path = self.vi.session.client.resolve(&path);
        let bytes = self.vi.off_thread(move || {
            let mut bytes = Vec::new();
            if path.is_file() {
                std::fs::File::open(path).ok()?.take(MOST_READ).read_to_end(&mut bytes).ok()?;
            }
            Some(bytes)
        })?;
        let text = String::from_utf8_lossy(bytes.as_deref().unwrap_or_default());
        let found = self.finder.scan(&text)?;
        if self.is_backward && !keeps_order {
            self.add_found(found.into_iter().rev())
        } else {
            self.add_found_in_order(found)
        }
        Ok(())
    }

    /// `names` may have wildcards.
    fn add_files(&mut self, names: &[String]) -> Result<()> {
        for name in names.iter().filter(|name| *name != "spell") {
            self.vi.expand_names(name, false)?.into_iter().try_for_each(|path| self.add_file(path, true))?;
        }
        Ok(())
    }

    /// One item of 'complete', other than a function. Tags and included files give nothing.
    fn add_place(&mut self, place: &str, anchor: Pos) -> Result<()> {
        let vi = self.vi;
        let takes_words = matches!(self.finder.unit, Unit::Word);
        let listed = |is_listed: bool| {
            vi.session.known_buffers().into_iter().filter(move |buffer| buffer.is_listed() == is_listed)
        };
        match place.split_at_checked(1).unwrap_or_default() {
            (".", _) => self.add_buffer(&vi.buffer(), anchor),
            ("w", _) => self.add_buffers(vi.tab().windows().iter().map(|window| window.buffer())),
            ("b", _) => self.add_buffers(listed(true).filter(|buffer| vi.session.has_loaded(buffer))),
            ("u", _) => self.add_buffers(listed(true).filter(|buffer| !vi.session.has_loaded(buffer))),
            ("U", _) => self.add_buffers(listed(false)),
            ("k", "") if takes_words => self.add_files(&vi.items_of(Opt::Dictionary)),
            ("s", "") if takes_words => self.add_files(&vi.items_of(Opt::Thesaurus)),
            ("k" | "s", name) if takes_words => self.add_files(&[name.into()]),
            ("f", _) if takes_words => {
                let names = listed(true).map(|buffer| vi.session.name_of(&buffer));
                let names = names.filter_map(|name| Some(name.rsplit('/').next()?.to_owned()));
                let items = names.filter(|name| !name.is_empty() && name.starts_with(self.finder.typed)).map(Item::of);
                self.add_in_order(items.collect());
                Ok(())
            }
            _ => Ok(()),
        }
    }
}

impl Vi<'_> {
    /// The end of the line before the cursor.
    pub(super) fn text_before_cursor(&self) -> String {
        let cursor = self.cursor();
        self.lines().slice(Pos::new(cursor.line, cursor.col.saturating_sub(LONGEST_TYPED))..cursor)
    }

    /// `None` if a function has called the completion off.
    pub(super) fn find_matches(&self, request: Request) -> Result<Option<Matches>> {
        let function = match request.kind {
            Kind::Function => Some(Opt::CompleteFunc),
            Kind::Omni => Some(Opt::OmniFunc),
            Kind::Thesaurus if !self.string(Opt::ThesaurusFunc).is_empty() => Some(Opt::ThesaurusFunc),
            _ => None,
        };
        match (function, request.kind) {
            (Some(option), _) => match self.option_function(option) {
                Some(function) => self.matches_of_function(&function),
                None => fail!("E764: Option '{}' is not set", option.declaration().name),
            },
            (_, Kind::File) => self.matching_files().map(Some),
            (_, Kind::CommandLine) => Ok(Some(self.matching_commands())),
            _ => self.matching_text(request).map(Some),
        }
    }

    fn matching_files(&self) -> Result<Matches> {
        let before = self.text_before_cursor();
        let typed = &before[before.trim_end_matches(is_in_file_name).len()..];
        let (folder, name) = typed.split_at(typed.rfind('/').map_or(0, |slash| slash + 1));
        let quoted = folder.replace('%', "\\%").replace('#', "\\#");
        let path = self.expand_names(&quoted, false)?.pop().unwrap_or_else(|| ".".into());
        let names = self.names_in(&path, name)?.into_iter().filter(|name| !name.contains('\n'));
        let items = names.map(|name| Item::of([folder, &name].concat())).collect();
        Ok(Matches { start: self.cursor().col.saturating_sub(typed.len()), items, refreshes: false })
    }

    fn matching_commands(&self) -> Matches {
        let before = self.text_before_cursor();
        let (start, words) = self.complete_command(&before);
        let typed = before.get(start..).unwrap_or_default();
        let items = words.into_iter().filter(|word| !word.contains('\n')).map(Item::of).collect();
        Matches { start: self.cursor().col.saturating_sub(typed.len()), items, refreshes: false }
    }

    /// The function that an item of 'complete' names.
    fn function_of_place(&self, place: &str) -> Result<Option<Value>> {
        Ok(match place.strip_prefix('F') {
            None if place == "o" => self.option_function(Opt::OmniFunc),
            None => None,
            Some("") => self.option_function(Opt::CompleteFunc),
            Some(code) if code.contains(['(', '{']) => Some(self.evaluate(code)?),
            Some(name) => Some(name.into()),
        })
    }

    fn matching_text(&self, Request { kind, is_backward, thread }: Request) -> Result<Matches> {
        let cursor = self.cursor();
        let classes = self.classes(false);
        let before = self.text_before_cursor();
        let class =
            Some(classes.of(before.chars().next_back())).filter(|_| before.ends_with(|c| classes.is_keyword(c)));
        let word = &before[before.trim_end_matches(|c| Some(classes.of(Some(c))) == class).len()..];
        let (unit, typed) = match (kind, thread) {
            (Kind::Line, Some(line)) => (Unit::NextLine, line),
            (Kind::Line, None) => (Unit::Line, before.trim_start_matches(is_blank)),
            (Kind::Thesaurus, _) => (Unit::Synonym, word),
            (_, Some(text)) => (Unit::NextWord, text),
            (_, None) => (Unit::Word, word),
        };
        let infers_case = self.flag(Opt::IgnoreCase) && self.flag(Opt::InferCase);
        let is_cased = self.flag(Opt::SmartCase) && !infers_case && typed.chars().any(char::is_uppercase);
        let finder = Finder {
            vi: self,
            unit,
            typed,
            classes,
            ignores_case: self.flag(Opt::IgnoreCase) && !is_cased,
            infers_case,
            is_fuzzy: self.completes_with("fuzzy") && matches!(unit, Unit::Word | Unit::Line),
            doubles_spaces: self.flag(Opt::JoinSpaces),
        };
        let start = cursor.col.saturating_sub(if unit == Unit::NextLine { 0 } else { typed.len() });
        let anchor = match unit {
            Unit::NextLine => self.lines().first_nonblank(cursor.line.saturating_sub(1)),
            _ => Pos::new(cursor.line, start),
        };
        let places = match kind {
            Kind::Keyword { is_local: true } => vec![".".into()],
            Kind::Dictionary | Kind::Thesaurus => Vec::new(),
            _ => self.items_of(Opt::Complete),
        };
        let mut search = Search { vi: self, finder, is_backward, items: Items::default(), read: HashSet::new() };
        match kind {
            Kind::Dictionary => search.add_files(&self.items_of(Opt::Dictionary))?,
            Kind::Thesaurus => search.add_files(&self.items_of(Opt::Thesaurus))?,
            _ => {}
        }
        let mut matches = Matches { start, ..Matches::default() };
        for place in &places {
            let limit = place.rsplit_once('^').and_then(|(place, limit)| Some((place, limit.parse::<usize>().ok()?)));
            let (place, limit) = limit.unwrap_or((place, 0));
            let count = search.items.all.len();
            let offered = match self.function_of_place(place)?.filter(|_| unit == Unit::Word) {
                Some(function) => self.matches_of_function(&function)?,
                None => search.add_place(place, anchor).map(|()| None)?,
            };
            let own_start = offered.as_ref().map_or(start, |offered| offered.start.min(start));
            matches.refreshes |= offered.as_ref().is_some_and(|offered| offered.refreshes);
            search.add_in_order(offered.map(|offered| offered.items).unwrap_or_default());
            if limit > 0 && !is_backward {
                search.items.all.truncate(count.saturating_add(limit));
            }
            // A function may complete more than the word. The other matches then take that text in.
            let (earlier, own) = search.items.all.split_at_mut(count);
            let narrower = if own_start < matches.start { earlier } else { own };
            let between = Pos::new(cursor.line, own_start.min(matches.start))
                ..Pos::new(cursor.line, own_start.max(matches.start));
            let between = self.lines().slice(between);
            narrower.iter_mut().for_each(|item| item.word.insert_str(0, &between));
            matches.start = matches.start.min(own_start);
        }
        matches.refreshes |= search.items.all.len() >= MOST_MATCHES;
        matches.items = search.items.all;
        if is_backward {
            matches.items.reverse();
        }
        Ok(matches)
    }
}
