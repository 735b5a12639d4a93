//! Frees values that only refer to each other.
//!
//! No list of roots is needed. A value that has more references than those found among the other values is held from
//! outside, by a scope or by running code, and so is all that it leads to. The rest is garbage.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use foldhash::HashMap;

use super::Value;

/// Something with a reference count, through which a cycle can run.
pub(crate) trait Node {
    /// Visits each node that it holds, once for each reference. Leaving one out only keeps that one alive.
    fn trace(&self, visit: &mut dyn FnMut(Rc<dyn Node>));

    /// Drops what it holds, if that can change. Every cycle has such a node.
    fn clear(&self) {}
}

thread_local! {
    /// The lists and dictionaries that have ever held a list, a dictionary or a function.
    static TRACKED: RefCell<Vec<Weak<dyn Node>>> = const { RefCell::new(Vec::new()) };
}

pub(super) fn track(container: Weak<dyn Node>) {
    TRACKED.with_borrow_mut(|tracked| {
        if tracked.len() == tracked.capacity() {
            tracked.retain(|container| container.strong_count() > 0);
            tracked.reserve(tracked.len().max(64));
        }
        tracked.push(container);
    });
}

impl Value {
    pub(super) fn can_be_in_cycle(&self) -> bool {
        matches!(self, Self::List(_) | Self::Dict(_) | Self::Func(_))
    }

    /// A container that is not tracked leads nowhere, and is left out.
    pub(super) fn trace(&self, visit: &mut dyn FnMut(Rc<dyn Node>)) {
        match self {
            Self::List(list) => list.trace(visit),
            Self::Dict(dict) => dict.trace(visit),
            Self::Func(func) => visit(func.0.clone()),
            _ => {}
        }
    }
}

/// Holds one reference to each of its nodes.
#[derive(Default)]
struct Graph {
    /// Each with how many references to it have been found.
    nodes: Vec<(Rc<dyn Node>, usize)>,
    indices: HashMap<usize, usize>,
}

impl Graph {
    fn index_of(&mut self, node: Rc<dyn Node>) -> usize {
        *self.indices.entry(Rc::as_ptr(&node).addr()).or_insert_with(|| {
            self.nodes.push((node, 1));
            self.nodes.len() - 1
        })
    }
}

/// It may run at any time. A container that is being changed is taken to hold nothing, which keeps its items alive.
pub(crate) fn collect_cycles() {
    let mut graph = Graph::default();
    TRACKED.with_borrow_mut(|tracked| tracked.retain(|it| it.upgrade().map(|node| graph.index_of(node)).is_some()));
    // The children of node `n` are at `starts[n]..starts[n + 1]`.
    let mut children = Vec::new();
    let mut starts = vec![0];
    while let Some(node) = graph.nodes.get(starts.len() - 1).map(|(node, _)| node.clone()) {
        node.trace(&mut |child| {
            let index = graph.index_of(child);
            graph.nodes[index].1 += 1;
            children.push(index);
        });
        starts.push(children.len());
    }

    let mut is_live: Vec<_> = graph.nodes.iter().map(|(node, found)| Rc::strong_count(node) > *found).collect();
    let mut pending: Vec<_> = (0..is_live.len()).filter(|&index| is_live[index]).collect();
    while let Some(index) = pending.pop() {
        for &child in &children[starts[index]..starts[index + 1]] {
            if !std::mem::replace(&mut is_live[child], true) {
                pending.push(child);
            }
        }
    }
    graph.nodes.iter().zip(is_live).filter(|(_, is_live)| !is_live).for_each(|((node, _), _)| node.clear());
}
