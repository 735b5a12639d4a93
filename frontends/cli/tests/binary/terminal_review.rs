//! Reviewing other authors' changes in the terminal editor.

use serde_json::json;

use crate::support::{Frontend, Home, Terminal};
use crate::terminal::{PALETTE, SAVE};

const LINES: &str = "one\ntwo\nthree\nfour\nfive\n";
const NEXT: &str = "\x1b[18~";
const PREVIOUS: &str = "\x1b[18;2~";
const SHOW: &str = "\x1bi";
const KEEP: &str = "\x1bk";
const REVERT: &str = "\x1bj";
const UNDO: &str = "\x1a";

/// The daemon's own client, an editor on `file` and `other`, and a program that has `file` open.
fn reviewing() -> (Frontend, Terminal, Frontend) {
    let host = Frontend::host(Home::new().write("file", LINES).write("other", "a\nb\n"));
    let editor = Terminal::edit(&host.home, "ann", &["--server", "socket", "file", "other"]);
    let bot = Frontend::bot(&host.home, "file");
    (host, editor, bot)
}

#[test]
fn changes_are_marked_and_one_is_kept_and_another_reverted() {
    let (host, mut editor, mut bot) = reviewing();
    editor.press("\x1b[B").press("my ").see("my two");
    bot.replace(&[("one\n", ""), ("three", "3"), ("five\n", "five\nsix\n")]);
    editor.see("-  1 my two\n~  2 3\n   3 four\n   4 five\n+  5 six\n").see("[3 changes]");
    editor.see("bot changed file: +2 -2 lines. F7");
    editor.press(NEXT).see("Change 2 of 3 by bot, just now. Alt-I show, Alt-K keep, Alt-J revert");
    // The panel hands on a key that it has no use for.
    editor.press(SHOW).see(" - three\n + 3\n").press(KEEP).see("Kept 1 change").see("\n   2 3\n");
    editor.press(PREVIOUS).see("Change 1 of 2").press(REVERT).see("   1 one\n   2 my two\n").see("[1 change]");
    editor.press(UNDO).see("-  1 my two\n").press(REVERT).press(SAVE).see("Saved");
    assert_eq!(host.home.read_text("file"), "one\nmy two\n3\nfour\nfive\nsix\n");
    editor.press(KEEP).see("There is no change to review in this line");
}

#[test]
fn the_keys_and_the_palette_reach_every_open_file() {
    let (_host, mut editor, mut bot) = reviewing();
    bot.replace(&[("two", "2")]);
    bot.open("other");
    bot.replace(&[("b", "B\x1b[2J")]);
    editor.press(NEXT).see("Ln 2").press(NEXT).see("~  2 B␛[2J");
    editor.press(PALETTE).press("who wrote\r").see("Written by bot, just now");
    editor.press(PALETTE).press("list the ch\r").see("other:2  bot: B␛[2J").press("file:\r").see("~  2 2\n");
    editor.press(PALETTE).press("revert all\r").see("2 changes").press("\r").see("Reverted 2 changes in 2 files");
    assert_eq!(bot.text(), "a\nb\n");
    editor.press(NEXT).see("There are no changes to review");

    bot.request("show_place", json!({"file_path": "other", "line": 1, "message": "look here"}));
    editor.see("bot points at other:2").see("look here");
    editor.press(PALETTE).press("go to the place\r").press("!").see("2 !b");
}

#[test]
fn a_long_change_scrolls() {
    let (_host, mut editor, mut bot) = reviewing();
    bot.replace(&[("one\n", &(1..=40).map(|number| format!("new {number}\n")).collect::<String>())]);
    editor.press(SHOW).see(" - one\n + new 1\n").see("1-13 of 41");
    editor.press(&"\x1b[6~".repeat(3)).see(" + new 40\n").see("29-41 of 41").press("\r").see("~  1 new 1\n");
}

#[test]
fn a_refused_save_leads_to_the_clash() {
    let (host, mut editor, _bot) = reviewing();
    editor.press("my ").see("my one").press("\x1b[1;5F").see("Ln 6");
    host.home.write("file", LINES.replace("one", "their one"));
    editor.see("1 clash with your text. F7").see("!  1 my one").see("[1 clash]");
    editor.press(SAVE).see("go to the clash").press("g").see("Alt-K mine, Alt-J theirs").see("Ln 1,");
    editor.press(SHOW).see(" - their one\n + my one\n").press(KEEP).see("No clash is left").see("   1 my one");
    editor.press(UNDO).see("!  1 my one").press(REVERT).see("   1 their one");
    editor.press(UNDO).see("!  1 my one").press(PALETTE).press("both sides\r").press(SAVE).see("Saved");
    assert_eq!(host.home.read_text("file"), LINES.replace("one", "my one\ntheir one"));
}

#[test]
fn another_persons_typing_is_marked_when_asked() {
    let (mut host, mut editor, _bot) = reviewing();
    host.open("file");
    host.insert("x");
    editor.see("   1 xone").press(PALETTE).press("toggle marks\r").see("~  1 xone");
    editor.press(PALETTE).press("toggle marks\r").see("   1 xone");
}
