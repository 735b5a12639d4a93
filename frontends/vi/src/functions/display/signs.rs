//! `sign_define()` and its kin.

use std::rc::Rc;

use crate::ex::highlights::signs::{Placed, Placing};
use crate::functions::positions::line_argument;
use crate::functions::{Arguments, index_of, number};
use crate::{Buffer, Dict, Result, Value, Vi, fail};

fn dictionary(value: Option<&Value>) -> Result<Dict> {
    Ok(value.map(Value::as_dict).transpose()?.unwrap_or_default())
}

/// Empty if it is missing.
fn text(options: &Dict, key: &str) -> Result<Rc<str>> {
    Ok(options.get(key).map(|value| value.string()).transpose()?.unwrap_or_default())
}

fn optional_number(options: &Dict, key: &str) -> Result<Option<i64>> {
    options.get(key).map(|value| value.number()).transpose()
}

fn buffer(vi: &Vi, which: &Value) -> Result<Rc<Buffer>> {
    let found = match which {
        Value::Number(0) => Some(vi.buffer()),
        Value::Number(number) => vi.buffer_numbered(*number),
        other => match &*other.string()? {
            "" | "%" => Some(vi.buffer()),
            name => vi.buffer_at(name).or_else(|| vi.buffer_named(name).ok()),
        },
    };
    found.map_or_else(|| fail!("E158: Invalid buffer name: {}", which.display()), Ok)
}

fn each(list: &Value, work: impl Fn(&Value) -> Result<i64>) -> Result<Value> {
    list.list()?.to_vec().iter().map(|item| work(item).map(Value::Number)).collect()
}

pub(super) fn define(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let define = |name: Rc<str>, attributes: Dict| match name.is_empty() {
        true => Ok(-1),
        false => vi.define_sign(&name, attributes.entries()).map(|()| 0),
    };
    match &arguments[0] {
        list @ Value::List(_) => each(list, |item| define(text(&item.as_dict()?, "name")?, item.as_dict()?)),
        name => number(define(name.string()?, dictionary(arguments.get(1))?)?),
    }
}

pub(super) fn undefine(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let undefine = |name: &Value| vi.undefine_sign(&name.string()?).map(|()| 0);
    match arguments.get(0) {
        Some(list @ Value::List(_)) => each(list, undefine),
        Some(name) => number(undefine(name)?),
        None => {
            vi.signs().defined.take();
            number(0)
        }
    }
}

pub(super) fn get_defined(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let (only, defined) = (arguments.get(0).map(Value::string).transpose()?, vi.signs().defined.borrow().clone());
    let chosen = defined.into_iter().filter(|(name, _)| only.as_ref().is_none_or(|only| only == name));
    Ok(chosen.map(|(name, definition)| Value::dict(definition.into_iter().chain([("name", name.into())]))).collect())
}

fn place_one(vi: &Vi, [id, group, name, which]: [&Value; 4], options: &Dict) -> Result<i64> {
    let line = options.get("lnum").map(|line| line_argument(vi, &line)).transpose()?;
    if line.is_some_and(|line| line < 1) {
        fail!("E474: Invalid argument");
    }
    let priority = optional_number(options, "priority")?;
    let placing =
        Placing { id: id.number()?, group: group.string()?, name: name.string()?, line: line.map(index_of), priority };
    vi.place_sign(&*buffer(vi, which)?, placing)
}

pub(super) fn place(vi: &Vi, arguments: Arguments) -> Result<Value> {
    number(place_one(vi, [0, 1, 2, 3].map(|index| &arguments[index]), &dictionary(arguments.get(4))?)?)
}

pub(super) fn place_list(vi: &Vi, arguments: Arguments) -> Result<Value> {
    each(&arguments[0], |item| {
        let item = item.as_dict()?;
        let values = ["id", "group", "name", "buffer"].map(|key| item.get(key).unwrap_or("".into()));
        place_one(vi, values.each_ref(), &item)
    })
}

fn unplace_some(vi: &Vi, group: &str, options: &Dict) -> Result<i64> {
    let only = options.get("buffer").map(|which| buffer(vi, &which)).transpose()?;
    let id = optional_number(options, "id")?;
    Ok(if vi.unplace_signs(only, group, id) || id.is_none() { 0 } else { -1 })
}

pub(super) fn unplace(vi: &Vi, arguments: Arguments) -> Result<Value> {
    number(unplace_some(vi, &arguments.string(0)?, &dictionary(arguments.get(1))?)?)
}

pub(super) fn unplace_list(vi: &Vi, arguments: Arguments) -> Result<Value> {
    each(&arguments[0], |item| unplace_some(vi, &text(&item.as_dict()?, "group")?, &item.as_dict()?))
}

pub(super) fn get_placed(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let (only, options) = (arguments.get(0).map(|which| buffer(vi, which)).transpose()?, dictionary(arguments.get(1))?);
    let (group, id) = (text(&options, "group")?, optional_number(&options, "id")?.filter(|id| *id != 0));
    let line = options.get("lnum").map(|line| line_argument(vi, &line)).transpose()?.filter(|line| *line > 0);
    let describe = |Placed { id, group, name, line, priority }: Placed| {
        let values = [Value::Number(id), Value::String(group), Value::String(name), Value::Number(priority)];
        Value::dict(["id", "group", "name", "priority"].into_iter().zip(values).chain([("lnum", (line + 1).into())]))
    };
    let has_signs = |buffer: &Rc<Buffer>| !vi.placed_signs(buffer, "*", None).is_empty();
    let buffers = only.map_or_else(|| vi.editor.buffers().into_iter().filter(has_signs).collect(), |only| vec![only]);
    let of_buffer = |buffer: Rc<Buffer>| {
        let mut signs = vi.placed_signs(&buffer, &group, id);
        signs.retain(|sign| line.is_none_or(|line| index_of(line) == sign.line));
        Value::dict([("bufnr", buffer.number.into()), ("signs", signs.into_iter().map(describe).collect())])
    };
    Ok(buffers.into_iter().map(of_buffer).collect())
}

pub(super) fn jump(vi: &Vi, arguments: Arguments) -> Result<Value> {
    Ok((vi.jump_to_sign(&buffer(vi, &arguments[2])?, &arguments.string(1)?, arguments.number(0)?)? + 1).into())
}
