//! Patterns for file names, as `*.{c,h}`.

use std::rc::Rc;

use ropewalk_script::{Pattern, Subject, Syntax};

use crate::Result;

pub(crate) struct Wildcards(Option<Rc<Pattern>>);

impl Wildcards {
    pub(crate) fn new(source: &str) -> Result<Self> {
        if source == "*" {
            return Ok(Self(None));
        }
        let (mut pattern, mut depth, mut chars) = (String::from("^"), 0, source.chars());
        while let Some(c) = chars.next() {
            match c {
                '*' => pattern += ".*",
                '?' => pattern += ".",
                '.' | '~' | '$' => pattern.extend(['\\', c]),
                '{' => (pattern, depth) = (pattern + "\\%(", depth + 1),
                '}' if depth > 0 => (pattern, depth) = (pattern + "\\)", depth - 1),
                ',' if depth > 0 => pattern += "\\|",
                '\\' => match chars.next() {
                    Some(plain @ (',' | '?' | '{' | '}' | ' ' | '%' | '#')) => pattern.push(plain),
                    other => pattern.extend(['\\', other.unwrap_or('\\')]),
                },
                _ => pattern.push(c),
            }
        }
        Pattern::compile(&(pattern + "$"), &Syntax::default(), Subject::String).map(|pattern| Self(Some(pattern)))
    }

    /// Whether it matches the whole of `text`.
    pub(crate) fn matches(&self, text: &str) -> bool {
        self.0.as_ref().is_none_or(|pattern| matches!(pattern.find_at(text, 0), Ok(Some(_))))
    }
}

/// Splits a list of patterns at the commas that are not escaped or within braces.
pub(super) fn split_patterns(list: &str) -> impl Iterator<Item = &str> {
    let (mut depth, mut previous) = (0_usize, ' ');
    let patterns = list.split(move |c| {
        let is_escaped = std::mem::replace(&mut previous, c) == '\\';
        depth = (depth + usize::from(c == '{' && !is_escaped)).saturating_sub(usize::from(c == '}' && !is_escaped));
        c == ',' && depth == 0 && !is_escaped
    });
    patterns.filter(|pattern| !pattern.is_empty())
}
