//! Undo. The core keeps the changes, and this keeps what Vim restores beside them.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::ops::Range;

use ropewalk_core::direct::{Anchor, Bias, Change, Distance, Move, Note};
use ropewalk_core::{BufferId, StepId};

use crate::cell::RefCell;
use crate::messages::Kind;
use crate::options::Values;
use crate::{Buffer, Error, Lines, Mark, Opt, Pos, Result, Value, Vi, fail};

/// The local value of 'undolevels' that stands for the global one.
const NO_LOCAL_UNDO_LEVELS: i64 = -123_456;

/// Named marks, each with the character that it is on and its column.
type SavedMarks = Vec<(char, Anchor, usize)>;

/// Of a buffer: the marks on the far side of each undo step that had any.
#[derive(Default)]
pub(crate) struct StepMarks(RefCell<BTreeMap<StepId, SavedMarks>>);

impl StepMarks {
    /// Returns those that the step had.
    fn swap(&self, step: StepId, marks: SavedMarks) -> SavedMarks {
        let mut all = self.0.borrow_mut();
        if marks.is_empty() { all.remove(&step) } else { all.insert(step, marks) }.unwrap_or_default()
    }
}

/// Of a session.
#[derive(Default)]
pub(crate) struct History {
    last_line: RefCell<Option<ChangedLine>>,
    /// The state of each buffer that undo does not go back from, since it was made under a negative 'undolevels'.
    floors: RefCell<BTreeMap<BufferId, usize>>,
    /// The buffer of the last undo, and its count of changes after that.
    last_undo: Cell<Option<(BufferId, u64)>>,
}

/// What `U` brings back.
struct ChangedLine {
    buffer: BufferId,
    line: Mark,
    /// A snapshot costs less than a copy of a long line.
    old_text: Lines,
    old_cursor: Pos,
}

/// What is known of a change before it is made.
pub(crate) struct Footprint {
    start: Pos,
    /// If it starts a step.
    marks: Option<SavedMarks>,
}

/// A cursor as the core keeps it with a step.
pub(crate) fn note_of(cursor: Pos) -> Note {
    let narrow = |number: usize| number.try_into().unwrap_or(u32::MAX);
    (narrow(cursor.line), narrow(cursor.col))
}

impl Vi<'_> {
    pub(crate) fn footprint(
        &self,
        buffer: &Buffer,
        lines: &Lines,
        change: &Change,
        starts_step: bool,
        is_typed: bool,
    ) -> Footprint {
        let offset = change.iter().next().map_or(0, |first| first.range.start);
        let is_appended = offset > lines.span(lines.last()).end;
        let start = if is_appended { Pos::new(lines.count(), 0) } else { lines.pos(offset) };
        let is_within_line = is_typed
            && !is_appended
            && change.iter().next_back().is_some_and(|last| last.range.end <= lines.span(start.line).end)
            && change.iter().all(|replacement| !replacement.text.contains('\n'));
        let mut last_line = self.session.keys.normal.history.last_line.borrow_mut();
        last_line.take_if(|it| !is_within_line || it.buffer != buffer.id || it.line.pos().line != start.line);
        if is_within_line && last_line.is_none() {
            let old_cursor = Some(self.cursor()).filter(|it| it.line == start.line).unwrap_or(Pos::new(start.line, 0));
            *last_line =
                Some(ChangedLine { buffer: buffer.id, line: buffer.track(start), old_text: lines.clone(), old_cursor });
        }
        Footprint { start, marks: starts_step.then(|| self.save_marks(buffer, lines)) }
    }

    /// `step` is the one that the change became a part of.
    pub(crate) fn note_change(&self, buffer: &Buffer, Footprint { start, marks }: Footprint, step: Option<StepId>) {
        if !self.modifiers().keepjumps {
            self.note_change_at(buffer, start, marks.is_some());
        }
        if let (Some(step), Some(marks)) = (step, marks) {
            buffer.step_marks.swap(step, marks);
            if self.forbids_undo(buffer) {
                self.session.keys.normal.history.floors.borrow_mut().insert(buffer.id, self.undo_state(buffer));
            }
        }
    }

    /// Whether 'undolevels' is negative.
    fn forbids_undo(&self, buffer: &Buffer) -> bool {
        let levels = |values: &Values| match values.get(Opt::UndoLevels) {
            Value::Number(levels) if levels != NO_LOCAL_UNDO_LEVELS => Some(levels),
            _ => None,
        };
        levels(&buffer.options).or_else(|| levels(&self.editor.options)).is_some_and(|levels| levels < 0)
    }

    fn undo_state(&self, buffer: &Buffer) -> usize {
        self.session.client.undo_state(buffer.id, Distance::Steps(0))
    }

    /// Whether the last thing that happened to the current buffer was this session's undo.
    pub(crate) fn has_just_undone(&self) -> bool {
        let buffer = self.buffer();
        self.session.keys.normal.history.last_undo.get() == Some((buffer.id, buffer.tick()))
    }

    /// For a command that could have changed the text but did not, which in Vim is an undo step all the same.
    pub(crate) fn note_empty_step(&self) {
        let buffer = self.buffer();
        if !self.has_open_undo_group(buffer.id)
            && let Some(step) = self.session.client.begin_step(buffer.id, note_of(self.cursor()), self.program())
        {
            buffer.step_marks.swap(step, self.save_marks(&buffer, &buffer.lines()));
            self.open_undo_group(buffer.id);
        }
    }

    /// By anchors, since others may have moved their lines by the time that the step is undone.
    fn save_marks(&self, buffer: &Buffer, lines: &Lines) -> SavedMarks {
        let marks = buffer.marks.borrow();
        let restorable =
            marks.iter().filter(|(name, mark)| matches!(name, 'a'..='z' | '<' | '>') && !mark.is_deleted());
        let anchored = |(&name, mark): (&char, &Mark)| {
            let offset = lines.offset(mark.pos());
            let anchor =
                self.editor.core.with_anchors(buffer.id, |text, anchors| anchors.at(text, offset, Bias::After));
            Some((name, anchor?, mark.pos().col))
        };
        restorable.filter_map(anchored).collect()
    }

    fn restore_marks(&self, buffer: &Buffer, marks: SavedMarks) {
        for (name, anchor, col) in marks {
            let line =
                self.editor.core.with_anchors(buffer.id, |text, anchors| Some(text.line_of(anchors.find(anchor)?)));
            line.flatten().into_iter().for_each(|line| buffer.set_mark(name, Pos::new(line.0, col)));
        }
    }

    /// Waits for the current buffer's stored history, and returns that buffer.
    pub(crate) fn await_history(&self) -> Result<BufferId> {
        let buffer = self.buffer().id;
        self.wait(self.editor.core.history_loaded(buffer, false)).map(|()| buffer)
    }

    /// As `u`, and with `redo`, `CTRL-R`.
    pub(crate) fn undo(&self, count: usize, redo: bool) -> Result<()> {
        self.await_history()?;
        self.make_moves(std::iter::repeat_n(if redo { Move::Redo } else { Move::Undo }, count), redo)
    }

    /// As `g-`, `g+`, `:earlier` and `:later`.
    pub(crate) fn travel_in_time(&self, distance: Distance) -> Result<()> {
        let (buffer, client) = (self.await_history()?, &self.session.client);
        let route = client.undo_route(buffer, client.undo_state(buffer, distance)).unwrap_or_default();
        let (Distance::Steps(count) | Distance::Seconds(count) | Distance::Saves(count)) = distance;
        if route.is_empty() && count != 0 {
            self.say_at_end(count > 0);
        }
        self.make_moves(route, count > 0)
    }

    /// As `:undo N`.
    pub(crate) fn travel_to(&self, state: usize) -> Result<()> {
        let Some(route) = self.session.client.undo_route(self.await_history()?, state) else {
            fail!("E830: Undo number {state} not found");
        };
        self.make_moves(route, false)
    }

    fn say_at_end(&self, is_newest: bool) {
        self.say(Kind::Message, if is_newest { "Already at newest change" } else { "Already at oldest change" });
    }

    fn make_moves(&self, moves: impl IntoIterator<Item = Move>, is_forward: bool) -> Result<()> {
        self.check_modifiable()?;
        self.close_undo_group();
        let buffer = self.buffer();
        for (done, to) in moves.into_iter().enumerate() {
            self.yield_point()?;
            if self.buffer().id != buffer.id || !self.travel(&buffer, to) {
                if done == 0 {
                    self.say_at_end(is_forward);
                }
                // This ends a macro, but is no failure of `:undo`.
                self.flush_typeahead();
                break;
            }
        }
        self.window().wanted_column.take();
        Ok(())
    }

    fn travel(&self, buffer: &Buffer, to: Move) -> bool {
        let history = &self.session.keys.normal.history;
        let is_undo = matches!(to, Move::Undo);
        let floor = history.floors.borrow().get(&buffer.id).copied();
        if is_undo && floor.is_some_and(|floor| self.undo_state(buffer) <= floor) {
            return false;
        }
        let (old, wanted, top) = (self.lines(), self.wanted_column(), self.window().top());
        let marks = self.save_marks(buffer, &old);
        let Some(made) = self.session.client.travel(buffer.id, to) else { return false };
        self.session.edits.note_change(buffer.id);
        history.last_undo.set(is_undo.then(|| (buffer.id, buffer.tick())));
        self.window().set_top(top);
        let noted = made.note.map(|(line, col)| Pos::new(line as usize, col as usize));
        let cursor = self.cursor_after_travel(&old, made.changed, noted, wanted);
        self.restore_marks(buffer, buffer.step_marks.swap(made.step, marks));
        self.set_cursor(self.resting(&self.lines(), cursor));
        self.tell_listeners(buffer);
        true
    }

    /// Where the cursor was when the change was made, if that is in or next to its lines. Else at the first of them.
    fn cursor_after_travel(
        &self,
        old: &Lines,
        changed: Option<Range<usize>>,
        noted: Option<Pos>,
        wanted: usize,
    ) -> Pos {
        let lines = self.lines();
        let Some(changed) = changed else {
            return noted.map_or(self.cursor(), |noted| lines.clamp(noted));
        };
        let (start, end) = (old.pos(changed.start), lines.pos(changed.end));
        let is_appended = changed.start >= old.text.len() && old.is_terminated;
        let first_line = start.line + usize::from(is_appended);
        self.mark_span(Pos::new(first_line.min(lines.last()), 0), Pos::new(end.line, 0));
        match noted {
            Some(noted) if noted.line > lines.last() => Pos::new(lines.last(), 0),
            Some(noted) if (first_line.saturating_sub(1)..=end.line + 1).contains(&noted.line) => noted,
            _ if first_line > lines.last() => Pos::new(lines.last(), 0),
            _ if self.flag(Opt::StartOfLine) => lines.home(first_line),
            _ => self.at_column(&lines, first_line, wanted),
        }
    }

    /// `U`, which is a change itself, and so takes itself back.
    pub(super) fn undo_line(&self) -> Result<()> {
        self.window().wanted_column.take();
        let last_line = self.session.keys.normal.history.last_line.take();
        let changed = last_line.filter(|it| it.buffer == self.buffer().id).ok_or(Error::Beep)?;
        if changed.line.is_deleted() {
            fail!("E20: The line that U would restore has been deleted");
        }
        let (line, old) = (changed.line.pos().line, changed.old_cursor);
        let end = self.lines().end_of(line);
        self.replace(Pos::new(line, 0)..end, &changed.old_text.line(old.line))?;
        self.set_cursor(Pos::new(line, old.col));
        Ok(())
    }
}
