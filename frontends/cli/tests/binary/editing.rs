//! Commands that need more than a text and its selections: history, recordings, several views.

use serde_json::{Value, json};

use crate::support::{Frontend, assert_says};

#[test]
fn undo_takes_back_a_group_and_brings_the_cursor_there() {
    let mut xi = Frontend::on("one\ntwo\n");
    "abc".chars().for_each(|c| xi.insert(&c.to_string()));
    xi.press("move_down delete_backward delete_backward move_to_end_of_document undo");
    assert_eq!(xi.cache().marked(), "abcone\ntwo|\n");
    xi.press("undo");
    assert_eq!((&*xi.cache().marked(), xi.cache().pristine), ("|one\ntwo\n", true));
    xi.press("undo redo");
    assert_eq!((&*xi.cache().marked(), xi.cache().pristine), ("abc|one\ntwo\n", false));
}

#[test]
fn undo_stops_at_what_was_saved() {
    let mut xi = Frontend::on("");
    xi.insert("a");
    xi.save().unwrap();
    xi.insert("b");
    xi.press("undo");
    assert_eq!((&*xi.cache().marked(), xi.cache().pristine), ("a|", true));
}

#[test]
fn cut_and_paste_keep_a_line_for_each_cursor() {
    let mut xi = Frontend::on("a1\nb2\n");
    assert_eq!(xi.edit("copy", json!([])), Value::Null);
    xi.press("add_selection_below move_right_and_modify_selection");
    let cut = xi.edit("cut", json!([]));
    assert_eq!(cut, "a\nb");
    xi.press("move_right");
    xi.edit("paste", json!({"chars": cut}));
    assert_eq!(xi.cache().marked(), "1a|\n2b|\n");
}

#[test]
fn yank_brings_back_the_killed_line() {
    let mut xi = Frontend::on("one\ntwo");
    xi.press("delete_to_end_of_paragraph move_to_end_of_document yank");
    assert_eq!(xi.cache().marked(), "\ntwoone|");
}

#[test]
fn a_recording_plays_as_one_undo_group() {
    let (mut xi, name) = (Frontend::on("a\nb\n"), json!({"recording_name": "quote"}));
    xi.edit("toggle_recording", name.clone());
    xi.insert("> ");
    xi.press("move_to_right_end_of_line");
    xi.insert(".");
    xi.press("move_right toggle_recording");
    xi.edit("play_recording", name.clone());
    assert_eq!(xi.cache().marked(), "> a.\n> b.\n|");
    xi.press("undo");
    assert_eq!(xi.text(), "> a.\nb\n");
    xi.edit("clear_recording", name.clone());
    assert_says(xi.try_edit("play_recording", name).unwrap_err(), "no recording named `quote`");
}

#[test]
fn views_share_a_buffer_however_its_path_is_spelled() {
    let mut xi = Frontend::on_file("folder/file", "text");
    std::os::unix::fs::symlink("folder", xi.home.path("link")).unwrap();
    std::fs::hard_link(xi.home.path("folder/file"), xi.home.path("twin")).unwrap();
    let others = [xi.view.clone(), xi.open("./link/../folder/file"), xi.open("twin")];
    xi.open("link/file");
    xi.insert("new ");
    assert_eq!(xi.cache().marked(), "new |text");
    others.iter().for_each(|view| assert_eq!(xi.caches[view].marked(), "|new text"));
}

#[test]
fn closing_the_last_view_discards_the_buffer() {
    let mut xi = Frontend::on("text");
    xi.insert("new ");
    let first = xi.view.clone();
    xi.open("sample");
    xi.request("close_view", json!({"view_id": first}));
    assert_eq!(xi.text(), "new text");
    xi.on_view("close_view", json!({}));
    xi.open("sample");
    assert_eq!(xi.text(), "text");
}
