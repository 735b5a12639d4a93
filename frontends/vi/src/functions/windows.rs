//! Windows and tabs.

use std::rc::Rc;

use super::buffers::{get_variable, set_variable};
use super::{Arguments, Builtin, empty_list, index_of, interaction, number};
use crate::window::Split;
use crate::{Opt, Result, Tab, Value, Vi, Window, fail};

/// Smaller numbers are those of windows within a tab.
const LOWEST_ID: i64 = 1000;

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("winnr", 0..=1, |vi, a| window_number(&vi.tab(), &vi.window(), &a.string(0)?)),
    Builtin("win_getid", 0..=2, |vi, a| number(find(vi, a.number(0)?, a.number(1)?).map_or(0, |window| window.id))),
    Builtin("win_gotoid", 1..=1, |vi, a| match vi.editor.window(a.number(0)?) {
        Some(window) => vi.enter_window(&window).map(|()| true.into()),
        None => number(0),
    }),
    Builtin("win_id2win", 1..=1, |vi, a| {
        Ok(vi.editor.window(a.number(0)?).and_then(|window| vi.tab().number_of(&window)).unwrap_or(0).into())
    }),
    Builtin("win_id2tabwin", 1..=1, |vi, a| {
        Ok(Value::from_iter(vi.editor.window(a.number(0)?).map_or([0, 0], |window| place_of(vi, &window))))
    }),
    Builtin("win_execute", 2..=3, |vi, a| {
        within_id(vi, a.number(0)?, "".into(), || interaction::execute(vi, a.rest()))
    }),
    Builtin("win_gettype", 0..=1, |vi, a| {
        Ok(find(vi, a.number(0)?, 0).map_or("unknown", |it| kind_of(vi, &it)).into())
    }),
    Builtin("win_splitmove", 2..=3, move_beside),
    Builtin("win_move_separator", 2..=2, |vi, a| drag(vi, a, true)),
    Builtin("win_move_statusline", 2..=2, |vi, a| drag(vi, a, false)),
    Builtin("win_screenpos", 1..=1, |vi, a| {
        let area = find(vi, a.number(0)?, 0).map(|window| window.area.get());
        Ok(Value::from_iter(area.map_or([0, 0], |area| [area.row + 1, area.column + 1])))
    }),
    Builtin("getmousepos", 0..=0, |vi, _| Ok(mouse_position(vi))),
    Builtin("winbufnr", 1..=1, |vi, a| measure(vi, a, |window| window.buffer().number as usize)),
    Builtin("winheight", 1..=1, |vi, a| measure(vi, a, |window| window.area.get().height)),
    Builtin("winwidth", 1..=1, |vi, a| measure(vi, a, |window| window.area.get().width)),
    Builtin("winline", 0..=0, |vi, _| Ok((cursor_cell(vi).0 + 1).into())),
    Builtin("wincol", 0..=0, |vi, _| Ok((cursor_cell(vi).1 + 1).into())),
    Builtin("winlayout", 0..=1, |vi, a| Ok(tab(vi, a.number(0)?).map_or(empty_list(), |tab| tab.describe()))),
    Builtin("winrestcmd", 0..=0, |vi, _| {
        let areas = vi.tab().tiled_windows().into_iter().map(|window| window.area.get()).zip(1..);
        let once: String =
            areas.map(|(it, n)| format!("{n}resize {}|vert {n}resize {}|", it.height, it.width)).collect();
        Ok(once.repeat(2).into())
    }),
    Builtin("getwininfo", 0..=1, |vi, a| {
        let all =
            if a.get(0).is_some() { Vec::from_iter(vi.editor.window(a.number(0)?)) } else { vi.session.windows() };
        Ok(all.iter().map(|window| describe(vi, window)).collect())
    }),
    Builtin("getwinvar", 2..=3, |vi, a| get_in(vi, find(vi, a.number(0)?, 0), 'w', a.rest())),
    Builtin("setwinvar", 3..=3, |vi, a| set_in(vi, find(vi, a.number(0)?, 0), 'w', a.rest())),
    Builtin("gettabvar", 2..=3, |vi, a| get_in(vi, find(vi, 0, a.number(0)?), 't', a.rest())),
    Builtin("settabvar", 3..=3, |vi, a| set_in(vi, find(vi, 0, a.number(0)?), 't', a.rest())),
    Builtin("gettabwinvar", 3..=4, |vi, a| get_in(vi, find(vi, a.number(1)?, a.number(0)?), 'w', a.rest().rest())),
    Builtin("settabwinvar", 4..=4, |vi, a| set_in(vi, find(vi, a.number(1)?, a.number(0)?), 'w', a.rest().rest())),
    Builtin("tabpagenr", 0..=1, tab_number),
    Builtin("tabpagewinnr", 1..=2, |vi, a| {
        tab(vi, a.number(0)?).map_or(number(0), |tab| window_number(&tab, &tab.window(), &a.string(1)?))
    }),
    Builtin("tabpagebuflist", 0..=1, |vi, a| {
        let numbers = |tab: Rc<Tab>| tab.windows().iter().map(|window| window.buffer().number).collect();
        Ok(tab(vi, a.number(0)?).map_or(0_i64.into(), numbers))
    }),
    Builtin("gettabinfo", 0..=1, |vi, a| {
        let (only, all) = (a.number(0)?, vi.session.tabs.all());
        let chosen = all.iter().zip(1_i64..).filter(|(_, number)| only == 0 || only == *number);
        Ok(Value::from_iter(chosen.map(|(tab, number)| {
            let windows = tab.windows().iter().map(|window| window.id).collect();
            Value::dict([("tabnr", number.into()), ("windows", windows), ("variables", tab.variables.clone().into())])
        })))
    }),
];

/// 0 is the current one.
fn tab(vi: &Vi, number: i64) -> Option<Rc<Tab>> {
    if number == 0 { Some(vi.tab()) } else { vi.session.tabs.get(index_of(number)).filter(|_| number > 0) }
}

/// By its id, or by its number in a tab. 0 is the current one.
pub(super) fn find(vi: &Vi, window: i64, tab_number: i64) -> Option<Rc<Window>> {
    match window {
        LOWEST_ID.. => vi.editor.window(window),
        1.. => tab(vi, tab_number)?.windows().into_iter().nth(index_of(window)),
        0 if tab_number == 0 => Some(vi.window()),
        0 => Some(tab(vi, tab_number)?.window()),
        _ => None,
    }
}

/// What `work` gives with that window as the current one, or `missing`.
pub(super) fn within_id(vi: &Vi, id: i64, missing: Value, work: impl FnOnce() -> Result<Value>) -> Result<Value> {
    if id == 0 { work() } else { vi.editor.window(id).map_or(Ok(missing), |window| vi.in_window(&window, work)) }
}

fn get_in(vi: &Vi, window: Option<Rc<Window>>, scope: char, arguments: Arguments) -> Result<Value> {
    let missing = arguments.get(1).cloned().unwrap_or("".into());
    window.map_or(Ok(missing), |window| vi.in_window(&window, || get_variable(vi, scope, arguments)))
}

fn set_in(vi: &Vi, window: Option<Rc<Window>>, scope: char, arguments: Arguments) -> Result<Value> {
    window.map_or(number(0), |window| vi.in_window(&window, || set_variable(vi, scope, arguments)))
}

fn measure(vi: &Vi, arguments: Arguments, what: fn(&Window) -> usize) -> Result<Value> {
    number(find(vi, arguments.number(0)?, 0).map_or(-1, |window| what(&window) as i64))
}

fn kind_of(vi: &Vi, window: &Window) -> &'static str {
    match window.buffer().shown_stack() {
        Some(stack) if stack.is_local() => "loclist",
        Some(_) => "quickfix",
        None if window.float().is_some() => "popup",
        None if window.options.flag(Opt::PreviewWindow) => "preview",
        None if vi.session.command_window().is_some_and(|it| it.id == window.id) => "command",
        None if window.id == vi.window().id
            && vi.task.state.window.borrow().is_some()
            && place_of(vi, window) == [0, 0] =>
        {
            "autocmd"
        }
        None => "",
    }
}

fn move_beside(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let in_tab = |number| find(vi, number, 0).filter(|window| vi.tab().number_of(window).is_some());
    let (window, target) = match (in_tab(arguments.number(0)?), in_tab(arguments.number(1)?)) {
        (Some(window), Some(target)) if window.id != target.id => (window, target),
        _ => fail!("E957: Invalid window number"),
    };
    let options = arguments.get(2).map(Value::as_dict).transpose()?.unwrap_or_default();
    let flag = |key| options.get(key).map(|value| value.is_true()).transpose();
    let how = Split { is_vertical: flag("vertical")? == Some(true), is_after: flag("rightbelow")?, ..Split::default() };
    vi.check_may_change_window()?;
    vi.move_window(&window, Some(&target), how).and(number(0))
}

fn drag(vi: &Vi, arguments: Arguments, is_separator: bool) -> Result<Value> {
    let offset = arguments.number(1)?.clamp(i32::MIN.into(), i32::MAX.into()) as isize;
    Ok(find(vi, arguments.number(0)?, 0).is_some_and(|window| vi.drag_edge(&window, is_separator, offset)).into())
}

fn cursor_cell(vi: &Vi) -> (usize, usize) {
    vi.window().reveal_cursor(&vi.editor);
    vi.window().cursor_cell(vi.session.mode() == crate::keys::Mode::Insert)
}

/// The numbers of its tab and of itself.
fn place_of(vi: &Vi, window: &Window) -> [usize; 2] {
    let tab = vi.session.tab_of(window);
    tab.and_then(|tab| Some([vi.session.tab_number(&tab)?, tab.number_of(window)?])).unwrap_or_default()
}

fn window_number(tab: &Tab, current: &Rc<Window>, which: &str) -> Result<Value> {
    let count = which.trim_end_matches(['h', 'j', 'k', 'l']);
    let window =
        match (which, which[count.len()..].parse(), count.parse::<i64>().ok().or(count.is_empty().then_some(1))) {
            ("", ..) => return Ok(tab.number_of(current).unwrap_or(1).into()),
            ("$", ..) => return Ok(tab.numbered_windows().len().into()),
            ("#", ..) => tab.previous_window(),
            (_, Ok(direction), Some(times)) => Some(tab.neighbour(current, direction, index_of(times) + 1)),
            _ => fail!("E15: Invalid expression: {which}"),
        };
    Ok(window.and_then(|window| tab.number_of(&window)).unwrap_or(0).into())
}

fn tab_number(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let tab = match &*arguments.string(0)? {
        "" => Some(vi.tab()),
        "$" => vi.session.tabs.all().pop(),
        "#" => vi.session.tabs.previous(),
        other => fail!("E15: Invalid expression: {other}"),
    };
    Ok(tab.and_then(|tab| vi.session.tab_number(&tab)).unwrap_or(0).into())
}

fn describe(vi: &Vi, window: &Window) -> Value {
    let ([tab, number], area) = (place_of(vi, window), window.area.get());
    let numbers = [
        ("tabnr", tab),
        ("winnr", number),
        ("winid", window.id as usize),
        ("bufnr", window.buffer().number as usize),
        ("height", area.height),
        ("width", area.width),
        ("winrow", area.row + 1),
        ("wincol", area.column + 1),
        ("topline", window.top() + 1),
        ("botline", window.bottom() + 1),
        ("textoff", window.gutter()),
    ];
    let stack = window.buffer().shown_stack();
    let lists = [("quickfix", stack.is_some().into()), ("loclist", stack.is_some_and(|it| it.is_local()).into())];
    let numbers = numbers.into_iter().chain(lists).chain([("terminal", 0), ("winbar", 0)]);
    Value::dict(numbers.map(|(name, it)| (name, it.into())).chain([("variables", window.variables.clone().into())]))
}

fn mouse_position(vi: &Vi) -> Value {
    let mouse = vi.session.tabs.mouse.get();
    let (row, column) = mouse.map_or((1, 1), |it| (it.row.saturating_add(1), it.column.saturating_add(1)));
    let over = mouse.and_then(|it| it.over).and_then(|(id, pos)| Some((id, vi.editor.window(id)?.area.get(), pos)));
    let [window_row, window_column, line, byte] = over.map_or([0; 4], |(_, area, pos)| {
        [row.saturating_sub(area.row), column.saturating_sub(area.column), pos.line + 1, pos.col + 1]
    });
    Value::dict([
        ("screenrow", row.into()),
        ("screencol", column.into()),
        ("winid", over.map_or(0, |(id, ..)| id).into()),
        ("winrow", window_row.into()),
        ("wincol", window_column.into()),
        ("line", line.into()),
        ("column", byte.into()),
        ("coladd", 0_i64.into()),
    ])
}
