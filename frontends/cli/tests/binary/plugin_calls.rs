//! What a running plugin hears, and what it can do.

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::support::{Frontend, Home, Puppet, assert_says};

fn edit(rev: u64, base_len: usize, els: Value) -> Value {
    json!({"edit": {"rev": rev, "delta": {"base_len": base_len, "els": els}, "priority": 1, "after_cursor": false}})
}

#[test]
fn a_plugin_hears_of_a_buffer_from_start_to_end() {
    let (mut xi, mut puppet) = Puppet::on("héllo\n");
    let info = &puppet.info;
    assert_eq!(
        (&info["buf_size"], &info["nb_lines"], &info["path"]),
        (&json!(7), &json!(2), &json!(xi.home.path("sample")))
    );
    xi.press("move_right insert_newline");
    let delta = json!({"base_len": 7, "els": [{"copy": [0, 1]}, {"insert": "\n"}, {"copy": [1, 7]}]});
    let expected = json!({"view_id": xi.view, "rev": 1, "delta": delta, "new_len": 8, "new_line_count": 3,
        "edit_type": "newline", "author": "core", "undo_group": 1});
    assert_eq!(puppet.update(1), expected);
    xi.configure(json!({"tab_size": 3}));
    assert_eq!(puppet.wire.last("config_changed")["changes"], json!({"tab_size": 3}));
    xi.on_view("save", json!({"file_path": "new.c"}));
    xi.on_view("close_view", json!({}));
    assert_eq!(puppet.wire.last("did_close")["view_id"], xi.view);
    assert_eq!(puppet.wire.last("language_changed")["new_lang"], "C");
    assert_eq!(puppet.wire.last("did_save")["path"], json!(xi.home.path("new.c")));
}

#[test]
fn text_and_selections_can_be_read_at_an_old_revision() {
    let (mut xi, mut puppet) = Puppet::on("one\n日本");
    xi.insert("new\n");
    xi.press("move_right move_right_and_modify_selection");
    let mut read = |rev, unit, start| {
        puppet.wire.try_on_view("get_data", json!({"rev": rev, "unit": unit, "start": start, "max_size": 4}))
    };
    assert_eq!(
        read(0, "line", 1).unwrap(),
        json!({"chunk": "日", "offset": 4, "first_line": 1, "first_line_offset": 0})
    );
    assert_eq!(
        read(1, "utf8", 5).unwrap(),
        json!({"chunk": "ne\n", "offset": 5, "first_line": 1, "first_line_offset": 1})
    );
    assert_says(read(2, "utf8", 0).unwrap_err(), "no revision 2");
    assert_says(read(0, "utf8", 11).unwrap_err(), "past the end");
    assert_eq!(puppet.wire.on_view("get_selections", json!({"rev": 0})), json!([{"start": 1, "end": 2}]));
    assert_eq!(puppet.wire.on_view("line_count", json!({})), 3);
}

#[test]
fn a_late_edit_is_rebased_and_is_the_users_to_undo() {
    let (mut xi, mut puppet) = Puppet::on("one two");
    xi.insert("user ");
    puppet.say("edit", edit(0, 7, json!([{"copy": [0, 4]}, {"insert": "2"}])));
    assert_eq!((&*xi.text(), &puppet.update(2)["author"]), ("user one 2", &json!("plugin-1")));
    xi.press("undo");
    assert_eq!(xi.text(), "user one two");
}

#[test]
fn an_edit_can_join_the_users_undo_group_and_go_after_the_cursor() {
    let (mut xi, mut puppet) = Puppet::on("");
    xi.insert("(");
    let mut closer = edit(1, 1, json!([{"copy": [0, 1]}, {"insert": ")"}]));
    (closer["edit"]["undo_group"], closer["edit"]["after_cursor"]) =
        (puppet.update(1)["undo_group"].take(), json!(true));
    puppet.say("edit", closer);
    xi.insert("x");
    assert_eq!(xi.cache().marked(), "(x|)");
    xi.press("undo");
    assert_eq!(xi.text(), "");
}

#[test]
fn an_invalid_edit_is_refused() {
    for (bad, cause) in [
        (edit(0, 9, json!([{"insert": "x"}])), "base_len"),
        (edit(0, 3, json!([{"copy": [1, 3]}])), "cuts a character"),
        (edit(0, 3, json!([{"copy": [0, 4]}])), "within the text"),
        (edit(5, 3, json!([])), "no revision 5"),
    ] {
        let (mut xi, mut puppet) = Puppet::on("日");
        puppet.say("edit", bad);
        assert_says(xi.alert("`puppet`"), cause);
        assert_eq!(xi.text(), "日");
    }
}

#[test]
fn late_spans_and_annotations_land_on_their_text_and_move_with_it() {
    let (mut xi, mut puppet) = Puppet::on("one two three");
    xi.insert("é ");
    puppet.say("add_scopes", json!({"scopes": [["source.x", "comment"]]}));
    puppet.say(
        "update_spans",
        json!({"rev": 0, "start": 4, "len": 99, "spans": [{"start": 0, "end": 9, "scope_id": 0}]}),
    );
    puppet.say("update_spans", json!({"rev": 0, "start": 7, "len": 1, "spans": []}));
    let spans = json!([{"start": 0, "end": 7, "data": "outer"}, {"start": 4, "end": 7, "data": "inner"}]);
    puppet.say(
        "update_annotations",
        json!({"rev": 0, "start": 0, "len": 13, "annotation_type": {"Other": "note"}, "spans": spans}),
    );
    xi.insert("\n");
    let style = xi.last("def_style")["id"].take();
    assert_eq!(xi.cache().row(1)["styles"], json!([4, 3, style, 1, 5, style]));
    let notes = json!({"type": "note", "n": 2, "ranges": [[1, 0, 1, 7], [1, 4, 1, 7]], "payloads": ["outer", "inner"]});
    assert_eq!(xi.cache().annotations[1], notes);
}

#[test]
fn status_items_reach_later_views_and_go_with_the_plugin() {
    let (mut xi, mut puppet) = Puppet::on("");
    puppet.say("add_status_item", json!({"key": "k", "value": "1", "alignment": "right"}));
    puppet.say("update_status_item", json!({"key": "k", "value": "2"}));
    assert_eq!(xi.last("update_status_item")["value"], "2");
    let second = xi.open("sample");
    let item = json!({"view_id": second, "source": "puppet", "key": "k", "value": "2", "alignment": "right"});
    assert_eq!(xi.last("add_status_item"), item);
    xi.on_view("plugin", json!({"command": "stop", "plugin_name": "puppet"}));
    assert_eq!(xi.seen("remove_status_item"), [&json!({"view_id": second, "source": "puppet", "key": "k"})]);
}

#[test]
fn a_hover_goes_to_the_view_that_asked() {
    let (mut xi, mut puppet) = Puppet::on("one\ntwo");
    xi.open("sample");
    xi.edit("request_hover", json!({"request_id": 7, "position": {"line": 1, "column": 1}}));
    assert_eq!(puppet.wire.last("get_hover")["position"], 5);
    puppet.say("show_hover", json!({"request_id": 7, "result": {"Ok": {"content": "2", "range": null}}}));
    assert_eq!(xi.last("show_hover"), json!({"view_id": xi.view, "request_id": 7, "result": "2"}));
}

#[test]
fn a_command_from_a_second_view_names_the_view_that_the_plugin_knows() {
    let (mut xi, mut puppet) = Puppet::on("");
    let known = xi.view.clone();
    xi.open("sample");
    let rpc = json!({"method": "ask", "params": {"view": xi.view}});
    let params = json!({"command": "plugin_rpc", "view_id": xi.view, "receiver": "puppet", "rpc": rpc});
    xi.send(&json!({"method": "plugin", "params": params}));
    assert_eq!(puppet.wire.last("custom_command")["params"], json!({"view": known}));
}

#[test]
fn typing_goes_on_while_a_command_awaits_its_answer() {
    let (mut xi, mut puppet) = Puppet::on("");
    let params = json!({"view_id": xi.view, "receiver": "puppet", "request": {"method": "ask", "params": {"a": 1}}});
    xi.send(&json!({"id": "late", "method": "plugin", "params": {"method": "plugin_rpc", "params": params}}));
    xi.insert("typed");
    assert_eq!(puppet.wire.last("custom_command"), json!({"view_id": xi.view, "method": "ask", "params": {"a": 1}}));
    puppet.answer("method", json!(42));
    puppet.answer("sync", json!(1));
    xi.until(|xi| xi.heard.contains(&json!({"id": "late", "result": 42})));
}

#[test]
fn a_plugin_that_stops_reading_holds_nobody_up_and_catches_up_later() {
    let (mut xi, mut puppet) = Puppet::on("");
    puppet.signal(Signal::STOP);
    (0..2000).for_each(|_| xi.insert(&"y".repeat(200)));
    assert_eq!(xi.on_view("await_plugins", json!({"timeout_ms": 1}))["behind"][0], "puppet");
    puppet.signal(Signal::CONT);
    puppet.update(2000);
    let updates = puppet.wire.seen("update");
    let inserted = updates
        .iter()
        .flat_map(|update| update["delta"]["els"].as_array().unwrap())
        .filter_map(|el| el["insert"].as_str());
    assert_eq!(inserted.map(str::len).sum::<usize>(), 400_000);
    assert!(updates.len() < 1000, "the backlog comes as one update");
}

#[test]
fn the_rust_example_marks_counts_and_trims() {
    let build = ["build", "--quiet", "--workspace", "--example", "tidy", "--message-format", "json"];
    let built =
        String::from_utf8(std::process::Command::new(env!("CARGO")).args(build).output().unwrap().stdout).unwrap();
    let mut messages = built.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let program = messages.find(|message| message["target"]["name"] == "tidy").unwrap()["executable"].take();
    let home = Home::new();
    home.write(
        ".config/ropewalk/plugins/tidy/manifest.toml",
        include_str!("../../../../plugin-lib/examples/tidy/manifest.toml"),
    );
    std::os::unix::fs::symlink(program.as_str().unwrap(), home.path(".config/ropewalk/plugins/tidy/tidy")).unwrap();
    let mut xi = Frontend::start(home.write("sample", "é  \r\nb\n"));
    xi.open("sample");
    xi.await_plugins();
    assert_eq!(xi.last("add_status_item")["value"], "1 untidy");
    assert_eq!(xi.cache().row(0)["styles"].as_array().unwrap()[..2], [2, 2]);
    xi.edit("paste", json!({"chars": "a\t\n"}));
    assert_eq!(xi.try_command("tidy", "request", "trim"), Ok(json!(2)));
    xi.await_plugins();
    assert_eq!((&*xi.text(), xi.seen("remove_status_item").len()), ("a\r\né\r\nb\n", 1));
    assert_says(xi.try_command("tidy", "request", "fly").unwrap_err(), "no command `fly`");
}
