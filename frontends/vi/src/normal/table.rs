//! The commands of normal and visual mode that are neither motions nor operators.

use ropewalk_core::direct::Distance;

use super::Command;
use super::changes::Side;
use crate::keys::Key;
use crate::messages::Kind;
use crate::operators::Operator;
use crate::{Error, Pos, Result, Vi, motions};

type Action = fn(&Vi, &mut Command) -> Result<()>;

#[rustfmt::skip]
static NORMAL: &[(&[&str], Action)] = &[
    (&["x", "<Del>"], |vi, command| vi.abbreviate(command, Operator::Delete, "l")),
    (&["X"], |vi, command| vi.abbreviate(command, Operator::Delete, "h")),
    (&["D"], |vi, command| vi.abbreviate(command, Operator::Delete, "$")),
    (&["C"], |vi, command| vi.abbreviate(command, Operator::Change, "$")),
    (&["s"], |vi, command| vi.abbreviate(command, Operator::Change, "l")),
    (&["S"], |vi, command| vi.abbreviate(command, Operator::Change, "_")),
    (&["Y"], |vi, command| vi.abbreviate(command, Operator::Yank, "_")),
    (&["i", "<Insert>"], |vi, command| vi.insert_at(command, |_, cursor| cursor)),
    (&["a"], |vi, command| vi.insert_at(command, |lines, cursor| lines.right(cursor).unwrap_or(cursor))),
    (&["I"], |vi, command| vi.insert_at(command, |lines, cursor| lines.first_nonblank(cursor.line))),
    (&["gI"], |vi, command| vi.insert_at(command, |_, cursor| Pos::new(cursor.line, 0))),
    (&["A"], |vi, command| vi.insert_at(command, |lines, cursor| lines.end_of(cursor.line))),
    (&["R", "gR"], |vi, command| vi.insert_at(command, |_, cursor| cursor)),
    (&["gi"], |vi, command| vi.insert_where_left(command)),
    (&["o"], |vi, command| vi.open_line(command, Side::After)),
    (&["O"], |vi, command| vi.open_line(command, Side::Before)),
    (&["r", "gr"], |vi, command| vi.replace_characters(command)),
    (&["~"], |vi, command| vi.swap_case(command)),
    (&["J", "gJ"], |vi, command| vi.join(command)),
    (&["<C-A>", "<C-X>"], |vi, command| vi.add(command)),
    (&["u", "<Undo>"], |vi, command| vi.undo(command.times(), false)),
    (&["<C-R>"], |vi, command| vi.undo(command.times(), true)),
    (&["g-"], |vi, command| vi.travel_in_time(Distance::Steps(-(command.times() as i64)))),
    (&["g+"], |vi, command| vi.travel_in_time(Distance::Steps(command.times() as i64))),
    (&["U"], |vi, _| vi.undo_line()),
    (&["."], |vi, command| vi.repeat_change(command)),
    (&["&"], |vi, _| vi.execute("s")),
    (&["g&"], |vi, _| vi.execute("%s//~/&")),
    (&["<C-O>"], |vi, command| vi.walk_jumps(-(command.times() as isize))),
    (&["<Tab>"], |vi, command| vi.walk_jumps(command.times() as isize)),
    (&["'", "`"], |vi, command| vi.jump_to_mark(command)),
    (&["gd"], go_to_definition),
    (&["grn"], |vi, _| vi.ask_for_new_name()),
    (&["grr"], |vi, _| run(vi, "References")),
    (&["gri"], |vi, _| run(vi, "Implementations")),
    (&["grt"], |vi, _| run(vi, "TypeDefinitions")),
    (&["gO"], |vi, _| run(vi, "Symbols")),
    (&["]q", "[q", "]Q", "[Q", "]<C-Q>", "[<C-Q>", "]l", "[l", "]L", "[L", "]<C-L>", "[<C-L>"], move_in_list),
    (&["]d", "[d", "]D", "[D"], go_to_diagnostic),
];

#[rustfmt::skip]
static VISUAL: &[(&[&str], Action)] = &[
    (&["o", "O"], |vi, command| vi.swap_ends(command.name == "O")),
];

#[rustfmt::skip]
static BOTH: &[(&[&str], Action)] = &[
    (&["<Esc>", "<C-C>", "<C-\\><C-N>"], |vi, command| vi.give_up(command)),
    (&["<Ignore>"], |_, _| Ok(())),
    (&[":", "<Cmd>"], |vi, command| vi.ex_command(command)),
    (&["v", "V", "<C-V>", "<C-Q>"], |vi, command| vi.toggle_visual(command)),
    (&["gv"], |vi, _| vi.reselect()),
    (&["gn", "gN"], |vi, command| vi.select_match(command)),
    (&["p", "gp", "]p"], |vi, command| vi.put_register(command, Side::After)),
    (&["P", "gP", "[p", "[P", "]P"], |vi, command| vi.put_register(command, Side::Before)),
    (&["q"], |vi, command| vi.toggle_recording(command)),
    (&["@"], |vi, command| vi.run_macro(command.char()?, command.times())),
    (&["m"], |vi, command| vi.place_mark(command.char()?, vi.cursor()).map_err(|_| Error::Beep)),
    (&["g;"], |vi, command| vi.walk_changes(-(command.times() as isize))),
    (&["g,"], |vi, command| vi.walk_changes(command.times() as isize)),
    (&["<C-E>"], |vi, command| vi.scroll_lines(command.times() as isize)),
    (&["<C-Y>"], |vi, command| vi.scroll_lines(-(command.times() as isize))),
    (&["<C-D>"], |vi, command| vi.scroll_half(command.count, true)),
    (&["<C-U>"], |vi, command| vi.scroll_half(command.count, false)),
    (&["<C-F>", "<PageDown>", "<S-Down>"], |vi, command| vi.scroll_pages(command.times(), true)),
    (&["<C-B>", "<PageUp>", "<S-Up>"], |vi, command| vi.scroll_pages(command.times(), false)),
    (&["zt", "z<CR>", "z+", "zz", "z.", "zb", "z-", "z^"], |vi, command| vi.scroll_to_cursor(command)),
    (&["zh", "z<Left>", "zH", "zl", "z<Right>", "zL", "zs", "ze"], |vi, command| vi.scroll_sideways(command)),
    (&["<C-W>"], window_command),
    (&["gt", "<C-PageDown>"], |vi, command| run_with_count(vi, "tabnext", command)),
    (&["gT", "<C-PageUp>"], |vi, command| run_with_count(vi, "tabprevious", command)),
    (&["<C-^>"], |vi, command| run(vi, &command.count.map_or("buffer #".into(), |number| format!("buffer {number}")))),
    (&["<C-G>"], |vi, _| run(vi, "file")),
    (&["<C-Z>"], |vi, _| run(vi, "suspend")),
    (&["K"], |vi, _| run(vi, "Hover")),
    (&["<C-]>"], |vi, _| run(vi, "Definition")),
    (&["gra"], |vi, _| vi.choose_code_action_at_selection()),
    (&["ZZ"], |vi, _| run(vi, "xit")),
    (&["ZQ"], |vi, _| run(vi, "quit!")),
    (&["ga", "g8"], describe_character),
    (&["<C-L>"], |vi, _| {
        vi.session.messages.clear();
        Ok(())
    }),
];

pub(super) fn named(name: &str, is_visual: bool) -> Option<Action> {
    let own = if is_visual { VISUAL } else { NORMAL };
    own.iter().chain(BOTH).find(|(names, _)| names.contains(&name)).map(|(_, action)| *action)
}

fn run(vi: &Vi, line: &str) -> Result<()> {
    vi.end_visual();
    vi.execute(line)
}

fn run_with_count(vi: &Vi, name: &str, command: &Command) -> Result<()> {
    run(vi, &command.count.map_or(name.into(), |count| format!("{name} {count}")))
}

/// The letter says which list, and how far: to the next entry, to the end if it is a capital, or to the next file.
fn move_in_list(vi: &Vi, command: &mut Command) -> Result<()> {
    let (bracket, key) = command.name.split_at(1);
    let [forward, backward] = match key {
        "q" | "l" => ["next", "previous"],
        "Q" | "L" => ["last", "first"],
        _ => ["nfile", "pfile"],
    };
    let list = if key.contains(['q', 'Q']) { 'c' } else { 'l' };
    run_with_count(vi, &format!("{list}{}", if bracket == "]" { forward } else { backward }), command)
}

fn go_to_diagnostic(vi: &Vi, command: &mut Command) -> Result<()> {
    let pos = crate::ex::diagnostics::find(vi, &command.name, command.times())?;
    vi.note_jump();
    vi.set_cursor(pos);
    Ok(())
}

fn window_command(vi: &Vi, command: &mut Command) -> Result<()> {
    let key = vi.read_count(command, vi.raw_key()?, || vi.raw_key())?;
    let arrow = ["<Left>", "<Down>", "<Up>", "<Right>", "<BS>"].iter().position(|name| *name == key.to_string());
    if matches!(key, Key::ESCAPE | Key::INTERRUPT) {
        return Ok(());
    }
    vi.end_visual();
    vi.window_command(arrow.map(|index| char::from(b"hjklh"[index])).or(key.char()).ok_or(Error::Beep)?, command.count)
}

fn go_to_definition(vi: &Vi, command: &mut Command) -> Result<()> {
    match vi.execute("Definition") {
        result @ (Ok(()) | Err(Error::Interrupted)) => result,
        _ => vi.follow(motions::named(&command.name).ok_or(Error::Beep)?, command).map(|motion| vi.go(motion)),
    }
}

fn describe_character(vi: &Vi, command: &mut Command) -> Result<()> {
    let (lines, cursor) = (vi.lines(), vi.cursor());
    let grapheme = lines.slice(cursor..lines.right(cursor).unwrap_or(cursor));
    let describe = |c: char| match (crate::buffer::spelling(&c.to_string()).unwrap_or(c.into()), u32::from(c)) {
        (shown, code @ ..128) => format!("<{shown}>  {code},  Hex {code:02x},  Octal {code:03o}"),
        (shown, code) => format!("<{shown}> {code}, Hex {code:04x}, Octal {code:o}"),
    };
    let parts: Vec<_> = match command.name.as_str() {
        "ga" => grapheme.chars().map(describe).collect(),
        _ => ropewalk_script::to_bytes(&grapheme).iter().map(|byte| format!("{byte:02x}")).collect(),
    };
    vi.say(Kind::Echo, &if parts.is_empty() { "NUL".into() } else { parts.join(" ") });
    Ok(())
}
