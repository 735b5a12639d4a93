//! Asks a plugin for the menu of completions: on request, again as the word changes, and by itself as one types.

use std::cell::Cell;

use ropewalk_core::direct::{Answer, Menu};
use ropewalk_core::{Completion, Question};

use super::completion::Item;
use crate::ex::plugins::own_view;
use crate::keys::{Key, Mode};
use crate::messages::Kind;
use crate::{Pos, Result, Vi, refused};

#[derive(Default)]
pub(super) struct State {
    /// The user asked for a menu, and has only changed the word since.
    is_requested: Cell<bool>,
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn is_backspace(key: Key) -> bool {
    key == Key::control('H') || key.printable().is_none() && key.to_string() == "<BS>"
}

impl Vi<'_> {
    /// It returns at once, since the user is typing.
    pub(crate) fn ask_for_completions(&self) -> Result<()> {
        self.request_menu(false)?;
        self.session.keys.insert.suggestions.is_requested.set(self.session.mode().is_inserting());
        Ok(())
    }

    /// Whether help may come unasked. It does not while a macro is recorded, whose keys must mean the same when it runs.
    pub(super) fn offers_help(&self) -> bool {
        self.session.ui.is_attached()
            && !self.editor.has_neovim_defaults.get()
            && self.session.recording().is_none()
            && self.session.mode() == Mode::Insert
    }

    pub(super) fn has_plugin_for(&self, kind: &str) -> bool {
        self.session.plugins.answers(self.window().view(), kind)
    }

    /// Before a key does its work.
    pub(super) fn note_key_for_suggestions(&self, key: Key) {
        let is_requested = &self.session.keys.insert.suggestions.is_requested;
        if is_requested.get() && !key.printable().is_some_and(is_word) && !is_backspace(key) {
            is_requested.set(false);
        }
    }

    pub(super) fn forget_suggestions(&self) {
        self.session.keys.insert.suggestions.is_requested.set(false);
        self.session.keys.insert.keys_taken.update(|count| count + 1);
    }

    /// After a key that the user typed. The menu at hand may be only a part of what there is, so it is asked for anew.
    pub(super) fn suggest_after(&self, key: Key) -> Result<()> {
        if key.printable().is_none() && !is_backspace(key) {
            return Ok(());
        }
        let state = &self.session.keys.insert;
        let is_automatic = state.completion.is_automatic();
        if state.suggestions.is_requested.get() && self.lines().char_before(self.cursor()).is_some_and(is_word) {
            return self.request_menu(false);
        }
        let may_open = is_automatic.unwrap_or(key.printable().is_some());
        if may_open && self.offers_help() && self.has_plugin_for("complete") { self.request_menu(true) } else { Ok(()) }
    }

    fn request_menu(&self, is_automatic: bool) -> Result<()> {
        let (client, buffer, view) = (&self.session.client, self.buffer().id, own_view(self)?);
        let offset = Some(self.lines().offset(self.cursor()));
        let reply = match is_automatic {
            true => self.wait(client.complete_as_typed(view, offset, false))?,
            false => self.wait(client.ask_plugins(view, Question::Complete, offset, false))?,
        };
        let (reply, asked_at) = (reply.map_err(refused)?, self.session.keys.insert.keys_taken.get());
        self.session.spawn(move |vi| {
            let answer = vi.wait(reply.answer());
            let state = &vi.session.keys.insert;
            let is_wanted = state.keys_taken.get() == asked_at || !is_automatic && state.suggestions.is_requested.get();
            match answer {
                Ok(Ok(Answer::Menu(menu))) if is_wanted && vi.buffer().id == buffer => vi.show_menu(menu, is_automatic),
                Ok(Err(error)) if !matches!(error, ropewalk_core::Error::Cancelled) => return Err(refused(error)),
                _ => {}
            }
            Ok(())
        });
        Ok(())
    }

    fn show_menu(&self, Menu { rev, start, prefix, items, message }: Menu, is_automatic: bool) {
        let cursor = self.cursor();
        let anchor = Pos::new(cursor.line, cursor.col.saturating_sub(prefix.len()));
        let candidate = |item: Completion| Item {
            word: item.text.clone(),
            kind: item.kind.clone(),
            menu: item.detail.clone(),
            ignores_case: true,
            source: (!item.changes.is_empty() || item.snippet.is_some() || item.id.is_some())
                .then_some((rev, start, item)),
            ..Item::default()
        };
        if let Some(message) = message.filter(|_| self.session.mode().is_inserting()) {
            self.say(Kind::Warning, &message);
        }
        if items.is_empty() {
            self.close_completion();
        } else if self.lines().line(cursor.line).get(anchor.col..cursor.col) == Some(&prefix) {
            self.offer_completions(anchor, items.into_iter().map(candidate).collect(), is_automatic);
        }
    }
}
