//! The clock, the environment and memory.

use std::sync::LazyLock;
use std::time::Instant;

use jiff::Timestamp;
use jiff::fmt::strtime::{BrokenDownTime, Config, PosixCustom};
use jiff::tz::TimeZone;

use super::{Builtin, Call};
use crate::host::blocking;
use crate::limits::check_string;
use crate::value::collect_cycles;
use crate::{Dict, Error, Result, Value, fail};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("environ", 0..=0, environ),
    Builtin("garbagecollect", 0..=1, |_| {
        collect_cycles();
        Ok(Value::Number(0))
    }),
    Builtin("getenv", 1..=1, |c| {
        Ok(c.host.globals().environment_variable(&c.string(0)?).map_or(Value::Null, Value::from))
    }),
    Builtin("getpid", 0..=0, |_| Ok(i64::from(std::process::id()).into())),
    Builtin("interrupt", 0..=0, |_| Err(Error::Interrupted)),
    Builtin("localtime", 0..=0, |_| Ok(Timestamp::now().as_second().into())),
    Builtin("reltime", 0..=2, reltime),
    Builtin("reltimefloat", 1..=1, |c| Ok(seconds(&c[0])?.into())),
    Builtin("reltimestr", 1..=1, |c| Ok(format!("{:10.6}", seconds(&c[0])?).into())),
    Builtin("setenv", 2..=2, setenv),
    Builtin("strftime", 1..=2, strftime),
    Builtin("strptime", 2..=2, strptime),
];

fn environ(call: &Call) -> Result<Value> {
    let globals = call.host.globals();
    let inherited = std::env::vars_os().filter_map(|(name, _)| name.into_string().ok());
    let all = Dict::default();
    for name in inherited.chain(globals.environment().into_iter().map(|(name, _)| name)) {
        if let Some(value) = globals.environment_variable(&name) {
            all.set(&name, value.into());
        }
    }
    Ok(all.into())
}

fn setenv(call: &Call) -> Result<Value> {
    let value = if matches!(call[1], Value::Null) { None } else { Some(call.string(1)?.to_string()) };
    call.host.globals().set_environment_variable(&call.string(0)?, value)?;
    Ok(Value::Number(0))
}

/// A time is a list of the high and the low half of its nanoseconds.
fn nanoseconds(time: &Value) -> Result<i64> {
    match time.list().map(|list| list.to_vec()).as_deref() {
        Ok([Value::Number(high), Value::Number(low)]) => Ok(high << 32 | low & 0xffff_ffff),
        _ => fail!("E474: Invalid argument"),
    }
}

fn seconds(time: &Value) -> Result<f64> {
    Ok(nanoseconds(time)? as f64 / 1e9)
}

fn reltime(call: &Call) -> Result<Value> {
    static ORIGIN: LazyLock<Instant> = LazyLock::new(Instant::now);
    let end = call.get(1).map_or_else(|| Ok(ORIGIN.elapsed().as_nanos() as i64), nanoseconds)?;
    let time = end.wrapping_sub(call.get(0).map_or(Ok(0), nanoseconds)?);
    Ok(Value::from_iter([time >> 32, i64::from(time as i32)]))
}

fn time_zone(call: &Call) -> Result<TimeZone> {
    let name = call.host.globals().environment_variable("TZ");
    blocking(call.host, move || name.and_then(|name| TimeZone::get(&name).ok()).unwrap_or_else(TimeZone::system))
}

/// It gives 0 for a text that does not fit the format.
fn strptime(call: &Call) -> Result<Value> {
    let zone = time_zone(call)?;
    let time = BrokenDownTime::parse(&*call.string(0)?, &*call.string(1)?)
        .and_then(|parts| parts.to_timestamp().or_else(|_| zone.to_timestamp(parts.to_datetime()?)));
    Ok(time.map_or(0, Timestamp::as_second).into())
}

fn strftime(call: &Call) -> Result<Value> {
    let format = call.string(0)?;
    // No item of the format gives more than this many times its own length.
    check_string(format.len().saturating_mul(64))?;
    let Ok(time) = Timestamp::from_second(call.number_or(1, Timestamp::now().as_second())?) else {
        return Ok("(Invalid)".into());
    };
    let zone = time_zone(call)?;
    let config = Config::new().custom(PosixCustom::new()).lenient(true);
    let text = BrokenDownTime::from(&time.to_zoned(zone)).to_string_with_config(&config, &*format);
    text.map(Value::from).or_else(|error| fail!("E475: Invalid argument: {error}"))
}
