//! Counts the matches of a pattern, for `searchcount()` and for the `[2/7]` after a search.

use std::ops::Range;
use std::rc::Rc;
use std::time::{Duration, Instant};

use ropewalk_core::BufferId;
use ropewalk_script::Pattern;
use unicode_width::UnicodeWidthStr;

use super::LARGEST_BLOCK;
use super::block::Block;
use crate::messages::Kind;
use crate::{Lines, Opt, Pos, Result, Vi};

/// After a search, the matches in a longer text are not counted, so that a key's cost does not grow with the file.
const LONGEST_SHOWN: usize = 2 << 20;
const TIME_FOR_SHOWING: Duration = Duration::from_millis(40);
/// The columns at the right of the last row that 'showcmd' and 'ruler' may take.
const MARGIN: usize = 30;

/// The first matches in one state of a buffer.
pub(crate) struct Counted {
    pattern: Rc<Pattern>,
    /// The buffer, its count of changes, and how many matches were wanted.
    key: (BufferId, u64, usize),
    /// One more than were wanted, if there are more.
    matches: Vec<Range<usize>>,
    pub(crate) is_out_of_time: bool,
}

impl Counted {
    pub(crate) fn total(&self) -> usize {
        self.matches.len()
    }

    pub(crate) fn is_over_limit(&self) -> bool {
        self.total() > self.key.2
    }

    /// How many start at an offset or before it, and whether the offset is within the last of those.
    pub(crate) fn rank_of(&self, offset: usize) -> (usize, bool) {
        let rank = self.matches.partition_point(|found| found.start <= offset);
        (rank, self.matches[..rank].last().is_some_and(|found| offset < found.end))
    }
}

impl Vi<'_> {
    /// Counts up to one more than `most`. Going from match to match costs no second count.
    pub(crate) fn count_matches(
        &self,
        lines: &Lines,
        pattern: &Rc<Pattern>,
        most: usize,
        time: Duration,
    ) -> Result<Rc<Counted>> {
        let buffer = self.buffer();
        let key = (buffer.id, buffer.tick(), most);
        let cache = &self.session.search.counted;
        let known = cache.borrow().clone().filter(|known| known.key == key && Rc::ptr_eq(&known.pattern, pattern));
        if let Some(known) = known.filter(|known| !known.is_out_of_time || time <= TIME_FOR_SHOWING) {
            return Ok(known);
        }
        let began = Instant::now();
        let mut counted = Counted { pattern: pattern.clone(), key, matches: Vec::new(), is_out_of_time: false };
        let end = lines.text.len() + usize::from(!lines.is_terminated);
        for start in (0..end).step_by(LARGEST_BLOCK) {
            counted.is_out_of_time = began.elapsed() > time;
            if counted.is_out_of_time || counted.is_over_limit() {
                break;
            }
            let block = Block::read(lines, start..(start + LARGEST_BLOCK).min(end), pattern);
            let found = block.matches(pattern).filter(|found| !found.as_ref().is_ok_and(|found| found.start < start));
            for found in found.take(most.saturating_add(1) - counted.total()) {
                counted.matches.push(found?);
            }
            self.yield_point()?;
        }
        let counted = Rc::new(counted);
        cache.replace(Some(counted.clone()));
        Ok(counted)
    }

    /// Tells whoever has typed a search which match it has come to, or only that it has gone round the buffer's end.
    pub(crate) fn announce_match(
        &self,
        lines: &Lines,
        pattern: &Rc<Pattern>,
        at: Pos,
        backward: bool,
        wrapped: bool,
    ) -> Result<()> {
        let is_in_macro = self.session.keys.normal.macros.running.get().is_some();
        if !self.reads_typed_keys() || self.is_scripted() || is_in_macro {
            return Ok(());
        }
        let quiet = self.string(Opt::ShortMess);
        if quiet.contains('S') {
            if wrapped && !quiet.contains('s') {
                let (met, other) = if backward { ("TOP", "BOTTOM") } else { ("BOTTOM", "TOP") };
                self.session.messages.age();
                self.say(Kind::Warning, &format!("search hit {met}, continuing at {other}"));
            }
            return Ok(());
        }
        let most = self.count(Opt::MaxSearchCount);
        let is_short = lines.text.len() <= LONGEST_SHOWN;
        let counted = is_short.then(|| self.count_matches(lines, pattern, most, TIME_FOR_SHOWING)).transpose()?;
        let spelled = |count: usize| if count > most { format!(">{most}") } else { count.to_string() };
        let count = match counted.filter(|counted| !counted.is_out_of_time) {
            Some(counted) => format!("[{}/{}]", spelled(counted.rank_of(lines.offset(at)).0), spelled(counted.total())),
            None => "[?/??]".into(),
        };
        let count = if wrapped && !quiet.contains('s') { format!("W {count}") } else { count };
        let room = self.count(Opt::Columns).saturating_sub(MARGIN + count.len());
        let mut echo = String::from(if backward { '?' } else { '/' });
        for c in self.session.search.pattern().unwrap_or_default().chars().filter(|c| !c.is_control()) {
            if echo.width() + 2 >= room {
                break;
            }
            echo.push(c);
        }
        let padding = room.saturating_sub(echo.width()).max(1);
        self.session.messages.age();
        self.say(Kind::Echo, &format!("{echo}{:padding$}{count}", ""));
        Ok(())
    }
}
