//! A compiled query.

use std::ops::Range;

use regex_automata::util::captures::Captures;
use regex_cursor::Input;
use regex_cursor::engines::meta::Regex;
use regex_syntax::hir::{Class, Hir, HirKind};

use super::Query;
use super::line_ends::with_whole_line_ends;
use super::literal::Literal;
use crate::error::{Error, Result};
use crate::text::Text;
use crate::text::words::is_word_char;

/// The selection is compiled as a query on the state thread, so its size is limited.
const LONGEST_QUERY: usize = 64 << 10;

/// How far past its ends a match can depend on the text: one character, or a CRLF.
const CONTEXT: usize = 4;

/// How many characters of one word are passed over between two searches.
const LONGEST_SKIP: usize = 64 << 10;

#[derive(Debug)]
pub(crate) struct Pattern {
    regex: Regex,
    literal: Option<Literal>,
    whole_words: bool,
    /// Whether `$1` in a substitute stands for a group.
    pub has_groups: bool,
    longest: Option<usize>,
    crosses_lines: bool,
}

impl Pattern {
    pub(crate) fn new(query: &Query) -> Result<Self> {
        if query.text.len() > LONGEST_QUERY {
            return Err(Error::Limit(format!("the query is over the limit of {} KiB", LONGEST_QUERY >> 10)));
        }
        let refuse = |cause: String| Error::Invalid(format!("cannot search for `{:.100}`: {cause}", query.text));
        let source = if query.regex { query.text.clone() } else { regex_syntax::escape(&query.text) };
        let mut parser = regex_syntax::ParserBuilder::new();
        parser.case_insensitive(!query.case_sensitive).multi_line(true).crlf(true);
        let hir = parser.build().parse(&source).map_err(|error| match error {
            regex_syntax::Error::Parse(error) => refuse(error.kind().to_string()),
            regex_syntax::Error::Translate(error) => refuse(error.kind().to_string()),
            other => refuse(other.to_string()),
        })?;
        let hir = with_whole_line_ends(hir);
        let regex = Regex::builder().build_many_from_hir(&[&hir]).map_err(|error| match error.size_limit() {
            Some(limit) => refuse(format!("compiled, it is over the limit of {} MiB", limit >> 20)),
            None => refuse(error.to_string()),
        })?;
        let (longest, crosses_lines) = (hir.properties().maximum_len(), can_match_newline(&hir));
        Ok(Self {
            regex,
            literal: Literal::of(&hir),
            whole_words: query.whole_words,
            has_groups: query.regex,
            longest,
            crosses_lines,
        })
    }

    /// The earliest start of a match that an edit at `offset` can make or break.
    pub(super) fn reach_back(&self, text: &Text, offset: usize) -> usize {
        let by_length = self.longest.map_or(0, |longest| text.floor(offset.saturating_sub(longest + CONTEXT)));
        by_length.max(if self.crosses_lines { 0 } else { text.start_of_line_at(offset) })
    }

    /// The latest end of a match that starts by `offset`.
    pub(super) fn reach_forward(&self, text: &Text, offset: usize) -> usize {
        let by_length = self.longest.map_or(text.len(), |longest| text.floor(offset + longest + CONTEXT));
        by_length.min(if self.crosses_lines { text.len() } else { text.line_start(text.line_of(offset).next()) })
    }

    /// The matches within `range`, in order. An empty one that touches the end of another does not count, nor does
    /// one within a CRLF.
    ///
    /// Each search is linear, but one may read far past its match, so that all together are quadratic. `goes_on` is
    /// asked before each.
    pub(crate) fn find_in(
        &self,
        text: &Text,
        range: Range<usize>,
        mut goes_on: impl FnMut() -> bool,
    ) -> impl Iterator<Item = Range<usize>> {
        let mut by_literal = self.literal.as_ref().map(|literal| literal.searcher(text, range.clone()));
        let mut by_regex = None;
        let (mut at, mut last_end) = (range.start, None);
        std::iter::from_fn(move || {
            while at <= range.end && goes_on() {
                let found = match &mut by_literal {
                    Some(search) => search(at)?,
                    None => {
                        let (cache, input) =
                            by_regex.get_or_insert_with(|| (self.regex.create_cache(), input(text, range.clone())));
                        input.set_start(at);
                        self.regex.search_with(cache, input)?.range()
                    }
                };
                let counts = !(found.is_empty() && (last_end == Some(found.end) || is_within_crlf(text, found.end)))
                    && (!self.whole_words || is_whole_word(text, &found));
                at = match counts && !found.is_empty() {
                    true => found.end,
                    // No start within this word can count.
                    false if self.whole_words && text.chars_after(found.start).next().is_some_and(is_word_char) => {
                        let word = text.chars_after(found.start).take(LONGEST_SKIP).take_while(|&c| is_word_char(c));
                        found.start + word.map(char::len_utf8).sum::<usize>()
                    }
                    false => found.start + text.chars_after(found.start).next().map_or(1, char::len_utf8),
                };
                if counts {
                    last_end = Some(found.end);
                    return Some(found);
                }
            }
            None
        })
    }

    /// Of the group with this name or number.
    pub(super) fn group_index(&self, name: &str) -> Option<usize> {
        let (groups, only) = (self.regex.group_info(), regex_automata::PatternID::ZERO);
        name.parse().ok().filter(|&index| index < groups.group_len(only)).or_else(|| groups.to_index(only, name))
    }

    /// The groups of a match.
    pub(super) fn groups(&self, text: &Text, found: Range<usize>) -> Captures {
        let (mut groups, mut input) = (self.regex.create_captures(), input(text, found));
        input.set_anchored(regex_automata::Anchored::Yes);
        self.regex.search_captures(input, &mut groups);
        groups
    }
}

fn input(text: &Text, range: Range<usize>) -> Input<impl regex_cursor::Cursor> {
    Input::new(text.regex_cursor(range.start)).range(range)
}

fn is_within_crlf(text: &Text, offset: usize) -> bool {
    text.byte(offset) == Some(b'\n') && text.chars_before(offset).next() == Some('\r')
}

/// Whether neither end of `range` cuts a word in two.
fn is_whole_word(text: &Text, range: &Range<usize>) -> bool {
    let cuts = |offset| {
        text.chars_before(offset).next().is_some_and(is_word_char)
            && text.chars_after(offset).next().is_some_and(is_word_char)
    };
    !cuts(range.start) && !cuts(range.end)
}

fn can_match_newline(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Literal(literal) => literal.0.contains(&b'\n'),
        HirKind::Class(Class::Unicode(class)) => {
            class.iter().any(|range| (range.start()..=range.end()).contains(&'\n'))
        }
        HirKind::Class(Class::Bytes(class)) => class.iter().any(|range| (range.start()..=range.end()).contains(&b'\n')),
        other => other.subs().iter().any(can_match_newline),
    }
}
