//! Turns a line into spans.

use std::collections::HashMap;
use std::ops::Range;

use ropewalk_plugin::Buffer;
use syntect::parsing::{ParseState, Scope, ScopeStack};

use crate::grammar::Grammar;

/// Scopes nested deeper than this at the end of a line start afresh, since every block holds a copy of them.
const DEEPEST_STATE: usize = 256;
/// A span is known by this many of its innermost scopes.
const DEEPEST_SPAN: usize = 32;
/// Once a buffer has this many stacks, a new one is known by its innermost scope alone.
const MOST_STACKS: usize = 1 << 15;

#[derive(Clone, PartialEq)]
pub(crate) struct State(ParseState, ScopeStack);

pub(crate) struct Parser {
    pub grammar: Grammar,
    scope_ids: HashMap<Vec<Scope>, u32>,
}

impl Parser {
    pub(crate) fn new(grammar: Grammar) -> Self {
        Self { grammar, scope_ids: HashMap::new() }
    }

    pub(crate) fn start(&self) -> State {
        State(self.grammar.start.clone(), ScopeStack::new())
    }

    /// Appends the spans of the line at `offset`. One that the grammar fails on gets none.
    pub(crate) fn parse(
        &mut self,
        buffer: &mut Buffer,
        state: &mut State,
        (offset, line): (usize, &str),
        spans: &mut Vec<(Range<usize>, u32)>,
    ) {
        // Grammars are written for lines that end in LF. The CR's place holds it, so no offset moves.
        let bare = line.strip_suffix("\r\n").map(|content| format!("{content}\n"));
        let Ok(steps) = state.0.parse_line(bare.as_deref().unwrap_or(line), &self.grammar.set) else {
            return *state = self.start();
        };
        let mut from = 0;
        for (to, step) in steps.iter().map(|(at, step)| (*at, Some(step))).chain([(line.len(), None)]) {
            if from < to {
                let id = self.id_of(buffer, state.1.as_slice());
                match spans.last_mut() {
                    Some((last, last_id)) if from > 0 && *last_id == id => last.end = offset + to,
                    _ => spans.push((offset + from..offset + to, id)),
                }
                from = to;
            }
            // A grammar that pops what it never pushed only leaves the stack as it is.
            let _ = step.map(|step| state.1.apply(step));
        }
        if state.1.len() > DEEPEST_STATE {
            *state = self.start();
        }
    }

    fn id_of(&mut self, buffer: &mut Buffer, stack: &[Scope]) -> u32 {
        let innermost = |count: usize| &stack[stack.len().saturating_sub(count)..];
        if let Some(&id) = self.scope_ids.get(innermost(DEEPEST_SPAN)) {
            return id;
        }
        let stack = innermost(if self.scope_ids.len() < MOST_STACKS { DEEPEST_SPAN } else { 1 });
        *self
            .scope_ids
            .entry(stack.into())
            .or_insert_with(|| buffer.scope(stack.iter().map(|scope| scope.build_string())))
    }
}
