//! Narrows a list by what the user has typed.

use nucleo_matcher::pattern::{AtomKind, CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Matcher, Utf32Str};

/// A test of whether a text has every word of `typed`, in any case. `kind` says how a word must be there.
pub(crate) fn filter(typed: &str, kind: AtomKind) -> impl FnMut(&str) -> bool + use<> {
    let pattern = Pattern::new(typed, CaseMatching::Ignore, Normalization::Never, kind);
    let (mut matcher, mut characters) = (Matcher::default(), Vec::new());
    move |text| pattern.score(Utf32Str::new(text, &mut characters), &mut matcher).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn letters_are_matched_in_order_and_words_in_any() {
        assert_eq!(["printLn", "lnp", "pl"].map(filter("PLn", AtomKind::Fuzzy)), [true, false, false]);
        assert_eq!(["Save as", "Save", "Été"].map(filter("as sa", AtomKind::Substring)), [true, false, false]);
        assert_eq!(["Été", ""].map(filter("", AtomKind::Substring)), [true, true]);
    }
}
