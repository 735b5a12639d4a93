//! What lies between a pair of brackets.

use crate::motions::{Motion, Origin, Quotes, Step, Walker, unmatched};
use crate::{Error, Result, Shape};

fn is_on_indent(walker: &Walker) -> bool {
    walker.is_on_blank() && walker.lines.is_in_indent(walker.pos())
}

pub(super) fn block(from: &Origin, open: char, close: char) -> Result<Motion> {
    let other_end = from.anchor.unwrap_or(from.at);
    let (first, last) = (from.at.min(other_end), from.at.max(other_end));
    let mut start = Walker::new(from.vi, from.lines, first);
    if first == last {
        while open == '{' && is_on_indent(&start) && start.forward()? == Step::Within {}
        if start.char() == Some(open) {
            start.forward()?;
        }
    }
    // Outside any block, the next one is taken.
    let forward = unmatched(&start, open, close, false, Quotes::Ignored)?.is_none();
    for _ in 0..from.count {
        start.jump(unmatched(&start, open, close, forward, Quotes::Ignored)?.ok_or(Error::Beep)?);
    }
    loop {
        let mut end = start.clone();
        end.jump(unmatched(&start, close, open, true, Quotes::Heeded)?.ok_or(Error::Beep)?);
        if from.is_outer() {
            return Ok(Motion::inclusive(end.pos()).starting(start.pos(), Shape::Chars));
        }
        let opening = start.pos();
        start.hop(true)?;
        if from.anchor.is_some() && start.pos() == end.pos() {
            return Err(Error::Beep);
        }
        // A closing bracket that starts its line keeps that line to itself.
        let mut ends_line = end.pos().col == 0;
        end.hop(false)?;
        while is_on_indent(&end) {
            ends_line = true;
            if end.hop(false)? != Step::Within {
                break;
            }
        }
        let is_selected_already = start.pos() >= first && end.pos() <= last && start.pos() != end.pos();
        let motion = match (from.anchor, ends_line) {
            (Some(_), _) if is_selected_already => {
                start.jump(first);
                start.hop(false)?;
                start.jump(start.pos().min(opening));
                start.jump(unmatched(&start, open, close, false, Quotes::Heeded)?.ok_or(Error::Beep)?);
                continue;
            }
            (Some(_), true) => Motion::inclusive(from.lines.right(end.pos()).unwrap_or(end.pos())),
            (Some(_), false) => Motion::inclusive(end.pos()),
            (None, true) => Motion::exclusive(end.hopped(true)?.pos()),
            (None, false) if start.pos() <= end.pos() => Motion::inclusive(end.pos()),
            (None, false) => Motion::exclusive(start.pos()),
        };
        return Ok(motion.starting(start.pos(), Shape::Chars));
    }
}
