//! The argument list.

use std::cell::Cell;
use std::path::PathBuf;

use super::{editing, text_of, writing};
use crate::autocommands::Wildcards;
use crate::cell::RefCell;
use crate::ex::syntax::expansion::FileOptions;
use crate::ex::{Call, windows};
use crate::messages::Kind;
use crate::{Result, Vi, fail};

/// So many of the files are opened at once, so that they are in the list of buffers. The rest wait to be gone to.
const OPENED_AHEAD: usize = 100;

#[derive(Default)]
pub(crate) struct List {
    /// Absolute.
    pub paths: RefCell<Vec<PathBuf>>,
    pub index: Cell<usize>,
    /// The last has been edited, or the user has been told that it has not.
    is_done: Cell<bool>,
}

impl List {
    /// How many files have yet to be edited. The answer after that is 0.
    pub(super) fn take_unseen(&self) -> usize {
        if self.is_done.replace(true) { 0 } else { self.paths.borrow().len().saturating_sub(self.index.get() + 1) }
    }
}

impl Vi<'_> {
    /// Makes these the argument list, and edits the first.
    pub fn set_arguments(&self, paths: &[PathBuf]) -> Result<()> {
        self.list_arguments(paths);
        if paths.is_empty() {
            return Ok(());
        }
        let outcome = self.edit_argument(0, false);
        self.open_ahead(&paths[1..]).and(outcome)
    }

    fn list_arguments(&self, paths: &[PathBuf]) {
        let list = &self.session.ex.arguments;
        list.paths.replace(paths.iter().map(|path| self.session.client.resolve(path)).collect());
        list.index.set(0);
        list.is_done.set(false);
    }

    fn open_ahead(&self, paths: &[PathBuf]) -> Result<()> {
        for path in paths.iter().take(OPENED_AHEAD) {
            // A file that cannot be opened is an error when it is gone to.
            if let Err(error @ crate::Error::Interrupted) = self.open_buffer(Some(path), None) {
                return Err(error);
            }
        }
        Ok(())
    }

    fn edit_argument(&self, index: i64, force: bool) -> Result<()> {
        let list = &self.session.ex.arguments;
        let (count, path) = (list.paths.borrow().len(), list.paths.borrow().get(index as usize).cloned());
        match path {
            Some(path) => {
                self.check_may_leave(&self.own_window(), force)?;
                list.index.set(index as usize);
                list.is_done.set(list.is_done.get() || index as usize + 1 == count);
                self.edit_path(Some(&path), force)
            }
            None if count <= 1 => fail!("E163: There is only one file to edit"),
            None if index < 0 => fail!("E164: Cannot go before first file"),
            None => fail!("E165: Cannot go beyond last file"),
        }
    }
}

pub(in crate::ex) fn set(vi: &Vi, call: &Call) -> Result<()> {
    let (options, list) = (FileOptions::read(call.argument)?, &vi.session.ex.arguments);
    if !options.rest.is_empty() {
        vi.set_arguments(&vi.expand_names(options.rest, true)?)?;
        return editing::finish_opening(vi, &options);
    }
    let mut names: Vec<_> = list.paths.borrow().iter().map(|path| vi.session.shortened(path)).collect();
    if let Some(current) = names.get_mut(list.index.get()) {
        *current = format!("[{current}]");
    }
    vi.say(Kind::Echo, &names.join(" "));
    Ok(())
}

pub(in crate::ex) fn go(vi: &Vi, call: &Call) -> Result<()> {
    let (options, list) = (FileOptions::read(call.argument)?, &vi.session.ex.arguments);
    let (index, count) = (list.index.get() as i64, call.last as i64);
    let index = match call.name {
        "next" if !options.rest.is_empty() => return set(vi, call),
        _ if !options.rest.is_empty() => fail!("E488: Trailing characters"),
        "next" | "wnext" => index + count,
        "Next" | "previous" | "wprevious" => index - count,
        "argument" => count - 1,
        "last" => list.paths.borrow().len() as i64 - 1,
        _ => 0,
    };
    vi.edit_argument(index, call.bang)?;
    editing::finish_opening(vi, &options)
}

pub(in crate::ex) fn write_and_go(vi: &Vi, call: &Call) -> Result<()> {
    writing::write(vi, &Call { addresses: 0, ..call.clone() })?;
    go(vi, call)
}

pub(in crate::ex) fn add(vi: &Vi, call: &Call) -> Result<()> {
    let new = vi.expand_names(if call.argument.is_empty() { "%" } else { call.argument }, true)?;
    let list = &vi.session.ex.arguments;
    let count = list.paths.borrow().len();
    let at = call.last.min(count);
    list.paths.borrow_mut().splice(at..at, new.iter().map(|path| vi.session.client.resolve(path)));
    list.index.update(|index| if count > 0 && at <= index { index + new.len() } else { index });
    vi.open_ahead(&new)
}

pub(in crate::ex) fn delete(vi: &Vi, call: &Call) -> Result<()> {
    let name = if call.argument == "%" { vi.session.name_of(&vi.buffer()) } else { call.argument.into() };
    let patterns = name.split_whitespace().map(Wildcards::new).collect::<Result<Vec<_>>>()?;
    let (list, mut number) = (&vi.session.ex.arguments, 0);
    list.paths.borrow_mut().retain(|path| {
        number += 1;
        let is_named = patterns.iter().any(|it| it.matches(&vi.session.shortened(path)) || it.matches(&text_of(path)));
        !(is_named || patterns.is_empty() && (call.first..=call.last).contains(&number))
    });
    let left = list.paths.borrow().len();
    list.index.update(|index| index.min(left.saturating_sub(1)));
    if left == number && !patterns.is_empty() {
        fail!("E480: No match: {name}");
    }
    Ok(())
}

pub(in crate::ex) fn each(vi: &Vi, call: &Call) -> Result<()> {
    call.lines().try_for_each(|index| {
        vi.yield_point()?;
        let path = vi.session.ex.arguments.paths.borrow().get(index).cloned();
        if let Some(path) = path.filter(|_| vi.program().is_some()) {
            return vi.execute_unseen(&vi.open_file(&path)?, call.argument);
        }
        vi.edit_argument(index as i64, call.bang)?;
        vi.execute(call.argument)
    })
}

/// Goes to a window that has the first file, or edits it.
pub(in crate::ex) fn drop_files(vi: &Vi, call: &Call) -> Result<()> {
    let options = FileOptions::read(call.argument)?;
    let paths = vi.expand_names(options.rest, true)?;
    let Some(first) = paths.first() else { fail!("E471: Argument required") };
    match vi.buffer_at(&text_of(first)).and_then(|buffer| vi.windows_showing(&buffer).into_iter().next()) {
        Some(window) => {
            vi.list_arguments(&paths);
            vi.enter_window(&window)?;
        }
        None => {
            if call.placement.tab.is_some() && !vi.is_on_blank() || vi.check_may_leave(&vi.window(), false).is_err() {
                windows::make_room(vi, call, None)?;
            }
            vi.set_arguments(&paths)?;
        }
    }
    editing::finish_opening(vi, &options)
}
