//! The five commands that a peer may send on a JSON or JS channel.

use std::rc::Rc;

use ropewalk_script::to_bytes;
use ropewalk_vi::keys::Mode;
use ropewalk_vi::{Error, Result, Value, Vi, fail};

use crate::encoding::{Dialect, encode};

pub(crate) struct Command {
    action: Action,
    /// The number that the reply is to carry, if one is wanted.
    number: Option<i64>,
}

enum Action {
    Redraw,
    Ex(Rc<str>),
    Normal(Rc<str>),
    Evaluate(Rc<str>),
    Call(Rc<str>, Vec<Value>),
}

impl Command {
    /// `arguments` are the items of the message that follow the name.
    pub(crate) fn parse(name: &str, arguments: &[Value]) -> Result<Self> {
        let (action, number) = match (name, arguments) {
            ("redraw", [] | [Value::String(_), ..]) => (Action::Redraw, None),
            ("ex", [Value::String(line), ..]) => (Action::Ex(line.clone()), None),
            ("normal", [Value::String(keys), ..]) => (Action::Normal(keys.clone()), None),
            ("expr", [Value::String(text), rest @ ..]) => (Action::Evaluate(text.clone()), rest.first()),
            ("call", [Value::String(function), Value::List(arguments), rest @ ..]) => {
                (Action::Call(function.clone(), arguments.to_vec()), rest.first())
            }
            ("call", [Value::String(_), ..]) => fail!("E904: Third argument for call must be a list"),
            ("redraw" | "ex" | "normal" | "expr" | "call", _) => {
                fail!("E903: Received command with non-string argument")
            }
            _ => fail!("E905: Received unknown command: {name:.60}"),
        };
        match number {
            None => Ok(Self { action, number: None }),
            Some(Value::Number(number)) => Ok(Self { action, number: Some(*number) }),
            Some(_) => fail!("E904: Last argument for expr/call must be a number"),
        }
    }

    pub(crate) fn wants_reply(&self) -> bool {
        self.number.is_some()
    }

    /// Returns the line to reply with, once the changes are in the journal. As in Vim, an error only sets `v:errmsg`.
    /// `peer` is the name that its edits are signed with in a person's session.
    pub(crate) fn run(&self, vi: &Vi, dialect: Dialect, peer: &str) -> Option<Vec<u8>> {
        let ignores_errors = &vi.task.state.messages.ignores_errors;
        let outer = ignores_errors.replace(true);
        let outcome = vi.on_behalf_of(Some(peer.into()), || vi.task.guard(|| self.action.run(vi)));
        vi.close_undo_group_of(peer);
        ignores_errors.set(outer);
        if let Err(error) = &outcome
            && *error != Error::Beep
        {
            vi.editor.globals.vim.set("errmsg", error.to_string().into());
        }
        finish_step(vi);
        vi.task.wait(vi.session.journaled());
        let number = self.number?;
        let reply = outcome.and_then(|value| encode(&[number.into(), value].into_iter().collect::<Value>(), dialect));
        Some([&*to_bytes(&reply.unwrap_or_else(|_| format!(r#"[{number},"ERROR"]"#))), b"\n"].concat())
    }
}

/// Shows what a command or a callback did, and makes it an undo step unless the user is in the middle of one.
pub(crate) fn finish_step(vi: &Vi) {
    vi.session.touch();
    if vi.session.mode() == Mode::Normal && vi.session.is_idle() {
        vi.close_undo_group();
    }
}

impl Action {
    fn run(&self, vi: &Vi) -> Result<Value> {
        match self {
            // Every screen follows by itself.
            Self::Redraw => {}
            Self::Ex(line) => {
                vi.session.messages.age();
                vi.sparing_typist(|| vi.execute(line))?;
            }
            Self::Normal(keys) => vi.sparing_typist(|| vi.normal(keys, false))?,
            Self::Evaluate(text) => return vi.evaluate(text),
            Self::Call(function, arguments) => return vi.call_function(&function.clone().into(), arguments),
        }
        Ok(Value::Null)
    }
}
