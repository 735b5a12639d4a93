//! Ranges that API clients lay over a text, and that move with every edit.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use ropewalk_core::Text;
use ropewalk_core::direct::{Anchor, Anchors, Bias, Change, Overlay};

use crate::cell::RefCell;
use crate::ex::highlights::Highlights;

#[derive(Debug, Clone)]
pub struct Extmark {
    /// An offset, and the side of new text that it goes to.
    pub start: (usize, Bias),
    pub end: Option<(usize, Bias)>,
    /// The highlight group that the range is drawn in.
    pub group: Option<Rc<str>>,
    pub priority: i64,
    /// Shown after the line: each piece with its highlight group.
    pub trailer: Vec<(Rc<str>, Rc<str>)>,
}

impl Extmark {
    /// For the clients of other protocols, which know no highlight groups.
    pub(super) fn overlay(&self, highlights: &Highlights) -> Overlay {
        Overlay {
            range: self.start.0..self.end.unwrap_or(self.start).0,
            style: self.group.as_ref().and_then(|group| highlights.get(group)).unwrap_or_default().style(),
            virtual_text: self.trailer.iter().map(|(text, _)| &**text).collect(),
        }
    }
}

/// Where the start and the end of a mark were when the text beside them was deleted, for an undo to put them back.
type Home = [Option<Anchor>; 2];

#[derive(Default)]
pub struct Extmarks {
    /// By namespace and id.
    pub all: RefCell<BTreeMap<(i64, i64), Extmark>>,
    homes: RefCell<BTreeMap<(i64, i64), Home>>,
}

impl Extmarks {
    /// Returns its id, which is a new one unless `id` is given.
    pub fn set(&self, namespace: i64, id: Option<i64>, mark: Extmark) -> i64 {
        let mut all = self.all.borrow_mut();
        let highest = all.range((namespace, 0)..=(namespace, i64::MAX)).next_back().map_or(0, |(key, _)| key.1);
        let id = id.unwrap_or(highest.saturating_add(1));
        all.insert((namespace, id), mark);
        self.homes.borrow_mut().remove(&(namespace, id));
        id
    }

    /// Those that touch a range, the topmost last.
    pub fn touching(&self, range: &Range<usize>) -> Vec<Extmark> {
        let touches = |mark: &&Extmark| mark.start.0 <= range.end && mark.end.unwrap_or(mark.start).0 >= range.start;
        let mut marks: Vec<_> = self.all.borrow().values().filter(touches).cloned().collect();
        marks.sort_by_key(|mark| mark.priority);
        marks
    }

    /// `text` is the one before the change.
    pub(super) fn follow(&self, text: &Text, change: &Change, anchors: &mut Anchors) {
        let (mut all, mut homes) = (self.all.borrow_mut(), self.homes.borrow_mut());
        if homes.len() > all.len() {
            homes.retain(|key, _| all.contains_key(key));
        }
        for (key, mark) in all.iter_mut() {
            for (index, end) in [Some(mark.start), mark.end].into_iter().enumerate() {
                if let Some((offset, bias)) = end.filter(|&(offset, _)| change.deletes_at(offset)) {
                    homes.entry(*key).or_default()[index].get_or_insert_with(|| anchors.at(text, offset, bias));
                }
            }
            mark.start.0 = change.map(mark.start.0, mark.start.1);
            if let Some((end, bias)) = &mut mark.end {
                *end = change.map(*end, *bias).max(mark.start.0);
            }
        }
    }

    /// Takes displaced marks back to their text, where an undo or a redo has restored that.
    pub(super) fn restore(&self, anchors: &Anchors) {
        let mut all = self.all.borrow_mut();
        for (key, ends) in self.homes.borrow().iter() {
            let Some(mark) = all.get_mut(key) else { continue };
            let [start_home, end_home] = ends.map(|home| anchors.find(home?));
            mark.start.0 = start_home.unwrap_or(mark.start.0);
            if let Some((end, _)) = &mut mark.end {
                *end = end_home.unwrap_or(*end).max(mark.start.0);
            }
        }
    }
}
