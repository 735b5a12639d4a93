//! Decides what to parse next in one buffer.

use ropewalk_plugin::{Buffer, Delta, Result};

use crate::blocks::Blocks;
use crate::grammar::Grammar;
use crate::lines::Lines;
use crate::parser::{Parser, State};

/// A key costs the parsing of one block, and of those after it until the state converges.
const BLOCK_LINES: usize = 16;
const BLOCK_BYTES: usize = 2 << 10;
/// This much of a text is parsed through. Beyond it only what is in sight is, from a guess.
const EXACT_BYTES: usize = 4 << 20;
/// A place in sight that lies further than this into unparsed text is not waited for, but guessed at.
const WORTH_WAITING: usize = 8 << 10;
/// How many lines above what is in sight a guess starts, in the hope of converging before it.
const RUN_UP: usize = 50;
/// With more blocks than this, those beyond the exact part are forgotten.
const MOST_BLOCKS: usize = 1 << 15;

pub(crate) struct Highlighter {
    parser: Parser,
    blocks: Blocks<State>,
    lines: Lines,
    /// How many blocks there were after some were last forgotten.
    kept: usize,
}

impl Highlighter {
    pub(crate) fn new(grammar: Grammar) -> Self {
        let parser = Parser::new(grammar);
        Self { blocks: Blocks::new(parser.start()), parser, lines: Lines::default(), kept: 0 }
    }

    pub(crate) fn language(&self) -> &str {
        &self.parser.grammar.name
    }

    pub(crate) fn follow(&mut self, delta: Option<&Delta>) {
        self.lines = Lines::default();
        match delta {
            Some(delta) => self.blocks.follow(delta),
            None => self.blocks = Blocks::new(self.parser.start()),
        }
    }

    /// Parses one stale block: one that is in sight, or else the first. Returns whether there was one.
    pub(crate) fn step(&mut self, buffer: &mut Buffer, in_sight: bool) -> Result<bool> {
        let stale = match in_sight {
            true => buffer.visible().iter().find_map(|shown| Some((self.blocks.stale_in(shown)?, shown.start))),
            false => self.blocks.stale_in(&(0..EXACT_BYTES)).map(|index| (index, 0)),
        };
        let Some((index, wanted)) = stale else { return Ok(false) };
        let (start, wanted) = (self.blocks.get(index).0.start, wanted.min(buffer.size()));
        if wanted > start + WORTH_WAITING {
            let line = buffer.read(wanted, 0)?.first_line;
            let guess = buffer.read_from_line(line.saturating_sub(RUN_UP), 0)?.offset;
            if guess > start {
                self.blocks.guess(guess, self.parser.start());
                return self.parse(buffer, index + 1).map(|()| true);
            }
        }
        self.parse(buffer, index).map(|()| true)
    }

    fn parse(&mut self, buffer: &mut Buffer, index: usize) -> Result<()> {
        let (range, state) = self.blocks.get(index);
        let (mut state, mut at, mut spans) = (state.clone(), range.start, Vec::new());
        let end = range.end.min(buffer.size());
        // A block may grow to twice the size before it is split, so that each new line does not make a new block.
        let slack = if end - at <= 2 * BLOCK_BYTES { 2 } else { 1 };
        for _ in 0..slack * BLOCK_LINES {
            if at >= end.min(range.start + slack * BLOCK_BYTES) {
                break;
            }
            let (line, line_end) = self.lines.at(buffer, at)?;
            if let Some(line) = line {
                self.parser.parse(buffer, &mut state, (at, line), &mut spans);
            }
            at = line_end;
        }
        buffer.set_spans(range.start..at, spans);
        self.blocks.parsed(index, Some(at).filter(|&at| at < buffer.size()), state);
        if self.blocks.count() > self.kept + MOST_BLOCKS {
            buffer.set_spans(self.blocks.forget_from(EXACT_BYTES)..buffer.size(), []);
            self.kept = self.blocks.count();
        }
        Ok(())
    }
}
