//! The commands for scripts, on the user's daemon.

mod apply;
mod cat;
mod ex;
mod review;

use serde_json::json;

use crate::support::{BINARY, Frontend, Home};

/// What a line of shell did.
#[derive(Debug)]
struct Ran {
    status: i32,
    out: String,
    err: String,
}

/// Runs a line of shell in which `ropewalk` is the binary.
fn sh(home: &Home, line: &str) -> Ran {
    let line = format!("ropewalk() {{ \"$0\" \"$@\"; }}\n{line}");
    let output = home.command("sh").args(["-ec", &line, BINARY]).output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into();
    Ran { status: output.status.code().unwrap(), out: text(&output.stdout), err: text(&output.stderr) }
}

/// The same, for a line that must succeed with no complaint. Returns what it printed.
#[track_caller]
fn quietly(home: &Home, line: &str) -> String {
    let ran = sh(home, line);
    assert_eq!((ran.status, &*ran.err), (0, ""), "{}", ran.out);
    ran.out
}

/// Somebody who has `file` open.
fn ann(home: &Home, file: &str) -> Frontend {
    let mut ann = Frontend::run(home, &["attach"]);
    ann.request("hello", json!({"name": "ann"}));
    ann.open(file);
    ann
}
