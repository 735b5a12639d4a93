//! Other authors' changes that nobody has reviewed yet.
//!
//! Only their steps are noted here. Hunks are read from the history when they are asked for, so they follow every edit and
//! undo. The marks that screens draw are a copy, which moves with the text and is read again when it may be wrong.

mod clashes;
mod commands;
mod hunks;
mod marks;
mod settlements;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::rc::Rc;

pub use clashes::Side;
pub use commands::{Decided, Hunk, Scope, Stop, Verdict};
use hunks::ChangedLines;
use marks::Marks;
pub use marks::Summary;
use settlements::Settlement;

use super::buffer::{Author, Buffer};
use crate::change::{Change, Clash};
use crate::history::{Cause, Kept};
use crate::ids::StepId;

/// Of one program in one buffer. Older ones count as kept.
const MOST_STEPS: usize = 10_000;

/// Whose changes they are. A program and a person may have one name, and are two authors all the same.
#[derive(Debug, Clone, PartialEq, Eq)]
struct Source {
    name: Rc<str>,
    is_program: bool,
}

#[derive(Default)]
pub(super) struct Unreviewed {
    /// The steps of each program, and of the disk, in order.
    programs: BTreeMap<Rc<str>, Vec<StepId>>,
    /// For a person whose typing has been kept whole, the first step since.
    typing_since: BTreeMap<Rc<str>, StepId>,
    kept: Kept,
    /// Where the file and the buffer have changed in ways that do not fit together, in order.
    pub clashes: Vec<Clash>,
    /// The steps that have settled clashes with the file as it is now.
    pub settlements: Vec<Settlement>,
    marks: Marks,
    /// The programs whose latest changes have yet to be announced.
    untold: BTreeSet<Rc<str>>,
}

impl Unreviewed {
    /// Moves what it holds with the text.
    pub(super) fn follow(&mut self, change: &Change) {
        clashes::follow(&mut self.clashes, change);
        self.settlements.iter_mut().for_each(|settlement| settlement.follow(change));
        self.marks.follow(change);
    }

    /// Hears of each step that is added to or switched.
    pub(super) fn note(&mut self, step: StepId, author: &Author, cause: Cause) {
        let is_edit = matches!(cause, Cause::Edit(_) | Cause::Amend);
        if is_edit && author.is_program {
            let steps = self.programs.entry(author.name.clone()).or_default();
            if let Err(index) = steps.binary_search(&step) {
                steps.insert(index, step);
            }
            let dropped: Vec<_> = steps.drain(..steps.len().saturating_sub(MOST_STEPS)).collect();
            self.kept.forget(&dropped);
            self.untold.insert(author.name.clone());
        }
        let outdates = if author.is_program { !self.marks.are_costly() } else { self.marks.have_typing };
        if !is_edit || outdates {
            self.outdate_marks();
        }
    }

    pub(super) fn outdate_marks(&mut self) {
        self.marks.are_stale = true;
    }
}

impl Buffer {
    fn programs(&self) -> impl Iterator<Item = Source> {
        self.unreviewed.programs.keys().map(|name| Source { name: name.clone(), is_program: true })
    }

    /// All who have made a step since it was opened.
    fn people(&self) -> impl Iterator<Item = Source> {
        let names: BTreeSet<_> = self.history.client_steps(StepId(1)).map(|(_, name)| name).collect();
        names.into_iter().map(|name| Source { name: name.into(), is_program: false })
    }

    fn steps_of(&self, source: &Source) -> Vec<StepId> {
        let Unreviewed { programs, typing_since, .. } = &self.unreviewed;
        let of_program = programs.get(&source.name).map_or(&[][..], Vec::as_slice);
        if source.is_program {
            return of_program.into();
        }
        let steps = self.history.client_steps(typing_since.get(&source.name).copied().unwrap_or(StepId(1)));
        steps
            .filter(|(step, name)| **name == *source.name && of_program.binary_search(step).is_err())
            .map(|it| it.0)
            .collect()
    }

    fn changed_lines(&mut self, source: &Source) -> Vec<ChangedLines> {
        let steps = self.steps_of(source);
        hunks::gather(&self.text, self.history.differences(&steps, &self.unreviewed.kept))
    }

    /// Without a range, all of them.
    fn keep_changes(&mut self, source: &Source, range: Option<&Range<usize>>) {
        let steps = self.steps_of(source);
        let Unreviewed { programs, typing_since, kept, .. } = &mut self.unreviewed;
        match range {
            Some(range) => self.history.keep(&steps, range, kept),
            None => {
                kept.forget(&steps);
                // Whatever the author adds must be a new step, or it would count as kept too.
                self.history.close_all_steps();
                programs.get_mut(&source.name).filter(|_| source.is_program).into_iter().for_each(Vec::clear);
                let since = self.history.next_step();
                typing_since.insert(source.name.clone(), since);
            }
        }
        self.unreviewed.outdate_marks();
        self.touch_views();
    }

    /// It is one step, for `reviewer` to undo.
    fn revert_changes(&mut self, sources: &[Source], range: &Range<usize>, reviewer: &Author) {
        let mut steps: Vec<_> = sources.iter().flat_map(|source| self.steps_of(source)).collect();
        steps.sort();
        if let Some(change) = self.history.plan_rejecting(reviewer.signature(), &steps, range, &self.unreviewed.kept) {
            self.commit(change, reviewer, Cause::Revert);
        }
    }
}
