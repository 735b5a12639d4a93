//! Highlight groups, and the ones that the highlighter has given the text.

use crate::functions::{Arguments, index_of, number};
use crate::{Pos, Result, Value, Vi};

pub(super) fn exists(vi: &Vi, arguments: Arguments) -> Result<Value> {
    Ok(vi.editor.ex.highlights.id(&arguments.string(0)?).is_some().into())
}

pub(super) fn id(vi: &Vi, arguments: Arguments) -> Result<Value> {
    number(vi.editor.ex.highlights.id(&arguments.string(0)?).unwrap_or(0))
}

pub(super) fn attribute(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let Some(group) = vi.editor.ex.highlights.group(arguments.number(0)?) else { return Ok("".into()) };
    let (what, is_terminal) = (arguments.string(1)?.to_lowercase(), arguments.string(2)?.starts_with('c'));
    let style = if is_terminal { group.terminal_attributes } else { group.style };
    let spelled = |colour: Option<u32>| colour.map(|colour| format!("#{colour:06x}")).unwrap_or_default();
    let index = |side: usize| group.terminal_colours[side].map(|index| index.to_string()).unwrap_or_default();
    let has = |name| if style.attributes().any(|it| it == name) { "1" } else { "" }.to_string();
    Ok(Value::from(match what.trim_end_matches('#') {
        "name" => group.name.clone(),
        "fg" if is_terminal => index(0),
        "bg" if is_terminal => index(1),
        "fg" => spelled(style.foreground),
        "bg" => spelled(style.background),
        "sp" => spelled(style.special),
        "inverse" => has("reverse"),
        attribute => has(attribute),
    }))
}

/// The ids of the groups at a line and a column, the outermost first.
pub(super) fn stack(vi: &Vi, arguments: Arguments) -> Result<Vec<i64>> {
    let (line, column) = (crate::functions::positions::line_argument(vi, &arguments[0])?, arguments.number(1)?);
    let (lines, pos) = (vi.lines(), Pos::new(index_of(line), index_of(column)));
    if line < 1 || column < 1 || pos.line >= lines.count() || pos.col > lines.len(pos.line) {
        return Ok(Vec::new());
    }
    let offset = lines.offset(pos);
    let mut spans = vi.editor.core.scope_kinds(vi.window().view(), offset..offset + 1);
    spans.retain(|(range, _)| range.contains(&offset) && vi.editor.shows_syntax(&vi.buffer()));
    let kinds = spans.iter().flat_map(|(_, kinds)| kinds.iter());
    Ok(kinds.filter_map(|kind| vi.editor.ex.highlights.id(kind)).collect())
}
