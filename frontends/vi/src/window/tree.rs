//! The tree of rectangles that a tab's windows fill.
//!
//! Each window's node has one row more than its text, for a status line, and one column more, for a separator. At the
//! edge of the screen that row or column may lie outside it.

use std::cmp::Reverse;
use std::rc::Rc;

use crate::{Opt, Window};

/// The direction in which nodes follow each other, and an index into a size.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Axis {
    Down,
    Across,
}

/// One cell of text, and its status line or separator.
const ONE_CELL: usize = 2;

/// What a leaf asks of the layout.
pub(super) trait Pane: Clone {
    /// Whether it keeps its size for as long as others can give or take room.
    fn is_fixed(&self, axis: Axis) -> bool;
    /// With its status line or separator.
    fn smallest(&self, axis: Axis) -> usize;
}

impl Pane for Rc<Window> {
    fn is_fixed(&self, axis: Axis) -> bool {
        self.options.flag(if axis == Axis::Down { Opt::WinFixHeight } else { Opt::WinFixWidth })
    }

    fn smallest(&self, axis: Axis) -> usize {
        let Some(session) = self.session.upgrade() else { return ONE_CELL };
        let text = session.editor.options.count(if axis == Axis::Down { Opt::WinMinHeight } else { Opt::WinMinWidth });
        text.clamp(usize::from(session.window().id == self.id), u16::MAX.into()) + 1
    }
}

#[derive(Clone)]
pub(super) struct LayoutNode<T> {
    /// Rows and columns.
    pub size: [usize; 2],
    pub content: Content<T>,
}

#[derive(Clone)]
pub(super) enum Content<T> {
    Leaf(T),
    /// Two or more, none of which is a group along the same axis.
    Group(Axis, Vec<LayoutNode<T>>),
}

/// The index of a child at each level, from the root to a leaf.
pub(super) type Route<'a> = &'a [usize];

impl<T: Pane> LayoutNode<T> {
    pub(super) fn leaf(item: T, size: [usize; 2]) -> Self {
        Self { size, content: Content::Leaf(item) }
    }

    fn children(&self) -> &[Self] {
        if let Content::Group(_, children) = &self.content { children } else { &[] }
    }

    fn runs_along(&self, axis: Axis) -> bool {
        matches!(self.content, Content::Group(own, _) if own == axis)
    }

    pub(super) fn at(&mut self, route: Route) -> &mut Self {
        match route.split_first() {
            Some((&index, rest)) if index < self.children().len() => &mut *self.children_mut()[index].at(rest),
            _ => self,
        }
    }

    pub(super) fn children_mut(&mut self) -> &mut [Self] {
        if let Content::Group(_, children) = &mut self.content { children } else { &mut [] }
    }

    pub(super) fn route_to(&self, is_it: &impl Fn(&T) -> bool) -> Option<Vec<usize>> {
        match &self.content {
            Content::Leaf(item) => is_it(item).then(Vec::new),
            Content::Group(_, children) => children
                .iter()
                .enumerate()
                .find_map(|(index, child)| Some([index].into_iter().chain(child.route_to(is_it)?).collect())),
        }
    }

    /// Each leaf with its top left corner and its size, in reading order.
    pub(super) fn leaves(&self, mut corner: [usize; 2], found: &mut impl FnMut(&T, [usize; 2], [usize; 2])) {
        match &self.content {
            Content::Leaf(item) => found(item, corner, self.size),
            Content::Group(axis, children) => {
                for child in children {
                    child.leaves(corner, found);
                    corner[*axis as usize] += child.size[*axis as usize];
                }
            }
        }
    }

    /// The most windows that a line along `axis` crosses.
    fn lanes(&self, axis: Axis) -> usize {
        let each = self.children().iter().map(|child| child.lanes(axis));
        if self.runs_along(axis) { each.sum() } else { each.max().unwrap_or(1) }
    }

    fn smallest(&self, axis: Axis) -> usize {
        let each = self.children().iter().map(|child| child.smallest(axis));
        match &self.content {
            Content::Leaf(item) => item.smallest(axis),
            _ if self.runs_along(axis) => each.sum(),
            _ => each.max().unwrap_or(ONE_CELL),
        }
    }

    fn is_fixed(&self, axis: Axis) -> bool {
        let mut each = self.children().iter().map(|child| child.is_fixed(axis));
        match &self.content {
            Content::Leaf(item) => item.is_fixed(axis),
            _ if self.runs_along(axis) => each.all(|it| it),
            _ => each.any(|it| it),
        }
    }

    fn spare(&self, axis: Axis) -> usize {
        self.size[axis as usize].saturating_sub(self.smallest(axis))
    }

    /// The difference goes to the last child that can take it, or to the first.
    pub(super) fn stretch(&mut self, axis: Axis, size: usize, from_start: bool) {
        let (old, size) = (self.size[axis as usize], size.max(self.smallest(axis)));
        self.size[axis as usize] = size;
        if !self.runs_along(axis) {
            return self.children_mut().iter_mut().for_each(|child| child.stretch(axis, size, from_start));
        }
        let mut children: Vec<_> = self.children_mut().iter_mut().collect();
        if !from_start {
            children.reverse();
        }
        share_change(children, axis, old, size, from_start);
    }

    /// Whether one more window fits beside the one at `route`, or along the edge of all if that is empty.
    pub(super) fn has_room(&mut self, route: Route, axis: Axis, may_push: bool) -> bool {
        let groups = (0..route.len()).filter(|_| may_push);
        groups.chain([route.len()]).any(|depth| {
            let node = self.at(&route[..depth]);
            (depth == route.len() || node.runs_along(axis)) && node.spare(axis) >= ONE_CELL
        })
    }

    /// Gives `item` a part of the node at `route`: `text` cells, or half.
    pub(super) fn split(&mut self, route: Route, axis: Axis, item: T, after: bool, text: Option<usize>) {
        let least = self.at(route).smallest(axis) + item.smallest(axis).max(ONE_CELL);
        if self.at(route).size[axis as usize] < least {
            self.resize(route, axis, least);
        }
        let old = self.at(route);
        let (whole, mut new) = (old.size, Self::leaf(item, old.size));
        let wanted = text.unwrap_or(whole[axis as usize].saturating_sub(1) / 2);
        new.size[axis as usize] = wanted.saturating_add(1).min(old.spare(axis)).max(ONE_CELL);
        let mut kept = old.clone();
        kept.stretch(axis, whole[axis as usize].saturating_sub(new.size[axis as usize]), !after);
        old.content = Content::Group(axis, if after { vec![kept, new] } else { vec![new, kept] });
        self.tidy();
    }

    /// Takes a leaf out. Returns the axis of its group, and the first leaf of the neighbour that got its room.
    pub(super) fn remove(&mut self, route: Route, favours_previous: impl Fn(Axis) -> bool) -> Option<(Axis, T)> {
        let (&index, parent) = route.split_last()?;
        let Content::Group(axis, children) = &mut self.at(parent).content else { return None };
        let (axis, gone) = (*axis, children.remove(index));
        // The nearest that is not fixed, or else the nearest.
        let is_backward = favours_previous(axis);
        let rank = |&at: &usize| {
            let distance = if at < index { index - 1 - at } else { at - index };
            (children[at].is_fixed(axis), distance, (at < index) != is_backward)
        };
        let chosen = (0..children.len()).min_by_key(rank)?;
        let to_next = chosen >= index;
        let neighbour = &mut children[chosen];
        neighbour.stretch(axis, neighbour.size[axis as usize] + gone.size[axis as usize], to_next);
        let mut heir = None;
        neighbour.leaves([0, 0], &mut |item, _, _| heir = heir.take().or_else(|| Some(item.clone())));
        self.tidy();
        Some((axis, heir?))
    }

    /// Restores what [`Content::Group`] promises, and makes each group as large as its children.
    fn tidy(&mut self) {
        let Content::Group(axis, children) = &mut self.content else { return };
        for mut child in std::mem::take(children) {
            child.tidy();
            match child.content {
                Content::Group(inner, more) if inner == *axis => children.extend(more),
                _ => children.push(child),
            }
        }
        self.size[*axis as usize] = children.iter().map(|child| child.size[*axis as usize]).sum();
        if children.len() == 1 {
            *self = children.remove(0);
        }
    }

    /// Takes room from the nodes after it, then from those before it, then from outside its group.
    pub(super) fn resize(&mut self, route: Route, axis: Axis, size: usize) {
        let Some((&index, above)) = route.split_last() else { return };
        let parent = self.at(above);
        if !parent.runs_along(axis) {
            return self.resize(above, axis, size);
        }
        let size = size.max(parent.children()[index].smallest(axis));
        let others = parent.smallest(axis) - parent.children()[index].smallest(axis);
        if size.saturating_add(others) > parent.size[axis as usize] {
            self.resize(above, axis, size.saturating_add(others));
        }
        let parent = self.at(above);
        let size = size.min(parent.size[axis as usize].saturating_sub(others));
        let (before, rest) = parent.children_mut().split_at_mut(index);
        let Some((own, after)) = rest.split_first_mut() else { return };
        let old = own.size[axis as usize];
        own.stretch(axis, size, false);
        let neighbours = after.iter_mut().chain(before.iter_mut().rev()).collect();
        share_change(neighbours, axis, own.size[axis as usize], old, false);
    }

    /// Moves the far edge of the node at `route`, or of the nearest group around it that has a neighbour there.
    pub(super) fn drag(&mut self, route: Route, axis: Axis, offset: isize) {
        let Some((&index, above)) = route.split_last() else { return };
        let parent = self.at(above);
        if !parent.runs_along(axis) || index + 1 == parent.children().len() {
            return self.drag(above, axis, offset);
        }
        let (before, after) = parent.children_mut().split_at_mut(index + 1);
        let before: Vec<_> = before.iter_mut().rev().collect();
        let after: Vec<_> = after.iter_mut().collect();
        let (mut growing, shrinking) = if offset > 0 { (before, after) } else { (after, before) };
        let mut moved = 0;
        for node in shrinking {
            let taken = node.spare(axis).min(offset.unsigned_abs() - moved);
            node.stretch(axis, node.size[axis as usize] - taken, offset > 0);
            moved += taken;
        }
        let nearest = growing.swap_remove(0);
        nearest.stretch(axis, nearest.size[axis as usize] + moved, offset < 0);
    }

    /// Makes the windows that are not fixed as even as can be. The one at `favoured` gets any odd cell, and `least`
    /// cells if it can. With `only_near`, nodes beside the favoured one's are left as they are.
    pub(super) fn equalise(&mut self, axis: Axis, favoured: Option<Route>, least: usize, only_near: bool) {
        let inner = |index: usize| favoured.and_then(|route| route.strip_prefix(&[index]));
        let size = self.size[axis as usize];
        let is_along = self.runs_along(axis);
        let sizes = if is_along { self.even_sizes(axis, favoured, least) } else { vec![size; self.children().len()] };
        for (index, (child, size)) in self.children_mut().iter_mut().zip(sizes).enumerate() {
            child.stretch(axis, size, false);
            if is_along || !only_near || inner(index).is_some() {
                child.equalise(axis, inner(index), least, only_near && !is_along);
            }
        }
    }

    /// For the children of a group along `axis`.
    fn even_sizes(&self, axis: Axis, favoured: Option<Route>, least: usize) -> Vec<usize> {
        let children = self.children();
        let mut sizes: Vec<_> = children.iter().map(|child| child.size[axis as usize]).collect();
        let free: Vec<_> = (0..children.len()).filter(|&index| !children[index].is_fixed(axis)).collect();
        let lanes: usize = free.iter().map(|&index| children[index].lanes(axis)).sum();
        let room: usize = free.iter().map(|&index| sizes[index]).sum();
        let smallest: usize = free.iter().map(|&index| children[index].smallest(axis)).sum();
        if lanes == 0 || room < lanes * ONE_CELL || smallest > lanes * (room / lanes) {
            return sizes;
        }
        let favoured = favoured.and_then(|route| route.first().copied()).filter(|index| free.contains(index));
        let cells = room - lanes;
        let most = (cells + 1 - lanes).min(room + ONE_CELL - 1 - smallest.max(ONE_CELL));
        let own = favoured.map_or(0, |_| cells.div_ceil(lanes).max(least.min(most)));
        let mut rest = cells - own;
        let mut others = lanes - usize::from(favoured.is_some());
        for index in free {
            let is_favoured = favoured == Some(index);
            let count = children[index].lanes(axis) - usize::from(is_favoured);
            let share = (count * rest + others / 2).checked_div(others).unwrap_or(0);
            sizes[index] = share + children[index].lanes(axis) + if is_favoured { own } else { 0 };
            rest -= share;
            others -= count;
        }
        sizes
    }
}

/// Makes nodes that had `old` cells between them have `new`, changing as few of the first ones as will do, and
/// fixed ones last, the largest of those first.
fn share_change<T: Pane>(mut nodes: Vec<&mut LayoutNode<T>>, axis: Axis, old: usize, new: usize, from_start: bool) {
    let (mut gain, mut loss) = (new.saturating_sub(old), old.saturating_sub(new));
    nodes.sort_by_key(|node| node.is_fixed(axis).then(|| Reverse(node.spare(axis))));
    for node in nodes {
        let taken = loss.min(node.spare(axis));
        node.stretch(axis, node.size[axis as usize] + gain - taken, from_start);
        (gain, loss) = (0, loss - taken);
    }
}
