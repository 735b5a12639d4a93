//! Which history file a buffer has, and reading it behind the buffer's first paint.

use std::io::{self, ErrorKind};
use std::rc::Rc;
use std::sync::Arc;

use super::queue::Queue;
use super::storing::{Link, Phase};
use crate::editor::Core;
use crate::editor::buffer::Buffer;
use crate::files::{Format, encode_all};
use crate::history::{HistoryFile, Limits, Restored};
use crate::ids::{BufferId, ViewId};
use crate::selection::Selection;
use crate::text::graphemes::floor_grapheme;

/// A history file and a text of up to this size together take a few milliseconds to read and compare.
const BRIEF_LOAD: u64 = 1 << 20;

impl Buffer {
    /// Gives each client that asks for history the stack and the cursor that its name left.
    pub(in crate::editor) fn take_up_stacks(&mut self) {
        let keepers: Vec<_> = self.views.iter().filter(|view| view.keeps_history).map(|it| it.owner.clone()).collect();
        for owner in keepers {
            let Some(cursor) = self.history.take_up(owner.id, &owner.name.borrow()) else { continue };
            for view in self.views.iter_mut().filter(|view| view.owner.id == owner.id && !view.has_moved_cursor) {
                view.selections.set(Selection::cursor(floor_grapheme(&self.text, cursor)));
                view.reveal_cursor();
            }
            self.touch_others(owner.id);
        }
    }

    /// Takes the format that the file was saved in, since an undo may bring back text that only it can spell. An
    /// encoding that a client or a setting has asked for stays.
    fn restore_format(&mut self, detected: &Arc<Format>, stored: Format) {
        let is_open = self.encoding_hints().leave_open(detected.encoding);
        if (is_open || stored.encoding == detected.encoding && self.hints.named.is_none())
            && Arc::ptr_eq(&self.format, detected)
            && Arc::ptr_eq(&self.saved.format, detected)
        {
            self.format = Arc::new(stored);
            self.saved.format = self.format.clone();
        }
    }
}

impl Core {
    #[doc(hidden)]
    pub fn stores_history(&self) -> bool {
        self.0.history.histories.is_some()
    }

    /// Does for one view what [`Client::keep_history`](crate::Client::keep_history) does for all.
    #[doc(hidden)]
    pub fn keep_history(&self, view: ViewId, keeps: bool) {
        self.with_view(view, |mut context| {
            let has_stopped = std::mem::replace(&mut context.view().keeps_history, keeps) && !keeps;
            if has_stopped && !context.buffer.views.iter().any(|view| view.keeps_history) {
                self.close_history_file(context.buffer);
            }
            self.choose_history_file(context.buffer);
        });
    }

    /// Links the buffer to the history file that its name, its views and their settings now call for.
    pub(in crate::editor) fn choose_history_file(&self, buffer: &mut Buffer) {
        let (Some(histories), Some(first), Ok(true)) =
            (&self.0.history.histories, buffer.views.first(), buffer.is_loaded())
        else {
            return;
        };
        // A client that asks may come at any time, so the log runs from the start.
        let limit = Limits::of(&first.settings).file_size as usize;
        if !std::mem::replace(&mut buffer.storage.has_started, true) && buffer.text.len() <= limit {
            buffer.history.start_log(limit);
            buffer.storage.opened = Some(buffer.text.clone());
        }
        let target = buffer.place.as_ref().filter(|_| !buffer.is_scratch).map(|place| place.target.clone());
        let keeper = buffer.views.iter().find(|view| view.keeps_history);
        // Once the last who asked has left, the others' steps are still stored for their return.
        let limits = match (keeper, &buffer.place) {
            (Some(view), Some(place)) => histories.allow(place, &view.settings).then(|| Limits::of(&view.settings)),
            _ => buffer.storage.link.as_ref().filter(|link| Some(&link.target) == target.as_ref()).map(|it| it.limits),
        };
        let is_excluded = keeper.and(buffer.place.as_ref()).map_or(buffer.storage.is_excluded, |_| limits.is_none());
        let was_excluded = std::mem::replace(&mut buffer.storage.is_excluded, is_excluded);
        match (&mut buffer.storage.link, target.zip(limits)) {
            (Some(link), Some((target, limits))) if link.target == target => link.limits = limits,
            (_, wanted) => {
                self.close_history_file(buffer);
                if let Some((target, limits)) = wanted
                    && let Some(queue) = self.0.history.queue(&target)
                {
                    // What was deleted from a secret file must not be stored with a copy that is saved elsewhere.
                    let erased_steps = if was_excluded { buffer.history.step_count() } else { 0 };
                    buffer.storage.opened.take_if(|_| erased_steps > 0);
                    let phase = self.start_loading(buffer, &queue, limits);
                    let link = buffer.storage.link.insert(Link::new(queue, target, limits, phase));
                    link.erased_steps = erased_steps;
                    link.saves_stored = (buffer.saves_done == 0).then_some(0);
                }
            }
        }
        if !buffer.storage.is_loading() {
            buffer.take_up_stacks();
        }
    }

    fn start_loading(&self, buffer: &mut Buffer, queue: &Rc<Queue>, limits: Limits) -> Phase {
        if buffer.storage.opened.is_none() || !buffer.history.has_log() {
            buffer.history.stop_log();
            self.enqueue(queue, HistoryFile::detach, |_, _| {});
            return Phase::Appending;
        }
        let (id, own) = (buffer.id, queue.clone());
        let measure = move |file: &mut HistoryFile| {
            file.detach();
            file.size(&limits)
        };
        self.enqueue(queue, measure, move |core, size| {
            core.with_buffer(id, |buffer| core.read_history_file(buffer, &own, size.ok().flatten()));
        });
        Phase::Loading { is_brief: true }
    }

    fn read_history_file(&self, buffer: &mut Buffer, queue: &Rc<Queue>, size: Option<u64>) {
        let opened = buffer.storage.opened.clone();
        let recent = opened.as_ref().and_then(|opened| buffer.history.recent(opened, &buffer.text));
        let Some(Link { phase: Phase::Loading { is_brief }, .. }) = buffer.storage.link_to(queue) else { return };
        let (Some(size), Some(recent), Some(opened)) = (size, recent, opened) else {
            return self.finish_loading(buffer, queue, Ok(None));
        };
        *is_brief = size + opened.len() as u64 <= BRIEF_LOAD;
        let (id, own, detected) = (buffer.id, queue.clone(), buffer.saved.format.clone());
        let found = detected.clone();
        let read = move |file: &mut HistoryFile| {
            let Some(stored) = file.read()? else { return Ok(None) };
            let mut restored = recent.after(stored).ok_or_else(|| io::Error::other("it does not fit the text"))?;
            let spells_the_same =
                |stored: &Format| encode_all(&opened, stored).ok() == encode_all(&opened, &found).ok();
            restored.format.take_if(|stored| *stored == *found || !spells_the_same(stored));
            Ok(Some(restored))
        };
        self.enqueue(queue, read, move |core, outcome| {
            let mut outcome = outcome.flatten();
            core.with_buffer(id, |buffer| {
                let format = outcome.as_mut().ok().and_then(|restored| restored.as_mut()?.format.take());
                format.into_iter().for_each(|format| buffer.restore_format(&detected, format));
                core.finish_loading(buffer, &own, outcome);
            });
        });
    }

    fn finish_loading(&self, buffer: &mut Buffer, queue: &Rc<Queue>, outcome: io::Result<Option<Restored>>) {
        let file = buffer.label();
        let opened = buffer.storage.opened.clone().unwrap_or_default();
        let Some(link @ Link { phase: Phase::Loading { .. }, .. }) = buffer.storage.link_to(queue) else { return };
        let mut warning = None;
        link.phase = match outcome {
            Ok(None) => Phase::Absent(opened),
            Ok(Some(mut restored)) => match buffer.history.restore(&mut restored) {
                true => {
                    let torn = format!("the end of the undo history of {file} is damaged, and was left out");
                    warning = restored.is_torn.then_some(torn);
                    link.unsaved = restored.unsaved;
                    if restored.needs_compacting { Phase::Untidy } else { Phase::Appending }
                }
                false => Phase::Absent(opened),
            },
            Err(cause) => {
                warning = Some(format!("cannot use the undo history of {file}: {cause}; the text is not affected"));
                if cause.kind() == ErrorKind::Unsupported { Phase::Disabled } else { Phase::Absent(opened) }
            }
        };
        self.sweep_histories(link.limits);
        buffer.storage.opened = None;
        warning.iter().for_each(|warning| buffer.alert_keepers(warning));
        buffer.take_up_stacks();
    }

    /// Drops a buffer's history from memory. Returns whether it had any step.
    pub(super) fn clear_history(&self, buffer: &mut Buffer) -> bool {
        let had_steps = buffer.history.step_count() > 0;
        buffer.history.clear(&buffer.text);
        buffer.other_formats.clear();
        buffer.unreviewed.outdate_marks();
        buffer.storage.opened = None;
        if let Some(link) = &mut buffer.storage.link {
            *link = Link::new(link.queue.clone(), link.target.clone(), link.limits, Phase::Appending);
        }
        self.choose_history_file(buffer);
        had_steps
    }

    /// Waits until the buffer has its stored history. With `only_if_brief`, a large one is not waited for.
    #[doc(hidden)]
    pub async fn history_loaded(&self, buffer: BufferId, only_if_brief: bool) {
        let waits = |buffer: &mut Buffer| match only_if_brief {
            true => buffer.storage.is_loading_briefly(),
            false => buffer.storage.is_loading() || matches!(buffer.is_loaded(), Ok(false)),
        };
        while self.with_buffer(buffer, waits) == Some(true) {
            self.progress().await;
        }
    }
}
