//! Bounds a walk that goes through a shared container once for each way to it.

use std::collections::HashSet;

use super::Value;
use crate::limits::REPEATED_ITEMS;
use crate::{Result, fail};

/// Up to this many items, no record is kept of the containers met.
const UNWATCHED: usize = 1 << 12;

/// Sixty lists, each of which holds the one before twice, take no memory, and have 2⁶⁰ ways through them.
#[derive(Default)]
pub struct Unfolding {
    items: usize,
    repeated: usize,
    met: HashSet<usize>,
}

impl Unfolding {
    /// Call it for each value, before going through its items.
    pub fn enter(&mut self, value: &Value) -> Result<()> {
        let (address, len) = match value {
            Value::List(list) => (list.address(), list.len()),
            Value::Dict(dict) => (dict.address(), dict.len()),
            _ => return Ok(()),
        };
        self.items += len;
        if self.items > UNWATCHED && !self.met.insert(address) {
            self.repeated += len;
            if self.repeated > REPEATED_ITEMS {
                fail!("E342: Out of memory: shared Lists and Dictionaries may repeat {REPEATED_ITEMS} items");
            }
        }
        Ok(())
    }
}
