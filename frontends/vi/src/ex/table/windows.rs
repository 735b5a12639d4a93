//! Commands about windows and tab pages.

use super::takes::*;
use super::{Command, End, Unit};
use crate::ex::windows::{self, preview, tabs};

pub(super) const COMMANDS: &[Command] = commands! {
    "split" 2, "vsplit" 2, "new" 3, "vnew" 3, "sview" 2: RANGE | FILES, Count, Bar => windows::split;
    "close" 3: COUNTED, Window, Bar => windows::close;
    "hide" 3: RANGE | BANG | TEXT, Window, Command => windows::hide;
    "only" 2: COUNTED, Window, Bar => windows::only;
    "resize" 3: RANGE | TEXT, Window, Bar => windows::resize;
    "wincmd" 4: RANGE | TEXT | NEEDS, Count, Key => windows::key;
    "windo" 4: RANGE | WHOLE | TEXT | NEEDS, Window, Line => windows::each;
    "fclose" 2: RANGE | BANG, Count, Bar => |vi, call| vi.close_floats(if call.bang { usize::MAX } else { call.last }, call.bang);
    "pedit" 3: FILES, Line, Bar => preview::edit;
    "pbuffer" 2: COUNTED | TEXT, Buffer, Bar => preview::show_buffer;
    "pclose" 2: BANG, Line, Bar => preview::close;
    "tabnew" 6, "tabedit" 4: RANGE | FILES, Tab, Bar => windows::new_tab;
    "tabclose" 4, "tabonly" 4: RANGE | BANG | TEXT, Tab, Bar => tabs::close_tabs;
    "tabnext" 4, "tabfirst" 6, "tabrewind" 4, "tablast" 4: RANGE | TEXT, Tab, Bar => tabs::go_to_tab;
    "tabprevious" 4, "tabNext" 4: RANGE | TEXT, Unsigned, Bar => tabs::go_to_tab;
    "tabmove" 4: RANGE | TEXT, Tab, Bar => tabs::move_tab;
    "tabs" 4: 0, Line, Bar => tabs::list_tabs;
    "tabdo" 4: RANGE | WHOLE | TEXT | NEEDS, Tab, Line => windows::each;
};
