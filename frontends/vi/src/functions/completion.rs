//! Functions about completion and digraphs.

use super::{Builtin, number, strings};
use crate::insert::digraph_pair;
use crate::{Result, Value, Vi, fail};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("complete", 2..=2, |vi, args| vi.complete_from_script(args.number(0)?, &args[1]).and_then(|()| number(0))),
    Builtin("complete_add", 1..=1, |vi, args| number(vi.add_completion(&args[0])?)),
    Builtin("complete_check", 0..=0, |vi, _| vi.yield_point().and_then(|()| number(0))),
    Builtin(
        "complete_info",
        0..=1,
        |vi, args| Ok(vi.completion_info(args.get(0).map(strings).transpose()?.as_deref())),
    ),
    Builtin("pum_getpos", 0..=0, |vi, _| Ok(vi.popup_position())),
    Builtin("digraph_get", 1..=1, |vi, args| Ok(vi.digraph(digraph_pair(&args.string(0)?)?).to_string().into())),
    Builtin("digraph_getlist", 0..=1, |vi, args| list_digraphs(vi, args.get(0))),
    Builtin("digraph_set", 2..=2, |vi, args| set_digraph(vi, &args[0], &args[1]).map(|()| Value::Bool(true))),
    Builtin("digraph_setlist", 1..=1, |vi, args| set_digraphs(vi, &args[0]).map(|()| Value::Bool(true))),
];

fn list_digraphs(vi: &Vi, all: Option<&Value>) -> Result<Value> {
    let with_built_in = match all {
        None | Some(Value::Bool(false) | Value::Number(0)) => false,
        Some(Value::Bool(true) | Value::Number(1)) => true,
        Some(_) => fail!("E1212: Bool required for argument 1"),
    };
    let entry = |(pair, c): ([char; 2], char)| Value::from_iter([String::from_iter(pair), c.to_string()]);
    Ok(vi.digraphs(with_built_in).into_iter().map(entry).collect())
}

fn set_digraph(vi: &Vi, pair: &Value, character: &Value) -> Result<()> {
    let pair = digraph_pair(&pair.string()?)?;
    let text = character.string()?;
    match text.parse() {
        Ok(c) => vi.define_digraph(pair, c),
        Err(_) => fail!("E1215: Digraph must be one character: {text}"),
    }
}

fn set_digraphs(vi: &Vi, list: &Value) -> Result<()> {
    let items = |value: &Value| value.list().map(|list| list.to_vec()).ok();
    for entry in items(list).unwrap_or_else(|| vec![Value::Null]) {
        let Some([pair, character]) = &items(&entry).and_then(|entry| <[Value; 2]>::try_from(entry).ok()) else {
            fail!("E1216: digraph_setlist() argument must be a list of lists with two items");
        };
        set_digraph(vi, pair, character)?;
    }
    Ok(())
}
