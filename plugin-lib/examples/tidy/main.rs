//! Marks white space at the ends of lines, counts it in the status bar, and removes it on command.

use std::collections::BTreeSet;
use std::ops::Range;

use ropewalk_plugin::{Buffer, Buffers, Error, Plugin, Result, Update, Value, ViewId};

#[derive(Default)]
struct Tidy {
    /// Buffers are looked at when there is time, so a burst of typing costs one pass.
    stale: BTreeSet<ViewId>,
}

fn trailing_blanks(text: &str) -> Vec<Range<usize>> {
    let (mut found, mut start) = (Vec::new(), 0);
    for line in text.split_inclusive('\n') {
        let content = line.trim_end_matches(['\r', '\n']);
        let blanks = start + content.trim_end_matches([' ', '\t']).len()..start + content.len();
        found.extend(Some(blanks).filter(|blanks| !blanks.is_empty()));
        start += line.len();
    }
    found
}

impl Plugin for Tidy {
    fn opened(&mut self, buffer: &mut Buffer) -> Result<()> {
        self.stale.insert(buffer.id());
        Ok(())
    }

    fn changed(&mut self, buffer: &mut Buffer, _: &Update) -> Result<()> {
        self.opened(buffer)
    }

    fn command(&mut self, buffer: &mut Buffer, method: &str, _: Value) -> Result<Value> {
        if method != "trim" {
            return Err(Error::Failed(format!("tidy has no command `{method}`")));
        }
        let blanks = trailing_blanks(buffer.text()?);
        buffer.edit(blanks.iter().map(|range| (range.clone(), "")))?;
        Ok(blanks.len().into())
    }

    fn idle(&mut self, buffers: &mut Buffers) -> Result<bool> {
        let Some(id) = self.stale.pop_first() else { return Ok(false) };
        if let Some(buffer) = buffers.get_mut(&id) {
            let blanks = trailing_blanks(buffer.text()?);
            match blanks.len() {
                0 => buffer.remove_status("tidy"),
                count => buffer.set_status("tidy", format!("{count} untidy")),
            }
            let scope = buffer.scope(["invalid.illegal.whitespace"]);
            buffer.set_spans(0..buffer.size(), blanks.into_iter().map(|range| (range, scope)));
        }
        Ok(true)
    }
}

fn main() {
    ropewalk_plugin::run(Tidy::default());
}
