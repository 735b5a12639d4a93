//! Files that change on disk under unsaved work.

use std::fs::{self, File};
use std::io::Write;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::{Frontend, Home, assert_says};

/// A client that has typed `mine ` at the start of the second line.
fn typist(text: &str) -> Frontend {
    let mut xi = Frontend::on(text);
    xi.notify("hello", json!({"kinds": true}));
    xi.press("move_down");
    xi.insert("mine ");
    xi
}

fn see(xi: &mut Frontend, marked: &str) {
    xi.until(|xi| xi.cache().marked() == marked);
}

fn clashing() -> Frontend {
    let mut xi = typist("one\ntwo\nthree\n");
    xi.home.write("sample", "ONE\ntheirs\nthree\n");
    xi.until(|xi| !xi.seen("file_conflict").is_empty());
    assert_eq!(xi.text(), "ONE\nmine two\nthree\n");
    xi
}

#[test]
fn a_merge_keeps_the_cursor_is_on_no_stack_and_saves_without_force() {
    let mut xi = typist("one\ntwo and more\n");
    xi.home.write("sample", "zero\nONE\ntwo and less\n");
    see(&mut xi, "zero\nONE\nmine |two and less\n");
    let parts = xi.on_view("attribution", json!({"end": 2}));
    assert_eq!((&parts[0]["author"], &parts[0]["kind"]), (&json!("disk"), &json!("disk")));
    xi.press("undo undo");
    assert_eq!((xi.text(), xi.cache().pristine), ("zero\nONE\ntwo and less\n".into(), true));
    xi.press("redo");
    xi.save().unwrap();
    assert_eq!(xi.home.read_text("sample"), "zero\nONE\nmine two and less\n");
    assert!(xi.seen("file_conflict").is_empty());
}

#[test]
fn a_save_takes_in_a_write_that_has_not_been_noticed_yet() {
    let mut xi = typist("one\ntwo\n");
    xi.home.write("sample", "one\ntwo\nthree\n");
    xi.save().unwrap();
    assert_eq!((xi.home.read_text("sample"), xi.cache().pristine), ("one\nmine two\nthree\n".into(), true));
}

#[test]
fn a_reload_is_on_no_stack_while_two_people_have_the_file() {
    let home = Home::new();
    let (mut ann, mut bob) = (Frontend::host(home.write("file", "old\n")), Frontend::guest(&home));
    ann.open("file");
    bob.open("file");
    home.write("file", "new\n");
    ann.until(|xi| xi.cache().marked().replace('|', "") == "new\n");
    ann.press("undo");
    bob.press("undo");
    assert_eq!(ann.text(), "new\n");
}

#[test]
fn a_clash_holds_up_the_save_until_it_is_settled() {
    for (side, expected) in [("mine", "mine two\n"), ("theirs", "theirs\n"), ("both", "mine two\ntheirs\n")] {
        let mut xi = clashing();
        assert_says(xi.save().unwrap_err(), "changed on disk");
        let clash = &xi.on_view("list_changes", json!({"at": "cursor"}))[0];
        assert_eq!(
            [&clash["old"], &clash["new"], &clash["clash"]],
            [&json!("theirs\n"), &json!("mine two\n"), &json!(true)]
        );
        assert_says(xi.try_on_view("keep_changes", json!({"at": "cursor"})).unwrap_err(), "mine, theirs or both");
        assert_eq!(xi.on_view("settle_clash", json!({"at": "cursor", "side": side})), json!({"left": 0}));
        assert_eq!(xi.last("notice")["kind"], "settled");
        assert_eq!(xi.cache().pristine, side == "theirs");
        xi.save().unwrap();
        assert_eq!(xi.home.read_text("sample"), format!("ONE\n{expected}three\n"));
    }
}

#[test]
fn a_clash_outlasts_other_writes_and_goes_when_either_side_gives_way() {
    let clashes =
        |xi: &Frontend| xi.seen("changes_status").last().map_or(Value::Null, |status| status["clashes"].clone());
    let mut xi = clashing();
    xi.home.write("sample", "ONE\ntheirs\nthree\nfour\n");
    see(&mut xi, "ONE\nmine |two\nthree\nfour\n");
    assert_says(xi.save().unwrap_err(), "changed on disk");
    xi.home.write("sample", "ONE\ntwo\nthree\nfour\n");
    xi.until(|xi| clashes(xi) == 0);
    xi.save().unwrap();

    let mut xi = clashing();
    xi.press("undo");
    xi.until(|xi| clashes(xi) == 0);
    assert_eq!((xi.text(), xi.cache().pristine), ("ONE\ntheirs\nthree\n".into(), true));
}

#[test]
fn with_merging_off_the_buffer_is_left_alone() {
    let mut xi = typist("one\ntwo\n");
    xi.configure(json!({"merge": false}));
    xi.home.write("sample", "ONE\ntwo\n");
    assert_says(xi.save().unwrap_err(), "changed on disk");
    xi.until(|xi| !xi.seen("file_conflict").is_empty());
    assert_eq!(xi.text(), "one\nmine two\n");
}

#[test]
fn new_indentation_line_ends_and_encoding_and_a_new_file_all_merge() {
    let lines =
        |indent: &str, end: &str| (0..20_000).map(|n| format!("{indent}line {n} of the text{end}")).collect::<String>();
    let mut xi = Frontend::on(lines("  ", "\n"));
    xi.press("move_down move_to_end_of_paragraph");
    xi.insert(" é\n  new");
    fs::remove_file(xi.home.path("sample")).unwrap();
    xi.alert("has been removed");
    let utf16 = |text: String| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    xi.home.write("sample", utf16(lines("\t", "\r\n")));
    xi.save().unwrap();
    assert!(
        xi.home.read("sample")
            == utf16(lines("\t", "\r\n").replacen("line 1 of the text", "line 1 of the text é\r\n  new", 1))
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_is_left_alone_until_its_writer_has_finished() {
    let home = Home::new();
    let (mut xi, mut other) = (Frontend::host(home.write("file", "one\ntwo\nthree\n")), Frontend::guest(&home));
    xi.open("file");
    xi.press("move_down move_down move_right");
    let file = File::create(home.path("file")).unwrap();
    let mut writer = home.command("cat").stdin(Stdio::piped()).stdout(file).spawn().unwrap();
    // Opening a file compares its buffer with it.
    other.open("file");
    assert_eq!(other.text(), "one\ntwo\nthree\n");
    other.leave();
    writer.stdin.take().unwrap().write_all(b"ONE\ntwo\nthree\n").unwrap();
    writer.wait().unwrap();
    see(&mut xi, "ONE\ntwo\nt|hree\n");
    xi.press("undo");
    assert_eq!(xi.text(), "one\ntwo\nthree\n");
}

#[cfg(target_os = "linux")]
#[test]
fn what_a_program_appends_through_an_open_descriptor_outlasts_a_save() {
    let mut xi = typist("one\ntwo\n");
    let mut log = File::options().append(true).open(xi.home.path("sample")).unwrap();
    xi.save().unwrap();
    log.write_all(b"logged\n").unwrap();
    see(&mut xi, "one\nmine |two\nlogged\n");
}

#[test]
fn a_rewrite_that_began_before_a_save_does_not_take_back_what_was_saved() {
    let mut xi = typist("one\ntwo\n");
    xi.home.write("rewritten", "one\ntwo\nthree\n");
    let begun = fs::metadata(xi.home.path("rewritten")).unwrap().modified().unwrap();
    // The clock of files goes in steps, and the save must come in a later one.
    while fs::metadata(xi.home.write("clock", "tick").path("clock")).unwrap().modified().unwrap() == begun {}
    xi.save().unwrap();
    fs::rename(xi.home.path("rewritten"), xi.home.path("sample")).unwrap();
    xi.save().unwrap();
    assert_eq!(xi.home.read_text("sample"), "one\nmine two\nthree\n");
}

#[test]
fn saves_that_race_with_a_writer_lose_neither_side() {
    let mut xi = Frontend::on("typed:\n\nwritten:\n");
    xi.press("move_to_end_of_paragraph");
    let path = xi.home.path("sample");
    let (go_on, turns) = std::sync::mpsc::channel();
    let writer = std::thread::spawn(move || {
        for round in turns {
            File::options().append(true).open(&path).unwrap().write_all(format!("{round}\n").as_bytes()).unwrap();
        }
    });
    for round in 0..100 {
        xi.insert(&format!(" {round}"));
        go_on.send(round).unwrap();
        xi.save().unwrap();
    }
    drop(go_on);
    writer.join().unwrap();
    xi.save().unwrap();
    let numbers = (0..100).map(|round| round.to_string()).collect::<Vec<_>>();
    assert_eq!(
        xi.home.read_text("sample"),
        format!("typed: {}\n\nwritten:\n{}\n", numbers.join(" "), numbers.join("\n"))
    );
}
