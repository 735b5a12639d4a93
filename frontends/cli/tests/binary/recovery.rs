//! The journal, and what is left after a crash.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use rustix::process::Signal;
use serde_json::json;

use crate::support::{BINARY, Dice, Frontend, Home, assert_says};

fn journals(home: &Home) -> Vec<PathBuf> {
    home.path(".local/state/ropewalk/journals")
        .read_dir()
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().path())
        .collect()
}

fn crashed(name: &str, typed: &[&str], signal: Signal) -> Home {
    let home = Home::new();
    let mut xi = Frontend::start(home.write("file", "saved"));
    xi.open(name);
    typed.iter().for_each(|chars| xi.key(chars));
    xi.signal(signal);
    home
}

#[test]
fn two_hundred_kills_lose_no_acknowledged_edit_and_tear_no_file() {
    let (mut dice, mut recovered) = (Dice::new(9), 0);
    for run in 0..200 {
        // The larger has its journal written on another thread.
        let (home, original) = (Home::new(), "line\n".repeat(if run % 4 == 0 { 60_000 } else { 20 }));
        home.write("file", &original).write(".config/ropewalk/config.toml", "disabled_plugins = ['syntect']");
        let mut xi = Frontend::start(&home);
        let view = xi.open("file");
        let keys: Vec<_> = (0..40).map(|key| format!("<{key}é>")).collect();
        let killed_after = dice.below(keys.len());
        for (id, key) in keys.iter().enumerate().take(killed_after + 1 + dice.below(6)) {
            xi.send(&json!({"id": 1000 + id, "method": "edit", "params": {"view_id": view, "method": "insert", "params": {"chars": key}}}));
            if dice.below(8) == 0 {
                xi.notify("save", json!({"view_id": view}));
            }
        }
        xi.until(|xi| xi.heard.last().is_some_and(|last| last["id"] == 1000 + killed_after));
        (0..dice.below(3000)).for_each(|_| std::thread::yield_now());
        let answered = xi.signal(Signal::KILL).iter().filter_map(|message| message["id"].as_u64()).max();
        let acknowledged = answered.map_or(killed_after, |id| id as usize - 1000) + 1;

        let keys_in = |text: &str| {
            let typed = text.strip_suffix(&original).expect("the text is whole");
            (0..=keys.len()).find(|&count| keys[..count].concat() == typed).expect("the keys are whole")
        };
        let (on_disk, in_journal) = (keys_in(&home.read_text("file")), home.say(&["recover", "file"]).ok());
        recovered += usize::from(in_journal.is_some());
        assert!(in_journal.map_or(on_disk, |text| keys_in(&text)) >= acknowledged, "run {run}");
    }
    assert!(recovered > 100);
}

#[test]
fn the_text_comes_back_whatever_became_of_the_file_or_the_last_record() {
    let home = crashed("file", &["one ", "two "], Signal::KILL);
    home.write("file", "something else");
    assert_eq!(home.say(&["recover", "file"]).unwrap(), "one two saved");
    let journal = fs::File::options().write(true).open(&journals(&home)[0]).unwrap();
    assert_eq!(journal.metadata().unwrap().permissions().mode() & 0o777, 0o600);
    journal.set_len(journal.metadata().unwrap().len() - 3).unwrap();
    assert_eq!(home.say(&["recover", "file"]).unwrap(), "one saved");
}

#[test]
fn signals_keep_the_journal_and_an_unnamed_buffer_goes_by_its_id() {
    for signal in [Signal::TERM, Signal::HUP, Signal::KILL] {
        let home = crashed("", &["thought"], signal);
        let listed = home.say(&["recover"]).unwrap();
        assert_says(&listed, "(unnamed)");
        assert_eq!(home.say(&["recover", listed.split(' ').next().unwrap()]).unwrap(), "thought");
    }
}

#[test]
fn recovery_is_offered_and_is_one_change_that_can_be_undone() {
    let home = crashed("file", &["a", "\n", "b"], Signal::KILL);
    let mut xi = Frontend::start(&home);
    xi.open("file");
    xi.alert("`recover` brings it back");
    assert_eq!(xi.text(), "saved");
    xi.press("recover");
    assert_eq!((xi.text(), xi.cache().pristine), ("a\nbsaved".into(), false));
    xi.press("undo");
    assert_eq!(xi.text(), "saved");
    xi.press("redo");
    xi.save().unwrap();
    assert_eq!(journals(&home), [] as [PathBuf; 0]);
}

#[test]
fn a_journal_goes_when_it_is_declined_or_old() {
    let home = crashed("file", &["a"], Signal::KILL);
    let mut xi = Frontend::start(&home);
    xi.open("file");
    xi.press("discard_recovery");
    assert_says(xi.try_edit("recover", json!({})).unwrap_err(), "no unsaved work");

    let home = crashed("file", &["a"], Signal::KILL);
    let long_ago = SystemTime::now() - Duration::from_secs(31 * 24 * 3600);
    fs::File::open(&journals(&home)[0]).unwrap().set_modified(long_ago).unwrap();
    assert_eq!((home.say(&["recover"]).unwrap(), journals(&home).len()), (String::new(), 0));
}

#[test]
fn a_journal_is_compacted() {
    let mut xi = Frontend::on("");
    for round in 0..40 {
        xi.press("select_all");
        xi.insert(&round.to_string().repeat(100_000));
    }
    xi.signal(Signal::KILL);
    assert!(fs::metadata(&journals(&xi.home)[0]).unwrap().len() < 1_500_000);
    assert_eq!(xi.home.say(&["recover", "sample"]).unwrap(), "39".repeat(100_000));
}

#[test]
fn editing_goes_on_with_one_alert_where_no_journal_can_be_written() {
    let mut xi = Frontend::start(Home::new().write(".local/state", "a file in the way"));
    for name in ["one", "two"] {
        xi.open(name);
        (0..3).for_each(|_| xi.insert("x"));
        xi.save().unwrap();
    }
    xi.alert("cannot write the journal");
    assert_eq!((xi.seen("alert").len(), xi.home.read_text("two")), (1, "xxx".into()));
}

#[test]
fn a_second_crash_leaves_one_offer_whether_or_not_the_recovery_was_undone() {
    for methods in ["recover", "recover undo", "recover undo recover"] {
        let home = crashed("file", &["a"], Signal::KILL);
        let mut xi = Frontend::start(&home);
        xi.open("file");
        xi.press(methods);
        xi.signal(Signal::KILL);
        assert_eq!(home.say(&["recover"]).unwrap().lines().count(), 1, "{methods}");
        assert_eq!(home.say(&["recover", "file"]).unwrap(), "asaved");
    }
}

#[test]
fn an_undone_recovery_is_on_offer_again_though_another_has_typed() {
    let home = crashed("file", &["a"], Signal::KILL);
    let (mut first, mut second) = (Frontend::host(&home), Frontend::guest(&home));
    first.open("file");
    first.press("recover");
    second.open("file");
    second.insert("b");
    first.press("undo");
    first.save().unwrap();
    assert_eq!((&*home.read_text("file"), &*home.say(&["recover", "file"]).unwrap()), ("bsaved", "asaved"));
}

#[test]
fn recovery_keeps_the_bytes_of_a_file_that_is_gone() {
    let files: [(&[u8], &[u8]); 5] = [
        (b"caf\xe9 d\xe9j\xe0\r\n", b"Z\r\ncaf\xe9 d\xe9j\xe0\r\n"),
        (b"\xef\xbb\xbfa\n", b"\xef\xbb\xbfZ\na\n"),
        (b"\xff\xfea\0\n\0", b"\xff\xfeZ\0\n\0a\0\n\0"),
        (b"a\rb\r", b"Z\ra\rb\r"),
        (b"\xc3\xa9\xc3\xa9 \xff\n", b"Z\n\xc3\xa9\xc3\xa9 \xff\n"),
    ];
    for (bytes, expected) in files {
        let mut xi = Frontend::on(bytes);
        xi.insert("Z\n");
        xi.signal(Signal::KILL);
        fs::remove_file(xi.home.path("sample")).unwrap();
        assert_eq!(xi.home.run(&["recover", "--raw", "sample"], "").stdout, expected);
        let mut again = Frontend::start(&xi.home);
        again.open("sample");
        again.press("recover");
        again.save().unwrap();
        assert_eq!(xi.home.read("sample"), expected);
    }
}

#[test]
fn a_change_of_encoding_is_unsaved_work_too() {
    let mut xi = Frontend::on("é");
    xi.on_view("set_encoding", json!({"encoding": "latin1"}));
    xi.sync();
    xi.signal(Signal::KILL);
    let mut again = Frontend::start(&xi.home);
    again.open("sample");
    again.press("recover");
    again.save().unwrap();
    assert_eq!(xi.home.read("sample"), b"\xe9");
}

#[test]
fn descriptors_do_not_grow_with_unsaved_or_recovered_buffers() {
    let home = Home::new();
    for methods in ["", "recover"] {
        let mut limited = home.command("sh");
        limited.args(["-c", "ulimit -n 64 && exec \"$0\"", BINARY]);
        let mut xi = Frontend::spawn(&home, limited);
        xi.request("hello", json!({"history": true}));
        for number in 0..100 {
            xi.open(&number.to_string());
            xi.press(methods);
            xi.insert("x");
        }
        assert_eq!(home.say(&["recover"]).unwrap(), "", "those of a running process are not on offer");
        xi.on_view("save", json!({"file_path": format!("saved{methods}")}));
        xi.on_view("close_view", json!({}));
        xi.open("99");
        xi.insert("x");
        xi.signal(Signal::KILL);
        assert_eq!(home.say(&["recover"]).unwrap().lines().count(), 100);
    }
    assert_eq!(home.say(&["recover", "0"]).unwrap(), "xx");
}

/// A daemon whose journal of `file` has failed, since a file is in the way of its folder.
fn with_failed_journal(home: &Home) -> Frontend {
    let mut xi = Frontend::host(home.write(".local/state/ropewalk/journals", ""));
    xi.open("file");
    xi.insert("early");
    xi.alert("cannot write the journal");
    xi
}

#[test]
fn a_failed_journal_is_tried_again_at_the_next_change_and_at_every_exit() {
    let ends: [fn(&mut Frontend); 3] = [
        |xi| drop(xi.home.say(&["stop", "--force", "--server", "./socket"]).unwrap()),
        |xi| drop(xi.signal(Signal::TERM)),
        |xi| {
            xi.insert("!");
            xi.signal(Signal::KILL);
        },
    ];
    for end in ends {
        let home = Home::new();
        let mut xi = with_failed_journal(&home);
        fs::remove_file(home.path(".local/state/ropewalk/journals")).unwrap();
        end(&mut xi);
        assert_says(home.say(&["recover", "file"]).unwrap(), "early");
    }
}

#[test]
fn stopping_says_what_could_not_be_kept() {
    let home = Home::new();
    let mut xi = with_failed_journal(&home);
    assert_says(home.say(&["stop", "--force", "--server", "./socket"]).unwrap_err(), "file could not be kept");
    xi.alert("file could not be kept");
    assert_eq!(xi.process.as_mut().unwrap().wait().unwrap().code(), Some(1));
}
