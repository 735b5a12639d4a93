//! An editor with no buffers. Its commands are `:silent!`, `:note` and `:normal`, and its one function is `line()`.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::path::PathBuf;

use ropewalk_script::{Dict, Echo, Error, Func, Globals, Host, Result, Stack, Syntax, Value, extent, fail, run};

pub(crate) struct TestHost {
    globals: Globals,
    stack: Stack,
    scope: Dict,
    options: Dict,
    registers: RefCell<HashMap<char, String>>,
    silent: Cell<bool>,
    pub(crate) folder: tempfile::TempDir,
    pub(crate) output: RefCell<Vec<String>>,
    /// How many more yield points there are before `<C-c>`.
    pub(crate) yield_points: Cell<usize>,
    pub(crate) memory_limit: Option<usize>,
}

impl TestHost {
    pub(crate) fn new() -> Self {
        let options = Dict::default();
        options.set("ignorecase", Value::Number(0));
        options.set("tabstop", Value::Number(8));
        Self {
            globals: Globals::default(),
            stack: Stack::default(),
            scope: Dict::default(),
            options,
            registers: RefCell::default(),
            silent: Cell::new(false),
            folder: tempfile::tempdir().unwrap(),
            output: RefCell::default(),
            yield_points: Cell::new(usize::MAX),
            memory_limit: None,
        }
    }
}

impl Host for TestHost {
    fn globals(&self) -> &Globals {
        &self.globals
    }

    fn stack(&self) -> &Stack {
        &self.stack
    }

    fn scope(&self, _: char) -> Dict {
        self.scope.clone()
    }

    fn computed(&self, letter: char, name: &str) -> Option<Value> {
        ((letter, name) == ('v', "count")).then_some(Value::Number(0))
    }

    fn option(&self, name: &str) -> Result<Value> {
        self.options.get(name).ok_or_else(|| Error::new(format!("E113: Unknown option: {name}")))
    }

    fn set_option(&self, name: &str, value: Value) -> Result<()> {
        self.option(name).map(|_| self.options.set(name, value))
    }

    fn register(&self, name: char) -> Result<String> {
        Ok(self.registers.borrow().get(&name).cloned().unwrap_or_default())
    }

    fn set_register(&self, name: char, text: &str) -> Result<()> {
        self.registers.borrow_mut().insert(name, text.into());
        Ok(())
    }

    fn call(&self, name: &str, _: &[Value]) -> Option<Result<Value>> {
        (name == "line").then_some(Ok(Value::Number(1)))
    }

    fn within_function(&self, body: &mut dyn FnMut() -> Result<Value>) -> Result<Value> {
        body()
    }

    fn check_unsandboxed(&self) -> Result<()> {
        Ok(())
    }

    fn call_lua(&self, _: &Func, _: &[Value]) -> Result<Value> {
        fail!("E319: Lua is not available")
    }

    fn exists(&self, what: &str) -> bool {
        what == "*line"
    }

    fn commands_for(&self, word: &str) -> Vec<String> {
        Vec::from_iter((word == "note").then(|| word.into()))
    }

    fn extent(&self, line: &str) -> usize {
        match line.strip_prefix("silent! ") {
            Some(rest) => line.len() - rest.len() + extent(self, rest),
            None => line.find('|').unwrap_or(line.len()),
        }
    }

    fn command(&self, command: &str) -> Result<()> {
        match command.split_once(' ') {
            Some(("note" | "normal", text)) => self.echo(Echo::Line, text.trim_end_matches(' ')),
            Some(("silent!", rest)) => {
                let former = self.silent.replace(true);
                let outcome = run(self, rest);
                self.silent.set(former);
                outcome?;
            }
            _ => fail!("E492: Not an editor command: {command}"),
        }
        Ok(())
    }

    fn echo(&self, _: Echo, text: &str) {
        self.output.borrow_mut().push(text.into());
    }

    fn goes_on_after(&self, _: &Error) -> bool {
        self.silent.get()
    }

    fn set_computed(&self, _: &str, _: &Value) -> Result<bool> {
        Ok(false)
    }

    fn shows_errors(&self) -> bool {
        false
    }

    fn report(&self, error: Error) {
        self.echo(Echo::Error, &error.to_string());
    }

    fn source_runtime(&self, _: &str) -> Result<()> {
        Ok(())
    }

    fn function_undefined(&self, _: &str) -> Result<()> {
        Ok(())
    }

    fn yield_point(&self) -> Result<()> {
        self.yield_points.set(self.yield_points.get().checked_sub(1).ok_or(Error::Interrupted)?);
        Ok(())
    }

    fn special_key(&self, notation: &str) -> Option<String> {
        (notation == "CR").then(|| "\r".into())
    }

    fn folder(&self) -> PathBuf {
        self.folder.path().into()
    }

    fn off_thread(&self, work: Box<dyn FnOnce() + Send>) -> Result<()> {
        work();
        Ok(())
    }

    fn memory_limit(&self) -> Option<usize> {
        self.memory_limit
    }

    fn syntax(&self) -> Syntax {
        Syntax { ignore_case: self.options.get("ignorecase") == Some(Value::Number(1)), ..Syntax::default() }
    }
}
