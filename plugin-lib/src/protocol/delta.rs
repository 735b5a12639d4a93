//! xi's format for a change.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// A new text, as the pieces of an old one that it keeps and what goes between them.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct Delta {
    base_len: usize,
    /// The copies are in order, and lie within the old text.
    els: Vec<Element>,
}

#[derive(Deserialize)]
struct Unchecked {
    base_len: usize,
    els: Vec<Element>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Element {
    Copy(usize, usize),
    Insert(String),
}

impl TryFrom<Unchecked> for Delta {
    type Error = &'static str;

    fn try_from(Unchecked { base_len, els }: Unchecked) -> Result<Self, Self::Error> {
        let ends = els.iter().flat_map(|element| match *element {
            Element::Copy(start, end) => Some([start, end]),
            Element::Insert(_) => None,
        });
        match ends.flatten().chain([base_len]).is_sorted() {
            true => Ok(Self { base_len, els }),
            false => Err("the ranges of a delta must be in order, and lie within the text"),
        }
    }
}

impl Delta {
    /// `None` unless the ranges are in order, do not overlap, and lie within a text of `base_len` bytes.
    pub fn replacing<T: Into<String>>(
        base_len: usize,
        replacements: impl IntoIterator<Item = (Range<usize>, T)>,
    ) -> Option<Self> {
        let (mut els, mut at) = (Vec::new(), 0);
        for (range, text) in replacements {
            if ![at, range.start, range.end, base_len].is_sorted() {
                return None;
            }
            els.extend((at < range.start).then_some(Element::Copy(at, range.start)));
            els.extend(Some(text.into()).filter(|text: &String| !text.is_empty()).map(Element::Insert));
            at = range.end;
        }
        els.extend((at < base_len).then_some(Element::Copy(at, base_len)));
        Some(Self { base_len, els })
    }

    /// The size of the old text.
    pub fn base_len(&self) -> usize {
        self.base_len
    }

    /// Each range of the old text that goes, with what takes its place. They are in order, and may touch.
    pub fn replacements(&self) -> impl Iterator<Item = (Range<usize>, &str)> {
        let mut at = 0;
        let all = (0..=self.els.len()).map(move |index| match self.els.get(index) {
            Some(&Element::Copy(start, end)) => (std::mem::replace(&mut at, end)..start, ""),
            Some(Element::Insert(text)) => {
                let end = match self.els.get(index + 1) {
                    Some(&Element::Copy(start, _)) => start,
                    Some(Element::Insert(_)) => at,
                    None => self.base_len,
                };
                (std::mem::replace(&mut at, end)..end, &**text)
            }
            None => (at..self.base_len, ""),
        });
        all.filter(|(range, text)| !range.is_empty() || !text.is_empty())
    }

    /// Turns the old text into the new one.
    pub(crate) fn apply(&self, text: &mut String) {
        match self.replacements().collect::<Vec<_>>()[..] {
            [(ref range, inserted)] => text.replace_range(range.clone(), inserted),
            _ => {
                let pieces = self.els.iter().map(|element| match element {
                    &Element::Copy(start, end) => &text[start..end],
                    Element::Insert(inserted) => inserted,
                });
                *text = pieces.collect();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;
    use serde_json::{from_value, json, to_value};
    use xi_rope::{DeltaBuilder, Rope, RopeDelta};

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Default::default() })]

        /// Each piece is kept, then a run is deleted, then one is inserted.
        #[test]
        fn xi_rope_and_we_read_each_others_deltas(pieces in prop::collection::vec(["[aé日\n]{0,3}"; 3], 0..5)) {
            let (mut old, mut new, mut replacements) = (String::new(), String::new(), Vec::new());
            for [kept, deleted, inserted] in &pieces {
                old.extend([&**kept, deleted]);
                new.extend([&**kept, inserted]);
                replacements.push((old.len() - deleted.len()..old.len(), &**inserted));
            }
            let ours = Delta::replacing(old.len(), replacements.clone()).unwrap();
            let read_by_xi: RopeDelta = from_value(to_value(&ours).unwrap()).unwrap();
            prop_assert_eq!(&String::from(read_by_xi.apply(&Rope::from(&old))), &new);

            let mut theirs = DeltaBuilder::new(old.len());
            replacements.into_iter().for_each(|(range, text)| theirs.replace(range, Rope::from(text)));
            let read_by_us: Delta = from_value(to_value(theirs.build()).unwrap()).unwrap();
            for delta in [ours, read_by_us] {
                let (mut applied, mut replaced) = (old.clone(), old.clone());
                delta.apply(&mut applied);
                for (range, text) in delta.replacements().collect::<Vec<_>>().into_iter().rev() {
                    replaced.replace_range(range, text);
                }
                prop_assert_eq!((&applied, &replaced), (&new, &new));
            }
        }
    }

    #[test]
    fn copies_out_of_order_or_out_of_the_text_are_refused() {
        for els in [json!([{"copy": [0, 6]}]), json!([{"copy": [3, 2]}]), json!([{"copy": [2, 4]}, {"copy": [3, 5]}])] {
            assert!(from_value::<Delta>(json!({"base_len": 5, "els": els})).is_err());
        }
        assert_eq!(Delta::replacing(5, [(2..4, ""), (3..5, "")]), None);
    }
}
