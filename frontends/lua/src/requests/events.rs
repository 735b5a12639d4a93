//! Time, waiting and signals, for `vim.schedule()` and `vim.uv`.

use std::sync::LazyLock;
use std::time::{Duration, Instant, SystemTime};

use ropewalk_vi::Value;
use ropewalk_vi::jobs::Signal;

use super::{Answer, Request};

pub(super) const REQUESTS: &[Request] = &[
    Request("schedule", |call, arguments| Ok(call.callbacks.schedule(call, arguments.get(0)).map(|()| Value::Null)?)),
    Request("start_timer", |call, arguments| {
        Ok(call.callbacks.start_timer(call, milliseconds(&arguments.get(0))?, arguments.get(1))?.into())
    }),
    Request("stop_timer", |call, arguments| {
        call.callbacks.stop_timer(arguments.get(0).number()?);
        Ok(Value::Null)
    }),
    // Until any other run of Lua has ended, or the time is up.
    Request("wait_for_callback", |call, arguments| {
        let _ = call.wait(tokio::time::timeout(milliseconds(&arguments.get(0))?, call.callbacks.ended.notified()))?;
        Ok(Value::Null)
    }),
    Request("nanoseconds", |_, _| {
        static START: LazyLock<Instant> = LazyLock::new(Instant::now);
        Ok(Value::Float(START.elapsed().as_nanos() as f64))
    }),
    Request("seconds_since_1970", |_, _| {
        Ok(Value::Float(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64()))
    }),
    // Takes a job's id and the number of a signal.
    Request("signal", |call, arguments| {
        let job = call.editor.jobs.running(arguments.get(0).number()?);
        let signal = i32::try_from(arguments.get(1).number()?).ok().and_then(Signal::from_named_raw);
        Ok(Value::Bool(job.zip(signal).is_some_and(|(job, signal)| job.signal(signal))))
    }),
];

fn milliseconds(value: &Value) -> Answer<Duration> {
    Ok(Duration::from_millis(value.number()?.clamp(0, u32::MAX.into()) as u64))
}
