//! The two halves of a WebSocket, whatever protocol it carries.

use std::time::Duration;

use axum::extract::ws::{CloseFrame, Message, WebSocket};
use futures_util::stream::{SplitSink, SplitStream};
use futures_util::{SinkExt, StreamExt};
use tokio::sync::Mutex;
use tokio::time::timeout;

use crate::bucket::Bucket;
use crate::sessions::End;

/// Of a frame from a page, in bytes. It has room for the largest browser file that travels whole.
pub(crate) const LARGEST_FRAME: usize = 16 << 20;
/// How long the frame that says why a socket closes may wait for a page that does not read.
const LAST_WORD: Duration = Duration::from_secs(1);

pub(crate) struct Sink(Mutex<SplitSink<WebSocket, Message>>);

impl Sink {
    pub(crate) fn new(sink: SplitSink<WebSocket, Message>) -> Self {
        Self(Mutex::new(sink))
    }

    /// Waits until the socket has taken it, so nothing piles up here for a slow page. A failure is left for the
    /// reader to find, since keys may still wait there.
    pub(crate) async fn send(&self, message: Message) {
        let _ = self.0.lock().await.send(message).await;
    }

    pub(crate) async fn close(&self, code: u16, reason: &str) {
        // A control frame holds no more.
        let reason = reason[..reason.floor_char_boundary(120)].into();
        let _ = timeout(LAST_WORD, self.send(Message::Close(Some(CloseFrame { code, reason })))).await;
    }
}

pub(crate) struct Source {
    stream: SplitStream<WebSocket>,
    bucket: Bucket,
}

impl Source {
    pub(crate) fn new(stream: SplitStream<WebSocket>) -> Self {
        Self { stream, bucket: Bucket::full() }
    }

    /// The next frame, no sooner than the limit on their rate allows.
    pub(crate) async fn next(&mut self) -> Result<Message, End> {
        self.bucket.take().await;
        match self.stream.next().await {
            Some(Ok(message)) => Ok(message),
            Some(Err(cause)) if is_too_big(&cause) => Err(End::TooBig),
            Some(Err(_)) | None => Err(End::OfSocket),
        }
    }
}

/// The downcast needs our `tungstenite` to be the version that axum uses.
fn is_too_big(error: &axum::Error) -> bool {
    let cause = std::error::Error::source(error).and_then(|cause| cause.downcast_ref());
    matches!(cause, Some(tungstenite::Error::Capacity(_)))
}
