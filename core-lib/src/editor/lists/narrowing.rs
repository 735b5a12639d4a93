//! Ranks entries by a fuzzy query, a chunk at a time, so that the best so far can always be shown.

use std::cmp::Reverse;
use std::sync::Arc;

use nucleo_matcher::pattern::{AtomKind, CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Config, Matcher, Utf32Str};

use super::entry::Entry;

/// Added for a match within a file's own name, and for a file that is open or was lately. A character that matches scores
/// about 16.
const NAME_BONUS: u32 = 48;
const RECENT_BONUS: u32 = 24;

/// An entry that fits. The best is the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Hit {
    score: Reverse<u32>,
    len: u32,
    pub id: u32,
}

/// Entries in a row, and those of them that fit the last query that they were ranked by.
#[derive(Clone)]
pub(super) struct Chunk {
    pub first: usize,
    pub entries: Arc<[Entry]>,
    pub query: Arc<str>,
    /// The best first. It means nothing while `query` is empty.
    pub hits: Arc<[Hit]>,
}

impl Chunk {
    /// So many take a millisecond or two to rank.
    pub(super) const LONGEST: usize = 2048;

    /// For another thread. The entries whose ids are below `recent` are of files that are open or were lately.
    pub(super) fn ranked_by(self, query: Arc<str>, recent: usize) -> Self {
        let pattern = Pattern::new(&query, CaseMatching::Smart, Normalization::Smart, AtomKind::Fuzzy);
        let (mut matcher, mut chars) = (Matcher::new(Config::DEFAULT.match_paths()), Vec::new());
        let mut score = |text: &str| pattern.score(Utf32Str::new(text, &mut chars), &mut matcher);
        let hit = |id: usize| {
            let Entry { origin, spot, text } = &self.entries[id - self.first];
            let (score, len) = match spot {
                Some(_) => {
                    (score(text).map(|it| it + NAME_BONUS).or_else(|| score(&format!("{} {text}", origin.name)))?, 0)
                }
                None => {
                    let own_name = origin.name.rsplit('/').next().unwrap_or_default();
                    (score(own_name).map(|it| it + NAME_BONUS).or_else(|| score(&origin.name))?, origin.name.len())
                }
            };
            Some(Hit {
                score: Reverse(score + if id < recent { RECENT_BONUS } else { 0 }),
                len: len as u32,
                id: id as u32,
            })
        };
        // What a query does not fit, no longer one does. A backslash takes its meaning from what follows.
        let is_narrower = !self.query.is_empty() && query.starts_with(&*self.query) && !self.query.ends_with('\\');
        let mut hits: Vec<_> = match is_narrower {
            true => self.hits.iter().map(|hit| hit.id as usize).filter_map(hit).collect(),
            false => (self.first..self.first + self.entries.len()).filter_map(hit).collect(),
        };
        hits.sort_unstable();
        Self { query, hits: hits.into(), ..self }
    }
}

/// The ids of the best `count` among chunks that have been ranked by one query.
pub(super) fn best<'a>(chunks: impl Iterator<Item = &'a Chunk>, count: usize) -> Vec<usize> {
    let mut hits: Vec<_> = chunks.flat_map(|chunk| chunk.hits.iter().take(count)).copied().collect();
    if count < hits.len() {
        hits.select_nth_unstable(count);
        hits.truncate(count);
    }
    hits.sort_unstable();
    hits.into_iter().map(|hit| hit.id as usize).collect()
}
