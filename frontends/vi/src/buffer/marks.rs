//! Positions that stay with their lines. As in Vim, an edit within a line leaves their columns alone.

use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;

use ropewalk_core::direct::{Anchor, Anchors, Bias, Change};
use ropewalk_core::{Line, Text};

use super::count_breaks;
use crate::cell::RefCell;
use crate::normal::VirtualPos;
use crate::{Buffer, Pos};

/// It follows its buffer's changes for as long as a clone of it lives.
#[derive(Clone, Default)]
pub struct Mark(Rc<Place>);

#[derive(Default)]
struct Place {
    pos: Cell<Pos>,
    /// Cells further on in a tab or past the end of the line, under 'virtualedit'.
    offset: Cell<usize>,
    /// How many lines the window showed above it when it was set.
    lines_above: Cell<Option<usize>>,
    is_deleted: Cell<bool>,
    /// The character and the column that it had when its line was deleted or joined, for an undo to take it back to.
    home: Cell<Option<(Anchor, usize)>>,
}

impl Mark {
    /// If its line has been deleted, where that was.
    pub fn pos(&self) -> Pos {
        self.0.pos.get()
    }

    pub fn is_deleted(&self) -> bool {
        self.0.is_deleted.get()
    }

    pub(crate) fn offset(&self) -> usize {
        self.0.offset.get()
    }

    pub(crate) fn lines_above(&self) -> Option<usize> {
        self.0.lines_above.get()
    }

    pub(crate) fn set_lines_above(&self, count: Option<usize>) {
        self.0.lines_above.set(count);
    }

    /// Whether anything has it besides its buffer's list.
    fn is_held(&self) -> bool {
        Rc::strong_count(&self.0) > 1
    }

    pub fn set(&self, pos: Pos) {
        self.0.pos.set(pos);
        self.0.offset.set(0);
        self.0.is_deleted.set(false);
        self.0.home.set(None);
    }
}

/// One replacement that adds, removes or joins lines, in the text as the earlier ones of its change left it.
#[derive(Debug, Clone, Copy)]
pub struct Shift {
    pub start: Pos,
    pub old_end: Pos,
    pub new_end: Pos,
}

impl Shift {
    /// In order. `text` is the one before the change.
    pub fn of(text: &Text, change: &Change) -> Vec<Self> {
        let (mut shifts, mut added, mut removed) = (Vec::new(), 0, 0);
        let (mut chunk, mut finder) = (("", 0), Finder { text, offset: 0, pos: Pos::default(), rest: b"" });
        for replacement in change.iter() {
            let range = replacement.range;
            if !range.is_empty() && range.end > chunk.1 + chunk.0.len() {
                chunk = text.chunk_at(range.start);
            }
            let old = chunk.0.get(range.start.wrapping_sub(chunk.1)..range.end - chunk.1);
            if !replacement.text.contains('\n') && (range.is_empty() || old.is_some_and(|old| !old.contains('\n'))) {
                continue;
            }
            let [start, old_end] = [range.start, range.end].map(|offset| {
                let pos = finder.pos(offset);
                Pos::new(pos.line + added - removed, pos.col)
            });
            let breaks = count_breaks(replacement.text);
            let tail = replacement.text.rsplit('\n').next().unwrap_or_default().len();
            let new_end = Pos::new(start.line + breaks, tail + if breaks == 0 { start.col } else { 0 });
            (added, removed) = (added + breaks, removed + old_end.line - start.line);
            shifts.push(Self { start, old_end, new_end });
        }
        shifts
    }

    fn is_of_whole_lines(&self) -> bool {
        self.start.col + self.old_end.col + self.new_end.col == 0
    }

    /// Whether it deletes a line, or joins it to another, so that its inverse may not map a position there back.
    fn displaces(&self, line: usize) -> bool {
        let end = self.old_end.line + usize::from(!self.is_of_whole_lines());
        self.start.line < self.old_end.line && (self.start.line..end).contains(&line)
    }

    /// Where a position goes, or as `Err`, where its deleted line was.
    pub fn map(&self, pos: Pos) -> Result<Pos, Pos> {
        let Self { start, old_end, new_end } = *self;
        if pos.line < start.line || pos.line == start.line && !self.is_of_whole_lines() {
            Ok(pos)
        } else if pos.line > old_end.line {
            Ok(Pos::new(pos.line - old_end.line + new_end.line, pos.col))
        } else if pos.line == old_end.line {
            Ok(Pos::new(new_end.line, new_end.col.saturating_add(pos.col.saturating_sub(old_end.col))))
        } else if pos.line < new_end.line {
            Ok(pos)
        } else {
            Err(Pos::new(new_end.line, pos.col))
        }
    }
}

/// Finds the positions of offsets that never decrease, with one search of the rope for each piece of it.
struct Finder<'a> {
    text: &'a Text,
    /// The last one, and the rest of its piece.
    offset: usize,
    pos: Pos,
    rest: &'a [u8],
}

impl Finder<'_> {
    fn pos(&mut self, offset: usize) -> Pos {
        if let Some(passed) = self.rest.split_off(..offset - self.offset) {
            let mut feeds = memchr::memchr_iter(b'\n', passed);
            self.pos = match feeds.next_back() {
                Some(last) => Pos::new(self.pos.line + 1 + feeds.count(), passed.len() - last - 1),
                None => Pos::new(self.pos.line, self.pos.col + passed.len()),
            };
        } else {
            let (line, (chunk, start)) = (self.text.line_of(offset), self.text.chunk_at(offset));
            self.pos = Pos::new(line.0, offset - self.text.line_start(line));
            self.rest = &chunk.as_bytes()[offset - start..];
        }
        self.offset = offset;
        self.pos
    }
}

#[derive(Default)]
pub(super) struct Tracked(RefCell<Vec<Mark>>);

impl Tracked {
    pub(super) fn follow(&self, text: &Text, change: &Change, anchors: &mut Anchors) {
        // The one line of an empty text gets its end with the first change, which must not push marks off it.
        if text.is_empty() {
            return;
        }
        let shifts = Shift::of(text, change);
        let Some(first) = shifts.first().map(|shift| shift.start.line) else { return };
        let mut marks = self.0.borrow_mut();
        marks.retain(Mark::is_held);
        for Mark(place) in marks.iter().filter(|mark| mark.pos().line >= first) {
            let (old, mut is_displaced) = (place.pos.get(), false);
            for shift in shifts.iter().take_while(|shift| shift.start.line <= place.pos.get().line) {
                let moved = shift.map(place.pos.get());
                is_displaced |= shift.displaces(place.pos.get().line);
                place.is_deleted.set(place.is_deleted.get() || moved.is_err());
                place.pos.set(moved.unwrap_or_else(|near| near));
            }
            if is_displaced && place.home.get().is_none() {
                let span = text.line_span(Line(old.line));
                let anchor = anchors.at(text, span.start + old.col.min(span.len()), Bias::After);
                place.home.set(Some((anchor, old.col)));
            }
        }
    }

    /// Takes displaced marks back to their text, where an undo or a redo has restored that.
    pub(super) fn restore(&self, text: &Text, anchors: &Anchors) {
        for Mark(place) in self.0.borrow().iter() {
            let home =
                place.home.get().and_then(|(anchor, col)| Some(Pos::new(text.line_of(anchors.find(anchor)?).0, col)));
            if let Some(home) = home.filter(|home| place.is_deleted.get() || home.line != place.pos.get().line) {
                place.pos.set(home);
                place.is_deleted.set(false);
            }
        }
    }
}

impl Buffer {
    pub fn track(&self, pos: Pos) -> Mark {
        let (mark, mut tracked) = (Mark::default(), self.tracked.0.borrow_mut());
        if tracked.len() == tracked.capacity() {
            tracked.retain(Mark::is_held);
        }
        tracked.push(mark.clone());
        mark.set(pos);
        mark
    }

    /// A mark named by a letter goes with its line.
    pub fn mark(&self, name: char) -> Option<Pos> {
        self.marks.borrow().get(&name).filter(|mark| !(mark.is_deleted() && name.is_ascii_lowercase())).map(Mark::pos)
    }

    pub fn set_mark(&self, name: char, pos: Pos) {
        self.marks.borrow_mut().entry(name).or_insert_with(|| self.track(pos)).set(pos);
    }

    pub(crate) fn set_virtual_mark(&self, name: char, at: VirtualPos) -> Mark {
        self.set_mark(name, at.pos);
        let mark = self.marks.borrow()[&name].clone();
        mark.0.offset.set(at.offset);
        mark
    }

    /// The named marks in some lines, with their lines counted from the first of those.
    pub(crate) fn marks_in(&self, lines: Range<usize>) -> Vec<(char, Pos)> {
        let marks = self.marks.borrow();
        let within =
            marks.keys().filter_map(|&name| Some((name, self.mark(name).filter(|it| lines.contains(&it.line))?)));
        within.map(|(name, pos)| (name, Pos::new(pos.line - lines.start, pos.col))).collect()
    }

    /// Sets what [`Self::marks_in`] gave, counted from `line`.
    pub(crate) fn set_marks_from(&self, line: usize, marks: &[(char, Pos)]) {
        marks.iter().for_each(|(name, pos)| self.set_mark(*name, Pos::new(line + pos.line, pos.col)));
    }
}

#[test]
fn shifts_count_lines_within_and_across_the_pieces_of_a_rope() {
    let text = Text::from(&*"ab\ncde\n".repeat(1000));
    let joins = Change::replacing((0..1000).map(|pair| (7 * pair + 1..7 * pair + 4, "")));
    let found: Vec<_> = Shift::of(&text, &joins).iter().map(|shift| (shift.start, shift.old_end)).collect();
    assert_eq!(found, (0..1000).map(|line| (Pos::new(line, 1), Pos::new(line + 1, 1))).collect::<Vec<_>>());
}
