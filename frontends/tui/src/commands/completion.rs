//! The menu of completions. Each key that changes the word narrows the menu at once, and asks for a fresh one.

use nucleo_matcher::pattern::AtomKind;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::app::{App, Awaited};
use crate::end::Flow;
use crate::link::Outcome;
use crate::matching;

const PAGE: usize = 10;

#[derive(Default, Deserialize)]
#[serde(default)]
pub(crate) struct Menu {
    rev: u64,
    start: usize,
    /// What has been typed of the word.
    pub prefix: String,
    /// They go back to the core as they came.
    pub items: Vec<Value>,
    message: Option<String>,
    #[serde(skip)]
    pub chosen: usize,
    /// The request whose answer will take the place of this menu.
    #[serde(skip)]
    awaits: u64,
}

impl App {
    pub(crate) fn complete(&mut self) -> Flow {
        self.refresh_menu(Menu::default());
        Ok(())
    }

    fn refresh_menu(&mut self, menu: Menu) {
        let awaits = self.ask("complete", json!({}), Awaited::Completions);
        self.menu = Some(Menu { awaits, ..menu });
    }

    pub(crate) fn take_completions(&mut self, id: u64, outcome: Outcome) {
        let Some(old) = self.menu.take_if(|menu| menu.awaits == id) else { return };
        match outcome.map(|menu| serde_json::from_value::<Menu>(menu).unwrap_or_default()) {
            Ok(Menu { message: Some(message), .. }) => self.say(message),
            Ok(mut menu) => {
                // What the user has moved to stays chosen, so that Enter never takes what they have not seen.
                let kept = old.items.get(old.chosen).filter(|_| old.chosen > 0);
                let is_kept = |item: &Value| kept.is_some_and(|kept| kept["label"] == item["label"]);
                menu.chosen = menu.items.iter().position(is_kept).unwrap_or(0);
                self.menu = Some(menu);
            }
            Err(refusal) => self.alert(refusal),
        }
    }

    /// Returns whether the menu had a use for the key. Any other key closes it.
    pub(crate) fn steer_menu(&mut self, mut menu: Menu, key: &str, typed: Option<char>) -> bool {
        let last = menu.items.len().checked_sub(1);
        match (key, last, typed.filter(|&c| c.is_alphanumeric() || c == '_')) {
            (_, _, Some(typed)) => {
                self.edit("insert", json!({"chars": typed}));
                menu.prefix.push(typed);
                let mut fits = matching::filter(&menu.prefix, AtomKind::Fuzzy);
                menu.items.retain(|item| fits(item["text"].as_str().unwrap_or_default()));
                self.refresh_menu(Menu { chosen: 0, ..menu });
                return true;
            }
            ("Backspace", ..) if menu.prefix.pop().is_some() => {
                self.edit("delete_backward", json!([]));
                self.refresh_menu(menu);
                return true;
            }
            ("Enter" | "Tab", Some(_), _) => {
                let (view, item) = (self.document().view.clone(), &menu.items[menu.chosen]);
                let params = json!({"view_id": view, "rev": menu.rev, "start": menu.start, "item": item});
                self.link.notify("apply_completion", params);
                return true;
            }
            ("Esc", Some(_), _) => return true,
            ("Up" | "Shift-Tab", Some(last), _) => menu.chosen = menu.chosen.checked_sub(1).unwrap_or(last),
            ("Down", Some(last), _) => menu.chosen = (menu.chosen + 1) % (last + 1),
            ("PageUp", Some(_), _) => menu.chosen = menu.chosen.saturating_sub(PAGE),
            ("PageDown", Some(last), _) => menu.chosen = (menu.chosen + PAGE).min(last),
            _ => return false,
        }
        self.menu = Some(menu);
        true
    }
}
