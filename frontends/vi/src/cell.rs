//! A `RefCell` that knows whether it is borrowed across a wait.
//!
//! While a task waits, others run and may change anything, so a borrow that is held then would make one of them panic,
//! and only when the timing is right. Debug builds count the live borrows, and fail the waiting task at once.

use std::cell::Cell;
use std::ops::{Deref, DerefMut};

thread_local! {
    /// Every task has none while it waits, so these are the running task's.
    static LIVE_BORROWS: Cell<usize> = const { Cell::new(0) };
}

/// Panics in a debug build if a borrow is live. Call it wherever another task may run.
#[track_caller]
pub(crate) fn assert_none_borrowed() {
    debug_assert!(LIVE_BORROWS.get() == 0, "a RefCell is borrowed across a wait");
}

/// As [`std::cell::RefCell`].
#[derive(Debug, Clone, Default)]
pub struct RefCell<T>(std::cell::RefCell<T>);

/// A borrow, which is counted while it lives.
#[derive(Debug)]
pub struct Borrow<B>(B);

impl<T> RefCell<T> {
    pub const fn new(value: T) -> Self {
        Self(std::cell::RefCell::new(value))
    }

    #[track_caller]
    pub fn borrow(&self) -> Borrow<std::cell::Ref<'_, T>> {
        Borrow::new(self.0.borrow())
    }

    #[track_caller]
    pub fn borrow_mut(&self) -> Borrow<std::cell::RefMut<'_, T>> {
        Borrow::new(self.0.borrow_mut())
    }

    #[track_caller]
    pub fn replace(&self, value: T) -> T {
        self.0.replace(value)
    }

    #[track_caller]
    pub fn take(&self) -> T
    where
        T: Default,
    {
        self.0.take()
    }
}

impl<B> Borrow<B> {
    fn new(borrow: B) -> Self {
        if cfg!(debug_assertions) {
            LIVE_BORROWS.set(LIVE_BORROWS.get() + 1);
        }
        Self(borrow)
    }
}

impl<B> Drop for Borrow<B> {
    fn drop(&mut self) {
        if cfg!(debug_assertions) {
            LIVE_BORROWS.set(LIVE_BORROWS.get() - 1);
        }
    }
}

impl<B: Deref> Deref for Borrow<B> {
    type Target = B::Target;

    fn deref(&self) -> &B::Target {
        &self.0
    }
}

impl<B: DerefMut> DerefMut for Borrow<B> {
    fn deref_mut(&mut self) -> &mut B::Target {
        &mut self.0
    }
}

#[cfg(all(test, debug_assertions))]
mod tests {
    use crate::testing::with_vi;

    #[test]
    fn a_borrow_across_a_wait_or_a_yield_point_fails_its_task() {
        with_vi("", |vi| {
            let cell = super::RefCell::new(());
            let held = cell.borrow();
            for outcome in [vi.task.guard(|| vi.wait(async {})), vi.task.guard(|| vi.yield_point())] {
                assert!(outcome.unwrap_err().to_string().contains("borrowed across a wait"));
            }
            drop(held);
            vi.wait(async {}).unwrap();
        });
    }
}
