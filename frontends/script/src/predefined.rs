//! The `v:` variables that are stored, with the values that they start with.

use crate::{Dict, List, Value};

const NUMBERS: &[(&str, i64)] = &[
    ("t_number", 0),
    ("t_string", 1),
    ("t_func", 2),
    ("t_list", 3),
    ("t_dict", 4),
    ("t_float", 5),
    ("t_bool", 6),
    ("t_blob", 10),
    ("version", 801),
    ("versionlong", 8_012_424),
    ("numbermax", i64::MAX),
    ("numbermin", i64::MIN),
    ("numbersize", 64),
    ("maxcol", i32::MAX as i64),
    ("stderr", 2),
];
const ZEROS: &str = "\
    cmdbang foldend foldlevel foldstart lnum mouse_col mouse_lnum mouse_win mouse_winid profiling relnum shell_error \
    testing virtnum windowid";
const EMPTY_STRINGS: &str = "\
    char charconvert_from charconvert_to cmdarg errmsg fcs_choice fcs_reason fname fname_diff fname_in fname_new \
    fname_out folddashes option_command option_new option_old option_oldglobal option_oldlocal option_type \
    scrollstart statusmsg swapchoice swapcommand swapname termrequest termresponse this_session warningmsg \
    _null_string";
const EMPTY_LISTS: &str = "argf errors stacktrace _null_list";

/// Those that a script may assign to.
pub(crate) const WRITABLE: &[&str] = &[
    "char",
    "completed_item",
    "errmsg",
    "errors",
    "fcs_choice",
    "hlsearch",
    "lnum",
    "mouse_col",
    "mouse_lnum",
    "mouse_win",
    "mouse_winid",
    "scrollstart",
    "searchforward",
    "statusmsg",
    "swapchoice",
    "testing",
    "this_session",
    "warningmsg",
];

/// All clients share them, so none may change one through the dictionary.
pub(crate) fn variables() -> Dict {
    let all = Dict::default();
    NUMBERS.iter().for_each(|&(name, number)| all.set(name, number.into()));
    ZEROS.split(' ').for_each(|name| all.set(name, Value::Number(0)));
    EMPTY_STRINGS.split(' ').for_each(|name| all.set(name, "".into()));
    EMPTY_LISTS.split(' ').for_each(|name| all.set(name, List::default().into()));
    // Text is compared, and dates are written, without regard to the user's locale.
    ["collate", "ctype", "lang", "lc_time"].into_iter().for_each(|name| all.set(name, "C.UTF-8".into()));
    all.set("true", Value::Bool(true));
    all.set("false", Value::Bool(false));
    all.set("null", Value::Null);
    all.set("exiting", Value::Null);
    all.set("completed_item", Dict::default().into());
    all.set("_null_dict", Dict::default().fixed().into());
    all.set("argv", std::env::args_os().map(|word| word.to_string_lossy().into_owned()).collect());
    all.fixed()
}
