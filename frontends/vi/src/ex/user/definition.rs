//! `:command`, `:delcommand` and `:comclear`.

use ropewalk_script::Origin;

use super::UserCommand;
use crate::ex::{BLANKS, Call, first_word, leading_number, split_while};
use crate::messages::Kind;
use crate::{Result, Vi, fail};

/// The values of `-addr`, each with its short form.
const ADDRESSES: &[(&str, &str)] = &[
    ("lines", "line"),
    ("arguments", "arg"),
    ("buffers", "buf"),
    ("loaded_buffers", "load"),
    ("windows", "win"),
    ("tabs", "tab"),
    ("quickfix", "qf"),
    ("other", "?"),
];

/// The values of `-complete` that take no function.
const COMPLETIONS: &str = "\
    arglist augroup behave breakpoint buffer checkhealth color command compiler diff_buffer dir dir_in_path \
    environment event expression file file_in_path filetype filetypecmd function help highlight history keymap locale \
    lua mapclear mapping menu messages option packadd retab runtime scriptnames shellcmd shellcmdline sign syntax \
    syntime tag tag_listfiles user var";

const ATTRIBUTES: [&str; 10] =
    ["bang", "buffer", "register", "keepscript", "bar", "nargs", "range", "count", "complete", "addr"];

fn checked_completion(value: &str) -> Result<String> {
    let (kind, function) = value.split_once(',').map_or((value, None), |(kind, function)| (kind, Some(function)));
    match (matches!(kind, "custom" | "customlist"), function) {
        (true, None) => fail!("E467: Custom completion requires a function argument"),
        (false, _) if !COMPLETIONS.split(' ').any(|it| it == kind) => fail!("E180: Invalid complete value: {value}"),
        (false, Some(_)) => fail!("E468: Completion argument only allowed for custom completion"),
        _ => Ok(value.into()),
    }
}

/// Reads one attribute, without its `-`. Its name may be cut short.
fn set_attribute(command: &mut UserCommand, is_local: &mut bool, attribute: &str) -> Result<()> {
    let (name, value) = attribute.split_once('=').map_or((attribute, None), |(name, value)| (name, Some(value)));
    if attribute.is_empty() {
        fail!("E175: No attribute specified");
    }
    let name = ATTRIBUTES.into_iter().find(|known| known.starts_with(&name.to_ascii_lowercase())).unwrap_or_default();
    let number = |text: &str| match leading_number(text) {
        (Some(_), _) if command.default_count().is_some() => fail!("E177: Count cannot be specified twice"),
        (Some(count), "") => Ok(count),
        _ => fail!("E178: Invalid default value for count"),
    };
    match (name, value) {
        ("bang", None) => command.takes_bang = true,
        ("bar", None) => command.ends_at_bar = true,
        ("register", None) => command.takes_register = true,
        ("buffer", None) => *is_local = true,
        ("keepscript", None) => command.keeps_script = true,
        ("nargs", Some(count @ ("0" | "1" | "*" | "?" | "+"))) => command.arguments = count.into(),
        ("nargs", _) => fail!("E176: Invalid number of arguments"),
        ("range", None) => command.range = Some(".".into()),
        ("range", Some(range @ ("%" | "-1"))) => command.range = Some(range.into()),
        ("range", Some(count)) => command.range = Some(number(count)?.to_string()),
        ("count", count) => command.count = Some(number(count.unwrap_or("0"))?),
        ("addr" | "complete", None) => fail!("E179: Argument required for -{name}"),
        ("complete", Some(value)) => command.completion = Some(checked_completion(value)?),
        ("addr", Some(value)) => match ADDRESSES.iter().find(|(long, short)| value == *long || value == *short) {
            Some((long, _)) => command.address = Some(long.to_string()),
            None => fail!("E180: Invalid address type value: {value}"),
        },
        _ => fail!("E181: Invalid attribute: {attribute}"),
    }
    Ok(())
}

pub(in crate::ex) fn define(vi: &Vi, call: &Call) -> Result<()> {
    let mut command = UserCommand::default();
    let mut is_local = false;
    let mut rest = call.argument;
    while rest.starts_with('-') {
        let attribute;
        (attribute, rest) = first_word(rest);
        set_attribute(&mut command, &mut is_local, &attribute[1..])?;
    }
    if command.address.is_some() && command.count.is_none() {
        command.range.get_or_insert(".".into());
    }
    let (name, definition) = split_while(rest, |c| c.is_ascii_alphanumeric());
    let definition = match definition.trim_start_matches(BLANKS) {
        trimmed if !trimmed.is_empty() && trimmed == definition => fail!("E182: Invalid command name"),
        trimmed => trimmed,
    };
    if definition.is_empty() {
        list(vi, name);
        return Ok(());
    } else if command.completion.is_some() && matches!(&*command.arguments, "" | "0") {
        fail!("E1208: -complete used without allowing arguments");
    }
    let command = UserCommand { name: name.into(), definition: definition.into(), origin: Origin::here(vi), ..command };
    vi.add_user_command(is_local.then(|| vi.buffer()).as_deref(), command, call.bang)
}

fn row(command: &UserCommand, is_local: bool) -> String {
    let marks = [(command.takes_bang, '!'), (command.takes_register, '"'), (is_local, 'b'), (command.ends_at_bar, '|')];
    let range = command.count.map(|count| format!("{count}c")).or(command.range.clone()).unwrap_or_default();
    let address = command.address.as_deref().or(command.count.map(|_| "other")).filter(|name| *name != "lines");
    let address = ADDRESSES.iter().find(|(long, _)| Some(*long) == address).map_or("", |(_, short)| short);
    let completion = command.completion.as_deref().and_then(|it| it.split(',').next()).unwrap_or_default();
    let arguments = command.nargs();
    let definition = crate::keys::parse(&command.definition);
    let definition: String = definition.iter().map(ToString::to_string).collect();
    let mut row: String = marks.iter().filter(|(is_set, _)| *is_set).map(|(_, mark)| mark).collect();
    row = format!("{row:4}{}", command.name);
    for (column, text) in [(22, arguments), (27, &range), (30, address), (35, completion), (47, &definition)] {
        if !text.is_empty() {
            row = format!("{row:0$} {text}", column - 1);
        }
    }
    row
}

fn list(vi: &Vi, start: &str) {
    let buffer = vi.buffer();
    let mut rows = Vec::new();
    for scope in [Some(&*buffer), None] {
        for command in vi.user_commands(scope).iter().filter(|it| it.name.starts_with(start)) {
            rows.push(row(command, scope.is_some()));
            rows.extend(vi.verbose_origin(&command.origin));
        }
    }
    let heading = "    Name              Args Address Complete    Definition";
    rows.insert(0, if rows.is_empty() { "No user-defined commands found" } else { heading }.into());
    vi.say(Kind::Echo, &rows.join("\n"));
}

pub(in crate::ex) fn delete(vi: &Vi, call: &Call) -> Result<()> {
    let local = call.argument.strip_prefix("-buffer").map(str::trim_start);
    let name = local.unwrap_or(call.argument);
    if vi.remove_user_command(Some(&vi.buffer()), name) {
        Ok(())
    } else if local.is_some() {
        fail!("E1237: No such user-defined command in current buffer: {name}")
    } else if vi.remove_user_command(None, name) {
        Ok(())
    } else {
        fail!("E184: No such user-defined command: {name}")
    }
}

pub(in crate::ex) fn clear(vi: &Vi, _: &Call) -> Result<()> {
    [Some(&*vi.buffer()), None].into_iter().for_each(|buffer| vi.commands_of(buffer).borrow_mut().clear());
    Ok(())
}
