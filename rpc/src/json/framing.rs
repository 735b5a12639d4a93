//! Finds where JSON messages end. Each byte is looked at once, however the reads are split.

use crate::{Inbox, MAX_MESSAGE};

pub(crate) const CONTENT_LENGTH: &[u8] = b"content-length";
/// A longer line of a header is passed over.
const MAX_HEADER_LINE: usize = 4096;

/// What marks the end of a message.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Framing {
    /// The end of its line, or the brace that closes it if that comes first.
    Lines,
    /// The bracket that closes it, on any line. Strings may be in single quotes.
    Values,
    /// The `Content-Length` in the header before it.
    Headers,
}

/// What some bytes at the start of the input are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Piece {
    /// One message, which may turn out not to be JSON.
    Message,
    /// The start of a message that is over the limit. Its rest is filler.
    TooLong,
    /// The end of a header that gives no length.
    NoLength,
    /// White space, a header, or what is being skipped.
    Filler,
}

/// Cuts pieces off input that the caller keeps.
pub struct Cutter {
    framing: Framing,
    limit: usize,
    /// How many of the unread bytes have been looked at.
    scanned: usize,
    /// The start of the message or header line has been given up.
    is_skipping: bool,
    brackets: Brackets,
    header: Header,
}

#[derive(Default)]
struct Brackets {
    depth: usize,
    quote: Option<u8>,
    is_escaped: bool,
    /// The last byte outside strings that was no white space.
    last: Option<u8>,
    is_at_line_start: bool,
}

#[derive(Clone, Copy)]
enum Header {
    Due,
    Begun(Option<usize>),
    /// With the bytes of the body that are left.
    Done(usize),
}

impl Cutter {
    /// At the start of a message.
    pub fn new(framing: Framing) -> Self {
        Self::with_limit(framing, MAX_MESSAGE)
    }

    fn with_limit(framing: Framing, limit: usize) -> Self {
        Self { framing, limit, scanned: 0, is_skipping: false, brackets: Brackets::default(), header: Header::Due }
    }

    /// The first piece and its length, which the caller must then take off `unread`. `None` asks for more input.
    pub fn cut(&mut self, unread: &[u8], has_ended: bool) -> Option<(Piece, usize)> {
        match (self.framing, self.header) {
            (Framing::Headers, Header::Done(len)) => self.cut_body(unread, len, has_ended),
            _ if unread.is_empty() => None,
            (Framing::Headers, _) => self.cut_header_line(unread),
            _ => self.cut_value(unread, has_ended),
        }
    }

    fn cut_value(&mut self, unread: &[u8], has_ended: bool) -> Option<(Piece, usize)> {
        if self.brackets.last.is_none() && unread[0].is_ascii_whitespace() {
            return Some((Piece::Filler, unread.len() - unread.trim_ascii_start().len()));
        }
        let end = self.brackets.end(unread, self.scanned, self.framing).or(has_ended.then_some(unread.len()));
        let len = end.unwrap_or(unread.len());
        let piece = match end {
            _ if self.is_skipping => Piece::Filler,
            _ if len > self.limit => Piece::TooLong,
            Some(_) => Piece::Message,
            None => {
                self.scanned = len;
                return None;
            }
        };
        (self.scanned, self.is_skipping) = (0, end.is_none());
        if end.is_some() {
            self.brackets = Brackets::default();
        }
        Some((piece, len))
    }

    fn cut_header_line(&mut self, unread: &[u8]) -> Option<(Piece, usize)> {
        let Some(end) = memchr::memchr(b'\n', &unread[self.scanned..]).map(|at| self.scanned + at) else {
            // Its end is kept, since a header may follow on what a wrong length left over.
            let excess = unread.len().saturating_sub(2 * MAX_HEADER_LINE);
            let dropped = if excess > 0 { excess + MAX_HEADER_LINE } else { 0 };
            self.scanned = unread.len() - dropped;
            return (dropped > 0).then_some((Piece::Filler, dropped));
        };
        self.scanned = 0;
        let line = unread[end.saturating_sub(MAX_HEADER_LINE)..end].trim_ascii();
        let mut piece = Piece::Filler;
        self.header = match (self.header, line.is_empty()) {
            (Header::Begun(Some(len)), true) => {
                self.is_skipping = len > self.limit;
                piece = if self.is_skipping { Piece::TooLong } else { piece };
                Header::Done(len)
            }
            (Header::Begun(None), true) => {
                piece = Piece::NoLength;
                Header::Due
            }
            (_, true) => Header::Due,
            (Header::Begun(len), false) => Header::Begun(length_in(line).or(len)),
            (_, false) => Header::Begun(length_in(line)),
        };
        Some((piece, end + 1))
    }

    fn cut_body(&mut self, unread: &[u8], len: usize, has_ended: bool) -> Option<(Piece, usize)> {
        let here = len.min(unread.len());
        if here == len || has_ended {
            self.header = Header::Due;
            return Some((if std::mem::take(&mut self.is_skipping) { Piece::Filler } else { Piece::Message }, here));
        }
        (self.is_skipping && here > 0).then(|| {
            self.header = Header::Done(len - here);
            (Piece::Filler, here)
        })
    }
}

fn length_in(line: &[u8]) -> Option<usize> {
    let (name, value) = line.split_at(memchr::memrchr(b':', line)?);
    let name = &name[name.len().checked_sub(CONTENT_LENGTH.len())?..];
    str::from_utf8(&value[1..]).ok().filter(|_| name.eq_ignore_ascii_case(CONTENT_LENGTH))?.trim().parse().ok()
}

impl Brackets {
    /// Goes on from `at`. A broken message is ended where no JSON could go on, so that it swallows no others: at a line
    /// end in a string, or before a line that opens an array where no value is due.
    fn end(&mut self, bytes: &[u8], mut at: usize, framing: Framing) -> Option<usize> {
        let spans_lines = framing == Framing::Values;
        loop {
            let byte = *bytes.get(at)?;
            if let Some(quote) = self.quote {
                if std::mem::take(&mut self.is_escaped) && byte != b'\n' {
                    at += 1;
                    continue;
                }
                at += memchr::memchr3(quote, b'\\', b'\n', &bytes[at..])? + 1;
                match bytes[at - 1] {
                    b'\n' => return Some(at),
                    b'\\' => self.is_escaped = true,
                    _ => self.quote = None,
                }
                continue;
            }
            let is_junk = self.depth == 0 && self.last.is_some();
            let is_value_due = matches!(self.last, None | Some(b'[' | b',' | b':'));
            match byte {
                b'\n' if is_junk || !spans_lines => return Some(at + 1),
                b'[' if spans_lines && (is_junk || self.is_at_line_start && !is_value_due) => return Some(at),
                _ if is_junk => {}
                b'{' => self.depth += 1,
                b'[' if spans_lines || self.depth > 0 => self.depth += 1,
                _ if self.depth == 0 => {}
                b']' | b'}' if self.depth == 1 => return Some(at + 1),
                b']' | b'}' => self.depth -= 1,
                b'"' => self.quote = Some(byte),
                b'\'' if spans_lines && (is_value_due || self.last == Some(b'{')) => self.quote = Some(byte),
                _ => {}
            }
            if !byte.is_ascii_whitespace() {
                self.last = Some(byte);
            }
            self.is_at_line_start = byte == b'\n';
            at += 1;
        }
    }
}

impl Inbox {
    /// The next piece that is no filler. `None` at the end of input. Safe to cancel.
    #[doc(hidden)]
    pub async fn piece(&mut self, cutter: &mut Cutter) -> Option<(Piece, &[u8])> {
        let mut has_ended = false;
        loop {
            match cutter.cut(self.unread(), has_ended) {
                Some((Piece::Filler, len)) => drop(self.consume(len)),
                Some((piece, len)) => return Some((piece, self.consume(len).trim_ascii_end())),
                None if has_ended => return None,
                None => has_ended = !self.more().await,
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What comes of `input`, which must be the same for reads of every size.
    #[track_caller]
    fn check(framing: Framing, input: &str, expected: &[&str]) {
        for step in (1..40).chain([input.len()]) {
            let (mut cutter, mut unread, mut found) = (Cutter::with_limit(framing, 16), Vec::new(), Vec::new());
            for read in input.as_bytes().chunks(step).chain([&[][..]]) {
                unread.extend(read);
                while let Some((piece, len)) = cutter.cut(&unread, read.is_empty()) {
                    let text = String::from_utf8(unread.drain(..len).collect()).unwrap();
                    match piece {
                        Piece::Filler => {}
                        Piece::Message => found.push(text.trim_end().to_string()),
                        fault => found.push(format!("{fault:?}")),
                    }
                }
                assert!(unread.len() <= 2 * MAX_HEADER_LINE);
            }
            assert_eq!(found, expected, "step {step}");
        }
    }

    #[test]
    fn an_object_needs_no_line_end() {
        check(
            Framing::Lines,
            "{}{\"}\\\"\":[]} \r\n\n{\"a\":\n[1] {}\n{",
            &["{}", r#"{"}\"":[]}"#, "{\"a\":", "[1] {}", "{"],
        );
        check(
            Framing::Lines,
            "{\"far too\":\"long }\"}{}\nfar too long a line\n{}",
            &["TooLong", "{}", "TooLong", "{}"],
        );
    }

    #[test]
    fn a_value_ends_with_its_bracket() {
        check(Framing::Values, "[1,\n[2]\n][']\\'',,] [{a'b:1}]", &["[1,\n[2]\n]", r"[']\'',,]", "[{a'b:1}]"]);
        check(Framing::Values, "[1,\"far too ] long\\\\\"][2]", &["TooLong", "[2]"]);
    }

    #[test]
    fn a_broken_value_swallows_no_other() {
        check(
            Framing::Values,
            "[\"a\\\n[1]junk[2]]\n[{a:1}\n[3]",
            &["[\"a\\", "[1]", "junk", "[2]", "]", "[{a:1}", "[3]"],
        );
    }

    #[test]
    fn a_header_gives_the_length() {
        let framed = |len: usize, body: &str| format!("Content-Length: {len}\r\nContent-Type: x\r\n\r\n{body}");
        check(Framing::Headers, &(framed(2, "{}\r\n") + "content-length:1\n\n1" + &framed(0, "")), &["{}", "1", ""]);
        check(Framing::Headers, &(framed(17, &"\n".repeat(17)) + &framed(9, "cut")), &["TooLong", "cut"]);
        check(Framing::Headers, &("Content-Length: x\r\n\r\n{}".to_string() + &framed(1, "1")), &["NoLength", "1"]);
        check(Framing::Headers, &(framed(1, &"x".repeat(20_000)) + &framed(1, "1")), &["x", "1"]);
    }
}
