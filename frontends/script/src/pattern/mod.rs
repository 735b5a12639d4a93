//! Vim's patterns. In a long text, a `finder` proposes places in linear time. The `matcher` decides where that leaves a
//! doubt, and by itself in a short text, for which a finder would take longer to build than it saves.

mod classes;
mod finder;
mod matcher;
mod parse;
mod places;
mod program;
mod replacement;
mod tokens;
mod tree;
mod words;

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use finder::Finder;
use matcher::Matcher;
use parse::Properties;
pub use places::{Landmarks, Locator, Place};
use program::Program;
pub use replacement::Replacement;
use tree::{Node, is_composing};
pub use words::{Class, Keywords};

use crate::limits::PATTERN;
use crate::{Host, Result, fail};

/// The options that change what a pattern means.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Syntax {
    pub ignore_case: bool,
    pub smart_case: bool,
    pub no_magic: bool,
    /// What `~` matches.
    pub last_substitute: Rc<str>,
    /// 'iskeyword', if it is not to be taken at its default.
    pub keywords: Option<Rc<str>>,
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
    compiled: Rc<Compiled>,
    landmarks: Landmarks,
}

struct Compiled {
    tree: Node,
    properties: Properties,
    subject: Subject,
    keywords: Keywords,
    literal: Option<String>,
    program: Program,
    finder: OnceCell<Option<Finder>>,
}

const CACHED: usize = 256;
/// A pattern that is larger than this, in instructions, has the cache emptied for it.
const LARGEST_CACHED: usize = 1 << 12;
/// Up to this many bytes, a haystack is searched without a finder.
const SHORT: usize = 256;

type Cache = HashMap<String, Vec<(Syntax, Rc<Pattern>)>>;

thread_local! {
    static CACHE: RefCell<Cache> = RefCell::default();
}

impl Pattern {
    pub fn compile(source: &str, syntax: &Syntax, subject: Subject) -> Result<Rc<Self>> {
        let cached = CACHE.with_borrow(|cache| {
            let found =
                cache.get(source)?.iter().find(|(used, pattern)| used == syntax && pattern.compiled.subject == subject);
            found.map(|(_, pattern)| pattern.clone())
        });
        if let Some(pattern) = cached {
            return Ok(pattern);
        }
        if source.len() > PATTERN {
            fail!("E339: Pattern too long: the limit is {} MiB", PATTERN >> 20);
        }
        let keywords = Keywords::read(syntax.keywords.as_deref().unwrap_or(Keywords::DEFAULT));
        let (tree, properties) = parse::parse(source, syntax, keywords, subject)?;
        let program = Program::compile(&tree)?;
        let is_small = program.instructions.len() <= LARGEST_CACHED;
        let compiled = Compiled {
            literal: literal_of(&tree),
            tree,
            properties,
            subject,
            keywords,
            program,
            finder: OnceCell::new(),
        };
        let pattern = Rc::new(Self { compiled: Rc::new(compiled), landmarks: Landmarks::default() });
        CACHE.with_borrow_mut(|cache| {
            if cache.values().map(Vec::len).sum::<usize>() >= CACHED || !is_small {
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
        self.compiled.properties.spans_lines
    }

    /// Whether, by `\zs`, a match may be said to start on a later line than it does.
    pub fn moves_start_over_lines(&self) -> bool {
        self.compiled.properties.is_marked && self.spans_lines()
    }

    /// Whether it has `\%^` or `\%$`, which take the ends of the haystack for those of the buffer.
    pub fn needs_whole_text(&self) -> bool {
        self.compiled.properties.needs_whole_text
    }

    /// The text, if the pattern matches that and nothing else.
    pub fn literal(&self) -> Option<&str> {
        self.compiled.literal.as_deref()
    }

    /// The places in a buffer that it refers to. If there are any, use it [`Self::with_landmarks`].
    pub fn places(&self) -> &[Place] {
        &self.compiled.properties.places
    }

    pub fn with_landmarks(&self, landmarks: Landmarks) -> Rc<Self> {
        Rc::new(Self { compiled: self.compiled.clone(), landmarks })
    }

    /// The first match that starts at `from` or later. What lies before is seen by `^`, `\<` and look-behind.
    pub fn find_at(&self, haystack: &str, from: usize) -> Result<Option<Range<usize>>> {
        Ok(self.search(haystack, from, false, None)?.and_then(|[whole, ..]| whole))
    }

    pub fn captures_at(&self, haystack: &str, from: usize) -> Result<Option<Captures>> {
        self.search(haystack, from, true, None)
    }

    /// The same in a part of a buffer, if there is a locator. Without `with_groups`, those may be left out.
    pub fn search(
        &self,
        haystack: &str,
        from: usize,
        with_groups: bool,
        locator: Option<&dyn Locator>,
    ) -> Result<Option<Captures>> {
        let compiled = &*self.compiled;
        let finder = compiled.finder_for(haystack);
        let needs_groups = with_groups && compiled.properties.groups > 0;
        let mut matcher = Matcher::new(compiled, haystack, locator.map(|locator| (locator, &self.landmarks)));
        let mut next = from;
        while next <= haystack.len() {
            next = haystack.ceil_char_boundary(next);
            let Some(found) = finder.map_or(Some(next..haystack.len()), |finder| finder.find(haystack, next)) else {
                break;
            };
            let is_certain = !needs_groups && finder.is_some_and(|finder| finder.is_certain(haystack, &found));
            for start in (found.start..=found.end).filter(|&start| compiled.may_start_at(haystack, start)) {
                if is_certain && start == found.start {
                    let mut captures = Captures::default();
                    captures[0] = Some(found);
                    return Ok(Some(captures));
                } else if let Some(captures) = matcher.attempt(start)? {
                    return Ok(Some(captures));
                }
            }
            next = found.end + 1;
        }
        Ok(None)
    }
}

impl Compiled {
    fn finder_for(&self, haystack: &str) -> Option<&Finder> {
        let build = || match &self.literal {
            Some(literal) => Some(Finder::of_literal(literal)),
            None => Finder::new(&self.tree, &self.properties, self.subject),
        };
        let is_worth_it = haystack.len() > SHORT || self.literal.is_some();
        if is_worth_it { self.finder.get_or_init(build).as_ref() } else { self.finder.get()?.as_ref() }
    }

    fn may_start_at(&self, haystack: &str, start: usize) -> bool {
        let Some((before, after)) = haystack.split_at_checked(start) else { return false };
        match (before.as_bytes().last(), after.as_bytes().first()) {
            // No line has a place within its ending, and none follows the last ending.
            (Some(b'\r'), Some(b'\n')) | (Some(b'\n'), None) => self.subject == Subject::String,
            (None | Some(b'\n'), _) | (_, None | Some(..0xcc)) => true,
            _ => !after.starts_with(is_composing),
        }
    }
}

/// The text, if a pattern is no more than that.
fn literal_of(tree: &Node) -> Option<String> {
    let nodes = if let Node::Sequence(nodes) = tree { nodes } else { std::slice::from_ref(tree) };
    let text: Option<String> =
        nodes.iter().map(|node| if let Node::Char(c) = node { Some(*c) } else { None }).collect();
    text.filter(|text| !text.is_empty())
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
