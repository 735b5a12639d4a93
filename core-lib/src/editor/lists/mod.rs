//! Lists of places: files, matches, diagnostics and the like. Each streams in, can be narrowed, and follows edits.

mod answers;
mod entry;
mod list;
mod narrowing;
mod places;
mod replacing;
mod sources;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use entry::Locator;
pub use entry::{Item, Spot};
use list::{Feed, List};
pub use places::{ListPlace, Places};
pub use replacing::ReplaceReport;
use serde::{Deserialize, Serialize};
pub use sources::ListSource;

use super::{Client, off_thread};
use crate::error::{Error, Result};
use crate::files::load;
use crate::text::{Line, Text};

/// Of one client.
const MOST_LISTS: usize = 64;
const LONGEST_QUERY: usize = 256;
const LARGEST_PAGE: usize = 10_000;
/// A read waits this long for a new query to be compared with every entry, and then gives the best so far.
const BRIEF_WAIT: Duration = Duration::from_millis(8);
/// Of a preview: its lines, the bytes of each, and the file that it is read from.
const MOST_PREVIEWED: usize = 200;
const LONGEST_PREVIEWED: usize = 500;
const LARGEST_PREVIEWED: u64 = 16 << 20;

/// Names one of a client's lists.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct ListId(pub u64);

/// One client's lists.
#[derive(Default)]
pub(super) struct Lists {
    open: BTreeMap<ListId, Rc<RefCell<List>>>,
    last_id: u64,
    last_replace: Vec<replacing::Made>,
}

/// A part of a list.
#[derive(Debug)]
pub struct Page {
    /// The best first.
    pub items: Vec<Item>,
    /// How many entries are known to fit the query.
    pub matched: usize,
    /// How many there are so far.
    pub total: usize,
    /// No more will come, and all have been compared with the query.
    pub is_finished: bool,
    /// It has stopped at its limit.
    pub is_cut: bool,
    /// Why else it may lack some.
    pub message: Option<String>,
}

/// The lines around an entry.
#[derive(Debug)]
pub struct Preview {
    /// Which the first of them is.
    pub first: Line,
    /// Without their ends. A long one is cut.
    pub lines: Vec<String>,
}

impl Preview {
    fn of(text: &Text, around: usize, count: usize) -> Self {
        let first = around.min(text.last_line().0).saturating_sub(count / 3);
        let line = |line| {
            let span = text.line_span(Line(line));
            text.slice(span.start..text.floor(span.end.min(span.start + LONGEST_PREVIEWED))).into()
        };
        Self { first: Line(first), lines: (first..=text.last_line().0).take(count).map(line).collect() }
    }
}

#[doc(hidden)]
impl Client {
    /// It returns before the entries are in. An [`Event::ListChanged`](crate::Event) says when there is more to read.
    pub async fn open_list(&self, source: ListSource) -> Result<ListId> {
        if self.owner.lists.borrow().open.len() == MOST_LISTS {
            return Err(Error::Limit(format!("a client may have no more than the limit of {MOST_LISTS} lists open")));
        }
        let feed = Arc::new(Feed::default());
        let outline = self.start_feed(source, &feed).await?;
        let lists = &mut *self.owner.lists.borrow_mut();
        lists.last_id += 1;
        let id = ListId(lists.last_id);
        lists.open.insert(id, List::start(id, outline, feed, &self.owner));
        Ok(id)
    }

    /// Also stops whatever is filling it.
    pub fn close_list(&self, id: ListId) -> Result<()> {
        self.owner.lists.borrow_mut().open.remove(&id).map(drop).ok_or_else(|| no_such_list(id))
    }

    fn list(&self, id: ListId) -> Result<Rc<RefCell<List>>> {
        self.owner.lists.borrow().open.get(&id).cloned().ok_or_else(|| no_such_list(id))
    }

    /// From now on, only the entries that have the query's characters in their order are read, the best first.
    pub fn narrow_list(&self, id: ListId, query: &str) -> Result<()> {
        self.list(id)?.borrow_mut().set_query(&query[..query.floor_char_boundary(LONGEST_QUERY)]);
        Ok(())
    }

    /// With `waits`, it first waits until the list is finished.
    pub async fn read_list(&self, id: ListId, first: usize, count: usize, waits: bool) -> Result<Page> {
        let list = self.list(id)?;
        if waits {
            wait_until(&list, List::is_finished).await;
        } else {
            let _ = tokio::time::timeout(BRIEF_WAIT, wait_until(&list, List::is_narrowed)).await;
        }
        let (list, editor) = (&mut *list.borrow_mut(), self.core.0.editor.borrow());
        list.is_told = false;
        let (matched, ids) = list.best(first.saturating_add(count.min(LARGEST_PAGE)));
        let mut locator = Locator::new(&editor, &list.outline.revisions);
        let items = ids.into_iter().skip(first).filter_map(|id| Some(locator.item(id, list.entry(id)?))).collect();
        let (is_cut, message) = list.shortfall();
        Ok(Page { items, matched, total: list.len(), is_finished: list.is_finished(), is_cut, message })
    }

    /// One entry, where it is now.
    pub fn list_item(&self, id: ListId, entry: usize) -> Result<Item> {
        let list = self.list(id)?;
        let (list, editor) = (list.borrow(), self.core.0.editor.borrow());
        let found = list.entry(entry).ok_or_else(|| Error::Invalid(format!("the list has no entry {entry}")))?;
        Ok(Locator::new(&editor, &list.outline.revisions).item(entry, found))
    }

    /// It opens no buffer.
    pub async fn preview(&self, item: &Item, count: usize) -> Result<Preview> {
        let (line, count) = (item.spot.unwrap_or_default().line, count.min(MOST_PREVIEWED));
        if let Some(preview) =
            item.buffer.and_then(|id| self.core.with_buffer(id, |it| Preview::of(&it.text, line, count)))
        {
            return Ok(preview);
        }
        let path = item.path.clone().ok_or_else(|| Error::Outdated("the buffer has been closed".into()))?;
        let hints = self.general_settings().encoding_hints();
        off_thread(move || {
            let text = match line {
                0 => load::Opened::new(&path, hints, u64::MAX)
                    .map(|file| file.map(|file| file.preview().0).unwrap_or_default()),
                _ => load::read(&path, hints, LARGEST_PREVIEWED).map(|(text, _)| text),
            };
            Ok(Preview::of(&text.map_err(Error::file("preview", path))?, line, count))
        })
        .await
    }
}

fn no_such_list(id: ListId) -> Error {
    Error::Invalid(format!("there is no list {}", id.0))
}

async fn wait_until(list: &RefCell<List>, is_so: fn(&List) -> bool) {
    let progress = list.borrow().progress.clone();
    while !is_so(&list.borrow()) {
        progress.notified().await;
    }
}
