//! The mappings that Neovim starts with, where they are not commands of ours.

use super::{Mapping, Modes};

const PLAIN: &[(Modes, &str, &str)] = &[
    (Modes::NORMAL, "Y", "y$"),
    (Modes::NORMAL, "&", ":&&<CR>"),
    (Modes::NORMAL, "<C-L>", "<Cmd>nohlsearch|normal! <C-L><CR>"),
    (Modes::INSERT, "<C-U>", "<C-G>u<C-U>"),
    (Modes::INSERT, "<C-W>", "<C-G>u<C-W>"),
];

/// In a selection of lines, these run a macro on each.
const MACRO_KEYS: [(&str, &str); 2] = [("@", "getcharstr()"), ("Q", "reg_recorded()")];

/// The letter after `[` and `]`, and the commands for the previous, the next, the first, the last and a numbered item.
const LISTS: [(char, [&str; 5]); 4] = [
    ('q', ["cprevious", "cnext", "cfirst", "clast", "cc"]),
    ('l', ["lprevious", "lnext", "lfirst", "llast", "ll"]),
    ('a', ["previous", "next", "first", "last", "argument"]),
    ('b', ["bprevious", "bnext", "bfirst", "blast", "buffer"]),
];

pub(super) fn all() -> Vec<Mapping> {
    let plain = |modes, lhs: String, rhs: String| Mapping { lhs, rhs, modes, noremap: true, ..Mapping::default() };
    let expression = |modes, lhs, rhs| Mapping { expr: true, ..plain(modes, lhs, rhs) };
    let mut all: Vec<_> = PLAIN.iter().map(|&(modes, lhs, rhs)| plain(modes, lhs.into(), rhs.into())).collect();
    for (key, register) in MACRO_KEYS {
        let rhs = format!("mode() is# 'V' ? printf(':normal! @%s<CR>', {register}) : '{key}'");
        all.push(expression(Modes::VISUAL, key.into(), rhs));
    }
    for (letter, [previous, next, first, last, numbered]) in LISTS {
        for (bracket, step, end) in [('[', previous, first), (']', next, last)] {
            let stepping = format!("<Cmd>execute v:count1 '{step}'<CR>");
            let jumping = format!("<Cmd>execute v:count ? '{numbered} ' . v:count : '{end}'<CR>");
            all.push(plain(Modes::NORMAL, format!("{bracket}{letter}"), stepping));
            all.push(plain(Modes::NORMAL, format!("{bracket}{}", letter.to_ascii_uppercase()), jumping));
        }
    }
    // As an operator, so that `.` repeats it.
    for (bracket, above) in [('[', 1), (']', 0)] {
        let add_lines = format!("{{_ -> append(line('.') - {above}, repeat([''], v:count1))}}");
        let rhs = format!("execute(\"let &operatorfunc = {add_lines}\") . 'g@l'");
        all.push(expression(Modes::NORMAL, format!("{bracket} "), rhs));
    }
    all
}
