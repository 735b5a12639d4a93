//! Finds words and lines in a text that complete what was typed.

use super::items::{Item, prefix_len};
use crate::motions::{Classes, is_blank};
use crate::{Result, Vi};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unit {
    Word,
    /// The typed text and the word that follows it.
    NextWord,
    Line,
    /// The line after one that starts with the typed text.
    NextLine,
    /// All words of a line that has a word that starts with the typed text.
    Synonym,
}

pub(super) struct Finder<'a> {
    pub(super) vi: &'a Vi<'a>,
    pub(super) unit: Unit,
    pub(super) typed: &'a str,
    pub(super) classes: Classes,
    pub(super) ignores_case: bool,
    /// 'infercase'.
    pub(super) infers_case: bool,
    /// A match need only have the typed characters in order.
    pub(super) is_fuzzy: bool,
    /// 'joinspaces'.
    pub(super) doubles_spaces: bool,
}

/// A match in a text, and the start of the next line if it goes on there.
#[derive(Clone, Copy)]
pub(super) struct Found<'t> {
    /// The offset at which the typed text was found.
    pub(super) at: usize,
    /// Within the text.
    pub(super) line: usize,
    pub(super) text: &'t str,
    pub(super) sequel: &'t str,
}

/// A word with the case of what was typed of it, and the rest in the case that this suggests.
fn with_inferred_case(word: &str, typed: &str) -> String {
    let pairs = || typed.chars().zip(word.chars());
    let rest: String = word.chars().skip(typed.chars().count()).collect();
    let is_shouted = !typed.chars().any(char::is_lowercase) && pairs().skip(1).any(|it| it.0 != it.1);
    match pairs().any(|(typed, found)| typed.is_lowercase() && found.is_uppercase()) {
        true => typed.to_owned() + &rest.to_lowercase(),
        false if is_shouted => typed.to_owned() + &rest.to_uppercase(),
        false => typed.to_owned() + &rest,
    }
}

impl Finder<'_> {
    fn fits(&self, text: &str) -> bool {
        if self.is_fuzzy {
            return self.typed.is_empty() || ropewalk_script::fuzzy_score(text, self.typed).is_some();
        }
        prefix_len(text, self.typed, self.ignores_case).is_some()
    }

    /// The start of `text` up to the end of its first word.
    fn through_word<'t>(&self, text: &'t str) -> &'t str {
        let word = text.trim_start_matches(|c| !self.classes.is_keyword(c));
        let class = self.classes.of(word.chars().next());
        &text[..text.len() - word.trim_start_matches(|c| self.classes.of(Some(c)) == class).len()]
    }

    /// The words of a line, each with its offset.
    fn words<'t>(&self, line: &'t str) -> impl Iterator<Item = (usize, &'t str)> {
        let mut at = 0;
        std::iter::from_fn(move || {
            at += line[at..].find(|c| self.classes.is_keyword(c))?;
            let word = self.through_word(&line[at..]);
            at += word.len();
            Some((at - word.len(), word))
        })
    }

    /// The typed text at the start of `rest`, through the next word of this line or else of `next`.
    fn with_next_word<'t>(&self, rest: &'t str, next: &'t str) -> Option<(&'t str, &'t str)> {
        let len = prefix_len(rest, self.typed, self.ignores_case)?;
        match self.through_word(&rest[len..]) {
            "" => Some((rest, self.through_word(next))).filter(|it| !it.1.is_empty()),
            more if more.starts_with(|c| self.classes.is_keyword(c)) => None,
            more => Some((&rest[..len + more.len()], "")),
        }
    }

    /// All matches in a text, in its order.
    pub(super) fn scan<'t>(&self, text: &'t str) -> Result<Vec<Found<'t>>> {
        let mut all = Vec::new();
        let mut start = 0;
        let mut lines = text.split_inclusive('\n').enumerate().peekable();
        while let Some((index, whole)) = lines.next() {
            self.vi.yield_point_at(index)?;
            let content = |line: &'t str| line.trim_start_matches(is_blank).trim_end_matches(['\r', '\n']);
            let line = content(whole);
            let next = lines.peek().map_or("", |next| content(next.1));
            let at = start + whole.len() - whole.trim_start_matches(is_blank).len();
            let found = |(col, text): (usize, &'t str)| Found { at: at + col, line: index, text, sequel: "" };
            start += whole.len();
            match self.unit {
                Unit::Word => {
                    let is_long = |word: &str| word.chars().nth(1).is_some();
                    all.extend(self.words(line).filter(|it| self.fits(it.1) && is_long(it.1)).map(found));
                }
                Unit::NextWord => all.extend(self.words(line).filter_map(|(col, _)| {
                    let (text, sequel) = self.with_next_word(&line[col..], next)?;
                    Some(Found { at: at + col, line: index, text, sequel })
                })),
                Unit::Line => all.extend((self.fits(line) && !line.is_empty()).then(|| found((0, line)))),
                Unit::NextLine => all.extend((self.fits(line) && !next.is_empty()).then(|| found((0, next)))),
                Unit::Synonym => {
                    let first = self.words(line).find(|it| self.fits(it.1));
                    all.extend(
                        first.into_iter().flat_map(|first| [first].into_iter().chain(self.words(line))).map(found),
                    );
                }
            }
        }
        Ok(all)
    }

    pub(super) fn item(&self, found: Found) -> Item {
        let infers =
            self.infers_case && prefix_len(found.text, self.typed, true).is_some() && self.unit != Unit::NextLine;
        let mut word = if infers { with_inferred_case(found.text, self.typed) } else { found.text.into() };
        let mut thread = 0;
        if !found.sequel.is_empty() {
            let spaces = usize::from(!found.sequel.starts_with(')') && !word.ends_with(is_blank))
                + usize::from(self.doubles_spaces && word.ends_with(['.', '?', '!']));
            word.push_str(&"  "[..spaces]);
            thread = word.len();
            word.push_str(found.sequel);
        }
        Item { word, thread, ignores_case: self.ignores_case, ..Item::default() }
    }
}
