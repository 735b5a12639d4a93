//! `:sign`.

use std::rc::Rc;

use super::signs::Placing;
use crate::ex::{Call, first_word, split_at_blank};
use crate::messages::Kind;
use crate::{Buffer, Result, Value, Vi, fail};

/// What follows `:sign place`, `:sign unplace` or `:sign jump`.
#[derive(Default)]
struct Selection<'a> {
    id: Option<i64>,
    /// `*` stood in place of an id.
    is_all: bool,
    group: &'a str,
    name: Option<&'a str>,
    line: Option<i64>,
    priority: Option<i64>,
    buffer: Option<Rc<Buffer>>,
}

fn selection<'a>(vi: &Vi, mut text: &'a str) -> Result<Selection<'a>> {
    let mut selection = Selection::default();
    while !text.is_empty() {
        let (word, rest) = first_word(text);
        let number = |digits: &str| digits.parse().or_else(|_| fail!("E474: Invalid argument"));
        match word.split_once('=') {
            None if word == "*" => selection.is_all = true,
            None => selection.id = Some(number(word)?),
            Some(("group", group)) => selection.group = group,
            Some(("name", name)) => selection.name = Some(name),
            Some(("line", line)) => selection.line = Some(number(line)?),
            Some(("priority", priority)) => selection.priority = Some(number(priority)?),
            Some((key @ ("buffer" | "file"), value)) => {
                // A file's name runs to the end of the line.
                let name = if key == "file" { text["file=".len()..].trim_end() } else { value };
                selection.buffer = if key == "file" { vi.buffer_at(name) } else { vi.buffer_numbered(number(name)?) };
                if selection.buffer.is_none() {
                    fail!("E158: Invalid buffer name: {name}");
                } else if key == "file" {
                    break;
                }
            }
            Some(_) => fail!("E474: Invalid argument"),
        }
        text = rest;
    }
    Ok(selection)
}

fn define(vi: &Vi, text: &str) -> Result<()> {
    let (name, mut rest) = first_word(text);
    let mut attributes = Vec::new();
    while !rest.is_empty() {
        let (word, after) = split_at_blank(rest);
        let Some((key, value)) = word.split_once('=') else { fail!("E475: Invalid argument: {word}") };
        attributes.push((key.into(), Value::from(value.replace("\\ ", " "))));
        rest = after.trim_start();
    }
    vi.define_sign(name, attributes)
}

fn list_defined(vi: &Vi, only: &str) -> Result<()> {
    let defined = vi.signs().defined.borrow().clone();
    if !only.is_empty() && !defined.contains_key(only) {
        fail!("E155: Unknown sign: {only}");
    }
    for (name, definition) in defined.iter().filter(|(name, _)| only.is_empty() || ***name == *only) {
        let keys = ["icon", "text", "priority", "linehl", "texthl", "culhl", "numhl"].into_iter();
        let shown: String = keys.filter_map(|key| Some(format!(" {key}={}", definition.get(key)?.display()))).collect();
        vi.say(Kind::Echo, &format!("sign {name}{shown}"));
    }
    Ok(())
}

fn list_placed(vi: &Vi, selection: Selection) {
    vi.say(Kind::Echo, "--- Signs ---");
    for buffer in selection.buffer.map_or_else(|| vi.editor.buffers(), |buffer| vec![buffer]) {
        for (index, sign) in vi.placed_signs(&buffer, selection.group, None).iter().enumerate() {
            if index == 0 {
                vi.say(Kind::Echo, &format!("Signs for {}:", vi.session.label_of(&buffer)));
            }
            let group = if sign.group.is_empty() { String::new() } else { format!("  group={}", sign.group) };
            let (line, id, name, priority) = (sign.line + 1, sign.id, &sign.name, sign.priority);
            vi.say(Kind::Echo, &format!("    line={line}  id={id}{group}  name={name}  priority={priority}"));
        }
    }
}

pub(in crate::ex) fn run(vi: &Vi, call: &Call) -> Result<()> {
    let (action, rest) = first_word(call.argument);
    match action {
        "define" | "undefine" if rest.is_empty() => fail!("E156: Missing sign name"),
        "define" => return define(vi, rest),
        "undefine" => return vi.undefine_sign(rest),
        "list" => return list_defined(vi, rest),
        "place" | "unplace" | "jump" => {}
        _ => fail!("E160: Unknown sign command: {}", call.argument),
    }
    let selection = selection(vi, rest)?;
    let (buffer, group) = (selection.buffer.clone().unwrap_or_else(|| vi.buffer()), selection.group);
    match (action, selection.id, selection.name) {
        ("place", None, None) => list_placed(vi, selection),
        ("place", Some(id @ 1..), Some(name)) => {
            let line = selection.line.map(|line| line.max(1) as usize - 1);
            let placing = Placing { id, group: group.into(), name: name.into(), line, priority: selection.priority };
            vi.place_sign(&buffer, placing)?;
        }
        ("jump", Some(id), None) => _ = vi.jump_to_sign(&buffer, group, id)?,
        ("unplace", None, None) if !selection.is_all => {
            let here = vi.placed_signs(&buffer, group, None).into_iter().find(|sign| sign.line == vi.cursor().line);
            let Some(sign) = here else { fail!("E159: Missing sign number") };
            vi.unplace_signs(Some(buffer), &sign.group, Some(sign.id));
        }
        ("unplace", id, None) => _ = vi.unplace_signs(selection.buffer, group, id),
        _ => fail!("E474: Invalid argument"),
    }
    Ok(())
}
