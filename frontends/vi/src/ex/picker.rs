//! Picks an entry of one of the core's lists. The query is typed on the command line, and the rows are drawn above it.

use std::cell::Cell;
use std::rc::Rc;

use ropewalk_core::direct::{Item, ListSource, Page, ProjectQuery};
use ropewalk_core::{Query, Question};
use tokio::sync::Notify;

use super::Call;
use super::open_list::OpenList;
use super::plugins::own_view;
use crate::cell::RefCell;
use crate::keys::OnDrop;
use crate::{Result, Session, Vi, fail};

const MOST_ROWS: usize = 12;

/// What a screen shows of a picker.
#[derive(Clone, Default)]
pub struct PickerRows {
    /// How many entries fit the query, or why none can.
    pub status: String,
    /// The best first. Each is a place and its text.
    pub rows: Vec<[String; 2]>,
    /// An index of `rows`.
    pub selected: usize,
    /// How many rows there is room for.
    pub height: usize,
}

/// The part of the list that was read last.
#[derive(Default)]
struct Shown {
    query: String,
    first: usize,
    items: Vec<Item>,
    matched: usize,
    status: String,
}

pub(crate) struct Picker {
    /// Of its command.
    name: &'static str,
    /// The rank of the entry that Enter takes.
    selected: Cell<usize>,
    /// As it was after the last key.
    query: RefCell<String>,
    shown: RefCell<Shown>,
    /// Told when the list, the query or the selection has changed, and when it closes.
    changed: Notify,
    is_closed: Cell<bool>,
}

impl Session {
    fn picker(&self) -> Option<Rc<Picker>> {
        self.ex.picker.borrow().clone()
    }

    fn picker_height(&self) -> usize {
        (self.ui.size.get().1 / 2).clamp(1, MOST_ROWS)
    }

    pub fn picker_rows(&self) -> Option<PickerRows> {
        let picker = self.picker()?;
        let shown = picker.shown.borrow();
        let row = |item: &Item| match item.spot {
            Some(spot) => [format!("{}:{}", item.name, spot.line + 1), item.text.clone()],
            None => [item.name.clone(), item.text.clone()],
        };
        Some(PickerRows {
            status: shown.status.clone(),
            rows: shown.items.iter().map(row).collect(),
            selected: picker.selected.get().saturating_sub(shown.first),
            height: self.picker_height(),
        })
    }

    /// Has an open picker take its query from the command line, and read its list again.
    pub(crate) fn update_picker(&self) {
        let Some(picker) = self.picker() else { return };
        if let Some(line) = self.command_line().filter(|line| line.prompt == picker.prompt())
            && picker.query.replace(line.text.clone()) != line.text
        {
            picker.selected.set(0);
        }
        picker.changed.notify_one();
    }

    /// Moves the selection of an open picker, if the key with that name does so.
    pub(crate) fn press_in_picker(&self, key: &str) -> bool {
        let Some(picker) = self.picker() else { return false };
        let step = match key {
            "<Down>" | "<C-N>" | "<Tab>" => 1,
            "<Up>" | "<C-P>" | "<S-Tab>" => -1,
            "<PageDown>" => self.picker_height() as isize,
            "<PageUp>" => -(self.picker_height() as isize),
            _ => return false,
        };
        picker.selected.update(|rank| rank.saturating_add_signed(step));
        true
    }
}

impl Picker {
    fn prompt(&self) -> String {
        format!("{}> ", self.name)
    }

    /// A search is made anew for each query. The other lists are made once, and narrowed.
    fn is_search(&self) -> bool {
        matches!(self.name, "Search" | "ProjectSymbols")
    }

    fn open(&self, vi: &Vi, text: &str) -> Result<OpenList> {
        let mut query = Query::new(text.into());
        query.case_sensitive = text.chars().any(char::is_uppercase);
        let answer = |question| {
            own_view(vi).map(|view| ListSource::Answer(view, question, Some(vi.lines().offset(vi.cursor()))))
        };
        let source = match self.name {
            "References" => answer(Question::References)?,
            "Implementations" => answer(Question::Implementation)?,
            "TypeDefinitions" => answer(Question::TypeDefinition)?,
            "Symbols" => answer(Question::Symbols)?,
            "ProjectSymbols" => answer(Question::WorkspaceSymbols { query: text.into() })?,
            "Search" => ListSource::Search(ProjectQuery { query, ..ProjectQuery::default() }),
            "Buffers" => ListSource::Buffers,
            "Diagnostics" => ListSource::Diagnostics,
            _ => ListSource::Files(".".into()),
        };
        let list = OpenList::new(vi, source)?;
        list.narrow(if self.is_search() { "" } else { text }).map(|()| list)
    }

    /// Runs beside the reading of keys, so that rows come in while none is pressed.
    fn follow(&self, vi: &Vi) -> Result<()> {
        let mut query = self.query.borrow().clone();
        let mut list = self.open(vi, &query)?;
        while !self.is_closed.get() {
            if *self.query.borrow() != query {
                query = self.query.borrow().clone();
                if self.is_search() { list = self.open(vi, &query)? } else { list.narrow(&query)? }
            }
            let (height, selected) = (vi.session.picker_height(), self.selected.get());
            let first = self.shown.borrow().first.clamp((selected + 1).saturating_sub(height), selected);
            let page = list.read(vi, first, height, false)?;
            let shown =
                Shown { query: query.clone(), first, matched: page.matched, status: status(&page), items: page.items };
            if selected > 0 && selected >= shown.matched && page.is_finished && *self.query.borrow() == query {
                self.selected.set(shown.matched.saturating_sub(1));
                continue;
            }
            self.shown.replace(shown);
            vi.session.touch();
            vi.task.wait(self.changed.notified());
        }
        Ok(())
    }

    /// The selected row. If keys came faster than rows, it is the one that would have been there.
    fn choice(&self, vi: &Vi, query: &str) -> Result<Option<Item>> {
        let (shown, rank) = (self.shown.take(), self.selected.get());
        match rank.checked_sub(shown.first).and_then(|row| shown.items.get(row)).filter(|_| shown.query == query) {
            Some(item) => Ok(Some(item.clone())),
            None => self.open(vi, query)?.ranked(vi, rank),
        }
    }
}

fn status(page: &Page) -> String {
    let more = if page.is_finished && !page.is_cut { "" } else { "…" };
    format!("{} of {}{more} {}", page.matched, page.total, page.message.as_deref().unwrap_or_default())
}

/// `:Files`, `:Search`, `:References` and the like. The argument is the query to begin with.
pub(super) fn pick(vi: &Vi, call: &Call) -> Result<()> {
    if vi.session.picker().is_some() {
        fail!("E11: A picker is open already");
    }
    let (selected, shown, changed, is_closed) = Default::default();
    let query = RefCell::new(call.argument.into());
    let picker = Rc::new(Picker { name: call.name, selected, query, shown, changed, is_closed });
    vi.session.ex.picker.replace(Some(picker.clone()));
    let close = OnDrop(|| {
        vi.session.ex.picker.take();
        picker.is_closed.set(true);
        picker.changed.notify_one();
    });
    let follower = picker.clone();
    vi.session.spawn(move |vi| follower.follow(vi));
    let query = vi.ask_line(&picker.prompt(), call.argument);
    drop(close);
    let Some(query) = query? else { return Ok(()) };
    let Some(item) = picker.choice(vi, &query)? else { fail!("E480: No match: {query}") };
    let entry = item.into();
    super::quickfix::window::leave(vi, &vi.session.ex.quickfix, &entry)?;
    vi.go_to_entry(&entry, false)
}
