//! A whole timeline as bytes, without its oldest steps if it is too large.

use std::collections::BTreeSet;

use foldhash::HashMap;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::arena::{Arena, Id};
use super::sequence::FragmentId;
use super::stack::{Stack, StackId};
use super::timeline::{Author, AuthorId, Step, Timeline};
use super::weave::{Action, ActionId, StepIndex, Verb, Weave, shows};
use crate::text::{Reader, Text, TextBuilder};

/// A timeline with the text that it shows, which any thread may store.
#[derive(Clone)]
pub(crate) struct Snapshot {
    pub(super) timeline: Timeline,
    pub(super) text: Text,
}

/// The order of the fields is part of the format that `docs/history.md` gives.
#[derive(Default, Serialize, Deserialize)]
struct Stored {
    authors: Arena<AuthorId, Author>,
    /// Each with its time, and whether it stands.
    steps: Arena<StepIndex, (AuthorId, u32, bool)>,
    actions: Arena<ActionId, Action>,
    /// The length of each, and the newest action on it.
    fragments: Vec<(usize, Option<ActionId>)>,
    /// That of all fragments, shown or not.
    text: String,
    stacks: Arena<StackId, Stack>,
    cursors: Vec<(StackId, usize)>,
}

/// Which steps a snapshot keeps. What the others did becomes a part of the text that history starts from.
struct Pruning<'a> {
    weave: &'a Weave,
    dropped: usize,
    /// Those of the dropped steps that a later one needs, as it reverts them. They are on no stack.
    needed: Vec<StepIndex>,
}

impl<'a> Pruning<'a> {
    fn new(weave: &'a Weave, dropped: usize) -> Self {
        let pruning = Self { weave, dropped, needed: Vec::new() };
        let mut needed = BTreeSet::new();
        weave.sequence.visit_all(|id, _| {
            if pruning.needs_all_actions(id) {
                needed.extend(weave.actions_on(id).map(|action| action.step).filter(|&step| pruning.is_old(step)));
            }
        });
        Self { needed: needed.into_iter().collect(), ..pruning }
    }

    fn is_old(&self, step: StepIndex) -> bool {
        step.index() < self.dropped
    }

    fn needs_all_actions(&self, id: FragmentId) -> bool {
        let reverts_old = |action: Action| matches!(action.verb, Verb::Cancel(target) if self.is_old(target));
        self.weave.actions_on(id).any(|action| !self.is_old(action.step) && reverts_old(action))
    }

    /// The actions that a fragment keeps, oldest first. `None` if dropped steps hide it for good.
    fn actions_on(&self, id: FragmentId) -> Option<SmallVec<[Action; 2]>> {
        let (all, keeps_all) = (self.weave.actions_on(id), self.needs_all_actions(id));
        let is_dropped = |action: &Action| !keeps_all && self.is_old(action.step);
        shows(all.clone().filter(is_dropped), |step| self.weave.stands(step)).then_some(())?;
        let mut kept: SmallVec<_> = all.filter(|action| !is_dropped(action)).collect();
        kept.reverse();
        Some(kept)
    }

    fn renumber(&self, step: StepIndex) -> StepIndex {
        let among_needed = self.needed.partition_point(|&other| other < step);
        StepIndex::from_index(among_needed + step.index().saturating_sub(self.dropped))
    }
}

impl Snapshot {
    /// Of a history with no steps.
    pub(crate) fn of(text: Text) -> Self {
        Self { timeline: Timeline::new(Weave::new(text.len())), text }
    }

    /// Drops at least `dropped` of the oldest steps, and as many more as leave a quarter of the room in `limit` for
    /// later ones. Returns the bytes and how many it dropped. `None` if the text alone is too large.
    pub(super) fn encode_within(mut self, limit: usize, mut dropped: usize) -> Option<(Vec<u8>, usize)> {
        let goal = limit - limit.checked_sub(self.text.len())? / 4;
        self.timeline.weave.weave_in_all();
        loop {
            let bytes = self.stored(dropped, goal).and_then(|stored| postcard::to_allocvec(&stored).ok());
            match (bytes.filter(|bytes| bytes.len() <= goal), self.timeline.steps.len().saturating_sub(dropped)) {
                (Some(bytes), _) => return Some((bytes, dropped)),
                (None, 0) => return None,
                (None, left) => dropped += left.div_ceil(2),
            }
        }
    }

    /// `None` if it would have more than `most` bytes of text.
    fn stored(&self, dropped: usize, most: usize) -> Option<Stored> {
        let Timeline { weave, steps, authors, stacks, cursors, .. } = &self.timeline;
        let pruning = Pruning::new(weave, dropped);
        let kept = pruning.needed.iter().copied().chain(steps.iter().skip(dropped).map(|(step, _)| step));
        let pruned = |stack: &Stack| {
            let old = stack.entries.iter().take_while(|(_, entry)| pruning.is_old(entry.step)).count();
            stack.without_oldest(old, |step| pruning.renumber(step))
        };
        let mut stored = Stored {
            authors: authors.clone(),
            steps: kept.map(|step| (steps[step].author, steps[step].time, weave.stands(step))).collect(),
            stacks: stacks.iter().map(|(_, stack)| pruned(stack)).collect(),
            cursors: cursors.iter().map(|(&stack, &at)| (stack, weave.sequence.offset_of(at))).collect(),
            ..Stored::default()
        };
        let mut action_ids = HashMap::default();
        let mut reader = Reader::new(&self.text);
        let mut size = 0;
        weave.sequence.visit_all(|id, shown| {
            let Some(actions) = pruning.actions_on(id) else { return };
            let len = weave.sequence.len_of(id);
            size += len;
            if size > most {
                return;
            }
            let newest = actions.into_iter().fold(None, |earlier, Action { step, verb, .. }| {
                let verb = if let Verb::Cancel(target) = verb { Verb::Cancel(pruning.renumber(target)) } else { verb };
                let action = Action { step: pruning.renumber(step), verb, earlier };
                Some(*action_ids.entry(action).or_insert_with(|| stored.actions.push(action)))
            });
            match stored.fragments.last_mut() {
                Some((last_len, last)) if *last == newest => *last_len += len,
                _ => stored.fragments.push((len, newest)),
            }
            match weave.sequence.is_hidden(id) {
                true => stored.text.push_str(weave.sequence.text_of(id)),
                false => reader.read(shown, |piece| stored.text.push_str(piece)),
            }
        });
        (size <= most).then_some(stored)
    }

    /// `None` for bytes that are no sound snapshot.
    pub(super) fn decode(bytes: &[u8]) -> Option<Self> {
        let stored: Stored = postcard::from_bytes(bytes).ok()?;
        let mut timeline = Timeline::new(Weave::default());
        for (_, &(author, time, stands)) in stored.steps.iter() {
            stored.authors.contains(author).then_some(())?;
            timeline.steps.push(Step { author, time, edits: 0 });
            timeline.weave.add_step(stands);
        }
        let mut action_ids = Vec::new();
        let known =
            |ids: &[ActionId], id: Option<ActionId>| id.map_or(Some(None), |id| Some(Some(*ids.get(id.index())?)));
        for (_, &action) in stored.actions.iter() {
            stored.steps.contains(action.step).then_some(())?;
            timeline.steps[action.step].edits = 1;
            action_ids
                .push(timeline.weave.add_action(Action { earlier: known(&action_ids, action.earlier)?, ..action }));
        }
        let weave = &mut timeline.weave;
        let mut shown = TextBuilder::default();
        let mut rest = stored.text.as_str();
        for (len, actions) in stored.fragments {
            let (own, later) = rest.split_at_checked(len).filter(|_| len > 0)?;
            let id = weave.append(len, known(&action_ids, actions)?);
            match shows(weave.actions_on(id), |step| weave.stands(step)) {
                true => shown.push(own),
                false => weave.sequence.hide(id, own),
            }
            rest = later;
        }
        let text = shown.finish();
        for (stack, offset) in stored.cursors {
            timeline.cursors.insert(stack, weave.starting_at(text.floor(offset)));
        }
        stored.stacks.iter().all(|(_, stack)| stack.is_well_formed(stored.steps.len())).then_some(())?;
        timeline.authors = stored.authors;
        timeline.stacks = stored.stacks;
        timeline.sealed = timeline.steps.len();
        Some(Self { timeline, text })
    }
}
