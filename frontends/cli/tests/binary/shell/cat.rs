//! `ropewalk cat`.

use super::{ann, quietly, sh};
use crate::support::{Home, Terminal, assert_says};

#[test]
fn needs_no_daemon_and_starts_none() {
    let home = Home::new();
    home.write("a", b"\xff\x1b[2J\r\n");
    assert_eq!(home.run(&["cat", "a"], "").stdout, b"\xff\x1b[2J\r\n");
    let ran = sh(&home, "mkfifo pipe; ropewalk cat missing pipe a");
    assert_eq!(ran.status, 1);
    assert_says(&ran.err, "cannot print missing");
    assert_says(&ran.err, "cannot print pipe: it is not a regular file");
    assert_says(&ran.out, "[2J");
    assert!(!home.path("ropewalk/socket").exists());
}

#[test]
fn prints_unsaved_text_in_the_bytes_of_the_file_and_leaves_it_there() {
    let home = Home::new();
    home.write("a", b"caf\xe9\r\n");
    let mut ann = ann(&home, "a");
    ann.insert("à ");
    ann.leave();
    quietly(&home, "ln -s a link");
    for name in ["a", "link"] {
        assert_eq!(home.run(&["cat", name], "").stdout, b"\xe0 caf\xe9\r\n");
    }
    let mut back = super::ann(&home, "a");
    back.press("undo");
    assert_eq!(back.text(), "café\r\n");
}

#[test]
fn text_cannot_act_on_a_terminal() {
    let home = Home::new();
    home.write("a", "one\x1b[2Jtwo\r\n");
    let mut terminal = Terminal::spawn_shell(&home, "$0 cat a");
    assert_says(terminal.see("two").text(), r"one\u{1b}[2Jtwo");
}
