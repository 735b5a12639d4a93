//! Commands on whole lines.

use std::ops::Range;

use super::insert::REACH;
use crate::change::Change;
use crate::config::Settings;
use crate::selection::Selections;
use crate::text::{Line, Text, columns};

/// The lines that the selections lie on, in runs that share none.
pub(super) fn runs(text: &Text, selections: &Selections) -> Vec<Range<usize>> {
    let mut runs: Vec<_> = selections.iter().map(|selection| text.lines_of(selection.range())).collect();
    runs.dedup_by(|later, earlier| {
        let shares = later.start < earlier.end;
        earlier.end = if shares { later.end.max(earlier.end) } else { earlier.end };
        shares
    });
    runs
}

fn line_starts(text: &Text, selections: &Selections) -> impl Iterator<Item = usize> {
    runs(text, selections).into_iter().flatten().map(|line| text.line_start(Line(line)))
}

pub(crate) fn count(text: &Text, selections: &Selections) -> usize {
    runs(text, selections).iter().map(Range::len).sum()
}

pub(crate) fn any_spans_lines(text: &Text, selections: &Selections) -> bool {
    selections.iter().any(|selection| text.lines_of(selection.range()).len() > 1)
}

/// Makes each line's indentation anew, `levels` wider. Where a tab is not one level, adding or taking one will not do.
fn shift(text: &Text, selections: &Selections, settings: &Settings, levels: isize) -> Change {
    Change::replacing(line_starts(text, selections).map(|start| {
        let old: String = text.chars_after(start).take(REACH).take_while(|c| matches!(c, ' ' | '\t')).collect();
        let width = columns::width(&old, settings.tab_size).0;
        let new = settings.blanks(width.saturating_add_signed(levels * settings.indent_width() as isize));
        (start..start + old.len(), new)
    }))
}

pub(crate) fn indent(text: &Text, selections: &Selections, settings: &Settings) -> Change {
    if settings.indent_width() != settings.tab_size {
        return shift(text, selections, settings, 1);
    }
    let level = settings.indent_level();
    Change::replacing(line_starts(text, selections).map(|start| (start..start, &level)))
}

/// Takes a tab, or up to a tab's worth of spaces, off each line.
pub(crate) fn outdent(text: &Text, selections: &Selections, settings: &Settings) -> Change {
    if settings.indent_width() != settings.tab_size {
        return shift(text, selections, settings, -1);
    }
    Change::deleting(line_starts(text, selections).map(|start| {
        let spaces = text.chars_after(start).take(settings.tab_size).take_while(|&c| c == ' ').count();
        start..start + spaces + usize::from(spaces < settings.tab_size && text.byte(start + spaces) == Some(b'\t'))
    }))
}

/// Puts a copy of the lines before them, so that the selections end up on the second.
pub(crate) fn duplicate(text: &Text, selections: &Selections, settings: &Settings) -> Change {
    Change::replacing(runs(text, selections).into_iter().map(|lines| {
        let start = text.line_start(Line(lines.start));
        let mut copy = text.slice(start..text.line_start(Line(lines.end))).into_owned();
        if !copy.ends_with('\n') {
            copy.push_str(settings.line_ending.as_str());
        }
        (start..start, copy)
    }))
}

/// The spaces and tabs at the end of each line that has any.
pub(crate) fn trailing_blanks(text: &Text) -> impl Iterator<Item = std::ops::Range<usize>> {
    let chunks = text.chunks(0..text.len()).scan(0, |end, chunk| {
        *end += chunk.len();
        Some((*end - chunk.len(), chunk.as_bytes()))
    });
    // Most lines are passed over by their last byte, without a walk down the rope.
    let ends = chunks.flat_map(|(start, bytes)| {
        let may_have_blanks =
            move |&at: &usize| matches!(bytes[..at], [] | [b'\r'] | [.., b' ' | b'\t'] | [.., b' ' | b'\t', b'\r']);
        memchr::memchr_iter(b'\n', bytes).filter(may_have_blanks).map(move |at| start + at)
    });
    ends.chain([text.len()]).filter_map(|offset| {
        let end = text.line_end(text.line_of(offset));
        let len = text.chars_before(end).take_while(|c| matches!(c, ' ' | '\t')).count();
        (len > 0).then_some(end - len..end)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::check_keeping;

    fn with_defaults(command: fn(&Text, &Selections, &Settings) -> Change) -> impl Fn(&Text, &Selections) -> Change {
        move |text, selections| command(text, selections, &Settings::default())
    }

    #[test]
    fn a_line_is_indented_once_and_not_for_a_selection_that_ends_at_its_start() {
        check_keeping("|a|\nb", with_defaults(indent), "    |a|\nb");
        check_keeping("a^\nb\n|c", with_defaults(indent), "    a^\n    b\n|c");
    }

    #[test]
    fn outdenting_takes_at_most_a_level() {
        check_keeping("^      a\n\t\tb\n  c\nd|", with_defaults(outdent), "^  a\n\tb\nc\nd|");
    }

    #[test]
    fn a_level_may_be_narrower_than_a_tab() {
        let settings = Settings { tab_size: 8, indent_size: 4, translate_tabs_to_spaces: false, ..Settings::default() };
        check_keeping("x^y\n    a\n\tb|", |text, all| indent(text, all, &settings), "    x^y\n\ta\n\t    b|");
        check_keeping("x^y\n    a\n\tb|", |text, all| outdent(text, all, &settings), "x^y\na\n    b|");
    }

    #[test]
    fn the_last_line_is_duplicated_too() {
        check_keeping("|a\nb|", with_defaults(duplicate), "a\n|a\nb\nb|");
    }
}
