//! Motions to the matches of a pattern.

use std::ops::Range;
use std::rc::Rc;

use ropewalk_script::{Pattern, pattern_end};

use super::{Motion, Origin, Step, Walker};
use crate::search::{Found, Seek, undelimited};
use crate::{Error, Lines, Opt, Pos, Result, Shape, Vi, fail};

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
        let pattern = from.vi.pattern(&undelimited(source, delimiter), !from.vi.keeps_patterns())?;
        search.is_backward.set(delimiter == '?');
        if !rest.is_empty() {
            search.offset.set(Offset::parse(offset.unwrap_or_default()));
        }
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

fn next(from: &Origin, pattern: &Pattern, at: Pos, how: Seek) -> Result<Found> {
    let how = Seek { wrap: from.vi.flag(Opt::WrapScan), ..how };
    let failure = || how.failure(from.vi.session.search.pattern().as_deref().unwrap_or_default());
    from.vi.seek(from.lines, pattern, at, how)?.ok_or_else(failure)
}

fn last_char(from: &Origin, found: &Range<Pos>) -> Result<Pos> {
    let mut walker = Walker::new(from.vi, from.lines, found.end);
    if !found.is_empty() {
        walker.backward()?;
    }
    Ok(walker.pos())
}

fn to_match(from: &Origin, at: Pos, pattern: &Rc<Pattern>, backward: bool, count: usize) -> Result<Motion> {
    // A closed fold has one match at most.
    let at = match from.vi.closed_fold(at.line) {
        Some(fold) if backward => Pos::new(fold.start, 0),
        Some(fold) => from.lines.end_of(fold.end - 1),
        None => at,
    };
    let (offset, mut walker) = (from.vi.session.search.offset.get(), Walker::new(from.vi, from.lines, at));
    let by_end = matches!(offset, Offset::FromEnd(_));
    let distance = if let Offset::FromStart(chars) | Offset::FromEnd(chars) = offset { chars } else { 0 };
    hop_by(&mut walker, -distance)?;
    let mut wrapped = false;
    for _ in 0..count {
        from.vi.yield_point()?;
        let found = next(from, pattern, walker.pos(), Seek { backward, by_end, ..Seek::default() })?;
        wrapped |= found.wrapped;
        walker.jump(if by_end { last_char(from, &found.range)? } else { found.range.start });
    }
    from.vi.announce_match(from.lines, pattern, walker.pos(), backward, wrapped)?;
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
    vi.remember_pattern(source.into(), true);
    search.is_backward.set(backward);
    search.offset.take();
    Ok(word.start)
}

/// `*`, `#`, `g*` and `g#`.
pub(super) fn word(from: &Origin) -> Result<Motion> {
    let backward = from.command.name.ends_with('#');
    let start = take_word(from, !from.command.name.starts_with('g'), backward)?;
    to_match(from, start, &from.vi.pattern("", true)?, backward, from.count).inspect_err(|_| from.vi.set_cursor(start))
}

/// The first use of the word at the cursor: for `gd` in the function that it is in, and for `gD` in the buffer.
pub(super) fn declaration(from: &Origin) -> Result<Motion> {
    take_word(from, true, false)?;
    let pattern = from.vi.pattern("", true)?;
    let in_block = from.command.count == Some(1);
    let found = from.vi.find_declaration(from.lines, &pattern, from.command.name == "gD", in_block)?;
    Ok(Motion::exclusive(found.ok_or(Error::Beep)?).jump())
}

impl Vi<'_> {
    /// The first match outside comments, in the buffer or in the function around the cursor. With `in_block`, one in
    /// braces that close before the cursor does not count.
    pub(crate) fn find_declaration(
        &self,
        lines: &Lines,
        pattern: &Pattern,
        is_global: bool,
        in_block: bool,
    ) -> Result<Option<Pos>> {
        let cursor = self.cursor();
        let mut line = if is_global { 0 } else { cursor.line };
        while line > 0 && lines.char_at(Pos::new(line, 0)) != Some('{') {
            self.yield_point()?;
            line -= 1;
        }
        while line > 0 && !lines.is_blank_from(Pos::new(line, 0)) {
            self.yield_point()?;
            line -= 1;
        }
        let mut at = Pos::new(line, 0);
        let mut how = Seek { accept_here: true, ..Seek::default() };
        while let Some(found) = self.seek(lines, pattern, at, how)? {
            at = found.range.start;
            how.accept_here = false;
            let start: String = lines.chars(lines.first_nonblank(at.line)).take(2).collect();
            let is_closed = || {
                let mut depth = 0;
                lines.slice(at..cursor).chars().any(|c| {
                    depth += isize::from(c == '{') - isize::from(c == '}');
                    depth < 0
                })
            };
            if at.line >= cursor.line || !(matches!(&*start, "//" | "/*" | "* ") || in_block && is_closed()) {
                return Ok(Some(at));
            }
            self.yield_point()?;
        }
        Ok(None)
    }
}

/// `gn` and `gN`: the match at the cursor or the next, as a text object.
pub(super) fn next_match(from: &Origin) -> Result<Motion> {
    let (pattern, backward) = (from.vi.pattern("", true)?, from.command.name == "gN");
    let extends = from.anchor.is_some_and(|anchor| anchor != from.at);
    let mut ends = [from.at; 2];
    for round in 0..from.count {
        from.vi.yield_point()?;
        let how = Seek { backward, by_end: !backward, accept_here: round == 0 && !extends, ..Seek::default() };
        let found = next(from, &pattern, ends[1], how)?.range;
        ends = [found.start, last_char(from, &found)?];
        ends.rotate_left(usize::from(backward));
    }
    Ok(Motion { from: (!extends).then_some(ends[0]), shape: Some(Shape::Chars), ..Motion::inclusive(ends[1]) })
}
