//! Colour themes.

use std::rc::Rc;

use serde::Serialize;
use syntect::highlighting::Color;
use two_face::theme::LazyThemeSet;

use crate::error::{Error, Result};

const DEFAULT: &str = "InspiredGitHub";

/// These hold indices into a terminal's palette where the others hold colours.
const PALETTE_THEMES: [&str; 3] = ["ansi", "base16", "base16-256"];

/// How a piece of text is drawn. Colours are ARGB.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Style {
    /// The colour of the text.
    pub foreground: Option<u32>,
    /// The colour behind it.
    pub background: Option<u32>,
    /// Whether it is bold.
    pub bold: bool,
    /// Whether it is italic.
    pub italic: bool,
    /// Whether it is underlined.
    pub underline: bool,
}

/// A named set of colours. A clone is cheap.
#[derive(Debug, Clone)]
pub struct Theme(Rc<(String, syntect::highlighting::Theme)>);

impl Theme {
    pub(crate) fn names() -> Vec<String> {
        let bundled = LazyThemeSet::from(two_face::theme::extra());
        bundled.theme_names().filter(|name| !PALETTE_THEMES.contains(name)).map(String::from).collect()
    }

    pub(crate) fn named(name: &str) -> Result<Self> {
        let bundled = LazyThemeSet::from(two_face::theme::extra());
        let theme = bundled.get(name).filter(|_| !PALETTE_THEMES.contains(&name));
        Ok(Self(Rc::new((name.into(), theme.ok_or_else(|| Error::unknown("theme", name))?.clone()))))
    }

    /// What it is chosen by.
    pub fn name(&self) -> &str {
        &self.0.0
    }

    /// The colours of the editor itself, in the shape of syntect's `ThemeSettings`.
    pub fn settings(&self) -> impl Serialize {
        &self.0.1.settings
    }

    /// The style for the matches of a search's query, by its place among the queries.
    pub fn match_style(&self, query: usize) -> Style {
        const TINTS: [u32; 6] = [0xffff_d75f, 0xff87_d7ff, 0xffaf_e787, 0xffff_afd7, 0xffd7_afff, 0xffff_af87];
        let own = self.0.1.settings.find_highlight.filter(|_| query == 0);
        let foreground = own.and(self.0.1.settings.find_highlight_foreground).map_or(0xff00_0000, argb);
        let background = own.map_or(TINTS[query % TINTS.len()], argb);
        Style { foreground: Some(foreground), background: Some(background), ..Style::default() }
    }
}

impl Default for Theme {
    fn default() -> Self {
        Self::named(DEFAULT).expect("the default theme is bundled")
    }
}

fn argb(color: Color) -> u32 {
    u32::from_be_bytes([color.a, color.r, color.g, color.b])
}
