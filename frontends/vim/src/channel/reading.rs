//! Waits for a message. Only the script that asks is held up.

use std::time::Duration;

use ropewalk_vi::{Result, Value, Vi};
use tokio::time::{Instant, timeout_at};

use super::Channel;
use super::delivery::number_of;

/// Keeps messages from the callbacks for as long as it lives, however the wait ends.
struct Reader<'a> {
    channel: &'a Channel,
    part: usize,
    awaited: Option<i64>,
}

impl<'a> Reader<'a> {
    fn new(channel: &'a Channel, part: usize, awaited: Option<i64>) -> Self {
        channel.readers.set(channel.readers.get() + 1);
        channel.outputs[part].borrow_mut().awaited.extend(awaited.map(|number| (number, None)));
        Self { channel, part, awaited }
    }

    /// Tries `take` whenever there is news. `None` after `patience`, or at the end of the output.
    fn wait(&self, vi: &Vi, patience: Duration, take: impl Fn() -> Step) -> Result<Option<Value>> {
        let (channel, deadline) = (self.channel, Instant::now() + patience);
        let output = &channel.outputs[self.part];
        loop {
            let had_room = output.borrow().has_room();
            match take() {
                Step::Found(value) => return Ok(Some(value)),
                // A flood of other messages must not put off the timeout for ever.
                Step::Passed if Instant::now() > deadline + FLOOD => return Ok(None),
                Step::Passed => vi.yield_point()?,
                Step::Dry if !output.borrow().is_open => return Ok(None),
                Step::Dry => {
                    if !had_room && output.borrow().has_room() {
                        channel.announce();
                    }
                    if vi.wait(timeout_at(deadline, channel.news.notified()))?.is_err() {
                        return Ok(None);
                    }
                }
            }
        }
    }
}

/// How long after its timeout a wait goes on through messages that have arrived already.
const FLOOD: Duration = Duration::from_secs(1);

enum Step {
    Found(Value),
    /// A message was there, but another.
    Passed,
    Dry,
}

impl Drop for Reader<'_> {
    fn drop(&mut self) {
        let channel = self.channel;
        channel.readers.set(channel.readers.get() - 1);
        self.awaited.map(|number| channel.outputs[self.part].borrow_mut().awaited.remove(&number));
        channel.announce();
    }
}

impl Channel {
    /// A line in `nl` mode, which `is_hasty` takes without its end; otherwise all that has arrived.
    pub(crate) fn read_text(&self, vi: &Vi, part: usize, patience: Duration, is_hasty: bool) -> Result<Option<Value>> {
        let take = || self.outputs[part].borrow_mut().take_text(is_hasty).map_or(Step::Dry, Step::Found);
        Reader::new(self, part, None).wait(vi, patience, take)
    }

    /// The first message, whole, whatever callback waits for it.
    pub(crate) fn read_message(&self, vi: &Vi, part: usize, patience: Duration) -> Result<Option<Value>> {
        Reader::new(self, part, None).wait(vi, patience, || {
            let mut output = self.outputs[part].borrow_mut();
            output.take_kept(|_| true).map(Step::Found).unwrap_or_else(|| match output.take_message() {
                Some(Ok((message, _))) => Step::Found(message),
                Some(Err(_)) => Step::Passed,
                None => Step::Dry,
            })
        })
    }

    /// The response with that number, whole. The messages before it are dealt with here, since the peer may need an
    /// answer first and the caller may be this channel's own callback.
    pub(crate) fn read_response(&self, vi: &Vi, part: usize, patience: Duration, number: i64) -> Result<Option<Value>> {
        let output = &self.outputs[part];
        if let Some(message) = output.borrow_mut().take_kept(|message| number_of(message) == Some(number)) {
            return Ok(Some(message));
        }
        Reader::new(self, part, Some(number)).wait(vi, patience, || {
            let arrived = output.borrow_mut().awaited.get_mut(&number).and_then(Option::take);
            match arrived {
                Some(message) => Step::Found(message),
                None if (0..self.outputs.len()).any(|part| self.deliver(vi, part)) => Step::Passed,
                None => Step::Dry,
            }
        })
    }
}
