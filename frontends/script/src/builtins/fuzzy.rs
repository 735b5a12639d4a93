//! Fuzzy matching, by the matcher of the file finder.

use std::cell::RefCell;
use std::cmp::Reverse;

use nucleo_matcher::pattern::{Atom, AtomKind, CaseMatching, Normalization};
use nucleo_matcher::{Matcher, Utf32Str};

use super::{Builtin, Call, bounded};
use crate::{Result, Value, fail};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("matchfuzzy", 2..=3, |c| bounded(ranked(c)?.into_iter().map(|found| found.item))),
    Builtin("matchfuzzypos", 2..=3, |c| {
        let all = ranked(c)?;
        let items = bounded(all.iter().map(|found| found.item.clone()))?;
        let positions = bounded(all.iter().map(|found| Value::from_iter(found.positions.iter().copied())))?;
        Ok(Value::from_iter([items, positions, bounded(all.iter().map(|found| found.score))?]))
    }),
];

/// Characters of a query. The matcher's scores have 16 bits.
const LONGEST_QUERY: usize = 1024;

/// A character that matches scores about 16.
const ADJACENT_BONUS: i64 = 24;

thread_local! {
    static MATCHER: RefCell<Matcher> = RefCell::default();
}

fn match_words<'a>(words: impl Iterator<Item = &'a str>, text: &str) -> Option<(i64, Vec<usize>)> {
    let chars: Vec<_> = text.chars().collect();
    let text = if text.is_ascii() { Utf32Str::Ascii(text.as_bytes()) } else { Utf32Str::Unicode(&chars) };
    let mut positions = Vec::new();
    let mut score = 0;
    for word in words {
        (word.chars().count() <= LONGEST_QUERY).then_some(())?;
        let atom = Atom::new(word, CaseMatching::Ignore, Normalization::Never, AtomKind::Fuzzy, false);
        score += i64::from(MATCHER.with_borrow_mut(|matcher| atom.indices(text, matcher, &mut positions))?);
    }
    // Letters that stand together count for more than a good start. Of two that match as well, the shorter comes first.
    let adjacent = positions.windows(2).filter(|pair| pair[0] + 1 == pair[1]).count() as i64;
    let score = (score + adjacent * ADJACENT_BONUS) * 100 - chars.len().min(99) as i64;
    (!positions.is_empty()).then(|| (score, positions.into_iter().map(|at| at as usize).collect()))
}

/// The score, and the indices of the characters that match, if `text` has each word of the query in any order.
pub fn fuzzy_positions(query: &str, text: &str) -> Option<(i64, Vec<usize>)> {
    match_words(query.split_whitespace(), text)
}

/// The higher, the better `text` matches.
pub fn fuzzy_score(text: &str, query: &str) -> Option<i64> {
    fuzzy_positions(query, text).map(|(score, _)| score)
}

struct Found {
    item: Value,
    score: i64,
    positions: Vec<usize>,
}

/// The items that match, the best first.
fn ranked(call: &Call) -> Result<Vec<Found>> {
    let items = call.list(0)?.to_vec();
    let Value::String(query) = &call[1] else { fail!("E475: Invalid argument: {}", call.string(1)?) };
    let options = call.options(2)?;
    let limit = options.get("limit").map_or(Ok(0), |limit| limit.number())?;
    let mut all = Vec::new();
    for item in items {
        call.host.yield_point()?;
        let text = match (&item, options.get("key"), options.get("text_cb")) {
            (Value::Dict(dict), Some(key), _) => dict.get(&key.string()?).unwrap_or_default(),
            (Value::Dict(_), None, Some(text_of)) => {
                crate::call(call.host, &text_of, std::slice::from_ref(&item), None)?
            }
            _ => item.clone(),
        };
        let Value::String(text) = text else { continue };
        let found = match options.contains("matchseq") {
            true => match_words(std::iter::once(&**query).filter(|query| !query.is_empty()), &text),
            false => fuzzy_positions(query, &text),
        };
        all.extend(found.map(|(score, positions)| Found { item, score, positions }));
        if limit > 0 && all.len() as i64 >= limit {
            break;
        }
    }
    all.sort_by_key(|found| Reverse(found.score));
    Ok(all)
}
