//! Commenting lines out, and back in.

use std::ops::Range;

use super::lines;
use crate::change::Change;
use crate::selection::Selections;
use crate::text::{Line, Text};

/// `tokens` is how a comment opens, and after a space how it closes if it must. Blank lines are passed over. If all the
/// others are comments they stop being so; if not, each gets an opener in the column of the least indented.
pub(crate) fn toggle(text: &Text, selections: &Selections, tokens: &str) -> Change {
    let (open, close) = tokens.split_once(' ').unwrap_or((tokens, ""));
    let is_blank = |c: &char| matches!(c, ' ' | '\t');
    let content = |line| {
        let (start, end) = (text.line_start(Line(line)), text.line_end(Line(line)));
        let first = start + text.chars_after(start).take_while(is_blank).count();
        (first < end).then(|| (start, first..end - text.chars_before(end).take_while(is_blank).count()))
    };
    let lines: Vec<_> = lines::runs(text, selections).into_iter().flatten().filter_map(content).collect();
    let is_comment = |content: &Range<usize>| {
        content.len() >= open.len() + close.len()
            && text.slice_from(content.start, open.len()) == open
            && text.slice(text.floor(content.end - close.len())..content.end) == close
    };
    if lines.iter().all(|(_, content)| is_comment(content)) {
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
