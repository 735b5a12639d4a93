//! Scripts that edit in the session of a person who is typing.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;

use serde_json::json;

use crate::support::{Nvim, assert_says};

/// A UI that is in the middle of an insert in the first line, and a script in its session.
fn typing() -> (Nvim, Nvim) {
    let mut person = Nvim::on_file("file", "one\ntwo\nthree\n").with_ui(60, 10, json!({"ext_linegrid": true}));
    person.home.write("other", "three\n");
    person.keys(":args file other<CR>Aab");
    let script = Nvim::guest(&person.home);
    (person, script)
}

fn changes(nvim: &mut Nvim) -> String {
    nvim.eval("execute('Changes')").as_str().unwrap().into()
}

#[test]
fn a_scripts_edit_is_a_step_of_its_own_under_its_own_name() {
    let (mut person, mut script) = typing();
    script.call("nvim_buf_set_lines", json!([0, 2, 3, true, ["3"]]));
    assert_says(changes(&mut person), "file:3           api ");
    script.call("nvim_set_client_info", json!(["tool", {}, "remote", {}, {}]));
    script.call("nvim_buf_set_lines", json!([0, 3, 3, true, ["4"]]));
    script.call("nvim_set_client_info", json!(["tool", {}, "remote", {}, {"author": "bot"}]));
    script.call("nvim_buf_set_lines", json!([0, 1, 2, true, ["2"]]));
    script.call("nvim_buf_set_lines", json!([0, 1, 2, true, ["II"]]));
    script.keys("c");
    person.keys("d<Esc>");
    let listed = changes(&mut person);
    assert!(listed.contains("file:2           bot ") && listed.contains("file:4           tool"), "{listed}");
    assert!(!listed.contains("file:1"), "{listed}");
    for text in ["oneab II 3 4", "oneab 2 3 4", "oneab two 3 4", "oneab two 3", "oneab two three", "one two three"] {
        person.keys("u");
        assert_eq!(person.eval("join(getline(1, '$'))"), text);
    }
}

#[test]
fn a_scripts_commands_leave_the_person_where_they_type() {
    for command in ["bufdo %s/three/3/", "argdo %s/three/3/", "windo %s/three/3/", "%s/three/3/", "normal GS3"] {
        let (mut person, mut script) = typing();
        script.command(command);
        person.keys("cd<Esc>");
        assert_eq!(person.lines(), json!(["oneabcd", "two", "3"]), "{command}");
        person.keys("u");
        assert_eq!(person.lines(), json!(["oneab", "two", "3"]), "{command}");
        let is_in_other = command.starts_with(['a', 'b']);
        assert_eq!(person.eval("getbufline('other', 1)"), json!([if is_in_other { "3" } else { "three" }]));
    }
}

#[test]
fn the_calls_that_answer_one_request_are_one_step_and_a_paste_is_another() {
    let (mut person, mut script) = typing();
    let channel = script.call("nvim_get_api_info", json!([]))[0].clone();
    person.send(json!([2, "nvim_input", [format!("<Esc>:call rpcrequest({channel}, 'go')<CR>")]]));
    let request = script.take(|message| message[0] == 0);
    script.call("nvim_buf_set_lines", json!([0, 1, 2, true, ["2"]]));
    script.call("nvim_buf_set_lines", json!([0, 2, 3, true, ["3"]]));
    script.send(json!([1, request[1], null, null]));
    person.keys("ggAc");
    script.call("nvim_paste", json!(["!", false, -1]));
    person.keys("<Esc>");
    for text in ["oneabc 2 3", "oneab 2 3", "oneab two three"] {
        person.keys("u");
        assert_eq!(person.eval("join(getline(1, '$'))"), text);
    }
}

#[test]
fn a_script_without_a_ui_beside_it_is_the_sessions_user() {
    let mut script = Nvim::on("one\n");
    script.call("nvim_buf_set_lines", json!([0, 0, 1, true, ["1"]]));
    assert_says(changes(&mut script), "no changes");
    script.command("undo");
    assert_eq!(script.lines(), json!(["one"]));
}

#[test]
fn a_command_on_a_vim_channel_is_a_step_of_its_own_too() {
    let (mut person, _) = typing();
    let mut peer = UnixStream::connect(person.home.path("socket")).unwrap();
    writeln!(peer, r#"["ex", "%s/three/3/"] ["expr", "1", -1]"#).unwrap();
    BufReader::new(&peer).lines().find(|line| line.as_ref().unwrap().starts_with("[-1")).unwrap().unwrap();
    person.keys("cd<Esc>u");
    assert_eq!(person.lines(), json!(["oneab", "two", "3"]));
    assert_says(changes(&mut person), "file:3           api ");
}
