//! As much of Neovim's protocol as `ropewalk ex` needs.

use std::io::{self, ErrorKind, Read, Write};

use ropewalk_rpc::msgpack::{Pack, Reader, Writer};
use ropewalk_rpc::strays::from_bytes;

use super::output;
use crate::daemon::Connection;

/// A msgpack-rpc connection that makes one request at a time, and prints the output that arrives meanwhile.
pub(super) struct Channel {
    connection: Connection,
    received: Vec<u8>,
    /// Whether the last line of output has yet to be ended.
    is_in_line: bool,
}

/// A number, if the result is one, or the message of an error.
type Answer = Result<i64, String>;

impl Channel {
    /// Its edits are those of a program named `author`.
    pub(super) fn new(connection: Connection, author: &str) -> io::Result<Self> {
        let mut channel = Self { connection, received: Vec::new(), is_in_line: false };
        let mut arguments = Writer::default();
        arguments.array(5).put("ropewalk ex").map(0).put("remote").map(0);
        arguments.map(2).put("author").put(author).put("program").put("true");
        channel.call("nvim_set_client_info", arguments)?.map_err(io::Error::other)?;
        Ok(channel)
    }

    pub(super) fn call(&mut self, method: &str, arguments: impl Pack) -> io::Result<Answer> {
        self.connection.sink.write_all(&Writer::of((0, 0, method, arguments)).0)?;
        let mut block = vec![0; 64 << 10];
        loop {
            let received = std::mem::take(&mut self.received);
            let mut rest = Reader(&received);
            let mut answer = None;
            while answer.is_none()
                && let Some(message) = Reader(rest.0).value()
            {
                rest.0 = &rest.0[message.0.len()..];
                answer = self.take(message)?;
            }
            self.received = rest.0.to_vec();
            if let Some(answer) = answer {
                return Ok(answer);
            }
            match self.connection.source.read(&mut block)? {
                0 => return Err(io::Error::new(ErrorKind::UnexpectedEof, "the daemon closed the connection")),
                len => self.received.extend(&block[..len]),
            }
        }
    }

    /// Returns the answer, if the message is one.
    fn take(&mut self, mut message: Reader) -> io::Result<Option<Answer>> {
        match (message.array(), message.integer()) {
            (Some(3), Some(2)) if message.bytes() == Some(b"output") => {
                let text = message.array().and_then(|_| message.bytes()).unwrap_or_default();
                self.is_in_line = text.last().map_or(self.is_in_line, |&last| last != b'\n');
                output::print(text).map(|()| None)
            }
            (Some(4), Some(1)) => {
                if std::mem::take(&mut self.is_in_line) {
                    output::print(&b"\n"[..])?;
                }
                message.integer();
                let error = message.value().and_then(Reader::elements).and_then(|mut parts| parts.nth(1)?.bytes());
                Ok(Some(match error {
                    Some(error) => Err(from_bytes(error).into()),
                    None => Ok(message.integer().unwrap_or(0)),
                }))
            }
            // A script can send any channel a request, and would wait for ever without a response.
            (Some(4), Some(0)) => {
                let refusal = (1, message.integer(), (0, "`ropewalk ex` has no methods"), ());
                self.connection.sink.write_all(&Writer::of(refusal).0).map(|()| None)
            }
            _ => Ok(None),
        }
    }
}
