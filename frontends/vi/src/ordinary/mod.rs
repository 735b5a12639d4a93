//! The keys of most other editors, for a session with 'insertmode' and `startsel` in 'keymodel'.
//!
//! Each runs a command of the core on the window's view. The session rests in insert mode, and is in visual mode while
//! something is selected.

mod finding;
mod running;

use Action::{Move, Run, Step, Type};
pub(crate) use finding::LastQuery;
use ropewalk_core::{Command, Deletion, Find, Movement};

use crate::keys::{Key, Mode};
use crate::registers::Register;
use crate::{Opt, Result, Session, Vi};

#[derive(Clone)]
enum Action {
    /// With Shift, it selects.
    Move(Movement),
    /// It joins the undo step of the typing before it.
    Type(Command),
    /// Any change that it makes is an undo step of its own.
    Step(Command),
    /// It needs more than the view: a register, a prompt or the window.
    Run(fn(&Vi) -> Result<()>),
}

#[rustfmt::skip]
static KEYS: &[(&[&str], Action)] = &[
    (&["<Left>"], Move(Movement::Left)),
    (&["<Right>"], Move(Movement::Right)),
    (&["<C-Left>"], Move(Movement::WordLeft)),
    (&["<C-Right>"], Move(Movement::WordRight)),
    (&["<Up>"], Move(Movement::Up)),
    (&["<Down>"], Move(Movement::Down)),
    (&["<PageUp>"], Move(Movement::PageUp)),
    (&["<PageDown>"], Move(Movement::PageDown)),
    (&["<Home>"], Move(Movement::Indentation)),
    (&["<End>"], Move(Movement::LineEnd)),
    (&["<C-Home>"], Move(Movement::TextStart)),
    (&["<C-End>"], Move(Movement::TextEnd)),
    (&["<CR>", "<S-CR>"], Type(Command::InsertNewline)),
    (&["<Tab>"], Type(Command::InsertTab)),
    (&["<BS>", "<S-BS>"], Type(Command::Delete(Deletion::Backward))),
    (&["<Del>"], Type(Command::Delete(Deletion::Forward))),
    (&["<C-W>"], Step(Command::Delete(Deletion::WordBackward))),
    (&["<C-D>"], Step(Command::Delete(Deletion::WordForward))),
    (&["<S-Tab>"], Step(Command::Outdent)),
    (&["<C-Z>"], Step(Command::Undo)),
    (&["<C-Y>"], Step(Command::Redo)),
    (&["<C-A>"], Step(Command::SelectAll)),
    (&["<M-Up>"], Step(Command::AddSelectionAbove)),
    (&["<M-Down>"], Step(Command::AddSelectionBelow)),
    (&["<C-C>", "<C-Insert>"], Run(|vi| copy(vi, Command::Copy, Command::CopyLines))),
    (&["<C-X>"], Run(|vi| copy(vi, Command::Cut, Command::CutLines))),
    (&["<C-V>", "<S-Insert>"], Run(|vi| vi.read_register('+')?.map_or(Ok(()), |copied| paste(vi, &copied.text)))),
    (&["<C-S>"], Run(|vi| vi.execute("write"))),
    (&["<C-Up>"], Run(|vi| scroll(vi, -1))),
    (&["<C-Down>"], Run(|vi| scroll(vi, 1))),
    (&["<C-F>"], Run(finding::ask_and_find)),
    (&["<F3>"], Run(|vi| finding::find_again(vi, false))),
    (&["<S-F3>"], Run(|vi| finding::find_again(vi, true))),
    (&["<Esc>"], Run(escape)),
];

impl Session {
    pub fn has_ordinary_keys(&self) -> bool {
        self.options.flag(Opt::InsertMode) && self.options.string(Opt::KeyModel).contains("startsel")
    }
}

fn action_of(key: Key) -> Option<Action> {
    if let Some(typed) = key.printable() {
        return Some(Type(Command::Insert(typed.into())));
    }
    let bound = |name: &str| KEYS.iter().find(|(names, _)| names.contains(&name)).map(|(_, action)| action.clone());
    let name = key.to_string();
    bound(&name).or_else(|| match bound(&name.replace("S-", ""))? {
        Move(movement) => Some(Step(Command::Select(movement))),
        _ => None,
    })
}

pub(crate) fn binds(session: &Session, key: Key) -> bool {
    session.has_ordinary_keys() && action_of(key).is_some()
}

/// Whether a key is for [`press`]. Most are, since vi would take some as a way into a mode that the user does not know.
/// The keys of a mapping keep their meaning, and completion and overtyping are insert mode's.
pub(crate) fn takes(vi: &Vi, key: Key) -> bool {
    if !applies(vi) || vi.is_scripted() || vi.has_untyped_key() {
        return false;
    }
    match &*key.to_string() {
        "<Insert>" | "<C-N>" | "<C-P>" | "<C-Space>" => vi.window().visual.get().is_some(),
        "<Cmd>" | "<Ignore>" => false,
        _ => vi.session.mode() != Mode::Replace || !is_typing(key),
    }
}

/// Whether the session has these keys, and the current window is its own and not one that an API call lent it.
pub(crate) fn applies(vi: &Vi) -> bool {
    vi.session.has_ordinary_keys() && std::ptr::eq(vi.window().session.as_ptr(), &*vi.session)
}

/// Whether a key adds to the text being typed, or takes from it.
pub(crate) fn is_typing(key: Key) -> bool {
    matches!(action_of(key), Some(Type(_)))
}

pub(crate) fn press(vi: &Vi, key: Key) -> Result<()> {
    match action_of(key) {
        Some(Move(movement)) => running::run_alone(vi, Command::Move(movement)).map(drop),
        Some(Type(command)) => running::run(vi, command).map(drop),
        Some(Step(command)) => running::run_alone(vi, command).map(drop),
        Some(Run(run)) => run(vi),
        None => Ok(()),
    }
}

pub(crate) fn paste(vi: &Vi, text: &str) -> Result<()> {
    vi.close_completion();
    running::run_alone(vi, Command::Paste(text.into())).map(drop)
}

/// Takes what is selected, or else the cursor's line.
fn copy(vi: &Vi, of_selection: Command, of_line: Command) -> Result<()> {
    let command = if vi.window().visual.get().is_some() { of_selection } else { of_line };
    let Some(taken) = running::run_alone(vi, command)? else { return Ok(()) };
    vi.write_register('+', Register::chars(taken.replace("\r\n", "\n")))
}

fn scroll(vi: &Vi, distance: isize) -> Result<()> {
    vi.scroll_by_lines(distance);
    Ok(())
}

fn escape(vi: &Vi) -> Result<()> {
    vi.session.search.show_matches(false);
    running::run_all(vi, [Command::CollapseSelections, Command::Find(Find::Highlight(false))]).map(drop)
}
