//! Motions over the syntax of C and its kin: methods, `#if` and block comments.

use super::{Motion, Origin, Quotes, Step, unmatched};
use crate::{Error, Lines, Pos, Result};

/// `]m`, `[m`, `]M` and `[M`. The outermost braces are taken for a class, and those just inside for its methods.
pub(super) fn method(from: &Origin) -> Result<Motion> {
    let forward = from.command.name.starts_with(']');
    let wanted = if from.command.name.ends_with('m') { '{' } else { '}' };
    let mut walker = from.walker();
    // It counts the pairs around the gap that the walker crosses next.
    let mut depth = 0_usize;
    while let Some(opening) = unmatched(&walker, '{', '}', false, Quotes::Ignored)? {
        walker.jump(opening);
        depth += 1;
    }
    walker.jump(from.at);
    depth = match walker.char() {
        Some('{') if forward => depth + 1,
        Some('}') if forward => depth.saturating_sub(1),
        _ => depth,
    };
    let mut left = from.count;
    let mut found = None;
    while left > 0 && walker.step(forward)? != Step::Stuck {
        let Some(brace) = walker.char().filter(|c| matches!(c, '{' | '}')) else { continue };
        let enters = (brace == '{') == forward;
        let level = depth + usize::from(enters);
        depth = if enters { level } else { level.saturating_sub(1) };
        if level <= 1 || level == 2 && brace == wanted {
            found = Some(walker.pos());
            left -= 1;
        }
    }
    found.filter(|_| left == 0 || !forward).map(|to| Motion::exclusive(to).jump()).ok_or(Error::Beep)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Directive {
    If,
    Else,
    EndIf,
}

fn directive(lines: &Lines, line: usize) -> Option<Directive> {
    let mut chars = lines.chars(lines.first_nonblank(line));
    chars.next().filter(|c| *c == '#')?;
    let word: String = chars.skip_while(|c| super::is_blank(*c)).take("endif".len()).collect();
    let kinds = [("if", Directive::If), ("el", Directive::Else), ("endif", Directive::EndIf)];
    kinds.into_iter().find(|(start, _)| word.starts_with(start)).map(|(_, kind)| kind)
}

/// The nearest line beyond `line` with a directive of the same conditional.
fn next_directive(from: &Origin, mut line: usize, forward: bool, stops_at_else: bool) -> Result<Option<usize>> {
    let opening = if forward { Directive::If } else { Directive::EndIf };
    let mut depth = 0_usize;
    while let Some(next) = line.checked_add_signed(if forward { 1 } else { -1 }).filter(|it| *it < from.lines.count()) {
        from.vi.yield_point()?;
        line = next;
        match directive(from.lines, line) {
            Some(kind) if kind == opening => depth += 1,
            Some(Directive::Else) if depth > 0 || !stops_at_else => {}
            Some(_) if depth == 0 => return Ok(Some(line)),
            Some(_) => depth -= 1,
            None => {}
        }
    }
    Ok(None)
}

/// `[#` and `]#`.
pub(super) fn conditional(from: &Origin) -> Result<Motion> {
    let mut line = from.at.line;
    for _ in 0..from.count {
        let Some(next) = next_directive(from, line, from.command.name.starts_with(']'), true)? else { break };
        line = next;
    }
    if line == from.at.line { Err(Error::Beep) } else { Ok(Motion::exclusive(from.lines.home(line)).jump()) }
}

/// `%` in a line with a directive: on to the next of its conditional, and from the last to the first.
pub(super) fn partner_of_directive(from: &Origin) -> Result<Option<Motion>> {
    let Some(kind) = directive(from.lines, from.at.line) else { return Ok(None) };
    let forward = kind != Directive::EndIf;
    let line = next_directive(from, from.at.line, forward, forward)?.ok_or(Error::Beep)?;
    Ok(Some(Motion::linewise(from.lines.home(line)).jump()))
}

/// The end of the comment that goes on after `start`, or the start of the one that it is in.
fn comment_edge(from: &Origin, start: Pos, forward: bool) -> Result<Pos> {
    let mut walker = from.walker();
    walker.jump(start);
    let mut previous = walker.char();
    while walker.step(forward)? != Step::Stuck {
        if (previous, walker.char()) == (Some('*'), Some('/')) {
            return Ok(walker.pos());
        }
        previous = walker.char();
    }
    Err(Error::Beep)
}

/// `[*` and `]*`.
pub(super) fn comment(from: &Origin) -> Result<Motion> {
    let forward = from.command.name.starts_with(']');
    let mut at = comment_edge(from, from.at, forward)?;
    for _ in 1..from.count {
        match comment_edge(from, at, forward) {
            Err(Error::Beep) => break,
            further => at = further?,
        }
    }
    Ok(Motion::exclusive(at).jump())
}

/// `%` on `/*` or `*/`.
pub(super) fn partner_of_comment(from: &Origin) -> Result<Option<Motion>> {
    let lines = from.lines;
    let mut ahead = lines.chars(from.at);
    let (forward, start) = match (lines.char_before(from.at), ahead.next(), ahead.next()) {
        (_, Some('/'), Some('*')) => (true, lines.right(from.at)),
        (Some('*'), Some('/'), _) => (false, lines.left(from.at)),
        (_, Some('*'), Some('/')) => (false, Some(from.at)),
        (Some('/'), Some('*'), _) => (true, Some(from.at)),
        _ => return Ok(None),
    };
    Ok(Some(Motion::inclusive(comment_edge(from, start.unwrap_or(from.at), forward)?).jump()))
}
