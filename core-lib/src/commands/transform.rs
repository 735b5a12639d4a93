//! Rewriting the text at each selection.

use std::ops::Range;

use crate::change::Change;
use crate::selection::{Selection, Selections};
use crate::text::Text;
use crate::text::graphemes::{next_grapheme, previous_grapheme};
use crate::text::words::{is_word_char, word_touching};

/// A way to rewrite text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Transform {
    /// Puts the selected text in capitals.
    Uppercase,
    /// Puts it in small letters.
    Lowercase,
    /// Gives each word that a selection touches one capital, at its start.
    Capitalize,
    /// Swaps the graphemes around a bare cursor, or the two before it at the end of a line.
    Transpose,
    /// Adds to the whole number that a selection starts in.
    AddToNumber(i64),
}

pub(crate) fn transform(text: &Text, selections: &Selections, transform: Transform) -> Change {
    let rewrite = |selection: Selection| match transform {
        Transform::Uppercase => Some((selection.range(), text.slice(selection.range()).to_uppercase())),
        Transform::Lowercase => Some((selection.range(), text.slice(selection.range()).to_lowercase())),
        Transform::Capitalize => Some(capitalized(text, selection)),
        Transform::Transpose => selection.is_cursor().then(|| transposed(text, selection.head)).flatten(),
        Transform::AddToNumber(amount) => sum(text, selection.start(), amount),
    };
    // Two cursors may claim the same text, which is rewritten once.
    let mut done = 0;
    let mut is_new = |range: &Range<usize>| (range.start >= done).then(|| done = range.end).is_some();
    let rewritten = selections.iter().filter_map(rewrite);
    Change::replacing(rewritten.filter(|(range, new)| is_new(range) && text.slice(range.clone()) != **new))
}

fn capitalized(text: &Text, selection: Selection) -> (Range<usize>, String) {
    let range = word_touching(text, selection.start()).start..word_touching(text, selection.end()).end;
    let mut new = String::with_capacity(range.len());
    for word in text.slice(range.clone()).split_inclusive(|c| !is_word_char(c) && c != '\'' && c != '’') {
        let (quotes, word) = word.split_at(word.find(is_word_char).unwrap_or(word.len()));
        let (first, rest) = word.split_at(word.chars().next().map_or(0, char::len_utf8));
        new.extend([quotes, &first.to_uppercase(), &rest.to_lowercase()]);
    }
    (range, new)
}

fn transposed(text: &Text, offset: usize) -> Option<(Range<usize>, String)> {
    let at_line_end = offset == text.line_end(text.line_of(offset));
    let middle = if at_line_end { previous_grapheme(text, offset) } else { offset };
    let (start, end) = (previous_grapheme(text, middle), next_grapheme(text, middle));
    (start < middle).then(|| (start..end, [text.slice(middle..end), text.slice(start..middle)].concat()))
}

fn sum(text: &Text, offset: usize, amount: i64) -> Option<(Range<usize>, String)> {
    let mut range = word_touching(text, offset);
    if range.is_empty() && text.byte(offset) == Some(b'-') {
        range = word_touching(text, offset + 1);
    }
    range.start -= usize::from(text.chars_before(range.start).next() == Some('-'));
    let number: i128 = text.slice(range.clone()).parse().ok()?;
    Some((range, number.checked_add(amount.into())?.to_string()))
}

#[cfg(test)]
mod tests {
    use super::Transform::*;
    use super::*;
    use crate::testing::check_keeping;

    #[track_caller]
    fn check(before: &str, how: Transform, after: &str) {
        check_keeping(before, |text, selections| transform(text, selections, how), after);
    }

    #[test]
    fn case_changes_keep_the_selection_though_the_length_changes() {
        check("^ſtraße| x|", Uppercase, "^STRASSE| x|");
        check("^ΟΔΟΣ|", Lowercase, "^οδος|");
        check("^'it's éTÉ-time'|", Capitalize, "^'It's Été-Time'|");
    }

    #[test]
    fn transposing() {
        check("a|éc", Transpose, "éa|c");
        check("ab|\r\ncd|", Transpose, "ba|\r\ndc|");
        check("|ab", Transpose, "|ab");
    }

    #[test]
    fn numbers() {
        check("9|9 -1| x1| 1|0|0", AddToNumber(1), "100| 0| x1| 101|");
        check("0|", AddToNumber(-1), "-1|");
    }
}
