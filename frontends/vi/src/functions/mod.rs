//! The built-in functions that need the editor, in a table for each subject.

mod buffers;
mod command_line;
mod completion;
mod display;
mod folds;
mod interaction;
mod mappings;
mod positions;
mod quickfix;
mod registers;
mod searching;
mod system;
mod text;
mod undo;
mod windows;

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::rc::Rc;
use std::sync::LazyLock;

use crate::{Result, Value, Vi};

/// The name, how many arguments it takes, and what it does.
struct Builtin(&'static str, RangeInclusive<usize>, fn(&Vi, Arguments) -> Result<Value>);

const TABLES: &[&[Builtin]] = &[
    buffers::FUNCTIONS,
    command_line::FUNCTIONS,
    completion::FUNCTIONS,
    display::FUNCTIONS,
    folds::FUNCTIONS,
    interaction::FUNCTIONS,
    mappings::FUNCTIONS,
    positions::FUNCTIONS,
    quickfix::FUNCTIONS,
    registers::FUNCTIONS,
    searching::FUNCTIONS,
    system::FUNCTIONS,
    text::FUNCTIONS,
    undo::FUNCTIONS,
    windows::FUNCTIONS,
];

/// In order. The script language has more of its own.
pub fn names() -> Vec<&'static str> {
    let mut names: Vec<_> = TABLES.iter().copied().flatten().map(|builtin| builtin.0).collect();
    names.sort_unstable();
    names
}

pub(crate) fn call(vi: &Vi, name: &str, arguments: &[Value]) -> Option<Result<Value>> {
    static BY_NAME: LazyLock<HashMap<&str, &Builtin>> =
        LazyLock::new(|| TABLES.iter().copied().flatten().map(|builtin| (builtin.0, builtin)).collect());
    let Builtin(_, count, run) = BY_NAME.get(name)?;
    Some(ropewalk_script::check_count(name, arguments.len(), count).and_then(|()| run(vi, Arguments(arguments))))
}

/// Indexing gives one that the table requires.
#[derive(Clone, Copy)]
struct Arguments<'a>(&'a [Value]);

impl std::ops::Index<usize> for Arguments<'_> {
    type Output = Value;

    fn index(&self, index: usize) -> &Value {
        &self.0[index]
    }
}

impl<'a> Arguments<'a> {
    fn get(self, index: usize) -> Option<&'a Value> {
        self.0.get(index)
    }

    /// Without the first.
    fn rest(self) -> Self {
        Self(self.0.get(1..).unwrap_or_default())
    }

    /// 0 if it is not given.
    fn number(self, index: usize) -> Result<i64> {
        self.get(index).map_or(Ok(0), Value::number)
    }

    fn flag(self, index: usize) -> Result<bool> {
        Ok(self.number(index)? != 0)
    }

    /// Empty if it is not given.
    fn string(self, index: usize) -> Result<Rc<str>> {
        self.get(index).map_or_else(|| Ok(Rc::default()), Value::string)
    }
}

fn number(value: i64) -> Result<Value> {
    Ok(Value::Number(value))
}

/// The items of a list, or the one string.
fn strings(value: &Value) -> Result<Vec<String>> {
    let items = if let Value::List(list) = value { list.to_vec() } else { vec![value.clone()] };
    items.iter().map(|item| Ok(item.string()?.to_string())).collect()
}

fn empty_list() -> Value {
    Value::List(Default::default())
}

/// A count from 1 as an index, in which anything lower is the first.
fn index_of(number: i64) -> usize {
    number.clamp(1, 1 << 48) as usize - 1
}

#[cfg(test)]
mod tests;
