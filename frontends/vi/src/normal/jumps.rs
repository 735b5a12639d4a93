//! Places to come back to: marks, the jump list and the change list.

use std::rc::{Rc, Weak};

use super::Command;
use crate::motions::sentence;
use crate::{Buffer, Error, Mark, Opt, Pos, Result, Shape, Vi, fail};

const MOST_PLACES: usize = 100;
/// Changes in one line that are nearer than this, or than 'textwidth', are one place.
const NEARBY: usize = 79;

#[derive(Clone)]
pub(crate) struct Place {
    buffer: Weak<Buffer>,
    mark: Mark,
}

#[derive(Default)]
pub(crate) struct Places {
    list: Vec<Place>,
    /// How many steps back from its end the user has gone.
    back: usize,
}

impl Place {
    fn new(buffer: &Rc<Buffer>, pos: Pos) -> Self {
        Self { buffer: Rc::downgrade(buffer), mark: buffer.track(pos) }
    }

    fn get(&self) -> Option<(Rc<Buffer>, Pos)> {
        Some((self.buffer.upgrade().filter(|buffer| buffer.is_open())?, self.mark.pos()))
    }
}

impl Places {
    fn push(&mut self, place: Place) {
        self.list.drain(..(self.list.len() + 1).saturating_sub(MOST_PLACES));
        self.list.push(place);
        self.back = 0;
    }

    /// Keeps only the newest place in each line.
    fn prune(&mut self) {
        let mut seen = Vec::new();
        self.list.reverse();
        self.list.retain(|place| {
            let line = (place.buffer.as_ptr(), place.mark.pos().line);
            let is_new = !seen.contains(&line) && place.get().is_some();
            seen.push(line);
            is_new
        });
        self.list.reverse();
    }
}

impl Vi<'_> {
    /// Notes the cursor in the jump list and as mark `'`.
    pub(crate) fn note_jump(&self) {
        if !self.task.state.ex.notes_jumps() {
            return;
        }
        let (window, place) = (self.window(), Place::new(&self.buffer(), self.cursor()));
        window.keys.last_jump.replace(Some(place.clone()));
        self.start_jump_list();
        window.keys.jumps.borrow_mut().push(place);
    }

    /// Opening a file counts as a jump from its start.
    fn start_jump_list(&self) {
        let window = self.window();
        let mut jumps = window.keys.jumps.borrow_mut();
        if jumps.list.iter().rev().all(|place| place.get().is_none()) {
            jumps.push(Place::new(&window.buffer(), Pos::default()));
        }
    }

    /// `CTRL-O` with a negative distance, and `CTRL-I`.
    pub(super) fn walk_jumps(&self, distance: isize) -> Result<()> {
        let window = self.window();
        self.start_jump_list();
        if window.keys.jumps.borrow().back == 0 {
            window.keys.jumps.borrow_mut().prune();
            if distance > 0 || distance.unsigned_abs() > window.keys.jumps.borrow().list.len() {
                return Err(Error::Beep);
            }
            // The place being left joins the list, so that `CTRL-I` leads back to it.
            self.note_jump();
            window.keys.jumps.borrow_mut().prune();
            window.keys.jumps.borrow_mut().back = 1;
        }
        let Places { list, back } = window.keys.jumps.take();
        let wanted = back.checked_add_signed(-distance).filter(|back| (1..=list.len()).contains(back));
        let target = wanted.and_then(|back| list[list.len() - back].get());
        let arrived = target.ok_or(Error::Beep).and_then(|(buffer, pos)| self.go_to_place(&buffer, pos));
        // Showing another buffer is a jump itself, which must not disturb the list.
        window.keys.jumps.replace(Places { list, back: wanted.unwrap_or(back) });
        arrived
    }

    fn go_to_place(&self, buffer: &Rc<Buffer>, pos: Pos) -> Result<()> {
        if buffer.id != self.buffer().id {
            self.show_buffer(buffer)?;
        }
        self.set_cursor(self.resting(&self.lines(), pos));
        Ok(())
    }

    pub(super) fn note_in_change_list(&self, buffer: &Buffer, pos: Pos, starts_step: bool) {
        let mut changes = buffer.keys.changes.borrow_mut();
        let reach = || Some(buffer.options.count(Opt::TextWidth)).filter(|width| *width > 0).unwrap_or(NEARBY);
        let is_near = |last: Pos| last.line == pos.line && last.col.abs_diff(pos.col) <= reach();
        match changes.list.last().filter(|last| !starts_step || is_near(last.mark.pos())) {
            Some(last) => last.mark.set(pos),
            None => changes.push(Place { buffer: Weak::new(), mark: buffer.track(pos) }),
        }
        changes.back = 0;
    }

    /// `g;` with a negative distance, and `g,`.
    pub(super) fn walk_changes(&self, distance: isize) -> Result<()> {
        let buffer = self.buffer();
        let mut changes = buffer.keys.changes.borrow_mut();
        let len = changes.list.len();
        match changes.back {
            _ if len == 0 => fail!("E664: changelist is empty"),
            back if distance < 0 && back >= len => fail!("E662: At start of changelist"),
            1 if distance > 0 => fail!("E663: At end of changelist"),
            back => changes.back = back.saturating_add_signed(-distance).clamp(1, len),
        }
        let pos = changes.list[len - changes.back].mark.pos();
        drop(changes);
        self.go_to_place(&buffer, pos)
    }

    /// As the motion does, but into another buffer too.
    pub(super) fn jump_to_mark(&self, command: &Command) -> Result<()> {
        if let Some((buffer, _)) = self.find_mark(command.char()?).filter(|(buffer, _)| buffer.id != self.buffer().id) {
            self.show_buffer(&buffer)?;
            return self.follow(self.mover(command)?, command).map(|motion| self.set_cursor(motion.to));
        }
        self.follow(self.mover(command)?, command).map(|motion| self.go(motion))
    }

    /// Any mark, in whichever buffer has it.
    pub fn find_mark(&self, name: char) -> Option<(Rc<Buffer>, Pos)> {
        let buffer = self.buffer();
        let is_of_lines = matches!(buffer.keys.last_visual.get(), Some((Shape::Lines, ..)));
        let pos = match name {
            'A'..='Z' => return self.session.buffers().into_iter().find_map(|it| Some((it.clone(), it.mark(name)?))),
            '\'' | '`' => {
                let place = self.window().keys.last_jump.borrow().as_ref().and_then(Place::get);
                place.filter(|(of, _)| of.id == buffer.id).map_or(Pos::default(), |(_, pos)| pos)
            }
            '<' if is_of_lines => Pos::new(buffer.mark(name)?.line, 0),
            '>' if is_of_lines => buffer.lines().end_of(buffer.mark(name)?.line),
            '"' => buffer.mark(name).unwrap_or(buffer.last_cursor.get()),
            '[' => buffer.mark(name).unwrap_or_default(),
            ']' => buffer.mark(name).unwrap_or_else(|| Pos::new(buffer.lines().last(), 0)),
            '(' | ')' => {
                let lines = self.lines();
                let mut walker = crate::motions::Walker::new(self, &lines, self.cursor());
                sentence(&mut walker, name == ')', true).ok().map(|_| walker.pos())?
            }
            '{' | '}' => {
                let command = Command { name: name.into(), ..Command::default() };
                self.follow(self.mover(&command).ok()?, &command).ok()?.to
            }
            _ => buffer.mark(name)?,
        };
        Some((buffer, pos))
    }

    pub fn place_mark(&self, name: char, pos: Pos) -> Result<()> {
        let (window, buffer) = (self.window(), self.buffer());
        match name {
            '\'' | '`' if pos == window.cursor() => self.note_jump(),
            '\'' | '`' => drop(window.keys.last_jump.replace(Some(Place::new(&buffer, pos)))),
            'a'..='z' | '<' | '>' | '[' | ']' | '"' => buffer.set_mark(name, pos),
            'A'..='Z' => {
                self.editor.buffers().iter().for_each(|other| drop(other.marks.borrow_mut().remove(&name)));
                buffer.set_mark(name, pos);
            }
            _ => fail!("E191: Argument must be a letter or forward/backward quote"),
        }
        Ok(())
    }
}
