//! A text cut into runs of whole lines, each with the parser's state at its start.

use std::ops::Range;

use ropewalk_plugin::Delta;

/// The first block starts at 0 and has the true state. A block that is not stale was parsed from its state and its
/// present text, and the next block has the state that it ended in. So where no block before is stale, spans are exact.
pub(crate) struct Blocks<S>(Vec<Block<S>>);

struct Block<S> {
    start: usize,
    state: S,
    is_stale: bool,
}

impl<S: PartialEq> Blocks<S> {
    pub(crate) fn new(state: S) -> Self {
        Self(vec![Block { start: 0, state, is_stale: true }])
    }

    pub(crate) fn count(&self) -> usize {
        self.0.len()
    }

    fn index_at(&self, offset: usize) -> usize {
        self.0.partition_point(|block| block.start <= offset) - 1
    }

    /// The last block has no end.
    pub(crate) fn get(&self, index: usize) -> (Range<usize>, &S) {
        (self.0[index].start..self.0.get(index + 1).map_or(usize::MAX, |next| next.start), &self.0[index].state)
    }

    /// The first stale block that overlaps `range`.
    pub(crate) fn stale_in(&self, range: &Range<usize>) -> Option<usize> {
        let from = self.index_at(range.start);
        let mut overlapping = self.0[from..].iter().take_while(|block| block.start < range.end);
        overlapping.position(|block| block.is_stale).map(|found| from + found)
    }

    /// Starts a block inside a stale one, with a state that may be wrong.
    pub(crate) fn guess(&mut self, start: usize, state: S) {
        self.0.insert(self.index_at(start) + 1, Block { start, state, is_stale: true });
    }

    /// Notes that a block has been parsed up to a line that starts at `end`, or with `None`, to the end of the text.
    pub(crate) fn parsed(&mut self, index: usize, end: Option<usize>, state: S) {
        self.0[index].is_stale = false;
        match (end, self.0.get_mut(index + 1)) {
            (None, _) => self.0.truncate(index + 1),
            (Some(end), Some(next)) if next.start == end => {
                next.is_stale |= next.state != state;
                next.state = state;
            }
            (Some(end), _) => self.guess(end, state),
        }
    }

    /// Makes all from the block at `offset` on one stale block, and returns where that starts.
    pub(crate) fn forget_from(&mut self, offset: usize) -> usize {
        let index = self.index_at(offset);
        self.0.truncate(index + 1);
        self.0[index].is_stale = true;
        self.0[index].start
    }

    /// Moves the blocks with the text. One whose preceding line end is replaced joins the block before it.
    pub(crate) fn follow(&mut self, delta: &Delta) {
        let (mut edits, mut deleted, mut inserted) = (delta.replacements().peekable(), 0, 0);
        let mut kept: Vec<Block<S>> = Vec::with_capacity(self.0.len());
        let mut reach = None;
        for mut block in self.0.drain(..) {
            while let Some((range, text)) = edits.next_if(|(range, _)| range.start < block.start) {
                (deleted, inserted, reach) = (deleted + range.len(), inserted + text.len(), Some(range.end));
                kept.last_mut().into_iter().for_each(|holder| holder.is_stale = true);
            }
            if reach.is_none_or(|reach| reach < block.start) {
                block.start = block.start + inserted - deleted;
                kept.push(block);
            }
        }
        kept.last_mut().into_iter().for_each(|last| last.is_stale |= edits.peek().is_some());
        self.0 = kept;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn three_parsed() -> Blocks<char> {
        let mut blocks = Blocks::new('a');
        blocks.parsed(0, Some(10), 'b');
        blocks.parsed(1, Some(20), 'c');
        blocks.parsed(2, None, 'd');
        blocks
    }

    #[test]
    fn work_stops_where_the_state_converges() {
        for (state_after, still_stale) in [('c', None), ('x', Some(2))] {
            let mut blocks = three_parsed();
            blocks.follow(&Delta::replacing(30, [(10..10, "12345")]).unwrap());
            assert_eq!((blocks.stale_in(&(0..35)), blocks.get(1).0), (Some(1), 10..25));
            blocks.parsed(1, Some(25), state_after);
            assert_eq!(blocks.stale_in(&(0..35)), still_stale);
        }
    }

    #[test]
    fn a_block_that_loses_its_line_start_joins_the_one_before() {
        let mut blocks = three_parsed();
        blocks.follow(&Delta::replacing(30, [(9..10, "")]).unwrap());
        assert_eq!((blocks.stale_in(&(0..29)), blocks.get(0).0, blocks.get(1).1), (Some(0), 0..19, &'c'));
        assert_eq!(blocks.stale_in(&(19..29)), None);
    }
}
