//! Commands on a range of lines.

mod blocks;
pub(super) mod global;
pub(super) mod layout;
pub(super) mod paging;
mod preview;
pub(super) mod sort;
pub(super) mod substitute;
mod substitute_syntax;
pub(super) mod text_input;

use std::ops::Range;

use ropewalk_core::direct::Change;

use super::{BLANKS, Call, leading_number, plural, split_while};
use crate::messages::Kind;
use crate::{Error, Lines, Opt, Pos, Result, Vi, fail};

impl Vi<'_> {
    /// In the column that 'startofline' asks for.
    pub(super) fn go_to_line(&self, line: usize) {
        self.go_to_line_aiming(line, self.wanted_column());
    }

    fn go_to_line_aiming(&self, line: usize, column: usize) {
        if self.flag(Opt::StartOfLine) {
            return self.go_to_indent(line);
        }
        let lines = self.lines();
        self.set_cursor(self.at_column(&lines, line.min(lines.last()), column));
        self.window().wanted_column.set(Some(column));
    }

    pub(super) fn go_to_indent(&self, line: usize) {
        self.set_cursor(self.lines().home(line));
    }

    /// Under `:keeppatterns`.
    pub(crate) fn keeps_patterns(&self) -> bool {
        self.task.state.ex.keeps_patterns.get()
    }

    /// Sets the marks `[` and `]`.
    pub(super) fn mark_changed(&self, lines: Range<usize>) {
        self.mark_span(Pos::new(lines.start, 0), Pos::new(lines.end.saturating_sub(1).max(lines.start), 0));
    }

    /// Says `text` if `count` is more than 'report'.
    pub(crate) fn report_lines(&self, count: usize, text: impl FnOnce() -> String) {
        if count > self.count(Opt::Report) && !self.task.state.ex.is_global() {
            self.say(Kind::Message, &text());
        }
    }

    /// Replaces some lines, or none, by the whole lines that `make` gives. It may wait. Returns where the new ones are.
    pub(super) fn fill_lines(
        &self,
        old: Range<usize>,
        make: impl FnOnce(&Lines) -> Result<String>,
    ) -> Result<Range<usize>> {
        let (lines, draft) = self.draft(old.start);
        let mut text = make(&lines)?;
        text.extend((!text.is_empty() && !text.ends_with('\n')).then_some('\n'));
        let new = draft.replace_lines(lines, old, &text)?;
        self.mark_changed(new.clone());
        Ok(new)
    }
}

pub(super) fn normal(vi: &Vi, call: &Call) -> Result<()> {
    let run = || vi.normal(call.argument, !call.bang).or_else(|it| if it == Error::Beep { Ok(()) } else { Err(it) });
    if vi.task.state.ex.is_global() {
        vi.window().wanted_column.set(None);
    }
    if call.addresses == 0 {
        return run();
    }
    call.lines().try_for_each(|line| {
        vi.yield_point()?;
        vi.set_cursor(Pos::new(line, 0));
        run()
    })
}

pub(super) fn delete(vi: &Vi, call: &Call) -> Result<()> {
    vi.note_jump();
    vi.go_to_line(call.first - 1);
    vi.delete_lines(call.lines(), call.register)
}

pub(super) fn copy_to(vi: &Vi, call: &Call) -> Result<()> {
    let (at, column) = (vi.destination(call.argument)?, vi.wanted_column());
    let new = vi.fill_lines(at..at, |lines| Ok(lines.slice_lines(call.lines())))?;
    vi.go_to_line_aiming(new.end.saturating_sub(1), column);
    vi.report_lines(new.len(), || plural(new.len(), "more line"));
    Ok(())
}

pub(super) fn move_to(vi: &Vi, call: &Call) -> Result<()> {
    let (at, old, column, buffer) = (vi.destination(call.argument)?, call.lines(), vi.wanted_column(), vi.buffer());
    if old.start < at && at < old.end {
        fail!("E134: Cannot move a range of lines into itself");
    }
    let start = if at > old.start { at - old.len() } else { at };
    if start != old.start {
        let carried = buffer.marks_in(old.clone());
        let last_jump = vi.find_mark('\'').map(|(_, pos)| pos).filter(|pos| old.contains(&pos.line));
        // It is not drafted: between two pieces, the lines could be in neither place.
        let (lines, mut change) = (vi.lines(), Change::default());
        let text = lines.slice_lines(old.clone());
        let mut steps = [(old.clone(), ""), (at..at, &text)];
        steps.sort_by_key(|(range, _)| range.start);
        for (range, text) in steps {
            lines.push(&mut change, Pos::new(range.start, 0)..Pos::new(range.end, 0), text);
        }
        vi.apply(&buffer, lines, change)?;
        buffer.set_marks_from(start, &carried);
        if let Some(pos) = last_jump {
            vi.place_mark('\'', Pos::new(pos.line - old.start + start, pos.col))?;
        }
        vi.mark_changed(start..start + old.len());
        vi.report_lines(old.len(), || plural(old.len(), "line") + " moved");
    }
    vi.go_to_line_aiming(start + old.len() - 1, column);
    Ok(())
}

pub(super) fn join(vi: &Vi, call: &Call) -> Result<()> {
    let (mut range, lines) = (call.lines(), vi.lines());
    vi.set_cursor(lines.clamp_to_char(Pos::new(range.start, vi.cursor().col)));
    if range.len() == 1 && (call.addresses == 2 || range.end == lines.count()) {
        return Ok(());
    }
    drop(lines);
    range.end = range.end.max(range.start + 2);
    global::pass_over(vi, range.start + 1..range.end);
    vi.join_lines(range, !call.bang)?;
    vi.go_to_indent(vi.cursor().line);
    Ok(())
}

/// The lines that a count at the start of `text` makes of a range, and the rest of the text.
fn counted<'a>(vi: &Vi, call: &Call, text: &'a str) -> Result<(Range<usize>, &'a str)> {
    let (count, rest) = leading_number(text.trim_start_matches(BLANKS));
    let lines = match count {
        Some(0) => fail!("E939: Positive count required"),
        Some(count) if count >= i32::MAX as usize => fail!("E1510: Value too large: {}", text.trim()),
        Some(count) => call.last - 1..(call.last - 1 + count).min(vi.lines().count()),
        None => call.lines(),
    };
    Ok((lines, rest.trim_matches(BLANKS)))
}

pub(super) fn shift(vi: &Vi, call: &Call) -> Result<()> {
    let (more, rest) = split_while(call.argument, |c| call.name.starts_with(c));
    let (lines, "") = counted(vi, call, rest)? else { fail!("E488: Trailing characters") };
    let steps = more.len() as isize + 1;
    vi.note_jump();
    vi.go_to_line(lines.start);
    let (tick, col) = (vi.buffer().tick(), vi.cursor().col);
    vi.shift_lines(lines.clone(), if call.name == ">" { steps } else { -steps })?;
    if vi.buffer().tick() == tick {
        vi.set_cursor(vi.resting(&vi.lines(), Pos::new(lines.end - 1, col)));
    }
    Ok(())
}

pub(super) fn go_to_byte(vi: &Vi, call: &Call) -> Result<()> {
    let lines = vi.lines();
    vi.note_jump();
    vi.set_cursor(lines.clamp_to_char(lines.pos(call.last.saturating_sub(1))));
    Ok(())
}

pub(super) fn unlight(vi: &Vi, _: &Call) -> Result<()> {
    vi.session.search.show_matches(false);
    vi.session.touch();
    Ok(())
}

pub(super) fn call(vi: &Vi, call: &Call) -> Result<()> {
    let go_to = |line: usize| {
        // The function may have deleted lines, or gone to another buffer.
        if line > vi.lines().count() {
            fail!("E16: Invalid range");
        }
        vi.set_cursor(Pos::new(line.saturating_sub(1), 0));
        Ok(())
    };
    ropewalk_script::call_with_range(vi, call.argument, call.first, call.last, &go_to)
}
