//! Quickfix and location lists. The core follows their places through edits; the rest of an entry is kept here.
//!
//! Each command has a form for the session's quickfix list and one, which starts with `l`, for the window's location list.

mod entry;
mod error_format;
pub(super) mod grep;
pub(super) mod history;
mod list;
pub(super) mod loading;
pub(super) mod make;
pub(super) mod moving;
pub(super) mod nearby;
mod parsing;
mod placing;
pub(super) mod showing;
mod stack;
pub(super) mod vimgrep;
pub(super) mod window;

use std::rc::Rc;

pub(crate) use entry::Entry;
pub(crate) use list::{List, MOST_ENTRIES};
pub(crate) use parsing::{Scopes, parse};
pub(crate) use stack::Stack;

use super::Call;
use crate::{Result, Vi, Window, fail};

impl Call<'_> {
    fn is_for_locations(&self) -> bool {
        self.name.starts_with('l')
    }

    /// The name without the `c` or `l` that says which list is meant.
    fn action(&self) -> &'static str {
        self.name.strip_prefix(['c', 'l']).unwrap_or(self.name)
    }
}

impl Window {
    /// Its location lists, or in a location window those that it shows.
    pub(crate) fn location_stack(&self) -> Rc<Stack> {
        let shown = self.buffer().shown_stack().filter(|stack| stack.is_local());
        shown.unwrap_or_else(|| self.locations.borrow_mut().get_or_insert_with(|| Stack::of_window(self.id)).clone())
    }
}

fn stack_for(vi: &Vi, call: &Call) -> Rc<Stack> {
    if call.is_for_locations() { vi.window().location_stack() } else { vi.session.ex.quickfix.clone() }
}

/// The same, where a location list must be there.
fn existing_stack(vi: &Vi, call: &Call) -> Result<Rc<Stack>> {
    let stack = stack_for(vi, call);
    if stack.is_local() && stack.current().is_none() {
        fail!("E776: No location list");
    }
    Ok(stack)
}

/// The current list, which must have entries.
fn filled_list(stack: &Stack) -> Result<Rc<List>> {
    match stack.current() {
        Some(list) if list.len() > 0 => Ok(list),
        None if stack.is_local() => fail!("E776: No location list"),
        _ => fail!("E42: No Errors"),
    }
}

#[cfg(test)]
mod tests;
