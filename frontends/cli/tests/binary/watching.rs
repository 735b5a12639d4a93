//! Changes that something else makes to files and settings.

use std::fs;

use serde_json::json;

use crate::support::{Frontend, assert_says};

#[test]
fn a_clean_buffer_follows_writes_and_renames_and_keeps_its_cursor() {
    let mut xi = Frontend::on("one\ntwo\n");
    xi.press("move_down move_right");
    xi.home.write("sample", "zero\none\ntwo\n");
    xi.until(|xi| xi.cache().marked() == "zero\none\nt|wo\n");
    for last in ["three", "four"] {
        fs::rename(xi.home.write("new", format!("zero\none\ntwo\n{last}")).path("new"), xi.home.path("sample"))
            .unwrap();
        xi.until(|xi| xi.cache().marked() == format!("zero\none\nt|wo\n{last}"));
    }
    assert!(xi.cache().pristine);
    xi.press("undo");
    assert_eq!((xi.text(), xi.cache().pristine), ("zero\none\ntwo\nthree".into(), false));
}

#[test]
fn a_dirty_buffer_is_left_alone_and_saving_needs_force() {
    let mut xi = Frontend::on("old");
    xi.insert("ours ");
    xi.home.write("sample", "theirs");
    assert_says(xi.save().unwrap_err(), "changed on disk");
    xi.alert("saving needs `force`");
    assert_eq!((xi.text(), xi.home.read_text("sample")), ("ours old".into(), "theirs".into()));
    xi.on_view("save", json!({"force": true}));
    assert_eq!(xi.home.read_text("sample"), "ours old");
}

#[test]
fn a_file_that_is_only_touched_is_no_conflict() {
    let mut xi = Frontend::on("same");
    xi.insert("x");
    xi.home.write("sample", "same");
    xi.save().unwrap();
    assert_eq!(xi.home.read_text("sample"), "xsame");
}

#[test]
fn a_removed_file_keeps_its_text() {
    let mut xi = Frontend::on("text");
    fs::remove_file(xi.home.path("sample")).unwrap();
    xi.alert("has been removed");
    xi.save().unwrap();
    assert_eq!(xi.home.read_text("sample"), "text");
}

#[test]
fn a_file_is_followed_when_a_folder_far_above_it_is_swapped() {
    let mut xi = Frontend::on("");
    xi.home.write("old/deep/er/file", "old").write("new/deep/er/file", "new");
    xi.open("old/deep/er/file");
    // Once this has been noticed, the watch is in place.
    xi.home.write("old/deep/er/file", "older");
    xi.until(|xi| xi.cache().marked().replace('|', "") == "older");
    fs::rename(xi.home.path("old"), xi.home.path("gone")).unwrap();
    fs::rename(xi.home.path("new"), xi.home.path("old")).unwrap();
    xi.until(|xi| xi.cache().marked().replace('|', "") == "new");
}

#[test]
fn settings_apply_live_from_folders_that_did_not_exist() {
    let mut xi = Frontend::on("");
    for (file, contents, size) in [
        (".config/ropewalk/config.toml", "tab_size = 3", 3),
        ("xi/preferences.xiconfig", "tab_size = 5", 5),
        (".editorconfig", "[*]\nindent_size = 7", 7),
    ] {
        xi.home.write(file, contents);
        xi.until(|xi| xi.seen("config_changed").iter().any(|news| news["changes"]["tab_size"] == size));
    }
}

#[test]
fn undoing_a_reload_brings_back_the_encoding_too() {
    for before in [&b"\xc3\xa9\xc3\xa9\xc3\xa9 \xff"[..], b"\xff\xfea\0", b"a\rb"] {
        let mut xi = Frontend::on(before);
        xi.home.write("sample", "new\n");
        xi.until(|xi| xi.cache().marked().replace('|', "") == "new\n");
        for (method, bytes) in [("undo", before), ("redo", b"new\n")] {
            xi.press(method);
            xi.save().unwrap();
            assert_eq!(xi.home.read("sample"), bytes);
        }
    }
}

#[test]
fn our_own_save_of_a_lone_cr_is_no_outside_change() {
    let mut xi = Frontend::on("");
    for typed in ["a\rb", "c"] {
        xi.insert(typed);
        xi.save().unwrap();
        // It has the same bytes and a new time, so the next save reads it.
        xi.home.write("sample", xi.home.read("sample"));
    }
    assert_eq!((xi.text(), xi.home.read_text("sample")), ("a\rbc".into(), "a\rbc".into()));
}

#[test]
fn a_folder_in_place_of_the_file_counts_as_its_removal() {
    let mut xi = Frontend::on("text");
    fs::remove_file(xi.home.path("sample")).unwrap();
    fs::create_dir(xi.home.path("sample")).unwrap();
    xi.alert("has been removed");
    assert_says(xi.save().unwrap_err(), "it is a folder");
}

#[test]
fn an_editorconfig_that_is_a_pipe_holds_nothing_up() {
    let mut xi = Frontend::on("");
    xi.home.fifo(".editorconfig");
    xi.insert("text");
    xi.save().unwrap();
    assert_eq!(xi.home.read_text("sample"), "text");
}
