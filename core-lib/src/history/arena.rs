//! Lists that only grow, with small typed indexes. History holds millions of links, so each takes four bytes.

use std::marker::PhantomData;
use std::num::NonZeroU32;
use std::ops::{Index, IndexMut};

use serde::{Deserialize, Serialize};

/// The place of an item in its arena, counted from 1. A later item has a greater id.
pub(super) trait Id: Copy {
    fn from_index(index: usize) -> Self;
    fn index(self) -> usize;
}

pub(super) fn number_of(index: usize) -> NonZeroU32 {
    // So many items would take over 100 GB.
    u32::try_from(index + 1).ok().and_then(NonZeroU32::new).expect("history has fewer than 2^32 parts")
}

/// Declares a type of [`Id`].
macro_rules! id {
    ($(#[$comment:meta])* $visibility:vis $name:ident) => {
        $(#[$comment])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
        $visibility struct $name(std::num::NonZeroU32);

        impl $crate::history::arena::Id for $name {
            fn from_index(index: usize) -> Self {
                Self($crate::history::arena::number_of(index))
            }

            fn index(self) -> usize {
                self.0.get() as usize - 1
            }
        }
    };
}
pub(super) use id;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Arena<I, T>(Vec<T>, #[serde(skip)] PhantomData<I>);

impl<I: Id, T> Arena<I, T> {
    pub(super) fn push(&mut self, item: T) -> I {
        let id = self.next_id();
        self.0.push(item);
        id
    }

    pub(super) fn next_id(&self) -> I {
        I::from_index(self.len())
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// For an id that was read from a file.
    pub(super) fn contains(&self, id: I) -> bool {
        id.index() < self.len()
    }

    /// The item with this many after it.
    pub(super) fn at_depth(&self, depth: usize) -> Option<I> {
        self.len().checked_sub(depth)?.checked_sub(1).map(I::from_index)
    }

    pub(super) fn depth_of(&self, id: I) -> usize {
        self.len() - 1 - id.index()
    }

    pub(super) fn newest(&self) -> Option<I> {
        self.at_depth(0)
    }

    pub(super) fn iter(&self) -> impl DoubleEndedIterator<Item = (I, &T)> {
        self.0.iter().enumerate().map(|(index, item)| (I::from_index(index), item))
    }
}

impl<I, T> Default for Arena<I, T> {
    fn default() -> Self {
        Self(Vec::new(), PhantomData)
    }
}

impl<I, T> FromIterator<T> for Arena<I, T> {
    fn from_iter<Items: IntoIterator<Item = T>>(items: Items) -> Self {
        Self(items.into_iter().collect(), PhantomData)
    }
}

impl<I: Id, T> Index<I> for Arena<I, T> {
    type Output = T;

    fn index(&self, id: I) -> &T {
        &self.0[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for Arena<I, T> {
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.0[id.index()]
    }
}
