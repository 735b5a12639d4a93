//! A language server's edits that create, move and delete files.

use serde_json::{Value, json};

use crate::language_servers::{ask, on_files, response};
use crate::questions::{beside, edit};
use crate::support::{Frontend, Server, assert_says};

fn rename(xi: &mut Frontend, server: &mut Server, steps: Value) -> Result<Value, String> {
    ask(xi, "rename", json!({"new_name": "new"}));
    server.answer("textDocument/rename", json!({"documentChanges": steps}));
    response(xi, "rename")
}

fn editing(uri: String, edit: Value) -> Value {
    json!({"textDocument": {"uri": uri, "version": null}, "edits": [edit]})
}

fn entries(xi: &Frontend) -> Vec<String> {
    let names = xi.home.path("a b").read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<_> = names.collect();
    names.sort();
    names
}

#[test]
fn buffers_move_with_their_folder_and_keep_their_unsaved_work() {
    let (mut xi, mut server, uri) = on_files(&[("main.c", "old"), ("old/a.txt", "a"), ("gone.txt", "")], "");
    let mut guest = Frontend::guest(&xi.home);
    guest.open("a b/old/a.txt");
    guest.insert("unsaved ");
    let steps = json!([
        {"kind": "rename", "oldUri": beside(&uri, "old"), "newUri": beside(&uri, "deep/new")},
        {"kind": "rename", "oldUri": uri, "newUri": beside(&uri, "new.c")},
        editing(beside(&uri, "new.c"), edit(0, 0, 3, "new")),
        {"kind": "create", "uri": beside(&uri, "made.txt")},
        editing(beside(&uri, "made.txt"), edit(0, 0, 0, "made")),
        {"kind": "delete", "uri": beside(&uri, "gone.txt")},
    ]);
    let result = rename(&mut xi, &mut server, steps).unwrap();
    assert_says(&result["message"], "4 paths on disk");
    assert_eq!(server.expect("textDocument/didOpen")["params"]["textDocument"]["uri"], beside(&uri, "new.c"));
    guest.last("file_renamed");
    guest.save().unwrap();
    for changed in result["changed"].as_array().unwrap() {
        xi.request("save", json!({"view_id": changed["view_id"]}));
    }
    let saved = ["deep/new/a.txt", "new.c", "made.txt"].map(|name| xi.home.read_text(&format!("a b/{name}")));
    assert_eq!(saved, ["unsaved a", "new", "made"]);
    assert!(["old", "main.c", "gone.txt"].iter().all(|name| !entries(&xi).contains(&name.to_string())));
    assert_eq!((xi.seen("alert").len(), guest.seen("alert").len()), (0, 0));
}

#[test]
fn all_is_taken_back_if_one_step_would_lose_something() {
    let (mut xi, mut server, uri) =
        on_files(&[("main.c", "old"), ("a.txt", "a"), ("b.txt", "b"), ("in/c.txt", "c")], "");
    let mut guest = Frontend::guest(&xi.home);
    guest.open("a b/in/c.txt");
    guest.insert("unsaved ");
    for (last, cause) in [
        (json!({"kind": "delete", "uri": beside(&uri, "in"), "options": {"recursive": true}}), "unsaved work"),
        (json!({"kind": "delete", "uri": beside(&uri, "to")}), "not empty"),
        (json!({"kind": "rename", "oldUri": uri, "newUri": beside(&uri, "in/c.txt")}), "exists already"),
        (json!({"kind": "create", "uri": uri, "options": {"overwrite": true}}), "cannot create"),
        (json!({"kind": "create", "uri": beside(&uri, "../outside.txt")}), "outside the project"),
    ] {
        let steps = json!([
            {"kind": "delete", "uri": beside(&uri, "a.txt")},
            {"kind": "rename", "oldUri": beside(&uri, "b.txt"), "newUri": beside(&uri, "to/b.txt")},
            last,
        ]);
        assert_says(rename(&mut xi, &mut server, steps).unwrap_err(), cause);
        assert_eq!(entries(&xi), ["a.txt", "b.txt", "in", "main.c"]);
        assert_eq!(xi.home.read_text("a b/main.c"), "old");
    }
}

#[test]
fn a_rename_goes_through_an_unopened_file_in_latin_1() {
    let (mut xi, mut server, uri) = on_files(&[("main.c", "old")], "");
    xi.home.write("a b/lib.h", b"/* caf\xe9 d\xe9j\xe0 vu */ old\n");
    ask(&mut xi, "rename", json!({"new_name": "new"}));
    let changes = json!({"changes": {beside(&uri, "lib.h"): [edit(0, 19, 22, "new")]}});
    server.answer("textDocument/rename", changes.clone());
    assert_eq!(server.expect("textDocument/didOpen")["params"]["textDocument"]["text"], "/* café déjà vu */ old\n");
    server.answer("textDocument/rename", changes);
    let view = response(&mut xi, "rename").unwrap()["changed"][0]["view_id"].take();
    xi.request("save", json!({"view_id": view}));
    assert_eq!(xi.home.read("a b/lib.h"), b"/* caf\xe9 d\xe9j\xe0 vu */ new\n");
}
