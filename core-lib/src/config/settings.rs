//! The settings of one view.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use serde_json::{Number, Value};

use super::Table;
use crate::error::{Error, Result};
use crate::files::{Encoding, Hints};
use crate::text::line_ending::LineEnding;

/// Those that the bundled frontends and plugins read.
const OTHER_KEYS: [&str; 6] = ["keys", "language", "language_server", "name", "theme", "trusted_folders"];
const WIDEST_TAB: usize = 64;
const LONGEST_PAIR: usize = 64;

/// `docs/settings.md` says what each does.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Settings {
    pub auto_indent: bool,
    pub autodetect_whitespace: bool,
    pub comment: String,
    pub complete_as_you_type: bool,
    pub disabled_plugins: Vec<String>,
    pub encodings: Vec<String>,
    pub font_face: String,
    pub font_size: Number,
    pub format_on_save: bool,
    pub history: bool,
    pub history_days: u64,
    pub history_exclude: Vec<String>,
    pub history_file_size: u64,
    pub history_total_size: u64,
    pub indent_size: usize,
    pub line_ending: LineEnding,
    pub max_file_size: u64,
    pub merge: bool,
    pub plugin_search_path: Vec<PathBuf>,
    pub read_only: bool,
    pub review_typing: bool,
    pub save_in_place: bool,
    pub save_with_newline: bool,
    pub scroll_past_end: bool,
    pub short_undo_steps: bool,
    pub surrounding_pairs: Vec<(String, String)>,
    pub tab_size: usize,
    pub translate_tabs_to_spaces: bool,
    pub trim_trailing_whitespace: bool,
    pub use_tab_stops: bool,
    pub word_wrap: bool,
    pub wrap_width: usize,
    /// What frontends and plugins keep here for themselves.
    #[serde(flatten)]
    pub others: Table,
}

impl Default for Settings {
    fn default() -> Self {
        let pairs = [("\"", "\""), ("'", "'"), ("{", "}"), ("[", "]")];
        Self {
            auto_indent: true,
            autodetect_whitespace: true,
            comment: String::new(),
            complete_as_you_type: true,
            disabled_plugins: Vec::new(),
            encodings: Vec::new(),
            font_face: "InconsolataGo".into(),
            font_size: 14.into(),
            format_on_save: false,
            history: true,
            history_days: 90,
            history_exclude: Vec::new(),
            history_file_size: 32 << 20,
            history_total_size: 1 << 30,
            indent_size: 0,
            line_ending: LineEnding::Lf,
            max_file_size: 4 << 30,
            merge: true,
            plugin_search_path: Vec::new(),
            read_only: false,
            review_typing: false,
            save_in_place: false,
            save_with_newline: false,
            scroll_past_end: false,
            short_undo_steps: false,
            surrounding_pairs: pairs.map(|(open, close)| (open.into(), close.into())).into(),
            tab_size: 4,
            translate_tabs_to_spaces: true,
            trim_trailing_whitespace: false,
            use_tab_stops: true,
            word_wrap: false,
            wrap_width: 0,
            others: Table::new(),
        }
    }
}

impl Settings {
    /// Later layers win. Every value must have passed [`Settings::check`].
    pub(super) fn from_layers<'a>(layers: impl IntoIterator<Item = &'a Table>) -> Self {
        let merged: Table = layers.into_iter().flatten().map(|(key, value)| (key.clone(), value.clone())).collect();
        serde_json::from_value(merged.into()).unwrap_or_default()
    }

    pub(super) fn check(key: &str, value: &Value) -> Result<()> {
        let refuse = |cause: &str| Error::Invalid(format!("bad value for `{key:.100}`: {cause:.200}"));
        let alone = Table::from_iter([(key.into(), value.clone())]);
        let settings: Self = serde_json::from_value(alone.into()).map_err(|error| refuse(&error.to_string()))?;
        if !(1..=WIDEST_TAB).contains(&settings.tab_size) {
            return Err(refuse(&format!("it must be from 1 to {WIDEST_TAB}")));
        } else if settings.indent_size > WIDEST_TAB {
            return Err(refuse(&format!("it must be from 0 to {WIDEST_TAB}")));
        } else if settings.surrounding_pairs.iter().any(|(open, close)| open.len().max(close.len()) > LONGEST_PAIR) {
            return Err(refuse(&format!("neither half of a pair may be over {LONGEST_PAIR} bytes")));
        } else if let Some(unknown) = settings.encodings.iter().find_map(|label| Encoding::named(label).err()) {
            return Err(refuse(&unknown.to_string()));
        } else if key == "name" && !value.is_string() {
            return Err(refuse("it must be a string"));
        } else if key == "max_script_memory" && !value.is_u64() {
            return Err(refuse("it must be a number of bytes"));
        }
        Ok(())
    }

    /// The key that `key` differs from only in letter case or in what parts its words.
    pub(super) fn known_spelling(key: &str) -> Option<String> {
        let letters = |key: &str| key.replace(['_', '-'], "").to_lowercase();
        let mut known = Self::default().table().into_iter().map(|(key, _)| key).chain(OTHER_KEYS.map(String::from));
        known.find(|known| known != key && letters(known) == letters(key))
    }

    pub(crate) fn table(&self) -> Table {
        match serde_json::to_value(self) {
            Ok(Value::Object(table)) => table,
            _ => Table::new(),
        }
    }

    /// The settings that differ from `old`, with `null` for those that are gone.
    pub(crate) fn changes_since(&self, old: &Self) -> Table {
        let (new, old) = (self.table(), old.table());
        let keys: BTreeSet<_> = new.keys().chain(old.keys()).filter(|&key| new.get(key) != old.get(key)).collect();
        keys.into_iter().map(|key| (key.clone(), new.get(key).cloned().unwrap_or_default())).collect()
    }

    /// What they say of the encoding of a file that is to be read.
    pub(crate) fn encoding_hints(&self) -> Hints {
        let candidates = self.encodings.iter().filter_map(|label| Encoding::named(label).ok()).collect();
        Hints { candidates, ..Hints::default() }
    }

    /// The columns of one level of indentation.
    pub(crate) fn indent_width(&self) -> usize {
        if self.indent_size == 0 { self.tab_size } else { self.indent_size }
    }

    /// The tabs and spaces that indent a line by `width` columns.
    pub(crate) fn blanks(&self, width: usize) -> String {
        let tabs = if self.translate_tabs_to_spaces { 0 } else { width / self.tab_size };
        "\t".repeat(tabs) + &" ".repeat(width - tabs * self.tab_size)
    }

    /// The text of one level of indentation.
    pub(crate) fn indent_level(&self) -> String {
        self.blanks(self.indent_width())
    }
}
