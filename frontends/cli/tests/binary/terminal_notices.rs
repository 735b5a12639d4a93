//! What the terminal editor makes of the core's notices and refusals, and of messages that it does not expect.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::net::{UnixListener, UnixStream};

use serde_json::{Value, json};

use crate::support::{Frontend, Home, Puppet, Terminal};
use crate::terminal::{PALETTE, QUIT, SAVE, crash, editing};

/// An editor on `file`, each of whose messages from the host is replaced by the lines that `alter` returns.
fn through_proxy(host: &Frontend, alter: impl Fn(Value) -> Vec<Vec<u8>> + Send + 'static) -> Terminal {
    let listener = UnixListener::bind(host.home.path("proxy")).unwrap();
    let core = UnixStream::connect(host.home.path("socket")).unwrap();
    std::thread::spawn(move || {
        let (editor, _) = listener.accept().unwrap();
        std::thread::scope(|scope| {
            scope.spawn(|| std::io::copy(&mut &editor, &mut &core));
            let messages = BufReader::new(&core).lines().map_while(|line| serde_json::from_str(&line.ok()?).ok());
            messages.flat_map(alter).try_for_each(|bytes| (&editor).write_all(&[&bytes[..], b"\n"].concat()))
        })
    });
    Terminal::edit(&host.home, "one", &["--server", "proxy", "file"])
}

fn line(message: Value) -> Vec<u8> {
    message.to_string().into()
}

#[test]
fn a_removed_file_and_a_refused_reopening_name_the_editors_keys() {
    let (home, mut editor) = editing("old");
    editor.press("x").press(PALETTE).press("reopen in\rlatin1\r").see("Save them, or \"Reload from the disk\"");
    std::fs::remove_file(home.path("file")).unwrap();
    editor.see("file has been removed from the disk. Ctrl-S writes it again.").press(SAVE).see("Saved");
    assert_eq!(home.read_text("file"), "xold");
}

#[test]
fn work_that_a_crash_left_is_named_even_behind_another_tab() {
    let home = Home::new();
    crash(home.write("back", "saved"), "back", "lost ");
    let mut editor = Terminal::edit(&home, "one", &["front", "back"]);
    editor.see("A crash left unsaved work for back. Alt-R recovers it.").press("\x1b.");
    editor.see("work for this file").press("\x1br").see("1 lost saved");
}

#[test]
fn a_conflict_is_told_by_its_kind_whatever_the_core_says() {
    let host = Frontend::host(Home::new().write("file", "old"));
    let mut editor = through_proxy(&host, |mut message| {
        for pointer in ["/error/message", "/params/message"] {
            message.pointer_mut(pointer).into_iter().for_each(|sentence| *sentence = json!("reworded"));
        }
        vec![line(message)]
    });
    editor.press("x").see("xold");
    host.home.write("file", "theirs");
    editor.see("file has changed on disk").press(SAVE).see("overwrite it").press("o").see("Saved");
}

#[test]
fn kinds_that_it_does_not_know_are_shown_in_the_cores_words() {
    let host = Frontend::host(Home::new().write("file", "old"));
    let mut editor = through_proxy(&host, |mut message| {
        if message["error"].is_object() {
            message["error"] = json!({"code": -32000, "message": "a later refusal", "data": {"kind": "later"}});
        } else if message["method"] == "notice" {
            message["params"] = json!({"kind": "later", "message": "a later notice"});
        }
        vec![line(message)]
    });
    editor.press("x").see("xold");
    host.home.write("file", "theirs");
    editor.see("a later notice").press(SAVE).see("a later refusal");
}

#[test]
fn unknown_and_malformed_messages_are_skipped() {
    let host = Frontend::host(Home::new().write("file", "old"));
    let mut editor = through_proxy(&host, |message| {
        let view = &message["params"]["view_id"];
        vec![
            b"\xff is not UTF-8".into(),
            b"{\"method\":".into(),
            line(json!({"method": "later", "params": {"view_id": view}})),
            line(json!({"method": "alert", "params": 7})),
            line(json!({"method": "update", "params": {"view_id": view, "update": {"ops": [{"op": "later"}]}}})),
            line(json!({"method": "scroll_to", "params": {"view_id": "view-id-99", "line": 0, "col": 0}})),
            line(json!({"id": "unasked", "result": null})),
            line(message),
        ]
    });
    assert_eq!(editor.press("x").see("1 xold").press(SAVE).see("Saved").press(QUIT).ended(), 0);
    assert_eq!(host.home.read_text("file"), "xold");
}

#[test]
fn a_malformed_result_is_reported_and_editing_goes_on() {
    let host = Frontend::host(Home::new().write("file", "old"));
    let mut editor = through_proxy(&host, |mut message| {
        if message["result"] == "old" {
            message["result"] = json!(7);
        }
        vec![line(message)]
    });
    editor.press("\x01\x03").see("answer cannot be read").press("new").see("1 new");
}

#[test]
fn a_plugins_odd_annotations_spoil_no_update() {
    let home = Home::new();
    Puppet::install_for_user(home.write("file", "old"));
    let mut editor = Terminal::edit(&home, "one", &["file"]);
    let mut puppet = Puppet::join(&home);
    for (kind, data) in [
        ("cursor", json!("no object")),
        ("virtual_text", json!({"text": 7})),
        ("diagnostic", json!({"severity": 1, "message": "still shown"})),
    ] {
        let spans = json!([{"start": 0, "end": 3, "data": data}]);
        puppet.say(
            "update_annotations",
            json!({"rev": 0, "start": 0, "len": 3, "annotation_type": kind, "spans": spans}),
        );
    }
    editor.see("i still shown").press("x").see("1 xold");
}
