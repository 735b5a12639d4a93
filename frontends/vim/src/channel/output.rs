//! What has arrived from a socket, or from a job's standard output or error, and who is to get it.

use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;
use std::time::Duration;

use ropewalk_rpc::json::framing::{Cutter, Framing, Piece};
use ropewalk_rpc::{MAX_MESSAGE, TooLong};
use ropewalk_script::from_bytes;
use ropewalk_vi::{Error, Result, Value, fail};

use super::{Mode, Target, status_of};
use crate::encoding::decode;

pub(super) const DEFAULT_TIMEOUT: Duration = Duration::from_secs(2);
/// Reading pauses while this much waits for a callback.
const READ_AHEAD: usize = 1 << 20;

/// Bytes are decoded only when a message is asked for, since `ch_readraw()` may want them as they are.
pub(crate) struct Output {
    /// `sock`, `out` or `err`.
    pub name: &'static str,
    /// Where it leads, as `ch_info()` says.
    pub io: &'static str,
    pub timeout: Duration,
    pub callback: Option<Value>,
    pub target: Option<Rc<Target>>,
    /// For one message each, whatever it is.
    pub next_callbacks: VecDeque<Value>,
    /// For the response with that number.
    pub numbered_callbacks: BTreeMap<i64, Value>,
    /// The responses that someone waits for, once they are here.
    pub(super) awaited: BTreeMap<i64, Option<Value>>,
    pub(super) is_open: bool,
    /// Nothing more can be handed over until more has been read.
    pub(super) is_starved: bool,
    mode: Mode,
    bytes: Vec<u8>,
    /// Of the bytes that have not been taken.
    start: usize,
    /// So many of those hold no line end.
    searched: usize,
    cutter: Cutter,
    /// Messages that no callback took, each with the size of its text.
    kept: VecDeque<(Value, usize)>,
    kept_size: usize,
}

impl Output {
    pub(crate) fn new(name: &'static str, io: &'static str, mode: Mode) -> Self {
        Self {
            name,
            io,
            timeout: DEFAULT_TIMEOUT,
            callback: None,
            target: None,
            next_callbacks: VecDeque::new(),
            numbered_callbacks: BTreeMap::new(),
            awaited: BTreeMap::new(),
            is_open: false,
            is_starved: false,
            mode,
            bytes: Vec::new(),
            start: 0,
            searched: 0,
            cutter: Cutter::new(Framing::Values),
            kept: VecDeque::new(),
            kept_size: 0,
        }
    }

    pub(crate) fn mode(&self) -> Mode {
        self.mode
    }

    pub(crate) fn set_mode(&mut self, mode: Mode) {
        if std::mem::replace(&mut self.mode, mode) != mode {
            self.start_afresh();
        }
    }

    fn start_afresh(&mut self) {
        self.searched = 0;
        self.cutter = Cutter::new(if self.mode == Mode::Lsp { Framing::Headers } else { Framing::Values });
    }

    fn unread(&self) -> &[u8] {
        &self.bytes[self.start..]
    }

    pub(crate) fn has_data(&self) -> bool {
        let unread = if self.mode.is_text() { self.unread() } else { self.unread().trim_ascii_start() };
        !unread.is_empty() || !self.kept.is_empty()
    }

    pub(crate) fn status(&self) -> &'static str {
        status_of(self.is_open, self.has_data())
    }

    pub(super) fn has_room(&self) -> bool {
        let len = self.unread().len();
        len + self.kept_size <= MAX_MESSAGE && (len < READ_AHEAD || self.is_starved)
    }

    pub(super) fn push(&mut self, bytes: &[u8]) {
        if self.start >= self.bytes.len() / 2 {
            self.bytes.drain(..std::mem::take(&mut self.start));
            self.bytes.shrink_to(READ_AHEAD.max(2 * self.bytes.len()));
        }
        self.bytes.extend_from_slice(bytes);
        self.is_starved = false;
    }

    pub(super) fn discard(&mut self) {
        (self.bytes, self.start, self.kept, self.kept_size) = Default::default();
        self.start_afresh();
    }

    /// A line in `nl` mode, and otherwise all that there is. `is_hasty` takes a line that has not ended yet.
    pub(super) fn take_text(&mut self, is_hasty: bool) -> Option<Value> {
        let (unread, is_lines) = (self.unread(), self.mode == Mode::Nl);
        let newline = is_lines.then(|| memchr::memchr(b'\n', &unread[self.searched..])).flatten();
        let takes_all = !is_lines || is_hasty || !self.is_open || unread.len() > MAX_MESSAGE;
        let (len, taken) = match newline {
            Some(at) => (self.searched + at, self.searched + at + 1),
            None if takes_all && !unread.is_empty() => (unread.len(), unread.len()),
            None => {
                (self.searched, self.is_starved) = (unread.len(), true);
                return None;
            }
        };
        // A string holds a line feed in place of a NUL.
        let text = from_bytes(&unread[..len]).replace('\0', "\n");
        self.start += taken;
        self.start_afresh();
        Some(text.into())
    }

    /// The next message that has not been looked at, with the size of its text.
    pub(super) fn take_message(&mut self) -> Option<Result<(Value, usize)>> {
        loop {
            let Some((piece, len)) = self.cutter.cut(&self.bytes[self.start..], !self.is_open) else {
                self.is_starved = true;
                return None;
            };
            self.start += len;
            return Some(match piece {
                Piece::Filler => continue,
                Piece::Message => {
                    let message = self.decode(&self.bytes[self.start - len..self.start]);
                    // The line end is not left for `ch_readraw()`.
                    self.start = self.bytes.len() - self.unread().trim_ascii_start().len();
                    message.map(|message| (message, len))
                }
                Piece::TooLong => Err(Error::new(TooLong.to_string())),
                Piece::NoLength => Err(Error::new("the header gives no length")),
            });
        }
    }

    fn decode(&self, bytes: &[u8]) -> Result<Value> {
        match decode(bytes, self.mode.dialect())? {
            message @ Value::Dict(_) if self.mode == Mode::Lsp => Ok(message),
            Value::List(items) if self.mode != Mode::Lsp && items.len() >= 2 => Ok(items.into()),
            _ => fail!("the message has the wrong shape"),
        }
    }

    pub(super) fn keep(&mut self, message: Value, size: usize) {
        self.kept_size += size;
        self.kept.push_back((message, size));
    }

    pub(super) fn take_kept(&mut self, is_meant: impl Fn(&Value) -> bool) -> Option<Value> {
        let (message, size) = self.kept.remove(self.kept.iter().position(|(message, _)| is_meant(message))?)?;
        self.kept_size -= size;
        Some(message)
    }
}
