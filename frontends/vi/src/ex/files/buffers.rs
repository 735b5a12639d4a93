//! Commands on the list of buffers.

use std::rc::Rc;

use super::deleting::Removal;
use crate::ex::syntax::expansion::FileOptions;
use crate::ex::windows::{self, tiling};
use crate::ex::{Call, leading_number, split_at_blank};
use crate::messages::Kind;
use crate::{Buffer, Error, Opt, Pos, Result, Vi, fail};

/// In the current window, or for a command that starts with `s`, in the one that 'switchbuf' says.
fn show(vi: &Vi, call: &Call, buffer: &Rc<Buffer>, options: &FileOptions) -> Result<()> {
    if buffer.ex.is_being_deleted.get() && vi.window_to_reuse(buffer).is_none() {
        fail!("E1546: Cannot switch to a closing buffer");
    } else if call.name.starts_with('s') {
        let mut call = call.clone();
        call.placement.split.is_vertical |= vi.switchbuf_has("vsplit");
        if vi.switchbuf_has("newtab") {
            call.placement.tab = call.placement.tab.or(vi.session.tab_number(&vi.tab()));
        }
        match vi.window_to_reuse(buffer) {
            Some(window) => vi.enter_window(&window)?,
            None => windows::make_room(vi, &call, None)?,
        }
    }
    vi.switch_to(buffer, call.bang)?;
    options.command.as_ref().map_or(Ok(()), |command| vi.execute(command))
}

/// The buffer that the argument or the count names.
pub(in crate::ex) fn chosen(vi: &Vi, call: &Call, name: &str) -> Result<Rc<Buffer>> {
    match (name, leading_number(name)) {
        ("", (number, _)) | (_, (number @ Some(_), "")) => {
            let number = number.unwrap_or(call.last);
            vi.buffer_numbered(number as i64).ok_or_else(|| Error::new(format!("E86: Buffer {number} does not exist")))
        }
        _ if call.addresses > 0 => fail!("E488: Trailing characters: {name}"),
        _ => vi.buffer_named(&name.replace("\\ ", " ")),
    }
}

pub(in crate::ex) fn go(vi: &Vi, call: &Call) -> Result<()> {
    let options = FileOptions::read(call.argument)?;
    show(vi, call, &chosen(vi, call, options.rest)?, &options)
}

/// `:bnext`, `:sbnext` and their kin. From a help buffer, the next is another one.
pub(in crate::ex) fn step(vi: &Vi, call: &Call) -> Result<()> {
    let options = FileOptions::read(call.argument)?;
    let count = match leading_number(options.rest) {
        (count, "") => count.unwrap_or(call.last).max(1),
        (_, rest) => fail!("E488: Trailing characters: {rest}"),
    };
    let action = call.name.trim_start_matches('s');
    let current = vi.buffer();
    let is_help = |buffer: &Buffer| &*buffer.options.string(Opt::BufType) == "help";
    let mut all = vi.session.known_buffers();
    all.retain(|buffer| match action {
        "bmodified" => buffer.properties().is_edited,
        "bfirst" | "brewind" | "blast" => buffer.is_listed(),
        _ => is_help(buffer) == is_help(&current) && (buffer.is_listed() || is_help(buffer)),
    });
    match (all.len(), action) {
        (0, "bmodified") => fail!("E84: No modified buffer found"),
        (0, _) => fail!("E85: There is no listed buffer"),
        _ => {}
    }
    let index = match action {
        "bfirst" | "brewind" => 0,
        "blast" => all.len() - 1,
        "bnext" | "bmodified" => all.partition_point(|it| it.number <= current.number) + count - 1,
        _ => all.partition_point(|it| it.number < current.number) + all.len() - count % all.len(),
    };
    show(vi, call, &all[index % all.len()], &options)
}

/// `:ball`, and `:unhide`, which leaves out the buffers that are not loaded.
pub(in crate::ex) fn show_all(vi: &Vi, call: &Call) -> Result<()> {
    let mut all = vi.session.listed_buffers();
    all.retain(|buffer| {
        buffer.shown_stack().is_none() && (call.name.ends_with("all") || vi.session.has_loaded(buffer))
    });
    all.truncate(call.count().unwrap_or(usize::MAX));
    tiling::tile(vi, call, &all, tiling::Others::Close)
}

pub(in crate::ex) fn add(vi: &Vi, call: &Call) -> Result<()> {
    let options = FileOptions::read(call.argument)?;
    let Some(path) = vi.expand_name(options.rest)? else { fail!("E471: Argument required") };
    let buffer = vi.open_file(&path)?;
    if let Some(line) = options.command.and_then(|command| leading_number(&command).0) {
        buffer.remember_cursor(Pos::new(line.saturating_sub(1), 0));
    }
    if call.name == "balt" {
        vi.window().alternate.replace(Rc::downgrade(&buffer));
    }
    Ok(())
}

/// `:bunload`, `:bdelete` and `:bwipeout`. A name that fits no buffer ends it, and the earlier ones stay deleted.
pub(in crate::ex) fn delete(vi: &Vi, call: &Call) -> Result<()> {
    let (how, none_message) = match call.name {
        "bunload" => (Removal::Unload, "E515: No buffers were unloaded"),
        "bdelete" => (Removal::Delete, "E516: No buffers were deleted"),
        _ => (Removal::Wipe, "E517: No buffers were wiped out"),
    };
    let mut chosen = Vec::new();
    let mut outcome = Ok(());
    let mut names = call.argument;
    if names.is_empty() {
        chosen = vi.session.known_buffers();
        chosen.retain(|buffer| (call.first..=call.last).contains(&(buffer.number as usize)));
    } else if call.addresses > 1 {
        fail!("E488: Trailing characters: {names}");
    } else if let Some(buffer) = vi.buffer_at(&names.replace("\\ ", " ")) {
        (chosen, names) = (vec![buffer], "");
    }
    chosen.extend(call.count().filter(|_| !names.is_empty()).and_then(|number| vi.buffer_numbered(number as i64)));
    while !names.is_empty() && outcome.is_ok() {
        let (name, rest) = split_at_blank(names);
        outcome = match name.parse() {
            Ok(number) => Ok(vi.buffer_numbered(number)),
            Err(_) => vi.buffer_named(&name.replace("\\ ", " ")).map(Some),
        }
        .map(|buffer| chosen.extend(buffer));
        names = rest.trim_start();
    }
    // The current one goes last, so that none of the others is shown in its place.
    chosen.sort_by_key(|buffer| buffer.id == vi.buffer().id);
    let mut has_removed = false;
    for number in chosen.iter().map(|buffer| buffer.number) {
        vi.yield_point()?;
        match vi.buffer_numbered(number).map_or(Ok(false), |buffer| vi.remove_buffer(&buffer, how, call.bang)) {
            Ok(was_there) => has_removed |= was_there,
            // One with unsaved work does not keep the others from going.
            Err(error) if error.number() == Some(89) => outcome = outcome.and(Err(error)),
            Err(error) => return Err(error),
        }
    }
    outcome.and_then(|()| if has_removed { Ok(()) } else { Err(Error::new(none_message)) })
}

pub(in crate::ex) fn list(vi: &Vi, call: &Call) -> Result<()> {
    let alternate = vi.alternate().map(|buffer| buffer.id);
    for buffer in vi.session.known_buffers() {
        let is_current = buffer.id == vi.buffer().id;
        let window = if is_current { Some(vi.window()) } else { vi.windows_showing(&buffer).into_iter().next() };
        let first_of = |choices: &[(bool, char)]| choices.iter().find(|it| it.0).map_or(' ', |it| it.1);
        let flags = String::from_iter([
            first_of(&[(!buffer.is_listed(), 'u')]),
            first_of(&[(is_current, '%'), (alternate == Some(buffer.id), '#')]),
            first_of(&[(window.is_some(), 'a'), (vi.session.has_loaded(&buffer), 'h')]),
            first_of(&[(!buffer.options.flag(Opt::Modifiable), '-'), (buffer.is_read_only(), '=')]),
            first_of(&[(buffer.properties().is_edited, '+')]),
        ]);
        let is_wanted = call.argument.chars().all(|flag| flag == 't' || flags.contains(flag));
        if is_wanted && (call.bang || call.argument.contains('u') || buffer.is_listed()) {
            let line = window.map_or(buffer.last_cursor.get(), |window| window.cursor()).line + 1;
            let label = match buffer.shown_stack() {
                Some(stack) => stack.label().into(),
                None => vi.session.label_of(&buffer),
            };
            let start = format!("{:3}{flags} \"{label}\"", buffer.number);
            vi.say(Kind::Echo, &format!("{start:39} line {line}"));
        }
    }
    Ok(())
}

pub(in crate::ex) fn each(vi: &Vi, call: &Call) -> Result<()> {
    let numbers = vi.session.listed_buffers().into_iter().filter(|it| it.shown_stack().is_none()).map(|it| it.number);
    let chosen = numbers.filter(|number| (call.first..=call.last).contains(&(*number as usize)));
    chosen.filter_map(|number| vi.buffer_numbered(number)).try_for_each(|buffer| {
        vi.yield_point()?;
        if vi.program().is_some() {
            return vi.execute_unseen(&vi.reopened(&buffer)?, call.argument);
        }
        vi.switch_to(&buffer, call.bang)?;
        vi.execute(call.argument)
    })
}
