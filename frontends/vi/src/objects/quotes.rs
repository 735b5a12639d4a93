//! What lies between a pair of quotes in one line.

use crate::motions::{Motion, Origin};
use crate::{Error, Opt, Pos, Result};

struct Line<'a> {
    text: &'a [u8],
    quote: u8,
    /// 'quoteescape'.
    escapes: &'a [u8],
}

impl Line<'_> {
    fn is_quote(&self, at: usize) -> bool {
        self.text.get(at) == Some(&self.quote)
    }

    fn follows_quote(&self, at: usize) -> bool {
        at > 0 && self.is_quote(at - 1)
    }

    fn is_escaped(&self, at: usize) -> bool {
        self.text[..at].iter().rev().take_while(|byte| self.escapes.contains(byte)).count() % 2 == 1
    }

    fn next(&self, from: usize) -> Option<usize> {
        (from..self.text.len()).find(|at| self.is_quote(*at))
    }

    fn previous(&self, before: usize) -> Option<usize> {
        (0..before).rfind(|at| self.is_quote(*at))
    }

    fn closing(&self, opening: usize) -> Option<usize> {
        (opening + 1..self.text.len()).find(|at| self.is_quote(*at) && !self.is_escaped(*at))
    }

    fn opening(&self, closing: usize) -> Option<usize> {
        (0..closing).rfind(|at| self.is_quote(*at) && !self.is_escaped(*at))
    }

    /// Pairs the quotes from the start of the line, since one alone does not show which way it faces.
    fn pair_holding(&self, at: usize) -> Option<(usize, usize)> {
        let mut from = 0;
        loop {
            let opening = self.next(from).filter(|opening| *opening <= at)?;
            let closing = self.closing(opening)?;
            if at <= closing {
                return Some((opening, closing));
            }
            from = closing + 1;
        }
    }

    fn pair(&self, at: usize, anchor: Option<usize>) -> Option<(usize, usize)> {
        match (anchor.map(|anchor| anchor < at), self.is_quote(at)) {
            (Some(true), true) => {
                self.next(at + 1).map(|next| self.closing(next).map_or((at, next), |end| (next, end)))
            }
            (Some(false), true) => self.previous(at).map(|end| self.opening(end).map_or((end, at), |it| (it, end))),
            (Some(true), false) => self.pair_holding(self.next(at)?),
            (Some(false), false) => self.pair_holding(self.previous(at)?),
            (None, true) => self.pair_holding(at),
            (None, false) => self.opening(at).or(self.next(0)).and_then(|it| Some((it, self.closing(it)?))),
        }
    }

    fn blanks(&self, places: impl Iterator<Item = usize>) -> usize {
        places.take_while(|at| matches!(self.text[*at], b' ' | b'\t')).count()
    }
}

pub(super) fn quoted(from: &Origin, quote: u8) -> Result<Motion> {
    if from.anchor.is_some_and(|anchor| anchor.line != from.at.line) {
        return Err(Error::Beep);
    }
    let text = from.lines.line(from.at.line);
    let escapes = from.vi.string(Opt::QuoteEscape);
    let line = Line { text: text.as_bytes(), quote, escapes: escapes.as_bytes() };
    let at = from.at.col;
    let anchor = from.distant_anchor().map(|it| it.col);
    let (mut start, closing) = line.pair(at, anchor).ok_or(Error::Beep)?;
    let selected = anchor.map(|anchor| at.min(anchor)..=at.max(anchor));
    let fills_quotes =
        selected.as_ref().is_some_and(|it| line.follows_quote(*it.start()) && line.is_quote(it.end() + 1));
    let holds_quote = selected.is_some_and(|mut selected| selected.any(|at| line.is_quote(at)));
    let mut end = closing + 1;
    if from.is_outer() {
        match line.blanks(end..text.len()) {
            0 => start -= line.blanks((0..start).rev()),
            blanks => end += blanks,
        }
    } else if from.count < 2 && !fills_quotes {
        (start, end) = (start + 1, closing);
    }
    let (start, end) = (Pos::new(from.at.line, start), Pos::new(from.at.line, end));
    let last = from.lines.left(end).unwrap_or(end);
    let (other_end, to) = match anchor {
        _ if from.anchor.is_none() => return Ok(Motion { from: Some(start), ..Motion::exclusive(end) }),
        None => (Some(start), last),
        Some(anchor) if anchor < at => {
            let starts_anew = !holds_quote && (fills_quotes || !line.follows_quote(anchor));
            (starts_anew.then_some(start), last)
        }
        Some(anchor) => ((fills_quotes || !holds_quote && !line.is_quote(anchor + 1)).then_some(last), start),
    };
    Ok(Motion { from: other_end, shape: from.shape_within_lines(), ..Motion::inclusive(to) })
}
