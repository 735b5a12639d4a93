//! Places to come back to: the jump list and the change list.

use std::rc::{Rc, Weak};

use crate::{Buffer, Error, Mark, Opt, Pos, Result, Vi, Window, fail};

const MOST_PLACES: usize = 100;
/// Changes in one line that are nearer than this, or than 'textwidth', are one place.
const NEARBY: usize = 79;

#[derive(Clone)]
pub(crate) struct Place {
    buffer: Weak<Buffer>,
    pub(super) mark: Mark,
}

#[derive(Clone, Default)]
pub(crate) struct Places {
    list: Vec<Place>,
    /// How many steps back from its end the user has gone.
    back: usize,
    /// A jump list that has been emptied no longer starts with the start of the file.
    was_cleared: bool,
}

impl Place {
    pub(super) fn new(buffer: &Rc<Buffer>, pos: Pos) -> Self {
        Self { buffer: Rc::downgrade(buffer), mark: buffer.track(pos) }
    }

    pub(super) fn get(&self) -> Option<(Rc<Buffer>, Pos)> {
        Some((self.buffer.upgrade().filter(|buffer| buffer.is_open())?, self.mark.pos()))
    }

    fn is_in_line_of(&self, other: &Self) -> bool {
        self.buffer.ptr_eq(&other.buffer) && self.mark.pos().line == other.mark.pos().line
    }
}

impl Places {
    fn push(&mut self, place: Place) {
        self.list.drain(..(self.list.len() + 1).saturating_sub(MOST_PLACES));
        self.list.push(place);
        self.back = 0;
    }

    /// Where the user is in it. That is its length if they have not gone back.
    fn index(&self) -> usize {
        self.list.len().saturating_sub(self.back)
    }

    /// Keeps only the newest place in each line. A stack may come back to a line, but not twice in a row.
    fn prune(&mut self, is_stack: bool) {
        let index = self.index();
        let old = std::mem::take(&mut self.list);
        self.back = 0;
        for (at, place) in old.iter().enumerate() {
            let mut newer = old[at + 1..].iter().take(if is_stack { 1 } else { MOST_PLACES });
            if place.get().is_some() && !newer.any(|other| other.is_in_line_of(place)) {
                self.list.push(place.clone());
                self.back += usize::from(at >= index);
            }
        }
    }
}

impl Window {
    /// For a window that has been split off `other`.
    pub(crate) fn copy_jumps_from(&self, other: &Self) {
        self.keys.jumps.replace(other.keys.jumps.borrow().clone());
        self.keys.last_jump.replace(other.keys.last_jump.borrow().clone());
    }
}

impl Vi<'_> {
    fn has_jump_option(&self, word: &str) -> bool {
        self.string(Opt::JumpOptions).contains(word)
    }

    /// Notes the cursor in the jump list and as mark `'`.
    pub(crate) fn note_jump(&self) {
        if !self.task.state.ex.notes_jumps() {
            return;
        }
        let window = self.window();
        let place = Place::new(&self.buffer(), self.cursor());
        place.mark.set_lines_above(self.cursor().line.checked_sub(window.top()));
        window.keys.last_jump.replace(Some(place.clone()));
        self.start_jump_list();
        let is_stack = self.has_jump_option("stack");
        let mut jumps = window.keys.jumps.borrow_mut();
        if is_stack {
            let kept = jumps.index() + 1;
            jumps.list.truncate(kept);
        }
        jumps.push(place);
    }

    /// Opening a file counts as a jump from its start.
    fn start_jump_list(&self) {
        let window = self.window();
        let mut jumps = window.keys.jumps.borrow_mut();
        if !jumps.was_cleared && jumps.list.iter().rev().all(|place| place.get().is_none()) {
            jumps.push(Place::new(&window.buffer(), Pos::default()));
        }
    }

    /// Takes repeats out of the jump list, and a last jump that would not leave the cursor's line.
    fn tidy_jumps(&self) {
        self.start_jump_list();
        let window = self.window();
        let here = Place::new(&self.buffer(), self.cursor());
        let is_stack = self.has_jump_option("stack");
        let mut jumps = window.keys.jumps.borrow_mut();
        jumps.prune(is_stack);
        if jumps.back == 0 && jumps.list.pop_if(|last| last.is_in_line_of(&here)).is_some() {
            jumps.was_cleared |= jumps.list.is_empty();
        }
    }

    /// The window's jumps, oldest first, and the index of the one that it is at.
    pub(crate) fn jump_list(&self) -> (Vec<(Rc<Buffer>, Pos)>, usize) {
        self.tidy_jumps();
        let window = self.window();
        let jumps = window.keys.jumps.borrow();
        (jumps.list.iter().filter_map(Place::get).collect(), jumps.index())
    }

    pub(crate) fn clear_jumps(&self) {
        self.window().keys.jumps.replace(Places { was_cleared: true, ..Places::default() });
    }

    /// `CTRL-O` with a negative distance, and `CTRL-I`.
    pub(super) fn walk_jumps(&self, distance: isize) -> Result<()> {
        let window = self.window();
        self.tidy_jumps();
        let mut jumps = window.keys.jumps.borrow().clone();
        let index = jumps.index().checked_add_signed(distance).filter(|index| *index < jumps.list.len());
        let index = index.ok_or(Error::Beep)?;
        let target = jumps.list[index].clone();
        let mut back = jumps.list.len() - index;
        if jumps.back == 0 {
            // The place being left joins the list, so that `CTRL-I` leads back to it.
            let here = Place::new(&self.buffer(), self.cursor());
            here.mark.set_lines_above(self.cursor().line.checked_sub(window.top()));
            window.keys.last_jump.replace(Some(here.clone()));
            jumps.push(here);
            back += 1;
        }
        let (buffer, pos) = target.get().ok_or(Error::Beep)?;
        let arrived = self.go_to_place(&buffer, pos).map(|()| self.restore_view(&target.mark));
        // Showing another buffer is a jump itself, which must not disturb the list.
        window.keys.jumps.replace(Places { back, ..jumps });
        arrived
    }

    fn go_to_place(&self, buffer: &Rc<Buffer>, pos: Pos) -> Result<()> {
        if buffer.id != self.buffer().id {
            self.show_buffer(buffer)?;
        }
        self.set_cursor(self.resting(&self.lines(), pos));
        Ok(())
    }

    /// Scrolls to how the window was when a mark was set, if 'jumpoptions' asks for that.
    pub(super) fn restore_view(&self, mark: &Mark) {
        if let Some(above) = mark.lines_above().filter(|_| self.has_jump_option("view")) {
            self.window().set_top(self.cursor().line.saturating_sub(above));
        }
    }

    /// Sets the mark `.`, and adds to the change list or moves its last place.
    pub(crate) fn note_change_at(&self, buffer: &Buffer, pos: Pos, starts_step: bool) {
        buffer.set_mark('.', pos);
        let mut changes = buffer.keys.changes.borrow_mut();
        let reach = || Some(buffer.options.count(Opt::TextWidth)).filter(|width| *width > 0).unwrap_or(NEARBY);
        let is_near = |last: Pos| last.line == pos.line && last.col.abs_diff(pos.col) <= reach();
        match changes.list.last().filter(|last| !starts_step || is_near(last.mark.pos())) {
            Some(last) => last.mark.set(pos),
            None => changes.push(Place { buffer: Weak::new(), mark: buffer.track(pos) }),
        }
        changes.back = 0;
    }

    /// The buffer's changes, oldest first, and the index of the one that `g;` has come to.
    pub(crate) fn change_list(&self) -> (Vec<Pos>, usize) {
        let buffer = self.buffer();
        let changes = buffer.keys.changes.borrow();
        (changes.list.iter().map(|place| place.mark.pos()).collect(), changes.index())
    }

    /// `g;` with a negative distance, and `g,`.
    pub(super) fn walk_changes(&self, distance: isize) -> Result<()> {
        let buffer = self.buffer();
        let mut changes = buffer.keys.changes.borrow_mut();
        let len = changes.list.len();
        match changes.back {
            _ if len == 0 => fail!("E664: Changelist is empty"),
            back if distance < 0 && back >= len => fail!("E662: At start of changelist"),
            1 if distance > 0 => fail!("E663: At end of changelist"),
            back => changes.back = back.saturating_add_signed(-distance).clamp(1, len),
        }
        let pos = changes.list[changes.index()].mark.pos();
        drop(changes);
        self.go_to_place(&buffer, pos)
    }
}
