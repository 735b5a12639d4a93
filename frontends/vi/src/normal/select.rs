//! Select mode, in which typing replaces the selection, and the shifted keys of 'keymodel'.

use std::cell::Cell;

use ropewalk_core::BufferId;

use super::Command;
use crate::keys::{Key, Mode, parse};
use crate::{Opt, Result, Session, Shape, Vi, registers};

/// The keys that start a selection with Shift and end one without, if 'keymodel' says so.
const MOVING_KEYS: &[&str] = &[
    "<Left>",
    "<Right>",
    "<Up>",
    "<Down>",
    "<Home>",
    "<End>",
    "<PageUp>",
    "<PageDown>",
    "<C-Left>",
    "<C-Right>",
    "<C-Home>",
    "<C-End>",
];

/// What keys do to the selection.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Style {
    #[default]
    Visual,
    Select,
    /// After `CTRL-O`: visual mode for one command.
    VisualOnce,
}

/// Of a session.
#[derive(Default)]
pub(super) struct State {
    pub(super) style: Cell<Style>,
    /// Where the selection goes when typing replaces it.
    register: Cell<Option<char>>,
    /// The window and the buffer in which the selection comes back after a visual mode mapping.
    returns_in: Cell<Option<(i64, BufferId)>>,
}

impl Session {
    pub fn is_selecting(&self) -> bool {
        self.keys.normal.select.style.get() == Style::Select && self.window().visual.get().is_some()
    }

    /// As `mode(1)`.
    pub fn mode_code(&self) -> &'static str {
        let state = &self.keys.normal;
        let (codes, shape) = match (self.mode(), self.window().visual.get(), state.forced_shape.get()) {
            (Mode::Visual(_) | Mode::Pending, Some(shape), _) => match state.select.style.get() {
                Style::Visual => (["v", "V", "\x16"], shape),
                Style::Select => (["s", "S", "\x13"], shape),
                Style::VisualOnce => (["vs", "Vs", "\x16s"], shape),
            },
            (Mode::Pending, None, Some(shape)) => (["nov", "noV", "no\x16"], shape),
            (mode, ..) => return mode.code(),
        };
        codes[shape as usize]
    }
}

/// The moving key that a key is with Shift held.
fn unshifted(key: Key) -> Option<Key> {
    let name = key.to_string();
    let plain = name.replace("S-", "");
    (plain != name && MOVING_KEYS.contains(&&*plain)).then(|| parse(&plain)[0])
}

impl Vi<'_> {
    fn select_state(&self) -> &State {
        &self.session.keys.normal.select
    }

    /// For a selection that has just begun. `cause` is a word of 'selectmode'.
    pub(super) fn choose_style(&self, cause: &str) {
        let is_typed = cause == "mouse" || !self.has_untyped_key();
        let selects = is_typed && self.string(Opt::SelectMode).contains(cause);
        self.set_style(if selects { Style::Select } else { Style::Visual });
    }

    pub(super) fn set_style(&self, style: Style) {
        self.select_state().style.set(style);
        self.select_state().register.take();
    }

    /// `gh`, `gH` and `g CTRL-H`.
    pub(super) fn start_select(&self, shape: Shape) -> Result<()> {
        self.begin_visual(shape);
        self.set_style(Style::Select);
        Ok(())
    }

    /// `CTRL-G`.
    pub(super) fn toggle_select(&self) -> Result<()> {
        self.set_style(if self.session.is_selecting() { Style::Visual } else { Style::Select });
        Ok(())
    }

    /// The key of visual mode that stands for one of select mode, or `None` if the key has been dealt with.
    pub(super) fn translate_select_key(&self, key: Key, command: &mut Command) -> Result<Option<Key>> {
        let state = self.select_state();
        if key.printable().is_some() || matches!(key.char(), Some('\r' | '\n')) {
            self.unread(&[key], true)?;
            command.register = state.register.take();
            return Ok(Some(Key::of('c')));
        }
        match key.to_string().as_str() {
            "<BS>" | "<C-H>" | "<Del>" => {
                command.register = state.register.take();
                return Ok(Some(Key::of('x')));
            }
            "<C-O>" => state.style.set(Style::VisualOnce),
            "<C-R>" => {
                let name = self.raw_key()?.char();
                state.register.set(name.filter(|name| registers::is_writable(*name) && *name != '"'));
            }
            _ => return Ok(Some(key)),
        }
        Ok(None)
    }

    /// Starts or ends a selection as 'keymodel' asks. Returns the key that moves the cursor.
    pub(super) fn apply_key_model(&self, key: Key) -> Key {
        if key.char().is_some() || self.session.has_ordinary_keys() {
            return key;
        }
        let model = self.string(Opt::KeyModel);
        if let Some(plain) = unshifted(key).filter(|_| model.contains("startsel")) {
            self.begin_by_key();
            return plain;
        } else if model.contains("stopsel") && MOVING_KEYS.contains(&&*key.to_string()) {
            self.end_visual();
        }
        key
    }

    fn begin_by_key(&self) {
        if self.window().visual.get().is_none() {
            self.begin_visual(Shape::Chars);
            self.choose_style("key");
        }
    }

    /// For insert mode: whether a shifted key has begun a selection. If so, normal mode reads the key next.
    pub(crate) fn start_selection_by(&self, key: Key) -> Result<bool> {
        let starts = key.char().is_none()
            && !self.session.has_ordinary_keys()
            && self.string(Opt::KeyModel).contains("startsel")
            && unshifted(key).is_some();
        if starts {
            self.begin_by_key();
            self.unread(&[key], false)?;
        }
        Ok(starts)
    }

    /// A mapping that is for visual mode too runs in that mode.
    pub(crate) fn leave_select_for_mapping(&self) {
        self.set_style(Style::Visual);
        self.select_state().returns_in.set(Some((self.window().id, self.buffer().id)));
    }

    /// After such a mapping, which has ended in `mode`.
    pub(crate) fn return_to_select(&self, mode: Mode) {
        let is_wanted = self.select_state().returns_in.take() == Some((self.window().id, self.buffer().id));
        let is_resting = matches!(mode, Mode::Normal | Mode::NormalOnce | Mode::Visual(_));
        if is_resting && (self.window().visual.get().is_some() || is_wanted && self.reselect().is_ok()) {
            self.set_style(Style::Select);
        }
    }

    /// `gV`, and a change to the selected text: the selection does not come back after the mapping.
    pub(crate) fn forget_select(&self) {
        self.select_state().returns_in.take();
    }
}
