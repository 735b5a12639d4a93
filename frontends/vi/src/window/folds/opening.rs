//! Opening and closing folds.

use std::ops::Range;

use super::ALL_LINES;
use super::tree::{self, Span, State};
use crate::{Opt, Result, Vi, Window, fail};

/// The words of 'foldopen', each with the keys that it stands for.
#[rustfmt::skip]
const OPENING_KEYS: &[(&str, &[&str])] = &[
    ("block", &["(", ")", "{", "}", "[[", "]]", "[]", "][", "[(", "[{", "])", "]}", "[m", "]m", "[M", "]M",
        "[#", "]#", "[*", "]*", "[/", "]/"]),
    ("hor", &[
        "h", "l", " ", "<BS>", "<C-H>", "<Left>", "<Right>", "0", "^", "$", "|", "<Home>", "<End>", "w", "W", "b", "B",
        "e", "E", "ge", "gE", "f", "F", "t", "T", ";", ",", "<S-Left>", "<S-Right>", "<C-Left>", "<C-Right>",
    ]),
    ("jump", &["G", "gg", "<C-Home>", "<C-End>"]),
    ("mark", &["'", "`", "g'", "g`", "<C-O>", "<Tab>", "g;", "g,"]),
    ("percent", &["%"]),
    ("search", &["/", "?", "n", "N", "*", "#", "g*", "g#", "gd", "gD", "gn", "gN"]),
    ("tag", &["<C-]>", "<C-T>", "]d", "[d", "]c", "[c"]),
    ("undo", &["u", "U", "<C-R>", "<Undo>", "g-", "g+"]),
];

impl Window {
    fn visit_folds(&self, lines: Range<usize>, mut visit: impl FnMut(&mut Span) -> bool) {
        if let Some(model) = self.fold_model() {
            tree::visit(&mut model.folds.borrow_mut(), &lines, &mut visit);
        }
    }

    /// Forgets which folds were opened and closed by hand.
    pub(crate) fn apply_fold_level(&self) {
        self.visit_folds(ALL_LINES, |span| {
            span.state = State::ByLevel;
            true
        });
    }

    /// Opens the outermost closed fold at a line. Returns the line after that fold, or after the innermost one.
    pub fn open_one_fold(&self, line: usize) -> Option<usize> {
        let mut end = None;
        self.visit_folds(line..line + 1, |span| {
            let was_closed = self.is_set_closed(span);
            span.state = State::Open;
            end = Some(span.lines.end);
            !was_closed
        });
        end
    }

    /// Closes the innermost open fold at a line that is in sight. Returns the line after it.
    pub fn close_one_fold(&self, line: usize) -> Option<usize> {
        let around = self.folds_around(line);
        let open = around.iter().take_while(|span| !self.is_set_closed(span)).last().or(around.first())?;
        self.visit_folds(line..line + 1, |span| {
            span.state = if span.depth == open.depth { State::Closed } else { State::Open };
            span.depth < open.depth
        });
        Some(open.lines.end)
    }

    /// Opens just enough folds to show a line. Folds that come to be within them start open too.
    pub fn unfold(&self, line: usize) {
        self.visit_folds(line..line + 1, |span| {
            span.state = State::Open;
            true
        });
    }
}

impl Vi<'_> {
    /// Opens or closes one level of the folds in some lines, or all levels.
    pub(crate) fn set_folds_open(&self, lines: Range<usize>, opens: bool, is_recursive: bool) -> Result<()> {
        let (window, mut has_found) = (self.folded_window(), false);
        if is_recursive {
            // Opening a closed fold opens all that it hides.
            let lines =
                if opens { window.shown_with(lines.start).start..window.shown_with(lines.end - 1).end } else { lines };
            window.visit_folds(lines, |span| {
                span.state = if opens { State::Open } else { State::Closed };
                has_found = true;
                true
            });
        } else {
            let mut line = lines.start;
            while line < lines.end {
                let hidden = window.shown_with(line);
                let end =
                    if opens { window.open_one_fold(line).map(|_| hidden.end) } else { window.close_one_fold(line) };
                has_found |= end.is_some();
                line = end.unwrap_or(line + 1);
                self.yield_point_at(line)?;
            }
        }
        if !has_found {
            fail!("E490: No fold found");
        }
        self.session.touch();
        Ok(())
    }

    /// As `zv`.
    pub fn open_folds_at_cursor(&self) {
        let window = self.folded_window();
        if window.has_folds() {
            window.unfold(window.cursor().line);
        }
    }

    /// The same, if 'foldopen' has the word `kind`.
    pub(crate) fn open_folds_for(&self, kind: &str) {
        if self.folded_window().has_folds() && self.string(Opt::FoldOpen).split(',').any(|it| it == kind || it == "all")
        {
            self.open_folds_at_cursor();
        }
    }

    /// The same, after a key that was typed in normal mode.
    pub(crate) fn open_folds_for_key(&self, name: &str) {
        if self.folded_window().has_folds()
            && let Some((kind, _)) = OPENING_KEYS.iter().find(|(_, keys)| keys.contains(&name))
        {
            self.open_folds_for(kind);
        }
    }

    /// Does what 'foldopen' and 'foldclose' ask for after every command, and has a selection take in whole folds.
    pub(crate) fn settle_folds(&self) {
        let window = self.folded_window();
        if !window.has_folds() {
            return;
        }
        let (cursor, anchor) = (window.cursor(), window.anchor());
        if &*self.string(Opt::FoldClose) == "all" {
            window.visit_folds(window.top().min(cursor.line)..window.bottom().max(cursor.line) + 1, |span| {
                if span.state == State::Open && !span.lines.contains(&cursor.line) {
                    span.state = State::ByLevel;
                }
                !window.is_set_closed(span)
            });
        }
        self.open_folds_for("all");
        if window.visual.get().is_some() {
            let (start, end) = self.over_folds(anchor.min(cursor), anchor.max(cursor), true);
            let wanted = window.wanted_column.get();
            if anchor <= cursor {
                window.select(start, end)
            } else {
                window.select(end, start)
            }
            window.wanted_column.set(wanted);
        }
    }
}
