//! Flags, and how the process ends.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::support::{BINARY, Home, Nvim, assert_says};

#[test]
fn help_and_version_go_to_standard_output() {
    let printed = |flag| String::from_utf8(Home::new().run(&[flag], "").stdout).unwrap();
    assert_eq!(printed("--version"), format!("ropewalk {}\n", env!("CARGO_PKG_VERSION")));
    assert_says(printed("--help"), "Usage: ropewalk");
}

#[test]
fn no_input_is_a_silent_success() {
    assert!(Home::new().pipe("").is_empty());
    assert!(Home::new().pipe("\n \r\n").is_empty());
}

#[test]
fn an_unknown_protocol_is_not_acted_on() {
    let output = Home::new().run(&[], "POST / HTTP/1.1\r\n\r\n{\"id\":0,\"method\":\"new_view\"}\n");
    assert_eq!((output.status.code(), &*output.stdout), (Some(1), &b""[..]));
    assert_says(String::from_utf8_lossy(&output.stderr), "no protocol that is served");
}

#[test]
fn files_can_stand_in_for_the_pipes() {
    let home = Home::new();
    home.write("script", r#"{"id":0,"method":"new_view"}"#);
    assert!(home.command("sh").args(["-c", "\"$0\" <script >output", BINARY]).status().unwrap().success());
    assert_says(home.read_text("output"), r#"{"id":0,"result":"view-id-1"}"#);
}

#[test]
fn the_edit_in_the_readme_works() {
    let readme = include_str!("../../../../README.md");
    let script = readme.split("<<'EOF'\n").nth(1).and_then(|rest| rest.split("EOF\n").next()).unwrap();
    let home = Home::new();
    home.pipe(script);
    assert_eq!(home.read_text("hello.txt"), "Hello, rope!\n");
}

#[test]
fn shells_get_completions() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(Home::new().say(&["completions", shell]).unwrap().contains("recover"));
    }
}

#[test]
fn ex_commands_run_beside_a_daemon() {
    let home = Home::new();
    home.write("list", "b\na\n").say(&["attach"]).unwrap();
    home.say(&["--headless", "-c", "sort", "-c", "wq", "list"]).unwrap();
    assert_eq!(home.read_text("list"), "a\nb\n");
}

#[test]
fn headless_prints_the_messages_of_its_commands() {
    let printed = |commands: &[&str]| {
        let flags = commands.iter().chain(&["quit!"]).flat_map(|&command| ["-c", command]);
        let output = Home::new().run(&Vec::from_iter(["--clean", "--headless"].into_iter().chain(flags)), "");
        assert_eq!(output.stdout, b"");
        String::from_utf8(output.stderr).unwrap()
    };
    assert_eq!(printed(&[r#"echo "a\nb""#, "echon 'c'", "silent echo 1", r#"echomsg "\e[m""#]), "a\nbc\n^[[m");
    assert_eq!(printed(&["silent! nonsense", "call execute('echo 1')"]), "");
    assert_says(printed(&["write missing/a.txt"]), "E212");
    assert_eq!(printed(&["echo repeat('a', 200000)"]).len(), 200_000);
}

#[test]
fn a_daemon_prints_its_own_timers_and_nothing_of_its_clients() {
    let home = Home::new();
    let mut command = home.command(BINARY);
    command.args(["--clean", "--headless", "--listen", "socket", "-c", "source start.vim"]);
    home.write("start.vim", "function Tick(id)\n echo \"own\\n\"\nendfunction\ncall timer_start(0, 'Tick')\n");
    let mut daemon = command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(daemon.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert_eq!(lines.next().unwrap(), "own");

    let mut nvim = Nvim::guest(&home);
    nvim.command("echomsg 'called'");
    nvim.keys(":nonsense<CR>");
    assert_says(nvim.eval("v:errmsg"), "E492");
    home.say(&["stop", "--server", "socket"]).unwrap();
    assert_eq!(lines.next(), None);
    daemon.wait().unwrap();
}
