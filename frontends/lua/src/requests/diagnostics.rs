//! The core's diagnostics, for `vim.diagnostic`. The first argument of a request is a buffer's number.

use std::rc::Rc;

use ropewalk_vi::{Buffer, Value};

use super::{Answer, Arguments, Call, Failure, Request};

pub(super) const REQUESTS: &[Request] = &[
    Request("plugin_diagnostics", |call, arguments| Ok(call.plugin_diagnostics(&*buffer(call, arguments)?))),
    // It changes whenever a plugin sets those.
    Request("plugin_diagnostics_version", |call, arguments| {
        Ok(Value::Number(call.editor.core.diagnostics_version(buffer(call, arguments)?.id) as i64))
    }),
    Request("publish_diagnostics", |call, arguments| {
        let diagnostics = arguments.get(2).list()?.to_vec();
        call.publish_diagnostics(&*buffer(call, arguments)?, arguments.get(1).number()?, &diagnostics)?;
        Ok(Value::Null)
    }),
    // For the marks that show a diagnostic, since a screen that draws rows has its own way.
    Request("keep_to_grids", |call, arguments| {
        let namespace = arguments.get(1).number()?;
        call.editor.core.modify_extmarks_quietly(buffer(call, arguments)?.id, |all| all.keep_to_grids(namespace));
        Ok(Value::Null)
    }),
    // From now on. It takes no buffer.
    Request("take_over_diagnostics", |call, _| {
        call.script_shows_diagnostics().set(true);
        call.editor.touch();
        Ok(Value::Null)
    }),
];

fn buffer(call: &Call, arguments: Arguments) -> Answer<Rc<Buffer>> {
    let number = arguments.get(0).number()?;
    call.editor.buffer(number).ok_or_else(|| Failure(format!("Invalid buffer id: {number}")))
}
