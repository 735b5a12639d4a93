//! The rows of a document, with their numbers, cursors and selections.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Position;
use ratatui::style::Style;

use crate::cells::{Cell, cells, column_of, put, safe};
use crate::colours::Colours;
use crate::document::{Document, Row, Severity};

/// They differ without colours too.
pub(super) fn mark(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "E",
        Severity::Warning => "W",
        Severity::Other => "i",
    }
}

/// Returns the place of the primary cursor, if it is in sight.
pub(super) fn draw(screen: &mut Buffer, document: &Document, colours: &Colours) -> Option<Position> {
    let (area, gutter, mut cursor) = (document.area, document.gutter_width(), None);
    let columns = document.left..document.left + usize::from(area.width - gutter);
    for (y, index) in (area.top()..area.bottom()).zip(document.in_sight()) {
        let Some(row) = document.rows.get(index) else { continue };
        draw_gutter(screen, y, document, index, row, colours);
        let (text, layers) = (row.text(), layers(document, index, row, colours));
        let x_of = |column: usize| area.x + gutter + (column - columns.start) as u16;
        // The line end is a cell too, where a cursor or a selection can be.
        let end = std::iter::once_with(|| Cell {
            byte: text.len(),
            column: column_of(text, text.len(), document.tab_size()),
            width: 1,
            shown: " ".into(),
            is_stand_in: false,
        });
        for cell in cells(text, document.tab_size()).chain(end).take_while(|cell| cell.column < columns.end) {
            let seen = cell.column.max(columns.start)..(cell.column + cell.width).min(columns.end);
            let covers = |range: &Range<usize>| range.contains(&cell.byte);
            if seen.is_empty() {
                continue;
            }
            let mut style = layers
                .iter()
                .filter(|(range, _)| covers(range))
                .fold(Style::new(), |all, (_, style)| all.patch(*style));
            if cell.is_stand_in {
                style = style.patch(colours.alert());
            }
            seen.clone().for_each(|column| _ = screen[(x_of(column), y)].set_style(style));
            // Half of a wide character is left blank.
            if seen.len() == cell.width {
                put(&mut screen[(x_of(cell.column), y)], &cell.shown, cell.width);
            }
            if (index, cell.byte) == document.cursor && !row.cursor.is_empty() {
                cursor = Some(Position::new(x_of(seen.start), y));
            }
        }
        if let Some(shown) = virtual_text(document, index) {
            // It leaves the line end's cell free.
            let column = (column_of(text, text.len(), document.tab_size()) + 1).max(columns.start);
            if column < columns.end {
                screen.set_stringn(x_of(column), y, shown, columns.end - column, colours.faint());
            }
        }
    }
    cursor
}

/// The first cell has a sign, or else a diagnostic, or else the mark of a change. A mark that finds it taken goes in the
/// blank after the line number, so the text never moves for one.
fn draw_gutter(screen: &mut Buffer, y: u16, document: &Document, index: usize, row: &Row, colours: &Colours) {
    let left = document.area.x;
    let Some(digits) = document.gutter_width().checked_sub(1) else { return };
    if let Some(line) = row.ln {
        let style = if row.cursor.is_empty() { colours.faint() } else { Style::new() };
        screen.set_stringn(left, y, format!("{line:width$}", width = digits.into()), digits.into(), style);
    }
    let mut change_column = left + digits;
    if let Some(sign) = document.annotations.signs.iter().rfind(|sign| sign.range.start.0 == index) {
        let style = colours.cell(sign.payload.fg_color.map(|colour| colour & 0xff_ffff), None);
        screen.set_stringn(left, y, safe(&sign.payload.text), (digits + 1).min(2).into(), style);
    } else if let Some(gravest) = document.annotations.diagnostics_in(index).pop() {
        let severity = gravest.payload.severity;
        screen.set_string(left, y, mark(severity), colours.severity(severity).bold());
    } else {
        change_column = left;
    }
    if let Some(kind) = document.annotations.change_in(index) {
        screen.set_string(change_column, y, kind.sign(), colours.change(kind).bold());
    }
}

/// What is shown after a row, from the annotations that start in it.
fn virtual_text(document: &Document, index: usize) -> Option<String> {
    let here = document.annotations.virtual_texts.iter().filter(|it| it.range.start.0 == index);
    here.map(|it| safe(&it.payload.text)).reduce(|all, next| all + &next)
}

/// The styles of a row, each over those before it.
fn layers(document: &Document, index: usize, row: &Row, colours: &Colours) -> Vec<(Range<usize>, Style)> {
    let styled = |has_id: fn(usize) -> bool| {
        row.styles().filter(move |&(_, id)| has_id(id)).map(|(range, id)| (range, colours.style(id)))
    };
    let (mut layers, mut peer_cursors): (Vec<_>, _) = (styled(|id| id > 1).collect(), Vec::new());
    let end = row.text().len() + usize::from(row.ends_line());
    let within = |(row, byte), otherwise| if row == index { byte } else { otherwise };
    for diagnostic in document.annotations.diagnostics_in(index) {
        let (start, end) = (within(diagnostic.range.start, 0), within(diagnostic.range.end, row.text().len()));
        layers.push((start..end.max(start + 1), colours.severity(diagnostic.payload.severity).underlined()));
    }
    for peer in &document.annotations.peers {
        let client = peer.payload.client_id;
        let range = &peer.range;
        if (range.start.0..=range.end.0).contains(&index) {
            layers.push((within(range.start, 0)..within(range.end, end), colours.peer_selection(client)));
        }
        let (head_row, head) = if peer.payload.reversed { range.start } else { range.end };
        peer_cursors.extend((head_row == index).then(|| (head..head + 1, colours.peer_cursor(client))));
    }
    // The user's own matches and selections show over those of others.
    layers.extend(styled(|id| id == 1).chain(styled(|id| id == 0)).chain(peer_cursors));
    let further = row.cursor.iter().filter(|&&byte| (index, byte) != document.cursor);
    layers.extend(further.map(|&byte| (byte..byte + 1, colours.text().reversed())));
    layers
}
