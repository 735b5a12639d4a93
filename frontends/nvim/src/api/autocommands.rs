//! Autocommands and their groups.

use std::rc::Rc;

use ropewalk_vi::autocommands::{Action, Autocommand, Filter, Request, event_named};
use ropewalk_vi::{Buffer, Dict, Value};

use super::{Answer, Call, Failure, dict};
use crate::codec::{Handle, Options, Text};

api!(
    #[api(since = 9)]
    fn nvim_create_autocmd(call: &Call, event: Value, opts: Options) -> Answer<i64> {
        opts.allow(&["group", "pattern", "buf", "buffer", "desc", "callback", "command", "once", "nested"])?;
        let action = match (opts.string("command")?, opts.get("callback")) {
            (Some(command), None) => Action::Command(command),
            (None, Some(name @ Value::String(_))) => Action::Function(name),
            (None, Some(function @ Value::Func(_))) => Action::Callback(function),
            (None, Some(_)) => invalid!("Invalid 'callback': expected Lua function or Vim function name"),
            (None, None) => invalid!("Required: 'command' or 'callback'"),
            (Some(_), Some(_)) => invalid!("Conflict: 'callback' not allowed with 'command'"),
        };
        let request = Request {
            events: events(Some(event))?,
            patterns: patterns(call, &opts)?,
            group: group(call, &opts)?,
            action,
            once: opts.flag("once")?,
            nested: opts.flag("nested")?,
            description: opts.string("desc")?.map(|text| text.to_string()),
        };
        call.add_autocommands(request).map_err(Failure::plain)
    }

    #[api(since = 9)]
    fn nvim_get_autocmds(call: &Call, opts: Options) -> Answer<Vec<Value>> {
        Ok(call.autocommands(&filter(call, &opts)?)?.iter().map(|found| describe(call, found).into()).collect())
    }

    #[api(since = 9)]
    fn nvim_del_autocmd(call: &Call, id: i64) -> Answer<()> {
        match call.remove_autocommands(&Filter { id: Some(id), ..Filter::default() })? {
            0 => Err(Failure::exception("Failed to delete autocmd")),
            _ => Ok(()),
        }
    }

    #[api(since = 9)]
    fn nvim_clear_autocmds(call: &Call, opts: Options) -> Answer<()> {
        let filter = filter(call, &opts)?;
        call.remove_autocommands(&Filter { group: Some(filter.group.flatten()), ..filter })?;
        Ok(())
    }

    #[api(since = 9)]
    fn nvim_exec_autocmds(call: &Call, event: Value, opts: Options) -> Answer<()> {
        opts.allow(&["group", "pattern", "buf", "buffer", "modeline", "data"])?;
        let buffer = buffers(call, &opts)?.pop().unwrap_or_else(|| call.buffer());
        let group = group(call, &opts)?;
        let patterns = strings(opts.get("pattern"), "pattern")?;
        let mut subjects: Vec<_> =
            patterns.iter().map(|pattern| Some(&**pattern).filter(|it| !it.is_empty())).collect();
        if subjects.is_empty() {
            subjects.push(None);
        }
        for event in events(Some(event))? {
            for subject in &subjects {
                call.run_autocommands_with(&event, group, *subject, &buffer, opts.get("data"))?;
            }
        }
        Ok(())
    }

    #[api(since = 9)]
    fn nvim_create_augroup(call: &Call, name: Text, opts: Options) -> Answer<i64> {
        opts.allow(&["clear"])?;
        Ok(call.editor.autocommands.create_group(&name, opts.flag_or("clear", true)?))
    }

    #[api(since = 9)]
    fn nvim_del_augroup_by_id(call: &Call, id: i64) -> Answer<()> {
        call.editor
            .autocommands
            .delete_group(id)
            .then_some(())
            .ok_or_else(|| Failure::exception("Vim:E367: No such group"))
    }

    #[api(since = 9)]
    fn nvim_del_augroup_by_name(call: &Call, name: Text) -> Answer<()> {
        nvim_del_augroup_by_id(call, call.editor.autocommands.group_named(&name).unwrap_or(-1))
    }
);

/// Nothing, one value or a list of them.
fn items(value: Option<Value>) -> Vec<Value> {
    value.map_or_else(Vec::new, |value| value.list().map_or_else(|_| vec![value], |list| list.to_vec()))
}

fn strings(value: Option<Value>, name: &str) -> Answer<Vec<String>> {
    let string = |item: &Value| match item {
        Value::String(text) => Ok(text.to_string()),
        _ => invalid!("'{name}' must be a string or a list of strings"),
    };
    items(value).iter().map(string).collect()
}

fn events(value: Option<Value>) -> Answer<Vec<String>> {
    let known = |name: &String| {
        event_named(name)
            .map(String::from)
            .ok_or_else(|| Failure::validation(format!("Invalid 'event': '{name:.100}'")))
    };
    strings(value, "event")?.iter().map(known).collect()
}

/// Those of `buf`, which was once `buffer`. It is a number, or a list of them.
fn buffers(call: &Call, opts: &Options) -> Answer<Vec<Rc<Buffer>>> {
    let given = items(opts.get("buf").or_else(|| opts.get("buffer")));
    if !given.is_empty() && opts.get("pattern").is_some() {
        invalid!("Conflict: 'pattern' not allowed with 'buf'");
    }
    let resolve = |item: &Value| match item {
        Value::Number(number) => Handle::<Buffer>::new(*number).resolve(call),
        _ => invalid!("Invalid 'buf': expected Integer"),
    };
    given.iter().map(resolve).collect()
}

fn patterns(call: &Call, opts: &Options) -> Answer<Vec<String>> {
    let mut patterns = strings(opts.get("pattern"), "pattern")?;
    patterns.extend(buffers(call, opts)?.iter().map(|buffer| format!("<buffer={}>", buffer.number)));
    Ok(patterns)
}

fn group(call: &Call, opts: &Options) -> Answer<Option<i64>> {
    let (Some(given), table) = (opts.get("group"), &call.editor.autocommands) else { return Ok(None) };
    let found = match &given {
        Value::Number(id) => table.group_name(*id).map(|_| *id),
        other => table.group_named(&other.display()),
    };
    found.map(Some).ok_or_else(|| Failure::validation(format!("Invalid 'group': '{:.100}'", given.display())))
}

fn filter(call: &Call, opts: &Options) -> Answer<Filter> {
    opts.allow(&["id", "event", "group", "pattern", "buf", "buffer"])?;
    Ok(Filter {
        id: opts.number("id")?,
        events: events(opts.get("event"))?,
        patterns: patterns(call, opts)?,
        group: group(call, opts)?.map(Some),
    })
}

fn describe(call: &Call, found: &Autocommand) -> Dict {
    let (command, callback) = match &found.action {
        Action::Command(command) => (command.to_string(), None),
        Action::Function(name) => (String::new(), Some(format!("<vim function: {}>", name.display()).into())),
        Action::Callback(function) => (String::new(), Some(function.clone())),
    };
    let described = dict([
        ("id", found.id.into()),
        ("event", found.event.into()),
        ("pattern", found.pattern.as_str().into()),
        ("command", command.into()),
        ("once", Value::Bool(found.once)),
        ("buflocal", Value::Bool(found.buffer.is_some())),
    ]);
    let optional = [
        ("callback", callback),
        ("buf", found.buffer.map(Value::from)),
        ("buffer", found.buffer.map(Value::from)),
        ("group", found.group.map(Value::from)),
        ("group_name", found.group.and_then(|id| call.editor.autocommands.group_name(id)).map(Value::from)),
        ("desc", found.description.clone().map(Value::from)),
    ];
    optional
        .into_iter()
        .filter_map(|(key, value)| Some((key, value?)))
        .for_each(|(key, value)| described.set(key, value));
    described
}
