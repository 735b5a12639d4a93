//! Many ranges that move with the text.

use std::ops::Range;

use crate::change::{Bias, Change, Mapper};

/// An edit rewrites the blocks that it touches and only moves the origins of the rest.
const BLOCK: usize = if cfg!(test) { 4 } else { 512 };

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Span<T> {
    pub start: usize,
    pub end: usize,
    pub value: T,
}

impl<T> Span<T> {
    pub(crate) fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    fn moved(self, by: usize) -> Self {
        Self { start: self.start.wrapping_add(by), end: self.end.wrapping_add(by), value: self.value }
    }
}

/// Spans in order, none overlapping the next, that can be found by index or by offset.
#[derive(Debug, Clone)]
pub(crate) struct Spans<T> {
    blocks: Vec<Block<T>>,
}

/// Never empty.
#[derive(Debug, Clone)]
struct Block<T> {
    /// From the first span's start to the last one's end. The spans are relative to its start.
    extent: Range<usize>,
    /// How many spans the earlier blocks hold.
    rank: usize,
    spans: Vec<Span<T>>,
}

impl<T: Copy> Block<T> {
    fn new(spans: &[Span<T>]) -> Self {
        let extent = spans[0].start..spans[spans.len() - 1].end;
        let spans = spans.iter().map(|span| span.moved(extent.start.wrapping_neg())).collect();
        Self { extent, rank: 0, spans }
    }

    fn iter_from(&self, index: usize) -> impl Iterator<Item = Span<T>> {
        let skipped = index.saturating_sub(self.rank).min(self.spans.len());
        self.spans[skipped..].iter().map(|span| span.moved(self.extent.start))
    }
}

impl<T> Default for Spans<T> {
    fn default() -> Self {
        Self { blocks: Vec::new() }
    }
}

impl<T: Copy> Spans<T> {
    pub(crate) fn len(&self) -> usize {
        self.blocks.last().map_or(0, |last| last.rank + last.spans.len())
    }

    fn block_of(&self, index: usize) -> usize {
        self.blocks.partition_point(|block| block.rank <= index).saturating_sub(1)
    }

    pub(crate) fn get(&self, index: usize) -> Option<Span<T>> {
        self.blocks.get(self.block_of(index))?.iter_from(index).next()
    }

    pub(crate) fn iter_from(&self, index: usize) -> impl Iterator<Item = Span<T>> {
        self.blocks[self.block_of(index)..].iter().flat_map(move |block| block.iter_from(index))
    }

    /// How many spans at the front `holds` is true of. It must be false of all the rest.
    pub(crate) fn count_while(&self, holds: impl Fn(Span<T>) -> bool) -> usize {
        let after = self.blocks.partition_point(|block| holds(block.spans[0].moved(block.extent.start)));
        let Some(block) = self.blocks[..after].last() else { return 0 };
        block.rank + block.spans.partition_point(|span| holds(span.moved(block.extent.start)))
    }

    /// The spans that overlap or touch `range`.
    pub(crate) fn touching(&self, range: Range<usize>) -> impl Iterator<Item = Span<T>> {
        self.iter_from(self.count_while(|span| span.end < range.start)).take_while(move |span| span.start <= range.end)
    }

    /// Adds a span after all the others.
    pub(crate) fn push(&mut self, span: Span<T>) {
        let rank = self.len();
        match self.blocks.last_mut().filter(|last| last.spans.len() < BLOCK) {
            Some(last) => {
                last.extent.end = span.end;
                last.spans.push(span.moved(last.extent.start.wrapping_neg()));
            }
            None => self.blocks.push(Block { rank, ..Block::new(&[span]) }),
        }
    }

    /// Puts `fresh` in the place of the spans at `indices`.
    pub(crate) fn splice(&mut self, indices: Range<usize>, fresh: &[Span<T>]) {
        if indices.is_empty() && fresh.is_empty() {
            return;
        }
        let first = self.block_of(indices.start);
        let blocks = first..self.blocks.len().min(self.block_of(indices.end) + 1);
        let rank = self.blocks.get(first).map_or(0, |block| block.rank);
        let mut spans: Vec<_> = self.iter_from(rank).take(indices.start - rank).collect();
        spans.extend_from_slice(fresh);
        spans.extend(self.blocks[blocks.clone()].last().into_iter().flat_map(|last| last.iter_from(indices.end)));
        let size = spans.len().div_ceil(spans.len().div_ceil(BLOCK).max(1)).max(1);
        self.blocks.splice(blocks, spans.chunks(size).map(Block::new));
        self.rank_from(first, rank);
    }

    fn rank_from(&mut self, first: usize, mut rank: usize) {
        for block in &mut self.blocks[first..] {
            block.rank = rank;
            rank += block.spans.len();
        }
    }

    /// Moves every span with the text. One grows by what is typed at its end, and goes if all its text does.
    #[inline]
    pub(crate) fn follow(&mut self, change: &Change) {
        if !self.blocks.is_empty() {
            self.move_blocks(change);
        }
    }

    fn move_blocks(&mut self, change: &Change) {
        let (mut mapper, mut lost) = (Mapper::new(change), false);
        for block in &mut self.blocks {
            let (origin, count) = (block.extent.start, block.spans.len());
            let untouched = mapper.is_untouched(origin, block.extent.end);
            let start = mapper.map(origin, Bias::After);
            if untouched {
                block.extent = start..start + block.extent.len();
                continue;
            }
            block.spans.retain_mut(|span| {
                let was_empty = span.start == span.end;
                span.start = mapper.map(origin + span.start, Bias::After) - start;
                span.end = mapper.map(origin + span.end, Bias::After) - start;
                was_empty || span.start < span.end
            });
            block.extent = start..start + block.spans.last().map_or(0, |last| last.end);
            lost |= block.spans.len() < count;
        }
        if lost {
            self.blocks.retain(|block| !block.spans.is_empty());
            self.rank_from(0, 0);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{recipe, seeded};
    use crate::text::Text;

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn behaves_as_a_plain_list(steps in prop::collection::vec((recipe(), 0..40usize, 0..9usize), 1..6)) {
            let mut text = Text::from(&*"x".repeat(120));
            let mut model: Vec<_> = (0..40).map(|n| Span { start: n * 3, end: n * 3 + n % 3, value: n }).collect();
            let mut spans = Spans::default();
            model.iter().for_each(|&span| spans.push(span));
            for (recipe, first, count) in steps {
                let change = recipe.on(&text);
                text.apply(&change);
                spans.follow(&change);
                model.retain_mut(|span| {
                    let was_empty = span.range().is_empty();
                    (span.start, span.end) = (change.map(span.start, Bias::After), change.map(span.end, Bias::After));
                    was_empty || !span.range().is_empty()
                });
                let indices = first.min(model.len())..(first + count).min(model.len());
                let fresh: Vec<_> = model[indices.clone()].iter().step_by(2).map(|&span| Span { value: 0, ..span }).collect();
                spans.splice(indices.clone(), &fresh);
                model.splice(indices, fresh);
                prop_assert_eq!(&spans.iter_from(0).collect::<Vec<_>>(), &model);
                prop_assert_eq!((spans.len(), spans.get(first)), (model.len(), model.get(first).copied()));
                prop_assert_eq!(spans.count_while(|span| span.end < 60), model.partition_point(|span| span.end < 60));
            }
        }
    }
}
