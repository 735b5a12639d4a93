//! Asking the user: for some text, for one of a list, or for one key.

use crossterm::event::Event;
use nucleo_matcher::pattern::AtomKind;
use tui_input::backend::crossterm::EventHandler;
use tui_input::{Input, InputRequest};

use crate::app::App;
use crate::end::Flow;
use crate::matching;
use crate::protocol::Preview;
use crate::terminal::keys::{self, with_line_feeds};

/// Into a prompt, in characters. Each one that is put in costs the length of the text.
const LONGEST_PASTE: usize = 1 << 12;

/// What is being asked, on the bottom line.
#[derive(Clone, Default)]
pub(crate) struct Dialog {
    pub label: String,
    /// A question that one key answers has none.
    pub input: Option<Input>,
    /// The keys that it takes, each with what it does.
    pub hints: Vec<(String, String)>,
    /// The entries of a list that fit what has been typed, and which is chosen.
    pub list: Option<(Vec<Entry>, usize)>,
    /// The lines around the chosen one.
    pub preview: Option<Preview>,
}

#[derive(Clone)]
pub(crate) struct Entry {
    pub title: String,
    pub detail: String,
}

impl Entry {
    pub(crate) fn new(title: impl Into<String>, detail: impl Into<String>) -> Self {
        Self { title: title.into(), detail: detail.into() }
    }
}

pub(crate) fn hints(pairs: &[(&str, &str)]) -> Vec<(String, String)> {
    pairs.iter().map(|&(key, does)| (key.into(), does.into())).collect()
}

pub(crate) fn is_cancel(key: &str) -> bool {
    matches!(key, "Esc" | "Ctrl-C" | "Ctrl-Q")
}

/// The entries that hold every word. An exact title comes first, and then those that start with what was typed.
fn fitting(entries: &[Entry], typed: &str) -> Vec<usize> {
    let typed = typed.trim().to_lowercase();
    let text = |index: usize| format!("{} {}", entries[index].title, entries[index].detail).to_lowercase();
    let mut fits = matching::filter(&typed, AtomKind::Substring);
    let mut found: Vec<_> = (0..entries.len()).filter(|&index| fits(&text(index))).collect();
    found.sort_by_key(|&index| (!entries[index].title.eq_ignore_ascii_case(&typed), !text(index).starts_with(&typed)));
    found
}

impl App {
    /// Shows a dialog until the next key or paste, and returns the key's name. Either is also applied to `input`.
    pub(crate) fn converse(&mut self, mut dialog: Dialog, input: Option<&mut Input>) -> Flow<String> {
        dialog.input = input.as_deref().cloned();
        self.dialog = Some(dialog);
        let mut event = self.next_event()?;
        while !matches!(event, Event::Key(_) | Event::Paste(_)) {
            event = self.next_event()?;
        }
        (self.dialog, self.notice) = (None, None);
        let key = event.as_key_event().map(keys::name).unwrap_or_default();
        if let Some(input) = input {
            match event.as_paste_event().or((key == "Ctrl-V").then_some(&self.clipboard)) {
                Some(pasted) => self.paste_into(input, &with_line_feeds(pasted)),
                None if !key.ends_with("Tab") => drop(input.handle_event(&event)),
                None => {}
            }
        }
        Ok(key)
    }

    /// The same, but it returns an empty name if the picker's list changes first.
    pub(crate) fn converse_or_refresh(&mut self, dialog: Dialog, input: &mut Input) -> Flow<String> {
        self.dialog = Some(Dialog { input: Some(input.clone()), ..dialog.clone() });
        if self.await_key()? { self.converse(dialog, Some(input)) } else { Ok(String::new()) }
    }

    fn paste_into(&mut self, input: &mut Input, text: &str) {
        if text.chars().count() > LONGEST_PASTE {
            return self.alert(format!("The paste is over a prompt's limit of {LONGEST_PASTE} characters."));
        }
        text.chars().for_each(|c| _ = input.handle(InputRequest::InsertChar(c)));
    }

    /// `None` if the user thinks better of it. `complete` is what Tab makes of the text.
    pub(crate) fn prompt_completing(
        &mut self,
        label: &str,
        complete: impl Fn(&str) -> Option<String>,
    ) -> Flow<Option<String>> {
        let mut input = Input::default();
        loop {
            match &*self.converse(Dialog { label: label.into(), ..Dialog::default() }, Some(&mut input))? {
                "Enter" => return Ok(Some(input.value().into())),
                "Tab" => input = complete(input.value()).map_or(input, Input::new),
                key if is_cancel(key) => return Ok(None),
                _ => {}
            }
        }
    }

    pub(crate) fn prompt(&mut self, label: &str) -> Flow<Option<String>> {
        self.prompt_completing(label, |_| None)
    }

    /// Returns the index of the entry.
    pub(crate) fn pick(&mut self, label: &str, entries: &[Entry]) -> Flow<Option<usize>> {
        let (mut input, mut chosen) = (Input::default(), 0);
        loop {
            let found = fitting(entries, input.value());
            let list = Some((found.iter().map(|&index| entries[index].clone()).collect(), chosen));
            let last = found.len().saturating_sub(1);
            chosen =
                match &*self.converse(Dialog { label: label.into(), list, ..Dialog::default() }, Some(&mut input))? {
                    "Enter" if !found.is_empty() => return Ok(Some(found[chosen])),
                    "Up" | "Shift-Tab" => chosen.checked_sub(1).unwrap_or(last),
                    "Down" | "Tab" if chosen < last => chosen + 1,
                    "PageUp" => chosen.saturating_sub(10),
                    "PageDown" => (chosen + 10).min(last),
                    key if is_cancel(key) => return Ok(None),
                    _ => 0,
                };
        }
    }

    /// Each choice is a capital letter and what it does. Returns the letter.
    pub(crate) fn choose(&mut self, question: &str, choices: &[(&'static str, &str)]) -> Flow<Option<&'static str>> {
        loop {
            let hints = hints(&[choices, &[("Esc", "cancel")]].concat());
            let key = self.converse(Dialog { label: question.into(), hints, ..Dialog::default() }, None)?;
            let chosen =
                choices.iter().map(|choice| choice.0).find(|&letter| letter == key.trim_start_matches("Shift-"));
            if chosen.is_some() || is_cancel(&key) {
                return Ok(chosen);
            }
        }
    }
}
