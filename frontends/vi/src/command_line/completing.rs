//! The keys that complete a word on the command line, by 'wildmode' and 'wildmenu'.

use std::rc::Rc;

use super::editing::LineEditor;
use crate::keys::Key;
use crate::{Error, Opt, Result};

/// How far `<PageUp>` and `<PageDown>` move in the menu.
const PAGE: isize = 10;

/// The matches that the word on the command line is being completed to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct WildMenu {
    /// As they are shown: a file without its folder.
    pub items: Vec<String>,
    pub selected: Option<usize>,
    /// Where the shown part of the word starts in the line's text, in bytes.
    pub start: usize,
    /// A popup menu above the word, and not a row above the command line.
    pub is_popup: bool,
}

/// It lasts while the keys that are pressed go on choosing among the same matches.
pub(super) struct Completion {
    /// Where the word starts.
    start: usize,
    /// What the word is while no match is selected.
    typed: String,
    matches: Vec<String>,
    selected: Option<usize>,
    /// Which part of 'wildmode' the next press goes by.
    presses: usize,
    is_of_files: bool,
    is_of_buffers: bool,
    has_menu: bool,
}

impl Completion {
    /// The length of the folder that all the matches are in.
    fn folder_length(&self) -> usize {
        let folder = &self.typed[..self.typed.rfind('/').map_or(0, |slash| slash + 1)];
        if self.is_of_files && self.matches.iter().all(|it| it.starts_with(folder)) { folder.len() } else { 0 }
    }

    fn labels(&self) -> Vec<String> {
        let hidden = self.folder_length();
        self.matches.iter().map(|it| it[hidden..].replace("\\ ", " ")).collect()
    }

    /// What all the matches start with, if that is longer than what was typed.
    fn common_start(&self) -> Option<String> {
        let (first, others) = self.matches.split_first()?;
        let shared =
            |other: &String| first.char_indices().zip(other.chars()).find(|((_, a), b)| a != b).map(|it| it.0.0);
        let length =
            others.iter().map(|it| shared(it).unwrap_or(first.len().min(it.len()))).min().unwrap_or(first.len());
        Some(first[..length].trim_end_matches('\\').to_string()).filter(|common| common.len() > self.typed.len())
    }

    /// Between the last and the first comes what was typed.
    fn step(&mut self, distance: isize) {
        let count = self.matches.len() as isize;
        let here = self.selected.map_or(count, |index| index as isize);
        let edge = if distance < 0 { 0 } else { count - 1 };
        let index = match self.selected {
            Some(_) if here != edge => (here + distance).clamp(0, count - 1),
            _ => (here + distance.signum()).rem_euclid(count + 1),
        };
        self.selected = (index < count).then_some(index as usize);
    }
}

impl LineEditor<'_> {
    /// Whether it is 'wildchar' and was typed, or 'wildcharm'.
    pub(super) fn starts_completion(&self, key: Key) -> bool {
        let is = |option| key.char().is_some_and(|c| c != '\0' && c as usize == self.vi.count(option));
        !self.completion_kind.is_empty()
            && (is(Opt::WildChar) && self.vi.key_was_typed() || is(Opt::WildCharM) || key == Key::control('Z'))
    }

    /// `None` if there is no match.
    fn find_matches(&self) -> Option<Completion> {
        let (text, cursor) = self.with_line(|line| (line.text.clone(), line.cursor));
        let context = self.vi.completion_context(&text[..cursor], &self.completion_kind);
        let matches = self.vi.matches_in(&context, &text, cursor);
        (!matches.is_empty()).then(|| Completion {
            start: context.start,
            typed: text[context.start..cursor].into(),
            matches,
            selected: None,
            presses: 0,
            is_of_files: context.is_of_files(),
            is_of_buffers: context.kind == "buffer",
            has_menu: false,
        })
    }

    fn put_word(&self, start: usize, word: &str) {
        self.replace(|line| line.text.floor_char_boundary(start.min(line.cursor))..line.cursor, word);
    }

    /// Puts the selected match in the line, and has the next key go on from there.
    fn show(&mut self, it: Completion) {
        self.put_word(it.start, it.selected.map_or(&it.typed, |index| &it.matches[index]));
        let menu = it.has_menu.then(|| WildMenu {
            items: it.labels(),
            selected: it.selected,
            start: it.start + it.folder_length(),
            is_popup: self.vi.items_of(Opt::WildOptions).iter().any(|option| option == "pum"),
        });
        self.vi.session.keys.command_line.menu.replace(menu.map(Rc::new));
        self.completion = Some(it);
    }

    pub(super) fn end_completion(&mut self) {
        if self.completion.take().is_some() {
            self.vi.session.keys.command_line.menu.take();
        }
    }

    /// 'wildchar', or with a `direction` below 0, `<S-Tab>`.
    pub(super) fn complete(&mut self, direction: isize) -> Result<()> {
        let mut it = self.completion.take().or_else(|| self.find_matches()).ok_or(Error::Beep)?;
        let option = self.vi.string(Opt::WildMode);
        let modes: Vec<_> = option.split(',').collect();
        loop {
            let is_first = it.presses == 0;
            let mode = modes[it.presses.min(modes.len() - 1)];
            let has = |word| mode.split(':').any(|it| it == word);
            let only_shows = is_first && has("noselect") && self.vi.flag(Opt::WildMenu);
            it.presses += 1;
            if is_first && has("lastused") && it.is_of_buffers {
                self.put_last_used_first(&mut it.matches);
            }
            // After the only match there is, the next press goes on from it, as into a folder.
            if is_first && !only_shows && (it.matches.len() == 1 || mode.is_empty()) {
                self.put_word(it.start, &it.matches[0]);
                return Ok(());
            }
            if has("list") {
                self.vi.say_in_columns(&it.labels(), 2);
            }
            let common = it.common_start().filter(|_| has("longest"));
            if is_first && mode == "longest" && common.is_none() && modes.len() > 1 {
                continue;
            } else if !only_shows && (direction < 0 || has("full") && !(is_first && has("longest")) || has("noselect"))
            {
                it.step(direction);
            } else if let Some(common) = common {
                (it.typed, it.selected) = (common, None);
            }
            it.has_menu |= self.vi.flag(Opt::WildMenu) && (has("full") || has("noselect"));
            self.show(it);
            return Ok(());
        }
    }

    fn put_last_used_first(&self, names: &mut [String]) {
        let current = self.vi.session.name_of(&self.vi.buffer());
        let alternate = self.vi.alternate().map(|buffer| self.vi.session.name_of(&buffer));
        names.sort_by_key(|name| (*name == current, Some(name) != alternate.as_ref()));
    }

    /// What a key does while there are matches to choose among. `None` if it ends the choice, and has its usual meaning.
    pub(super) fn press_in_completion(&mut self, name: &str) -> Option<Result<()>> {
        let it = self.completion.as_ref()?;
        let word = it.selected.map_or(&it.typed, |index| &it.matches[index]);
        let distance = match name {
            "<C-N>" => 1,
            "<C-P>" => -1,
            _ if !it.has_menu => return None,
            "<Down>" if it.is_of_files && word.ends_with('/') && it.selected.is_some() => {
                return Some(self.complete_afresh());
            }
            "<Up>" if it.is_of_files => {
                let folder = &it.typed[..it.typed.rfind('/').map_or(0, |slash| slash + 1)];
                self.put_word(it.start, &parent_of(folder));
                return Some(self.complete_afresh());
            }
            "<Right>" | "<Down>" => 1,
            "<Left>" | "<Up>" => -1,
            "<PageDown>" => PAGE,
            "<PageUp>" => -PAGE,
            "<C-E>" | "<C-Y>" => {
                self.put_word(it.start, if name == "<C-E>" { &it.typed } else { word });
                self.end_completion();
                return Some(Ok(()));
            }
            _ => return None,
        };
        let mut it = self.completion.take()?;
        it.step(distance);
        self.show(it);
        Some(Ok(()))
    }

    pub(super) fn complete_afresh(&mut self) -> Result<()> {
        self.end_completion();
        self.complete(1)
    }

    /// `<C-d>`
    pub(super) fn list_matches(&self) -> Result<()> {
        self.vi.say_in_columns(&self.find_matches().ok_or(Error::Beep)?.labels(), 2);
        Ok(())
    }

    /// `<C-a>`
    pub(super) fn insert_all_matches(&self) -> Result<()> {
        self.find_matches().map(|it| self.put_word(it.start, &it.matches.join(" "))).ok_or(Error::Beep)
    }

    /// `<C-l>`
    pub(super) fn complete_common_start(&self) -> Result<()> {
        let it = self.find_matches().ok_or(Error::Beep)?;
        self.put_word(it.start, &it.common_start().ok_or(Error::Beep)?);
        Ok(())
    }
}

/// Both are empty, or end with a slash.
fn parent_of(folder: &str) -> String {
    let inside = folder.trim_end_matches('/');
    let (above, name) = inside.split_at(inside.rfind('/').map_or(0, |slash| slash + 1));
    match name {
        _ if folder == "/" => folder.into(),
        "" | "." | ".." | "~" => format!("{folder}../"),
        _ => above.into(),
    }
}
