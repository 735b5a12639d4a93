//! Colour themes.

use std::cell::OnceCell;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock};

use serde::Serialize;
use syntect::highlighting::{Color, FontStyle, Highlighter, ThemeSet};
use syntect::parsing::Scope;
use two_face::theme::{EmbeddedLazyThemeSet, LazyThemeSet};

use crate::error::{Error, Result};
use crate::files::load::read_small;

const DEFAULT: &str = "InspiredGitHub";
const BLACK: u32 = 0xff00_0000;
const WHITE: u32 = 0xffff_ffff;
/// What WCAG asks of text.
const LEAST_CONTRAST: f64 = 4.5;

static BUNDLED: LazyLock<LazyThemeSet> = LazyLock::new(|| two_face::theme::extra().into());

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
pub struct Theme(Arc<Loaded>);

#[derive(Debug)]
struct Loaded {
    /// No two have the same, though two clients may have different themes of one name.
    id: u64,
    name: String,
    colours: syntect::highlighting::Theme,
}

impl Theme {
    /// It unpacks nothing, since every frontend is told these at its start.
    pub(crate) fn names() -> Vec<String> {
        let all = EmbeddedLazyThemeSet::theme_names().iter().map(|theme| theme.as_name());
        let mut names: Vec<_> = all.filter(|name| !PALETTE_THEMES.contains(name)).map(String::from).collect();
        names.sort();
        names
    }

    pub(crate) fn named(name: &str) -> Result<Self> {
        let theme = BUNDLED.get(name).filter(|_| !PALETTE_THEMES.contains(&name));
        Ok(Self::new(name, theme.ok_or_else(|| Error::unknown("theme", name))?.clone()))
    }

    /// Reads a `.tmTheme` file.
    pub(crate) fn read(name: &str, path: &Path) -> Result<Self> {
        let parse =
            |source| ThemeSet::load_from_reader(&mut std::io::Cursor::new(source)).map_err(std::io::Error::other);
        Ok(Self::new(name, read_small(path).and_then(parse).map_err(Error::file("read", path))?))
    }

    fn new(name: &str, colours: syntect::highlighting::Theme) -> Self {
        static LOADED: AtomicU64 = AtomicU64::new(0);
        Self(Arc::new(Loaded { id: LOADED.fetch_add(1, Ordering::Relaxed), name: name.into(), colours }))
    }

    /// What it is chosen by.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The colours of the editor itself, in the shape of syntect's `ThemeSettings`.
    pub fn settings(&self) -> impl Serialize {
        &self.0.colours.settings
    }

    /// The colours of text that has no scope.
    #[doc(hidden)]
    pub fn plain_style(&self) -> Style {
        let settings = &self.0.colours.settings;
        Style {
            foreground: settings.foreground.map(argb),
            background: settings.background.map(argb),
            ..Style::default()
        }
    }

    /// The style for the matches of a search's query, by its place among the queries.
    pub fn match_style(&self, query: usize) -> Style {
        const TINTS: [u32; 6] = [0xffff_d75f, 0xff87_d7ff, 0xffaf_e787, 0xffff_afd7, 0xffd7_afff, 0xffff_af87];
        let own = self.0.colours.settings.find_highlight.filter(|_| query == 0);
        let background = own.map_or(TINTS[query % TINTS.len()], argb);
        let seen = over(background, self.plain_style().background.unwrap_or(WHITE));
        let wanted = own.and(self.0.colours.settings.find_highlight_foreground).map(argb);
        // One of black and white is legible on any colour.
        let mut inks = wanted.into_iter().chain([BLACK]);
        let foreground = inks.find(|&ink| contrast(over(ink, seen), seen) >= LEAST_CONTRAST).unwrap_or(WHITE);
        Style { foreground: Some(foreground), background: Some(background), ..Style::default() }
    }
}

/// The colour that is seen where `top` lies over `under`, which is opaque.
fn over(top: u32, under: u32) -> u32 {
    let ([opacity, top @ ..], [_, under @ ..]) = (top.to_be_bytes().map(u32::from), under.to_be_bytes().map(u32::from));
    (0..3).fold(0xff, |colour, at| (colour << 8) | ((top[at] * opacity + under[at] * (255 - opacity)) / 255))
}

/// As WCAG 2 defines it: from 1 for the same colour to 21 for black and white.
fn contrast(one: u32, other: u32) -> f64 {
    let linear = |byte: u8| match f64::from(byte) / 255.0 {
        dark @ ..=0.04045 => dark / 12.92,
        light => ((light + 0.055) / 1.055).powf(2.4),
    };
    let [one, other] = [one, other].map(|colour| {
        let [_, red, green, blue] = colour.to_be_bytes().map(linear);
        0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05
    });
    (one / other).max(other / one)
}

#[test]
fn a_match_is_legible_in_every_theme() {
    for theme in Theme::names().iter().map(|name| Theme::named(name).unwrap()) {
        for style in (0..7).map(|query| theme.match_style(query)) {
            let paper = over(style.background.unwrap(), theme.plain_style().background.unwrap_or(WHITE));
            assert!(contrast(over(style.foreground.unwrap(), paper), paper) >= 4.5, "{}", theme.name());
        }
    }
    assert_eq!(contrast(BLACK, WHITE).round(), 21.0);
}

impl Default for Theme {
    fn default() -> Self {
        static SHARED: LazyLock<Theme> = LazyLock::new(|| Theme::named(DEFAULT).expect("the default theme is bundled"));
        SHARED.clone()
    }
}

/// Works out styles in one theme.
pub(crate) struct Styler<'a> {
    theme: &'a Theme,
    /// Making it sorts the theme's rules, which most frames can do without.
    highlighter: OnceCell<Highlighter<'a>>,
}

impl<'a> Styler<'a> {
    pub(crate) fn new(theme: &'a Theme) -> Self {
        Self { theme, highlighter: OnceCell::new() }
    }

    pub(crate) fn theme_id(&self) -> u64 {
        self.theme.0.id
    }

    pub(crate) fn style(&self, scopes: &[Scope]) -> Style {
        let highlighter = self.highlighter.get_or_init(|| Highlighter::new(&self.theme.0.colours));
        let style = highlighter.style_for_stack(scopes);
        Style {
            foreground: Some(argb(style.foreground)),
            background: (style.background != highlighter.get_default().background).then(|| argb(style.background)),
            bold: style.font_style.contains(FontStyle::BOLD),
            italic: style.font_style.contains(FontStyle::ITALIC),
            underline: style.font_style.contains(FontStyle::UNDERLINE),
        }
    }
}

fn argb(color: Color) -> u32 {
    u32::from_be_bytes([color.a, color.r, color.g, color.b])
}

#[test]
fn the_names_are_those_of_the_bundled_themes() {
    let bundled = BUNDLED.theme_names().filter(|name| !PALETTE_THEMES.contains(name));
    assert_eq!(Theme::names(), bundled.collect::<Vec<_>>());
}
