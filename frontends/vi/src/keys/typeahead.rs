//! The keys that a task reads next: those of macros, mappings and `:normal` first, then typed ones.

use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use super::queue::Input;
use super::{Key, Mode, OnDrop};
use crate::{Opt, Result, Vi, fail, ordinary};

/// A macro or a mapping that keeps adding to the typeahead is stopped at this many keys.
const MOST_KEYS: usize = 16 << 20;

/// How many times `inputsave()` may be called without `inputrestore()`.
const MOST_SAVED: usize = 1000;

/// Which mappings may start with a key. `<Plug>` starts one in any case.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Remap {
    All,
    /// Those whose names start with `<SID>`.
    Script,
    None,
}

impl From<bool> for Remap {
    fn from(remap: bool) -> Self {
        if remap { Self::All } else { Self::None }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Queued {
    pub(super) key: Key,
    pub(super) remap: Remap,
    /// Whether it expands the abbreviation that it is typed after.
    pub(super) may_abbreviate: bool,
    /// A typed key is recorded, starts an undo step, and outlives an error.
    pub(super) is_typed: bool,
    /// It comes from `feedkeys()`.
    pub(super) is_fed: bool,
}

impl Queued {
    pub(super) fn typed(key: Key) -> Self {
        Self { key, is_typed: true, ..Self::untyped(Remap::All) }
    }

    /// A pattern for keys of a macro or a mapping, whose `key` is yet to be filled in.
    pub(super) fn untyped(remap: Remap) -> Self {
        Self { key: Key::IGNORE, remap, may_abbreviate: remap == Remap::All, is_typed: false, is_fed: false }
    }

    pub(super) fn may_start_mapping(self) -> bool {
        self.remap == Remap::All || self.key == Key::PLUG || self.remap == Remap::Script && self.key == Key::SCRIPT
    }
}

#[derive(Default)]
pub(super) struct Typeahead {
    pub(super) keys: VecDeque<Queued>,
    /// For each [`Key::AGAIN`], the nearest last: a macro, and how many more times it runs.
    rounds: Vec<(Rc<[Key]>, usize)>,
    /// No typed key follows, as in `:normal`.
    pub(super) is_closed: bool,
}

impl Typeahead {
    pub(super) fn closed(keys: VecDeque<Queued>) -> Self {
        Self { keys, rounds: Vec::new(), is_closed: true }
    }

    /// Adds keys before the others, or after them.
    pub(super) fn feed<Keys>(&mut self, keys: Keys, go_first: bool) -> Result<()>
    where
        Keys: DoubleEndedIterator<Item = Queued> + ExactSizeIterator,
    {
        if self.keys.len() + keys.len() > MOST_KEYS {
            fail!("E74: Command too complex: more than {MOST_KEYS} keys are waiting");
        }
        match go_first {
            true => keys.rev().for_each(|queued| self.keys.push_front(queued)),
            false => self.keys.extend(keys),
        }
        Ok(())
    }
}

impl Vi<'_> {
    /// Makes `keys` the next to be read.
    pub(crate) fn unread(&self, keys: &[Key], remap: bool) -> Result<()> {
        self.unread_as(keys, Queued::untyped(remap.into()))
    }

    /// The same, each with the marks of `like`.
    pub(super) fn unread_as(&self, keys: &[Key], like: Queued) -> Result<()> {
        self.local().typeahead.borrow_mut().feed(keys.iter().map(|&key| Queued { key, ..like }), true)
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

    /// Whether the key that was read last was typed, and is not one of a macro, a mapping or `:normal`.
    pub(crate) fn key_was_typed(&self) -> bool {
        self.local().last_key.get().is_some_and(|last| last.is_typed)
    }

    /// As `getcharmod()`.
    pub(crate) fn last_modifiers(&self) -> u8 {
        self.local().last_key.get().map_or(0, |last| last.key.modifiers())
    }

    /// Runs `work` on a typeahead of its own. When a closed one is used up, each further key is one that gives up.
    pub(super) fn with_typeahead<T>(&self, typeahead: Typeahead, work: impl FnOnce() -> T) -> T {
        let cell = &self.local().typeahead;
        let mut outer = cell.replace(typeahead);
        let _restore = OnDrop(|| drop(cell.replace(std::mem::take(&mut outer))));
        work()
    }

    /// As `inputsave()`: sets the typeahead aside, so that a question does not take it for its answer.
    pub(crate) fn save_typeahead(&self) -> Result<()> {
        let mut saved = self.local().saved_typeahead.borrow_mut();
        if saved.len() == MOST_SAVED {
            fail!("E342: inputsave() was called {MOST_SAVED} times without inputrestore()");
        }
        let fresh = Typeahead { is_closed: self.is_scripted(), ..Typeahead::default() };
        saved.push(self.local().typeahead.replace(fresh));
        Ok(())
    }

    /// As `inputrestore()`. Returns whether anything had been set aside.
    pub(crate) fn restore_typeahead(&self) -> bool {
        let Some(saved) = self.local().saved_typeahead.borrow_mut().pop() else { return false };
        let mut typeahead = self.local().typeahead.borrow_mut();
        let left = std::mem::replace(&mut *typeahead, saved);
        typeahead.is_closed = left.is_closed;
        typeahead.keys.extend(left.keys.into_iter().filter(|queued| queued.is_typed));
        true
    }

    /// Runs `ask` so that, even within `:normal`, the person at the screen can answer once the typeahead is used up.
    pub(crate) fn awaiting_answer<T>(&self, ask: impl FnOnce() -> T) -> T {
        let was_closed = self.is_scripted();
        self.local().typeahead.borrow_mut().is_closed &= !self.session.ui.is_attached();
        let _restore = OnDrop(|| self.local().typeahead.borrow_mut().is_closed = was_closed);
        ask()
    }

    /// The next key if it is there already. It stays to be read.
    pub(crate) fn peek_key(&self) -> Option<Key> {
        let typeahead = self.local().typeahead.borrow();
        match typeahead.keys.front() {
            Some(Queued { key: Key::AGAIN, .. }) => typeahead.rounds.last()?.0.first().copied(),
            Some(queued) => Some(queued.key),
            None if typeahead.is_closed => None,
            None => self.session.keys.queue.next_key(),
        }
    }

    /// The next key in a mode, mapped. It is [`Key::IGNORE`] after an action, which may have changed anything.
    pub(crate) fn mapped_key(&self, mode: Mode, is_blocking: bool) -> Result<Key> {
        self.set_mode(mode);
        self.fire_mode_change()?;
        self.close_stale_tooltip();
        for _ in 0..self.editor.options.count(Opt::MaxMapDepth).max(1) {
            if self.is_input_dry() && !is_blocking && self.rest_in(mode)? {
                return Ok(Key::IGNORE);
            } else if let Some(key) = self.fill_typeahead(mode == Mode::CommandLine, is_blocking)? {
                return Ok(key);
            }
            // The selection may have been made or ended while this waited.
            let mode = match mode {
                Mode::Normal | Mode::NormalOnce => self.window().visual.get().map_or(mode, Mode::Visual),
                _ => mode,
            };
            let starts_command = !is_blocking && matches!(mode, Mode::Normal | Mode::NormalOnce | Mode::Visual(_));
            let is_unmapped = mode.is_inserting() && self.peek_key().is_some_and(|key| self.completion_takes(key));
            if is_unmapped || !self.expand_mapping(mode, starts_command)? {
                self.take_key(mode);
                let key = self.local().last_key.get().map_or(Key::IGNORE, |last| self.through_langmap(mode, last));
                if key == Key::SELECT {
                    self.return_to_select(mode);
                    return Ok(Key::IGNORE);
                }
                if key == Key::COMMAND {
                    self.pull_command();
                }
                self.local().listening.end_command();
                if self.listener_discards(key) {
                    return Ok(Key::IGNORE);
                }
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
                None => match self.take_key(Mode::Insert) {
                    Key::SELECT => {}
                    key if self.listener_discards(key) => {}
                    key => return Ok(key.simplified()),
                },
                Some(Key::IGNORE) => {}
                Some(key) => return Ok(key),
            }
        }
    }

    /// Takes the next key if it is there already, no mapping of the mode may start with it, and it is wanted.
    pub(crate) fn key_at_hand(&self, mode: Mode, is_wanted: impl Fn(Key) -> bool) -> Option<Key> {
        if self.has_key_listener() || !self.has_typeahead() && !self.pull_key() {
            return None;
        }
        let next = *self.local().typeahead.borrow().keys.front()?;
        (is_wanted(next.key) && !self.starts_mapping(mode, next)).then(|| self.take_key(mode))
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
    pub(super) fn pull_key(&self) -> bool {
        let is_key = |input: &Input| matches!(input, Input::Key(_)) && !self.is_scripted();
        let Some(Input::Key(queued)) = self.session.keys.queue.pop_if(is_key) else { return false };
        self.local().typeahead.borrow_mut().keys.push_back(queued);
        true
    }

    /// A client may type a `<Cmd>` and its command, which is read only from the typeahead.
    fn pull_command(&self) {
        let typeahead = || self.local().typeahead.borrow();
        let mut is_whole = typeahead().keys.iter().any(|queued| queued.key == Key::ENTER);
        while !is_whole && self.pull_key() {
            is_whole = typeahead().keys.back().is_some_and(|queued| queued.key == Key::ENTER);
        }
    }

    pub(super) fn take_key(&self, mode: Mode) -> Key {
        let taken = self.local().typeahead.borrow_mut().keys.pop_front();
        self.local().last_key.set(taken);
        let Some(queued) = taken else { return Key::IGNORE };
        if queued.is_typed {
            self.note_typed_key(queued.key);
            self.session.keys.may_hold.set(true);
            self.session.keys.events.note_key();
            self.session.messages.dismiss();
            self.session.keys.recording.borrow_mut().iter_mut().for_each(|(_, keys)| keys.push(queued.key));
            if !mode.is_inserting() && mode != Mode::CommandLine {
                self.close_undo_group();
            }
        }
        queued.key
    }

    /// Fires the events of an editor that waits for a key, with `CursorHold` once it has waited for 'updatetime'.
    /// Returns whether any ran, and so may have changed anything.
    fn rest_in(&self, mode: Mode) -> Result<bool> {
        let keys = &self.session.keys;
        if matches!(mode, Mode::Pending | Mode::NormalOnce) {
            return Ok(false);
        }
        if self.fire_resting_events()? {
            return Ok(true);
        }
        let event = match self.session.mode() {
            Mode::Normal => "CursorHold",
            Mode::Insert | Mode::Replace => "CursorHoldI",
            _ => return Ok(false),
        };
        if !keys.may_hold.get() || !self.has_autocommands(event) || self.session.recording().is_some() {
            return Ok(false);
        }
        if self.await_input(false, Some(Duration::from_millis(self.count(Opt::UpdateTime) as u64))) {
            return Ok(false);
        }
        keys.may_hold.set(false);
        self.forget_interrupts();
        self.fire(event, &self.buffer()).map(|()| true)
    }

    /// Waits for the next key, and takes it if it is this character, whatever that is mapped to.
    pub(crate) fn key_if(&self, c: char) -> Option<Key> {
        if !self.has_typeahead() && !self.is_scripted() {
            self.await_input(true, None);
            self.pull_key();
        }
        let is_next = self.local().typeahead.borrow().keys.front()?.key == Key::of(c);
        is_next.then(|| self.take_key(Mode::Normal)).filter(|key| !self.listener_discards(*key))
    }
}
