//! The run of comment lines around the cursor.

use crate::motions::{Motion, Origin};
use crate::{Error, Pos, Result, Shape, refused};

pub(super) fn comment(from: &Origin) -> Result<Motion> {
    let commands = from.vi.buffer().commands();
    let is_comment = |line| {
        from.vi.yield_point()?;
        commands.is_comment(&from.lines.text, line).map_err(refused)
    };
    let (mut first, mut last) = (from.at.line, from.at.line);
    if !is_comment(first)? {
        return Err(Error::Beep);
    }
    while first > 0 && is_comment(first - 1)? {
        first -= 1;
    }
    while last < from.lines.last() && is_comment(last + 1)? {
        last += 1;
    }
    Ok(Motion::linewise(Pos::new(last, 0)).starting(Pos::new(first, 0), Shape::Lines))
}
