//! What a floating window has besides its text: its border, its captions and its own background.

use ropewalk_vi::window::Area;
use ropewalk_vi::window::floats::{Caption, Float};
use ropewalk_vi::{Opt, Window};

use super::Painter;
use crate::ui::grid::{Cell, Grid};
use crate::ui::palette::{Look, blend};

impl Painter<'_> {
    /// `outer` takes in the border.
    pub(super) fn float_frame(&mut self, window: &Window, float: &Float, outer: Area) {
        let [top, right, bottom, left] = float.margins();
        let rows =
            [outer.row, outer.row + top, (outer.row + outer.height).saturating_sub(bottom), outer.row + outer.height];
        let end = outer.column + outer.width;
        let columns = [outer.column, outer.column + left, end.saturating_sub(right), end];
        // Clockwise from the top left, by the band of rows and the band of columns that each piece fills.
        let bands = [(0, 0), (0, 1), (0, 2), (1, 2), (2, 2), (2, 1), (2, 0), (1, 0)];
        for (piece, (down, across)) in float.border.iter().flatten().zip(bands) {
            let look = piece.group.as_ref().map_or_else(|| self.look("FloatBorder"), |group| self.look_of_name(group));
            let pen = self.palette.number(look);
            let cell = self.cells(&piece.text, pen, 1).pop().unwrap_or(Cell::new(' '.into(), pen));
            (rows[down]..rows[down + 1])
                .for_each(|row| self.grid.part(row, columns[across]..columns[across + 1]).fill(cell));
        }
        for (caption, row, group, margin) in
            [(&float.title, rows[0], "FloatTitle", top), (&float.footer, rows[2], "FloatFooter", bottom)]
        {
            if let Some(caption) = caption.as_ref().filter(|_| margin > 0) {
                self.caption(caption, row, columns[1]..columns[2], group);
            }
        }
        let blend = u8::try_from(window.options.get(Opt::WinBlend).number().unwrap_or(0).clamp(0, 100)).ok();
        let ground =
            if self.renaming.split(',').any(|item| item.starts_with("Normal:")) { "Normal" } else { "NormalFloat" };
        let look = self.look(ground);
        let look = Look { blend: blend.filter(|blend| *blend > 0).or(look.blend), ..look };
        (rows[0]..rows[3]).for_each(|row| self.palette.underlay(self.grid.part(row, columns[0]..columns[3]), look));
    }

    fn caption(&mut self, caption: &Caption, row: usize, columns: std::ops::Range<usize>, group: &str) {
        let mut column = columns.start + caption.offset(columns.len());
        for chunk in &caption.chunks {
            let look = chunk.group.as_ref().map_or_else(|| self.look(group), |group| self.look_of_name(group));
            let pen = self.palette.number(look);
            column = self.write(row, column..columns.end, &chunk.text, pen);
        }
    }

    /// Lays a float's own grid over the screen.
    pub(super) fn compose(&mut self, cells: &Grid, outer: Area) {
        for index in 0..cells.height {
            let columns = outer.column..outer.column + outer.width;
            let under = self.grid.cover(outer.row + index, columns.clone()).to_vec();
            let mut over: Vec<_> =
                cells.row(index).iter().zip(&under).map(|(over, under)| self.blended(*over, *under)).collect();
            // The screen's edge may cut a wide character in half, and so may a blank that lets text through.
            for at in 0..over.len() {
                let is_second = |cells: &[Cell], at: usize| cells.get(at).is_some_and(|cell| cell.is_continued());
                let is_through = cells.row(index)[at].text() == u32::from(' ');
                if is_through && (is_second(&under, at) || is_second(&under, at + 1))
                    || at + 1 == over.len() && is_second(cells.row(index), at + 1)
                {
                    over[at] = Cell::new(' '.into(), over[at].look());
                }
            }
            self.grid.part(outer.row + index, columns).copy_from_slice(&over);
        }
    }

    /// A blank that blends shows the text under it, faintly.
    fn blended(&mut self, over: Cell, under: Cell) -> Cell {
        let [top, bottom] = [over, under].map(|cell| self.palette.looks[cell.look() as usize]);
        let Some(percent) = top.blend.filter(|percent| *percent > 0) else { return over };
        let colours = self.palette.colours;
        let paper = top.background.unwrap_or(colours.background);
        let through = |colour: u32| Some(blend(colour, u32::from(percent.min(100)) * 255 / 100, paper));
        let background = through(bottom.background.unwrap_or(colours.background));
        if over.text() == u32::from(' ') {
            let foreground = through(bottom.foreground.unwrap_or(colours.foreground));
            return Cell::new(
                under.text(),
                self.palette.number(Look { foreground, background, blend: None, ..bottom }),
            );
        }
        Cell::new(over.text(), self.palette.number(Look { background, blend: None, ..top }))
    }
}
