//! The places where a merge kept the buffer's lines and left out the file's.

use std::ops::Range;

use super::commands::holds;
use super::hunks::next_line_start;
use crate::change::{Bias, Change, Clash, Mapper};
use crate::editor::Client;
use crate::editor::buffer::{Author, Buffer};
use crate::error::{Error, Result};
use crate::history::{Cause, Kind};
use crate::ids::ViewId;
use crate::text::Text;

/// Which lines settle a clash.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Side {
    /// The buffer's.
    Mine,
    /// The file's.
    Theirs,
    /// The buffer's, and then the file's.
    Both,
}

pub(super) fn follow(clashes: &mut [Clash], change: &Change) {
    let mut mapper = Mapper::new(change);
    for Clash { mine, .. } in clashes {
        *mine = mapper.map(mine.start, Bias::Before)..mapper.map(mine.end, Bias::Before);
    }
}

pub(super) fn touching<'a>(clashes: &'a [Clash], range: &Range<usize>) -> impl Iterator<Item = &'a Clash> {
    let later = &clashes[clashes.partition_point(|clash| clash.mine.end < range.start)..];
    later.iter().take_while(|clash| clash.mine.start <= range.end)
}

/// My side of it, widened to whole lines again after any edits at its ends.
pub(super) fn lines_of(text: &Text, Clash { mine, .. }: &Clash) -> Range<usize> {
    let start = text.start_of_line_at(mine.start);
    start..if text.start_of_line_at(mine.end) == mine.end { mine.end } else { next_line_start(text, mine.end) }
}

impl Buffer {
    /// What the buffer and the file have both changed from: the file's text, with its side of each clash taken back.
    pub(in crate::editor) fn merge_base(&self) -> Text {
        let mut base = self.saved.text.clone();
        base.apply(&Change::replacing(self.unreviewed.clashes.iter().map(|clash| (clash.theirs.clone(), &clash.base))));
        base
    }

    fn settle_clash(&mut self, index: usize, side: Side, author: &Author) {
        let clash = self.unreviewed.clashes.remove(index);
        let (mine, theirs) = (lines_of(&self.text, &clash), self.saved.text.slice(clash.theirs));
        let change = match side {
            Side::Mine => Change::default(),
            Side::Theirs => Change::single(mine, &theirs),
            Side::Both if self.text.start_of_line_at(mine.end) == mine.end || theirs.is_empty() => {
                Change::single(mine.end..mine.end, &theirs)
            }
            Side::Both => {
                let ending = self.views.first().map_or("\n", |view| view.settings.line_ending.as_str());
                Change::single(mine.end..mine.end, &format!("{ending}{theirs}"))
            }
        };
        self.commit(change, author, Cause::Edit(Kind::Joining));
    }

    /// It is one step, even if no text changes, since undoing it brings the clashes back. `indices` are in order.
    fn settle_clashes(&mut self, indices: &[usize], side: Side, author: &Author) {
        let step = self.history.begin(author.signature(), Kind::Single, None);
        self.note_settlement(step, indices);
        indices.iter().rev().for_each(|&index| self.settle_clash(index, side, author));
        if self.unreviewed.clashes.is_empty() {
            self.settle();
            self.note_if_as_saved();
        }
        self.touch_views();
    }
}

#[doc(hidden)]
impl Client {
    /// Settles the clash at an offset, or else at the cursor. With `all`, every one in the buffer. The lines that it takes
    /// from the file are the disk's, and the client's to undo. Returns how many clashes are left.
    pub fn settle_clash(&self, view: ViewId, offset: Option<usize>, all: bool, side: Side) -> Result<usize> {
        self.with(view, |mut context| {
            let offset = offset.unwrap_or(context.view().selections.primary().head);
            let buffer = context.buffer;
            let is_meant = |clash| all || holds(&buffer.text, &lines_of(&buffer.text, clash), offset);
            let meant = buffer.unreviewed.clashes.iter().enumerate().filter(|(_, clash)| is_meant(clash));
            let meant: Vec<_> = meant.map(|(index, _)| index).take(if all { usize::MAX } else { 1 }).collect();
            if meant.is_empty() {
                return Err(Error::Invalid("there is no clash here".into()));
            }
            buffer.settle_clashes(&meant, side, &Author::disk(Some(self.owner.id)));
            Ok(buffer.unreviewed.clashes.len())
        })?
    }
}
