//! Reads what Vim reads, which is more than JSON.

use ropewalk_rpc::MAX_NESTING;
use ropewalk_script::limits::ITEMS;
use ropewalk_script::{Dict, Error, Result, Value, fail, from_bytes};

use super::Dialect;

/// How much of the input an error quotes.
const QUOTED: usize = 60;

/// Blank input is `v:none`.
pub(crate) fn decode(bytes: &[u8], dialect: Dialect) -> Result<Value> {
    let mut reader = Reader { rest: bytes, is_js: dialect == Dialect::Js, values: 0 };
    let value = if reader.peek().is_some() { reader.value(0)? } else { Value::Null };
    if reader.peek().is_some() {
        fail!("E488: Trailing characters: {}", reader.place());
    }
    Ok(value)
}

struct Reader<'a> {
    rest: &'a [u8],
    is_js: bool,
    /// A value takes many times the memory of its text, so their number has a limit of its own.
    values: usize,
}

impl<'a> Reader<'a> {
    fn place(&self) -> String {
        String::from_utf8_lossy(&self.rest[..self.rest.len().min(QUOTED)]).into()
    }

    fn broken(&self) -> Error {
        Error::new(format!("E491: JSON decode error at '{}'", self.place()))
    }

    fn take(&mut self, len: usize) -> &'a [u8] {
        let (taken, rest) = self.rest.split_at(len.min(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn take_while(&mut self, passes: impl Fn(u8) -> bool) -> &'a [u8] {
        self.take(self.rest.iter().take_while(|byte| passes(**byte)).count())
    }

    /// The next byte that is no white space.
    fn peek(&mut self) -> Option<u8> {
        self.rest = self.rest.trim_ascii_start();
        self.rest.first().copied()
    }

    fn eat(&mut self, byte: u8) -> bool {
        self.peek() == Some(byte) && !self.take(1).is_empty()
    }

    fn value(&mut self, depth: usize) -> Result<Value> {
        self.values += 1;
        match self.peek() {
            _ if self.values > ITEMS => fail!("E342: The message is over the limit of {ITEMS} values"),
            Some(b'[' | b'{') if depth == MAX_NESTING => {
                fail!("E491: The message nests deeper than the limit of {MAX_NESTING}")
            }
            Some(b'[') => self.list(depth + 1),
            Some(b'{') => self.dict(depth + 1),
            Some(quote) if self.is_quote(quote) => self.string(quote).map(Value::from),
            _ => self.word().or_else(|| self.number()).ok_or_else(|| self.broken()),
        }
    }

    fn is_quote(&self, byte: u8) -> bool {
        byte == b'"' || byte == b'\'' && self.is_js
    }

    /// Calls `item` for each, up to `close`. A comma may follow the last.
    fn items(&mut self, close: u8, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.take(1);
        while !self.eat(close) {
            item(self)?;
            if !self.eat(b',') && self.peek() != Some(close) {
                return Err(self.broken());
            }
        }
        Ok(())
    }

    fn list(&mut self, depth: usize) -> Result<Value> {
        let mut items = Vec::new();
        self.items(b']', |reader| {
            let is_slot = reader.is_js && reader.peek() == Some(b',') && reader.values < ITEMS;
            reader.values += usize::from(is_slot);
            items.push(if is_slot { Value::Null } else { reader.value(depth)? });
            Ok(())
        })?;
        Ok(Value::List(items.into()))
    }

    fn dict(&mut self, depth: usize) -> Result<Value> {
        let dict = Dict::default();
        self.items(b'}', |reader| {
            let key = reader.key()?;
            if !reader.eat(b':') {
                return Err(reader.broken());
            } else if dict.contains(&key) {
                fail!("E938: Duplicate key in JSON: \"{key:.QUOTED$}\"");
            }
            dict.set(&key, reader.value(depth)?);
            Ok(())
        })?;
        Ok(dict.into())
    }

    fn key(&mut self) -> Result<String> {
        match self.peek() {
            Some(quote) if self.is_quote(quote) => self.string(quote),
            _ if self.is_js => Ok(from_bytes(self.take_while(|byte| byte > b' ' && byte != b':')).into()),
            _ => Ok(self.number().ok_or_else(|| self.broken())?.string()?.to_string()),
        }
    }

    fn word(&mut self) -> Option<Value> {
        let words = [
            ("true", Value::Bool(true)),
            ("false", Value::Bool(false)),
            ("null", Value::Null),
            ("nan", f64::NAN.into()),
            ("infinity", f64::INFINITY.into()),
            ("-infinity", f64::NEG_INFINITY.into()),
        ];
        let is_next =
            |word: &str| self.rest.get(..word.len()).is_some_and(|it| it.eq_ignore_ascii_case(word.as_bytes()));
        let (word, value) = words.into_iter().find(|(word, _)| is_next(word))?;
        self.take(word.len());
        Some(value)
    }

    fn number(&mut self) -> Option<Value> {
        let len = self.rest.iter().take_while(|byte| matches!(byte, b'0'..=b'9' | b'-' | b'+' | b'.' | b'e' | b'E'));
        let text = str::from_utf8(&self.rest[..len.count()]).ok()?;
        let digits = text.strip_prefix('-').unwrap_or(text);
        let value = if !digits.starts_with(|c: char| c.is_ascii_digit()) {
            return None;
        } else if digits.bytes().all(|byte| byte.is_ascii_digit()) {
            Value::Number(text.parse().unwrap_or(if text == digits { i64::MAX } else { i64::MIN }))
        } else {
            Value::Float(text.parse().ok()?)
        };
        self.take(text.len());
        Some(value)
    }

    fn string(&mut self, quote: u8) -> Result<String> {
        let (start, mut bytes) = (self.rest, Vec::new());
        self.take(1);
        while let Some(len) = memchr::memchr2(quote, b'\\', self.rest) {
            bytes.extend(self.take(len));
            if self.take(1) == [quote] {
                return Ok(String::from_utf8(bytes).unwrap_or_else(|stray| from_bytes(stray.as_bytes()).into()));
            }
            match self.take(1) {
                b"b" => bytes.push(8),
                b"f" => bytes.push(12),
                b"n" => bytes.push(b'\n'),
                b"r" => bytes.push(b'\r'),
                b"t" => bytes.push(b'\t'),
                b"u" => bytes.extend(self.escaped_char()?.encode_utf8(&mut [0; 4]).bytes()),
                other => bytes.extend(other),
            }
        }
        self.rest = start;
        Err(self.broken())
    }

    /// What follows `\u`. Half of a surrogate pair is the replacement character.
    fn escaped_char(&mut self) -> Result<char> {
        let unit = |digits: &[u8]| {
            digits.get(..4)?.iter().try_fold(0, |sum, digit| Some(sum << 4 | char::from(*digit).to_digit(16)? as u16))
        };
        let first = unit(self.rest).ok_or_else(|| self.broken())?;
        self.take(4);
        let second = self.rest.strip_prefix(b"\\u").and_then(unit);
        let decoded = char::decode_utf16([first].into_iter().chain(second)).next().and_then(|decoded| decoded.ok());
        if decoded.is_some_and(|c| c.len_utf16() == 2) {
            self.take(6);
        }
        Ok(decoded.unwrap_or(char::REPLACEMENT_CHARACTER))
    }
}
