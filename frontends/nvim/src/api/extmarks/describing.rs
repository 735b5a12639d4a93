//! A mark, as the functions that get marks give it.

use std::rc::Rc;

use ropewalk_core::direct::{Bias, Decoration, Extmark, HighlightGroup, Label, Placement, VirtualLines, VirtualText};
use ropewalk_vi::{Dict, Lines, Value};

use super::reading::{BLENDINGS, PLACEMENTS};
use crate::api::{Answer, Call};
use crate::codec::Options;

/// The words for the option `type`.
pub(super) const KINDS: [&str; 4] = ["highlight", "sign", "virt_text", "virt_lines"];

pub(super) fn is_of_kind(decoration: &Decoration, kind: &str) -> bool {
    match kind {
        "highlight" => !decoration.groups.is_empty(),
        "virt_text" => decoration.virtual_text.is_some(),
        "virt_lines" => decoration.virtual_lines.is_some(),
        _ => {
            let groups = [&decoration.line_group, &decoration.number_group, &decoration.cursor_line_group];
            decoration.sign.is_some() || groups.into_iter().any(Option::is_some)
        }
    }
}

fn word_for<T: PartialEq>(words: &[(&'static str, T)], meaning: &T) -> Option<&'static str> {
    words.iter().find(|(_, other)| other == meaning).map(|(word, _)| *word)
}

pub(super) struct Describer<'a> {
    call: &'a Call<'a>,
    lines: &'a Lines,
    with_details: bool,
    /// Groups are given by their names, and not by their ids.
    with_names: bool,
}

impl<'a> Describer<'a> {
    pub(super) fn new(call: &'a Call<'a>, lines: &'a Lines, opts: &Options) -> Answer<Self> {
        Ok(Self { call, lines, with_details: opts.flag("details")?, with_names: opts.flag_or("hl_name", true)? })
    }

    /// Its row, its column, and perhaps its details.
    pub(super) fn describe(&self, namespace: i64, mark: &Extmark) -> Vec<Value> {
        let details = self.with_details.then(|| self.details(namespace, mark).into());
        self.place(mark.start.0).into_iter().chain(details).collect()
    }

    fn place(&self, offset: usize) -> [Value; 2] {
        let text = &self.lines.text;
        let offset = offset.min(text.len());
        let line = text.line_of(offset);
        [line.0.into(), (offset - text.line_start(line)).into()]
    }

    fn group(&self, group: &HighlightGroup) -> Value {
        match self.with_names {
            true => group.name.clone().into(),
            false => self.call.editor.ex.highlights.id_or_new(&group.name).unwrap_or(0).into(),
        }
    }

    fn chunks(&self, labels: &[Label]) -> Value {
        let chunk = |Label { text, groups }: &Label| {
            let look = match &groups[..] {
                [] => None,
                [group] => Some(self.group(group)),
                _ => Some(groups.iter().map(|group| self.group(group)).collect()),
            };
            std::iter::once(Value::from(text.clone())).chain(look).collect::<Value>()
        };
        labels.iter().map(chunk).collect()
    }

    fn details(&self, namespace: i64, mark: &Extmark) -> Dict {
        let details = Dict::default();
        let set = |key: &str, value: Option<Value>| value.into_iter().for_each(|value| details.set(key, value));
        let decoration = &*mark.decoration;
        details.set("ns_id", namespace.max(0).into());
        details.set("right_gravity", Value::Bool(mark.start.1 == Bias::After));
        if let Some((end, bias)) = mark.end {
            let [row, col] = self.place(end);
            details.set("end_row", row);
            details.set("end_col", col);
            details.set("end_right_gravity", Value::Bool(bias == Bias::After));
        }
        let groups: [(&str, Option<&Rc<HighlightGroup>>); 5] = [
            ("hl_group", decoration.groups.last()),
            ("sign_hl_group", decoration.sign.as_ref().and_then(|sign| sign.groups.last())),
            ("line_hl_group", decoration.line_group.as_ref()),
            ("number_hl_group", decoration.number_group.as_ref()),
            ("cursorline_hl_group", decoration.cursor_line_group.as_ref()),
        ];
        groups.into_iter().for_each(|(key, group)| set(key, group.map(|group| self.group(group))));
        set("hl_eol", decoration.groups.last().map(|_| Value::Bool(decoration.fills_rows)));
        set("sign_text", decoration.sign.as_ref().map(|sign| sign.text.clone().into()));
        set("priority", KINDS.iter().any(|kind| is_of_kind(decoration, kind)).then(|| mark.priority.into()));
        set("conceal", decoration.conceal.clone().map(Value::from));
        set("conceal_lines", decoration.conceals_lines.then(|| "".into()));
        set("invalidate", decoration.is_tied_to_text.then_some(Value::Bool(true)));
        set("invalid", mark.is_invalid.then_some(Value::Bool(true)));
        set("undo_restore", decoration.ignores_undo.then_some(Value::Bool(false)));
        set("ui_watched", decoration.is_ui_watched.then_some(Value::Bool(true)));
        set("spell", decoration.spell.map(Value::Bool));
        set("url", decoration.url.clone().map(Value::from));
        decoration.virtual_text.iter().for_each(|text| self.add_text(&details, text));
        decoration.virtual_lines.iter().for_each(|block| self.add_lines(&details, block));
        details
    }

    fn add_text(&self, details: &Dict, text: &VirtualText) {
        details.set("virt_text", self.chunks(&text.labels));
        details.set("virt_text_pos", word_for(&PLACEMENTS, &text.placement).unwrap_or("win_col").into());
        details.set("virt_text_hide", Value::Bool(text.hides));
        details.set("virt_text_repeat_linebreak", Value::Bool(text.repeats));
        if let Placement::Column(column) = text.placement {
            details.set("virt_text_win_col", Value::Number(column as i64));
        }
        if let Some(word) = text.blending.and_then(|blending| word_for(&BLENDINGS, &blending)) {
            details.set("hl_mode", word.into());
        }
    }

    fn add_lines(&self, details: &Dict, block: &VirtualLines) {
        details.set("virt_lines", block.lines.iter().map(|labels| self.chunks(labels)).collect());
        details.set("virt_lines_above", Value::Bool(block.are_above));
        details.set("virt_lines_leftcol", Value::Bool(block.cover_margin));
        details.set("virt_lines_overflow", if block.scroll { "scroll" } else { "trunc" }.into());
    }
}
