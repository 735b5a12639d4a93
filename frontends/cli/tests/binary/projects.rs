//! Lists of places, searching and replacing in a project, and jumps.

use serde_json::{Value, json};

use crate::support::{Frontend, Home, assert_says};

fn project() -> Frontend {
    let home = Home::new();
    home.write("p/.gitignore", "built\n").write("p/built/out.txt", "needle\n").write("p/.hidden/x.txt", "needle\n");
    home.write("p/blob.bin", "needle\n\0").write("p/src/main.rs", "fn needle() {}\r\n\tneedles(Needle);\r\n");
    home.write("p/latin.txt", b"caf\xe9 cr\xe8me br\xfbl\xe9e needle\n").write("p/notes.md", "one\nneedle\n");
    let mut xi = Frontend::host(&home);
    xi.request("hello", json!({"cwd": "p"}));
    xi
}

fn search(xi: &mut Frontend, mut query: Value) -> Value {
    query["source"] = "search".into();
    xi.request("open_list", query)
}

/// Each as `name`, or `name:line:column`.
fn read(xi: &mut Frontend, list: &Value, query: &str) -> Vec<String> {
    let page = xi.request("read_list", json!({"list_id": list, "query": query, "wait": true}));
    let describe = |item: &Value| match (item["name"].as_str().unwrap(), item.get("line")) {
        (name, Some(line)) => format!("{name}:{line}:{}", item["column"]),
        (name, None) => name.into(),
    };
    page["items"].as_array().unwrap().iter().map(describe).collect()
}

#[test]
fn files_are_listed_with_open_and_recent_ones_first_and_are_narrowed() {
    let mut xi = project();
    xi.open("src/main.rs");
    xi.on_view("close_view", json!({}));
    xi.open("notes.md");
    let list = xi.request("open_list", json!({"source": "files"}));
    assert_eq!(read(&mut xi, &list, ""), ["notes.md", "src/main.rs", ".gitignore", "blob.bin", "latin.txt"]);
    assert_eq!(read(&mut xi, &list, "s"), ["notes.md", "src/main.rs"]);
    assert_eq!(read(&mut xi, &list, "smr"), ["src/main.rs"]);
    assert_eq!(read(&mut xi, &list, "bl"), ["blob.bin"]);
    xi.request("close_list", json!({"list_id": list}));
    assert_says(xi.try_request("read_list", json!({"list_id": list})).unwrap_err(), "no list");
    assert_says(
        xi.try_request("open_list", json!({"source": "files", "folder": "nowhere"})).unwrap_err(),
        "cannot list",
    );
}

#[test]
fn a_long_list_says_when_there_is_more_and_is_read_in_pages() {
    let mut xi = project();
    xi.home.write("p/many", (0..10_000).map(|n| format!("item {n}\n")).collect::<String>());
    let list = search(&mut xi, json!({"chars": "item"}));
    xi.until(|xi| !xi.seen("list_changed").is_empty());
    assert_eq!(read(&mut xi, &list, "9999"), ["many:9999:0"]);
    let page = xi.request("read_list", json!({"list_id": list, "query": "", "first": 5000, "count": 1, "wait": true}));
    assert_eq!((&page["items"][0]["text"], &page["matched"]), (&json!("item 5000"), &json!(10_000)));
}

#[test]
fn a_search_has_options_and_leaves_out_ignored_hidden_and_binary_files() {
    let mut xi = project();
    for (query, expected) in [
        (json!({"chars": "needle", "globs": ["*.rs"]}), &["src/main.rs:0:3", "src/main.rs:1:1", "src/main.rs:1:9"][..]),
        (
            json!({"chars": "needle", "whole_words": true, "case_sensitive": true}),
            &["latin.txt:0:22", "notes.md:1:0", "src/main.rs:0:3"],
        ),
        (json!({"chars": "crème"}), &["latin.txt:0:6"]),
        (json!({"chars": r"\{\}$", "regex": true}), &["src/main.rs:0:12"]),
        (json!({"chars": r"e\nn", "regex": true}), &["notes.md:0:2"]),
        (json!({"chars": "needle", "hidden": true, "globs": ["x.*"]}), &[".hidden/x.txt:0:0"]),
        (json!({"chars": "needle", "paths": ["built"]}), &["built/out.txt:0:0"]),
    ] {
        let list = search(&mut xi, query);
        assert_eq!(read(&mut xi, &list, ""), expected);
    }
    let bad = json!({"source": "search", "chars": "(", "regex": true});
    assert_says(xi.try_request("open_list", bad).unwrap_err(), "unclosed group");
}

#[test]
fn matches_are_found_in_unsaved_text_and_follow_edits() {
    let mut xi = project();
    xi.open("new.md");
    xi.insert("needle");
    xi.open("notes.md");
    xi.insert("needle ");
    let list = search(
        &mut xi,
        json!({"chars": "needle", "globs": ["*.md", "*.rs"], "whole_words": true, "case_sensitive": true}),
    );
    assert_eq!(read(&mut xi, &list, ""), ["new.md:0:0", "notes.md:0:0", "notes.md:1:0", "src/main.rs:0:3"]);
    xi.insert("\n");
    xi.open("src/main.rs");
    xi.insert("pub ");
    assert_eq!(read(&mut xi, &list, ""), ["new.md:0:0", "notes.md:0:0", "notes.md:2:0", "src/main.rs:0:7"]);
    let id = xi.request("read_list", json!({"list_id": list, "first": 2}))["items"][0]["id"].clone();
    let preview = xi.request("preview_item", json!({"list_id": list, "id": id, "count": 3}));
    assert_eq!((&preview["first_line"], &preview["lines"]), (&json!(1), &json!(["one", "needle", ""])));
}

#[test]
fn a_replace_keeps_encodings_and_line_ends_and_unsaved_work_and_is_taken_back() {
    let mut xi = project();
    let before = ["p/latin.txt", "p/src/main.rs", "p/notes.md"].map(|name| xi.home.read(name));
    xi.open("notes.md");
    xi.insert("typed ");
    let list = search(&mut xi, json!({"chars": "(n)eedle", "regex": true}));
    let items = xi.request("read_list", json!({"list_id": list, "wait": true}))["items"].clone();
    let report = xi.request(
        "replace_in_list",
        json!({"list_id": list, "chars": r"é\n$1", "escapes": true, "except": [items[3]["id"]]}),
    );
    assert_eq!([&report["places"], &report["files"], &report["skipped"]], [&json!(4), &json!(3), &json!([])]);
    assert_eq!(xi.home.read("p/latin.txt"), b"caf\xe9 cr\xe8me br\xfbl\xe9e \xe9\nn\n");
    assert_eq!(xi.home.read_text("p/src/main.rs"), "fn é\r\nn() {}\r\n\tneedles(é\r\nN);\r\n");
    assert_eq!((xi.text(), xi.home.read("p/notes.md")), ("typed one\né\nn\n".into(), before[2].clone()));
    xi.insert("more ");
    assert_eq!(xi.request("undo_replace", json!({}))["places"], 4);
    assert_eq!(["p/latin.txt", "p/src/main.rs", "p/notes.md"].map(|name| xi.home.read(name)), before);
    assert_eq!(xi.text(), "typed more one\nneedle\n");
}

#[test]
fn a_file_that_has_changed_meanwhile_is_skipped_by_name() {
    let mut xi = project();
    xi.open("notes.md");
    let list = search(&mut xi, json!({"chars": "needle"}));
    read(&mut xi, &list, "");
    xi.home.write("p/src/main.rs", "fn needle() {}\r\n\tneedles(Needle);\r\nmore");
    xi.press("move_down move_right");
    xi.insert("x");
    let names =
        |report: Value| report["skipped"].as_array().unwrap().iter().map(|it| it["name"].clone()).collect::<Value>();
    assert_eq!(
        names(xi.request("replace_in_list", json!({"list_id": list, "chars": "pin"}))),
        json!(["notes.md", "src/main.rs"])
    );
    xi.home.write("p/latin.txt", "rewritten");
    assert_eq!(names(xi.request("undo_replace", json!({}))), json!(["latin.txt"]));
    assert_eq!(xi.home.read_text("p/latin.txt"), "rewritten");
}

#[test]
fn grep_has_greps_statuses_and_sees_unsaved_text_if_a_daemon_runs() {
    let mut xi = project();
    xi.open("notes.md");
    xi.insert("unsaved ");
    let grep = |arguments: &[&str]| {
        let output = xi.home.run(&[&["grep"], arguments].concat(), "");
        (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
    };
    assert_eq!(
        grep(&["needle", "p/src"]),
        (0, "p/src/main.rs:1:4:fn needle() {}\np/src/main.rs:2:2:\tneedles(Needle);\n".into())
    );
    assert_eq!(grep(&["-iwF", "NEEDLE", "-g", "*.md"]), (0, "p/notes.md:2:1:needle\n".into()));
    assert_eq!([grep(&["unsaved", "p"]).0, grep(&["("]).0, grep(&["x", "nowhere"]).0], [1, 2, 2]);
    assert_eq!(grep(&["--server", "./socket", "unsaved", "p"]), (0, "p/notes.md:1:1:unsaved one\n".into()));
}

#[test]
fn jumps_go_back_and_forward_and_follow_edits() {
    let mut xi = project();
    let notes = xi.open("notes.md");
    xi.on_view("go_to", json!({"line": 1, "column": 2}));
    xi.on_view("note_jump", json!({}));
    xi.press("move_to_beginning_of_document insert_newline");
    xi.open("src/main.rs");
    assert_eq!(xi.on_view("jump_forward", json!({})), Value::Null);
    let back = xi.on_view("jump_back", json!({}));
    assert_eq!((&back["line"], &back["column"]), (&json!(2), &json!(2)));
    assert_says(xi.request("jump_forward", json!({"view_id": notes}))["path"].as_str().unwrap(), "main.rs");
}
