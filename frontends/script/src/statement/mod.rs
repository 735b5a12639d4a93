//! Statements. Each at the top level is parsed just before it runs, since what ran before may have defined a command.

mod assign;
mod blocks;
mod define;
mod execute;
mod place;
mod reader;
mod skim;
mod table;

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use assign::{Assignment, Targets};
use execute::Flow;
pub(crate) use place::Place;
use reader::Reader;
pub(crate) use table::full_name;
pub use table::statement_names;

use crate::call_stack::Source;
use crate::expression::{Expr, Operand, Parser};
use crate::function::{Context, Definition};
use crate::memory::{Charge, PART};
use crate::state::{StackFrame, descend, scoped};
use crate::{Echo, Error, Host, Result, Value};

struct Statement {
    /// The full name, for errors. The editor names its own commands.
    name: Option<&'static str>,
    /// In its script or function, unless it is part of a command line.
    line: Option<usize>,
    action: Action,
}

type Block = Vec<Statement>;

enum Action {
    /// A command of the editor's.
    Command(String),
    /// An expression whose value is not used.
    Evaluate(Expr),
    Let(Box<Assignment>),
    /// `:let` without a value.
    Show(Vec<Place>),
    Unlet {
        places: Vec<Place>,
        may_be_missing: bool,
    },
    Lock {
        places: Vec<Place>,
        locked: bool,
        depth: usize,
    },
    Echo(Echo, Vec<Expr>),
    /// `:echohl`
    Highlight(std::rc::Rc<str>),
    Execute(Vec<Expr>),
    Defer(Box<Operand>),
    Throw(Expr),
    Return(Expr),
    Finish,
    Break,
    Continue,
    /// `:else` has a condition that always holds.
    If(Vec<(Expr, Block)>),
    While(Expr, Block),
    For(Box<(Targets, Expr)>, Block),
    Try {
        body: Block,
        catches: Vec<(String, Block)>,
        finally: Block,
    },
    Define {
        place: Place,
        definition: Rc<Definition>,
        replaces: bool,
    },
    /// The heads of those whose names match a pattern.
    ListFunctions(String),
    ShowFunction(Place),
    Undefine {
        place: Place,
        may_be_missing: bool,
    },
}

impl Action {
    /// What does not parse is an error only if it is reached.
    fn invalid(error: Error) -> Self {
        Self::Evaluate(Expr::Invalid(error))
    }
}

/// The lines of a function, parsed at its first call.
pub(crate) struct Body {
    source: String,
    parsed: OnceCell<(Block, Charge)>,
}

impl Body {
    pub(crate) fn run(&self, host: &dyn Host) -> Result<Value> {
        if self.parsed.get().is_none() {
            let mut reader = Reader::of_script(host, &self.source);
            let block: Block = reader.by_ref().collect();
            let size = reader.parser.size() + block.len() * PART + self.source.len();
            // Another client may get there first while the host is asked about commands.
            let _ = self.parsed.set((block, Charge::checked(size)?));
        }
        match execute::block(host, self.parsed.get().into_iter().flat_map(|(block, _)| block))? {
            Flow::Leave(value) => Ok(value),
            _ => Ok(Value::Number(0)),
        }
    }
}

fn run_from(host: &dyn Host, reader: Reader) -> Result<()> {
    host.yield_point()?;
    let _depth = descend(host)?;
    if let Flow::Leave(value) = execute::block(host, reader)? {
        host.stack().leaving.replace(Some(value));
    }
    Ok(())
}

/// Runs lines in the current frame, up to the first error that nothing catches.
pub fn run(host: &dyn Host, source: &str) -> Result<()> {
    let _trying = scoped(&host.stack().trying, false);
    run_from(host, Reader::of_lines(host, source))
}

/// Runs one command line, as `:execute` does. A line feed separates commands, but not in a string or in `:normal`.
pub fn run_line(host: &dyn Host, line: &str) -> Result<()> {
    let _trying = scoped(&host.stack().trying, false);
    execute_line(host, line)
}

pub(crate) fn execute_line(host: &dyn Host, line: &str) -> Result<()> {
    let _charge = Charge::temporary(line.len())?;
    run_from(host, Reader::of_command_line(host, line))
}

/// Runs a script, which has its own `s:` variables. A file goes on after an error, and then fails with the first.
pub fn source(host: &dyn Host, name: Option<&Path>, text: &str) -> Result<()> {
    let joined = skim::with_continuations_joined(text.strip_prefix('\u{feff}').unwrap_or(text));
    let _charge = Charge::temporary(text.len() + joined.len())?;
    let stack = host.stack();
    let _frame =
        scoped(&stack.frame, StackFrame { script: Some(host.globals().script(name)), ..StackFrame::default() });
    let _running =
        stack.running.enter(Source::Script(name.map(|path| path.to_string_lossy().into()).unwrap_or_default()));
    let _leaving = scoped(&stack.leaving, None);
    if name.is_none() || *stack.trying.borrow() {
        return run_from(host, Reader::of_script(host, &joined));
    }
    // One line that is not supported should not cost a user the rest of their configuration.
    let (_depth, mut outcome) = (descend(host)?, Ok(()));
    for statement in Reader::of_script(host, &joined) {
        host.yield_point()?;
        match execute::block(host, [statement]) {
            Ok(Flow::Next) => {}
            Ok(_) => break,
            // Going on would let a script that sources itself twice run for ever.
            Err(error) if error.number() == Some(169) => return Err(error),
            Err(error @ Error::Failed { .. }) if outcome.is_ok() => outcome = Err(error),
            Err(error @ Error::Failed { .. }) => host.echo(Echo::Error, &error.to_string()),
            Err(error) => return Err(error),
        }
    }
    outcome
}

/// The file of the script that is running, or that defined the function that is.
pub fn script_path(host: &dyn Host) -> Option<PathBuf> {
    host.stack().script()?.path.clone()
}

/// The length of the first command of `line`, without the `|` after it. A block counts as one command.
pub fn extent(host: &dyn Host, line: &str) -> usize {
    // The editor calls this for what follows a modifier, and so on for each.
    let Ok(_depth) = descend(host) else { return line.len() };
    let mut reader = Reader::of_command_line(host, line);
    reader.next();
    line.len() - reader.unread()
}

/// Whether a block or a function is still open at the end of `source`.
pub fn is_unfinished(host: &dyn Host, source: &str) -> bool {
    let mut reader = Reader::of_lines(host, source);
    reader.by_ref().for_each(drop);
    reader.unfinished
}

/// `:call` with a range. A function that is not marked `range` is called on each line.
pub fn call_with_range(
    host: &dyn Host,
    arguments_of_call: &str,
    first: usize,
    last: usize,
    go_to: &dyn Fn(usize) -> Result<()>,
) -> Result<()> {
    let on_each_line = |call: Operand| {
        for line in first..=last {
            go_to(line)?;
            let (func, arguments) = call.last_call(host)?;
            func.call(host, &arguments.values, Context { dict: None, lines: Some((first, last)) })?;
            if func.user_function(host).is_some_and(|function| function.definition.signature.range) {
                break;
            }
        }
        Ok(())
    };
    let mut parser = Parser::new(host, arguments_of_call);
    let call = table::call_operand(&mut parser).and_then(|call| reader::expect_end(&mut parser).map(|()| call));
    call.and_then(on_each_line).map_err(|error| error.within("call"))
}
