//! Vim script's values to and from Lua's. Each is copied, but for a Lua function, which keeps its identity.

use std::rc::Rc;

use mlua::{Function, Lua, Table};
use ropewalk_script::{Func, from_bytes, limits, to_bytes};
use ropewalk_vi::{Dict, Value};

use crate::requests::{Answer, Failure};

/// Also ends the copying of a container that holds itself.
const MOST_NESTING: usize = 128;

/// The Lua function behind a reference, if there is one.
pub(crate) fn lua_function(function: &Func) -> Option<&Function> {
    function.handle()?.downcast_ref()
}

pub(crate) struct Converter {
    /// The metatable that tells an empty dictionary from an empty list.
    pub empty_dict: Table,
}

/// What one value may still use up. A container that is shared is copied each time, so a small one can grow vast.
struct Budget {
    depth: usize,
    items: usize,
}

impl Budget {
    fn new() -> Self {
        Self { depth: MOST_NESTING, items: limits::ITEMS }
    }

    fn within<T>(&mut self, items: usize, copy: impl FnOnce(&mut Self) -> Answer<T>) -> Answer<T> {
        let over = |what: String| Failure(format!("Cannot convert a value that has over {what}"));
        self.items = self.items.checked_sub(items).ok_or_else(|| over(format!("{} items", limits::ITEMS)))?;
        self.depth = self.depth.checked_sub(1).ok_or_else(|| over(format!("{MOST_NESTING} levels of nesting")))?;
        let copied = copy(self);
        self.depth += 1;
        copied
    }
}

impl Converter {
    pub(crate) fn new(lua: &Lua) -> mlua::Result<Self> {
        Ok(Self { empty_dict: lua.create_table()? })
    }

    /// `v:null` becomes `vim.NIL`, and so does a function of Vim script's.
    pub(crate) fn to_lua(&self, lua: &Lua, value: &Value) -> Answer<mlua::Value> {
        self.copy_to_lua(lua, value, &mut Budget::new())
    }

    fn copy_to_lua(&self, lua: &Lua, value: &Value, budget: &mut Budget) -> Answer<mlua::Value> {
        Ok(match value {
            Value::Null => mlua::Value::NULL,
            Value::Bool(flag) => mlua::Value::Boolean(*flag),
            Value::Number(number) => mlua::Value::Number(*number as f64),
            Value::Float(number) => mlua::Value::Number(*number),
            Value::String(text) => mlua::Value::String(lua.create_string(to_bytes(text))?),
            Value::Blob(blob) => mlua::Value::String(lua.create_string(&*blob.bytes())?),
            Value::Func(function) => lua_function(function).cloned().map_or(mlua::Value::NULL, mlua::Value::Function),
            Value::List(list) => budget.within(list.len(), |budget| {
                let table = lua.create_table_with_capacity(list.len(), 0)?;
                for (index, item) in list.to_vec().iter().enumerate() {
                    table.raw_set(index + 1, self.copy_to_lua(lua, item, budget)?)?;
                }
                Ok(mlua::Value::Table(table))
            })?,
            Value::Dict(dict) => budget.within(dict.len(), |budget| {
                let table = lua.create_table_with_capacity(0, dict.len())?;
                for (key, item) in dict.entries() {
                    table.raw_set(lua.create_string(to_bytes(&key))?, self.copy_to_lua(lua, &item, budget)?)?;
                }
                table.set_metatable(dict.is_empty().then(|| self.empty_dict.clone()))?;
                Ok(mlua::Value::Table(table))
            })?,
        })
    }

    /// A whole number becomes a Number. A table is a list if its keys are 1, 2, 3 and so on, and so if it is empty.
    pub(crate) fn to_vim(&self, value: &mlua::Value) -> Answer<Value> {
        self.copy_to_vim(value, &mut Budget::new())
    }

    fn copy_to_vim(&self, value: &mlua::Value, budget: &mut Budget) -> Answer<Value> {
        Ok(match value {
            _ if value.is_nil() || value.is_null() => Value::Null,
            mlua::Value::Boolean(flag) => Value::Bool(*flag),
            mlua::Value::Integer(number) => Value::Number(*number),
            mlua::Value::Number(number) if number.fract() == 0.0 && number.abs() <= i64::MAX as f64 => {
                Value::Number(*number as i64)
            }
            mlua::Value::Number(number) => Value::Float(*number),
            mlua::Value::String(text) => from_bytes(&text.as_bytes()).as_ref().into(),
            mlua::Value::Function(function) => {
                let name = format!("<lua>{}", function.to_pointer().addr());
                Value::Func(Func::foreign(name.into(), Rc::new(function.clone())))
            }
            mlua::Value::Table(table) => self.table_to_vim(table, budget)?,
            _ => return Err(Failure(format!("Cannot convert a Lua value of the type {}", value.type_name()))),
        })
    }

    fn table_to_vim(&self, table: &Table, budget: &mut Budget) -> Answer<Value> {
        let mut count = 0;
        let mut names = 0;
        let mut last_index = 0;
        table.for_each(|key: mlua::Value, _: mlua::Value| {
            count += 1;
            names += usize::from(key.is_string());
            last_index = last_index.max(key.as_usize().filter(|index| *index > 0).unwrap_or(usize::MAX));
            Ok(())
        })?;
        let is_dict = names == count && (count > 0 || table.metatable().as_ref() == Some(&self.empty_dict));
        if is_dict {
            budget.within(count, |budget| {
                let dict = Dict::default();
                for entry in table.pairs::<mlua::LuaString, mlua::Value>() {
                    let (key, item) = entry?;
                    dict.try_set(&from_bytes(&key.as_bytes()), self.copy_to_vim(&item, budget)?)?;
                }
                Ok(dict.into())
            })
        } else if last_index < usize::MAX {
            // A hole, as in `{ 1, nil, 3 }`, becomes `v:null`.
            budget.within(last_index, |budget| {
                (1..=last_index).map(|index| self.copy_to_vim(&table.raw_get(index)?, budget)).collect()
            })
        } else {
            Err(Failure("Cannot convert a Lua table whose keys are neither all strings nor all indices".into()))
        }
    }
}
