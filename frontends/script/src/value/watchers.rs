//! Functions that are called when a key of a dictionary changes, as `dictwatcheradd()` sets up.

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

use super::dict::Shared;
use super::{Dict, Value};
use crate::limits::check_items;
use crate::{Error, Host, Result, fail};

struct Watcher {
    dict: Weak<Shared>,
    /// A key, or the start of keys and a `*`.
    pattern: Rc<str>,
    callback: Value,
    /// What its callback changes does not call it again.
    is_running: Cell<bool>,
}

#[derive(Default)]
pub(crate) struct Watchers(RefCell<Vec<Rc<Watcher>>>);

impl Watcher {
    fn is_of(&self, dict: &Dict) -> bool {
        self.dict.as_ptr() == Rc::as_ptr(&dict.0)
    }

    fn watches(&self, dict: &Dict, key: &str) -> bool {
        self.is_of(dict) && self.pattern.strip_suffix('*').map_or(*self.pattern == *key, |start| key.starts_with(start))
    }
}

impl Watchers {
    pub(crate) fn add(&self, dict: &Dict, pattern: Rc<str>, callback: Value) -> Result<()> {
        let mut all = self.0.borrow_mut();
        all.retain(|watcher| watcher.dict.strong_count() > 0);
        check_items(all.len() + 1)?;
        all.push(Rc::new(Watcher { dict: Rc::downgrade(&dict.0), pattern, callback, is_running: Cell::new(false) }));
        Ok(())
    }

    pub(crate) fn remove(&self, dict: &Dict, pattern: &str, callback: &Value) -> Result<()> {
        let mut all = self.0.borrow_mut();
        let is_it =
            |it: &Rc<Watcher>| it.is_of(dict) && *it.pattern == *pattern && it.callback.display() == callback.display();
        let Some(index) = all.iter().position(is_it) else {
            fail!("Couldn't find a watcher matching key and callback");
        };
        all.remove(index);
        Ok(())
    }
}

impl Dict {
    /// Runs `change`, which sets or removes `key`, and then tells those who watch that key.
    pub fn watched<T, E: From<Error>>(
        &self,
        host: &dyn Host,
        key: &str,
        change: impl FnOnce() -> std::result::Result<T, E>,
    ) -> std::result::Result<T, E> {
        let all = host.globals().watchers.0.borrow();
        let due: Vec<_> = all.iter().filter(|it| it.watches(self, key) && !it.is_running.get()).cloned().collect();
        drop(all);
        if due.is_empty() {
            return change();
        }
        let old = self.get(key);
        let outcome = change()?;
        let values = [("old", old), ("new", self.get(key))];
        let values = Value::dict(values.into_iter().filter_map(|(name, value)| Some((name, value?))));
        for watcher in due {
            let _running = Running::new(&watcher.is_running);
            crate::call(host, &watcher.callback, &[self.clone().into(), key.into(), values.clone()], None)?;
        }
        Ok(outcome)
    }
}

/// Clears its flag even if the task is dropped while the callback waits.
struct Running<'a>(&'a Cell<bool>);

impl<'a> Running<'a> {
    fn new(flag: &'a Cell<bool>) -> Self {
        flag.set(true);
        Self(flag)
    }
}

impl Drop for Running<'_> {
    fn drop(&mut self) {
        self.0.set(false);
    }
}
