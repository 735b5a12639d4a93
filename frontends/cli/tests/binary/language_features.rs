//! Locations, signatures, formatting on save, and a server that is busy.

use serde_json::{Value, json};

use crate::language_servers::{ask, diagnostics, offering, on, response};
use crate::questions::{beside, edit};
use crate::support::{Frontend, assert_says, span};

fn await_status(xi: &mut Frontend, status: &str) {
    xi.until(|xi| xi.seen("update_status_item").last().is_some_and(|item| item["value"] == status));
}

#[test]
fn references_are_sorted_and_may_be_thousands() {
    let library = "😀 a\n".repeat(3000);
    let (mut xi, mut server, uri) =
        offering(&[("main.c", "a"), ("lib.h", &library)], json!({"referencesProvider": true}));
    ask(&mut xi, "find_locations", json!({"kind": "references"}));
    let found: Value =
        (0..3000).rev().map(|line| json!({"uri": beside(&uri, "lib.h"), "range": span(line, 3, 4)})).collect();
    assert_eq!(server.answer("textDocument/references", found)["context"]["includeDeclaration"], true);
    let locations = response(&mut xi, "find_locations").unwrap()["locations"].take();
    assert_eq!(locations[2999], json!({"path": xi.home.path("a b/lib.h"), "line": 2999, "column": 5}));

    ask(&mut xi, "find_locations", json!({"kind": "references"}));
    server.answer("textDocument/references", Value::Null);
    assert_eq!(
        response(&mut xi, "find_locations").unwrap(),
        json!({"locations": [], "message": "No reference was found"})
    );
    assert_says(xi.try_on_view("find_locations", json!({"kind": "implementation"})).unwrap_err(), "does not offer");
}

#[test]
fn symbols_have_labels() {
    let capabilities = json!({"documentSymbolProvider": true, "workspaceSymbolProvider": true});
    let (mut xi, mut server, uri) = offering(&[("main.c", "struct a {\n int b;\n}")], capabilities);
    let path = xi.home.path("a b/main.c");
    let field = json!({"path": path, "line": 1, "column": 5, "label": "b (field)"});
    ask(&mut xi, "find_locations", json!({"kind": "symbols"}));
    let children = json!([{"name": "b", "kind": 8, "selectionRange": span(1, 5, 6)}, {"name": 7}]);
    let tree = json!([{"name": "a", "kind": 23, "selectionRange": span(0, 7, 8), "children": children}]);
    server.answer("textDocument/documentSymbol", tree);
    let outer = json!({"path": path, "line": 0, "column": 7, "label": "a (struct)"});
    assert_eq!(response(&mut xi, "find_locations").unwrap()["locations"], json!([outer, field]));

    ask(&mut xi, "find_locations", json!({"kind": "workspace_symbols", "query": "b"}));
    let flat = json!([{"name": "b", "kind": 8, "location": {"uri": uri, "range": span(1, 5, 6)}}]);
    assert_eq!(server.answer("workspace/symbol", flat), json!({"query": "b"}));
    assert_eq!(response(&mut xi, "find_locations").unwrap()["locations"], json!([field]));
}

#[test]
fn an_automatic_signature_needs_a_trigger() {
    let (automatic, none) = (json!({"automatic": true}), json!({"signature": null}));
    assert_eq!(Frontend::on("f(").on_view("signature_help", automatic.clone()), none);
    let (mut xi, mut server, _) =
        offering(&[("main.c", "")], json!({"signatureHelpProvider": {"triggerCharacters": ["("]}}));
    xi.insert("é");
    assert_eq!(xi.on_view("signature_help", automatic.clone()), none);
    xi.insert("(");
    ask(&mut xi, "signature_help", automatic);
    let signature = json!({"label": "é(int a)", "documentation": "Adds.", "parameters": [{"label": [2, 7]}]});
    server.answer("textDocument/signatureHelp", json!({"signatures": [signature]}));
    let expected = json!({"label": "é(int a)", "active": [3, 8], "documentation": "Adds."});
    assert_eq!(response(&mut xi, "signature_help").unwrap()["signature"], expected);
}

#[test]
fn a_save_formats_first_and_goes_on_if_the_server_fails_or_is_slow() {
    let (mut xi, mut server, _) = on("a=1;", "");
    xi.configure(json!({"format_on_save": true}));
    ask(&mut xi, "save", json!({}));
    server.answer("textDocument/formatting", json!([edit(0, 1, 2, " = ")]));
    response(&mut xi, "save").unwrap();
    assert_eq!(xi.home.read_text("a b/main.c"), "a = 1;");

    xi.insert("b");
    ask(&mut xi, "save", json!({}));
    let request = server.expect("textDocument/formatting");
    server.send(json!({"id": request["id"], "error": {"code": 1, "message": "bad syntax"}}));
    response(&mut xi, "save").unwrap();
    xi.alert("not formatted before saving: sh: bad syntax");
    assert_eq!(xi.home.read_text("a b/main.c"), "ba = 1;");

    xi.insert("c");
    xi.save().unwrap();
    xi.alert("limit of 2 seconds");
    assert_eq!(xi.home.read_text("a b/main.c"), "bca = 1;");
    server.expect("$/cancelRequest");
}

#[test]
fn diagnostics_are_asked_for_after_each_change_and_when_the_server_says() {
    let (mut xi, mut server, _) = offering(&[("main.c", "bad")], json!({"diagnosticProvider": {"identifier": "x"}}));
    let report = json!({"kind": "full", "items": [{"range": span(0, 0, 3), "message": "no"}]});
    assert_eq!(server.answer("textDocument/diagnostic", report.clone())["identifier"], "x");
    await_status(&mut xi, "sh: 1 error");
    assert_eq!(diagnostics(&mut xi)[0], json!([[0, 0, 0, 3]]));
    xi.insert("not ");
    server.answer("textDocument/diagnostic", json!({"kind": "full", "items": []}));
    await_status(&mut xi, "sh");
    server.request("workspace/diagnostic/refresh", Value::Null);
    server.answer("textDocument/diagnostic", report);
    await_status(&mut xi, "sh: 1 error");
}

#[test]
fn a_server_at_work_shows_that_and_outlasts_its_timeout() {
    let (mut xi, mut server, _) = on("", "timeout = 1");
    let progress = |value: Value| json!({"method": "$/progress", "params": {"token": 1, "value": value}});
    server.send(progress(json!({"kind": "begin", "title": "Loading"})));
    server.send(progress(json!({"kind": "report", "percentage": 40})));
    await_status(&mut xi, "sh: Loading 40%");
    ask(&mut xi, "format", json!({}));
    let request = server.expect("textDocument/formatting");
    assert_eq!(xi.on_view("await_plugins", json!({"timeout_ms": 1500}))["behind"], json!(["lsp"]));
    server.send(json!({"id": request["id"], "result": []}));
    server.send(progress(json!({"kind": "end"})));
    response(&mut xi, "format").unwrap();
    await_status(&mut xi, "sh");
    assert_eq!(xi.seen("alert").len(), 0);
}

#[test]
fn a_server_that_wants_to_be_asked_again_is() {
    let (mut xi, mut server, _) = on("", "");
    ask(&mut xi, "format", json!({}));
    for _ in 0..4 {
        let request = server.expect("textDocument/formatting");
        server.send(json!({"id": request["id"], "error": {"code": -32801, "message": "content modified"}}));
    }
    server.answer("textDocument/formatting", json!([edit(0, 0, 0, "a")]));
    response(&mut xi, "format").unwrap();
    assert_eq!(xi.text(), "a");
}
