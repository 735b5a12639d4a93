//! The keys that start a completion, and those that steer an open one.

use ropewalk_core::direct::Expansion;

use super::menu::Reason;
use super::sources::Request;
use super::{Kind, Status};
use crate::insert::Insertion;
use crate::insert::indent_keys::Trigger;
use crate::keys::Key;
use crate::motions::is_blank;
use crate::{Opt, Pos, Result, Vi, fail, refused};

/// The letters of the control keys that start a completion after `<C-x>`, and that go to its next match.
#[rustfmt::skip]
const LETTERS: &[(char, Kind)] = &[
    ('L', Kind::Line), ('F', Kind::File), ('K', Kind::Dictionary), ('T', Kind::Thesaurus), ('V', Kind::CommandLine),
    ('Q', Kind::CommandLine), ('U', Kind::Function), ('O', Kind::Omni),
];

fn kind_of(key: Key) -> Option<Kind> {
    LETTERS.iter().find(|it| Key::control(it.0) == key).map(|it| it.1)
}

impl Vi<'_> {
    /// Whether a key goes to the next match of the open completion, whatever it is mapped to.
    pub(crate) fn completion_takes(&self, key: Key) -> bool {
        self.completion_status().is_some_and(|status| kind_of(key) == Some(status.kind))
    }
}

impl Insertion<'_> {
    /// Makes the edits of completion a part of the change being typed. Returns whether there were any.
    pub(in crate::insert) fn take_completed_keys(&mut self) -> bool {
        let keys = self.vi.completion().keys.take();
        if keys.is_empty() {
            return false;
        }
        self.begin_edit(keys);
        self.fresh_indent = None;
        true
    }

    fn begin_completion(&mut self, request: Request) -> Result<()> {
        self.begin_edit([]);
        self.vi.start_completion(request)
    }

    fn select(&mut self, distance: isize, inserts: bool) -> Result<()> {
        self.begin_edit([]);
        self.vi.select_completion(distance, inserts)
    }

    /// `<C-n>`, and backward, `<C-p>`.
    pub(in crate::insert) fn complete_word(&mut self, is_backward: bool) -> Result<()> {
        self.begin_completion(Request { kind: Kind::Keyword { is_local: false }, is_backward, thread: None })
    }

    pub(in crate::insert) fn after_control_x(&mut self) -> Result<()> {
        let vi = self.vi;
        let mut presses = 1;
        let mut key = vi.raw_key()?;
        while key == Key::control('X') {
            presses += 1;
            key = vi.raw_key()?;
        }
        let previous = vi.completion_status().filter(|status| !status.is_automatic).map(|status| status.kind);
        let kind = kind_of(key);
        if kind == Some(Kind::CommandLine) && previous == kind {
            return self.select(1, true);
        }
        let thread = self.stop_for_more()?.filter(|_| presses == 1);
        match (&*key.to_string(), kind) {
            (name @ ("<C-N>" | "<C-P>"), _) => {
                // One `<C-x>` goes on from the last word. A second starts anew, and a third keeps to this buffer.
                let (is_local, thread) = match previous {
                    Some(Kind::Keyword { is_local }) if presses == 1 => (is_local, thread),
                    Some(Kind::Keyword { .. }) => (presses > 2, None),
                    other => (other.is_none() || presses > 1, None),
                };
                let kind = Kind::Keyword { is_local };
                self.begin_completion(Request { kind, is_backward: name == "<C-P>", thread: thread.as_deref() })
            }
            (_, Some(Kind::Line)) => {
                let thread = thread.filter(|_| previous == kind);
                if thread.is_some() {
                    self.type_lines("\n")?;
                }
                self.begin_completion(Request { kind: Kind::Line, is_backward: true, thread: thread.as_deref() })
            }
            (_, Some(Kind::Omni)) if vi.string(Opt::OmniFunc).is_empty() => vi.execute("Complete"),
            (_, Some(kind)) => self.begin_completion(Request { kind, is_backward: false, thread: None }),
            ("<C-E>" | "<C-Y>", _) => self.scroll(key),
            ("<C-Z>", _) => Ok(()),
            (name @ ("<C-]>" | "<C-D>" | "<Tab>" | "<C-S>" | "s" | "<C-R>"), _) => {
                fail!("E319: Not supported in insert mode: <C-X>{name}")
            }
            _ => vi.unread(&[key], true),
        }
    }

    /// Ends the completion, and returns the text that another would go on from.
    fn stop_for_more(&mut self) -> Result<Option<String>> {
        let vi = self.vi;
        let skipped = vi.with_completion(|open| open.selected().map_or(0, |item| item.thread)).unwrap_or(0);
        let start = vi.completion_anchor().map(|anchor| Pos::new(anchor.line, anchor.col + skipped));
        let text = start.map(|start| vi.lines().slice(start..vi.cursor()));
        self.stop_completion(Reason::Discard)?;
        // The line may have been wrapped within it.
        let before = vi.text_before_cursor();
        let text = text.map(|text| if before.ends_with(&text) { text } else { before.trim_start().into() });
        Ok(text.filter(|text| !text.is_empty()))
    }

    /// Ends the completion. The match is in the text already, and now comes whatever goes with it. A snippet goes in only
    /// if it is accepted: whoever types on after a function's name types its brackets too.
    fn stop_completion(&mut self, reason: Reason) -> Result<()> {
        let vi = self.vi;
        let Some(status) = vi.completion_status() else { return Ok(()) };
        if reason != Reason::Discard {
            self.begin_edit([]);
            vi.with_completion(|open| open.status.selected.take_if(|_| reason == Reason::Cancel));
            vi.insert_selected_match()?;
        }
        self.take_completed_keys();
        let chosen =
            vi.with_completion(|open| Some(open.selected().filter(|_| open.status.is_inserted)?.source.clone()));
        let chosen = chosen.flatten();
        if let Some(Some((revision, start, item))) = &chosen {
            let mut item = item.clone();
            item.snippet.take_if(|_| reason != Reason::Accept || vi.overtypes());
            // A failure is only reported, so that the key that closed the menu still does its own work.
            vi.report(self.expand(*revision, *start, &item));
        }
        vi.finish_completion(reason)?;
        if chosen.is_none() || status.kind == Kind::Server || vi.completion().is_open() {
            return Ok(());
        }
        self.wrap_before("")?;
        vi.auto_format()?;
        if status.kind == Kind::Line && vi.indent_keys_option().is_some() && !self.has_manual_indent {
            return vi.reindent_line();
        }
        self.reindent_at(Trigger::Completed).map(drop)
    }

    fn expand(&mut self, revision: u64, start: usize, item: &ropewalk_core::Completion) -> Result<()> {
        let vi = self.vi;
        let expansion = vi.wait(vi.session.client.expand_completion(vi.window().view(), revision, start, item))?;
        let Expansion { change, stops } = expansion.map_err(refused)?;
        vi.apply(&vi.buffer(), vi.lines(), change)?;
        self.enter_snippet(stops)
    }

    /// Whether a key that types or erases changes the text that is being completed, and leaves the menu open.
    fn narrows(&self, key: Key, status: Status) -> bool {
        let vi = self.vi;
        let Some(c) = key.printable() else {
            let left = vi.lines().left(vi.cursor()).zip(vi.completion_anchor());
            let may_be_empty = matches!(status.kind, Kind::Omni | Kind::Server);
            return status.kind != Kind::Script
                && left.is_some_and(|(left, anchor)| left > anchor || may_be_empty && left == anchor);
        };
        match status.kind {
            _ if status.is_inserted => false,
            Kind::Line | Kind::Server => true,
            Kind::File => !is_blank(c) && c != '/',
            Kind::Omni | Kind::CommandLine => !is_blank(c),
            _ => vi.classes(false).is_keyword(c),
        }
    }

    /// `<C-l>`: types one more character of the selected match.
    fn type_from_match(&mut self) -> Result<()> {
        let vi = self.vi;
        let typed = vi.completion_anchor().map_or(0, |anchor| vi.lines().slice(anchor..vi.cursor()).chars().count());
        let next = vi.with_completion(|open| {
            let first = open.shown.first().filter(|_| open.leader.is_some()).map(|index| &open.items[*index]);
            open.selected().or(first)?.word.chars().nth(typed)
        });
        let Some(next) = next.flatten() else { return Ok(()) };
        self.type_literally(next.encode_utf8(&mut [0; 4]))?;
        vi.follow_completed_text()
    }

    /// Takes a key that the open completion has a use for, and ends the completion at one that leaves its text.
    pub(in crate::insert) fn steer_completion(&mut self, key: Key) -> Result<bool> {
        let vi = self.vi;
        let Some(status) = vi.completion_status() else { return Ok(false) };
        if vi.completion_anchor().is_none() {
            return vi.finish_completion(Reason::Discard).map(|()| false);
        }
        let has_menu = vi.with_completion(|open| open.has_menu()) == Some(true);
        let can_narrow =
            status.least_for_menu.is_some() && vi.with_completion(|open| open.items.is_empty()) == Some(false);
        let has_choice = status.selected.is_some();
        let is_server = status.kind == Kind::Server;
        let is_unasked = is_server && status.is_automatic;
        let is_ordinary = vi.session.has_ordinary_keys();
        let page = || vi.current_popup_area().map_or(1, |(area, _)| area.height.saturating_sub(2).max(1)) as isize;
        match &*key.to_string() {
            // A menu that has nothing for this word is not in sight, and must take no key.
            _ if is_unasked && !has_choice && !has_menu && key.printable().is_none() => {
                vi.close_completion();
                return Ok(false);
            }
            "<C-N>" => self.select(1, true)?,
            "<C-P>" => self.select(-1, true)?,
            _ if vi.completion_takes(key) && !is_ordinary => {
                self.select(if status.kind == Kind::Line { -1 } else { 1 }, true)?
            }
            "<Down>" if has_menu => self.select(1, is_server || is_ordinary)?,
            "<Up>" if has_menu => self.select(-1, is_server || is_ordinary)?,
            "<PageDown>" if has_menu && !is_ordinary => self.select(page(), is_server)?,
            "<PageUp>" if has_menu && !is_ordinary => self.select(-page(), is_server)?,
            "<C-Y>" => self.stop_completion(Reason::Accept)?,
            "<C-E>" => self.stop_completion(Reason::Cancel)?,
            "<CR>" | "<NL>" if status.enter_accepts && !is_server => self.stop_completion(Reason::Accept)?,
            // Where nobody asked for the menu, Enter takes only a match that has been chosen.
            "<CR>" if is_unasked && !has_choice => return self.stop_completion(Reason::Discard).map(|()| false),
            "<CR>" | "<Tab>" if is_unasked || is_ordinary && has_menu => {
                if !has_choice {
                    self.select(1, true)?;
                }
                self.stop_completion(Reason::Accept)?;
            }
            "<C-L>" if can_narrow && !is_ordinary => self.type_from_match()?,
            "<BS>" | "<C-H>" if is_server && has_choice => {
                return vi.finish_completion(Reason::Discard).map(|()| false);
            }
            "<BS>" | "<C-H>" if can_narrow && self.narrows(key, status) => return Ok(false),
            "<C-X>" | "<C-R>" if !is_ordinary => return Ok(false),
            "<Ignore>" | "<Cmd>" => return Ok(false),
            name if name.contains("ScrollWheel") || name == "<MouseMove>" => return Ok(has_menu),
            _ if can_narrow && key.printable().is_some() && self.narrows(key, status) => return Ok(false),
            _ => return self.stop_completion(Reason::Discard).map(|()| false),
        }
        Ok(true)
    }
}
