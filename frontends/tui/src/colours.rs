//! The theme, in the colours that the terminal has.

use std::collections::HashMap;

use anstyle::RgbColor;
use ratatui::style::{Color, Modifier, Style};

use crate::document::{ChangeKind, Severity};
use crate::protocol::{Rgba, StyleDefinition, Theme};

/// Other clients' cursors, by their ids.
const PEERS: [u32; 6] = [0xe5c07b, 0x56b6c2, 0xc678dd, 0x98c379, 0xe06c75, 0x61afef];
const ALERT: u32 = 0xb3261e;
const MATCH: u32 = 0xffd75f;
/// A [`distance`] that a selection has from the background, and the line of the cursor or a menu has not.
const STRONG_CONTRAST: u8 = 28;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Depth {
    None,
    Palette,
    Full,
}

pub(crate) struct Colours {
    depth: Depth,
    /// All are RGB.
    foreground: u32,
    background: u32,
    selection: u32,
    /// Each `def_style`, by its id.
    defined: HashMap<usize, StyleDefinition>,
}

impl Default for Colours {
    fn default() -> Self {
        let is = |name, test: fn(&str) -> bool| std::env::var(name).is_ok_and(|value| test(&value));
        let depth = match () {
            () if is("NO_COLOR", |value| !value.is_empty()) => Depth::None,
            () if is("COLORTERM", |value| matches!(value, "truecolor" | "24bit")) => Depth::Full,
            () => Depth::Palette,
        };
        Self { depth, foreground: 0xdcdfe4, background: 0x282c34, selection: 0x474e5d, defined: HashMap::new() }
    }
}

/// Lays `over` on `under`, with an opacity out of 255.
fn blend(under: u32, over: u32, alpha: u32) -> u32 {
    [0, 8, 16]
        .map(|shift| (((under >> shift & 255) * (255 - alpha) + (over >> shift & 255) * alpha) / 255) << shift)
        .iter()
        .sum()
}

/// The greatest difference in red, green or blue.
fn distance(one: u32, other: u32) -> u8 {
    one.to_be_bytes().into_iter().zip(other.to_be_bytes()).map(|(one, other)| one.abs_diff(other)).max().unwrap_or(0)
}

impl Colours {
    pub(crate) fn set_theme(&mut self, theme: Theme) {
        let over = |under, Rgba { r, g, b, a }| blend(under, u32::from_be_bytes([0, r, g, b]), a.into());
        self.background = theme.background.map_or(0xffffff, |colour| over(0, colour));
        self.foreground = theme.foreground.map_or(0, |colour| over(self.background, colour));
        // A theme's own choice may be too weak to see. This one is still blue as the nearest of 256 colours.
        self.selection = blend(self.background, 0x2a7fff, 120);
    }

    /// Takes the colours of plain text, as a grid gives them.
    pub(crate) fn set_plain(&mut self, foreground: u32, background: u32) {
        (self.foreground, self.background) = (foreground, background);
    }

    /// For a cell of a grid. Without colours, a strong background is shown reversed and a faint one underlined.
    pub(crate) fn cell(&self, foreground: Option<u32>, background: Option<u32>) -> Style {
        let ink = self.text().fg(self.colour(foreground.unwrap_or(self.foreground)));
        match background {
            None => ink,
            Some(faint) if self.depth == Depth::None && distance(faint, self.background) < STRONG_CONTRAST => {
                ink.underlined()
            }
            Some(background) => ink.patch(self.backed(background)),
        }
    }

    pub(crate) fn define(&mut self, style: StyleDefinition) {
        self.defined.insert(style.id, style);
    }

    fn colour(&self, rgb: u32) -> Color {
        let [_, r, g, b] = rgb.to_be_bytes();
        match self.depth {
            Depth::None => Color::Reset,
            Depth::Palette => Color::Indexed(anstyle_lossy::rgb_to_xterm(RgbColor(r, g, b)).0),
            Depth::Full => Color::Rgb(r, g, b),
        }
    }

    /// Stands out from the text, with colours or without.
    fn backed(&self, background: u32) -> Style {
        if self.depth == Depth::None { Style::new().reversed() } else { Style::new().bg(self.colour(background)) }
    }

    pub(crate) fn text(&self) -> Style {
        Style::new().fg(self.colour(self.foreground)).bg(self.colour(self.background))
    }

    pub(crate) fn faint(&self) -> Style {
        Style::new().fg(self.colour(blend(self.background, self.foreground, 130)))
    }

    pub(crate) fn bar(&self) -> Style {
        self.backed(blend(self.background, self.foreground, 36)).fg(self.colour(self.foreground))
    }

    pub(crate) fn alert(&self) -> Style {
        self.backed(ALERT).fg(self.colour(0xffffff))
    }

    pub(crate) fn severity(&self, severity: Severity) -> Style {
        Style::new().fg(self.colour(match severity {
            Severity::Error => 0xe5484d,
            Severity::Warning => 0xd19a1d,
            Severity::Other => 0x4a9eea,
        }))
    }

    pub(crate) fn change(&self, kind: ChangeKind) -> Style {
        Style::new().fg(self.colour(match kind {
            ChangeKind::Added => 0x3fa34d,
            ChangeKind::Changed => 0x4a9eea,
            ChangeKind::Removed => 0xe5484d,
            ChangeKind::Clash => 0xd19a1d,
        }))
    }

    /// Marked text gives up its own colour, since a comment's would be lost in the mark.
    pub(crate) fn selection(&self) -> Style {
        self.backed(self.selection).fg(self.colour(self.foreground))
    }

    pub(crate) fn peer_cursor(&self, client: u64) -> Style {
        self.backed(PEERS[client as usize % PEERS.len()]).fg(self.colour(0))
    }

    pub(crate) fn peer_selection(&self, client: u64) -> Style {
        self.backed(blend(self.background, PEERS[client as usize % PEERS.len()], 70)).fg(self.colour(self.foreground))
    }

    /// 0 is the selection, and those that the core does not define are matches.
    pub(crate) fn style(&self, id: usize) -> Style {
        let Some(defined) = self.defined.get(&id) else {
            return if id == 0 { self.selection() } else { self.backed(MATCH).fg(self.colour(0)) };
        };
        let colour = |argb: u32| self.colour(blend(self.background, argb, argb >> 24));
        let mut style = Style { fg: defined.fg_color.map(colour), bg: defined.bg_color.map(colour), ..Style::new() };
        style.add_modifier.set(Modifier::BOLD, defined.weight > Some(500));
        style.add_modifier.set(Modifier::ITALIC, defined.italic);
        style.add_modifier.set(Modifier::UNDERLINED, defined.underline);
        style
    }
}
