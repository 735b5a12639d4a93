//! Takes up a channel's messages in order, and sends what they cause before each answer.

use std::rc::Rc;
use std::time::Duration;

use ropewalk_rpc::msgpack::{Fault, Frames, Writer};
use ropewalk_rpc::{Closed, Inbox, MAX_MESSAGE};
use ropewalk_vi::keys::Mode;
use ropewalk_vi::{Session, Task, Vi};
use tokio::time::{sleep, timeout};

use super::Channel;
use super::queue::{Kind, Message};
use crate::api::{Answer, Call, Failure, Function};
use crate::ui::{Prepared, Ui};

/// How long a command may keep a fast function waiting.
const PATIENCE: Duration = Duration::from_millis(20);
/// Under a flood of input the screen is drawn this often.
const FRAME: Duration = Duration::from_millis(12);
/// Reading pauses while this much waits and is being worked off.
const READ_AHEAD: usize = 128 << 10;
/// A command that still runs this long after the end of input is interrupted, since nobody can type `<C-c>`.
const LAST_PATIENCE: Duration = Duration::from_secs(10);
/// The token of the server that is no nested one.
const OUTERMOST: u64 = 0;

impl Channel {
    pub(crate) async fn serve(self: Rc<Self>, inbox: Inbox) -> i32 {
        self.queue.servers.borrow_mut().push(OUTERMOST);
        let (server, presenter) = (self.clone(), self.clone());
        tokio::select! {
            biased;
            () = self.read(inbox) => {}
            _ = Task::run(move |task| server.serve_to_the_end(task)) => {}
            () = self.overtake() => {}
            _ = Task::run(move |task| presenter.keep_presenting(task)) => {}
            () = self.quit() => {}
        }
        self.queue.end();
        self.calls.abandon();
        self.hub.channels.borrow_mut().remove(&self.id);
        self.report_exit();
        self.detach_ui();
        self.attachments.clear();
        let mut status = 0;
        if let Some(session) = self.session.take() {
            if session.has_ended() {
                status = session.ended().await;
            } else if self.has_started_session.get() && self.has_drawn.get() && !session.ui.is_attached() {
                session.end(0);
            }
        }
        self.outbox.drained().await;
        status
    }

    /// Returns only if the channel must be dropped at once.
    async fn read(&self, inbox: Inbox) {
        let (mut frames, queue) = (Frames::new(inbox), &self.queue);
        while !queue.has_ended() && self.outbox.closed() != Some(Closed::Overflow) {
            let frame = tokio::select! { biased; frame = frames.next() => frame, () = queue.until(|| queue.has_ended()) => None };
            match frame {
                Some(Ok(bytes)) if self.ui_calls.deliver(bytes) => {}
                Some(Ok(bytes)) => queue.push(Message::parse(bytes)),
                Some(Err(Fault::TooLong(start))) => queue.push(Message::too_long(&start)),
                Some(Err(Fault::Garbled)) => {
                    queue.push(Message::parse(&[]));
                    queue.end();
                }
                None => queue.end(),
            }
            if queue.size() > READ_AHEAD && queue.begun.get() == queue.done.get() {
                tokio::task::yield_now().await;
            }
            queue.until(|| queue.size() <= MAX_MESSAGE).await;
        }
        while self.outbox.closed() != Some(Closed::Overflow) {
            let done = queue.done.get();
            sleep(LAST_PATIENCE).await;
            self.known_session().filter(|_| queue.done.get() == done).inspect(|session| session.interrupt());
        }
    }

    /// Returns when the session that it is bound to has ended, and the message that ended it has been answered.
    async fn quit(&self) {
        let bound_to = || self.known_session().filter(|_| self.is_bound());
        loop {
            self.queue.until(|| bound_to().is_some()).await;
            let Some(session) = bound_to() else { continue };
            tokio::select! {
                biased;
                () = self.queue.until(|| bound_to().is_none_or(|now| !Rc::ptr_eq(&now, &session))) => {}
                _ = session.ended() => break,
            }
        }
        let _ = timeout(LAST_PATIENCE, self.queue.until(|| self.queue.begun.get() == self.queue.done.get())).await;
    }

    fn serve_to_the_end(self: &Rc<Self>, task: &Task) {
        self.take_up_messages(task, OUTERMOST);
        if let Some(session) = self.known_session() {
            self.await_keys(task, &session);
            task.wait(session.client.settle());
            let vi = Vi::new(&session, task);
            self.present(&vi);
            if !session.has_ended() && self.detach_ui() {
                vi.report(vi.fire("UILeave", &vi.buffer()));
            }
        }
    }

    /// Until the input ends, or `token` is taken off the servers.
    pub(super) fn take_up_messages(self: &Rc<Self>, task: &Task, token: u64) {
        let queue = &self.queue;
        let is_dismissed = || !queue.servers.borrow().contains(&token);
        let is_on_top = || queue.servers.borrow().last() == Some(&token);
        loop {
            if !is_on_top() || queue.is_empty() {
                task.wait(queue.until(|| is_dismissed() || is_on_top() && (!queue.is_empty() || queue.has_ended())));
                if is_dismissed() || queue.is_empty() {
                    return self.calls.abandon_if(queue.has_ended() && queue.is_empty());
                }
            }
            let session = self.session(task);
            if session.as_ref().is_ok_and(|session| session.has_ended()) {
                return;
            }
            queue.begun.set(queue.begun.get() + 1);
            let waits_for_keys = |next: &Message| !matches!(next.kind, Kind::Response) && next.keys().is_none();
            if let Ok(session) = &session
                && self.has_typed.get()
                && token == OUTERMOST
                && queue.messages.borrow().front().is_some_and(waits_for_keys)
            {
                self.await_keys(task, session);
            } else if let Some(message) = queue.remove(0) {
                match session {
                    Ok(session) => self.take_up(&Vi::new(&session, task), &message),
                    Err(error) => self.answer(message.id, Err(error.into())),
                }
            }
            queue.done.set(queue.done.get() + 1);
            queue.announce();
            task.step();
        }
    }

    fn await_keys(&self, task: &Task, session: &Session) {
        if self.has_typed.get() {
            task.wait(async {
                tokio::select! { biased; () = session.idle() => {}, _ = session.ended() => {} }
            });
            self.has_typed.set(false);
        }
    }

    fn take_up(self: &Rc<Self>, vi: &Vi, message: &Message) {
        let outcome = match &message.kind {
            Kind::Response => return self.calls.deliver(message),
            Kind::Faulty(failure) => Err(failure.clone()),
            Kind::Call(function) => {
                self.await_start_before(vi.task, function.name, message.body());
                self.call(vi, function, message)
            }
        };
        if message.id.is_some() || outcome.is_err() {
            vi.task.wait(self.outbox.room());
        }
        if message.id.is_some() {
            if message.keys().is_some() {
                // The answer acknowledges the keys, so what they type should be in the journal by then.
                let _ = vi.task.wait(timeout(PATIENCE, vi.session.idle()));
            }
            self.present(&Vi::new(&self.known_session().unwrap_or(vi.session.clone()), vi.task));
        }
        self.answer(message.id, outcome);
    }

    fn call(self: &Rc<Self>, vi: &Vi, function: &Function, message: &Message) -> Answer<Writer> {
        // Whoever types into a UI that shows nothing cannot see what the keys do.
        let is_input = || matches!(function.name, "nvim_input" | "nvim_input_mouse" | "nvim_paste");
        if self.has_failed_to_attach.get() && is_input() {
            return Err(Failure::exception("This UI is not attached, so its input is refused"));
        }
        let mut result = self.spare.take();
        let call = Call { vi, hub: &self.hub, channel: Some(self) };
        let program = self.program();
        let run = || vi.task.guard(|| Ok(function.call(&call, message.body(), &mut result)));
        let outcome = vi.on_behalf_of(program.clone(), run);
        // The calls that answer one `rpcrequest()` are one step. A fast call may come in the middle of a slow one.
        if let Some(program) = program.filter(|_| !function.is_fast && self.queue.servers.borrow().len() == 1) {
            vi.close_undo_group_of(&program);
        }
        if function.name == "nvim_ui_attach" {
            self.has_failed_to_attach.set(self.ui.borrow().is_none());
        }
        outcome??;
        if !function.is_fast {
            vi.session.touch();
            if vi.session.mode() == Mode::Normal && vi.session.is_idle() {
                vi.close_undo_group();
            }
        }
        Ok(result)
    }

    fn answer(&self, id: Option<i64>, outcome: Answer<Writer>) {
        match (id, outcome) {
            (Some(id), Ok(result)) => self.send((1, id, (), result)),
            (Some(id), Err(failure)) => self.send((1, id, failure, ())),
            (None, Ok(mut unwanted)) => {
                unwanted.0.clear();
                unwanted.0.shrink_to(64);
                self.spare.set(unwanted);
            }
            (None, Err(failure)) => self.notify("nvim_error_event", failure),
        }
    }

    /// Answers fast functions while an earlier message is slow.
    async fn overtake(self: &Rc<Self>) {
        let queue = &self.queue;
        loop {
            queue.until(|| queue.begun.get() > queue.done.get() && !queue.is_empty()).await;
            let done = queue.done.get();
            sleep(PATIENCE).await;
            if let Some(session) = self.known_session()
                && queue.done.get() == done
                && queue.messages.borrow().iter().any(Message::is_fast)
            {
                let channel = self.clone();
                let _ = Task::run(move |task| channel.take_up_fast_ones(&Vi::new(&session, task))).await;
            }
        }
    }

    /// Keys keep their place after the slow command, as they do in Neovim, unless it asks for them or they stop it.
    fn take_up_fast_ones(self: &Rc<Self>, vi: &Vi) {
        let interrupts =
            |keys: &[u8]| keys.contains(&3) || keys.windows(5).any(|key| key.eq_ignore_ascii_case(b"<c-c>"));
        let mut messages = self.queue.messages.borrow_mut();
        let lets_keys_by = vi.session.is_blocking()
            || vi.session.mode() == Mode::CommandLine
            || messages.iter().filter_map(Message::keys).any(interrupts);
        let mut due = Vec::new();
        for (index, message) in messages.iter_mut().enumerate().filter(|(_, message)| message.is_fast()) {
            match message.keys().map(<[u8]>::len) {
                Some(len) if !lets_keys_by => message.id.take().into_iter().for_each(|id| self.send((1, id, (), len))),
                _ => due.push(index),
            }
        }
        drop(messages);
        let due: Vec<_> = due.into_iter().rev().filter_map(|index| self.queue.remove(index)).collect();
        for message in due.iter().rev() {
            if let Kind::Call(function) = message.kind {
                self.answer(message.id, self.call(vi, function, message));
            }
        }
    }

    /// Sends buffer events and the screen whenever there is news. A slow reader gets only the latest screen.
    fn keep_presenting(&self, task: &Task) {
        loop {
            task.wait(async {
                let drawn = self.ui.borrow().as_ref().map(|ui| ui.session.clone());
                let is_touched = async {
                    let Some(session) = &drawn else { return std::future::pending().await };
                    session.ui.invalidated().await;
                };
                let has_changed =
                    || drawn.as_ref().map(Rc::as_ptr) != self.ui.borrow().as_ref().map(|ui| Rc::as_ptr(&ui.session));
                tokio::select! {
                    biased;
                    () = is_touched => {}
                    () = self.attachments.news() => {}
                    () = self.queue.until(has_changed) => {}
                }
                if let Some(session) =
                    self.known_session().filter(|session| !self.queue.is_empty() || !session.is_idle())
                {
                    let has_run_dry = async {
                        self.queue.until(|| self.queue.is_empty()).await;
                        session.idle().await;
                    };
                    tokio::select! { biased; () = has_run_dry => {}, () = sleep(FRAME) => {} }
                }
                self.started().await;
                self.outbox.drained().await;
            });
            if let Some(session) = self.known_session() {
                let vi = Vi::new(&session, task);
                vi.report(task.guard(|| {
                    self.present(&vi);
                    Ok(())
                }));
            }
        }
    }

    /// Nothing is shown or acknowledged before it is in the journal.
    pub(super) fn present(&self, vi: &Vi) {
        let is_drawn = |ui: &Ui| Rc::ptr_eq(&ui.session, &vi.session) && !ui.session.has_ended();
        let has_screen = self.ui.borrow().as_ref().is_some_and(is_drawn);
        let prepared = if has_screen { Prepared::new(vi) } else { Prepared::default() };
        vi.task.wait(async {
            vi.session.journaled().await;
            self.attachments.journaled(&vi.editor.core).await;
        });
        let events = self.attachments.take_events();
        if !events.0.is_empty() {
            self.send(events);
        }
        if let Some(ui) = self.ui.borrow_mut().as_mut().filter(|ui| is_drawn(ui)) {
            self.hand_over_clipboard(&ui.session);
            ui.draw(vi, &prepared).into_iter().for_each(|events| self.notify("redraw", events));
        }
    }
}
