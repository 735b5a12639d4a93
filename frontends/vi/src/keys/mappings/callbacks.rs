//! Mappings whose right side is a function.
//!
//! Such a mapping types a `<Cmd>` that calls its function by number. So it works in every mode, and `.` repeats it
//! after an operator.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::{Rc, Weak};

use crate::cell::RefCell;
use crate::keys::{Key, parse};
use crate::{Result, Value, Vi, fail};

pub struct Callback {
    id: i64,
    pub function: Value,
}

/// By id. A function lives for as long as a mapping has it.
#[derive(Default)]
pub(in crate::keys) struct Callbacks {
    all: RefCell<BTreeMap<i64, Weak<Callback>>>,
    last_id: Cell<i64>,
}

impl Callback {
    pub(super) fn keys(&self) -> Vec<Key> {
        parse(&format!("<Cmd>call mapping_callback({})<CR>", self.id))
    }

    /// As `:map` shows it, with the place where the function was defined.
    pub(super) fn label(&self, vi: &Vi) -> String {
        let source = "local it = debug.getinfo(..., 'S') return ('%s:%d'):format(it.source:sub(2), it.linedefined)";
        match vi.lua().and_then(|lua| lua.run(vi, "=:map", source, std::slice::from_ref(&self.function))) {
            Ok(place) => format!("<Lua {}: {}>", self.id, place.display()),
            Err(_) => format!("<Lua {}>", self.id),
        }
    }
}

impl Vi<'_> {
    pub fn new_mapping_callback(&self, function: Value) -> Rc<Callback> {
        let callbacks = &self.editor.keys.callbacks;
        callbacks.last_id.update(|id| id + 1);
        let callback = Rc::new(Callback { id: callbacks.last_id.get(), function });
        let mut all = callbacks.all.borrow_mut();
        all.retain(|_, known| known.strong_count() > 0);
        all.insert(callback.id, Rc::downgrade(&callback));
        callback
    }

    pub(crate) fn run_mapping_callback(&self, id: i64) -> Result<()> {
        let found = self.editor.keys.callbacks.all.borrow().get(&id).and_then(Weak::upgrade);
        let Some(callback) = found else { fail!("E31: No such mapping") };
        // 'showcmd' would show the keys that led here for as long as the function waits.
        self.session.keys.pending.take();
        self.call_function(&callback.function, &[]).map(drop)
    }
}
