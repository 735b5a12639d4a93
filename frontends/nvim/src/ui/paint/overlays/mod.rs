//! Colours over a window's text. Each kind lies over the kinds before it.

mod virtual_text;

use std::ops::Range;
use std::rc::Rc;

use ropewalk_core::direct::{Decorations, Diagnostic, HighlightGroup, Peer, Severity};
use ropewalk_script::Pattern;
use ropewalk_vi::window::{Match, Target};
use ropewalk_vi::{Lines, Opt, Pos, Shape, Window};

use super::Painter;
use super::gutter::marks_cursor;
use super::rows::{Rows, WIDEST_GAP};
use crate::ui::palette::{AMBER, BLUE, Look, RED};

/// Text to show after the line that holds an offset.
type Trailer = (usize, Rc<str>, Look);

fn colour_of(severity: Severity) -> u32 {
    match severity {
        Severity::Error => RED,
        Severity::Warning => AMBER,
        Severity::Information | Severity::Hint => BLUE,
    }
}

impl Painter<'_> {
    pub(super) fn overlays(&mut self, window: &Window, lines: &Lines, rows: &Rows, is_current: bool) {
        self.guides(window, rows);
        let matches = window.matches.all();
        let (low, high) = matches.split_at(matches.partition_point(|it| it.priority <= 0));
        let pattern = self.lit_pattern(is_current);
        let cursor = lines.offset(window.cursor_in(lines));
        let current_group = if self.vi.session.command_line().is_some() { "IncSearch" } else { "CurSearch" };
        let mut trailers = Vec::new();
        let mut peers = Vec::new();
        let mut selections = Vec::new();
        let mut texts = Vec::new();
        for (run, range) in rows.runs(lines) {
            // A line's signs and its virtual text may be tied to a part of it that is just out of sight.
            let whole = lines.span(run[0].line).start..lines.span(run[run.len() - 1].line).end;
            let start = if range.start.saturating_sub(whole.start) < WIDEST_GAP { whole.start } else { range.start };
            let end = if whole.end.saturating_sub(range.end) < WIDEST_GAP { whole.end } else { range.end };
            let decorations = self.decorations(window, start..end.max(start));
            let own = decorations.extmarks.iter().filter(|mark| (start..=end).contains(&mark.start.0));
            texts.extend(own.filter(|mark| mark.decoration.virtual_text.is_some()).cloned());
            self.marked_lines(window, lines, rows, &decorations);
            for (range, look) in self.syntax(window, &decorations, range.clone()) {
                self.lay(rows, range, look);
            }
            self.colours(rows, &decorations);
            self.matches(lines, rows, low, range.clone());
            self.signs(window, lines, rows, &decorations);
            trailers.extend(self.trailers_of(&decorations));
            let of_view = decorations.matches.into_iter().filter(|_| decorations.highlights_matches);
            let of_pattern = pattern.iter().flat_map(|pattern| lines.matches_near(pattern, range.clone()));
            for found in of_view.map(|found| found.range).chain(of_pattern) {
                let group = if is_current && found.contains(&cursor) { current_group } else { "Search" };
                self.lay(rows, found, self.look(group));
            }
            self.matches(lines, rows, high, range);
            peers.extend(decorations.peers);
            // The primary one has the UI's own cursor, and a shape that depends on the mode.
            selections.extend(decorations.selections.into_iter().filter(|selection| selection.head != cursor));
        }
        for Peer { client, selection, .. } in &peers {
            self.lay(rows, selection.range.clone(), self.palette.colours.of_peer(client.0).0);
        }
        if let Some(shape) = window.visual.get() {
            self.selection(window, lines, rows, shape);
        }
        for selection in selections {
            self.lay(rows, selection.range, self.look("Visual"));
            self.lay(rows, selection.head..selection.head + 1, self.palette.colours.of_further_cursor());
        }
        for Peer { client, selection, .. } in &peers {
            self.lay(rows, selection.head..selection.head + 1, self.palette.colours.of_peer(client.0).1);
        }
        self.virtual_text(window, lines, rows, &trailers, &texts);
    }

    pub(super) fn lay(&mut self, rows: &Rows, range: Range<usize>, look: Look) {
        if look != Look::default() {
            rows.showing(range).for_each(|(row, columns)| self.palette.overlay(self.grid.part(row, columns), look));
        }
    }

    /// Lays a look over screen columns of some lines, as far as they are in sight.
    fn lay_block(&mut self, rows: &Rows, lines: Range<usize>, columns: Range<usize>, look: Look) {
        for row in rows.rows.iter().filter(|row| lines.contains(&row.line) && !row.is_fold) {
            let on_grid =
                |column: usize| rows.columns.start + column.saturating_sub(row.first_column).min(rows.columns.len());
            self.palette.overlay(self.grid.part(row.row, on_grid(columns.start)..on_grid(columns.end)), look);
        }
    }

    fn guides(&mut self, window: &Window, rows: &Rows) {
        let has_line = marks_cursor(window, "line") && window.visual.get().is_none();
        let cursor = (has_line || window.options.flag(Opt::CursorColumn)).then(|| window.cursor_cell(false));
        if let Some((row, column)) =
            cursor.map(|(row, column)| (window.area.get().row + row, window.area.get().column + column))
        {
            let line = window.shown_with(window.cursor().line).start;
            let is_one_row = window.options.string(Opt::CursorLineOpt).contains("screenline");
            for shown in &rows.rows {
                let (columns, group) = match shown.line == line {
                    true if has_line && (shown.row == row || !is_one_row) => (rows.columns.clone(), "CursorLine"),
                    false if window.options.flag(Opt::CursorColumn) => (column..column + 1, "CursorColumn"),
                    _ => continue,
                };
                let look = self.look(group);
                self.palette.overlay(self.grid.part(shown.row, columns), look);
            }
        }
        let text_width = window.buffer().options.get(Opt::TextWidth).number().ok().filter(|width| *width > 0);
        for item in window.options.string(Opt::ColorColumn).split(',').take(256) {
            let base = if item.starts_with(['+', '-']) { text_width } else { Some(0) };
            if let Some(column @ 1..) =
                item.parse::<i32>().ok().zip(base).map(|(number, base)| base + i64::from(number))
            {
                self.lay_block(rows, 0..usize::MAX, column as usize - 1..column as usize, self.look("ColorColumn"));
            }
        }
    }

    /// The highlighter's scopes, in the theme's colours or in those of the highlight groups that they belong to.
    pub(super) fn syntax(
        &self,
        window: &Window,
        decorations: &Decorations,
        range: Range<usize>,
    ) -> Vec<(Range<usize>, Look)> {
        let (editor, groups) = (&self.vi.editor, &self.vi.editor.ex.highlights);
        if decorations.styles.is_empty() || !editor.shows_syntax(&window.buffer()) {
            return Vec::new();
        }
        let of_theme = decorations.styles.iter().filter(|_| !groups.has_scheme.get());
        let mut all: Vec<_> =
            of_theme.map(|(range, style)| (range.clone(), self.palette.colours.style(*style))).collect();
        if !groups.has_changes() && !groups.has_scheme.get() {
            return all;
        }
        let mut looks = foldhash::HashMap::default();
        for (range, kinds) in editor.core.scope_kinds(window.view(), range) {
            let Some(kind) = kinds.last() else { continue };
            let look = *looks.entry(*kind).or_insert_with(|| match self.chosen(kind) {
                _ if groups.has_scheme.get() => self.look_of_name(kind),
                Some(chosen) if chosen.has_own_ink => chosen.style.into(),
                Some(chosen) => Look { foreground: None, ..chosen.style.into() },
                None => Look::default(),
            });
            all.push((range, look));
        }
        all
    }

    /// With the marks that decoration providers have made for this screen.
    pub(super) fn decorations(&self, window: &Window, range: Range<usize>) -> Decorations {
        let mut decorations = self.vi.session.client.decorations(window.view(), range.clone());
        let mut ephemeral = self.vi.ephemeral_marks(window);
        ephemeral.retain(|mark| mark.start.0 <= range.end && mark.range().end >= range.start);
        if !ephemeral.is_empty() {
            decorations.extmarks.append(&mut ephemeral);
            decorations.extmarks.sort_by_key(|mark| mark.priority);
        }
        decorations
    }

    /// Those of plugins, unless `vim.diagnostic` shows them.
    fn diagnostics(&self, decorations: &Decorations) -> Vec<(Range<usize>, Diagnostic)> {
        if self.vi.script_shows_diagnostics().get() { Vec::new() } else { decorations.plugin_diagnostics().collect() }
    }

    /// Those of diagnostics, then those of extmarks.
    fn colours(&mut self, rows: &Rows, decorations: &Decorations) {
        for (range, diagnostic) in self.diagnostics(decorations) {
            self.lay(rows, range.start..range.end.max(range.start + 1), Look::curl(colour_of(diagnostic.severity)));
        }
        for mark in decorations.extmarks.iter().filter(|it| !it.range().is_empty() && !it.decoration.groups.is_empty())
        {
            let look = self.look_of_all(&mark.decoration.groups);
            for (row, columns) in rows.showing_text(mark.range(), mark.decoration.fills_rows) {
                self.palette.overlay(self.grid.part(row, columns), look);
            }
        }
    }

    /// Those of `:match` and `matchadd()`.
    fn matches(&mut self, lines: &Lines, rows: &Rows, matches: &[Match], range: Range<usize>) {
        for Match { group, target, .. } in matches {
            let look = self.look_of_name(group);
            let found = self.matched(lines, target, range.clone());
            found.into_iter().filter(|found| !found.is_empty()).for_each(|found| self.lay(rows, found, look));
        }
    }

    /// What one of those covers, at least within a range.
    pub(super) fn matched(&self, lines: &Lines, target: &Target, range: Range<usize>) -> Vec<Range<usize>> {
        match target {
            Target::Pattern(source) => {
                self.vi.exact_pattern(source).map(|it| lines.matches_near(&it, range)).unwrap_or_default()
            }
            Target::Places(places) => {
                let bytes = |&(line, part): &(usize, Option<(usize, usize)>)| {
                    let span = lines.span(line - 1);
                    let (column, len) = part.unwrap_or((1, usize::MAX));
                    let start = span.start.saturating_add(column - 1);
                    start..start.saturating_add(len).min(span.end)
                };
                places.iter().filter(|(line, _)| *line <= lines.count()).map(bytes).collect()
            }
        }
    }

    /// The first line of each diagnostic, and then the virtual text of plugins.
    fn trailers_of(&self, decorations: &Decorations) -> Vec<Trailer> {
        let messages = self.diagnostics(decorations).into_iter().filter_map(|(range, diagnostic)| {
            let text = format!("■ {:.500} ", diagnostic.message.lines().next()?);
            Some((range.start, text.into(), Look::ink(colour_of(diagnostic.severity))))
        });
        messages.chain(decorations.plugin_virtual_text().map(|(at, label)| (at, label.text, Look::default()))).collect()
    }

    /// Each lies over those before it.
    pub(super) fn look_of_all(&self, groups: &[Rc<HighlightGroup>]) -> Look {
        groups.iter().fold(Look::default(), |under, group| self.look_of_name(&group.name).over(under))
    }

    /// That which is being typed, or else the last.
    fn lit_pattern(&self, is_current: bool) -> Option<Rc<Pattern>> {
        let typed =
            self.vi.session.command_line().filter(|line| matches!(&*line.prompt, "/" | "?") && !line.text.is_empty());
        match typed.filter(|_| is_current && self.vi.flag(Opt::IncSearch)) {
            Some(line) => self.vi.pattern(&line.text, false).ok(),
            None if self.vi.session.search.pattern().is_none() || !self.vi.session.search.shows_matches() => None,
            None => self.vi.flag(Opt::HlSearch).then(|| self.vi.pattern("", false).ok())?,
        }
    }

    fn selection(&mut self, window: &Window, lines: &Lines, rows: &Rows, shape: Shape) {
        let (anchor, cursor, look) = (window.anchor(), window.cursor(), self.look("Visual"));
        let (start, end) = (anchor.min(cursor), anchor.max(cursor));
        for row in rows.rows.iter().filter(|row| row.is_fold) {
            if row.line <= end.line && start.line < window.shown_with(row.line).end {
                self.palette.overlay(self.grid.part(row.row, rows.columns.clone()), look);
            }
        }
        match shape {
            Shape::Chars => self.lay(
                rows,
                lines.offset(start)
                    ..lines.offset(end)
                        + usize::from(
                            !self.vi.session.has_ordinary_keys() && (start == end || !window.selection_excludes_end()),
                        ),
                look,
            ),
            Shape::Lines => self.lay(rows, lines.offset(Pos::new(start.line, 0))..lines.span(end.line).end + 1, look),
            Shape::Block => {
                let columns = window.block_columns();
                let columns = columns.start
                    ..window.wanted_column.get().filter(|wanted| *wanted == usize::MAX).unwrap_or(columns.end);
                for row in rows.rows.iter().filter(|row| (start.line..=end.line).contains(&row.line)) {
                    let used = row
                        .end
                        .filter(|_| !window.is_virtual())
                        .map_or(rows.columns.len(), |end| (end + 1).min(rows.columns.len()));
                    let on_grid =
                        |column: usize| rows.columns.start + column.saturating_sub(row.first_column).min(used);
                    self.palette.overlay(self.grid.part(row.row, on_grid(columns.start)..on_grid(columns.end)), look);
                }
            }
        }
    }
}
