//! Functions about searching the buffer.

use std::time::{Duration, Instant};

use ropewalk_script::{Host, Pattern, Syntax};

use super::positions::place_cursor;
use super::{Arguments, Builtin, index_of, number};
use crate::search::Seek;
use crate::{Dict, Opt, Pos, Result, Value, Vi, fail};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("search", 1..=5, |vi, a| Ok(search(vi, a)?.map_or(0, |(pos, group)| group.unwrap_or(pos.line + 1)).into())),
    Builtin("searchpos", 1..=5, |vi, a| {
        let found = search(vi, a)?;
        let group = a.string(1)?.contains('p').then(|| found.and_then(|(_, group)| group).unwrap_or(0));
        Ok(numbers_of(found.map(|(pos, _)| pos)).into_iter().chain(group).collect())
    }),
    Builtin("searchpair", 3..=7, |vi, a| {
        let (pos, count) = search_pair(vi, a)?;
        Ok(if a.string(3)?.contains('m') { count } else { numbers_of(pos)[0] }.into())
    }),
    Builtin("searchpairpos", 3..=7, |vi, a| Ok(Value::from_iter(numbers_of(search_pair(vi, a)?.0)))),
    Builtin("searchcount", 0..=1, search_count),
    Builtin("searchdecl", 1..=3, |vi, a| {
        let pattern = vi.pattern(&format!("\\V\\<{}\\>", a.string(0)?.replace('\\', "\\\\")), false)?;
        let found = vi.find_declaration(&vi.lines(), &pattern, a.flag(1)?, a.flag(2)?)?;
        found.inspect(|&pos| vi.set_cursor(pos));
        number(found.is_none().into())
    }),
];

fn numbers_of(pos: Option<Pos>) -> [usize; 2] {
    pos.map_or([0, 0], |pos| [pos.line + 1, pos.col + 1])
}

fn milliseconds(count: i64) -> Duration {
    if count > 0 { Duration::from_millis(count as u64) } else { Duration::MAX }
}

/// What the arguments of `search()` or `searchpair()` ask for besides the patterns.
struct Request<'a> {
    vi: &'a Vi<'a>,
    flags: std::rc::Rc<str>,
    how: Seek,
    began: Instant,
    time: Duration,
    skip: Option<&'a Value>,
}

impl<'a> Request<'a> {
    /// `indices` are those of the flags, the stop line, the timeout and the condition for skipping.
    fn read(vi: &'a Vi<'a>, arguments: Arguments<'a>, indices: [usize; 4], known_flags: &str) -> Result<Self> {
        let flags = arguments.string(indices[0])?;
        let has = |flag| flags.contains(flag);
        if !flags.chars().all(|flag| known_flags.contains(flag)) || has('n') && has('s') {
            fail!("E475: Invalid argument: {flags}");
        }
        let stop = arguments.number(indices[1])?;
        let timeout = arguments.number(indices[2])?;
        if let Some(negative) = [stop, timeout].into_iter().find(|number| *number < 0) {
            fail!("E475: Invalid argument: {negative}");
        }
        let how = Seek {
            backward: has('b'),
            wrap: stop == 0 && !has('W') && !has('r') && (has('w') || vi.flag(Opt::WrapScan)),
            accept_here: has('c'),
            by_end: has('e'),
            stop_line: (stop > 0).then(|| index_of(stop)),
        };
        let skip = arguments.get(indices[3]).filter(|skip| !matches!(skip, Value::String(text) if text.is_empty()));
        Ok(Self { vi, flags, how, began: Instant::now(), time: milliseconds(timeout), skip })
    }

    /// The start of the next match that is not skipped, and where the cursor would go. `first` is the first match of
    /// all, at which a search that wraps gives up.
    fn next(&mut self, pattern: &Pattern, mut from: Pos, first: &mut Option<Pos>) -> Result<Option<(Pos, Pos)>> {
        let vi = self.vi;
        while self.began.elapsed() < self.time {
            vi.yield_point()?;
            let lines = vi.lines();
            let Some(found) = vi.seek(&lines, pattern, lines.clamp(from), self.how)? else { break };
            self.how.accept_here = false;
            let range = found.range;
            let last = || lines.clamp(lines.pos(lines.offset(range.end).saturating_sub(1))).max(range.start);
            from = if self.how.by_end { last() } else { range.start };
            if *first == Some(from) {
                break;
            }
            first.get_or_insert(from);
            drop(lines);
            if !self.skips(from)? {
                return Ok(Some((range.start, from)));
            }
        }
        Ok(None)
    }

    /// The condition is evaluated with the cursor on the match.
    fn skips(&self, pos: Pos) -> Result<bool> {
        let Some(skip) = self.skip else { return Ok(false) };
        let window = self.vi.window();
        let cursor = window.cursor();
        let wanted = window.wanted_column.get();
        window.set_cursor(pos);
        let skips = self.vi.evaluate_callback(skip);
        window.set_cursor(cursor);
        window.wanted_column.set(wanted);
        skips
    }

    fn go_to(&self, pos: Pos) {
        if self.flags.contains('s') {
            self.vi.note_jump();
        }
        if !self.flags.contains('n') {
            place_cursor(self.vi, pos.line as i64 + 1, pos.col as i64 + 1, None);
        }
    }
}

/// With the flag `p`, also one more than the number of the first group that matched.
fn search(vi: &Vi, arguments: Arguments) -> Result<Option<(Pos, Option<usize>)>> {
    let source = arguments.string(0)?;
    let mut request = Request::read(vi, arguments, [1, 2, 3, 4], "bcenpswWz")?;
    let pattern = vi.pattern(&source, false)?;
    let Some((start, pos)) = request.next(&pattern, vi.cursor(), &mut None)? else { return Ok(None) };
    let group = request.flags.contains('p').then(|| vi.lines().first_group_at(&pattern, start)).transpose()?;
    request.go_to(pos);
    Ok(Some((pos, group.map(|group| group.unwrap_or(0) + 1))))
}

/// The outermost match, and how many there were on the way to it.
fn search_pair(vi: &Vi, arguments: Arguments) -> Result<(Option<Pos>, usize)> {
    let [start, middle, end] = [arguments.string(0)?, arguments.string(1)?, arguments.string(2)?];
    let mut request = Request::read(vi, arguments, [3, 5, 6, 4], "bcmnrswWz")?;
    let compile = |source: &str| vi.compile_pattern(source, &Syntax { smart_case: false, ..vi.syntax() });
    let (opening, closing) = if request.how.backward { (&end, &start) } else { (&start, &end) };
    // Only what opens a pair is a numbered group, so that it is the first whatever groups the parts have.
    let source = format!("\\m\\({opening}\\m\\)\\|\\%({closing}\\m\\)");
    let nested = compile(&source)?;
    let outermost =
        if middle.is_empty() { nested.clone() } else { compile(&format!("{source}\\|\\%({middle}\\m\\)"))? };
    let mut at = vi.cursor();
    let mut first = None;
    let mut depth = 0;
    let mut outcome = (None, 0);
    loop {
        let pattern = if depth == 0 { &outermost } else { &nested };
        let Some((pos, _)) = request.next(pattern, at, &mut first)? else { break };
        at = pos;
        if vi.lines().first_group_at(pattern, pos)? == Some(1) {
            depth += 1;
        } else if depth > 0 {
            depth -= 1;
        } else {
            outcome = (Some(pos), outcome.1 + 1);
            if !request.flags.contains('r') {
                break;
            }
        }
    }
    outcome.0.inspect(|&pos| request.go_to(pos));
    Ok(outcome)
}

fn search_count(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let options = arguments.get(0).map_or_else(|| Ok(Dict::default()), Value::as_dict)?;
    let number_or = |name, default| options.get(name).map_or(Ok(default), |value| value.number());
    let source = options.get("pattern").unwrap_or("".into()).string()?;
    if source.is_empty() && vi.session.search.pattern().is_none() {
        return Ok(Dict::default().into());
    }
    let lines = vi.lines();
    let pos = match options.get("pos").map(|pos| pos.list()).transpose()?.map(|pos| pos.to_vec()).as_deref() {
        None => vi.cursor(),
        Some([line, col, _]) => lines.clamp(Pos::new(index_of(line.number()?), index_of(col.number()?))),
        Some(_) => fail!("E475: Invalid argument: List format should be [lnum, col, off]"),
    };
    let limit = number_or("maxcount", vi.count(Opt::MaxSearchCount) as i64)?;
    let most = if limit > 0 { limit as usize } else { usize::MAX }.min(ropewalk_script::limits::ITEMS);
    let counted =
        vi.count_matches(&lines, &vi.pattern(&source, false)?, most, milliseconds(number_or("timeout", 40)?))?;
    let (current, is_exact) = counted.rank_of(lines.offset(pos));
    let incomplete: usize = if counted.is_out_of_time { 1 } else { 2 * usize::from(counted.is_over_limit()) };
    Ok(Value::dict([
        ("current", current.into()),
        ("total", counted.total().into()),
        ("exact_match", is_exact.into()),
        ("incomplete", incomplete.into()),
        ("maxcount", limit.into()),
    ]))
}
