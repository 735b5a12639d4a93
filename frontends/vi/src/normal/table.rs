//! The commands of normal and visual mode that are neither motions nor operators.

use ropewalk_core::direct::Distance;

use super::Command;
use super::changes::Side;
use crate::keys::Key;
use crate::operators::Operator;
use crate::{Error, Pos, Result, Shape, Vi, fail, motions};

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
    (&["r"], |vi, command| vi.replace_characters(command)),
    (&["gr"], |vi, command| vi.replace_cells(command)),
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
    (&["<C-G>"], |vi, _| run(vi, "file")),
    (&["gQ"], |vi, _| vi.ex_mode()),
    (&["]d", "[d", "]D", "[D"], go_to_diagnostic),
];

#[rustfmt::skip]
static VISUAL: &[(&[&str], Action)] = &[
    (&["o", "O"], |vi, command| vi.swap_ends(command.name == "O")),
    (&["<C-G>"], |vi, _| vi.toggle_select()),
    (&["*", "#"], |vi, command| vi.search_selection(command)),
];

#[rustfmt::skip]
static BOTH: &[(&[&str], Action)] = &[
    (&["<Esc>", "<C-C>", "<C-\\><C-N>", "<C-\\><C-G>"], |vi, command| vi.give_up(command)),
    (&["<Ignore>", "<C-S>"], |_, _| Ok(())),
    (&[":", "<Cmd>"], |vi, command| vi.ex_command(command)),
    (&["v", "V", "<C-V>", "<C-Q>"], |vi, command| vi.toggle_visual(command)),
    (&["gv"], |vi, _| vi.reselect()),
    (&["gh"], |vi, _| vi.start_select(Shape::Chars)),
    (&["gH"], |vi, _| vi.start_select(Shape::Lines)),
    (&["g<C-H>", "g<BS>"], |vi, _| vi.start_select(Shape::Block)),
    (&["gV"], |vi, _| {
        vi.forget_select();
        Ok(())
    }),
    (&["gn", "gN"], |vi, command| vi.select_match(command)),
    (&["p", "gp", "]p", "zp", "<MiddleMouse>"], |vi, command| vi.put_register(command, Side::After)),
    (&["P", "gP", "[p", "[P", "]P", "zP"], |vi, command| vi.put_register(command, Side::Before)),
    (&["q"], |vi, command| vi.toggle_recording(command)),
    (&["@"], |vi, command| vi.run_macro(command.char()?, command.times())),
    (&["Q"], |vi, command| vi.run_last_recording(command.times())),
    (&["m"], |vi, command| vi.place_virtual_mark(command.char()?, vi.window().virtual_cursor()).or(Err(Error::Beep))),
    (&["g;"], |vi, command| vi.walk_changes(-(command.times() as isize))),
    (&["g,"], |vi, command| vi.walk_changes(command.times() as isize)),
    (&["<C-E>", "<C-Y>", "<C-D>", "<C-U>", "<C-F>", "<PageDown>", "<S-Down>", "<C-B>", "<PageUp>", "<S-Up>"], scroll),
    (&["zt", "z<CR>", "z+", "zz", "z.", "zb", "z-", "z^", "<S-CR>", "<S-+>", "<S-->"], scroll),
    (&["zh", "z<Left>", "zH", "zl", "z<Right>", "zL", "zs", "ze"], scroll),
    (&["<S-PageDown>"], |vi, command| vi.scroll_by_pages(command.times(), true)),
    (&["<S-PageUp>"], |vi, command| vi.scroll_by_pages(command.times(), false)),
    (&["zo", "zO", "zc", "zC", "za", "zA", "zv", "zx", "zX", "zm", "zM"], |vi, command| vi.fold_key(command)),
    (&["zr", "zR", "zn", "zN", "zi", "zd", "zD", "zE", "zF"], |vi, command| vi.fold_key(command)),
    (&["z{height}<CR>"], |vi, command| run_with_count(vi, "resize", command)),
    (&["<C-W>"], window_command),
    (&["gt", "<C-PageDown>"], next_tab),
    (&["g<Tab>", "<C-Tab>"], |vi, _| vi.window_command_after_g('\t', None)),
    (&["gT", "<C-PageUp>"], |vi, command| run_with_count(vi, "tabprevious", command)),
    (&["<C-^>"], edit_alternate),
    (&["g<C-G>"], |vi, _| vi.describe_position()),
    (&["<C-Z>"], |vi, _| run(vi, "suspend")),
    (&["K"], |vi, command| vi.look_up_keyword(command)),
    (&["gf", "gF", "]f", "[f"], |vi, command| vi.go_to_file(command)),
    (&["<F1>", "<Help>"], |vi, _| run(vi, "help")),
    (&["<C-]>"], |vi, _| run(vi, "Definition")),
    (&["gra"], |vi, _| vi.choose_code_action_at_selection()),
    (&["ZZ"], |vi, _| run(vi, "xit")),
    (&["ZQ"], |vi, _| run(vi, "quit!")),
    (&["ga"], |vi, _| vi.describe_character()),
    (&["g8"], |vi, _| vi.describe_bytes()),
    (&["<C-L>"], |vi, _| {
        vi.session.messages.clear();
        Ok(())
    }),
];

/// What Neovim has for spelling, tags, included files, diffs and the like.
#[rustfmt::skip]
static MISSING: &[&str] = &[
    "z=", "zg", "zG", "zw", "zW", "zu", "]s", "[s", "]S", "[S", "g]", "g<C-]>", "<C-T>", "]t", "[t", "]T", "[T",
    "]<C-T>", "[<C-T>", "]i", "[i", "]I", "[I", "]<Tab>", "[<Tab>", "]<C-D>", "[<C-D>", "gx", "gs", "g<",
];

pub(super) fn is_missing(name: &str) -> bool {
    MISSING.contains(&name)
}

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

fn scroll(vi: &Vi, command: &mut Command) -> Result<()> {
    vi.scroll_key(command)
}

fn next_tab(vi: &Vi, command: &mut Command) -> Result<()> {
    if command.times() > vi.session.tabs.all().len() {
        return Err(Error::Beep);
    }
    run_with_count(vi, "tabnext", command)
}

fn edit_alternate(vi: &Vi, command: &mut Command) -> Result<()> {
    let result = run(vi, &command.count.map_or("buffer #".into(), |number| format!("buffer {number}")));
    match (result.as_ref().err().and_then(Error::number), command.count) {
        (Some(86), Some(number)) => fail!("E92: Buffer {number} not found"),
        (Some(86), None) => fail!("E23: No alternate file"),
        _ => result,
    }
}

fn go_to_diagnostic(vi: &Vi, command: &mut Command) -> Result<()> {
    let pos = crate::ex::diagnostics::find(vi, &command.name, command.times())?;
    vi.note_jump();
    vi.set_cursor(pos);
    Ok(())
}

fn window_command(vi: &Vi, command: &mut Command) -> Result<()> {
    let key = vi.as_command_key(vi.read_count(command, vi.raw_key()?, || vi.raw_key())?);
    let arrow = ["<Left>", "<Down>", "<Up>", "<Right>", "<BS>"].iter().position(|name| *name == key.to_string());
    if matches!(key, Key::ESCAPE | Key::INTERRUPT) {
        return Ok(());
    }
    vi.end_visual();
    if key == Key::of('g') || key == Key::control('G') {
        return vi.window_command_after_g(vi.raw_key()?.char().ok_or(Error::Beep)?, command.count);
    }
    vi.window_command(arrow.map(|index| char::from(b"hjklh"[index])).or(key.char()).ok_or(Error::Beep)?, command.count)
}

fn go_to_definition(vi: &Vi, command: &mut Command) -> Result<()> {
    match vi.execute("Definition") {
        result @ (Ok(()) | Err(Error::Interrupted)) => result,
        _ => vi.follow(motions::named(&command.name).ok_or(Error::Beep)?, command).map(|motion| vi.go(motion)),
    }
}
