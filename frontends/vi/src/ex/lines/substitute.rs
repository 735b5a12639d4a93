//! `:substitute`, `:&` and `:~`.

use std::ops::Range;
use std::rc::Rc;

use ropewalk_core::direct::Change;
use ropewalk_script::{Captures, Host, Pattern, Replacement, Subject, Syntax, limits, pattern_end};
use unicode_segmentation::UnicodeSegmentation;

use super::blocks::{Block, blocks};
use super::counted;
use crate::ex::{Call, plural, showing, split_while};
use crate::messages::Kind;
use crate::search::{not_found, undelimited};
use crate::{Buffer, Lines, Opt, Pos, Result, Vi, fail};

/// The new text of one command, with what it takes to note each replacement.
const MOST_BYTES: usize = 2 << 30;
const BYTES_PER_REPLACEMENT: usize = 48;

/// What `:&` repeats.
#[derive(Clone)]
pub(in crate::ex) struct Last {
    pub pattern: Rc<str>,
    replacement: Rc<str>,
    flags: Flags,
}

#[derive(Clone, Copy, Default)]
struct Flags {
    all: bool,
    asks: bool,
    only_counts: bool,
    may_miss: bool,
    ignores_case: Option<bool>,
    /// The command that shows the last line.
    prints: Option<&'static str>,
}

#[derive(Clone, Copy, Default)]
pub(in crate::ex) struct Tally {
    pub matches: usize,
    lines: usize,
    only_counted: bool,
}

impl Tally {
    pub(in crate::ex) fn report(self, vi: &Vi) {
        let matches = match (self.only_counted, self.matches) {
            (true, 1) => "1 match".into(),
            (true, count) => format!("{count} matches"),
            (false, count) if count > vi.count(Opt::Report) => plural(count, "substitution"),
            _ => return,
        };
        vi.say(Kind::Message, &format!("{matches} on {}", plural(self.lines, "line")));
    }
}

/// The delimiter, the pattern and the replacement, if the argument has them, and what follows.
pub(in crate::ex) fn split(argument: &str) -> (Option<(char, &str, &str)>, &str) {
    let mut chars = argument.chars();
    let Some(delimiter) = chars.next().filter(|c| !c.is_ascii_alphanumeric() && !"\\|\" ".contains(*c)) else {
        return (None, argument);
    };
    let (pattern, rest) = chars.as_str().split_at(pattern_end(chars.as_str(), delimiter));
    let (rest, mut is_escaped) = (rest.strip_prefix(delimiter).unwrap_or(rest), false);
    let end = rest.find(|c| {
        let was_escaped = std::mem::take(&mut is_escaped);
        is_escaped = c == '\\' && !was_escaped;
        c == delimiter && !was_escaped
    });
    let (replacement, flags) = rest.split_at(end.unwrap_or(rest.len()));
    (Some((delimiter, pattern, replacement)), flags.strip_prefix(delimiter).unwrap_or(flags))
}

/// Puts the previous replacement in place of `~`, and spells `&` as the magic syntax does.
fn with_previous(written: &str, previous: &str, is_magic: bool) -> Result<Rc<str>> {
    if written.starts_with("\\=") {
        return Ok(written.into());
    }
    let (mut text, mut chars) = (String::new(), written.chars());
    while let Some(c) = chars.next() {
        let escaped = if c == '\\' { chars.next() } else { None };
        match (escaped.unwrap_or(c), escaped.is_some() != is_magic) {
            ('~', true) if text.len() + previous.len() > limits::PATTERN => fail!("E1240: Resulting text too long"),
            ('~', true) => text.push_str(previous),
            ('&', is_special) => text.push_str(if is_special { "&" } else { "\\&" }),
            _ => text.extend([c].into_iter().chain(escaped)),
        }
    }
    Ok(text.into())
}

pub(in crate::ex) fn run(vi: &Vi, call: &Call) -> Result<()> {
    let (state, mut syntax) = (&vi.session.ex, vi.syntax());
    syntax.no_magic = call.name == "snomagic" || syntax.no_magic && call.name != "smagic";
    let (parts, rest) = if call.name.len() > 1 { split(call.argument) } else { (None, call.argument) };
    let (previous, searched) = (state.last_substitution.borrow().clone(), vi.session.search.pattern());
    let (letters, rest) = split_while(rest, |c| "&cegiInp#lr".contains(c));
    let mut flags = match &previous {
        Some(previous) if letters.starts_with('&') => previous.flags,
        _ => Flags { all: vi.flag(Opt::GDefault), ..Flags::default() },
    };
    for letter in letters.chars() {
        match letter {
            'g' => flags.all ^= true,
            'c' => flags.asks ^= true,
            'n' => flags.only_counts = true,
            'e' => flags.may_miss ^= true,
            'i' | 'I' => flags.ignores_case = Some(letter == 'i'),
            'p' => flags.prints = flags.prints.or(Some("print")),
            '#' => flags.prints = Some("number"),
            'l' => flags.prints = Some("list"),
            _ => {}
        }
    }
    let (range, "") = counted(vi, call, rest)? else { fail!("E488: Trailing characters") };
    let (pattern, replacement) = match (parts, previous) {
        (Some((delimiter, pattern, replacement)), _) => {
            let pattern: Rc<str> = undelimited(pattern, delimiter).into();
            let replacement = with_previous(replacement, &syntax.last_substitute, !syntax.no_magic)?;
            (if pattern.is_empty() { searched } else { Some(pattern) }, replacement)
        }
        (None, Some(last)) if call.name == "~" || letters.contains('r') => (searched, last.replacement),
        (None, Some(last)) => (Some(last.pattern), last.replacement),
        (None, None) if call.argument.starts_with(|c: char| c.is_ascii_alphabetic()) && letters.is_empty() => {
            fail!("E146: Regular expressions can't be delimited by letters")
        }
        (None, None) => fail!("E33: No previous substitute regular expression"),
    };
    let Some(source) = pattern else { fail!("E35: No previous regular expression") };
    if let Some(ignore_case) = flags.ignores_case {
        syntax = Syntax { ignore_case, smart_case: false, ..syntax };
    }
    let pattern = Pattern::compile(&source, &syntax, Subject::Lines)?;
    if parts.is_some() && !vi.task.state.ex.keeps_patterns.get() {
        vi.session.search.set_pattern(Some(source.clone()));
        vi.session.search.ignores_smart_case.set(false);
    }
    let is_expression = replacement.starts_with("\\=");
    if !is_expression {
        state.last_replacement.replace(replacement.clone());
    }
    state.last_substitution.replace(Some(Last { pattern: source.clone(), replacement: replacement.clone(), flags }));
    if !flags.only_counts {
        vi.check_modifiable()?;
    }
    let lines = vi.lines();
    let job = Job {
        vi,
        buffer: vi.buffer(),
        end: lines.span(lines.last()).end,
        lines,
        flags: Flags { asks: flags.asks && !flags.only_counts, ..flags },
        replacement: Replacement::parse(&replacement, Subject::Lines),
        written: replacement,
        is_expression,
        change: Change::default(),
        new_text: String::new(),
        tally: Tally { only_counted: flags.only_counts, ..Tally::default() },
        touched: None,
        sizes: (0, 0),
        stays_at_end: parts.is_none() && vi.window().wanted_column.get() == Some(usize::MAX),
        has_matched: false,
        is_over: false,
    };
    if job.run(&pattern, range)? || flags.may_miss || vi.task.state.ex.is_global() {
        return Ok(());
    }
    Err(not_found(&source))
}

struct Job<'a> {
    vi: &'a Vi<'a>,
    buffer: Rc<Buffer>,
    /// Every offset is in this snapshot, unless it is said to be new.
    lines: Lines,
    /// Of the last line. Its line end may be matched, but stays.
    end: usize,
    flags: Flags,
    replacement: Replacement,
    written: Rc<str>,
    is_expression: bool,
    change: Change,
    new_text: String,
    tally: Tally,
    /// From the first replacement to the new end of the last.
    touched: Option<Range<usize>>,
    /// Bytes inserted and deleted so far.
    sizes: (usize, usize),
    /// A repeat after `$` leaves the cursor at the end of the line.
    stays_at_end: bool,
    has_matched: bool,
    is_over: bool,
}

impl Job<'_> {
    /// Returns whether anything matched.
    fn run(mut self, pattern: &Pattern, range: Range<usize>) -> Result<bool> {
        let (vi, lines, global) = (self.vi, self.lines.clone(), &self.vi.task.state.ex.global);
        let cursor = vi.cursor();
        for block in blocks(&lines, range.clone(), pattern, global.get().is_some()) {
            vi.yield_point()?;
            self.search(pattern, &block)?;
            if self.is_over {
                break;
            }
        }
        drop(lines);
        let Self { buffer, lines, change, flags, tally, touched, has_matched, stays_at_end, .. } = self;
        if self.is_expression || touched.is_some() && !flags.asks {
            vi.set_cursor(cursor);
        }
        if let Some(touched) = touched {
            vi.note_jump();
            if !change.is_empty() {
                // Undo comes back to the first line that changed.
                vi.set_cursor(Pos::new(lines.pos(touched.start).line, 0));
            }
            let count = lines.count();
            vi.apply(&buffer, lines, change)?;
            let lines = buffer.lines();
            vi.mark_changed(range.start..(range.end + lines.count()).saturating_sub(count));
            match lines.pos(touched.end).line {
                _ if flags.asks => vi.set_cursor(lines.clamp_to_char(vi.cursor())),
                line if stays_at_end => vi.go_to_line_aiming(line, usize::MAX),
                line => vi.go_to_indent(line),
            }
        } else if tally.matches > 0 {
            vi.go_to_indent(cursor.line);
        }
        match global.get() {
            Some(Tally { matches, lines, .. }) => {
                global.set(Some(Tally { matches: matches + tally.matches, lines: lines + tally.lines, ..tally }));
            }
            None if tally.matches > 0 => tally.report(vi),
            None => {}
        }
        if let Some(name) = flags.prints.filter(|_| tally.matches > 0) {
            let line = vi.cursor().line + 1;
            showing::print(vi, &Call { name, first: line, last: line, ..Call::default() })?;
        }
        Ok(has_matched)
    }

    fn search(&mut self, pattern: &Pattern, block: &Block) -> Result<()> {
        let (text, mut from, needs_groups) = (&block.text, block.searched.start, self.replacement.needs_groups());
        // The end of the line of the last match, and the start of the next line.
        let (mut line_end, mut next_line, mut last_end, mut is_line_counted) = (0, 0, None, false);
        let mut captures = Captures::default();
        while from < block.searched.end && !self.is_over {
            if needs_groups {
                captures = pattern.captures_at(text, from)?.unwrap_or_default();
            } else {
                captures[0] = pattern.find_at(text, from)?;
            }
            let Some(found) = captures[0].clone().filter(|found| found.start < block.searched.end) else { break };
            if found.start >= next_line {
                ((line_end, next_line), is_line_counted) = (block.line_end(found.start), false);
            }
            // An empty match right after another is no match.
            if found.is_empty() && last_end == Some(found.end) {
                from = found.end + text[found.end..].graphemes(true).next().map_or(1, str::len);
            } else {
                self.vi.yield_point()?;
                if self.take(block, &captures, found.clone())? {
                    self.tally.lines += usize::from(!std::mem::replace(&mut is_line_counted, true));
                }
                (from, last_end) = (found.end, Some(found.end).filter(|end| *end < next_line));
            }
            if from < next_line && (!self.flags.all || from >= line_end && !pattern.spans_lines()) {
                from = next_line;
            }
        }
        Ok(())
    }

    /// Deals with one match. Returns whether it counts.
    fn take(&mut self, block: &Block, captures: &Captures, found: Range<usize>) -> Result<bool> {
        let old = (block.offset + found.start).min(self.end)..(block.offset + found.end).min(self.end);
        self.has_matched = true;
        let was_asked = self.flags.asks;
        if was_asked && !self.ask(old.start)? {
            return Ok(false);
        }
        self.tally.matches += 1;
        if self.is_expression && !was_asked {
            self.vi.set_cursor(self.lines.pos(old.start));
        }
        let new = match self.replacement.constant() {
            Some(constant) => constant,
            None => {
                self.new_text.clear();
                self.replacement.expand(self.vi, &block.text, captures, &mut self.new_text)?;
                &self.new_text
            }
        };
        if self.flags.only_counts {
            return Ok(true);
        }
        let new = self.lines.with_endings(new);
        self.sizes = (self.sizes.0 + new.len(), self.sizes.1 + old.len());
        if self.sizes.0 + self.tally.matches * BYTES_PER_REPLACEMENT > MOST_BYTES {
            fail!("E342: Out of memory: one substitution is limited to {} GiB", MOST_BYTES >> 30);
        }
        let first = self.touched.as_ref().map_or(old.start, |touched| touched.start);
        self.touched = Some(first..old.end + self.sizes.0 - self.sizes.1);
        self.change.push(old, &new);
        if was_asked {
            self.vi.set_cursor(Pos::new(self.vi.cursor().line, 0));
            self.vi.apply(&self.buffer, self.lines.clone(), std::mem::take(&mut self.change))?;
        }
        Ok(true)
    }

    fn ask(&mut self, offset: usize) -> Result<bool> {
        let vi = self.vi;
        vi.set_cursor(self.buffer.lines().pos(offset + self.sizes.0 - self.sizes.1));
        loop {
            vi.session.messages.clear();
            vi.session.messages.add(Kind::Echo, &format!("replace with {} (y/n/a/q/l)?", self.written));
            vi.session.touch();
            let key = vi.ask_key();
            vi.session.messages.clear();
            match &*key? {
                "y" => return Ok(true),
                "n" => return Ok(false),
                "a" => {
                    self.flags.asks = false;
                    return Ok(true);
                }
                answer @ ("l" | "q" | "\x1b") => {
                    self.is_over = true;
                    return Ok(answer == "l");
                }
                _ => {}
            }
        }
    }
}
