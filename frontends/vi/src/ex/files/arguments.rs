//! The argument list. A session has one, and a window may have one of its own.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::rc::Rc;

use super::{editing, text_of, writing};
use crate::autocommands::Wildcards;
use crate::cell::RefCell;
use crate::ex::syntax::expansion::FileOptions;
use crate::ex::windows::{self, tiling};
use crate::ex::{Call, with};
use crate::{Error, Result, Vi, Window, fail};

/// So many of the files are opened at once, so that they are in the list of buffers. The rest wait to be gone to.
const OPENED_AHEAD: usize = 100;

#[derive(Default)]
struct Files {
    /// 0 for the session's list.
    id: usize,
    /// Absolute.
    paths: RefCell<Vec<PathBuf>>,
}

/// The list that a window uses, and where in it that is.
#[derive(Clone)]
pub(crate) struct Place {
    files: Rc<Files>,
    pub index: usize,
}

impl Place {
    pub(crate) fn id(&self) -> usize {
        self.files.id
    }

    pub(crate) fn len(&self) -> usize {
        self.files.paths.borrow().len()
    }

    pub(crate) fn paths(&self) -> Vec<PathBuf> {
        self.files.paths.borrow().clone()
    }

    pub(crate) fn path(&self, index: usize) -> Option<PathBuf> {
        self.files.paths.borrow().get(index).cloned()
    }
}

/// Of a session.
#[derive(Default)]
pub(crate) struct List {
    global: Rc<Files>,
    /// By the window's id. One that is not here is at the start of the session's list.
    places: RefCell<BTreeMap<i64, Place>>,
    last_id: Cell<usize>,
    /// The last has been edited, or the user has been told that it has not.
    is_done: Cell<bool>,
    /// While `:all` opens its windows.
    is_locked: Cell<bool>,
}

impl List {
    pub(crate) fn global(&self) -> Place {
        Place { files: self.global.clone(), index: 0 }
    }

    pub(crate) fn place_of(&self, window: &Window) -> Place {
        self.places.borrow().get(&window.id).cloned().unwrap_or_else(|| self.global())
    }

    pub(crate) fn set_place(&self, window: &Window, place: Place) {
        self.places.borrow_mut().insert(window.id, place);
    }

    pub(crate) fn forget(&self, window: &Window) {
        self.places.borrow_mut().remove(&window.id);
    }
}

impl Vi<'_> {
    pub(crate) fn place_in_arguments(&self) -> Place {
        self.session.ex.arguments.place_of(&self.window())
    }

    pub(crate) fn argument_names(&self, place: &Place) -> Vec<String> {
        place.paths().iter().map(|path| self.session.shortened(path)).collect()
    }

    /// How many files have yet to be edited. The answer after that is 0.
    pub(super) fn take_unseen_arguments(&self) -> usize {
        let place = self.place_in_arguments();
        if self.session.ex.arguments.is_done.replace(true) { 0 } else { place.len().saturating_sub(place.index + 1) }
    }

    /// Makes these the argument list, and edits the first.
    pub fn set_arguments(&self, paths: &[PathBuf]) -> Result<()> {
        self.own_window();
        self.list_arguments(paths)?;
        self.edit_new_arguments(0, paths, false)
    }

    /// `change` gets the paths and the current index, and gives the new index.
    fn change_arguments(&self, change: impl FnOnce(&mut Vec<PathBuf>, usize) -> usize) -> Result<()> {
        if self.session.ex.arguments.is_locked.get() {
            fail!("E1156: Cannot change the argument list recursively");
        }
        let place = self.place_in_arguments();
        let index = change(&mut place.files.paths.borrow_mut(), place.index);
        self.set_argument_index(index.min(place.len().saturating_sub(1)));
        Ok(())
    }

    fn set_argument_index(&self, index: usize) {
        self.session.ex.arguments.set_place(&self.window(), Place { index, ..self.place_in_arguments() });
    }

    fn list_arguments(&self, paths: &[PathBuf]) -> Result<()> {
        self.change_arguments(|all, _| {
            *all = paths.iter().map(|path| self.session.client.resolve(path)).collect();
            self.session.ex.arguments.is_done.set(false);
            0
        })
    }

    /// After the first `at`, or after the current one. Returns the index of the first.
    fn insert_arguments(&self, at: Option<usize>, new: &[PathBuf]) -> Result<usize> {
        let place = self.place_in_arguments();
        let at = at.unwrap_or(place.index + 1).min(place.len());
        self.change_arguments(|all, index| {
            let moves = !all.is_empty() && at <= index;
            all.splice(at..at, new.iter().map(|path| self.session.client.resolve(path)));
            if moves { index + new.len() } else { index }
        })?;
        Ok(at)
    }

    fn edit_new_arguments(&self, index: usize, paths: &[PathBuf], force: bool) -> Result<()> {
        let Some((_, rest)) = paths.split_first() else { return Ok(()) };
        let outcome = self.edit_argument(index, force);
        self.open_ahead(rest).and(outcome)
    }

    fn open_ahead(&self, paths: &[PathBuf]) -> Result<()> {
        for path in paths.iter().take(OPENED_AHEAD) {
            // A file that cannot be opened is an error when it is gone to.
            if let Err(error @ Error::Interrupted) = self.open_file(path) {
                return Err(error);
            }
        }
        Ok(())
    }

    fn check_argument(&self, index: i64) -> Result<usize> {
        match self.place_in_arguments().len() as i64 {
            count if (0..count).contains(&index) => Ok(index as usize),
            0 | 1 => fail!("E163: There is only one file to edit"),
            _ if index < 0 => fail!("E164: Cannot go before first file"),
            _ => fail!("E165: Cannot go beyond last file"),
        }
    }

    fn edit_argument(&self, index: usize, force: bool) -> Result<()> {
        let window = self.own_window();
        let place = self.place_in_arguments();
        let Some(path) = place.path(index) else { fail!("E165: Cannot go beyond last file") };
        let is_there = window.buffer().properties().path.as_ref() == Some(&path);
        self.write_before_leaving(&window, force);
        let force = is_there || self.settle_unsaved(&window, force)?;
        self.set_argument_index(index);
        if index + 1 == place.len() {
            self.session.ex.arguments.is_done.set(true);
        }
        self.edit_path(Some(&path), force)
    }
}

/// `:args`, `:arglocal` and `:argglobal`
pub(in crate::ex) fn set(vi: &Vi, call: &Call) -> Result<()> {
    let options = FileOptions::read(call.argument)?;
    let list = &vi.session.ex.arguments;
    let window = vi.own_window();
    if matches!(call.name, "arglocal" | "argglobal") {
        vi.change_arguments(|_, index| index)?;
        let mut files = list.global.clone();
        if call.name == "arglocal" {
            list.last_id.update(|id| id + 1);
            files = Rc::new(Files { id: list.last_id.get(), paths: RefCell::new(list.global().paths()) });
        }
        list.set_place(&window, Place { files, ..list.place_of(&window) });
    }
    if !options.rest.is_empty() {
        let paths = vi.expand_names(options.rest, true)?;
        if call.name == "snext" {
            windows::make_room(vi, call, None)?;
        }
        vi.write_before_leaving(&vi.window(), call.bang);
        let force = vi.settle_unsaved(&vi.window(), call.bang)?;
        vi.list_arguments(&paths)?;
        vi.edit_new_arguments(0, &paths, force)?;
        return editing::finish_opening(vi, &options);
    } else if call.name == "args" {
        let place = vi.place_in_arguments();
        let mut names = vi.argument_names(&place);
        if let Some(current) = names.get_mut(place.index) {
            *current = format!("[{current}]");
        }
        vi.say_in_columns(&names, 1);
    }
    Ok(())
}

/// `:next`, `:snext`, `:argument` and their kin.
pub(in crate::ex) fn go(vi: &Vi, call: &Call) -> Result<()> {
    let options = FileOptions::read(call.argument)?;
    vi.own_window();
    let place = vi.place_in_arguments();
    let index = place.index as i64;
    let count = call.last as i64;
    let index = match call.name.trim_start_matches(['s', 'w']) {
        "next" if !options.rest.is_empty() => return set(vi, call),
        _ if !options.rest.is_empty() => fail!("E488: Trailing characters: {}", options.rest),
        "next" => index + count,
        "Next" | "previous" => (index - count).min(place.len() as i64 - 1),
        "argument" if call.addresses == 0 => index,
        "argument" => count - 1,
        "last" => place.len() as i64 - 1,
        _ => 0,
    };
    let index = vi.check_argument(index)?;
    if call.name.starts_with('s') || call.placement.tab.is_some() {
        windows::make_room(vi, call, None)?;
    }
    vi.edit_argument(index, call.bang)?;
    editing::finish_opening(vi, &options)
}

pub(in crate::ex) fn write_and_go(vi: &Vi, call: &Call) -> Result<()> {
    writing::write(vi, &Call { addresses: 0, first: 1, last: vi.lines().count(), ..call.clone() })?;
    go(vi, &Call { argument: "", ..call.clone() })
}

pub(in crate::ex) fn add(vi: &Vi, call: &Call) -> Result<()> {
    let new = match call.argument {
        "" => Vec::from_iter(vi.buffer().properties().path),
        names => vi.expand_names(names, true)?,
    };
    vi.insert_arguments(call.count(), &new)?;
    vi.open_ahead(&new)
}

/// `:argedit`
pub(in crate::ex) fn add_and_edit(vi: &Vi, call: &Call) -> Result<()> {
    let options = FileOptions::read(call.argument)?;
    let new = vi.expand_names(options.rest, true)?;
    vi.own_window();
    vi.edit_new_arguments(vi.insert_arguments(call.count(), &new)?, &new, call.bang)?;
    editing::finish_opening(vi, &options)
}

/// Removes those for which `is_gone` holds, given the index and the path. Returns whether there were any.
fn remove(vi: &Vi, mut is_gone: impl FnMut(usize, &PathBuf) -> bool) -> Result<bool> {
    let count = vi.place_in_arguments().len();
    let gone: Vec<_> = vi.place_in_arguments().paths().iter().enumerate().map(|(at, it)| is_gone(at, it)).collect();
    vi.change_arguments(|all, index| {
        let mut verdicts = gone.iter();
        all.retain(|_| verdicts.next() != Some(&true));
        index - gone.iter().take(index).filter(|is_gone| **is_gone).count()
    })?;
    Ok(vi.place_in_arguments().len() < count)
}

pub(in crate::ex) fn delete(vi: &Vi, call: &Call) -> Result<()> {
    if call.argument.is_empty() {
        return match remove(vi, |index, _| call.lines().contains(&index))? {
            false if call.addresses == 0 => fail!("E610: No argument to delete"),
            false if call.last > 0 => fail!("E16: Invalid range"),
            _ => Ok(()),
        };
    } else if call.addresses > 0 {
        fail!("E474: Invalid argument");
    }
    let mut names = call.argument;
    while !names.is_empty() {
        let (name, rest) = crate::ex::split_at_blank(names);
        let pattern = Wildcards::new(&vi.special_name(name)?.map_or(name.into(), |(name, rest)| name + rest))?;
        if !remove(vi, |_, path| pattern.matches(&vi.session.shortened(path)) || pattern.matches(&text_of(path)))? {
            fail!("E480: No match: {name}");
        }
        names = rest.trim_start();
    }
    Ok(())
}

/// `:argdedupe`
pub(in crate::ex) fn remove_repeats(vi: &Vi, _: &Call) -> Result<()> {
    let place = vi.place_in_arguments();
    let current = place.path(place.index);
    let mut seen = BTreeSet::new();
    remove(vi, |_, path| !seen.insert(path.clone()))?;
    vi.set_argument_index(place.paths().iter().position(|path| Some(path) == current.as_ref()).unwrap_or(0));
    Ok(())
}

pub(in crate::ex) fn each(vi: &Vi, call: &Call) -> Result<()> {
    for index in call.lines() {
        vi.yield_point()?;
        let Some(path) = vi.place_in_arguments().path(index) else { break };
        if vi.program().is_some() {
            vi.execute_unseen(&vi.open_file(&path)?, call.argument)?;
        } else {
            vi.edit_argument(index, call.bang)?;
            vi.execute(call.argument)?;
        }
    }
    Ok(())
}

/// `:all`
pub(in crate::ex) fn show_all(vi: &Vi, call: &Call) -> Result<()> {
    show_each(vi, call, tiling::Others::Close)
}

fn show_each(vi: &Vi, call: &Call, others: tiling::Others) -> Result<()> {
    vi.own_window();
    vi.check_may_change_window()?;
    let list = &vi.session.ex.arguments;
    let place = vi.place_in_arguments();
    let mut paths = place.paths();
    paths.truncate(call.count().unwrap_or(usize::MAX).min(OPENED_AHEAD));
    list.is_done.set(list.is_done.get() || paths.len() == place.len());
    with(&list.is_locked, true, || {
        let buffers = paths.iter().map(|path| vi.open_file(path)).collect::<Result<Vec<_>>>()?;
        tiling::tile(vi, call, &buffers, others)?;
        for (index, buffer) in buffers.iter().enumerate().rev() {
            vi.windows_showing(buffer)
                .iter()
                .for_each(|window| list.set_place(window, Place { index, ..place.clone() }));
        }
        Ok(())
    })
}

/// Goes to a window that has the first file, or edits it. After `:tab`, each file gets a tab.
pub(in crate::ex) fn drop_files(vi: &Vi, call: &Call) -> Result<()> {
    let options = FileOptions::read(call.argument)?;
    let paths = vi.expand_names(options.rest, true)?;
    let Some(first) = paths.first() else { fail!("E471: Argument required") };
    let shown = vi.buffer_at(&text_of(first)).and_then(|buffer| vi.windows_showing(&buffer).into_iter().next());
    vi.own_window();
    if call.placement.tab.is_some() && !(shown.is_none() && vi.is_on_blank()) {
        vi.list_arguments(&paths)?;
        show_each(vi, call, tiling::Others::Keep)?;
    } else if let Some(window) = shown {
        vi.enter_window(&window)?;
        vi.list_arguments(&paths)?;
    } else {
        if vi.guards_unsaved(&vi.window()) {
            windows::make_room(vi, call, None)?;
        }
        vi.set_arguments(&paths)?;
        if call.placement.tab.is_some() {
            show_each(vi, call, tiling::Others::Keep)?;
        }
    }
    editing::finish_opening(vi, &options)
}
