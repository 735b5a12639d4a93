//! Undo among several authors, and who wrote what.

use serde_json::{Value, json};

use crate::support::{Frontend, Home, Nvim, Puppet, assert_says};

/// Two people with vi keys on one file.
fn pair(text: &str) -> (Nvim, Nvim) {
    let first = Nvim::on(text).with_ui(40, 9, json!({}));
    let second = Nvim::guest(&first.home).with_ui(40, 9, json!({}));
    (first, second)
}

/// A person with vi keys, and a JSON client on the same file.
fn mixed(text: &str) -> (Nvim, Frontend) {
    let vi = Nvim::on(text);
    let mut json = Frontend::guest(&vi.home);
    json.open("text");
    (vi, json)
}

fn authors(frontend: &mut Frontend) -> Vec<Value> {
    let parts = frontend.on_view("attribution", json!({}));
    parts.as_array().unwrap().iter().map(|part| json!([part["end"], part["author"], part["kind"]])).collect()
}

#[test]
fn a_slip_that_was_undone_leaves_no_trace() {
    for slip in ["ddu", "dGu", "ccoops<Esc>u", "VGUu", "Ju", ":%s/./x/g<CR>u"] {
        let (mut first, mut second) = pair("let total = price * qty;\nreturn total;\n");
        first.keys("gg3wcwcost<Esc>");
        second.keys(&format!("gg{slip}"));
        assert_eq!(first.eval("getpos('.')[1:2]"), json!([1, 16]), "{slip}");
        first.keys("u");
        assert_eq!(first.lines(), json!(["let total = price * qty;", "return total;"]), "{slip}");
        assert_eq!(first.eval("&modified"), 0, "{slip}");
    }
}

#[test]
fn an_undo_takes_one_step_even_if_another_has_deleted_all_of_it() {
    let (mut first, mut second) = pair("a\nb\n");
    first.keys("A1<Esc>jA2<Esc>");
    second.keys("Gdd");
    first.keys("u");
    assert_eq!(first.lines(), json!(["a1"]));
    second.keys("u");
    assert_eq!(first.lines(), json!(["a1", "b"]));
}

#[test]
fn marks_extmarks_and_cursors_come_back_with_their_text() {
    let (mut vi, mut json) = mixed("one\ntwo words\nthree\n");
    let namespace = vi.call("nvim_create_namespace", json!(["test"]));
    let mark = vi.call("nvim_buf_set_extmark", json!([0, namespace, 1, 4, {"end_col": 7}]));
    vi.keys("jwmajmbkl");
    json.press("select_all delete_backward");
    json.insert("other\n");
    assert_eq!(vi.eval("line(\"'a\")"), 0);
    json.press("undo undo");
    assert_eq!(vi.eval("[getpos(\"'a\")[1:2], line(\"'b\"), getpos('.')[1:2]]"), json!([[2, 5], 3, [2, 6]]));
    let found = vi.call("nvim_buf_get_extmark_by_id", json!([0, namespace, mark, {"details": true}]));
    assert_eq!([&found[0], &found[1], &found[2]["end_col"]], [1, 4, 7]);

    json.on_view("select", json!({"selections": [[5, 9]]}));
    let before = json.cache().marked();
    vi.keys("ddu");
    json.sync();
    assert_eq!(json.cache().marked(), before);
}

#[test]
fn a_cursor_that_has_moved_on_stays_where_it_is() {
    let (mut first, mut second) = pair("one\ntwo\nthree\n");
    first.keys("jl");
    second.keys("jdd");
    first.keys("gg");
    second.keys("u");
    assert_eq!(first.eval("line('.')"), 1);
}

#[test]
fn ones_own_undo_puts_marks_on_their_lines_wherever_others_have_moved_those() {
    let (mut first, mut second) = pair("one\ntwo\nthree\n");
    first.keys("jmajmbkdd");
    second.keys("ggOzero<Esc>");
    first.keys("u");
    assert_eq!(first.eval("[line(\"'a\"), line(\"'b\")]"), json!([3, 4]));
}

#[test]
fn what_was_undone_and_typed_over_is_reached_without_touching_the_steps_of_others() {
    let (mut first, mut second) = pair("\n\n");
    first.keys("Aa<Esc>Ab<Esc>uAc<Esc>:w<CR>Ad<Esc>uuAe<Esc>");
    second.keys("GAX<Esc>");
    let rows = [
        ("g-", "acd"),
        ("2g-", "ab"),
        ("g+", "ac"),
        (":undo 5<CR>", "ae"),
        (":earlier 1f<CR>", "ac"),
        (":earlier 1d<CR>", ""),
        (":later 1f<CR>", "ac"),
        (":later 9h<CR>", "ae"),
        (":undo 0<CR><C-r><C-r>", "ae"),
        (":undo 2<CR>u", "a"),
    ];
    for (keys, line) in rows {
        first.keys(keys);
        assert_eq!(first.lines(), json!([line, "X"]), "{keys}");
    }
    let mut tree = first.eval("undotree()");
    fn drop_times(entries: &mut Value) {
        for entry in entries.as_array_mut().unwrap() {
            assert!(entry.as_object_mut().unwrap().remove("time").unwrap().as_u64() > Some(1 << 30));
            entry.get_mut("alt").into_iter().for_each(drop_times);
        }
    }
    drop_times(&mut tree["entries"]);
    let others = json!([{"seq": 5, "alt": [{"seq": 3, "save": 1}, {"seq": 4}]}]);
    assert_eq!(tree["entries"], json!([{"seq": 1}, {"seq": 2, "curhead": 1, "newhead": 1, "alt": others}]));
    assert_eq!([&tree["seq_cur"], &tree["seq_last"], &tree["save_last"], &first.eval("changenr()")], [1, 5, 1, 1]);
    let listed = first.eval("map(split(execute('undolist'), \"\\n\"), 'v:val[:13]')");
    assert_eq!(listed, json!(["number changes", "     2       2", "     4       3", "     5       2"]));
    assert_says(first.try_call("nvim_command", json!(["undo 6"])).unwrap_err(), "E830");
    assert_says(first.try_call("nvim_command", json!(["earlier 1x"])).unwrap_err(), "E475");
}

#[test]
fn json_clients_walk_their_states_too() {
    let mut xi = Frontend::on("");
    xi.insert("lost");
    xi.press("undo");
    xi.insert("new");
    xi.press("earlier");
    assert_eq!(xi.cache().marked(), "lost|");
    xi.press("later later");
    assert_eq!(xi.text(), "new");
}

#[test]
fn a_step_can_be_ended_and_one_that_took_itself_back_is_passed_over() {
    let mut xi = Frontend::on("");
    xi.insert("a");
    xi.press("end_undo_step");
    xi.insert("b");
    xi.press("indent outdent undo");
    assert_eq!(xi.text(), "a");
}

#[test]
fn each_step_has_its_author_and_its_kind() {
    let (mut xi, mut puppet) = Puppet::on("old");
    xi.request("hello", json!({"name": "ann"}));
    xi.insert("A");
    let els = json!([{"copy": [0, 4]}, {"insert": "P"}]);
    puppet.say("edit", json!({"edit": {"rev": 1, "delta": {"base_len": 4, "els": els}}}));
    xi.save().unwrap();
    xi.home.write("sample", "AoldPD");
    xi.until(|xi| xi.cache().marked().ends_with('D'));
    let expected = json!([[1, "ann", "client"], [4, null, null], [5, "puppet", "plugin"], [6, "disk", "disk"]]);
    assert_eq!(Value::from(authors(&mut xi)), expected);
    assert!(xi.on_view("attribution", json!({"end": 1}))[0]["time"].as_u64() > Some(1 << 30));
}

#[test]
fn a_client_without_a_name_has_the_login_name() {
    let home = Home::new();
    let mut command = home.command(crate::support::BINARY);
    command.env("USER", "login");
    let mut xi = Frontend::spawn(&home, command);
    xi.open("file");
    xi.insert("x");
    assert_eq!(authors(&mut xi), [json!([1, "login", "client"])]);

    let from_system = String::from_utf8(home.command("id").arg("-un").output().unwrap().stdout).unwrap();
    assert_eq!(Frontend::start(&home).request("list_clients", json!({}))[0]["name"], from_system.trim_end());
}

#[test]
fn any_step_or_a_part_of_it_can_be_reverted_and_that_undone() {
    let (mut vi, mut json) = mixed("one and one\n");
    vi.command("s/one/three/g");
    json.on_view("select", json!({"selections": [[2, 2]]}));
    json.insert("_");
    let step = json.on_view("attribution", json!({}))[0]["step"].take();
    json.on_view("revert_step", json!({"step": step, "start": 11}));
    assert_eq!(json.text(), "th_ree and one\n");
    json.on_view("revert_step", json!({"step": step}));
    assert_eq!(json.text(), "one_ and one\n");
    json.press("undo undo");
    assert_eq!(json.text(), "th_ree and three\n");

    let mut refusal = |params| json.try_on_view("revert_step", params).unwrap_err();
    assert_says(refusal(json!({"step": 99})), "not in the history");
    assert_says(refusal(json!({"step": step, "start": 7, "end": 9})), "changed nothing there");
    assert_says(refusal(json!({"step": step, "start": 7, "end": 1})), "lies before");
    vi.keys("u");
    assert_says(refusal(json!({"step": step})), "has been undone");
}
