//! Composing and rebasing changes.

use super::{Change, Edit};

/// Whose text comes first when two changes insert at one place.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Precedence {
    First,
    Last,
}

impl Change {
    /// One change with the effect of this one and then `next`.
    pub fn compose(&self, next: &Self) -> Self {
        let (mut first, mut second, mut out) = (Steps::new(self), Steps::new(next), Writer::default());
        loop {
            match (first.peek(), second.peek()) {
                (Step::Keep(REST), Step::Keep(REST)) => return out.change,
                (Step::Delete(len), _) => out.write(first.take(len)),
                (_, Step::Insert(text)) => out.write(second.take(text.len())),
                (made, used) => {
                    let len = made.len().min(used.len());
                    match (first.take(len), second.take(len)) {
                        (Step::Insert(_), Step::Delete(_)) => {}
                        (made, Step::Keep(_)) => out.write(made),
                        (_, used) => out.write(used),
                    }
                }
            }
        }
    }

    /// One change with the effect of all of `changes`, in order.
    pub(crate) fn compose_all(changes: &[impl std::borrow::Borrow<Self>]) -> Self {
        // By halves, so that no replacement is copied more than log n times.
        match changes {
            [] => Self::default(),
            [only] => only.borrow().clone(),
            _ if let Some(joined) = Self::end_to_end(changes) => joined,
            _ => {
                let (earlier, later) = changes.split_at(changes.len() / 2);
                Self::compose_all(earlier).compose(&Self::compose_all(later))
            }
        }
    }

    /// The same in one pass, if each lies past the one before it. The undoing of a change made in pieces is like that.
    fn end_to_end(changes: &[impl std::borrow::Borrow<Self>]) -> Option<Self> {
        let is_past = |earlier: &Self, later: &Self| {
            let reached = earlier.edits.last().map(|last| last.end + earlier.inserted_len() - earlier.deleted_len());
            reached.zip(later.edits.first()).is_some_and(|(reached, first)| reached < first.start)
        };
        if !changes.is_sorted_by(|earlier, later| is_past(earlier.borrow(), later.borrow())) {
            return None;
        }
        let (mut joined, mut deleted) = (Self::default(), 0);
        for change in changes.iter().map(|change| change.borrow()) {
            let inserted = joined.inserted_len();
            let (old, text) = (|offset| offset + deleted - inserted, |text_end| inserted + text_end);
            let moved =
                |edit: &Edit| Edit { start: old(edit.start), end: old(edit.end), text_end: text(edit.text_end) };
            joined.edits.extend(change.edits.iter().map(moved));
            joined.inserted.push_str(&change.inserted);
            deleted += change.deleted_len();
        }
        Some(joined)
    }

    /// This change, made to apply after `other`, which applies to the same text.
    /// It keeps all that it inserts, and deletes nothing that `other` inserted.
    pub(crate) fn rebase(&self, other: &Self, precedence: Precedence) -> Self {
        let (mut ours, mut theirs, mut out) = (Steps::new(self), Steps::new(other), Writer::default());
        loop {
            match (ours.peek(), theirs.peek()) {
                (Step::Keep(REST), _) => return out.change,
                (Step::Insert(text), Step::Insert(_)) if precedence == Precedence::First => {
                    out.write(ours.take(text.len()));
                }
                (_, Step::Insert(text)) => out.write(Step::Keep(theirs.take(text.len()).len())),
                (Step::Insert(text), _) => out.write(ours.take(text.len())),
                (our_step, their_step) => {
                    let len = our_step.len().min(their_step.len());
                    if let (step, Step::Keep(_)) = (ours.take(len), theirs.take(len)) {
                        out.write(step);
                    }
                }
            }
        }
    }
}

/// The length of the keep that follows the last replacement.
const REST: usize = usize::MAX;

#[derive(Clone, Copy)]
enum Step<'a> {
    Keep(usize),
    Insert(&'a str),
    Delete(usize),
}

impl Step<'_> {
    fn len(self) -> usize {
        match self {
            Self::Keep(len) | Self::Delete(len) => len,
            Self::Insert(text) => text.len(),
        }
    }
}

/// A change as steps through its text, which can be taken in parts. A replacement inserts, then deletes.
struct Steps<'a> {
    change: &'a Change,
    index: usize,
    at: usize,
    text_taken: usize,
}

impl<'a> Steps<'a> {
    fn new(change: &'a Change) -> Self {
        Self { change, index: 0, at: 0, text_taken: 0 }
    }

    fn peek(&mut self) -> Step<'a> {
        while let Some(replacement) = self.change.get(self.index) {
            if self.at < replacement.range.start {
                return Step::Keep(replacement.range.start - self.at);
            } else if self.text_taken < replacement.text.len() {
                return Step::Insert(&replacement.text[self.text_taken..]);
            } else if self.at < replacement.range.end {
                return Step::Delete(replacement.range.end - self.at);
            }
            (self.index, self.text_taken) = (self.index + 1, 0);
        }
        Step::Keep(REST)
    }

    fn take(&mut self, len: usize) -> Step<'a> {
        let (step, counter) = match self.peek() {
            Step::Keep(_) => (Step::Keep(len), &mut self.at),
            Step::Delete(_) => (Step::Delete(len), &mut self.at),
            Step::Insert(text) => (Step::Insert(&text[..len]), &mut self.text_taken),
        };
        *counter += len;
        step
    }
}

/// Builds a change from steps, joining those that touch.
#[derive(Default)]
struct Writer {
    change: Change,
    at: usize,
}

impl Writer {
    fn write(&mut self, step: Step) {
        let start = self.at;
        match step {
            Step::Keep(len) => return self.at += len,
            Step::Delete(len) => self.at += len,
            Step::Insert(text) => self.change.inserted.push_str(text),
        }
        let (end, text_end) = (self.at, self.change.inserted.len());
        match self.change.edits.last_mut() {
            Some(last) if last.end == start => (last.end, last.text_end) = (end, text_end),
            _ => self.change.edits.push(Edit { start, end, text_end }),
        }
    }
}
