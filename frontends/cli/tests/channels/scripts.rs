//! The channels and jobs that scripts open, above all beside other clients and beside Neovim's functions.

use serde_json::json;

use crate::peer::Daemon;

#[test]
fn a_wait_holds_up_only_its_caller() {
    let daemon = Daemon::start();
    let (mut waiting, mut other) = (daemon.connect(), daemon.connect());
    waiting.send(json!(["expr", "ch_read(extend(g:, {'job': job_start('cat')}).job, {'timeout': 100000})", -2]));
    other.until("exists('g:job')").ex(r#"call ch_sendraw(g:job, "hello\n")"#);
    assert_eq!(waiting.response(), json!([-2, "hello"]));
}

#[test]
fn a_script_can_be_a_client_of_its_own_daemon() {
    let daemon = Daemon::start();
    let mut peer = daemon.connect();
    for mode in ["json", "js", "lsp"] {
        let channel = format!("ch_open('{}', #{{mode: '{mode}', timeout: 100000, waittime: -1}})", daemon.address);
        assert_eq!(peer.eval(&format!("ch_evalexpr({channel}, #{{method: 'hello'}}).result.version")), 1);
    }
}

#[test]
fn both_families_of_functions_know_a_job() {
    let daemon = Daemon::start();
    let mut peer = daemon.connect();
    peer.ex("let [g:vims, g:neovims] = [job_start('cat'), jobstart(['cat'])]");
    assert_eq!(
        peer.eval("[g:neovims - g:vims, job_status(g:neovims), jobpid(g:vims) == job_info(g:vims).process]"),
        json!([1, "run", 1])
    );
    assert_eq!(peer.eval("[jobstop(g:vims), job_stop(g:neovims)]"), json!([1, 1]));
    peer.until("job_status(g:vims) == 'dead' && job_status(g:neovims) == 'dead'");
}

#[test]
fn what_cannot_be_opened_has_failed() {
    let daemon = Daemon::start();
    let failed = "[job_status(job_start('./none')), ch_status(ch_open('unix:none')), v:errmsg[:3]]";
    assert_eq!(daemon.connect().eval(failed), json!(["fail", "fail", "E902"]));
}

#[test]
fn waittime_waits_for_a_server_to_listen() {
    let daemon = Daemon::start();
    let mut peer = daemon.connect();
    peer.ex("call timer_start(30, {-> serverstart('./late')})");
    assert_eq!(peer.eval("ch_status(ch_open('unix:late', {'waittime': 100000}))"), "open");
}

#[test]
fn a_flood_of_output_arrives_whole_and_in_order() {
    let daemon = Daemon::start();
    let mut peer = daemon.connect();
    let command = r#"['sh', '-c', 'seq 20000; head -c 3000000 /dev/zero | tr "\0" x']"#;
    peer.ex(&format!(
        "let g:all = [] | let g:job = job_start({command}, #{{out_cb: {{_, line -> add(g:all, line)}}}})"
    ));
    peer.until("len(g:all) == 20001");
    assert_eq!(peer.eval("[join(g:all[:-2]) ==# join(range(1, 20000)), len(g:all[-1])]"), json!([1, 3_000_000]));
}

#[test]
fn blank_lines_that_start_the_output_reach_its_buffer() {
    let daemon = Daemon::start();
    let mut peer = daemon.connect();
    peer.ex(r"let g:job = job_start(['printf', '\n\na\n'], #{out_io: 'buffer', out_msg: 0})");
    let lines = "getbufline(ch_getbufnr(g:job, 'out'), 1, '$')";
    assert_eq!(peer.until(&format!("{lines}[-1] == 'a'")).eval(lines), json!(["", "", "a"]));
}

#[test]
fn the_exit_is_told_although_the_pipes_stay_open() {
    let daemon = Daemon::start();
    let mut peer = daemon.connect();
    peer.ex(
        "let g:job = job_start(['sh', '-c', 'exec 3<&0; cat <&3 & exit 4'], #{exit_cb: {_, n -> extend(g:, #{n: n})}})",
    );
    assert_eq!(peer.until("exists('g:n')").eval("[g:n, ch_status(g:job), ch_close(g:job)]"), json!([4, "open", 0]));
}

#[test]
fn jobs_end_with_their_session_unless_told_otherwise() {
    let daemon = Daemon::start();
    let mut first = daemon.connect();
    first.ex("let g:jobs = [job_start('sleep 100', #{stoponexit: 'kill'}), job_start('sleep 100', #{stoponexit: ''})]");
    assert_eq!(first.ex("qall!").line(), "");
    let mut second = daemon.connect();
    second.until("job_status(g:jobs[0]) == 'dead'");
    let after = "[job_info(g:jobs[0]).termsig, job_status(g:jobs[1]), job_stop(g:jobs[1])]";
    assert_eq!(second.eval(after), json!(["kill", "run", 1]));
}
