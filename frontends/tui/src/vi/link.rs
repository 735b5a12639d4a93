//! The msgpack-rpc connection to the daemon.

use std::io::{self, Read, Write};
use std::pin::Pin;
use std::sync::mpsc::Sender;
use std::task::{Context, Poll};

use ropewalk_rpc::Inbox;
use ropewalk_rpc::msgpack::{Fault, Frames, Item, Pack, Reader, Writer};
use tokio::io::{AsyncRead, ReadBuf};

use crate::terminal::Input;

const REQUEST: i64 = 0;
const RESPONSE: i64 = 1;
const NOTIFICATION: i64 = 2;

pub(super) enum Message {
    Request {
        id: i64,
        method: String,
    },
    Response {
        id: i64,
        error: Option<String>,
    },
    /// `arguments` is a packed array.
    Notification {
        method: String,
        arguments: Vec<u8>,
    },
    /// No message of the daemon's: what the clipboard had for its request `id`.
    Pasted {
        id: i64,
        text: io::Result<Option<Vec<u8>>>,
    },
}

impl Message {
    fn parse(mut body: Reader) -> Option<Self> {
        body.array()?;
        match body.integer()? {
            REQUEST => Some(Self::Request { id: body.integer()?, method: text(&mut body)? }),
            RESPONSE => Some(Self::Response { id: body.integer()?, error: error_message(body) }),
            NOTIFICATION => Some(Self::Notification { method: text(&mut body)?, arguments: body.0.to_vec() }),
            _ => None,
        }
    }
}

pub(super) fn text(reader: &mut Reader) -> Option<String> {
    Some(String::from_utf8_lossy(reader.bytes()?).into())
}

/// An error is nil, or its type and its message.
pub(super) fn error_message(mut error: Reader) -> Option<String> {
    error.array()?;
    error.integer()?;
    text(&mut error)
}

/// The value under `key` in a map.
pub(super) fn field<'a>(mut map: Reader<'a>, key: &str) -> Option<Reader<'a>> {
    let Item::Map(len) = map.item()? else { return None };
    let mut entries = (0..len).map_while(|_| Some((map.bytes()?, map.value()?)));
    entries.find(|(name, _)| *name == key.as_bytes()).map(|(_, value)| value)
}

/// The values in an array. Anything else has none.
pub(super) fn elements(array: Reader) -> impl Iterator<Item = Reader> {
    array.elements().into_iter().flatten()
}

/// A string that need not be UTF-8.
pub(super) struct Bytes<'a>(pub &'a [u8]);

impl Pack for Bytes<'_> {
    fn pack(&self, out: &mut Writer) {
        out.string(self.0);
    }
}

pub(super) struct Link {
    sink: Box<dyn Write>,
    last_id: i64,
}

impl Link {
    /// A thread reads all that the daemon sends, so that a write never waits on a daemon that is waiting on us.
    pub(super) fn new(
        source: impl Read + Send + 'static,
        sink: impl Write + 'static,
        inputs: Sender<Input<Message>>,
    ) -> io::Result<Self> {
        let runtime = tokio::runtime::Builder::new_current_thread().build()?;
        std::thread::spawn(move || {
            let mut frames = Frames::new(Inbox::new(Blocking(Box::new(source))));
            loop {
                match runtime.block_on(frames.next()) {
                    Some(Ok(frame)) => Message::parse(Reader(frame)).map(|message| inputs.send(Input::Core(message))),
                    Some(Err(Fault::TooLong(_))) => continue,
                    Some(Err(Fault::Garbled)) | None => return inputs.send(Input::Lost).is_ok(),
                };
            }
        });
        Ok(Self { sink: Box::new(sink), last_id: 0 })
    }

    pub(super) fn notify(&mut self, method: &str, arguments: impl Pack) {
        self.send((NOTIFICATION, method, arguments));
    }

    pub(super) fn command(&mut self, command: &str) {
        self.notify("nvim_command", (command,));
    }

    /// Returns the id that the response will have.
    pub(super) fn request(&mut self, method: &str, arguments: impl Pack) -> i64 {
        self.last_id += 1;
        self.send((REQUEST, self.last_id, method, arguments));
        self.last_id
    }

    pub(super) fn respond(&mut self, id: i64, outcome: Result<impl Pack, String>) {
        match outcome {
            Ok(result) => self.send((RESPONSE, id, (), result)),
            Err(cause) => self.send((RESPONSE, id, &*cause, ())),
        }
    }

    /// If it fails, the reader finds the connection closed and says so.
    fn send(&mut self, message: impl Pack) {
        let _ = self.sink.write_all(&Writer::of(message).0);
    }
}

/// Lets the codec, which is asynchronous, read a blocking stream. It must have a thread to itself.
struct Blocking(Box<dyn Read>);

impl AsyncRead for Blocking {
    fn poll_read(mut self: Pin<&mut Self>, _: &mut Context, buffer: &mut ReadBuf) -> Poll<io::Result<()>> {
        loop {
            match self.0.read(buffer.initialize_unfilled()) {
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                outcome => return Poll::Ready(outcome.map(|len| buffer.advance(len))),
            }
        }
    }
}
