//! Sentences and paragraphs.

use crate::motions::{Motion, Origin, Step, Walker, sentence, starts_paragraph};
use crate::{Error, Pos, Result, Shape};

/// Back to the first of the blanks before it, if there are any.
fn back_over_blanks(walker: &mut Walker) -> Result<()> {
    while walker.hop(false)? != Step::Stuck {
        if !walker.is_on_blank() {
            return walker.hop(true).map(drop);
        }
    }
    Ok(())
}

fn only_blanks_until(mut walker: Walker, end: Pos) -> Result<bool> {
    while walker.pos() < end && walker.is_on_blank() && walker.hop(true)? != Step::Stuck {}
    Ok(walker.pos() >= end)
}

/// To the last character of the last of some pieces, which are sentences and the gaps between them in turn.
fn over_pieces(walker: &mut Walker, pieces: usize, mut is_sentence: bool) -> Result<()> {
    let mut earlier = [None; 2];
    for left in (0..pieces).rev() {
        sentence(walker, true, true)?;
        if is_sentence {
            back_over_blanks(walker)?;
        }
        if left == 0 || is_sentence {
            walker.hop(false)?;
        }
        // At the end of the text, the rest of a huge count would change nothing.
        if earlier[left % 2].replace(walker.pos()) == Some(walker.pos()) && left % 2 == 0 && left > 2 {
            return over_pieces(walker, 2, !is_sentence);
        }
        is_sentence = !is_sentence;
    }
    Ok(())
}

pub(super) fn sentences(from: &Origin) -> Result<Motion> {
    if let Some(anchor) = from.distant_anchor() {
        return more_sentences(from, anchor);
    }
    let (mut start, mut end, mut text) = (from.walker(), from.walker(), from.walker());
    sentence(&mut end, true, true)?;
    while text.is_on_blank() && text.hop(true)? != Step::Stuck {}
    let starts_in_gap = text.pos() == end.pos();
    if starts_in_gap {
        back_over_blanks(&mut start)?;
    } else {
        sentence(&mut end, false, true)?;
        start = end.clone();
    }
    match if from.is_outer() { from.count * 2 } else { from.count - usize::from(starts_in_gap) } {
        0 => drop(end.hop(false)?),
        pieces => over_pieces(&mut end, pieces, true)?,
    }
    if from.is_outer() && starts_in_gap {
        back_over_blanks(&mut end)?;
        if end.is_on_blank() {
            end.hop(false)?;
        }
    } else if from.is_outer() && !end.is_on_blank() {
        back_over_blanks(&mut start)?;
    }
    let is_inclusive = match from.anchor {
        Some(anchor) if start.pos() == end.pos() => return more_sentences(from, anchor),
        Some(_) => true,
        None => end.hop(true)? == Step::Stuck,
    };
    Ok(Motion::inclusive_if(is_inclusive, end.pos()).starting(start.pos(), Shape::Chars))
}

fn more_sentences(from: &Origin, anchor: Pos) -> Result<Motion> {
    let (mut walker, pieces) = (from.walker(), from.count * if from.is_outer() { 2 } else { 1 });
    sentence(&mut walker, true, true)?;
    if from.at >= anchor {
        let next = from.walker().hopped(true)?;
        let is_sentence = next.pos() == walker.pos() || !only_blanks_until(next.clone(), walker.pos())?;
        if !is_sentence {
            walker.jump(from.at);
        } else if next.pos() != walker.pos() {
            sentence(&mut walker, false, true)?;
        }
        over_pieces(&mut walker, pieces, is_sentence)?;
        return Ok(Motion::inclusive(walker.pos()));
    }
    let mut is_at_start = only_blanks_until(from.walker().hopped(false)?, walker.pos())?;
    if !is_at_start {
        sentence(&mut walker, false, true)?;
        is_at_start = walker.pos() == from.at;
        if !is_at_start {
            sentence(&mut walker, true, true)?;
        }
    }
    for _ in 0..pieces {
        from.vi.yield_point()?;
        if is_at_start {
            back_over_blanks(&mut walker)?;
        }
        if !is_at_start || !from.is_outer() && !walker.is_on_blank() {
            sentence(&mut walker, false, true)?;
        }
        is_at_start = !is_at_start;
    }
    Ok(Motion::inclusive(walker.pos()))
}

fn is_gap(from: &Origin, line: usize) -> bool {
    from.lines.is_blank_from(Pos::new(line, 0))
}

fn neighbour(from: &Origin, line: usize, forward: bool) -> Option<usize> {
    line.checked_add_signed(if forward { 1 } else { -1 }).filter(|next| *next < from.lines.count())
}

/// The far end of the paragraph, or of the run of blank lines, that a line is in.
fn run_end(from: &Origin, mut line: usize, forward: bool) -> Result<usize> {
    let in_gap = is_gap(from, line);
    while let Some(next) = neighbour(from, line, forward).filter(|next| is_gap(from, *next) == in_gap) {
        if !in_gap && starts_paragraph(from.vi, from.lines, line.max(next)) {
            break;
        }
        from.vi.yield_point()?;
        line = next;
    }
    Ok(line)
}

/// Past the next run, and for `ap`, past the one after if it is of the other kind.
fn next_run_end(from: &Origin, line: usize, forward: bool) -> Result<Option<usize>> {
    let Some(first) = neighbour(from, line, forward) else { return Ok(None) };
    with_complement(from, run_end(from, first, forward)?, forward).map(Some)
}

fn with_complement(from: &Origin, end: usize, forward: bool) -> Result<usize> {
    let next = neighbour(from, end, forward).filter(|next| from.is_outer() && is_gap(from, *next) != is_gap(from, end));
    next.map_or(Ok(end), |next| run_end(from, next, forward))
}

pub(super) fn paragraphs(from: &Origin) -> Result<Motion> {
    let (line, starts_in_gap) = (from.at.line, is_gap(from, from.at.line));
    let mut start = run_end(from, line, false)?;
    let is_selected_already = start == line && from.vi.window().visual.get() == Some(Shape::Lines);
    let mut end = run_end(from, line, true)?;
    if let Some(anchor) = from.anchor.filter(|anchor| anchor.line != line || is_selected_already && end == line) {
        end = line;
        for _ in 0..from.count {
            match next_run_end(from, end, line >= anchor.line)? {
                Some(next) => end = next,
                None => return from.stop_at(Pos::new(end, 0)),
            }
        }
        return Ok(Motion::linewise(Pos::new(end, 0)));
    }
    if from.is_outer() && starts_in_gap && end == from.lines.last() {
        return Err(Error::Beep);
    }
    end = with_complement(from, end, true)?;
    for _ in 1..from.count {
        end = next_run_end(from, end, true)?.ok_or(Error::Beep)?;
    }
    if from.is_outer() && !starts_in_gap && !is_gap(from, end) {
        start = with_complement(from, start, false)?;
    }
    let start = from.anchor.filter(|anchor| anchor.line == start).unwrap_or(Pos::new(start, 0));
    Ok(Motion::linewise(Pos::new(end, 0)).starting(start, Shape::Lines))
}
