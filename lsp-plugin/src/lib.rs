//! Language servers, as a plugin process. `docs/language-servers.md` is the manual.
//!
//! `plugin` gives each buffer to the `server` of its project. A server's pipes are worked by threads of their own, so
//! nothing here waits for one. `answers` turns what a server says into byte offsets of the text that it had then.
//! `disk` finds out which of the project's other files change under a server.
//!
//! It serves the binary of this workspace, and is no part of the stable API.
#![doc(hidden)]

mod alarm;
mod answers;
mod config;
mod disk;
mod document;
mod plugin;
mod project;
mod server;
mod text;
mod uri;

use std::path::PathBuf;

use ropewalk_plugin::protocol::Manifest;
use serde_json::{Map, Value, json};

const ANSWERS: [&str; 13] = [
    "complete",
    "definition",
    "rename",
    "format",
    "references",
    "type_definition",
    "implementation",
    "symbols",
    "workspace_symbols",
    "unopened_diagnostics",
    "trigger_completion",
    "signature",
    "code_actions",
];

/// Runs the plugin on standard input and output. The projects that the user trusts are kept in `state_folder`.
pub fn run(state_folder: Option<PathBuf>) {
    ropewalk_plugin::run(plugin::Lsp::new(project::Trust::in_folder(state_folder)));
}

/// What the plugin offers. Whoever bundles it says how it is started.
pub fn manifest() -> Manifest {
    let commands = [
        ("trust", "Trust this project", "Lets language servers run the project's code"),
        ("distrust", "Stop trusting this project", "Takes that back"),
        ("restart", "Restart the language server", "Also starts one that was left stopped"),
    ];
    let command = |(method, title, description)| {
        let call = json!({"rpc_type": "request", "method": method});
        serde_json::from_value(json!({"title": title, "description": description, "rpc_cmd": call})).ok()
    };
    Manifest {
        name: "lsp".into(),
        answers: ANSWERS.map(String::from).into(),
        commands: commands.into_iter().filter_map(command).collect(),
        ..Manifest::default()
    }
}

/// Whether a file in this language, with these settings, needs the plugin: it has a server that is installed, or a
/// setting for one that is wrong and must be reported.
pub fn has_server(language: &str, settings: &Map<String, Value>) -> bool {
    !matches!(config::Spec::find(language, settings.get(config::SETTING).unwrap_or(&Value::Null)), Ok(None))
}
