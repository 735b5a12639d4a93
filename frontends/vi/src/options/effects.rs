//! Which options do nothing here, and how a person finds out. All of them can be set and read, since configurations,
//! plugins and clients rely on that.

use std::sync::LazyLock;

use crate::{Opt, Value, Vi};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    Works,
    /// There is nothing for it to act on, or what it asks for is so anyway.
    Meaningless,
    /// It would do something in Neovim, so setting it warns.
    Missing,
}

/// Names of options, and why they have no meaning. The reference prints this table.
pub const MEANINGLESS: &[(&str, &str)] = &[
    (
        "directory swapfile updatecount",
        "There are no swap files. [The journal](recovery.md) keeps every change that is not saved.",
    ),
    ("fsync writebackup", "A [save](files.md) always reaches the disk, and never leaves half a file."),
    (
        "undodir undoreload",
        "[History](history.md) is kept in Ropewalk's own folder, and a reload can always be undone.",
    ),
    ("compatible edcompatible encoding maxcombine termencoding ttyfast", "Neovim too has one value for each."),
    (
        "aleph browsedir guioptions guitablabel guitabtooltip highlight hkmap hkmapp imcmdline imdisable langnoremap mouseshape \
         opendevice pastetoggle prompt remap secure terse viminfo",
        "Neovim 0.12 has dropped them, and only accepts their names.",
    ),
    ("completeslash shellslash shellxescape winaltkeys", "They are for Windows."),
    (
        "lazyredraw redrawdebug redrawtime synmaxcol writedelay",
        "The screen is drawn once input runs dry, and colours are worked out in another process.",
    ),
    ("more", "No message waits for a key."),
    ("maxmempattern regexpengine", "There is one engine for patterns, with its own [limits](limits.md)."),
    ("term termsync ttimeout ttimeoutlen ttytype", "Keys arrive whole. The UI reads the terminal, and draws on it."),
    ("shellpipe shellredir", "A command's output and its errors are always read through pipes."),
    ("binary endoffile fileformats fixendofline", "A save changes no byte that was not edited, line ends included."),
    (
        "guifont guifontwide linespace menuitems mousefocus mousehide mousemoveevent pumblend",
        "They are a GUI's to act on.",
    ),
    ("helpfile helplang langmenu", "The manual is built in, in English."),
    ("modelineexpr", "Modelines are not read."),
    ("channel scrollback", "They are for `:terminal`'s buffers."),
    ("pyxversion", "There is no Python host."),
];

const MISSING: &str = "\
    allowrevins ambiwidth arabic arabicshape autocompletedelay autocompletetimeout autoread backup backupdir \
    backupext backupskip busy casemap charconvert cinoptions cinscopedecls completeitemalign completetimeout \
    cursorbind debug define delcombine diff diffanchors diffexpr diffopt display emoji \
    errorbells exrc findfunc helpheight imsearch include isident isprint keymap lisp lispoptions lispwords makeef \
    makeencoding matchtime maxfuncdepth messagesopt mkspellmem modeline modelines mousemodel mousescroll mousetime \
    patchexpr patchmode pumborder pummaxwidth revins rightleft rightleftcmd sessionoptions shada shadafile \
    shellquote shellxquote showcmdloc showfulltag showmatch spell spellcapcheck spellfile spelllang spelloptions \
    spellsuggest statuscolumn tagbsearch tagcase tagfunc taglength tagrelative tags tagstack termbidi \
    termpastefilter titlelen titleold varsofttabstop vartabstop verbose verbosefile viewdir viewoptions warn \
    winblend window";

impl Opt {
    pub fn effect(self) -> Effect {
        static EFFECTS: LazyLock<Vec<Effect>> = LazyLock::new(|| {
            let mut effects = vec![Effect::Works; Opt::ALL.len()];
            let meaningless = MEANINGLESS.iter().map(|(names, _)| (*names, Effect::Meaningless));
            for (names, effect) in meaningless.chain([(MISSING, Effect::Missing)]) {
                names.split(' ').filter_map(Opt::named).for_each(|option| effects[option as usize] = effect);
            }
            effects
        });
        EFFECTS[self as usize]
    }
}

impl Vi<'_> {
    pub(super) fn warn_if_ignored(&self, option: Opt, value: &Value) {
        let is_default = || matches!(value, Value::Null) || value.repr() == option.default_value().repr();
        if option.effect() == Effect::Missing && !is_default() && !self.is_in_plugin() {
            self.warn_once(&format!("'{}' has no effect in Ropewalk", option.declaration().name));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_is_an_option_and_is_listed_once() {
        let lists = MEANINGLESS.iter().map(|(names, _)| *names).chain([MISSING]);
        let names: Vec<_> = lists.flat_map(|names| names.split(' ')).collect();
        let listed = Opt::ALL.iter().filter(|option| option.effect() != Effect::Works);
        assert_eq!(listed.count(), names.len());
    }
}
