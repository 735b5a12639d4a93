//! Completion as one types, snippets, signatures and code actions in the terminal, with either keys.

use serde_json::{Value, json};

use crate::questions::{beside, edit, project};
use crate::support::{Home, Nvim, Server, Terminal, span};

const COMPLETION: &str = "textDocument/completion";
const SIGNATURE: &str = "textDocument/signatureHelp";

fn start(text: &str, has_vi_keys: bool, capabilities: Value) -> (Home, Terminal, Server, Value) {
    let home = project(text);
    let mut editor = if has_vi_keys { Terminal::edit_with_vi } else { Terminal::edit }(&home, "one", &["main.c"]);
    let (mut server, mut document) = Server::join_with(&home, capabilities);
    server.send(json!({"method": "window/showMessage", "params": {"type": 2, "message": "ready"}}));
    editor.see("sh: ready");
    (home, editor, server, document["uri"].take())
}

fn function() -> Value {
    json!([{"label": "fill", "detail": "paints", "insertText": "fill(${1:area}, ${2:ink})", "insertTextFormat": 2}])
}

fn type_a_call(editor: &mut Terminal, server: &mut Server) {
    editor.press("f");
    server.answer(COMPLETION, function());
    editor.see("paints").press("\r").until(|this| !this.text().contains("paints")).press("f");
    server.answer(COMPLETION, function());
    editor.see("paints").press("\t").see("fill(area, ink)").press("1\t2\t;").see("fill(1, 2);");
}

#[test]
fn a_menu_opens_by_itself_leaves_enter_alone_and_tab_fills_in_a_snippet() {
    for has_vi_keys in [false, true] {
        let (home, mut editor, mut server, _) = start("\n", has_vi_keys, json!({}));
        if has_vi_keys {
            editor.press("i").see("INSERT");
        }
        type_a_call(&mut editor, &mut server);
        editor.press("\rf");
        // Earlier keys have asked too.
        let request =
            std::iter::repeat_with(|| server.expect(COMPLETION)).find(|it| it["params"]["position"]["line"] == 2);
        server.send(
            json!({"id": request.unwrap()["id"], "result": [{"label": "far"}, {"label": "fir", "detail": "tree"}]}),
        );
        editor.see("tree").press(if has_vi_keys { "\x0e\x0e\r!\x03:wq\r" } else { "\x1b[B\r!\x13\x11" }).ended();
        assert_eq!(home.read_text("main.c"), "f\nfill(1, 2);\nfir!\n");
    }
}

#[test]
fn a_signature_shows_while_a_call_is_typed() {
    let help = json!({"signatures": [{"label": "fill(int area)", "parameters": [{"label": "int area"}]}]});
    for (has_vi_keys, shown) in [(false, "fill(int area)"), (true, "fill(«int area»)")] {
        let capabilities = json!({"signatureHelpProvider": {"triggerCharacters": ["("]}});
        let (_home, mut editor, mut server, _) = start("\n", has_vi_keys, capabilities);
        editor.press(if has_vi_keys { "i(" } else { "(" });
        server.answer(SIGNATURE, help.clone());
        editor.see(shown).press(")");
        server.answer(SIGNATURE, Value::Null);
        editor.until(|this| !this.text().contains("area"));
    }
}

#[test]
fn a_code_action_is_chosen_from_a_list() {
    for (has_vi_keys, asking, choosing) in [(false, "\x1b\r", "\x1b[B\r"), (true, "gra", "2")] {
        let (_home, mut editor, mut server, uri) = start("bad\n", has_vi_keys, json!({"codeActionProvider": true}));
        editor.press(asking);
        let fix = json!({"title": "Mend it", "edit": {"changes": {uri.as_str().unwrap(): [edit(0, 0, 3, "good")]}}});
        server.answer("textDocument/codeAction", json!([{"title": "Leave it"}, fix]));
        editor.see("Mend it").press(choosing).see("good").see("Changed 1 place");
    }
}

#[test]
fn a_reference_is_picked_and_gone_to() {
    for (has_vi_keys, asking, typing) in [(false, "\x1b[C\x1b[24;2~", "!"), (true, "lgrr", "i!")] {
        let (_home, mut editor, mut server, uri) =
            start("a;\nb = a;\n", has_vi_keys, json!({"referencesProvider": true}));
        editor.press(asking);
        let asked = server.answer("textDocument/references", json!([{"uri": uri, "range": span(1, 4, 5)}]));
        assert_eq!(asked["position"]["character"], 1);
        editor.see("main.c:2").press("\r").press(typing).see("b = !a;");
    }
}

#[test]
fn grn_asks_for_the_name_and_the_buffer_follows_its_file() {
    let (home, mut editor, mut server, uri) = start("old\n", true, json!({}));
    editor.press("grn").see("New name: old").press("er\r");
    let change = json!({"textDocument": {"uri": uri, "version": null}, "edits": [edit(0, 0, 3, "older")]});
    let steps = json!([change, {"kind": "rename", "oldUri": uri, "newUri": beside(&uri, "moved.c")}]);
    assert_eq!(server.answer("textDocument/rename", json!({"documentChanges": steps}))["newName"], "older");
    editor.see("moved.c").press(":wq\r").ended();
    assert_eq!((home.read_text("moved.c"), home.path("main.c").exists()), ("older\n".into(), false));
}

#[test]
fn vi_formats_on_save_as_an_undo_step_of_its_own() {
    let home = project("a=1\n");
    let config = ".config/ropewalk/config.toml";
    home.write(config, format!("format_on_save = true\n{}", home.read_text(config)));
    let mut nvim = Nvim::embed(&home, &["main.c"]);
    nvim.keys("A;<Esc>");
    let (mut server, _) = Server::join(&home);
    let saving = nvim.ask("nvim_command", json!(["write"]));
    server.answer("textDocument/formatting", json!([edit(0, 1, 2, " = ")]));
    nvim.answer(saving).unwrap();
    assert_eq!((home.read_text("main.c"), nvim.eval("&modified")), ("a = 1;\n".into(), json!(0)));
    nvim.keys("u");
    assert_eq!(nvim.lines(), json!(["a=1;"]));
}

#[test]
fn vi_asks_again_when_the_word_outgrows_its_menu_and_opens_none_unasked_when_clean() {
    let home = project("\n");
    let mut nvim = Nvim::embed(&home, &["--clean", "main.c"]).with_ui(60, 10, json!({"ext_linegrid": true}));
    let (mut server, _) = Server::join(&home);
    let see = |nvim: &mut Nvim, part: &str| nvim.until(|nvim| nvim.grid.rows().iter().any(|row| row.contains(part)));
    nvim.keys("in");
    assert_eq!(nvim.lines(), json!(["n"]));
    nvim.keys("_<C-x><C-o>");
    let asked = server.answer(COMPLETION, json!({"isIncomplete": true, "items": [{"label": "n_100"}]}));
    assert_eq!(asked["position"]["character"], 2);
    see(&mut nvim, "n_100");
    nvim.keys("2");
    server.answer(COMPLETION, json!([{"label": "n_299"}]));
    see(&mut nvim, "n_299");
}

#[test]
fn a_save_that_could_not_format_says_so() {
    let home = project("a\n");
    let config = ".config/ropewalk/config.toml";
    home.write(config, format!("format_on_save = true\n{}", home.read_text(config)));
    let mut editor = Terminal::edit(&home, "one", &["main.c"]);
    let (mut server, _) = Server::join(&home);
    editor.see("main.c").press(" \x13");
    let request = server.expect("textDocument/formatting");
    server.send(json!({"id": request["id"], "error": {"code": 1, "message": "no"}}));
    editor.see("Saved. The file was not formatted");
    assert_eq!(home.read_text("main.c"), " a\n");
}

#[test]
fn vi_asks_nothing_for_the_keys_of_a_macro_of_normal_or_of_a_repeat() {
    let home = project("\n");
    let mut nvim = Nvim::embed(&home, &["main.c"]).with_ui(60, 10, json!({"ext_linegrid": true}));
    let (server, _) = Server::join(&home);
    for keys in ["qaAa", "<Esc>q", ".", ":normal Ab<CR>", ":let @b = 'Ac'<CR>@b", "d"] {
        nvim.keys(keys);
        nvim.lines();
    }
    assert_eq!(nvim.lines(), json!(["aabcd"]));
    assert_eq!(server.expect(COMPLETION)["params"]["position"]["character"], 5);
}
