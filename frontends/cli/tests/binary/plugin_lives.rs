//! How plugins are found, started and stopped.

use std::fs::File;
use std::io::Read;

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::support::{BINARY, Frontend, Home, Puppet, assert_says};

const IDLE: &str = "while read _; do :; done";
const COMMAND: &str = "[[commands]]
    title = 'Do'
    rpc_cmd = { rpc_type = 'notification', method = 'do', params = { view = '' } }
    args = [{ title = 'Size', key = 'size', arg_type = 'Choice', options = [{ title = 'Five', value = 5 }] }]";

fn opened(home: &Home, name: &str) -> Frontend {
    let mut xi = Frontend::start(home);
    xi.open(name);
    xi
}

#[test]
fn plugins_are_found_in_the_users_folders_and_never_beside_a_file() {
    let home = Home::new();
    for (folder, name) in [
        ("xi/plugins/a", "frontend"),
        (".config/ropewalk/plugins/a", "user"),
        ("extras/a", "extra"),
        ("elsewhere/a", "searched"),
        ("plugins/a", "beside"),
        ("relative/a", "relative"),
        (".", "here"),
    ] {
        home.write(
            &format!("{folder}/manifest.toml"),
            format!("name = '{name}'\nexec_path = 'x'\nactivations = ['on_command']"),
        );
    }
    home.write(".config/ropewalk/config.toml", "plugin_search_path = ['~/elsewhere', 'relative']");
    let mut xi = Frontend::spawn(&home, home.command(BINARY));
    xi.notify("client_started", json!({"config_dir": home.path("xi"), "client_extras_dir": home.path("extras")}));
    xi.open("sample");
    let names = ["frontend", "user", "extra", "searched", "syntect"];
    let listed: Value = names.iter().map(|&name| json!({"name": name, "running": name == "syntect"})).collect();
    assert_eq!(xi.last("available_plugins")["plugins"], listed);
}

#[test]
fn a_bad_manifest_or_a_missing_program_is_named() {
    let home = Home::new();
    home.write("xi/plugins/bad/manifest.toml", "name = 'bad'");
    home.write("xi/plugins/gone/manifest.toml", "name = 'gone'\nexec_path = './bin/gone'");
    let mut xi = opened(&home, "sample");
    assert_says(xi.alert("bad/manifest.toml"), "exec_path");
    assert_says(xi.alert("gone/manifest.toml"), "./bin/gone");
    assert_says(
        xi.try_on_view("plugin", json!({"command": "start", "plugin_name": "gone"})).unwrap_err(),
        "could not be started",
    );
    assert_says(
        xi.try_on_view("plugin", json!({"command": "start", "plugin_name": "x"})).unwrap_err(),
        "no plugin named `x`",
    );
}

#[test]
fn a_plugin_for_a_language_follows_the_language() {
    let mut xi = opened(Home::new().plugin("rusty", "activations = [{ on_syntax = 'Rust' }]", IDLE), "notes.txt");
    assert_eq!(xi.last("available_plugins")["plugins"][0], json!({"name": "rusty", "running": false}));
    xi.on_view("set_language", json!({"language_id": "rs"}));
    xi.about("rusty", "plugin_started", 1);
    xi.on_view("set_language", json!({"language_id": "C"}));
    assert_eq!(xi.about("rusty", "plugin_stopped", 1)["code"], 0);
}

#[test]
fn a_plugin_on_command_offers_its_commands_and_starts_with_the_first() {
    let home = Home::new();
    Puppet::install(&home, &format!("activations = ['on_command']\n{COMMAND}"));
    let mut xi = opened(&home, "sample");
    assert_eq!(
        xi.about("puppet", "update_cmds", 1)["cmds"][0]["args"][0]["options"],
        json!([{"title": "Five", "value": 5}])
    );
    assert!(!home.path("xi/plugins/puppet/pid").exists());
    xi.try_command("puppet", "notification", "do").unwrap();
    assert_eq!(Puppet::join(&home).wire.last("custom_command")["method"], "do");
}

#[test]
fn start_and_stop_act_on_one_view_in_either_spelling() {
    let mut xi = opened(Home::new().plugin("idle", COMMAND, IDLE), "first");
    let first = xi.about("idle", "plugin_started", 1)["view_id"].take();
    let second = xi.open("second");
    assert_eq!(xi.about("idle", "update_cmds", 2)["view_id"], second);
    xi.request("plugin", json!({"method": "stop", "params": {"view_id": first, "plugin_name": "idle"}}));
    assert_eq!(xi.seen("plugin_stopped"), [&json!({"view_id": first, "plugin": "idle", "code": 0})]);
    assert_eq!(xi.about("idle", "update_cmds", 3), json!({"view_id": first, "plugin": "idle", "cmds": []}));
    xi.try_command("idle", "notification", "do").unwrap();
    xi.view = first.as_str().unwrap().into();
    assert_says(xi.try_command("idle", "notification", "do").unwrap_err(), "not on for this view");
    xi.notify("plugin", json!({"command": "start", "view_id": first, "plugin_name": "idle"}));
    assert_eq!(xi.about("idle", "plugin_started", 3)["view_id"], first);
}

#[test]
fn a_crashed_plugin_comes_back_with_the_text_as_it_is_then() {
    let (mut xi, puppet) = Puppet::on("");
    puppet.signal(Signal::KILL);
    assert_eq!(xi.about("puppet", "plugin_stopped", 1)["code"], 1);
    xi.insert("typed");
    let mut again = Puppet::join(&xi.home);
    assert!(again.info["buf_size"] == 5 || again.update(1)["new_len"] == 5);
}

#[test]
fn one_that_keeps_crashing_is_left_stopped() {
    let mut xi = opened(Home::new().plugin("doomed", "", "echo not json; exit 3"), "sample");
    assert_says(xi.alert("left stopped"), "exit status: 3");
    xi.about("doomed", "plugin_stopped", 4);
    xi.await_plugins();
}

#[test]
fn no_child_outlives_a_core_that_is_killed() {
    let home = Home::new();
    let held = home
        .plugin("stubborn", "", "trap '' TERM HUP; exec 5>held; sleep 900 & sleep 900")
        .fifo("xi/plugins/stubborn/held");
    let mut xi = opened(&home, "sample");
    let mut held = File::open(held).unwrap();
    xi.about("stubborn", "plugin_started", 1);
    drop(xi);
    // The pipe ends once every process that holds it has.
    assert_eq!(held.read(&mut [0]).unwrap(), 0);
}

#[test]
fn a_plugins_standard_error_goes_to_the_cores() {
    let home = Home::new();
    home.plugin("loud", "", "echo grumble >&2");
    let script = r#"{"method":"client_started","params":{"config_dir":"xi"}}
        {"method":"new_view"}
        {"method":"await_plugins","params":{"view_id":"view-id-1"}}"#;
    assert_says(String::from_utf8_lossy(&home.run(&[], script).stderr), "grumble");
}
