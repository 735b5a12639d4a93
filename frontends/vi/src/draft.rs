//! Changes that may be large. Other clients go on both while one is worked out and while it is made.
//!
//! A large change is made in pieces that are one undo step. They go from the last to the first, so that none moves the
//! rest. No text goes before all that replaces it is in, so whoever saves between two pieces loses nothing.

use std::ops::Range;
use std::rc::Rc;

use ropewalk_core::Text;
use ropewalk_core::direct::{Bias, Change, Observer};

use crate::buffer::count_breaks;
use crate::cell::RefCell;
use crate::operators::check_size;
use crate::{Buffer, Lines, Mark, Pos, Result, Vi, fail, refused};

/// The bytes that one piece inserts and deletes, which take a few milliseconds.
const PIECE: usize = 1 << 20;
/// What a replacement costs beyond its text, in the same measure.
const BYTES_PER_REPLACEMENT: usize = 64;

/// A change to a snapshot. No replacement may overlap or come before an earlier one.
pub(crate) struct Draft<'a> {
    vi: &'a Vi<'a>,
    buffer: Rc<Buffer>,
    /// A line at or before the first replacement: where it is in the snapshot, and where it is now.
    first_line: (usize, Mark),
    since_snapshot: Rc<Log>,
    full: Vec<Change>,
    last: Change,
    last_size: usize,
    inserted: usize,
    deleted: usize,
}

/// How far the edits of others have moved the lines of a draft.
#[derive(Clone, Copy)]
pub(crate) struct Drift {
    from: usize,
    to: usize,
}

impl Drift {
    pub(crate) fn line(self, line: usize) -> usize {
        (line + self.to).saturating_sub(self.from)
    }

    pub(crate) fn pos(self, pos: Pos) -> Pos {
        Pos::new(self.line(pos.line), pos.col)
    }
}

#[derive(Default)]
struct Log(RefCell<Vec<Change>>);

impl Observer for Log {
    fn before(&self, _: &Text, change: &Change) {
        self.0.borrow_mut().push(change.clone());
    }

    fn after(&self, _: &Text, _: &Change) {}
}

impl Log {
    /// How far its changes have moved a span, unless one has touched it.
    fn shift_of(&self, span: Range<usize>) -> Option<isize> {
        let start = self.0.borrow().iter().try_fold(span.start, |start, change| {
            let is_touched = change.iter().any(|it| it.range.start <= start + span.len() && start <= it.range.end);
            (!is_touched).then(|| change.map(start, Bias::Before))
        })?;
        Some(start as isize - span.start as isize)
    }
}

/// The pieces as one change, `shift` bytes further on.
fn joined(pieces: &[Change], shift: isize) -> Change {
    let moved = |offset: usize| offset.saturating_add_signed(shift);
    let replacements = pieces.iter().flat_map(Change::iter);
    Change::replacing(replacements.map(|it| (moved(it.range.start)..moved(it.range.end), it.text)))
}

impl Vi<'_> {
    /// A snapshot of the current buffer, and an empty change to it that will start no earlier than `line`.
    pub(crate) fn draft(&self, line: usize) -> (Lines, Draft<'_>) {
        let buffer = self.buffer();
        let (lines, since_snapshot) = (self.lines_of(&buffer), Rc::new(Log::default()));
        buffer.follow(Rc::<Log>::downgrade(&since_snapshot));
        let first_line = (line, buffer.track(Pos::new(line, 0)));
        let (full, last, last_size, inserted, deleted) = Default::default();
        (lines, Draft { vi: self, buffer, first_line, since_snapshot, full, last, last_size, inserted, deleted })
    }

    /// Inserts `text` at least once, `count` times. Returns where that is.
    pub(crate) fn insert_copies(&self, at: Pos, text: &str, count: usize) -> Result<Range<Pos>> {
        check_size(text.len(), count)?;
        let (lines, mut draft) = self.draft(at.line);
        let (offset, one) = (lines.terminated_offset(at), lines.with_endings(text));
        let per_block = (PIECE / 8 / one.len().max(1)).clamp(1, count);
        let block = if per_block > 1 { one.repeat(per_block).into() } else { std::borrow::Cow::from(&*one) };
        for done in (0..count).step_by(per_block) {
            draft.push(offset..offset, &block[..one.len() * per_block.min(count - done)]);
        }
        let start = draft.apply(lines)?.pos(at);
        Ok(match text.rsplit_once('\n') {
            Some((_, last)) => start..Pos::new(start.line + count_breaks(text) * count, last.len()),
            None => start..Pos::new(start.line, start.col + text.len() * count),
        })
    }
}

impl Draft<'_> {
    /// As [`Vi::yield_point`]. It also fails once the text has grown by more than one command may add.
    pub(crate) fn yield_point(&self) -> Result<()> {
        self.check_growth().and_then(|()| self.vi.yield_point())
    }

    fn growth(&self) -> usize {
        self.inserted.saturating_sub(self.deleted)
    }

    fn check_growth(&self) -> Result<()> {
        check_size(self.growth(), 1)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.last.is_empty()
    }

    pub(crate) fn push(&mut self, mut range: Range<usize>, mut text: &str) {
        (self.inserted, self.deleted) = (self.inserted + text.len(), self.deleted + range.len());
        while !range.is_empty() || !text.is_empty() {
            if self.last_size >= PIECE {
                self.full.push(std::mem::take(&mut self.last));
                self.last_size = 0;
                self.vi.give_way();
            }
            let (head, rest) = text.split_at(text.ceil_char_boundary(PIECE));
            self.last_size += range.len() + head.len() + BYTES_PER_REPLACEMENT;
            self.last.push(range.clone(), head);
            (range, text) = (range.end..range.end, rest);
        }
    }

    /// As [`Lines::push`].
    pub(crate) fn push_text(&mut self, lines: &Lines, range: Range<Pos>, text: &str) {
        self.push(lines.terminated_offset(range.start)..lines.terminated_offset(range.end), &lines.with_endings(text));
    }

    /// Replaces `old`, which is at an offset, by `new`, but for what the two start and end with alike.
    pub(crate) fn push_difference(&mut self, at: usize, old: &str, new: &str) {
        let alike = |(old, new): (char, char)| (old == new).then(|| old.len_utf8());
        let prefix: usize = old.chars().zip(new.chars()).map_while(alike).sum();
        let suffix: usize = old[prefix..].chars().rev().zip(new[prefix..].chars().rev()).map_while(alike).sum();
        self.push(at + prefix..at + old.len() - suffix, &new[prefix..new.len() - suffix]);
    }

    /// Where an offset of the snapshot would go by this change alone.
    pub(crate) fn map(&self, offset: usize) -> usize {
        self.full.iter().chain([&self.last]).rev().fold(offset, |offset, piece| piece.map(offset, Bias::After))
    }

    fn drift(&self) -> Drift {
        Drift { from: self.first_line.0, to: self.first_line.1.pos().line }
    }

    /// Makes the change, given its snapshot. Once it has begun, `<C-c>` does not stop it.
    pub(crate) fn apply(mut self, mut lines: Lines) -> Result<Drift> {
        if !self.full.is_empty() {
            self.vi.editor.core.check_growth(self.buffer.id, self.growth()).map_err(refused)?;
            self.full.push(std::mem::take(&mut self.last));
            let shift = self.apply_pieces(&mut lines);
            self.last = joined(&self.full, shift);
        }
        let drift = self.drift();
        drop(self.since_snapshot);
        self.vi.apply(&self.buffer, lines, self.last).map(|()| drift)
    }

    /// Makes all pieces but the first. It stops early if one is refused, or if someone edits among those that are left,
    /// since only the core can rebase them. These then apply to `lines`, by as many bytes further on as it returns.
    fn apply_pieces(&mut self, lines: &mut Lines) -> isize {
        let mut shift = 0;
        while let [first, .., last] = &self.full[..] {
            let in_text = |offset: usize| offset.saturating_add_signed(shift).min(lines.text.len());
            let start = first.iter().next().map_or(0, |it| in_text(it.range.start));
            let end = last.iter().next_back().map_or(start, |it| in_text(it.range.end));
            let Some(more) = self.since_snapshot.shift_of(start..end) else { break };
            let (piece, drift) = (joined(std::slice::from_ref(last), shift + more), self.drift());
            if self.vi.apply(&self.buffer, self.buffer.lines(), piece).is_err() {
                break;
            }
            self.full.pop();
            self.since_snapshot.0.take();
            self.first_line.1.set(Pos::new(drift.to, 0));
            (shift, *lines) = (shift + more, self.buffer.lines());
            self.vi.give_way();
        }
        shift
    }

    /// Makes an operator's change. As in Vim, one that changes nothing is an undo step all the same.
    pub(crate) fn commit(self, lines: Lines) -> Result<Drift> {
        let (vi, is_empty) = (self.vi, self.is_empty());
        self.check_growth()?;
        if vi.buffer().id != self.buffer.id {
            fail!("E787: Buffer changed unexpectedly: the window went to another during the command");
        }
        let drift = self.apply(lines)?;
        if is_empty {
            vi.note_empty_step();
        }
        Ok(drift)
    }

    /// Makes the one change of putting whole lines in the place of others. Returns where the new ones are.
    pub(crate) fn replace_lines(mut self, lines: Lines, old: Range<usize>, text: &str) -> Result<Range<usize>> {
        self.push_text(&lines, Pos::new(old.start, 0)..Pos::new(old.end, 0), text);
        let (buffer, start, count) = (self.buffer.clone(), self.drift().line(old.start), count_breaks(text));
        // Marks keep their line numbers, but the piece that deletes the old lines has too few new ones for that.
        let kept = buffer.marks_in(start..start + if self.full.is_empty() { 0 } else { old.len().min(count) });
        let start = self.apply(lines)?.line(old.start);
        buffer.set_marks_from(start, &kept);
        Ok(start..start + count)
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use ropewalk_core::direct::Edit;

    use super::*;
    use crate::testing::with_vi;

    /// Finds an offset in a text.
    type Place = fn(&str) -> usize;

    /// Enough for three pieces of a replacement a line.
    const MANY: usize = 2 * PIECE / BYTES_PER_REPLACEMENT + 1000;

    /// Runs a command. Once it has made its first piece, another client inserts `text` at the offset that `place` finds.
    fn interleave(vi: &Vi, command: &str, place: Place, text: &'static str) {
        let (buffer, other, tick) = (vi.buffer(), vi.editor.core.connect(), vi.buffer().tick());
        let tick_after = Rc::new(Cell::new(u64::MAX));
        let noted = tick_after.clone();
        tokio::task::spawn_local(async move {
            while buffer.tick() == tick {
                tokio::task::yield_now().await;
            }
            let Lines { text: now, revision, .. } = buffer.lines();
            let at = place(&now.to_string());
            let change = Change::replacing([(at..at, text)]);
            other.edit(buffer.id, Edit { change, revision, view: None, note: None, program: None }).unwrap();
            noted.set(buffer.tick());
        });
        vi.execute(command).unwrap();
        assert!(tick_after.get() < vi.buffer().tick(), "{command} did not give way");
    }

    /// `assert_eq!` would print megabytes.
    #[track_caller]
    fn assert_text(vi: &Vi, parts: &[&str]) {
        assert!(vi.lines().text.to_string() == parts.concat());
    }

    #[test]
    fn others_may_edit_before_among_and_after_the_pieces() {
        let rows: [(Place, _, _); 3] = [
            (|_| 0, ["new\nhead\n\ta\n", ""], 2),
            (|_| "head\na\n".len(), ["head\n\ta\nnew\n", ""], 1),
            (str::len, ["head\n\ta\n", "new\n"], 1),
        ];
        for (place, [start, end], line) in rows {
            with_vi(&format!("head\n|a\n{}", "b\n".repeat(MANY)), move |vi| {
                interleave(vi, "normal! >G", place, "new\n");
                assert_text(vi, &[start, &"\tb\n".repeat(MANY), end]);
                assert_eq!(vi.cursor().line, line);
                vi.execute("undo").unwrap();
                assert_text(vi, &[&start.replace('\t', ""), &"b\n".repeat(MANY), end]);
            });
        }
    }

    #[test]
    fn a_large_put_stays_in_one_place() {
        for ending in ["\n", "\r\n"] {
            with_vi(&format!("a{ending}|éé"), move |vi| {
                vi.editor.core.set_line_ending(vi.buffer().id, ending);
                interleave(vi, &format!("normal! yy{PIECE}p"), |_| 0, "new\n");
                assert_text(vi, &["new\na", &format!("{ending}éé").repeat(PIECE + 1)]);
                assert_eq!((vi.cursor().line, vi.buffer().mark(']').unwrap().line), (3, PIECE + 2));
            });
        }
    }

    #[test]
    fn lines_that_are_replaced_stay_until_the_new_ones_are_in() {
        let long = |letter: &str| (letter.repeat(PIECE / 4) + "\n").repeat(5);
        for command in ["2,$sort", "2,$!sort"] {
            with_vi(&["head\n", &long("b"), &long("a")].concat(), move |vi| {
                vi.execute("10mark m").unwrap();
                let top = |text: &str| {
                    assert!(["a", "b"].iter().all(|letter| text.matches(letter).count() >= PIECE / 4 * 5));
                    0
                };
                interleave(vi, command, top, "new\n");
                assert_text(vi, &["new\nhead\n", &long("a"), &long("b")]);
                assert_eq!((vi.cursor().line, vi.buffer().mark('m').unwrap().line), (2, 10), "{command}");
            });
        }
    }

    #[test]
    fn an_operator_never_changes_a_buffer_that_came_into_its_window_meanwhile() {
        with_vi("a\n", |vi| {
            let (lines, mut draft) = vi.draft(0);
            draft.push(0..0, "x");
            vi.execute("enew").unwrap();
            assert!(draft.commit(lines).is_err_and(|error| error.to_string().starts_with("E787")));
            assert_text(vi, &[]);
        });
    }

    #[test]
    fn blanks_that_would_fill_the_memory_are_refused() {
        for keys in [">>", "o", "A\\<CR>", "\\<C-v>$rx", "jyyk]p", ":retab\\<CR>"] {
            let text = "\t".repeat(30_000) + "a\nb\n";
            with_vi(&text.clone(), move |vi| {
                let error = vi.execute(&format!("set ts=10000 et | exe \"normal! {keys}\"")).expect_err(keys);
                assert!(error.to_string().starts_with("E1240"), "{keys}: {error}");
                assert_text(vi, &[&text]);
            });
        }
    }
}
