//! Numbers.

use super::{Builtin, Call};
use crate::{Result, Value, fail};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("abs", 1..=1, abs),
    Builtin("acos", 1..=1, |c| unary(c, f64::acos)),
    Builtin("and", 2..=2, |c| Ok((c[0].number()? & c[1].number()?).into())),
    Builtin("asin", 1..=1, |c| unary(c, f64::asin)),
    Builtin("atan", 1..=1, |c| unary(c, f64::atan)),
    Builtin("atan2", 2..=2, |c| Ok(float(&c[0])?.atan2(float(&c[1])?).into())),
    Builtin("ceil", 1..=1, |c| unary(c, f64::ceil)),
    Builtin("cos", 1..=1, |c| unary(c, f64::cos)),
    Builtin("cosh", 1..=1, |c| unary(c, f64::cosh)),
    Builtin("exp", 1..=1, |c| unary(c, f64::exp)),
    Builtin("float2nr", 1..=1, |c| Ok((float(&c[0])? as i64).max(-i64::MAX).into())),
    Builtin("floor", 1..=1, |c| unary(c, f64::floor)),
    Builtin("fmod", 2..=2, |c| Ok((float(&c[0])? % float(&c[1])?).into())),
    Builtin("invert", 1..=1, |c| Ok((!c[0].number()?).into())),
    Builtin("isinf", 1..=1, |c| Ok(Value::Number(if let Value::Float(x) = c[0] { infinity(x) } else { 0 }))),
    Builtin("isnan", 1..=1, |c| Ok(matches!(c[0], Value::Float(x) if x.is_nan()).into())),
    Builtin("log", 1..=1, |c| unary(c, f64::ln)),
    Builtin("log10", 1..=1, |c| unary(c, f64::log10)),
    Builtin("max", 1..=1, |c| Ok(numbers(c)?.into_iter().max().unwrap_or(0).into())),
    Builtin("min", 1..=1, |c| Ok(numbers(c)?.into_iter().min().unwrap_or(0).into())),
    Builtin("or", 2..=2, |c| Ok((c[0].number()? | c[1].number()?).into())),
    Builtin("pow", 2..=2, |c| Ok(float(&c[0])?.powf(float(&c[1])?).into())),
    Builtin("round", 1..=1, |c| unary(c, f64::round)),
    Builtin("sin", 1..=1, |c| unary(c, f64::sin)),
    Builtin("sinh", 1..=1, |c| unary(c, f64::sinh)),
    Builtin("sqrt", 1..=1, |c| unary(c, f64::sqrt)),
    Builtin("tan", 1..=1, |c| unary(c, f64::tan)),
    Builtin("tanh", 1..=1, |c| unary(c, f64::tanh)),
    Builtin("trunc", 1..=1, |c| unary(c, f64::trunc)),
    Builtin("xor", 2..=2, |c| Ok((c[0].number()? ^ c[1].number()?).into())),
];

fn float(value: &Value) -> Result<f64> {
    value.float().or_else(|_| fail!("E808: Number or Float required"))
}

fn unary(call: &Call, function: fn(f64) -> f64) -> Result<Value> {
    Ok(function(float(&call[0])?).into())
}

fn abs(call: &Call) -> Result<Value> {
    match &call[0] {
        Value::Float(float) => Ok(float.abs().into()),
        other => Ok(other.number()?.wrapping_abs().into()),
    }
}

fn infinity(float: f64) -> i64 {
    if float.is_infinite() { float.signum() as i64 } else { 0 }
}

fn numbers(call: &Call) -> Result<Vec<i64>> {
    match &call[0] {
        Value::List(list) => list.items().iter().map(Value::number).collect(),
        Value::Dict(dict) => dict.entries().iter().map(|(_, value)| value.number()).collect(),
        _ => Err(call.needs_container()),
    }
}
