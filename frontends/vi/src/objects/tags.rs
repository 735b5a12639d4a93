//! Elements of HTML and XML.

use std::ops::Range;

use crate::motions::{Motion, Origin, Walker};
use crate::{Error, Result, Shape};

/// An element's tags are looked for this many bytes to either side of the cursor.
const REACH: usize = 1 << 20;
/// A closing tag is paired with one of this many that are open.
const MOST_UNCLOSED: usize = 256;

/// The opening and the closing tag of each element, inner ones first.
fn elements(text: &str) -> Vec<[Range<usize>; 2]> {
    let (mut open, mut elements, mut from) = (Vec::<(&str, Range<usize>)>::new(), Vec::new(), 0);
    while let Some(end) = text[from..].find('>').map(|at| from + at + 1) {
        if let Some(start) = text[from..end].rfind('<').map(|at| from + at) {
            let inside = &text[start + 1..end - 1];
            let name = inside.trim_start_matches('/').split([' ', '\t', '\r', '\n', '/']).next().unwrap_or_default();
            if inside.starts_with('/') {
                let depth = open.iter().rev().take(MOST_UNCLOSED).position(|it| it.0.eq_ignore_ascii_case(name));
                let opening = depth.and_then(|depth| open.drain(open.len() - 1 - depth..).next());
                elements.extend(opening.map(|opening| [opening.1, start..end]));
            } else if !inside.ends_with('/') && !name.is_empty() && !name.starts_with('!') {
                open.push((name, start..end));
            }
        }
        from = end;
    }
    elements
}

pub(super) fn element(from: &Origin) -> Result<Motion> {
    let (lines, other_end) = (from.lines, from.anchor.unwrap_or(from.at));
    let at =
        if from.distant_anchor().is_none() { from.at.max(lines.home(from.at.line)) } else { from.at.min(other_end) };
    let (first, last) = (lines.offset(at), lines.offset(at.max(from.at).max(other_end)));
    let base = lines.text.floor(first.saturating_sub(REACH));
    let (first, last) = (first - base, last - base);
    let elements = elements(&lines.text.slice(base..lines.text.floor(base + last + REACH)));
    let holding = elements.into_iter().filter(|[opening, closing]| opening.start <= first && last < closing.end);
    let choices = holding.skip(from.count - 1).flat_map(|[opening, closing]| {
        let takes_inner = !from.is_outer() && (from.anchor.is_none() || opening.end < closing.start);
        [takes_inner.then_some(opening.end..closing.start), Some(opening.start..closing.end)]
    });
    let is_selected = |range: &Range<usize>| from.distant_anchor().is_some() && *range == (first..last + 1);
    let range = choices.flatten().find(|range| !is_selected(range)).ok_or(Error::Beep)?;
    let (start, mut end) = (lines.pos(base + range.start), Walker::new(from.vi, lines, lines.pos(base + range.end)));
    if from.anchor.is_some() {
        end.backward()?;
    }
    Ok(Motion::exclusive(end.pos()).starting(start, Shape::Chars))
}
