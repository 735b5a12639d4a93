//! Finds in linear time where a pattern may match, so that the matcher need not try every place.

use std::ops::Range;

use memchr::memmem;
use regex_automata::nfa::thompson::WhichCaptures;
use regex_automata::{Input, meta};
use regex_syntax::hir::{self, Class, ClassUnicode, ClassUnicodeRange, Hir, Repetition};

use super::Subject;
use super::classes::range;
use super::parse::Properties;
use super::tree::{Assertion, COMPOSING_BLOCKS, Look, Node, may_be_composing};
use crate::limits::COMPILED_PATTERN;

/// It matches wherever the pattern does, and perhaps elsewhere too.
pub(super) struct Finder {
    engine: Engine,
    /// In plain text, it matches just what the pattern does.
    is_exact: bool,
}

enum Engine {
    Literal(Box<memmem::Finder<'static>>),
    Regex(meta::Regex),
}

impl Finder {
    pub(super) fn of_literal(text: &str) -> Self {
        Self { engine: Engine::Literal(Box::new(memmem::Finder::new(text).into_owned())), is_exact: true }
    }

    /// There is none for a pattern that is too large.
    pub(super) fn new(tree: &Node, properties: &Properties, subject: Subject) -> Option<Self> {
        let mut translator =
            Translator { subject, spans_lines: properties.spans_lines, is_exact: !properties.is_marked };
        let config = meta::Config::new().nfa_size_limit(Some(COMPILED_PATTERN)).which_captures(WhichCaptures::Implicit);
        let regex = meta::Builder::new().configure(config).build_from_hir(&translator.node(tree)).ok()?;
        Some(Self { engine: Engine::Regex(regex), is_exact: translator.is_exact })
    }

    pub(super) fn find(&self, haystack: &str, from: usize) -> Option<Range<usize>> {
        match &self.engine {
            Engine::Literal(finder) => {
                finder.find(&haystack.as_bytes()[from..]).map(|at| from + at..from + at + finder.needle().len())
            }
            Engine::Regex(regex) => regex.search(&Input::new(haystack).range(from..)).map(|found| found.range()),
        }
    }

    /// Whether what it has found is the pattern's match. Composing characters and carriage returns leave a doubt.
    pub(super) fn is_certain(&self, haystack: &str, found: &Range<usize>) -> bool {
        let around = &haystack
            [haystack.floor_char_boundary(found.start.saturating_sub(1))..haystack.ceil_char_boundary(found.end + 1)];
        self.is_exact
            && !around.as_bytes().contains(&b'\r')
            && (around.is_ascii() || !around.contains(may_be_composing))
    }
}

struct Translator {
    subject: Subject,
    spans_lines: bool,
    is_exact: bool,
}

fn one_of(class: ClassUnicode) -> Hir {
    Hir::class(Class::Unicode(class))
}

fn any_number(class: ClassUnicode, greedy: bool) -> Hir {
    Hir::repetition(Repetition { min: 0, max: None, greedy, sub: Box::new(one_of(class)) })
}

fn composing() -> Hir {
    any_number(
        ClassUnicode::new(COMPOSING_BLOCKS.iter().map(|&(first, last)| ClassUnicodeRange::new(first, last))),
        true,
    )
}

impl Translator {
    /// For a part that is only approximated.
    fn loosely(&mut self, hir: Hir) -> Hir {
        self.is_exact = false;
        hir
    }

    fn node(&mut self, node: &Node) -> Hir {
        let in_lines = self.subject == Subject::Lines;
        match node {
            Node::Char(c) => one_of(range(*c, *c)),
            Node::Set(set) => {
                let member = Hir::concat(vec![one_of(set.members.clone()), composing()]);
                match set.has_line_end {
                    true if in_lines => Hir::alternation(vec![Hir::literal(*b"\r\n"), Hir::literal(*b"\n"), member]),
                    true => Hir::alternation(vec![Hir::literal(*b"\n"), member]),
                    false => member,
                }
            }
            Node::Cluster(..) => self.loosely(Hir::concat(vec![one_of(range('\0', char::MAX)), composing()])),
            Node::Composing => composing(),
            Node::Assert(Assertion::LineStart) if in_lines => Hir::look(hir::Look::StartLF),
            Node::Assert(Assertion::LineEnd) if in_lines => Hir::look(hir::Look::EndCRLF),
            Node::Assert(Assertion::LineStart | Assertion::TextStart) => Hir::look(hir::Look::Start),
            Node::Assert(Assertion::LineEnd) => Hir::look(hir::Look::End),
            Node::Save(_) => Hir::empty(),
            Node::BackReference(_) => {
                let mut any = range('\0', char::MAX);
                if in_lines && !self.spans_lines {
                    any.difference(&range('\n', '\n'));
                }
                self.loosely(any_number(any, false))
            }
            Node::Sequence(nodes) => Hir::concat(nodes.iter().map(|node| self.node(node)).collect()),
            Node::Alternatives(nodes) => Hir::alternation(nodes.iter().map(|node| self.node(node)).collect()),
            Node::Repeat(inner, bounds) => {
                // A repeated character is run as a set, and takes composing characters with it.
                let tail = if matches!(**inner, Node::Char(_)) { composing() } else { Hir::empty() };
                let sub = Box::new(Hir::concat(vec![self.node(inner), tail]));
                Hir::repetition(Repetition { min: bounds.least, max: bounds.most, greedy: !bounds.is_lazy, sub })
            }
            Node::Look(Look::Atomic, inner) => {
                let inner = self.node(inner);
                self.loosely(inner)
            }
            Node::Assert(_) | Node::Look(..) => self.loosely(Hir::empty()),
        }
    }
}
