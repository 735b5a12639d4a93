//! How the screen is divided among splits.

use ratatui::layout::{Constraint, Direction, Rect};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct SplitId(pub u64);

/// A tree whose leaves are the splits. A group has at least two parts, which share its room equally.
///
/// Two splits stacked on the right of a third are `Group(Horizontal, [Split, Group(Vertical, [Split, Split])])`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Layout {
    Split(SplitId),
    Group(Direction, Vec<Layout>),
}

impl Default for Layout {
    fn default() -> Self {
        Self::Split(SplitId::default())
    }
}

impl Layout {
    /// Puts `new` to the right of `old`, or below it.
    pub(crate) fn insert(&mut self, old: SplitId, new: SplitId, direction: Direction) {
        match self {
            Self::Split(id) if *id == old => *self = Self::Group(direction, vec![Self::Split(old), Self::Split(new)]),
            Self::Split(_) => {}
            Self::Group(own, parts) => match parts.iter().position(|part| *part == Self::Split(old)) {
                Some(index) if *own == direction => parts.insert(index + 1, Self::Split(new)),
                _ => parts.iter_mut().for_each(|part| part.insert(old, new, direction)),
            },
        }
    }

    /// The only split stays.
    pub(crate) fn remove(&mut self, id: SplitId) {
        let Self::Group(_, parts) = self else { return };
        parts.retain(|part| *part != Self::Split(id));
        parts.iter_mut().for_each(|part| part.remove(id));
        if let [only] = &mut parts[..] {
            *self = std::mem::take(only);
        }
    }

    /// Each split with its place, in reading order. One column is left free between those that are side by side.
    pub(crate) fn arrange(&self, area: Rect) -> Vec<(SplitId, Rect)> {
        match self {
            Self::Split(id) => vec![(*id, area)],
            Self::Group(direction, parts) => {
                let shares = ratatui::layout::Layout::new(*direction, vec![Constraint::Fill(1); parts.len()]);
                let places = shares.spacing(u16::from(*direction == Direction::Horizontal)).split(area);
                parts.iter().zip(&*places).flat_map(|(part, place)| part.arrange(place.intersection(area))).collect()
            }
        }
    }
}
