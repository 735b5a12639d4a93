//! Completing the word before the cursor, from the buffer's words or from what a plugin offers.

use std::collections::HashSet;

use ropewalk_core::direct::Expansion;

use super::{Insertion, keys_that_type};
use crate::keys::{Key, Popup};
use crate::messages::Kind;
use crate::motions::Words;
use crate::{Mark, Opt, Pos, Result, Session, Vi, refused};

/// Words are taken from this many bytes on each side of the cursor.
const REACH: usize = 1 << 20;
const MOST_WORDS: usize = 1000;

pub(super) struct Completion {
    anchor: Mark,
    /// What the user typed of the word.
    typed: String,
    offered: Vec<Candidate>,
    /// Among those that start with what was typed.
    selected: Option<usize>,
    /// It opened by itself.
    pub(super) is_automatic: bool,
}

/// A word that is offered.
pub(crate) struct Candidate {
    /// The word, its kind and a note.
    pub(crate) columns: [String; 3],
    /// For one that changes more than the word, as by an import: the revision and the offset that it was offered at.
    pub(crate) source: Option<(u64, usize, ropewalk_core::Completion)>,
}

impl Completion {
    fn items(&self) -> impl Iterator<Item = &Candidate> {
        let typed = self.typed.to_lowercase();
        self.offered.iter().filter(move |item| item.columns[0].to_lowercase().starts_with(&typed))
    }
}

impl Session {
    pub fn popup(&self) -> Option<Popup> {
        let completion = self.keys.insert.completion.borrow();
        let completion = completion.as_ref()?;
        let items: Vec<_> = completion.items().map(|item| item.columns.clone()).collect();
        // A lone match that has gone in already leaves nothing to choose.
        let is_shown = items.len() > usize::from(completion.selected.is_some());
        is_shown.then(|| Popup { items, selected: completion.selected, anchor: completion.anchor.pos() })
    }
}

impl Vi<'_> {
    /// Offers words for the text from `anchor` to the cursor. None is chosen yet.
    pub(crate) fn show_completions(&self, anchor: Pos, items: Vec<Candidate>) {
        let cursor = self.cursor();
        if self.session.mode().is_inserting() && anchor.line == cursor.line && anchor <= cursor {
            let (typed, anchor) = (self.lines().slice(anchor..cursor), self.buffer().track(anchor));
            let offered = items.into_iter().filter(|item| !item.columns[0].contains('\n')).collect();
            self.session.keys.insert.completion.replace(Some(Completion {
                anchor,
                typed,
                offered,
                selected: None,
                is_automatic: false,
            }));
            self.session.touch();
        }
    }

    /// Offers the buffer's words: those after the cursor first, or going backward, those before it last.
    fn offer_words(&self, forward: bool) -> Result<()> {
        let (lines, cursor, classes) = (self.lines(), self.cursor(), self.classes(false));
        let mut words = Words::new(self, &lines, cursor, false);
        if lines.char_before(cursor).is_some_and(|c| classes.is_keyword(c)) && words.walker.left()? {
            words.back_to_start()?;
        }
        let (text, anchor) = (&lines.text, words.walker.pos());
        let (start, end) = (lines.offset(anchor), lines.offset(cursor));
        let (before, after) =
            (text.slice(text.floor(start.saturating_sub(REACH))..start), text.slice(end..text.floor(end + REACH)));
        let (typed, ignores_case, is_gap) =
            (text.slice(start..end), self.flag(Opt::IgnoreCase), |c| !classes.is_keyword(c));
        let (after, lower) =
            (if start < end { after.trim_start_matches(|c| !is_gap(c)) } else { &after }, typed.to_lowercase());
        let fits = |word: &&str| {
            word.len() > typed.len().max(1)
                && (word.starts_with(&*typed) || ignores_case && word.to_lowercase().starts_with(&lower))
        };
        let (mut all, mut seen): (Vec<_>, _) =
            (after.split(is_gap).chain(before.split(is_gap)).filter(fits).collect(), HashSet::new());
        if !forward {
            all.reverse();
        }
        let distinct = all.into_iter().filter(|word| seen.insert(*word)).take(MOST_WORDS);
        let candidate = |word: &str| Candidate { columns: [word.into(), String::new(), String::new()], source: None };
        let mut items: Vec<_> = distinct.map(candidate).collect();
        if !forward {
            items.reverse();
        }
        self.show_completions(anchor, items);
        Ok(())
    }
}

impl Insertion<'_> {
    /// Goes to the next or the previous item. Between the last and the first comes what was typed.
    pub(super) fn complete(&mut self, direction: isize) -> Result<()> {
        let state = &self.vi.session.keys.insert.completion;
        if state.borrow().is_none() {
            self.vi.offer_words(direction > 0)?;
        }
        let Some(mut completion) = state.take() else { return Ok(()) };
        let count = completion.items().count();
        if count == 0 {
            self.vi.say(Kind::Warning, "Pattern not found");
            return Ok(());
        }
        let next = (completion.selected.unwrap_or(count) as isize + direction).rem_euclid(count as isize + 1);
        completion.selected = Some(next as usize).filter(|next| *next < count);
        self.write_choice(&completion)?;
        state.replace(Some(completion));
        Ok(())
    }

    fn write_choice(&mut self, completion: &Completion) -> Result<()> {
        let (anchor, cursor) = (completion.anchor.pos(), self.vi.cursor());
        if anchor.line != cursor.line || anchor > cursor {
            return Ok(());
        }
        let old = self.vi.lines().slice(anchor..cursor);
        let new = completion
            .selected
            .and_then(|index| completion.items().nth(index))
            .map_or(&completion.typed, |item| &item.columns[0]);
        let kept: usize =
            old.chars().zip(new.chars()).map_while(|(old, new)| (old == new).then(|| old.len_utf8())).sum();
        self.begin_edit(old[kept..].chars().map(|_| Key::control('H')).chain(keys_that_type(&new[kept..])));
        if self.vi.overtypes() {
            self.vi.restore_overwritten(old[kept..].chars().count())?;
            return self.put_text(&new[kept..]);
        }
        self.fresh_indent = None;
        self.vi.replace_at_cursor(anchor.col + kept, 0, &new[kept..])
    }

    /// Closes the menu. The chosen word is in already, and now the core adds whatever else comes with it. A failure is
    /// only reported, so that the key that closed the menu still does its own work.
    ///
    /// A snippet goes in only if the key `expands`: whoever types on after a function's name types its brackets too.
    fn accept_completion(&mut self, expands: bool) {
        let (vi, Some(completion)) = (self.vi, self.vi.session.keys.insert.completion.take()) else { return };
        let chosen = completion.selected.and_then(|index| completion.items().nth(index));
        let Some((revision, start, mut item)) = chosen.and_then(|chosen| chosen.source.clone()) else { return };
        item.snippet.take_if(|_| !expands || self.vi.overtypes());
        vi.report(self.expand(revision, start, &item));
    }

    fn expand(&mut self, revision: u64, start: usize, item: &ropewalk_core::Completion) -> Result<()> {
        let vi = self.vi;
        let expansion = vi.wait(vi.session.client.expand_completion(vi.window().view(), revision, start, item))?;
        let Expansion { change, stops } = expansion.map_err(refused)?;
        vi.apply(&vi.buffer(), vi.lines(), change)?;
        self.enter_snippet(stops)
    }

    /// Typing on after a chosen word accepts it.
    pub(super) fn accept_any_choice(&mut self) {
        if self.vi.session.keys.insert.completion.borrow().as_ref().is_some_and(|it| it.selected.is_some()) {
            self.accept_completion(false);
        }
    }

    /// Takes a key that the open menu has a use for, and closes the menu at one that leaves the word.
    pub(super) fn steer_completion(&mut self, name: &str) -> Result<bool> {
        let state = &self.vi.session.keys.insert.completion;
        let Some(has_choice) = state.borrow().as_ref().map(|completion| completion.selected.is_some()) else {
            return Ok(false);
        };
        match name {
            "<C-N>" | "<C-P>" | "<BS>" | "<C-H>" | "<Ignore>" | "<Cmd>" => return Ok(false),
            "<Down>" | "<Up>" if self.vi.session.popup().is_some() => {
                self.complete(if name == "<Up>" { -1 } else { 1 })?
            }
            "<C-Y>" => self.accept_completion(true),
            "<C-E>" => {
                let completion = state.take().filter(|_| has_choice);
                completion
                    .map_or(Ok(()), |completion| self.write_choice(&Completion { selected: None, ..completion }))?;
            }
            _ => {
                self.accept_completion(false);
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// In a menu that opened by itself, Tab takes the chosen item or else the first. Enter takes only a chosen one.
    pub(super) fn steer_automatic_completion(&mut self, name: &str) -> Result<bool> {
        let state = &self.vi.session.keys.insert.completion;
        let choice = state.borrow().as_ref().filter(|menu| menu.is_automatic).map(|menu| menu.selected.is_some());
        let Some(has_choice) = choice else { return Ok(false) };
        match name {
            "<Tab>" | "<CR>" if has_choice => {}
            // A menu that has nothing for this word is not in sight, and must take no key.
            _ if !has_choice && (name == "<CR>" || self.vi.session.popup().is_none()) => {
                self.vi.close_completion();
                return Ok(false);
            }
            "<Tab>" => self.complete(1)?,
            _ => return Ok(false),
        }
        self.accept_completion(true);
        Ok(true)
    }

    /// With ordinary keys, Enter and Tab take the chosen item, or else the first. `<C-Space>` offers the buffer's words
    /// where no plugin has any.
    pub(super) fn steer_ordinary_completion(&mut self, name: &str) -> Result<bool> {
        if name == "<C-Space>" {
            if self.vi.execute("Complete").is_err() {
                self.complete(1)?;
            }
            return Ok(true);
        }
        let Some(popup) = self.vi.session.popup().filter(|_| matches!(name, "<CR>" | "<Tab>")) else {
            return Ok(false);
        };
        if popup.selected.is_none() {
            self.complete(1)?;
        }
        self.steer_completion("<C-Y>")
    }

    /// After an edit, a menu with nothing chosen goes by what the word is now. Any other closes.
    pub(super) fn narrow_completions(&self) {
        let state = &self.vi.session.keys.insert.completion;
        let Some(completion) = state.take().filter(|completion| completion.selected.is_none()) else { return };
        let (anchor, cursor) = (completion.anchor.pos(), self.vi.cursor());
        if anchor.line == cursor.line && anchor <= cursor {
            let narrowed = Completion { typed: self.vi.lines().slice(anchor..cursor), ..completion };
            state.replace(Some(narrowed).filter(|narrowed| narrowed.items().next().is_some()));
        }
    }
}
