//! What a person at a Neovim UI meets on the command line and in the last row.

use serde_json::json;

use crate::support::{Home, Nvim, Puppet, assert_says};

fn on(text: &str) -> Nvim {
    Nvim::on(text).with_ui(200, 6, json!({"ext_linegrid": true}))
}

fn until_shown(nvim: &mut Nvim, part: &str) {
    nvim.until(|nvim| nvim.grid.rows().concat().contains(part));
}

#[test]
fn a_line_that_is_given_up_is_in_the_history() {
    let mut nvim = on("");
    nvim.keys(":let a = 7<Esc>:<Up><CR>");
    assert_eq!(nvim.eval("a"), 7);
}

#[test]
fn a_search_is_shown_at_the_match_that_its_count_names() {
    let mut nvim = on("a\nb\nb\nb\n");
    nvim.keys("2/b");
    assert_eq!(nvim.eval("line('.')"), 3);
    nvim.keys("<Esc>");
    assert_eq!(nvim.eval("line('.')"), 1);
}

#[test]
fn control_c_at_a_question_ends_the_script() {
    let mut nvim = on("");
    let asking = nvim.ask("nvim_command", json!(["let answer = input('Name? ')"]));
    until_shown(&mut nvim, "Name?");
    nvim.keys("<C-c>");
    assert!(nvim.answer(asking).is_err());
    assert_eq!(nvim.eval("exists('answer')"), 0);
}

#[test]
fn a_paste_in_replace_mode_overwrites_up_to_the_end_of_the_line() {
    let mut nvim = on("aébc\nd\n");
    nvim.keys("R");
    nvim.call("nvim_paste", json!(["XY", true, -1]));
    assert_eq!(nvim.lines(), json!(["XYbc", "d"]));
    nvim.call("nvim_paste", json!(["1234", true, -1]));
    assert_eq!(nvim.lines(), json!(["XY1234", "d"]));
}

#[test]
fn the_size_of_a_selection_is_shown() {
    let mut nvim = on("aébc\ndefg\n");
    for (keys, size) in [("vll", "3"), ("j", "2"), ("<C-v>", "2x3")] {
        nvim.keys(keys);
        assert_eq!(nvim.grid.rows()[5].split_whitespace().last(), Some(size));
    }
}

#[test]
fn an_alert_names_the_command_of_vi() {
    let mut nvim = on("old\n");
    nvim.keys("x");
    nvim.home.write("text", "another's\n");
    until_shown(&mut nvim, "saving needs :w!");
}

#[test]
fn a_range_is_the_selection_that_a_plugin_sees() {
    let home = Home::new();
    Puppet::install(home.write("text", "a\nb\nc\nd\n"), "");
    std::fs::create_dir(home.path(".config")).unwrap();
    std::os::unix::fs::symlink(home.path("xi"), home.path(".config/ropewalk")).unwrap();
    let mut nvim = Nvim::embed(&home, &["text"]);
    let mut puppet = Puppet::join(&home);
    nvim.ask("nvim_command", json!(["2,3Plugin puppet sort"]));
    puppet.wire.view = puppet.wire.last("custom_command")["view_id"].as_str().unwrap().into();
    assert_eq!(puppet.wire.on_view("get_selections", json!({"rev": 0})), json!([{"start": 2, "end": 5}]));
}

#[test]
fn a_client_that_comes_during_the_start_finds_the_file() {
    let home = Home::new();
    home.write("text", "here\n");

    let _host = Nvim::embed(&home, &["--listen", "socket", "--cmd", "sleep 100m", "text"]);
    while std::os::unix::net::UnixStream::connect(home.path("socket")).is_err() {
        std::thread::yield_now();
    }
    assert_eq!(Nvim::guest(&home).lines(), json!(["here"]));
}

#[test]
fn a_script_can_ask_what_it_runs_on() {
    let mut nvim = on("text\n");
    nvim.command("command Abc echo");
    nvim.command("command Abd echo");
    assert_eq!(
        nvim.eval("map([':s', ':substitute', ':Abc', ':Ab', ':perl'], 'exists(v:val)')"),
        json!([1, 2, 2, 3, 0])
    );
    assert_eq!(nvim.eval("[b:changedtick, executable(v:progpath)]"), json!([3, 1]));
}

#[test]
fn an_answer_that_would_unfold_without_end_is_refused() {
    let mut nvim = on("");
    nvim.command("let l = [1] | for i in range(60) | let l = [l, l] | endfor");
    assert_says(nvim.try_call("nvim_eval", json!(["l"])).unwrap_err(), "may repeat 1048576 items");
}

#[test]
fn collected_output_has_a_limit() {
    let mut nvim = on("");
    let flood = "let s = repeat('x', 1000000) | for i in range(300) | echo s | endfor";
    assert_says(nvim.try_call("nvim_exec", json!([flood, true])).unwrap_err(), "limited to 256 MiB");
}

#[test]
fn an_operator_takes_the_right_text_when_another_edits_during_its_motion() {
    let mut nvim = on(&format!("{}end\n", "word\n".repeat(20_000)));
    let mut other = Nvim::guest(&nvim.home).with_ui(20, 6, json!({}));
    nvim.command("nnoremap <expr> Q rpcnotify(0, 'began') ? 'd19999w' : ''");
    other.call("nvim_subscribe", json!(["began"]));
    nvim.keys("j");
    nvim.ask("nvim_input", json!(["Q"]));
    other.notice("began");
    other.call("nvim_buf_set_lines", json!([0, 0, 0, true, ["a", "b", "c"]]));
    assert_eq!(nvim.lines(), json!(["a", "b", "c", "word", "end"]));
}

#[test]
fn a_large_put_that_would_pass_the_limit_is_refused_whole() {
    let home = Home::new();
    home.write(".config/ropewalk/config.toml", "max_file_size = 3000000").write("text", "line\n");
    let mut nvim = Nvim::embed(&home, &["text"]);
    assert_says(nvim.try_call("nvim_command", json!(["normal! yy1000000p"])).unwrap_err(), "max_file_size");
    assert_eq!(nvim.eval("line('$')"), 1);
}

#[test]
fn a_command_that_asks_is_answered_by_keys_while_its_request_waits() {
    let mut nvim = Nvim::on_file("file", "a a a\n");
    let command = nvim.ask("nvim_command", json!(["%s/a/b/gc"]));
    for key in ["y", "n", "y"] {
        nvim.call("nvim_input", json!([key]));
    }
    nvim.answer(command).unwrap();
    assert_eq!(nvim.lines(), json!(["b a b"]));
}
