//! Moves a view's cursors through the places of a snippet.

use std::ops::Range;

use super::{Client, ViewContext};
use crate::commands::Command;
use crate::error::Result;
use crate::ids::ViewId;
use crate::selection::{Selection, Selections};
use crate::snippet::{Stop, TabStops};

fn selecting(stop: Stop) -> Option<Selections> {
    Selections::new(stop.into_iter().map(|range| Selection::new(range.start, range.end)))
}

impl ViewContext<'_> {
    /// Returns what to select at first.
    pub(super) fn enter_snippet(&mut self, stops: Vec<Stop>) -> Option<Selections> {
        TabStops::enter(&mut self.view().snippet, stops).and_then(selecting)
    }

    /// What the command selects instead of doing its usual work, if it is one that moves in the view's snippet.
    pub(super) fn steer_snippet(&mut self, command: &Command) -> Option<Selections> {
        let view = self.view();
        match command {
            Command::InsertTab | Command::Outdent => {
                let cursor = view.selections.primary().head;
                TabStops::step(&mut view.snippet, cursor, matches!(command, Command::Outdent)).and_then(selecting)
            }
            Command::CollapseSelections | Command::SelectAll | Command::Undo | Command::Redo => {
                view.snippet = None;
                None
            }
            _ => None,
        }
    }
}

/// For a frontend that keeps one cursor of its own. It is given the first range of each stop.
#[doc(hidden)]
impl Client {
    pub fn enter_snippet(&self, view: ViewId, stops: Vec<Stop>) -> Result<Option<Range<usize>>> {
        self.with(view, |mut context| TabStops::enter(&mut context.view().snippet, stops)?.into_iter().next())
    }

    /// `None` if `cursor` is in no snippet.
    pub fn step_in_snippet(&self, view: ViewId, cursor: usize, is_backward: bool) -> Result<Option<Range<usize>>> {
        self.with(view, |mut context| {
            TabStops::step(&mut context.view().snippet, cursor, is_backward)?.into_iter().next()
        })
    }

    pub fn end_snippet(&self, view: ViewId) -> Result<()> {
        self.with(view, |mut context| context.view().snippet = None)
    }
}
