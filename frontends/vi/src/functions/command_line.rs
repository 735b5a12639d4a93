//! Functions about the command line, its history and its completion.

use ropewalk_script::{Pattern, Subject, Syntax};
use unicode_width::UnicodeWidthStr;

use super::{Arguments, Builtin, number};
use crate::command_line::history;
use crate::keys::CommandLine;
use crate::{Opt, Result, Value, Vi, fail};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("getcmdline", 0..=0, |vi, _| of_line(vi, |line| line.text)),
    Builtin("getcmdtype", 0..=0, |vi, _| of_line(vi, |line| line.kind().to_string())),
    Builtin("getcmdprompt", 0..=0, |vi, _| of_line(vi, |it| if it.kind() == '@' { it.prompt } else { String::new() })),
    Builtin("getcmdpos", 0..=0, |vi, _| of_line(vi, |line| line.cursor + 1)),
    Builtin("getcmdscreenpos", 0..=0, |vi, _| of_line(vi, |it| it.prompt.width() + it.text[..it.cursor].width() + 1)),
    Builtin("getcmdcompltype", 0..=0, |vi, _| of_line(vi, |line| completed_in(vi, &line).0)),
    Builtin("getcmdcomplpat", 0..=0, |vi, _| of_line(vi, |line| completed_in(vi, &line).1)),
    Builtin("getcmdwintype", 0..=0, |vi, _| {
        Ok(String::from_iter(vi.session.command_window().and_then(|window| window.marker.get())).into())
    }),
    Builtin("setcmdline", 1..=2, set_line),
    Builtin("setcmdpos", 1..=1, |vi, a| {
        let cursor =
            usize::try_from(a.number(0)?.saturating_sub(1)).ok().filter(|_| vi.session.command_line().is_some());
        vi.session.keys.command_line.wanted_cursor.set(cursor);
        Ok(cursor.is_none().into())
    }),
    Builtin("getcompletion", 2..=3, |vi, a| match (a.string(0)?, &*a.string(1)?) {
        (line, "cmdline") => Ok(vi.complete_command(&line).1.into_iter().collect()),
        (line, "shellcmdline") => Ok(vi.complete_command(&format!("!{line}")).1.into_iter().collect()),
        (start, kind) => Ok(vi.words_matching(kind, &start, a.flag(2)?)?.into_iter().collect()),
    }),
    Builtin("getcompletiontype", 1..=1, |vi, a| Ok(vi.completion_context(&a.string(0)?, "cmdline").kind.into())),
    Builtin("fullcommand", 1..=1, |vi, a| Ok(vi.full_command_name(&a.string(0)?).into())),
    Builtin("wildmenumode", 0..=0, |vi, _| Ok(vi.session.wild_menu().is_some().into())),
    Builtin("wildtrigger", 0..=0, |vi, _| {
        vi.session.keys.command_line.wants_completion.set(vi.session.command_line().is_some_and(|it| it.kind() == ':'));
        number(0)
    }),
    Builtin("histadd", 2..=2, |vi, a| {
        let line = a.string(1)?;
        let kind = history_named(vi, a)?.filter(|_| !line.is_empty() && vi.count(Opt::History) > 0);
        Ok(kind.map(|kind| vi.add_to_history(kind, &line)).is_some().into())
    }),
    Builtin("histget", 1..=2, |vi, a| {
        let index = a.get(1).map_or(Ok(-1), Value::number)?;
        let entry = history_named(vi, a)?.and_then(|kind| vi.session.keys.command_line.histories.get(kind, index));
        Ok(entry.map(|entry| entry.text).unwrap_or_default().into())
    }),
    Builtin("histnr", 1..=1, |vi, a| {
        let newest = history_named(vi, a)?.and_then(|kind| vi.session.keys.command_line.histories.get(kind, -1));
        number(newest.map_or(-1, |entry| entry.number))
    }),
    Builtin("histdel", 1..=2, delete_history),
];

/// What `read` gives of the open line, or an empty value.
fn of_line<T: Default + Into<Value>>(vi: &Vi, read: impl FnOnce(CommandLine) -> T) -> Result<Value> {
    Ok(vi.session.command_line().map(read).unwrap_or_default().into())
}

/// The kind of the word before the cursor, and that word.
fn completed_in(vi: &Vi, line: &CommandLine) -> (String, String) {
    let head = &line.text[..line.cursor];
    let context = vi.completion_context(head, if line.kind() == ':' { "cmdline" } else { "" });
    (context.kind, head[context.start..].into())
}

fn set_line(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let text = arguments.string(0)?;
    let cursor = match arguments.get(1).map(Value::number).transpose()? {
        Some(..=0) => fail!("E487: Argument must be positive"),
        given => given.map_or(text.len(), |number| text.floor_char_boundary(number as usize - 1)),
    };
    let was_open = vi.session.with_command_line(|line| (line.text, line.cursor) = (text.to_string(), cursor)).is_some();
    vi.session.keys.command_line.wanted_cursor.set(was_open.then_some(cursor));
    vi.session.touch();
    Ok((!was_open).into())
}

/// An empty name is that of the open line's history.
fn history_named(vi: &Vi, arguments: Arguments) -> Result<Option<char>> {
    let name = arguments.string(0)?;
    Ok(vi.session.command_line().filter(|_| name.is_empty()).map(|line| line.kind()).or(history::named(&name)))
}

fn delete_history(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let Some(kind) = history_named(vi, arguments)? else { return number(0) };
    let histories = &vi.session.keys.command_line.histories;
    let was_removed = match arguments.get(1) {
        None => {
            histories.remove(kind, |_| true);
            true
        }
        Some(Value::Number(index)) => {
            histories.get(kind, *index).is_some_and(|gone| histories.remove(kind, |entry| entry.number == gone.number))
        }
        Some(source) => {
            let pattern = Pattern::compile(&source.string()?, &Syntax::default(), Subject::String)?;
            histories.remove(kind, |entry| matches!(pattern.find_at(&entry.text, 0), Ok(Some(_))))
        }
    };
    Ok(was_removed.into())
}
