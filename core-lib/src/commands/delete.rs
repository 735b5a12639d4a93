//! Deleting.

use super::insert::past_tab_stop;
use super::movement::Geometry;
use crate::change::Change;
use crate::config::Settings;
use crate::selection::Selections;
use crate::text::Text;
use crate::text::graphemes::{backspace_start, next_grapheme};
use crate::text::words::{word_end, word_start};

/// What is deleted at a bare cursor.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Deletion {
    /// The character before it, or spaces back to a tab stop.
    Backward,
    /// The grapheme after it.
    Forward,
    /// Back to the start of a word.
    WordBackward,
    /// On to the end of a word.
    WordForward,
    /// Back to the start of the row.
    ToRowStart,
    /// On to the end of the line, or from there the line end.
    ToLineEnd,
}

/// Deletes each selection, or the text next to each bare cursor.
pub(crate) fn delete(geometry: Geometry, selections: &Selections, deletion: Deletion, settings: &Settings) -> Change {
    let text = geometry.text;
    let reach = |head| match deletion {
        Deletion::Backward => soft_tab_start(text, head, settings).unwrap_or_else(|| backspace_start(text, head)),
        Deletion::Forward => next_grapheme(text, head),
        Deletion::WordBackward => word_start(text, head),
        Deletion::WordForward => word_end(text, head),
        Deletion::ToRowStart => geometry.row_start(head),
        Deletion::ToLineEnd => text.line_end(text.line_of(head)).max(next_grapheme(text, head)),
    };
    Change::deleting(selections.iter().map(|selection| selection.or_extend_to(|| reach(selection.head))))
}

/// The tab stop before `offset`, if only spaces lie between and spaces stand for tabs.
fn soft_tab_start(text: &Text, offset: usize, settings: &Settings) -> Option<usize> {
    if !settings.translate_tabs_to_spaces || !settings.use_tab_stops || text.byte(offset.checked_sub(1)?) != Some(b' ')
    {
        return None;
    }
    let len = Some(past_tab_stop(text, offset, settings)).filter(|&len| len > 0).unwrap_or(settings.indent_width());
    (text.chars_before(offset).take(len).filter(|&c| c == ' ').count() == len).then(|| offset - len)
}

#[cfg(test)]
mod tests {
    use super::Deletion::*;
    use super::*;
    use crate::testing::{check, laid_out};
    use crate::view::wrap::Wrap;

    fn deleting(deletion: Deletion) -> impl Fn(&Text, &Selections) -> Change {
        move |text, selections| {
            let geometry = Geometry { text, layout: &laid_out(text, Wrap::Off), tab_size: 4, rows_in_sight: 9 };
            delete(geometry, selections, deletion, &Settings::default())
        }
    }

    #[test]
    fn backward_takes_an_accent_alone_and_an_emoji_or_a_soft_tab_whole() {
        check("e\u{301}| 👨‍👩‍👧|\r\n|", deleting(Backward), "e| |");
        check("      |x a   |", deleting(Backward), "    |x a  |");
        check("|", deleting(Backward), "|");
    }

    #[test]
    fn words_and_lines() {
        check("one two| three", deleting(WordBackward), "one | three");
        check("o|n|e two", deleting(WordForward), "o| two");
        check("one| two\r\nx|\r\ny", deleting(ToLineEnd), "one|\r\nx|y");
        check("a\nb|c|d", deleting(ToRowStart), "a\n|d");
        check("a^b|c", deleting(ToLineEnd), "a|c");
    }
}
