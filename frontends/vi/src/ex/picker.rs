//! Picks an entry of one of the core's lists. The query is typed on the command line, and the rows are drawn above it.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::rc::Rc;

use ropewalk_core::direct::{Item, ListSource, Page, ProjectQuery};
use ropewalk_core::{Query, Question};
use tokio::sync::Notify;

use super::open_list::OpenList;
use super::plugins::own_view;
use super::{Call, replacing};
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
    /// The lines around the selected entry, each with its number and whether the entry is in it.
    pub preview: Vec<(usize, String, bool)>,
    /// How many of those there is room for.
    pub preview_height: usize,
}

/// The part of the list that was read last.
#[derive(Default)]
struct Shown {
    query: String,
    first: usize,
    items: Vec<Item>,
    status: String,
    preview: Vec<(usize, String, bool)>,
}

#[derive(Default)]
pub(crate) struct Picker {
    /// Of its command.
    name: &'static str,
    is_regex: bool,
    /// The list that is shown, and the query that it is for.
    list: RefCell<Option<(String, Rc<OpenList>)>>,
    /// The ids of the matches that `:Replace` is to leave alone.
    left_out: RefCell<BTreeSet<usize>>,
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
        (self.ui.size.get().1 / 3).clamp(1, MOST_ROWS)
    }

    /// The rest of the screen, but for the command line and the two bars.
    fn preview_height(&self) -> usize {
        self.ui.size.get().1.saturating_sub(self.picker_height() + 3)
    }

    pub fn picker_rows(&self) -> Option<PickerRows> {
        let picker = self.picker()?;
        let shown = picker.shown.borrow();
        let row = |item: &Item| match item.spot {
            Some(spot) if picker.left_out.borrow().contains(&item.id) => {
                [format!("(left out) {}:{}", item.name, spot.line + 1), item.text.clone()]
            }
            Some(spot) => [format!("{}:{}", item.name, spot.line + 1), item.text.clone()],
            None => [item.name.clone(), item.text.clone()],
        };
        Some(PickerRows {
            status: shown.status.clone(),
            rows: shown.items.iter().map(row).collect(),
            selected: picker.selected.get().saturating_sub(shown.first),
            height: self.picker_height(),
            preview: shown.preview.clone(),
            preview_height: self.preview_height(),
        })
    }

    /// Has an open picker take its query from the command line, and read its list again.
    pub(crate) fn update_picker(&self) {
        let Some(picker) = self.picker() else { return };
        if let Some(line) = self.command_line().filter(|line| line.prompt == picker.prompt())
            && picker.query.replace(line.text.clone()) != line.text
        {
            picker.selected.set(0);
            picker.left_out.take();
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
            "<C-X>" if picker.name == "Replace" => {
                picker.toggle_selected();
                1
            }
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

    /// The selected row, if the rows are those of the query.
    fn selected_item(&self, query: &str) -> Option<Item> {
        let shown = self.shown.borrow();
        let row = self.selected.get().checked_sub(shown.first)?;
        shown.items.get(row).filter(|_| shown.query == query).cloned()
    }

    fn toggle_selected(&self) {
        let mut left_out = self.left_out.borrow_mut();
        if let Some(item) = self.selected_item(&self.query.borrow())
            && !left_out.remove(&item.id)
        {
            left_out.insert(item.id);
        }
    }

    /// A search is made anew for each query. The other lists are made once, and narrowed.
    fn is_search(&self) -> bool {
        matches!(self.name, "Search" | "Replace" | "ProjectSymbols")
    }

    fn open(&self, vi: &Vi, text: &str) -> Result<OpenList> {
        let mut query = Query::new(text.into());
        query.case_sensitive = text.chars().any(char::is_uppercase);
        query.regex = self.is_regex;
        let answer = |question| {
            own_view(vi).map(|view| ListSource::Answer(view, question, Some(vi.lines().offset(vi.cursor()))))
        };
        let source = match self.name {
            "References" => answer(Question::References)?,
            "Implementations" => answer(Question::Implementation)?,
            "TypeDefinitions" => answer(Question::TypeDefinition)?,
            "Symbols" => answer(Question::Symbols)?,
            "ProjectSymbols" => answer(Question::WorkspaceSymbols { query: text.into() })?,
            "Search" | "Replace" => ListSource::Search(ProjectQuery { query, ..ProjectQuery::default() }),
            "Buffers" => ListSource::Buffers,
            "Unreviewed" => ListSource::Changes,
            "Diagnostics" => ListSource::Diagnostics,
            _ => ListSource::Files(".".into()),
        };
        let list = OpenList::new(vi, source)?;
        list.narrow(if self.is_search() { "" } else { text }).map(|()| list)
    }

    /// The list for a query: the one that is open, if that will do.
    fn list_for(&self, vi: &Vi, query: &str) -> Result<Rc<OpenList>> {
        let open = self.list.borrow().clone();
        let list = match open {
            Some((old, list)) if old == query => return Ok(list),
            Some((_, list)) if !self.is_search() => list.narrow(query).map(|()| list)?,
            _ => Rc::new(self.open(vi, query)?),
        };
        self.list.replace(Some((query.into(), list.clone())));
        Ok(list)
    }

    /// Runs beside the reading of keys, so that rows come in while none is pressed.
    fn follow(&self, vi: &Vi) -> Result<()> {
        while !self.is_closed.get() {
            let query = self.query.borrow().clone();
            let list = self.list_for(vi, &query)?;
            let (height, selected) = (vi.session.picker_height(), self.selected.get());
            let first = self.shown.borrow().first.clamp((selected + 1).saturating_sub(height), selected);
            let page = list.read(vi, first, height, false)?;
            if selected > 0 && selected >= page.matched && page.is_finished && *self.query.borrow() == query {
                self.selected.set(page.matched.saturating_sub(1));
                continue;
            }
            let item = page.items.get(selected - first).cloned();
            // The rows do not wait for a file to be read. The old preview stays until then.
            let preview = std::mem::take(&mut self.shown.borrow_mut().preview);
            self.shown.replace(Shown { query, first, status: status(&page), items: page.items, preview });
            vi.session.touch();
            let preview = item.map(|item| preview_of(vi, &item)).unwrap_or_default();
            self.shown.borrow_mut().preview = preview;
            vi.session.touch();
            vi.task.wait(self.changed.notified());
        }
        Ok(())
    }
}

fn preview_of(vi: &Vi, item: &Item) -> Vec<(usize, String, bool)> {
    match vi.task.wait(vi.session.client.preview(item, vi.session.preview_height())) {
        Ok(preview) => {
            let row = |(line, text)| (line + 1, text, item.spot.is_some_and(|spot| spot.line == line));
            (preview.first.0..).zip(preview.lines).map(row).collect()
        }
        Err(error) => vec![(1, error.to_string(), false)],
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
    let query = RefCell::new(call.argument.into());
    let picker = Rc::new(Picker { name: call.name, is_regex: call.bang, query, ..Picker::default() });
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
    // If keys came faster than rows, it is the entry that would have been selected.
    let item = match picker.selected_item(&query) {
        Some(item) => Some(item),
        None => picker.open(vi, &query)?.ranked(vi, picker.selected.get())?,
    };
    let Some(item) = item else { fail!("E480: No match: {query}") };
    if call.name == "Replace" {
        let left_out: Vec<_> = picker.left_out.take().into_iter().collect();
        return replacing::replace(vi, &*picker.list_for(vi, &query)?, &left_out);
    }
    let entry = item.into();
    super::quickfix::window::leave(vi, &vi.session.ex.quickfix, &entry)?;
    vi.go_to_entry(&entry, false)
}
