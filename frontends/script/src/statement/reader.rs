//! Cuts source into commands.

use super::table::{self, Clause};
use super::{Action, Statement};
use crate::expression::Parser;
use crate::text::leading;
use crate::{Error, Host, Result, fail};

/// Commands that may stand before `:normal`.
const MODIFIERS: &[&str] = &["silent", "unsilent", "keepjumps", "keeppatterns", "keepmarks", "noautocmd", "lockmarks"];

pub(super) struct Reader<'a> {
    host: &'a dyn Host,
    /// Over what is left of the current line.
    pub(super) parser: Parser<'a>,
    /// The lines after it.
    following: Option<&'a str>,
    /// The blocks that are open, by the names of their commands.
    pub(super) open: Vec<&'static str>,
    /// The first error in a command that divides or closes the innermost block. That is still read to its end, so
    /// that no part of it runs without its head.
    pub(super) mistake: Option<Error>,
    /// The source ended within a block.
    pub(super) unfinished: bool,
    /// The limit that ended the reading.
    pub(super) given_up: Option<Error>,
}

/// One command, which may be only a part of a statement.
pub(super) struct Command<'a> {
    pub(super) name: Option<&'static str>,
    pub(super) text: &'a str,
    pub(super) clause: Clause,
}

pub(super) fn at_end(parser: &mut Parser) -> bool {
    matches!(parser.peek(), None | Some('|' | '"' | '\n'))
}

pub(super) fn expect_end(parser: &mut Parser) -> Result<()> {
    if !at_end(parser) {
        fail!("E488: Trailing characters");
    }
    Ok(())
}

impl<'a> Reader<'a> {
    pub(super) fn of_lines(host: &'a dyn Host, source: &'a str) -> Self {
        Self { following: Some(source), ..Self::of_command_line(host, "") }
    }

    pub(super) fn of_command_line(host: &'a dyn Host, line: &'a str) -> Self {
        Self {
            host,
            parser: Parser::new(host, line),
            following: None,
            open: Vec::new(),
            mistake: None,
            unfinished: false,
            given_up: None,
        }
    }

    /// The length of what is left of a command line.
    pub(super) fn unread(&self) -> usize {
        self.parser.rest.len()
    }

    pub(super) fn skip_line(&mut self) {
        self.parser.take_while(|c| c != '\n');
    }

    /// Leaves the current line, and starts on the next. Returns that without reading it.
    pub(super) fn next_line(&mut self) -> Option<&'a str> {
        self.skip_line();
        if !self.parser.eat_adjacent("\n") {
            let source = self.following?;
            (self.parser.rest, self.following) = source.split_once('\n').map_or((source, None), |(a, b)| (a, Some(b)));
        }
        Some(leading(self.parser.rest, |c| c != '\n'))
    }

    /// Reads up to the `|` or line end after the next command.
    pub(super) fn command(&mut self) -> Option<Command<'a>> {
        loop {
            self.parser.take_while(|c| ": \t|".contains(c));
            if !at_end(&mut self.parser) && !self.parser.rest.starts_with("#!") {
                break;
            }
            self.next_line()?;
        }
        let start = self.parser.rest;
        let Some((name, parse)) = table::find(leading(start, |c| c.is_ascii_alphabetic())) else {
            let text = self.editor_command();
            return Some(Command { name: None, text, clause: Action::Command(text.into()).into() });
        };
        self.parser.take_while(|c| c.is_ascii_alphabetic());
        let parsed = parse(self).and_then(|clause| expect_end(&mut self.parser).map(|()| clause));
        if !matches!(self.parser.peek(), Some('|')) {
            self.skip_line();
        }
        let clause = parsed.unwrap_or_else(|error| table::broken(name, error));
        // A `:function` ends on a later line, whose rest is no part of `start`.
        let text = start.strip_suffix(self.parser.rest).unwrap_or(start);
        Some(Command { name: Some(name), text, clause })
    }

    fn editor_command(&mut self) -> &'a str {
        let rest = self.parser.rest;
        if is_normal(rest) {
            return self.parser.take(rest.len());
        }
        // `fnameescape()` puts a backslash before a line feed, so that the rest of a name is not run as a command.
        let end = memchr::memchr_iter(b'\n', rest.as_bytes()).find(|at| !rest[..*at].ends_with('\\'));
        let line = &rest[..end.unwrap_or(rest.len())];
        // At least a character, so that reading always gets on.
        self.parser.take(line.ceil_char_boundary(self.host.extent(line).max(1)))
    }
}

/// Whether the command is `:normal`, whose keys may include line feeds.
fn is_normal(command: &str) -> bool {
    let words = command.split(|c: char| c.is_ascii_digit() || " \t!%,$.".contains(c)).filter(|word| !word.is_empty());
    let mut words = words.skip_while(|word| word.len() >= 3 && MODIFIERS.iter().any(|name| name.starts_with(word)));
    words.next().is_some_and(|word| word.len() >= 4 && "normal".starts_with(word))
}

impl Iterator for Reader<'_> {
    type Item = Statement;

    fn next(&mut self) -> Option<Statement> {
        let command = self.command()?;
        Some(self.statement(command))
    }
}
