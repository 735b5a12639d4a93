//! The writing half of a connection.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::Duration;

use tokio::io::{AsyncWrite, AsyncWriteExt};
use tokio::sync::Notify;

use crate::MAX_BACKLOG;

/// How long [`Outbox::room`] waits for a peer to take any bytes at all.
const PATIENCE: Duration = Duration::from_secs(1);

/// A buffer that grew past this for one large message is given back afterwards.
const KEPT_CAPACITY: usize = 1 << 20;

/// Why output is being discarded.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Closed {
    /// The peer closed its end.
    #[error("the peer closed the connection")]
    ByPeer,
    /// The peer let too much output pile up.
    #[error("the peer left more than the limit of {} MiB of output unread", MAX_BACKLOG >> 20)]
    Overflow,
}

/// A queue of bytes that a task of its own writes out, so that sending never blocks.
///
/// The stream is closed when the last clone is dropped; [`Outbox::drained`] first, to lose nothing.
#[derive(Clone)]
pub struct Outbox(Rc<Handle>);

struct Handle {
    shared: Rc<Shared>,
    writer: tokio::task::AbortHandle,
    limit: usize,
}

#[derive(Default)]
struct Shared {
    queue: RefCell<Vec<u8>>,
    /// Bytes that the writer took from the queue and has yet to write.
    writing: Cell<usize>,
    /// The peer ran out our patience and has taken nothing since.
    stalled: Cell<bool>,
    closed: Cell<Option<Closed>>,
    queued: Notify,
    progressed: Notify,
}

impl Outbox {
    /// Writes to `sink`.
    pub fn new(sink: impl AsyncWrite + Unpin + 'static) -> Self {
        Self::with_limit(sink, MAX_BACKLOG)
    }

    fn with_limit(sink: impl AsyncWrite + Unpin + 'static, limit: usize) -> Self {
        let shared = Rc::new(Shared::default());
        let pumped = shared.clone();
        let writer = tokio::task::spawn_local(async move {
            if pumped.pump(sink).await.is_err() {
                pumped.close(Closed::ByPeer);
            }
        });
        Self(Rc::new(Handle { shared, writer: writer.abort_handle(), limit }))
    }

    /// Queues the bytes that `write` appends.
    pub fn send(&self, write: impl FnOnce(&mut Vec<u8>)) {
        let shared = &self.0.shared;
        if self.backlog() > self.0.limit {
            self.0.writer.abort();
            shared.close(Closed::Overflow);
        }
        if shared.closed.get().is_none() {
            write(&mut shared.queue.borrow_mut());
            shared.queued.notify_one();
        }
    }

    /// How many bytes the peer has yet to take.
    pub fn backlog(&self) -> usize {
        self.0.shared.queue.borrow().len() + self.0.shared.writing.get()
    }

    /// Why output is being discarded, if it is.
    pub fn closed(&self) -> Option<Closed> {
        self.0.shared.closed.get()
    }

    /// Waits until everything queued has been written or discarded.
    pub async fn drained(&self) {
        while self.backlog() > 0 {
            self.0.shared.progressed.notified().await;
        }
    }

    /// Waits while the backlog is large and shrinking, so that a peer that reads, however slowly, is never dropped.
    pub async fn room(&self) {
        let shared = &self.0.shared;
        while self.backlog() > self.0.limit / 8 && !shared.stalled.get() {
            shared.stalled.set(tokio::time::timeout(PATIENCE, shared.progressed.notified()).await.is_err());
        }
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        self.writer.abort();
    }
}

impl Shared {
    async fn pump(&self, mut sink: impl AsyncWrite + Unpin) -> std::io::Result<()> {
        let mut batch = Vec::new();
        loop {
            self.queued.notified().await;
            std::mem::swap(&mut batch, &mut self.queue.borrow_mut());
            let mut rest = &batch[..];
            while !rest.is_empty() {
                self.writing.set(rest.len());
                match sink.write(rest).await? {
                    0 => return Err(std::io::ErrorKind::WriteZero.into()),
                    written => rest = &rest[written..],
                }
                sink.flush().await?;
                self.writing.set(rest.len());
                self.stalled.set(false);
                self.progressed.notify_waiters();
            }
            batch.clear();
            batch.shrink_to(KEPT_CAPACITY);
        }
    }

    fn close(&self, why: Closed) {
        self.closed.set(Some(why));
        self.queue.take();
        self.writing.set(0);
        self.progressed.notify_waiters();
    }
}

#[cfg(test)]
mod tests {
    use tokio::io::{AsyncReadExt, duplex};
    use tokio::task::LocalSet;

    use super::*;

    fn run(test: impl Future<Output = ()>) {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build().unwrap();
        LocalSet::new().block_on(&runtime, test);
    }

    #[test]
    fn a_slow_reader_gets_everything_in_order() {
        run(async {
            let (sink, mut source) = duplex(3);
            let outbox = Outbox::with_limit(sink, 64);
            let reader = tokio::spawn(async move {
                let mut bytes = Vec::new();
                source.read_to_end(&mut bytes).await.map(|_| bytes)
            });
            for byte in 0..100 {
                outbox.room().await;
                outbox.send(|queue| queue.extend([byte; 20]));
            }
            outbox.drained().await;
            drop(outbox);
            assert_eq!(reader.await.unwrap().unwrap(), (0..100).flat_map(|byte| [byte; 20]).collect::<Vec<u8>>());
        });
    }

    #[test]
    fn a_peer_that_never_reads_is_dropped() {
        run(async {
            let (sink, _source) = duplex(3);
            let outbox = Outbox::with_limit(sink, 64);
            (0..5).for_each(|_| outbox.send(|queue| queue.extend([0; 20])));
            assert_eq!((outbox.closed(), outbox.backlog()), (Some(Closed::Overflow), 0));
        });
    }

    #[test]
    fn output_to_a_closed_peer_is_discarded() {
        run(async {
            let outbox = Outbox::new(duplex(3).0);
            outbox.send(|queue| queue.extend(b"anyone?"));
            outbox.drained().await;
            assert_eq!(outbox.closed(), Some(Closed::ByPeer));
        });
    }
}
