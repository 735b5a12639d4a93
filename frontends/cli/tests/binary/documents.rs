//! The examples in the manual are run.
//!
//! In a block fenced as `wire`, `>` starts a message that is sent and `<` one that must arrive, in order, among others.
//! An expected object may leave out keys. Each block has a process and an empty folder of its own.

use serde_json::{Value, json};

use crate::support::{Home, Nvim};

fn fits(expected: &Value, actual: &Value) -> bool {
    match (expected, actual) {
        (Value::Object(expected), Value::Object(actual)) => {
            expected.iter().all(|(key, value)| actual.get(key).is_some_and(|actual| fits(value, actual)))
        }
        (Value::Array(expected), Value::Array(actual)) => {
            expected.len() == actual.len() && expected.iter().zip(actual).all(|(value, actual)| fits(value, actual))
        }
        _ => expected == actual,
    }
}

/// A line that starts with a space continues the message before it.
fn messages(block: &str, sign: &str) -> Vec<String> {
    block.replace("\n ", " ").lines().filter_map(|line| line.strip_prefix(sign)).map(String::from).collect()
}

fn run_examples(page: &str) {
    let blocks: Vec<_> = page.split("```wire\n").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    assert!(!blocks.is_empty());
    for block in blocks {
        let output = Home::new().pipe(messages(block, "> ").join("\n"));
        let mut rest = output.iter();
        for line in messages(block, "< ") {
            let expected = serde_json::from_str(&line).unwrap();
            assert!(rest.any(|actual| fits(&expected, actual)), "{line}\nis not among\n{}", Value::from(&output[..]));
        }
    }
}

#[test]
fn xi_protocol() {
    run_examples(include_str!("../../../../docs/xi-protocol.md"));
}

/// What the `vim` table holds, asked of a running editor.
fn lua_reference() -> String {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../lua/library/vim")).unwrap();
    let names = files.filter_map(|file| Some(file.unwrap().file_name().to_str()?.strip_suffix(".lua")?.to_owned()));
    let modules: Vec<_> = names.filter(|name| !name.starts_with('_')).collect();
    let mut nvim = Nvim::embed(&Home::new(), &["--headless", "--clean"]);
    nvim.call("nvim_exec_lua", json!([include_str!("lua_names.lua"), [modules]])).as_str().unwrap().into()
}

#[test]
fn the_neovim_reference_is_current() {
    let hub = ropewalk_nvim::Neovim::new(&ropewalk_core::Core::default(), |_, _, _| {});
    ropewalk_vim::add_functions(&hub.editor);
    ropewalk_lua::add_lua(&hub);
    let (path, page) = (
        concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/neovim-reference.md"),
        ropewalk_nvim::reference(&hub.editor) + &lua_reference(),
    );
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(path, &page).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == page, "run this test again with UPDATE_DOCS=1");
}

#[test]
fn the_guides() {
    run_examples(include_str!("../../../../docs/scripting.md"));
    run_examples(include_str!("../../../../docs/frontends.md"));
}

#[test]
fn history() {
    run_examples(include_str!("../../../../docs/history.md"));
}
