//! Which encoding a file is read in, and files whose names are no UTF-8.

use serde_json::json;

use crate::support::{Frontend, Home, Nvim, Terminal};

const PRICES: &[u8] = b"item,price\nTea,\xa31.50\nBun,\xa32.50\n";

#[test]
fn a_guess_is_called_one_in_every_frontend_until_an_encoding_is_named() {
    let mut xi = Frontend::on(PRICES);
    xi.insert("£");
    xi.save().unwrap();
    assert_eq!(xi.home.read("sample"), [b"\xa3", PRICES].concat());
    assert_eq!(xi.on_view("file_info", json!({}))["guessed"], true);
    xi.on_view("reopen", json!({"encoding": "latin1"}));
    assert_eq!((xi.on_view("file_info", json!({})).get("guessed"), xi.seen("alert").len()), (None, 0));

    let mut nvim = Nvim::on(PRICES).with_ui(80, 8, json!({"ext_linegrid": true}));
    nvim.until(|nvim| nvim.grid.rows().concat().contains("read as windows-1252, which is a guess"));
    Terminal::edit(&nvim.home, "ann", &["--server", "./socket", "text"]).see("windows-1252 (guessed)").see("£1.50");
}

#[test]
fn the_locale_decides_where_the_evidence_is_weak() {
    let home = Home::new();
    let mut command = home.write("file", b"by\xb3").command(crate::support::BINARY);
    command.env("LANG", "pl_PL.UTF-8");
    let mut xi = Frontend::spawn(&home, command);
    xi.open("file");
    assert_eq!(xi.text(), "był");
}

#[test]
fn the_setting_and_fileencodings_name_the_encodings_to_try() {
    let home = Home::new();
    home.write(".config/ropewalk/config.toml", "encodings = ['utf-8', 'koi8-r']");
    home.write("a", b"\xc4\xc1").write("b", "да").write("c", b"\x93\xfa");
    let mut nvim = Nvim::embed(&home, &["a"]);
    assert_eq!((nvim.lines(), nvim.eval("&fileencodings")), (json!(["да"]), json!("ucs-bom,utf-8,koi8-r")));
    nvim.command("set fileencodings=ucs-bom,iso-2022-jp,utf-8,cp932");
    for (name, text) in [("b", "да"), ("c", "日")] {
        nvim.command(&format!("edit {name}"));
        assert_eq!(nvim.lines(), json!([text]));
    }
}

#[test]
fn editorconfig_names_the_encoding_of_a_file_that_does_not_contradict_it() {
    let home = Home::new();
    let mut xi =
        Frontend::start(home.write(".editorconfig", "[*]\ncharset = latin1\n").write("a", "a").write("b", "é"));
    for (name, expected) in [("a", &b"\xe9a"[..]), ("b", "éé".as_bytes())] {
        xi.open(name);
        xi.insert("é");
        xi.save().unwrap();
        assert_eq!(home.read(name), expected);
    }
}

#[test]
fn chinese_text_that_looks_like_gbk_takes_any_character() {
    let chinese =
        b"\xbd\xf1\xcc\xec\xcc\xec\xc6\xf8\xba\xdc\xba\xc3\xa3\xac\xce\xd2\xc3\xc7\xd2\xbb\xc6\xf0\xc8\xa5".repeat(4);
    let mut xi = Frontend::on(&chinese);
    xi.insert("😀");
    xi.save().unwrap();
    assert_eq!(xi.home.read("sample"), [&b"\x94\x39\xfc\x36"[..], &chinese].concat());
}

#[cfg(target_os = "linux")]
#[test]
fn a_name_that_is_no_utf8_is_opened_listed_and_saved() {
    use std::os::unix::ffi::OsStrExt;

    let home = Home::new();
    let path = home.path(std::ffi::OsStr::from_bytes(b"caf\xe9"));
    std::fs::write(&path, "one\ntwo\n").unwrap();
    let mut terminal = Terminal::shell(&home, r#"exec "$0" edit "$(printf 'caf\351:2')""#);
    terminal.see("caf").press("x\x13").see("Saved");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "one\nxtwo\n");
    assert!(home.say(&["status"]).unwrap().contains(r"caf\xe9"));
    terminal.press("\x11").ended();
    home.say(&["stop"]).unwrap();
}
