//! `nvim_buf_attach` with Lua functions.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::{Rc, Weak};

use ropewalk_core::Text;
use ropewalk_core::direct::{Change, Observer};
use ropewalk_vi::buffer::{Listener, count_breaks};
use ropewalk_vi::{Buffer, Lines, Session, Value, Vi};
use tokio::sync::Notify;

use super::attachments::changed_lines;
use super::{Answer, Call};
use crate::codec::Options;

pub(super) const KEYS: [&str; 5] = ["on_lines", "on_bytes", "on_detach", "on_changedtick", "on_reload"];

struct Callbacks {
    buffer: Weak<Buffer>,
    number: i64,
    on_lines: Option<Value>,
    on_bytes: Option<Value>,
    on_detach: Option<Value>,
    has_utf_sizes: bool,
    /// The text before the change that is being made.
    old: RefCell<Text>,
    /// Each function that is due, with its arguments.
    calls: RefCell<VecDeque<(Value, Vec<Value>)>>,
    arrived: Rc<Notify>,
    is_calling: Cell<bool>,
    is_detached: Cell<bool>,
}

pub(super) fn attach(call: &Call, buffer: &Rc<Buffer>, opts: &Options) -> Answer<()> {
    let callbacks = Rc::new(Callbacks {
        buffer: Rc::downgrade(buffer),
        number: buffer.number,
        on_lines: opts.function("on_lines")?,
        on_bytes: opts.function("on_bytes")?,
        on_detach: opts.function("on_detach")?,
        has_utf_sizes: opts.flag("utf_sizes")?,
        old: Default::default(),
        calls: Default::default(),
        arrived: Default::default(),
        is_calling: Default::default(),
        is_detached: Default::default(),
    });
    buffer.follow(Rc::<Callbacks>::downgrade(&callbacks));
    buffer.listen(callbacks.clone());
    tokio::task::spawn_local(tell_the_rest(callbacks, buffer.clone(), Rc::downgrade(&call.session)));
    Ok(())
}

/// Makes the calls that no vi command has made: those for other protocols' edits, and for the buffer's end.
async fn tell_the_rest(callbacks: Rc<Callbacks>, buffer: Rc<Buffer>, session: Weak<Session>) {
    let Some(editor) = session.upgrade().map(|session| session.editor.clone()) else { return };
    loop {
        callbacks.arrived.notified().await;
        let own = session.upgrade().filter(|session| !session.has_ended());
        match own.or_else(|| editor.sessions().pop()) {
            Some(_) if callbacks.calls.borrow().is_empty() => {}
            Some(session) => {
                let buffer = buffer.clone();
                session.spawn(move |vi| {
                    vi.tell_listeners(&buffer);
                    Ok(())
                });
            }
            // Nobody is left to run them.
            None => drop(callbacks.calls.take()),
        }
        if callbacks.is_detached.get() {
            return;
        }
    }
}

/// How many lines a text goes down, how long its last is, and its length.
fn extent(text: &str) -> [usize; 3] {
    [count_breaks(text), text.rsplit('\n').next().unwrap_or_default().len(), text.len()]
}

impl Callbacks {
    fn queue(&self, function: &Value, event: &str, numbers: impl IntoIterator<Item = usize>) {
        let arguments = [event.into(), self.number.into()].into_iter().chain(numbers.into_iter().map(Value::from));
        self.calls.borrow_mut().push_back((function.clone(), arguments.collect()));
    }

    fn queue_bytes(&self, function: &Value, tick: usize, [old, new]: [&Text; 2], change: &Change) {
        for (replacement, now) in change.iter().zip(change.new_ranges()) {
            let line = new.line_of(now.start);
            let start = [line.0, now.start - new.line_start(line), now.start];
            // To Neovim, the one line of an empty buffer has its end already.
            let added = replacement.text.strip_suffix('\n').filter(|_| old.is_empty()).unwrap_or(replacement.text);
            let numbers = [start, extent(&old.slice(replacement.range)), extent(added)];
            self.queue(function, "bytes", [tick].into_iter().chain(numbers.into_iter().flatten()));
        }
    }

    fn queue_lines(&self, function: &Value, tick: usize, texts: [&Text; 2], change: &Change) {
        let [old, new] = texts.map(|text| Lines::new(text.clone(), 0, "\n", false));
        for (was, is) in changed_lines(&old, &new, change) {
            let replaced = old.slice_lines(was.clone());
            let mut numbers = vec![tick, is.start, is.start + was.len(), is.end, replaced.len()];
            if self.has_utf_sizes {
                numbers.extend([replaced.chars().count(), replaced.encode_utf16().count()]);
            }
            self.queue(function, "lines", numbers);
        }
    }

    fn detach(&self) {
        self.is_detached.set(true);
        self.arrived.notify_one();
    }
}

impl Observer for Callbacks {
    fn before(&self, text: &Text, _: &Change) {
        self.old.replace(text.clone());
    }

    fn after(&self, text: &Text, change: &Change) {
        let old = self.old.take();
        let Some(buffer) = self.buffer.upgrade().filter(|_| !self.is_detached.get()) else { return };
        let tick = buffer.tick() as usize;
        self.on_bytes.iter().for_each(|function| self.queue_bytes(function, tick, [&old, text], change));
        self.on_lines.iter().for_each(|function| self.queue_lines(function, tick, [&old, text], change));
        self.arrived.notify_one();
    }

    fn closed(&self) {
        if !self.is_detached.get() {
            self.on_detach.iter().for_each(|function| self.queue(function, "detach", []));
            self.detach();
        }
    }
}

impl Listener for Callbacks {
    fn catch_up(&self, vi: &Vi) {
        // Whoever is in the middle of a call makes the later ones too, so that they keep their order.
        if self.is_calling.replace(true) {
            return;
        }
        let _done = ResetOnDrop(&self.is_calling);
        let next = || self.calls.borrow_mut().pop_front();
        while let Some((function, arguments)) = next() {
            match vi.call_function(&function, &arguments) {
                Ok(Value::Null | Value::Bool(false)) => {}
                Ok(_) => {
                    self.calls.take();
                    self.detach();
                }
                Err(error) => vi.report(Err(error)),
            }
        }
    }

    fn has_ended(&self) -> bool {
        self.is_detached.get() && self.calls.borrow().is_empty()
    }
}

/// Clears a flag even if the task is dropped while it waits.
struct ResetOnDrop<'a>(&'a Cell<bool>);

impl Drop for ResetOnDrop<'_> {
    fn drop(&mut self) {
        self.0.set(false);
    }
}
