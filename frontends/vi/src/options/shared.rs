//! The options that are views of the core's settings. Reading one asks the core, and setting one writes an override.

use ropewalk_core::direct::{Indentation, SharedSettings};
use ropewalk_core::{BufferId, Client, Table};
use serde_json::Value as Json;

use super::Values;
use crate::{Buffer, Editor, Opt, Result, Value, refused};

const INDENTING: [Opt; 5] = [Opt::TabStop, Opt::ShiftWidth, Opt::ExpandTab, Opt::SoftTabStop, Opt::AutoIndent];

impl Opt {
    pub(super) fn is_setting(self) -> bool {
        INDENTING.contains(&self) || matches!(self, Self::CommentString | Self::ReadOnly)
    }
}

/// `/*%s*/` is `/* */` to the core.
fn comment_tokens(commentstring: &str) -> String {
    let (open, close) = commentstring.split_once("%s").unwrap_or((commentstring, ""));
    format!("{} {}", open.trim(), close.trim()).trim().into()
}

/// The name and the value of the setting that an option's value stands for.
fn as_setting(option: Opt, values: &Values) -> (String, Json) {
    let (name, value) = match option {
        Opt::TabStop => ("tab_size", values.count(option).max(1).into()),
        Opt::ShiftWidth => ("indent_size", values.count(option).into()),
        Opt::ExpandTab => ("translate_tabs_to_spaces", values.flag(option).into()),
        Opt::SoftTabStop => ("use_tab_stops", values.get(option).number().is_ok_and(|width| width != 0).into()),
        Opt::AutoIndent => ("auto_indent", values.flag(option).into()),
        Opt::ReadOnly => ("read_only", values.flag(option).into()),
        _ => ("comment", comment_tokens(&values.string(option)).into()),
    };
    (name.into(), value)
}

impl Editor {
    /// Makes new buffers start with Neovim's options, whatever their files and the user's settings ask for.
    pub fn keep_neovim_defaults(&self) {
        self.has_neovim_defaults.set(true);
    }

    /// Makes the global value of an option a default of the buffers that are yet to come.
    pub(super) fn choose_default(&self, option: Opt) {
        self.default_settings.borrow_mut().extend([as_setting(option, &self.options)]);
    }

    pub(crate) fn give_general_settings_to(&self, client: &Client) -> Result<()> {
        let settings = self.general_settings.borrow().clone();
        if settings.is_empty() { Ok(()) } else { client.modify_general_settings(settings).map_err(refused) }
    }

    pub(crate) fn give_settings_to(&self, buffer: BufferId) {
        let fixed = INDENTING.iter().filter(|_| self.has_neovim_defaults.get());
        let overrides: Table = fixed.map(|&option| as_setting(option, &self.options)).collect();
        let defaults = self.default_settings.borrow().clone();
        self.core.modify_shared_settings(buffer, |shared| *shared = SharedSettings { defaults, overrides });
    }
}

impl Buffer {
    /// The value of an option that [`Opt::is_setting`]. Where several values mean what the core has, as 0 and 4 may
    /// for 'shiftwidth', it is the one that was set.
    pub(super) fn setting(&self, option: Opt) -> Value {
        let stored = self.options.get(option);
        let Indentation { tab_size, indent_size, translate_tabs_to_spaces, use_tab_stops, auto_indent, width } =
            self.indentation();
        let is_zero = matches!(stored, Value::Number(0));
        match option {
            Opt::TabStop => tab_size.into(),
            Opt::ShiftWidth if is_zero && indent_size == 0 => stored,
            Opt::ShiftWidth => width.into(),
            Opt::ExpandTab => Value::Bool(translate_tabs_to_spaces),
            Opt::SoftTabStop if use_tab_stops && !is_zero => stored,
            Opt::SoftTabStop if use_tab_stops && translate_tabs_to_spaces => width.into(),
            Opt::SoftTabStop => 0_usize.into(),
            Opt::AutoIndent => Value::Bool(auto_indent),
            Opt::ReadOnly => Value::Bool(self.is_read_only()),
            _ => match self.comment_tokens() {
                tokens if tokens == comment_tokens(&self.options.string(option)) => stored,
                tokens if tokens.is_empty() && self.has_neovim_defaults => stored,
                tokens if tokens.is_empty() => tokens.into(),
                tokens if tokens.contains(' ') => tokens.replacen(' ', " %s ", 1).into(),
                tokens => format!("{tokens} %s").into(),
            },
        }
    }

    /// As `:view`. Without `is_marked`, it is read-only again only if its file is.
    pub(crate) fn mark_read_only(&self, editor: &Editor, is_marked: bool) {
        editor.core.modify_shared_settings(self.id, |shared| {
            shared.overrides.remove("read_only");
            shared.overrides.extend(is_marked.then(|| ("read_only".into(), true.into())));
        });
    }

    /// Writes the value that has been stored for an option to the core.
    pub(super) fn override_setting(&self, editor: &Editor, option: Opt) {
        // In vi, setting 'tabstop' leaves 'shiftwidth' as it reads.
        let width = self.setting(Opt::ShiftWidth).number().ok().filter(|_| option == Opt::TabStop);
        let width = width.map(|width| ("indent_size".into(), width.into()));
        let changes = width.into_iter().chain([as_setting(option, &self.options)]);
        editor.core.modify_shared_settings(self.id, |shared| shared.overrides.extend(changes));
    }
}
