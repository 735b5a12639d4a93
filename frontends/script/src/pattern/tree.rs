//! A pattern, parsed.

use std::rc::Rc;

use regex_syntax::hir::ClassUnicode;

use super::Place;

pub(super) enum Node {
    /// That character, with no composing one after it.
    Char(char),
    Set(Rc<Set>),
    /// A character, or any, that has at least these composing characters.
    Cluster(Option<char>, Rc<[char]>),
    /// `\%C`: all the composing characters that come next.
    Composing,
    Assert(Assertion),
    /// Notes the position. Slots 0 and 1 are `\zs` and `\ze`, 2 and 3 the ends of `\1`, and so on.
    Save(usize),
    BackReference(usize),
    Sequence(Vec<Node>),
    Alternatives(Vec<Node>),
    Repeat(Box<Node>, Bounds),
    Look(Look, Box<Node>),
}

#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub(super) least: u32,
    pub(super) most: Option<u32>,
    pub(super) is_lazy: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Assertion {
    LineStart,
    LineEnd,
    TextStart,
    TextEnd,
    WordStart,
    WordEnd,
    At(Place),
}

#[derive(Clone, Copy)]
pub(super) enum Look {
    /// `\@=`, or if it is not wanted `\@!`
    Ahead { is_wanted: bool },
    /// `\@<=` or `\@<!`. It looks back over at most `bytes` of a line, and over at most `characters`.
    Behind { is_wanted: bool, bytes: usize, characters: usize },
    /// `\@>`
    Atomic,
}

/// Matches one character, and the composing ones after it.
pub(super) struct Set {
    pub(super) members: ClassUnicode,
    /// A bit for each member below 128.
    ascii: u128,
    /// It matches the ending of a line, whatever its members.
    pub(super) has_line_end: bool,
}

impl Set {
    pub(super) fn node(members: ClassUnicode, has_line_end: bool) -> Node {
        let codes = members.iter().flat_map(|range| u32::from(range.start())..=u32::from(range.end()).min(127));
        let ascii = codes.fold(0, |bits, code| bits | 1 << code);
        Node::Set(Rc::new(Self { members, ascii, has_line_end }))
    }

    pub(super) fn contains(&self, c: char) -> bool {
        if c.is_ascii() {
            return self.ascii >> u32::from(c) & 1 == 1;
        }
        let ranges = self.members.ranges();
        ranges.get(ranges.partition_point(|range| range.end() < c)).is_some_and(|range| range.start() <= c)
    }
}

impl Node {
    /// How many characters it can match. `usize::MAX` stands for any number.
    pub(super) fn longest(&self) -> usize {
        match self {
            Self::Char(_) | Self::Set(_) | Self::Cluster(..) => 1,
            Self::BackReference(_) => usize::MAX,
            Self::Sequence(nodes) => nodes.iter().map(Self::longest).fold(0, usize::saturating_add),
            Self::Alternatives(nodes) => nodes.iter().map(Self::longest).max().unwrap_or(0),
            Self::Repeat(node, bounds) => {
                node.longest().saturating_mul(bounds.most.map_or(usize::MAX, |most| most as usize))
            }
            Self::Look(Look::Atomic, node) => node.longest(),
            Self::Composing | Self::Assert(_) | Self::Save(_) | Self::Look(..) => 0,
        }
    }
}

/// The stretches of Unicode that have composing characters, among others.
pub(super) const COMPOSING_BLOCKS: &[(char, char)] = &[
    ('\u{300}', '\u{36f}'),
    ('\u{483}', '\u{489}'),
    ('\u{591}', '\u{1dff}'),
    ('\u{20d0}', '\u{20ff}'),
    ('\u{302a}', '\u{302f}'),
    ('\u{3099}', '\u{309a}'),
    ('\u{fe00}', '\u{fe2f}'),
];

pub(super) fn may_be_composing(c: char) -> bool {
    c >= '\u{300}' && COMPOSING_BLOCKS.iter().any(|&(first, last)| (first..=last).contains(&c))
}

pub(super) fn is_composing(c: char) -> bool {
    may_be_composing(c) && crate::text::is_composing(c)
}
