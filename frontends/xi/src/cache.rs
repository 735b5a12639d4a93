//! What the frontend holds of one view, and which rows it should hold.

use std::ops::Range;

use ropewalk_core::{Frame, FrameRow, Row, Screen};

/// How many rows are sent above and below those in sight.
const MARGIN: usize = 2;

/// How many separate runs of requested rows are kept up to date. The oldest is dropped for the next.
const MOST_REQUESTS: usize = 16;

#[derive(Default)]
pub(crate) struct Cache {
    /// The next redraw must be sent, whether or not anything changed.
    pub is_owed: bool,
    /// In order and apart.
    frames: Vec<Frame>,
    screen: Option<Screen>,
    /// The rows of the last `scroll`. They stay in the cache while the view follows its cursor elsewhere.
    scrolled: Option<Range<Row>>,
    /// The rows of each `request_lines` since then.
    requested: Vec<Range<Row>>,
    /// Rows that the frontend has asked for since the last update, and so may have dropped.
    lost: Vec<Range<Row>>,
}

impl Cache {
    pub(crate) fn clear(&mut self) {
        self.frames.clear();
    }

    pub(crate) fn scroll(&mut self, rows: Range<Row>) {
        self.scrolled = Some(rows);
        // A request that has yet to be answered still stands.
        self.requested.clone_from(&self.lost);
    }

    pub(crate) fn request(&mut self, rows: Range<Row>) {
        for runs in [&mut self.requested, &mut self.lost] {
            let touching: Vec<_> = runs.extract_if(.., |run| run.start <= rows.end && rows.start <= run.end).collect();
            runs.push(
                touching.into_iter().fold(rows.clone(), |all, run| all.start.min(run.start)..all.end.max(run.end)),
            );
            runs.drain(..runs.len().saturating_sub(MOST_REQUESTS));
        }
    }

    /// The runs of rows to send, in order and apart. Only one, unless the dialect can hold `several`.
    pub(crate) fn windows(&self, screen: &Screen, several: bool) -> Vec<Range<Row>> {
        let padded =
            |rows: &Range<Row>| Row(rows.start.0.saturating_sub(MARGIN))..Row(rows.end.0.saturating_add(MARGIN));
        let mut windows = vec![padded(&screen.viewport)];
        if several {
            windows.extend(self.scrolled.iter().map(padded).chain(self.requested.iter().cloned()));
            windows.retain(|rows| !rows.is_empty());
            windows.sort_by_key(|rows| rows.start);
            windows.dedup_by(|later, earlier| {
                let touches = later.start <= earlier.end;
                earlier.end = if touches { earlier.end.max(later.end) } else { earlier.end };
                touches
            });
        }
        windows
    }

    pub(crate) fn is_out_of_date(&self, screen: &Screen, frames: &[Frame]) -> bool {
        let same = |old: &Screen| (old.height, old.pristine) == (screen.height, screen.pristine);
        self.is_owed || screen.reveal.is_some() || !self.screen.as_ref().is_some_and(same) || self.frames != frames
    }

    /// The rows that the frontend is sure to have.
    pub(crate) fn rows(&self) -> impl Iterator<Item = FrameRow<'_>> {
        self.frames.iter().flat_map(Frame::rows).filter(|row| !self.lost.iter().any(|lost| lost.contains(&row.row)))
    }

    pub(crate) fn store(&mut self, screen: Screen, frames: Vec<Frame>) {
        (self.screen, self.frames, self.is_owed) = (Some(screen), frames, false);
        self.lost.clear();
    }
}
