//! The tabs, the status line and the line of messages.

use std::collections::BTreeMap;
use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Paragraph, Widget, Wrap};
use unicode_width::UnicodeWidthStr;

use super::Areas;
use crate::app::Notice;
use crate::cells::safe;
use crate::colours::Colours;
use crate::dialogs::hints;
use crate::document::Document;

const USUAL_KEYS: [(&str, &str); 6] =
    [("^S", "Save"), ("^Q", "Quit"), ("^F", "Find"), ("^Z", "Undo"), ("^O", "Open"), ("^P", "All commands")];

pub(super) struct Tab {
    pub index: usize,
    pub columns: Range<usize>,
    label: String,
}

/// Those before the current one are left out as far as is needed to show it.
pub(super) fn tabs(documents: &[Document], current: usize, width: u16) -> impl Iterator<Item = Tab> {
    let label =
        |document: &Document| format!(" {}{} ", safe(document.name()), if document.is_dirty { " *" } else { "" });
    let labels: Vec<_> = documents.iter().map(label).collect();
    let fits =
        |first: &usize| labels[*first..=current].iter().map(|label| label.width()).sum::<usize>() <= width.into();
    let first = (0..current).find(fits).unwrap_or(current);
    labels.into_iter().enumerate().skip(first).scan(0, |end, (index, label)| {
        *end += label.width();
        Some(Tab { index, columns: *end - label.width()..*end, label })
    })
}

pub(super) fn draw_tabs(screen: &mut Buffer, area: Rect, documents: &[Document], current: usize, colours: &Colours) {
    let style = |tab: &Tab| if tab.index == current { colours.text().bold().not_reversed() } else { colours.faint() };
    let spans = tabs(documents, current, area.width).map(|tab| Span::styled(tab.label.clone(), style(&tab)));
    spans.collect::<Line>().style(colours.bar()).render(area, screen);
}

pub(super) fn draw_status(screen: &mut Buffer, area: Rect, document: &Document, colours: &Colours) {
    let mut left = Line::from(Span::styled(format!(" {}", safe(document.name())), colours.bar().bold()));
    left.push_span(if document.is_dirty { " [modified] " } else { " " });
    let peers = document.annotations.iter().filter(|annotation| annotation.kind == "cursor");
    let peers: BTreeMap<_, _> =
        peers.filter_map(|peer| peer.payload["client_id"].as_u64().zip(peer.payload["name"].as_str())).collect();
    for (client, name) in peers {
        left.extend([" ".into(), Span::styled(safe(&format!(" {name:.16} ")), colours.peer_cursor(client))]);
    }

    let (file, cursors) = (&document.file, document.annotations.iter().filter(|each| each.kind == "selection").count());
    let line_ending =
        [("\n", "LF"), ("\r\n", "CRLF"), ("\r", "CR")].into_iter().find(|(end, _)| *end == file.line_ending);
    let mut facts: Vec<_> = document.status_items.values().cloned().collect();
    facts.extend((cursors > 1).then(|| format!("{cursors} cursors")));
    facts.extend([document.language.clone(), format!("{}{}", file.encoding, if file.bom { " BOM" } else { "" })]);
    facts.extend(line_ending.map(|(_, name)| name.into()));
    facts.extend(document.position().map(|(line, column)| format!("Ln {line}, Col {column}")));
    let room = usize::from(area.width).saturating_sub(left.width());
    let right = (0..facts.len())
        .map(|first| safe(&format!(" {} ", facts[first..].join("  "))))
        .find(|text| text.width() <= room);
    left.style(colours.bar()).render(area, screen);
    Line::from(right.unwrap_or_default()).right_aligned().render(area, screen);
}

pub(super) fn key_hints(keys: &[(String, String)], colours: &Colours) -> Line<'static> {
    let spans = |(key, does): &(String, String)| {
        [Span::styled(format!(" {key}"), colours.text().bold()), Span::styled(format!(" {does} "), colours.faint())]
    };
    keys.iter().flat_map(spans).collect()
}

/// A long one grows upward, over the status line and the text.
pub(super) fn draw_notice(
    screen: &mut Buffer,
    areas: &Areas,
    notice: Option<&Notice>,
    document: &Document,
    colours: &Colours,
) {
    let (text, style) = match notice {
        Some(notice) => (&*notice.text, if notice.is_alert { colours.alert() } else { colours.text() }),
        None if document.is_recoverable => {
            ("A crash left unsaved work for this file. Alt-R recovers it.", colours.alert())
        }
        None => return key_hints(&hints(&USUAL_KEYS), colours).render(areas.bottom, screen),
    };
    let (lines, width): (Vec<_>, _) = (
        text.lines().map(|line| Line::from(format!(" {}", safe(line)))).collect(),
        usize::from(areas.bottom.width).max(1),
    );
    let rows: usize = lines.iter().map(|line| if line.width() > width { line.width() / width + 2 } else { 1 }).sum();
    let height = rows.clamp(1, usize::from(areas.text.height / 2).max(1)) as u16;
    let area = if height == 1 { areas.bottom } else { Rect { y: areas.text.bottom() - height, height, ..areas.text } };
    Clear.render(area, screen);
    Paragraph::new(lines)
        .style(if height > 1 && style == colours.text() { colours.bar() } else { style })
        .wrap(Wrap { trim: false })
        .render(area, screen);
}
