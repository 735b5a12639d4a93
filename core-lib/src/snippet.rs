//! The places of a snippet that Tab visits, as they move with the text.

use std::ops::Range;

use ropewalk_plugin::protocol::Snippet;

use crate::change::{Bias, Change};
use crate::config::Settings;
use crate::error::{Error, Result};
use crate::text::Text;

/// Every key moves all of them.
const MOST_RANGES: usize = 1000;
const LONGEST_SNIPPET: usize = 64 << 10;
/// In bytes. A line that is indented further passes on only this much.
const DEEPEST_INDENT: usize = 256;

/// The ranges that are typed over together. There is at least one.
pub(crate) type Stop = Vec<Range<usize>>;

/// A snippet that is being filled in. In `f(«a», b)|` there are three stops and the first is current.
///
/// The current stop is never the last, since reaching that ends the snippet.
pub(crate) struct TabStops {
    stops: Vec<Stop>,
    current: usize,
}

/// The snippet's text as it goes in at `offset`, and its stops in that.
pub(crate) fn lay_out(
    snippet: &Snippet,
    text: &Text,
    offset: usize,
    settings: &Settings,
) -> Result<(String, Vec<Stop>)> {
    let ranges = || snippet.stops.iter().flatten();
    if snippet.text.len() > LONGEST_SNIPPET || ranges().count() > MOST_RANGES {
        let size = LONGEST_SNIPPET >> 10;
        return Err(Error::Limit(format!("the snippet is over the limit of {size} KiB or of {MOST_RANGES} places")));
    } else if snippet.stops.iter().any(Vec::is_empty)
        || ranges().any(|&[from, to]| snippet.text.get(from..to).is_none())
    {
        return Err(Error::Invalid("each stop of a snippet must have ranges, between characters of its text".into()));
    }
    let line_start = text.start_of_line_at(offset);
    let blanks = text.chars_after(line_start).take_while(|c| matches!(c, ' ' | '\t'));
    let indent: String = blanks.take(DEEPEST_INDENT.min(offset - line_start)).collect();
    let (new_line, level) = (format!("{}{indent}", settings.line_ending.as_str()), settings.indent_level());
    let laid_out = |part: &str| part.replace('\r', "").replace('\t', &level).replace('\n', &new_line);
    let moved = |at: usize| laid_out(&snippet.text[..at]).len();
    let stops = snippet.stops.iter().map(|stop| stop.iter().map(|&[start, end]| moved(start)..moved(end)).collect());
    Ok((laid_out(&snippet.text), stops.collect()))
}

impl TabStops {
    /// Starts on `stops`, and returns the first. If they lie in a snippet already, the rest of that follows them.
    pub(crate) fn enter(active: &mut Option<Self>, mut stops: Vec<Stop>) -> Option<Stop> {
        let first = stops.first()?.clone();
        if let Some(outer) = active.take().filter(|outer| outer.contains(first.first().map_or(0, |it| it.start))) {
            if stops.len() == 1 {
                *active = Some(outer);
                return Some(first);
            }
            stops.extend(outer.stops.into_iter().skip(outer.current + 1).take(MOST_RANGES));
        }
        *active = (stops.len() > 1).then_some(Self { stops, current: 0 });
        Some(first)
    }

    /// Goes to the next stop or the previous. `None`, and the snippet is over, if the cursor has left it.
    pub(crate) fn step(active: &mut Option<Self>, cursor: usize, is_backward: bool) -> Option<Stop> {
        let mut this = active.take().filter(|this| this.contains(cursor))?;
        this.current = if is_backward { this.current.saturating_sub(1) } else { this.current + 1 };
        let stop = this.stops.get(this.current).cloned();
        *active = Some(this).filter(|this| this.current + 1 < this.stops.len());
        stop
    }

    pub(crate) fn contains(&self, offset: usize) -> bool {
        let ranges = || self.stops.iter().flatten();
        ranges().any(|range| range.start <= offset) && ranges().any(|range| offset <= range.end)
    }

    /// What is typed at an edge of the current stop becomes part of it, and of no other.
    pub(crate) fn follow(&mut self, change: &Change) {
        for (index, stop) in self.stops.iter_mut().enumerate() {
            let (start_bias, end_bias) =
                if index == self.current { (Bias::Before, Bias::After) } else { (Bias::After, Bias::Before) };
            for range in stop {
                let start = change.map(range.start, start_bias);
                *range = start..change.map(range.end, end_bias).max(start);
            }
        }
    }
}
