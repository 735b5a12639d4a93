//! Values as text.

use std::fmt;

use super::{Unfolding, Value, number};
use crate::limits::{PRINTED_NESTING, append, check_string};
use crate::{Result, fail};

impl Value {
    /// As `string()`. Where that fails, the text ends in the reason.
    pub fn repr(&self) -> String {
        let mut printer = Printer::default();
        match printer.value(self) {
            Ok(()) => printer.out,
            Err(error) => format!("{}{{{error}}}", printer.out),
        }
    }

    /// As `:echo`.
    pub fn display(&self) -> String {
        self.try_display().unwrap_or_else(|_| self.repr())
    }

    pub(crate) fn try_repr(&self) -> Result<String> {
        let mut printer = Printer { refuses_cycles: true, ..Printer::default() };
        printer.value(self).map(|()| printer.out)
    }

    pub(crate) fn try_display(&self) -> Result<String> {
        match self {
            Self::String(text) => Ok(text.to_string()),
            Self::Func(func) if func.is_plain() => Ok(func.name().into()),
            _ => {
                let mut printer = Printer::default();
                printer.value(self).map(|()| printer.out)
            }
        }
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.repr())
    }
}

#[derive(Default)]
struct Printer {
    out: String,
    /// The addresses of the containers that are being printed.
    open: Vec<usize>,
    refuses_cycles: bool,
    unfolding: Unfolding,
}

impl Printer {
    fn put(&mut self, text: &str) -> Result<()> {
        append(&mut self.out, text)
    }

    fn quoted(&mut self, text: &str) -> Result<()> {
        check_string(self.out.len() + text.len() + text.matches('\'').count())?;
        self.put("'")?;
        self.put(&text.replace('\'', "''"))?;
        self.put("'")
    }

    fn value(&mut self, value: &Value) -> Result<()> {
        if !value.address().is_some_and(|address| self.open.contains(&address)) {
            self.unfolding.enter(value)?;
        }
        match value {
            Value::Null => self.put("v:null"),
            Value::Bool(truth) => self.put(&format!("v:{truth}")),
            Value::Number(number) => self.put(&number.to_string()),
            Value::Float(float) if float.is_nan() => self.put("str2float('nan')"),
            Value::Float(float) if float.is_infinite() => {
                self.put(if *float < 0.0 { "-str2float('inf')" } else { "str2float('inf')" })
            }
            Value::Float(float) => self.put(&number::general(*float, None)),
            Value::String(text) => self.quoted(text),
            Value::Blob(blob) => self.put(&blob.literal()?),
            Value::List(list) => {
                self.container(list.address(), ["[", "]"], list.items().iter().map(|item| (None, item)))
            }
            Value::Dict(dict) => {
                let entries = dict.entries();
                self.container(dict.address(), ["{", "}"], entries.iter().map(|(key, item)| (Some(&**key), item)))
            }
            Value::Func(func) => {
                self.put("function(")?;
                self.quoted(func.name())?;
                for value in func.bound().iter().flatten() {
                    self.put(", ")?;
                    self.value(value)?;
                }
                self.put(")")
            }
        }
    }

    fn container<'a>(
        &mut self,
        address: usize,
        [open, close]: [&str; 2],
        items: impl Iterator<Item = (Option<&'a str>, &'a Value)>,
    ) -> Result<()> {
        if let Some(level) = self.open.iter().position(|&outer| outer == address) {
            if self.refuses_cycles {
                fail!("E724: unable to correctly dump variable with self-referencing container");
            }
            return self.put(&format!("{open}...@{level}{close}"));
        }
        if self.open.len() >= PRINTED_NESTING {
            fail!("E724: variable nested too deep for displaying: the limit is {PRINTED_NESTING}");
        }
        self.open.push(address);
        self.put(open)?;
        for (index, (key, item)) in items.enumerate() {
            self.put(if index > 0 { ", " } else { "" })?;
            if let Some(key) = key {
                self.quoted(key)?;
                self.put(": ")?;
            }
            self.value(item)?;
        }
        self.open.pop();
        self.put(close)
    }
}
