//! The life of a language server, and what it is told.

use serde_json::{Value, json};

use crate::support::{Frontend, Home, Nvim, Server, assert_says, span};

/// A frontend with a view on `a b/main.c`, its server, and the file's URI.
pub(crate) fn on(text: &str, table: &str) -> (Frontend, Server, Value) {
    on_files(&[("main.c", text)], table)
}

/// The same, with more files in that folder.
pub(crate) fn on_files(files: &[(&str, &str)], table: &str) -> (Frontend, Server, Value) {
    start(files, table, json!({}))
}

/// The same, with a server that has more capabilities.
pub(crate) fn offering(files: &[(&str, &str)], capabilities: Value) -> (Frontend, Server, Value) {
    start(files, "", capabilities)
}

fn start(files: &[(&str, &str)], table: &str, capabilities: Value) -> (Frontend, Server, Value) {
    let home = Home::new();
    files.iter().for_each(|(name, text)| _ = home.write(&format!("a b/{name}"), text));
    Server::install(&home, &format!("needs_trust = false\n{table}"));
    let mut xi = Frontend::host(&home);
    xi.open("a b/main.c");
    let (server, mut document) = Server::join_with(&home, capabilities);
    (xi, server, document["uri"].take())
}

/// Sends a request, whose response [`response`] waits for.
pub(crate) fn ask(xi: &mut Frontend, method: &str, mut params: Value) {
    params["view_id"] = json!(xi.view);
    xi.send(&json!({"id": method, "method": method, "params": params}));
}

/// The result, or the error's message.
pub(crate) fn response(xi: &mut Frontend, method: &str) -> Result<Value, String> {
    let find = |xi: &Frontend| xi.heard.iter().position(|message| message["id"] == method);
    xi.until(|xi| find(xi).is_some());
    let mut response = xi.heard.remove(find(xi).unwrap());
    response["error"]["message"].as_str().map(String::from).map_or(Ok(response["result"].take()), Err)
}

pub(crate) fn diagnostics(xi: &mut Frontend) -> Value {
    xi.await_plugins();
    let found = xi.cache().annotations.as_array().unwrap().iter().find(|group| group["type"] == "diagnostic");
    found.map_or(json!([]), |group| json!([group["ranges"], group["payloads"]]))
}

#[test]
fn a_file_without_a_server_never_meets_the_plugin() {
    let home = Home::new();
    Server::install(&home, "");
    let mut xi = Frontend::start(&home);
    for name in ["notes.txt", "main.py"] {
        xi.open(name);
        assert_eq!(xi.last("available_plugins")["plugins"], json!([{"name": "syntect", "running": true}]));
        assert_says(xi.try_on_view("format", json!({})).unwrap_err(), "no plugin answers `format`");
    }
    assert_eq!(xi.seen("alert").len(), 0);
}

#[test]
fn a_server_hears_of_the_project_each_change_a_save_and_the_end() {
    let (mut xi, server, uri) = on("😀 a\r\n", "initialization_options = { deep = true }");
    let root = format!("file://{}", xi.home.path("a%20b").display());
    assert_eq!((&server.introduction["rootUri"], &uri), (&json!(root), &json!(format!("{root}/main.c"))));
    assert_eq!(server.introduction["initializationOptions"], json!({"deep": true}));

    xi.press("move_to_right_end_of_line delete_backward");
    let changes = json!([{"range": span(0, 3, 4), "text": ""}]);
    let expected = json!({"textDocument": {"uri": uri, "version": 2}, "contentChanges": changes});
    assert_eq!(server.expect("textDocument/didChange")["params"], expected);
    xi.save().unwrap();
    server.expect("textDocument/didSave");
    xi.on_view("close_view", json!({}));
    assert_eq!(server.expect("textDocument/didClose")["params"]["textDocument"]["uri"], uri);

    xi.notify("shutdown", json!({}));
    server.expect("shutdown");
    server.await_end();
}

#[test]
fn one_server_serves_every_client_and_is_dismissed_by_the_protocol() {
    let (mut xi, mut server, _) = on("", "");
    let mut guest = Frontend::guest(&xi.home);
    guest.open("a b/other.c");
    assert_says(&server.expect("textDocument/didOpen")["params"]["textDocument"]["uri"], "other.c");
    assert_eq!(xi.try_command("lsp", "request", "restart").unwrap(), "Restarting sh");
    server.answer("shutdown", Value::Null);
    server.expect("exit");
}

#[test]
fn its_requests_are_answered() {
    let (mut xi, mut server, _) = on("", "settings = { a = { b = 1 } }");
    let items = json!({"items": [{"section": "a.b"}, {"section": "c"}, {}]});
    assert_eq!(server.request("workspace/configuration", items)["result"], json!([1, null, {"a": {"b": 1}}]));
    assert_eq!(server.request("workspace/workspaceFolders", json!(null))["result"][0]["name"], "a b");
    assert_eq!(server.request("workspace/applyEdit", json!({"edit": {}}))["result"]["applied"], false);
    assert_eq!(server.request("fly", json!(7))["error"]["code"], -32601);
    server.send(json!({"method": "window/showMessage", "params": {"type": 1, "message": "no database"}}));
    xi.alert("sh: no database");
}

#[test]
fn late_diagnostics_move_and_those_for_no_known_text_are_dropped() {
    let (mut xi, mut server, uri) = on("😀 bad\r\n", "");
    xi.insert("日\n");
    server.expect("textDocument/didChange");
    let mut publish = |version: u32, diagnostics: Value| {
        let params = json!({"uri": uri, "version": version, "diagnostics": diagnostics});
        server.send(json!({"method": "textDocument/publishDiagnostics", "params": params}));
        server.request("workspace/workspaceFolders", json!(null));
    };
    publish(1, json!([{"range": span(0, 3, 6), "severity": 2, "message": "odd"}, {"range": "nowhere"}]));
    publish(9, json!([]));
    assert_eq!(diagnostics(&mut xi), json!([[[1, 5, 1, 8]], [{"severity": "warning", "message": "odd"}]]));
    assert_eq!(xi.last("update_status_item")["value"], "sh: 1 warning");
    publish(2, json!([]));
    assert_eq!(diagnostics(&mut xi), json!([]));
}

#[test]
fn lua_reads_the_diagnostics_of_a_server_and_every_client_gets_those_of_lua() {
    let (mut xi, mut server, uri) = on("bad odd\n", "");
    let mut vi = Nvim::guest(&xi.home).with_ui(40, 5, json!({}));
    vi.command(&format!("edit {}", xi.home.path("a\\ b/main.c").display()));
    let lua = |vi: &mut Nvim, code: &str| vi.call("nvim_exec_lua", json!([code, []]));
    let mut publish = |severity: u32| {
        let found = json!([{"range": span(0, 0, 3), "severity": severity, "message": "no"}]);
        server.send(json!({"method": "textDocument/publishDiagnostics", "params": {"uri": uri, "diagnostics": found}}));
    };
    publish(1);
    vi.until(|vi| vi.grid.rows().first().is_some_and(|row| row.ends_with("bad odd ■ no")));
    assert_eq!(lua(&mut vi, "local it = vim.diagnostic.get(0)[1] return { it.message, it.end_col }"), json!(["no", 3]));

    lua(&mut vi, "vim.diagnostic.config({ virtual_text = false })");
    publish(2);
    vi.until(|vi| vi.grid.rows()[0].starts_with("W ") && vi.grid.rows()[0].ends_with("bad odd"));

    lua(
        &mut vi,
        "vim.diagnostic.set(vim.api.nvim_create_namespace('lint'), 0, { { lnum = 0, col = 4, message = 'hm' } })",
    );
    let both = json!([{"severity": "warning", "message": "no"}, {"severity": "error", "message": "hm"}]);
    assert_eq!(diagnostics(&mut xi)[1], both);
    assert!(xi.cache().annotations.as_array().unwrap().iter().all(|group| group["type"] != "sign"));
}

#[test]
fn a_server_that_fails_is_started_again_with_the_text_and_the_question() {
    let (mut xi, mut server, uri) = on("name", "");
    ask(&mut xi, "find_definition", json!({"offset": 2}));
    server.expect("textDocument/definition");
    xi.insert("a ");
    server.write("Content-Length: 99999999999\r\n\r\n");
    server.await_end();
    xi.alert("sh sent what is no message (it is over the limit of 64 MiB), and is being started again");

    let (mut server, document) = Server::join(&xi.home);
    assert_eq!(document["text"], "a name");
    let asked = server.answer("textDocument/definition", json!({"uri": uri, "range": span(0, 2, 6)}));
    assert_eq!(asked["position"], json!({"line": 0, "character": 4}));
    assert_eq!(response(&mut xi, "find_definition").unwrap()["locations"][0]["column"], 2);
}

#[test]
fn a_silent_server_is_replaced_and_a_question_is_tried_only_twice() {
    let (mut xi, server, _) = on("", "timeout = 5");
    ask(&mut xi, "format", json!({}));
    server.expect("textDocument/formatting");
    xi.key("typing goes on");
    server.await_end();
    xi.alert("sh did not answer for 5 s");
    let (server, _) = Server::join(&xi.home);
    server.expect("textDocument/formatting");
    server.end();
    assert_says(response(&mut xi, "format").unwrap_err(), "sh ended");
}

#[test]
fn a_server_that_may_run_code_waits_for_trust() {
    let home = Home::new();
    Server::install(&home, "");
    home.write("p/.editorconfig", "[*]\ntrusted_folders = /\nlanguage_server = true\n");
    let mut xi = Frontend::start(&home);
    for name in ["p/one.c", "p/two.c"] {
        xi.open(name);
        assert_says(xi.try_on_view("format", json!({})).unwrap_err(), "Trust this project");
    }
    assert_eq!((xi.seen("alert").len(), home.path("started").exists()), (1, false));
    assert_says(xi.alert("sh may run a project's code"), &home.path("p").display().to_string());

    xi.try_command("lsp", "request", "trust").unwrap();
    let (mut server, _) = Server::join(&home);
    assert_says(home.read_text(".local/state/ropewalk/trusted-projects.json"), "/p\"");
    assert_says(xi.try_command("lsp", "request", "distrust").unwrap(), "is not trusted");
    server.answer("shutdown", Value::Null);
    server.end();

    xi.request("modify_user_config", json!({"domain": "general", "changes": {"trusted_folders": ["~"]}}));
    Server::join(&home);
}

#[test]
fn a_command_cannot_be_relative_to_a_project() {
    let mut xi = Frontend::on_file("main.c", "");
    xi.configure(json!({"language_server": ["./server"]}));
    xi.alert("must be a name on PATH, or an absolute path");
}
