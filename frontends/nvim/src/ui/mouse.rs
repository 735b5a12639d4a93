//! Clicks, drags and the wheel.

use std::cell::Cell;
use std::rc::Rc;
use std::time::{Duration, Instant};

use ropewalk_vi::keys::Mode;
use ropewalk_vi::window::Area;
use ropewalk_vi::window::floats::MousePlace;
use ropewalk_vi::{Opt, Pos, Result, Shape, Vi, Window};

use super::paint::{outer_area, tab_labels};
use super::prepared::format_of;
use super::status::{self, Action};
use crate::api::fit_cursor;

const DOUBLE_CLICK: Duration = Duration::from_millis(500);
const WHEEL_LINES: isize = 3;
const WHEEL_COLUMNS: isize = 6;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Gesture {
    Press,
    Drag,
    /// Moves the end of the selection, as the right button does.
    Extend,
    /// By lines and by columns.
    Wheel(isize, isize),
    Idle,
}

/// As keys name them, and as `nvim_input_mouse` does.
const GESTURES: [(&str, &str, &str, Gesture); 13] = [
    ("LeftMouse", "left", "press", Gesture::Press),
    ("LeftDrag", "left", "drag", Gesture::Drag),
    ("LeftRelease", "left", "release", Gesture::Idle),
    ("RightMouse", "right", "press", Gesture::Extend),
    ("RightDrag", "right", "drag", Gesture::Extend),
    ("RightRelease", "right", "release", Gesture::Idle),
    ("MiddleMouse", "middle", "press", Gesture::Idle),
    ("MiddleDrag", "middle", "drag", Gesture::Idle),
    ("MiddleRelease", "middle", "release", Gesture::Idle),
    ("ScrollWheelUp", "wheel", "up", Gesture::Wheel(-WHEEL_LINES, 0)),
    ("ScrollWheelDown", "wheel", "down", Gesture::Wheel(WHEEL_LINES, 0)),
    ("ScrollWheelLeft", "wheel", "left", Gesture::Wheel(0, -WHEEL_COLUMNS)),
    ("ScrollWheelRight", "wheel", "right", Gesture::Wheel(0, WHEEL_COLUMNS)),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Click {
    pub gesture: Gesture,
    pub is_shifted: bool,
    pub row: usize,
    pub column: usize,
}

pub(crate) fn gesture(button: &str, action: &str) -> Option<Gesture> {
    let known = GESTURES.iter().find(|known| (known.1, known.2) == (button, action)).map(|known| known.3);
    known.or(matches!(button, "move" | "x1" | "x2").then_some(Gesture::Idle))
}

/// The first `<LeftMouse><column,row>` or the like among keys, with the keys before and after it.
pub(crate) fn first_in(keys: &str) -> Option<(&str, Click, &str)> {
    keys.match_indices("><").find_map(|(at, _)| {
        let start = at - keys.bytes().take(at).rev().take(32).position(|byte| byte == b'<')? - 1;
        let end = at + keys.bytes().skip(at + 2).take(16).position(|byte| byte == b'>')? + 2;
        let (modifiers, name) = keys[start + 1..at].rsplit_once('-').unwrap_or(("", &keys[start + 1..at]));
        let gesture = GESTURES.iter().find(|known| known.0.eq_ignore_ascii_case(name))?.3;
        let (column, row) = keys[at + 2..end].split_once(',')?;
        let click = Click {
            gesture,
            is_shifted: modifiers.contains(['s', 'S']),
            row: row.parse().ok()?,
            column: column.parse().ok()?,
        };
        Some((&keys[..start], click, &keys[end + 1..]))
    })
}

/// What a drag moves.
#[derive(Clone, Copy, Default)]
enum Grip {
    #[default]
    Nothing,
    Text,
    /// Of the window with this id.
    StatusLine(i64),
    Separator(i64),
}

/// One UI's mouse.
#[derive(Default)]
pub(crate) struct Pointer {
    grip: Cell<Grip>,
    /// With how many there were in a row at that place.
    last_press: Cell<Option<(Click, Instant, usize)>>,
}

impl Pointer {
    /// The click's row and column count from the corner of a grid. 0 is the whole screen.
    pub(crate) fn act_in_grid(&self, vi: &Vi, grid: i64, click: Click, time: Instant) -> Result<()> {
        match super::grids::window_of(vi, grid) {
            Some(window) => {
                let area = outer_area(&window);
                let row = area.row.saturating_add(click.row);
                self.act_on(
                    vi,
                    Some(window),
                    Click { row, column: area.column.saturating_add(click.column), ..click },
                    time,
                )
            }
            None if grid <= super::grids::MAIN => self.act(vi, click, time),
            None => Ok(()),
        }
    }

    pub(crate) fn act(&self, vi: &Vi, click: Click, time: Instant) -> Result<()> {
        let is_under = |window: &Rc<Window>| {
            let area = window.frame();
            (area.row - usize::from(window.has_bar.get())..=area.row + area.height).contains(&click.row)
                && (area.column..=area.column + area.width).contains(&click.column)
        };
        let is_on = |area: Area| {
            (area.row..area.row + area.height).contains(&click.row)
                && (area.column..area.column + area.width).contains(&click.column)
        };
        let tab = vi.session.tab();
        let floats = tab.floats().into_iter().rev().filter(|(_, float)| float.takes_mouse && !float.is_hidden);
        let float = floats.map(|(window, _)| window).find(|window| is_on(outer_area(window)));
        self.act_on(vi, float.or_else(|| tab.tiled_windows().into_iter().find(is_under)), click, time)
    }

    fn act_on(&self, vi: &Vi, under: Option<Rc<Window>>, click: Click, time: Instant) -> Result<()> {
        let over = under.as_ref().map(|window| (window.id, position(window, click)));
        vi.session.note_mouse(MousePlace { row: click.row, column: click.column, over });
        match (click.gesture, self.grip.get()) {
            _ if matches!(vi.session.mode(), Mode::CommandLine | Mode::Pending) => {}
            (Gesture::Wheel(lines, columns), _) => scroll(vi, &under.unwrap_or_else(|| vi.window()), lines, columns),
            (Gesture::Press, _) if !click.is_shifted => return self.press(vi, under, click, time),
            (Gesture::Press | Gesture::Extend, _) | (Gesture::Drag, Grip::Text) => extend(vi, click),
            (Gesture::Drag, Grip::StatusLine(id)) => {
                vi.editor
                    .window(id)
                    .inspect(|window| vi.session.set_height(window, click.row.saturating_sub(window.area.get().row)));
            }
            (Gesture::Drag, Grip::Separator(id)) => {
                vi.editor.window(id).inspect(|window| {
                    vi.session.set_width(window, click.column.saturating_sub(window.area.get().column))
                });
            }
            (Gesture::Drag, Grip::Nothing) | (Gesture::Idle, _) => {}
        }
        Ok(())
    }

    fn press(&self, vi: &Vi, under: Option<Rc<Window>>, click: Click, time: Instant) -> Result<()> {
        let earlier = self.last_press.get().filter(|(last, then, _)| *last == click && time - *then < DOUBLE_CLICK);
        let count = earlier.map_or(0, |(.., count)| count) % 3 + 1;
        self.last_press.set(Some((click, time, count)));
        self.grip.set(Grip::Nothing);
        let Some(window) = under else {
            let is_on_tabs = click.row == 0 && vi.session.shows_tab_line();
            return if is_on_tabs { press_bar(vi, &vi.window(), Opt::TabLine, click.column, count) } else { Ok(()) };
        };
        let area = window.area.get();
        let is_inside = (area.row..area.row + area.height).contains(&click.row)
            && (area.column..area.column + area.width).contains(&click.column);
        if let Some(float) = window.float().filter(|float| !is_inside || !float.is_focusable) {
            return if float.is_focusable { vi.enter_window(&window) } else { Ok(()) };
        } else if click.column == area.column + area.width {
            self.grip.set(Grip::Separator(window.id));
            return Ok(());
        }
        // Entering a window may resize it.
        let target = position(&window, click);
        vi.set_visual(None);
        vi.enter_window(&window)?;
        if click.row == area.row + area.height {
            self.grip.set(Grip::StatusLine(window.id));
            return press_bar(vi, &window, Opt::StatusLine, click.column - area.column, count);
        } else if click.row < area.row {
            return press_bar(vi, &window, Opt::WinBar, click.column - area.column, count);
        } else if click.column < area.column + window.fold_width() {
            match window.closed_fold(target.line) {
                Some(_) => window.open_one_fold(target.line),
                None => window.close_one_fold(target.line),
            };
            return Ok(());
        }
        self.grip.set(Grip::Text);
        window.set_cursor(fit_cursor(&window, &vi.lines(), target));
        match count {
            2 => select_word(vi, &window),
            3 => vi.set_visual(Some(Shape::Lines)),
            _ => {}
        }
        Ok(())
    }
}

/// Does what the format in `option` has at a column, if anything.
fn press_bar(vi: &Vi, window: &Rc<Window>, option: Opt, column: usize, clicks: usize) -> Result<()> {
    let width = if option == Opt::TabLine { vi.session.ui.size.get().0 } else { window.area.get().width };
    let parts = match &*format_of(vi, window, option) {
        "" if option == Opt::TabLine => tab_labels(vi),
        format => status::fit(status::expand(vi, window, format)?, width, ' '),
    };
    match status::action_at(&parts, column) {
        Some(Action::Enter(number)) => vi.session.tabs.all().get(number - 1).map_or(Ok(()), |tab| vi.enter_tab(tab)),
        Some(Action::Close(999)) => vi.execute("tabclose"),
        Some(Action::Close(number)) => vi.execute(&format!("tabclose {number}")),
        Some(Action::Call(name, number)) => {
            vi.call_function(&name.into(), &[number.into(), clicks.into(), "l".into(), "    ".into()]).map(drop)
        }
        None => Ok(()),
    }
}

fn extend(vi: &Vi, click: Click) {
    let window = vi.window();
    let (area, target) = (window.area.get(), position(&window, click));
    if target != window.cursor() && window.visual.get().is_none() {
        vi.set_visual(Some(Shape::Chars));
    }
    // Past the top or the bottom, each step of a drag scrolls by a line.
    let line = if click.row < area.row {
        target.line.saturating_sub(1)
    } else {
        target.line + usize::from(click.row >= area.row + area.height)
    };
    window.set_cursor(fit_cursor(&window, &vi.lines(), Pos::new(line, target.col)));
}

fn select_word(vi: &Vi, window: &Window) {
    const LONGEST: usize = 1000;
    let (lines, at) = (vi.lines(), window.cursor());
    let class = |pos| lines.char_at(pos).map(|c| (c.is_alphanumeric() || c == '_', c.is_whitespace()));
    let edge = |step: &dyn Fn(Pos) -> Option<Pos>| {
        std::iter::successors(Some(at), |pos| step(*pos).filter(|next| class(*next) == class(at))).take(LONGEST).last()
    };
    let (start, end) = (edge(&|pos| lines.left(pos)).unwrap_or(at), edge(&|pos| lines.right(pos)).unwrap_or(at));
    vi.set_visual(Some(Shape::Chars));
    window.select(start, lines.right(end).filter(|_| vi.session.has_ordinary_keys()).unwrap_or(end));
}

/// The text nearest to a cell.
fn position(window: &Window, click: Click) -> Pos {
    let (area, metrics) = (window.area.get(), window.metrics());
    let (line, row) = window.line_at_row(click.row.saturating_sub(area.row).min(area.height.saturating_sub(1)));
    let across = click.column.saturating_sub(area.column + window.gutter()).min(window.text_width() - 1);
    Pos::new(line, window.glyph_at_column(line, window.left.get() + row * metrics.wrap + across).col)
}

/// The cursor comes along where it would leave the window.
fn scroll(vi: &Vi, window: &Rc<Window>, down: isize, right: isize) {
    let lines = window.buffer().lines();
    if down != 0 {
        for _ in 0..down.unsigned_abs() {
            let top = if down > 0 { window.shown_with(window.top()).end } else { window.top().saturating_sub(1) };
            window.set_top(top.min(lines.last()));
        }
        window.skipped_rows.set(0);
    } else if !window.options.flag(Opt::Wrap) {
        window.left.set(window.left.get().saturating_add_signed(right));
    }
    let (top, bottom, cursor, metrics) = (window.top(), window.bottom(), window.cursor(), window.metrics());
    let margin = vi.in_window(window, || vi.count(Opt::ScrollOff)).min((bottom - top) / 2);
    let line = cursor
        .line
        .clamp(if top == 0 { 0 } else { top + margin }, if bottom == lines.last() { bottom } else { bottom - margin });
    let column = window.buffer().glyph_at(cursor, metrics).column;
    let in_sight = if metrics.wrap == 0 {
        column.clamp(window.left.get(), window.left.get() + window.text_width() - 1)
    } else {
        column
    };
    if (line, in_sight) != (cursor.line, column) {
        window.set_cursor(fit_cursor(
            window,
            &lines,
            Pos::new(line, window.buffer().glyph_at_column(line, in_sight, metrics).col),
        ));
    }
}
