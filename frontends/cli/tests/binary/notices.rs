//! Refusals and notices that carry a kind, for the clients that ask for that.

use std::fs;

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::language_servers::ask;
use crate::support::{BINARY, Frontend, Home, assert_says};

fn asking_for_kinds(home: &Home) -> Frontend {
    let mut xi = Frontend::spawn(home, home.command(BINARY));
    xi.notify("client_started", json!({"kinds": true}));
    xi
}

/// Makes a request that fails, and returns the whole `error`.
fn error(xi: &mut Frontend, method: &str) -> Value {
    ask(xi, method, json!({}));
    let find = |xi: &Frontend| xi.heard.iter().position(|message| message["id"] == method);
    xi.until(|xi| find(xi).is_some());
    xi.heard.remove(find(xi).unwrap())["error"].take()
}

fn notice(xi: &mut Frontend, kind: &str) -> Value {
    let find = |xi: &Frontend| xi.seen("notice").into_iter().find(|notice| notice["kind"] == kind).cloned();
    xi.until(|xi| find(xi).is_some());
    find(xi).unwrap()
}

/// Replaces the file in one step, so that it is never seen half written.
fn replace(home: &Home, name: &str, contents: &str) {
    fs::rename(home.write("new", contents).path("new"), home.path(name)).unwrap();
}

#[test]
fn only_a_client_that_asks_gets_kinds() {
    let home = Home::new();
    let mut plain = Frontend::host(home.write("file", "old"));
    let mut typed = Frontend::guest(&home);
    typed.request("hello", json!({"kinds": true}));
    plain.open("file");
    typed.open("file");
    let mut typist = Frontend::guest(&home);
    typist.request("hello", json!({"name": "ann"}));
    typist.open("file");
    typist.insert("ours ");
    replace(&home, "file", "theirs");

    let path = home.path("file");
    let message = plain.alert("changed on disk");
    assert_eq!(
        notice(&mut typed, "conflict"),
        json!({"kind": "conflict", "clashes": 1, "path": path, "message": message})
    );
    assert_eq!(typed.last("file_conflict")["view_id"], typed.view);
    for (method, code, data) in [
        ("save", -32000, json!({"kind": "conflict", "path": path})),
        ("reopen", -32602, json!({"kind": "unsaved", "others": ["ann"]})),
        ("shutdown", -32602, json!({"kind": "unsaved_buffers", "names": [path]})),
    ] {
        let refusal = error(&mut plain, method);
        let message = &refusal["message"];
        assert_says(message, "with `force`");
        assert_eq!(refusal, json!({"code": code, "message": message}));
        assert_eq!(error(&mut typed, method), json!({"code": code, "message": message, "data": data}));
    }
    assert!(plain.seen("notice").is_empty() && typed.seen("alert").is_empty());
}

#[test]
fn a_file_that_cannot_be_read_or_is_gone_has_a_notice() {
    let home = Home::new();
    let mut xi = asking_for_kinds(home.write("file", "old"));
    xi.open("file");
    xi.configure(json!({"max_file_size": 4}));
    replace(&home, "file", "too long");
    let unreadable = notice(&mut xi, "unreadable");
    assert_says(&unreadable["cause"], "limit");
    assert_eq!(error(&mut xi, "reopen")["data"], json!({"kind": "file", "path": unreadable["path"]}));

    fs::remove_file(home.path("file")).unwrap();
    assert_eq!(notice(&mut xi, "removed")["path"], json!(home.path("file")));
    assert!(xi.seen("alert").is_empty());
}

#[test]
fn work_that_a_crash_left_has_a_notice() {
    let mut crashed = Frontend::on("saved");
    crashed.insert("lost ");
    crashed.signal(Signal::KILL);
    let mut xi = asking_for_kinds(&crashed.home);
    xi.open("sample");
    assert_eq!(notice(&mut xi, "recoverable")["path"], "sample");
    assert_eq!((xi.seen("recovery_available").len(), xi.seen("alert").len()), (1, 0));
}
