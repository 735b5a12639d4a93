//! `:global` and `:vglobal`.

use std::ops::Range;
use std::rc::Rc;

use ropewalk_core::Text;
use ropewalk_core::direct::{Change, Observer};
use ropewalk_script::{Pattern, pattern_end};

use super::blocks::blocks;
use super::substitute::Tally;
use crate::buffer::Shift;
use crate::cell::RefCell;
use crate::ex::{Call, plural, with};
use crate::messages::Kind;
use crate::search::{Locating, undelimited};
use crate::{Lines, Pos, Result, Vi, fail};

/// The lines that have yet to be visited. An edit moves all those after it in logarithmic time.
struct Pending {
    /// In order, once `moves` is added. Each with whether it is still there.
    lines: Vec<(isize, bool)>,
    /// A Fenwick tree: the sum up to an index is how far that line has moved.
    moves: Vec<isize>,
    next: usize,
}

impl Pending {
    fn new(lines: Vec<usize>) -> Self {
        let moves = vec![0; lines.len() + 1];
        Self { lines: lines.into_iter().map(|line| (line as isize, true)).collect(), moves, next: 0 }
    }

    fn line(&self, index: usize) -> usize {
        let nodes = std::iter::successors(Some(index + 1), |node| Some(node & (node - 1)).filter(|node| *node > 0));
        (self.lines[index].0 + nodes.map(|node| self.moves[node]).sum::<isize>()) as usize
    }

    fn take(&mut self) -> Option<usize> {
        let index = (self.next..self.lines.len()).find(|&index| self.lines[index].1)?;
        self.next = index + 1;
        Some(self.line(index))
    }

    /// The index of the first that has yet to be visited and is not before `line`.
    fn first_from(&self, line: usize) -> usize {
        let (mut index, mut end) = (self.next, self.lines.len());
        while index < end {
            let middle = index.midpoint(end);
            if self.line(middle) < line { index = middle + 1 } else { end = middle }
        }
        index
    }

    fn follow(&mut self, shift: Shift) {
        let mut index = self.first_from(shift.start.line);
        let is_join = shift.start.col > 0 && shift.old_end.line > shift.start.line;
        while let Some(line) =
            (index < self.lines.len()).then(|| self.line(index)).filter(|it| *it <= shift.old_end.line)
        {
            let moved = shift.map(Pos::new(line, 0));
            self.lines[index].0 += moved.unwrap_or_else(|near| near).line as isize - line as isize;
            self.lines[index].1 &= moved.is_ok() && !(is_join && line > shift.start.line);
            index += 1;
        }
        let mut node = index + 1;
        while node < self.moves.len() {
            self.moves[node] += shift.new_end.line as isize - shift.old_end.line as isize;
            node += 1 << node.trailing_zeros();
        }
    }
}

pub(in crate::ex) struct Follower(RefCell<Pending>);

/// Keeps a running `:global` from visiting some lines. A line that is joined to an empty one looks as if it had stayed.
pub(super) fn pass_over(vi: &Vi, lines: Range<usize>) {
    if let Some(follower) = vi.task.state.ex.unvisited.borrow().upgrade() {
        let mut pending = follower.0.borrow_mut();
        let indices = pending.first_from(lines.start)..pending.first_from(lines.end);
        pending.lines[indices].iter_mut().for_each(|(_, is_there)| *is_there = false);
    }
}

impl Observer for Follower {
    fn before(&self, text: &Text, change: &Change) {
        Shift::of(text, change).into_iter().for_each(|shift| self.0.borrow_mut().follow(shift));
    }

    fn after(&self, _: &Text, _: &Change) {}
}

/// The lines of `range` in which a match starts.
fn matching(vi: &Vi, lines: &Lines, range: Range<usize>, pattern: &Pattern) -> Result<Vec<usize>> {
    let mut found = Vec::new();
    for block in blocks(lines, range, pattern, vi.task.state.ex.is_global()) {
        let (mut from, mut line) = (block.searched.start, lines.pos(block.offset + block.searched.start).line);
        vi.yield_point()?;
        let locator = Locating::new(lines, block.offset);
        while let Some([Some(Range { start: at, .. }), ..]) =
            pattern.search(&block.text, from, false, Some(&locator))?
            && at < block.searched.end
        {
            vi.yield_point()?;
            line += memchr::memchr_iter(b'\n', &block.text.as_bytes()[from..at]).count();
            found.push(line);
            (from, line) = (block.line_end(at).1, line + 1);
        }
    }
    Ok(found)
}

pub(in crate::ex) fn run(vi: &Vi, call: &Call) -> Result<()> {
    let mut chars = call.argument.chars();
    let (source, command) = match chars.next() {
        None => fail!("E148: Regular expression missing from global"),
        Some(c) if c.is_ascii_alphabetic() => fail!("E146: Regular expressions can't be delimited by letters"),
        Some('\\') if chars.as_str().starts_with(['/', '?', '&']) => {
            (vi.recalled_pattern(chars.next())?, chars.as_str())
        }
        Some('\\') => fail!("E10: \\ should be followed by /, ? or &"),
        Some(delimiter) => {
            let (source, rest) = chars.as_str().split_at(pattern_end(chars.as_str(), delimiter));
            (undelimited(source, delimiter), rest.strip_prefix(delimiter).unwrap_or(rest))
        }
    };
    let command = if command.trim().is_empty() { "print" } else { command };
    let (pattern, is_inverted) = (vi.command_pattern(&source)?, call.bang || call.name == "vglobal");
    let global = &vi.task.state.ex.global;
    if global.get().is_some() && call.addresses > 0 && call.lines() != (0..vi.lines().count()) {
        fail!("E147: Cannot do :global recursive with a range");
    } else if global.get().is_some() {
        let line = vi.cursor().line;
        let is_chosen = matching(vi, &vi.lines(), line..line + 1, &pattern)?.is_empty() == is_inverted;
        return if is_chosen { vi.execute(command) } else { Ok(()) };
    }
    visit_lines(vi, command, |lines| {
        let mut chosen = matching(vi, lines, call.lines(), &pattern)?;
        if is_inverted {
            let mut matched = chosen.into_iter().peekable();
            chosen = call.lines().filter(|line| matched.next_if_eq(line).is_none()).collect();
        }
        if chosen.is_empty() {
            let problem = if is_inverted { "Pattern found in every line" } else { "Pattern not found" };
            vi.say(Kind::Message, &format!("{problem}: {}", vi.spelled_pattern(&source)));
        }
        Ok(chosen)
    })
}

/// Runs a command on each of the lines that `choose` gives in order, if it is still there when its turn comes.
pub(crate) fn visit_lines(vi: &Vi, command: &str, choose: impl FnOnce(&Lines) -> Result<Vec<usize>>) -> Result<()> {
    let global = &vi.task.state.ex.global;
    let buffer = vi.buffer();
    // Others may edit while the lines are being found, so their changes are followed from before that.
    let (lines, early) = (vi.lines(), Rc::new(Shifts::default()));
    buffer.follow(Rc::<Shifts>::downgrade(&early));
    let chosen = choose(&lines)?;
    if chosen.is_empty() {
        return Ok(());
    }
    let (pending, count) = (Rc::new(Follower(RefCell::new(Pending::new(chosen)))), lines.count());
    early.0.take().into_iter().for_each(|shift| pending.0.borrow_mut().follow(shift));
    drop((lines, early));
    buffer.follow(Rc::<Follower>::downgrade(&pending));
    vi.task.state.ex.unvisited.replace(Rc::downgrade(&pending));
    vi.note_jump();
    let (outcome, tally) = with(global, Some(Tally::default()), || (visit(vi, &pending, command), global.get()));
    let (tally, new_count) = (tally.unwrap_or_default(), buffer.lines().count());
    vi.set_cursor(vi.lines().clamp_to_char(vi.cursor()));
    if tally.matches > 0 {
        tally.report(vi);
    } else if new_count > count {
        vi.report_lines(new_count - count, || plural(new_count - count, "more line"));
    } else {
        vi.report_lines(count - new_count, || plural(count - new_count, "fewer line"));
    }
    outcome
}

#[derive(Default)]
struct Shifts(RefCell<Vec<Shift>>);

impl Observer for Shifts {
    fn before(&self, text: &Text, change: &Change) {
        self.0.borrow_mut().extend(Shift::of(text, change));
    }

    fn after(&self, _: &Text, _: &Change) {}
}

fn visit(vi: &Vi, pending: &Follower, command: &str) -> Result<()> {
    let (buffer, mut column) = (vi.buffer(), vi.wanted_column());
    loop {
        vi.yield_point()?;
        let Some(line) = pending.0.borrow_mut().take().filter(|_| vi.buffer().id == buffer.id) else { return Ok(()) };
        vi.set_cursor(Pos::new(line, 0));
        vi.window().wanted_column.set(Some(column));
        vi.execute(command)?;
        column = vi.window().wanted_column.get().unwrap_or(column);
    }
}
