//! The order of all text that a buffer has ever had, shown or hidden.

use std::ops::Range;

use arrayvec::ArrayVec;
use foldhash::HashSet;

use super::arena::{Arena, Id, id};
use super::weave::ActionId;

const MOST_CHILDREN: usize = 32;
/// In place of where a fragment's text is stored, if it has never been hidden.
const NOT_STORED: usize = usize::MAX;

id!(pub(super) FragmentId);
id!(NodeId);

/// Neighbouring bytes that the same steps have inserted and deleted. It starts and ends between characters.
#[derive(Clone)]
struct Fragment {
    len: usize,
    stored_at: usize,
    /// The newest thing that a step did to it. The text that history started from has none.
    actions: Option<ActionId>,
    /// The next of the fragments that were once one.
    next_part: Option<FragmentId>,
    leaf: NodeId,
    is_hidden: bool,
}

/// The bytes that a fragment had at one time, however it has been split since.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    first: FragmentId,
    /// The part that came after it then.
    stop: Option<FragmentId>,
}

#[derive(Clone)]
struct Node {
    parent: Option<NodeId>,
    /// How many bytes show below it.
    width: usize,
    is_leaf: bool,
    /// Indexes of fragments in a leaf, and of nodes elsewhere.
    children: ArrayVec<u32, MOST_CHILDREN>,
}

/// Fragments in a B-tree that counts the bytes that show, so that an offset finds its fragment, and a fragment its
/// offset, in O(log n). Fragments are split but never moved or removed, so an id always starts at the same character.
///
/// The text that shows is in the buffer's rope. Only what has been hidden is stored here. The last fragment is one
/// byte that stands for the end of the text, so every offset from 0 to the text's length has a fragment.
#[derive(Clone)]
pub(super) struct Sequence {
    fragments: Arena<FragmentId, Fragment>,
    nodes: Arena<NodeId, Node>,
    root: NodeId,
    /// The leaf that was last searched, and its offset. Most keys are typed near the one before.
    finger: Option<(NodeId, usize)>,
    stored: String,
}

impl Default for Sequence {
    fn default() -> Self {
        let mut nodes = Arena::default();
        let root = nodes.push(Node { parent: None, width: 1, is_leaf: true, children: ArrayVec::from_iter([0]) });
        let end =
            Fragment { len: 1, stored_at: NOT_STORED, actions: None, next_part: None, leaf: root, is_hidden: false };
        Self { fragments: Arena::from_iter([end]), nodes, root, finger: None, stored: String::new() }
    }
}

impl Sequence {
    pub(super) fn end(&self) -> FragmentId {
        FragmentId::from_index(0)
    }

    /// The length of the text that shows.
    pub(super) fn text_len(&self) -> usize {
        self.nodes[self.root].width - 1
    }

    pub(super) fn len_of(&self, id: FragmentId) -> usize {
        self.fragments[id].len
    }

    pub(super) fn is_hidden(&self, id: FragmentId) -> bool {
        self.fragments[id].is_hidden
    }

    pub(super) fn actions(&self, id: FragmentId) -> Option<ActionId> {
        self.fragments[id].actions
    }

    pub(super) fn set_actions(&mut self, id: FragmentId, newest: ActionId) {
        self.fragments[id].actions = Some(newest);
    }

    /// Of a fragment that is hidden.
    pub(super) fn text_of(&self, id: FragmentId) -> &str {
        let fragment = &self.fragments[id];
        &self.stored[fragment.stored_at..][..fragment.len]
    }

    pub(super) fn extent(&self, id: FragmentId) -> Extent {
        Extent { first: id, stop: self.fragments[id].next_part }
    }

    /// In order.
    pub(super) fn parts(&self, extent: Extent) -> impl Iterator<Item = FragmentId> {
        let all = std::iter::successors(Some(extent.first), |&part| self.fragments[part].next_part);
        all.take_while(move |&part| Some(part) != extent.stop)
    }

    #[inline]
    fn width(&self, parent: &Node, child: u32) -> usize {
        if !parent.is_leaf {
            return self.nodes[NodeId::from_index(child as usize)].width;
        }
        let fragment = &self.fragments[FragmentId::from_index(child as usize)];
        if fragment.is_hidden { 0 } else { fragment.len }
    }

    /// The fragment that shows the byte at an offset, and how far into it that byte is.
    pub(super) fn find(&mut self, offset: usize) -> (FragmentId, usize) {
        let near = self.finger.filter(|&(leaf, start)| (start..start + self.nodes[leaf].width).contains(&offset));
        let (mut id, mut start) = near.unwrap_or((self.root, 0));
        loop {
            let node = &self.nodes[id];
            let mut within = offset - start;
            let holds_offset =
                |&&child: &&u32| within.checked_sub(self.width(node, child)).map(|rest| within = rest).is_none();
            let child = *node.children.iter().find(holds_offset).expect("the offset lies within the text") as usize;
            if node.is_leaf {
                self.finger = Some((id, start));
                return (FragmentId::from_index(child), within);
            }
            (id, start) = (NodeId::from_index(child), offset - within);
        }
    }

    /// Where a fragment starts, or would if it showed.
    pub(super) fn offset_of(&self, id: FragmentId) -> usize {
        let (mut offset, mut child) = (0, id.index() as u32);
        let mut parent = Some(self.fragments[id].leaf);
        while let Some(id) = parent {
            let node = &self.nodes[id];
            let earlier = node.children.iter().take_while(|&&other| other != child);
            offset += earlier.map(|&other| self.width(node, other)).sum::<usize>();
            (child, parent) = (id.index() as u32, node.parent);
        }
        offset
    }

    /// Cuts a fragment after `len` bytes, and returns the second part.
    pub(super) fn split(&mut self, id: FragmentId, len: usize) -> FragmentId {
        let slot = self.slot_with_room(id) + 1;
        let mut rest = self.fragments[id].clone();
        rest.len -= len;
        rest.stored_at = rest.stored_at.saturating_add(len);
        let rest = self.add(rest, slot);
        self.fragments[id].len = len;
        self.fragments[id].next_part = Some(rest);
        rest
    }

    /// Adds new text that shows, directly before or after a fragment.
    pub(super) fn insert(&mut self, side: Side, len: usize, actions: Option<ActionId>) -> FragmentId {
        let (Side::Before(neighbour) | Side::After(neighbour)) = side;
        let slot = self.slot_with_room(neighbour) + usize::from(matches!(side, Side::After(_)));
        let leaf = self.fragments[neighbour].leaf;
        self.widen(leaf, len as isize);
        self.add(Fragment { len, stored_at: NOT_STORED, actions, next_part: None, leaf, is_hidden: false }, slot)
    }

    /// Makes a fragment longer, as typing does, unless it has been split or hidden. Returns whether it did.
    pub(super) fn try_extend(&mut self, id: FragmentId, len: usize) -> bool {
        let may_extend = self.fragments[id].next_part.is_none() && self.fragments[id].stored_at == NOT_STORED;
        if may_extend {
            self.resize(id, len as isize);
        }
        may_extend
    }

    /// For a fragment that shows.
    pub(super) fn resize(&mut self, id: FragmentId, by: isize) {
        let fragment = &mut self.fragments[id];
        fragment.len = fragment.len.wrapping_add_signed(by);
        let leaf = fragment.leaf;
        self.widen(leaf, by);
    }

    /// Makes a new fragment the part after `previous`, in every [`Extent`] that goes on past that.
    pub(super) fn adopt_as_part(&mut self, previous: FragmentId, new: FragmentId) {
        self.fragments[new].next_part = self.fragments[previous].next_part.replace(new);
    }

    pub(super) fn hide(&mut self, id: FragmentId, text: &str) {
        let fragment = &mut self.fragments[id];
        fragment.is_hidden = true;
        if fragment.stored_at == NOT_STORED {
            fragment.stored_at = self.stored.len();
            self.stored.push_str(text);
        }
        let (leaf, len) = (fragment.leaf, fragment.len);
        self.widen(leaf, -(len as isize));
    }

    pub(super) fn show(&mut self, id: FragmentId) {
        let fragment = &mut self.fragments[id];
        fragment.is_hidden = false;
        let (leaf, len) = (fragment.leaf, fragment.len);
        self.widen(leaf, len as isize);
    }

    fn widen(&mut self, leaf: NodeId, by: isize) {
        self.finger.take_if(|(near, _)| *near != leaf);
        let mut next = Some(leaf);
        while let Some(id) = next {
            let node = &mut self.nodes[id];
            node.width = node.width.wrapping_add_signed(by);
            next = node.parent;
        }
    }

    fn add(&mut self, fragment: Fragment, slot: usize) -> FragmentId {
        let leaf = fragment.leaf;
        let id = self.fragments.push(fragment);
        self.nodes[leaf].children.insert(slot, id.index() as u32);
        id
    }

    /// Where a fragment is in its leaf, once that leaf has room for one more.
    fn slot_with_room(&mut self, id: FragmentId) -> usize {
        self.make_room(self.fragments[id].leaf);
        self.slot(self.fragments[id].leaf, id.index())
    }

    fn slot(&self, parent: NodeId, child: usize) -> usize {
        let slot = self.nodes[parent].children.iter().position(|&other| other as usize == child);
        slot.expect("a child is in its parent")
    }

    /// Moves half the children of a full node to a new one beside it.
    fn make_room(&mut self, id: NodeId) {
        if !self.nodes[id].children.is_full() {
            return;
        }
        match self.nodes[id].parent {
            Some(parent) => self.make_room(parent),
            None => {
                let children = ArrayVec::from_iter([id.index() as u32]);
                let width = self.nodes[id].width;
                self.root = self.nodes.push(Node { parent: None, width, is_leaf: false, children });
                self.nodes[id].parent = Some(self.root);
            }
        }
        let children: ArrayVec<_, _> = self.nodes[id].children.drain(MOST_CHILDREN / 2..).collect();
        let width = children.iter().map(|&child| self.width(&self.nodes[id], child)).sum();
        let Node { parent, is_leaf, .. } = self.nodes[id];
        self.nodes[id].width -= width;
        let sibling = self.nodes.push(Node { parent, width, is_leaf, children: children.clone() });
        for child in children {
            match is_leaf {
                true => self.fragments[FragmentId::from_index(child as usize)].leaf = sibling,
                false => self.nodes[NodeId::from_index(child as usize)].parent = Some(sibling),
            }
        }
        let parent = parent.unwrap_or(self.root);
        let slot = self.slot(parent, id.index()) + 1;
        self.nodes[parent].children.insert(slot, sibling.index() as u32);
    }

    /// Visits every fragment in order, with the range that it shows, but for the one that stands for the end.
    pub(super) fn visit_all(&self, mut visit: impl FnMut(FragmentId, Range<usize>)) {
        self.walk(self.root, 0, &|_| true, &mut visit);
    }

    /// The same for these fragments and a few near each. It costs their number, whatever lies between them.
    pub(super) fn visit_around(
        &self,
        fragments: impl Iterator<Item = FragmentId>,
        mut visit: impl FnMut(FragmentId, Range<usize>),
    ) {
        let mut wanted = HashSet::default();
        for id in fragments {
            let mut next = Some(self.fragments[id].leaf);
            while let Some(node) = next.filter(|&node| wanted.insert(node)) {
                next = self.nodes[node].parent;
            }
        }
        self.walk(self.root, 0, &|node| wanted.contains(&node), &mut visit);
    }

    fn walk(
        &self,
        id: NodeId,
        mut offset: usize,
        enters: &impl Fn(NodeId) -> bool,
        visit: &mut impl FnMut(FragmentId, Range<usize>),
    ) {
        let node = &self.nodes[id];
        for &child in &node.children {
            let end = offset + self.width(node, child);
            let child = child as usize;
            if node.is_leaf && child != self.end().index() {
                visit(FragmentId::from_index(child), offset..end);
            } else if !node.is_leaf && enters(NodeId::from_index(child)) {
                self.walk(NodeId::from_index(child), offset, enters, visit);
            }
            offset = end;
        }
    }
}

/// A place between two fragments.
#[derive(Clone, Copy)]
pub(super) enum Side {
    Before(FragmentId),
    After(FragmentId),
}
