//! The reading half of a connection.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use tokio::io::{AsyncRead, AsyncReadExt};

use crate::MAX_MESSAGE;
use crate::json::framing::CONTENT_LENGTH;

const READ_SIZE: usize = 64 << 10;
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// What a peer speaks, going by the first bytes that it sends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Protocol {
    /// One JSON object on each line.
    JsonLines,
    /// Neovim's msgpack-rpc.
    Msgpack,
    /// Nothing that is served.
    Unknown,
    /// A Vim channel in `json` or `js` mode.
    VimChannel,
    /// JSON-RPC behind a `Content-Length` header, as Vim sends in `lsp` mode.
    ContentLength,
}

/// A message that passed [`MAX_MESSAGE`]. The rest of it is skipped.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("the message is over the limit of {} MiB", MAX_MESSAGE >> 20)]
pub struct TooLong;

/// Cuts a byte stream into messages. A read error counts as the end of input.
pub struct Inbox {
    source: Box<dyn AsyncRead + Unpin>,
    buffer: Vec<u8>,
    /// Where the first message that has not been handed out starts.
    start: usize,
    /// `buffer[start..searched]` holds no line end, so a long message is searched only once.
    searched: usize,
    skipping: bool,
    ended: bool,
    limit: usize,
}

impl Inbox {
    /// Reads from `source`.
    pub fn new(source: impl AsyncRead + Unpin + 'static) -> Self {
        let source = Box::new(source);
        Self { source, buffer: Vec::new(), start: 0, searched: 0, skipping: false, ended: false, limit: MAX_MESSAGE }
    }

    /// The working folder that `ropewalk attach` sends ahead of its client's bytes: an absolute path between NULs.
    pub async fn folder(&mut self) -> Option<PathBuf> {
        loop {
            let unread = &self.buffer[self.start..];
            match unread {
                [] | [0] => {}
                [0, path @ ..] if path[0] == b'/' => {
                    if let Some(len) = memchr::memchr(0, path) {
                        let folder = OsStr::from_bytes(&path[..len]).into();
                        self.start += len + 2;
                        self.searched = self.start;
                        return Some(folder);
                    }
                }
                _ => return None,
            }
            if self.ended || unread.len() > READ_SIZE {
                return None;
            }
            self.fill().await;
        }
    }

    /// Waits for the first bytes after any white space or byte-order mark. `None` if the input ends before them.
    pub async fn protocol(&mut self) -> Option<Protocol> {
        loop {
            let unread = &self.buffer[self.start..];
            let rest = unread.strip_prefix(BYTE_ORDER_MARK).unwrap_or(unread).trim_ascii_start();
            self.start = self.buffer.len() - rest.len();
            self.searched = self.start;
            let shared = rest.len().min(CONTENT_LENGTH.len());
            let may_be_header = rest[..shared].eq_ignore_ascii_case(&CONTENT_LENGTH[..shared]);
            let is_undecided = may_be_header && shared < CONTENT_LENGTH.len() && !self.ended;
            if !BYTE_ORDER_MARK.starts_with(rest) && !is_undecided {
                return Some(match rest[0] {
                    b'{' => Protocol::JsonLines,
                    b'[' => Protocol::VimChannel,
                    _ if may_be_header && shared == CONTENT_LENGTH.len() => Protocol::ContentLength,
                    0x90..=0x9f | 0xdc | 0xdd => Protocol::Msgpack,
                    _ => Protocol::Unknown,
                });
            }
            if self.ended {
                return None;
            }
            self.fill().await;
        }
    }

    /// The next line that is not blank, without its line end. The last one needs none. Safe to cancel.
    pub async fn line(&mut self) -> Option<Result<&[u8], TooLong>> {
        loop {
            let newline = memchr::memchr(b'\n', &self.buffer[self.searched..]).map(|at| self.searched + at);
            let line = self.start..newline.unwrap_or(self.buffer.len());
            let (was_skipping, too_long) = (self.skipping, line.len() > self.limit);
            self.searched = newline.map_or(line.end, |at| at + 1);
            self.skipping = newline.is_none() && (was_skipping || too_long);
            let complete = newline.is_some() || self.ended;
            if complete || self.skipping {
                self.start = self.searched;
            }
            if !was_skipping && too_long {
                return Some(Err(TooLong));
            }
            if !was_skipping && complete && !self.buffer[line.clone()].trim_ascii().is_empty() {
                return Some(Ok(self.buffer[line].trim_ascii()));
            }
            match newline {
                Some(_) => {}
                None if self.ended => return None,
                None => self.fill().await,
            }
        }
    }

    /// What has arrived and has not been consumed, for a framing other than lines.
    #[doc(hidden)]
    pub fn unread(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    /// Takes the first `len` of the unread bytes.
    #[doc(hidden)]
    pub fn consume(&mut self, len: usize) -> &[u8] {
        self.start += len;
        self.searched = self.start;
        &self.buffer[self.start - len..self.start]
    }

    /// Waits for more unread bytes. `false` at the end of input. Safe to cancel.
    #[doc(hidden)]
    pub async fn more(&mut self) -> bool {
        if !self.ended {
            self.fill().await;
        }
        !self.ended
    }

    async fn fill(&mut self) {
        self.buffer.drain(..self.start);
        self.searched -= self.start;
        self.start = 0;
        let held = self.buffer.len();
        if held < READ_SIZE {
            self.buffer.shrink_to(2 * READ_SIZE);
        }
        if self.buffer.capacity() - held < READ_SIZE {
            // Doubles as usual, but never far past the limit.
            self.buffer.reserve_exact(held.min(self.limit.saturating_sub(held)).max(READ_SIZE));
        }
        // A read that leaves room tells tokio that the input has run dry, and a pipe holds no more than this. With more
        // room, a flood would stop for a paint after every pipeful.
        let mut source = (&mut self.source).take(READ_SIZE as u64);
        self.ended = !matches!(source.read_buf(&mut self.buffer).await, Ok(1..));
    }
}

#[cfg(test)]
mod tests {
    use tokio::io::AsyncWriteExt;

    use super::*;

    /// An inbox that gets `input` in reads of at most `step` bytes.
    fn inbox(input: &'static [u8], step: usize) -> Inbox {
        let (mut writer, reader) = tokio::io::duplex(step);
        tokio::spawn(async move { writer.write_all(input).await });
        Inbox { limit: 8, ..Inbox::new(reader) }
    }

    #[tokio::test]
    async fn lines_do_not_depend_on_how_reads_are_split() {
        for step in 1..40 {
            let mut inbox = inbox(b"one\r\n\n  \r\nfar too long a line\ntwo\nthree", step);
            let mut lines = Vec::new();
            while let Some(line) = inbox.line().await {
                lines.push(line.map(|bytes| String::from_utf8_lossy(bytes).into_owned()));
            }
            assert_eq!(lines, [Ok("one".into()), Err(TooLong), Ok("two".into()), Ok("three".into())], "step {step}");
        }
    }

    #[tokio::test]
    async fn a_long_message_is_refused_before_it_ends() {
        let mut inbox = Inbox { limit: 8, ..Inbox::new(tokio::io::repeat(b'x')) };
        assert_eq!(inbox.line().await, Some(Err(TooLong)));
    }

    #[tokio::test]
    async fn the_first_bytes_choose_the_protocol() {
        for step in [1, 64] {
            let mut json = inbox(b"\xef\xbb\xbf\r\n {}\n", step);
            assert_eq!(json.protocol().await, Some(Protocol::JsonLines));
            assert_eq!(json.line().await, Some(Ok(&b"{}"[..])));
            assert_eq!(inbox(b"GET / HTTP/1.1\r\n", step).protocol().await, Some(Protocol::Unknown));
            assert_eq!(inbox(b"[1,", step).protocol().await, Some(Protocol::VimChannel));
            assert_eq!(inbox(b"Content-Length: 2", step).protocol().await, Some(Protocol::ContentLength));
            assert_eq!(inbox(b"CONNECT a:1 HTTP/1.1", step).protocol().await, Some(Protocol::Unknown));
            assert_eq!(inbox(b"Content-", step).protocol().await, Some(Protocol::Unknown));
            assert_eq!(inbox(b" \n", step).protocol().await, None);
        }
    }
}
