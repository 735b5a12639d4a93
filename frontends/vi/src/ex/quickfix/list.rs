//! One quickfix or location list.

use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;

use ropewalk_core::direct::Places;

use super::{Entry, Scopes};
use crate::cell::RefCell;
use crate::{Result, Value, Vi, fail};

pub(crate) const MOST_ENTRIES: usize = 100_000;
/// So many entries are given to the core, or read from it, between two turns of other clients.
const BATCH: usize = 1000;

/// An entry as it was given, and where the core follows it.
struct Followed {
    entry: Entry,
    places: Rc<Places>,
    index: usize,
}

#[derive(Clone)]
pub(crate) struct List {
    pub id: i64,
    pub title: RefCell<String>,
    pub context: RefCell<Value>,
    /// Of the current entry, from 0.
    pub index: Cell<usize>,
    /// Goes up with each change.
    pub tick: Cell<i64>,
    /// Gives the lines of its window, in place of 'quickfixtextfunc'.
    pub text_function: RefCell<Option<Value>>,
    /// Where the output that it was last given left off.
    pub scopes: RefCell<Scopes>,
    /// A command that pauses goes on with the entries that it began with.
    entries: RefCell<Rc<Vec<Rc<Followed>>>>,
}

impl List {
    pub(crate) fn new(vi: &Vi, title: String) -> Rc<Self> {
        Rc::new(Self {
            id: next_id(vi),
            title: RefCell::new(title),
            context: RefCell::new("".into()),
            index: Cell::default(),
            tick: Cell::default(),
            text_function: RefCell::default(),
            scopes: RefCell::default(),
            entries: RefCell::default(),
        })
    }

    pub(super) fn copy(&self, vi: &Vi) -> Rc<Self> {
        Rc::new(Self { id: next_id(vi), ..self.clone() })
    }

    pub(crate) fn note_change(&self) {
        self.tick.update(|tick| tick + 1);
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.borrow().len()
    }

    /// Puts entries after the others, or in their place. The first valid one of a list becomes the current one.
    pub(crate) fn fill(&self, vi: &Vi, entries: Vec<Entry>, appends: bool) -> Result<()> {
        if entries.len() + if appends { self.len() } else { 0 } > MOST_ENTRIES {
            fail!("E342: Out of memory: the limit is {MOST_ENTRIES} entries in a list");
        }
        let first_valid = entries.iter().position(|entry| entry.is_valid);
        let (mut followed, mut rest) = (Vec::new(), entries.into_iter());
        while rest.len() > 0 {
            let batch: Vec<_> = rest.by_ref().take(BATCH).collect();
            let places = Rc::new(vi.session.client.follow_places(batch.iter().map(Entry::place)));
            let follow = |(index, entry)| Rc::new(Followed { entry, places: places.clone(), index });
            followed.extend(batch.into_iter().enumerate().map(follow));
            pause_if(vi, rest.len() > 0)?;
        }
        let mut all = self.entries.borrow_mut();
        if !appends {
            *all = Rc::default();
        }
        if !all.iter().any(|it| it.entry.is_valid) {
            self.index.set(first_valid.map_or(0, |index| all.len() + index));
        }
        Rc::make_mut(&mut all).extend(followed);
        Ok(())
    }

    /// Those of the range that there are, where they are now.
    pub(crate) fn read(&self, vi: &Vi, range: Range<usize>) -> Result<Vec<Entry>> {
        let all = self.entries.borrow().clone();
        let wanted = all.get(range.start..range.end.min(all.len())).unwrap_or_default();
        let mut entries = Vec::new();
        for batch in wanted.chunks(BATCH) {
            for run in batch.chunk_by(|one, next| Rc::ptr_eq(&one.places, &next.places)) {
                let places = vi.session.client.locate_places(&run[0].places, run.iter().map(|it| it.index));
                entries.extend(run.iter().zip(places).map(|(it, place)| it.entry.moved_to(place)));
            }
            pause_if(vi, entries.len() < wanted.len())?;
        }
        Ok(entries)
    }

    /// Makes the entry that is nearest to `old`, in the same file, the current one. If there is none, the first.
    pub(crate) fn select_nearest(&self, old: &Entry) {
        let distance = |old: usize, new: usize| {
            if old == 0 {
                0
            } else if new == 0 {
                usize::MAX
            } else {
                old.abs_diff(new)
            }
        };
        let entries = self.entries.borrow();
        let in_file = entries.iter().map(|it| &it.entry).enumerate().filter(|(_, entry)| entry.is_in_file_of(old));
        let nearest = in_file.min_by_key(|(_, it)| (distance(old.line, it.line), distance(old.column, it.column)));
        self.index.set(nearest.map_or(0, |(index, _)| index));
    }

    pub(super) fn has_valid(&self) -> bool {
        self.entries.borrow().iter().any(|it| it.entry.is_valid)
    }

    /// The indices that moving through it stops at: those of the valid entries, or of all if none is.
    pub(super) fn stops(&self) -> Vec<usize> {
        let (has_valid, entries) = (self.has_valid(), self.entries.borrow());
        (0..entries.len()).filter(|&index| !has_valid || entries[index].entry.is_valid).collect()
    }

    /// The stops, in runs that are each in one file.
    pub(super) fn stops_by_file(&self) -> Vec<Vec<usize>> {
        let entries = self.entries.borrow();
        let is_same_file = |&one: &usize, &next: &usize| entries[one].entry.is_in_file_of(&entries[next].entry);
        let mut stops = self.stops();
        stops.retain(|&index| entries[index].entry.has_file());
        stops.chunk_by(is_same_file).map(<[_]>::to_vec).collect()
    }
}

fn next_id(vi: &Vi) -> i64 {
    let last_id = &vi.editor.ex.last_list_id;
    last_id.update(|id| id + 1);
    last_id.get()
}

fn pause_if(vi: &Vi, has_more: bool) -> Result<()> {
    if has_more {
        vi.give_way();
        vi.yield_point()?;
    }
    Ok(())
}
