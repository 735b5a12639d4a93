//! Highlight groups, and the commands that put colours and signs on the screen.

pub(super) mod command;
mod decorations;
mod definitions;
pub(super) mod matching;
pub(super) mod schemes;
pub(super) mod sign_command;
pub(crate) mod signs;
mod style;

use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;

pub use definitions::Definition;
use ropewalk_core::Style;
use ropewalk_core::direct::HighlightGroup;
pub use style::{COLOURS, Highlight, RARE_ATTRIBUTES, colour, terminal_index};

use crate::cell::RefCell;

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
ReviewClash gui=bold guifg=Orange
Added guifg=Green\nChanged guifg=LightBlue\nRemoved guifg=Red\nIgnore\nConceal guifg=Grey\nNormalNC\nMsgArea
FloatShadow guibg=Black blend=80\nFloatShadowThrough guibg=Black blend=100\nTermCursor gui=reverse\nOkMsg guifg=Green
DiagnosticOk guifg=LightGreen\nDiagnosticDeprecated gui=strikethrough
DiagnosticUnderlineError gui=undercurl guisp=Red\nDiagnosticUnderlineWarn gui=undercurl guisp=Orange
DiagnosticUnderlineInfo gui=undercurl guisp=LightBlue\nDiagnosticUnderlineHint gui=undercurl guisp=LightGrey
DiagnosticUnderlineOk gui=undercurl guisp=LightGreen\nWinBar gui=bold\nSpellLocal gui=undercurl guisp=Cyan\nSpellRare gui=undercurl guisp=Magenta";

/// A group, and those that link to it at first.
const LINKS: &[(&str, &str)] = &[
    ("Constant", "String Character Number Boolean Float"),
    ("Identifier", "Function"),
    ("Statement", "Conditional Repeat Label Operator Keyword Exception"),
    ("PreProc", "Include Define Macro PreCondit"),
    ("Type", "StorageClass Structure Typedef"),
    ("Special", "Tag SpecialChar Delimiter SpecialComment Debug"),
    ("NonText", "EndOfBuffer Whitespace"),
    ("Search", "Substitute QuickFixLine CurSearch"),
    ("VertSplit", "WinSeparator"),
    ("SignColumn", "FoldColumn CursorLineSign"),
    ("FoldColumn", "CursorLineFold"),
    ("LineNr", "LineNrAbove LineNrBelow"),
    ("WinBar", "WinBarNC"),
    ("NormalFloat", "FloatBorder"),
    ("Title", "FloatTitle"),
    ("FloatTitle", "FloatFooter"),
    ("Comment", "DiagnosticUnnecessary"),
    ("StatusLine", "MsgSeparator"),
    ("Pmenu", "PmenuKind PmenuExtra PmenuMatch NormalFloat"),
    ("PmenuSel", "PmenuKindSel PmenuExtraSel PmenuMatchSel"),
];

#[derive(Clone, Default)]
pub(crate) struct Group {
    pub(crate) name: String,
    /// By the settings for a GUI.
    pub(crate) style: Highlight,
    /// By those and the ones for a terminal, whichever came last. It is used while 'termguicolors' is off.
    mixed: Highlight,
    /// `ctermfg` and `ctermbg`.
    pub(crate) terminal_colours: [Option<u8>; 2],
    /// What `cterm` asked for. It has no colours.
    pub(crate) terminal_attributes: Highlight,
    /// An index.
    link: Option<usize>,
    /// The link that `:highlight default link` gave it, which `:highlight clear` goes back to.
    default_link: Option<usize>,
    /// The API defined it with `default`.
    is_default: bool,
    /// By a user or a client, since the start or the last `:highlight clear`.
    is_changed: bool,
    /// Whether one of those changes was to the colour of its text.
    has_own_ink: bool,
}

impl Group {
    fn has_settings(&self) -> bool {
        self.style != Highlight::default() || self.mixed != Highlight::default()
    }
}

/// How someone has asked for a group to be drawn.
#[derive(Clone, Copy)]
pub struct Chosen {
    pub style: Highlight,
    /// If not, its foreground is only the one that the group began with.
    pub has_own_ink: bool,
}

/// Names are compared without regard to case. Ids count from 1, and last.
pub struct Highlights {
    groups: RefCell<Vec<Group>>,
    /// By the name in lower case.
    indices: RefCell<HashMap<String, usize>>,
    /// Those that extmarks use, by the names that they were given.
    shared: RefCell<HashMap<Rc<str>, Rc<HighlightGroup>>>,
    /// What a namespace has in place of a group, by the group's index.
    overrides: RefCell<HashMap<(i64, usize), Group>>,
    /// The one for windows that have none of their own. 0 has no overrides.
    pub namespace: Cell<i64>,
    /// Goes up with each change.
    version: Cell<u64>,
    /// Whether any group has changed.
    has_changes: Cell<bool>,
    /// The colours come from a Vim colour file, and not from the session's theme.
    pub has_scheme: Cell<bool>,
    is_loading_scheme: Cell<bool>,
    /// After `:syntax off`.
    is_syntax_off: Cell<bool>,
    pub(crate) signs: signs::Signs,
    providers: decorations::Providers,
}

impl Default for Highlights {
    fn default() -> Self {
        let all = Self {
            groups: RefCell::default(),
            indices: RefCell::default(),
            shared: RefCell::default(),
            overrides: RefCell::default(),
            namespace: Cell::default(),
            version: Cell::default(),
            has_changes: Cell::default(),
            has_scheme: Cell::default(),
            is_loading_scheme: Cell::default(),
            is_syntax_off: Cell::default(),
            signs: signs::Signs::default(),
            providers: Default::default(),
        };
        all.reset();
        all
    }
}

impl Highlights {
    fn reset(&self) {
        for group in self.groups.borrow_mut().iter_mut() {
            let link = group.default_link;
            *group = Group { name: std::mem::take(&mut group.name), link, default_link: link, ..Group::default() };
        }
        for (name, settings) in DEFAULTS.lines().map(super::first_word) {
            // They are known to be well formed.
            let _ = self.configure(name, settings);
        }
        LINKS.iter().for_each(|(target, names)| names.split(' ').for_each(|name| self.link(name, target)));
        for severity in ["Error", "Warn", "Info", "Hint", "Ok"] {
            for place in ["VirtualText", "VirtualLines", "Floating", "Sign"] {
                self.link(&format!("Diagnostic{place}{severity}"), &format!("Diagnostic{severity}"));
            }
        }
        self.groups.borrow_mut().iter_mut().for_each(|group| (group.is_changed, group.has_own_ink) = (false, false));
        self.has_changes.set(false);
    }

    fn index(&self, name: &str) -> Option<usize> {
        self.indices.borrow().get(&name.to_ascii_lowercase()).copied()
    }

    /// Makes the group if it is new, unless there are too many.
    fn index_or_new(&self, name: &str) -> Option<usize> {
        self.index(name).or_else(|| {
            let mut groups = self.groups.borrow_mut();
            let index = Some(groups.len()).filter(|count| *count < MOST_GROUPS && !name.is_empty())?;
            groups.push(Group { name: name.into(), ..Group::default() });
            self.indices.borrow_mut().insert(name.to_ascii_lowercase(), index);
            Some(index)
        })
    }

    fn change(&self, name: &str, change: impl FnOnce(&mut Group)) {
        if let Some(index) = self.index_or_new(name) {
            let group = &mut self.groups.borrow_mut()[index];
            change(group);
            group.is_changed = true;
            self.has_changes.set(true);
            self.version.update(|version| version + 1);
        }
    }

    /// The group with this id, whatever it links to.
    pub(crate) fn group(&self, id: i64) -> Option<Group> {
        self.groups.borrow().get(usize::try_from(id).ok()?.checked_sub(1)?).cloned()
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

    /// It follows links. `None` if nobody has changed a group on the way, so that the theme decides.
    pub fn chosen(&self, name: &str, is_true_colour: bool) -> Option<Chosen> {
        self.chosen_in(0, name, is_true_colour)
    }

    /// The same, where a namespace's groups come first.
    pub fn chosen_in(&self, namespace: i64, name: &str, is_true_colour: bool) -> Option<Chosen> {
        let start = self.has_changes().then(|| self.index(name))??;
        let (groups, overrides) = (self.groups.borrow(), self.overrides.borrow());
        let at = |index: usize| overrides.get(&(namespace, index)).unwrap_or(&groups[index]);
        let chain = std::iter::successors(Some(at(start)), |group| Some(at(group.link?))).take(MOST_LINKS);
        let last = chain.clone().last().filter(|_| chain.clone().any(|group| group.is_changed))?;
        let has_own_ink = last.has_own_ink || chain.clone().any(|group| group.is_changed && group.link.is_some());
        Some(Chosen { style: if is_true_colour { last.style } else { last.mixed }, has_own_ink })
    }

    pub fn has_changes(&self) -> bool {
        self.has_changes.get() || !self.overrides.borrow().is_empty()
    }

    pub fn version(&self) -> u64 {
        self.version.get()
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
        self.change(name, |group| {
            let (name, default_link) = (std::mem::take(&mut group.name), group.default_link);
            *group = Group { name, style, mixed: style, default_link, has_own_ink: true, ..Group::default() };
        });
    }

    pub fn link(&self, name: &str, target: &str) {
        let link = self.index_or_new(target);
        self.change(name, |group| group.link = link);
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

    pub fn names(&self) -> Vec<String> {
        self.groups.borrow().iter().map(|group| group.name.clone()).collect()
    }
}
