//! Ropewalk's bundled highlighter: a plugin that parses with syntect and sends scopes, which the core turns into
//! styles. It keeps no copy of any text. `docs/languages.md` says what it leaves uncoloured.
//!
//! It serves the binary of this workspace, and is no part of the stable API.
#![doc(hidden)]

mod blocks;
mod grammar;
mod highlighter;
mod lines;
mod parser;

use std::collections::BTreeMap;

use grammar::Grammars;
use highlighter::Highlighter;
use ropewalk_plugin::{Buffer, Buffers, Error, Plugin, Result, Update, ViewId};

/// Runs the plugin on standard input and output.
pub fn run() {
    ropewalk_plugin::run(Syntect::default());
}

#[derive(Default)]
struct Syntect {
    grammars: Grammars,
    /// Plain text has none.
    highlighters: BTreeMap<ViewId, Highlighter>,
}

impl Plugin for Syntect {
    fn opened(&mut self, buffer: &mut Buffer) -> Result<()> {
        self.configured(buffer)
    }

    fn configured(&mut self, buffer: &mut Buffer) -> Result<()> {
        let id = buffer.id();
        if self.highlighters.get(&id).is_some_and(|known| known.language() == buffer.language()) {
            return Ok(());
        } else if self.highlighters.remove(&id).is_some() {
            buffer.set_spans(0..buffer.size(), []);
        }
        let grammar = self.grammars.find(buffer.language(), buffer.syntax_file());
        let is_coloured = matches!(grammar, Ok(Some(_)));
        buffer.subscribe(is_coloured, is_coloured);
        self.highlighters.extend(grammar?.map(|grammar| (id, Highlighter::new(grammar))));
        Ok(())
    }

    fn changed(&mut self, buffer: &mut Buffer, update: &Update) -> Result<()> {
        if let Some(highlighter) = self.highlighters.get_mut(&buffer.id()) {
            highlighter.follow(update.delta.as_ref());
        }
        Ok(())
    }

    fn closed(&mut self, buffer: &mut Buffer) -> Result<()> {
        self.highlighters.remove(&buffer.id());
        Ok(())
    }

    fn idle(&mut self, buffers: &mut Buffers) -> Result<bool> {
        for in_sight in [true, false] {
            for (id, highlighter) in &mut self.highlighters {
                let Some(buffer) = buffers.get_mut(id) else { continue };
                match highlighter.step(buffer, in_sight) {
                    Ok(false) | Err(Error::Outdated) => {}
                    other => return other,
                }
            }
        }
        Ok(false)
    }

    fn catch_up(&mut self, buffer: &mut Buffer) -> Result<bool> {
        let Some(highlighter) = self.highlighters.get_mut(&buffer.id()) else { return Ok(false) };
        Ok(highlighter.step(buffer, true)? || highlighter.step(buffer, false)?)
    }
}
