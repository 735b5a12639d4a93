//! What a mark shows, from the options of `nvim_buf_set_extmark`.

use std::rc::Rc;

use ropewalk_core::direct::{Blending, Decoration, HighlightGroup, Label, Placement, VirtualLines, VirtualText};
use ropewalk_vi::Value;
use ropewalk_vi::window::SIGN_WIDTH;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use crate::api::{Answer, Call, Failure};
use crate::codec::Options;

#[rustfmt::skip]
pub(super) const KEYS: &[&str] = &[
    "id", "end_line", "end_row", "end_col", "priority", "right_gravity", "end_right_gravity", "strict", "ephemeral",
    "invalidate", "undo_restore", "hl_group", "hl_eol", "hl_mode", "line_hl_group", "number_hl_group",
    "virt_text", "virt_text_pos", "virt_text_win_col", "virt_text_hide", "virt_text_repeat_linebreak",
    "virt_lines", "virt_lines_above", "virt_lines_leftcol", "virt_lines_overflow",
    "sign_text", "sign_hl_group", "cursorline_hl_group", "conceal", "conceal_lines",
    "spell", "ui_watched", "url", "scoped",
];

pub(super) const PLACEMENTS: [(&str, Placement); 5] = [
    ("eol", Placement::End),
    ("eol_right_align", Placement::EndRightAligned),
    ("right_align", Placement::RightAligned),
    ("overlay", Placement::Overlay),
    ("inline", Placement::Inline),
];

pub(super) const BLENDINGS: [(&str, Blending); 3] =
    [("replace", Blending::Replace), ("combine", Blending::Combine), ("blend", Blending::Blend)];

pub(super) fn decoration(call: &Call, opts: &Options) -> Answer<Decoration> {
    let group = |key| groups(call, opts.get(key)).map(|mut groups| groups.pop());
    let decoration = Decoration {
        groups: groups(call, opts.get("hl_group"))?,
        fills_rows: opts.flag("hl_eol")?,
        virtual_text: virtual_text(call, opts)?,
        virtual_lines: virtual_lines(call, opts)?,
        sign: sign(call, opts)?,
        cursor_line_group: group("cursorline_hl_group")?,
        line_group: group("line_hl_group")?,
        number_group: group("number_hl_group")?,
        conceal: opts.string("conceal")?.map(|text| text.graphemes(true).next().unwrap_or_default().into()),
        conceals_lines: choice(opts, "conceal_lines", &[("", ())])?.is_some(),
        is_tied_to_text: opts.flag("invalidate")?,
        ignores_undo: !opts.flag_or("undo_restore", true)?,
        diagnostic: None,
        url: opts.string("url")?,
        spell: opts.get("spell").map(|_| opts.flag("spell")).transpose()?,
        is_ui_watched: opts.flag("ui_watched")?,
    };
    if decoration.url.is_some() {
        call.warn_once("An extmark's url makes no link here");
    }
    if decoration.is_ui_watched {
        call.warn_once("An extmark's ui_watched sends no win_extmark event here");
    }
    Ok(decoration)
}

/// The meaning of an option that is one of some words.
fn choice<T: Copy>(opts: &Options, key: &str, words: &[(&str, T)]) -> Answer<Option<T>> {
    let Some(given) = opts.string(key)? else { return Ok(None) };
    match words.iter().find(|(word, _)| **word == *given) {
        Some((_, meaning)) => Ok(Some(*meaning)),
        None => invalid!("Invalid '{key}': '{given:.100}'"),
    }
}

/// From a name, an id, or a list of those.
fn groups(call: &Call, value: Option<Value>) -> Answer<Vec<Rc<HighlightGroup>>> {
    let highlights = &call.editor.ex.highlights;
    let items = match value {
        Some(Value::List(list)) => list.to_vec(),
        other => other.into_iter().collect(),
    };
    let mut groups = Vec::new();
    for item in items {
        match item {
            Value::Number(id) => groups.extend(highlights.name(id).map(|name| highlights.shared(&name))),
            Value::String(name) if !name.is_empty() => groups.push(highlights.shared(&name)),
            Value::String(_) | Value::Null => {}
            _ => invalid!("Invalid highlight group: expected a name or an id"),
        }
    }
    Ok(groups)
}

fn items(value: &Value, name: &str) -> Answer<Vec<Value>> {
    value.list().map(|list| list.to_vec()).map_err(|_| Failure::validation(format!("Invalid '{name}': expected Array")))
}

pub(super) fn labels(call: &Call, chunks: &[Value]) -> Answer<Vec<Label>> {
    let label = |chunk: &Value| match &items(chunk, "chunk")?[..] {
        [Value::String(text), group @ ..] if group.len() < 2 => {
            Ok(Label { text: text.clone(), groups: groups(call, group.first().cloned())? })
        }
        _ => invalid!("Invalid chunk: expected Array with 1 or 2 Strings"),
    };
    chunks.iter().map(label).collect()
}

fn virtual_text(call: &Call, opts: &Options) -> Answer<Option<VirtualText>> {
    let named = choice(opts, "virt_text_pos", &PLACEMENTS)?.unwrap_or_default();
    let column = opts.number("virt_text_win_col")?.map(|column| usize::try_from(column).unwrap_or(usize::MAX));
    let text = VirtualText {
        labels: opts.get("virt_text").map_or(Ok(Vec::new()), |it| labels(call, &items(&it, "virt_text")?))?,
        placement: column.map_or(named, Placement::Column),
        blending: choice(opts, "hl_mode", &BLENDINGS)?,
        hides: opts.flag("virt_text_hide")?,
        repeats: opts.flag("virt_text_repeat_linebreak")?,
    };
    if text.placement == Placement::Inline && text.blending == Some(Blending::Blend) {
        invalid!("cannot use 'blend' hl_mode with inline virtual text");
    }
    Ok(Some(text).filter(|text| !text.labels.is_empty()))
}

fn virtual_lines(call: &Call, opts: &Options) -> Answer<Option<VirtualLines>> {
    let given = opts.get("virt_lines").map_or(Ok(Vec::new()), |it| items(&it, "virt_lines"))?;
    let block = VirtualLines {
        lines: given.iter().map(|line| labels(call, &items(line, "virt_text_line")?)).collect::<Answer<_>>()?,
        are_above: opts.flag("virt_lines_above")?,
        cover_margin: opts.flag("virt_lines_leftcol")?,
        scroll: choice(opts, "virt_lines_overflow", &[("trunc", false), ("scroll", true)])?.unwrap_or(false),
    };
    Ok(Some(block).filter(|block| !block.lines.is_empty()))
}

fn sign(call: &Call, opts: &Options) -> Answer<Option<Label>> {
    let Some(text) = opts.string("sign_text")?.filter(|text| !text.is_empty()) else { return Ok(None) };
    if !(1..=SIGN_WIDTH).contains(&text.width()) || text.contains(char::is_control) {
        invalid!("Invalid 'sign_text'");
    }
    let padded = format!("{text}{}", " ".repeat(SIGN_WIDTH - text.width()));
    Ok(Some(Label { text: padded.into(), groups: groups(call, opts.get("sign_hl_group"))? }))
}
