//! Flags, and how the process ends.

use crate::support::{BINARY, Home, assert_says};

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
