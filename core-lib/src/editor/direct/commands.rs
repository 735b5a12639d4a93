//! The commands that know the language, as changes that the caller makes itself.

use std::ops::Range;

use crate::change::Change;
use crate::commands::{comment, indent};
use crate::config::Settings;
use crate::editor::Core;
use crate::error::Result;
use crate::ids::BufferId;
use crate::language::indentation::Rules;
use crate::selection::{Selection, Selections};
use crate::text::{Line, Text};

/// A buffer's language and shared settings at one time. It may go to another thread.
#[derive(Default)]
pub struct Commands {
    settings: Settings,
    language: String,
    /// `None` for prose and data.
    rules: Option<Rules>,
}

fn cursor_at(offset: usize) -> Selections {
    Selection::cursor(offset).into()
}

/// Selects the lines from the start of the first to the end of the last.
fn selecting(text: &Text, lines: Range<usize>) -> Selections {
    Selection::new(text.line_start(Line(lines.start)), text.line_end(Line(lines.end.saturating_sub(1)))).into()
}

impl Commands {
    /// Enter at an offset, and the cursor after it. `None` if the language has no rules of indentation.
    pub fn newline(&self, text: &Text, offset: usize) -> Option<(Change, usize)> {
        let (change, cursors) = indent::insert_newline(text, &cursor_at(offset), self.rules.as_ref()?, &self.settings);
        Some((change, cursors.first().head))
    }

    /// The indentation for a line that is put in above `line`, or else below it. `None` as for [`Self::newline`].
    pub fn opened_line(&self, text: &Text, line: usize, is_above: bool) -> Option<String> {
        Some(indent::of_opened_line(text, Line(line), is_above, self.rules.as_ref()?, &self.settings))
    }

    /// Types a character that may close a level. `None` if its line stays where it is.
    pub fn closer(&self, text: &Text, offset: usize, typed: &str) -> Option<Change> {
        indent::insert_closer(text, &cursor_at(offset), typed, self.rules.as_ref()?, &self.settings)
    }

    /// Indents lines as the language calls for. One that has no rules is taken for C, as it is in Vim.
    pub fn reindent(&self, text: &Text, lines: Range<usize>) -> Change {
        let selections = selecting(text, lines);
        match &self.rules {
            Some(rules) => indent::reindent(text, &selections, rules, &self.settings),
            None => {
                let settings = Settings { comment: "//".into(), ..self.settings.clone() };
                indent::reindent(text, &selections, &Rules::of_c(), &settings)
            }
        }
    }

    /// Comments lines out, or back in if all are comments.
    pub fn toggle_comment(&self, text: &Text, lines: Range<usize>) -> Result<Change> {
        Ok(comment::toggle(text, &selecting(text, lines), comment::tokens(&self.settings, &self.language)?))
    }

    /// Whether the whole of a line is a comment.
    pub fn is_comment(&self, text: &Text, line: usize) -> Result<bool> {
        Ok(comment::is_comment(text, Line(line), comment::tokens(&self.settings, &self.language)?))
    }
}

#[doc(hidden)]
impl Core {
    pub fn commands(&self, buffer: BufferId) -> Commands {
        let commands = self.with_settings(buffer, |settings, buffer| Commands {
            settings: settings.clone(),
            language: buffer.language.name().into(),
            rules: Rules::of(&buffer.language),
        });
        commands.unwrap_or_default()
    }
}
