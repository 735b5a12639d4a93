//! Moving over folds, and from fold to fold.

use super::tree::{self, Fold};
use crate::motions::{Motion, Origin};
use crate::{Error, Pos, Result, Vi, Window};

impl Vi<'_> {
    /// `count` lines down, where a closed fold is one. It stops at the end, and is `None` if it cannot move at all.
    pub(crate) fn line_below(&self, mut line: usize, count: usize) -> Option<usize> {
        let (window, last) = (self.folded_window(), self.lines().last());
        if count > 0 && window.shown_with(line).end > last {
            return None;
        } else if !window.has_folds() {
            return Some(line.saturating_add(count).min(last));
        }
        for _ in 0..count {
            line = window.shown_with(line).end;
            if line > last {
                break;
            }
        }
        Some(line.min(last))
    }

    /// The same upward. It lands on the first line of a closed fold.
    pub(crate) fn line_above(&self, line: usize, count: usize) -> Option<usize> {
        let window = self.folded_window();
        if count == 0 || line == 0 {
            return (count == 0).then_some(line);
        } else if !window.has_folds() {
            return Some(line.saturating_sub(count));
        }
        let above = |line: &usize| Some(window.shown_with(line.checked_sub(1)?).start);
        std::iter::successors(Some(window.shown_with(line).start), above).take(count.saturating_add(1)).last()
    }
}

impl Window {
    /// The nearest start of a fold below a line, or end of one above it. It does not look into closed folds.
    fn next_fold_edge(&self, line: usize, is_downward: bool) -> Option<usize> {
        let model = self.fold_model()?;
        let all = model.folds.borrow();
        let (mut folds, mut base, mut nearest): (&[Fold], _, _) = (&all, 0, None);
        for depth in 0.. {
            let holding = tree::touching(folds, base, &(line..line + 1));
            let edge = match is_downward {
                true => folds.get(holding.end).map(|fold| base + fold.start),
                false => folds[..holding.start].last().map(|fold| base + fold.end() - 1),
            };
            nearest = edge.or(nearest);
            match folds[holding].first().filter(|fold| !self.is_shown_closed(&fold.span(base, depth))) {
                Some(fold) => (folds, base) = (&fold.nested, base + fold.start),
                None => break,
            }
        }
        nearest
    }

    /// The last or first line of the innermost open fold around a line, but never that line itself.
    fn enclosing_fold_edge(&self, line: usize, is_downward: bool) -> Option<usize> {
        let open = self.folds_around(line).into_iter().take_while(|span| !self.is_shown_closed(span));
        let edges = open.map(|span| if is_downward { span.lines.end - 1 } else { span.lines.start });
        edges.filter(|edge| *edge != line).last()
    }
}

/// `zj`, `zk`, `[z` and `]z`.
pub(crate) fn motion(from: &Origin) -> Result<Motion> {
    let (window, name) = (from.vi.folded_window(), from.command.name.as_str());
    let step = |line: &usize| match name {
        "zj" | "zk" => window.next_fold_edge(*line, name == "zj"),
        _ => window.enclosing_fold_edge(*line, name == "]z"),
    };
    let line = std::iter::successors(step(&from.at.line), step).take(from.count).last().ok_or(Error::Beep)?;
    Ok(Motion { is_jump: true, ..Motion::exclusive(Pos::new(line, 0)) })
}
