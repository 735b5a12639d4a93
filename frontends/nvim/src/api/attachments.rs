//! `nvim_buf_attach`: tells a client of every change to a buffer, as lines.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use ropewalk_core::direct::{Change, Observer};
use ropewalk_core::{BufferId, Core, Text};
use ropewalk_rpc::msgpack::Writer;
use ropewalk_vi::{Buffer, Lines, Pos};
use tokio::sync::Notify;

use super::{Answer, Call, callbacks};
use crate::codec::{Ext, Options, pack_lines};

api!(
    /// A change in several places gives an event for each, with one `changedtick`. Reading a file again is a
    /// change like any other, so `on_reload` and `on_changedtick` are never called.
    #[api(since = 4)]
    fn nvim_buf_attach(call: &Call, buffer: Rc<Buffer>, send_buffer: bool, opts: Options) -> Answer<bool> {
        opts.allow(&[&["utf_sizes", "preview"], &callbacks::KEYS[..]].concat())?;
        if call.channel.is_none() {
            return callbacks::attach(call, &buffer, &opts).map(|()| true);
        }
        let (attachments, lines) = (&call.remote()?.attachments, call.lines_of(&buffer));
        if attachments.all.borrow().contains_key(&buffer.id) {
            return Ok(true);
        }
        let attachment =
            Rc::new(Attachment { buffer: buffer.clone(), news: attachments.news.clone(), old: RefCell::default() });
        if send_buffer {
            attachment.tell_lines(0, -1, &lines, 0..lines.count());
        } else {
            attachments.news.tell(|out| out.put((2, "nvim_buf_changedtick_event", (Ext(&*buffer), buffer.tick()))));
        }
        buffer.follow(Rc::<Attachment>::downgrade(&attachment));
        attachments.all.borrow_mut().insert(buffer.id, attachment);
        Ok(true)
    }

    #[api(since = 4)]
    fn nvim_buf_detach(call: &Call, buffer: Rc<Buffer>) -> Answer<bool> {
        call.remote()?.attachments.all.borrow_mut().remove(&buffer.id).inspect(|attachment| attachment.tell_end());
        Ok(true)
    }
);

/// One channel's.
#[derive(Default)]
pub(crate) struct Attachments {
    all: RefCell<BTreeMap<BufferId, Rc<Attachment>>>,
    news: Rc<News>,
}

/// Whole notifications, held back until their changes are in the journal.
#[derive(Default)]
struct News {
    events: RefCell<Writer>,
    arrived: Notify,
}

impl News {
    fn tell(&self, write: impl FnOnce(&mut Writer) -> &mut Writer) {
        write(&mut self.events.borrow_mut());
        self.arrived.notify_one();
    }
}

impl Attachments {
    pub(crate) async fn news(&self) {
        self.news.arrived.notified().await;
    }

    pub(crate) async fn journaled(&self, core: &Core) {
        let buffers: Vec<_> = self.all.borrow().keys().copied().collect();
        for buffer in buffers {
            core.journaled(buffer).await;
        }
    }

    pub(crate) fn take_events(&self) -> Writer {
        self.all.borrow_mut().extract_if(.., |_, it| !it.buffer.is_open()).for_each(|(_, it)| it.tell_end());
        self.news.events.take()
    }

    pub(crate) fn clear(&self) {
        self.all.take();
    }
}

struct Attachment {
    buffer: Rc<Buffer>,
    news: Rc<News>,
    /// The text before the change that is being made.
    old: RefCell<Text>,
}

impl Attachment {
    fn tell_lines(&self, first: usize, last: i64, lines: &Lines, new: Range<usize>) {
        self.news.tell(|out| {
            out.array(3).put(2).put("nvim_buf_lines_event").array(6);
            out.put(Ext(&*self.buffer)).put(self.buffer.tick()).put(first).put(last);
            pack_lines(out, lines, Pos::new(new.start, 0)..Pos::new(new.end, 0), new.len());
            out.put(false)
        });
    }

    fn tell_end(&self) {
        self.news.tell(|out| out.put((2, "nvim_buf_detach_event", (Ext(&*self.buffer),))));
    }
}

impl Observer for Attachment {
    fn before(&self, text: &Text, _: &Change) {
        self.old.replace(text.clone());
    }

    fn after(&self, text: &Text, change: &Change) {
        let [old, new] = [self.old.take(), text.clone()].map(|text| Lines::new(text, 0, "\n", false));
        for (was, is) in changed_lines(&old, &new, change) {
            self.tell_lines(is.start, (is.start + was.len()) as i64, &new, is);
        }
    }

    fn closed(&self) {
        self.news.arrived.notify_one();
    }
}

/// Each run of lines before and after a change, in order. Runs that touch are one.
pub(super) fn changed_lines(old: &Lines, new: &Lines, change: &Change) -> Vec<(Range<usize>, Range<usize>)> {
    let mut runs: Vec<(Range<usize>, Range<usize>)> = Vec::new();
    for (replacement, now) in change.iter().zip(change.new_ranges()) {
        let [first, last] = [replacement.range.start, replacement.range.end].map(|at| old.text.line_of(at));
        let [new_first, new_last] = [now.start, now.end].map(|at| new.text.line_of(at));
        let ends_between_lines =
            old.text.line_start(last) == replacement.range.end && new.text.line_start(new_last) == now.end;
        let (mut end, mut new_end) =
            (last.0 + usize::from(!ends_between_lines), new_last.0 + usize::from(!ends_between_lines));
        // Vi's last line is not the rope's, so at the end of the text the counts decide.
        if end >= old.count() || new_end >= new.count() {
            (end, new_end) = (old.count(), new.count());
        }
        let back = first.0.saturating_sub(end).max(new_first.0.saturating_sub(new_end));
        match runs.last_mut() {
            Some((was, is)) if was.end >= first.0 - back => {
                was.end = was.end.max(end);
                is.end = if was.end == old.count() { new.count() } else { new_end + (was.end - end) };
            }
            _ => runs.push((first.0 - back..end, new_first.0.saturating_sub(back)..new_end)),
        }
    }
    runs
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), cases: 20_000, failure_persistence: None, ..Default::default() })]
        #[test]
        fn the_runs_turn_the_old_lines_into_the_new(text in "[a\n]{0,8}", edits in prop::collection::vec((0..4_usize, 0..4_usize, "[b\n]{0,3}"), 1..4)) {
            let (mut change, mut at) = (Change::default(), 0);
            for (gap, len, new) in edits {
                let start = (at + gap).min(text.len());
                at = (start + len).min(text.len());
                change.push(start..at, &new);
            }
            let mut after = Text::from(text.as_str());
            after.apply(&change);
            let [old, new] = [text.as_str().into(), after].map(|text| Lines::new(text, 0, "\n", false));
            let all = |lines: &Lines, range: Range<usize>| range.map(|line| lines.line(line).into_owned()).collect::<Vec<_>>();
            let mut mirror = all(&old, 0..old.count());
            for (was, is) in changed_lines(&old, &new, &change) {
                mirror.splice(is.start..is.start + was.len(), all(&new, is));
            }
            prop_assert_eq!(mirror, all(&new, 0..new.count()));
        }
    }
}
