//! Cuts source into commands.

use super::skim::{self, JOINED};
use super::table::{self, Clause};
use super::{Action, Statement};
use crate::expression::Parser;
use crate::text::{BLANKS, leading};
use crate::{Error, Host, Result, fail};

pub(super) struct Reader<'a> {
    host: &'a dyn Host,
    /// Over what is left of the current line.
    pub(super) parser: Parser<'a>,
    /// The lines after it.
    following: Option<&'a str>,
    /// The number of the current line, if they are those of a script or a function.
    pub(super) line: Option<usize>,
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
    pub(super) line: Option<usize>,
    pub(super) clause: Clause,
}

pub(super) fn at_end(parser: &mut Parser) -> bool {
    matches!(parser.peek(), None | Some('|' | '"' | '\n'))
}

pub(super) fn expect_end(parser: &mut Parser) -> Result<()> {
    if !at_end(parser) {
        fail!("E488: Trailing characters: {}", leading(parser.rest, |c| c != '\n'));
    }
    Ok(())
}

impl<'a> Reader<'a> {
    pub(super) fn of_lines(host: &'a dyn Host, source: &'a str) -> Self {
        Self { following: Some(source), ..Self::of_command_line(host, "") }
    }

    /// Its statements know the numbers of their lines.
    pub(super) fn of_script(host: &'a dyn Host, source: &'a str) -> Self {
        Self { line: Some(0), ..Self::of_lines(host, source) }
    }

    pub(super) fn of_command_line(host: &'a dyn Host, line: &'a str) -> Self {
        Self {
            host,
            parser: Parser::new(host, line),
            following: None,
            line: None,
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
        while !self.parser.eat_adjacent("\n") {
            let source = self.following?;
            (self.parser.rest, self.following) = source.split_once('\n').map_or((source, None), |(a, b)| (a, Some(b)));
            self.line = self.line.map(|line| line + 1);
            if self.parser.rest != JOINED {
                break;
            }
            self.parser.rest = "";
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
        let line = self.line;
        let Some((name, parse)) = table::find(leading(start, |c| c.is_ascii_alphabetic())) else {
            if let Some((head, trims, marker)) = skim::lua_heredoc(start) {
                let lines = self.heredoc(marker, trims).0.join("\n");
                return Some(Command {
                    name: None,
                    text: head,
                    line,
                    clause: Action::Command(format!("{head} {lines}")).into(),
                });
            }
            let text = self.editor_command();
            let command = if skim::takes_text(text) { self.with_text_lines(text) } else { text.into() };
            return Some(Command { name: None, text, line, clause: Action::Command(command).into() });
        };
        self.parser.take_while(|c| c.is_ascii_alphabetic());
        let parsed = parse(self).and_then(|clause| expect_end(&mut self.parser).map(|()| clause));
        if !matches!(self.parser.peek(), Some('|')) {
            self.skip_line();
        }
        let clause = parsed.unwrap_or_else(|error| table::broken(name, error));
        // A `:function` ends on a later line, whose rest is no part of `start`.
        let text = start.strip_suffix(self.parser.rest).unwrap_or(start);
        Some(Command { name: Some(name), text, line, clause })
    }

    fn editor_command(&mut self) -> &'a str {
        let rest = self.parser.rest;
        let kept = if rest.contains('\n') { skim::length_with_line_feeds(rest) } else { 0 };
        // `fnameescape()` puts a backslash before a line feed, so that the rest of a name is not run as a command.
        let end = memchr::memchr_iter(b'\n', rest.as_bytes()).find(|at| *at >= kept && !rest[..*at].ends_with('\\'));
        let line = &rest[..end.unwrap_or(rest.len())];
        // At least a character, so that reading always gets on.
        self.parser.take(line.ceil_char_boundary(self.host.extent(line).max(1)))
    }

    /// The lines up to a marker, and whether that was found. `trims` takes the first line's indent off them all.
    pub(super) fn heredoc(&mut self, marker: &str, trims: bool) -> (Vec<&'a str>, bool) {
        let mut lines = Vec::new();
        let mut indent = None;
        while let Some(line) = self.next_line() {
            let blanks = leading(line, |c| trims && BLANKS.contains(&c));
            if &line[blanks.len()..] == marker {
                self.skip_line();
                return (lines, true);
            }
            indent = indent.or(Some(blanks).filter(|_| !line.is_empty()));
            let shared = blanks.bytes().zip(indent.unwrap_or_default().bytes()).take_while(|(a, b)| a == b).count();
            lines.push(&line[shared..]);
        }
        self.unfinished = true;
        (lines, false)
    }

    /// The command, and after it each line of its text with the `.` that ends them.
    fn with_text_lines(&mut self, command: &str) -> String {
        let mut lines = command.to_owned();
        while let Some(line) = self.next_line() {
            lines.extend(["\n", line]);
            self.skip_line();
            if line == "." {
                return lines;
            }
        }
        lines
    }
}

impl Iterator for Reader<'_> {
    type Item = Statement;

    fn next(&mut self) -> Option<Statement> {
        let command = self.command()?;
        Some(self.statement(command))
    }
}
