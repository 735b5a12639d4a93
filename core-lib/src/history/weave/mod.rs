//! Which step inserted and deleted each piece of text, and so which pieces show.

mod patch;

use std::ops::Range;

use foldhash::HashMap;
use patch::Patch;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::arena::{Arena, id};
use super::sequence::{Extent, FragmentId, Sequence, Side};
use crate::change::Change;
use crate::text::Text;

id!(
    /// Counts a buffer's steps. It changes when stored history is put before them; a `StepId` does not.
    pub(super) StepIndex
);
id!(pub(super) ActionId);
id!(TouchId);

/// What a step did to a fragment.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) enum Verb {
    Insert,
    Delete,
    /// Switched off what this earlier step did to it.
    Cancel(StepIndex),
}

/// One entry in a list that runs from the newest to the oldest. Fragments with the same past share the list.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct Action {
    pub step: StepIndex,
    pub verb: Verb,
    pub earlier: Option<ActionId>,
}

/// One entry in the list of the text that a step has acted on.
#[derive(Clone, Copy)]
struct Touch {
    extent: Extent,
    earlier: Option<TouchId>,
}

#[derive(Clone)]
struct Step {
    stands: bool,
    touches: Option<TouchId>,
    /// The newest touch is a deletion, and nothing has been inserted since.
    ends_with_deletion: bool,
}

/// What switching one step on or off does to the text as it is now.
pub(super) struct Switch {
    step: StepIndex,
    stands: bool,
    /// The text in which something comes or goes, in order.
    changed: Vec<Extent>,
}

/// All text that a buffer has had, with the steps that acted on it.
///
/// A character shows while the step that inserted it stands and no step that deleted it stands. With `cost` typed over
/// `price` by step 1, and the line deleted by step 2:
///
/// | Fragment | `let x = ` | `price`      | `cost`                    | `;`          |
/// | -------- | ---------- | ------------ | ------------------------- | ------------ |
/// | Actions  | deleted: 2 | deleted: 1   | inserted: 1, deleted: 2   | deleted: 2   |
///
/// Switching a step looks only at the fragments that it touched, and never changes their order.
#[derive(Clone, Default)]
pub(super) struct Weave {
    pub sequence: Sequence,
    actions: Arena<ActionId, Action>,
    touches: Arena<TouchId, Touch>,
    steps: Arena<StepIndex, Step>,
    patches: HashMap<FragmentId, Patch>,
}

impl Weave {
    /// On a text of this length that no step wrote.
    pub(super) fn new(len: usize) -> Self {
        let mut weave = Self::default();
        if len > 0 {
            weave.append(len, None);
        }
        weave
    }

    /// Adds a fragment that shows at the end, with the past that it had when it was stored.
    pub(super) fn append(&mut self, len: usize, actions: Option<ActionId>) -> FragmentId {
        let id = self.sequence.insert(Side::Before(self.sequence.end()), len, actions);
        let mut next = actions;
        while let Some(action) = next.map(|action| self.actions[action]) {
            self.touch(action.step, id);
            next = action.earlier;
        }
        id
    }

    pub(super) fn add_step(&mut self, stands: bool) -> StepIndex {
        self.steps.push(Step { stands, touches: None, ends_with_deletion: false })
    }

    pub(super) fn stands(&self, step: StepIndex) -> bool {
        self.steps[step].stands
    }

    /// Takes one that was added a moment ago if it is equal, so that the replacements of one change share theirs.
    pub(super) fn add_action(&mut self, action: Action) -> ActionId {
        let equal = (0..2).filter_map(|depth| self.actions.at_depth(depth)).find(|&id| self.actions[id] == action);
        equal.unwrap_or_else(|| self.actions.push(action))
    }

    /// Newest first.
    pub(super) fn actions_on(&self, id: FragmentId) -> impl Iterator<Item = Action> + Clone {
        self.actions_from(self.sequence.actions(id))
    }

    pub(super) fn actions_from(&self, newest: Option<ActionId>) -> impl Iterator<Item = Action> + Clone {
        let action = |id: Option<ActionId>| id.map(|id| self.actions[id]);
        std::iter::successors(action(newest), move |later| action(later.earlier))
    }

    /// `None` for the text that history started from.
    pub(super) fn inserter(&self, id: FragmentId) -> Option<StepIndex> {
        self.actions_on(id).last().filter(|oldest| oldest.verb == Verb::Insert).map(|oldest| oldest.step)
    }

    fn touch(&mut self, step: StepIndex, id: FragmentId) {
        let touch = Touch { extent: self.sequence.extent(id), earlier: self.steps[step].touches };
        self.steps[step].touches = Some(self.touches.push(touch));
    }

    fn act(&mut self, step: StepIndex, verb: Verb, id: FragmentId) {
        let action = self.add_action(Action { step, verb, earlier: self.sequence.actions(id) });
        self.sequence.set_actions(id, action);
        self.touch(step, id);
    }

    fn touched_by(&self, step: StepIndex) -> impl Iterator<Item = FragmentId> {
        let touch = |id: Option<TouchId>| id.map(|id| self.touches[id]);
        let all = std::iter::successors(touch(self.steps[step].touches), move |later| touch(later.earlier));
        all.flat_map(|touch| self.sequence.parts(touch.extent))
    }

    /// Notes a change as a part of `step`, which stands. `before` is the text that it applies to, and `deleted` all
    /// that it deletes. New text that takes the place of what the step `follows` last deleted is put next to that.
    pub(super) fn edit(
        &mut self,
        step: StepIndex,
        follows: Option<StepIndex>,
        change: &Change,
        before: &Text,
        mut deleted: &str,
    ) {
        let gap = follows.and_then(|earlier| self.last_deleted_by(earlier));
        let gap = gap.map(|id| (id, self.sequence.offset_of(id)));
        let change = change.with_touching_joined();
        let mut left = change.count();
        // From the last to the first, so that none moves the rest.
        while let Some(replacement) = left.checked_sub(1).and_then(|index| change.get(index)) {
            if let Some(taken) = self.try_patch(step, &change, left, before, &mut deleted) {
                left -= taken;
                continue;
            }
            let (start, len) = (replacement.range.start, replacement.text.len());
            let (earlier, gone) = deleted.split_at(deleted.len() - replacement.range.len());
            let replaced = self.delete(step, start, gone).or(gap.filter(|gap| gap.1 == start).map(|gap| gap.0));
            if len > 0 {
                self.insert(step, start, len, replaced, before);
            }
            self.steps[step].ends_with_deletion = len == 0;
            (left, deleted) = (left - 1, earlier);
        }
    }

    /// The end of what a step deleted, if that was the last thing it did and the text is still hidden.
    fn last_deleted_by(&self, step: StepIndex) -> Option<FragmentId> {
        let touch = self.steps[step].touches.filter(|_| self.steps[step].ends_with_deletion)?;
        self.sequence.parts(self.touches[touch].extent).last().filter(|&id| self.sequence.is_hidden(id))
    }

    /// Hides `text`, which shows from an offset on. Returns the last fragment of it.
    fn delete(&mut self, step: StepIndex, offset: usize, mut text: &str) -> Option<FragmentId> {
        let mut last = None;
        while !text.is_empty() {
            let id = self.starting_at(offset);
            if self.sequence.len_of(id) > text.len() {
                self.sequence.split(id, text.len());
            }
            let (own, rest) = text.split_at(self.sequence.len_of(id));
            self.act(step, Verb::Delete, id);
            self.sequence.hide(id, own);
            (text, last) = (rest, Some(id));
        }
        last
    }

    /// Hidden text may lie at the offset. Which side of it the new text goes on only shows if that text comes back, and
    /// is chosen so that words and lines then stay whole.
    ///
    /// The choice must not depend on how fragments happen to be split, or on hidden text of other steps: stored history
    /// is replayed on a weave that differs in both.
    fn insert(&mut self, step: StepIndex, offset: usize, len: usize, replaced: Option<FragmentId>, before: &Text) {
        let insertion = Action { step, verb: Verb::Insert, earlier: None };
        let side = match replaced {
            Some(replaced) => Side::After(replaced),
            None if offset == 0 => Side::Before(self.starting_at(0)),
            None => {
                let (previous, within) = self.find(offset - 1);
                let is_own = self.actions_on(previous).next() == Some(insertion);
                if within + 1 < self.sequence.len_of(previous) {
                    Side::Before(self.sequence.split(previous, within + 1))
                } else if is_own && self.sequence.try_extend(previous, len) {
                    return;
                } else if is_own || before.byte(offset - 1).is_some_and(|byte| !byte.is_ascii_whitespace()) {
                    Side::After(previous)
                } else {
                    Side::Before(self.starting_at(offset))
                }
            }
        };
        let action = self.add_action(insertion);
        let id = self.sequence.insert(side, len, Some(action));
        self.touch(step, id);
    }

    /// The fragments that `step` acted on and that overlap a range. One that is hidden may lie at either end of it.
    pub(super) fn touched_within(&mut self, step: StepIndex, range: &Range<usize>) -> Vec<FragmentId> {
        let mut found = Vec::new();
        self.visit_touched(&[step], |this, id, shown| {
            if overlaps(&shown, range) && this.actions_on(id).any(|action| action.step == step) {
                found.push(id);
            }
        });
        found
    }

    /// Visits in order the fragments that any of these steps has acted on, and a few near each, with the range that each
    /// shows.
    pub(super) fn visit_touched(
        &mut self,
        steps: &[StepIndex],
        mut visit: impl FnMut(&Self, FragmentId, Range<usize>),
    ) {
        steps.iter().for_each(|&step| self.weave_in_touched(step, |_, _| true));
        let touched = steps.iter().flat_map(|&step| self.touched_by(step));
        self.sequence.visit_around(touched, |id, shown| visit(self, id, shown));
    }

    /// Whether a step deleted all that it inserted, and nothing else.
    pub(super) fn is_void(&self, step: StepIndex) -> bool {
        let did = |id, verb| self.actions_on(id).any(|action| action.step == step && action.verb == verb);
        self.touched_by(step).all(|id| did(id, Verb::Insert) && did(id, Verb::Delete))
    }

    /// Makes `step`, which is off, one that switches off what `target` did within a range.
    pub(super) fn cancel(&mut self, step: StepIndex, target: StepIndex, range: Range<usize>) {
        self.starting_at(range.start);
        self.starting_at(range.end);
        for id in self.touched_within(target, &range) {
            self.act(step, Verb::Cancel(target), id);
        }
    }

    /// The change that switching a step on or off would make. [`Weave::switch`] then does it.
    pub(super) fn plan(&mut self, step: StepIndex, stands: bool) -> (Change, Switch) {
        self.weave_in_touched(step, |this, id| this.actions_on(id).any(|action| action.step == step));
        let (mut change, mut changed) = (Change::default(), Vec::new());
        let stands_then = |other| if other == step { stands } else { self.stands(other) };
        self.sequence.visit_around(self.touched_by(step), |id, shown| {
            let is_hidden = self.sequence.is_hidden(id);
            if let Some(patch) = self.patches.get(&id).filter(|patch| patch.step == step) {
                patch.plan(stands, shown.start, &mut change);
            } else if shows(self.actions_on(id), stands_then) == is_hidden {
                change.push_joined(shown, if is_hidden { self.sequence.text_of(id) } else { "" });
            } else {
                return;
            }
            changed.push(self.sequence.extent(id));
        });
        (change, Switch { step, stands, changed })
    }

    /// `deleted` is all that the planned change deletes. Anchors may have split fragments since it was planned.
    pub(super) fn switch(&mut self, switch: &Switch, mut deleted: &str) {
        self.steps[switch.step].stands = switch.stands;
        for &extent in &switch.changed {
            for id in self.sequence.parts(extent).collect::<SmallVec<[_; 2]>>() {
                let will_show = shows(self.actions_on(id), |step| self.stands(step));
                if let Some(patch) = self.patches.get(&id) {
                    deleted = &deleted[if switch.stands { patch.deleted_len() } else { patch.inserted_len() }..];
                    self.sequence.resize(id, if switch.stands { patch.growth() } else { -patch.growth() });
                } else if will_show && self.sequence.is_hidden(id) {
                    self.sequence.show(id);
                } else if !will_show && !self.sequence.is_hidden(id) {
                    let (own, rest) = deleted.split_at(self.sequence.len_of(id));
                    self.sequence.hide(id, own);
                    deleted = rest;
                }
            }
        }
    }
}

/// For the range that a fragment shows. One that is hidden may lie at either end of `range`.
pub(super) fn overlaps(shown: &Range<usize>, range: &Range<usize>) -> bool {
    match shown.is_empty() {
        true => (range.start..=range.end).contains(&shown.start),
        false => shown.start.max(range.start) < shown.end.min(range.end),
    }
}

/// The rule, for a fragment with these actions, newest first.
pub(super) fn shows(actions: impl Iterator<Item = Action>, stands: impl Fn(StepIndex) -> bool) -> bool {
    let mut cancelled = SmallVec::<[StepIndex; 2]>::new();
    for action in actions {
        match (action.verb, stands(action.step) && !cancelled.contains(&action.step)) {
            (Verb::Insert, false) | (Verb::Delete, true) => return false,
            (Verb::Cancel(target), true) => cancelled.push(target),
            _ => {}
        }
    }
    true
}
