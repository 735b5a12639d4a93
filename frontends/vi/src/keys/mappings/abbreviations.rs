//! Words that are replaced when the character after them is typed.

use super::Modes;
use crate::keys::typeahead::{Queued, Remap};
use crate::keys::{Key, Mode, encode};
use crate::motions::is_blank;
use crate::{Result, Vi};

impl Vi<'_> {
    fn abbreviation_modes(&self, mode: Mode) -> Modes {
        self.mapping_modes(mode).for_abbreviations(true)
    }

    /// One that ends in a keyword character has only keyword characters before that, or none. No blank is in any.
    pub(super) fn may_be_abbreviation(&self, lhs: &[Key]) -> bool {
        let classes = self.classes(false);
        let kinds: Vec<_> = lhs.iter().map(|key| key.char().is_some_and(|c| classes.is_keyword(c))).collect();
        let is_mixed = matches!(&kinds[..], [first, between @ .., true] if between.contains(&!first));
        !is_mixed && !lhs.iter().any(|key| key.char().is_some_and(is_blank))
    }

    pub(crate) fn has_abbreviations(&self, mode: Mode) -> bool {
        self.editor.keys.has_abbreviations.get()
            && !self.applying_here(self.abbreviation_modes(mode), |_| true).is_empty()
    }

    /// The end of `before` that may be an abbreviation.
    fn last_word<'a>(&self, before: &'a str) -> &'a str {
        let classes = self.classes(false);
        let mut chars = before.chars();
        let Some(last) = chars.next_back() else { return "" };
        let head = chars.as_str();
        let kind = head.chars().next_back().filter(|_| classes.is_keyword(last)).map(|c| classes.is_keyword(c));
        let is_part = |c: char| !is_blank(c) && kind.is_none_or(|kind| classes.is_keyword(c) == kind);
        &before[head.trim_end_matches(is_part).len()..]
    }

    /// If the text `before` the cursor ends in an abbreviation, unreads the keys that replace it and then the key that
    /// was `typed` after it, and returns true. `<C-]>` types no key.
    pub(crate) fn expand_abbreviation(&self, mode: Mode, before: &str, typed: Option<Key>) -> Result<bool> {
        let may_abbreviate = self.local().last_key.get().is_none_or(|last| last.may_abbreviate);
        if !self.editor.keys.has_abbreviations.get() || typed.is_some() && !may_abbreviate {
            return Ok(false);
        }
        let word = self.last_word(before);
        let is_word = |keys: &[Key]| keys.iter().map(|key| key.char()).eq(word.chars().map(Some));
        let found = self.applying_here(self.abbreviation_modes(mode), |entry| is_word(&entry.lhs));
        let Some(entry) = found.first() else { return Ok(false) };
        // An expression may take the typed key with `getchar()`.
        self.unread(typed.as_slice(), false)?;
        let rhs = self.right_side(entry, &encode(typed.as_slice()))?;
        self.unread_as(&rhs, Queued { may_abbreviate: false, ..Queued::untyped(entry.remap()) })?;
        let erased = unicode_segmentation::UnicodeSegmentation::graphemes(word, true).count();
        self.unread_as(&vec![Key::control('H'); erased], Queued::untyped(Remap::None))?;
        Ok(true)
    }
}
