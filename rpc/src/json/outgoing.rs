//! Writes messages straight into an [`Outbox`].

use std::io::{self, Write};

use serde::Serialize;

use super::{Error, Id};
use crate::{MAX_MESSAGE, Outbox, TooLong};

#[derive(Serialize)]
struct Call<'a, P> {
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<u64>,
    method: &'a str,
    params: P,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Response<'a, R> {
    Success { id: &'a Id, result: R },
    Failure { id: &'a Id, error: Error },
}

/// Sends a notification.
pub fn notify(outbox: &Outbox, method: &str, params: impl Serialize) {
    outbox.send(|queue| drop(write_line(queue, &Call { id: None, method, params })));
}

/// Sends a request. Its response arrives as an [`Incoming::Response`](super::Incoming::Response).
pub fn request(outbox: &Outbox, id: u64, method: &str, params: impl Serialize) {
    outbox.send(|queue| drop(write_line(queue, &Call { id: Some(id), method, params })));
}

/// Appends the line for a variant of a `#[derive(Serialize)]` enum that has parameters: the counterpart of
/// [`parse`](super::parse).
pub fn encode_call(queue: &mut Vec<u8>, id: Option<u64>, call: &impl Serialize) {
    // Serde writes `{"name":PARAMS}`, which lacks only the two keys.
    let start = queue.len();
    if write_line(queue, call).is_ok()
        && let Some(colon) = memchr::memchr(b':', &queue[start..])
    {
        let id = id.map(|id| format!(r#""id":{id},"#)).unwrap_or_default();
        let head = [b"{", id.as_bytes(), br#""method":"#, &queue[start + 1..start + colon], br#","params""#].concat();
        queue.splice(start..start + colon, head);
    }
}

/// Answers a request. A result that would pass the message limit is answered with an error instead.
pub fn respond<R: Serialize>(outbox: &Outbox, id: &Id, outcome: Result<R, Error>) {
    outbox.send(|queue| encode_response(queue, id, outcome));
}

/// Appends the line that [`respond`] would send.
pub fn encode_response<R: Serialize>(queue: &mut Vec<u8>, id: &Id, outcome: Result<R, Error>) {
    let sent = outcome.and_then(|result| {
        write_line(queue, &Response::Success { id, result }).map_err(|cause| Error::new(Error::FAILED, cause))
    });
    if let Err(error) = sent {
        let failure: Response<()> = Response::Failure { id, error };
        drop(write_line(queue, &failure));
    }
}

/// Appends a whole line or nothing.
fn write_line(queue: &mut Vec<u8>, message: &impl Serialize) -> serde_json::Result<()> {
    let start = queue.len();
    let outcome = serde_json::to_writer(Bounded { queue, end: start + MAX_MESSAGE }, message);
    match outcome {
        Ok(()) => queue.push(b'\n'),
        Err(_) => queue.truncate(start),
    }
    outcome
}

struct Bounded<'a> {
    queue: &'a mut Vec<u8>,
    end: usize,
}

impl Write for Bounded<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.queue.len() + bytes.len() > self.end {
            return Err(io::Error::other(TooLong));
        }
        self.queue.extend_from_slice(bytes);
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
