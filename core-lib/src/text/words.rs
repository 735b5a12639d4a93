//! Words, as the arrow keys and a double click see them.

use std::ops::Range;

use super::Text;
use super::graphemes::{floor_grapheme, next_grapheme, previous_grapheme};

/// How far one step looks, so that a key costs little in a line with no breaks in it.
const REACH: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    LineEnd,
    Space,
    Punctuation,
    Word,
}

fn class(c: char) -> Class {
    match c {
        '\n' | '\r' => Class::LineEnd,
        '_' => Class::Word,
        _ if c.is_whitespace() || c.is_control() => Class::Space,
        // ASCII, then the general, CJK and full-width punctuation blocks, less the joiners.
        _ if c.is_ascii_punctuation() => Class::Punctuation,
        '¡' | '«' | '»' | '¿' | '\u{2010}'..='\u{205e}' | '\u{3001}'..='\u{3003}' | '\u{3008}'..='\u{301f}' => {
            Class::Punctuation
        }
        '\u{ff01}'..='\u{ff0f}' | '\u{ff1a}'..='\u{ff20}' => Class::Punctuation,
        _ => Class::Word,
    }
}

pub(crate) fn is_word_char(c: char) -> bool {
    class(c) == Class::Word
}

/// How many bytes a step over `chars` takes: blanks, then punctuation, then a word, each if present.
fn stride(chars: impl Iterator<Item = char>) -> usize {
    let mut reached = Class::Space as u8;
    let goes_on = |&c: &char| std::mem::replace(&mut reached, class(c) as u8) <= class(c) as u8;
    chars.take(REACH).take_while(goes_on).map(char::len_utf8).sum()
}

/// The end of the next word. A line end is a step of its own.
pub(crate) fn word_end(text: &Text, offset: usize) -> usize {
    floor_grapheme(text, offset + stride(text.chars_after(offset))).max(next_grapheme(text, offset))
}

/// The start of the previous word. A line end is a step of its own.
pub(crate) fn word_start(text: &Text, offset: usize) -> usize {
    floor_grapheme(text, offset - stride(text.chars_before(offset))).min(previous_grapheme(text, offset))
}

/// The length of the run of `kind` that `chars` begins with.
fn run(chars: impl Iterator<Item = char>, kind: Class) -> usize {
    chars.take(REACH).take_while(|&c| class(c) == kind && kind != Class::LineEnd).map(char::len_utf8).sum()
}

/// The word that touches `offset`. Empty if none does.
pub(crate) fn word_touching(text: &Text, offset: usize) -> Range<usize> {
    offset - run(text.chars_before(offset), Class::Word)..offset + run(text.chars_after(offset), Class::Word)
}

/// What a double click selects: the word that touches `offset`, or else the blanks or punctuation on both sides.
pub(crate) fn word_around(text: &Text, offset: usize) -> Range<usize> {
    let word = word_touching(text, offset);
    if !word.is_empty() {
        return word;
    }
    let before = text.chars_before(offset).next().map_or(0, |c| run(text.chars_before(offset), class(c)));
    let after = text.chars_after(offset).next().map_or(0, |c| run(text.chars_after(offset), class(c)));
    offset - before..offset + after
}
