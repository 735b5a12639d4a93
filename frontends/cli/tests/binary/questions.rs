//! Completions, definitions and edits: from a plugin or a language server, to each frontend.

use serde_json::{Value, json};

use crate::language_servers::{ask, on, on_files, response};
use crate::support::{Frontend, Home, Nvim, Puppet, Server, Terminal, assert_says, span};

pub(crate) fn edit(line: u32, start: u32, end: u32, text: &str) -> Value {
    json!({"range": span(line, start, end), "newText": text})
}

pub(crate) fn beside(uri: &Value, name: &str) -> String {
    uri.as_str().unwrap().replace("main.c", name)
}

#[test]
fn any_plugin_can_answer_and_its_bad_answers_are_refused() {
    let home = Home::new();
    Puppet::install(home.write("sample", "日 a"), "answers = ['format']");
    let mut xi = Frontend::start(&home);
    let view = xi.open("sample");
    let mut puppet = Puppet::join(&home);
    assert_eq!(xi.about("puppet", "update_cmds", 1)["cmds"][0]["title"], "Format the file");
    let edits = |rev: u64, start: usize, end: usize| json!({"edits": [{"view_id": view, "rev": rev, "changes": [{"start": start, "end": end, "text": "b"}]}]});
    let relative = json!({"edits": [{"path": "sample", "crc32": 0, "changes": [{"start": 0, "end": 0, "text": "b"}]}]});
    for bad in
        [json!(7), json!({"locations": []}), edits(0, 1, 2), edits(0, 4, 99), edits(0, 5, 4), edits(9, 4, 5), relative]
    {
        ask(&mut xi, "format", json!({}));
        puppet.answer("question", bad);
        response(&mut xi, "format").unwrap_err();
    }
    let rpc = json!({"rpc_type": "request", "method": "format"});
    ask(&mut xi, "plugin", json!({"command": "plugin_rpc", "receiver": "puppet", "rpc": rpc}));
    puppet.answer("question", edits(0, 4, 5));
    assert_eq!(response(&mut xi, "plugin").unwrap(), "Changed 1 place in 1 file");
    assert_eq!(xi.text(), "日 b");
}

/// A frontend with a view on `sample`, and a plugin that is asked every kind of question.
fn answered_by_puppet(text: &str) -> (Frontend, Puppet) {
    let home = Home::new();
    Puppet::install(home.write("sample", text), "answers = ['complete', 'definition', 'format']");
    let mut xi = Frontend::start(&home);
    xi.open("sample");
    (xi, Puppet::join(&home))
}

#[test]
fn each_answer_has_exactly_its_documented_keys() {
    let (mut xi, mut puppet) = answered_by_puppet("ab");
    let view = xi.view.clone();
    let path = xi.home.path("sample");
    let mut check = |method: &str, answer: Value, expected: Value| {
        ask(&mut xi, method, json!({}));
        puppet.answer("question", answer);
        assert_eq!(response(&mut xi, method).unwrap(), expected);
    };

    let offer = |items: Value| json!({"completions": {"rev": 0, "start": 0, "items": items}});
    let item = json!({"text": "abc", "label": "abc", "kind": "", "detail": "", "changes": []});
    check("complete", offer(json!([{"text": "abc"}])), json!({"rev": 0, "start": 0, "prefix": "", "items": [item]}));
    let message = "There is nothing to complete here";
    check("complete", offer(json!([])), json!({"rev": 0, "start": 0, "prefix": "", "items": [], "message": message}));

    let found = json!({"locations": [{"view_id": view, "rev": 0, "line": 0, "column": 1}]});
    let locations = json!([{"path": path, "line": 0, "column": 1}]);
    check("find_definition", found.clone(), json!({"locations": locations}));
    check("go_to_definition", found, json!({"locations": locations, "view_id": view}));
    check("go_to_definition", json!({"locations": []}), json!({"locations": [], "message": "No definition was found"}));

    let edits = json!({"edits": [{"view_id": view, "rev": 0, "changes": [{"start": 0, "end": 1, "text": "x"}]}]});
    let changed = json!([{"view_id": view, "path": path, "count": 1, "opened": false}]);
    check("format", edits, json!({"changed": changed, "message": "Changed 1 place in 1 file"}));
}

#[test]
fn a_plugins_error_may_have_any_shape() {
    let (mut xi, mut puppet) = answered_by_puppet("");
    for (error, expected) in [
        (json!({"code": "no number", "message": "out of ideas"}), "out of ideas"),
        (json!({"code": 1, "message": 7}), "the plugin `puppet` failed"),
        (json!("no object"), "the plugin `puppet` failed"),
    ] {
        ask(&mut xi, "format", json!({}));
        puppet.refuse("question", error);
        assert_eq!(response(&mut xi, "format").unwrap_err(), expected);
    }
}

#[test]
fn vi_shows_the_result_of_a_plugins_command() {
    let home = Home::new();
    Puppet::install_for_user(home.write("sample", ""));
    let mut nvim = Nvim::embed(&home, &["sample"]);
    nvim.eval("1");
    let mut puppet = Puppet::join(&home);
    for (result, shown) in [(json!("done"), "done"), (json!({"count": 2}), r#"{"count":2}"#), (Value::Null, "")] {
        let running = nvim.ask("nvim_eval", json!(["trim(execute('Plugin puppet count'))"]));
        puppet.answer("method", result);
        assert_eq!(nvim.answer(running).unwrap(), shown);
    }
}

#[test]
fn late_edits_move_over_typing_unless_it_touched_them() {
    let (mut xi, mut server, _) = on("// x\r\na=1;\r\n", "");
    let whole = json!({"start": {"line": 0, "character": 0}, "end": {"line": 2, "character": 0}});
    ask(&mut xi, "format", json!({}));
    let request = server.expect("textDocument/formatting");
    xi.insert("😀");
    server.send(json!({"id": request["id"], "result": [{"range": whole, "newText": "// x\na = 1;\n"}]}));
    response(&mut xi, "format").unwrap();
    assert_eq!(xi.text(), "😀// x\r\na = 1;\r\n");
    xi.press("undo");
    assert_eq!(xi.text(), "😀// x\r\na=1;\r\n");

    ask(&mut xi, "format", json!({}));
    let request = server.expect("textDocument/formatting");
    xi.on_view("select", json!({"selections": [[11, 11]]}));
    xi.insert("b");
    server.send(json!({"id": request["id"], "result": [edit(1, 0, 1, "c")]}));
    assert_says(response(&mut xi, "format").unwrap_err(), "nothing was changed");
    assert_eq!(xi.text(), "😀// x\r\nab=1;\r\n");
}

#[test]
fn edits_to_several_files_are_all_made_or_none() {
    let (mut xi, mut server, uri) = on_files(&[("main.c", "old"), ("closed.txt", "😀old"), ("busy.txt", "old")], "");
    let mut guest = Frontend::guest(&xi.home);
    guest.open("a b/busy.txt");
    guest.insert("unsaved ");
    let changes = json!({"changes": {
        beside(&uri, "main.c"): [edit(0, 0, 3, "new")],
        beside(&uri, "closed.txt"): [edit(0, 2, 5, "new")],
        beside(&uri, "busy.txt"): [edit(0, 0, 3, "new")],
    }});
    ask(&mut xi, "rename", json!({"new_name": "new"}));
    server.answer("textDocument/rename", changes.clone());
    assert_says(response(&mut xi, "rename").unwrap_err(), "busy.txt no longer has the text");
    assert_eq!((xi.text(), xi.seen("view_opened").len()), ("old".into(), 0));
    assert_eq!(xi.request("list_buffers", json!({})).as_array().unwrap().len(), 2);

    guest.press("undo");
    ask(&mut xi, "rename", json!({"new_name": "new"}));
    server.answer("textDocument/rename", changes);
    let changed = response(&mut xi, "rename").unwrap()["changed"].take();
    assert_eq!((guest.text(), xi.home.read_text("a b/closed.txt")), ("new".into(), "😀old".into()));
    for (each, before) in changed.as_array().unwrap().iter().zip(["old", "old", "😀old"]) {
        xi.view = each["view_id"].as_str().unwrap().into();
        let first = xi.heard.iter().find(|message| message["params"]["view_id"] == xi.view).unwrap();
        assert_eq!(first["method"] == "view_opened", each["opened"]);
        assert_eq!(xi.text(), before.replace("old", "new"));
        xi.press("undo");
        assert_eq!(xi.text(), before);
    }
}

#[test]
fn a_completion_takes_in_later_typing_and_an_earlier_request_is_cancelled() {
    let (mut xi, mut server, _) = on("\n😀 p", "");
    xi.press("move_to_end_of_document");
    ask(&mut xi, "complete", json!({}));
    let first = server.expect("textDocument/completion");
    xi.notify("complete", json!({"view_id": xi.view}));
    assert_says(response(&mut xi, "complete").unwrap_err(), "cancelled");
    assert_eq!(server.expect("$/cancelRequest")["params"]["id"], first["id"]);
    let second = server.expect("textDocument/completion");

    xi.insert("u");
    let puts = json!({"label": "puts(s)", "kind": 3, "textEdit": edit(1, 3, 4, "puts"), "additionalTextEdits": [edit(0, 0, 0, "#io\n")]});
    server.send(json!({"id": second["id"], "result": {"isIncomplete": false, "items": [{"label": "zero"}, puts]}}));
    let menu = xi.last("show_completions");
    assert_eq!(
        (&menu["prefix"], &menu["items"][0]["kind"], &menu["items"][1]),
        (&json!("pu"), &json!("function"), &Value::Null)
    );
    xi.insert("t");
    xi.on_view("apply_completion", json!({"rev": menu["rev"], "start": menu["start"], "item": menu["items"][0]}));
    xi.insert("(");
    assert_eq!(xi.text(), "#io\n\n😀 puts(");
    xi.press("undo undo");
    assert_eq!(xi.text(), "\n😀 put");
}

#[test]
fn a_late_definition_does_not_take_the_cursor_from_someone_typing() {
    let (mut xi, mut server, uri) = on("a\nb", "");
    ask(&mut xi, "go_to_definition", json!({}));
    let request = server.expect("textDocument/definition");
    xi.insert("\n");
    server.send(json!({"id": request["id"], "result": [{"uri": uri, "range": span(1, 0, 1)}]}));
    let result = response(&mut xi, "go_to_definition").unwrap();
    assert_eq!((&result["locations"][0]["line"], result.get("view_id")), (&json!(2), Some(&Value::Null)));
    xi.insert("x");
    assert_eq!(xi.text(), "\nxa\nb");
}

pub(crate) fn project(text: &str) -> Home {
    let home = Home::new();
    Server::install(home.write("main.c", text).write("lib.txt", "\n😀 bad\n"), "needs_trust = false");
    home
}

#[test]
fn the_terminal_editor_shows_all_of_it() {
    let home = project("日 bad\n");
    let mut editor = Terminal::edit(&home, "one", &["main.c"]);
    let (mut server, document) = Server::join(&home);
    let (uri, found) = (&document["uri"], json!([{"range": span(0, 2, 5), "message": "no\x1b[2J good"}]));
    server.send(json!({"method": "textDocument/publishDiagnostics", "params": {"uri": uri, "diagnostics": found}}));
    editor.see("E  1 日 bad").see("E no␛[2J good").see("sh: 1 error");
    assert_eq!([7, 8, 10, 11].map(|x| editor.screen().cell(0, x).unwrap().underline()), [false, true, true, false]);

    editor.press("\x1bh");
    server.answer("textDocument/hover", json!({"contents": "A wide one"}));
    editor.see("A wide one").press("\x1b[B\0");
    let items = json!([{"label": "alpha", "detail": "int"}, {"label": "beta\x07"}, {"label": "bravo"}]);
    server.answer("textDocument/completion", items.clone());
    editor.see("alpha  int").see("beta␇").press("b").until(|this| !this.text().contains("alpha"));
    server.answer("textDocument/completion", items);
    editor.press("\x1b[B\r;").see("2 bravo;");

    editor.press("\x1bF");
    server.answer("textDocument/formatting", json!([edit(1, 0, 0, "  ")]));
    editor.see("2   bravo;").press("\x1bOQgood\r");
    let changes = json!({"changes": {beside(uri, "lib.txt"): [edit(1, 3, 6, "good")]}});
    assert_eq!(server.answer("textDocument/rename", changes)["newName"], "good");
    editor.see("lib.txt *").see("1 had to be opened").press("\x1b[24~");
    server.answer("textDocument/definition", json!({"uri": beside(uri, "lib.txt"), "range": span(1, 3, 6)}));
    editor.see("😀 good").see("Ln 2, Col 3");
}

#[test]
fn vi_takes_a_completions_import_however_the_menu_is_closed() {
    for (closing, line) in [("<C-y>;", "puts;"), ("(", "puts("), ("<Esc>a;", "puts;")] {
        let home = project("\n\n");
        let mut nvim = Nvim::embed(&home, &["main.c"]).with_ui(60, 10, json!({"ext_linegrid": true}));
        let (mut server, _) = Server::join(&home);
        nvim.keys("jip<C-x><C-o>");
        let puts = json!({"label": "puts", "additionalTextEdits": [edit(0, 0, 0, "#io\n")]});
        server.answer("textDocument/completion", json!([puts]));
        nvim.until(|nvim| nvim.grid.rows().iter().any(|row| row.contains("puts")));
        nvim.keys(&format!("<C-n>{closing}<Esc>"));
        assert_eq!(nvim.lines(), json!(["#io", "", line]));
        nvim.keys("uu");
        assert_eq!(nvim.lines(), json!(["", ""]));
    }
}

#[test]
fn vi_and_its_grid_show_all_of_it() {
    let home = project("日 bad\n");
    let mut nvim = Nvim::embed(&home, &["main.c"]).with_ui(60, 10, json!({"ext_linegrid": true}));
    let (mut server, document) = Server::join(&home);
    let see = |nvim: &mut Nvim, part: &str| nvim.until(|nvim| nvim.grid.rows().iter().any(|row| row.contains(part)));
    let (uri, found) = (&document["uri"], json!([{"range": span(0, 2, 5), "message": "no good"}]));
    server.send(json!({"method": "textDocument/publishDiagnostics", "params": {"uri": uri, "diagnostics": found}}));
    see(&mut nvim, "bad ■ no good");

    nvim.keys("wK");
    see(&mut nvim, "│no good");
    server.send(json!({"method": "textDocument/publishDiagnostics", "params": {"uri": uri, "diagnostics": []}}));
    nvim.until(|nvim| !nvim.grid.rows()[0].contains("no good"));
    nvim.keys("K");
    assert_eq!(server.answer("textDocument/hover", json!({"contents": "A wide one"}))["position"]["character"], 2);
    see(&mut nvim, "A wide one");
    nvim.keys("ob<C-x><C-o>");
    server.answer("textDocument/completion", json!([{"label": "alpha"}, {"label": "bravo", "detail": "int"}]));
    see(&mut nvim, "bravo");
    nvim.keys("<C-n><Esc>");
    assert_eq!(nvim.lines(), json!(["日 bad", "bravo"]));

    nvim.ask("nvim_input", json!([":Format<CR>"]));
    let request = server.expect("textDocument/formatting");
    nvim.keys("<C-c>");
    assert_eq!(server.expect("$/cancelRequest")["params"]["id"], request["id"]);

    let renaming = nvim.ask("nvim_command", json!(["Rename good"]));
    let changes =
        json!({beside(uri, "main.c"): [edit(0, 2, 5, "good")], beside(uri, "lib.txt"): [edit(1, 3, 6, "good")]});
    server.answer("textDocument/rename", json!({"changes": changes}));
    nvim.answer(renaming).unwrap();
    assert_eq!(nvim.lines(), json!(["日 good", "bravo"]));
    assert_says(nvim.eval("execute('ls')").as_str().unwrap(), "+ \"lib.txt\"");
    nvim.keys("u");
    assert_eq!(nvim.lines(), json!(["日 bad", "bravo"]));

    nvim.ask("nvim_input", json!(["gd"]));
    server.answer("textDocument/definition", json!({"uri": beside(uri, "lib.txt"), "range": span(1, 3, 6)}));
    assert_eq!(nvim.eval("[bufname(), line('.'), col('.'), getline('.')]"), json!(["lib.txt", 2, 6, "😀 good"]));
    nvim.keys("u<C-o>");
    assert_eq!(nvim.eval("[bufname(), getbufline('lib.txt', 2)]"), json!(["main.c", ["😀 bad"]]));

    nvim.command("command Format let g:own = 1");
    nvim.command("Format");
    assert_eq!(nvim.eval("g:own"), 1);
}
