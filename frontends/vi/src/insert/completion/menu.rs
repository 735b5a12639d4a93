//! An open completion: going through its matches, narrowing them, and ending it.

use std::cmp::Reverse;

use ropewalk_script::fuzzy_score;

use super::items::{Item, common_start};
use super::sources::Request;
use super::{Completion, Kind, Matches, Status};
use crate::insert::keys_that_type;
use crate::keys::Key;
use crate::{Opt, Pos, Result, Value, Vi};

/// Why a completion ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reason {
    Accept,
    Cancel,
    /// A key that has other work came.
    Discard,
}

impl Vi<'_> {
    /// Opens one with nothing selected.
    pub(super) fn open_completion(&self, kind: Kind, matches: Matches, is_automatic: bool) {
        let cursor = self.cursor();
        let anchor = self.lines().clamp(Pos::new(cursor.line, matches.start.min(cursor.col)));
        let has_menu = self.completes_with("menu") || self.session.has_ordinary_keys();
        let shows_one = self.completes_with("menuone") || is_automatic || kind == Kind::Server;
        let status = Status {
            kind,
            selected: None,
            is_inserted: false,
            enter_accepts: false,
            is_automatic,
            refreshes: matches.refreshes,
            least_for_menu: if shows_one { Some(1) } else { has_menu.then_some(2) },
        };
        self.completion().open.replace(Some(Completion {
            buffer: self.buffer().id,
            anchor: self.buffer().track(anchor),
            original: self.lines().slice(anchor..cursor),
            leader: None,
            shown: (0..matches.items.len()).collect(),
            items: matches.items,
            status,
        }));
        self.editor.globals.vim.set("completed_item", Value::dict::<&str>([]));
        self.session.touch();
    }

    /// Offers a language server's matches for the text from `anchor` to the cursor.
    pub(in crate::insert) fn offer_completions(&self, anchor: Pos, mut items: Vec<Item>, is_automatic: bool) {
        let cursor = self.cursor();
        if self.session.mode().is_inserting() && anchor.line == cursor.line && anchor <= cursor {
            items.retain(|item| !item.word.contains('\n'));
            self.open_completion(Kind::Server, Matches { start: anchor.col, items, refreshes: false }, is_automatic);
            self.filter_matches();
        }
    }

    pub(super) fn start_completion(&self, request: Request) -> Result<()> {
        if self.completes_with("preinsert") {
            self.warn_once("preinsert in 'completeopt' has no effect");
        }
        let Some(matches) = self.find_matches(request)? else { return Ok(()) };
        if matches.items.is_empty() && !self.string(Opt::ShortMess).contains('c') {
            self.session.messages.add_unless_busy("Pattern not found");
        }
        self.open_completion(request.kind, matches, false);
        if self.completes_with("fuzzy") && request.kind != Kind::Thesaurus && request.thread.is_none() {
            self.filter_matches();
        }
        self.choose_first_match(request.is_backward)
    }

    /// Under 'autocomplete', opens the menu for the word that is being typed.
    pub(in crate::insert) fn complete_unasked(&self) -> Result<()> {
        let is_in_word = || self.lines().char_before(self.cursor()).is_some_and(|c| self.classes(false).is_keyword(c));
        if !self.flag(Opt::AutoComplete) || self.completion().is_open() || self.has_typeahead() || !is_in_word() {
            return Ok(());
        }
        let kind = Kind::Keyword { is_local: false };
        let matches = self.find_matches(Request { kind, is_backward: false, thread: None })?;
        let Some(matches) = matches.filter(|matches| !matches.items.is_empty()) else { return Ok(()) };
        self.open_completion(kind, matches, true);
        self.report_menu_change()
    }

    /// Does what 'completeopt' says with a completion that has just opened.
    pub(super) fn choose_first_match(&self, is_backward: bool) -> Result<()> {
        let Some(status) = self.completion_status() else { return Ok(()) };
        let has_menu = status.least_for_menu.is_some();
        let takes_longest = self.completes_with("longest") && status.kind != Kind::Thesaurus;
        let longest = self.with_completion(|open| {
            let common = common_start(&open.items);
            let leader = if common.len() < open.original.len() { &open.original } else { common };
            (takes_longest && open.items.len() > 1).then(|| leader.to_owned())
        });
        if let Some(longest) = longest.flatten() {
            self.write_completion(&longest)?;
            self.with_completion(|open| open.leader = Some(longest));
        } else if takes_longest || !(has_menu && self.completes_with("noselect")) {
            let inserts = takes_longest || !(has_menu && self.completes_with("noinsert"));
            return self.select_completion(if is_backward { -1 } else { 1 }, inserts);
        }
        self.report_menu_change()
    }

    /// Goes some matches on or back. Between the last and the first comes what was typed.
    pub(super) fn select_completion(&self, distance: isize, inserts: bool) -> Result<()> {
        let chosen = self.with_completion(|open| {
            let count = open.shown.len();
            let at_edge = if distance < 0 { Some(0) } else { count.checked_sub(1) };
            let position = match open.position() {
                position if position == at_edge => None,
                Some(position) => Some(position.saturating_add_signed(distance).min(count - 1)),
                None if distance < 0 => count.checked_sub(1),
                None => Some(0),
            };
            open.status.selected = position.and_then(|position| open.shown.get(position).copied());
            open.status.is_inserted = false;
            open.status.enter_accepts = !inserts && open.has_menu();
        });
        if inserts && chosen.is_some() {
            self.insert_selected_match()?;
        }
        self.report_menu_change()
    }

    /// Puts the selected match in the text, or what was typed if there is none.
    pub(super) fn insert_selected_match(&self) -> Result<()> {
        let chosen = self.with_completion(|open| {
            open.status.is_inserted = open.status.selected.is_some();
            let word = open.selected().map_or(open.typed(), |item| &item.word).to_owned();
            (word, open.selected().map_or_else(|| Value::dict::<&str>([]), Item::to_script))
        });
        let Some((word, item)) = chosen else { return Ok(()) };
        self.editor.globals.vim.set("completed_item", item);
        self.write_completion(&word)
    }

    /// Changes the text that is being completed, as little as it takes.
    fn write_completion(&self, new: &str) -> Result<()> {
        let Some(anchor) = self.completion_anchor() else { return Ok(()) };
        let old = self.lines().slice(anchor..self.cursor());
        let kept: usize = old.chars().zip(new.chars()).map_while(|it| (it.0 == it.1).then(|| it.0.len_utf8())).sum();
        let erased = old[kept..].chars().count();
        let keys = std::iter::repeat_n(Key::control('H'), erased).chain(keys_that_type(&new[kept..]));
        self.completion().keys.borrow_mut().extend(keys);
        if self.overtypes() {
            self.restore_overwritten(erased)?;
            self.write_at_cursor(&new[kept..])?;
        } else {
            self.replace_at_cursor(anchor.col + kept, 0, &new[kept..])?;
        }
        self.with_completion(|open| self.keep_in_text(&open.anchor));
        Ok(())
    }

    /// Shows the matches that fit what was typed. Of fuzzy ones, the best comes first.
    fn filter_matches(&self) {
        let is_fuzzy = self.completes_with("fuzzy");
        let is_smart = self.flag(Opt::SmartCase) && !self.flag(Opt::InferCase);
        let sorts = !self.completes_with("nosort");
        self.with_completion(|open| {
            let typed = open.typed();
            let is_fuzzy = is_fuzzy && !typed.is_empty() && open.status.kind != Kind::Server;
            let is_cased =
                is_smart && matches!(open.status.kind, Kind::Keyword { .. }) && typed.contains(char::is_uppercase);
            let score = |item: &Item| match is_fuzzy && !item.is_always_shown {
                true => fuzzy_score(&item.word, typed),
                false => item.fits(typed, is_cased).then_some(0),
            };
            let scores = open.items.iter().enumerate().filter_map(|(index, item)| Some((index, score(item)?)));
            let mut scores: Vec<_> = scores.collect();
            if sorts {
                scores.sort_by_key(|(_, score)| Reverse(*score));
            }
            open.shown = scores.into_iter().map(|(index, _)| index).collect();
        });
    }

    /// After the user has typed or erased within the text that is being completed.
    pub(in crate::insert) fn follow_completed_text(&self) -> Result<()> {
        let Some(status) = self.completion_status() else { return Ok(()) };
        let Some(anchor) = self.completion_anchor() else { return self.finish_completion(Reason::Discard) };
        let text = self.lines().slice(anchor..self.cursor());
        let has_shrunk = self.with_completion(|open| text.len() <= open.original.len()) == Some(true);
        let searches_again = (status.refreshes || has_shrunk) && !matches!(status.kind, Kind::Server | Kind::Script);
        if searches_again {
            match self.find_matches(Request { kind: status.kind, is_backward: false, thread: None })? {
                Some(matches) => self.open_completion(status.kind, matches, status.is_automatic),
                None => return self.finish_completion(Reason::Discard),
            }
        } else {
            self.with_completion(|open| open.leader = Some(text));
        }
        // A function that is asked again has chosen its matches itself.
        if !(searches_again && matches!(status.kind, Kind::Function | Kind::Omni)) {
            self.filter_matches();
        }
        let selects = !status.is_automatic && !self.completes_with("noselect") && !self.completes_with("longest");
        let is_empty = self.with_completion(|open| {
            if open.position().is_none() {
                let had_choice = (status.selected.is_some() || searches_again) && !status.refreshes;
                open.status.selected = open.shown.first().copied().filter(|_| selects && had_choice);
            }
            open.leader.get_or_insert_with(|| open.original.clone());
            open.status.is_inserted = false;
            open.status.enter_accepts = open.status.selected.is_some() && open.has_menu();
            open.shown.is_empty()
        });
        if is_empty == Some(true) && (status.kind == Kind::Server || status.is_automatic) {
            self.close_completion();
        }
        self.report_menu_change()
    }
}
