//! A range that a client lays over a text, and all that it can show. The name is Neovim's.

use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;

use super::Diagnostic;
use crate::change::Bias;
use crate::theme::Style;

/// A named look. Whoever defines it may change its style, and with that every mark that uses it.
#[derive(Debug)]
pub struct HighlightGroup {
    /// For a frontend that knows more of the group than a style can say.
    pub name: Rc<str>,
    /// For all others.
    pub style: Cell<Style>,
}

/// Text that is shown, but is no part of the buffer.
#[derive(Debug, Clone)]
pub struct Label {
    /// It may hold control characters, which must not reach a terminal.
    pub text: Rc<str>,
    /// How it is drawn, the topmost last.
    pub groups: Vec<Rc<HighlightGroup>>,
}

/// A place or a range in a buffer, and what is drawn there.
#[derive(Debug, Clone)]
pub struct Extmark {
    /// An offset, and the side of new text that it goes to.
    pub start: (usize, Bias),
    /// The same, if it is a range. It is never before the start once the text has changed.
    pub end: Option<(usize, Bias)>,
    /// A higher one lies over a lower one.
    pub priority: i64,
    /// Its text has been deleted, so it shows nothing. See [`Decoration::is_tied_to_text`].
    pub is_invalid: bool,
    /// What it shows.
    pub decoration: Rc<Decoration>,
}

/// What a mark shows. A frontend that draws rows has only the range's groups, the sign, the diagnostic, and the virtual
/// text, which it puts after the line.
#[derive(Debug, Clone, Default)]
pub struct Decoration {
    /// How the range is drawn, the topmost last.
    pub groups: Vec<Rc<HighlightGroup>>,
    /// Where the range holds a line's end, the rest of that row is drawn so too.
    pub fills_rows: bool,
    /// Shown in the line that it starts in.
    pub virtual_text: Option<VirtualText>,
    /// Shown above or below that line.
    pub virtual_lines: Option<VirtualLines>,
    /// Shown in the margin of that line.
    pub sign: Option<Label>,
    /// How the sign is drawn while the cursor's line is marked and is that one.
    pub cursor_line_group: Option<Rc<HighlightGroup>>,
    /// How the whole of that line is drawn.
    pub line_group: Option<Rc<HighlightGroup>>,
    /// How its number is.
    pub number_group: Option<Rc<HighlightGroup>>,
    /// What is shown in place of the range where text is concealed: one character, or nothing.
    pub conceal: Option<Rc<str>>,
    /// Where text is concealed, the lines that the range touches are left out.
    pub conceals_lines: bool,
    /// It becomes invalid when all its range is deleted, or if that is empty, its line.
    pub is_tied_to_text: bool,
    /// An undo does not take it back to its text. It is removed where it would become invalid.
    pub ignores_undo: bool,
    /// What a client has found wrong in the range. It is listed with the diagnostics of plugins.
    pub diagnostic: Option<Diagnostic>,
    /// Only kept, for the client to read back.
    pub url: Option<Rc<str>>,
    /// Only kept.
    pub spell: Option<bool>,
    /// Only kept.
    pub is_ui_watched: bool,
}

/// Text that is shown in a line.
#[derive(Debug, Clone, Default)]
pub struct VirtualText {
    /// One after another.
    pub labels: Vec<Label>,
    /// Where in the line.
    pub placement: Placement,
    /// What becomes of the look of the cells under it. `None` is as [`Blending::Replace`].
    pub blending: Option<Blending>,
    /// An overlay is left out while the text under it is selected or scrolled out of sight.
    pub hides: bool,
    /// It is shown in each row of a wrapped line, if its place is by the window's edges.
    pub repeats: bool,
}

/// Where virtual text is shown.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Placement {
    /// After the line.
    #[default]
    End,
    /// At the right edge, but never over the line.
    EndRightAligned,
    /// At the right edge.
    RightAligned,
    /// Over the text at the mark.
    Overlay,
    /// At the mark, moving the text along.
    Inline,
    /// At a column of the window's text.
    Column(usize),
}

/// How virtual text treats what lies under it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Blending {
    /// It has only its own look.
    Replace,
    /// Its look lies over the old one.
    Combine,
    /// It is drawn as the one before, since no look is translucent.
    Blend,
}

/// Rows that are shown between the lines. They never wrap.
#[derive(Debug, Clone, Default)]
pub struct VirtualLines {
    /// From the top.
    pub lines: Vec<Vec<Label>>,
    /// They are above the mark's line, and not below it.
    pub are_above: bool,
    /// They start at the window's edge, over the margin.
    pub cover_margin: bool,
    /// They scroll sideways with the text.
    pub scroll: bool,
}

impl Extmark {
    /// One that has no end.
    pub fn new(start: (usize, Bias), priority: i64, decoration: Decoration) -> Self {
        Self { start, end: None, priority, is_invalid: false, decoration: decoration.into() }
    }

    /// Empty if it has no end.
    pub fn range(&self) -> Range<usize> {
        self.start.0..self.end.unwrap_or(self.start).0
    }

    /// Its virtual text, if that moves the line's text along.
    pub fn inline_text(&self) -> Option<&VirtualText> {
        self.decoration.virtual_text.as_ref().filter(|text| text.placement == Placement::Inline)
    }

    /// Whether it can change which cell a character is in.
    pub(super) fn moves_text(&self) -> bool {
        self.inline_text().is_some() || self.decoration.virtual_lines.is_some() || self.decoration.conceals_lines
    }
}
