//! `iw`, `aw`, `iW` and `aW`.

use crate::Result;
use crate::motions::{Motion, Origin, Step, Words};

pub(super) fn word(from: &Origin, is_big: bool) -> Result<Motion> {
    let (mut words, is_outer) = (Words::new(from.vi, from.lines, from.at, is_big), from.is_outer());
    let (mut start, mut wants_blanks, mut is_inclusive) = (None, false, true);
    if from.distant_anchor().is_none() {
        words.back_to_start()?;
        start = Some(words.walker.pos());
        if words.is_on_blank() != is_outer {
            words.next_start(true)?;
            if !words.walker.left()? {
                words.walker.hop(false)?;
            }
            wants_blanks = is_outer;
        } else if !words.next_end(true, true)? {
            return from.stop_at(words.walker.pos());
        }
    }
    let anchor = from.anchor.map(|anchor| start.unwrap_or(anchor));
    for left in (0..from.count - usize::from(start.is_some())).rev() {
        let forward = anchor.is_none_or(|anchor| anchor <= words.walker.pos());
        is_inclusive = true;
        let succeeded = match (words.walker.hop(forward)?, forward, words.is_on_blank() == is_outer) {
            (Step::Stuck, ..) => false,
            (_, true, true) => words.next_end(true, true)?,
            (_, true, false) => {
                let succeeded = words.next_start(true)?;
                is_inclusive = words.walker.left()?;
                succeeded || left == 0
            }
            (_, false, true) => words.previous_start(true)?,
            (_, false, false) => words.previous_end(true)? && words.walker.hop(true).map(|_| true)?,
        };
        if !succeeded {
            anchor.into_iter().for_each(|anchor| from.vi.window().select(anchor, anchor));
            return from.stop_at(words.walker.pos());
        }
    }
    let to = words.walker.pos();
    // With no blanks after the word, those before it are taken, unless they are the indent.
    if let Some(first) = start.filter(|_| wants_blanks && (!words.is_on_blank() || to.col == 0 && !is_inclusive)) {
        words.walker.jump(first);
        if words.walker.left()? && words.is_on_blank() {
            words.back_to_start()?;
            start = Some(words.walker.pos()).filter(|blanks| blanks.col > 0).or(start);
        }
    }
    Ok(Motion { from: start, shape: from.shape_within_lines(), ..Motion::inclusive_if(is_inclusive, to) })
}
