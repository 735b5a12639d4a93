//! How cells look: the theme's colours, and a number for each look and for each cluster of characters.

use std::rc::Rc;

use foldhash::HashMap;
use ropewalk_core::{Style, Theme};
use ropewalk_rpc::msgpack::Writer;
use ropewalk_rpc::packed_map;
use ropewalk_vi::ex::highlights::RARE_ATTRIBUTES;
use ropewalk_vi::ex::{Highlight, Highlights};
use ropewalk_vi::{Editor, Opt, Session};

use super::grid::Cell;

/// After so many looks or clusters, the numbers start afresh with a whole new screen.
const MOST_NUMBERED: usize = 1 << 14;
const FIRST_CLUSTER: u32 = char::MAX as u32 + 1;
/// Of a character with its marks, in bytes. The rest is not drawn.
const LONGEST_CLUSTER: usize = 64;
pub(super) const RED: u32 = 0xd7_3a49;
pub(super) const AMBER: u32 = 0xc7_7c02;
pub(super) const BLUE: u32 = 0x2f_81f7;
const GREEN: u32 = 0x3f_a34d;
/// Other clients, by their ids.
const PEER_COLOURS: [u32; 6] = [0xe0_6c75, 0x3f_a34d, 0xc6_78dd, 0xd1_9a26, 0x2a_a1b3, 0x61_8fef];

/// What is `None` or off shows what lies under it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Look {
    pub foreground: Option<u32>,
    pub background: Option<u32>,
    pub special: Option<u32>,
    /// In the order of [`Look::FLAGS`].
    pub flags: [bool; 6],
    /// As in [`Highlight`].
    pub rare: u16,
    pub blend: Option<u8>,
    /// For `ext_hlstate`: the groups that it was made of, the topmost last.
    pub groups: [Option<Origin>; 3],
}

/// A highlight group's id, and whether it is one for the editor's own parts.
pub(super) type Origin = (u16, bool);

impl Look {
    const FLAGS: [&str; 6] = ["bold", "italic", "underline", "undercurl", "reverse", "strikethrough"];

    pub(super) fn ink(colour: u32) -> Self {
        Self { foreground: Some(colour), ..Self::default() }
    }

    pub(super) fn paper(colour: u32) -> Self {
        Self { background: Some(colour), ..Self::default() }
    }

    pub(super) fn curl(colour: u32) -> Self {
        Self { special: Some(colour), flags: [false, false, false, true, false, false], ..Self::default() }
    }

    fn bold(mut self) -> Self {
        self.flags[0] = true;
        self
    }

    pub(super) fn over(self, under: Self) -> Self {
        Self {
            foreground: self.foreground.or(under.foreground),
            background: self.background.or(under.background),
            special: self.special.or(under.special),
            flags: std::array::from_fn(|index| self.flags[index] || under.flags[index]),
            rare: self.rare | under.rare,
            blend: self.blend.or(under.blend),
            groups: self.groups.into_iter().flatten().fold(under.groups, |[_, b, c], top| [b, c, Some(top)]),
        }
    }

    /// As a UI's `attrs`.
    pub(super) fn packed(self, rgb: bool) -> Writer {
        let colours = [
            ("foreground", self.foreground),
            ("background", self.background),
            ("special", self.special.filter(|_| rgb)),
        ];
        let colours: Vec<_> = colours.into_iter().filter_map(|(name, colour)| Some((name, colour?))).collect();
        let rare = RARE_ATTRIBUTES.into_iter().zip(0..).map(|(name, bit)| (name, self.rare >> bit & 1 == 1));
        let flags: Vec<_> = Self::FLAGS.into_iter().zip(self.flags).chain(rare).filter(|(_, is_on)| *is_on).collect();
        let mut out = Writer::default();
        out.map(colours.len() + flags.len() + usize::from(self.blend.is_some()));
        self.blend.into_iter().for_each(|blend| _ = out.put("blend").put(u32::from(blend)));
        colours.into_iter().for_each(|(name, colour)| _ = out.put(name).put(if rgb { colour } else { xterm(colour) }));
        flags.into_iter().for_each(|(name, is_on)| _ = out.put(name).put(is_on));
        out
    }

    /// As the `info` of `hl_attr_define`.
    pub(super) fn origins(self, groups: &Highlights) -> Vec<Writer> {
        let describe = |(id, is_own): Origin| {
            let name = |id| groups.name(id).unwrap_or_default();
            let (id, last) = (i64::from(id), name(groups.follow(id.into()).unwrap_or(0)));
            match is_own {
                true => {
                    packed_map!("kind" => "ui", "ui_name" => name(id).as_str(), "hi_name" => last.as_str(), "id" => id)
                }
                false => packed_map!("kind" => "syntax", "hi_name" => last.as_str(), "id" => id),
            }
        };
        self.groups.into_iter().flatten().map(describe).collect()
    }
}

impl From<Highlight> for Look {
    fn from(style: Highlight) -> Self {
        let Highlight { foreground, background, special, rare, blend, .. } = style;
        let reverse = style.reverse || style.attributes().any(|name| name == "standout");
        let flags = [style.bold, style.italic, style.underline, style.undercurl, reverse, style.strikethrough];
        Self { foreground, background, special, flags, rare, blend, groups: [None; 3] }
    }
}

/// The nearest of a terminal's 256 colours.
pub(crate) fn xterm(colour: u32) -> u32 {
    let [_, red, green, blue] = colour.to_be_bytes();
    anstyle_lossy::rgb_to_xterm(anstyle::RgbColor(red, green, blue)).0.into()
}

/// `top` at an opacity out of 255, over `under`.
pub(super) fn blend(top: u32, opacity: u32, under: u32) -> u32 {
    let channel =
        |shift: u32| (((top >> shift & 0xff) * opacity + (under >> shift & 0xff) * (255 - opacity)) / 255) << shift;
    channel(16) | channel(8) | channel(0)
}

/// The looks of the editor's own parts, which follow from the theme.
#[derive(Clone, Copy)]
pub(super) struct Colours {
    pub foreground: u32,
    pub background: u32,
    found: Style,
}

impl Colours {
    /// The foreground and the background of plain text. The group `Normal` wins over the theme.
    fn plain(editor: &Editor, theme: &Theme) -> [u32; 2] {
        let plain = theme.plain_style();
        let mut usual =
            [plain.foreground.unwrap_or(0), plain.background.unwrap_or(u32::MAX)].map(|argb| argb & 0xff_ffff);
        // A colour file that leaves them to the terminal counts on what 'background' says.
        let is_dark = usual[1] >> 8 & 0xff < 0x80;
        if editor.ex.highlights.has_scheme.get() && is_dark != (&*editor.options.string(Opt::Background) == "dark") {
            usual.reverse();
        }
        let normal = editor.ex.highlights.chosen("Normal", editor.options.flag(Opt::TermGuiColors));
        let Highlight { foreground, background, .. } = normal.map(|normal| normal.style).unwrap_or_default();
        [foreground.unwrap_or(usual[0]), background.unwrap_or(usual[1])]
    }

    fn tint(&self, opacity: u32) -> u32 {
        blend(self.foreground, opacity, self.background)
    }

    pub(super) fn style(&self, style: Style) -> Look {
        let solid = |colour: u32| blend(colour, colour >> 24, self.background);
        Look {
            foreground: style.foreground.map(solid).filter(|colour| *colour != self.foreground),
            background: style.background.map(solid).filter(|colour| *colour != self.background),
            flags: [style.bold, style.italic, style.underline, false, false, false],
            ..Look::default()
        }
    }

    /// By the name of Vim's highlight group.
    pub(super) fn of_group(&self, name: &str) -> Look {
        match name {
            "NonText" | "EndOfBuffer" | "Whitespace" | "VertSplit" | "WinSeparator" => Look::ink(self.tint(90)),
            "LineNr" | "LineNrAbove" | "LineNrBelow" | "FoldColumn" => Look::ink(self.tint(130)),
            "Folded" => Look::ink(self.tint(170)).over(Look::paper(self.tint(20))),
            "SpecialKey" => Look::ink(BLUE),
            "CursorLineNr" | "ModeMsg" | "TabLineSel" | "WinBar" => Look::default().bold(),
            "CursorLine" | "CursorColumn" | "ColorColumn" => Look::paper(self.tint(14)),
            "StatusLine" | "MsgSeparator" => Look::paper(self.tint(52)).bold(),
            "StatusLineNC" | "TabLine" | "TabLineFill" | "Pmenu" | "NormalFloat" => Look::paper(self.tint(26)),
            "PmenuSel" | "WildMenu" | "Visual" => Look::paper(blend(BLUE, 80, self.background)),
            "Search" | "CurSearch" | "IncSearch" | "Substitute" => {
                Look { foreground: Some(self.found.foreground.unwrap_or(0) & 0xff_ffff), ..self.style(self.found) }
            }
            "FloatBorder" => Look::ink(self.tint(130)).over(Look::paper(self.tint(26))),
            "FloatTitle" | "FloatFooter" => Look::paper(self.tint(26)).bold(),
            "ErrorMsg" => Look::ink(RED).bold(),
            "WarningMsg" => Look::ink(AMBER),
            "ReviewAdded" => Look::ink(GREEN).bold(),
            "ReviewChanged" => Look::ink(BLUE).bold(),
            "ReviewRemoved" => Look::ink(RED).bold(),
            "ReviewClash" => Look::ink(AMBER).bold(),
            _ => Look::default(),
        }
    }

    /// The look of a view's cursors beside the one that the UI draws.
    pub(super) fn of_further_cursor(&self) -> Look {
        Look::ink(self.background).over(Look::paper(self.foreground))
    }

    /// The looks of another client's selection and of its cursor.
    pub(super) fn of_peer(&self, id: u64) -> (Look, Look) {
        let colour = PEER_COLOURS[id as usize % PEER_COLOURS.len()];
        (Look::paper(blend(colour, 60, self.background)), Look::ink(self.background).over(Look::paper(colour)))
    }
}

pub(super) struct Palette {
    theme: String,
    pub colours: Colours,
    /// By number. 0 is the default look.
    pub looks: Vec<Look>,
    look_numbers: HashMap<Look, u32>,
    /// How many of the looks the UI has been told of.
    pub looks_told: usize,
    clusters: Vec<Rc<str>>,
    cluster_numbers: HashMap<Rc<str>, u32>,
}

impl Palette {
    pub(super) fn of(session: &Session) -> Self {
        let theme = session.client.theme();
        let [foreground, background] = Colours::plain(&session.editor, &theme);
        Self {
            theme: theme.name().into(),
            colours: Colours { foreground, background, found: theme.match_style(0) },
            looks: vec![Look::default()],
            look_numbers: HashMap::from_iter([(Look::default(), 0)]),
            looks_told: 1,
            clusters: Vec::new(),
            cluster_numbers: HashMap::default(),
        }
    }

    pub(super) fn is_spent(&self, session: &Session) -> bool {
        let theme = session.client.theme();
        self.theme != theme.name()
            || [self.colours.foreground, self.colours.background] != Colours::plain(&session.editor, &theme)
            || self.looks.len().max(self.clusters.len()) > MOST_NUMBERED
    }

    pub(super) fn number(&mut self, look: Look) -> u32 {
        *self.look_numbers.entry(look).or_insert_with(|| {
            self.looks.push(look);
            self.looks.len() as u32 - 1
        })
    }

    /// Lays a look over cells.
    pub(super) fn overlay(&mut self, cells: &mut [Cell], look: Look) {
        for run in cells.chunk_by_mut(|one, next| one.look() == next.look()) {
            let number = self.number(look.over(self.looks[run[0].look() as usize]));
            run.iter_mut().for_each(|cell| *cell = Cell::new(cell.text(), number));
        }
    }

    /// Lays a look under cells.
    pub(super) fn underlay(&mut self, cells: &mut [Cell], look: Look) {
        for run in cells.chunk_by_mut(|one, next| one.look() == next.look()) {
            let number = self.number(self.looks[run[0].look() as usize].over(look));
            run.iter_mut().for_each(|cell| *cell = Cell::new(cell.text(), number));
        }
    }

    pub(super) fn text_number(&mut self, grapheme: &str) -> u32 {
        if let Ok(single) = grapheme.parse::<char>() {
            return single.into();
        }
        let cluster: Rc<str> = grapheme[..grapheme.floor_char_boundary(LONGEST_CLUSTER)].into();
        *self.cluster_numbers.entry(cluster.clone()).or_insert_with(|| {
            self.clusters.push(cluster);
            FIRST_CLUSTER + self.clusters.len() as u32 - 1
        })
    }

    /// `room` holds a single character.
    pub(super) fn text<'a>(&'a self, cell: Cell, room: &'a mut [u8; 4]) -> &'a str {
        match char::from_u32(cell.text()) {
            _ if cell.is_continued() => "",
            Some(single) => single.encode_utf8(room),
            None => &self.clusters[(cell.text() - FIRST_CLUSTER) as usize],
        }
    }

    pub(super) fn pack_text(&self, cell: Cell, out: &mut Writer) {
        out.put(self.text(cell, &mut [0; 4]));
    }
}
