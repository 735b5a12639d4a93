//! Watching the keys.

use ropewalk_vi::Value;

use super::Request;

pub(super) const REQUESTS: &[Request] = &[Request("listen_to_keys", |call, arguments| {
    call.listen_to_keys(Some(arguments.get(0)).filter(|listener| matches!(listener, Value::Func(_))));
    Ok(Value::Null)
})];
