//! `ropewalk ex`.

use serde_json::json;

use super::{ann, quietly, sh};
use crate::support::{Home, Terminal, assert_says};

#[test]
fn runs_on_each_file_prints_and_saves() {
    let home = Home::new();
    home.write("a", "b\na\n").write("% b", "d\nc\n");
    assert_eq!(quietly(&home, "ropewalk ex 'sort | 1print | silent echo 0' a '% b'"), "a\nc\n");
    assert_eq!([home.read_text("a"), home.read_text("% b")], ["a\nb\n", "c\nd\n"]);
    quietly(&home, "ropewalk ex 'call setline(1, \"x\") | wq' a '% b'");
    assert_eq!([home.read_text("a"), home.read_text("% b")], ["x\nb\n", "x\nd\n"]);
    quietly(&home, "ropewalk ex '1delete | edit a | 1delete' '% b'");
    assert_eq!([home.read_text("a"), home.read_text("% b")], ["b\n", "d\n"]);
}

#[test]
fn leaves_nothing_behind() {
    let home = Home::new();
    assert_eq!(quietly(&home, "ropewalk ex 'call setline(1, 6 * 7) | print'"), "42\n");
    assert_says(quietly(&home, "ropewalk status"), "Clients: 0\n\nBuffers: 0\n");
}

#[test]
fn an_error_fails_it_and_the_next_file_still_has_its_turn() {
    let home = Home::new();
    home.write("a", "x\n").write("b", "old\n");
    let ran = sh(&home, "ropewalk ex 'print | s/old/new/' a b");
    assert_eq!((ran.status, &*ran.out), (1, "x\nold\n"));
    assert_says(&ran.err, "a: ");
    assert_says(&ran.err, "E486");
    assert_eq!(home.read_text("b"), "new\n");
    assert_eq!(sh(&home, "ropewalk ex 'cquit 3' a").status, 3);
    assert_says(home.say(&["ex", "print", "."]).unwrap_err(), "it is a folder");
    assert_says(home.say(&["ex", "autocmd User Go bogus\ndoautocmd User Go"]).unwrap_err(), "E492");
}

#[test]
fn never_waits_for_keys() {
    let home = Home::new();
    home.write("a", "x\n");
    for command in
        ["s/x/y/c", "echo input(1)", "call getchar()", "call confirm(1)", "while 1 | call input(1) | endwhile"]
    {
        let ran = sh(&home, &format!("ropewalk ex '{command}' a"));
        assert_eq!(ran.status, 1, "{command}");
        assert_says(ran.err, "asks for keys");
    }
    quietly(&home, "ropewalk ex 'normal A!' a; ropewalk ex 'normal d' a");
    assert_eq!(home.read_text("a"), "x!\n");
}

#[test]
fn somebody_who_is_typing_in_vi_keeps_their_window_and_their_undo_step() {
    let home = Home::new();
    home.write("a", "old\n").write("b", "other\n");
    let mut vi = Terminal::edit_with_vi(&home, "ann", &["a"]);
    vi.press("Otyped").see("typed");
    let ran = sh(&home, "ropewalk ex 'bufdo silent! %s/old/new/' b");
    assert_eq!(ran.status, 0);
    assert_says(ran.err, "a is changed in the daemon, but not saved: it holds unsaved work by ann");
    vi.press(" on").see("typed on");
    assert_eq!(quietly(&home, "ropewalk cat a"), "typed on\nnew\n");
    vi.press("\x03u").until(|vi| !vi.text().contains("typed"));
    assert_eq!([quietly(&home, "ropewalk cat a"), home.read_text("a")], ["new\n", "old\n"]);
}

#[test]
fn its_edits_are_a_programs_and_it_discards_no_work_that_was_left() {
    let home = Home::new();
    home.write("a", "old\n");
    let mut ann = ann(&home, "a");
    quietly(&home, "ropewalk ex s/old/new/ a");
    assert_eq!(ann.request("list_changes", json!({}))[0]["author"], "shell");
    ann.insert("typed ");
    ann.leave();
    assert_eq!(quietly(&home, "ropewalk ex 'quit!' a; ropewalk cat a"), "typed new\n");
}

#[test]
fn a_write_among_the_commands_saves_nobodys_typing() {
    let home = Home::new();
    home.write("a", "old\n");
    let mut ann = ann(&home, "a");
    ann.insert("typed ");
    assert_says(sh(&home, "ropewalk ex 's/old/new/ | write' a").err, "ann");
    assert_eq!([ann.text(), home.read_text("a")], ["typed new\n", "old\n"]);
}
