//! Undo. The core keeps the changes, and this keeps what Vim restores beside them.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

use ropewalk_core::BufferId;
use ropewalk_core::direct::Change;

use crate::messages::Kind;
use crate::{Buffer, Error, Lines, Mark, Pos, Result, Vi, fail};

/// One for each of the core's undo groups, and one for each command that could have changed the text but did not.
#[derive(Default)]
struct Step {
    /// The cursor, for a step that the core does not have.
    empty_at: Option<Pos>,
    marks: Vec<(char, Pos)>,
}

/// Most steps hold nothing, and a script may make millions.
#[derive(Default)]
struct Steps(Vec<Option<Box<Step>>>);

impl Steps {
    fn push(&mut self, step: Step) {
        self.0.push((step.empty_at.is_some() || !step.marks.is_empty()).then(|| Box::new(step)));
    }

    fn pop(&mut self) -> Option<Step> {
        self.0.pop().map(|step| step.map_or_else(Step::default, |step| *step))
    }
}

/// Of a session.
#[derive(Default)]
pub(crate) struct History {
    /// For each buffer, what can be undone and what can be redone.
    steps: RefCell<BTreeMap<BufferId, [Steps; 2]>>,
    /// The buffer whose newest step is an empty one that the next change would join.
    open_empty_step: Cell<Option<BufferId>>,
    last_line: RefCell<Option<ChangedLine>>,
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
    step: Option<Step>,
}

impl History {
    pub(crate) fn close(&self) {
        self.open_empty_step.take();
    }

    /// For a step that the core made in the session's name.
    pub(crate) fn note_step_of_core(&self, buffer: BufferId) {
        self.push(buffer, Step::default());
    }

    fn push(&self, buffer: BufferId, step: Step) {
        let mut steps = self.steps.borrow_mut();
        let [undo, redo] = steps.entry(buffer).or_default();
        let joined = if self.open_empty_step.take() == Some(buffer) { undo.pop() } else { None };
        undo.push(joined.map_or(step, |it| Step { empty_at: None, ..it }));
        redo.0.clear();
    }
}

fn restorable_marks(buffer: &Buffer) -> Vec<(char, Pos)> {
    let marks = buffer.marks.borrow();
    let restorable = marks.iter().filter(|(name, mark)| matches!(name, 'a'..='z' | '<' | '>') && !mark.is_deleted());
    restorable.map(|(name, mark)| (*name, mark.pos())).collect()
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
        let start = lines.pos(change.iter().next().map_or(0, |first| first.range.start));
        let is_within_line = is_typed
            && change.iter().next_back().is_some_and(|last| last.range.end <= lines.span(start.line).end)
            && change.iter().all(|replacement| !replacement.text.contains('\n'));
        let mut last_line = self.session.keys.normal.history.last_line.borrow_mut();
        last_line.take_if(|it| !is_within_line || it.buffer != buffer.id || it.line.pos().line != start.line);
        if is_within_line && last_line.is_none() {
            let old_cursor = Some(self.cursor()).filter(|it| it.line == start.line).unwrap_or(Pos::new(start.line, 0));
            *last_line =
                Some(ChangedLine { buffer: buffer.id, line: buffer.track(start), old_text: lines.clone(), old_cursor });
        }
        Footprint { start, step: starts_step.then(|| Step { empty_at: None, marks: restorable_marks(buffer) }) }
    }

    pub(crate) fn note_change(&self, buffer: &Buffer, Footprint { start, step }: Footprint) {
        buffer.set_mark('.', start);
        self.note_in_change_list(buffer, start, step.is_some());
        step.into_iter().for_each(|step| self.session.keys.normal.history.push(buffer.id, step));
    }

    pub(crate) fn note_empty_step(&self) {
        let (history, buffer) = (&self.session.keys.normal.history, self.buffer());
        if !self.session.undo_groups.borrow().contains(&buffer.id) && history.open_empty_step.get() != Some(buffer.id) {
            history.push(buffer.id, Step { empty_at: Some(self.cursor()), marks: restorable_marks(&buffer) });
            history.open_empty_step.set(Some(buffer.id));
        }
    }

    /// As `u`, and with `redo`, `CTRL-R`.
    pub(crate) fn undo(&self, count: usize, redo: bool) -> Result<()> {
        self.check_modifiable()?;
        self.close_undo_group();
        for done in 0..count {
            self.breathe()?;
            if !self.travel(redo) {
                if done == 0 {
                    self.say(Kind::Message, if redo { "Already at newest change" } else { "Already at oldest change" });
                }
                // This ends a macro, but is no failure of `:undo`.
                self.flush_typeahead();
                break;
            }
        }
        self.window().wanted_column.take();
        Ok(())
    }

    fn travel(&self, redo: bool) -> bool {
        let (history, buffer, wanted) = (&self.session.keys.normal.history, self.buffer(), self.wanted_column());
        let step = history.steps.borrow_mut().entry(buffer.id).or_default()[usize::from(redo)].pop();
        if redo && step.is_none() {
            return false;
        }
        let (step, marks, old) = (step.unwrap_or_default(), restorable_marks(&buffer), self.lines());
        let cursor = match step.empty_at {
            Some(cursor) => cursor,
            None => {
                let top = self.window().top();
                let Some((change, noted)) = self.session.client.travel(buffer.id, redo) else { return false };
                self.window().set_top(top);
                self.cursor_after_travel(&old, &change, noted.map(|(line, col)| Pos::new(line, col)), wanted)
            }
        };
        step.marks.iter().for_each(|(name, pos)| buffer.set_mark(*name, *pos));
        history.steps.borrow_mut().entry(buffer.id).or_default()[usize::from(!redo)].push(Step { marks, ..step });
        self.set_cursor(self.resting(&self.lines(), cursor));
        true
    }

    /// Where the cursor was when the change was made, if that is in or next to its lines. Else at the first of them.
    fn cursor_after_travel(&self, old: &Lines, change: &Change, noted: Option<Pos>, wanted: usize) -> Pos {
        let lines = self.lines();
        let (Some(first), Some(last)) = (change.new_ranges().next(), change.new_ranges().last()) else {
            return self.cursor();
        };
        let (start, end) = (old.pos(first.start), lines.pos(last.end));
        let is_appended = first.start >= old.text.len() && old.is_terminated;
        let first_line = start.line + usize::from(is_appended);
        self.mark_span(Pos::new(first_line.min(lines.last()), 0), Pos::new(end.line, 0));
        match noted {
            Some(noted) if noted.line > lines.last() => Pos::new(lines.last(), 0),
            Some(noted) if (first_line.saturating_sub(1)..=end.line + 1).contains(&noted.line) => noted,
            _ if first_line > lines.last() => Pos::new(lines.last(), 0),
            _ if self.flag(crate::Opt::StartOfLine) => lines.home(first_line),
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
