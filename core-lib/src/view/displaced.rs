//! Selections whose text another view has deleted. They go back to it if an undo or a redo restores it.

use super::View;
use crate::change::{Bias, Change};
use crate::history::{Anchor, Anchors};
use crate::selection::{Selection, Selections};
use crate::text::Text;

pub(super) struct Displaced {
    /// The anchor and the head that each selection had.
    ends: Vec<[Anchor; 2]>,
    primary: Anchor,
    /// Where changes alone have taken them since. If they are elsewhere, their user has moved on.
    pub followed: Selections,
}

impl View {
    fn has_end(&self, is_there: impl Fn(usize) -> bool) -> bool {
        self.selections.iter().any(|selection| is_there(selection.anchor) || is_there(selection.head))
    }

    /// For a change by another view that is about to be made to `text`.
    pub(crate) fn anchor_selections(&mut self, text: &Text, change: &Change, anchors: &mut Anchors) {
        self.displaced.take_if(|displaced| !displaced.followed.covers_the_same(&self.selections));
        if self.displaced.is_some() || self.is_hidden || !self.has_end(|end| change.deletes_at(end)) {
            return;
        }
        let mut anchor = |selection: Selection, end| {
            let is_last = end == selection.end() && !selection.is_cursor();
            anchors.at(text, end, if is_last { Bias::Before } else { Bias::After })
        };
        let primary = anchor(self.selections.primary(), self.selections.primary().head);
        let ends = self.selections.iter().map(|it| [anchor(it, it.anchor), anchor(it, it.head)]).collect();
        self.displaced = Some(Displaced { ends, primary, followed: self.selections.clone() });
    }

    /// For an undo or a redo that has been made, before the view follows it. Returns where the selections belong.
    pub(crate) fn restored_selections(&self, change: &Change, anchors: &Anchors) -> Option<Selections> {
        let displaced =
            self.displaced.as_ref().filter(|displaced| displaced.followed.covers_the_same(&self.selections))?;
        self.has_end(|end| change.touches(end)).then_some(())?;
        let find =
            |&[anchor, head]: &[Anchor; 2]| Some(Selection::new(anchors.find_near(anchor)?, anchors.find_near(head)?));
        let mut selections = Selections::new(displaced.ends.iter().filter_map(find))?;
        selections.focus(anchors.find_near(displaced.primary)?);
        Some(selections)
    }

    pub(crate) fn restore_selections(&mut self, selections: Selections) {
        self.displaced.iter_mut().for_each(|displaced| displaced.followed = selections.clone());
        self.selections = selections;
    }
}
