//! Equality and order.

use std::cmp::Ordering;
use std::collections::HashSet;

use super::Value;
use crate::text::{lower, to_bytes};

pub(crate) fn compare_text(a: &str, b: &str, ignore_case: bool) -> Ordering {
    if ignore_case { a.chars().map(lower).cmp(b.chars().map(lower)) } else { to_bytes(a).cmp(&to_bytes(b)) }
}

impl Value {
    /// Whether both have the same type and contents. A pair of containers is compared once, so cycles end.
    pub(crate) fn equals(&self, other: &Self, ignore_case: bool) -> bool {
        let mut pending = Vec::new();
        if !shallow(self, other, ignore_case, &mut pending) {
            return false;
        }
        let mut seen = HashSet::new();
        while let Some((a, b)) = pending.pop() {
            if a.address() == b.address() || !seen.insert((a.address(), b.address())) {
                continue;
            }
            let mut same = |a: &Self, b: &Self| shallow(a, b, ignore_case, &mut pending);
            let equal = match (&a, &b) {
                (Self::List(a), Self::List(b)) => a.items().iter().zip(b.items().iter()).all(|(a, b)| same(a, b)),
                (Self::Dict(a), Self::Dict(b)) => {
                    a.entries().iter().all(|(key, a)| b.get(key).is_some_and(|b| same(a, &b)))
                }
                _ => false,
            };
            if !equal {
                return false;
            }
        }
        true
    }
}

/// Compares all but the items of containers, which it leaves in `pending`.
fn shallow(a: &Value, b: &Value, ignore_case: bool, pending: &mut Vec<(Value, Value)>) -> bool {
    let mut later = |a: Value, b: Value| {
        pending.push((a, b));
        true
    };
    match (a, b) {
        (Value::Null, Value::Null) => true,
        (Value::Bool(a), Value::Bool(b)) => a == b,
        (Value::Number(a), Value::Number(b)) => a == b,
        (Value::Float(a), Value::Float(b)) => a == b,
        (Value::String(a), Value::String(b)) => a == b || ignore_case && compare_text(a, b, true).is_eq(),
        (Value::Blob(a), Value::Blob(b)) => *a.bytes() == *b.bytes(),
        (Value::List(x), Value::List(y)) => x.len() == y.len() && later(a.clone(), b.clone()),
        (Value::Dict(x), Value::Dict(y)) => x.len() == y.len() && later(a.clone(), b.clone()),
        (Value::Func(a), Value::Func(b)) => {
            a.name() == b.name()
                && a.bound().into_iter().zip(b.bound()).all(|pair| match pair {
                    (Some(a), Some(b)) => shallow(&a, &b, ignore_case, pending),
                    (a, b) => a.is_none() && b.is_none(),
                })
        }
        _ => false,
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.equals(other, false)
    }
}
