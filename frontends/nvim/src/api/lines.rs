//! Reading and replacing text.

use std::ops::Range;
use std::rc::Rc;

use ropewalk_core::direct::Change;
use ropewalk_vi::buffer::count_breaks;
use ropewalk_vi::keys::Mode;
use ropewalk_vi::{Buffer, Lines, Opt, Pos};

use super::{Answer, Call, Failure};
use crate::codec::{LinesOf, Options, Strings, Text};

api!(
    #[api(since = 1, was = "buffer_line_count")]
    fn nvim_buf_line_count(call: &Call, buffer: Rc<Buffer>) -> Answer<usize> {
        Ok(call.lines_of(&buffer).count())
    }

    #[api(since = 1, was = "buffer_get_lines")]
    fn nvim_buf_get_lines(
        call: &Call,
        buffer: Rc<Buffer>,
        start: i64,
        end: i64,
        strict_indexing: bool,
    ) -> Answer<LinesOf> {
        let lines = call.lines_of(&buffer);
        let range = line_range(&lines, start, end, strict_indexing)?;
        Ok(LinesOf(lines, Pos::new(range.start, 0)..Pos::new(range.end, 0), range.len()))
    }

    #[api(since = 1, was = "buffer_set_lines")]
    fn nvim_buf_set_lines(
        call: &Call,
        buffer: Rc<Buffer>,
        start: i64,
        end: i64,
        strict_indexing: bool,
        replacement: Strings,
    ) -> Answer<()> {
        let range = line_range(&call.lines_of(&buffer), start, end, strict_indexing)?;
        if range.start > range.end {
            invalid!("Argument \"start\" is higher than \"end\"");
        }
        set_lines(call, &buffer, range, &replacement.terminated()?)
    }

    #[api(since = 9)]
    fn nvim_buf_get_text(
        call: &Call,
        buffer: Rc<Buffer>,
        start_row: i64,
        start_col: i64,
        end_row: i64,
        end_col: i64,
        opts: Options,
    ) -> Answer<LinesOf> {
        opts.allow(&[])?;
        let lines = call.lines_of(&buffer);
        let position = |row, col: i64| {
            let line =
                index(row, lines.count(), lines.last()).ok_or_else(|| Failure::validation("Index out of bounds"))?;
            let len = lines.len(line) as i64;
            Answer::Ok(Pos::new(line, if col < 0 { len + 1 + col } else { col }.clamp(0, len) as usize))
        };
        let (start, end) = (position(start_row, start_col)?, position(end_row, end_col)?);
        if start > end {
            invalid!("start is higher than end");
        }
        Ok(LinesOf(lines, start..end, end.line - start.line + 1))
    }

    /// A column inside a character means the start of that character.
    #[api(since = 7)]
    fn nvim_buf_set_text(
        call: &Call,
        buffer: Rc<Buffer>,
        start_row: i64,
        start_col: i64,
        end_row: i64,
        end_col: i64,
        replacement: Strings,
    ) -> Answer<()> {
        let lines = call.lines_of(&buffer);
        let span = |row, name| match index(row, lines.count(), lines.last()) {
            Some(line) => Ok(lines.span(line)),
            None => invalid!("{name}_row out of bounds"),
        };
        let offset = |span: &Range<usize>, col: i64, name| match index(col, span.len() + 1, span.len()) {
            Some(col) if col == 0 || col == span.len() => Ok(span.start + col),
            Some(col) => Ok(lines.text.floor(span.start + col)),
            None => invalid!("{name}_col out of bounds"),
        };
        let first = span(start_row, "start")?;
        let last = if end_row == start_row { first.clone() } else { span(end_row, "end")? };
        let start = offset(&first, start_col, "start")?;
        let end = if (end_row, end_col) == (start_row, start_col) { start } else { offset(&last, end_col, "end")? };
        if start > end {
            invalid!("start is higher than end");
        }
        let text = lines.with_endings(&replacement.joined()?).into_owned();
        let cursor = call.cursor();
        let is_in_normal_mode = call.buffer().id == buffer.id && call.session.mode() == Mode::Normal;
        let at = Some(lines.offset(cursor)).filter(|at| is_in_normal_mode && (start..=end).contains(at));
        apply(call, &buffer, lines, Change::single(start..end, &text))?;
        if let Some(at) = at {
            // The cursor stays on the character after the range, or else where it was as far as the new text reaches.
            let lines = buffer.lines();
            let new_end = start + text.len();
            let pos = if at == end {
                lines.pos(new_end)
            } else {
                cursor.min(lines.pos(new_end.saturating_sub(1).max(start)))
            };
            call.window().set_cursor(super::windows::fit_cursor(&call.window(), &lines, pos));
        }
        Ok(())
    }

    /// Counts a CRLF as two bytes.
    #[api(since = 5)]
    fn nvim_buf_get_offset(call: &Call, buffer: Rc<Buffer>, index: i64) -> Answer<usize> {
        let lines = call.lines_of(&buffer);
        match usize::try_from(index) {
            Ok(1) if lines.text.is_empty() => Ok(1),
            Ok(line) if line <= lines.count() => Ok(lines.offset(Pos::new(line, 0))),
            _ => invalid!("Index out of bounds"),
        }
    }

    #[api(since = 1, was = "vim_get_current_line")]
    fn nvim_get_current_line(call: &Call) -> Answer<String> {
        Ok(call.lines().line(call.cursor().line).into_owned())
    }

    #[api(since = 1, was = "vim_set_current_line")]
    fn nvim_set_current_line(call: &Call, line: Text) -> Answer<()> {
        set_line(call, &call.buffer(), call.cursor().line, Some(&line))
    }

    #[api(since = 1, was = "vim_del_current_line")]
    fn nvim_del_current_line(call: &Call) -> Answer<()> {
        set_line(call, &call.buffer(), call.cursor().line, None)
    }
);

/// A negative one counts back from `len`. `None` unless it comes to `0..=most`.
pub(super) fn index(index: i64, len: usize, most: usize) -> Option<usize> {
    usize::try_from(if index < 0 { len as i64 + index } else { index }).ok().filter(|index| *index <= most)
}

fn line_range(lines: &Lines, start: i64, end: i64, is_strict: bool) -> Answer<Range<usize>> {
    let edge = |edge| match index(edge, lines.count() + 1, lines.count()) {
        Some(line) => Ok(line),
        None if is_strict => invalid!("Index out of bounds"),
        None => Ok(if edge < 0 { 0 } else { lines.count() }),
    };
    Ok(edge(start)?..edge(end)?)
}

pub(super) fn set_line(call: &Call, buffer: &Buffer, line: usize, text: Option<&str>) -> Answer<()> {
    if text.is_some_and(|text| text.contains('\n')) {
        invalid!("String cannot contain newlines");
    }
    set_lines(call, buffer, line..line + 1, &text.map(|text| format!("{text}\n")).unwrap_or_default())
}

/// A cursor on a line that is replaced keeps its row and column, whoever's it is.
fn set_lines(call: &Call, buffer: &Buffer, range: Range<usize>, text: &str) -> Answer<()> {
    let (lines, mut change) = (call.lines_of(buffer), Change::default());
    call.editor.foreign_windows();
    let cursors: Vec<_> = call.editor.windows_on(buffer).into_iter().map(|window| (window.cursor(), window)).collect();
    lines.push(&mut change, Pos::new(range.start, 0)..Pos::new(range.end, 0), text);
    let tick = buffer.tick();
    apply(call, buffer, lines, change)?;
    // Emptying a buffer that is empty counts as a change too.
    buffer.set_tick(buffer.tick().max(tick + u64::from(!range.is_empty())));
    let added = count_breaks(text);
    for (was, window) in cursors {
        let line = if was.line >= range.end { was.line - range.len() + added } else { was.line };
        let (lines, kept) = (buffer.lines(), Pos::new(line, was.col));
        if window.cursor() != kept {
            window.set_cursor(super::windows::fit_cursor(&window, &lines, kept));
        }
    }
    Ok(())
}

fn apply(call: &Call, buffer: &Buffer, lines: Lines, change: Change) -> Answer<()> {
    if !buffer.options.flag(Opt::Modifiable) {
        return Err(Failure::exception("Buffer is not 'modifiable'"));
    }
    call.apply_aside(buffer, lines, change).map_err(Failure::plain)
}
