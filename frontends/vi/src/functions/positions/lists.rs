//! The lists of marks, jumps and changes.

use std::rc::Rc;

use super::position_value;
use crate::functions::{Arguments, buffers, empty_list, windows};
use crate::normal::VirtualPos;
use crate::{Buffer, Pos, Result, Value, Vi};

fn place_fields(pos: Pos) -> [(&'static str, Value); 3] {
    [("lnum", (pos.line + 1).into()), ("col", pos.col.into()), ("coladd", 0_i64.into())]
}

pub(super) fn jumps(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let id = match (arguments.number(0)?, arguments.get(1)) {
        (0, None) => vi.window().id,
        (id @ 1000.., _) => id,
        _ => vi.call_function(&"win_getid".into(), arguments.0)?.number()?,
    };
    if id == 0 {
        return Ok(empty_list());
    }
    windows::within_id(vi, id, empty_list(), || {
        let (places, index) = vi.jump_list();
        let describe = |(buffer, pos): (Rc<Buffer>, Pos)| {
            Value::dict(place_fields(pos).into_iter().chain([("bufnr", buffer.number.into())]))
        };
        Ok(Value::from_iter([places.into_iter().map(describe).collect::<Value>(), index.into()]))
    })
}

pub(super) fn changes(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let describe = || {
        let (places, index) = vi.change_list();
        let places: Value = places.into_iter().map(|pos| Value::dict(place_fields(pos))).collect();
        Ok(Value::from_iter([places, index.into()]))
    };
    arguments.get(0).map_or_else(describe, |which| buffers::within(vi, which, empty_list(), describe))
}

pub(super) fn marks(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let list = |names: Vec<char>, is_global: bool| {
        let describe = |name| {
            let (buffer, at): (_, VirtualPos) = vi.find_virtual_mark(name)?;
            let file = is_global.then(|| ("file", vi.session.name_of(&buffer).into()));
            let fields = [("mark", format!("'{name}").into()), ("pos", position_value(buffer.number, at))];
            Some(Value::dict(fields.into_iter().chain(file)))
        };
        Ok(names.into_iter().filter_map(describe).collect())
    };
    match arguments.get(0) {
        None => list(('A'..='Z').chain('0'..='9').collect(), true),
        Some(which) => {
            buffers::within(vi, which, empty_list(), || list(('a'..='z').chain("'\"[]^.<>".chars()).collect(), false))
        }
    }
}
