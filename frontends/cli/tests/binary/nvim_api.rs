//! Neovim's API on buffers and windows, alone and beside JSON clients.

use serde_json::{Value, json};

use crate::support::{Dice, Frontend, Home, Nvim, assert_says};

#[test]
fn the_command_line_is_neovims() {
    let home = Home::new();
    home.write("-a", "1\n2\n3\n")
        .write("b", "")
        .write("init", "let g:order .= 'u'")
        .write(".config/ropewalk/init.vim", "let g:own = 1");
    let flags = [
        "--headless",
        "-n",
        "-i",
        "NONE",
        "-u",
        "init",
        "--cmd",
        "let g:order = 'p'",
        "+2",
        "-c",
        "let g:order .= line('.')",
        "--",
        "-a",
        "b",
    ];
    assert_eq!(
        Nvim::embed(&home, &flags).eval("[g:order, bufname(), bufnr(), argc(), exists('g:own')]"),
        json!(["pu2", "-a", 1, 2, 0])
    );
    assert_eq!(Nvim::embed(&home, &[]).eval("exists('g:own')"), 1);
    assert_eq!(Nvim::embed(&home, &["--clean"]).eval("exists('g:own')"), 0);
    assert_eq!(Nvim::embed(&home, &["-c", "cquit 3"]).ended(), Some(3));
    assert_says(home.say(&["b"]).unwrap_err(), "ropewalk edit FILE");
}

#[test]
fn errors_are_worded_as_clients_expect() {
    let mut nvim = Nvim::on("a\n");
    for (method, arguments, error) in [
        ("nope", json!([]), json!([0, "Invalid method: nope"])),
        ("nvim_command", json!([]), json!([0, "Wrong number of arguments: expecting 1 but got 0"])),
        (
            "nvim_command",
            json!([1]),
            json!([0, "Wrong type for argument 1 when calling nvim_command, expecting String"]),
        ),
        ("nvim_command", json!(["foo"]), json!([0, "Vim:E492: Not an editor command: foo"])),
        ("nvim_buf_line_count", json!([9]), json!([1, "Invalid buffer id: 9"])),
        ("nvim_buf_get_lines", json!([0, 0, 5, true]), json!([1, "Index out of bounds"])),
        ("nvim_buf_set_lines", json!([0, 0, 0, true, ["a\nb"]]), json!([1, "String cannot contain newlines"])),
        ("nvim_get_var", json!(["x"]), json!([1, "Key not found: x"])),
        ("nvim_eval", json!(["nvim_buf_line_count(9)"]), json!([0, "Vim:E5555: API call: Invalid buffer id: 9"])),
    ] {
        assert_eq!(nvim.try_call(method, arguments), Err(error));
    }
    nvim.send(json!([2, "nvim_get_var", ["y"]]));
    assert_eq!(nvim.notice("nvim_error_event"), json!([1, "Key not found: y"]));
    let calls = json!([[["vim_eval", ["1"]], ["nvim_get_var", ["z"]], ["nvim_command", ["quit"]]]]);
    assert_eq!(nvim.call("nvim_call_atomic", calls), json!([[1], [1, 1, "Key not found: z"]]));
}

#[test]
fn names_may_be_bin_and_handles_ext() {
    let mut nvim = Nvim::on("a\nb\n");
    for (id, handle) in [(1, &b"\xd4\x00\x01"[..]), (2, b"\xd6\x00\x00\x00\x00\x01"), (3, b"\xd4\x01\x01")] {
        nvim.write(&[&[0x94, 0, 100 + id, 0xc4, 17], &b"buffer_line_count\x91"[..], handle].concat());
    }
    assert_eq!([nvim.answer(101), nvim.answer(102)], [Ok(json!(2)), Ok(json!(2))]);
    assert_says(nvim.answer(103).unwrap_err(), "expecting Buffer");
}

#[test]
fn no_arguments_of_the_right_types_break_any_function() {
    let (mut nvim, mut dice) = (Nvim::on("日本 e\u{301}\r\n\r\n\tb"), Dice::new(5));
    let functions = nvim.call("nvim_get_api_info", json!([]))[1]["functions"].take();
    let numbers = json!([0, 0, 1, 1, 2, 3, -1, -2, 1000, i64::MAX, i64::MIN]);
    let strings = json!(["", "a", "n", "<", "é", "\n", "ts", "b9999999999", "Error", "User"]);
    let maps =
        json!([{}, {}, {"id": 1}, {"end_row": 2, "end_col": 1}, {"details": true}, {"command": "a", "pattern": 1}]);
    for _ in 0..6000 {
        let function = &functions[dice.below(functions.as_array().unwrap().len())];
        let mut pick = |all: &Value| all[dice.below(all.as_array().unwrap().len())].clone();
        let argument = |parameter: &Value| match parameter[0].as_str().unwrap() {
            "Buffer" | "Window" | "Tabpage" => pick(&json!([0, 0, 1, 2])),
            "Integer" => pick(&numbers),
            "Boolean" => pick(&json!([true, false])),
            "String" => pick(&strings),
            "Dictionary" => pick(&maps),
            "ArrayOf(String)" => json!([pick(&strings), pick(&strings)]),
            "Object" => pick(&json!([0, -1, [1, 2], "User", null, {}])),
            _ => json!([pick(&numbers), pick(&numbers)]),
        };
        let arguments: Value = function["parameters"].as_array().unwrap().iter().map(argument).collect();
        let name = function["name"].as_str().unwrap();
        if !name.contains("feedkeys") && !name.contains("ui_") {
            let error = nvim.try_call(name, arguments.clone()).err().unwrap_or_default().to_string();
            assert!(
                !["Internal error", "Invalid method", "Wrong "].iter().any(|fault| error.contains(fault)),
                "{name}{arguments}: {error}"
            );
        }
    }
}

#[test]
fn edits_keep_the_bytes_around_them() {
    let mut nvim = Nvim::on(b"one\r\nt\xffo\r\nlast");
    nvim.call("nvim_buf_set_lines", json!([0, 1, 1, true, ["new"]]));
    nvim.call("nvim_buf_set_text", json!([0, 0, 1, 0, 2, ["X", "Y"]]));
    nvim.call("buffer_set_line", json!([0, -1, "end"]));
    assert_eq!(nvim.call("nvim_buf_get_text", json!([0, 0, 1, 1, -1, {}])), json!(["X", "Ye"]));
    nvim.command("write");
    assert_eq!(nvim.home.read("text"), b"oX\r\nYe\r\nnew\r\nt\xffo\r\nend");
}

#[test]
fn a_json_view_is_a_window() {
    let mut json = Frontend::host(Home::new().write("text", "one\ntwo\n"));
    json.open("text");
    let mut nvim = Nvim::guest(&json.home);
    let window = nvim.call("nvim_list_wins", json!([]))[1].take();
    let buffer = nvim.call("nvim_win_get_buf", json!([window]));
    assert!(nvim.call("nvim_list_bufs", json!([])).as_array().unwrap().contains(&buffer));
    nvim.call("nvim_buf_set_lines", json!([buffer, 0, 1, true, ["1", "1.5"]]));
    nvim.call("nvim_win_set_cursor", json!([window, [3, 3]]));
    json.insert("!");
    assert_eq!(json.text(), "1\n1.5\ntwo!\n");
    assert_eq!(nvim.call("nvim_win_get_cursor", json!([window])), json!([3, 4]));
    nvim.call("nvim_set_current_win", json!([window]));
    nvim.keys("ggdd");
    assert_eq!(json.text(), "1.5\ntwo!\n");
}

#[test]
fn events_keep_a_mirror_equal_whoever_edits() {
    let (mut nvim, mut dice) = (Nvim::on("one two\nthree\n\nfour"), Dice::new(7));
    let mut json = Frontend::guest(&nvim.home);
    json.open("text");
    nvim.call("nvim_buf_attach", json!([0, true, {}]));
    let keys =
        ["dd", "otwo<Esc>", "J", "u", "<C-r>", "p", "x", "j", "gg", ":%s/o/\\r/ge<CR>", "ggdG", "yyP", "<C-v>GIa<Esc>"];
    let mut mirror = Vec::new();
    for _ in 0..300 {
        match dice.below(4) {
            0 => json.insert(["é", "\n"][dice.below(2)]),
            _ => nvim.keys(keys[dice.below(keys.len())]),
        }
        let lines = nvim.lines();
        for event in nvim.messages.drain(..) {
            let [first, last] = [2, 3].map(|index| event[2][index].as_u64().map_or(0, |line| line as usize));
            mirror.splice(first..last, event[2][4].as_array().unwrap().clone());
        }
        assert_eq!(json!(mirror), lines);
    }
    json.leave();
    nvim.command("bwipeout!");
    assert_eq!(nvim.notice("nvim_buf_detach_event"), json!([1]));
}

#[test]
fn extmarks_move_with_the_text() {
    let mut nvim = Nvim::on("one two\nthree\n");
    let namespace = nvim.call("nvim_create_namespace", json!(["test"]));
    nvim.call("nvim_buf_set_extmark", json!([0, namespace, 0, 4, {"end_col": 7}]));
    nvim.call("nvim_buf_set_extmark", json!([0, namespace, 1, 0, {"right_gravity": false}]));
    nvim.keys("jIa<Esc>kOnew<Esc>jx");
    assert_eq!(nvim.call("nvim_buf_get_extmarks", json!([0, namespace, -1, 0, {}])), json!([[2, 2, 0], [1, 1, 3]]));
    nvim.call("nvim_buf_clear_namespace", json!([0, namespace, 2, -1]));
    assert_eq!(nvim.call("nvim_buf_get_extmarks", json!([0, namespace, 0, -1, {"details": true}]))[0][3]["end_col"], 6);
}

#[test]
fn mappings_autocommands_and_user_commands_are_made_by_the_api() {
    let mut nvim = Nvim::on("a\n");
    nvim.call("nvim_set_keymap", json!(["n", "Q", ":Add x y<CR>", {"noremap": true}]));
    nvim.call("nvim_create_user_command", json!(["Add", "call append(0, [<f-args>])", {"nargs": "*"}]));
    let group = nvim.call("nvim_create_augroup", json!(["test", {}]));
    let id = nvim.call(
        "nvim_create_autocmd",
        json!([["BufWritePre"], {"group": group, "pattern": "te*", "command": "$delete"}]),
    );
    nvim.keys("Q:w<CR>");
    assert_eq!(nvim.home.read_text("text"), "x\ny\n");
    assert_eq!(nvim.call("nvim_get_commands", json!([{}]))["Add"]["nargs"], "*");
    assert_eq!(nvim.call("nvim_get_autocmds", json!([{"group": "test"}]))[0]["id"], id);
    nvim.call("nvim_del_autocmd", json!([id]));
    assert_eq!(nvim.call("nvim_get_autocmds", json!([{"event": "BufWritePre"}])), json!([]));
}

#[test]
fn text_is_pasted_and_put() {
    let mut nvim = Nvim::on("ab\n");
    nvim.keys("a");
    for (part, phase) in [("  1\r", 1), ("\n2", 2), ("<Esc>", 3)] {
        nvim.call("nvim_paste", json!([part, true, phase]));
    }
    nvim.keys("<Esc>");
    nvim.call("nvim_put", json!([["x"], "l", true, false]));
    assert_eq!(nvim.lines(), json!(["a  1", "2<Esc>b", "x"]));
}

#[test]
fn an_acknowledged_edit_outlasts_a_crash() {
    let mut nvim = Nvim::on("one\n");
    nvim.keys("Atyped");
    nvim.call("nvim_buf_set_lines", json!([0, 1, 1, true, ["set"]]));
    let home = nvim.home.clone();
    drop(nvim);
    assert_eq!(home.say(&["recover", "text"]).unwrap(), "onetyped\nset\n");
    let mut nvim = Nvim::embed(&home, &["text"]);
    nvim.command("recover");
    assert_eq!(nvim.lines(), json!(["onetyped", "set"]));
}

#[test]
fn closing_one_stream_of_a_job_leaves_the_others() {
    let mut nvim = Nvim::on("");
    for (closed, kept, descriptor) in [("stderr", "stdout", 1), ("stdout", "stderr", 2)] {
        nvim.command(&format!("let options = {{'{kept}_buffered': 1}}"));
        nvim.command(&format!("let job = jobstart(['sh', '-c', 'read word; echo $word >&{descriptor}'], options)"));
        assert_says(nvim.try_call("nvim_eval", json!(["chanclose(job, 'typo')"])).unwrap_err(), "typo");
        assert_says(nvim.try_call("nvim_eval", json!(["chanclose(job, 'rpc')"])).unwrap_err(), "E906");
        nvim.command(&format!("call chanclose(job, '{closed}')"));
        let outcome = nvim.eval(&format!("[chansend(job, ['hi', '']), jobwait([job]), options.{kept}]"));
        assert_eq!(outcome, json!([3, [0], ["hi", ""]]));
    }
}

#[test]
fn written_text_is_shown_by_lines_and_none_is_lost() {
    let mut nvim = Nvim::on("");
    nvim.command("messages clear");
    for part in ["o", "ne\ntw", "o\n"] {
        nvim.call("nvim_out_write", json!([part]));
    }
    nvim.command(r#"call nvim_out_write("three\nfour")"#);
    assert_eq!(nvim.eval("split(execute('messages'))"), json!(["one", "two", "three", "four"]));
}

#[test]
fn a_default_highlight_gives_way_only_to_a_group_that_is_defined() {
    let mut nvim = Nvim::on("");
    nvim.call("nvim_set_hl", json!([0, "Link", {"link": "Target"}]));
    for (name, colour) in [("Link", 1), ("Target", 2), ("Target", 3)] {
        nvim.call("nvim_set_hl", json!([0, name, {"fg": colour, "default": true}]));
    }
    assert_eq!(nvim.call("nvim_get_hl_by_name", json!(["Link", true])), json!({"foreground": 2}));
}

#[test]
fn a_lines_virtual_text_is_replaced_even_after_it_has_moved() {
    let mut nvim = Nvim::on("one\ntwo\n");
    let namespace = nvim.call("nvim_buf_set_virtual_text", json!([0, 0, 0, [["old", "Error"]], {}]));
    nvim.call("nvim_buf_set_virtual_text", json!([0, namespace, 1, [["other", "Error"]], {}]));
    nvim.keys("Ix<Esc>");
    nvim.call("nvim_buf_set_virtual_text", json!([0, namespace, 0, [["new"]], {}]));
    let marks = nvim.call("nvim_buf_get_extmarks", json!([0, namespace, 0, -1, {"details": true}]));
    let texts: Value = marks.as_array().unwrap().iter().map(|mark| mark[3]["virt_text"].clone()).collect();
    assert_eq!(texts, json!([[["new"]], [["other", "Error"]]]));
}

#[test]
fn scripts_and_variables_are_held_to_the_memory_setting() {
    let home = Home::new();
    home.write(".config/ropewalk/config.toml", "max_script_memory = 2097152");
    let mut nvim = Nvim::embed(&home, &[]);
    let refusal = nvim.try_call("nvim_command", json!(["let l = map(range(100), 'range(10000)')"])).unwrap_err();
    assert_says(refusal, "limited to 2 MiB in all, which `max_script_memory` sets");
    let mut set = |name: &str| nvim.try_call("nvim_set_var", json!([name, "x".repeat(1_800_000)]));
    set("a").unwrap();
    assert_says(set("b").unwrap_err(), "max_script_memory");
    nvim.command("unlet a");
    assert_eq!(nvim.eval("len(range(50000))"), 50000);
}
