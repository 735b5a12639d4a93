//! Text objects: motions that have both their ends, or that extend a selection.

mod brackets;
mod comments;
mod prose;
mod quotes;
mod tags;
mod words;

use crate::motions::{Motion, Mover, Origin};
use crate::{Pos, Shape};

#[rustfmt::skip]
static OBJECTS: &[(&str, Mover)] = &[
    ("w", |from| words::word(from, false)),
    ("W", |from| words::word(from, true)),
    ("s", prose::sentences),
    ("p", prose::paragraphs),
    ("b()", |from| brackets::block(from, '(', ')')),
    ("B{}", |from| brackets::block(from, '{', '}')),
    ("[]", |from| brackets::block(from, '[', ']')),
    ("<>", |from| brackets::block(from, '<', '>')),
    ("\"", |from| quotes::quoted(from, b'"')),
    ("'", |from| quotes::quoted(from, b'\'')),
    ("`", |from| quotes::quoted(from, b'`')),
    ("t", tags::element),
];

/// `name` is `gc`, or else `i` or `a` and a key.
pub(crate) fn named(name: &str) -> Option<Mover> {
    if name == "gc" {
        return Some(comments::comment);
    }
    let key = name.strip_prefix(['i', 'a']).filter(|key| key.len() == 1)?;
    OBJECTS.iter().find(|(keys, _)| keys.contains(key)).map(|(_, mover)| *mover)
}

impl Origin<'_> {
    /// Whether it is an `a` object, which takes its delimiters or the blanks beside it.
    fn is_outer(&self) -> bool {
        self.command.name.starts_with('a')
    }

    /// The selection's other end, if more than one character is selected.
    fn distant_anchor(&self) -> Option<Pos> {
        self.anchor.filter(|anchor| *anchor != self.at)
    }

    /// For an object that makes a selection of lines one of characters, but leaves a block as it is.
    fn shape_within_lines(&self) -> Option<Shape> {
        (self.vi.window().visual.get() == Some(Shape::Lines)).then_some(Shape::Chars)
    }
}

impl Motion {
    fn starting(self, start: Pos, shape: Shape) -> Self {
        Self { from: Some(start), shape: Some(shape), ..self }
    }
}
