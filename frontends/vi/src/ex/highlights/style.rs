//! Colours and attributes, as `:highlight` spells them.

use ropewalk_core::Style;

/// In lower case, and with `gray` for `grey`.
#[rustfmt::skip]
pub const COLOURS: &[(&str, u32)] = &[
    ("black", 0x000000), ("blue", 0x0000ff), ("brown", 0xa52a2a), ("coral", 0xff7f50), ("cyan", 0x00ffff),
    ("darkblue", 0x00008b), ("darkcyan", 0x008b8b), ("darkgray", 0xa9a9a9), ("darkgreen", 0x006400),
    ("darkmagenta", 0x8b008b), ("darkorange", 0xff8c00), ("darkred", 0x8b0000), ("darkyellow", 0xbbbb00),
    ("gold", 0xffd700), ("gray", 0x808080), ("green", 0x008000), ("khaki", 0xf0e68c), ("lightblue", 0xadd8e6),
    ("lightcyan", 0xe0ffff), ("lightgray", 0xd3d3d3), ("lightgreen", 0x90ee90), ("lightmagenta", 0xffbbff),
    ("lightred", 0xffbbbb), ("lightyellow", 0xffffe0), ("lime", 0x00ff00), ("magenta", 0xff00ff), ("maroon", 0x800000),
    ("navy", 0x000080), ("olive", 0x808000), ("orange", 0xffa500), ("pink", 0xffc0cb), ("purple", 0x800080),
    ("red", 0xff0000), ("salmon", 0xfa8072), ("seagreen", 0x2e8b57), ("silver", 0xc0c0c0), ("skyblue", 0x87ceeb),
    ("slateblue", 0x6a5acd), ("teal", 0x008080), ("violet", 0xee82ee), ("white", 0xffffff), ("yellow", 0xffff00),
];

/// By a name, by `gray0` to `gray100`, or as `#rrggbb`.
pub fn colour(name: &str) -> Option<u32> {
    let name = name.to_lowercase().replace("grey", "gray");
    if let Some(digits) = name.strip_prefix('#') {
        return u32::from_str_radix(digits, 16).ok().filter(|_| digits.len() == 6);
    }
    let level = name.strip_prefix("gray").and_then(|level| level.parse::<u32>().ok()).filter(|level| *level <= 100);
    level.map(|level| (level * 255 + 49) / 100 * 0x010101).or(COLOURS.iter().find(|it| it.0 == name).map(|it| it.1))
}

/// A terminal's first 16 colours, with the names that `ctermfg` takes for them.
#[rustfmt::skip]
const TERMINAL_COLOURS: [(&str, u32); 16] = [
    ("black", 0x000000), ("darkred", 0xcd0000), ("darkgreen", 0x00cd00), ("brown darkyellow", 0xcdcd00),
    ("darkblue", 0x0000ee), ("darkmagenta", 0xcd00cd), ("darkcyan", 0x00cdcd), ("gray lightgray", 0xe5e5e5),
    ("darkgray", 0x7f7f7f), ("red lightred", 0xff0000), ("green lightgreen", 0x00ff00), ("yellow lightyellow", 0xffff00),
    ("blue lightblue", 0x5c5cff), ("magenta lightmagenta", 0xff00ff), ("cyan lightcyan", 0x00ffff), ("white", 0xffffff),
];

/// One of a terminal's 256 colours, by its number or its name.
pub fn terminal_index(name: &str) -> Option<u8> {
    let name = name.to_lowercase().replace("grey", "gray");
    let named = || TERMINAL_COLOURS.iter().position(|(names, _)| names.split(' ').any(|known| known == name));
    name.parse().ok().or_else(|| named()?.try_into().ok())
}

/// As xterm shows it.
pub(super) fn terminal_colour(index: u8) -> u32 {
    let level = |step: u32| if step == 0 { 0 } else { 55 + 40 * step };
    match u32::from(index) {
        0..16 => TERMINAL_COLOURS[usize::from(index)].1,
        grey @ 232.. => (8 + 10 * (grey - 232)) * 0x010101,
        cube => level((cube - 16) / 36) << 16 | level((cube - 16) / 6 % 6) << 8 | level((cube - 16) % 6),
    }
}

pub const RARE_ATTRIBUTES: [&str; 10] = [
    "underdouble",
    "underdotted",
    "underdashed",
    "standout",
    "altfont",
    "dim",
    "blink",
    "conceal",
    "overline",
    "nocombine",
];

/// Colours are `0xrrggbb`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Highlight {
    pub foreground: Option<u32>,
    pub background: Option<u32>,
    pub special: Option<u32>,
    pub bold: bool,
    pub italic: bool,
    pub underline: bool,
    pub undercurl: bool,
    pub reverse: bool,
    pub strikethrough: bool,
    /// A bit for each of [`RARE_ATTRIBUTES`]. They are passed on to UIs, and mean nothing here.
    pub rare: u16,
    /// How much of what lies under it a UI should let through, in percent.
    pub blend: Option<u8>,
}

impl Highlight {
    /// As near as the core's styles come. They have no reverse, so one without both colours is underlined.
    pub(super) fn style(self) -> Style {
        let opaque = |colour: Option<u32>| colour.map(|colour| colour | 0xff00_0000);
        let swaps = self.reverse && self.foreground.is_some() && self.background.is_some();
        let colours = if swaps { [self.background, self.foreground] } else { [self.foreground, self.background] };
        let mut style = Style::default();
        [style.foreground, style.background] = colours.map(opaque);
        (style.bold, style.italic) = (self.bold, self.italic);
        style.underline = self.underline || self.undercurl || self.reverse && !swaps;
        style
    }

    pub fn attributes(&self) -> impl Iterator<Item = &'static str> {
        let all = [self.bold, self.underline, self.undercurl, self.italic, self.reverse, self.strikethrough];
        let names = ["bold", "underline", "undercurl", "italic", "reverse", "strikethrough"];
        let bits = self.rare;
        let rare = RARE_ATTRIBUTES.into_iter().zip(0..).map(move |(name, bit)| (name, bits >> bit & 1 == 1));
        names.into_iter().zip(all).chain(rare).filter(|(_, is_on)| *is_on).map(|(name, _)| name)
    }

    /// Takes a list such as `bold,italic` in place of the attributes that it has.
    pub fn set_attributes(&mut self, list: &str) {
        let has = |name: &str| list.split(',').any(|attribute| attribute.eq_ignore_ascii_case(name));
        (self.bold, self.italic, self.strikethrough) = (has("bold"), has("italic"), has("strikethrough"));
        self.underline = has("underline");
        self.rare = RARE_ATTRIBUTES.into_iter().zip(0..).map(|(name, bit)| u16::from(has(name)) << bit).sum();
        self.undercurl = has("undercurl");
        self.reverse = has("reverse") || has("inverse");
    }
}
