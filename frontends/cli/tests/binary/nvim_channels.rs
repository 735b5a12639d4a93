//! Order, nesting and the end of msgpack channels, and the jobs and sockets that scripts open.

use serde_json::json;

use crate::support::{BINARY, Frontend, Home, Nvim, assert_says};

#[test]
fn pipelined_requests_are_answered_in_order_and_finished_at_the_end_of_input() {
    let mut nvim = Nvim::on("");
    let ids = [("nvim_command", "sleep 1m"), ("nvim_command", "normal ia"), ("nvim_eval", "getline(1)")]
        .map(|(method, text)| nvim.ask(method, json!([text])));
    nvim.send(json!([2, "nvim_input", ["ab<Esc>:w<CR>"]]));
    nvim.end_input();
    assert_eq!(nvim.ended(), Some(0));
    assert_eq!(
        nvim.messages,
        [json!([1, ids[0], null, null]), json!([1, ids[1], null, null]), json!([1, ids[2], null, "a"])]
    );
    assert_eq!(nvim.home.read_text("text"), "ab\n");
}

#[test]
fn a_runaway_loop_starves_nobody_and_is_interrupted() {
    let mut nvim = Nvim::on("a\n");
    let endless = nvim.ask("nvim_command", json!(["while 1 | let g:began = 1 | endwhile"]));
    assert_eq!(nvim.call("nvim_get_mode", json!([]))["mode"], "n");
    assert_eq!(Nvim::guest(&nvim.home).eval("g:began"), 1);
    nvim.call("nvim_input", json!(["<C-c>"]));
    assert_eq!(nvim.answer(endless), Err(json!([0, "Keyboard interrupt"])));
    nvim.call("nvim_input", json!([":while 1 | endwhile<CR>"]));
    let after = nvim.ask("nvim_eval", json!(["2"]));
    nvim.call("nvim_input", json!(["<C-c>"]));
    assert_eq!(nvim.answer(after), Ok(json!(2)));
}

#[test]
fn keys_keep_their_place_behind_a_slow_command() {
    let mut nvim = Nvim::on("ab\n");
    let gate = nvim.home.fifo("gate");
    nvim.ask("nvim_command", json!(["call system('cat gate') | normal $"]));
    assert_eq!(nvim.call("nvim_input", json!(["x"])), 1);
    std::fs::write(gate, "").unwrap();
    assert_eq!(nvim.lines(), json!(["a"]));
}

#[test]
fn nested_calls_unwind_as_a_stack_and_hold_up_nobody_else() {
    let mut nvim = Nvim::on("");
    let outer = nvim.ask("nvim_eval", json!(["rpcrequest(1, 'outer', 1) + 1"]));
    let first = nvim.take(|message| message[0] == 0);
    assert_eq!((&first[2], &first[3]), (&json!("outer"), &json!([1])));
    assert_eq!(Nvim::guest(&nvim.home).eval("7"), 7);
    let inner = nvim.ask("nvim_eval", json!(["rpcrequest(1, 'inner')"]));
    let second = nvim.take(|message| message[0] == 0);
    nvim.send(json!([1, second[1], [0, "no luck"], null]));
    assert_says(nvim.answer(inner).unwrap_err(), "no luck");
    nvim.send(json!([1, first[1], null, 41]));
    assert_eq!(nvim.answer(outer), Ok(json!(42)));
}

#[test]
fn a_call_to_a_client_that_leaves_fails() {
    let mut nvim = Nvim::on("");
    let mut guest = Nvim::guest(&nvim.home);
    let id = guest.call("nvim_get_api_info", json!([]))[0].take();
    let asked = nvim.ask("nvim_eval", json!([format!("rpcrequest({id}, 'hello')")]));
    guest.take(|message| message[0] == 0);
    guest.end_input();
    assert_says(nvim.answer(asked).unwrap_err(), "closed");
}

#[test]
fn a_broadcast_reaches_subscribers_only() {
    let mut nvim = Nvim::on("");
    nvim.call("nvim_subscribe", json!(["wanted"]));
    nvim.eval("[rpcnotify(0, 'other'), rpcnotify(0, 'wanted', 1, 'a')]");
    assert_eq!(nvim.messages, [json!([2, "wanted", [1, "a"]])]);
}

#[test]
fn bad_messages_get_errors_while_the_framing_holds() {
    let mut nvim = Nvim::on("");
    nvim.send(json!([0, 70, 5, []]));
    nvim.send(json!("text"));
    nvim.write(&[&b"\x94\x00\x47\xacnvim_set_var\x92\xa1a"[..], &[0x91; 100_000], &[1]].concat());
    assert_says(nvim.answer(70).unwrap_err(), "A message must be");
    assert_says(nvim.notice("nvim_error_event"), "A message must be");
    assert_says(nvim.answer(71).unwrap_err(), "128 levels");
    nvim.write(b"\x94\x00\x48\xa9nvim_eval\x91\xdb\x7f\xff\xff\xff");
    assert_says(nvim.answer(72).unwrap_err(), "256 MiB");
    let mut guest = Nvim::guest(&nvim.home);
    guest.write(b"\x91\xc1");
    guest.ended();
    assert_eq!(Nvim::guest(&nvim.home).eval("1"), 1);
}

#[test]
fn a_job_can_be_another_editor() {
    let mut nvim = Nvim::on("");
    nvim.call("nvim_set_var", json!(["argv", [BINARY, "--embed"]]));
    nvim.command("let job = jobstart(argv, {'rpc': v:true})");
    assert_eq!(nvim.eval(r#"rpcrequest(job, 'nvim_eval', '"Hello " . "world!"')"#), "Hello world!");
    assert_eq!(nvim.eval("[jobstop(job), jobwait([job])[0] >= 0, jobstop(job)]"), json!([1, 1, 0]));
    nvim.command("let socket = sockconnect('pipe', v:servername, {'rpc': 1})");
    assert_eq!(nvim.eval("rpcrequest(socket, 'nvim_eval', 'argv[1]')"), "--embed");
}

#[test]
fn a_jobs_output_comes_before_its_end() {
    let mut nvim = Nvim::on("");
    nvim.command("let seen = [] | let Note = {id, data, event -> add(g:seen, [event, data])}");
    nvim.command("let job = jobstart('sort; exit 3', {'on_stdout': Note, 'stdout_buffered': 1, 'on_exit': Note})");
    assert_eq!(
        nvim.eval("[chansend(job, ['b', 'a', '']), chanclose(job, 'stdin'), jobwait([job, 999])]"),
        json!([4, 1, [3, -3]])
    );
    assert_eq!(nvim.eval("seen"), json!([["stdout", ["a", "b", ""]], ["exit", 3]]));
    nvim.eval("timer_start(0, {id -> rpcnotify(1, 'tick', id)}, {'repeat': 2})");
    assert_eq!([nvim.notice("tick"), nvim.notice("tick")], [json!([1]), json!([1])]);
}

#[test]
fn the_socket_is_made_when_asked_for_and_a_live_one_is_left_alone() {
    let home = Home::new();
    let mut nvim = Nvim::embed(&home, &[]);
    let socket = nvim.eval("v:servername");
    assert_eq!(nvim.eval("system('printf %s $NVIM_LISTEN_ADDRESS')"), socket);
    nvim.call("nvim_set_var", json!(["argv", [BINARY, "--embed"]]));
    assert_ne!(nvim.eval("rpcrequest(jobstart(argv, {'rpc': 1}), 'nvim_eval', 'v:servername')"), socket);
    assert!(std::fs::exists(socket.as_str().unwrap()).unwrap());
    nvim.send(json!([2, "nvim_command", ["quit"]]));
    assert_eq!(nvim.ended(), Some(0));
    assert!(!std::fs::exists(socket.as_str().unwrap()).unwrap());
}

#[test]
fn scripts_on_a_daemon_find_what_the_last_one_left() {
    let host = Frontend::host(Home::new().write("text", "a\n"));
    let mut first = Nvim::guest(&host.home);
    first.command("edit text | normal Ab");
    first.end_input();
    first.ended();
    let mut second = Nvim::guest(&host.home);
    second.command("wq");
    assert_eq!((host.home.read_text("text"), second.lines()), ("ab\n".into(), json!([""])));
}

#[test]
fn the_api_can_be_listed_in_a_buffer() {
    let mut nvim = Nvim::on("");
    nvim.command("new|put =map(api_info().functions, 'v:val.name')");
    assert!(nvim.lines().as_array().unwrap().contains(&json!("nvim_buf_get_lines")));
    assert!(nvim.home.run(&["--api-info"], "").stdout.windows(11).any(|word| word == b"error_types"));
}

#[test]
fn a_ui_that_disconnects_fires_its_event() {
    let mut nvim = Nvim::on("");
    nvim.command("autocmd UILeave * call rpcnotify(1, 'left')");
    Nvim::guest(&nvim.home).with_ui(20, 5, json!({})).end_input();
    assert_eq!(nvim.notice("left"), json!([]));
}
