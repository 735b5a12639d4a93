//! A language server and a rename, while files change on disk.

use std::fs;

use serde_json::{Value, json};

use crate::language_servers::{ask, on_files, response};
use crate::support::{Frontend, Server, assert_says, span};

const WATCHED: &str = "workspace/didChangeWatchedFiles";

fn uri(xi: &Frontend, name: &str) -> String {
    format!("file://{}/{name}", xi.home.path("a%20b").display())
}

fn register(server: &mut Server, glob: &str) {
    let registration = json!({"id": "1", "method": WATCHED, "registerOptions": {"watchers": [{"globPattern": glob}]}});
    server.request("client/registerCapability", json!({"registrations": [registration]}));
}

fn await_event(server: &Server, uri: String, kind: u8) {
    let event = json!({"uri": uri, "type": kind});
    while !server.expect(WATCHED)["params"]["changes"].as_array().unwrap().contains(&event) {}
}

fn renames(xi: &Frontend, name: &str, range: Value) -> Value {
    let edit = |range| json!([{"range": range, "newText": "new"}]);
    json!({"changes": {uri(xi, "main.c"): edit(span(0, 0, 3)), uri(xi, name): edit(range)}})
}

fn opened(server: &Server) -> Value {
    server.expect("textDocument/didOpen")["params"]["textDocument"]["text"].take()
}

#[test]
fn a_server_is_told_of_the_files_that_it_registered_for() {
    let (xi, mut server, _) = on_files(&[("main.c", ""), ("lib.h", "")], "");
    assert_eq!(server.introduction["capabilities"]["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"], true);
    register(&mut server, "**/*.h");
    xi.home.write("a b/notes.txt", "").write("a b/deep/down/new.h", "");
    assert_eq!(server.expect(WATCHED)["params"]["changes"], json!([{"uri": uri(&xi, "deep/down/new.h"), "type": 1}]));
    xi.home.write("a b/lib.h", "changed");
    await_event(&server, uri(&xi, "lib.h"), 2);
    fs::rename(xi.home.path("a b/deep"), xi.home.path("a b/moved")).unwrap();
    await_event(&server, uri(&xi, "deep/down/new.h"), 3);
    xi.home.write("a b/moved/down/new.h", "changed");
    await_event(&server, uri(&xi, "moved/down/new.h"), 2);
}

#[test]
fn a_changed_file_is_open_in_the_server_for_as_long_as_a_rename_takes() {
    let (mut xi, mut server, _) = on_files(&[("main.c", "old"), ("lib.c", "old")], "");
    xi.home.write("a b/lib.c", "// pulled\nold").write("a b/apart.c", "other");
    ask(&mut xi, "rename", json!({"new_name": "new"}));
    assert_eq!(opened(&server), "// pulled\nold");
    server.answer("textDocument/rename", renames(&xi, "lib.c", span(1, 0, 3)));
    assert_eq!(server.expect("textDocument/didClose")["params"]["textDocument"]["uri"], uri(&xi, "lib.c"));
    response(&mut xi, "rename").unwrap();
    xi.open("a b/lib.c");
    assert_eq!(xi.text(), "// pulled\nnew");
}

#[test]
fn a_file_that_changes_while_the_server_works_is_asked_about_once_more() {
    let (mut xi, mut server, _) = on_files(&[("main.c", "old"), ("lib.h", "old")], "");
    ask(&mut xi, "rename", json!({"new_name": "new"}));
    for (text, sent) in [("int old", true), ("new old", false)] {
        let request = server.expect("textDocument/rename");
        xi.home.write("a b/lib.h", text);
        server.send(json!({"id": request["id"], "result": renames(&xi, "lib.h", span(0, 0, 3))}));
        assert!(!sent || opened(&server) == text);
    }
    assert_says(response(&mut xi, "rename").unwrap_err(), "lib.h no longer has the text");
    assert_eq!(xi.text(), "old");
}

#[test]
fn no_edit_is_made_if_one_does_not_fit() {
    let (mut xi, mut server, _) = on_files(&[("main.c", "old"), ("lib.h", "import os, sys\n// pulled\n")], "");
    for range in [span(0, 4, 7), span(1, 12, 15), span(1, 3, 15), span(7, 0, 3)] {
        ask(&mut xi, "rename", json!({"new_name": "new"}));
        server.answer("textDocument/rename", renames(&xi, "lib.h", range));
        assert_says(response(&mut xi, "rename").unwrap_err(), "an edit does not fit line");
    }
    ask(&mut xi, "rename", json!({"new_name": "new"}));
    server.answer("textDocument/rename", renames(&xi, "deleted.h", span(0, 0, 3)));
    assert_says(response(&mut xi, "rename").unwrap_err(), "cannot read");
    assert_eq!(xi.text(), "old");
}
