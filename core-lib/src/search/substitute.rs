//! What a match is replaced with.

use std::borrow::Cow;
use std::ops::Range;

use super::pattern::Pattern;
use crate::error::{Error, Result};
use crate::text::Text;

/// The text that takes the place of a match.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Substitute {
    /// For the match of a regex, `$1` and `${name}` stand for its groups and `$$` for a dollar sign.
    pub text: String,
    /// Whether it takes on the case of a match that is all capitals, or capitalised.
    pub preserve_case: bool,
    /// Whether `\n`, `\t` and `\\` stand for a line end, a tab and a backslash.
    pub escapes: bool,
}

/// A substitute that has been read for one pattern. `<$1_$2>` is a text, a group, a text, a group and a text.
pub(crate) struct Template<'a> {
    pattern: &'a Pattern,
    /// Each group, with the text before it.
    groups: Vec<(String, usize)>,
    last_text: String,
    preserve_case: bool,
}

impl Substitute {
    /// See the fields. It has no escapes.
    pub fn new(text: String, preserve_case: bool) -> Self {
        Self { text, preserve_case, escapes: false }
    }

    /// Fails if it names a group that the pattern lacks.
    pub(crate) fn template<'a>(&self, pattern: &'a Pattern) -> Result<Template<'a>> {
        let (mut groups, mut text) = (Vec::new(), String::new());
        let mut rest = self.text.chars();
        while let Some(c) = rest.next() {
            let after = rest.as_str();
            let (meant, len) = match (c, after.as_bytes().first()) {
                ('\\', Some(b'n')) if self.escapes => ('\n', 1),
                ('\\', Some(b't')) if self.escapes => ('\t', 1),
                ('\\', Some(b'\\')) if self.escapes => ('\\', 1),
                ('$', Some(b'$')) if pattern.has_groups => ('$', 1),
                ('$', _)
                    if pattern.has_groups
                        && let Some((name, after)) = group_name(after) =>
                {
                    let index = pattern.group_index(name).ok_or_else(|| no_such_group(name))?;
                    groups.push((std::mem::take(&mut text), index));
                    rest = after.chars();
                    continue;
                }
                _ => (c, 0),
            };
            text.push(meant);
            rest = after[len..].chars();
        }
        Ok(Template { pattern, groups, last_text: text, preserve_case: self.preserve_case })
    }
}

/// The name or the number that follows a dollar sign, and what follows that. A number ends with its digits.
fn group_name(text: &str) -> Option<(&str, &str)> {
    if let Some(braced) = text.strip_prefix('{') {
        return braced.split_once('}');
    }
    let is_number = text.starts_with(|c: char| c.is_ascii_digit());
    let goes_on =
        |byte: &u8| if is_number { byte.is_ascii_digit() } else { byte.is_ascii_alphanumeric() || *byte == b'_' };
    Some(text.split_at(text.bytes().take_while(goes_on).count())).filter(|(name, _)| !name.is_empty())
}

fn no_such_group(name: &str) -> Error {
    Error::Invalid(format!(
        "the pattern has no group `{name:.100}`; braces end a name, as in `${{1}}0`, and `$$` is a dollar sign"
    ))
}

impl Template<'_> {
    pub(crate) fn is_for(&self, pattern: &Pattern) -> bool {
        std::ptr::eq(self.pattern, pattern)
    }

    /// The fewest bytes that it gives.
    pub(crate) fn least_len(&self) -> usize {
        self.last_text.len() + self.groups.iter().map(|(text, _)| text.len()).sum::<usize>()
    }

    /// Groups stop being filled in once the result is longer than `room`.
    pub(crate) fn expand(&self, text: &Text, found: Range<usize>, room: usize) -> Cow<'_, str> {
        let mut result = Cow::from(&self.last_text);
        if !self.groups.is_empty() {
            let (captures, mut expanded) = (self.pattern.groups(text, found.clone()), String::new());
            for (before, index) in &self.groups {
                expanded.push_str(before);
                if let Some(group) = captures.get_group(*index).filter(|_| expanded.len() <= room) {
                    expanded.extend(text.chunks(group.range()));
                }
            }
            result = (expanded + &self.last_text).into();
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
