//! Brings clashes back when the step that settled them is undone, so that no save drops the file's side unasked.

use super::clashes::lines_of;
use crate::change::{Bias, Change, Clash, Mapper};
use crate::editor::buffer::Buffer;
use crate::files::place::Place;
use crate::history::Direction;
use crate::ids::StepId;

/// One step that has settled clashes. It is forgotten once the file is saved, read again or changed.
pub(in crate::editor) struct Settlement {
    step: StepId,
    /// In order. Each `mine` starts where its lines are now, and has the length that they had before the step.
    clashes: Vec<Clash>,
    /// The buffer's `outside` before the step.
    outside: Option<Place>,
    /// What [`Buffer::file_version`] gave then.
    file_version: (u64, u64),
}

impl Settlement {
    pub(super) fn follow(&mut self, change: &Change) {
        let mut mapper = Mapper::new(change);
        for Clash { mine, .. } in &mut self.clashes {
            let start = mapper.map(mine.start, Bias::Before);
            *mine = start..start + mine.len();
        }
    }
}

impl Buffer {
    /// Differs after each save, and each time that the file is read whole.
    fn file_version(&self) -> (u64, u64) {
        (self.saves_done, self.saved.revision)
    }

    /// Notes that `step` is about to settle the clashes with these indices, which are in order.
    pub(super) fn note_settlement(&mut self, step: StepId, indices: &[usize]) {
        let meant = indices.iter().map(|&index| &self.unreviewed.clashes[index]);
        let clashes = meant.map(|clash| Clash { mine: lines_of(&self.text, clash), ..clash.clone() }).collect();
        let settlement = Settlement { step, clashes, outside: self.outside.clone(), file_version: self.file_version() };
        self.unreviewed.settlements.push(settlement);
    }

    pub(in crate::editor) fn forget_old_settlements(&mut self) {
        let file_version = self.file_version();
        self.unreviewed.settlements.retain(|settlement| settlement.file_version == file_version);
    }

    pub(in crate::editor) fn is_settlement(&self, step: StepId) -> bool {
        self.unreviewed.settlements.iter().any(|settlement| settlement.step == step)
    }

    /// For a step that has just been undone or redone.
    pub(in crate::editor) fn follow_settlements(&mut self, step: StepId, direction: Direction) {
        let Some(settlement) = self.unreviewed.settlements.iter().find(|it| it.step == step) else { return };
        let clashes = &mut self.unreviewed.clashes;
        let is_settled = |clash: &Clash| {
            let next = settlement.clashes.partition_point(|other| other.theirs.end < clash.theirs.start);
            settlement.clashes.get(next).is_some_and(|other| other.theirs.start <= clash.theirs.end)
        };
        clashes.retain(|clash| !is_settled(clash));
        if direction == Direction::Undo {
            clashes.extend(settlement.clashes.iter().cloned());
            clashes.sort_by_key(|clash| clash.theirs.start);
            // Others may have edited those lines meanwhile, which leaves the lengths a little off.
            let mut previous_end = 0;
            for Clash { mine, .. } in clashes {
                let start = self.text.floor(mine.start).max(previous_end);
                *mine = start..self.text.floor(mine.end).max(start);
                previous_end = mine.end;
            }
            self.outside = self.outside.take().or_else(|| settlement.outside.clone());
        } else if clashes.is_empty() {
            self.settle();
        }
    }
}
