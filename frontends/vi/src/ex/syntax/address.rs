//! Ranges: reading them, and working out what they mean.

use ropewalk_script::pattern_end;

use crate::ex::table::Unit;
use crate::ex::{BLANKS, leading_number};
use crate::search::{Seek, undelimited};
use crate::{Opt, Pos, Result, Vi, fail};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::ex) enum Term<'a> {
    Number(usize),
    Current,
    Last,
    Mark(char),
    /// With its delimiter.
    Search(char, &'a str),
    Offset(i64),
    /// `%`
    All,
    /// `*`
    Selection,
    /// `,`, or `;`, which also moves the cursor.
    Separator {
        moves: bool,
    },
}

/// Reads the range that starts `text`. Returns the rest too.
pub(in crate::ex) fn read(mut text: &str) -> (Vec<Term<'_>>, &str) {
    let mut terms = Vec::new();
    loop {
        text = text.trim_start_matches(BLANKS);
        let mut chars = text.chars();
        let (first, after) = (chars.next(), chars.as_str());
        let starts_address = matches!(terms.last(), None | Some(Term::Separator { .. }));
        let term;
        (term, text) = match (first, chars.next()) {
            (Some('0'..='9'), _) => {
                let (number, rest) = leading_number(text);
                let number = number.unwrap_or(0);
                (if starts_address { Term::Number(number) } else { Term::Offset(number as i64) }, rest)
            }
            (Some(sign @ ('+' | '-')), _) => {
                let (number, rest) = leading_number(after);
                (Term::Offset(number.unwrap_or(1) as i64 * if sign == '+' { 1 } else { -1 }), rest)
            }
            (Some(delimiter @ ('/' | '?')), _) => {
                let (pattern, rest) = after.split_at(pattern_end(after, delimiter));
                (Term::Search(delimiter, pattern), rest.get(1..).unwrap_or_default())
            }
            (Some('\\'), Some(delimiter @ ('/' | '?' | '&'))) => (Term::Search(delimiter, ""), chars.as_str()),
            (Some(separator @ (',' | ';')), _) => (Term::Separator { moves: separator == ';' }, after),
            (Some('\''), Some(name)) if starts_address => (Term::Mark(name), chars.as_str()),
            (Some('.'), _) if starts_address => (Term::Current, after),
            (Some('$'), _) if starts_address => (Term::Last, after),
            (Some('%'), _) if starts_address => (Term::All, after),
            (Some('*'), _) if starts_address => (Term::Selection, after),
            _ => return (terms, text),
        };
        terms.push(term);
    }
}

impl Vi<'_> {
    pub(in crate::ex) fn current_of(&self, unit: Unit) -> i64 {
        match unit {
            Unit::Line => self.cursor().line as i64 + 1,
            Unit::Buffer | Unit::LoadedBuffer => self.buffer().number,
            Unit::Window => self.tab().number_of(&self.window()).unwrap_or(1) as i64,
            Unit::Tab => self.session.tab_number(&self.tab()).unwrap_or(1) as i64,
            Unit::Argument => (self.place_in_arguments().index as i64 + 1).min(self.last_of(unit)),
            Unit::Entry if self.buffer().shown_stack().is_some() => self.current_of(Unit::Line),
            Unit::Entry => self.session.ex.quickfix.current().map_or(1, |list| list.index.get() as i64 + 1),
            Unit::Count | Unit::Unsigned => 1,
        }
    }

    pub(in crate::ex) fn last_of(&self, unit: Unit) -> i64 {
        match unit {
            Unit::Line => self.lines().count() as i64,
            Unit::Buffer | Unit::LoadedBuffer => self.buffer_numbers(unit).pop().unwrap_or(1),
            Unit::Window => self.tab().numbered_windows().len() as i64,
            Unit::Tab => self.session.tabs.count() as i64,
            Unit::Argument => self.place_in_arguments().len() as i64,
            Unit::Count | Unit::Unsigned | Unit::Entry => i32::MAX.into(),
        }
    }

    /// The numbers that an address of this unit may name, in order.
    fn buffer_numbers(&self, unit: Unit) -> Vec<i64> {
        let all = self.session.known_buffers().into_iter();
        all.filter(|it| unit == Unit::Buffer || self.session.has_loaded(it)).map(|it| it.number).collect()
    }

    pub(super) fn is_within(&self, first: i64, last: i64, unit: Unit) -> bool {
        match unit {
            Unit::Buffer => first >= 0,
            Unit::LoadedBuffer => self.buffer_numbers(unit).first() <= Some(&first) && last <= self.last_of(unit),
            Unit::Argument => first >= 0 && last <= self.last_of(unit).max(1),
            _ => first >= 0 && last <= self.last_of(unit),
        }
    }

    /// An offset counts the buffers that there are, and stops at the first or the last.
    fn moved_by(&self, from: i64, offset: i64, unit: Unit) -> i64 {
        if !matches!(unit, Unit::Buffer | Unit::LoadedBuffer) {
            return from + offset;
        }
        let numbers = self.buffer_numbers(unit).into_iter();
        let steps = offset.unsigned_abs() as usize;
        let reached = match offset {
            0.. => numbers.filter(|number| *number > from).take(steps).last(),
            _ => numbers.rev().filter(|number| *number < from).take(steps).last(),
        };
        reached.unwrap_or(from)
    }

    /// The value of each address, unchecked.
    pub(in crate::ex) fn resolve(&self, terms: &[Term], unit: Unit) -> Result<Vec<i64>> {
        let (mut found, mut value, mut current) = (Vec::new(), None, self.current_of(unit));
        for term in terms {
            value = Some(match *term {
                Term::Number(number) => number as i64,
                Term::Current | Term::Last | Term::All | Term::Offset(_) if unit == Unit::Unsigned => {
                    fail!("E16: Invalid range")
                }
                Term::Current => current,
                Term::Last => self.last_of(unit),
                Term::Offset(offset) if unit == Unit::Line && !found.is_empty() && value.unwrap_or(current) > 0 => {
                    let line = value.unwrap_or(current);
                    (self.fold_last(line as usize - 1) as i64 + 1).max(line) + offset
                }
                Term::Offset(offset) => self.moved_by(value.unwrap_or(current), offset, unit),
                Term::All => {
                    found.push(match unit {
                        Unit::LoadedBuffer => self.buffer_numbers(unit).first().copied().unwrap_or(1),
                        _ => self.last_of(unit).min(1),
                    });
                    self.last_of(unit)
                }
                Term::Separator { moves } => {
                    found.push(value.take().unwrap_or(current));
                    if let (true, Some(&line)) = (moves, found.last()) {
                        current = line;
                        if unit == Unit::Line && line > 0 {
                            self.set_cursor(self.lines().clamp_to_char(Pos::new(line as usize - 1, self.cursor().col)));
                        }
                    }
                    continue;
                }
                _ if unit != Unit::Line => fail!("E16: Invalid range"),
                Term::Mark(name) => self.line_of_mark(name)?,
                Term::Selection => {
                    found.push(self.line_of_mark('<')?);
                    self.line_of_mark('>')?
                }
                Term::Search(delimiter, source) => self.line_of_match(delimiter, source, value.unwrap_or(current))?,
            });
        }
        found.extend((!terms.is_empty()).then(|| value.unwrap_or(current)));
        Ok(found)
    }

    fn line_of_mark(&self, name: char) -> Result<i64> {
        match self.find_mark(name) {
            Some((buffer, pos)) if buffer.id == self.buffer().id => Ok(pos.line as i64 + 1),
            None if !name.is_ascii_alphanumeric() && !"<>[]'`\"^.(){}".contains(name) => fail!("E78: Unknown mark"),
            _ => fail!("E20: Mark not set"),
        }
    }

    fn line_of_match(&self, delimiter: char, source: &str, from: i64) -> Result<i64> {
        let (lines, backward) = (self.lines(), delimiter == '?');
        let source =
            if source.is_empty() { self.recalled_pattern(Some(delimiter))? } else { undelimited(source, delimiter) };
        let pattern = self.command_pattern(&source)?;
        self.session.search.is_backward.set(backward);
        let line = ((from - 1).max(0) as usize).min(lines.last());
        let line = if from <= 0 {
            line
        } else if backward {
            self.fold_start(line)
        } else {
            self.fold_last(line)
        };
        let start = Pos::new(line, if backward || from <= 0 { 0 } else { lines.len(line) });
        let how = Seek { backward, wrap: self.flag(Opt::WrapScan), accept_here: from <= 0, ..Seek::default() };
        let tick = self.buffer().tick();
        match self.seek(&lines, &pattern, start, how)? {
            // The lines of the whole range may have moved.
            _ if self.buffer().tick() != tick => {
                fail!("E787: Buffer changed unexpectedly: it was edited during the search")
            }
            Some(found) => Ok(found.range.start.line as i64 + 1),
            None => Err(how.failure(&self.spelled_pattern(&source))),
        }
    }

    pub(in crate::ex) fn command_pattern(&self, source: &str) -> Result<std::rc::Rc<ropewalk_script::Pattern>> {
        self.pattern(source, !self.task.state.ex.keeps_patterns.get())
    }

    /// What `\/`, `\?` or `\&` stands for, given its sign. Empty means the last pattern of any command.
    pub(in crate::ex) fn recalled_pattern(&self, sign: Option<char>) -> Result<String> {
        match (sign, &*self.session.ex.last_substitution.borrow()) {
            (Some('&'), Some(last)) => Ok(last.pattern.to_string()),
            (Some('&'), None) => fail!("E33: No previous substitute regular expression"),
            _ => Ok(String::new()),
        }
    }

    /// The last pattern in place of an empty one.
    pub(in crate::ex) fn spelled_pattern(&self, source: &str) -> String {
        self.session.search.pattern().as_deref().filter(|_| source.is_empty()).unwrap_or(source).into()
    }

    /// The first address of `text`, from 0 to the last line.
    pub(in crate::ex) fn destination(&self, text: &str) -> Result<usize> {
        let (terms, _) = read(text);
        match self.resolve(&terms, Unit::Line)?.first() {
            Some(&line) if (0..=self.last_of(Unit::Line)).contains(&line) => Ok(line as usize),
            _ => fail!("E16: Invalid range"),
        }
    }
}
