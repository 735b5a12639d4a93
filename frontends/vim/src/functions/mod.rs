//! The `ch_` and `job_` functions of Vim script.
//!
//! A channel or a job is a Number from the sequence of Neovim's, and a job and its channel have the same. 0 is one
//! that could not be opened.

mod channels;
mod exchange;
mod jobs;
mod options;
mod starting;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::rc::Rc;

use ropewalk_script::{check_count, to_bytes};
use ropewalk_vi::{Editor, Error, Extension, Result, Value, Vi, fail};

use crate::channel::{Channel, Log};
use crate::encoding::{Dialect, decode, encode};

const FAILED: Value = Value::Number(0);
/// Each has a task, and so a stack.
const MOST_OPEN: usize = 1000;
/// A number cannot tell when no script holds it any more, so only the latest that have ended are remembered.
const MOST_REMEMBERED: usize = 1000;

/// The name, how many arguments it takes, and what it does.
struct Builtin(&'static str, RangeInclusive<usize>, fn(&Call) -> Result<Value>);

const BUILTINS: &[Builtin] = &[
    Builtin("ch_canread", 1..=1, |call| Ok(call.channel()?.is_some_and(|channel| channel.has_data()).into())),
    Builtin("ch_close", 1..=1, |call| call.open_channel().map(|channel| channel.close()).map(|()| false.into())),
    Builtin("ch_close_in", 1..=1, |call| call.open_channel().map(|it| it.close_input()).map(|()| false.into())),
    Builtin("ch_evalexpr", 2..=3, exchange::evaluate_expression),
    Builtin("ch_evalraw", 2..=3, exchange::evaluate_raw),
    Builtin("ch_getbufnr", 2..=2, channels::buffer_number),
    Builtin("ch_getjob", 1..=1, |call| Ok(call.job()?.map_or(FAILED, |job| job.id.into()))),
    Builtin("ch_info", 1..=1, channels::info),
    Builtin("ch_log", 1..=2, channels::log),
    Builtin("ch_logfile", 1..=2, channels::log_file),
    Builtin("ch_open", 1..=2, channels::open),
    Builtin("ch_read", 1..=2, |call| exchange::read(call, false)),
    Builtin("ch_readraw", 1..=2, |call| exchange::read(call, true)),
    Builtin("ch_sendexpr", 2..=3, exchange::send_expression),
    Builtin("ch_sendraw", 2..=3, exchange::send_raw),
    Builtin("ch_setoptions", 2..=2, channels::set_options),
    Builtin("ch_status", 1..=2, channels::status),
    Builtin("job_getchannel", 1..=1, jobs::channel),
    Builtin("job_info", 0..=1, jobs::info),
    Builtin("job_setoptions", 2..=2, jobs::set_options),
    Builtin("job_start", 1..=2, starting::start),
    Builtin("job_status", 1..=1, jobs::status),
    Builtin("job_stop", 1..=2, jobs::stop),
    Builtin("js_decode", 1..=1, |call| decode(&to_bytes(&call.arguments[0].string()?), Dialect::Js)),
    Builtin("js_encode", 1..=1, |call| encode(&call.arguments[0], Dialect::Js).map(Value::from)),
];

/// Gives the editor's scripts Vim's channels and jobs.
pub fn add_functions(editor: &Editor) {
    editor.extensions.borrow_mut().push(Rc::new(Table::default()));
}

#[derive(Default)]
struct Table {
    channels: RefCell<BTreeMap<i64, Rc<Channel>>>,
    log: Rc<Log>,
}

impl Extension for Table {
    fn names(&self) -> Vec<&'static str> {
        BUILTINS.iter().map(|builtin| builtin.0).collect()
    }

    fn call(&self, vi: &Vi, name: &str, arguments: &[Value]) -> Option<Result<Value>> {
        BUILTINS.iter().find(|builtin| builtin.0 == name).map(|Builtin(name, count, run)| {
            check_count(name, arguments.len(), count)?;
            let call = Call { vi, table: self, name, arguments };
            let result = run(&call);
            if let Some(Value::Number(id)) = arguments.first() {
                self.get(*id).inspect(|channel| channel.note_use(vi));
            }
            result
        })
    }

    fn variable(&self, _: &Vi, name: &str) -> Option<Value> {
        match name {
            "none" => Some(Value::Null),
            "t_none" => Some(Value::Null.type_number().into()),
            "t_channel" | "t_job" => Some(FAILED.type_number().into()),
            _ => None,
        }
    }
}

impl Table {
    fn get(&self, id: i64) -> Option<Rc<Channel>> {
        self.channels.borrow().get(&id).cloned()
    }

    /// Call it before opening another.
    fn make_room(&self) -> Result<()> {
        let mut channels = self.channels.borrow_mut();
        let finished = channels.values().filter(|channel| channel.is_finished.get()).count();
        if channels.len() - finished >= MOST_OPEN {
            fail!("E342: Over the limit of {MOST_OPEN} channels and jobs");
        }
        let oldest = channels.extract_if(.., |_, channel| channel.is_finished.get());
        oldest.take(finished.saturating_sub(MOST_REMEMBERED)).for_each(drop);
        Ok(())
    }

    fn add(&self, channel: &Rc<Channel>) -> Value {
        self.channels.borrow_mut().insert(channel.id, channel.clone());
        channel.id.into()
    }
}

struct Call<'a> {
    vi: &'a Vi<'a>,
    table: &'a Table,
    name: &'static str,
    /// At least as many as the function requires.
    arguments: &'a [Value],
}

fn invalid(argument: impl std::fmt::Display) -> Error {
    Error::new(format!("E475: Invalid argument: {:.200}", argument.to_string()))
}

impl Call<'_> {
    /// The first argument. It may name one that has been forgotten, or one of Neovim's.
    fn id(&self) -> Result<i64> {
        match &self.arguments[0] {
            Value::Number(id) if *id == 0 || self.vi.editor.jobs.has_given(*id) => Ok(*id),
            other => Err(invalid(other.display())),
        }
    }

    fn channel(&self) -> Result<Option<Rc<Channel>>> {
        Ok(self.table.get(self.id()?))
    }

    /// One that can be written to, or read from.
    fn open_channel(&self) -> Result<Rc<Channel>> {
        let channel = self.channel()?.filter(|channel| channel.status() != "closed");
        channel.ok_or_else(|| Error::new("E906: Not an open channel"))
    }

    /// Whether Vim's function started it or Neovim's.
    fn job(&self) -> Result<Option<Rc<ropewalk_vi::jobs::Job>>> {
        let ours = self.channel()?.and_then(|channel| channel.job().cloned());
        Ok(ours.or(self.vi.editor.jobs.running(self.id()?)))
    }
}
