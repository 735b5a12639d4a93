//! Completion as one types, the resolving of an item, and snippets.

use serde_json::{Value, json};

use crate::language_servers::{ask, offering, response};
use crate::questions::edit;
use crate::support::{Frontend, Server, assert_says};

fn start(text: &str, provider: Value) -> (Frontend, Server) {
    let (mut xi, server, _) = offering(&[("main.c", text)], json!({"completionProvider": provider}));
    xi.press("move_to_end_of_document");
    (xi, server)
}

/// Returns the parameters that apply the first item.
fn offer(xi: &mut Frontend, server: &mut Server, item: Value) -> Value {
    ask(xi, "complete", json!({}));
    server.answer("textDocument/completion", json!([item]));
    let menu = response(xi, "complete").unwrap();
    json!({"rev": menu["rev"], "start": menu["start"], "item": menu["items"][0]})
}

fn snippet(label: &str, text: &str) -> Value {
    json!({"label": label, "insertText": text, "insertTextFormat": 2})
}

#[track_caller]
fn assert_no_menu(menu: Value) {
    assert_eq!((&menu["items"], menu.get("message")), (&json!([]), None));
}

#[test]
fn an_automatic_menu_needs_a_word_or_a_trigger_and_never_complains() {
    let automatic = || json!({"automatic": true});
    assert_no_menu(Frontend::on("a").on_view("complete", automatic()));
    let (mut xi, mut server) = start("a ", json!({"triggerCharacters": ["."]}));
    assert_no_menu(xi.on_view("complete", automatic()));

    for (typed, kind) in [(".", 2), ("b", 3), (" b", 1)] {
        xi.insert(typed);
        ask(&mut xi, "complete", automatic());
        let list = json!({"isIncomplete": true, "items": [{"label": "ab"}, {"label": "bb"}]});
        assert_eq!(server.answer("textDocument/completion", list)["context"]["triggerKind"], kind);
        let first = if typed == "." { "ab" } else { "bb" };
        assert_eq!(response(&mut xi, "complete").unwrap()["items"][0]["text"], first);
    }
    ask(&mut xi, "complete", automatic());
    let request = server.expect("textDocument/completion");
    server.send(json!({"id": request["id"], "error": {"code": 1, "message": "no"}}));
    assert_no_menu(response(&mut xi, "complete").unwrap());
    xi.configure(json!({"complete_as_you_type": false}));
    assert_no_menu(xi.on_view("complete", automatic()));
}

#[test]
fn an_item_is_resolved_from_the_latest_list_and_a_late_import_is_still_added() {
    let (mut xi, mut server) = start("\np", json!({"resolveProvider": true}));
    let resolved = json!({"label": "puts", "additionalTextEdits": [edit(0, 0, 0, "#io")]});
    let chosen = offer(&mut xi, &mut server, json!({"label": "puts", "data": 1}));
    offer(&mut xi, &mut server, json!({"label": "pop"}));
    ask(&mut xi, "apply_completion", chosen);
    server.answer("textDocument/completion", json!([{"label": "pop"}, {"label": "puts", "data": 3}]));
    assert_eq!(server.answer("completionItem/resolve", resolved.clone())["data"], 3);
    response(&mut xi, "apply_completion").unwrap();
    xi.await_plugins();
    assert_eq!(xi.text(), "#io\nputs");
    xi.press("undo");
    assert_eq!(xi.text(), "\np");

    xi.press("move_to_end_of_document");
    let chosen = offer(&mut xi, &mut server, json!({"label": "puts"}));
    xi.on_view("apply_completion", chosen);
    xi.insert("(");
    server.answer("completionItem/resolve", resolved);
    xi.await_plugins();
    xi.insert(")");
    assert_eq!(xi.text(), "#io\nputs()");
}

#[test]
fn tab_goes_through_a_snippet_and_then_is_a_tab_again() {
    let (mut xi, mut server) = start("\r\n    f", json!({}));
    let chosen = offer(&mut xi, &mut server, snippet("for", "for (${1:i}; $1 < ${2:n}) {\n\t$0\n}"));
    assert_eq!(chosen["item"]["text"], "for");
    xi.on_view("apply_completion", chosen);
    xi.insert("é");
    xi.press("insert_tab outdent");
    xi.insert("a");
    xi.insert("t");
    xi.press("insert_tab");
    xi.insert("l");
    let inner = offer(&mut xi, &mut server, snippet("len", "len(${1:s})"));
    xi.on_view("apply_completion", inner);
    xi.insert("x");
    xi.press("insert_tab insert_tab");
    xi.insert("done");
    xi.press("insert_tab");
    assert_eq!(xi.text(), "\r\n    for (at; at < len(x)) {\r\n        done    \r\n    }");
}

#[test]
fn collapsing_the_selections_ends_a_snippet_and_bad_places_are_refused() {
    let (mut xi, mut server) = start("f", json!({}));
    let chosen = offer(&mut xi, &mut server, snippet("f", "f(${1:é}, ${2:b})"));
    for stops in [json!([[[3, 4]]]), json!([[[0, 99]]]), json!([[[2, 1]]]), json!([[]])] {
        let mut bad = chosen.clone();
        bad["item"]["snippet"]["stops"] = stops;
        assert_says(xi.try_on_view("apply_completion", bad).unwrap_err(), "each stop of a snippet");
    }
    xi.on_view("apply_completion", chosen);
    xi.press("collapse_selections insert_tab");
    assert_eq!(xi.text(), "f(é , b)");
}
