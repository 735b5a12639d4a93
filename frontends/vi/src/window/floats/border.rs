//! The frame around a floating window, and the words in it.

use unicode_width::UnicodeWidthStr;

/// Each has its characters clockwise from the top left corner.
const STYLES: &[(&str, &str)] = &[
    ("single", "┌─┐│┘─└│"),
    ("double", "╔═╗║╝═╚║"),
    ("rounded", "╭─╮│╯─╰│"),
    ("bold", "┏━┓┃┛━┗┃"),
    ("solid", "        "),
];

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Chunk {
    pub text: String,
    /// Its highlight group, unless that is the usual one for its place.
    pub group: Option<String>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Align {
    #[default]
    Left,
    Center,
    Right,
}

/// A title or a footer.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Caption {
    pub chunks: Vec<Chunk>,
    pub align: Align,
}

impl Caption {
    /// How many cells come before it, in a side that is `width` long without its corners.
    pub fn offset(&self, width: usize) -> usize {
        let spare = width.saturating_sub(self.chunks.iter().map(|chunk| chunk.text.width()).sum());
        match self.align {
            Align::Left => 0,
            Align::Center => spare / 2,
            Align::Right => spare,
        }
    }
}

/// The border for a value of 'winborder' other than `none`: a style's name, or eight characters parted by commas.
pub fn border_named(name: &str) -> Option<[Chunk; 8]> {
    let chunk = |text: &str, group: Option<&str>| Chunk { text: text.into(), group: group.map(String::from) };
    let chunks: Vec<_> = match STYLES.iter().find(|(style, _)| *style == name) {
        Some((_, sides)) => sides.chars().map(|c| Chunk { text: c.into(), group: None }).collect(),
        None if name == "shadow" => {
            let shade = |at| chunk(" ", Some(if matches!(at, 2 | 6) { "FloatShadowThrough" } else { "FloatShadow" }));
            (0..8).map(|at| if (2..7).contains(&at) { shade(at) } else { Chunk::default() }).collect()
        }
        None => name.split(',').map(|text| chunk(text, None)).collect(),
    };
    chunks.try_into().ok()
}
