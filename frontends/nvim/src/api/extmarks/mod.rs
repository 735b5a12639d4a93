//! Namespaces, extmarks, and highlights on text.

mod describing;
mod reading;

use std::rc::Rc;

use describing::{Describer, KINDS, is_of_kind};
use ropewalk_core::direct::{Bias, Decoration, Extmark, Extmarks, VirtualText};
use ropewalk_vi::{Buffer, Dict, Lines, Pos, Value};

use super::{Answer, Call, Failure};
use crate::codec::{Options, Text};

const DEFAULT_PRIORITY: i64 = 4096;
/// The namespace of the highlights that were given none.
const NO_NAMESPACE: i64 = -1;

api!(
    #[api(since = 5)]
    fn nvim_create_namespace(call: &Call, name: Text) -> Answer<i64> {
        let mut names = call.hub.namespaces.borrow_mut();
        let index = names.iter().position(|known| !name.is_empty() && **known == *name).unwrap_or_else(|| {
            names.push(name.as_ref().into());
            names.len() - 1
        });
        Ok(index as i64 + 1)
    }

    #[api(since = 5)]
    fn nvim_get_namespaces(call: &Call) -> Answer<Dict> {
        let names = call.hub.namespaces.borrow();
        Ok(Value::dict(
            names.iter().zip(1_i64..).filter(|(name, _)| !name.is_empty()).map(|(name, id)| (name, id.into())),
        )
        .as_dict()?)
    }

    /// `url`, `spell` and `ui_watched` are only kept. An `ephemeral` mark has no inline text and no virtual lines.
    #[api(since = 7)]
    fn nvim_buf_set_extmark(
        call: &Call,
        buffer: Rc<Buffer>,
        ns_id: i64,
        line: i64,
        col: i64,
        opts: Options,
    ) -> Answer<i64> {
        check_namespace(call, ns_id)?;
        opts.allow(reading::KEYS)?;
        let id = opts.number("id")?;
        if id.is_some_and(|id| id <= 0) {
            invalid!("Invalid 'id': expected positive Integer");
        }
        let priority = opts.number("priority")?.unwrap_or(DEFAULT_PRIORITY);
        if u16::try_from(priority).is_err() {
            invalid!("Invalid 'priority': out of range");
        }
        let lines = call.lines_of(&buffer);
        let start = place(&lines, &opts, ["line", "col", "right_gravity"], line, col, true)?;
        let end = match (opts.number("end_row")?.or(opts.number("end_line")?), opts.number("end_col")?) {
            (None, None) if opts.get("end_right_gravity").is_some() => {
                invalid!("cannot set end_right_gravity without end_row or end_col")
            }
            (None, None) => None,
            (row, col) => {
                let keys = ["end_row", "end_col", "end_right_gravity"];
                Some(place(&lines, &opts, keys, row.unwrap_or(line), col.unwrap_or(0), false)?)
            }
        };
        let mark = Extmark { end, ..Extmark::new(start, priority, reading::decoration(call, &opts)?) };
        if !opts.flag("ephemeral")? {
            Ok(add(call, &buffer, ns_id, id, mark))
        } else if call.add_ephemeral_mark(&buffer, mark) {
            Ok(id.unwrap_or(0))
        } else {
            Err(Failure::exception("cannot set an ephemeral mark outside of a decoration provider"))
        }
    }

    #[api(since = 7)]
    fn nvim_buf_get_extmark_by_id(
        call: &Call,
        buffer: Rc<Buffer>,
        ns_id: i64,
        id: i64,
        opts: Options,
    ) -> Answer<Vec<Value>> {
        check_namespace(call, ns_id)?;
        opts.allow(&["details", "hl_name"])?;
        let lines = buffer.lines();
        let describer = Describer::new(call, &lines, &opts)?;
        let mark = read(call, &buffer, |all| all.get((ns_id, id)).cloned());
        Ok(mark.map_or_else(Vec::new, |mark| describer.describe(ns_id, &mark)))
    }

    #[api(since = 7)]
    fn nvim_buf_get_extmarks(
        call: &Call,
        buffer: Rc<Buffer>,
        ns_id: i64,
        start: Value,
        end: Value,
        opts: Options,
    ) -> Answer<Vec<Value>> {
        let namespace = Some(ns_id).filter(|id| *id != -1);
        namespace.map(|id| check_namespace(call, id)).transpose()?;
        opts.allow(&["details", "hl_name", "limit", "overlap", "type"])?;
        let kind = opts.string("type")?;
        if let Some(kind) = kind.as_deref().filter(|kind| !KINDS.contains(kind)) {
            invalid!("Invalid 'type': expected sign, virt_text, virt_lines or highlight, got {kind:.100}");
        }
        let lines = buffer.lines();
        let offset = |place: &Value| match (place, place.list().map(|pair| pair.to_vec()).as_deref()) {
            (Value::Number(0), _) => Ok(0),
            (Value::Number(-1), _) => Ok(usize::MAX),
            (Value::Number(id), _) => read(call, &buffer, |all| Some(all.get((ns_id, *id))?.start.0))
                .ok_or_else(|| Failure::validation(format!("Invalid mark id (not found): {id}"))),
            (_, Ok([Value::Number(row), Value::Number(col)])) => {
                Ok(lines.offset(Pos::new(*row as usize, *col as usize)))
            }
            _ => invalid!("Invalid mark position: expected mark id Integer or 2-item Array"),
        };
        let from = offset(&start)?;
        let to = offset(&end)?;
        let takes_overlaps = opts.flag("overlap")?;
        let is_wanted = |mark: &Extmark| {
            let reach = if takes_overlaps { mark.range().end.max(mark.start.0) } else { mark.start.0 };
            let is_within = mark.start.0 <= from.max(to) && reach >= from.min(to);
            is_within && kind.as_ref().is_none_or(|kind| is_of_kind(&mark.decoration, kind))
        };
        let mut found: Vec<_> = read(call, &buffer, |all| {
            all.iter(namespace).filter(|(_, mark)| is_wanted(mark)).map(|(id, mark)| (id, mark.clone())).collect()
        });
        found.sort_by_key(|(_, mark)| (mark.start.0, mark.start.1 == Bias::After));
        if from > to {
            found.reverse();
        }
        found.truncate(opts.number("limit")?.and_then(|limit| limit.try_into().ok()).unwrap_or(usize::MAX));
        let describer = Describer::new(call, &lines, &opts)?;
        let item = |((namespace, id), mark): ((i64, i64), Extmark)| {
            std::iter::once(id.into()).chain(describer.describe(namespace, &mark)).collect::<Value>()
        };
        Ok(found.into_iter().map(item).collect())
    }

    /// `on_range` is called for one line at a time. A provider that fails is taken away.
    #[api(since = 7)]
    fn nvim_set_decoration_provider(call: &Call, ns_id: i64, opts: Options) -> Answer<()> {
        opts.allow(&["on_start", "on_buf", "on_win", "on_line", "on_range", "on_end"])?;
        if let Some((key, _)) = opts.0.entries().iter().find(|(_, value)| !matches!(value, Value::Func(_))) {
            invalid!("Invalid '{key}': expected Function");
        }
        call.set_decoration_provider(ns_id, opts.0);
        Ok(())
    }

    #[api(since = 7)]
    fn nvim_buf_del_extmark(call: &Call, buffer: Rc<Buffer>, ns_id: i64, id: i64) -> Answer<bool> {
        check_namespace(call, ns_id)?;
        Ok(modify(call, &buffer, |all| all.remove((ns_id, id))))
    }

    #[api(since = 1, deprecated = 13, was = "buffer_add_highlight")]
    fn nvim_buf_add_highlight(
        call: &Call,
        buffer: Rc<Buffer>,
        ns_id: i64,
        hl_group: Text,
        line: i64,
        col_start: i64,
        col_end: i64,
    ) -> Answer<i64> {
        let (Ok(line), lines) = (usize::try_from(line), call.lines_of(&buffer)) else {
            invalid!("Line number outside range")
        };
        let Ok(start) = usize::try_from(col_start) else { invalid!("Column value outside range") };
        let namespace = namespace_or_new(call, ns_id)?;
        if !hl_group.is_empty() && line < lines.count() {
            let end = usize::try_from(col_end).map_or(Pos::new(line + 1, 0), |end| Pos::new(line, end.max(start)));
            let (start, end) =
                ((lines.offset(Pos::new(line, start)), Bias::After), Some((lines.offset(end), Bias::Before)));
            let groups = vec![call.editor.ex.highlights.shared(&hl_group)];
            let mark = Extmark::new(start, DEFAULT_PRIORITY, Decoration { groups, ..Decoration::default() });
            add(call, &buffer, namespace, None, Extmark { end, ..mark });
        }
        Ok(namespace)
    }

    #[api(since = 5, deprecated = 8)]
    fn nvim_buf_set_virtual_text(
        call: &Call,
        buffer: Rc<Buffer>,
        src_id: i64,
        line: i64,
        chunks: Vec<Value>,
        opts: Options,
    ) -> Answer<i64> {
        opts.allow(&[])?;
        let Ok(line) = usize::try_from(line) else { invalid!("Line number outside range") };
        let labels = reading::labels(call, &chunks)?;
        let virtual_text = (!labels.is_empty()).then(|| VirtualText { labels, ..VirtualText::default() });
        let lines = call.lines_of(&buffer);
        let (namespace, start) = (namespace_or_new(call, src_id)?, lines.offset(Pos::new(line, 0)));
        // Edits may have moved the line's earlier text away from its first column.
        let on_line = start..=lines.offset(Pos::new(line, usize::MAX));
        let earlier = read(call, &buffer, |all| {
            let has_text = |mark: &Extmark| on_line.contains(&mark.start.0) && mark.decoration.virtual_text.is_some();
            all.iter(Some(namespace)).find(|(_, mark)| has_text(mark)).map(|((_, id), mark)| (id, mark.clone()))
        });
        if earlier.is_some() || virtual_text.is_some() {
            let (id, mark) = earlier.unzip();
            let mut mark =
                mark.unwrap_or_else(|| Extmark::new((start, Bias::After), DEFAULT_PRIORITY, Decoration::default()));
            Rc::make_mut(&mut mark.decoration).virtual_text = virtual_text;
            add(call, &buffer, namespace, id, mark);
        }
        Ok(namespace)
    }

    #[api(since = 5)]
    fn nvim_buf_clear_namespace(
        call: &Call,
        buffer: Rc<Buffer>,
        ns_id: i64,
        line_start: i64,
        line_end: i64,
    ) -> Answer<()> {
        let Ok(first) = usize::try_from(line_start) else { invalid!("Line number outside range") };
        let text = buffer.lines().text;
        let cleared = first..line_end.try_into().unwrap_or(usize::MAX);
        let is_cleared = |offset: usize| cleared.contains(&text.line_of(offset.min(text.len())).0);
        modify(call, &buffer, |all| match Some(ns_id).filter(|id| *id >= 0) {
            Some(namespace) if cleared == (0..usize::MAX) => all.clear(namespace),
            // One that ends at the start of a line has nothing in that line.
            namespace => all.remove_if(namespace, |mark| {
                is_cleared(mark.start.0) || !mark.range().is_empty() && is_cleared(mark.range().end - 1)
            }),
        });
        Ok(())
    }

    #[api(since = 1, deprecated = 7, was = "buffer_clear_highlight")]
    fn nvim_buf_clear_highlight(
        call: &Call,
        buffer: Rc<Buffer>,
        ns_id: i64,
        line_start: i64,
        line_end: i64,
    ) -> Answer<()> {
        nvim_buf_clear_namespace(call, buffer, ns_id, line_start, line_end)
    }
);

fn check_namespace(call: &Call, id: i64) -> Answer<()> {
    if (1..=call.hub.namespaces.borrow().len() as i64).contains(&id) {
        Ok(())
    } else {
        invalid!("Invalid 'ns_id': {id}")
    }
}

fn namespace_or_new(call: &Call, id: i64) -> Answer<i64> {
    if id == 0 { nvim_create_namespace(call, "".into()) } else { Ok(id.max(NO_NAMESPACE)) }
}

/// A buffer that has been closed has no marks.
fn read<T: Default>(call: &Call, buffer: &Buffer, read: impl FnOnce(&Extmarks) -> T) -> T {
    call.editor.core.extmarks(buffer.id, read).unwrap_or_default()
}

fn modify<T: Default>(call: &Call, buffer: &Buffer, modify: impl FnOnce(&mut Extmarks) -> T) -> T {
    // Or else the providers of two screens would have each other's drawn without end.
    match call.is_decorating() {
        true => call.editor.core.modify_extmarks_quietly(buffer.id, modify).unwrap_or_default(),
        false => call.editor.core.modify_extmarks(buffer.id, modify).unwrap_or_default(),
    }
}

fn add(call: &Call, buffer: &Buffer, namespace: i64, id: Option<i64>, mark: Extmark) -> i64 {
    modify(call, buffer, |all| all.set(namespace, id, mark))
}

/// The start of a mark or its end. The keys are the names of the line, the column and the gravity.
fn place(lines: &Lines, opts: &Options, keys: [&str; 3], line: i64, col: i64, is_start: bool) -> Answer<(usize, Bias)> {
    let is_strict = opts.flag_or("strict", true)?;
    if line < 0 || is_strict && line > lines.count() as i64 {
        invalid!("Invalid '{}': out of range", keys[0]);
    }
    let len = if line < lines.count() as i64 { lines.len(line as usize) as i64 } else { 0 };
    if col < -1 || is_strict && col > len {
        invalid!("Invalid '{}': out of range", keys[1]);
    }
    let bias = if opts.flag_or(keys[2], is_start)? { Bias::After } else { Bias::Before };
    Ok((lines.offset(Pos::new(line as usize, col as usize)), bias))
}
