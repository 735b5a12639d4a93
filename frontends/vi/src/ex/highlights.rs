//! Highlight groups, and `:highlight`.

use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;

use ropewalk_core::Style;
use ropewalk_core::direct::HighlightGroup;

use super::Call;
use crate::cell::RefCell;
use crate::messages::Kind;
use crate::{Result, Vi, fail};

const MOST_GROUPS: usize = 20_000;
const MOST_LINKS: usize = 100;

/// A line each, as `:highlight` takes them.
const DEFAULTS: &str = "\
Normal\nSpecialKey guifg=Cyan\nNonText gui=bold guifg=Blue\nDirectory guifg=Cyan\nErrorMsg guifg=White guibg=Red
IncSearch gui=reverse\nSearch guifg=Black guibg=Yellow\nMoreMsg gui=bold guifg=SeaGreen\nModeMsg gui=bold
LineNr guifg=Yellow\nCursorLineNr gui=bold guifg=Yellow\nQuestion gui=bold guifg=Green\nStatusLine gui=bold,reverse
StatusLineNC gui=reverse\nVertSplit gui=reverse\nTitle gui=bold guifg=Magenta\nVisual guibg=DarkGrey
WarningMsg guifg=Red\nWildMenu guifg=Black guibg=Yellow\nFolded guifg=Cyan guibg=DarkGrey\nDiffAdd guibg=DarkBlue
DiffChange guibg=DarkMagenta\nDiffDelete gui=bold guifg=Blue guibg=DarkCyan\nDiffText gui=bold guibg=Red
SignColumn guifg=Cyan guibg=Grey\nSpellBad gui=undercurl guisp=Red\nSpellCap gui=undercurl guisp=Blue
Pmenu guibg=Magenta\nPmenuSel guibg=DarkGrey\nPmenuSbar guibg=Grey\nPmenuThumb guibg=White
TabLine gui=underline guibg=DarkGrey\nTabLineSel gui=bold\nTabLineFill gui=reverse\nCursorColumn guibg=Grey40
CursorLine guibg=Grey40\nColorColumn guibg=DarkRed\nCursor\nMatchParen guibg=DarkCyan\nError guifg=White guibg=Red
Todo guifg=Blue guibg=Yellow\nComment guifg=#80a0ff\nConstant guifg=#ffa0a0\nSpecial guifg=Orange
Identifier guifg=#40ffff\nStatement gui=bold guifg=#ffff60\nPreProc guifg=#ff80ff\nType gui=bold guifg=#60ff60
Underlined gui=underline guifg=#80a0ff\nDiagnosticError guifg=Red\nDiagnosticWarn guifg=Orange
DiagnosticInfo guifg=LightBlue\nDiagnosticHint guifg=LightGrey
ReviewAdded gui=bold guifg=Green\nReviewChanged gui=bold guifg=LightBlue\nReviewRemoved gui=bold guifg=Red
ReviewClash gui=bold guifg=Orange";

/// A group, and those that link to it at first.
const LINKS: &[(&str, &str)] = &[
    ("Constant", "String Character Number Boolean Float"),
    ("Identifier", "Function"),
    ("Statement", "Conditional Repeat Label Operator Keyword Exception"),
    ("PreProc", "Include Define Macro PreCondit"),
    ("Type", "StorageClass Structure Typedef"),
    ("Special", "Tag SpecialChar Delimiter SpecialComment Debug"),
    ("NonText", "EndOfBuffer Whitespace"),
    ("Search", "Substitute QuickFixLine"),
    ("VertSplit", "WinSeparator"),
];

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
}

impl Highlight {
    /// As near as the core's styles come. They have no reverse, so one without both colours is underlined.
    fn style(self) -> Style {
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
        names.into_iter().zip(all).filter(|(_, is_on)| *is_on).map(|(name, _)| name)
    }

    /// With settings such as `guifg=Red` on top. Those for terminals are passed over.
    fn with(mut self, settings: &str) -> Result<Self> {
        for setting in settings.split_whitespace().filter(|setting| *setting != "NONE") {
            let Some((key, value)) = setting.split_once('=') else { fail!("E416: missing equal sign: {setting}") };
            let (key, value) = (key.to_lowercase(), value.trim_matches('\'').to_lowercase());
            let has = |name| value.split(',').any(|attribute| attribute == name);
            match &*key {
                "guifg" => self.foreground = colour(&value),
                "guibg" => self.background = colour(&value),
                "guisp" => self.special = colour(&value),
                "gui" => {
                    (self.bold, self.italic, self.strikethrough) = (has("bold"), has("italic"), has("strikethrough"));
                    (self.underline, self.undercurl) = (has("underline"), has("undercurl"));
                    self.reverse = has("reverse") || has("inverse") || has("standout");
                }
                "term" | "cterm" | "ctermfg" | "ctermbg" | "start" | "stop" | "font" | "blend" => {}
                _ => fail!("E423: Illegal argument: {setting}"),
            }
        }
        Ok(self)
    }
}

#[derive(Clone, Default)]
struct Group {
    name: String,
    style: Highlight,
    /// An index.
    link: Option<usize>,
    /// By a user or a client, since the start or the last `:highlight clear`.
    is_changed: bool,
}

/// Names are compared without regard to case. Ids count from 1, and last.
pub struct Highlights {
    groups: RefCell<Vec<Group>>,
    /// Those that extmarks use, by the names that they were given.
    shared: RefCell<HashMap<Rc<str>, Rc<HighlightGroup>>>,
    version: Cell<u64>,
}

impl Default for Highlights {
    fn default() -> Self {
        let all = Self { groups: RefCell::default(), shared: RefCell::default(), version: Cell::new(0) };
        all.reset();
        all
    }
}

impl Highlights {
    fn reset(&self) {
        self.groups.borrow_mut().iter_mut().for_each(|group| (group.style, group.link) = Default::default());
        for (name, settings) in DEFAULTS.lines().map(super::first_word) {
            self.set(name, Highlight::default().with(settings).unwrap_or_default());
        }
        LINKS.iter().for_each(|(target, names)| names.split(' ').for_each(|name| self.link(name, target)));
        self.groups.borrow_mut().iter_mut().for_each(|group| group.is_changed = false);
    }

    fn index(&self, name: &str) -> Option<usize> {
        self.groups.borrow().iter().position(|group| group.name.eq_ignore_ascii_case(name))
    }

    /// Makes the group if it is new, unless there are too many.
    fn index_or_new(&self, name: &str) -> Option<usize> {
        self.index(name).or_else(|| {
            let mut groups = self.groups.borrow_mut();
            let index = Some(groups.len()).filter(|count| *count < MOST_GROUPS && !name.is_empty())?;
            groups.push(Group { name: name.into(), ..Group::default() });
            Some(index)
        })
    }

    fn change(&self, name: &str, style: Highlight, link: Option<usize>) {
        if let Some(index) = self.index_or_new(name) {
            let group = &mut self.groups.borrow_mut()[index];
            (group.style, group.link, group.is_changed) = (style, link, true);
            self.version.update(|version| version + 1);
        }
    }

    /// The id of the group at the end of the links from this one.
    pub fn follow(&self, id: i64) -> Option<i64> {
        let groups = self.groups.borrow();
        let start = usize::try_from(id).ok()?.checked_sub(1).filter(|index| *index < groups.len());
        std::iter::successors(start, |index| groups[*index].link).take(MOST_LINKS).last().map(|index| index as i64 + 1)
    }

    /// It follows links.
    pub fn get(&self, name: &str) -> Option<Highlight> {
        Some(self.groups.borrow()[self.follow(self.id(name)?)? as usize - 1].style)
    }

    /// A group as the core keeps it with an extmark. It need not have been defined yet.
    pub fn shared(&self, name: &str) -> Rc<HighlightGroup> {
        if let Some(group) = self.shared.borrow().get(name) {
            return group.clone();
        }
        let group = Rc::new(HighlightGroup { name: name.into(), style: self.style_of(name).into() });
        let mut shared = self.shared.borrow_mut();
        if shared.len() == shared.capacity() {
            shared.retain(|_, group| Rc::strong_count(group) > 1);
        }
        shared.insert(group.name.clone(), group.clone());
        group
    }

    /// Gives the core's side of each group the style that the group has now.
    pub(crate) fn restyle_shared(&self) {
        self.shared.borrow().values().for_each(|group| group.style.set(self.style_of(&group.name)));
    }

    fn style_of(&self, name: &str) -> Style {
        self.get(name).unwrap_or_default().style()
    }

    pub fn set(&self, name: &str, style: Highlight) {
        self.change(name, style, None);
    }

    pub fn link(&self, name: &str, target: &str) {
        self.change(name, Highlight::default(), self.index_or_new(target));
    }

    pub fn id(&self, name: &str) -> Option<i64> {
        self.index(name).map(|index| index as i64 + 1)
    }

    /// As `nvim_get_hl_id_by_name`, which makes the group if it is new.
    pub fn id_or_new(&self, name: &str) -> Option<i64> {
        self.index_or_new(name).map(|index| index as i64 + 1)
    }

    pub fn name(&self, id: i64) -> Option<String> {
        self.groups.borrow().get(usize::try_from(id).ok()?.checked_sub(1)?).map(|group| group.name.clone())
    }

    pub(crate) fn names(&self) -> Vec<String> {
        self.groups.borrow().iter().map(|group| group.name.clone()).collect()
    }

    /// Whether someone has set it, so that it should win over the theme.
    pub fn is_changed(&self, name: &str) -> bool {
        self.index(name).is_some_and(|index| self.groups.borrow()[index].is_changed)
    }

    /// Goes up with each change.
    pub fn version(&self) -> u64 {
        self.version.get()
    }

    fn describe(&self, index: usize) -> String {
        let groups = self.groups.borrow();
        let Group { name, style, link, .. } = &groups[index];
        let attributes = style.attributes().collect::<Vec<_>>().join(",");
        let colours = [("guifg", style.foreground), ("guibg", style.background), ("guisp", style.special)];
        let settings: String = ((!attributes.is_empty()).then(|| format!(" gui={attributes}")).into_iter())
            .chain(colours.into_iter().filter_map(|(key, colour)| Some(format!(" {key}=#{:06x}", colour?))))
            .chain(link.map(|target| format!(" links to {}", groups[target].name)))
            .collect();
        format!("{name:14} xxx{}", if settings.is_empty() { " cleared" } else { &settings })
    }
}

pub(super) fn run(vi: &Vi, call: &Call) -> Result<()> {
    let (all, mut words) = (&vi.editor.ex.highlights, call.argument.split_whitespace().collect::<Vec<_>>());
    let is_default = words.first().is_some_and(|word| word.len() >= 3 && "default".starts_with(word));
    words.drain(..usize::from(is_default));
    let own = |name| all.index(name).map(|index| all.groups.borrow()[index].clone()).unwrap_or_default();
    let is_kept =
        |name| is_default && !call.bang && (own(name).link.is_some() || own(name).style != Highlight::default());
    match words[..] {
        [] => (0..all.names().len()).for_each(|index| vi.say(Kind::Echo, &all.describe(index))),
        ["clear"] => all.reset(),
        ["link", name, _] | [name, _, ..] if is_kept(name) => {}
        ["clear", name] | ["link", name, "NONE"] | [name, "NONE"] => all.set(name, Highlight::default()),
        ["link", name, target] => all.link(name, target),
        ["link", ..] => fail!("E412: Not enough arguments: \":highlight link {}\"", words[1..].join(" ")),
        [name] if let Some(index) = all.index(name) => vi.say(Kind::Echo, &all.describe(index)),
        [name] => fail!("E411: highlight group not found: {name}"),
        [name, ref settings @ ..] => all.set(name, own(name).style.with(&settings.join(" "))?),
    }
    vi.editor.touch_highlights();
    Ok(())
}
