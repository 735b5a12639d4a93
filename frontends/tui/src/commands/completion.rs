//! The menu of completions. Each key that changes the word narrows the menu at once, and asks for a fresh one.

use nucleo_matcher::pattern::AtomKind;
use serde_json::json;

use super::signature::Cause;
use crate::app::{App, Awaited};
use crate::end::Flow;
use crate::matching;
use crate::protocol::{Completions, Outcome};

const PAGE: usize = 10;

#[derive(Default)]
pub(crate) struct Menu {
    pub offer: Completions,
    pub chosen: usize,
    /// It opened by itself, so Enter is still a new line until the user has moved in it.
    is_automatic: bool,
    has_moved: bool,
    /// The request whose answer will take the place of this menu.
    awaits: u64,
}

impl App {
    pub(crate) fn complete(&mut self) -> Flow {
        self.refresh_menu(Menu::default());
        Ok(())
    }

    /// After a character that no menu had a use for.
    pub(crate) fn complete_as_typed(&mut self) {
        if self.has_plugin_for("complete") {
            self.refresh_menu(Menu { is_automatic: true, ..Menu::default() });
        }
    }

    fn refresh_menu(&mut self, menu: Menu) {
        let awaits = self.ask("complete", json!({"automatic": menu.is_automatic}), Awaited::Completions);
        self.menu = Some(Menu { awaits, ..menu });
    }

    pub(crate) fn take_completions(&mut self, id: u64, outcome: Outcome<Completions>) {
        let Some(old) = self.menu.take_if(|menu| menu.awaits == id) else { return };
        match outcome {
            Ok(Completions { message: Some(message), .. }) => self.say(message),
            Ok(offer) if offer.items.is_empty() => {}
            Ok(offer) => {
                // What the user has moved to stays chosen, so that Enter never takes what they have not seen.
                let kept = old.offer.items.get(old.chosen).filter(|_| old.has_moved);
                let chosen = kept.and_then(|kept| offer.items.iter().position(|item| item.label == kept.label));
                let has_moved = chosen.is_some();
                self.menu = Some(Menu { offer, chosen: chosen.unwrap_or(0), has_moved, awaits: 0, ..old });
            }
            Err(refusal) => self.show_refusal(refusal),
        }
    }

    /// Returns whether the menu had a use for the key. Any other key closes it.
    pub(crate) fn steer_menu(&mut self, mut menu: Menu, key: &str, typed: Option<char>) -> bool {
        let last = menu.offer.items.len().checked_sub(1);
        match (key, last, typed.filter(|&c| c.is_alphanumeric() || c == '_')) {
            (_, _, Some(typed)) => {
                self.edit("insert", json!({"chars": typed}));
                menu.offer.prefix.push(typed);
                let mut fits = matching::filter(&menu.offer.prefix, AtomKind::Fuzzy);
                menu.offer.items.retain(|item| fits(&item.text));
                self.refresh_menu(Menu { chosen: 0, has_moved: false, ..menu });
                return true;
            }
            ("Backspace", ..) if menu.offer.prefix.pop().is_some() => {
                self.edit("delete_backward", json!([]));
                self.refresh_menu(menu);
                return true;
            }
            ("Enter" | "Shift-Tab", ..) if menu.is_automatic && !menu.has_moved => return false,
            ("Enter" | "Tab", Some(_), _) => {
                let Completions { rev, start, items, .. } = &menu.offer;
                let view = self.document().view;
                let params = json!({"view_id": view, "rev": rev, "start": start, "item": items[menu.chosen]});
                self.link.notify("apply_completion", params);
                if items[menu.chosen].snippet.is_some() {
                    self.ask_for_signature(Cause::Refresh);
                }
                return true;
            }
            ("Esc", Some(_), _) => return true,
            ("Up" | "Shift-Tab", Some(last), _) => menu.chosen = menu.chosen.checked_sub(1).unwrap_or(last),
            ("Down", Some(last), _) => menu.chosen = (menu.chosen + 1) % (last + 1),
            ("PageUp", Some(_), _) => menu.chosen = menu.chosen.saturating_sub(PAGE),
            ("PageDown", Some(last), _) => menu.chosen = (menu.chosen + PAGE).min(last),
            _ => return false,
        }
        self.menu = Some(Menu { has_moved: true, ..menu });
        true
    }
}
