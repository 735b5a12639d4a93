//! Positions that keep to a character, even while it is deleted.

use super::sequence::FragmentId;
use super::weave::Weave;
use crate::change::Bias;
use crate::text::Text;

/// A place directly before or after one character of one buffer.
///
/// An offset that is mapped over a deletion and then over its undo ends up at an edge of the restored text. An anchor
/// ends up where it was.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Anchor {
    /// It starts with the character. `None` for the start of the text.
    fragment: Option<FragmentId>,
    /// The length of the character, if the anchor is after it.
    skip: u8,
    epoch: u32,
}

/// Makes and finds the anchors of one buffer.
pub struct Anchors<'a> {
    pub(super) weave: &'a mut Weave,
    /// Goes up when the buffer's history is replaced, which makes earlier anchors void.
    pub(super) epoch: u32,
}

impl Anchors<'_> {
    /// With [`Bias::After`] it keeps to the character after the offset, and with [`Bias::Before`] to the one before.
    pub fn at(&mut self, text: &Text, offset: usize, bias: Bias) -> Anchor {
        let offset = text.floor(offset);
        let start = match bias {
            Bias::After => Some(offset),
            Bias::Before => offset.checked_sub(1).map(|inside| text.floor(inside)),
        };
        let fragment = start.map(|start| self.weave.starting_at(start));
        Anchor { fragment, skip: start.map_or(0, |start| (offset - start) as u8), epoch: self.epoch }
    }

    /// Its offset, if its character shows.
    pub fn find(&self, anchor: Anchor) -> Option<usize> {
        self.find_near(anchor).filter(|_| anchor.fragment.is_none_or(|id| !self.weave.sequence.is_hidden(id)))
    }

    /// Its offset, or that at which its character is hidden. `None` only if it is void.
    pub fn find_near(&self, anchor: Anchor) -> Option<usize> {
        let skip = |id| if self.weave.sequence.is_hidden(id) { 0 } else { usize::from(anchor.skip) };
        (anchor.epoch == self.epoch)
            .then(|| anchor.fragment.map_or(0, |id| self.weave.sequence.offset_of(id) + skip(id)))
    }
}
