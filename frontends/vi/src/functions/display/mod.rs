//! Functions about highlights, matches, signs and the screen.

mod groups;
mod matches;
mod signs;

use std::rc::Rc;

use super::{Arguments, Builtin, index_of, number};
use crate::{Pos, Result, Value, Vi, Window, fail};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("hlexists", 1..=1, groups::exists),
    Builtin("highlight_exists", 1..=1, groups::exists),
    Builtin("hlID", 1..=1, groups::id),
    Builtin("highlightID", 1..=1, groups::id),
    Builtin("synIDtrans", 1..=1, |vi, a| number(vi.editor.ex.highlights.follow(a.number(0)?).unwrap_or(0))),
    Builtin("synIDattr", 2..=3, groups::attribute),
    Builtin("synID", 3..=3, |vi, a| number(groups::stack(vi, a)?.pop().unwrap_or(0))),
    Builtin("synstack", 2..=2, |vi, a| Ok(groups::stack(vi, a)?.into_iter().collect())),
    Builtin("synconcealed", 2..=2, |_, _| Ok(Value::from_iter([Value::Number(0), "".into(), Value::Number(0)]))),
    Builtin("matchadd", 2..=5, matches::add_pattern),
    Builtin("matchaddpos", 2..=5, matches::add_places),
    Builtin("matcharg", 1..=1, matches::of_command),
    Builtin("matchdelete", 1..=2, matches::delete),
    Builtin("clearmatches", 0..=1, matches::clear),
    Builtin("getmatches", 0..=1, matches::get),
    Builtin("setmatches", 1..=2, matches::set),
    Builtin("sign_define", 1..=2, signs::define),
    Builtin("sign_undefine", 0..=1, signs::undefine),
    Builtin("sign_getdefined", 0..=1, signs::get_defined),
    Builtin("sign_place", 4..=5, signs::place),
    Builtin("sign_placelist", 1..=1, signs::place_list),
    Builtin("sign_unplace", 1..=2, signs::unplace),
    Builtin("sign_unplacelist", 1..=1, signs::unplace_list),
    Builtin("sign_getplaced", 0..=2, signs::get_placed),
    Builtin("sign_jump", 3..=3, signs::jump),
    Builtin("screenpos", 3..=3, screen_position),
];

/// By its id or its number. 0 and none are the current one.
fn window(vi: &Vi, which: Option<&Value>) -> Result<Rc<Window>> {
    let found = match which.map_or(Ok(0), Value::number)? {
        0 => Some(vi.window()),
        ..0 => None,
        number => vi.editor.window(number).or_else(|| vi.tab().windows().into_iter().nth(index_of(number))),
    };
    found.map_or_else(|| fail!("E957: Invalid window number"), Ok)
}

fn screen_position(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let Ok(window) = window(vi, arguments.get(0)) else { return Ok(Value::Dict(Default::default())) };
    let (lines, line) = (window.buffer().lines(), arguments.number(1)?);
    if line > lines.count() as i64 {
        fail!("E966: Invalid line number: {line}");
    }
    vi.update_folds(&window);
    window.reveal_cursor(&vi.editor);
    let (pos, area) = (lines.clamp(Pos::new(index_of(line), index_of(arguments.number(2)?))), window.area.get());
    let cells = window.cell_of(pos).filter(|_| line > 0).map_or([0; 4], |(row, columns)| {
        let (first, last) = (area.column + columns.start + 1, area.column + columns.end);
        let is_on_tab = lines.char_at(pos) == Some('\t') && !window.options.flag(crate::Opt::List);
        [area.row + row + 1, first, if is_on_tab { last } else { first }, last]
    });
    Ok(Value::dict(["row", "col", "curscol", "endcol"].into_iter().zip(cells.map(Value::from))))
}
