//! Listing a language server's code actions, and carrying one out.

use serde_json::{Value, json};

use crate::language_servers::{ask, offering, response};
use crate::questions::edit;
use crate::support::{Frontend, Server, assert_says, span};

fn start() -> (Frontend, Server, Value) {
    offering(
        &[("main.c", "bad\n")],
        json!({"codeActionProvider": {"resolveProvider": true}, "executeCommandProvider": {}}),
    )
}

fn changing(uri: &Value, edit: Value) -> Value {
    json!({"changes": {uri.as_str().unwrap(): [edit]}})
}

fn choose_only(xi: &mut Frontend, server: &mut Server, action: Value) {
    ask(xi, "code_actions", json!({}));
    server.answer("textDocument/codeAction", json!([action]));
    response(xi, "code_actions").unwrap();
    ask(xi, "apply_code_action", json!({"index": 0}));
}

#[test]
fn fixes_come_first_and_the_server_is_given_the_selection_and_its_diagnostics() {
    let (mut xi, mut server, uri) = start();
    let found =
        json!([{"range": span(0, 0, 3), "message": "no", "data": 7}, {"range": span(1, 0, 0), "message": "far"}]);
    server.request("textDocument/publishDiagnostics", json!({"uri": uri, "diagnostics": found}));
    xi.on_view("select", json!({"selections": [[2, 1]]}));
    ask(&mut xi, "code_actions", json!({}));
    let fix = json!({"title": "Fix", "kind": "quickfix", "edit": changing(&uri, edit(0, 0, 3, "good"))});
    let offered = json!([{"title": "Tidy"}, {"title": "Off", "disabled": {"reason": ""}}, fix, 7]);
    let asked = server.answer("textDocument/codeAction", offered);
    assert_eq!((&asked["range"], &asked["context"]["diagnostics"]), (&span(0, 1, 2), &json!([found[0]])));
    assert_eq!(response(&mut xi, "code_actions").unwrap(), json!({"actions": [{"title": "Fix"}, {"title": "Tidy"}]}));

    xi.press("move_to_end_of_document");
    xi.insert("typed");
    assert_says(xi.try_on_view("apply_code_action", json!({"index": 2})).unwrap_err(), "no index 2");
    assert_says(xi.try_on_view("apply_code_action", json!({"index": 1})).unwrap_err(), "the text has changed");
    assert_eq!(xi.on_view("apply_code_action", json!({"index": 0}))["message"], "Changed 1 place in 1 file");
    assert_eq!(xi.text(), "good\ntyped");
}

#[test]
fn an_action_is_resolved_then_edits_then_runs_its_command_which_edits_too() {
    let (mut xi, mut server, uri) = start();
    choose_only(&mut xi, &mut server, json!({"title": "Fix", "data": 7}));
    let command = json!({"command": "more", "arguments": [1]});
    let whole = json!({"title": "Fix", "edit": changing(&uri, edit(0, 0, 3, "good")), "command": command});
    assert_eq!(server.answer("codeAction/resolve", whole)["data"], 7);
    server.expect("textDocument/didChange");
    let running = server.expect("workspace/executeCommand");
    assert_eq!(running["params"], command);
    for (column, text) in [(4, " one"), (8, " two")] {
        let params = json!({"edit": changing(&uri, edit(0, column, column, text))});
        assert_eq!(server.request("workspace/applyEdit", params)["result"]["applied"], true);
    }
    server.send(json!({"id": running["id"], "result": null}));
    assert_eq!(response(&mut xi, "apply_code_action").unwrap()["changed"][0]["count"], 3);
    assert_eq!(xi.text(), "good one two\n");
}

#[test]
fn the_server_hears_that_an_edit_which_typing_overtook_was_not_made() {
    let (mut xi, mut server, uri) = start();
    choose_only(&mut xi, &mut server, json!({"title": "Fix", "command": "fix"}));
    server.expect("workspace/executeCommand");
    xi.insert("x");
    let params = json!({"edit": changing(&uri, edit(0, 0, 3, "good"))});
    assert_eq!(server.request("workspace/applyEdit", params)["result"]["applied"], false);
    assert_says(response(&mut xi, "apply_code_action").unwrap_err(), "nothing was changed");
    assert_eq!(xi.text(), "xbad\n");
}
