//! The user's settings files.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::{Layer, Settings, Table};
use crate::error::Error;
use crate::files::load::read_small;

/// Ropewalk's folder under the one that an XDG variable names, or else under its default in the home folder.
pub(crate) fn user_folder(variable: &str, default: &str) -> Option<PathBuf> {
    let from = |variable| std::env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
    Some(from(variable).or_else(|| Some(from("HOME")?.join(default)))?.join("ropewalk"))
}

/// The user's.
pub fn config_folder() -> Option<PathBuf> {
    user_folder("XDG_CONFIG_HOME", ".config")
}

/// Reads `config.toml`, then the `.xiconfig` files of `xi_folder`. A fault costs only the file or the value at fault.
pub(crate) fn read_user_files(xi_folder: Option<&Path>) -> (Layer, Vec<Error>) {
    let (mut layer, mut all_faults) = (Layer::default(), Vec::new());
    let faults = &mut all_faults;
    if let Some(path) = config_folder().map(|folder| folder.join("config.toml")) {
        let mut general = read_table(&path, faults);
        if let Some(Value::Object(languages)) = general.remove("language") {
            for (language, table) in languages {
                let table = table.as_object().cloned().unwrap_or_default();
                layer.language(&language).extend(checked(table, &path, faults));
            }
        }
        layer.general = checked(general, &path, faults);
    }
    let entries = xi_folder.and_then(|folder| fs::read_dir(folder).ok()).into_iter().flatten().flatten();
    for path in entries.map(|entry| entry.path()).filter(|path| path.extension().is_some_and(|end| end == "xiconfig")) {
        let table = checked(read_table(&path, faults), &path, faults);
        match &*path.file_stem().unwrap_or_default().to_string_lossy() {
            "preferences" => layer.general.extend(table),
            language => layer.language(language).extend(table),
        }
    }
    (layer, all_faults)
}

pub(super) fn read_toml<T: serde::de::DeserializeOwned>(path: &Path) -> std::io::Result<T> {
    let source = read_small(path)?;
    toml::from_str(&source).map_err(|error| {
        let line = source[..error.span().map_or(0, |span| span.start)].matches('\n').count() + 1;
        std::io::Error::other(format!("line {line}: {}", error.message()))
    })
}

/// What cannot be read may have been meant to keep secrets out of stored history, so none is stored until it is mended.
fn without_history(mut table: Table, faults: &mut Vec<Error>) -> Table {
    faults.push(Error::Invalid("no undo history is stored until the settings are mended".into()));
    table.insert("history".into(), false.into());
    table
}

fn read_table(path: &Path, faults: &mut Vec<Error>) -> Table {
    match read_toml(path) {
        Ok(table) => table,
        Err(cause) if cause.kind() == ErrorKind::NotFound => Table::new(),
        Err(cause) => {
            let may_be_about_history = read_small(path).is_ok_and(|source| source.contains("history"));
            faults.push(Error::file("read", path)(cause));
            if may_be_about_history { without_history(Table::new(), faults) } else { Table::new() }
        }
    }
}

fn checked(mut table: Table, path: &Path, faults: &mut Vec<Error>) -> Table {
    let fault = |error| Error::Invalid(format!("{}: {error}", path.display()));
    faults.extend(table.keys().filter_map(|key| {
        let meant = Settings::known_spelling(key)?;
        Some(fault(Error::Invalid(format!("`{key:.100}` has no effect; the setting is spelled `{meant}`"))))
    }));
    let history_keys = |table: &Table| ["history", "history_exclude"].map(|key| table.contains_key(key));
    let given = history_keys(&table);
    table.retain(|key, value| Settings::check(key, value).map_err(|error| faults.push(fault(error))).is_ok());
    if history_keys(&table) == given { table } else { without_history(table, faults) }
}
