//! What was last looked up in a buffer's text. Typing stays on one line, so most look-ups need no search in the rope.

use std::cell::Cell;

use ropewalk_core::Text;
use ropewalk_core::direct::Change;

/// A line, and where it starts and ends.
pub(super) type Span = (usize, usize, usize);

#[derive(Default)]
pub(super) struct Memo {
    /// The revision and the size of the text that the rest is true of.
    pub text: Cell<Option<(u64, usize)>>,
    pub is_terminated: Cell<Option<bool>>,
    pub span: Cell<Option<Span>>,
    /// A line, and the revision since which all changes have been within it.
    streak: Cell<Option<(usize, u64)>>,
}

impl Memo {
    /// Forgets all, unless it is of this text already.
    pub(super) fn turn_to(&self, text: Option<(u64, usize)>) {
        if self.text.replace(text) != text || text.is_none() {
            self.is_terminated.set(None);
            self.span.set(None);
            self.streak.set(None);
        }
    }

    /// `text` is the one before the change.
    pub(super) fn follow(&self, text: &Text, change: &Change) {
        let (mut replacements, known) = (change.iter(), self.text.get().filter(|(_, len)| *len == text.len()));
        if let (Some(only), None, Some((revision, len)), Some((line, start, end))) = (replacements.next(), replacements.next(), known, self.span.get())
            && start <= only.range.start
            && only.range.end <= end
            && end < len
            && !only.text.bytes().any(|byte| matches!(byte, b'\n' | b'\r'))
            // A deletion at the end could leave a CR before the line's LF.
            && (only.range.end < end || only.range.start == start || !only.text.is_empty())
        {
            self.text.set(Some((revision + 1, len - only.range.len() + only.text.len())));
            self.span.set(Some((line, start, end - only.range.len() + only.text.len())));
            self.streak.set(self.streak.get().filter(|(known, _)| *known == line).or(Some((line, revision))));
        } else {
            self.turn_to(None);
        }
    }

    /// Whether every change since `revision` was within `line`.
    pub(super) fn has_only_changed(&self, line: usize, revision: u64) -> bool {
        self.text.get().is_some_and(|(now, _)| now == revision)
            || self.streak.get().is_some_and(|(known, since)| known == line && since <= revision)
    }
}
