//! `sort()` and `uniq()`.

use std::cmp::Ordering;

use super::lists::unlocked;
use super::{Builtin, Call};
use crate::memory::Charge;
use crate::value::compare_text;
use crate::{Result, Value, fail};

pub(super) const FUNCTIONS: &[Builtin] = &[Builtin("sort", 1..=3, sort), Builtin("uniq", 1..=3, uniq)];

/// How `sort()` and `uniq()` compare.
enum Order {
    Text {
        ignore_case: bool,
    },
    /// All but numbers and floats count as 0.
    Numeric,
    Integers,
    Floats,
    Function,
}

/// An item, with what it is compared by.
struct Keyed {
    item: Value,
    key: Value,
    _charge: Option<Charge>,
}

impl Order {
    fn of(call: &Call) -> Result<Self> {
        call.get(2).map(Value::as_dict).transpose()?;
        Ok(match call.get(1) {
            None | Some(Value::Number(0)) => Self::Text { ignore_case: false },
            Some(Value::Func(_)) => Self::Function,
            Some(how) => match &*how.string()? {
                "" | "l" => Self::Text { ignore_case: false },
                "1" | "i" => Self::Text { ignore_case: true },
                "n" => Self::Numeric,
                "N" => Self::Integers,
                "f" => Self::Floats,
                _ if matches!(how, Value::Number(_)) => fail!("E474: Invalid argument"),
                _ => Self::Function,
            },
        })
    }

    fn keyed(&self, item: Value) -> Result<Keyed> {
        let key = match (self, &item) {
            // Only the case of ASCII letters is ignored.
            (Self::Text { ignore_case: true }, Value::String(text)) => text.to_ascii_lowercase().into(),
            (Self::Text { .. }, Value::String(_)) | (Self::Function, _) => item.clone(),
            (Self::Text { .. }, _) => item.try_repr()?.into(),
            (Self::Numeric, _) => item.float().unwrap_or(0.0).into(),
            (Self::Integers, _) => item.number()?.into(),
            (Self::Floats, _) => item.float()?.into(),
        };
        Ok(Keyed { _charge: Charge::for_value(&key)?, item, key })
    }

    fn compare(&self, call: &Call, a: &Keyed, b: &Keyed) -> Result<Ordering> {
        call.host.yield_point()?;
        let is_text = |keyed: &Keyed| matches!(keyed.item, Value::String(_));
        Ok(match (self, &a.key, &b.key) {
            (Self::Function, a, b) => {
                let dict = call.get(2).and_then(|dict| dict.as_dict().ok());
                crate::call(call.host, &call[1], &[a.clone(), b.clone()], dict)?.number()?.cmp(&0)
            }
            // Strings come before all else.
            (Self::Text { .. }, Value::String(x), Value::String(y)) => {
                is_text(b).cmp(&is_text(a)).then_with(|| compare_text(x, y, false))
            }
            (_, Value::Number(a), Value::Number(b)) => a.cmp(b),
            (_, a, b) => a.float()?.partial_cmp(&b.float()?).unwrap_or(Ordering::Equal),
        })
    }
}

/// Replaces the items of the list with what `arrange` makes of them.
fn rearrange(call: &Call, arrange: impl Fn(Vec<Keyed>, &Compare) -> Result<Vec<Keyed>>) -> Result<Value> {
    let list = unlocked(call)?;
    if list.len() > 1 {
        let order = Order::of(call)?;
        let _charge = Charge::temporary(list.len() * size_of::<Keyed>())?;
        let keyed = list.to_vec().into_iter().map(|item| call.host.yield_point().and_then(|()| order.keyed(item)));
        let keyed = keyed.collect::<Result<_>>()?;
        let arranged = arrange(keyed, &|a, b| order.compare(call, a, b))?;
        list.set_items(arranged.into_iter().map(|keyed| keyed.item).collect());
    }
    Ok(list.into())
}

type Compare<'a> = dyn Fn(&Keyed, &Keyed) -> Result<Ordering> + 'a;

fn sort(call: &Call) -> Result<Value> {
    rearrange(call, merge_sort)
}

/// The standard library's sorts may panic on an inconsistent order, and cannot stop at an error.
fn merge_sort(mut items: Vec<Keyed>, compare: &Compare) -> Result<Vec<Keyed>> {
    if items.len() < 2 {
        return Ok(items);
    }
    let mut merged = Vec::with_capacity(items.len());
    let second_half = items.split_off(items.len() / 2);
    let mut left = merge_sort(items, compare)?.into_iter().peekable();
    let mut right = merge_sort(second_half, compare)?.into_iter().peekable();
    while let (Some(a), Some(b)) = (left.peek(), right.peek()) {
        merged.extend(if compare(a, b)?.is_gt() { right.next() } else { left.next() });
    }
    merged.extend(left.chain(right));
    Ok(merged)
}

fn uniq(call: &Call) -> Result<Value> {
    rearrange(call, |items, compare| {
        let mut kept = Vec::new();
        for item in items {
            if kept.last().map(|last| compare(last, &item)).transpose()? != Some(Ordering::Equal) {
                kept.push(item);
            }
        }
        Ok(kept)
    })
}
