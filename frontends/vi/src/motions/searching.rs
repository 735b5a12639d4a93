//! Motions to the matches of a pattern.

use std::ops::Range;

use ropewalk_script::{Pattern, pattern_end};

use super::{Motion, Origin, Step, Walker};
use crate::messages::Kind;
use crate::search::{Seek, undelimited};
use crate::{Error, Opt, Pos, Result, Shape, fail};

/// Where the cursor goes, given a match.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Offset {
    FromStart(isize),
    FromEnd(isize),
    Lines(isize),
}

impl Default for Offset {
    fn default() -> Self {
        Self::FromStart(0)
    }
}

impl Offset {
    fn parse(text: &str) -> Self {
        let amount = |text: &str| match text {
            "+" => 1,
            "-" => -1,
            _ => text.parse::<i32>().unwrap_or(0) as isize,
        };
        match text.split_at_checked(1) {
            Some(("e", rest)) => Self::FromEnd(amount(rest)),
            Some(("s" | "b", rest)) => Self::FromStart(amount(rest)),
            _ if text.starts_with(|c: char| c.is_ascii_digit() || c == '+' || c == '-') => Self::Lines(amount(text)),
            _ => Self::default(),
        }
    }
}

/// `/` and `?`, with their offsets. `;` starts a further search from the match.
pub(super) fn typed(from: &Origin) -> Result<Motion> {
    let (search, mut rest) = (&from.vi.session.search, from.command.argument.as_str());
    let (mut delimiter, mut at) = (if from.command.name == "?" { '?' } else { '/' }, from.at);
    loop {
        let (source, after) = rest.split_at(pattern_end(rest, delimiter).min(rest.len()));
        let (offset, next) = after
            .get(1..)
            .unwrap_or_default()
            .split_once(';')
            .map_or((after.get(1..), None), |it| (Some(it.0), Some(it.1)));
        search.is_backward.set(delimiter == '?');
        if !rest.is_empty() {
            search.offset.set(Offset::parse(offset.unwrap_or_default()));
        }
        let pattern = from.vi.pattern(&undelimited(source, delimiter), true)?;
        let motion = to_match(from, at, &pattern, delimiter == '?', from.count)?;
        match next.map(|next| next.split_at_checked(1)) {
            None => return Ok(motion),
            Some(Some((sign @ ("/" | "?"), next))) => {
                (delimiter, rest, at) = (if sign == "?" { '?' } else { '/' }, next, motion.to)
            }
            Some(_) => fail!("E386: Expected '?' or '/'  after ';'"),
        }
    }
}

pub(super) fn again(from: &Origin, reversed: bool) -> Result<Motion> {
    let (pattern, backward) = (from.vi.pattern("", true)?, from.vi.session.search.is_backward.get() != reversed);
    match to_match(from, from.at, &pattern, backward, from.count)? {
        // An offset may lead back to where the cursor is.
        motion if motion.to == from.at && from.vi.session.search.offset.get() != Offset::default() => {
            to_match(from, from.at, &pattern, backward, from.count + 1)
        }
        motion => Ok(motion),
    }
}

fn hop_by(walker: &mut Walker, distance: isize) -> Result<()> {
    for _ in 0..distance.unsigned_abs() {
        if walker.hop(distance > 0)? == Step::Stuck {
            break;
        }
    }
    Ok(())
}

fn next(from: &Origin, pattern: &Pattern, at: Pos, how: Seek) -> Result<Range<Pos>> {
    let (vi, how) = (from.vi, Seek { wrap: from.vi.flag(Opt::WrapScan), ..how });
    let (met, other) = if how.backward { ("TOP", "BOTTOM") } else { ("BOTTOM", "TOP") };
    let Some(found) = vi.seek(from.lines, pattern, at, how)? else {
        return Err(how.failure(vi.session.search.pattern().as_deref().unwrap_or_default()));
    };
    if found.wrapped && !vi.has_typeahead() {
        vi.session.messages.age();
        vi.say(Kind::Warning, &format!("search hit {met}, continuing at {other}"));
    }
    Ok(found.range)
}

fn last_char(from: &Origin, found: &Range<Pos>) -> Result<Pos> {
    let mut walker = Walker::new(from.vi, from.lines, found.end);
    if !found.is_empty() {
        walker.backward()?;
    }
    Ok(walker.pos())
}

fn to_match(from: &Origin, at: Pos, pattern: &Pattern, backward: bool, count: usize) -> Result<Motion> {
    let (offset, mut walker) = (from.vi.session.search.offset.get(), Walker::new(from.vi, from.lines, at));
    let by_end = matches!(offset, Offset::FromEnd(_));
    let distance = if let Offset::FromStart(chars) | Offset::FromEnd(chars) = offset { chars } else { 0 };
    hop_by(&mut walker, -distance)?;
    for _ in 0..count {
        from.vi.yield_point()?;
        let found = next(from, pattern, walker.pos(), Seek { backward, by_end, ..Seek::default() })?;
        walker.jump(if by_end { last_char(from, &found)? } else { found.start });
    }
    hop_by(&mut walker, distance)?;
    Ok(match offset {
        Offset::Lines(lines) => {
            Motion::linewise(Pos::new(walker.pos().line.saturating_add_signed(lines).min(from.lines.last()), 0))
        }
        _ => Motion::inclusive_if(by_end, from.vi.resting(from.lines, walker.pos())),
    }
    .jump())
}

/// Makes the word at the cursor the last pattern. Returns where the word starts.
fn take_word(from: &Origin, is_whole: bool, backward: bool) -> Result<Pos> {
    let (vi, search) = (from.vi, &from.vi.session.search);
    let Some(word) = vi.word_near(from.lines, from.at, false)? else { fail!("E348: No string under cursor") };
    let (text, mut source) = (from.lines.slice(word.clone()), String::new());
    let special = if vi.flag(Opt::Magic) { "\\/.*~[^$" } else { "\\/^$" };
    text.chars().for_each(|c| source.extend(special.contains(c).then_some('\\').into_iter().chain([c])));
    if is_whole && text.starts_with(|c: char| vi.classes(false).is_keyword(c) && (c.is_ascii() || c.is_alphanumeric()))
    {
        source = format!("\\<{source}\\>");
    }
    vi.add_to_history('/', &source);
    search.set_pattern(Some(source.into()));
    search.ignores_smart_case.set(true);
    search.is_backward.set(backward);
    search.offset.take();
    Ok(word.start)
}

/// `*`, `#`, `g*` and `g#`.
pub(super) fn word(from: &Origin) -> Result<Motion> {
    let backward = from.command.name.ends_with('#');
    let start = take_word(from, !from.command.name.starts_with('g'), backward)?;
    to_match(from, start, &*from.vi.pattern("", true)?, backward, from.count).inspect_err(|_| from.vi.set_cursor(start))
}

/// The first use of the word at the cursor: for `gd` in the function that it is in, and for `gD` in the buffer.
pub(super) fn declaration(from: &Origin) -> Result<Motion> {
    take_word(from, true, false)?;
    let (lines, mut line) = (from.lines, if from.command.name == "gd" { from.at.line } else { 0 });
    while line > 0 && lines.char_at(Pos::new(line, 0)) != Some('{') {
        from.vi.yield_point()?;
        line -= 1;
    }
    while line > 0 && !lines.is_blank_from(Pos::new(line, 0)) {
        from.vi.yield_point()?;
        line -= 1;
    }
    let how = Seek { accept_here: true, ..Seek::default() };
    let found = from.vi.seek(lines, &*from.vi.pattern("", true)?, Pos::new(line, 0), how)?;
    Ok(Motion::exclusive(found.ok_or(Error::Beep)?.range.start).jump())
}

/// `gn` and `gN`: the match at the cursor or the next, as a text object.
pub(super) fn next_match(from: &Origin) -> Result<Motion> {
    let (pattern, backward) = (from.vi.pattern("", true)?, from.command.name == "gN");
    let extends = from.anchor.is_some_and(|anchor| anchor != from.at);
    let mut ends = [from.at; 2];
    for round in 0..from.count {
        from.vi.yield_point()?;
        let how = Seek { backward, by_end: !backward, accept_here: round == 0 && !extends, ..Seek::default() };
        let found = next(from, &pattern, ends[1], how)?;
        ends = [found.start, last_char(from, &found)?];
        ends.rotate_left(usize::from(backward));
    }
    Ok(Motion { from: (!extends).then_some(ends[0]), shape: Some(Shape::Chars), ..Motion::inclusive(ends[1]) })
}
