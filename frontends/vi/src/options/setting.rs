//! Reading and setting options by name, with their checks and side effects.

use ropewalk_core::direct::Change;

use super::filetypes::file_type;
use super::{Effect, Scope, Values, files};
use crate::messages::Kind;
use crate::{Buffer, Opt, Result, Value, Vi, fail, refused};

/// Keeps a number from asking for more memory, or more of a screen, than there can be.
const LARGEST_WIDTH: i64 = 10_000;
const MOST_LINES: i64 = 1000;

/// The options that take only certain words, of which lists take several.
const WORDS: &[(Opt, &str)] = &[
    (Opt::Background, "dark light"),
    (Opt::BackSpace, " 0 1 2 3 indent eol start nostop"),
    (Opt::BufHidden, " hide unload delete wipe"),
    (Opt::BufType, " acwrite help nofile nowrite quickfix prompt"),
    (Opt::Clipboard, " unnamed unnamedplus"),
    (Opt::FileFormat, "unix dos mac"),
    (Opt::FoldMethod, "manual indent expr marker syntax diff"),
    (Opt::JumpOptions, " stack view clean"),
    (Opt::KeyModel, " startsel stopsel"),
    (Opt::NrFormats, " alpha octal hex bin unsigned blank"),
    (Opt::SelectMode, " mouse key cmd"),
    (Opt::VirtualEdit, " block insert all onemore none NONE"),
    (Opt::Selection, "inclusive exclusive old"),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Level {
    /// As `:set` and `&name`.
    Both,
    Local,
    Global,
}

impl Opt {
    pub(crate) fn default_value(self) -> Value {
        (self.declaration().default)()
    }

    /// Whether it is global to Neovim, but a matter of one person's keys or screen. Each session has a value of its own.
    /// `:set` also makes that the one that new sessions start with, and `:setlocal` does not.
    pub(crate) fn is_of_session(self) -> bool {
        use Opt::*;
        matches!(self, InsertMode | KeyModel | ShowMode | Mouse | Clipboard | Title | TitleString | Icon | IconString)
    }

    /// Whether its value follows from the buffer or the screen.
    pub(super) fn is_computed(self) -> bool {
        use Opt::*;
        matches!(self, Modified | FileFormat | FileEncoding | FileType | Bomb | EndOfLine | Lines | Columns)
    }

    /// The number that stands for no local value, in an option that can go by the global one.
    fn no_local_value(self) -> i64 {
        if self == Self::UndoLevels { -123_456 } else { -1 }
    }

    /// Gives a value this option's type, if the option may have it.
    fn checked(self, value: &Value) -> Result<Value> {
        use Opt::*;
        match self.default_value() {
            Value::Bool(_) => Ok(Value::Bool(value.number()? != 0)),
            Value::Number(default) => {
                let allowed = match self {
                    TabStop | WinHeight | WinWidth => 1..=LARGEST_WIDTH,
                    CmdHeight => 0..=MOST_LINES,
                    Lines => 1..=MOST_LINES,
                    Columns => 1..=LARGEST_WIDTH,
                    NumberWidth => 1..=20,
                    LastStatus => 0..=3,
                    ShiftWidth | History => 0..=LARGEST_WIDTH,
                    SoftTabStop => i64::MIN..=LARGEST_WIDTH,
                    ScrollOff | SideScrollOff => -1..=i32::MAX.into(),
                    UndoLevels | ScrollJump | FoldLevelStart | FoldNestMax => i32::MIN.into()..=i32::MAX.into(),
                    _ if self.effect() == Effect::Works && default >= 0 => 0..=i32::MAX.into(),
                    _ => i64::MIN..=i64::MAX,
                };
                match value.number()? {
                    ..=0 if matches!(self, CHistory | LHistory) => fail!("E1542: There must be room for one list"),
                    101.. if matches!(self, CHistory | LHistory) => fail!("E1543: No more than 100 lists are kept"),
                    number if number < *allowed.start() => fail!("E487: Argument must be positive"),
                    number if number > *allowed.end() => fail!("E474: Invalid argument"),
                    number if self.declaration().falls_back && number == self.no_local_value() => Ok(Value::Null),
                    number => Ok(number.into()),
                }
            }
            _ => {
                let text = value.string()?;
                crate::window::check_option(self, &text)?;
                let fits = match WORDS.iter().find(|(option, _)| *option == self) {
                    Some((_, words)) => text.split(',').all(|word| words.split(' ').any(|known| known == word)),
                    None if self == FileType => text.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c)),
                    None => true,
                };
                if fits { Ok(Value::String(text)) } else { fail!("E474: Invalid argument") }
            }
        }
    }
}

impl Buffer {
    /// The one that was set, or else the one for its language.
    pub(crate) fn file_type(&self) -> String {
        let chosen = self.options.string(Opt::FileType);
        if chosen.is_empty() { file_type(&self.properties().language) } else { chosen.to_string() }
    }

    /// Whether its 'buftype' says that it has no file to be saved in.
    pub fn is_scratch(&self) -> bool {
        matches!(&*self.options.string(Opt::BufType), "help" | "nofile" | "nowrite" | "prompt" | "quickfix")
    }
}

impl Vi<'_> {
    fn with_local<T>(&self, option: Opt, act: impl FnOnce(&Values) -> T) -> T {
        match option.declaration().scope {
            Scope::Global if option.is_of_session() => act(&self.session.options),
            Scope::Global => act(&self.editor.options),
            Scope::Buffer => act(&self.buffer().options),
            Scope::Window => act(&self.window().options),
        }
    }

    /// In the current window, computed ones such as 'modified' included. A flag is a `Value::Bool`.
    pub fn option_value(&self, option: Opt, level: Level) -> Value {
        let buffer = self.buffer();
        match option {
            Opt::Lines => (self.session.ui.size.get().1 as i64).into(),
            Opt::Columns => (self.session.ui.size.get().0 as i64).into(),
            _ if option.is_of_session() => self.session.options.get(option),
            _ if level == Level::Global => self.editor.options.get(option),
            _ if option.is_setting() => buffer.setting(option),
            Opt::BackupCopy | Opt::FileEncodings if level == Level::Both => {
                files::read(self, option, self.string(option).into())
            }
            Opt::Modified => Value::Bool(buffer.properties().is_edited),
            Opt::Bomb => Value::Bool(buffer.properties().byte_order_mark),
            Opt::UndoFile => Value::Bool(self.session.wants_history_of(&buffer)),
            Opt::FileType => buffer.file_type().into(),
            Opt::FileFormat => if buffer.lines().ending == "\n" { "unix" } else { "dos" }.into(),
            Opt::FileEncoding => match buffer.properties() {
                properties if properties.exists || properties.encoding != "UTF-8" => {
                    properties.encoding.to_lowercase().into()
                }
                _ => buffer.options.get(option),
            },
            Opt::EndOfLine => {
                let lines = self.lines();
                Value::Bool(lines.is_terminated || lines.text.is_empty())
            }
            Opt::Scroll if self.count(option) == 0 => ((self.window().area.get().height / 2).max(1) as i64).into(),
            _ => match (self.with_local(option, |values| values.get(option)), self.editor.options.get(option)) {
                (Value::Null, Value::String(_)) if level == Level::Local => "".into(),
                (Value::Null, Value::Number(_)) if level == Level::Local => option.no_local_value().into(),
                (Value::Null, global) => global,
                (local, _) => local,
            },
        }
    }

    /// `Null` makes a local value that can go by the global one do so.
    pub fn set_option_value(&self, option: Opt, level: Level, value: Value) -> Result<()> {
        self.check_unsandboxed()?;
        let falls_back = option.declaration().falls_back;
        let (value, function) = self.bind_to_script(option, value)?;
        let value = if falls_back && matches!(value, Value::Null) { value } else { option.checked(&value)? };
        let is_unset = matches!(&value, Value::Null) || matches!(&value, Value::String(text) if text.is_empty());
        let old = self.has_autocommands("OptionSet").then(|| self.old_values(option));
        if level != Level::Global || option.declaration().scope == Scope::Global {
            self.carry_out(option, &value)?;
            if option.declaration().scope == Scope::Window {
                self.window().note_option(option, level);
            }
            let local = if falls_back && (level == Level::Both || is_unset) { Value::Null } else { value.clone() };
            self.with_local(option, |values| values.store_with(option, local, function.clone()));
            if option.is_setting() {
                self.buffer().override_setting(&self.editor, option);
            }
        }
        // A new buffer takes these from its file, or starts afresh.
        let is_of_one_buffer = option.is_computed()
            || matches!(option, Opt::BufType | Opt::BufHidden | Opt::BufListed | Opt::ReadOnly | Opt::Scroll);
        if level != Level::Local && !is_of_one_buffer && !matches!(value, Value::Null) {
            self.editor.options.store_with(option, value.clone(), function);
            if option.is_setting() {
                self.editor.choose_default(option);
            }
        }
        match option {
            Opt::CmdHeight | Opt::LastStatus | Opt::ShowTabLine | Opt::Lines | Opt::Columns => {
                self.editor.sessions().iter().for_each(|session| session.arrange());
            }
            Opt::UndoFile if level != Level::Global => self.follow_undofile(),
            Opt::BackupCopy | Opt::FileEncodings => files::write(self, option, level, &value)?,
            Opt::CHistory | Opt::LHistory => self.trim_quickfix_stacks()?,
            Opt::WinWidth | Opt::WinHeight => self.fit_current_window(),
            Opt::AutoChDir => self.follow_buffer_folder()?,
            Opt::UndoLevels => self.close_undo_group(),
            Opt::HlSearch => self.session.search.show_matches(true),
            Opt::BufType => self.editor.core.set_scratch(self.buffer().id, self.buffer().is_scratch()),
            Opt::FileType if level != Level::Global => self.fire_about("FileType", &value.string()?, &self.buffer())?,
            _ => {}
        }
        if level != Level::Global || option.declaration().scope == Scope::Global {
            self.follow_display_option(option)?;
        }
        self.editor.touch();
        self.note_who_sets(option);
        self.warn_if_ignored(option, &value);
        old.map_or(Ok(()), |old| self.fire_option_set(option, level, old))
    }

    /// What `:set`, `:setlocal` and `:setglobal` would show.
    fn old_values(&self, option: Opt) -> [Value; 3] {
        [Level::Both, Level::Local, Level::Global].map(|level| self.option_value(option, level))
    }

    fn fire_option_set(&self, option: Opt, level: Level, [both, local, global]: [Value; 3]) -> Result<()> {
        let unset = || Value::from("");
        let (command, old, local, global) = match level {
            Level::Both => ("set", both, local, global),
            Level::Local => ("setlocal", both.clone(), both, unset()),
            Level::Global => ("setglobal", global.clone(), unset(), global),
        };
        let variables = [
            ("option_new", self.option_value(option, level)),
            ("option_old", old),
            ("option_oldlocal", local),
            ("option_oldglobal", global),
            ("option_type", if level == Level::Local { "local" } else { "global" }.into()),
            ("option_command", command.into()),
        ];
        variables.iter().for_each(|(name, value)| self.editor.globals.vim.set(name, value.clone()));
        let fired = self.fire_about("OptionSet", option.declaration().name, &self.buffer());
        variables.iter().for_each(|(name, _)| self.editor.globals.vim.set(name, Value::Null));
        fired
    }

    fn follow_undofile(&self) {
        let buffer = self.buffer();
        let is_on = buffer.options.flag(Opt::UndoFile);
        buffer.refuses_history.set(!is_on);
        self.editor.sessions().iter().for_each(|session| session.ask_for_history(&buffer));
        if is_on && !self.editor.core.stores_history() {
            self.say(Kind::Warning, "'undofile' does nothing here: with -n or --clean no history is stored");
        }
    }

    /// Makes a computed option have a value.
    fn carry_out(&self, option: Opt, value: &Value) -> Result<()> {
        if !option.is_computed() {
            return Ok(());
        }
        let (buffer, client, core) = (self.buffer(), &self.session.client, &self.editor.core);
        let (is_on, size) = (matches!(value, Value::Bool(true)), self.session.ui.size.get());
        let encode = |name: &str, mark| {
            self.wait(client.set_encoding(self.session.hold(&buffer)?, name, mark))?.map_err(refused)
        };
        match option {
            // A UI has the last word on its size.
            Opt::Lines | Opt::Columns if self.session.ui.is_attached() => {}
            Opt::Lines => self.session.ui.size.set((size.0, value.number()? as usize)),
            Opt::Columns => self.session.ui.size.set((value.number()? as usize, size.1)),
            Opt::Modified => core.set_edited(buffer.id, is_on),
            Opt::Bomb => encode(buffer.properties().encoding, Some(is_on))?,
            Opt::FileEncoding => {
                let name = value.string()?;
                let name = if name.is_empty() { "utf-8" } else { &name };
                if !name.eq_ignore_ascii_case(buffer.properties().encoding) {
                    encode(name, None)?;
                }
            }
            Opt::FileFormat => self.convert_line_ends(&buffer, &value.string()?)?,
            Opt::EndOfLine => {
                let lines = self.lines();
                let (end, len) = (lines.span(lines.last()).end, lines.text.len());
                if is_on != lines.is_terminated && len > 0 {
                    let change = Change::single(end..len, if is_on { lines.ending } else { "" });
                    let mut exact = lines;
                    exact.is_terminated = true;
                    self.apply(&buffer, exact, change)?;
                }
            }
            _ => {
                let wanted = value.string()?;
                let fitting = client.languages().into_iter().find(|language| file_type(language) == *wanted);
                // A file type that no language fits is only a name, for autocommands.
                let _ = client.set_language(self.session.hold(&buffer)?, fitting.as_deref().unwrap_or(&wanted));
            }
        }
        Ok(())
    }

    fn convert_line_ends(&self, buffer: &Buffer, format: &str) -> Result<()> {
        let ending = match format {
            "unix" => "\n",
            "dos" => "\r\n",
            _ => fail!("E474: Invalid argument: converting to 'fileformat' {format} is not supported"),
        };
        let ((lines, mut draft), mut offset, mut before) = (self.draft(0), 0, 0);
        for chunk in lines.text.chunks(0..lines.text.len()) {
            self.yield_point()?;
            for at in memchr::memchr_iter(b'\n', chunk.as_bytes()) {
                match (at.checked_sub(1).map_or(before, |at| chunk.as_bytes()[at]) == b'\r', ending.len()) {
                    (true, 1) => draft.push(offset + at - 1..offset + at, ""),
                    (false, 2) => draft.push(offset + at..offset + at, "\r"),
                    _ => {}
                }
            }
            (offset, before) = (offset + chunk.len(), chunk.bytes().next_back().unwrap_or(before));
        }
        if !draft.is_empty() {
            draft.apply(lines)?;
        }
        self.editor.core.set_line_ending(buffer.id, ending);
        Ok(())
    }
}
