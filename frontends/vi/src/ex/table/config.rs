//! Commands that a configuration or a plugin is made of.

use super::takes::*;
use super::{Command, End, Unit};
use crate::ex::files::sourcing;
use crate::ex::runtime::{self, file_types, packages, scripts};
use crate::ex::user::definition;
use crate::ex::{Call, menus};
use crate::{Result, Vi, autocommands, keys};

/// For a command that would change what is always the same here. It warns unless its last word, up to any
/// punctuation or digit, is one of those that ask for `that`.
fn fixed_setting(vi: &Vi, call: &Call, that: &[&str]) -> Result<()> {
    let last = call.argument.split_whitespace().next_back().unwrap_or_default().to_lowercase();
    if !that.contains(&last.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default()) {
        vi.warn_once(&format!(":{} {} has no effect in Ropewalk", call.name, call.argument));
    }
    Ok(())
}

pub(super) const COMMANDS: &[Command] = commands! {
    "source" 2: RANGE | WHOLE | FILES, Line, Bar => sourcing::source;
    "runtime" 2: FILES | NEEDS, Line, Bar => runtime::runtime;
    "packadd" 2: BANG | TEXT | NEEDS, Line, Bar => packages::add;
    "packloadall" 5: BANG, Line, Bar => packages::load_all;
    "scriptnames" 3: COUNTED, Count, Bar => scripts::list;
    "filetype" 5: TEXT, Line, Bar => file_types::command;
    "compiler" 4: BANG | TEXT, Line, Bar => file_types::compiler;
    "autocmd" 2: BANG | TEXT, Line, Autocommand => |vi, call| autocommands::define(vi, call.bang, call.argument);
    "augroup" 3: BANG | TEXT, Line, Bar => |vi, call| autocommands::group(vi, call.bang, call.argument);
    "doautocmd" 2: TEXT, Line, Bar => |vi, call| autocommands::run(vi, call.argument);
    "doautoall" 7: TEXT, Line, Bar => |vi, call| autocommands::run_everywhere(vi, call.argument);
    "command" 3: BANG | TEXT, Line, Line => definition::define;
    "delcommand" 4: TEXT | NEEDS, Line, Bar => definition::delete;
    "comclear" 4: 0, Line, Bar => definition::clear;
    "scriptencoding" 7: TEXT, Line, Bar => |vi, call| fixed_setting(vi, call, &["", "utf"]);
    "behave" 2: TEXT, Line, Bar => |vi, call| fixed_setting(vi, call, &["xterm"]);
    "language" 3: TEXT, Line, Bar => |vi, call| fixed_setting(vi, call, &["", "c", "posix", "en"]);
    "map" 3, "nmap" 2, "vmap" 2, "xmap" 2, "smap" 4, "omap" 2, "imap" 2, "cmap" 2, "lmap" 2, "tmap" 3,
    "noremap" 2, "nnoremap" 2, "vnoremap" 2, "xnoremap" 2, "snoremap" 4, "onoremap" 3, "inoremap" 3, "cnoremap" 3,
    "lnoremap" 2, "tnoremap" 3, "unmap" 3, "nunmap" 3, "vunmap" 2, "xunmap" 2, "sunmap" 4, "ounmap" 2, "iunmap" 2,
    "cunmap" 2, "lunmap" 2, "tunmap" 5, "mapclear" 4, "nmapclear" 5, "vmapclear" 5, "xmapclear" 5, "smapclear" 5,
    "omapclear" 5, "imapclear" 5, "cmapclear" 5, "lmapclear" 5, "tmapclear" 5: BANG | TEXT, Line, Keys =>
        |vi, call| keys::map_command(vi, call.name, call.bang, call.argument);
    "abbreviate" 2, "iabbrev" 2, "cabbrev" 2, "noreabbrev" 5, "inoreabbrev" 6, "cnoreabbrev" 6, "unabbreviate" 3,
    "iunabbrev" 4, "cunabbrev" 4, "abclear" 3, "iabclear" 4, "cabclear" 4: TEXT, Line, Keys =>
        |vi, call| keys::abbreviation_command(vi, call.name, call.argument);
    "menu" 2, "amenu" 2, "nmenu" 3, "vmenu" 3, "xmenu" 3, "omenu" 3, "imenu" 3, "cmenu" 3, "noremenu" 6,
    "anoremenu" 2, "nnoremenu" 7, "vnoremenu" 7, "xnoremenu" 7, "onoremenu" 7, "inoremenu" 7, "cnoremenu" 7:
        RANGE | BANG | TEXT, Count, Keys => menus::define;
    "unmenu" 5, "aunmenu" 3, "nunmenu" 5, "vunmenu" 5, "xunmenu" 5, "ounmenu" 5, "iunmenu" 5, "cunmenu" 5:
        BANG | TEXT | NEEDS, Line, Bar => menus::remove;
    "emenu" 2: TEXT | NEEDS, Line, Bar => menus::run;
};
