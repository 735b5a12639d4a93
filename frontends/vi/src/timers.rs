//! `timer_start()` and its kin.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::Duration;

use ropewalk_script::Origin;
use tokio::sync::{oneshot, watch};

use crate::cell::RefCell;
use crate::{Error, Extension, Result, Value, Vi, fail};

/// Each has a task, and so a stack.
const MOST_TIMERS: usize = 1000;
/// As in Vim, a timer whose callback fails this many times running is stopped.
const MOST_FAILURES: usize = 3;

struct Timer {
    /// Dropping it stops the timer.
    stop: oneshot::Sender<()>,
    delay: Duration,
    callback: Value,
    /// The calls that are still to come, or -1 for no end.
    repeats: Rc<Cell<i64>>,
    is_paused: watch::Sender<bool>,
}

#[derive(Default)]
pub(crate) struct Timers {
    running: RefCell<BTreeMap<i64, Timer>>,
    last_id: Cell<i64>,
}

impl Extension for Timers {
    fn names(&self) -> Vec<&'static str> {
        vec!["timer_info", "timer_pause", "timer_start", "timer_stop", "timer_stopall"]
    }

    fn call(&self, vi: &Vi, name: &str, arguments: &[Value]) -> Option<Result<Value>> {
        Some(match (name, arguments) {
            ("timer_start", [delay, callback, options @ ..]) => {
                self.start(vi, delay, callback.clone(), options.first())
            }
            ("timer_stop", [id]) => id.number().map(|id| self.stop(|other| other == id)),
            ("timer_info", [] | [_]) => arguments.first().map(Value::number).transpose().map(|id| self.describe(id)),
            ("timer_pause", [id, pauses]) => self.pause(id, pauses),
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

    fn describe(&self, wanted: Option<i64>) -> Value {
        let running = self.running.borrow();
        let timers =
            running.iter().filter(|(id, timer)| wanted.is_none_or(|wanted| wanted == **id) && !timer.stop.is_closed());
        let describe = |(id, timer): (&i64, &Timer)| {
            Value::dict([
                ("id", (*id).into()),
                ("time", (timer.delay.as_millis() as i64).into()),
                ("repeat", timer.repeats.get().into()),
                ("paused", (*timer.is_paused.borrow()).into()),
                ("callback", timer.callback.clone()),
            ])
        };
        timers.map(describe).collect()
    }

    fn pause(&self, id: &Value, pauses: &Value) -> Result<Value> {
        if let Some(timer) = self.running.borrow().get(&id.number()?) {
            timer.is_paused.send_replace(pauses.is_true()?);
        }
        Ok(Value::Number(0))
    }

    fn start(&self, vi: &Vi, delay: &Value, callback: Value, options: Option<&Value>) -> Result<Value> {
        let delay = Duration::from_millis(delay.number()?.clamp(0, u32::MAX.into()) as u64);
        let repeat = options.map(Value::as_dict).transpose()?.and_then(|options| options.get("repeat"));
        let times = repeat.map_or(Ok(1), |times| times.number())?;
        let repeats = Rc::new(Cell::new(if times < 0 { -1 } else { times.max(1) }));
        // A name such as `s:Tick` means nothing once its script has ended.
        let origin = Origin::here(vi);
        let mut running = self.running.borrow_mut();
        running.retain(|_, timer| !timer.stop.is_closed());
        if running.len() >= MOST_TIMERS {
            fail!("E342: Over the limit of {MOST_TIMERS} timers");
        }
        self.last_id.set(self.last_id.get() + 1);
        let (id, (stop, mut stopped)) = (self.last_id.get(), oneshot::channel());
        let (is_paused, mut pause) = watch::channel(false);
        running.insert(id, Timer { stop, delay, callback: callback.clone(), repeats: repeats.clone(), is_paused });
        vi.session.spawn(move |vi| {
            let mut failures = 0;
            while repeats.get() != 0 && failures < MOST_FAILURES {
                let is_stopped = vi.task.wait(tokio::time::timeout(delay, &mut stopped)).is_ok();
                if is_stopped || *pause.borrow() && vi.task.wait(pause.wait_for(|is_paused| !is_paused)).is_err() {
                    break;
                }
                repeats.set(repeats.get() - i64::from(repeats.get() > 0));
                vi.forget_interrupts();
                let result = origin.enter(vi, || vi.call_function(&callback, &[id.into()])).map(drop);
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
