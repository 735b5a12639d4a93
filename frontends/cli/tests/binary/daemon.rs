//! Sockets, and the commands that start, list and end the daemon.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::{UnixListener, UnixStream};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::{BINARY, Frontend, Home, assert_says};

fn pid(frontend: &mut Frontend) -> Value {
    frontend.request("hello", json!({}))["pid"].take()
}

#[test]
fn starts_at_once_yield_one_daemon_even_over_a_stale_socket() {
    let home = Home::new();
    assert_says(home.say(&["status"]).unwrap_err(), "no daemon is running");
    assert_eq!(fs::metadata(home.path("ropewalk")).unwrap().permissions().mode() & 0o777, 0o700);
    drop(UnixListener::bind(home.path("ropewalk/socket")).unwrap());
    let attach = |_| {
        let mut command = home.command(BINARY);
        command.arg("attach");
        Frontend::spawn(&home, command)
    };
    let mut all: Vec<_> = (0..6).map(attach).collect();
    let mut pids: Vec<_> = all.iter_mut().map(pid).collect();
    pids.dedup();
    assert_eq!(pids.len(), 1);
}

#[test]
fn a_live_socket_a_file_and_an_open_folder_are_left_alone() {
    let home = Home::new();
    let mut host = Frontend::host(home.write("precious", "text"));
    assert_says(home.say(&["--headless", "--listen", "socket"]).unwrap_err(), "another process is listening");
    assert_eq!(pid(&mut Frontend::guest(&home)), pid(&mut host));
    assert_says(home.say(&["--headless", "--listen", "precious"]).unwrap_err(), "no socket");
    assert_eq!(home.read_text("precious"), "text");
    fs::create_dir(home.path("ropewalk")).unwrap();
    fs::set_permissions(home.path("ropewalk"), fs::Permissions::from_mode(0o755)).unwrap();
    assert_says(home.say(&["attach"]).unwrap_err(), "no one else can enter");
}

#[test]
fn tcp_is_for_loopback_unless_told_and_http_is_closed_unread() {
    let home = Home::new();
    assert_says(home.say(&["--headless", "--listen", "0.0.0.0:0"]).unwrap_err(), "--allow-remote");
    let mut command = home.command(BINARY);
    let mut daemon = command.args(["--headless", "--listen", "127.0.0.1:0"]).stderr(Stdio::piped()).spawn().unwrap();
    let said = BufReader::new(daemon.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    let address = said.rsplit(' ').next().unwrap();
    let (mut browser, mut answer) = (TcpStream::connect(address).unwrap(), Vec::new());
    browser.write_all(b"POST / HTTP/1.1\r\n\r\n{\"id\":0,\"method\":\"shutdown\"}\n").unwrap();
    let _ = browser.read_to_end(&mut answer);
    assert_eq!(answer, b"");
    assert_says(home.say(&["status", "--server", address]).unwrap(), "Clients: 0");
    home.say(&["stop", "--server", address]).unwrap();
    assert!(daemon.wait().unwrap().success());
}

#[test]
fn stop_refuses_while_work_is_unsaved_and_force_keeps_it_recoverable() {
    let home = Home::new();
    let mut xi = Frontend::run(&home, &["attach"]);
    xi.request("hello", json!({"name": "tester\u{1b}"}));
    xi.open("draft");
    xi.insert("words");
    let status = home.say(&["status"]).unwrap();
    ["tester\\u{1b}", "unsaved", "draft  (client 1)"].iter().for_each(|part| assert_says(&status, part));
    xi.leave();
    let refusal = format!("unsaved work in {}; save it, or stop with `--force`", home.path("draft").display());
    assert_says(home.say(&["stop"]).unwrap_err(), &refusal);
    home.say(&["stop", "--force"]).unwrap();
    assert!(!home.path("ropewalk/socket").exists());
    assert_eq!(home.say(&["recover", "draft"]).unwrap(), "words");
}

#[test]
fn each_client_has_its_own_working_folder() {
    let home = Home::new();
    home.write("file", "top").write("below/file", "below");
    let (mut top, mut command) = (Frontend::run(&home, &["attach"]), home.command(BINARY));
    command.arg("attach").current_dir(home.path("below"));
    let mut below = Frontend::spawn(&home, command);
    let text = |xi: &mut Frontend| (xi.open("file"), xi.text()).1;
    assert_eq!((text(&mut top), text(&mut below)), ("top".into(), "below".into()));
    top.request("hello", json!({"cwd": "below"}));
    assert_eq!(text(&mut top), "below");
}

#[test]
fn attach_finishes_a_piped_script() {
    let home = Home::new();
    let script = r#"{"id":0,"method":"new_view","params":{"file_path":"new"}}
        {"method":"edit","params":{"view_id":"view-id-1","method":"insert","params":{"chars":"x"}}}
        {"method":"save","params":{"view_id":"view-id-1"}}"#;
    assert!(home.run(&["attach"], script).status.success());
    assert_eq!(home.read_text("new"), "x");
}

#[test]
fn a_client_that_never_reads_holds_up_no_other() {
    let home = Home::new();
    let mut typist = Frontend::host(home.write("file", ""));
    typist.open("file");
    let mut deaf = UnixStream::connect(home.path("socket")).unwrap();
    writeln!(deaf, r#"{{"id":0,"method":"new_view","params":{{"file_path":"file"}}}}"#).unwrap();
    typist.until(|xi| xi.cache().ranges("cursor") != json!([]));
    (0..400).for_each(|_| typist.key(&"x".repeat(50)));
    assert_eq!(typist.text().len(), 20_000);
}

#[test]
fn shutdown_follows_the_saves_and_the_output_before_it() {
    let (home, text) = (Home::new(), "line\n".repeat(200_000));
    let on_view = |method: &str| json!({"method": method, "params": {"view_id": "view-id-1"}});
    let mut contents = on_view("debug_get_contents");
    contents["id"] = 2.into();
    let script = [
        json!({"id": 1, "method": "new_view", "params": {"file_path": home.write("file", &text).path("file")}}),
        json!({"method": "edit", "params": {"view_id": "view-id-1", "method": "insert", "params": {"chars": "x"}}}),
        contents,
        on_view("save"),
        json!({"method": "shutdown"}),
    ];
    let mut xi = Frontend::start(&home);
    script.iter().for_each(|message| xi.send(message));
    let (output, saved) = (xi.remaining(), format!("x{text}"));
    assert!(output.iter().any(|message| message["result"] == saved) && home.read_text("file") == saved);
}
