//! What a closed fold shows in place of its lines.

use std::rc::Rc;

use super::levels::markers_of;
use super::markers::find_marker;
use crate::{Opt, Pos, Value, Vi, Window};

/// Of a fold's first line, in characters. The rest would not fit on any screen.
const LONGEST_TITLE: usize = 2000;

/// Text, with the highlight group that it is drawn in if it has one of its own.
pub type Chunk = (Rc<str>, Option<Rc<str>>);

impl Vi<'_> {
    /// Each with its fold's first line.
    pub fn fold_texts_in_sight(&self, window: &Rc<Window>) -> Vec<(usize, Vec<Chunk>)> {
        let shown = std::iter::successors(Some(window.top()), |line| Some(window.shown_with(*line).end));
        let shown = shown.take(if window.has_folds() { window.area.get().height } else { 0 });
        shown.filter_map(|line| Some((line, self.fold_text(window, line)?))).collect()
    }

    /// By 'foldtext', if a closed fold hides the line.
    pub(crate) fn fold_text(&self, window: &Rc<Window>, line: usize) -> Option<Vec<Chunk>> {
        let span = window.closed_span(line)?;
        let (lines, level) = (span.lines, span.depth + 1);
        let expression = window.options.string(Opt::FoldText);
        let value = self.in_window(window, || match &*expression {
            "foldtext()" => Some(self.default_fold_text(lines.start, lines.end, &"-".repeat(level)).into()),
            _ if expression.is_empty() || window.is_making_fold_text.replace(true) => None,
            _ => {
                let _done = crate::keys::OnDrop(|| window.is_making_fold_text.set(false));
                let variables = [
                    ("foldstart", (lines.start + 1).into()),
                    ("foldend", lines.end.into()),
                    ("folddashes", "-".repeat(level).into()),
                    ("foldlevel", level.into()),
                ];
                self.evaluate_for_display(&expression, &variables).ok()
            }
        });
        let chunk = |item: &Value| {
            let parts = item.list().ok()?;
            Some((parts.get(0)?.string().ok()?, parts.get(1).and_then(|group| group.string().ok())))
        };
        let chunks = value.and_then(|value| match value {
            Value::List(items) => items.to_vec().iter().map(chunk).collect(),
            other => Some(vec![(other.string().ok()?.replace('\t', " ").into(), None)]),
        });
        let plural = if lines.len() == 1 { "" } else { "s" };
        Some(chunks.unwrap_or_else(|| vec![(format!("+--{:3} line{plural} folded ", lines.len()).into(), None)]))
    }

    /// As `foldtext()`: the first line that says something, without its markers and its comment signs.
    pub(crate) fn default_fold_text(&self, start: usize, end: usize, dashes: &str) -> String {
        let lines = self.buffer().lines();
        let trimmed = |line| lines.chars(lines.first_nonblank(line)).take(LONGEST_TITLE).collect::<String>();
        let first = (start..end).find(|line| !lines.is_blank_from(Pos::new(*line, 0))).unwrap_or(start);
        let mut title = trimmed(first);
        if let Some(rest) = title.strip_prefix("/*").or(title.strip_prefix("//")) {
            title = match rest.trim_start() {
                "" if first + 1 < end => trimmed(first + 1).trim_start_matches('*').trim_start().into(),
                rest => rest.into(),
            };
        }
        let (open, close) = self.comment_halves();
        let (open, close) = (open.trim(), close.trim());
        let markers = markers_of(&self.window());
        for marker in [markers.0, markers.1] {
            while let Some(found) = find_marker(&title, &marker) {
                let before = title[..found.start].trim_end();
                let from = before.strip_suffix(open).filter(|_| !open.is_empty()).map_or(found.start, str::len);
                title = format!("{}{}", &title[..from], title[found.end..].trim_start());
            }
        }
        for sign in [open, close].into_iter().filter(|sign| !sign.is_empty()) {
            if let Some((before, after)) = title.split_once(sign) {
                title = format!("{before}{}", after.trim_start());
            }
        }
        let count = end.saturating_sub(start);
        format!("+-{dashes}{count:3} line{}: {title}", if count == 1 { "" } else { "s" })
    }
}
