//! Find and replace.

use serde::Serialize;
use serde_json::json;
use tui_input::Input;

use crate::app::App;
use crate::dialogs::{Dialog, hints, is_cancel};
use crate::end::Flow;

/// The last query, as the parameters of `find`.
#[derive(Default, Clone, PartialEq, Serialize)]
pub(crate) struct Search {
    chars: String,
    case_sensitive: bool,
    whole_words: bool,
    regex: bool,
}

impl App {
    pub(crate) fn find(&mut self) -> Flow {
        self.ask_query("Find", false).map(drop)
    }

    /// Searches as the user types. Returns whether they ended with Enter.
    ///
    /// Enter alone repeats the last search: with `may_stay` from the selected match, and otherwise from after it.
    fn ask_query(&mut self, verb: &str, may_stay: bool) -> Flow<bool> {
        let mut input = Input::default();
        self.edit("highlight_find", json!({"visible": true}));
        self.document().matches = None;
        loop {
            let Search { chars: last, case_sensitive, whole_words, regex } = &self.search;
            let label = if input.value().is_empty() && !last.is_empty() {
                format!("{verb} [{last:.20}]:")
            } else {
                format!("{verb}:")
            };
            let toggles =
                [("Alt-C", "case", case_sensitive), ("Alt-W", "word", whole_words), ("Alt-X", "regex", regex)];
            let hints = toggles
                .map(|(key, name, &is_on)| (key.into(), format!("{name}{}", if is_on { " ✓" } else { "" })))
                .into();
            let (before, typed) = (self.search.clone(), input.value().to_string());
            let key = self.converse(Dialog { label, hints, ..Dialog::default() }, Some(&mut input))?;
            match &*key {
                "Enter" => return self.step("find_next", may_stay || !typed.is_empty()).map(|()| true),
                "Down" | "F3" | "Ctrl-F" => self.find_next()?,
                "Up" | "Shift-F3" => self.find_previous()?,
                "Alt-C" => self.search.case_sensitive ^= true,
                "Alt-W" => self.search.whole_words ^= true,
                "Alt-X" => self.search.regex ^= true,
                key if is_cancel(key) => {
                    self.edit("highlight_find", json!({"visible": false}));
                    return Ok(false);
                }
                _ if input.value() != typed => self.search.chars = input.value().into(),
                _ => {}
            }
            if self.search != before {
                self.step("find_next", true)?;
            }
        }
    }

    fn step(&mut self, method: &str, allow_same: bool) -> Flow {
        if self.edit_and_wait("find", json!(self.search))? && !self.search.chars.is_empty() {
            self.edit("highlight_find", json!({"visible": true}));
            self.edit_and_wait(method, json!({"wrap_around": true, "allow_same": allow_same}))?;
            match self.document().matches {
                Some(0) => self.alert("No match"),
                Some(1) => self.say("1 match"),
                Some(count) => self.say(format!("{count} matches")),
                None => {}
            }
        }
        Ok(())
    }

    pub(crate) fn find_next(&mut self) -> Flow {
        self.step("find_next", false)
    }

    pub(crate) fn find_previous(&mut self) -> Flow {
        self.step("find_previous", false)
    }

    pub(crate) fn replace(&mut self) -> Flow {
        if !self.ask_query("Replace", true)? || self.document().matches.unwrap_or(0) == 0 {
            return Ok(());
        }
        let Some(chars) = self.prompt("With:")? else { return Ok(()) };
        self.edit("replace", json!({"chars": chars, "escapes": true}));
        let mut step = Some("review_start");
        while let Some(method) = step {
            if !self.edit_and_wait(method, json!([]))? {
                return self.escape();
            }
            step = if self.document().review.left > 0 { self.ask_about_match()? } else { None };
        }
        let replaced = self.document().review.replaced;
        self.say(format!("Replaced {replaced}"));
        self.escape()
    }

    /// Returns the edit method that the answer stands for, or `None` to stop.
    fn ask_about_match(&mut self) -> Flow<Option<&'static str>> {
        loop {
            let label = format!("Replace this one? ({} left)", self.document().review.left);
            let hints = hints(&[("Y", "yes"), ("N", "no"), ("A", "all the rest"), ("Esc", "stop")]);
            match self.converse(Dialog { label, hints, ..Dialog::default() }, None)?.trim_start_matches("Shift-") {
                "Y" | "Enter" => return Ok(Some("review_replace")),
                "N" => return Ok(Some("review_skip")),
                "A" => return Ok(Some("review_replace_rest")),
                key if is_cancel(key) => return Ok(None),
                _ => {}
            }
        }
    }

    pub(crate) fn select_occurrence(&mut self) -> Flow {
        self.edit_and_wait("reveal_cursor", json!([]))?;
        let document = self.document();
        if document.annotations.selections.iter().any(|selection| !selection.is_empty()) {
            self.edit("selection_for_find", json!({"case_sensitive": true}));
            self.edit("find_next", json!({"wrap_around": true, "modify_selection": "add"}));
        } else {
            let (line, col) = document.cursor;
            self.edit("gesture", json!({"line": line, "col": col, "ty": "word_select"}));
        }
        Ok(())
    }
}
