//! Ranges that clients lay over a text, and that move with every edit. The name is Neovim's.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use crate::change::{Bias, Change};
use crate::history::{Anchor, Anchors};
use crate::text::Text;
use crate::theme::Style;

/// A named look. Whoever defines it may change its style, and with that every mark that uses it.
#[derive(Debug)]
pub struct HighlightGroup {
    /// For a frontend that knows more of the group than a style can say.
    pub name: Rc<str>,
    /// For all others.
    pub style: Cell<Style>,
}

/// Text that is shown, but is no part of the buffer.
#[derive(Debug, Clone)]
pub struct Label {
    /// It may hold control characters, which must not reach a terminal.
    pub text: Rc<str>,
    /// How it is drawn.
    pub group: Option<Rc<HighlightGroup>>,
}

/// A place or a range in a buffer, and what is drawn there.
#[derive(Debug, Clone)]
pub struct Extmark {
    /// An offset, and the side of new text that it goes to.
    pub start: (usize, Bias),
    /// The same, if it is a range. It is never before the start once the text has changed.
    pub end: Option<(usize, Bias)>,
    /// How the range is drawn.
    pub group: Option<Rc<HighlightGroup>>,
    /// A higher one lies over a lower one.
    pub priority: i64,
    /// Shown after the line that it starts in.
    pub virtual_text: Vec<Label>,
    /// Shown in the margin of that line.
    pub sign: Option<Label>,
    /// How the whole of that line is drawn, on a grid.
    pub line_group: Option<Rc<HighlightGroup>>,
    /// How its number is.
    pub number_group: Option<Rc<HighlightGroup>>,
}

/// A namespace, and a number within it.
pub type ExtmarkId = (i64, i64);

/// Where the start and the end of a mark were when the text beside them was deleted, for an undo to put them back.
type Home = [Option<Anchor>; 2];

/// Those of one buffer. An edit, and a look at a range, each take time in proportion to their number.
#[derive(Default)]
pub struct Extmarks {
    all: BTreeMap<ExtmarkId, Extmark>,
    homes: BTreeMap<ExtmarkId, Home>,
    /// How many have a sign.
    signs: usize,
    /// The most that one line has, once that has been asked for since anything changed.
    most_signs: Cell<Option<usize>>,
}

impl Extmark {
    /// Empty if it has no end.
    pub fn range(&self) -> Range<usize> {
        self.start.0..self.end.unwrap_or(self.start).0
    }
}

impl Extmarks {
    /// Returns its number, which is a new one unless `number` is given.
    pub fn set(&mut self, namespace: i64, number: Option<i64>, mark: Extmark) -> i64 {
        let highest = self.in_namespace(namespace).next_back().map_or(0, |(number, _)| number);
        let number = number.unwrap_or(highest.saturating_add(1));
        self.remove((namespace, number));
        self.signs += usize::from(mark.sign.is_some());
        self.all.insert((namespace, number), mark);
        number
    }

    /// The mark with this id.
    pub fn get(&self, id: ExtmarkId) -> Option<&Extmark> {
        self.all.get(&id)
    }

    /// Each with its number, in the order of those.
    pub fn in_namespace(&self, namespace: i64) -> impl DoubleEndedIterator<Item = (i64, &Extmark)> {
        self.all.range((namespace, 0)..=(namespace, i64::MAX)).map(|(id, mark)| (id.1, mark))
    }

    /// Returns whether there was such a mark.
    pub fn remove(&mut self, id: ExtmarkId) -> bool {
        self.most_signs.set(None);
        self.homes.remove(&id);
        self.all.remove(&id).inspect(|mark| self.signs -= usize::from(mark.sign.is_some())).is_some()
    }

    /// Removes those that pass a test.
    pub fn remove_if(&mut self, test: impl Fn(ExtmarkId, &Extmark) -> bool) {
        let ids: Vec<_> = self.all.iter().filter(|(id, mark)| test(**id, mark)).map(|(id, _)| *id).collect();
        for id in ids {
            self.remove(id);
        }
    }

    pub(crate) fn has_signs(&self) -> bool {
        self.signs > 0
    }

    pub(crate) fn most_signs_in_a_line(&self, text: &Text) -> usize {
        let most = self.most_signs.get().unwrap_or_else(|| {
            let signed = self.all.values().filter(|mark| mark.sign.is_some());
            let mut lines: Vec<_> = signed.map(|mark| text.line_of(mark.start.0).0).collect();
            lines.sort_unstable();
            lines.chunk_by(usize::eq).map(<[_]>::len).max().unwrap_or(0)
        });
        self.most_signs.set(Some(most));
        most
    }

    /// Those that touch a range, the topmost last.
    pub(super) fn touching(&self, range: &Range<usize>) -> Vec<Extmark> {
        let touches = |mark: &&Extmark| mark.start.0 <= range.end && mark.range().end >= range.start;
        let mut marks: Vec<_> = self.all.values().filter(touches).cloned().collect();
        marks.sort_by_key(|mark| mark.priority);
        marks
    }

    /// `text` is the one before the change.
    pub(crate) fn follow(&mut self, text: &Text, change: &Change, anchors: &mut Anchors) {
        self.most_signs.set(None);
        for (id, mark) in &mut self.all {
            for (index, end) in [Some(mark.start), mark.end].into_iter().enumerate() {
                if let Some((offset, bias)) = end.filter(|&(offset, _)| change.deletes_at(offset)) {
                    self.homes.entry(*id).or_default()[index].get_or_insert_with(|| anchors.at(text, offset, bias));
                }
            }
            mark.start.0 = change.map(mark.start.0, mark.start.1);
            if let Some((end, bias)) = &mut mark.end {
                *end = change.map(*end, *bias).max(mark.start.0);
            }
        }
    }

    /// Takes displaced marks back to their text, where an undo or a redo has restored that.
    pub(crate) fn restore(&mut self, anchors: &Anchors) {
        for (id, ends) in &self.homes {
            let Some(mark) = self.all.get_mut(id) else { continue };
            let [start_home, end_home] = ends.map(|home| anchors.find(home?));
            mark.start.0 = start_home.unwrap_or(mark.start.0);
            if let Some((end, _)) = &mut mark.end {
                *end = end_home.unwrap_or(*end).max(mark.start.0);
            }
        }
    }
}
