//! The commands that a peer sends as it would to Vim.

use serde_json::json;

use crate::peer::{Daemon, insert};

#[test]
fn commands_and_methods_take_effect_in_the_order_sent() {
    let daemon = Daemon::start();
    let mut peer = daemon.connect();
    let view = peer.call("new_view", json!({}));
    let end = json!([0, {"method": "edit", "params": {"view_id": view, "method": "move_to_end_of_document"}}]);
    let round = format!(r#"{}["ex","sleep 1m | normal! Ab"]{end}"#, json!([0, insert(&view, "a")]));
    peer.write(round.repeat(50));
    assert_eq!(peer.call("debug_get_contents", json!({"view_id": view})), "ab".repeat(50));

    peer.notifications.clear();
    assert_eq!(peer.eval("setline(1, 'new')"), 0);
    assert_eq!(peer.notifications.last().unwrap()["params"]["update"]["lines"][0][0], "new");
}

#[test]
fn commands_run_in_the_view_that_was_used_last() {
    let daemon = Daemon::start();
    let (mut peer, mut other) = (daemon.connect(), daemon.connect());
    for name in ["a", "b", "c"] {
        std::fs::write(daemon.path(name), format!("{name} {name}\n")).unwrap();
    }
    let views = ["a", "b"].map(|name| peer.call("new_view", json!({"file_path": name})));
    assert_eq!((peer.eval("getline(1)"), other.eval("getline(1)")), (json!("b b"), json!("")));
    assert_eq!(peer.send(json!(["normal", "w"])).send(json!([0, insert(&views[1], "!")])).eval("getline(1)"), "b !b");
    assert_eq!(peer.send(json!([0, insert(&views[0], "?")])).ex("write").eval("getline(1)"), "?a a");
    assert_eq!(std::fs::read_to_string(daemon.path("a")).unwrap(), "?a a\n");
    peer.call("close_view", json!({"view_id": views[0]}));
    assert_eq!(peer.eval("getline(1)"), "b !b");
    assert_eq!((peer.ex("edit c").eval("getline(1)"), other.eval("getline(1)")), (json!("c c"), json!("c c")));
    assert_eq!(peer.send(json!([0, insert(&views[1], "!")])).eval("getline(1)"), "b !!b");
}

#[test]
fn what_a_reply_acknowledges_outlasts_a_crash() {
    let mut daemon = Daemon::start();
    let mut peer = daemon.connect();
    assert_eq!(peer.ex("edit notes").send(json!(["call", "setline", [1, "kept"], -4])).response(), json!([-4, 0]));
    daemon.kill();
    assert_eq!(daemon.command().args(["recover", "notes"]).output().unwrap().stdout, b"kept\n");
}

#[test]
fn each_command_is_an_undo_step() {
    let daemon = Daemon::start();
    let mut peer = daemon.connect();
    assert_eq!(peer.ex("normal! ione").ex("normal! Atwo").ex("undo").eval("getline(1)"), "one");
}

#[test]
fn a_slow_command_holds_up_only_its_own_channel() {
    let daemon = Daemon::start();
    let (mut slow, mut other) = (daemon.connect(), daemon.connect());
    slow.ex("let g:began = 1 | while !exists('g:go') | endwhile").send(json!(["expr", "g:go", -2]));
    other.until("exists('g:began')").ex("let g:go = 7");
    assert_eq!(slow.response(), json!([-2, 7]));
}

#[test]
fn quitting_closes_the_channel_and_leaves_the_daemon() {
    let daemon = Daemon::start();
    assert_eq!(daemon.connect().write(r#"["ex","quit"]["expr","1",-1]"#).line(), "");
    assert_eq!(daemon.connect().eval("1"), 1);
}

#[test]
fn a_result_is_written_as_vim_writes_it() {
    let daemon = Daemon::start();
    let mut peer = daemon.connect();
    peer.ex("let g:loop = [1] | call add(g:loop, g:loop) | let g:deep = []");
    peer.ex("for i in range(200) | let g:deep = [g:deep] | endfor");
    for (expression, result) in
        [("[1 / 0.0, 1.0e20, v:none]", "[Infinity,1.0e20,null]"), ("g:loop", "[1,[]]"), ("g:deep", "\"ERROR\"")]
    {
        assert_eq!(peer.send(json!(["expr", expression, 0])).line(), format!("[0,{result}]\n"));
    }
}

#[test]
fn shared_containers_are_not_unfolded_without_end() {
    let daemon = Daemon::start();
    let mut peer = daemon.connect();
    peer.ex("let g:shared = [1] | for i in range(60) | let g:shared = [g:shared, g:shared] | endfor");
    assert_eq!(peer.eval("g:shared"), "ERROR");
    let refusal = peer.ex("call js_encode(g:shared)").eval("v:errmsg");
    assert!(refusal.as_str().unwrap().contains("may repeat 1048576 items"), "{refusal}");
}
