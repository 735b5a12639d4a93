//! What the `.editorconfig` files above a path say of it.
//!
//! `ec4rs` matches the sections' patterns. The lines are read here, since it gives up on a whole file at one that it does
//! not understand.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::Path;

use serde_json::Value;

use super::{Settings, Table};
use crate::files::load::read_small;
use crate::files::{Encoding, Format};

/// No more are reported for one path.
const MOST_FAULTS: usize = 3;

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct EditorConfig {
    pub(super) settings: Table,
    /// For a file that does not exist yet.
    pub format: Format,
    /// For one that does.
    pub charset: Option<Encoding>,
    /// Each names a line that was left out.
    pub faults: Vec<String>,
}

/// A value in lower case, and where it stands.
struct Property {
    value: String,
    origin: String,
}

/// Those that apply to one path, by key.
#[derive(Default)]
struct Properties {
    all: BTreeMap<String, Property>,
    faults: Vec<String>,
}

impl Properties {
    fn of(path: &Path) -> Self {
        let mut properties = Self::default();
        for folder in path.ancestors().skip(1) {
            let file = folder.join(".editorconfig");
            match read_small(&file) {
                Ok(source) if properties.add_file(&file, &source, path.strip_prefix(folder).unwrap_or(path)) => break,
                Ok(_) => {}
                Err(cause) if matches!(cause.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {}
                Err(cause) => properties.faults.push(format!("cannot read {}: {cause}", file.display())),
            }
        }
        properties
    }

    /// Adds what no nearer file has said of `relative`. Returns whether this file is the root.
    fn add_file(&mut self, file: &Path, source: &str, relative: &Path) -> bool {
        let (mut own, mut is_root) = (BTreeMap::new(), false);
        // `None` before the first section.
        let mut applies = None;
        for (index, line) in source.lines().map(str::trim).enumerate() {
            let origin = || format!("{}, line {}", file.display(), index + 1);
            if line.is_empty() || line.starts_with(['#', ';']) {
                continue;
            } else if let Some(header) = line.strip_prefix('[') {
                let pattern = header.rsplit_once(']').map(|(pattern, _)| pattern);
                applies = Some(pattern.is_some_and(|pattern| ec4rs::Section::new(pattern).applies_to(relative)));
                self.faults.extend(
                    pattern.is_none().then(|| format!("{}: the section has no `]`, and is left out", origin())),
                );
            } else if let Some((key, value)) = line.split_once('=').filter(|(key, _)| !key.is_empty()) {
                let (key, value) = (key.trim().to_lowercase(), without_comment(value).to_lowercase());
                match applies {
                    None if key == "root" => is_root = value == "true",
                    Some(true) => drop(own.insert(key, Property { value, origin: origin() })),
                    _ => {}
                }
            } else {
                self.faults.push(format!("{}: `{line:.60}` is not `key = value`, and is left out", origin()));
            }
        }
        own.append(&mut self.all);
        self.all = own;
        is_root
    }

    /// A value that `parse` does not understand is a fault.
    fn get<T>(&mut self, key: &str, parse: impl Fn(&str) -> Option<T>) -> Option<T> {
        let Property { value, origin } = self.all.get(key).filter(|it| !matches!(&*it.value, "" | "unset"))?;
        let parsed = parse(value);
        self.faults
            .extend(parsed.is_none().then(|| format!("{origin}: `{key}` cannot be `{value:.60}`, and is left out")));
        parsed
    }
}

/// No value that is used here has such a character.
fn without_comment(value: &str) -> &str {
    value.split(['#', ';']).next().unwrap_or_default().trim()
}

fn width(value: &str) -> Option<usize> {
    value.parse().ok().filter(|&width: &usize| Settings::check("tab_size", &width.into()).is_ok())
}

/// The encoding, and whether it must have a byte-order mark.
fn charset(value: &str) -> Option<(Encoding, Option<bool>)> {
    let (label, marked) = value.strip_suffix("-bom").map_or((value, None), |label| (label, Some(true)));
    Some((Encoding::named(label).ok()?, marked))
}

impl EditorConfig {
    pub(crate) fn of(path: &Path) -> Self {
        let mut properties = Properties::of(path);
        let spaces = properties.get("indent_style", |style| matches!(style, "tab" | "space").then(|| style == "space"));
        let indent_size =
            properties.get("indent_size", |size| if size == "tab" { Some(None) } else { width(size).map(Some) });
        let tab_size = properties.get("tab_width", width).or(indent_size.flatten());
        // 0 follows `tab_size`, so a later change of that one setting changes both widths.
        let indent_size = tab_size.map(|tab_size| indent_size.flatten().filter(|&size| size != tab_size).unwrap_or(0));
        let endings = [("lf", "\n"), ("crlf", "\r\n"), ("cr", "\r")];
        let ending = properties.get("end_of_line", |name| Some(endings.iter().find(|it| it.0 == name)?.1));
        let mut flag = |key| properties.get(key, |value| value.parse::<bool>().ok()).map(Value::from);
        let settings = [
            ("translate_tabs_to_spaces", spaces.map(Value::from)),
            ("tab_size", tab_size.map(Value::from)),
            ("indent_size", indent_size.map(Value::from)),
            ("line_ending", ending.filter(|ending| *ending != "\r").map(Value::from)),
            ("save_with_newline", flag("insert_final_newline")),
            ("trim_trailing_whitespace", flag("trim_trailing_whitespace")),
        ];
        let charset = properties.get("charset", charset);
        let (encoding, marked) = charset.unwrap_or_default();
        properties.faults.truncate(MOST_FAULTS);
        Self {
            settings: settings.into_iter().filter_map(|(key, value)| Some((key.into(), value?))).collect(),
            format: Format { cr_only: ending == Some("\r"), ..Format::default().converted(encoding, marked) },
            charset: charset.map(|(encoding, _)| encoding),
            faults: properties.faults,
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn an_unusual_line_costs_only_itself() {
        let folder = tempfile::tempdir().unwrap();
        let outer =
            b"\xef\xbb\xbfroot = true\n[*]\nindent_size = 3\nindent_style = tab\n[sub/*.txt]\ntab_width = 8 # wide\n";
        let inner =
            b"# caf\xe9\n[*]\nprefix =\ntab_width: 5\nIndent_Style = Space\nend_of_line = dos\n[*.c\nindent_size = 7\n";
        std::fs::create_dir(folder.path().join("sub")).unwrap();
        std::fs::write(folder.path().join(".editorconfig"), outer).unwrap();
        std::fs::write(folder.path().join("sub/.editorconfig"), inner).unwrap();
        let found = EditorConfig::of(&folder.path().join("sub/a.txt"));
        assert_eq!(
            Value::from(found.settings),
            json!({"indent_size": 3, "tab_size": 8, "translate_tabs_to_spaces": true})
        );
        let lines: Vec<_> = found.faults.iter().map(|fault| &fault[fault.find("line ").unwrap()..][..6]).collect();
        assert_eq!(lines, ["line 4", "line 7", "line 6"]);
    }
}
