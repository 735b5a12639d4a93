//! `:substitute`, `:&` and `:~`.

use std::ops::Range;
use std::rc::Rc;

use ropewalk_core::direct::Change;
use ropewalk_script::{Captures, Pattern, Replacement, Subject};

use super::blocks::{Block, blocks};
use super::counted;
use super::substitute_syntax::{Flags, Request, read};
pub(in crate::ex) use super::substitute_syntax::{Last, split};
use crate::ex::{Call, plural, showing};
use crate::messages::Kind;
use crate::search::not_found;
use crate::{Buffer, Lines, Opt, Pos, Result, Vi, fail};

/// The new text of one command, with what it takes to note each replacement.
const MOST_BYTES: usize = 2 << 30;
const BYTES_PER_REPLACEMENT: usize = 48;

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

pub(in crate::ex) fn run(vi: &Vi, call: &Call) -> Result<()> {
    let Request { pattern, source, replacement, flags, is_repeat, rest } = read(vi, call.name, call.argument)?;
    let is_expression = replacement.starts_with("\\=");
    if !vi.keeps_patterns() {
        let state = &vi.session.ex;
        if !is_repeat {
            vi.remember_pattern(source.clone(), false);
        }
        if !is_expression {
            state.last_replacement.replace(replacement.clone());
        }
        state.last_substitution.replace(Some(Last {
            pattern: source.clone(),
            replacement: replacement.clone(),
            flags,
        }));
    }
    let (range, "") = counted(vi, call, rest)? else { fail!("E488: Trailing characters: {rest}") };
    if !flags.only_counts {
        vi.check_text_unlocked()?;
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
        stays_at_end: is_repeat && vi.window().wanted_column.get() == Some(usize::MAX),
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
            self.search(&lines, pattern, &block)?;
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

    fn search(&mut self, lines: &Lines, pattern: &Pattern, block: &Block) -> Result<()> {
        let mut counted_line = None;
        for found in block.matches(lines, pattern, self.flags.all, self.replacement.needs_groups()) {
            let (captures, line_end) = found?;
            self.vi.yield_point()?;
            if self.take(block, &captures, captures[0].clone().unwrap_or_default())? {
                self.tally.lines += usize::from(counted_line.replace(line_end) != Some(line_end));
            }
            if self.is_over {
                break;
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
                // The offsets of the matches to come hold only while the text stays as it is.
                self.vi.locking_text(|| self.replacement.expand(self.vi, &block.text, captures, &mut self.new_text))?;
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
