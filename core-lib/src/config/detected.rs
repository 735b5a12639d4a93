//! The settings that a file asks for: by its own text, and through `.editorconfig`.

use std::path::Path;

use super::{Settings, Table};
use crate::files::{Encoding, Format};
use crate::text::Text;
use crate::text::line_ending::LineEnding;

/// How much of a text its settings are detected from.
const SAMPLE: usize = 64 << 10;

#[derive(Debug, Clone, Default)]
pub(crate) struct DetectedSettings {
    pub(super) indentation: Table,
    pub(super) line_ending: Table,
}

impl DetectedSettings {
    pub(crate) fn line_ending(&self) -> LineEnding {
        if self.line_ending.values().any(|ending| ending == "\r\n") { LineEnding::CrLf } else { LineEnding::Lf }
    }

    pub(crate) fn set_line_ending(&mut self, ending: &str) {
        self.line_ending.insert("line_ending".into(), ending.into());
    }

    pub(crate) fn of(text: &Text, format: &Format) -> Self {
        let sample = text.slice_from(0, SAMPLE);
        // In case the first line is longer than the sample.
        let first_ending = || text.slice_from(text.line_end(Default::default()), 2);
        let ending = LineEnding::of(&sample).or_else(|| LineEnding::of(&first_ending()));
        let ending = if format.cr_only { Some(LineEnding::Lf) } else { ending };
        let line_ending = ending.map(|ending| ("line_ending".into(), ending.as_str().into())).into_iter().collect();
        Self { indentation: indentation(&sample), line_ending }
    }
}

/// Tabs if more lines start with one than with spaces. Otherwise the commonest step between lines that are indented
/// with spaces, leaving out steps of one, which are mostly block comments.
fn indentation(sample: &str) -> Table {
    let (mut tabbed, mut spaced, mut previous, mut steps) = (0, 0, 0, [0; 9]);
    for line in sample.lines().filter(|line| !line.trim().is_empty()) {
        let spaces = line.len() - line.trim_start_matches(' ').len();
        tabbed += usize::from(line.starts_with('\t'));
        spaced += usize::from(spaces > 1);
        if let Some(count) = spaces.checked_sub(previous).filter(|&step| step > 1).and_then(|step| steps.get_mut(step))
        {
            *count += 1;
        }
        previous = spaces;
    }
    let step = (2..steps.len()).rev().max_by_key(|&step| steps[step]).filter(|&step| steps[step] > 0);
    let spaces = |used: bool| ("translate_tabs_to_spaces".into(), used.into());
    match step {
        _ if tabbed > spaced => Table::from_iter([spaces(false)]),
        Some(step) => Table::from_iter([spaces(true), ("tab_size".into(), step.into())]),
        None => Table::new(),
    }
}

/// What the `.editorconfig` files above a path say of it. As their specification asks, what is not understood is
/// ignored.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct EditorConfig {
    pub(super) settings: Table,
    /// For a file that does not exist yet.
    pub format: Format,
}

impl EditorConfig {
    pub(crate) fn of(path: &Path) -> Self {
        // The library would wait for ever to open a pipe.
        let found = path.ancestors().skip(1).filter_map(|folder| folder.join(".editorconfig").metadata().ok());
        if found.map(|it| it.is_file() || it.is_dir()).min() != Some(true) {
            return Self::default();
        }
        let properties = ec4rs::properties_of(path).unwrap_or_default();
        let get = |key| properties.get_raw_for_key(key).into_str().to_ascii_lowercase();
        let number = |key| get(key).parse::<usize>().ok();
        let spaces = ["tab", "space"].iter().position(|&style| style == get("indent_style")).map(|at| at == 1);
        let (indent_size, tab_width) = (number("indent_size"), number("tab_width"));
        let tab_size = tab_width.or(indent_size);
        // 0 follows `tab_size`, so a later change of that one setting changes both widths.
        let indent_size = tab_size.map(|tab_size| indent_size.filter(|&size| size != tab_size).unwrap_or(0));
        let line_ending = [("lf", "\n"), ("crlf", "\r\n")].into_iter().find(|(name, _)| *name == get("end_of_line"));
        let settings = [
            ("translate_tabs_to_spaces", spaces.map(Into::into)),
            ("tab_size", tab_size.map(Into::into)),
            ("indent_size", indent_size.map(Into::into)),
            ("line_ending", line_ending.map(|(_, ending)| ending.into())),
            ("save_with_newline", get("insert_final_newline").parse::<bool>().ok().map(Into::into)),
        ];
        let settings = settings.into_iter().filter_map(|(key, value)| Some((key.to_string(), value?)));
        let charset = get("charset");
        let (label, marked) = charset.strip_suffix("-bom").map_or((&*charset, None), |label| (label, Some(true)));
        let format = Format::default().converted(Encoding::named(label).unwrap_or_default(), marked);
        Self {
            settings: settings.filter(|(key, value)| Settings::check(key, value).is_ok()).collect(),
            format: Format { cr_only: get("end_of_line") == "cr", ..format },
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    #[test]
    fn indentation_is_read_from_the_text() {
        let of = |sample| Value::from(indentation(sample));
        assert_eq!(of("a\n  b\n    c\n\n  d\n"), json!({"translate_tabs_to_spaces": true, "tab_size": 2}));
        assert_eq!(of("/*\n * a\n * b\n */\nc\n\td\n"), json!({"translate_tabs_to_spaces": false}));
        assert_eq!(of("prose\nonly\n"), json!({}));
    }
}
