//! The frames on the socket, good and bad, and the PATH that a page starts on.

use std::time::{Duration, Instant};

use serde_json::json;
use tungstenite::Message;

use crate::support::{Host, assert_says, pack};

#[test]
fn a_bare_client_is_drawn_unasked_and_edits_with_vi_keys() {
    let host = Host::on("hello\n");
    let mut page = host.page();
    page.await_screen("hello");
    assert_eq!(page.screen().len(), 81 * 24);
    page.send(json!(["nvim_ui_try_resize", 40, 10]));
    page.input("A, world<Esc>:w<CR>").await_screen("written");
    assert_eq!((page.screen().len(), &*host.read("a.txt")), (41 * 10, "hello, world\n"));
    page.send(json!([2, "nvim_command", ["normal! 0x"]]));
    assert_eq!(page.text(), "ello, world");
    assert_says(page.call("nvim_nothing", json!([])).unwrap_err(), "nvim_nothing");
    page.send(json!([0, "any id", "nvim_eval", ["6 * 7"]]));
    assert_eq!(page.await_frame(|frame| frame[0] == 1), json!([1, "any id", null, 42]));
    assert_eq!(page.call("nvim_ui_attach", json!([30, 5, {"ext_linegrid": true}])), Ok(json!(null)));
    assert_eq!(page.screen().len(), 31 * 5);
}

#[test]
fn a_bad_frame_gets_an_error_and_the_connection_lives() {
    let host = Host::on("hello\n");
    let mut page = host.page();
    let whole = pack(&json!(["nvim_input", "x"])).0;
    let garbled = [vec![], vec![0xc1], whole[..5].into(), whole.repeat(2), vec![0xdd, 0xff, 0xff, 0xff, 0xff]];
    let misshapen = [json!(7), json!([]), json!([9, 1, 2, 3]), json!([3, 1]), json!(["nvim_input"]), json!(["no"])];
    let frames = garbled.into_iter().chain(misshapen.map(|frame| pack(&frame).0)).chain([vec![0x91; 100_000]]);
    for frame in frames.map(Message::binary).chain([Message::text("[\"nvim_input\", \"x\"]")]) {
        page.socket.send(frame).unwrap();
        assert!(page.await_notification("nvim_error_event")[1].is_string());
    }
    page.send(json!([0, 50, "nvim_eval"]));
    assert_says(page.await_answer(50).unwrap_err(), "[0, id, method, params]");
    page.send(json!([3, 99, true, null]));
    page.send(json!([1, -1, null, null]));
    assert_eq!(page.text(), "hello");
}

#[test]
fn a_frame_over_the_limit_closes_the_socket_by_its_head_and_spares_the_session() {
    let host = Host::on("");
    let mut page = host.page_with("&session=one");
    page.input("ikept").await_screen("kept");
    let head = [&[0x82, 0xff][..], &((16_u64 << 20) + 1).to_be_bytes(), &[0; 4]].concat();
    std::io::Write::write_all(page.socket.get_mut(), &head).unwrap();
    assert_eq!(page.await_close(), 1009);
    assert_eq!(host.page_with("&session=one").input("!").text(), "kept!");
}

#[test]
fn a_flood_is_slowed_and_loses_no_key() {
    let host = Host::on("");
    let (mut page, began) = (host.page(), Instant::now());
    let text: String = ('a'..='z').cycle().take(5000).collect();
    page.input("i");
    text.chars().for_each(|key| _ = page.input(&key.to_string()));
    assert_eq!(page.text(), text);
    // After the burst of 1,000, there are 2,000 a second.
    assert!(began.elapsed() >= Duration::from_secs(2));
}

#[test]
fn keys_that_were_sent_before_a_close_still_count() {
    let host = Host::on("");
    let mut watcher = host.page();
    watcher.call("nvim_command", json!(["setlocal nowrap"])).unwrap();
    let mut page = host.page();
    page.input("i");
    (0..2000).for_each(|_| _ = page.input("x"));
    page.input("<Esc>oend").socket.close(None).unwrap();
    watcher.await_screen("end");
    assert_eq!(watcher.eval("len(getline(1))"), 2000);
}

#[test]
fn a_page_that_does_not_read_holds_nobody_up_and_then_gets_the_latest() {
    let host = Host::on("");
    let (mut slow, mut busy) = (host.page_with("&columns=2000&rows=100"), host.page());
    slow.await_screen("a.txt");
    for round in 0..100 {
        let lines: Vec<_> = (0..100).map(|line| format!("{round}:{line} ").repeat(250)).collect();
        busy.call("nvim_buf_set_lines", json!([0, 0, -1, true, lines])).unwrap();
    }
    busy.call("nvim_buf_set_lines", json!([0, 0, -1, true, ["the end"]])).unwrap();
    slow.await_screen("the end");
}

#[test]
fn the_editor_can_ask_the_page() {
    let host = Host::on("");
    let mut page = host.page();
    let channel = page.call("nvim_get_api_info", json!([])).unwrap()[0].take();
    let id = page.ask("nvim_eval", json!([format!("rpcrequest({channel}, 'double', 4)")]));
    let request = page.await_frame(|frame| frame[0] == 0);
    assert_eq!((&request[2], &request[3]), (&json!("double"), &json!([4])));
    page.send(json!([1, request[1], null, 8]));
    assert_eq!(page.await_answer(id), Ok(json!(8)));
}

#[test]
fn the_files_under_the_path_are_listed_without_clutter() {
    let names = ["p/b", "p/src/a.rs", "p/.env", "p/.git/HEAD", "p/node_modules/x", "p/out/CACHEDIR.TAG", "outside"];
    let host = Host::with_files(&names.map(|name| (name, ""))).start(&["p"]);
    let mut page = host.page();
    assert_eq!(page.call("web_files", json!([])), Ok(json!({"files": [".env", "b", "src/a.rs"], "complete": true})));
    assert_eq!(page.eval("[getcwd(), bufname()]"), json!([host.path("p"), ""]));
}

#[test]
fn what_git_ignores_is_not_listed() {
    let files = [("p/.git/HEAD", ""), ("p/.gitignore", "out/\n*.o\n"), ("p/a.c", ""), ("p/a.o", ""), ("p/out/b", "")];
    let host = Host::with_files(&files).start(&["p"]);
    assert_eq!(host.page().call("web_files", json!([])).unwrap()["files"], json!([".gitignore", "a.c"]));
}

#[test]
fn no_character_of_the_path_is_a_command() {
    for name in
        ["a|!touch hit", "\"'`touch hit`$HOME % # * \\ é <b>", "a\n!touch hit", "a\\\n!touch hit", "+!touch hit"]
    {
        let host = Host::with_files(&[(name, "inside\n")]).start(&[name]);
        assert_eq!(host.page().eval("[bufname(), getline(1)]"), json!([name, "inside"]));
        assert!(!host.path("hit").exists());
    }
}
