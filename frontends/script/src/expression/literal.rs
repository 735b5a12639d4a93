//! Numbers, blobs and strings as they are written.

use super::{Expr, Parser};
use crate::text::{digits, leading, push_code};
use crate::value::number::{exponent_length, leading_integer};
use crate::{Result, Value, fail, to_bytes};

impl Parser<'_> {
    pub(super) fn number(&mut self, may_be_float: bool) -> Result<Value> {
        if let Some(length) = float_length(self.rest).filter(|_| may_be_float) {
            return self.take(length).parse().map(Value::Float).map_err(|_| self.invalid());
        }
        let (number, length) = leading_integer(self.rest);
        if self.rest[length..].starts_with(|c: char| c.is_ascii_alphanumeric()) {
            fail!("E15: Invalid expression: \"{}\"", self.rest);
        }
        self.take(length);
        Ok(number.into())
    }

    /// After `0z`.
    pub(super) fn blob(&mut self) -> Result<Expr> {
        let mut bytes = Vec::new();
        while let Some((byte, length)) = digits(self.rest, 16, 2) {
            if length < 2 {
                fail!("E973: Blob literal should have an even number of hex characters");
            }
            bytes.push(byte as u8);
            self.take(length);
            if self.rest.strip_prefix('.').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_hexdigit())) {
                self.take(1);
            }
        }
        Ok(Expr::Blob(bytes))
    }

    /// Text with `{expression}` in it: up to the quote that has opened it, or without one to the end.
    pub(crate) fn interpolated(&mut self, quote: Option<char>) -> Result<Expr> {
        let start = self.rest;
        let mut parts = Vec::new();
        let mut bytes = Vec::new();
        let has_escapes = quote == Some('"');
        loop {
            let is_plain = |c| !matches!(c, '{' | '}') && Some(c) != quote && !(has_escapes && c == '\\');
            bytes.extend_from_slice(&to_bytes(self.take_while(is_plain)));
            let mut ahead = self.rest.chars();
            match (ahead.next(), ahead.next()) {
                (Some(c @ ('{' | '}' | '\'')), Some(next)) if next == c => bytes.push(self.take(2).as_bytes()[0]),
                (Some('\\'), Some(escaped)) => {
                    self.take(1);
                    self.escape(escaped, &mut bytes);
                }
                (Some('}'), _) => fail!("E1278: Stray '}}' without a matching '{{': {start}"),
                (Some('{'), _) => {
                    let opened = self.rest;
                    self.take(1);
                    parts.push(Expr::Constant(Value::of_bytes(&std::mem::take(&mut bytes))));
                    parts.push(self.expression()?);
                    if !self.eat("}") {
                        fail!("E1279: Missing '}}': {opened}");
                    }
                }
                (end, _) if end == quote => break,
                _ if has_escapes => fail!("E114: Missing quote: {start}"),
                _ => fail!("E115: Missing quote: {start}"),
            }
        }
        self.take(quote.map_or(0, char::len_utf8));
        parts.push(Expr::Constant(Value::of_bytes(&bytes)));
        Ok(Expr::Interpolation(parts))
    }

    pub(super) fn single_quoted(&mut self) -> Result<Value> {
        let start = self.rest;
        while self.eat_adjacent("'") {
            let Some(length) = self.rest.find('\'') else { fail!("E115: Missing quote: {start}") };
            self.take(length + 1);
        }
        let quoted = self.since(start);
        Ok(quoted[1..quoted.len() - 1].replace("''", "'").into())
    }

    pub(super) fn double_quoted(&mut self) -> Result<Value> {
        let start = self.rest;
        self.take(1);
        let mut bytes = Vec::new();
        loop {
            bytes.extend_from_slice(&to_bytes(self.take_while(|c| c != '"' && c != '\\')));
            if self.eat_adjacent("\"") {
                return Ok(Value::of_bytes(&bytes));
            }
            let Some(escaped) = self.rest.chars().nth(1) else { fail!("E114: Missing quote: {start}") };
            self.take(1);
            self.escape(escaped, &mut bytes);
        }
    }

    /// Reads what follows a backslash, which starts with `first`.
    fn escape(&mut self, first: char, bytes: &mut Vec<u8>) {
        let after = &self.rest[first.len_utf8()..];
        let coded = match first {
            '0'..='7' => digits(self.rest, 8, 3),
            'x' | 'X' => digits(after, 16, 2).map(|(code, length)| (code, length + 1)),
            'u' => digits(after, 16, 4).map(|(code, length)| (code, length + 1)),
            'U' => digits(after, 16, 8).map(|(code, length)| (code, length + 1)),
            'b' => Some((8, 1)),
            't' => Some((9, 1)),
            'n' => Some((10, 1)),
            'f' => Some((12, 1)),
            'r' => Some((13, 1)),
            'e' => Some((27, 1)),
            _ => None,
        };
        if let Some((code, length)) = coded {
            self.take(length);
            return if matches!(first, 'u' | 'U') { push_code(bytes, code) } else { bytes.push(code as u8) };
        }
        if first == '<'
            && let Some(notation) = key_notation(after)
            && let Some(key) = self.host.special_key(notation.strip_prefix('*').unwrap_or(notation))
        {
            self.take(notation.len() + 2);
            return bytes.extend_from_slice(&to_bytes(&key));
        }
        bytes.extend_from_slice(&to_bytes(self.take(first.len_utf8())));
    }
}

/// What stands before the `>` that closes the name of a key.
fn key_notation(text: &str) -> Option<&str> {
    let name = leading(text, |c| c.is_ascii_alphanumeric() || c == '-' || c == '_' || c == '*');
    let mut rest = text[name.len()..].chars();
    match (rest.next()?, rest.next()) {
        (last, Some('>')) if name.ends_with('-') && last != '"' => Some(&text[..name.len() + last.len_utf8()]),
        ('>', _) => Some(name),
        _ => None,
    }
}

/// A float has digits on both sides of its point, and no letter or second point after it.
fn float_length(text: &str) -> Option<usize> {
    let whole = leading(text, |c| c.is_ascii_digit()).len();
    let fraction = leading(text[whole..].strip_prefix('.')?, |c| c.is_ascii_digit()).len();
    let mantissa = whole + 1 + fraction;
    let length = mantissa + exponent_length(&text[mantissa..]);
    (fraction > 0 && !text[length..].starts_with(|c: char| c.is_ascii_alphabetic() || c == '.')).then_some(length)
}
