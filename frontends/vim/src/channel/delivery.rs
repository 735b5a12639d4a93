//! Hands a channel's messages to its callbacks, one at a time.

use std::rc::Rc;
use std::time::Duration;

use ropewalk_vi::jobs::Exit;
use ropewalk_vi::program::UNNAMED;
use ropewalk_vi::{Result, Value, Vi};
use tokio::time::{Instant, sleep_until};

use super::{Channel, Mode};
use crate::command::{Command, finish_step};
use crate::encoding::encode;

/// A process that a job left running may hold its pipes open, so its exit is told this long after at the latest.
const LAST_OUTPUT: Duration = Duration::from_millis(100);

/// Ends a channel however its task ends, as it does with its session.
struct Followed(Rc<Channel>);

impl Drop for Followed {
    fn drop(&mut self) {
        let channel = &self.0;
        channel.input.take();
        channel.stop_reading();
        channel.is_finished.set(true);
    }
}

/// The number of the request that a message answers.
pub(super) fn number_of(message: &Value) -> Option<i64> {
    let number = match message {
        Value::List(items) => items.get(0),
        Value::Dict(fields) if !fields.contains("method") => fields.get("id"),
        _ => None,
    };
    if let Some(Value::Number(number)) = number { Some(number) } else { None }
}

impl Channel {
    pub(super) fn follow(self: &Rc<Self>, vi: &Vi) {
        let (followed, has_outputs) = (Followed(self.clone()), self.is_being_read());
        vi.session.spawn(move |vi| {
            let followed = followed;
            followed.0.call_back_to_the_end(vi, has_outputs);
            Ok(())
        });
    }

    fn call_back_to_the_end(&self, vi: &Vi, has_outputs: bool) {
        let (mut has_closed, mut exit_is_due) = (false, None);
        loop {
            vi.task.step();
            vi.task.wait(self.left_alone());
            vi.forget_interrupts();
            // The outputs take turns, and a script may have taken over by the time that a callback returns.
            let takes_turn = |part: &usize| self.readers.get() == 0 && self.deliver(vi, *part);
            if (0..self.outputs.len()).filter(takes_turn).count() > 0 {
                continue;
            }
            let is_running = self.job().is_some_and(|job| job.exit().is_none());
            if !is_running {
                exit_is_due.get_or_insert_with(|| Instant::now() + LAST_OUTPUT);
            }
            let owes_exit = self.job().is_some() && !self.has_told_of_exit.get();
            if !has_closed && !self.is_being_read() && (has_outputs || !is_running) {
                has_closed = true;
                self.close_input();
                self.close_callback.take().inspect(|callback| self.call(vi, callback, None));
                if !self.never_drops.get() {
                    self.outputs.iter().for_each(|output| output.borrow_mut().discard());
                }
            } else if owes_exit && exit_is_due.is_some_and(|due| has_closed || due <= Instant::now()) {
                self.tell_of_exit(vi);
            } else if has_closed && !owes_exit {
                return;
            } else {
                vi.task.wait(async {
                    tokio::select! {
                        () = self.news.notified() => {}
                        Some(_) = async { Some(self.job()?.exited().await) }, if is_running => {}
                        () = sleep_until(exit_is_due.unwrap_or_else(Instant::now)), if owes_exit && !is_running => {}
                    }
                });
            }
        }
    }

    /// Waits until no script is reading, or is in the middle of using it.
    async fn left_alone(&self) {
        loop {
            self.until(|| self.readers.get() == 0).await;
            let atomic_run = self.atomic_run.borrow().clone().filter(|atomic_run| atomic_run.has_changed().is_ok());
            let Some(mut atomic_run) = atomic_run else { return };
            let _ = atomic_run.changed().await;
        }
    }

    /// As Vim has it: -1 after a signal.
    pub(crate) fn exit_status(&self) -> Option<i64> {
        Some(if let Exit::Status(status) = self.job()?.exit()? { status.into() } else { -1 })
    }

    /// Calls `exit_cb` if the job has ended, and only once.
    pub(crate) fn tell_of_exit(&self, vi: &Vi) {
        if let Some(status) = self.exit_status()
            && !self.has_told_of_exit.replace(true)
        {
            self.note(format_args!("Job ended with {status}"));
            let callback = self.exit_callback.borrow().clone();
            callback.inspect(|callback| self.call(vi, callback, Some(status.into())));
        }
    }

    fn call(&self, vi: &Vi, callback: &Value, argument: Option<Value>) {
        let arguments: Vec<_> = [self.id.into()].into_iter().chain(argument).collect();
        vi.report(vi.task.guard(|| vi.call_function(callback, &arguments)).map(drop));
        finish_step(vi);
    }

    /// Deals with one message. `false` if none is there, or it must stay to be read.
    pub(super) fn deliver(&self, vi: &Vi, part: usize) -> bool {
        let mut output = self.outputs[part].borrow_mut();
        let is_heard = !output.next_callbacks.is_empty()
            || output.callback.is_some()
            || output.target.is_some()
            || self.callback.borrow().is_some();
        let (mode, had_room) = (output.mode(), output.has_room());
        let next = if !mode.is_text() {
            output.take_message()
        } else if is_heard {
            output.take_text(false).map(|text| Ok((text, 0)))
        } else {
            if !self.never_drops.get() && self.close_callback.borrow().is_none() && output.has_data() {
                self.note(format_args!("Dropping what no callback takes"));
                output.discard();
            }
            output.is_starved = true;
            None
        };
        if !had_room && output.has_room() {
            self.announce();
        }
        drop(output);
        let Some(next) = next else { return false };
        match next {
            Ok((text, _)) if mode.is_text() => self.tell(vi, part, text.clone(), Ok(text.display())),
            Ok((message, size)) => self.route(vi, part, message, size, is_heard),
            Err(error) => self.note(format_args!("Dropping a message: {error}")),
        }
        true
    }

    fn route(&self, vi: &Vi, part: usize, message: Value, size: usize, is_heard: bool) {
        let mut output = self.outputs[part].borrow_mut();
        let (mode, number) = (output.mode(), number_of(&message));
        let items = message.list().unwrap_or_default().to_vec();
        let body = items.get(1).unwrap_or(&message).clone();
        if let [Value::String(name), arguments @ ..] = &items[..] {
            drop(output);
            let reply = Command::parse(name, arguments).map(|command| command.run(vi, mode.dialect(), UNNAMED));
            if let Err(error) = reply.and_then(|reply| reply.map_or(Ok(()), |reply| self.send(&reply, name))) {
                self.note(format_args!("{error}"));
            }
        } else if let Some(slot @ None) = number.and_then(|number| output.awaited.get_mut(&number)) {
            *slot = Some(message);
            self.announce();
        } else if let Some(callback) = number.and_then(|number| output.numbered_callbacks.remove(&number)) {
            drop(output);
            self.call(vi, &callback, Some(body));
        } else if is_heard && (mode == Mode::Lsp || number.is_some_and(|number| number <= 0)) {
            let line = if output.target.is_some() { encode(&message, mode.dialect()) } else { Ok(String::new()) };
            drop(output);
            self.tell(vi, part, body, line);
        } else if self.never_drops.get() {
            output.keep(message, size);
        } else {
            self.note(format_args!("Dropping a message that no callback takes"));
        }
    }

    /// Gives a message that answers no request to its callback, and as `line` to the buffer that the output leads to.
    fn tell(&self, vi: &Vi, part: usize, message: Value, line: Result<String>) {
        let mut output = self.outputs[part].borrow_mut();
        let (target, callback) = (output.target.clone(), output.next_callbacks.pop_front().or(output.callback.clone()));
        drop(output);
        if let Some(target) = target {
            vi.report(line.and_then(|line| target.append(vi, &line)));
            finish_step(vi);
        }
        let callback = callback.or_else(|| self.callback.borrow().clone());
        callback.inspect(|callback| self.call(vi, callback, Some(message)));
    }
}
