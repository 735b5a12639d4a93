//! Going from one list to an older or a newer one.

use super::{Stack, existing_stack, stack_for};
use crate::ex::Call;
use crate::messages::Kind;
use crate::{Opt, Result, Vi, fail};

impl Vi<'_> {
    /// After 'chistory' or 'lhistory' has been set. A location window has the same 'lhistory' as the window that it serves.
    pub(crate) fn trim_quickfix_stacks(&self) -> Result<()> {
        let locations = self.window().location_stack();
        let most = self.window().options.get(Opt::LHistory);
        for window in locations.owner_window(self).into_iter().chain(locations.window(self)) {
            window.options.store(Opt::LHistory, most.clone());
        }
        [&self.session.ex.quickfix, &locations].iter().filter(|it| it.trim(self)).try_for_each(|it| it.redraw(self, 0))
    }
}

/// What is said of the list with that index.
fn heading(stack: &Stack, index: usize) -> String {
    let lists = stack.lists();
    let Some(list) = lists.get(index) else { return "No entries".into() };
    let counts = format!("error list {} of {}; {} errors", index + 1, lists.len(), list.len());
    format!("{counts:31} {}", list.title.borrow().as_str())
}

/// `:colder` and `:cnewer`
pub(in crate::ex) fn step(vi: &Vi, call: &Call) -> Result<()> {
    let stack = existing_stack(vi, call)?;
    let here = stack.index.get();
    let last = stack.lists().len().saturating_sub(1);
    let count = call.last.max(1);
    let is_older = call.action() == "older";
    stack.index.set(if is_older { here.saturating_sub(count) } else { (here + count).min(last) });
    let steps = stack.index.get().abs_diff(here);
    stack.redraw(vi, 0)?;
    match steps < count {
        true if is_older => fail!("E380: At bottom of quickfix stack"),
        true => fail!("E381: At top of quickfix stack"),
        false => vi.say(Kind::Echo, &heading(&stack, stack.index.get())),
    }
    Ok(())
}

/// `:chistory`, which with a count goes to that list.
pub(in crate::ex) fn list(vi: &Vi, call: &Call) -> Result<()> {
    let stack = stack_for(vi, call);
    let count = stack.lists().len();
    if let Some(number) = call.count() {
        if !(1..=existing_stack(vi, call)?.lists().len()).contains(&number) {
            fail!("E16: Invalid range");
        }
        stack.index.set(number - 1);
        vi.say(Kind::Echo, &heading(&stack, number - 1));
        return stack.redraw(vi, 0);
    } else if count == 0 {
        vi.say(Kind::Echo, "No entries");
    }
    for index in 0..count {
        let mark = if index == stack.index.get() { '>' } else { ' ' };
        vi.say(Kind::Echo, &format!("{mark} {}", heading(&stack, index)));
    }
    Ok(())
}
