//! The last rows: the command line, messages or the mode. What does not fit there covers the windows.

use ropewalk_vi::keys::Mode;
use ropewalk_vi::messages::{Kind, Line};
use ropewalk_vi::{Opt, Shape};

use super::Painter;
use crate::ui::grid::Cell;
use crate::ui::status::{fit, text_of, width_of_parts};

/// From the right edge.
const RULER_COLUMN: usize = 18;
const SHOWCMD_WIDTH: usize = 11;

/// For a UI that has `ext_messages`.
#[derive(PartialEq, Eq)]
pub(in crate::ui) struct Message {
    pub kind: &'static str,
    pub text: String,
    pub look: u32,
    /// The id of its highlight group.
    pub group: i64,
}

impl Painter<'_> {
    fn message(&mut self, kind: &'static str, text: String, group: &str) -> Message {
        Message { kind, text, look: self.pen(group), group: self.vi.editor.ex.highlights.id(group).unwrap_or(0) }
    }

    /// For a UI that keeps them itself. Lines of one kind in a row are one message.
    pub(super) fn take_messages(&mut self) -> Vec<Message> {
        let lines = Vec::from(self.vi.session.messages.shown.take());
        let message = |lines: &[Line]| {
            let text = lines.iter().map(|line| line.text.as_str()).collect::<Vec<_>>().join("\n");
            match lines[0].kind {
                Kind::Error => self.message("emsg", text, "ErrorMsg"),
                Kind::Warning => self.message("wmsg", text, "WarningMsg"),
                Kind::Message => self.message("echomsg", text, "MsgArea"),
                _ => self.message("echo", text, "MsgArea"),
            }
        };
        lines.chunk_by(|line, next| line.kind == next.kind).map(message).collect()
    }

    /// The mode, the keys of an unfinished command, and the ruler of a window that has no status line.
    pub(super) fn corners(&mut self) -> [Option<Message>; 3] {
        let (vi, window) = (self.vi, self.vi.session.window());
        let keys = if vi.flag(Opt::ShowCmd) { vi.session.pending_keys() } else { String::new() };
        let has_ruler = vi.flag(Opt::Ruler) && !vi.session.has_status_line(&window);
        let ruler = if has_ruler { text_of(&self.ruler(&window)) } else { String::new() };
        let all = [(self.mode_message(), "ModeMsg"), (keys, "MsgArea"), (ruler, "MsgArea")];
        all.map(|(text, group)| (!text.is_empty()).then(|| self.message("", text, group)))
    }

    /// Returns its first row, and the cursor's place if it is on the command line.
    pub(super) fn bottom(&mut self) -> (usize, Option<(usize, usize)>) {
        let (session, width, height) = (&self.vi.session, self.grid.width, self.grid.height);
        let (command_line, mut rows, mut cursor) =
            (session.command_line().filter(|_| !self.features.cmdline), Vec::new(), None);
        let messages = session.messages.shown.borrow();
        for line in messages
            .iter()
            .skip(messages.len().saturating_sub(height))
            .filter(|_| command_line.is_none() || messages.len() > 1)
        {
            let mut cells = Vec::new();
            for (text, group) in line.pieces() {
                let pen = self.pen(group);
                cells.extend(self.cells(text, pen, width * height - cells.len()));
            }
            rows.extend(wrapped(&cells, width));
        }
        let plain = self.pen("MsgArea");
        session.messages.covers_windows.set(rows.len() > session.rows_for_messages());
        if let Some(line) = &command_line {
            // Only as much as could be in sight is laid out.
            let (before, after) = line.text.split_at(line.text.floor_char_boundary(line.cursor));
            let before = &before[before.floor_char_boundary(before.len().saturating_sub(4 * width * height))..];
            let prompt_pen = if line.prompt_group.is_empty() { plain } else { self.pen(&line.prompt_group) };
            let mut cells = self.cells(&line.prompt, prompt_pen, 16 * width * height);
            cells.extend(self.cells(before, plain, 16 * width * height));
            let to_the_cursor = wrapped(&[&cells[..], &[Cell::BLANK]].concat(), width);
            cursor = Some((rows.len() + to_the_cursor.len() - 1, to_the_cursor[to_the_cursor.len() - 1].len() - 1));
            cells.extend(self.cells(after, plain, width * (height - 1)));
            cells.push(Cell::new(' '.into(), plain));
            rows.extend(wrapped(&cells, width));
        } else if rows.is_empty() && session.rows_for_messages() == 0 {
            return (height, None);
        } else if rows.is_empty() {
            let pen = self.pen("ModeMsg");
            rows.push(self.cells(&self.mode_message(), pen, width));
        }
        let hidden = rows.len().saturating_sub(height);
        let top = height.saturating_sub(rows.len().max(session.rows_for_messages()));
        (top..height).for_each(|row| self.fill(row, 0..width, ' ', plain));
        for (row, cells) in (top..).zip(&rows[hidden..]) {
            self.grid.part(row, 0..cells.len()).copy_from_slice(cells);
        }
        if command_line.is_none() && rows.len() == 1 {
            self.corner(rows[0].len());
        } else if top > 0 && rows.len() > session.rows_for_messages() {
            let pen = self.pen("MsgSeparator");
            self.fill(top - 1, 0..width, ' ', pen);
        }
        (top, cursor.map(|(row, column)| ((top + row).saturating_sub(hidden), column)))
    }

    fn mode_message(&self) -> String {
        let is_selecting = self.vi.session.is_selecting();
        let mode = match self.vi.session.mode() {
            _ if !self.vi.flag(Opt::ShowMode) => "",
            Mode::Insert => "-- INSERT --",
            Mode::Replace => "-- REPLACE --",
            Mode::NormalOnce => "-- (insert) --",
            Mode::Visual(Shape::Chars) if is_selecting => "-- SELECT --",
            Mode::Visual(Shape::Lines) if is_selecting => "-- SELECT LINE --",
            Mode::Visual(Shape::Block) if is_selecting => "-- SELECT BLOCK --",
            Mode::Visual(Shape::Chars) => "-- VISUAL --",
            Mode::Visual(Shape::Lines) => "-- VISUAL LINE --",
            Mode::Visual(Shape::Block) => "-- VISUAL BLOCK --",
            Mode::Normal | Mode::Pending | Mode::CommandLine => "",
        };
        self.vi.session.recording().map_or_else(|| mode.into(), |register| format!("{mode}recording @{register}"))
    }

    /// The ruler of a window that has no status line, and the keys of an unfinished command.
    fn corner(&mut self, used: usize) {
        let (row, mut right, window) = (self.grid.height - 1, self.grid.width, self.vi.window());
        if self.vi.flag(Opt::Ruler) && !self.vi.session.has_status_line(&window) && right > used + RULER_COLUMN {
            let parts = self.ruler(&window);
            right -= width_of_parts(&parts).clamp(RULER_COLUMN, right - used);
            self.bar(row, right..self.grid.width, &fit(parts, self.grid.width - right, ' '), "MsgArea", ' ');
        }
        if self.vi.flag(Opt::ShowCmd) && right > used + SHOWCMD_WIDTH {
            let pen = self.pen("MsgArea");
            self.write(row, right - SHOWCMD_WIDTH..right - 1, &self.vi.session.pending_keys(), pen);
        }
    }
}

/// At least one row. A wide character is not parted, and where no row can hold it, it is left out.
fn wrapped(mut cells: &[Cell], width: usize) -> Vec<Vec<Cell>> {
    let mut rows = Vec::new();
    while cells.len() > width {
        let (row, rest) = cells.split_at(width - usize::from(cells[width].is_continued()));
        rows.push(row.to_vec());
        cells = if row.is_empty() { &rest[2..] } else { rest };
    }
    rows.push(cells.to_vec());
    rows
}
