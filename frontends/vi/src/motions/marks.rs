//! Motions to marks.

use super::{Motion, Origin};
use crate::normal::VirtualPos;
use crate::{Error, Pos, Result, fail};

/// To the very place for a name that ends in a backtick, and else to its line.
fn motion_to(from: &Origin, mark: VirtualPos) -> Motion {
    let pos = Pos::new(mark.pos.line.min(from.lines.last()), mark.pos.col);
    if !from.command.name.ends_with('`') {
        return Motion::linewise(from.lines.home(pos.line));
    }
    let window = from.vi.window();
    let wanted_column = window.column_for(mark).filter(|_| window.is_virtual());
    Motion { wanted_column, ..Motion::exclusive(from.vi.resting(from.lines, pos)) }
}

pub(super) fn named(from: &Origin) -> Result<Motion> {
    let name = from.command.char()?;
    let mark = match from.vi.find_virtual_mark(name) {
        Some((buffer, mark)) if buffer.id == from.vi.buffer().id => mark,
        Some(_) => return Err(Error::Beep),
        None if name.is_ascii_alphanumeric() || "<>[].^(){}".contains(name) => fail!("E20: Mark not set"),
        None => fail!("E78: Unknown mark"),
    };
    if name.is_ascii_lowercase() && mark.pos.line > from.lines.last() {
        fail!("E19: Mark has invalid line number");
    }
    Ok(Motion { is_jump: !from.command.name.starts_with('g'), ..motion_to(from, mark) })
}

/// `]'`, `` ]` `` and their opposites: on to a lowercase mark, as far as there are any.
pub(super) fn nearby(from: &Origin) -> Result<Motion> {
    let buffer = from.vi.buffer();
    let forward = from.command.name.starts_with(']');
    let place = |pos: Pos| if from.command.name.ends_with('`') { pos } else { Pos::new(pos.line, 0) };
    let mut marks: Vec<_> = ('a'..='z').filter_map(|name| buffer.mark(name)).map(place).collect();
    marks.retain(|mark| if forward { *mark > place(from.at) } else { *mark < place(from.at) });
    marks.sort_unstable();
    marks.dedup();
    if !forward {
        marks.reverse();
    }
    Ok(motion_to(from, marks.into_iter().take(from.count).next_back().unwrap_or(from.at).into()).jump())
}
