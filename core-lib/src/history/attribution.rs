//! Says which step wrote a piece of text, and switches off what any step did.

use std::ops::Range;
use std::time::{Duration, SystemTime};

use super::operation::Operation;
use super::weave::StepIndex;
use super::{AuthorKind, History, Kind, Move, Signature};
use crate::change::Change;
use crate::error::{Error, Result};
use crate::ids::StepId;

/// One step of a buffer's history.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct StepInfo {
    /// What [`Client::revert`](crate::Client::revert) takes.
    pub id: StepId,
    /// The name of the client or the plugin that made it, or `disk`.
    pub author: String,
    /// Which of those it is.
    pub kind: AuthorKind,
    /// When it began, to the second.
    pub time: SystemTime,
}

/// A range of the text that one step wrote.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Attribution {
    /// In bytes.
    pub range: Range<usize>,
    /// `None` for text that is older than the history.
    pub step: Option<StepInfo>,
}

impl History {
    pub(super) fn step_info(&self, index: StepIndex) -> StepInfo {
        let step = self.timeline.steps[index];
        let author = &self.timeline.authors[step.author];
        let time = SystemTime::UNIX_EPOCH + Duration::from_secs(step.time.into());
        StepInfo { id: self.timeline.id_of(index), author: author.name.clone(), kind: author.kind, time }
    }

    /// Who wrote each part of a range, in order. It stops after `most` parts.
    pub(crate) fn attribute(&mut self, range: Range<usize>, most: usize) -> Vec<Attribution> {
        let weave = &mut self.timeline.weave;
        let mut parts = Vec::<(Range<usize>, Option<StepIndex>)>::new();
        let mut start = range.start;
        while start < range.end && parts.len() <= most {
            let (fragment, within) = weave.find(start);
            let end = range.end.min(start - within + weave.sequence.len_of(fragment));
            let step = weave.inserter(fragment);
            match parts.last_mut() {
                Some((last, by)) if *by == step => last.end = end,
                _ => parts.push((start..end, step)),
            }
            start = end;
        }
        let attribution =
            |(range, step): (_, Option<_>)| Attribution { range, step: step.map(|it| self.step_info(it)) };
        parts.into_iter().take(most).map(attribution).collect()
    }

    /// Works out a new step of a client's that switches off what `target` did within a range. The caller must commit
    /// its change at once, with [`Cause::Revert`](super::Cause::Revert).
    pub(crate) fn plan_revert(&mut self, by: Signature, target: StepId, range: Range<usize>) -> Result<Change> {
        let refuse = |why: &str| Error::Invalid(format!("step {} {why}", target.0));
        let index = self.timeline.index_of(target).ok_or_else(|| refuse("is not in the history"))?;
        if !self.timeline.weave.stands(index) {
            return Err(refuse("has been undone"));
        } else if self.timeline.weave.touched_within(index, &range).is_empty() {
            return Err(refuse("changed nothing there"));
        }
        self.plan_cancelling(by, [(index, range)]).ok_or_else(|| refuse("can only be reverted by a client"))
    }

    /// The same for several steps, each within a range. `None` if it is for no client.
    pub(super) fn plan_cancelling(
        &mut self,
        by: Signature,
        targets: impl IntoIterator<Item = (StepIndex, Range<usize>)>,
    ) -> Option<Change> {
        let client = by.client?;
        // The step is filled while it is off, so that switching it on works out the change as any redo does.
        self.begin(by, Kind::Single, None);
        self.plan(client, Move::Undo);
        self.travel("");
        for (target, Range { start, end }) in targets {
            let cancel = Operation::Cancel { target_depth: self.timeline.steps.depth_of(target), start, end };
            self.log.push(&cancel, &Change::default(), Some(target));
            self.timeline.apply(&cancel);
        }
        Some(self.plan(client, Move::Redo).map(|(change, _)| change).unwrap_or_default())
    }
}
