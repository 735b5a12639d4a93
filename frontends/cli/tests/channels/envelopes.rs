//! The JSON protocol inside a channel's envelopes.

use std::io::Write;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::peer::{Daemon, framed, insert};

#[test]
fn the_examples_in_the_manual_hold() {
    let page = include_str!("../../../../docs/vim.md");
    let blocks: Vec<_> = page.split("```wire\n").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    assert!(!blocks.is_empty());
    for block in blocks {
        let marked = |sign| block.lines().filter_map(move |line| line.strip_prefix(sign));
        let daemon = Daemon::start();
        let output = daemon.connect().write(marked("> ").collect::<String>()).finish();
        let mut rest = output.lines();
        marked("< ").for_each(|line| assert!(rest.any(|actual| actual == line), "{line}\nis not among\n{output}"));
    }
}

#[test]
fn the_end_of_input_finishes_what_was_sent() {
    let daemon = Daemon::start();
    let mut child = daemon.command().stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let script = format!(
        "[1,{{method:'new_view',params:{{file_path:'a'}}}}]{}[0,{{method:'save',params:{{view_id:'view-id-1'}}}}]",
        json!([0, insert(&json!("view-id-1"), "é")])
    );
    child.stdin.take().unwrap().write_all(script.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stdout.starts_with(b"[1,{\"result\":\"view-id-1\"}]\n"), "{output:?}");
    assert_eq!(std::fs::read_to_string(daemon.path("a")).unwrap(), "é");
}

#[test]
fn a_shutdown_is_answered() {
    assert_eq!(Daemon::start().connect().call("shutdown", json!({})), Value::Null);
}

#[test]
fn the_cores_own_request_can_be_answered() {
    let daemon = Daemon::start();
    let mut peer = daemon.connect();
    peer.call("client_started", json!({}));
    peer.call("modify_user_config", json!({"domain": "general", "changes": {"word_wrap": true}}));
    let view = peer.call("new_view", json!({}));
    peer.call("edit", json!({"view_id": view, "method": "resize", "params": {"width": 100}}));
    peer.send(json!([2, insert(&view, "aa bb")])).response();
    let asked = peer.notifications.iter().filter(|message| message["method"] == "measure_width");
    for request in asked.cloned().collect::<Vec<_>>() {
        let strings = request["params"][0]["strings"].as_array().unwrap();
        let widths: Vec<_> = strings.iter().map(|string| 30 * string.as_str().unwrap().len()).collect();
        peer.send(json!([3, {"id": request["id"], "result": [widths]}]));
    }
    let rows = peer.call("render_lines", json!({"first_line": 0, "last_line": 9}));
    assert_eq!((&rows[0][0], &rows[1][0]), (&json!("aa "), &json!("bb")));
}

#[test]
fn a_bad_message_gets_an_error_and_the_next_is_served() {
    let daemon = Daemon::start();
    let mut peer = daemon.connect();
    let deep = format!("[7,{{method:'hello',params:{}{}}}]", "[".repeat(127), "]".repeat(127));
    for (message, code, words) in [
        ("[7,{method:'fly'}]", -32601, "fly"),
        ("[7,{method:'save',params:1}]", -32602, "invalid"),
        ("[7,{}]", -32600, "method"),
        ("[7,'hello']", -32600, "NUMBER"),
        ("[ 7 ]", -32600, "NUMBER"),
        ("[7,{a b}]", -32700, "b}]"),
        ("[7,{a:\"unended\n", -32700, "unended"),
        (&deep, -32700, "128"),
    ] {
        let response = peer.write(message).response();
        assert_eq!((&response[0], &response[1]["error"]["code"]), (&json!(7), &json!(code)), "{message}");
        assert!(response[1]["error"]["message"].as_str().unwrap().contains(words), "{response}");
    }
    for message in
        ["[]", "junk\n", "{}", "[0,{method:'fly'}]", "['fly','x']", "['expr',1,-2]", "['call','f',1]", "[{\n"]
    {
        assert_eq!(peer.write(message).eval("1"), 1);
        assert_eq!(
            peer.notifications.drain(..).map(|each| each["method"].clone()).collect::<Value>(),
            json!(["alert"])
        );
    }
}

#[test]
fn a_message_over_the_limit_is_refused_and_skipped() {
    let daemon = Daemon::start();
    let (mut array, mut lsp, block) = (daemon.connect(), daemon.connect(), "]".repeat(1 << 20));
    array.write("[7,\"");
    let refusal = lsp.write(format!("Content-Length: {}\r\n\r\n", 257 << 20)).body();
    assert!(refusal["error"]["message"].as_str().unwrap().contains("256 MiB"));
    (0..257).for_each(|_| _ = (array.write(&block), lsp.write(&block)));
    assert!(array.response()[1]["error"]["message"].as_str().unwrap().contains("256 MiB"));
    assert_eq!(array.write("\"]").eval("1"), 1);
    assert_eq!(lsp.write(framed(json!({"id": 1, "method": "list_buffers"}))).body()["id"], 1);
}

#[test]
fn lsp_mode_is_json_rpc() {
    let daemon = Daemon::start();
    let mut peer = daemon.connect();
    peer.write(framed(json!({"jsonrpc": "2.0", "method": "$/cancelRequest", "params": {"id": 1}})));
    peer.write(framed(format!("{:#}", json!({"jsonrpc": "2.0", "id": "a,é", "method": "list_buffers"}))));
    assert_eq!(peer.body(), json!({"jsonrpc": "2.0", "id": "a,é", "result": []}));
    for (message, id, code) in [
        (framed("{"), Value::Null, -32700),
        (framed("[]"), Value::Null, -32600),
        (framed(r#"{"id":3,"method":"#), json!(3), -32700),
        ("Content-Length: many\r\n\r\n{}".into(), Value::Null, -32600),
        (framed(json!({"id": 4, "method": "fly"})), json!(4), -32601),
    ] {
        let response = peer.write(&message).body();
        assert_eq!((&response["id"], &response["error"]["code"]), (&id, &json!(code)), "{message}");
    }
    let alert = peer.write(framed(json!({"method": "fly"}))).body();
    assert_eq!(alert, json!({"jsonrpc": "2.0", "method": "alert", "params": {"msg": "unknown method `fly`"}}));
}

#[test]
fn a_peer_that_does_not_read_gets_the_latest_state_and_holds_up_nobody() {
    let daemon = Daemon::start();
    let (mut slow, mut busy) = (daemon.connect(), daemon.connect());
    std::fs::write(daemon.path("a"), format!("{}\n", "x".repeat(10_000)).repeat(50)).unwrap();
    let views = [&mut slow, &mut busy].map(|peer| peer.call("new_view", json!({"file_path": "a"})));
    busy.call("hello", json!({"updates": false}));
    (0..200).for_each(|_| _ = busy.send(json!([1, insert(&views[1], "y")])).response());
    slow.call("file_info", json!({"view_id": views[0]}));
    let updates: Vec<_> = slow.notifications.iter().filter(|message| message["method"] == "update").collect();
    assert!(updates.len() < 100, "{}", updates.len());
    assert_eq!(updates.last().unwrap()["params"]["update"]["lines"][0][0].as_str().unwrap().find('x'), Some(200));
}
