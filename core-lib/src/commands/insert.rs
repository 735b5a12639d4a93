//! Typing and pasting.

use crate::change::Change;
use crate::config::Settings;
use crate::selection::Selections;
use crate::text::{Text, columns};

/// Indentation is read, and a tab stop is counted, over no more of a line than this.
pub(super) const REACH: usize = 1024;

/// Replaces each selection with `typed`.
pub(crate) fn insert(selections: &Selections, typed: &str) -> Change {
    match selections.len() {
        1 => Change::single(selections.first().range(), typed),
        _ => Change::replacing(selections.iter().map(|selection| (selection.range(), typed))),
    }
}

/// Puts a pair around each selection, if `typed` opens one and no selection is a bare cursor.
pub(crate) fn surround(selections: &Selections, typed: &str, settings: &Settings) -> Option<Change> {
    if selections.iter().any(|selection| selection.is_cursor()) {
        return None;
    }
    let (open, close) = settings.surrounding_pairs.iter().find(|(open, _)| open == typed)?;
    let ends = selections.iter().flat_map(|s| [(s.start()..s.start(), open), (s.end()..s.end(), close)]);
    Some(Change::replacing(ends))
}

/// Gives each selection a line of `pasted`, if there are several and as many as it has lines.
pub(crate) fn distribute(selections: &Selections, pasted: &str) -> Option<Change> {
    let fits = selections.len() > 1 && pasted.lines().count() == selections.len();
    fits.then(|| Change::replacing(selections.iter().map(|selection| selection.range()).zip(pasted.lines())))
}

/// Starts a line at each selection, with the indentation of the line that it was on if `auto_indent` is set.
pub(crate) fn insert_newline(text: &Text, selections: &Selections, settings: &Settings) -> Change {
    Change::replacing(selections.iter().map(|selection| {
        let mut inserted = settings.line_ending.as_str().to_string();
        if settings.auto_indent {
            let start = text.start_of_line_at(selection.start());
            let before = text.chars_after(start).take((selection.start() - start).min(REACH));
            inserted.extend(before.take_while(|c| matches!(c, ' ' | '\t')));
        }
        (selection.range(), inserted)
    }))
}

/// Replaces each selection with a tab, or with the spaces that stand for one.
pub(crate) fn insert_tab(text: &Text, selections: &Selections, settings: &Settings) -> Change {
    let level = settings.indent_level();
    Change::replacing(selections.iter().map(|selection| {
        let to_stop = settings.use_tab_stops && level.starts_with(' ');
        let used = if to_stop { past_tab_stop(text, selection.start(), settings) } else { 0 };
        (selection.range(), &level[used..])
    }))
}

/// How many columns `offset` lies past a level of indentation.
pub(super) fn past_tab_stop(text: &Text, offset: usize, settings: &Settings) -> usize {
    let line_start = text.start_of_line_at(offset);
    match offset - line_start {
        len if len > REACH => len % settings.indent_width(),
        _ => columns::width(&text.slice(line_start..offset), settings.tab_size).0 % settings.indent_width(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{check, check_keeping};

    #[test]
    fn typing_replaces_each_selection() {
        check("^a|^b| c|", |_, all| insert(all, "é"), "é|é| cé|");
    }

    #[test]
    fn a_pair_surrounds_and_keeps_selections() {
        check_keeping("^a|^b|", |_, all| surround(all, "[", &Settings::default()).unwrap(), "[^a|][^b|]");
    }

    #[test]
    fn pasted_lines_are_dealt_out() {
        check("a| b|", |_, all| distribute(all, "1\r\n2\r\n").unwrap(), "a1| b2|");
    }

    #[test]
    fn a_new_line_keeps_the_indentation_before_the_cursor() {
        let newline = |text: &Text, all: &Selections| insert_newline(text, all, &Settings::default());
        check("\t a|b", newline, "\t a\n\t |b");
        check(" | a", newline, " \n | a");
    }

    #[test]
    fn a_tab_reaches_the_next_stop() {
        check("日|\n|", |text, all| insert_tab(text, all, &Settings::default()), "日  |\n    |");
    }
}
