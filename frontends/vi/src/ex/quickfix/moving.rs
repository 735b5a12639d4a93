//! Going to the entries of a list.

use std::rc::Rc;

use super::{Entry, List, Stack, filled_list, placing, stack_for};
use crate::buffer::Metrics;
use crate::ex::Call;
use crate::messages::Kind;
use crate::search::Seek;
use crate::{Error, Pos, Result, Vi, fail};

impl Vi<'_> {
    /// Shows an entry's file in the current window, with the cursor at its place.
    pub(in crate::ex) fn go_to_entry(&self, entry: &Entry, force: bool) -> Result<()> {
        match (entry.buffer.map(|id| self.editor.adopt(id)).filter(|buffer| buffer.is_open()), &entry.path) {
            (Some(buffer), _) if buffer.id == self.buffer().id => self.note_jump(),
            (Some(buffer), _) if buffer.is_scratch() || buffer.properties().path != entry.path => {
                self.switch_to(&buffer, force)?;
            }
            (_, Some(path)) => self.edit_path(Some(path), force)?,
            (Some(buffer), None) => self.switch_to(&buffer, force)?,
            (None, None) => fail!("E92: The buffer of this entry has been closed"),
        }
        if let Some(pos) = self.position_of(entry)? {
            self.set_cursor(self.lines().clamp_to_char(pos));
            self.open_folds_for("quickfix");
            self.window().reveal_cursor(&self.editor);
        }
        Ok(())
    }

    fn position_of(&self, entry: &Entry) -> Result<Option<Pos>> {
        let lines = self.lines();
        if !entry.pattern.is_empty() {
            let (pattern, how) = (self.pattern(&entry.pattern, false)?, Seek { accept_here: true, ..Seek::default() });
            return Ok(self.seek(&lines, &pattern, Pos::default(), how)?.map(|found| found.range.start));
        }
        Ok(entry.line.checked_sub(1).map(|line| line.min(lines.last())).map(|line| match entry.column {
            0 => lines.home(line),
            column if entry.is_virtual => {
                // Compilers count a tab as eight cells, whatever 'tabstop' is.
                Pos::new(line, self.buffer().glyph_at_column(line, column - 1, Metrics { tabstop: 8, wrap: 0 }).col)
            }
            column => Pos::new(line, column - 1),
        }))
    }
}

/// Makes an entry the current one, and goes there if it names a file.
pub(in crate::ex) fn jump(vi: &Vi, stack: &Rc<Stack>, index: usize, force: bool) -> Result<()> {
    jump_by(vi, stack, index, force, |entry| placing::find_window(vi, stack, entry))
}

/// `enter` goes to the window that is to show it.
pub(super) fn jump_by(
    vi: &Vi,
    stack: &Stack,
    index: usize,
    force: bool,
    enter: impl FnOnce(&Entry) -> Result<()>,
) -> Result<()> {
    let list = filled_list(stack)?;
    let index = index.min(list.len() - 1);
    let Some(entry) = list.read(vi, index..index + 1)?.pop() else { return Ok(()) };
    let tick = list.tick.get();
    let before = list.index.replace(index);
    if entry.has_file() {
        let arrived = enter(&entry).and_then(|()| {
            let window = vi.window();
            check_unchanged(stack, &list, tick)?;
            vi.go_to_entry(&entry, force)?;
            if stack.is_local() && !window.is_open() {
                fail!("E924: Current window was closed");
            }
            check_unchanged(stack, &list, tick)
        });
        if arrived.is_err() && list.tick.get() == tick {
            list.index.set(before);
        }
        arrived?;
    }
    stack.point_at_current(vi);
    if stack.window(vi).is_none() {
        let message = format!("({} of {}){}: {}", index + 1, list.len(), entry.severity(), entry.summary());
        let width = if vi.is_capturing() { u16::MAX.into() } else { vi.session.ui.size.get().0.saturating_sub(1) };
        vi.say(Kind::Message, &format!("{message:.width$}"));
    }
    Ok(())
}

/// After autocommands or a command have run.
fn check_unchanged(stack: &Stack, list: &List, tick: i64) -> Result<()> {
    match stack.current().is_some_and(|current| current.id == list.id) && list.tick.get() == tick {
        true => Ok(()),
        false if stack.is_local() => fail!("E926: Current location list was changed"),
        false => fail!("E925: Current quickfix list was changed"),
    }
}

/// The stop that is `count` further on, or the last on the way there.
fn step(list: &List, stops: impl DoubleEndedIterator<Item = usize>, count: usize, is_backward: bool) -> Result<usize> {
    let here = list.index.get();
    let found = match is_backward {
        true => stops.rev().filter(|&stop| stop < here).take(count).last(),
        false => stops.filter(|&stop| stop > here).take(count).last(),
    };
    found.ok_or_else(|| Error::new("E553: No more items"))
}

/// `:cc`, `:cnext` and their kin.
pub(in crate::ex) fn go(vi: &Vi, call: &Call) -> Result<()> {
    let stack = stack_for(vi, call);
    if call.name == "ll" && call.addresses == 0 && stack.current().is_none() {
        fail!("E42: No Errors");
    }
    let (list, count) = (filled_list(&stack)?, call.count().unwrap_or(1).max(1));
    let index = match call.action() {
        "next" => step(&list, list.stops().into_iter(), count, false)?,
        "previous" | "Next" => step(&list, list.stops().into_iter(), count, true)?,
        "nfile" => step(&list, list.stops_by_file().iter().map(|run| run[0]), count, false)?,
        "pfile" | "Nfile" => step(&list, list.stops_by_file().iter().map(|run| run[run.len() - 1]), count, true)?,
        _ if call.count().is_some() => count - 1,
        "first" | "rewind" => 0,
        "last" => usize::MAX,
        _ => list.index.get(),
    };
    jump(vi, &stack, index, call.bang)
}

/// `:cdo` and `:cfdo`
pub(in crate::ex) fn each(vi: &Vi, call: &Call) -> Result<()> {
    let stack = stack_for(vi, call);
    let Some(list) = stack.current().filter(|list| list.has_valid()) else { return Ok(()) };
    let stops = match call.action() {
        "fdo" => list.stops_by_file().iter().map(|run| run[0]).collect(),
        _ => list.stops_by_file().concat(),
    };
    let (range, tick) = (call.count().map_or(0..usize::MAX, |_| call.lines()), list.tick.get());
    for index in stops.into_iter().take(range.end).skip(range.start) {
        vi.yield_point()?;
        check_unchanged(&stack, &list, tick)?;
        jump(vi, &stack, index, call.bang)?;
        vi.execute(call.argument)?;
    }
    Ok(())
}
