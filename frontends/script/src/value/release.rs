//! Frees values of any depth on a bounded stack.

use std::any::Any;
use std::cell::{Cell, RefCell};

const DEEPEST: usize = 32;

thread_local! {
    static DEPTH: Cell<usize> = const { Cell::new(0) };
    static POSTPONED: RefCell<Vec<Box<dyn Any>>> = const { RefCell::new(Vec::new()) };
}

/// Drops the contents of a container now, or if that is deep within others, before the outermost is done.
pub(crate) fn release<T: 'static>(contents: T) {
    let depth = DEPTH.get();
    if depth >= DEEPEST {
        // This fails only while the thread ends, and then drops in place.
        let _ = POSTPONED.try_with(|postponed| postponed.borrow_mut().push(Box::new(contents)));
        return;
    }
    DEPTH.set(depth + 1);
    drop(contents);
    if depth == 0 {
        while let Ok(Some(next)) = POSTPONED.try_with(|postponed| postponed.borrow_mut().pop()) {
            drop(next);
        }
    }
    DEPTH.set(depth);
}
