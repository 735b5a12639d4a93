//! Lets plain, recursive code wait for a key, a file or a peer without holding up the thread.

use std::cell::{Cell, RefCell};
use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::pin::pin;
use std::task::{Context, Poll, Waker};
use std::time::{Duration, Instant};

use corosensei::stack::DefaultStack;
use corosensei::{Coroutine, CoroutineResult, Yielder};

use crate::cell::assert_none_borrowed;
use crate::{Error, Result, context, fail};

/// Address space only: a page costs memory once it is touched.
const STACK_SIZE: usize = 2 * ropewalk_script::limits::STACK;
/// What is kept free below the deepest nested command, for its own work.
const STACK_RESERVE: usize = 2 << 20;
/// How long a task keeps the thread before others get a turn.
const TURN: Duration = Duration::from_millis(2);
/// The clock is read once in this many steps.
const STEPS_PER_LOOK: u32 = 16;

/// One line of work with a stack of its own. While it waits, any buffer, window or variable may change, so no
/// `RefCell` may be borrowed across a wait. Debug builds check that.
pub struct Task<'a> {
    yielder: &'a Yielder<Waker, ()>,
    waker: RefCell<Waker>,
    stack_top: usize,
    steps: Cell<u32>,
    turn_began: Cell<Option<Instant>>,
    pub state: context::State,
}

impl Task<'_> {
    /// Dropping the future unwinds the work from where it waits.
    pub async fn run<T: 'static>(work: impl FnOnce(&Task) -> T + 'static) -> Result<T> {
        let stack =
            DefaultStack::new(STACK_SIZE).map_err(|cause| Error::new(format!("no room for a task: {cause}")))?;
        let mut coroutine = Coroutine::with_stack(stack, |yielder: &Yielder<Waker, ()>, waker| {
            let (steps, turn_began, state) = Default::default();
            let task = Task { yielder, waker: RefCell::new(waker), stack_top: stack_depth(), steps, turn_began, state };
            task.guard(|| Ok(work(&task)))
        });
        poll_fn(|context| match coroutine.resume(context.waker().clone()) {
            CoroutineResult::Yield(()) => Poll::Pending,
            CoroutineResult::Return(result) => Poll::Ready(result),
        })
        .await
    }

    pub fn wait<T>(&self, future: impl Future<Output = T>) -> T {
        assert_none_borrowed();
        let mut future = pin!(future);
        loop {
            if let Poll::Ready(value) = future.as_mut().poll(&mut Context::from_waker(&self.waker.borrow())) {
                return value;
            }
            self.state.atomic_run.end();
            let waker = self.yielder.suspend(());
            self.waker.replace(waker);
            self.turn_began.set(None);
        }
    }

    /// Counts one step of a long job, and lets others run now and then.
    pub fn step(&self) {
        assert_none_borrowed();
        self.steps.set(self.steps.get().wrapping_add(1));
        if self.steps.get().is_multiple_of(STEPS_PER_LOOK) {
            match self.turn_began.get() {
                None => self.turn_began.set(Some(Instant::now())),
                Some(began) if began.elapsed() > TURN => {
                    self.state.atomic_run.across(|| self.wait(tokio::task::yield_now()))
                }
                Some(_) => {}
            }
        }
    }

    /// Refuses to go deeper when the stack is nearly used up.
    pub fn check_depth(&self) -> Result<()> {
        if self.stack_top.abs_diff(stack_depth()) > STACK_SIZE - STACK_RESERVE {
            fail!("E169: Command too recursive");
        }
        Ok(())
    }

    /// Turns a panic into the failure of this work alone.
    pub fn guard<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
            match panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied()) {
                Some(message) => fail!("E685: Internal error: {message:.200}"),
                // This is how a task that has been dropped is unwound.
                None => resume_unwind(panic),
            }
        })
    }
}

#[inline(never)]
fn stack_depth() -> usize {
    let here = 0_u8;
    std::ptr::from_ref(std::hint::black_box(&here)).addr()
}
