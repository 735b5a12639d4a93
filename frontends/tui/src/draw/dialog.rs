//! A prompt on the bottom line, and its list above the status line.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Paragraph, Widget};
use unicode_width::UnicodeWidthStr;

use super::Areas;
use super::bars::{draw_panel, key_hints};
use crate::app::Notice;
use crate::cells::safe;
use crate::colours::Colours;
use crate::dialogs::{Dialog, Entry};
use crate::protocol::Preview;

const MOST_ENTRIES: usize = 12;

/// Returns the place of the cursor, if there is text to type.
pub(super) fn draw(
    screen: &mut Buffer,
    areas: &Areas,
    dialog: &Dialog,
    notice: Option<&Notice>,
    colours: &Colours,
) -> Option<Position> {
    let mut above = areas.text;
    if let Some((entries, chosen)) = &dialog.list {
        above.height -= draw_list(screen, areas.text, entries, *chosen, colours);
    }
    dialog.preview.iter().for_each(|preview| draw_preview(screen, above, preview, colours));
    let (area, label) = (areas.bottom, format!(" {} ", safe(&dialog.label)));
    let mut hints = key_hints(&dialog.hints, colours);
    let mut line = Line::from(Span::styled(label.clone(), colours.text().bold()));
    let Some(input) = &dialog.input else {
        // The choices count for more than the start of the question.
        line.extend(hints);
        let hidden = line.width().saturating_sub(area.width.into());
        Paragraph::new(line).scroll((0, hidden as u16)).render(area, screen);
        return None;
    };
    line.push_span(safe(input.value()));
    if let Some(notice) = notice {
        let style = if notice.is_alert { colours.alert() } else { colours.text() };
        let beside = Span::styled(safe(&format!(" {} ", notice.text)), style);
        if line.width() + beside.width() + hints.width() < area.width.into() {
            hints.spans.insert(0, beside);
        } else {
            draw_panel(screen, above, &notice.text, if notice.is_alert { style } else { colours.bar() });
        }
    }
    // The last hints give way to a narrow screen.
    while line.width() + hints.width() >= area.width.into() && dialog.preview.is_some() && hints.spans.len() > 2 {
        hints.spans.truncate(hints.spans.len() - 2);
    }
    if line.width() + hints.width() < area.width.into() {
        hints.right_aligned().render(area, screen);
    }
    let column = label.width() + safe(&input.value().chars().take(input.cursor()).collect::<String>()).width();
    let hidden = (column + 1).saturating_sub(area.width.into()).min(column);
    Paragraph::new(line).scroll((0, hidden as u16)).render(area, screen);
    Some(Position::new((column - hidden) as u16, area.y))
}

/// It takes the place of the text, which it would else run into.
fn draw_preview(screen: &mut Buffer, area: Rect, preview: &Preview, colours: &Colours) {
    Clear.render(area, screen);
    screen.set_style(area, colours.text());
    Line::styled(format!(" {}", safe(&preview.item.name)), colours.text().bold()).render(area, screen);
    for (row, (line, text)) in area.rows().skip(1).zip((preview.first_line..).zip(&preview.lines)) {
        let style =
            if Some(line) == preview.item.line { colours.text().patch(colours.selection()) } else { colours.text() };
        let number = Span::styled(format!("{:5} ", line.saturating_add(1)), colours.faint());
        Line::from_iter([number, Span::styled(safe(&text.replace('\t', "    ")), style)]).render(row, screen);
    }
}

/// Returns how many rows it took.
fn draw_list(screen: &mut Buffer, text: Rect, entries: &[Entry], chosen: usize, colours: &Colours) -> u16 {
    let height = entries.len().min(MOST_ENTRIES).min(text.height.into());
    let first = (chosen + 1).saturating_sub(height);
    for (y, (index, entry)) in
        (text.bottom() - height as u16..text.bottom()).zip(entries.iter().enumerate().skip(first))
    {
        let area = Rect { y, height: 1, ..text };
        Clear.render(area, screen);
        screen.set_style(
            area,
            if index == chosen {
                colours.text().patch(colours.selection()).bold()
            } else {
                colours.bar().not_reversed()
            },
        );
        let detail = Span::styled(format!("{} ", safe(&entry.detail)), colours.faint());
        // A long title is cut short of a detail that takes up to a third of the row.
        let kept = Some(detail.width() + 1).filter(|&width| width <= usize::from(area.width / 3)).unwrap_or(0);
        Line::from(detail).right_aligned().render(area, screen);
        Line::from(format!(" {} ", safe(&entry.title)))
            .render(Rect { width: area.width - kept as u16, ..area }, screen);
    }
    height as u16
}
