//! Namespaces, extmarks, and highlights on text.

use std::rc::Rc;

use ropewalk_core::direct::{Bias, Extmark, Extmarks, HighlightGroup, Label};
use ropewalk_vi::window::SIGN_WIDTH;
use ropewalk_vi::{Buffer, Dict, Lines, Pos, Value};
use unicode_width::UnicodeWidthStr;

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

    /// Takes `id`, `end_row`, `end_col`, `hl_group`, `priority`, the gravities, `strict`, `virt_text` after the line,
    /// `sign_text`, `sign_hl_group`,
    /// `line_hl_group` and `number_hl_group`.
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
        opts.allow(&[
            "id",
            "end_line",
            "end_row",
            "end_col",
            "hl_group",
            "priority",
            "right_gravity",
            "end_right_gravity",
            "strict",
            "virt_text",
            "virt_text_pos",
            "hl_mode",
            "hl_eol",
            "sign_text",
            "sign_hl_group",
            "line_hl_group",
            "number_hl_group",
        ])?;
        if opts.string("virt_text_pos")?.is_some_and(|place| &*place != "eol") {
            invalid!("virt_text_pos: only 'eol' is supported");
        }
        let (lines, is_strict) = (call.lines_of(&buffer), opts.flag_or("strict", true)?);
        let place = |names: [&str; 2], line: i64, col: i64, gravity, default| {
            if line < 0 || is_strict && line > lines.count() as i64 {
                invalid!("{} value outside range", names[0]);
            }
            let len = if line < lines.count() as i64 { lines.len(line as usize) as i64 } else { 0 };
            if col < -1 || is_strict && col > len {
                invalid!("{} value outside range", names[1]);
            }
            let bias = if opts.flag_or(gravity, default)? { Bias::After } else { Bias::Before };
            Ok((lines.offset(Pos::new(line as usize, col as usize)), bias))
        };
        let start = place(["line", "col"], line, col, "right_gravity", true)?;
        let end = match (opts.number("end_row")?.or(opts.number("end_line")?), opts.number("end_col")?) {
            (None, None) => None,
            (row, col) => {
                Some(place(["end_row", "end_col"], row.unwrap_or(line), col.unwrap_or(0), "end_right_gravity", false)?)
            }
        };
        let virtual_text = opts.get("virt_text").map_or(Ok(Vec::new()), |it| labels(call, &it.list()?.to_vec()))?;
        let mark = Extmark {
            start,
            end,
            group: group_in(call, &opts, "hl_group")?,
            priority: opts.number("priority")?.unwrap_or(DEFAULT_PRIORITY),
            virtual_text,
            sign: sign_in(call, &opts)?,
            line_group: group_in(call, &opts, "line_hl_group")?,
            number_group: group_in(call, &opts, "number_hl_group")?,
        };
        match opts.number("id")? {
            Some(..=0) => invalid!("id is not a positive integer"),
            id => Ok(add(call, &buffer, ns_id, id, mark)),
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
        opts.allow(&["details"])?;
        let (lines, with_details) = (buffer.lines(), opts.flag("details")?);
        let mark = read(call, &buffer, |all| all.get((ns_id, id)).cloned());
        Ok(mark.map_or_else(Vec::new, |mark| describe(&lines, &mark, with_details)))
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
        check_namespace(call, ns_id)?;
        opts.allow(&["details", "limit"])?;
        let lines = buffer.lines();
        let offset = |place: &Value| match (place, place.list().map(|pair| pair.to_vec()).as_deref()) {
            (Value::Number(0), _) => Ok(0),
            (Value::Number(-1), _) => Ok(usize::MAX),
            (Value::Number(id), _) => read(call, &buffer, |all| Some(all.get((ns_id, *id))?.start.0))
                .ok_or_else(|| Failure::validation("No mark with requested id")),
            (_, Ok([Value::Number(row), Value::Number(col)])) => {
                Ok(lines.offset(Pos::new(*row as usize, *col as usize)))
            }
            _ => invalid!("Position must be a mark id Integer or position Array"),
        };
        let (from, to) = (offset(&start)?, offset(&end)?);
        let mut found: Vec<_> = read(call, &buffer, |all| {
            let within =
                all.in_namespace(ns_id).filter(|(_, mark)| (from.min(to)..=from.max(to)).contains(&mark.start.0));
            within.map(|(id, mark)| (id, mark.clone())).collect()
        });
        found.sort_by_key(|(_, mark)| (mark.start.0, mark.start.1 == Bias::After));
        if from > to {
            found.reverse();
        }
        found.truncate(opts.number("limit")?.and_then(|limit| limit.try_into().ok()).unwrap_or(usize::MAX));
        let with_details = opts.flag("details")?;
        Ok(found
            .iter()
            .map(|(id, mark)| std::iter::once((*id).into()).chain(describe(&lines, mark, with_details)).collect())
            .collect())
    }

    #[api(since = 7)]
    fn nvim_buf_del_extmark(call: &Call, buffer: Rc<Buffer>, ns_id: i64, id: i64) -> Answer<bool> {
        check_namespace(call, ns_id)?;
        Ok(modify(call, &buffer, |all| all.remove((ns_id, id))))
    }

    #[api(since = 1, was = "buffer_add_highlight")]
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
            let group = Some(call.editor.ex.highlights.shared(&hl_group));
            add(call, &buffer, namespace, None, Extmark { end, group, ..plain(start) });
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
        let (virtual_text, lines) = (labels(call, &chunks)?, call.lines_of(&buffer));
        let (namespace, start) = (namespace_or_new(call, src_id)?, lines.offset(Pos::new(line, 0)));
        // Edits may have moved the line's earlier text away from its first column.
        let on_line = start..=lines.offset(Pos::new(line, usize::MAX));
        let earlier = read(call, &buffer, |all| {
            let has_text =
                |(_, mark): &(i64, &Extmark)| on_line.contains(&mark.start.0) && !mark.virtual_text.is_empty();
            all.in_namespace(namespace).find(has_text).map(|(id, mark)| (id, mark.clone()))
        });
        match earlier {
            Some((id, mark)) => _ = add(call, &buffer, namespace, Some(id), Extmark { virtual_text, ..mark }),
            None if virtual_text.is_empty() => {}
            None => _ = add(call, &buffer, namespace, None, Extmark { virtual_text, ..plain((start, Bias::After)) }),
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
        let (text, cleared) = (buffer.lines().text, first..line_end.try_into().unwrap_or(usize::MAX));
        let is_cleared = |(namespace, _), mark: &Extmark| {
            (ns_id < 0 || namespace == ns_id) && cleared.contains(&text.line_of(mark.start.0.min(text.len())).0)
        };
        modify(call, &buffer, |all| all.remove_if(is_cleared));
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
    if (1..=call.hub.namespaces.borrow().len() as i64).contains(&id) { Ok(()) } else { invalid!("Invalid ns_id") }
}

fn namespace_or_new(call: &Call, id: i64) -> Answer<i64> {
    if id == 0 { nvim_create_namespace(call, "".into()) } else { Ok(id.max(NO_NAMESPACE)) }
}

/// A buffer that has been closed has no marks.
fn read<T: Default>(call: &Call, buffer: &Buffer, read: impl FnOnce(&Extmarks) -> T) -> T {
    call.editor.core.extmarks(buffer.id, read).unwrap_or_default()
}

fn modify<T: Default>(call: &Call, buffer: &Buffer, modify: impl FnOnce(&mut Extmarks) -> T) -> T {
    call.editor.core.modify_extmarks(buffer.id, modify).unwrap_or_default()
}

fn add(call: &Call, buffer: &Buffer, namespace: i64, id: Option<i64>, mark: Extmark) -> i64 {
    modify(call, buffer, |all| all.set(namespace, id, mark))
}

/// A mark that draws nothing.
fn plain(start: (usize, Bias)) -> Extmark {
    Extmark {
        start,
        end: None,
        group: None,
        priority: DEFAULT_PRIORITY,
        virtual_text: Vec::new(),
        sign: None,
        line_group: None,
        number_group: None,
    }
}

/// The highlight group that an option gives, by its name or its id.
fn group_in(call: &Call, opts: &Options, key: &str) -> Answer<Option<Rc<HighlightGroup>>> {
    let name = match opts.get(key) {
        Some(Value::Number(id)) => super::highlights::name_of(call, id),
        _ => opts.string(key)?,
    };
    Ok(name.map(|name| call.editor.ex.highlights.shared(&name)))
}

fn sign_in(call: &Call, opts: &Options) -> Answer<Option<Label>> {
    let Some(text) = opts.string("sign_text")? else { return Ok(None) };
    if !(1..=SIGN_WIDTH).contains(&text.width()) || text.contains(char::is_control) {
        invalid!("sign_text is not a valid value");
    }
    let padded = format!("{text}{}", " ".repeat(SIGN_WIDTH - text.width()));
    Ok(Some(Label { text: padded.into(), group: group_in(call, opts, "sign_hl_group")? }))
}

fn labels(call: &Call, pieces: &[Value]) -> Answer<Vec<Label>> {
    let label = |(text, group): (Rc<str>, Rc<str>)| Label {
        text,
        group: (!group.is_empty()).then(|| call.editor.ex.highlights.shared(&group)),
    };
    Ok(chunks(pieces)?.into_iter().map(label).collect())
}

/// Pieces of text, each with a highlight group or an empty string.
pub(super) fn chunks(pieces: &[Value]) -> Answer<Vec<(Rc<str>, Rc<str>)>> {
    let chunk = |piece: &Value| match piece.list().map(|pair| pair.to_vec()).as_deref() {
        Ok([Value::String(text)]) => Ok((text.clone(), "".into())),
        Ok([Value::String(text), group]) => Ok((text.clone(), group.string().unwrap_or_default())),
        _ => invalid!("Chunk is not an array with one or two strings"),
    };
    pieces.iter().map(chunk).collect()
}

fn describe(lines: &Lines, mark: &Extmark, with_details: bool) -> Vec<Value> {
    let place = |offset: usize| {
        let line = lines.text.line_of(offset.min(lines.text.len()));
        [line.0.into(), (offset - lines.text.line_start(line)).into()]
    };
    let mut details = vec![("right_gravity", Value::Bool(mark.start.1 == Bias::After))];
    if let Some((end, bias)) = mark.end {
        details.extend(["end_row", "end_col"].into_iter().zip(place(end)));
        details.push(("end_right_gravity", Value::Bool(bias == Bias::After)));
    }
    if let Some(group) = &mark.group {
        details.extend([("hl_group", group.name.clone().into()), ("hl_eol", Value::Bool(false))]);
    }
    if !mark.virtual_text.is_empty() {
        let piece = |Label { text, group }: &Label| {
            Value::from_iter([text].into_iter().chain(group.as_ref().map(|group| &group.name)).cloned())
        };
        details.extend([("virt_text", mark.virtual_text.iter().map(piece).collect()), ("virt_text_pos", "eol".into())]);
    }
    if let Some(Label { text, group }) = &mark.sign {
        details.push(("sign_text", text.clone().into()));
        details.extend(group.as_ref().map(|group| ("sign_hl_group", group.name.clone().into())));
    }
    let is_drawn = mark.group.is_some() || !mark.virtual_text.is_empty() || mark.sign.is_some();
    details.extend(is_drawn.then(|| ("priority", mark.priority.into())));
    place(mark.start.0).into_iter().chain(with_details.then(|| Value::dict(details))).collect()
}
