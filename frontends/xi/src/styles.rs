//! The numbers by which xi 0.4 knows styles.

use std::collections::HashMap;

use ropewalk_core::{Client, Frame, Mark, Style};
use ropewalk_rpc::Outbox;
use ropewalk_rpc::json::notify;
use serde::Serialize;

/// Frontends draw these two themselves.
const SELECTION: usize = 0;
const FIRST_QUERY: usize = 1;

/// xi's frontends keep the ids below this for the matches of further queries.
const FIRST_DEFINED: usize = 8;

/// The styles that one frontend has been told of.
#[derive(Default)]
pub(crate) struct Styles {
    defined: HashMap<Style, usize>,
    /// In the current theme.
    of_marks: HashMap<Mark, usize>,
}

#[derive(Serialize)]
struct Definition {
    id: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    fg_color: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bg_color: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    weight: Option<u16>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    italic: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    underline: bool,
}

impl Styles {
    pub(crate) fn forget_theme(&mut self) {
        self.of_marks.clear();
    }

    /// Sends `def_style` for each style in `frames` that is new to the frontend.
    pub(crate) fn define(&mut self, outbox: &Outbox, client: &Client, frames: &[Frame]) -> &Self {
        for &(_, mark) in frames.iter().flat_map(Frame::marks) {
            let style = match mark {
                _ if self.of_marks.contains_key(&mark) => continue,
                Mark::Match(query @ 1..) => client.theme().match_style(query),
                Mark::Style(style) => style,
                _ => continue,
            };
            let next = FIRST_DEFINED + self.defined.len();
            let id = *self.defined.entry(style).or_insert_with(|| {
                let Style { foreground, background, bold, italic, underline, .. } = style;
                let weight = bold.then_some(700);
                notify(
                    outbox,
                    "def_style",
                    Definition { id: next, fg_color: foreground, bg_color: background, weight, italic, underline },
                );
                next
            });
            self.of_marks.insert(mark, id);
        }
        self
    }

    pub(crate) fn id(&self, mark: Mark) -> usize {
        match mark {
            Mark::Selection => SELECTION,
            _ => self.of_marks.get(&mark).copied().unwrap_or(FIRST_QUERY),
        }
    }
}
