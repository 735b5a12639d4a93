//! How many cells a grapheme cluster takes. It is here because the core and its clients must count alike.
//!
//! Some terminals measure a cluster as a whole, and others add up its characters.

use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// What a layout gives it. A letter with its marks gets enough for either kind of terminal. A joined emoji gets two
/// cells, since room for all its parts would leave wide gaps.
pub fn allotted(cluster: &str) -> usize {
    if cluster.starts_with(char::is_alphabetic) { widest(cluster) } else { cluster.width() }
}

/// The most that either kind of terminal takes for it.
pub fn widest(cluster: &str) -> usize {
    cluster.width().max(cluster.chars().map(of_character).sum())
}

/// As `wcwidth` counts. It gives cells to some characters that, by Unicode's rules, only extend their neighbour.
fn of_character(c: char) -> usize {
    use GeneralCategory::{EnclosingMark, Format, NonspacingMark};
    match (c.width().unwrap_or(0), c) {
        (width @ 1.., _) => width,
        // Hangul vowels and final consonants.
        (_, '\u{1160}'..='\u{11ff}' | '\u{d7b0}'..='\u{d7ff}') => 0,
        // Signs that are written before a number, and span it.
        (_, '\u{605}' | '\u{70f}' | '\u{890}' | '\u{891}' | '\u{8e2}') => 1,
        (_, '\u{302e}' | '\u{302f}' | '\u{3164}' | '\u{16ff0}' | '\u{16ff1}') => 2,
        _ => usize::from(!matches!(c.general_category(), NonspacingMark | EnclosingMark | Format)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn letters_get_room_for_any_terminal_and_emoji_do_not() {
        for (cluster, width) in
            [("ﾃﾞ", 2), ("கா", 2), ("क्षि", 3), ("กำ", 2), ("بَ", 1), ("e\u{301}", 1), ("\u{1112}\u{1161}\u{11ab}", 2)]
        {
            assert_eq!([allotted(cluster), widest(cluster)], [width; 2], "{cluster}");
        }
        for (cluster, most) in [("🇯🇵", 2), ("❤\u{fe0f}", 2), ("👍🏽", 4), ("👨\u{200d}👩\u{200d}👧", 6)]
        {
            assert_eq!([allotted(cluster), widest(cluster)], [2, most], "{cluster}");
        }
    }
}
