//! A list that fills on other threads and is ranked there, while its client reads what there is so far.

use std::cell::RefCell;
use std::rc::{Rc, Weak};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tokio::sync::Notify;
use tokio::task::{JoinSet, spawn_blocking};

use super::ListId;
use super::entry::{Entry, Revisions};
use super::narrowing::{Chunk, best};
use crate::editor::Owner;
use crate::event::Event;
use crate::search::Query;

/// A list takes no more.
const MOST_ENTRIES: usize = 1_000_000;
/// While it fills, new entries are taken in this often.
const INTAKE: Duration = Duration::from_millis(2);

/// Where the threads that find a list's entries put them.
#[derive(Default)]
pub(super) struct Feed {
    found: Mutex<Found>,
    is_closed: AtomicBool,
    /// Told of entries, of their end, and of a new query.
    stirred: Notify,
}

#[derive(Default)]
struct Found {
    entries: Vec<Entry>,
    count: usize,
    is_cut: bool,
    has_ended: bool,
    message: Option<String>,
}

impl Feed {
    fn found(&self) -> MutexGuard<'_, Found> {
        self.found.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether more is wanted.
    pub(super) fn is_open(&self) -> bool {
        !self.is_closed.load(Ordering::Relaxed)
    }

    /// Returns whether more is wanted.
    pub(super) fn push(&self, entries: impl IntoIterator<Item = Entry>) -> bool {
        let (found, mut entries) = (&mut *self.found(), entries.into_iter());
        let had = found.entries.len();
        found.entries.extend(entries.by_ref().take(MOST_ENTRIES - found.count));
        found.count += found.entries.len() - had;
        found.is_cut |= entries.next().is_some();
        if had == 0 {
            self.stirred.notify_one();
        }
        !found.is_cut && self.is_open()
    }

    /// Says why some entries may be missing. Only the first reason is kept.
    pub(super) fn complain(&self, message: impl ToString) {
        self.found().message.get_or_insert_with(|| message.to_string());
    }

    pub(super) fn end(&self) {
        self.found().has_ended = true;
        self.stirred.notify_one();
    }
}

/// What a list knows of its entries before they come.
pub(super) struct Outline {
    pub revisions: Revisions,
    /// They come in no order, and are sorted by name and place at the end.
    pub needs_sorting: bool,
    /// So many come first, stay first, and rank higher.
    pub recent: usize,
    /// If they are its matches.
    pub search: Option<Query>,
}

pub(super) struct List {
    pub outline: Outline,
    pub feed: Arc<Feed>,
    chunks: Vec<Chunk>,
    /// The ids in the order to show them in without a query, once they are sorted.
    order: Option<Vec<u32>>,
    query: Arc<str>,
    is_whole: bool,
    /// Its client has been told that it has changed, and has not read it since.
    pub is_told: bool,
    /// Told whenever it has changed.
    pub progress: Rc<Notify>,
}

impl Drop for List {
    fn drop(&mut self) {
        self.feed.is_closed.store(true, Ordering::Relaxed);
        self.feed.stirred.notify_one();
        // Freeing many entries takes as long as many keystrokes.
        if let Ok(runtime) = tokio::runtime::Handle::try_current() {
            let chunks = std::mem::take(&mut self.chunks);
            runtime.spawn_blocking(move || drop(chunks));
        }
    }
}

impl List {
    /// Starts the task that keeps it up to date, which ends with it.
    pub(super) fn start(id: ListId, outline: Outline, feed: Arc<Feed>, owner: &Rc<Owner>) -> Rc<RefCell<Self>> {
        let (chunks, order, query, is_whole, progress) = Default::default();
        let list = Self { outline, feed: feed.clone(), chunks, order, query, is_whole, is_told: false, progress };
        let list = Rc::new(RefCell::new(list));
        tokio::task::spawn_local(Keeper { id, list: Rc::downgrade(&list), owner: Rc::downgrade(owner), feed }.run());
        list
    }

    pub(super) fn len(&self) -> usize {
        self.chunks.last().map_or(0, |last| last.first + last.entries.len())
    }

    pub(super) fn entry(&self, id: usize) -> Option<&Entry> {
        let chunk = self.chunks[..self.chunks.partition_point(|chunk| chunk.first <= id)].last()?;
        chunk.entries.get(id - chunk.first)
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.chunks.iter().flat_map(|chunk| chunk.entries.iter())
    }

    pub(super) fn set_query(&mut self, query: &str) {
        self.query = query.trim().into();
        self.feed.stirred.notify_one();
    }

    fn is_ranked(&self, chunk: &Chunk) -> bool {
        self.query.is_empty() || chunk.query == self.query
    }

    /// Whether every entry so far has been compared with the query.
    pub(super) fn is_narrowed(&self) -> bool {
        self.chunks.iter().all(|chunk| self.is_ranked(chunk))
    }

    pub(super) fn is_finished(&self) -> bool {
        self.is_whole && self.is_narrowed()
    }

    /// Whether it has stopped at its limit, and why else it may lack entries.
    pub(super) fn shortfall(&self) -> (bool, Option<String>) {
        let found = self.feed.found();
        (found.is_cut, found.message.clone())
    }

    /// How many entries are known to fit the query, and the ids of the best `count` of them.
    pub(super) fn best(&self, count: usize) -> (usize, Vec<usize>) {
        if self.query.is_empty() {
            let ids = (0..count.min(self.len())).map(|at| self.order.as_ref().map_or(at, |order| order[at] as usize));
            return (self.len(), ids.collect());
        }
        let ranked = || self.chunks.iter().filter(|chunk| self.is_ranked(chunk));
        (ranked().map(|chunk| chunk.hits.len()).sum(), best(ranked(), count))
    }

    /// Returns whether the last entry is in.
    fn take_in(&mut self) -> bool {
        let mut found = self.feed.found();
        let (mut entries, has_ended) = (std::mem::take(&mut found.entries).into_iter(), found.has_ended);
        drop(found);
        while entries.len() > 0 {
            let entries = entries.by_ref().take(Chunk::LONGEST).collect();
            self.chunks.push(Chunk { first: self.len(), entries, query: Arc::default(), hits: Arc::default() });
        }
        has_ended
    }
}

fn sorted(chunks: &[Chunk], recent: usize) -> Vec<u32> {
    let mut all: Vec<_> = chunks.iter().flat_map(|chunk| chunk.entries.iter()).zip(0..).collect();
    let rest = all.get_mut(recent..).unwrap_or_default();
    rest.sort_unstable_by(|(one, _), (other, _)| (&one.origin.name, one.spot).cmp(&(&other.origin.name, other.spot)));
    all.into_iter().map(|(_, id)| id).collect()
}

/// What another thread has done for a list.
enum Work {
    Ranked(usize, Chunk),
    Sorted(Vec<u32>),
}

struct Keeper {
    id: ListId,
    list: Weak<RefCell<List>>,
    owner: Weak<Owner>,
    feed: Arc<Feed>,
}

impl Keeper {
    async fn run(self) -> Option<()> {
        let threads = spawn_blocking(std::thread::available_parallelism).await.ok()?.map_or(1, usize::from);
        let (mut jobs, mut running, mut has_ended) = (JoinSet::new(), Vec::new(), false);
        loop {
            {
                let list = self.list.upgrade()?;
                let list = &mut *list.borrow_mut();
                let before = (list.len(), list.is_whole);
                if !has_ended && list.take_in() {
                    has_ended = true;
                    list.is_whole = !list.outline.needs_sorting;
                    let (chunks, recent) = (list.chunks.clone(), list.outline.recent);
                    if !list.is_whole {
                        jobs.spawn_blocking(move || Work::Sorted(sorted(&chunks, recent)));
                    }
                }
                if before != (list.len(), list.is_whole) {
                    self.announce(list);
                }
                while running.len() < threads
                    && let Some(index) =
                        (0..list.chunks.len()).find(|at| !list.is_ranked(&list.chunks[*at]) && !running.contains(at))
                {
                    let (chunk, query, recent) = (list.chunks[index].clone(), list.query.clone(), list.outline.recent);
                    jobs.spawn_blocking(move || Work::Ranked(index, chunk.ranked_by(query, recent)));
                    running.push(index);
                }
            }
            let done = tokio::select! {
                Some(done) = jobs.join_next() => done.ok()?,
                () = self.feed.stirred.notified() => {
                    if !has_ended && jobs.is_empty() {
                        tokio::time::sleep(INTAKE).await;
                    }
                    continue;
                }
            };
            let list = self.list.upgrade()?;
            let list = &mut *list.borrow_mut();
            match done {
                Work::Ranked(index, chunk) => {
                    running.retain(|&other| other != index);
                    list.chunks[index] = chunk;
                }
                Work::Sorted(order) => (list.order, list.is_whole) = (Some(order), true),
            }
            self.announce(list);
        }
    }

    fn announce(&self, list: &mut List) {
        list.progress.notify_waiters();
        if !std::mem::replace(&mut list.is_told, true) {
            self.owner.upgrade().inspect(|owner| owner.send(Event::ListChanged(self.id)));
        }
    }
}
