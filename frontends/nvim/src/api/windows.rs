//! Windows and tab pages.

use std::rc::Rc;

use ropewalk_vi::keys::Mode;
use ropewalk_vi::{Buffer, Dict, Lines, Pos, Session, Tab, Value, Vi, Window};

use super::{Answer, Call, Failure, dict};
use crate::codec::{Handle, Options};

api!(
    /// This client's, and then the views of clients of other protocols.
    #[api(since = 1, was = "vim_get_windows")]
    fn nvim_list_wins(call: &Call) -> Answer<Vec<Rc<Window>>> {
        Ok([call.session.windows(), call.editor.foreign_windows()].concat())
    }

    #[api(since = 1, was = "vim_get_current_window")]
    fn nvim_get_current_win(call: &Call) -> Answer<Rc<Window>> {
        Ok(call.window())
    }

    #[api(since = 1, was = "vim_set_current_window")]
    fn nvim_set_current_win(call: &Call, window: Rc<Window>) -> Answer<()> {
        Ok(call.enter_window(&window)?)
    }

    #[api(since = 1, was = "window_is_valid")]
    fn nvim_win_is_valid(call: &Call, window: Handle<Window>) -> Answer<bool> {
        Ok(window.resolve(call).is_ok())
    }

    #[api(since = 1, was = "window_get_buffer")]
    fn nvim_win_get_buf(_: &Call, window: Rc<Window>) -> Answer<Rc<Buffer>> {
        Ok(window.buffer())
    }

    #[api(since = 5)]
    fn nvim_win_set_buf(call: &Call, window: Rc<Window>, buffer: Rc<Buffer>) -> Answer<()> {
        let vi = Vi::new(&owner(&window)?, call.task);
        Ok(vi.in_window(&window, || vi.show_buffer(&buffer))?)
    }

    #[api(since = 1, was = "window_get_cursor")]
    fn nvim_win_get_cursor(_: &Call, window: Rc<Window>) -> Answer<(usize, usize)> {
        let cursor = fit_cursor(&window, &window.buffer().lines(), window.cursor());
        Ok((cursor.line + 1, cursor.col))
    }

    #[api(since = 1, was = "window_set_cursor")]
    fn nvim_win_set_cursor(call: &Call, window: Rc<Window>, pos: (i64, i64)) -> Answer<()> {
        let lines = call.lines_of(&window.buffer());
        if !(1..=lines.count() as i64).contains(&pos.0) {
            invalid!("Cursor position outside buffer");
        } else if !(0..=i32::MAX.into()).contains(&pos.1) {
            invalid!("Column value outside range");
        }
        window.set_cursor(fit_cursor(&window, &lines, Pos::new(pos.0 as usize - 1, pos.1 as usize)));
        window.reveal_cursor(&call.editor);
        window.session.upgrade().inspect(|session| session.touch());
        Ok(())
    }

    #[api(since = 1, was = "window_get_height")]
    fn nvim_win_get_height(_: &Call, window: Rc<Window>) -> Answer<usize> {
        Ok(window.area.get().height)
    }

    #[api(since = 1, was = "window_set_height")]
    fn nvim_win_set_height(_: &Call, window: Rc<Window>, height: i64) -> Answer<()> {
        owner(&window).map(|session| session.set_height(&window, height.try_into().unwrap_or(0)))
    }

    #[api(since = 1, was = "window_get_width")]
    fn nvim_win_get_width(_: &Call, window: Rc<Window>) -> Answer<usize> {
        Ok(window.area.get().width)
    }

    #[api(since = 1, was = "window_set_width")]
    fn nvim_win_set_width(_: &Call, window: Rc<Window>, width: i64) -> Answer<()> {
        owner(&window).map(|session| session.set_width(&window, width.try_into().unwrap_or(0)))
    }

    #[api(since = 1, was = "window_get_position")]
    fn nvim_win_get_position(_: &Call, window: Rc<Window>) -> Answer<(usize, usize)> {
        let [top, _, _, left] = window.float().map_or([0; 4], |float| float.margins());
        Ok((window.area.get().row.saturating_sub(top), window.area.get().column.saturating_sub(left)))
    }

    /// Another protocol's view counts as being on the current tab page.
    #[api(since = 1, was = "window_get_tabpage")]
    fn nvim_win_get_tabpage(call: &Call, window: Rc<Window>) -> Answer<Rc<Tab>> {
        Ok(window.session.upgrade().and_then(|session| session.tab_of(&window)).unwrap_or_else(|| call.session.tab()))
    }

    #[api(since = 1)]
    fn nvim_win_get_number(call: &Call, window: Rc<Window>) -> Answer<usize> {
        let windows = [nvim_win_get_tabpage(call, window.clone())?.windows(), call.editor.foreign_windows()].concat();
        Ok(windows.iter().position(|other| other.id == window.id).map_or(0, |index| index + 1))
    }

    #[api(since = 6)]
    fn nvim_win_close(call: &Call, window: Rc<Window>, force: bool) -> Answer<()> {
        Ok(Vi::new(&owner(&window)?, call.task).close_window(&window, force)?)
    }

    #[api(since = 7)]
    fn nvim_win_hide(call: &Call, window: Rc<Window>) -> Answer<()> {
        Ok(Vi::new(&owner(&window)?, call.task).hide_window(&window)?)
    }

    /// Only the task that calls it is in that window meanwhile.
    #[api(since = 7)]
    fn nvim_win_call(call: &Call, win: Rc<Window>, fun: Value) -> Answer<Value> {
        Ok(call.in_window(&win, || call.call_function(&fun, &[]))?)
    }

    #[api(since = 12)]
    fn nvim_win_text_height(call: &Call, win: Rc<Window>, opts: Options) -> Answer<Dict> {
        opts.allow(&["start_row", "end_row", "start_vcol", "end_vcol", "max_height"])?;
        text_height(call, &win, &opts)
    }

    #[api(since = 14)]
    fn nvim_open_tabpage(call: &Call, buf: Rc<Buffer>, enter: bool, config: Options) -> Answer<Rc<Tab>> {
        config.allow(&["after"])?;
        Ok(call.open_tab(&buf, config.number("after")?.and_then(|after| after.try_into().ok()), enter)?)
    }

    #[api(since = 12)]
    fn nvim_tabpage_set_win(call: &Call, tabpage: Rc<Tab>, win: Rc<Window>) -> Answer<()> {
        call.choose_window(&tabpage, &win).map_err(Failure::plain)
    }

    #[api(since = 1, was = "vim_get_tabpages")]
    fn nvim_list_tabpages(call: &Call) -> Answer<Vec<Rc<Tab>>> {
        Ok(call.session.tabs.all())
    }

    #[api(since = 1, was = "vim_get_current_tabpage")]
    fn nvim_get_current_tabpage(call: &Call) -> Answer<Rc<Tab>> {
        Ok(call.session.tab())
    }

    #[api(since = 1, was = "vim_set_current_tabpage")]
    fn nvim_set_current_tabpage(call: &Call, tabpage: Rc<Tab>) -> Answer<()> {
        Ok(call.enter_tab(&tabpage)?)
    }

    #[api(since = 1, was = "tabpage_is_valid")]
    fn nvim_tabpage_is_valid(call: &Call, tabpage: Handle<Tab>) -> Answer<bool> {
        Ok(tabpage.resolve(call).is_ok())
    }

    #[api(since = 1, was = "tabpage_get_windows")]
    fn nvim_tabpage_list_wins(_: &Call, tabpage: Rc<Tab>) -> Answer<Vec<Rc<Window>>> {
        Ok(tabpage.windows())
    }

    #[api(since = 1, was = "tabpage_get_window")]
    fn nvim_tabpage_get_win(_: &Call, tabpage: Rc<Tab>) -> Answer<Rc<Window>> {
        Ok(tabpage.window())
    }

    #[api(since = 1)]
    fn nvim_tabpage_get_number(call: &Call, tabpage: Rc<Tab>) -> Answer<usize> {
        Ok(call.session.tabs.index_of(&tabpage).map_or(0, |index| index + 1))
    }
);

fn text_height(call: &Call, window: &Window, opts: &Options) -> Answer<Dict> {
    let count = call.lines_of(&window.buffer()).count() as i64;
    let row = |key, usual| match opts
        .number(key)?
        .map_or(usual, |row: i64| if row < 0 { row.saturating_add(count) } else { row })
    {
        row if (0..count).contains(&row) => Ok(row as usize),
        _ => Err(Failure::validation("Line index out of bounds")),
    };
    let cells = |key, needed| match opts.number(key)? {
        Some(_) if opts.get(needed).is_none() => invalid!("'{key}' specified without '{needed}'"),
        Some(..0) => invalid!("Invalid '{key}': out of range"),
        given => Ok::<_, Failure>(given.map(|cells| cells as usize)),
    };
    let first = row("start_row", 0)?;
    let last = row("end_row", count - 1)?;
    let start = cells("start_vcol", "start_row")?;
    let end = cells("end_vcol", "end_row")?;
    let most = cells("max_height", "max_height")?.unwrap_or(usize::MAX);
    if first > last {
        invalid!("'start_row' is higher than 'end_row'");
    }
    let width = Some(window.metrics().wrap).filter(|width| *width > 0).unwrap_or(usize::MAX);
    let lines = window.buffer().lines();
    let mut all = 0;
    let mut fill = 0_usize;
    let mut line = first;
    loop {
        call.yield_point()?;
        let shown = window.shown_with(line);
        let is_last = shown.end > last;
        let skipped = start.filter(|_| line == first).map_or(0, |start| start / width);
        let rows = window
            .rows_of(line, i32::MAX as usize)
            .min(end.filter(|_| is_last).map_or(usize::MAX, |it| it.div_ceil(width)));
        let wanted = (most - all).saturating_add(skipped).saturating_mul(width);
        let spacing = window.spacing(&lines, line);
        let above = if line == first && start.is_some() { 0 } else { spacing.above };
        let below = if is_last && opts.get("end_row").is_some() { 0 } else { spacing.below };
        fill += above + below;
        all += above + below + if spacing.is_concealed { 0 } else { rows.saturating_sub(skipped) };
        if is_last || all >= most {
            let whole = if shown.len() > 1 {
                0
            } else {
                window.glyph(Pos::new(line, window.buffer().lines().len(line))).column
            };
            let end = whole.min(wanted).min(end.filter(|_| is_last).unwrap_or(usize::MAX));
            return Ok(dict([
                ("all", all.into()),
                ("fill", fill.into()),
                ("end_row", shown.start.into()),
                ("end_vcol", end.into()),
            ]));
        }
        line = shown.end;
    }
}

pub(super) fn owner(window: &Window) -> Answer<Rc<Session>> {
    let foreign = || Failure::exception(format!("Window {} belongs to a client of another protocol", window.id));
    window.session.upgrade().inspect(|session| session.touch()).ok_or_else(foreign)
}

/// Only in normal mode is the cursor kept off the end of its line, and another protocol's view has no such mode.
pub(crate) fn fit_cursor(window: &Window, lines: &Lines, pos: Pos) -> Pos {
    let is_normal = |session: Rc<Session>| {
        session.window().id != window.id || matches!(session.mode(), Mode::Normal | Mode::Pending)
    };
    let allows_end = window.has_virtual_edit("all") || window.has_virtual_edit("onemore");
    if !allows_end && window.session.upgrade().is_some_and(is_normal) {
        lines.clamp_to_char(pos)
    } else {
        lines.clamp(pos)
    }
}
