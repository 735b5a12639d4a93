//! The tabs, the status lines, the borders between splits and the line of messages.

use std::collections::BTreeMap;
use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Padding, Paragraph, Widget, Wrap};
use unicode_width::UnicodeWidthStr;

use super::text::mark;
use super::{Areas, Pane};
use crate::app::Notice;
use crate::cells::safe;
use crate::colours::Colours;
use crate::dialogs::hints;
use crate::document::Document;
use crate::wording::{counted, recovery_offer};

const USUAL_KEYS: [(&str, &str); 6] =
    [("^S", "Save"), ("^Q", "Quit"), ("^F", "Find"), ("^Z", "Undo"), ("^O", "Open"), ("^P", "All commands")];

pub(super) struct Tab {
    pub index: usize,
    pub columns: Range<usize>,
    label: String,
}

/// Those before the current one are left out as far as is needed to show it.
pub(super) fn tabs(documents: &[Document], pane: &Pane) -> impl Iterator<Item = Tab> {
    let label =
        |document: &Document| format!(" {}{} ", safe(document.name()), if document.is_dirty { " *" } else { "" });
    let labels: Vec<_> = pane.documents.iter().map(|&index| label(&documents[index])).collect();
    let current = pane.documents.iter().position(|&index| index == pane.shown).unwrap_or_default();
    let width = usize::from(pane.tabs.width);
    let fits = |first: &usize| labels[*first..=current].iter().map(|label| label.width()).sum::<usize>() <= width;
    let first = (0..current).find(fits).unwrap_or(current);
    pane.documents.iter().zip(labels).skip(first).scan(0, |end, (&index, label)| {
        *end += label.width();
        Some(Tab { index, columns: *end - label.width()..*end, label })
    })
}

pub(super) fn draw_tabs(screen: &mut Buffer, documents: &[Document], pane: &Pane, colours: &Colours) {
    let style =
        |tab: &Tab| if tab.index == pane.shown { colours.text().bold().not_reversed() } else { colours.faint() };
    let spans = tabs(documents, pane).map(|tab| Span::styled(tab.label.clone(), style(&tab)));
    spans.collect::<Line>().style(colours.bar()).render(pane.tabs, screen);
}

/// In the column to the right of a split, unless the screen ends there.
pub(super) fn draw_border(screen: &mut Buffer, pane: &Pane, colours: &Colours) {
    let border = Rect { x: pane.area.right(), width: 1, ..pane.area };
    for place in border.intersection(screen.area).positions() {
        screen[place].set_symbol("│").set_style(colours.faint());
    }
}

pub(super) fn draw_status(screen: &mut Buffer, area: Rect, document: &Document, has_keys: bool, colours: &Colours) {
    let bar = if has_keys { colours.bar() } else { colours.bar().patch(colours.faint()) };
    let mut left =
        Line::from(Span::styled(format!(" {}", safe(document.name())), if has_keys { bar.bold() } else { bar }));
    left.extend(document.settings.read_only.then(|| " [read-only]".into()));
    left.push_span(if document.is_dirty { " [modified] " } else { " " });
    for (count, noun) in [(document.unreviewed.clashes, "clash"), (document.unreviewed.changes, "change")] {
        left.extend((count > 0).then(|| format!("[{}] ", counted(count, noun)).into()));
    }
    let peers = document.annotations.peers.iter().map(|peer| &peer.payload);
    let peers: BTreeMap<_, _> = peers.filter_map(|peer| Some((peer.client_id, peer.name.as_ref()?))).collect();
    for (client, name) in peers {
        left.extend([" ".into(), Span::styled(safe(&format!(" {name:.16} ")), colours.peer_cursor(client))]);
    }

    let file = &document.file;
    let cursors = document.annotations.selections.len();
    let line_ending =
        [("\n", "LF"), ("\r\n", "CRLF"), ("\r", "CR")].into_iter().find(|(end, _)| *end == file.line_ending);
    let encoding_note = if file.bom {
        " BOM"
    } else if file.guessed {
        " (guessed)"
    } else {
        ""
    };
    let mut properties: Vec<_> = document.status_items.values().cloned().collect();
    properties.extend((cursors > 1).then(|| format!("{cursors} cursors")));
    properties.extend([document.language.clone(), format!("{}{encoding_note}", file.encoding)]);
    properties.extend(line_ending.map(|(_, name)| name.into()));
    properties.extend(document.position().map(|(line, column)| format!("Ln {line}, Col {column}")));
    let room = usize::from(area.width).saturating_sub(left.width());
    let right = (0..properties.len())
        .map(|first| safe(&format!(" {} ", properties[first..].join("  "))))
        .find(|text| text.width() <= room);
    left.style(bar).render(area, screen);
    Line::from(right.unwrap_or_default()).right_aligned().render(area, screen);
}

pub(super) fn key_hints(keys: &[(String, String)], colours: &Colours) -> Line<'static> {
    let spans = |(key, does): &(String, String)| {
        [Span::styled(format!(" {key}"), colours.text().bold()), Span::styled(format!(" {does} "), colours.faint())]
    };
    keys.iter().flat_map(spans).collect()
}

/// The bottom line, while nothing is being asked.
pub(super) fn draw_notice(
    screen: &mut Buffer,
    areas: &Areas,
    notice: Option<&Notice>,
    document: &Document,
    colours: &Colours,
) {
    let (text, style) = match notice {
        Some(notice) => (&*notice.text, if notice.is_alert { colours.alert() } else { colours.text() }),
        None if document.is_recoverable => (&*recovery_offer("this file"), colours.alert()),
        None if let Some(found) = document.annotations.diagnostic_at(document.cursor) => {
            let message = found.message.lines().next().unwrap_or_default();
            let line =
                Line::styled(format!(" {} {}", mark(found.severity), safe(message)), colours.severity(found.severity));
            return line.render(areas.bottom, screen);
        }
        None => return key_hints(&hints(&USUAL_KEYS), colours).render(areas.bottom, screen),
    };
    if text.lines().count() <= 1 && safe(text).width() < areas.bottom.width.into() {
        Line::styled(format!(" {}", safe(text)), style).render(areas.bottom, screen);
    } else {
        draw_panel(screen, areas.text, text, if style == colours.text() { colours.bar() } else { style });
    }
}

/// For a notice that does not fit the bottom line. It covers the last rows of the text.
pub(super) fn draw_panel(screen: &mut Buffer, over: Rect, text: &str, style: Style) {
    let lines: Vec<_> = text.lines().map(|line| Line::from(safe(line))).collect();
    // Only wrapping it tells how many rows it takes.
    let mut panel = Buffer::empty(Rect::new(0, 0, over.width, over.height.div_ceil(2)));
    let padded = Block::new().padding(Padding::horizontal(1));
    Paragraph::new(lines).block(padded).style(style).wrap(Wrap { trim: false }).render(panel.area, &mut panel);
    let is_used = |&y: &u16| (0..over.width).any(|x| panel[(x, y)].symbol() != " ");
    let height = (0..panel.area.height).rfind(is_used).map_or(0, |last| last + 1);
    for place in Rect::new(0, 0, over.width, height).positions() {
        screen[(over.x + place.x, over.bottom() - height + place.y)] = panel[place].clone();
    }
}
