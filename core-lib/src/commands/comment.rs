//! Commenting lines out, and back in.

use std::ops::Range;

use super::lines;
use crate::change::Change;
use crate::config::Settings;
use crate::error::{Error, Result};
use crate::selection::Selections;
use crate::text::{Line, Text};

/// How a comment opens, and how it closes if it must.
fn delimiters(tokens: &str) -> (&str, &str) {
    tokens.split_once(' ').unwrap_or((tokens, ""))
}

/// Where a line starts, and what it has between its blanks. `None` if that is nothing.
fn content(text: &Text, line: Line) -> Option<(usize, Range<usize>)> {
    let is_blank = |c: &char| matches!(c, ' ' | '\t');
    let (start, end) = (text.line_start(line), text.line_end(line));
    let first = start + text.chars_after(start).take_while(is_blank).count();
    (first < end).then(|| (start, first..end - text.chars_before(end).take_while(is_blank).count()))
}

fn is_delimited(text: &Text, content: &Range<usize>, (open, close): (&str, &str)) -> bool {
    content.len() >= open.len() + close.len()
        && text.slice_from(content.start, open.len()) == open
        && text.slice(text.floor(content.end - close.len())..content.end) == close
}

/// The setting `comment`, or an error that says how to give it a value.
pub(crate) fn tokens<'a>(settings: &'a Settings, language: &str) -> Result<&'a str> {
    Some(settings.comment.trim())
        .filter(|tokens| !tokens.is_empty())
        .ok_or_else(|| Error::Invalid(format!("{language} has no comments; the setting `comment` gives it some")))
}

pub(crate) fn is_comment(text: &Text, line: Line, tokens: &str) -> bool {
    content(text, line).is_some_and(|(_, content)| is_delimited(text, &content, delimiters(tokens)))
}

/// `tokens` is how a comment opens, and after a space how it closes if it must. Blank lines are passed over. If all the
/// others are comments they stop being so; if not, each gets an opener in the column of the least indented.
pub(crate) fn toggle(text: &Text, selections: &Selections, tokens: &str) -> Change {
    let (open, close) = delimiters(tokens);
    let lines = lines::runs(text, selections).into_iter().flatten();
    let lines: Vec<_> = lines.filter_map(|line| content(text, Line(line))).collect();
    if lines.iter().all(|(_, content)| is_delimited(text, content, (open, close))) {
        let space_at = |offset| usize::from(text.byte(offset) == Some(b' '));
        return Change::deleting(lines.iter().flat_map(|(_, content)| {
            let (inner_start, inner_end) = (content.start + open.len(), content.end - close.len());
            let padding = if close.is_empty() { 0 } else { space_at(inner_end - 1) };
            [content.start..inner_start + space_at(inner_start), inner_end - padding..content.end]
        }));
    }
    let indent = lines.iter().map(|(start, content)| content.start - start).min().unwrap_or_default();
    let (open, close) = (format!("{open} "), if close.is_empty() { String::new() } else { format!(" {close}") });
    let ends = lines.iter().flat_map(|(start, content)| [(start + indent, &open), (content.end, &close)]);
    Change::replacing(ends.map(|(at, token)| (at..at, token)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::check_keeping;

    #[test]
    fn toggling_twice_brings_the_text_back() {
        for (tokens, plain, commented) in [
            ("//", "  a^b\n\n    // c\r\n  d|", "  // a^b\n\n  //   // c\r\n  // d|"),
            ("<!-- -->", "\té|é ", "\t<!-- é|é --> "),
        ] {
            check_keeping(plain, |text, all| toggle(text, all, tokens), commented);
            check_keeping(commented, |text, all| toggle(text, all, tokens), plain);
        }
    }
}
