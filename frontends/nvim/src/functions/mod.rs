//! The functions that scripts get from this protocol: jobs, channels, and the API itself.

mod jobs;
mod rpc;
mod streams;

use std::rc::{Rc, Weak};

use ropewalk_rpc::msgpack::{Reader, Writer};
use ropewalk_script::check_count;
use ropewalk_vi::{Dict, Error, Extension, Result, Value, Vi};
pub(crate) use streams::Streams;

use crate::Neovim;
use crate::api::{self, Call, Failure, Function};
use crate::codec::{read_value, write_value};
use crate::ui::reading;

/// With the least and the most arguments that it takes.
type Builtin = (&'static str, usize, usize, fn(&Rc<Neovim>, &Vi, &[Value]) -> Result<Value>);

pub(crate) const BUILTINS: &[Builtin] = &[
    ("api_info", 0, 0, |_, _, _| read_value(&mut Reader(&api::api_info())).map_err(plain)),
    ("chanclose", 1, 2, jobs::close),
    ("chansend", 2, 2, jobs::send),
    ("jobclose", 1, 2, jobs::close),
    ("jobpid", 1, 1, jobs::pid),
    ("jobsend", 2, 2, jobs::send),
    ("jobstart", 1, 2, jobs::start),
    ("jobstop", 1, 1, jobs::stop),
    ("jobwait", 1, 2, jobs::wait),
    ("rpcnotify", 2, usize::MAX, rpc::notify),
    ("rpcrequest", 2, usize::MAX, rpc::request),
    ("screenattr", 2, 2, |_, vi, arguments| Ok(reading::look(vi, arguments)?.into())),
    ("screenchar", 2, 2, |_, vi, arguments| {
        Ok(reading::text(vi, arguments)?.map_or(-1, |text| text.chars().next().map_or(0, |c| c as i64)).into())
    }),
    ("screenchars", 2, 2, |_, vi, arguments| {
        Ok(reading::text(vi, arguments)?.unwrap_or_default().chars().map(|c| c as i64).collect())
    }),
    ("screencol", 0, 0, |_, vi, _| Ok((reading::cursor(vi).1 + 1).into())),
    ("screenrow", 0, 0, |_, vi, _| Ok((reading::cursor(vi).0 + 1).into())),
    ("screenstring", 2, 2, |_, vi, arguments| Ok(reading::text(vi, arguments)?.unwrap_or_default().into())),
    ("serverlist", 0, 0, |hub, _, _| Ok(hub.servers.names().into_iter().collect())),
    ("serverstart", 0, 1, rpc::start_server),
    ("serverstop", 1, 1, |hub, _, arguments| Ok(hub.servers.stop(&arguments[0].string()?).into())),
    ("sockconnect", 2, 3, jobs::connect),
];

pub(crate) struct Functions(pub Weak<Neovim>);

impl Extension for Functions {
    fn names(&self) -> Vec<&'static str> {
        BUILTINS.iter().map(|builtin| builtin.0).chain(api::api_names()).collect()
    }

    fn call(&self, vi: &Vi, name: &str, arguments: &[Value]) -> Option<Result<Value>> {
        let hub = self.0.upgrade()?;
        if name.starts_with("nvim_") {
            return Some(call_api(&hub, vi, api::find(name.as_bytes())?, arguments));
        }
        let (_, least, most, run) = BUILTINS.iter().find(|builtin| builtin.0 == name)?;
        Some(check_count(name, arguments.len(), &(*least..=*most)).and_then(|()| run(&hub, vi, arguments)))
    }

    fn variable(&self, _: &Vi, name: &str) -> Option<Value> {
        let hub = self.0.upgrade().filter(|_| name == "servername")?;
        Some(hub.servers.names().into_iter().next().unwrap_or_default().into())
    }
}

fn flag(options: &Dict, name: &str) -> Result<bool> {
    options.get(name).map_or(Ok(false), |value| value.is_true())
}

fn plain(failure: Failure) -> Error {
    Error::new(failure.message)
}

fn packed(arguments: &[Value]) -> Result<Writer> {
    let mut out = Writer::default();
    write_value(&mut out, &arguments.iter().cloned().collect()).map_err(plain)?;
    Ok(out)
}

fn call_api(hub: &Rc<Neovim>, vi: &Vi, function: &Function, arguments: &[Value]) -> Result<Value> {
    check_count(function.name, arguments.len(), &(function.parameters.len()..=function.parameters.len()))?;
    vi.task.check_depth()?;
    let mut result = Writer::default();
    let called = function.call(&Call { vi, hub, channel: None }, Reader(&packed(arguments)?.0), &mut result);
    vi.yield_point()?;
    let value = called.and_then(|()| read_value(&mut Reader(&result.0)));
    value.map_err(|failure| Error::new(format!("E5555: API call: {:.1000}", failure.message)))
}
