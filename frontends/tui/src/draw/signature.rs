//! The signature of a call, on the bottom line.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;
use ropewalk_plugin::protocol::Signature;
use unicode_width::UnicodeWidthStr;

use crate::cells::safe;
use crate::colours::Colours;

pub(super) fn draw(screen: &mut Buffer, area: Rect, signature: &Signature, colours: &Colours) {
    let label = &signature.label;
    let split = |[start, end]: [usize; 2]| Some([label.get(..start)?, label.get(start..end)?, label.get(end..)?]);
    let [before, active, after] = signature.active.and_then(split).unwrap_or([label, "", ""]).map(safe);
    // The parameter being typed stays in sight.
    let is_too_long = !active.is_empty() && before.width() + active.width() >= area.width.into();
    let summary = signature.documentation.lines().next().unwrap_or_default();
    let spans = [
        Span::raw(format!(" {}", if is_too_long { "…" } else { &before })),
        Span::styled(active, colours.text().bold().underlined()),
        Span::raw(after),
        Span::styled(format!("  {}", safe(summary)), colours.faint()),
    ];
    Line::from_iter(spans).render(area, screen);
}
