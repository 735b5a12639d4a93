//! What one plugin has laid over one buffer.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use serde_json::Value;
use syntect::parsing::Scope;

use crate::change::{Bias, Change, Mapper};
use crate::error::{Error, Result};
use crate::theme::{Style, Styler};
use crate::view::spans::{Span, Spans};

const MOST_STACKS: usize = 1 << 16;
/// Only this many of a stack's innermost scopes are kept.
const DEEPEST_STACK: usize = 64;
const MOST_SPANS: usize = 1 << 22;
const MOST_ANNOTATIONS: usize = 10_000;
/// A stack remembers its style in this many themes.
const THEMES_REMEMBERED: usize = 4;

pub(crate) type Annotated = (Range<usize>, Rc<Value>);

#[derive(Default)]
pub(crate) struct Layer {
    stacks: Vec<Stack>,
    /// Each has the index of a stack.
    spans: Spans<u32>,
    /// By type, in order of their starts. They may overlap.
    annotations: BTreeMap<Rc<str>, Vec<Annotated>>,
    /// How many times its diagnostics have been set.
    pub(crate) diagnostics_version: u64,
}

struct Stack {
    scopes: Vec<Scope>,
    styles: RefCell<Vec<(u64, Style)>>,
    kinds: OnceCell<Rc<[&'static str]>>,
}

impl Stack {
    fn style(&self, styler: &Styler) -> Style {
        let (mut styles, theme) = (self.styles.borrow_mut(), styler.theme_id());
        styles.iter().find(|(known, _)| *known == theme).map(|(_, style)| *style).unwrap_or_else(|| {
            styles.truncate(THEMES_REMEMBERED - 1);
            styles.insert(0, (theme, styler.style(&self.scopes)));
            styles[0].1
        })
    }
}

fn check_count(what: &str, count: usize, limit: usize) -> Result<()> {
    if count > limit {
        Err(Error::Limit(format!("the buffer would have over the limit of {limit} {what}")))
    } else {
        Ok(())
    }
}

impl Layer {
    pub(crate) fn follow(&mut self, change: &Change) {
        self.spans.follow(change);
        self.annotations.values_mut().for_each(|annotations| follow(annotations, change));
    }

    /// A scope that syntect cannot hold matches no theme, and is left out.
    pub(crate) fn add_stacks(&mut self, stacks: &[Vec<String>]) -> Result<()> {
        check_count("scope stacks", self.stacks.len() + stacks.len(), MOST_STACKS)?;
        self.stacks.extend(stacks.iter().map(|names| {
            let innermost = &names[names.len().saturating_sub(DEEPEST_STACK)..];
            let scopes = innermost.iter().filter_map(|name| Scope::new(name).ok()).collect();
            Stack { scopes, styles: RefCell::default(), kinds: OnceCell::new() }
        }));
        Ok(())
    }

    /// Replaces the spans `within` a range of the text as it was before `since`. Any part of a span that lies outside
    /// the range, or before the end of the span before it, is left out.
    pub(crate) fn set_spans(
        &mut self,
        within: Range<usize>,
        spans: impl ExactSizeIterator<Item = Span<u32>>,
        since: &Change,
    ) -> Result<()> {
        let cleared = Mapper::new(since).map_range(&within);
        let first = self.spans.count_while(|old| old.end <= cleared.start);
        let replaced = first..self.spans.count_while(|old| old.start < cleared.end).max(first);
        check_count("spans", self.spans.len() - replaced.len() + spans.len(), MOST_SPANS)?;
        let edge = |index| self.spans.get(index).filter(|_| !replaced.is_empty());
        let (mut fresh, mut mapper, mut at) = (Vec::with_capacity(spans.len() + 2), Mapper::new(since), within.start);
        fresh.extend(edge(first).map(|old| Span { end: cleared.start, ..old }));
        for span in spans {
            if span.value as usize >= self.stacks.len() {
                return Err(Error::Invalid(format!("there is no scope {}", span.value)));
            }
            let start = span.start.clamp(at, within.end);
            at = span.end.clamp(start, within.end);
            let moved = mapper.map_range(&(start..at));
            fresh.push(Span { start: moved.start, end: moved.end.min(cleared.end), ..span });
        }
        fresh.extend(edge(replaced.end.saturating_sub(1)).map(|old| Span { start: cleared.end, ..old }));
        fresh.retain(|span| span.start < span.end);
        self.spans.splice(replaced, &fresh);
        Ok(())
    }

    /// Replaces the annotations of one type that start `within` a range, ends included, of the text before `since`.
    pub(crate) fn set_annotations(
        &mut self,
        kind: &str,
        within: Range<usize>,
        mut fresh: Vec<Annotated>,
        since: &Change,
    ) -> Result<()> {
        let cleared = since.map(within.start, Bias::Before)..=since.map(within.end, Bias::After);
        let old = self.annotations.get(kind).into_iter().flatten();
        let mut all: Vec<_> = old.filter(|(range, _)| !cleared.contains(&range.start)).cloned().collect();
        let others: usize =
            self.annotations.iter().filter(|(other, _)| ***other != *kind).map(|(_, all)| all.len()).sum();
        check_count("annotations", others + all.len() + fresh.len(), MOST_ANNOTATIONS)?;
        fresh.sort_by_key(|(range, _)| range.start);
        follow(&mut fresh, since);
        all.append(&mut fresh);
        all.sort_by_key(|(range, _)| range.start);
        self.diagnostics_version += u64::from(kind == super::DIAGNOSTIC);
        self.annotations.insert(kind.into(), all);
        self.annotations.retain(|_, all| !all.is_empty());
        Ok(())
    }

    pub(crate) fn has_spans(&self) -> bool {
        self.spans.len() > 0
    }

    pub(crate) fn has_annotations(&self, kind: &str) -> bool {
        self.annotations.contains_key(kind)
    }

    pub(super) fn styles_in(
        &self,
        range: Range<usize>,
        styler: &Styler,
    ) -> impl Iterator<Item = (Range<usize>, Style)> {
        self.spans.touching(range).map(|span| (span.range(), self.stacks[span.value as usize].style(styler)))
    }

    pub(crate) fn kinds_in(&self, range: Range<usize>) -> impl Iterator<Item = (Range<usize>, Rc<[&'static str]>)> {
        self.spans.touching(range).map(|span| {
            let stack = &self.stacks[span.value as usize];
            (span.range(), stack.kinds.get_or_init(|| super::kinds::of_stack(&stack.scopes).collect()).clone())
        })
    }

    pub(crate) fn annotations_touching(&self, range: Range<usize>) -> impl Iterator<Item = (&Rc<str>, &Annotated)> {
        self.annotations.iter().flat_map(move |(kind, all)| {
            let started = all.iter().take_while(move |(other, _)| other.start <= range.end);
            started.filter(move |(other, _)| other.end >= range.start).map(move |annotated| (kind, annotated))
        })
    }
}

/// One goes if all its text does.
fn follow(annotations: &mut Vec<Annotated>, change: &Change) {
    let mut mapper = Mapper::new(change);
    annotations.retain_mut(|(range, _)| {
        let was_empty = Range::is_empty(range);
        *range = mapper.map_range(range);
        was_empty || !Range::is_empty(range)
    });
}
