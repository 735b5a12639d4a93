//! `matchadd()` and its kin.

use std::rc::Rc;

use super::window;
use crate::functions::{Arguments, empty_list, number};
use crate::window::{Match, Target};
use crate::{Dict, Result, Value, Vi, fail};

const DEFAULT_PRIORITY: i64 = 10;

/// Each item is a line, or a list of a line, a column and a length. Those before line 1 are left out.
fn places(items: &[Value]) -> Result<Target> {
    let mut places = Vec::new();
    for item in items {
        let numbers = match item {
            Value::Number(line) => vec![*line],
            Value::List(list) => list.to_vec().iter().map(Value::number).collect::<Result<_>>()?,
            _ => fail!("E5031: List or number required at position {}", places.len()),
        };
        places.extend(match numbers[..] {
            [] => fail!("E5030: Empty list at position {}", places.len()),
            [line @ (1..)] | [line @ (1..), 0, ..] => Some((line as usize, None)),
            [line @ (1..), column @ (1..)] => Some((line as usize, Some((column as usize, 1)))),
            [line @ (1..), column @ (1..), len @ (0..), ..] => {
                Some((line as usize, Some((column as usize, len as usize))))
            }
            _ => None,
        });
    }
    Ok(Target::Places(places.into()))
}

/// The first character of the item `conceal`.
fn conceal_in(options: &Dict) -> Result<Option<Rc<str>>> {
    let text = options.get("conceal").map(|value| value.string()).transpose()?;
    Ok(text.and_then(|text| Some(text.chars().next()?.to_string().into())))
}

/// `reserved` are the ids that belong to `:match` and its kin.
fn add(vi: &Vi, arguments: Arguments, target: Option<Target>, reserved: &[i64]) -> Result<Value> {
    let group = arguments.string(0)?;
    let priority = arguments.get(2).map_or(Ok(DEFAULT_PRIORITY), Value::number)?;
    let id = arguments.get(3).map_or(Ok(-1), Value::number)?;
    let options = arguments.get(4).map(Value::as_dict).transpose()?.unwrap_or_default();
    let window = window(vi, options.get("window").as_ref())?;
    if reserved.contains(&id) {
        fail!("E798: ID is reserved for \":match\": {id}");
    }
    let conceal = conceal_in(&options)?;
    match target.filter(|_| !group.is_empty()) {
        Some(target) => number(vi.add_match(&window, Match { id, group, priority, target, conceal })?),
        None => number(-1),
    }
}

pub(super) fn add_pattern(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let pattern = Some(arguments.string(1)?).filter(|pattern| !pattern.is_empty());
    add(vi, arguments, pattern.map(Target::Pattern), &[1, 2, 3])
}

pub(super) fn add_places(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let Value::List(items) = &arguments[1] else { fail!("E686: Argument of matchaddpos() must be a List") };
    add(vi, arguments, (!items.is_empty()).then(|| places(&items.to_vec())).transpose()?, &[1, 2])
}

pub(super) fn of_command(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let id @ 1..=3 = arguments.number(0)? else { return Ok(empty_list()) };
    Ok(Value::from_iter(match vi.window().matches.all().into_iter().find(|it| it.id == id) {
        Some(Match { group, target: Target::Pattern(pattern), .. }) => [group, pattern],
        Some(Match { group, .. }) => [group, "".into()],
        None => ["".into(), "".into()],
    }))
}

pub(super) fn delete(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let (window, id) = (window(vi, arguments.get(1))?, arguments.number(0)?);
    if id < 1 {
        fail!("E802: Invalid ID: {id} (must be greater than or equal to 1)");
    } else if !window.matches.remove(id) {
        fail!("E803: ID not found: {id}");
    }
    vi.editor.touch();
    number(0)
}

pub(super) fn clear(vi: &Vi, arguments: Arguments) -> Result<Value> {
    window(vi, arguments.get(0))?.matches.clear();
    vi.editor.touch();
    number(0)
}

pub(super) fn get(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let describe = |Match { id, group, priority, target, conceal }| {
        let mut entries: Vec<(String, Value)> =
            vec![("group".into(), Value::String(group)), ("id".into(), Value::Number(id))];
        entries.push(("priority".into(), Value::Number(priority)));
        entries.extend(conceal.map(|mark| ("conceal".into(), mark.into())));
        match target {
            Target::Pattern(pattern) => entries.push(("pattern".into(), pattern.into())),
            Target::Places(places) => entries.extend(places.iter().zip(1..).map(|((line, part), index)| {
                let part = part.iter().flat_map(|(column, len)| [*column, *len]);
                (format!("pos{index}"), std::iter::once(*line).chain(part).collect())
            })),
        }
        Value::dict(entries)
    };
    Ok(window(vi, arguments.get(0))?.matches.all().into_iter().map(describe).collect())
}

pub(super) fn set(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let (items, window) = (arguments[0].list()?.to_vec(), window(vi, arguments.get(1))?);
    let mut all = Vec::new();
    for (index, item) in items.iter().enumerate() {
        let Value::Dict(item) = item else { fail!("E474: List item {index} is not a dictionary") };
        let listed: Vec<_> = (1..).map_while(|number| item.get(&format!("pos{number}"))).collect();
        let (Some(group), Some(priority), Some(id), true) =
            (item.get("group"), item.get("priority"), item.get("id"), item.contains("pattern") || !listed.is_empty())
        else {
            fail!("E474: List item {index} is missing one of the required keys")
        };
        let target = match item.get("pattern") {
            Some(pattern) => Target::Pattern(pattern.string()?),
            None if listed.iter().all(|place| matches!(place, Value::List(_))) => places(&listed)?,
            None => return number(-1),
        };
        let conceal = conceal_in(item)?;
        all.push(Match { id: id.number()?, group: group.string()?, priority: priority.number()?, target, conceal });
    }
    window.matches.clear();
    vi.editor.touch();
    all.into_iter().try_for_each(|new| vi.add_match(&window, new).map(drop)).and(number(0))
}
