//! Functions about the language itself: types, names and references.

use super::{Builtin, Call};
use crate::expression::Parser;
use crate::limits::{PARAMETERS, check_items};
use crate::statement::{self, Place};
use crate::{Func, List, Result, Value, fail, function};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("call", 2..=3, call),
    Builtin("empty", 1..=1, |c| Ok(c[0].is_empty().into())),
    Builtin("eval", 1..=1, eval),
    Builtin("exists", 1..=1, exists),
    Builtin("funcref", 1..=3, |c| reference(c, true)),
    Builtin("function", 1..=3, |c| reference(c, false)),
    Builtin("id", 1..=1, |c| Ok(c[0].address().map(|address| format!("{address:#x}")).unwrap_or_default().into())),
    Builtin("islocked", 1..=1, islocked),
    Builtin("string", 1..=1, |c| c[0].try_repr().map(Value::from)),
    Builtin("type", 1..=1, |c| Ok(c[0].type_number().into())),
];

fn call(call: &Call) -> Result<Value> {
    let arguments = call[1].list().map_err(|_| call.wrong_type(1, 1211, "List"))?.to_vec();
    if arguments.len() > PARAMETERS {
        fail!("E699: Too many arguments");
    }
    crate::call(call.host, &call[0], &arguments, call.get(2).map(|_| call.dict(2)).transpose()?)
}

fn eval(call: &Call) -> Result<Value> {
    let text = call.string(0)?;
    let mut parser = Parser::new(call.host, &text);
    let value = parser.expression()?.evaluate(call.host)?;
    if parser.peek().is_some() {
        fail!("E488: Trailing characters: {}", parser.rest);
    }
    Ok(value)
}

fn place(call: &Call, text: &str) -> Result<Place> {
    let mut parser = Parser::new(call.host, text);
    let place = Place::parse(&mut parser)?;
    if parser.peek().is_some() {
        fail!("E488: Trailing characters: {}", parser.rest);
    }
    Ok(place)
}

fn exists(call: &Call) -> Result<Value> {
    let (host, what) = (call.host, call.string(0)?);
    let value_of = |text| place(call, text).ok().and_then(|place| place.existing_value(host));
    Ok(Value::from(match what.split_at_checked(1).unwrap_or_default() {
        ("$", name) => host.globals().environment_variable(name).is_some(),
        ("&", name) => host.option(name.trim_end()).is_ok(),
        ("*", name) => match value_of(name) {
            Some(Value::Func(func)) => func.exists(host),
            _ => {
                let name = name.split('(').next().unwrap_or(name).trim_end();
                let spelled = name
                    .contains('{')
                    .then(|| Parser::new(host, name).name().ok()??.resolve(host).ok().map(String::from));
                function::named(host, spelled.flatten().as_deref().unwrap_or(name)).is_ok_and(|func| func.exists(host))
            }
        },
        (":", name) => {
            let names = statement::full_name(name).map_or_else(|| host.commands_for(name), |full| vec![full.into()]);
            return Ok(Value::Number(match names.first() {
                None => 0,
                _ if names.iter().any(|full| full == name) => 2,
                Some(first) if names.iter().all(|full| full == first) => 1,
                Some(_) => 3,
            }));
        }
        ("#" | "+", _) => host.exists(what.trim_end()),
        ("@", _) => false,
        _ => value_of(&what).is_some(),
    }))
}

fn islocked(call: &Call) -> Result<Value> {
    Ok(place(call, &call.string(0)?)?.is_locked(call.host).map_or(Value::Number(-1), Value::from))
}

/// A reference that `holds` its function is not affected when another takes the name.
fn reference(call: &Call, holds: bool) -> Result<Value> {
    let mut func = match &call[0] {
        Value::Func(func) => func.clone(),
        name => by_name(call, &name.string()?)?,
    };
    if holds && !func.is_lua() {
        let Some(function) = func.loaded_function(call.host)? else { fail!("E700: Unknown function: {}", func.name()) };
        func = func.changed(|partial| partial.function = Some(function));
    }
    let (arguments, dict) = match &call.arguments[1..] {
        [] => return Ok(func.into()),
        [Value::Dict(dict)] => (List::default(), Some(dict)),
        [Value::List(arguments)] => (arguments.clone(), None),
        [Value::List(arguments), Value::Dict(dict)] => (arguments.clone(), Some(dict)),
        [_] | [_, Value::Dict(_)] => fail!("E923: Second argument of function() must be a list or a dict"),
        _ => return Err(call.wrong_type(2, 1206, "Dictionary")),
    };
    let arguments = [func.arguments(), arguments.to_vec()].concat();
    check_items(arguments.len())?;
    Ok(Value::Func(func.changed(|partial| {
        partial.arguments = (!arguments.is_empty()).then(|| arguments.into());
        if let Some(dict) = dict {
            (partial.dict, partial.keeps_dict) = (Some(dict.clone()), true);
        }
    })))
}

fn by_name(call: &Call, name: &str) -> Result<Func> {
    if name.is_empty() {
        fail!("E129: Function name required");
    }
    let func = match function::named(call.host, name)? {
        // The prefix stays in the name that is shown.
        func if name.strip_prefix("g:") == Some(func.name()) && func.is_plain() => Func::new(name.into(), None),
        func => func,
    };
    // A function whose name has a `#` may be defined later.
    if !func.exists(call.host) && !name.contains('#') {
        fail!("E700: Unknown function: {name}");
    }
    Ok(func)
}
