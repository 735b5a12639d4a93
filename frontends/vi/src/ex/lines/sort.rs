//! `:sort` and `:uniq`.

use std::borrow::Cow;

use ropewalk_script::{Host, Pattern, Syntax, pattern_end};

use crate::ex::{BLANKS, Call, plural, split_while};
use crate::{Result, Vi, fail};

#[derive(Default)]
struct Order {
    /// One of `nxobf`.
    number: Option<char>,
    ignores_case: bool,
    is_unique: bool,
    /// The key is the match, and not what follows it.
    is_by_match: bool,
}

/// Lines without a number come first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Key<'a> {
    Number(Option<i64>),
    Text(Cow<'a, str>),
}

fn first_integer(text: &str, radix: u32) -> Option<i64> {
    let (before, from) = text.split_at(text.find(|c: char| c.is_digit(radix))?);
    let prefix =
        [(16, "0x"), (16, "0X"), (2, "0b"), (2, "0B")].into_iter().find(|it| it.0 == radix && from.starts_with(it.1));
    let digits = split_while(&from[prefix.map_or(0, |_| 2)..], |c| c.is_digit(radix)).0;
    let size = if digits.is_empty() { 0 } else { u64::from_str_radix(digits, radix).unwrap_or(u64::MAX) };
    Some(if before.ends_with('-') { 0_i64.saturating_sub_unsigned(size) } else { 0_i64.saturating_add_unsigned(size) })
}

/// An integer that sorts as the number at the start of `text` does.
fn first_float(text: &str) -> Option<i64> {
    let text = Some(text.trim_start_matches(BLANKS)).filter(|text| !text.is_empty())?;
    let text = text.strip_prefix('+').map_or(text, |rest| rest.trim_start_matches(BLANKS));
    let written = split_while(text, |c| c.is_ascii_digit() || "+-.eE".contains(c)).0;
    let number = (1..=written.len().min(64)).rev().find_map(|end| written[..end].parse::<f64>().ok()).unwrap_or(0.0);
    let size = number.abs().to_bits() as i64;
    Some(if number < 0.0 { -size } else { size })
}

impl Order {
    fn sort<'a>(&self, vi: &Vi, keyed: Vec<(Key<'a>, &'a str)>, is_reversed: bool) -> Result<Vec<&'a str>> {
        let mut lines: Vec<_> = sorted(vi, keyed)?.into_iter().map(|(_, line)| line).collect();
        if is_reversed {
            lines.reverse();
        }
        if self.is_unique {
            lines.dedup_by(|one, other| one == other || self.ignores_case && one.eq_ignore_ascii_case(other));
        }
        Ok(lines)
    }

    /// The first line of each run of equal ones: of all runs, of those that repeat, or of those that do not.
    fn without_repeats<'a>(&self, keyed: &[(Key<'a>, &'a str)], only_repeated: bool) -> Vec<&'a str> {
        let is_kept = |count: usize| if only_repeated { count > 1 } else { count == 1 || !self.is_unique };
        keyed.chunk_by(|one, other| one.0 == other.0).filter(|run| is_kept(run.len())).map(|run| run[0].1).collect()
    }

    fn key<'a>(&self, line: &'a str, pattern: Option<&Pattern>) -> Result<Key<'a>> {
        let text = match pattern.map(|pattern| pattern.find_at(line, 0)).transpose()? {
            None => line,
            Some(None) => "",
            Some(Some(found)) => &line[if self.is_by_match { found } else { found.end..line.len() }],
        };
        Ok(match self.number {
            Some('f') => Key::Number(first_float(text)),
            Some('x') => Key::Number(first_integer(text, 16)),
            Some('o') => Key::Number(first_integer(text, 8)),
            Some('b') => Key::Number(first_integer(text, 2)),
            Some(_) => Key::Number(first_integer(text, 10)),
            None if self.ignores_case => Key::Text(text.to_ascii_lowercase().into()),
            None => Key::Text(text.into()),
        })
    }
}

pub(in crate::ex) fn run(vi: &Vi, call: &Call) -> Result<()> {
    let (mut order, mut pattern, mut chars) = (Order::default(), None, call.argument.chars());
    while let Some(c) = chars.next() {
        match c {
            ' ' | '\t' | 'l' => {}
            'i' => order.ignores_case = true,
            'u' => order.is_unique = true,
            'r' => order.is_by_match = true,
            'n' | 'x' | 'o' | 'b' | 'f' if order.number.is_some() => fail!("E474: Invalid argument"),
            'n' | 'x' | 'o' | 'b' | 'f' => order.number = Some(c),
            _ if c.is_alphabetic() || pattern.is_some() => fail!("E475: Invalid argument: {c}{}", chars.as_str()),
            delimiter => {
                let (source, rest) = chars.as_str().split_at(pattern_end(chars.as_str(), delimiter));
                let Some(rest) = rest.strip_prefix(delimiter) else {
                    fail!("E654: Missing delimiter after search pattern: {source}")
                };
                let source = Some(vi.spelled_pattern(source)).filter(|source| !source.is_empty());
                let Some(source) = source else { fail!("E35: No previous regular expression") };
                pattern = Some(vi.compile_pattern(&source, &Syntax { smart_case: false, ..vi.syntax() })?);
                chars = rest.chars();
            }
        }
    }
    let (range, (lines, draft)) = (call.lines(), vi.draft(call.lines().start));
    if range.len() < 2 {
        return Ok(());
    }
    let text = lines.slice_lines(range.clone());
    let mut old = Vec::with_capacity(range.len());
    vi.for_each(text.split_terminator('\n'), |line| old.push(line))?;
    let keyed =
        old.iter().map(|line| vi.yield_point().and_then(|()| Ok((order.key(line, pattern.as_deref())?, *line))));
    let keyed: Vec<_> = keyed.collect::<Result<_>>()?;
    let new = if call.name == "uniq" {
        order.without_repeats(&keyed, call.bang)
    } else {
        order.sort(vi, keyed, call.bang)?
    };
    let head = old.iter().zip(&new).take_while(|(old, new)| old == new).count();
    let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(|(old, new)| old == new).count();
    let mut middle = String::new();
    vi.for_each(new[head..new.len() - tail].iter(), |line| middle.extend([line, "\n"]))?;
    let first = draft.replace_lines(lines, range.start + head..range.end - tail, &middle)?.start.saturating_sub(head);
    vi.mark_changed(first..first + new.len());
    vi.go_to_indent(first);
    vi.report_lines(old.len() - new.len(), || plural(old.len() - new.len(), "fewer line"));
    Ok(())
}

/// A stable merge sort, in steps short enough for other clients to get their turns.
fn sorted<'a>(vi: &Vi, mut items: Vec<(Key<'a>, &'a str)>) -> Result<Vec<(Key<'a>, &'a str)>> {
    if items.len() <= 4096 {
        items.sort_by(|one, other| one.0.cmp(&other.0));
        return vi.yield_point().map(|()| items);
    }
    let (count, later) = (items.len(), items.split_off(items.len() / 2));
    let mut later = sorted(vi, later)?.into_iter().peekable();
    let mut merged = Vec::with_capacity(count);
    for item in sorted(vi, items)? {
        vi.yield_point()?;
        merged.extend(std::iter::from_fn(|| later.next_if(|other| other.0 < item.0)));
        merged.push(item);
    }
    merged.extend(later);
    Ok(merged)
}
