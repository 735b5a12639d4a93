//! Which server a language has. Only the defaults here and the user's own settings say so.

use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::Deserialize;
use serde_json::Value;

pub(crate) const SETTING: &str = "language_server";
const DEFAULT_TIMEOUT: u32 = 30;

struct Known {
    command: &'static [&'static str],
    /// The core's name for each, and the protocol's.
    languages: &'static [(&'static str, &'static str)],
    root_markers: &'static [&'static str],
    runs_project_code: bool,
}

const KNOWN: [Known; 5] = [
    // Without the flag it offers the words of the text until it has parsed the file.
    Known {
        command: &["clangd", "--completion-parse=always"],
        languages: &[("C", "c"), ("C++", "cpp"), ("Objective-C", "objective-c"), ("Objective-C++", "objective-cpp")],
        root_markers: &["compile_commands.json", "compile_flags.txt", ".clangd"],
        runs_project_code: false,
    },
    Known {
        command: &["pylsp"],
        languages: &[("Python", "python")],
        root_markers: &["pyproject.toml", "setup.py", "setup.cfg"],
        runs_project_code: false,
    },
    // It runs build scripts and procedural macros.
    Known {
        command: &["rust-analyzer"],
        languages: &[("Rust", "rust")],
        root_markers: &["Cargo.lock", "Cargo.toml"],
        runs_project_code: true,
    },
    // A module chooses its toolchain, and flags for the C compiler.
    Known {
        command: &["gopls"],
        languages: &[("Go", "go")],
        root_markers: &["go.work", "go.mod"],
        runs_project_code: true,
    },
    // It loads the project's own copy of TypeScript.
    Known {
        command: &["typescript-language-server", "--stdio"],
        languages: &[
            ("TypeScript", "typescript"),
            ("TypeScriptReact", "typescriptreact"),
            ("JavaScript", "javascript"),
            ("JavaScript (Babel)", "javascriptreact"),
        ],
        root_markers: &["tsconfig.json", "jsconfig.json", "package.json"],
        runs_project_code: true,
    },
];

/// The setting, when it is a table.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Chosen {
    command: Option<Vec<String>>,
    needs_trust: Option<bool>,
    root_markers: Option<Vec<String>>,
    language_id: Option<String>,
    initialization_options: Value,
    settings: Value,
    timeout: Option<std::num::NonZeroU32>,
}

/// How to run a server. Files with equal ones and one root share a process.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Spec {
    /// Absolute.
    pub program: PathBuf,
    pub arguments: Vec<String>,
    pub needs_trust: bool,
    pub root_markers: Vec<String>,
    pub initialization_options: Value,
    pub settings: Value,
    /// It is taken to be stuck once it has owed an answer and said nothing for this long.
    pub timeout: Duration,
}

impl Spec {
    /// The server, and its name for the language. `None` if there is none, or it is not installed.
    pub(crate) fn find(language: &str, setting: &Value) -> Result<Option<(Self, String)>, String> {
        let bad = |cause: &dyn std::fmt::Display| format!("bad value for `{SETTING}`: {cause}");
        let chosen = match setting {
            Value::Bool(false) => return Ok(None),
            Value::Null | Value::Bool(true) => Ok(Chosen::default()),
            Value::Object(_) => Chosen::deserialize(setting),
            _ => Vec::deserialize(setting).map(|command| Chosen { command: Some(command), ..Chosen::default() }),
        };
        let chosen = chosen.map_err(|cause| bad(&cause))?;
        let id_in = |known: &Known| known.languages.iter().find(|(name, _)| *name == language).map(|(_, id)| *id);
        let usual = KNOWN.iter().find(|known| id_in(known).is_some());
        let Some(command) = chosen.command.or_else(|| Some(owned(usual?.command))) else { return Ok(None) };
        let (name, arguments) = command.split_first().ok_or_else(|| bad(&"the command is empty"))?;
        let name = expanded(name);
        if !name.is_absolute() && name.components().count() != 1 {
            return Err(bad(&"the program must be a name on PATH, or an absolute path"));
        }
        let Some(program) = installed(&name) else { return Ok(None) };
        let is_harmless = KNOWN.iter().any(|known| !known.runs_project_code && program.ends_with(known.command[0]));
        let spec = Self {
            arguments: arguments.into(),
            needs_trust: chosen.needs_trust.unwrap_or(!is_harmless),
            root_markers: chosen.root_markers.or(usual.map(|usual| owned(usual.root_markers))).unwrap_or_default(),
            initialization_options: chosen.initialization_options,
            settings: chosen.settings,
            timeout: Duration::from_secs(chosen.timeout.map_or(DEFAULT_TIMEOUT, u32::from).into()),
            program,
        };
        let id = chosen.language_id.or(usual.and_then(id_in).map(String::from));
        Ok(Some((spec, id.unwrap_or_else(|| language.to_lowercase()))))
    }

    pub(crate) fn name(&self) -> String {
        self.program.file_name().unwrap_or_default().to_string_lossy().into()
    }
}

fn owned(words: &[&str]) -> Vec<String> {
    words.iter().map(|&word| word.into()).collect()
}

pub(crate) fn expanded(path: &str) -> PathBuf {
    Path::new(path).strip_prefix("~").ok().zip(std::env::home_dir()).map_or(path.into(), |(rest, home)| home.join(rest))
}

/// A relative folder on PATH could be a project's, so it does not count.
fn installed(name: &Path) -> Option<PathBuf> {
    let can_run = |path: &PathBuf| path.metadata().is_ok_and(|it| it.is_file() && it.permissions().mode() & 0o111 != 0);
    if name.is_absolute() {
        return Some(name.into()).filter(can_run);
    }
    let folders = std::env::var_os("PATH")?;
    std::env::split_paths(&folders).filter(|folder| folder.is_absolute()).map(|folder| folder.join(name)).find(can_run)
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_missing_server_is_no_error_and_a_wrong_setting_is() {
        for setting in [json!(null), json!(false), json!(["no-such-server"]), json!({"timeout": 3})] {
            assert_eq!(Spec::find("Plain Text", &setting), Ok(None));
        }
        for setting in [json!("sh"), json!([]), json!(["./sh"]), json!(["bin/sh"]), json!({"comand": ["sh"]})] {
            assert!(Spec::find("C", &setting).is_err(), "{setting}");
        }
    }

    #[test]
    fn an_unknown_server_needs_trust_and_keeps_the_markers_of_its_language() {
        let (spec, id) = Spec::find("C++", &json!(["sh", "-e"])).unwrap().unwrap();
        assert_eq!((spec.needs_trust, &*spec.root_markers[0], &*id), (true, "compile_commands.json", "cpp"));
    }
}
