//! Picks from one of the core's lists of places, which narrows as the user types and shows a preview.

use serde_json::{Value, json};
use tui_input::Input;

use crate::app::App;
use crate::dialogs::{Dialog, Entry, is_cancel};
use crate::end::Flow;
use crate::protocol::{Item, Outcome, Page, Preview};

const PAGE: usize = 10;
const PREVIEW_LINES: usize = 9;

/// Its list must be closed with [`App::close_picker`].
#[derive(Default)]
pub(crate) struct Picker {
    pub input: Input,
    /// What was last given to `open_list`, and what came of that.
    list: Option<(Value, Outcome<u64>)>,
    /// From the first to a page or two past the chosen one.
    page: Page,
    chosen: usize,
    /// The user has moved to the chosen item, and so means it whatever comes later.
    is_meant: bool,
}

/// What a picker is to show now.
pub(crate) struct Shown<'a> {
    pub label: &'a str,
    /// The parameters of `open_list`.
    pub source: Value,
    /// Whether what is typed narrows the list, as it does unless it is part of `source`.
    pub is_narrowed: bool,
    pub hints: Vec<(String, String)>,
    /// The ids of the items to mark as left out.
    pub left_out: &'a [usize],
}

pub(crate) enum Turn {
    Picked(Item),
    Cancelled,
    /// A key that the picker has no use for, or only as text. It is empty if the list has changed instead.
    Other(String),
}

impl Picker {
    pub(crate) fn list_id(&self) -> Option<u64> {
        self.list.as_ref()?.1.as_ref().ok().copied()
    }

    pub(crate) fn chosen(&self) -> Option<&Item> {
        self.page.items.get(self.chosen)
    }

    pub(crate) fn step(&mut self, by: isize) {
        self.chosen = self.chosen.saturating_add_signed(by).min(self.page.matched.saturating_sub(1));
        self.is_meant = true;
    }

    fn status(&self) -> String {
        match (&self.list, &self.page) {
            (Some((_, Err(refusal))), _) => refusal.message.clone(),
            (_, Page { message: Some(message), matched: 0, .. }) => message.clone(),
            (_, Page { matched, finished: true, cut: false, .. }) => matched.to_string(),
            (_, Page { matched, .. }) => format!("{matched}…"),
        }
    }
}

fn entry_for(item: &Item, left_out: &[usize]) -> Entry {
    match item.line {
        None => Entry::new(&item.name, &item.text),
        Some(line) => {
            let mark = if left_out.contains(&item.id) { "[left out] " } else { "" };
            Entry::new(format!("{mark}{}:{}  {}", item.name, line.saturating_add(1), item.text), "")
        }
    }
}

impl App {
    /// Shows the picker until the next key, or until there is more to show.
    pub(crate) fn turn_picker(&mut self, picker: &mut Picker, shown: &Shown) -> Flow<Turn> {
        self.read_list(picker, shown, false)?;
        let preview = match picker.list_id().zip(picker.chosen()) {
            Some((list, item)) => {
                let params = json!({"list_id": list, "id": item.id, "count": PREVIEW_LINES});
                self.try_call::<Preview>("preview_item", params)?.ok()
            }
            None => None,
        };
        let entries = picker.page.items.iter().map(|item| entry_for(item, shown.left_out)).collect();
        let hints = [(String::new(), picker.status())].into_iter().chain(shown.hints.clone()).collect();
        let dialog =
            Dialog { label: shown.label.into(), hints, list: Some((entries, picker.chosen)), preview, input: None };
        let typed = picker.input.value().to_string();
        let key = self.converse_or_refresh(dialog.clone(), &mut picker.input)?;
        // It stays on the screen while the list is read again.
        self.dialog = Some(Dialog { input: Some(picker.input.clone()), ..dialog });
        // A key that was typed ahead of the list must not act on less than the user expects to be there.
        if key == "Down" && !picker.page.finished && picker.chosen + 1 >= picker.page.matched {
            self.read_list(picker, shown, true)?;
        }
        match &*key {
            "Up" => picker.step(-1),
            "Down" => picker.step(1),
            "PageUp" => picker.step(-(PAGE as isize)),
            "PageDown" => picker.step(PAGE as isize),
            "Enter" => {
                self.read_list(picker, shown, !picker.is_meant)?;
                return Ok(picker.chosen().cloned().map_or(Turn::Other(key), Turn::Picked));
            }
            key if is_cancel(key) => return Ok(Turn::Cancelled),
            _ if picker.input.value() != typed => (picker.chosen, picker.is_meant) = (0, false),
            _ => {}
        }
        Ok(Turn::Other(key))
    }

    fn read_list(&mut self, picker: &mut Picker, shown: &Shown, waits: bool) -> Flow {
        if picker.list.as_ref().is_none_or(|(source, _)| *source != shown.source) {
            picker.list_id().into_iter().for_each(|list| self.link.notify("close_list", json!({"list_id": list})));
            picker.list = Some((shown.source.clone(), self.try_call("open_list", shown.source.clone())?));
            (picker.page, picker.chosen, picker.is_meant) = Default::default();
        }
        let Some(list) = picker.list_id() else { return Ok(()) };
        let query = if shown.is_narrowed { picker.input.value() } else { "" };
        let meant = picker.chosen().filter(|_| picker.is_meant).map(|item| item.id);
        self.is_list_stale = false;
        let params = json!({"list_id": list, "query": query, "count": picker.chosen + 2 * PAGE, "wait": waits});
        picker.page = self.try_call("read_list", params)?.unwrap_or_default();
        let moved = picker.page.items.iter().position(|item| Some(item.id) == meant);
        picker.chosen = moved.unwrap_or(picker.chosen).min(picker.page.items.len().saturating_sub(1));
        Ok(())
    }

    pub(crate) fn close_picker(&mut self, picker: Picker) {
        picker.list_id().into_iter().for_each(|list| self.link.notify("close_list", json!({"list_id": list})));
        self.dialog = None;
    }
}
