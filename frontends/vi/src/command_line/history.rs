//! The lines that have been typed, by their kind.

use std::collections::{BTreeMap, VecDeque};

use crate::cell::RefCell;
use crate::messages::Kind;
use crate::{Opt, Result, Vi, fail};

/// The sign of each history, and its name.
const NAMES: [(char, &str); 5] = [(':', "cmd"), ('/', "search"), ('=', "expr"), ('@', "input"), ('>', "debug")];

/// A line keeps its number when older ones go.
#[derive(Clone)]
pub(crate) struct Entry {
    pub number: i64,
    pub text: String,
}

/// By sign, each with the newest last.
#[derive(Default)]
pub(crate) struct Histories(RefCell<BTreeMap<char, VecDeque<Entry>>>);

/// Both directions of search have one history.
fn sign_of(kind: char) -> char {
    if kind == '?' { '/' } else { kind }
}

/// The sign of the history that a sign, or the start of a name, stands for.
pub(crate) fn named(name: &str) -> Option<char> {
    let is_meant =
        |(sign, full): &&(char, &str)| full.starts_with(&name.to_lowercase()) || name.parse().map(sign_of) == Ok(*sign);
    NAMES.iter().find(is_meant).map(|(sign, _)| *sign)
}

impl Histories {
    /// The oldest first.
    pub(crate) fn entries(&self, kind: char) -> Vec<Entry> {
        self.0.borrow().get(&sign_of(kind)).into_iter().flatten().cloned().collect()
    }

    /// By its number, or below 0, by its place from the end.
    pub(crate) fn get(&self, kind: char, index: i64) -> Option<Entry> {
        let mut entries = self.entries(kind).into_iter();
        if index < 0 { entries.nth_back((-(index + 1)) as usize) } else { entries.find(|entry| entry.number == index) }
    }

    /// Returns whether any was removed.
    pub(crate) fn remove(&self, kind: char, is_gone: impl Fn(&Entry) -> bool) -> bool {
        let mut all = self.0.borrow_mut();
        let history = all.entry(sign_of(kind)).or_default();
        let count = history.len();
        history.retain(|entry| !is_gone(entry));
        history.len() < count
    }
}

impl Vi<'_> {
    pub(crate) fn add_to_history(&self, kind: char, line: &str) {
        let mut all = self.session.keys.command_line.histories.0.borrow_mut();
        let history = all.entry(sign_of(kind)).or_default();
        let number = history.back().map_or(1, |newest| newest.number + 1);
        history.retain(|old| old.text != line);
        history.push_back(Entry { number, text: line.into() });
        history.drain(..history.len().saturating_sub(self.count(Opt::History)));
    }

    /// `:history`
    pub(crate) fn show_history(&self, argument: &str) -> Result<()> {
        let (name, range) = argument
            .split_at(argument.find(|c: char| c.is_ascii_digit() || " ,-".contains(c)).unwrap_or(argument.len()));
        let is_all = !name.is_empty() && "all".starts_with(name);
        let (first, last) = range.split_once(',').unwrap_or((range, range));
        let bound = |text: &str, usual| if text.trim().is_empty() { Ok(usual) } else { text.trim().parse::<i64>() };
        let (Ok(first), Ok(last), true) = (bound(first, 1), bound(last, -1), is_all || named(name).is_some()) else {
            fail!("E488: Trailing characters: {argument}");
        };
        let histories = &self.session.keys.command_line.histories;
        for (sign, title) in NAMES.into_iter().filter(|(sign, _)| is_all || named(name) == Some(*sign)) {
            let number = |index| if index < 0 { histories.get(sign, index).map_or(0, |it| it.number) } else { index };
            let wanted = number(first)..=number(last);
            let newest = number(-1);
            self.say(Kind::Echo, &format!("      #  {title} history"));
            self.for_each(histories.entries(sign).iter().filter(|entry| wanted.contains(&entry.number)), |entry| {
                let mark = if entry.number == newest { '>' } else { ' ' };
                self.say(Kind::Echo, &format!("{mark}{:6}  {}", entry.number, entry.text));
            })?;
        }
        Ok(())
    }
}
