//! What the unit tests share: seeded generators, and texts with their selections marked in them.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::change::{Bias, Change};
use crate::selection::{Selection, Selections};
use crate::text::Text;
use crate::view::layout::Layout;
use crate::view::wrap::Wrap;

pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(2017), failure_persistence: None, ..ProptestConfig::default() }
}

fn pieces(most: usize) -> impl Strategy<Value = String> {
    let all =
        vec!["a", "b", "ab", "word", " ", " ", "\n", "\r\n", "\t", "-", "é", "e\u{301}", "日本", "👍", "aaaaaaaaaaaa"];
    prop::collection::vec(prop::sample::select(all), 0..most).prop_map(|pieces| pieces.concat())
}

pub(crate) fn sample_text() -> impl Strategy<Value = String> {
    pieces(60)
}

/// A change that fits any text: where each replacement starts, as a share of the length, how much it deletes, and
/// what it inserts.
#[derive(Debug, Clone)]
pub(crate) struct Recipe(Vec<(usize, usize, String)>);

pub(crate) fn recipe() -> impl Strategy<Value = Recipe> {
    let deleted = prop_oneof![Just(0), 0..4usize, 0..40usize];
    prop::collection::vec((0..=100usize, deleted, pieces(4)), 0..4).prop_map(|mut parts| {
        parts.sort();
        Recipe(parts)
    })
}

impl Recipe {
    pub(crate) fn on(&self, text: &Text) -> Change {
        Change::replacing(self.0.iter().map(|(percent, deleted, inserted)| {
            let start = text.floor(text.len() * percent / 100);
            (start..text.floor(start + deleted), inserted)
        }))
    }
}

pub(crate) fn applied(text: &Text, change: &Change) -> Text {
    let mut after = text.clone();
    after.apply(change);
    after
}

/// Reads a marked text. `|` is a cursor, and a `^` beside it, before or after, is its anchor.
pub(crate) fn unmark(marked: &str) -> (Text, Selections) {
    let (mut plain, mut all, mut anchor) = (String::new(), Vec::<Selection>::new(), None);
    let backwards = marked.find('|') < marked.find('^') && marked.rfind('|') < marked.rfind('^');
    for c in marked.chars() {
        match c {
            '|' => all.push(Selection::new(anchor.take().unwrap_or(plain.len()), plain.len())),
            '^' if backwards => all.last_mut().unwrap().anchor = plain.len(),
            '^' => anchor = Some(plain.len()),
            _ => plain.push(c),
        }
    }
    (Text::from(&*plain), Selections::new(all).expect("a marked text has a cursor"))
}

pub(crate) fn mark(text: &Text, selections: &Selections) -> String {
    let mut marked = text.to_string();
    for selection in selections.iter().rev() {
        marked.insert(selection.end(), if selection.head == selection.end() { '|' } else { '^' });
        if !selection.is_cursor() {
            marked.insert(selection.start(), if selection.head == selection.end() { '^' } else { '|' });
        }
    }
    marked
}

pub(crate) fn laid_out(text: &Text, wrap: Wrap) -> Layout {
    let mut layout = Layout::default();
    layout.configure(text, wrap, 4);
    while !layout.is_finished() {
        layout.advance(text);
    }
    layout
}

/// Checks the text and the selections after a command that edits. Each selection ends as a cursor.
#[track_caller]
pub(crate) fn check(before: &str, command: impl Fn(&Text, &Selections) -> Change, after: &str) {
    let (text, mut selections) = unmark(before);
    let change = command(&text, &selections);
    selections.collapse_to_ends();
    selections.follow(&change, Bias::After);
    assert_eq!(mark(&applied(&text, &change), &selections), after);
}

/// The same for a command that keeps what is selected.
#[track_caller]
pub(crate) fn check_keeping(before: &str, command: impl Fn(&Text, &Selections) -> Change, after: &str) {
    let (text, mut selections) = unmark(before);
    let change = command(&text, &selections);
    selections.follow(&change, Bias::After);
    assert_eq!(mark(&applied(&text, &change), &selections), after);
}
