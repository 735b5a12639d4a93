//! `:z`, which prints a page of lines.

use crate::ex::{Call, leading_number, showing, split_while};
use crate::messages::Kind;
use crate::{Opt, Result, Vi, fail};

pub(in crate::ex) fn run(vi: &Vi, call: &Call) -> Result<()> {
    let name = if call.argument.starts_with('#') { "number" } else { "print" };
    let (marks, rest) = split_while(call.argument.trim_start_matches('#'), |c| "+-^.=".contains(c));
    let (count, "") = leading_number(rest) else { fail!("E144: Non-numeric argument to :z") };
    let height =
        if call.bang { vi.count(Opt::Lines).saturating_sub(1) } else { vi.count(Opt::Lines).saturating_sub(2) };
    let page = count.unwrap_or(height).max(1) as i64;
    let line = call.last as i64;
    let pages = marks.len() as i64;
    let (first, last) = match marks.chars().next() {
        Some('-') => (line - page * pages + 1, line - page * (pages - 1)),
        Some('^') => (line - 2 * page, line - page),
        Some('.') => (line - (page - 1) / 2, line + (page - 1) / 2),
        Some('=') => (line - (page + 1) / 2, line + (page + 1) / 2),
        Some(_) => (line + page * (pages - 1) + 1, line + page * pages),
        None if call.addresses == 0 => (line + 1, line + page),
        None => (line, line + page - 1),
    };
    let [first, last] = [first, last].map(|line| line.clamp(1, vi.lines().count() as i64) as usize);
    let print = |first, last| {
        if first <= last { showing::print(vi, &Call { name, first, last, ..Call::default() }) } else { Ok(()) }
    };
    if !marks.starts_with('=') {
        return print(first, last);
    }
    let rule = "-".repeat(vi.count(Opt::Columns).saturating_sub(1));
    print(first, call.last - 1)?;
    vi.say(Kind::Echo, &rule);
    print(call.last, call.last)?;
    vi.say(Kind::Echo, &rule);
    print(call.last + 1, last)?;
    vi.go_to_line(call.last - 1);
    Ok(())
}
