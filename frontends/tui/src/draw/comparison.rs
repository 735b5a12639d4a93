//! The old and the new lines of a change, over the last rows of the text.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use ratatui::widgets::{Clear, Widget};

use super::Areas;
use super::bars::key_hints;
use crate::cells::safe;
use crate::colours::Colours;
use crate::commands::Comparison;

pub(super) fn draw(screen: &mut Buffer, areas: &Areas, comparison: &Comparison, colours: &Colours) {
    let Comparison { title, rows, top, hints } = comparison;
    key_hints(hints, colours).render(areas.bottom, screen);
    let height = (rows.len() + 1).min(areas.text.height.into()) as u16;
    let panel = Rect { y: areas.text.bottom() - height, height, ..areas.text };
    Clear.render(panel, screen);
    screen.set_style(panel, colours.text());
    let mut places = panel.rows();
    let Some(heading) = places.next() else { return };
    Line::styled(format!(" {}", safe(title)), colours.bar().bold()).render(heading, screen);
    let shown = usize::from(height - 1);
    if shown < rows.len() {
        Line::from(format!(" {}-{} of {} ", top + 1, top + shown, rows.len())).right_aligned().render(heading, screen);
    }
    for (place, row) in places.zip(rows.iter().skip(*top)) {
        Line::styled(&row.text, colours.change(row.kind)).render(place, screen);
    }
}
