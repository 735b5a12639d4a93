//! A token bucket that makes a reader wait, so that no message is ever dropped.

use std::time::Duration;

use tokio::time::{Instant, sleep_until};

/// How many messages may come at once.
const BURST: u32 = 1000;
/// One more may come after this long.
const REFILL: Duration = Duration::from_micros(500);

pub(crate) struct Bucket {
    /// When all the tokens taken so far will have come back.
    full_at: Instant,
}

impl Bucket {
    pub(crate) fn full() -> Self {
        Self { full_at: Instant::now() }
    }

    pub(crate) async fn take(&mut self) {
        let now = Instant::now();
        self.full_at = self.full_at.max(now) + REFILL;
        if let Some(debt) = (self.full_at - now).checked_sub(REFILL * BURST) {
            sleep_until(now + debt).await;
        }
    }
}
