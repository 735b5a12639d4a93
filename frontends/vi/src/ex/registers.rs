//! Commands that put, run and list registers.

use super::Call;
use super::showing::excerpt;
use crate::buffer::count_breaks;
use crate::messages::Kind;
use crate::registers::empty_error;
use crate::{Error, Pos, Result, Shape, Vi, fail};

/// `:put`, and `:iput`, which gives the lines the indent of the one that they are put beside.
pub(super) fn put(vi: &Vi, call: &Call) -> Result<()> {
    let name = call.register.unwrap_or('"');
    match name {
        _ if call.argument.is_empty() => {}
        '=' => drop(vi.session.registers.expression.replace(call.argument.into())),
        _ => fail!("E488: Trailing characters: {}", call.argument),
    }
    vi.set_cursor(vi.resting(&vi.lines(), Pos::new(call.last.saturating_sub(1), vi.cursor().col)));
    vi.check_modifiable()?;
    let register = vi.register_to_put(call.register)?.ok_or_else(|| empty_error(name))?.into_lines();
    let register = if call.name == "iput" { vi.reindented(register)? } else { register };
    vi.put(&register, 1, call.last > 0 && !call.bang, false)?;
    vi.set_cursor(vi.lines().home(vi.cursor().line + count_breaks(&register.text).saturating_sub(1)));
    Ok(())
}

/// `:@`.
pub(super) fn run(vi: &Vi, call: &Call) -> Result<()> {
    let name = vi.macro_named(call.argument.chars().next().unwrap_or('@'))?;
    let Some(register) = vi.read_register(name)? else {
        return Err(if matches!(name, ':' | '.') { empty_error(name) } else { Error::Beep });
    };
    if call.addresses > 0 {
        vi.go(vi.landing(&vi.lines(), call.last - 1));
    }
    // A line that starts with a backslash goes on from the one before, as in a script.
    let mut commands = String::new();
    for line in register.text.split('\n').filter(|line| !line.trim_start().starts_with("\"\\ ")) {
        match line.trim_start().strip_prefix('\\').filter(|_| !commands.is_empty()) {
            Some(rest) => commands.push_str(rest),
            None => commands.extend([if commands.is_empty() { "" } else { "\n" }, line]),
        }
    }
    vi.execute(&commands)
}

pub(super) fn list(vi: &Vi, call: &Call) -> Result<()> {
    vi.say(Kind::Echo, "Type Name Content");
    let names = "\"0123456789abcdefghijklmnopqrstuvwxyz-*+.:%#/=".chars();
    for name in names.filter(|name| call.argument.is_empty() || call.argument.contains(*name)) {
        if let Some(register) = vi.read_register_as_written(name)?.filter(|register| !register.text.is_empty()) {
            let shape = match register.shape {
                Shape::Chars => 'c',
                Shape::Lines => 'l',
                Shape::Block => 'b',
            };
            vi.say(Kind::Echo, &format!("  {shape}  \"{name}   {}", excerpt(vi, register.text.chars(), 10)));
        }
    }
    Ok(())
}
