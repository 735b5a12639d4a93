//! `timer_start()` and its kin.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::time::Duration;

use tokio::sync::oneshot;

use crate::cell::RefCell;
use crate::{Error, Extension, Result, Value, Vi, fail};

/// Each has a task, and so a stack.
const MOST_TIMERS: usize = 1000;
/// As in Vim, a timer whose callback fails this many times running is stopped.
const MOST_FAILURES: usize = 3;

#[derive(Default)]
pub(crate) struct Timers {
    /// Dropping the sender stops the timer.
    running: RefCell<BTreeMap<i64, oneshot::Sender<()>>>,
    last_id: Cell<i64>,
}

impl Extension for Timers {
    fn names(&self) -> Vec<&'static str> {
        vec!["timer_start", "timer_stop", "timer_stopall"]
    }

    fn call(&self, vi: &Vi, name: &str, arguments: &[Value]) -> Option<Result<Value>> {
        Some(match (name, arguments) {
            ("timer_start", [delay, callback, options @ ..]) => {
                self.start(vi, delay, callback.clone(), options.first())
            }
            ("timer_stop", [id]) => id.number().map(|id| self.stop(|other| other == id)),
            ("timer_stopall", []) => Ok(self.stop(|_| true)),
            _ if self.names().contains(&name) => {
                Err(Error::new(format!("E116: Invalid arguments for function {name}")))
            }
            _ => return None,
        })
    }
}

impl Timers {
    fn stop(&self, is_meant: impl Fn(i64) -> bool) -> Value {
        self.running.borrow_mut().retain(|id, _| !is_meant(*id));
        Value::Number(0)
    }

    fn start(&self, vi: &Vi, delay: &Value, callback: Value, options: Option<&Value>) -> Result<Value> {
        let delay = Duration::from_millis(delay.number()?.clamp(0, u32::MAX.into()) as u64);
        let repeat = options.map(Value::as_dict).transpose()?.and_then(|options| options.get("repeat"));
        let times = repeat.map_or(Ok(1), |times| times.number())?.try_into().unwrap_or(u64::MAX).max(1);
        let mut running = self.running.borrow_mut();
        running.retain(|_, timer| !timer.is_closed());
        if running.len() >= MOST_TIMERS {
            fail!("E342: Over the limit of {MOST_TIMERS} timers");
        }
        self.last_id.set(self.last_id.get() + 1);
        let (id, (stop, mut stopped)) = (self.last_id.get(), oneshot::channel());
        running.insert(id, stop);
        vi.session.spawn(move |vi| {
            let mut failures = 0;
            for _ in 0..times {
                if failures == MOST_FAILURES || vi.task.wait(tokio::time::timeout(delay, &mut stopped)).is_ok() {
                    break;
                }
                vi.forget_interrupts();
                let result = vi.call_function(&callback, &[id.into()]).map(drop);
                failures = if result.is_err() { failures + 1 } else { 0 };
                vi.report(result);
                vi.session.touch();
                vi.task.step();
            }
            Ok(())
        });
        Ok(id.into())
    }
}
