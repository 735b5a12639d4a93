//! The tree of rectangles that a tab's windows fill.
//!
//! Each window's node has one row more than its text, for a status line, and one column more, for a separator. At the
//! edge of the screen that row or column may lie outside it.

/// The direction in which nodes follow each other, and an index into a size.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Axis {
    Down,
    Across,
}

/// One cell of text, and its status line or separator.
const SMALLEST: usize = 2;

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

impl<T: Clone> LayoutNode<T> {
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

    fn spare(&self, axis: Axis) -> usize {
        self.size[axis as usize].saturating_sub(SMALLEST * self.lanes(axis))
    }

    /// The difference goes to the last child that can take it, or to the first.
    pub(super) fn stretch(&mut self, axis: Axis, size: usize, from_start: bool) {
        let (old, size) = (self.size[axis as usize], size.max(SMALLEST * self.lanes(axis)));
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
            (depth == route.len() || node.runs_along(axis)) && node.spare(axis) >= SMALLEST
        })
    }

    /// Gives `item` a part of the node at `route`: `text` cells, or half.
    pub(super) fn split(&mut self, route: Route, axis: Axis, item: T, after: bool, text: Option<usize>) {
        let least = SMALLEST * (self.at(route).lanes(axis) + 1);
        if self.at(route).size[axis as usize] < least {
            self.resize(route, axis, least);
        }
        let old = self.at(route);
        let (whole, mut new) = (old.size, Self::leaf(item, old.size));
        let wanted = text.unwrap_or((whole[axis as usize] - 1) / 2);
        new.size[axis as usize] = wanted.saturating_add(1).min(old.spare(axis)).max(SMALLEST);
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
        let to_next = index < children.len() && (index == 0 || !favours_previous(axis));
        let neighbour = &mut children[if to_next { index } else { index - 1 }];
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
        let size = size.max(SMALLEST * parent.children()[index].lanes(axis));
        let others = SMALLEST * (parent.lanes(axis) - parent.children()[index].lanes(axis));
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

    /// Makes the windows as even as can be. The one at `favoured` gets any odd cell, and `least` cells if it can.
    /// With `only_near`, nodes beside the favoured one's are left as they are.
    pub(super) fn equalise(&mut self, axis: Axis, favoured: Option<Route>, least: usize, only_near: bool) {
        let (size, lanes, is_along) = (self.size[axis as usize], self.lanes(axis), self.runs_along(axis));
        let cells = size.saturating_sub(lanes).max(lanes);
        let own = favoured.map_or(0, |_| cells.div_ceil(lanes).max(least).min(cells + 1 - lanes));
        let (mut rest, mut others) = (cells - own, lanes - usize::from(favoured.is_some()));
        for (index, child) in self.children_mut().iter_mut().enumerate() {
            let inner = favoured.and_then(|route| route.strip_prefix(&[index]));
            child.size[axis as usize] = size;
            if is_along {
                let count = child.lanes(axis) - usize::from(inner.is_some());
                let share = (count * rest + others / 2).checked_div(others).unwrap_or(0);
                child.size[axis as usize] = share + child.lanes(axis) + if inner.is_some() { own } else { 0 };
                (rest, others) = (rest - share, others - count);
            } else if only_near && inner.is_none() {
                continue;
            }
            child.equalise(axis, inner, least, false);
        }
    }
}

/// Makes nodes that had `old` cells between them have `new`, changing as few of the first ones as will do.
fn share_change<T: Clone>(nodes: Vec<&mut LayoutNode<T>>, axis: Axis, old: usize, new: usize, from_start: bool) {
    let (mut gain, mut loss) = (new.saturating_sub(old), old.saturating_sub(new));
    for node in nodes {
        let taken = loss.min(node.spare(axis));
        node.stretch(axis, node.size[axis as usize] + gain - taken, from_start);
        (gain, loss) = (0, loss - taken);
    }
}
