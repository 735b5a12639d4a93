//! What scripts learn of a completion: its events and `complete_info()`.

use super::items::Item;
use super::menu::Reason;
use super::{Completion, Kind};
use crate::ex::with;
use crate::{Result, Value, Vi};

impl Kind {
    /// As `complete_info()` has it.
    fn name(self) -> &'static str {
        match self {
            Self::Keyword { .. } => "keyword",
            Self::Line => "whole_line",
            Self::File => "files",
            Self::Dictionary => "dictionary",
            Self::Thesaurus => "thesaurus",
            Self::CommandLine => "cmdline",
            Self::Function => "function",
            Self::Omni | Self::Server => "omni",
            Self::Script => "eval",
        }
    }
}

fn no_item() -> Value {
    Value::dict::<&str>([])
}

/// All the matches. With `marks`, each says whether the menu shows it.
fn all_items(open: &Completion, marks: bool) -> Value {
    let mut is_shown = vec![false; open.items.len()];
    open.shown.iter().for_each(|index| is_shown[*index] = true);
    let entry = |(item, is_shown): (&Item, bool)| {
        let entry = item.to_script();
        if let (Value::Dict(dict), true) = (&entry, marks) {
            dict.set("match", Value::Bool(is_shown));
        }
        entry
    };
    open.items.iter().zip(is_shown).map(entry).collect()
}

impl Vi<'_> {
    pub(super) fn finish_completion(&self, reason: Reason) -> Result<()> {
        let ended = self.with_completion(|open| {
            let word = open.selected().filter(|_| reason == Reason::Accept).map(|item| item.word.clone());
            (open.status, word.unwrap_or_default())
        });
        let Some((status, word)) = ended else { return Ok(()) };
        if !status.is_inserted {
            self.editor.globals.vim.set("completed_item", no_item());
        }
        let fired = self.fire("CompleteDonePre", &self.buffer());
        self.close_completion();
        fired?;
        let reason = match reason {
            Reason::Accept => "accept",
            Reason::Cancel => "cancel",
            Reason::Discard => "discard",
        };
        let details = [("complete_word", &*word), ("complete_type", status.kind.name()), ("reason", reason)];
        self.fire_with_details("CompleteDone", Value::dict(details.map(|(key, text)| (key, text.into()))).as_dict()?)
    }

    pub(super) fn report_menu_change(&self) -> Result<()> {
        let is_reporting = &self.completion().is_reporting_change;
        if !self.has_autocommands("CompleteChanged") || is_reporting.get() {
            return Ok(());
        }
        let details = self.popup_position().as_dict()?;
        let item = self.with_completion(|open| open.selected().map(Item::to_script)).flatten();
        if details.is_empty() {
            return Ok(());
        }
        details.set("completed_item", item.unwrap_or_else(no_item));
        with(is_reporting, true, || self.locking_text(|| self.fire_with_details("CompleteChanged", details)))
    }

    /// `complete_info()`, with the entries that `wanted` names, or else the usual ones.
    pub(crate) fn completion_info(&self, wanted: Option<&[String]>) -> Value {
        let usual = |key: &str| !matches!(key, "matches" | "completed");
        let wants = |key: &str| wanted.map_or_else(|| usual(key), |wanted| wanted.iter().any(|it| it == key));
        let open = self.completion().open.borrow();
        let open = open.as_ref();
        let lists_matches = wants("matches") && !wants("items");
        let selected = open.and_then(|open| if lists_matches { open.position() } else { open.status.selected });
        let entry = |key: &'static str| {
            let value = match key {
                _ if !wants(key) => return None,
                "mode" => open.map_or("", |open| open.status.kind.name()).into(),
                "pum_visible" => i64::from(open.is_some_and(Completion::has_menu)).into(),
                "preinserted_text" => "".into(),
                "items" => {
                    open.map_or_else(|| Value::List(Default::default()), |open| all_items(open, wants("matches")))
                }
                "matches" if lists_matches => {
                    open.iter().flat_map(|open| open.shown.iter().map(|index| open.items[*index].to_script())).collect()
                }
                "selected" => selected.map_or(-1, |index| index as i64).into(),
                "completed" => open?.selected()?.to_script(),
                _ => return None,
            };
            Some((key, value))
        };
        let keys = ["mode", "pum_visible", "preinserted_text", "items", "matches", "selected", "completed"];
        Value::dict(keys.into_iter().filter_map(entry))
    }
}
