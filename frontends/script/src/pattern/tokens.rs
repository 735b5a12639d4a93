//! Reads a pattern's characters, whose meaning depends on the mode that the pattern has set so far.

use Token::{End, Literal, Special};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Magic {
    VeryNot,
    Not,
    Plain,
    Very,
}

/// A character of the pattern, once its backslash and the mode are taken into account.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Token {
    Literal(char),
    Special(char),
    End,
}

pub(super) struct Tokens<'a> {
    pub(super) rest: &'a str,
    pub(super) magic: Magic,
    /// By `\c` or `\C`.
    pub(super) ignore_case: Option<bool>,
    /// By `\Z`.
    pub(super) ignores_composing: bool,
}

impl Tokens<'_> {
    fn token(&self) -> (Token, usize) {
        // The least mode in which a character is special without a backslash.
        let special_from = |c| match c {
            '^' | '$' => Some(Magic::Not),
            '.' | '*' | '[' | '~' => Some(Magic::Plain),
            '(' | ')' | '|' | '&' | '+' | '=' | '?' | '{' | '@' | '%' | '<' | '>' => Some(Magic::Very),
            _ => None,
        };
        let mut chars = self.rest.chars();
        match (chars.next(), chars.next()) {
            (None, _) => (End, 0),
            (Some('\\'), Some(c)) => {
                let special = special_from(c).map_or(c.is_ascii_alphanumeric() || c == '_', |least| self.magic < least);
                (if special { Special(c) } else { Literal(c) }, 1 + c.len_utf8())
            }
            (Some(c), _) if special_from(c).is_some_and(|least| self.magic >= least) => (Special(c), 1),
            (Some(c), _) => (Literal(c), c.len_utf8()),
        }
    }

    /// Applies any flags that come first.
    pub(super) fn peek(&mut self) -> Token {
        loop {
            match self.token().0 {
                Special('c') => self.ignore_case = Some(true),
                Special('C') => self.ignore_case = self.ignore_case.or(Some(false)),
                Special('Z') => self.ignores_composing = true,
                Special('v') => self.magic = Magic::Very,
                Special('m') => self.magic = Magic::Plain,
                Special('M') => self.magic = Magic::Not,
                Special('V') => self.magic = Magic::VeryNot,
                token => return token,
            }
            self.rest = &self.rest[2..];
        }
    }

    pub(super) fn next(&mut self) -> Token {
        let token = self.peek();
        self.rest = &self.rest[self.token().1..];
        token
    }

    pub(super) fn eat(&mut self, special: char) -> bool {
        self.peek() == Special(special) && self.next() != End
    }

    pub(super) fn eat_text(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    pub(super) fn next_char(&mut self) -> Option<char> {
        let mut chars = self.rest.chars();
        chars.next().inspect(|_| self.rest = chars.as_str())
    }

    pub(super) fn count(&mut self) -> Option<u32> {
        let (count, length) = crate::text::digits(self.rest, 10, usize::MAX)?;
        self.rest = &self.rest[length..];
        Some(count)
    }

    pub(super) fn backslash(&self) -> &'static str {
        if self.magic == Magic::Very { "" } else { "\\" }
    }
}
