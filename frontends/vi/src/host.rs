//! What Vim script sees of the editor.

use std::path::PathBuf;

use ropewalk_script::{Echo, Func, Globals, Host, Stack, Syntax};

use crate::messages::Kind;
use crate::options::Level;
use crate::registers::Register;
use crate::{Dict, Error, Opt, Result, Shape, Value, Vi, autocommands, ex, functions, keys};

impl Vi<'_> {
    pub fn evaluate(&self, expression: &str) -> Result<Value> {
        ropewalk_script::evaluate(self, expression)
    }

    pub fn call_function(&self, function: &Value, arguments: &[Value]) -> Result<Value> {
        ropewalk_script::call(self, function, arguments, None)
    }

    /// Whether a condition holds that is given as an expression or as a function.
    pub(crate) fn evaluate_callback(&self, condition: &Value) -> Result<bool> {
        match condition {
            Value::Func(_) => self.call_function(condition, &[])?.is_true(),
            expression => self.evaluate(&expression.string()?)?.is_true(),
        }
    }

    /// Runs Ex commands, separated by `|` or by line breaks.
    pub fn execute(&self, commands: &str) -> Result<()> {
        ropewalk_script::run_line(self, commands)
    }

    /// Runs `work` with these `v:` variables, which other tasks do not see.
    pub fn with_variables<T>(&self, variables: &[(&'static str, Value)], work: impl FnOnce() -> T) -> T {
        self.stack().with_variables(variables, work)
    }

    /// A `v:` variable as this task sees it.
    pub fn variable(&self, name: &str) -> Value {
        ropewalk_script::variable(self, &format!("v:{name}")).unwrap_or_default()
    }

    /// Runs them as a script with a scope of its own.
    pub fn source(&self, script: &str) -> Result<()> {
        ropewalk_script::source(self, None, script)
    }
}

/// Options that Neovim has only by name, at least on Unix. Plugins take `exists('+shellslash')` to mean Windows.
const HIDDEN_OPTIONS: &str = "\
    aleph browsedir compatible completeslash edcompatible guioptions guitablabel guitabtooltip hkmap hkmapp \
    imcmdline imdisable insertmode mouseshape opendevice pastetoggle prompt remap shellslash termencoding terse \
    ttyfast";

fn scoped_option(name: &str) -> Option<(Opt, Level)> {
    let (level, name) = match name.split_once(':') {
        Some(("l", name)) => (Level::Local, name),
        Some(("g", name)) => (Level::Global, name),
        _ => (Level::Both, name),
    };
    Some((Opt::named(name)?, level))
}

impl Host for Vi<'_> {
    fn globals(&self) -> &Globals {
        &self.editor.globals
    }

    fn stack(&self) -> &Stack {
        &self.task.state.script
    }

    fn scope(&self, letter: char) -> Dict {
        match letter {
            'b' => self.buffer().variables.clone(),
            'w' => self.window().variables.clone(),
            _ => self.tab().variables.clone(),
        }
    }

    fn computed(&self, letter: char, name: &str) -> Option<Value> {
        let search = &self.session.search;
        match (letter, name) {
            ('b', "changedtick") => Some((self.buffer().tick() as i64).into()),
            ('v', "hlsearch") => Some((self.flag(Opt::HlSearch) && search.shows_matches()).into()),
            ('v', "searchforward") => Some((!search.is_backward.get()).into()),
            ('v', "progpath") => Some(std::env::current_exe().ok()?.to_string_lossy().as_ref().into()),
            ('v', "progname") => Some("ropewalk".into()),
            ('v', "echospace") => Some(self.count(Opt::Columns).saturating_sub(12).into()),
            ('v', "oldfiles") => Some(self.old_files().into_iter().collect()),
            ('v', "dying") => Some(0_i64.into()),
            ('v', _) => self.session.key_variable(name).or_else(|| {
                let extensions = self.editor.extensions.borrow().clone();
                extensions.iter().find_map(|extension| extension.variable(self, name))
            }),
            _ => None,
        }
    }

    fn set_computed(&self, name: &str, value: &Value) -> Result<bool> {
        match name {
            "hlsearch" => self.session.search.show_matches(value.is_true()?),
            "searchforward" => self.session.search.is_backward.set(!value.is_true()?),
            _ => return Ok(false),
        }
        self.session.touch();
        Ok(true)
    }

    fn option(&self, name: &str) -> Result<Value> {
        match scoped_option(name).map(|(option, level)| self.option_value(option, level)) {
            Some(Value::Bool(is_on)) => Ok(is_on.into()),
            Some(value) => Ok(value),
            None if name.starts_with("t_") => Ok("".into()),
            None => Err(Error::new(format!("E113: Unknown option: {name}"))),
        }
    }

    fn set_option(&self, name: &str, value: Value) -> Result<()> {
        match scoped_option(name) {
            Some((option, level)) => self.set_option_value(option, level, value),
            None if name.starts_with("t_") => value.string().map(drop),
            None => Err(Error::new(format!("E355: Unknown option: {name}"))),
        }
    }

    fn register(&self, name: char) -> Result<String> {
        Ok(self.read_register(name)?.unwrap_or_default().text.replace('\0', "\n"))
    }

    fn set_register(&self, name: char, text: &str) -> Result<()> {
        // Unlike a yank, this appends within the last line even if it adds whole lines.
        let begun = if name.is_ascii_uppercase() { self.read_register(name)? } else { None };
        match begun.filter(|begun| begun.shape != Shape::Block) {
            Some(begun) => self.write_register(name.to_ascii_lowercase(), Register::of_string(begun.text + text)),
            None => self.write_register(name, Register::of_string(text.into())),
        }
    }

    fn call(&self, name: &str, arguments: &[Value]) -> Option<Result<Value>> {
        if let Err(error) = self.check_sandbox(name) {
            return Some(Err(error));
        }
        functions::call(self, name, arguments).or_else(|| {
            let extensions = self.editor.extensions.borrow().clone();
            extensions.iter().find_map(|extension| extension.call(self, name, arguments))
        })
    }

    fn within_function(&self, body: &mut dyn FnMut() -> Result<Value>) -> Result<Value> {
        let result = self.keeping_last_change(body);
        if self.stack().function_depth() == 1 {
            self.session.search.restore();
        }
        result
    }

    fn check_unsandboxed(&self) -> Result<()> {
        Vi::check_unsandboxed(self)
    }

    fn call_lua(&self, function: &Func, arguments: &[Value]) -> Result<Value> {
        Vi::check_unsandboxed(self)?;
        self.lua()?.call(self, function, arguments)
    }

    fn exists(&self, what: &str) -> bool {
        match what.split_at_checked(1) {
            Some(("*", name)) => {
                let is_added = self.editor.extensions.borrow().iter().any(|it| it.names().contains(&name));
                is_added || functions::names().contains(&name)
            }
            Some(("+", name)) => scoped_option(name)
                .is_some_and(|(option, _)| !HIDDEN_OPTIONS.split(' ').any(|it| Opt::named(it) == Some(option))),
            Some(("#", what)) => autocommands::exists(self, what),
            _ => false,
        }
    }

    fn commands_for(&self, word: &str) -> Vec<String> {
        match ex::full_name(word) {
            Some(name) => vec![name.into()],
            None => self.user_commands_from(word).iter().map(|command| command.name.to_string()).collect(),
        }
    }

    fn extent(&self, line: &str) -> usize {
        ex::extent(self, line)
    }

    fn command(&self, command: &str) -> Result<()> {
        // What follows `:quit` in a script does not run.
        if self.session.has_ended() { Err(Error::Beep) } else { ex::run(self, command) }
    }

    fn echo(&self, kind: Echo, text: &str) {
        let kind = match kind {
            Echo::Line => Kind::Echo,
            Echo::Continued => Kind::Continued,
            Echo::Message => Kind::Message,
            Echo::Error => Kind::Error,
        };
        self.say_in_colours(kind, &[(text, &self.task.state.script.echo_group())]);
    }

    fn goes_on_after(&self, error: &Error) -> bool {
        let is_ignored = self.task.state.messages.ignores_errors.get();
        if is_ignored {
            self.editor.globals.vim.set("errmsg", error.to_string().into());
        }
        is_ignored
    }

    fn shows_errors(&self) -> bool {
        self.reads_typed_keys() || self.task.state.messages.is_startup.get()
    }

    fn report(&self, error: Error) {
        self.recover(Err(error));
    }

    fn source_runtime(&self, path: &str) -> Result<()> {
        self.source_first(path).map(drop)
    }

    fn function_undefined(&self, name: &str) -> Result<()> {
        self.fire_about("FuncUndefined", name, &self.buffer())
    }

    fn yield_point(&self) -> Result<()> {
        Vi::yield_point(self)
    }

    fn special_key(&self, notation: &str) -> Option<String> {
        keys::special_key(notation)
    }

    fn folder(&self) -> PathBuf {
        self.session.folder()
    }

    fn off_thread(&self, work: Box<dyn FnOnce() + Send>) -> Result<()> {
        Vi::off_thread(self, work)
    }

    fn memory_limit(&self) -> Option<usize> {
        self.session.client.max_script_memory()
    }

    fn syntax(&self) -> Syntax {
        Syntax {
            ignore_case: self.flag(Opt::IgnoreCase),
            smart_case: self.flag(Opt::SmartCase),
            no_magic: !self.flag(Opt::Magic),
            keywords: Some(self.string(Opt::IsKeyword)),
            last_substitute: self.session.ex.last_replacement.borrow().clone(),
        }
    }
}
