//! Runs an expression's tree.

use super::operators::signed;
use super::subscript::{self, check_indexable};
use super::{Arithmetic, Expr, Operand, Suffix};
use crate::function::{self, Context, Function};
use crate::limits::append;
use crate::memory::Charge;
use crate::text::rejoined;
use crate::value::number::leading_integer;
use crate::{Blob, Dict, Func, Host, List, Result, Value, builtins, fail, variables};

impl Expr {
    pub(crate) fn evaluate(&self, host: &dyn Host) -> Result<Value> {
        match self {
            Self::Constant(value) => Ok(value.clone()),
            Self::Variable(name) => variables::get(host, &name.resolve(host)?),
            Self::Option(name) => host.option(name),
            Self::Register(name) => host.register(*name).map(Value::from),
            Self::Environment(name) => Ok(host.globals().environment_variable(name).unwrap_or_default().into()),
            Self::List(items) => list(host, items),
            Self::Dict(entries) => dict(host, entries),
            Self::Blob(bytes) => Blob::new(bytes.clone()).map(Value::Blob),
            Self::Interpolation(parts) => interpolated(host, parts),
            Self::Fallback(pair) => match pair.0.evaluate(host)? {
                value if value.is_empty() => pair.1.evaluate(host),
                value => Ok(value),
            },
            Self::Lambda(definition) => Function::numbered(host, definition).map(Value::Func),
            Self::Choice(branches, otherwise) => {
                for (condition, result) in branches {
                    if condition.holds(host)? {
                        return result.evaluate(host);
                    }
                }
                otherwise.evaluate(host)
            }
            Self::Any(parts) => any_is(host, parts, true).map(Value::from),
            Self::All(parts) => any_is(host, parts, false).map(|found| (!found).into()),
            Self::Compare(parts) => {
                let (left, comparison, right) = &**parts;
                let left = left.evaluate(host)?;
                let _charge = Charge::for_value(&left)?;
                comparison.apply(host, &left, &right.evaluate(host)?).map(Value::from)
            }
            Self::Chain(first, others) => {
                let mut waiting = Waiting::default();
                let mut value = first.evaluate(host, &mut waiting)?;
                for (operator, operand) in others {
                    waiting.push(host, value, *operator)?;
                    value = operand.evaluate(host, &mut waiting)?;
                }
                waiting.finish(value)
            }
            Self::Invalid(error) => Err(error.clone()),
        }
    }

    pub(crate) fn holds(&self, host: &dyn Host) -> Result<bool> {
        self.evaluate(host)?.is_true()
    }

    /// The value of what stands before arguments, where a name may be a function's.
    fn callee(&self, host: &dyn Host) -> Result<Value> {
        match self {
            Self::Variable(name) => function::named(host, &name.resolve(host)?).map(Value::Func),
            _ => self.evaluate(host),
        }
    }
}

fn interpolated(host: &dyn Host, parts: &[Expr]) -> Result<Value> {
    let mut text = String::new();
    for part in parts {
        let _charge = Charge::temporary(text.len())?;
        match part.evaluate(host)? {
            container @ (Value::List(_) | Value::Dict(_)) => append(&mut text, &container.try_repr()?)?,
            value => append(&mut text, &value.string()?)?,
        }
    }
    Ok(rejoined(text).into())
}

fn any_is(host: &dyn Host, parts: &[Expr], wanted: bool) -> Result<bool> {
    for part in parts {
        if part.holds(host)? == wanted {
            return Ok(true);
        }
    }
    Ok(false)
}

fn list(host: &dyn Host, items: &[Expr]) -> Result<Value> {
    // An empty one is never refused, since assigning it is a way to free memory.
    let list = if items.is_empty() { List::default() } else { List::with_capacity(items.len())? };
    items.iter().try_for_each(|item| list.push(item.evaluate(host)?))?;
    Ok(list.into())
}

fn dict(host: &dyn Host, entries: &[(Expr, Expr)]) -> Result<Value> {
    let dict = Dict::default();
    for (key, value) in entries {
        let key = key.evaluate(host)?.string()?;
        let _charge = Charge::temporary(key.len())?;
        let value = value.evaluate(host)?;
        if dict.contains(&key) {
            fail!("E721: Duplicate key in Dictionary: \"{key}\"");
        }
        dict.try_set(&key, value)?;
    }
    Ok(dict.into())
}

/// The left sides in a chain that wait for their right sides.
#[derive(Default)]
struct Waiting {
    sum: Option<Left>,
    product: Option<Left>,
}

struct Left {
    value: Value,
    operator: Arithmetic,
    _charge: Option<Charge>,
}

impl Left {
    fn new(value: Value, operator: Arithmetic) -> Result<Self> {
        Ok(Self { _charge: Charge::for_value(&value)?, value, operator })
    }
}

impl Waiting {
    fn push(&mut self, host: &dyn Host, value: Value, next: Arithmetic) -> Result<()> {
        // Each step of a long concatenation copies all that came before.
        if self.sum.is_some() {
            host.yield_point()?;
        }
        if next.binds_tightly() {
            self.product = Some(Left::new(complete(self.product.take(), value)?, next)?);
        } else {
            self.sum = Some(Left::new(self.finish(value)?, next)?);
        }
        Ok(())
    }

    fn finish(&mut self, value: Value) -> Result<Value> {
        complete(self.sum.take(), complete(self.product.take(), value)?)
    }
}

fn complete(waiting: Option<Left>, right: Value) -> Result<Value> {
    match waiting {
        Some(left) => left.operator.apply(&left.value, &right),
        None => Ok(right),
    }
}

impl Operand {
    fn evaluate(&self, host: &dyn Host, waiting: &mut Waiting) -> Result<Value> {
        self.evaluate_up_to(self.suffixes.len(), host, waiting)
    }

    /// The function and the arguments of the call that this operand ends in.
    pub(crate) fn last_call(&self, host: &dyn Host) -> Result<(Func, Arguments)> {
        let count = self.suffixes.len().saturating_sub(1);
        let value = self.evaluate_up_to(count, host, &mut Waiting::default())?;
        prepare_call(host, value, self.suffixes.last())
    }

    fn evaluate_up_to(&self, count: usize, host: &dyn Host, waiting: &mut Waiting) -> Result<Value> {
        let is_call = |index| matches!(self.suffixes.get(index), Some(Suffix::Call(_)));
        let apply = |signs: &[u8], value| signs.iter().rev().try_fold(value, |value, &sign| signed(sign, &value));
        let mut signs = &self.signs[..];
        let mut value = if is_call(0) { self.atom.callee(host) } else { self.atom.evaluate(host) }?;
        for (index, suffix) in self.suffixes[..count].iter().enumerate() {
            value = match (suffix, &value) {
                (Suffix::Member(key), Value::Dict(dict)) => subscript::entry(host, dict, key)?,
                (Suffix::Member(word), _) => {
                    waiting.push(host, apply(std::mem::take(&mut signs), value)?, Arithmetic::Concatenate)?;
                    word_after_dot(host, word, is_call(index + 1))?
                }
                (Suffix::Index(index), _) => {
                    check_indexable(&value)?;
                    let _charge = Charge::for_value(&value)?;
                    subscript::index(host, &value, &index.evaluate(host)?)?
                }
                (Suffix::Slice(first, last), _) => {
                    check_indexable(&value)?;
                    let _charge = Charge::for_value(&value)?;
                    let end = |end: &Option<Expr>, default| {
                        end.as_ref().map_or(Ok(Value::Number(default)), |end| end.evaluate(host))
                    };
                    subscript::slice(&value, &end(first, 0)?, &end(last, -1)?)?
                }
                (Suffix::Call(_) | Suffix::Method { .. }, _) => {
                    let (func, arguments) = prepare_call(host, value, Some(suffix))?;
                    func.call(host, &arguments.values, Context::default())?
                }
            };
        }
        apply(signs, value)
    }
}

/// The right side of a concatenation that was parsed as a key.
fn word_after_dot(host: &dyn Host, word: &str, is_called: bool) -> Result<Value> {
    match leading_integer(word) {
        (number, length) if length == word.len() => Ok(number.into()),
        (_, 1..) => fail!("E15: Invalid expression: \"{word}\""),
        _ if is_called => function::named(host, word).map(Value::Func),
        _ => variables::get(host, word),
    }
}

pub(crate) struct Arguments {
    pub(crate) values: Vec<Value>,
    _charges: Vec<Charge>,
}

fn prepare_call(host: &dyn Host, value: Value, suffix: Option<&Suffix>) -> Result<(Func, Arguments)> {
    let (callee, base, arguments) = match suffix {
        Some(Suffix::Method { callee, arguments, .. }) => (callee.callee(host)?, Some(value), &arguments[..]),
        Some(Suffix::Call(arguments)) => (value, None, &arguments[..]),
        _ => (Value::Null, None, &[][..]),
    };
    let mut func = match (callee, suffix) {
        (Value::Func(func), _) => func,
        (_, Some(Suffix::Method { text, .. })) => fail!("E1085: Not a callable type: {text}"),
        _ => fail!("E718: Funcref required"),
    };
    let mut values = Vec::with_capacity(arguments.len() + usize::from(base.is_some()));
    let mut charges = Vec::new();
    if let Some(base) = &base {
        charges.extend(Charge::for_value(base)?);
    }
    for argument in arguments {
        let value = argument.evaluate(host)?;
        if let Some(charge) = Charge::for_value(&value)? {
            charges.push(charge);
        }
        values.push(value);
    }
    if let Some(base) = base {
        // It comes before the arguments that are bound to the function, too.
        if func.0.arguments.is_some() {
            values.splice(0..0, func.arguments());
            func = func.changed(|partial| partial.arguments = None);
        }
        values.insert(builtins::base_position(func.name()).min(values.len()), base);
    }
    Ok((func, Arguments { values, _charges: charges }))
}
