//! Motions between brackets.

use super::{Motion, Origin, Step, Walker, code};
use crate::{Error, Lines, Opt, Pos, Result};

/// In a longer line, strings are not looked for, since that takes a count of all its quotes.
const LONGEST_QUOTED_LINE: usize = 64 << 10;

/// Whether brackets in strings and in character literals are passed over.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quotes {
    Heeded,
    Ignored,
}

/// Whether an odd number of backslashes comes before it.
fn is_escaped(walker: &Walker) -> Result<bool> {
    let (mut walker, mut is_escaped) = (walker.clone(), false);
    while walker.left()? && walker.char() == Some('\\') {
        is_escaped = !is_escaped;
    }
    Ok(is_escaped)
}

fn has_paired_quotes(lines: &Lines, line: usize) -> bool {
    if lines.len(line) > LONGEST_QUOTED_LINE {
        return false;
    }
    let text = lines.line(line);
    text.replace("\\\\", "").replace("\\\"", "").replace("'\"'", "").matches('"').count().is_multiple_of(2)
}

/// Steps over `'x'` or `'\x'`, if it is at one end of such a literal.
fn skip_literal(walker: &mut Walker, forward: bool) -> Result<()> {
    let (mut ahead, mut seen) = (walker.clone(), Vec::new());
    while seen.len() < 3 && ahead.step(forward)? == Step::Within {
        seen.push(ahead.char());
        let is_literal = match seen[..] {
            [first, Some('\'')] => !forward || first != Some('\\'),
            [first, second, Some('\'')] => Some('\\') == if forward { first } else { second },
            _ => false,
        };
        if is_literal {
            *walker = ahead;
            break;
        }
    }
    Ok(())
}

/// The nearest `sought` beyond the walker that no `other` on the way pairs with.
pub(crate) fn unmatched(
    start: &Walker,
    sought: char,
    other: char,
    forward: bool,
    quotes: Quotes,
) -> Result<Option<Pos>> {
    let ignores_backslashes = start.vi.is_vi_compatible('M');
    let quotes = if start.vi.is_vi_compatible('%') { Quotes::Ignored } else { quotes };
    let wants_escaped = start.char() == Some(other) && is_escaped(start)?;
    let (mut walker, mut depth, mut in_string, mut pairs_quotes) = (start.clone(), 0_usize, false, None);
    loop {
        match walker.step(forward)? {
            Step::Stuck => return Ok(None),
            Step::Crossed => (in_string, pairs_quotes) = (false, None),
            _ => {}
        }
        match walker.char() {
            Some(c)
                if (c == sought || c == other)
                    && !in_string
                    && (ignores_backslashes || is_escaped(&walker)? == wants_escaped) =>
            {
                match (c == sought, depth) {
                    (true, 0) => return Ok(Some(walker.pos())),
                    (true, _) => depth -= 1,
                    (false, _) => depth += 1,
                }
            }
            Some('"') if quotes == Quotes::Heeded => {
                let counts = *pairs_quotes.get_or_insert_with(|| has_paired_quotes(walker.lines, walker.pos().line));
                in_string ^= counts && !is_escaped(&walker)?;
            }
            Some('\'') if quotes == Quotes::Heeded => skip_literal(&mut walker, forward)?,
            _ => {}
        }
    }
}

/// `%`.
pub(super) fn partner(from: &Origin) -> Result<Motion> {
    if let Some(percent) = from.command.count {
        let number = (percent * from.lines.count()).div_ceil(100);
        return if percent > 100 { Err(Error::Beep) } else { Ok(super::lines::numbered(from, number)) };
    }
    let pairs: Vec<char> = from.vi.string(Opt::MatchPairs).chars().step_by(2).collect();
    let mut walker = from.walker();
    walker.jump(from.lines.clamp_to_char(from.at));
    let knows_c = !from.vi.is_vi_compatible('%');
    if knows_c
        && from.lines.is_in_indent(from.at)
        && let Some(motion) = code::partner_of_directive(from)?
    {
        return Ok(motion);
    } else if knows_c && let Some(motion) = code::partner_of_comment(from)? {
        return Ok(motion);
    }
    loop {
        let Some(c) = walker.char() else {
            return code::partner_of_directive(from)?.filter(|_| knows_c).ok_or(Error::Beep);
        };
        if let Some((index, sought)) =
            pairs.iter().position(|it| *it == c).and_then(|at| Some((at, *pairs.get(at ^ 1)?)))
        {
            let found = unmatched(&walker, sought, c, index % 2 == 0, Quotes::Heeded)?;
            return Ok(Motion::inclusive(found.ok_or(Error::Beep)?).jump());
        }
        walker.forward()?;
    }
}

/// `[(` and the like. It goes out as far as it can, up to the count.
pub(super) fn enclosing(from: &Origin, [open, close]: [char; 2], forward: bool) -> Result<Motion> {
    let (mut walker, (sought, other)) = (from.walker(), if forward { (close, open) } else { (open, close) });
    for _ in 0..from.count {
        let Some(found) = unmatched(&walker, sought, other, forward, Quotes::Heeded)? else { break };
        walker.jump(found);
    }
    if walker.pos() == from.at { Err(Error::Beep) } else { Ok(Motion::exclusive(walker.pos()).jump()) }
}
