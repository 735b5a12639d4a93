//! The settings that a file asks for by its own text.

use super::Table;
use crate::files::Format;
use crate::text::Text;
use crate::text::line_ending::LineEnding;

/// How much of a text its settings are detected from.
const SAMPLE: usize = 64 << 10;

#[derive(Debug, Clone, Default)]
pub(crate) struct DetectedSettings {
    pub(super) indentation: Table,
    pub(super) line_ending: Table,
}

impl DetectedSettings {
    pub(crate) fn line_ending(&self) -> LineEnding {
        if self.line_ending.values().any(|ending| ending == "\r\n") { LineEnding::CrLf } else { LineEnding::Lf }
    }

    pub(crate) fn set_line_ending(&mut self, ending: &str) {
        self.line_ending.insert("line_ending".into(), ending.into());
    }

    pub(crate) fn of(text: &Text, format: &Format) -> Self {
        let sample = text.slice_from(0, SAMPLE);
        // In case the first line is longer than the sample.
        let first_ending = || text.slice_from(text.line_end(Default::default()), 2);
        let ending = LineEnding::of(&sample).or_else(|| LineEnding::of(&first_ending()));
        let ending = if format.cr_only { Some(LineEnding::Lf) } else { ending };
        let line_ending = ending.map(|ending| ("line_ending".into(), ending.as_str().into())).into_iter().collect();
        Self { indentation: indentation(&sample), line_ending }
    }
}

/// Tabs if more lines start with one than with spaces. Otherwise the commonest step between lines that are indented
/// with spaces, leaving out steps of one, which are mostly block comments, and lines that are aligned.
fn indentation(sample: &str) -> Table {
    let (mut tabbed, mut spaced, mut previous, mut steps) = (0, 0, 0, [0; 9]);
    let (mut above, mut alignment) = ("", None);
    for line in sample.lines().filter(|line| !line.trim().is_empty()) {
        let spaces = line.len() - line.trim_start_matches(' ').len();
        let is_continuation = is_aligned(spaces, above);
        let above_goes_on = !std::mem::replace(&mut above, line).trim_end().ends_with([':', '{']);
        alignment = Some(spaces).filter(|_| is_continuation || alignment == Some(spaces) && above_goes_on);
        if alignment.is_some() {
            continue;
        }
        tabbed += usize::from(line.starts_with('\t'));
        spaced += usize::from(spaces > 1);
        if let Some(count) = spaces.checked_sub(previous).filter(|&step| step > 1).and_then(|step| steps.get_mut(step))
        {
            *count += 1;
        }
        previous = spaces;
    }
    let step = (2..steps.len()).rev().max_by_key(|&step| steps[step]).filter(|&step| steps[step] > 0);
    let spaces = |used: bool| ("translate_tabs_to_spaces".into(), used.into());
    match step {
        _ if tabbed > spaced => Table::from_iter([spaces(false)]),
        Some(step) => Table::from_iter([spaces(true), ("tab_size".into(), step.into())]),
        None => Table::new(),
    }
}

/// Whether a line that starts with so many spaces goes on from the line above, and is lined up with something in that.
fn is_aligned(spaces: usize, above: &str) -> bool {
    let (start, rest) = above.split_at_checked(spaces).unwrap_or((above, ""));
    let is_deeper = !start.trim().is_empty();
    let stays_open = rest.matches([')', ']', '}']).count() <= rest.matches(['(', '[', '{']).count();
    let is_after_bracket = start.ends_with(['(', '['])
        && stays_open
        && !rest.trim_end().is_empty()
        && !rest.trim_end().ends_with(['(', '[', '{']);
    is_deeper && (is_after_bracket || above.trim_end().ends_with([',', '\\']))
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    #[test]
    fn indentation_is_read_from_the_text() {
        let of = |sample| Value::from(indentation(sample));
        assert_eq!(of("a\n  b\n    c\n\n  d\n"), json!({"translate_tabs_to_spaces": true, "tab_size": 2}));
        assert_eq!(of("/*\n * a\n * b\n */\nc\n\td\n"), json!({"translate_tabs_to_spaces": false}));
        for aligned in [
            "def f(a,\n      b):\n    return g(a,\n             b)\n",
            "def f(a,\n      b,\n      c):\n    x = h(a +\n          b)\n    y = \\\n      1\n",
            "if (a and\n    b):\n    c\n",
        ] {
            assert_eq!(of(aligned)["tab_size"], 4, "{aligned}");
        }
        assert_eq!(of("prose\nonly\n"), json!({}));
    }
}
