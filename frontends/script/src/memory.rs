//! Counts the memory that scripts hold, and refuses more than the limit.
//!
//! Values never leave their thread, so the count is the thread's. Containers pay for their items. A string counts in
//! each container that holds it, as if it were copied there, which in Vim it is.

use std::cell::Cell;
use std::rc::Rc;

use crate::value::collect_cycles;
use crate::{Result, Value, fail};

pub const DEFAULT_MEMORY_LIMIT: usize = 1 << 30;
/// Allowed beyond the limit after a refusal, so that other scripts still run while the greedy one's values are there.
const RESERVE: usize = 1 << 20;
/// Cycles are looked for when the memory has doubled, and grown by this much more.
const LEAST_GROWTH: usize = 8 << 20;
/// A temporary value below this size is neither counted nor refused.
pub(crate) const SMALL: usize = 4 << 10;
/// What the allocator and a reference count add to a string.
const STRING_OVERHEAD: usize = 32;
/// An operand or a command, once it is parsed.
pub(crate) const PART: usize = 128;

thread_local! {
    static HELD: Cell<usize> = const { Cell::new(0) };
    static LIMIT: Cell<usize> = const { Cell::new(DEFAULT_MEMORY_LIMIT) };
    static HAS_REFUSED: Cell<bool> = const { Cell::new(false) };
    /// Up to this much can be held with no more thought. It is never above what is allowed.
    static NEXT_REVIEW: Cell<usize> = const { Cell::new(0) };
}

/// Bytes that count as held until it is dropped.
#[derive(Default)]
pub(crate) struct Charge(Cell<usize>);

impl Charge {
    /// Fails unless there is room for them.
    pub(crate) fn checked(bytes: usize) -> Result<Self> {
        check(bytes)?;
        HELD.set(HELD.get() + bytes);
        Ok(Self(Cell::new(bytes)))
    }

    /// For memory that is kept on the stack while a script runs, which may recurse.
    pub(crate) fn temporary(bytes: usize) -> Result<Option<Self>> {
        if bytes < SMALL { Ok(None) } else { Self::checked(bytes).map(Some) }
    }

    /// The same for a value. Only a string needs it, and only one that no container pays for.
    pub(crate) fn for_value(value: &Value) -> Result<Option<Self>> {
        match value {
            Value::String(text) if Rc::strong_count(text) == 1 => Self::temporary(text.len()),
            _ => Ok(None),
        }
    }

    /// The same for a copy of that many items.
    pub(crate) fn for_slots(count: usize) -> Result<Option<Self>> {
        Self::temporary(count * size_of::<Value>())
    }

    /// A part that took `old` bytes now takes `new`.
    pub(crate) fn change(&self, old: usize, new: usize) {
        if old != new {
            self.0.set(self.0.get() + new - old);
            HELD.set(HELD.get() + new - old);
        }
    }

    pub(crate) fn set(&self, bytes: usize) {
        self.change(self.0.get(), bytes);
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        HELD.set(HELD.get() - self.0.get());
    }
}

pub(crate) fn held() -> usize {
    HELD.get()
}

/// Called as each outermost command begins. It also closes the reserve once memory has been freed.
pub(crate) fn set_limit(bytes: Option<usize>) {
    let limit = bytes.unwrap_or(DEFAULT_MEMORY_LIMIT);
    if LIMIT.replace(limit) != limit {
        NEXT_REVIEW.set(0);
    }
    if HAS_REFUSED.get() && held() < limit.saturating_sub(RESERVE) {
        HAS_REFUSED.set(false);
        NEXT_REVIEW.set(0);
    }
}

pub(crate) fn size_of_text(text: &str) -> usize {
    STRING_OVERHEAD + text.len()
}

/// What a container pays for a value, besides its slot.
pub(crate) fn size_of_item(value: &Value) -> usize {
    match value {
        Value::String(text) => size_of_text(text),
        Value::Func(func) => func.size(),
        _ => 0,
    }
}

/// Fails unless there is room for this many more bytes.
pub(crate) fn check(bytes: usize) -> Result<()> {
    if HELD.get().saturating_add(bytes) <= NEXT_REVIEW.get() { Ok(()) } else { review(bytes) }
}

#[cold]
fn review(bytes: usize) -> Result<()> {
    collect_cycles();
    let limit = LIMIT.get();
    let allowed = limit.saturating_add(if HAS_REFUSED.get() { RESERVE } else { 0 });
    let wanted = held().saturating_add(bytes);
    if wanted > allowed {
        HAS_REFUSED.set(true);
        let size =
            if limit.is_multiple_of(1 << 20) { format!("{} MiB", limit >> 20) } else { format!("{limit} bytes") };
        fail!("E342: Out of memory: scripts are limited to {size} in all, which `max_script_memory` sets");
    }
    NEXT_REVIEW.set(wanted.saturating_mul(2).saturating_add(LEAST_GROWTH).min(allowed));
    Ok(())
}
