//! What some steps have made of the text: how it differs from the text without them, but for the parts that are kept.

use std::collections::BTreeMap;
use std::ops::Range;
use std::time::SystemTime;

use foldhash::{HashMap, HashSet};

use super::sequence::{Extent, FragmentId};
use super::weave::{StepIndex, Verb, Weave, overlaps, shows};
use super::{AuthorKind, History, Signature};
use crate::change::Change;
use crate::ids::StepId;

/// One piece of text that shows only because of some steps, or that is hidden only because of them.
pub(crate) struct Difference {
    /// Empty for one that is hidden.
    pub range: Range<usize>,
    /// The text of one that is hidden.
    pub removed: String,
    /// The latest of the steps that acted on it.
    pub step: StepId,
}

/// The parts of steps that someone has accepted. It is void once the history has other fragments.
#[derive(Default)]
pub(crate) struct Kept {
    parts: BTreeMap<StepId, Vec<Extent>>,
    epoch: u32,
}

impl Kept {
    /// For steps that are no longer asked about.
    pub(crate) fn forget(&mut self, steps: &[StepId]) {
        steps.iter().for_each(|step| _ = self.parts.remove(step));
    }
}

/// Steps that stand, without their kept parts.
struct Selection {
    /// In order.
    steps: Vec<StepIndex>,
    kept: HashSet<(StepIndex, FragmentId)>,
}

impl Selection {
    fn has_step(&self, step: StepIndex) -> bool {
        self.steps.binary_search(&step).is_ok()
    }

    fn has(&self, step: StepIndex, id: FragmentId) -> bool {
        self.has_step(step) && !self.kept.contains(&(step, id))
    }

    /// Those of its steps whose action on a fragment has not been reverted, the latest first.
    fn acting_on(&self, weave: &Weave, id: FragmentId) -> impl Iterator<Item = StepIndex> {
        let actions = weave.actions_on(id);
        let is_cancelled = {
            let all = actions.clone();
            move |step| all.clone().any(|it| it.verb == Verb::Cancel(step) && weave.stands(it.step))
        };
        actions.map(|action| action.step).filter(move |&step| self.has(step, id) && !is_cancelled(step))
    }
}

impl History {
    /// `steps` are in order.
    fn selection(&self, steps: &[StepId], kept: &Kept) -> Selection {
        let weave = &self.timeline.weave;
        let mut selection = Selection { steps: Vec::new(), kept: HashSet::default() };
        for id in steps {
            let Some(step) = self.timeline.index_of(*id).filter(|&step| weave.stands(step)) else { continue };
            let parts = kept.parts.get(id).filter(|_| kept.epoch == self.epoch).into_iter().flatten();
            selection.kept.extend(parts.flat_map(|&part| weave.sequence.parts(part)).map(|part| (step, part)));
            selection.steps.push(step);
        }
        selection
    }

    /// In the order of the text.
    pub(crate) fn differences(&mut self, steps: &[StepId], kept: &Kept) -> Vec<Difference> {
        let selection = self.selection(steps, kept);
        let mut found = Vec::new();
        self.timeline.weave.visit_touched(&selection.steps, |weave, id, range| {
            let Some(latest) = selection.acting_on(weave, id).next() else { return };
            let is_hidden = weave.sequence.is_hidden(id);
            if shows(weave.actions_on(id), |step| weave.stands(step) && !selection.has(step, id)) == is_hidden {
                found.push((range, if is_hidden { weave.sequence.text_of(id) } else { "" }.into(), latest));
            }
        });
        let difference = |(range, removed, step)| Difference { range, removed, step: self.timeline.id_of(step) };
        found.into_iter().map(difference).collect()
    }

    /// Accepts what the steps did within a range.
    pub(crate) fn keep(&mut self, steps: &[StepId], range: &Range<usize>, kept: &mut Kept) {
        let selection = self.selection(steps, kept);
        if kept.epoch != self.epoch {
            *kept = Kept { epoch: self.epoch, ..Kept::default() };
        }
        let mut found = Vec::new();
        self.timeline.weave.visit_touched(&selection.steps, |weave, id, shown| {
            if overlaps(&shown, range) {
                found.extend(selection.acting_on(weave, id).map(|step| (step, weave.sequence.extent(id))));
            }
        });
        found.into_iter().for_each(|(step, part)| kept.parts.entry(self.timeline.id_of(step)).or_default().push(part));
    }

    /// Does what [`History::plan_revert`] does, for all that the steps did within a range and that is not kept. That takes
    /// in what makes no difference for now, so that reverting several authors gives the same text in any order.
    /// `None`, with nothing done, if there is nothing.
    pub(crate) fn plan_rejecting(
        &mut self,
        by: Signature,
        steps: &[StepId],
        range: &Range<usize>,
        kept: &Kept,
    ) -> Option<Change> {
        let selection = self.selection(steps, kept);
        let mut targets = Vec::<(StepIndex, Range<usize>)>::new();
        // For each step, the target that its next fragment can join. A kept fragment ends that.
        let mut open = HashMap::<StepIndex, usize>::default();
        self.timeline.weave.visit_touched(&selection.steps, |weave, id, shown| {
            let kept_here = weave.actions_on(id).filter(|action| selection.kept.contains(&(action.step, id)));
            kept_here.for_each(|action| _ = open.remove(&action.step));
            for step in selection.acting_on(weave, id).filter(|_| overlaps(&shown, range)) {
                let index = *open.entry(step).or_insert_with(|| {
                    targets.push((step, shown.clone()));
                    targets.len() - 1
                });
                targets[index].1.end = shown.end;
            }
        });
        (!targets.is_empty()).then(|| self.plan_cancelling(by, targets))?
    }

    /// The steps that clients have made from `first` on, with their names.
    pub(crate) fn client_steps(&self, first: StepId) -> impl Iterator<Item = (StepId, &str)> {
        let steps = self
            .timeline
            .steps
            .iter()
            .map(|(index, step)| (self.timeline.id_of(index), &self.timeline.authors[step.author]));
        steps
            .filter(move |(id, author)| *id >= first && author.kind == AuthorKind::Client)
            .map(|(id, author)| (id, &*author.name))
    }

    /// The id that the next step will have.
    pub(crate) fn next_step(&self) -> StepId {
        self.timeline.next_id()
    }

    pub(crate) fn time_of(&self, step: StepId) -> SystemTime {
        self.timeline.index_of(step).map_or(SystemTime::UNIX_EPOCH, |index| self.step_info(index).time)
    }
}
