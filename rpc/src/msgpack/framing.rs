//! Finds where each value of a stream ends. No byte is looked at twice, however the reads are split.

use super::reading::Extent;
use crate::{Inbox, MAX_MESSAGE};

/// Enough of a message's start to hold its id.
const START_KEPT: usize = 16;

#[derive(Debug, PartialEq, Eq)]
pub enum Fault {
    /// A value will pass [`MAX_MESSAGE`]. Here is its start; the rest is skipped.
    TooLong(Vec<u8>),
    /// The stream is no MessagePack, so nothing more can be found in it.
    Garbled,
}

pub struct Frames {
    inbox: Inbox,
    /// How far the current value is known to reach, which may be past what has arrived.
    reach: usize,
    /// How many more items it has.
    owed: u64,
    is_skipping: bool,
}

impl Frames {
    pub fn new(inbox: Inbox) -> Self {
        Self { inbox, reach: 0, owed: 1, is_skipping: false }
    }

    /// `None` at the end of input. Safe to cancel.
    pub async fn next(&mut self) -> Option<Result<&[u8], Fault>> {
        loop {
            match self.scan() {
                Ok(Some(len)) => return Some(Ok(self.inbox.consume(len))),
                Ok(None) if self.inbox.more().await => {}
                Ok(None) => return None,
                Err(fault) => return Some(Err(fault)),
            }
        }
    }

    /// The length of the next value, if all of it is here.
    fn scan(&mut self) -> Result<Option<usize>, Fault> {
        loop {
            let unread = self.inbox.unread();
            let (mut reach, mut owed) = (self.reach, self.owed);
            while owed > 0 {
                let Some(rest @ [first, ..]) = unread.get(reach..) else { break };
                let (len, children) = match Extent::of_short(*first) {
                    Some(short) => short,
                    None => match Extent::of(rest) {
                        Some(extent) if extent.is_valid() => (extent.head + extent.body, extent.children),
                        Some(_) => return Err(Fault::Garbled),
                        None => break,
                    },
                };
                (reach, owed) = (reach + len, (owed - 1).saturating_add(children));
            }
            (self.reach, self.owed) = (reach, owed);
            // Each item that is owed takes a byte at least.
            if !self.is_skipping && owed.saturating_add(reach as u64) > MAX_MESSAGE as u64 {
                self.is_skipping = true;
                return Err(Fault::TooLong(unread[..unread.len().min(START_KEPT)].to_vec()));
            }
            let is_whole = self.owed == 0 && self.reach <= unread.len();
            if self.is_skipping {
                self.reach -= self.inbox.consume(self.reach.min(self.inbox.unread().len())).len();
            }
            if !is_whole {
                return Ok(None);
            }
            self.owed = 1;
            if !std::mem::take(&mut self.is_skipping) {
                return Ok(Some(std::mem::take(&mut self.reach)));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use tokio::io::AsyncReadExt;

    use super::*;
    use crate::msgpack::{Item, Reader, Writer};

    #[tokio::test]
    async fn values_are_found_however_the_reads_are_split() {
        let mut one = Writer::default();
        one.put((0, -70_000, "é".repeat(200).as_str(), (1.5, true, (), u64::MAX))).extension(1, &[7; 3]);
        for split in 0..one.0.len() {
            let (first, rest) = one.0.split_at(split);
            let source = std::io::Cursor::new(first.to_vec()).chain(std::io::Cursor::new(rest.to_vec()));
            let mut frames = Frames::new(Inbox::new(source));
            let mut message = Reader(frames.next().await.unwrap().unwrap());
            assert_eq!((message.array(), message.integer(), message.integer()), (Some(4), Some(0), Some(-70_000)));
            assert_eq!(Reader(frames.next().await.unwrap().unwrap()).item(), Some(Item::Extension(1, &[7; 3])));
            assert_eq!(frames.next().await, None);
        }
    }

    #[tokio::test]
    async fn a_value_over_the_limit_is_refused_by_its_head_and_skipped() {
        let head: &[u8] = &[0x92, 9, 0xc6, 0x10, 0, 0, 0];
        let source = head.chain(tokio::io::repeat(0xc1).take(1 << 28)).chain(&[5_u8, 0xc1][..]);
        let mut frames = Frames::new(Inbox::new(source));
        assert!(matches!(frames.next().await, Some(Err(Fault::TooLong(start))) if start.starts_with(head)));
        assert_eq!(frames.next().await, Some(Ok(&[5][..])));
        assert_eq!(frames.next().await, Some(Err(Fault::Garbled)));
    }
}
