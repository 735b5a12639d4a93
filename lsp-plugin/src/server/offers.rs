//! The latest lists that a server gave, kept until the user has chosen from them.

use std::collections::VecDeque;

use serde_json::Value;

use crate::answers::Scene;

/// Several users may each have a list open.
const LISTS_KEPT: usize = 16;

pub(super) struct Offer {
    /// The id of the request that it answered.
    pub request: u64,
    pub scene: Scene,
    first_id: u64,
    items: Vec<Value>,
}

/// Each item has an id, and no id is used twice.
#[derive(Default)]
pub(super) struct Offers {
    lists: VecDeque<Offer>,
    next_id: u64,
}

impl Offers {
    /// The id that the item at `index` of the next list will have.
    pub(super) fn id_for(&self, index: usize) -> u64 {
        self.next_id + index as u64
    }

    pub(super) fn add(&mut self, request: u64, scene: Scene, items: Vec<Value>) {
        let first_id = self.next_id;
        self.next_id = self.id_for(items.len());
        self.lists.truncate(LISTS_KEPT - 1);
        self.lists.push_front(Offer { request, scene, first_id, items });
    }

    pub(super) fn find(&self, id: u64) -> Option<(&Offer, &Value)> {
        self.lists.iter().find_map(|list| Some((list, list.items.get(id.checked_sub(list.first_id)? as usize)?)))
    }

    /// They mean nothing to another process.
    pub(super) fn clear(&mut self) {
        self.lists.clear();
    }
}
