//! The built-in functions that need no editor, in a table for each subject.

mod asserts;
mod blobs;
mod callbacks;
mod characters;
mod contents;
mod dicts;
mod files;
mod fuzzy;
mod json;
mod lists;
mod matching;
mod maths;
mod paths;
mod printf;
mod random;
mod sorting;
mod strings;
mod system;
mod types;
mod wildcards;

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::rc::Rc;
use std::sync::LazyLock;

pub use asserts::report_failed_check;
pub use fuzzy::{fuzzy_positions, fuzzy_score};
pub use matching::{list_matches, wants_submatches};
pub use paths::modify_file_name;

use crate::function::check_count;
use crate::{Dict, Error, Host, List, Result, Value, fail};

/// The name, how many arguments it takes, and what it does.
pub(crate) struct Builtin(&'static str, RangeInclusive<usize>, fn(&Call) -> Result<Value>);

const TABLES: &[&[Builtin]] = &[
    asserts::FUNCTIONS,
    blobs::FUNCTIONS,
    callbacks::FUNCTIONS,
    characters::FUNCTIONS,
    contents::FUNCTIONS,
    dicts::FUNCTIONS,
    files::FUNCTIONS,
    fuzzy::FUNCTIONS,
    json::FUNCTIONS,
    lists::FUNCTIONS,
    matching::FUNCTIONS,
    maths::FUNCTIONS,
    paths::FUNCTIONS,
    printf::FUNCTIONS,
    random::FUNCTIONS,
    sorting::FUNCTIONS,
    strings::FUNCTIONS,
    system::FUNCTIONS,
    types::FUNCTIONS,
    wildcards::FUNCTIONS,
];

pub fn function_names() -> impl Iterator<Item = &'static str> {
    TABLES.iter().copied().flatten().map(|builtin| builtin.0)
}

pub(crate) fn find(name: &str) -> Option<&'static Builtin> {
    static BY_NAME: LazyLock<HashMap<&str, &Builtin>> =
        LazyLock::new(|| TABLES.iter().copied().flatten().map(|builtin| (builtin.0, builtin)).collect());
    BY_NAME.get(name).copied()
}

/// Which argument the value before `->` becomes. The editor's functions are here too.
pub(crate) fn base_position(name: &str) -> usize {
    match name {
        "printf" | "append" | "setline" | "setpos" | "setreg" | "setenv" | "win_execute" => 1,
        "complete" | "histadd" | "setcharpos" | "setloclist" => 1,
        "settabwinvar" => 3,
        "assert_equal" | "assert_notequal" | "assert_match" | "assert_notmatch" => 1,
        "appendbufline" | "setbufline" | "setbufvar" | "setwinvar" | "settabvar" | "assert_inrange" => 2,
        _ => 0,
    }
}

impl Builtin {
    pub(crate) fn arity(&self) -> RangeInclusive<usize> {
        self.1.clone()
    }

    pub(crate) fn call(&self, host: &dyn Host, arguments: &[Value]) -> Result<Value> {
        let Self(name, count, run) = self;
        check_count(name, arguments.len(), count)?;
        if matches!(
            *name,
            "delete" | "filecopy" | "mkdir" | "rename" | "setenv" | "setfperm" | "tempname" | "writefile"
        ) {
            host.check_unsandboxed()?;
        }
        run(&Call { host, name, arguments })
    }
}

/// One call. Indexing gives an argument that the table requires.
struct Call<'a> {
    host: &'a dyn Host,
    name: &'static str,
    arguments: &'a [Value],
}

impl std::ops::Index<usize> for Call<'_> {
    type Output = Value;

    fn index(&self, index: usize) -> &Value {
        &self.arguments[index]
    }
}

impl Call<'_> {
    fn get(&self, index: usize) -> Option<&Value> {
        self.arguments.get(index)
    }

    fn number_or(&self, index: usize, default: i64) -> Result<i64> {
        self.get(index).map_or(Ok(default), Value::number)
    }

    fn list(&self, index: usize) -> Result<List> {
        let Value::List(list) = &self[index] else { fail!("E686: Argument of {}() must be a List", self.name) };
        Ok(list.clone())
    }

    fn wrong_type(&self, index: usize, number: u16, wanted: &str) -> Error {
        Error::new(format!("E{number}: {wanted} required for argument {}", index + 1))
    }

    fn dict(&self, index: usize) -> Result<Dict> {
        self[index].as_dict().map_err(|_| self.wrong_type(index, 1206, "Dictionary"))
    }

    /// Empty if it is not given.
    fn options(&self, index: usize) -> Result<Dict> {
        if self.get(index).is_some() { self.dict(index) } else { Ok(Dict::default()) }
    }

    /// Like [`Self::string`], but nothing is converted.
    fn strict_string(&self, index: usize) -> Result<Rc<str>> {
        match self.get(index) {
            None | Some(Value::String(_)) => self.string(index),
            Some(_) => Err(self.wrong_type(index, 1174, "String")),
        }
    }

    /// Like [`Self::flag`], but only 0 and 1 are taken.
    fn strict_flag(&self, index: usize) -> Result<bool> {
        match self.number_or(index, 0)? {
            number @ (0 | 1) => Ok(number == 1),
            number => fail!("E1023: Using a Number as a Bool: {number}"),
        }
    }

    fn needs_container(&self) -> Error {
        Error::new(format!("E712: Argument of {}() must be a List or Dictionary", self.name))
    }

    /// What a message calls a container that is locked.
    fn subject(&self) -> String {
        format!("{}() argument", self.name)
    }

    /// False if it is not given.
    fn flag(&self, index: usize) -> Result<bool> {
        Ok(self.number_or(index, 0)? != 0)
    }

    /// Empty if it is not given.
    fn string(&self, index: usize) -> Result<Rc<str>> {
        self.get(index).map_or_else(|| Ok(Rc::default()), Value::string)
    }
}

/// Vim's index for what may not have been found.
fn or_minus_one(index: Option<usize>) -> Value {
    index.map_or(Value::Number(-1), Value::from)
}

/// Collects a list whose length is not known beforehand.
fn bounded<T: Into<Value>>(items: impl Iterator<Item = T>) -> Result<Value> {
    let list = List::default();
    items.map(Into::into).try_for_each(|item| list.push(item))?;
    Ok(list.into())
}
