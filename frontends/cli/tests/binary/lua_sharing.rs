//! One client's Lua holds up no other client, and no other client's Lua.

use serde_json::{Value, json};

use crate::support::Nvim;

/// Two people on one buffer.
fn pair() -> (Nvim, Nvim) {
    let one = Nvim::on("text\n").with_ui(40, 8, json!({}));
    let other = Nvim::guest(&one.home).with_ui(40, 8, json!({}));
    (one, other)
}

fn lua(nvim: &mut Nvim, source: &str) -> Value {
    nvim.call("nvim_exec_lua", json!([source, []]))
}

/// Types a line of Lua, and returns once it has begun.
fn begin(typist: &mut Nvim, watcher: &mut Nvim, name: &str, source: &str) {
    typist.call("nvim_input", json!([format!(":lua {name} = true {source}\r")]));
    assert_eq!(lua(watcher, &format!("return (vim.wait(60000, function() return {name} end, 1))")), true);
}

#[test]
fn two_runs_that_wait_for_keys_each_get_their_own_in_any_order() {
    let (mut one, mut other) = pair();
    let mut script = Nvim::guest(&one.home);
    begin(&mut one, &mut script, "first", "got_first = vim.fn.getcharstr()");
    begin(&mut other, &mut script, "second", "got_second = coroutine.wrap(vim.fn.getcharstr)()");
    one.keys("a");
    assert_eq!(lua(&mut one, "return {got_first, got_second or false}"), json!(["a", false]));
    other.keys("b");
    assert_eq!(lua(&mut other, "return {got_first, got_second}"), json!(["a", "b"]));
}

#[test]
fn a_busy_loop_lets_others_type_and_ends_with_control_c() {
    let (mut one, mut other) = pair();
    begin(&mut one, &mut other, "busy", "while true do pcall(function() while true do end end) end");
    other.keys("imore <Esc>");
    assert_eq!(other.lines(), json!(["more text"]));
    one.keys("<C-c>");
    assert_eq!(lua(&mut one, "return 1 + 1"), 2);
}

#[test]
fn a_client_that_leaves_while_its_lua_waits_harms_no_other() {
    let (mut one, mut other) = pair();
    begin(&mut other, &mut one, "waiting", "pcall(vim.fn.getcharstr) vim.fn.getcharstr()");
    drop(other);
    assert_eq!(lua(&mut one, "collectgarbage() return vim.fn.getline(1)"), "text");
}

#[test]
fn a_callback_runs_in_the_session_that_caused_it() {
    let (mut one, mut other) = pair();
    lua(&mut one, "function where() vim.schedule(function() window = vim.api.nvim_get_current_win() end) end");
    other.keys(":lua where()\r");
    let seen = lua(&mut one, "vim.wait(60000, function() return window end) return window");
    assert_eq!(seen, other.eval("win_getid()"));
    assert_ne!(seen, one.eval("win_getid()"));
}
