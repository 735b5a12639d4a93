//! Old functions that are more than another name for a new one.

use std::rc::Rc;

use ropewalk_vi::{Buffer, Tab, Value, Window};

use super::lines::{index, nvim_buf_get_lines, nvim_buf_set_lines, set_line};
use super::variables::swap;
use super::{Answer, Call, Failure, dict};
use crate::codec::{LinesOf, Options, Strings, Text};

api!(
    #[api(since = 0, deprecated = 1)]
    fn buffer_get_line(call: &Call, buffer: Rc<Buffer>, index: i64) -> Answer<String> {
        Ok(call.lines_of(&buffer).line(line(call, &buffer, index)?).into_owned())
    }

    #[api(since = 0, deprecated = 1)]
    fn buffer_set_line(call: &Call, buffer: Rc<Buffer>, index: i64, text: Text) -> Answer<()> {
        set_line(call, &buffer, line(call, &buffer, index)?, Some(&text))
    }

    #[api(since = 0, deprecated = 1)]
    fn buffer_del_line(call: &Call, buffer: Rc<Buffer>, index: i64) -> Answer<()> {
        set_line(call, &buffer, line(call, &buffer, index)?, None)
    }

    #[api(since = 0, deprecated = 1)]
    fn buffer_insert(call: &Call, buffer: Rc<Buffer>, lnum: i64, lines: Strings) -> Answer<()> {
        nvim_buf_set_lines(call, buffer, lnum, lnum, true, lines)
    }

    #[api(since = 0, deprecated = 1)]
    fn buffer_get_line_slice(
        call: &Call,
        buffer: Rc<Buffer>,
        start: i64,
        end: i64,
        include_start: bool,
        include_end: bool,
    ) -> Answer<LinesOf> {
        nvim_buf_get_lines(call, buffer, edge(start, !include_start), edge(end, include_end), false)
    }

    #[api(since = 0, deprecated = 1)]
    fn buffer_set_line_slice(
        call: &Call,
        buffer: Rc<Buffer>,
        start: i64,
        end: i64,
        include_start: bool,
        include_end: bool,
        replacement: Strings,
    ) -> Answer<()> {
        nvim_buf_set_lines(call, buffer, edge(start, !include_start), edge(end, include_end), false, replacement)
    }

    #[api(since = 0, deprecated = 1)]
    fn vim_set_var(call: &Call, name: Text, value: Value) -> Answer<Value> {
        swap(&call.editor.globals.global, &name, Some(value))
    }

    #[api(since = 0, deprecated = 1)]
    fn vim_del_var(call: &Call, name: Text) -> Answer<Value> {
        swap(&call.editor.globals.global, &name, None)
    }

    #[api(since = 0, deprecated = 1)]
    fn buffer_set_var(_: &Call, buffer: Rc<Buffer>, name: Text, value: Value) -> Answer<Value> {
        swap(&buffer.variables, &name, Some(value))
    }

    #[api(since = 0, deprecated = 1)]
    fn buffer_del_var(_: &Call, buffer: Rc<Buffer>, name: Text) -> Answer<Value> {
        swap(&buffer.variables, &name, None)
    }

    #[api(since = 0, deprecated = 1)]
    fn window_set_var(_: &Call, window: Rc<Window>, name: Text, value: Value) -> Answer<Value> {
        swap(&window.variables, &name, Some(value))
    }

    #[api(since = 0, deprecated = 1)]
    fn window_del_var(_: &Call, window: Rc<Window>, name: Text) -> Answer<Value> {
        swap(&window.variables, &name, None)
    }

    #[api(since = 0, deprecated = 1)]
    fn tabpage_set_var(_: &Call, tabpage: Rc<Tab>, name: Text, value: Value) -> Answer<Value> {
        swap(&tabpage.variables, &name, Some(value))
    }

    #[api(since = 0, deprecated = 1)]
    fn tabpage_del_var(_: &Call, tabpage: Rc<Tab>, name: Text) -> Answer<Value> {
        swap(&tabpage.variables, &name, None)
    }

    #[api(since = 0, deprecated = 1)]
    fn ui_attach(call: &Call, width: i64, height: i64, enable_rgb: bool) -> Answer<()> {
        super::uis::nvim_ui_attach(call, width, height, Options(dict([("rgb", Value::Bool(enable_rgb))])))
    }
);

fn line(call: &Call, buffer: &Buffer, number: i64) -> Answer<usize> {
    let lines = call.lines_of(buffer);
    index(number, lines.count(), lines.last()).ok_or_else(|| Failure::validation("Index out of bounds"))
}

/// The place before or after a line, as the new functions count.
fn edge(line: i64, is_after: bool) -> i64 {
    line.saturating_add(i64::from(is_after) - i64::from(line < 0))
}
