//! Vim's patterns, translated for the simplest engine that can run each.

mod classes;
mod replacement;
mod tokens;
mod translate;

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use memchr::memmem::Finder;
use regex_automata::{Input, meta};
pub use replacement::Replacement;
use translate::Translation;

use crate::limits::{BACKTRACKING, COMPILED_PATTERN, PATTERN};
use crate::{Error, Host, Result, fail};

/// The options that change what a pattern means.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Syntax {
    pub ignore_case: bool,
    pub smart_case: bool,
    pub no_magic: bool,
    /// What `~` matches.
    pub last_substitute: Rc<str>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    /// `^` and `$` match at its ends only, and a line feed is a character like any other.
    String,
    /// Whole lines, which end in `\n` or `\r\n`. Only `\n` and `\_x` match such an ending.
    Lines,
}

/// The match, and what `\1` to `\9` hold.
pub type Captures = [Option<Range<usize>>; 10];

pub struct Pattern {
    engine: Engine,
    subject: Subject,
    translation: Translation,
}

enum Engine {
    Literal(Box<Finder<'static>>),
    Linear(meta::Regex),
    /// With the steps that it is allowed. It is compiled again when a haystack calls for more, or for the fewest.
    Backtracking(RefCell<(fancy_regex::Regex, usize)>),
}

const CACHED: usize = 64;

type Cache = HashMap<String, Vec<(Syntax, Rc<Pattern>)>>;

thread_local! {
    static CACHE: RefCell<Cache> = RefCell::default();
}

impl Pattern {
    pub fn compile(source: &str, syntax: &Syntax, subject: Subject) -> Result<Rc<Self>> {
        let cached = CACHE.with_borrow(|cache| {
            let found = cache.get(source)?.iter().find(|(used, pattern)| used == syntax && pattern.subject == subject);
            found.map(|(_, pattern)| pattern.clone())
        });
        if let Some(pattern) = cached {
            return Ok(pattern);
        }
        if source.len() > PATTERN {
            fail!("E339: Pattern too long: the limit is {} MiB", PATTERN >> 20);
        }
        let translation = translate::translate(source, syntax, subject)?;
        let pattern = Rc::new(Self { engine: Engine::new(&translation)?, subject, translation });
        CACHE.with_borrow_mut(|cache| {
            if cache.values().map(Vec::len).sum::<usize>() >= CACHED {
                cache.clear();
            }
            cache.entry(source.into()).or_default().push((syntax.clone(), pattern.clone()));
        });
        Ok(pattern)
    }

    /// As expressions use it: always magic, never smart about case, and by 'ignorecase' unless told.
    pub fn for_strings(host: &dyn Host, source: &str, ignore_case: Option<bool>) -> Result<Rc<Self>> {
        let syntax = host.syntax();
        let ignore_case = ignore_case.unwrap_or(syntax.ignore_case);
        Self::compile(source, &Syntax { ignore_case, smart_case: false, no_magic: false, ..syntax }, Subject::String)
    }

    /// Whether a match may depend on more than one line.
    pub fn spans_lines(&self) -> bool {
        self.translation.spans_lines
    }

    /// Whether it has `\%^` or `\%$`, which take the ends of the haystack for those of the buffer.
    pub fn needs_whole_text(&self) -> bool {
        self.translation.needs_whole_text
    }

    /// The text, if the pattern matches that and nothing else.
    pub fn literal(&self) -> Option<&str> {
        self.translation.literal.as_deref()
    }

    /// The first match that starts at `from` or later. What lies before is seen by `^`, `\<` and look-behind.
    pub fn find_at(&self, haystack: &str, from: usize) -> Result<Option<Range<usize>>> {
        Ok(self.search(haystack, from, self.is_marked())?.and_then(|[whole, ..]| whole))
    }

    pub fn captures_at(&self, haystack: &str, from: usize) -> Result<Option<Captures>> {
        self.search(haystack, from, self.is_marked() || !self.translation.groups.is_empty())
    }

    /// Whether it has `\zs` or `\ze`.
    fn is_marked(&self) -> bool {
        !self.translation.starts.is_empty() || !self.translation.ends.is_empty()
    }

    fn search(&self, haystack: &str, mut from: usize, with_groups: bool) -> Result<Option<Captures>> {
        while from <= haystack.len() {
            let Some((start, captures)) = self.attempt(haystack, haystack.ceil_char_boundary(from), with_groups)?
            else {
                break;
            };
            // No line has a place within its ending, and none follows the last ending.
            let is_outside = match (haystack.as_bytes()[..start].last(), haystack.as_bytes().get(start)) {
                (Some(b'\r'), Some(b'\n')) | (Some(b'\n'), None) => self.subject == Subject::Lines,
                _ => false,
            };
            if !is_outside {
                return Ok(Some(captures));
            }
            from = start + 1;
        }
        Ok(None)
    }

    /// Where the engine's match starts, which may be before `\zs`, and the captures.
    fn attempt(&self, haystack: &str, from: usize, with_groups: bool) -> Result<Option<(usize, Captures)>> {
        let whole = |range: Range<usize>| {
            let mut captures = Captures::default();
            captures[0] = Some(range.clone());
            (range.start, captures)
        };
        Ok(match &self.engine {
            Engine::Literal(finder) => {
                let found = finder.find(&haystack.as_bytes()[from..]);
                found.map(|at| whole(from + at..from + at + finder.needle().len()))
            }
            Engine::Linear(regex) if with_groups => {
                let mut groups = regex.create_captures();
                regex.search_captures(&Input::new(haystack).range(from..), &mut groups);
                self.captures(|index| groups.get_group(index).map(|span| span.range()))
            }
            Engine::Linear(regex) => {
                regex.search(&Input::new(haystack).range(from..)).map(|found| whole(found.range()))
            }
            Engine::Backtracking(compiled) => {
                let (regex, allowed) = &mut *compiled.borrow_mut();
                let needed = allowance(haystack.len());
                if needed != *allowed && (needed > *allowed || needed == allowance(0)) {
                    (*regex, *allowed) = (backtracking(&self.translation.regex, needed)?, needed);
                }
                let Ok(groups) = regex.captures_from_pos(haystack, from) else {
                    fail!(
                        "E363: pattern uses more memory than 'maxmempattern': it backtracks over {allowed} times or too deep"
                    );
                };
                groups.and_then(|groups| self.captures(|index| groups.get(index).map(|found| found.range())))
            }
        })
    }

    fn captures(&self, group: impl Fn(usize) -> Option<Range<usize>>) -> Option<(usize, Captures)> {
        let whole = group(0)?;
        let last = |marks: &[usize]| marks.iter().filter_map(|&mark| Some(group(mark)?.start)).max();
        let start = last(&self.translation.starts).unwrap_or(whole.start).max(whole.start);
        let mut captures = Captures::default();
        captures[0] = Some(start..last(&self.translation.ends).unwrap_or(whole.end).max(start));
        for (capture, &index) in captures[1..].iter_mut().zip(&self.translation.groups) {
            *capture = group(index);
        }
        Some((whole.start, captures))
    }
}

/// Every place where a match fails to start costs some steps, so the limit grows with the haystack.
fn allowance(length: usize) -> usize {
    (length.next_power_of_two() * 16).clamp(*BACKTRACKING.start(), *BACKTRACKING.end())
}

impl Engine {
    fn new(translation: &Translation) -> Result<Self> {
        if let Some(literal) = &translation.literal {
            return Ok(Self::Literal(Box::new(Finder::new(literal).into_owned())));
        }
        if translation.backtracks {
            return Ok(Self::Backtracking(RefCell::new((
                backtracking(&translation.regex, allowance(0))?,
                allowance(0),
            ))));
        }
        let config = meta::Config::new().nfa_size_limit(Some(COMPILED_PATTERN));
        let built = meta::Builder::new().configure(config).build(&translation.regex);
        built.map(Self::Linear).map_err(|error| match error.syntax_error() {
            Some(_) => Error::new("E339: Pattern too long: it nests too deeply"),
            None => Error::new(format!("E339: Pattern too long: the limit is {} MiB compiled", COMPILED_PATTERN >> 20)),
        })
    }
}

fn backtracking(regex: &str, allowance: usize) -> Result<fancy_regex::Regex> {
    let mut builder = fancy_regex::RegexBuilder::new(regex);
    builder.backtrack_limit(allowance).delegate_size_limit(COMPILED_PATTERN).seek(true);
    builder.build().map_err(|error| Error::new(format!("E383: Unsupported pattern: {error}")))
}

/// The offset of the delimiter that closes the pattern at the start of `text`, or else the length of `text`.
pub fn pattern_end(text: &str, delimiter: char) -> usize {
    let (mut rest, mut magic) = (text.chars(), true);
    loop {
        let at = text.len() - rest.as_str().len();
        let opens_collection = match rest.next() {
            None => return at,
            Some(c) if c == delimiter => return at,
            Some('\\') => match rest.next() {
                Some(mode @ ('v' | 'm' | 'V' | 'M')) => {
                    magic = mode.is_lowercase();
                    false
                }
                next => next == Some('[') && !magic,
            },
            Some(c) => c == '[' && magic,
        };
        if opens_collection {
            let Some(length) = classes::collection_length(rest.as_str()) else { return text.len() };
            rest = rest.as_str()[length..].chars();
        }
    }
}
