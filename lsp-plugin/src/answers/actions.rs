//! The fixes and refactorings that a server offers.

use serde_json::{Value, json};

/// Those that can be run: the preferred ones first, then the other fixes, then the rest.
pub(crate) fn actions(result: &Value) -> Vec<Value> {
    let all = result.as_array().into_iter().flatten();
    let mut all: Vec<_> = all.filter(|it| it["title"].is_string() && it["disabled"].is_null()).cloned().collect();
    let is_fix = |action: &Value| action["kind"].as_str().is_some_and(|kind| kind.starts_with("quickfix"));
    all.sort_by_key(|action| (action["isPreferred"] != true, !is_fix(action)));
    all
}

/// The parameters of `workspace/executeCommand` for an action. One may be a bare command, or have one, or have none.
pub(crate) fn command_of(action: &Value) -> Option<Value> {
    let command = if action["command"].is_string() { action } else { &action["command"] };
    let arguments = command["arguments"].as_array().cloned().unwrap_or_default();
    Some(json!({"command": command["command"].as_str()?, "arguments": arguments}))
}
