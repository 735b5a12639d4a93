//! What each operator does.

use std::cmp::Ordering;
use std::rc::Rc;

use crate::limits::check_string;
use crate::text::{is_word, rejoined};
use crate::value::compare_text;
use crate::{Blob, Host, List, Pattern, Result, Value, fail};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Concatenate,
    Multiply,
    Divide,
    Remainder,
}

impl Arithmetic {
    /// The operator that starts `text`, and its length.
    pub(crate) fn starting(text: &str) -> Option<(Self, usize)> {
        Some(match text.as_bytes() {
            [b'+', ..] => (Self::Add, 1),
            [b'-', ..] => (Self::Subtract, 1),
            [b'.', b'.', ..] => (Self::Concatenate, 2),
            [b'.', ..] => (Self::Concatenate, 1),
            [b'*', ..] => (Self::Multiply, 1),
            [b'/', ..] => (Self::Divide, 1),
            [b'%', ..] => (Self::Remainder, 1),
            _ => return None,
        })
    }

    pub(crate) fn symbol(self) -> char {
        ['+', '-', '.', '*', '/', '%'][self as usize]
    }

    pub(super) fn binds_tightly(self) -> bool {
        matches!(self, Self::Multiply | Self::Divide | Self::Remainder)
    }

    pub(crate) fn apply(self, left: &Value, right: &Value) -> Result<Value> {
        match (self, left, right) {
            (Self::Concatenate, ..) => {
                let (left, right) = (left.string()?, right.string()?);
                check_string(left.len() + right.len())?;
                Ok(rejoined([left, right].concat()).into())
            }
            (Self::Add, Value::List(left), Value::List(right)) => {
                List::joining(&[&left.items(), &right.items()]).map(Value::List)
            }
            (Self::Add, Value::Blob(left), Value::Blob(right)) => {
                check_string(left.len() + right.len())?;
                Blob::new([&left.bytes()[..], &right.bytes()[..]].concat()).map(Value::Blob)
            }
            (_, Value::Float(_), _) | (_, _, Value::Float(_)) => {
                let float = |value: &Value| value.float().or_else(|_| value.number().map(|number| number as f64));
                self.on_floats(float(left)?, float(right)?).map(Value::Float)
            }
            _ => Ok(self.on_numbers(left.number()?, right.number()?).into()),
        }
    }

    fn on_floats(self, left: f64, right: f64) -> Result<f64> {
        Ok(match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left / right,
            Self::Remainder | Self::Concatenate => fail!("E804: Cannot use '{}' with Float", self.symbol()),
        })
    }

    fn on_numbers(self, left: i64, right: i64) -> i64 {
        match self {
            Self::Add => left.wrapping_add(right),
            Self::Subtract => left.wrapping_sub(right),
            Self::Multiply => left.wrapping_mul(right),
            Self::Divide if right != 0 => left.saturating_div(right),
            Self::Divide if left == 0 => i64::MIN,
            Self::Divide => left.signum() * i64::MAX,
            Self::Remainder | Self::Concatenate => left.checked_rem(right).unwrap_or(0),
        }
    }
}

/// Applies a `!`, `-` or `+`.
pub(super) fn signed(sign: u8, value: &Value) -> Result<Value> {
    Ok(match (sign, value) {
        (b'!', Value::Float(float)) => Value::Float(f64::from(*float == 0.0)),
        (b'-', Value::Float(float)) => Value::Float(-float),
        (_, Value::Float(_)) => value.clone(),
        (b'!', _) => (!value.is_true()?).into(),
        (b'-', _) => value.number()?.wrapping_neg().into(),
        _ => value.number()?.into(),
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Relation {
    Equal,
    Is,
    Matches,
    Ordered(Ordering),
    OrderedOrEqual(Ordering),
}

/// Each with whether it is negated, and before any that it starts with.
const RELATIONS: &[(&str, Relation, bool)] = &[
    ("==", Relation::Equal, false),
    ("!=", Relation::Equal, true),
    ("=~", Relation::Matches, false),
    ("!~", Relation::Matches, true),
    (">=", Relation::OrderedOrEqual(Ordering::Greater), false),
    ("<=", Relation::OrderedOrEqual(Ordering::Less), false),
    (">", Relation::Ordered(Ordering::Greater), false),
    ("<", Relation::Ordered(Ordering::Less), false),
    ("isnot", Relation::Is, true),
    ("is", Relation::Is, false),
];

#[derive(Clone, Copy)]
pub(crate) struct Comparison {
    relation: Relation,
    negated: bool,
    /// `None` leaves it to 'ignorecase'.
    ignore_case: Option<bool>,
}

impl Comparison {
    /// The operator that starts `text`, and its length.
    pub(super) fn starting(text: &str) -> Option<(Self, usize)> {
        let &(symbol, relation, negated) = RELATIONS.iter().find(|(symbol, ..)| text.starts_with(symbol))?;
        let ignore_case = match text[symbol.len()..].chars().next() {
            Some('?') => Some(true),
            Some('#') => Some(false),
            Some(next) if relation == Relation::Is && is_word(next) => return None,
            _ => None,
        };
        Some((Self { relation, negated, ignore_case }, symbol.len() + usize::from(ignore_case.is_some())))
    }

    pub(super) fn apply(self, host: &dyn Host, left: &Value, right: &Value) -> Result<bool> {
        Ok(self.relates(host, left, right)? != self.negated)
    }

    fn relates(self, host: &dyn Host, left: &Value, right: &Value) -> Result<bool> {
        use Value::{Dict, Float, Func, List, Number};
        let ignore_case = || self.ignore_case.unwrap_or_else(|| host.syntax().ignore_case);
        let same_type = left.type_number() == right.type_number();
        let order = match (self.relation, left, right) {
            (Relation::Is, ..) if !same_type => return Ok(false),
            (Relation::Is, Value::Blob(a), Value::Blob(b)) => return Ok(a.is(b)),
            (Relation::Equal, Value::Blob(_), Value::Blob(_)) => return Ok(left == right),
            (_, Value::Blob(_), Value::Blob(_)) => fail!("E978: Invalid operation for Blob"),
            (_, Value::Blob(_), _) | (_, _, Value::Blob(_)) => fail!("E977: Can only compare Blob with Blob"),
            (Relation::Is, List(_) | Dict(_), _) => return Ok(left.address() == right.address()),
            (Relation::Is, Func(a), Func(b)) => {
                return Ok(Rc::ptr_eq(&a.0, &b.0) || a.is_plain() && b.is_plain() && a.name() == b.name());
            }
            (Relation::Equal, List(_), List(_)) | (Relation::Equal, Dict(_), Dict(_)) => {
                return Ok(left.equals(right, ignore_case()));
            }
            (_, List(_), List(_)) => fail!("E692: Invalid operation for List"),
            (_, List(_), _) | (_, _, List(_)) => fail!("E691: Can only compare List with List"),
            (_, Dict(_), Dict(_)) => fail!("E736: Invalid operation for Dictionary"),
            (_, Dict(_), _) | (_, _, Dict(_)) => fail!("E735: Can only compare Dictionary with Dictionary"),
            (Relation::Equal, Func(_), _) | (Relation::Equal, _, Func(_)) => {
                return Ok(left.equals(right, ignore_case()));
            }
            (_, Func(_), _) | (_, _, Func(_)) => fail!("E694: Invalid operation for Funcrefs"),
            (Relation::Matches, ..) => {
                let (text, pattern) = (left.string()?, right.string()?);
                return Ok(Pattern::for_strings(host, &pattern, self.ignore_case)?.find_at(&text, 0)?.is_some());
            }
            (_, Float(_), _) | (_, _, Float(_)) => left.float()?.partial_cmp(&right.float()?),
            (_, Number(_), _) | (_, _, Number(_)) => Some(left.number()?.cmp(&right.number()?)),
            _ => Some(compare_text(&left.string()?, &right.string()?, ignore_case())),
        };
        Ok(order.is_some_and(|order| match self.relation {
            Relation::Ordered(wanted) => order == wanted,
            Relation::OrderedOrEqual(wanted) => order == wanted || order.is_eq(),
            _ => order.is_eq(),
        }))
    }
}
