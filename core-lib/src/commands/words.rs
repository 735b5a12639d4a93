//! Completing a word from the text around it.

use std::collections::HashSet;
use std::ops::Range;

use crate::text::Text;
use crate::text::words::{is_word_char, word_touching};

/// How far on each side of the cursor words are looked for, in bytes.
const REACH: usize = 256 << 10;
const MOST_WORDS: usize = 200;

/// What has been typed of the word at `cursor`, and the longer words that start so: those after it first, as they come.
pub(crate) fn completions(text: &Text, cursor: usize) -> (Range<usize>, Vec<String>) {
    let word = word_touching(text, cursor);
    let prefix = text.slice(word.start..cursor);
    let (start, end) = (text.floor(word.start.saturating_sub(REACH)), text.floor(word.end + REACH));
    // A word that the reach cuts in two is left out.
    let start = if start == 0 { 0 } else { word_touching(text, start).end.min(word.start) };
    let end = if end == text.len() { end } else { word_touching(text, end).start.max(word.end) };
    let (after, before) = (text.slice(word.end..end), text.slice(start..word.start));
    let mut seen = HashSet::new();
    let words = [&after, &before].into_iter().flat_map(|part| part.split(|c| !is_word_char(c)));
    let fitting = words.filter(|word| word.len() > prefix.len() && word.starts_with(&*prefix) && seen.insert(*word));
    (word.start..cursor, fitting.take(MOST_WORDS).map(String::from).collect())
}

#[test]
fn each_longer_word_is_offered_once() {
    let (typed, words) = completions(&"alt al, alpha.also(al) alpha".into(), 6);
    assert_eq!((typed, words), (4..6, ["alpha", "also", "alt"].map(String::from).into()));
}
