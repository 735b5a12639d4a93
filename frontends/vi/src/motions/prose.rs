//! Motions by sentences, paragraphs and sections.

use super::{Motion, Origin, Step, Walker};
use crate::{Error, Lines, Opt, Pos, Result, Vi};

const STOPS: &str = ".!?";
/// What may come between a stop and the blank that ends a sentence.
const CLOSERS: &str = ")]\"'";

/// Whether a line is an nroff macro that an option lists, in pairs of characters.
fn is_macro(vi: &Vi, lines: &Lines, line: usize, option: Opt) -> bool {
    let mut chars = lines.chars(Pos::new(line, 0));
    if chars.next() != Some('.') {
        return false;
    }
    let name = [(); 2].map(|()| chars.next().unwrap_or(' '));
    let names: Vec<_> = vi.string(option).chars().collect();
    names.chunks(2).any(|pair| [pair[0], pair.get(1).copied().unwrap_or(' ')] == name)
}

/// Whether a line is empty, starts with a form feed, or is a macro of 'paragraphs' or 'sections'.
pub(crate) fn starts_paragraph(vi: &Vi, lines: &Lines, line: usize) -> bool {
    matches!(lines.char_at(Pos::new(line, 0)), None | Some('\x0c'))
        || [Opt::Paragraphs, Opt::Sections].into_iter().any(|option| is_macro(vi, lines, line, option))
}

/// `brace` makes it go by sections, which start with that character.
pub(super) fn by_paragraphs(from: &Origin, forward: bool, brace: Option<char>) -> Result<Motion> {
    let (lines, mut line) = (from.lines, from.at.line);
    let first_char = |line| lines.char_at(Pos::new(line, 0));
    // An operator with `]]` takes a function as far as its closing brace.
    let takes_closing = from.has_operator() && forward && brace == Some('{');
    for left in (0..from.count).rev() {
        let mut has_met_text = first_char(line).is_some();
        loop {
            from.vi.yield_point()?;
            match line.checked_add_signed(if forward { 1 } else { -1 }).filter(|next| *next < lines.count()) {
                Some(next) => line = next,
                None if left > 0 => return Err(Error::Beep),
                None => break,
            }
            let first = first_char(line);
            if first == brace && (has_met_text || first.is_some())
                || first == Some('\x0c')
                || first == Some('.') && is_macro(from.vi, lines, line, Opt::Sections)
                || first == Some('.') && brace.is_none() && is_macro(from.vi, lines, line, Opt::Paragraphs)
                || takes_closing && first == Some('}')
            {
                break;
            }
            has_met_text |= first.is_some();
        }
    }
    if takes_closing && first_char(line) == Some('}') {
        if line == lines.last() {
            return Ok(Motion::exclusive(Pos::new(line, 0)).jump());
        }
        line += 1;
    }
    let ends_text = forward && line == lines.last() && brace != Some('}') && lines.len(line) > 0;
    let motion = match ends_text {
        _ if brace.is_some() && !from.has_operator() => Motion::exclusive(lines.home(line)),
        true => Motion::inclusive(lines.clamp_to_char(lines.end_of(line))),
        false => Motion::exclusive(Pos::new(line, 0)),
    };
    Ok(motion.jump())
}

pub(super) fn by_sentences(from: &Origin, forward: bool) -> Result<Motion> {
    let mut walker = from.walker();
    for left in (0..from.count).rev() {
        if !sentence(&mut walker, forward, left == 0)? {
            return Err(Error::Beep);
        }
    }
    let to = if from.anchor.is_some() { walker.pos() } else { from.lines.clamp_to_char(walker.pos()) };
    Ok(Motion::inclusive_if(to != walker.pos(), to).jump())
}

/// To the start of the next or the previous sentence. The end of the text will do if `may_run_out`.
pub(crate) fn sentence(walker: &mut Walker, forward: bool, may_run_out: bool) -> Result<bool> {
    loop {
        let start = walker.pos();
        if !to_sentence_start(walker, forward, may_run_out)? {
            return Ok(false);
        } else if walker.pos() != start {
            return Ok(true);
        } else if walker.hop(forward)? == Step::Stuck {
            return Ok(may_run_out);
        }
    }
}

/// It may end where it began, in a sentence that starts with what could end the one before.
fn to_sentence_start(walker: &mut Walker, forward: bool, may_run_out: bool) -> Result<bool> {
    let is_at_break = |walker: &Walker| {
        walker.char().is_none() || walker.pos().col == 0 && starts_paragraph(walker.vi, walker.lines, walker.pos().line)
    };
    let starts_at_break = is_at_break(walker);
    if walker.char().is_none() {
        while walker.hop(forward)? != Step::Stuck && walker.char().is_none() {}
    } else if starts_at_break && forward {
        if walker.pos().line == walker.lines.last() {
            return Ok(false);
        }
        walker.jump(Pos::new(walker.pos().line + 1, 0));
    } else if !forward {
        walker.hop(false)?;
    }
    if !(starts_at_break && forward) {
        back_into_sentence(walker, forward)?;
        let first_line = walker.pos().line;
        while !passes_stop(walker)? {
            if is_at_break(walker) {
                if !forward && walker.pos().line != first_line {
                    walker.jump(Pos::new(walker.pos().line + 1, 0));
                }
                break;
            } else if walker.hop(forward)? == Step::Stuck {
                return Ok(may_run_out);
            }
        }
    }
    while walker.is_on_blank() && walker.hop(true)? != Step::Stuck {}
    Ok(true)
}

/// From the punctuation or the blanks that end a sentence, to its last word.
fn back_into_sentence(walker: &mut Walker, forward: bool) -> Result<()> {
    let mut has_met_stop = false;
    while !has_met_stop && (walker.is_on_blank() || walker.is_on(STOPS) || walker.is_on(CLOSERS)) {
        let before = walker.hopped(false)?;
        let closes_word = walker.is_on(CLOSERS) && !before.is_on(STOPS) && !before.is_on(CLOSERS);
        if before.pos() == walker.pos() || forward && before.is_on_empty_line() || closes_word {
            break;
        }
        has_met_stop = walker.is_on(STOPS);
        *walker = before;
    }
    Ok(())
}

/// If it is on a stop that ends a sentence, goes past that.
fn passes_stop(walker: &mut Walker) -> Result<bool> {
    if !walker.is_on(STOPS) {
        return Ok(false);
    }
    let mut after = walker.clone();
    while after.forward()? == Step::Within && after.is_on(CLOSERS) {}
    match after.char() {
        None => drop(after.forward()?),
        Some(' ' | '\t') if !walker.vi.is_vi_compatible('J') => {}
        Some(' ') if after.lines.chars(after.pos()).nth(1) == Some(' ') => {}
        Some(_) => return Ok(false),
    }
    *walker = after;
    Ok(true)
}
