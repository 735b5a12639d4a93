//! The extmarks of a buffer, which move with every edit.

use std::cell::{Cell, OnceCell};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::Extmark;
use crate::change::{Bias, Change};
use crate::history::{Anchor, Anchors};
use crate::text::Text;

/// A namespace, and a number within it.
pub type ExtmarkId = (i64, i64);

/// What an undo needs to put a mark back, once text beside it has been deleted.
#[derive(Default)]
struct Home {
    /// Where its start and its end were.
    ends: [Option<Anchor>; 2],
    /// A character of the text whose deletion made it invalid.
    lost: Option<Anchor>,
}

/// Those of one buffer. An edit, and a look at a range, each take time in proportion to their number.
#[derive(Default)]
pub struct Extmarks {
    all: BTreeMap<ExtmarkId, Extmark>,
    homes: BTreeMap<ExtmarkId, Home>,
    /// The highest number that each namespace has had.
    last_numbers: BTreeMap<i64, i64>,
    /// Those that have a sign.
    signed: BTreeSet<ExtmarkId>,
    /// The most that one line has, once that has been asked for since anything changed.
    most_signs: Cell<Option<usize>>,
    /// Those that can change which cell a character is in.
    moving_text: BTreeSet<ExtmarkId>,
    /// The valid ones of those by their starts, each with the furthest end so far. It is made when it is asked for.
    layout_index: OnceCell<Vec<(Range<usize>, ExtmarkId)>>,
    /// The namespaces that only a grid shows.
    for_grids: BTreeSet<i64>,
}

impl Extmarks {
    /// Returns its number, which is a new one unless `number` is given.
    pub fn set(&mut self, namespace: i64, number: Option<i64>, mark: Extmark) -> i64 {
        let last = self.last_numbers.entry(namespace).or_default();
        let number = number.unwrap_or(last.saturating_add(1));
        *last = number.max(*last);
        let id = (namespace, number);
        self.remove(id);
        self.signed.extend(mark.decoration.sign.is_some().then_some(id));
        if mark.moves_text() {
            self.moving_text.insert(id);
            self.layout_index.take();
        }
        self.all.insert(id, mark);
        number
    }

    /// The mark with this id.
    pub fn get(&self, id: ExtmarkId) -> Option<&Extmark> {
        self.all.get(&id)
    }

    /// Those of a namespace, or else of all, in the order of their ids.
    pub fn iter(&self, namespace: Option<i64>) -> impl Iterator<Item = (ExtmarkId, &Extmark)> {
        let ids = (namespace.unwrap_or(i64::MIN), 0)..=(namespace.unwrap_or(i64::MAX), i64::MAX);
        self.all.range(ids).map(|(id, mark)| (*id, mark))
    }

    /// Returns whether there was such a mark.
    pub fn remove(&mut self, id: ExtmarkId) -> bool {
        self.most_signs.set(None);
        self.homes.remove(&id);
        self.signed.remove(&id);
        if self.moving_text.remove(&id) {
            self.layout_index.take();
        }
        self.all.remove(&id).is_some()
    }

    /// Removes those of a namespace, or else of all, that pass a test.
    pub fn remove_if(&mut self, namespace: Option<i64>, test: impl Fn(&Extmark) -> bool) {
        let ids: Vec<_> = self.iter(namespace).filter(|(_, mark)| test(mark)).map(|(id, _)| id).collect();
        for id in ids {
            self.remove(id);
        }
    }

    /// Removes all those of a namespace, whose numbers then start afresh.
    pub fn clear(&mut self, namespace: i64) {
        self.remove_if(Some(namespace), |_| true);
        self.last_numbers.remove(&namespace);
    }

    /// Hides a namespace from the frontends that draw rows, which show the same thing in their own way.
    pub fn keep_to_grids(&mut self, namespace: i64) {
        self.for_grids.insert(namespace);
    }

    fn valid<'a>(&'a self, ids: &'a BTreeSet<ExtmarkId>) -> impl Iterator<Item = (ExtmarkId, &'a Extmark)> {
        ids.iter().map(|id| (*id, &self.all[id])).filter(|(_, mark)| !mark.is_invalid)
    }

    pub(crate) fn has_signs(&self) -> bool {
        self.valid(&self.signed).next().is_some()
    }

    pub(crate) fn most_signs_in_a_line(&self, text: &Text) -> usize {
        let most = self.most_signs.get().unwrap_or_else(|| {
            let mut lines: Vec<_> = self.valid(&self.signed).map(|(_, mark)| text.line_of(mark.start.0).0).collect();
            lines.sort_unstable();
            lines.chunk_by(usize::eq).map(<[_]>::len).max().unwrap_or(0)
        });
        self.most_signs.set(Some(most));
        most
    }

    /// Whether any has inline text, virtual lines or concealed lines.
    pub fn move_text(&self) -> bool {
        !self.moving_text.is_empty()
    }

    /// Those of that kind that touch a range, by their starts and then with the topmost last. It is a binary search.
    pub fn moving_text_in(&self, range: Range<usize>) -> Vec<Extmark> {
        let index = self.layout_index.get_or_init(|| {
            let mut marks: Vec<_> = self.valid(&self.moving_text).collect();
            marks.sort_by_key(|(_, mark)| (mark.start.0, mark.priority));
            let mut reach = 0;
            let entry = |(id, mark): (ExtmarkId, &Extmark)| {
                reach = reach.max(mark.start.0).max(mark.range().end);
                (mark.start.0..reach, id)
            };
            marks.into_iter().map(entry).collect()
        });
        let near = index[index.partition_point(|(reach, _)| reach.end < range.start)..].iter();
        let started = near.take_while(|(reach, _)| reach.start <= range.end).map(|(_, id)| &self.all[id]);
        started.filter(|mark| touches(mark, &range)).cloned().collect()
    }

    /// The valid ones that touch a range, the topmost last.
    pub(crate) fn touching(&self, range: &Range<usize>, is_for_grid: bool) -> Vec<Extmark> {
        let near = self.all.iter().filter(|(_, mark)| touches(mark, range) && !mark.is_invalid);
        let shown = near.filter(|((namespace, _), _)| is_for_grid || !self.for_grids.contains(namespace));
        let mut marks: Vec<_> = shown.map(|(_, mark)| mark.clone()).collect();
        marks.sort_by_key(|mark| mark.priority);
        marks
    }

    /// `text` is the one before the change.
    pub(crate) fn follow(&mut self, text: &Text, change: &Change, anchors: &mut Anchors) {
        self.most_signs.set(None);
        self.layout_index.take();
        let mut gone = Vec::new();
        for (id, mark) in &mut self.all {
            let lost = deleted_text(mark, text, change);
            mark.is_invalid |= lost.is_some();
            if mark.decoration.ignores_undo {
                gone.extend(lost.map(|_| *id));
            } else {
                if let Some(offset) = lost {
                    self.homes.entry(*id).or_default().lost = Some(anchors.at(text, offset, Bias::After));
                }
                for (index, end) in [Some(mark.start), mark.end].into_iter().enumerate() {
                    if let Some((offset, bias)) = end.filter(|&(offset, _)| change.deletes_at(offset)) {
                        let home = self.homes.entry(*id).or_default();
                        home.ends[index].get_or_insert_with(|| anchors.at(text, offset, bias));
                    }
                }
            }
            mark.start.0 = change.map(mark.start.0, mark.start.1);
            if let Some((end, bias)) = &mut mark.end {
                *end = change.map(*end, *bias).max(mark.start.0);
            }
        }
        for id in gone {
            self.remove(id);
        }
    }

    /// Takes displaced marks back to their text, where an undo or a redo has restored that.
    pub(crate) fn restore(&mut self, anchors: &Anchors) {
        self.most_signs.set(None);
        self.layout_index.take();
        for (id, home) in &self.homes {
            let Some(mark) = self.all.get_mut(id) else { continue };
            let [start_home, end_home] = home.ends.map(|end| anchors.find(end?));
            mark.is_invalid &= home.lost.and_then(|lost| anchors.find(lost)).is_none();
            mark.start.0 = start_home.unwrap_or(mark.start.0);
            if let Some((end, _)) = &mut mark.end {
                *end = end_home.unwrap_or(*end).max(mark.start.0);
            }
        }
    }
}

fn touches(mark: &Extmark, range: &Range<usize>) -> bool {
    mark.start.0 <= range.end && mark.range().end.max(mark.start.0) >= range.start
}

/// If a change makes a mark invalid, the start of the text that the mark was tied to.
fn deleted_text(mark: &Extmark, text: &Text, change: &Change) -> Option<usize> {
    if !mark.decoration.is_tied_to_text || mark.is_invalid || !change.deletes_at(mark.start.0) {
        return None;
    }
    let is_deleted =
        |range: &Range<usize>| change.iter().any(|edit| edit.range.start <= range.start && range.end <= edit.range.end);
    if !mark.range().is_empty() {
        return is_deleted(&mark.range()).then_some(mark.start.0);
    }
    let line = text.line_span(text.line_of(mark.start.0));
    // The last line may have no end of its own, and then goes with the one before it.
    let with_end = if line.end < text.len() { line.start..line.end + 1 } else { line.start.checked_sub(1)?..line.end };
    is_deleted(&with_end).then_some(with_end.start)
}
