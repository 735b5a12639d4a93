//! What a UI has asked for when it attached.

use ropewalk_vi::Value;

use crate::api::{Answer, invalid};

pub(crate) const OPTIONS: [&str; 10] = [
    "rgb",
    "ext_cmdline",
    "ext_popupmenu",
    "ext_tabline",
    "ext_wildmenu",
    "ext_messages",
    "ext_linegrid",
    "ext_multigrid",
    "ext_hlstate",
    "ext_termcolors",
];
/// These tell of a terminal, or concern a screen that UIs share. They are only reported back.
const REPORTED: [&str; 6] = ["override", "term_name", "term_colors", "term_background", "stdin_tty", "stdout_tty"];

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Features {
    pub rgb: bool,
    pub cmdline: bool,
    pub popupmenu: bool,
    pub tabline: bool,
    pub wildmenu: bool,
    pub messages: bool,
    pub linegrid: bool,
    pub multigrid: bool,
    pub hlstate: bool,
    pub termcolors: bool,
}

impl Features {
    /// Of a UI that has asked for nothing.
    pub(crate) fn plain() -> Self {
        Self { rgb: true, ..Self::default() }
    }

    /// In the order of [`OPTIONS`].
    fn flags(&mut self) -> [&mut bool; 10] {
        let Self { rgb, cmdline, popupmenu, tabline, wildmenu, messages, linegrid, multigrid, hlstate, termcolors } =
            self;
        [rgb, cmdline, popupmenu, tabline, wildmenu, messages, linegrid, multigrid, hlstate, termcolors]
    }

    /// Returns whether the option is a feature, and not one that is only reported back.
    pub(crate) fn set(&mut self, name: &str, value: &Value) -> Answer<bool> {
        let name = if name == "popupmenu_external" { "ext_popupmenu" } else { name };
        let index = match OPTIONS.iter().position(|known| *known == name) {
            Some(index) => index,
            None if REPORTED.contains(&name) => return Ok(false),
            None if name == "stdin_fd" => invalid!("The UI option stdin_fd is not supported"),
            None => invalid!("No such UI option: {name:.100}"),
        };
        let Value::Bool(is_on) = value else { invalid!("{name} must be a Boolean") };
        *self.flags()[index] = *is_on;
        self.linegrid |= self.messages || self.multigrid || self.hlstate;
        self.cmdline |= self.messages;
        Ok(true)
    }

    pub(super) fn all(mut self) -> impl Iterator<Item = (&'static str, bool)> {
        OPTIONS.into_iter().zip(self.flags().map(|flag| *flag))
    }
}
