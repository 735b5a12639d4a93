//! The keys that a task reads next: those of macros, mappings and `:normal` first, then typed ones.

use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use super::mappings::Lookup;
use super::queue::Input;
use super::{Key, Mode, OnDrop, decode};
use crate::{Opt, Result, Vi, fail, ordinary};

/// A macro or a mapping that keeps adding to the typeahead is stopped at this many keys.
const MOST_KEYS: usize = 16 << 20;

#[derive(Clone, Copy)]
pub(super) struct Queued {
    pub(super) key: Key,
    pub(super) remap: bool,
    /// A typed key is recorded, starts an undo step, and outlives an error.
    pub(super) is_typed: bool,
}

#[derive(Default)]
pub(super) struct Typeahead {
    pub(super) keys: VecDeque<Queued>,
    /// For each [`Key::AGAIN`], the nearest last: a macro, and how many more times it runs.
    rounds: Vec<(Rc<[Key]>, usize)>,
    /// No typed key follows, as in `:normal`.
    pub(super) is_closed: bool,
}

impl Vi<'_> {
    /// Makes `keys` the next to be read.
    pub(crate) fn unread(&self, keys: &[Key], remap: bool) -> Result<()> {
        let mut typeahead = self.local().typeahead.borrow_mut();
        if typeahead.keys.len() + keys.len() > MOST_KEYS {
            fail!("E74: Command too complex: more than {MOST_KEYS} keys are waiting");
        }
        keys.iter().rev().for_each(|&key| typeahead.keys.push_front(Queued { key, remap, is_typed: false }));
        Ok(())
    }

    /// The same, `count` times over, in the memory of one.
    pub(crate) fn unread_rounds(&self, keys: Rc<[Key]>, count: usize) -> Result<()> {
        if count > 1 && !keys.is_empty() {
            self.unread(&[Key::AGAIN], false)?;
            self.local().typeahead.borrow_mut().rounds.push((keys.clone(), count - 1));
        }
        self.unread(&keys, true)
    }

    /// After an error, only typed keys go on.
    pub(crate) fn flush_typeahead(&self) {
        let mut typeahead = self.local().typeahead.borrow_mut();
        typeahead.keys.retain(|queued| queued.is_typed);
        typeahead.rounds.clear();
        self.local().repeated_extent.take();
    }

    pub(crate) fn has_typeahead(&self) -> bool {
        !self.local().typeahead.borrow().keys.is_empty()
    }

    /// Whether the next key comes from a macro, a mapping or `:normal`.
    pub(crate) fn has_untyped_key(&self) -> bool {
        self.local().typeahead.borrow().keys.front().is_some_and(|queued| !queued.is_typed)
    }

    /// Whether the next key has yet to be typed, so that the user sees the screen as it is now.
    pub(crate) fn is_input_dry(&self) -> bool {
        !self.has_typeahead() && !self.is_scripted() && self.session.keys.queue.is_empty()
    }

    pub(crate) fn is_scripted(&self) -> bool {
        self.local().typeahead.borrow().is_closed
    }

    /// Runs `work` on a typeahead of its own. When that is used up, each further key is one that gives up.
    pub(super) fn with_typeahead<T>(&self, keys: VecDeque<Queued>, is_closed: bool, work: impl FnOnce() -> T) -> T {
        let cell = &self.local().typeahead;
        let mut outer = cell.replace(Typeahead { keys, rounds: Vec::new(), is_closed });
        let _restore = OnDrop(|| drop(cell.replace(std::mem::take(&mut outer))));
        work()
    }

    /// The next key in a mode, mapped. It is [`Key::IGNORE`] after an action, which may have changed anything.
    pub(crate) fn mapped_key(&self, mode: Mode, is_blocking: bool) -> Result<Key> {
        self.set_mode(mode);
        for _ in 0..self.editor.options.count(Opt::MaxMapDepth).max(1) {
            if let Some(key) = self.fill_typeahead(mode == Mode::CommandLine, is_blocking)? {
                return Ok(key);
            }
            // The selection may have been made or ended while this waited.
            let mode = match mode {
                Mode::Normal | Mode::NormalOnce => self.window().visual.get().map_or(mode, Mode::Visual),
                _ => mode,
            };
            if !self.expand_mapping(mode)? {
                let key = self.take_key(mode);
                let has_meaning = || mode == Mode::CommandLine || ordinary::binds(&self.session, key);
                let Some(plain) = key.without_alt().filter(|_| !has_meaning()) else {
                    return Ok(key.simplified());
                };
                self.unread(&[plain], true)?;
                return Ok(Key::ESCAPE);
            }
        }
        fail!("E223: recursive mapping")
    }

    /// The next key as it is: the rest of a command, or an answer.
    pub(crate) fn raw_key(&self) -> Result<Key> {
        loop {
            match self.fill_typeahead(false, true)? {
                None => return Ok(self.take_key(Mode::Insert).simplified()),
                Some(Key::IGNORE) => {}
                Some(key) => return Ok(key),
            }
        }
    }

    /// Takes the next key if it is there already, no mapping of the mode may start with it, and it is wanted.
    pub(crate) fn key_at_hand(&self, mode: Mode, is_wanted: impl Fn(Key) -> bool) -> Option<Key> {
        if !self.has_typeahead() && !self.pull_key() {
            return None;
        }
        let next = *self.local().typeahead.borrow().keys.front()?;
        (is_wanted(next.key) && !(next.remap && self.starts_mapping(mode, next.key))).then(|| self.take_key(mode))
    }

    /// Sees to it that there is a key to take, or returns the one that stands in for it.
    fn fill_typeahead(&self, is_command_line: bool, is_blocking: bool) -> Result<Option<Key>> {
        let front = self.local().typeahead.borrow().keys.front().copied();
        match front {
            Some(Queued { key: Key::AGAIN, .. }) => {
                self.local().typeahead.borrow_mut().keys.pop_front();
                let (keys, count) = self.local().typeahead.borrow_mut().rounds.pop().unwrap_or_default();
                self.unread_rounds(keys, count)?;
                self.yield_point()?;
            }
            Some(Queued { is_typed: false, .. }) => self.yield_point()?,
            Some(_) => {}
            None if self.is_scripted() => return Ok(Some(if is_command_line { Key::INTERRUPT } else { Key::ESCAPE })),
            None => {
                self.task.step();
                self.await_input(is_blocking, None);
                self.forget_interrupts();
                if let Some(Input::Action(action)) = self.session.keys.queue.pop_if(|it| matches!(it, Input::Action(_)))
                {
                    self.report(self.task.guard(|| action(self)));
                    return Ok(Some(Key::IGNORE));
                }
                self.pull_key();
            }
        }
        Ok(None)
    }

    /// Moves a key from the session's queue to the typeahead, if one is next there.
    fn pull_key(&self) -> bool {
        let is_key = |input: &Input| matches!(input, Input::Key(_)) && !self.is_scripted();
        let Some(Input::Key(queued)) = self.session.keys.queue.pop_if(is_key) else { return false };
        self.local().typeahead.borrow_mut().keys.push_back(queued);
        true
    }

    fn take_key(&self, mode: Mode) -> Key {
        let Some(queued) = self.local().typeahead.borrow_mut().keys.pop_front() else { return Key::IGNORE };
        if queued.is_typed {
            self.session.messages.dismiss();
            self.session.keys.recording.borrow_mut().iter_mut().for_each(|(_, keys)| keys.push(queued.key));
            if !mode.is_inserting() && mode != Mode::CommandLine {
                self.close_undo_group();
            }
        }
        queued.key
    }

    /// Replaces the start of the typeahead by what it is mapped to, if anything.
    fn expand_mapping(&self, mode: Mode) -> Result<bool> {
        let entry = loop {
            let Lookup { found, may_grow } = self.look_up_mapping(mode, &self.local().typeahead.borrow().keys);
            let timeout = || Duration::from_millis(self.count(Opt::TimeOutLen) as u64);
            let waits = may_grow && !self.is_scripted();
            if !(waits && self.await_input(true, self.flag(Opt::TimeOut).then(timeout)) && self.pull_key()) {
                match found {
                    Some(entry) => break entry,
                    None => return Ok(false),
                }
            }
        };
        for _ in &entry.lhs {
            self.take_key(mode);
        }
        let evaluated;
        let rhs = if entry.mapping.expr {
            evaluated = decode(&self.evaluate(&super::encode(&entry.rhs))?.string()?);
            &evaluated
        } else {
            &entry.rhs
        };
        // A mapping that starts with its own keys does not take them again.
        let own = usize::from(rhs.starts_with(&entry.lhs));
        self.unread(&rhs[own..], !entry.mapping.noremap)?;
        self.unread(&rhs[..own], false)?;
        if rhs.is_empty() {
            self.unread(&[Key::IGNORE], false)?;
        }
        Ok(true)
    }

    /// Waits for the next key, and takes it if it is this character, whatever that is mapped to.
    pub(crate) fn key_if(&self, c: char) -> Option<Key> {
        if !self.has_typeahead() && !self.is_scripted() {
            self.await_input(true, None);
            self.pull_key();
        }
        let is_next = self.local().typeahead.borrow().keys.front()?.key == Key::of(c);
        is_next.then(|| self.take_key(Mode::Normal))
    }
}
