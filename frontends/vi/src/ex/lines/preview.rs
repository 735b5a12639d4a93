//! 'inccommand': what the `:substitute` that is being typed would do to the lines on the screen.

use std::ops::Range;

use ropewalk_script::{Replacement, Subject, pattern_end};

use super::blocks::blocks;
use super::substitute_syntax::{read, split};
use crate::ex::{leading_number, syntax};
use crate::{Opt, Pos, Result, Vi};

/// Lines that together have more bytes get no preview, so that a key's cost does not grow with a line.
const LONGEST: usize = 256 << 10;
const MOST_MATCHES: usize = 4096;

impl Vi<'_> {
    /// The bytes in those lines that would be replaced, each with its new text once the command has a replacement.
    pub fn substitution_preview(&self, shown: Range<usize>) -> Vec<(Range<usize>, Option<String>)> {
        let typed =
            self.session.command_line().filter(|line| line.prompt == ":" && !self.string(Opt::IncCommand).is_empty());
        typed.and_then(|line| self.preview(&line.text, shown).ok()).unwrap_or_default()
    }

    fn preview(&self, command: &str, shown: Range<usize>) -> Result<Vec<(Range<usize>, Option<String>)>> {
        let mut changes = Vec::new();
        let Some((name @ ("substitute" | "smagic" | "snomagic"), mut range, argument)) = syntax::peek(self, command)
        else {
            return Ok(changes);
        };
        let Some((delimiter, ..)) = split(&argument).0 else { return Ok(changes) };
        let after = &argument[delimiter.len_utf8()..];
        if after.is_empty() {
            return Ok(changes);
        }
        let request = read(self, name, &argument)?;
        if let (Some(count), _) = leading_number(request.rest.trim_start()) {
            range = range.end.saturating_sub(1)..range.end.saturating_sub(1) + count;
        }
        // An expression may do anything, so it is not run before the command is.
        let has_replacement = pattern_end(after, delimiter) < after.len() && !request.replacement.starts_with("\\=");
        let replacement = has_replacement.then(|| Replacement::parse(&request.replacement, Subject::Lines));
        let lines = self.buffer().lines();
        let range = range.start.max(shown.start)..range.end.min(shown.end).min(lines.count());
        let offset_of = |line| lines.offset(Pos::new(line, 0));
        let size = if request.pattern.needs_whole_text() {
            lines.text.len()
        } else {
            offset_of(range.end).saturating_sub(offset_of(range.start))
        };
        if size > LONGEST {
            return Ok(changes);
        }
        for block in blocks(&lines, range, &request.pattern, true) {
            for found in block.matches(&lines, &request.pattern, request.flags.all, has_replacement).take(MOST_MATCHES)
            {
                let (captures, _) = found?;
                let mut new = String::new();
                if let Some(replacement) = &replacement {
                    replacement.expand(self, &block.text, &captures, &mut new)?;
                }
                let old = captures[0].clone().unwrap_or_default();
                let in_text = |offset: usize| (block.offset + offset).min(lines.text.len());
                changes.push((in_text(old.start)..in_text(old.end), has_replacement.then_some(new)));
            }
        }
        Ok(changes)
    }
}
