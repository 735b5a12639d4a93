//! The places that a client has jumped from, to go back and forward among.

use std::path::PathBuf;

use super::Client;
use super::lists::Spot;
use crate::change::Bias;
use crate::error::Result;
use crate::ids::{BufferId, ViewId};

const MOST_JUMPS: usize = 100;

/// A place that a cursor has been at.
#[derive(Debug, Clone)]
pub struct Jump {
    /// `None` once it has been closed.
    pub buffer: Option<BufferId>,
    /// That buffer's file.
    pub path: Option<PathBuf>,
    /// The place.
    pub spot: Spot,
    /// The same as an offset, and the revision that it is in.
    offset: usize,
    revision: u64,
}

#[derive(Default)]
pub(super) struct Jumps {
    all: Vec<Jump>,
    /// The one that was last gone back or forward to. It is past the last after a new jump.
    current: usize,
}

impl Jump {
    fn is_near(&self, other: &Self) -> bool {
        (self.buffer, self.spot.line) == (other.buffer, other.spot.line)
    }
}

#[doc(hidden)]
impl Client {
    fn jump_at_cursor(&self, view: ViewId) -> Result<Jump> {
        self.with(view, |mut context| {
            let (offset, buffer) = (context.view().selections.primary().head, context.buffer);
            let path = buffer.place.as_ref().map(|place| place.path.clone());
            let spot = Spot::of(&buffer.text, offset..offset);
            Jump { buffer: Some(buffer.id), path, spot, offset, revision: buffer.revisions.current() }
        })
    }

    /// Where it is after the edits since.
    fn follow_jump(&self, jump: &Jump) -> Jump {
        let follow = |buffer: &mut super::Buffer| {
            let offset = buffer.revisions.since(jump.revision).ok()?.map(jump.offset, Bias::Before);
            Some(Spot::of(&buffer.text, offset..offset))
        };
        match jump.buffer.and_then(|id| self.core.with_buffer(id, follow)) {
            Some(spot) => Jump { spot: spot.unwrap_or(jump.spot), ..jump.clone() },
            None => Jump { buffer: None, ..jump.clone() },
        }
    }

    /// Notes the view's cursor as a place to come back to. Those that one could go forward to are dropped.
    pub fn note_jump(&self, view: ViewId) -> Result<()> {
        let here = self.jump_at_cursor(view)?;
        let Jumps { all, current } = &mut *self.owner.jumps.borrow_mut();
        all.truncate(*current);
        all.pop_if(|last| self.follow_jump(last).is_near(&here));
        all.push(here);
        all.drain(..all.len().saturating_sub(MOST_JUMPS));
        *current = all.len();
        Ok(())
    }

    /// The place before or after the present one, for the frontend to go to. `view` is the one that it leaves.
    pub fn next_jump(&self, view: ViewId, is_backward: bool) -> Result<Option<Jump>> {
        let here = self.jump_at_cursor(view)?;
        let Jumps { all, current } = &mut *self.owner.jumps.borrow_mut();
        let candidates: Vec<_> =
            if is_backward { (0..*current).rev().collect() } else { (*current + 1..all.len()).collect() };
        let mut followed = candidates.into_iter().map(|index| (index, self.follow_jump(&all[index])));
        let is_elsewhere = |jump: &Jump| !jump.is_near(&here) && (jump.buffer.is_some() || jump.path.is_some());
        let Some((index, jump)) = followed.find(|(_, jump)| is_elsewhere(jump)) else { return Ok(None) };
        match all.get_mut(*current) {
            Some(left) => *left = here,
            None => all.push(here),
        }
        *current = index;
        Ok(Some(jump))
    }
}
