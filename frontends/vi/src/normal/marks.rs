//! Marks by name, including those that are worked out.

use std::rc::Rc;

use super::{Command, Place, VirtualPos};
use crate::motions::{Walker, sentence};
use crate::{Buffer, Pos, Result, Shape, Vi, fail};

/// `v:maxcol`. A mark in this column is at the end of its line, however long that is.
pub(crate) const MAX_COLUMN: usize = i32::MAX as usize;

impl Vi<'_> {
    /// As the motion does, but into another buffer too.
    pub(super) fn jump_to_mark(&self, command: &Command) -> Result<()> {
        let name = command.char()?;
        let elsewhere = self.find_mark(name).map(|(buffer, _)| buffer).filter(|buffer| buffer.id != self.buffer().id);
        if let Some(buffer) = &elsewhere {
            self.show_buffer(buffer)?;
        }
        let mut motion = self.follow(self.mover(command)?, command)?;
        // Showing the buffer was the jump.
        motion.is_jump &= elsewhere.is_none();
        let mark = match name {
            '\'' | '`' => self.window().keys.last_jump.borrow().as_ref().map(|place| place.mark.clone()),
            _ => self.buffer().marks.borrow().get(&name).cloned(),
        };
        self.go(motion);
        mark.iter().for_each(|mark| self.restore_view(mark));
        Ok(())
    }

    /// Any mark, in whichever buffer has it. Its column may be past the end of its line.
    pub fn find_mark(&self, name: char) -> Option<(Rc<Buffer>, Pos)> {
        let buffer = self.buffer();
        let is_of_lines = matches!(buffer.keys.last_visual.get(), Some((Shape::Lines, ..)));
        let pos = match name {
            'A'..='Z' | '0'..='9' => {
                return self.session.buffers().into_iter().find_map(|it| Some((it.clone(), it.mark(name)?)));
            }
            '\'' | '`' => {
                let place = self.window().keys.last_jump.borrow().as_ref().and_then(Place::get);
                place.filter(|(of, _)| of.id == buffer.id).map_or(Pos::default(), |(_, pos)| pos)
            }
            '<' | '>' => {
                // An edit or `setpos()` may have made them change places.
                let pos = match (buffer.mark('<'), buffer.mark('>')) {
                    (Some(first), Some(last)) if name == '<' => first.min(last),
                    (Some(first), Some(last)) => first.max(last),
                    _ => buffer.mark(name)?,
                };
                if is_of_lines { Pos::new(pos.line, if name == '<' { 0 } else { MAX_COLUMN }) } else { pos }
            }
            '"' => buffer.mark(name).unwrap_or(buffer.last_cursor.get()),
            '[' | ']' if buffer.has_deleted_span.get() => buffer.mark(name)?,
            '[' => buffer.mark(name).unwrap_or_default(),
            ']' => buffer.mark(name).unwrap_or_else(|| Pos::new(buffer.lines().last(), 0)),
            '(' | ')' => {
                let lines = self.lines();
                let mut walker = Walker::new(self, &lines, self.cursor());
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

    /// The same, with its offset for 'virtualedit'.
    pub(crate) fn find_virtual_mark(&self, name: char) -> Option<(Rc<Buffer>, VirtualPos)> {
        let (buffer, pos) = self.find_mark(name)?;
        let offset = buffer.marks.borrow().get(&name).filter(|mark| mark.pos() == pos).map_or(0, |mark| mark.offset());
        Some((buffer, VirtualPos { pos, offset }))
    }

    pub fn place_mark(&self, name: char, pos: Pos) -> Result<()> {
        self.place_virtual_mark(name, pos.into())
    }

    pub(crate) fn place_virtual_mark(&self, name: char, at: VirtualPos) -> Result<()> {
        let window = self.window();
        let buffer = window.buffer();
        match name {
            '\'' | '`' => {
                if at.pos == window.cursor() {
                    self.note_jump();
                }
                window.keys.last_jump.replace(Some(Place::new(&buffer, at.pos)));
                return Ok(());
            }
            'a'..='z' | '<' | '>' | '[' | ']' | '"' => {}
            'A'..='Z' | '0'..='9' => {
                self.editor.buffers().iter().for_each(|other| drop(other.marks.borrow_mut().remove(&name)));
            }
            _ => fail!("E191: Argument must be a letter or forward/backward quote"),
        }
        buffer.set_virtual_mark(name, at).set_lines_above(at.pos.line.checked_sub(window.top()));
        Ok(())
    }

    pub(crate) fn delete_mark(&self, name: char) {
        if let Some((buffer, _)) = self.find_mark(name) {
            buffer.delete_mark(name);
        }
    }
}

impl Buffer {
    /// Returns whether it was set.
    pub fn delete_mark(&self, name: char) -> bool {
        match name {
            '[' | ']' => self.has_deleted_span.set(true),
            '"' => self.last_cursor.set(Pos::default()),
            _ => {}
        }
        self.marks.borrow_mut().remove(&name).is_some()
    }
}
