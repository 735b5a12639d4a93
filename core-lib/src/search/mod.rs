//! A view's queries and their matches.

mod line_ends;
mod literal;
mod matches;
mod pattern;
mod review;
mod substitute;

use std::cell::LazyCell;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use matches::{Budget, MOST_MATCHES, Matches};
pub(crate) use pattern::Pattern;
use review::Pass;
pub use substitute::Substitute;

use crate::change::Change;
use crate::error::{Error, Result};
use crate::ids::QueryId;
use crate::text::{Line, Text};

const MOST_QUERIES: usize = 64;
const LONGEST_QUICK_QUERY: usize = 256;

/// How much is searched on the state thread in one go, and for how long. More than that goes to another thread.
const BYTES_AT_ONCE: usize = 256 << 10;
const TIME_AT_ONCE: Duration = Duration::from_millis(4);

/// A status lists the lines of this many matches.
const LISTED_LINES: usize = 1000;

/// What to search for. An empty text matches nothing.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Query {
    /// The query that this one replaces. Without it, a new id is given out.
    pub id: Option<QueryId>,
    /// The text or the regex.
    pub text: String,
    /// Whether capitals count.
    pub case_sensitive: bool,
    /// Whether `text` is a regex, in the syntax of the `regex` crate.
    pub regex: bool,
    /// Whether a match must not begin or end inside a word.
    pub whole_words: bool,
}

impl Query {
    /// A search for plain text, in any case.
    pub fn new(text: String) -> Self {
        Self { text, ..Self::default() }
    }
}

/// What one query has found.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct QueryStatus {
    /// With its id filled in.
    pub query: Query,
    /// How many matches there are.
    pub matches: usize,
    /// The line of each of the first thousand.
    pub lines: Vec<Line>,
}

#[derive(Default)]
pub(crate) struct Search {
    /// An empty or faulty query has no matches.
    queries: Vec<(Query, Option<Matches>)>,
    /// The patterns of the queries that are about to be set, if another thread has compiled them.
    pub compiled: Vec<Compiled>,
    last_id: u64,
    pub highlighted: bool,
    pub substitute: Option<Substitute>,
    pass: Pass,
    running: Option<Running>,
    pub scans_done: usize,
    /// The last line of the text when the status was last taken. `None` if one is due in any case.
    reported: Option<Line>,
    used: bool,
}

/// `None` for an empty query.
pub(crate) type Compiled = Option<Result<Pattern>>;

fn compile(query: &Query) -> Compiled {
    (!query.text.is_empty()).then(|| Pattern::new(query))
}

/// The work of compiling, for another thread, unless it is sure to be quick. One regex can take 50 ms.
pub(crate) fn slow_compilation(queries: &[Query]) -> Option<impl FnOnce() -> Vec<Compiled> + Send + use<>> {
    let is_slow = queries.iter().any(|query| query.regex || query.text.len() > LONGEST_QUICK_QUERY);
    let queries = (is_slow && queries.len() <= MOST_QUERIES).then(|| queries.to_vec())?;
    Some(move || queries.iter().map(compile).collect())
}

/// A scan of a snapshot on another thread.
struct Running {
    since: Vec<Change>,
    cancelled: Arc<AtomicBool>,
}

impl Drop for Running {
    fn drop(&mut self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }
}

/// What such a scan found.
pub(crate) struct Scanned {
    matches: Vec<Matches>,
    cancelled: Arc<AtomicBool>,
}

impl Search {
    /// A faulty query stays in the list and matches nothing; the first fault is returned.
    pub(crate) fn set_queries(&mut self, text: &Text, queries: Vec<Query>) -> Result<()> {
        if queries.len() > MOST_QUERIES {
            return Err(Error::Limit(format!("the search is over the limit of {MOST_QUERIES} queries")));
        }
        let (mut fault, mut compiled) = (None, std::mem::take(&mut self.compiled).into_iter());
        self.last_id = queries.iter().filter_map(|query| query.id).fold(self.last_id, |last, id| last.max(id.0));
        (self.queries, self.running, self.reported, self.used) = (Vec::new(), None, None, true);
        self.pass = Pass::default();
        for mut query in queries {
            query.id.get_or_insert_with(|| {
                self.last_id = self.last_id.wrapping_add(1);
                QueryId(self.last_id)
            });
            let pattern = compiled.next().unwrap_or_else(|| compile(&query));
            let pattern = pattern.and_then(|pattern| pattern.map_err(|error| fault.get_or_insert(error)).ok());
            self.queries.push((query, pattern.map(|pattern| Matches::new(Arc::new(pattern), text))));
        }
        fault.map_or(Ok(()), Err)
    }

    /// Makes `query` the only one, under the id of the one before it.
    pub(crate) fn set_query(&mut self, text: &Text, query: Query) -> Result<()> {
        let id = query.id.or(self.queries.first().and_then(|(query, _)| query.id));
        self.set_queries(text, vec![Query { id, ..query }])
    }

    pub(crate) fn set_highlighted(&mut self, highlighted: bool) {
        (self.highlighted, self.reported) = (highlighted, None);
    }

    fn all(&self) -> impl Iterator<Item = &Matches> {
        self.queries.iter().filter_map(|(_, matches)| matches.as_ref())
    }

    pub(crate) fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        self.all().map(|matches| &*matches.pattern)
    }

    fn all_mut(&mut self) -> impl Iterator<Item = &mut Matches> {
        self.queries.iter_mut().filter_map(|(_, matches)| matches.as_mut())
    }

    pub(crate) fn follow(&mut self, change: &Change) {
        self.all_mut().for_each(|matches| matches.follow(change));
        self.pass.follow(change);
        if let Some(running) = &mut self.running {
            running.since.push(change.clone());
        }
    }

    pub(crate) fn is_running(&self) -> bool {
        self.running.is_some()
    }

    /// Brings the matches up to date if that is quick. If not, returns a scan to run on another thread, whose result
    /// goes to [`Search::finish`].
    pub(crate) fn refresh(&mut self, text: &Text) -> Option<impl FnOnce() -> Scanned + Send + use<>> {
        let budget = LazyCell::new(|| Budget { bytes: BYTES_AT_ONCE, deadline: Some(Instant::now() + TIME_AT_ONCE) });
        if self.is_running() || self.all_mut().all(|matches| matches.refresh(text, *budget)) {
            return None;
        }
        let cancelled = Arc::new(AtomicBool::new(false));
        self.running = Some(Running { since: Vec::new(), cancelled: cancelled.clone() });
        let (text, patterns): (_, Vec<_>) = (text.clone(), self.all().map(|matches| matches.pattern.clone()).collect());
        Some(move || {
            let matches = patterns.into_iter().map(|pattern| Matches::scan(pattern, &text, &cancelled)).collect();
            Scanned { matches, cancelled }
        })
    }

    pub(crate) fn finish(&mut self, scanned: Scanned) {
        let Some(running) = self.running.take_if(|running| Arc::ptr_eq(&running.cancelled, &scanned.cancelled)) else {
            return;
        };
        self.scans_done += 1;
        let since = Change::compose_all(&running.since);
        for (matches, fresh) in self.all_mut().zip(scanned.matches) {
            *matches = fresh;
            matches.follow(&since);
        }
    }

    /// Brings the matches up to date, however long it takes, for a command that acts on them.
    pub(crate) fn complete(&mut self, text: &Text) -> Result<()> {
        self.running = None;
        for matches in self.all_mut() {
            matches.refresh(text, Budget::UNLIMITED);
            if matches.spans.len() >= MOST_MATCHES {
                return Err(Error::Limit(format!("the query has more than the limit of {MOST_MATCHES} matches")));
            }
        }
        Ok(())
    }

    /// The status of each query, if it may have changed. The matches must be up to date.
    pub(crate) fn take_status(&mut self, text: &Text) -> Option<Vec<QueryStatus>> {
        let changed =
            self.all_mut().map(|matches| usize::from(std::mem::take(&mut matches.changed))).sum::<usize>() > 0;
        let before = self.reported.replace(text.last_line());
        let moved = before != self.reported && self.all().any(|matches| matches.spans.len() > 0);
        let status = |(query, matches): &(Query, Option<Matches>)| {
            let listed = matches.iter().flat_map(|matches| matches.spans.iter_from(0)).take(LISTED_LINES);
            let lines = listed.map(|span| text.line_of(span.start)).collect();
            QueryStatus {
                query: query.clone(),
                matches: matches.as_ref().map_or(0, |matches| matches.spans.len()),
                lines,
            }
        };
        (self.used && (changed || moved || before.is_none())).then(|| self.queries.iter().map(status).collect())
    }

    /// The matches that overlap or touch `range`, each with the place and the id of its query.
    pub(crate) fn matches_touching(&self, range: Range<usize>) -> impl Iterator<Item = (usize, QueryId, Range<usize>)> {
        self.queries.iter().enumerate().flat_map(move |(place, (query, matches))| {
            let spans = matches.as_ref().map(|matches| matches.spans.touching(range.clone()));
            spans.into_iter().flatten().filter_map(move |span| Some((place, query.id?, span.range())))
        })
    }

    /// The matches of all the queries, in order. Where two overlap, the later one is left out.
    pub(crate) fn every_match(&self) -> Vec<(Range<usize>, &Pattern)> {
        let mut every = Vec::with_capacity(self.all().map(|matches| matches.spans.len()).sum());
        for matches in self.all() {
            every.extend(matches.spans.iter_from(0).map(|span| (span.range(), &*matches.pattern)));
        }
        if self.queries.len() > 1 {
            every.sort_by_key(|(range, _)| range.start);
            every.dedup_by(|(later, _), (earlier, _)| later.start < earlier.end || later == earlier);
        }
        every
    }

    /// The first match that `passed` is false of. It must be true of a run of matches at the front, and no others.
    pub(crate) fn first_after(&self, passed: impl Fn(Range<usize>) -> bool) -> Option<(Range<usize>, &Pattern)> {
        let candidates = self.all().filter_map(|matches| {
            let span = matches.spans.get(matches.spans.count_while(|span| passed(span.range())))?;
            Some((span.range(), &*matches.pattern))
        });
        candidates.min_by_key(|(range, _)| range.start)
    }

    /// The last match that `passed` is true of.
    pub(crate) fn last_of(&self, passed: impl Fn(Range<usize>) -> bool) -> Option<Range<usize>> {
        let last = |matches: &Matches| {
            matches.spans.get(matches.spans.count_while(|span| passed(span.range())).checked_sub(1)?)
        };
        self.all().filter_map(last).map(|span| span.range()).max_by_key(|range| range.start)
    }
}
