//! Opening and saving change no byte that was not edited, and a failed save changes none at all.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

use serde_json::json;

use crate::support::{BINARY, Frontend, Home, assert_says};

#[test]
fn a_file_is_shown_and_saved_as_it_came() {
    let french = b"Le gar\xe7on a mang\xe9 une cr\xeape \xe0 c\xf4t\xe9";
    let japanese = b"\x93\xfa\x96\x7b\x8c\xea\x82\xcc\x83\x65\x83\x4c\x83\x58\x83\x67\x82\xc5\x82\xb7";
    for (bytes, shown, added) in [
        (&b"a\r\nb\r\nc\nd"[..], "a\r\nb\r\nc\nd", &b"\r\n"[..]),
        (b"a\rb", "a\nb", b"\r"),
        (b"\xef\xbb\xbfa\0b", "a\0b", b"\n"),
        (b"\xff\xfe\xe9\0\r\0\n\0", "é\r\n", b"\r\0\n\0"),
        (b"\xfe\xff\xd8\x3d\xdc\x4d", "👍", b"\0\n"),
        (french, "Le garçon a mangé une crêpe à côté", b"\n"),
        (japanese, "日本語のテキストです", b"\n"),
        (b"\xc3\xa9\xc3\xa9\xc3\xa9 \xff", "ééé \u{10ffff}", b"\n"),
    ] {
        let mut xi = Frontend::on(bytes);
        assert_eq!(xi.text(), shown);
        xi.press("move_to_end_of_document insert_newline");
        xi.save().unwrap();
        assert_eq!(xi.home.read("sample"), [bytes, added].concat(), "{shown}");
    }
}

#[test]
fn an_encoding_can_be_named_to_reopen_or_convert() {
    let mut xi = Frontend::on("é");
    xi.on_view("reopen", json!({"encoding": "latin1"}));
    assert_eq!((&*xi.text(), xi.cache().pristine), ("Ã©", true));
    xi.on_view("set_encoding", json!({"encoding": "utf-16be"}));
    assert_says(xi.try_on_view("reopen", json!({})).unwrap_err(), "unsaved changes");
    xi.save().unwrap();
    assert_eq!(xi.home.read("sample"), b"\xfe\xff\0\xc3\0\xa9");
}

#[test]
fn a_character_that_the_encoding_lacks_fails_the_save() {
    let mut xi = Frontend::on("one\ntwo");
    xi.on_view("set_encoding", json!({"encoding": "windows-1252"}));
    xi.press("move_to_end_of_document");
    xi.insert("日");
    let refusal = xi.save().unwrap_err();
    ["日", "line 2", "windows-1252"].iter().for_each(|part| assert_says(&refusal, part));
    assert_eq!((&*xi.home.read_text("sample"), xi.cache().pristine), ("one\ntwo", false));
}

#[test]
fn a_save_keeps_the_mode_and_the_links_and_leaves_nothing_behind() {
    for has_twin in [false, true] {
        let home = Home::new();
        home.write("work/real", "old").write("work/real.swp", "neighbour");
        fs::set_permissions(home.path("work/real"), Permissions::from_mode(0o751)).unwrap();
        symlink("work/real", home.path("link")).unwrap();
        if has_twin {
            fs::hard_link(home.path("work/real"), home.path("twin")).unwrap();
        }
        let mut xi = Frontend::start(&home);
        xi.open("link");
        xi.insert("b");
        xi.save().unwrap();
        assert_eq!(home.read_text(if has_twin { "twin" } else { "work/real" }), "bold");
        assert!(home.path("link").is_symlink());
        assert_eq!(fs::metadata(home.path("work/real")).unwrap().mode() & 0o777, 0o751);
        assert_eq!(home.read_text("work/real.swp"), "neighbour");
        assert_eq!(fs::read_dir(home.path("work")).unwrap().count(), 2);
    }
}

#[test]
fn a_failed_save_names_its_cause_and_leaves_the_buffer_dirty() {
    let mut xi = Frontend::on("old");
    xi.insert("b");
    assert_says(xi.try_on_view("save", json!({"file_path": "gone/file"})).unwrap_err(), "gone does not exist");
    fs::set_permissions(xi.home.path("sample"), Permissions::from_mode(0o444)).unwrap();
    xi.notify("save", json!({"view_id": xi.view}));
    xi.alert("read-only");
    assert_eq!((&*xi.home.read_text("sample"), xi.cache().pristine), ("old", false));
}

#[test]
fn a_write_that_fails_half_way_leaves_the_old_file_whole() {
    let home = Home::new();
    let mut limited = home.write("work/file", "old").command("sh");
    limited.args(["-c", "ulimit -f 64 && exec \"$0\"", BINARY]);
    let mut xi = Frontend::spawn(&home, limited);
    xi.open("work/file");
    xi.insert(&"x".repeat(200_000));
    assert_says(xi.save().unwrap_err(), "too large");
    assert_eq!((&*home.read_text("work/file"), fs::read_dir(home.path("work")).unwrap().count()), ("old", 1));
}

#[test]
fn a_missing_file_opens_empty_and_a_pipe_or_a_device_is_refused() {
    let mut xi = Frontend::start(&Home::new());
    xi.open("new");
    assert_eq!((&*xi.text(), xi.home.path("new").exists()), ("", false));
    xi.home.fifo("fifo");
    for (path, kind) in [("fifo", "pipe"), ("/dev/zero", "device")] {
        assert_says(xi.try_request("new_view", json!({"file_path": path})).unwrap_err(), kind);
    }
}

#[test]
fn a_final_newline_is_added_only_when_set() {
    let mut xi = Frontend::on("text");
    xi.configure(json!({"save_with_newline": true}));
    xi.save().unwrap();
    assert_eq!((&*xi.home.read_text("sample"), xi.cache().pristine), ("text\n", true));
}

#[test]
fn saving_over_another_open_buffer_is_refused() {
    let mut xi = Frontend::on("first");
    xi.open("second");
    assert_says(xi.try_on_view("save", json!({"file_path": "sample"})).unwrap_err(), "open in another buffer");
    assert_eq!(xi.home.read_text("sample"), "first");
}

#[test]
fn closing_is_refused_once_after_a_save_that_failed_unheard() {
    for (path, waits) in [("sample", false), ("sample", true), ("missing/new", false), ("missing/new", true)] {
        let mut xi = Frontend::on("");
        fs::set_permissions(xi.home.path("sample"), Permissions::from_mode(0o444)).unwrap();
        xi.insert("work");
        xi.notify("save", json!({"view_id": xi.view, "file_path": xi.home.path(path)}));
        if waits {
            assert_says(xi.try_on_view("close_view", json!({})).unwrap_err(), "stays open");
        } else {
            xi.notify("close_view", json!({"view_id": xi.view}));
            xi.alert("stays open");
        }
        assert_eq!(xi.text(), "work");
        xi.on_view("close_view", json!({}));
        assert_eq!(xi.request("list_buffers", json!({})), json!([]));
    }
}
