//! What a match is replaced with.

use std::borrow::Cow;
use std::ops::Range;

use regex_automata::util::interpolate;

use super::pattern::Pattern;
use crate::text::Text;

/// The text that takes the place of a match.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Substitute {
    /// For the match of a regex, `$1` and `${name}` stand for its groups and `$$` for a dollar sign.
    pub text: String,
    /// Whether it takes on the case of a match that is all capitals, or capitalised.
    pub preserve_case: bool,
}

impl Substitute {
    /// See the fields.
    pub fn new(text: String, preserve_case: bool) -> Self {
        Self { text, preserve_case }
    }

    /// Groups stop being filled in once the result is longer than `room`.
    pub(crate) fn expand(&self, text: &Text, pattern: &Pattern, found: Range<usize>, room: usize) -> Cow<'_, str> {
        let mut result = Cow::from(&self.text);
        if pattern.has_groups && self.text.contains('$') {
            let (groups, mut expanded) = (pattern.groups(text, found.clone()), String::new());
            let append = |index, expanded: &mut String| {
                if let Some(group) = groups.get_group(index).filter(|_| expanded.len() <= room) {
                    expanded.extend(text.chunks(group.range()));
                }
            };
            let index_of = |name: &str| groups.group_info().to_index(groups.pattern()?, name);
            interpolate::string(&self.text, append, index_of, &mut expanded);
            result = expanded.into();
        }
        if self.preserve_case { in_case_of(&text.slice(found), result) } else { result }
    }
}

fn in_case_of<'a>(model: &str, text: Cow<'a, str>) -> Cow<'a, str> {
    let mut letters = model.chars().filter(|c| c.is_alphabetic());
    if !letters.next().is_some_and(char::is_uppercase) {
        return text;
    } else if letters.clone().next().is_some() && !letters.any(char::is_lowercase) {
        return text.to_uppercase().into();
    }
    let mut chars = text.chars();
    chars.next().into_iter().flat_map(char::to_uppercase).chain(chars).collect::<String>().into()
}
