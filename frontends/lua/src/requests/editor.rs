//! The API, Vim script's functions, and messages.

use ropewalk_vi::Value;
use ropewalk_vi::messages::Kind;

use super::{Failure, Request};

pub(super) const REQUESTS: &[Request] = &[
    Request("api", |call, arguments| {
        call.hub.call_api(call, &arguments.get(0).string()?, arguments.rest()).map_err(Failure)
    }),
    Request("call", |call, arguments| Ok(call.call_function(&arguments.get(0), arguments.rest())?)),
    Request("print", |call, arguments| {
        call.say(Kind::Message, &arguments.get(0).string()?);
        Ok(Value::Null)
    }),
    Request("file_type_for", |call, arguments| {
        Ok(call.file_type_for(&arguments.get(0).string()?, &arguments.get(1).string()?).as_str().into())
    }),
    // A path is relative to the session's folder, which need not be the process's.
    Request("locate", |call, arguments| {
        Ok(call.session.locate(&arguments.get(0).string()?).to_string_lossy().as_ref().into())
    }),
];
