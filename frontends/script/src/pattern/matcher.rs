//! Tries a pattern at one place, by backtracking. It alone knows all that a pattern can mean.
//!
//! The regex crates have no way to ask the editor about a position, which `\%V`, `\%#` and 'iskeyword' need.

use foldhash::HashSet;

use super::program::Instruction;
use super::tree::{Assertion, Bounds, Look, Set, is_composing};
use super::{Captures, Compiled, Landmarks, Locator, Subject};
use crate::limits::BACKTRACKING;
use crate::text::lower;
use crate::{Result, fail};

const UNSET: usize = usize::MAX;
/// After this many steps it notes where it has been, so that it does not take exponential time.
const UNWATCHED_STEPS: usize = 1 << 12;
/// Entries on the stack, and places noted.
const MOST_ENTRIES: usize = 2 << 20;

/// What is left to try, or to undo, if what comes after fails.
enum Entry {
    Resume {
        address: usize,
        at: usize,
    },
    /// A run has got to `at`, and can give characters back down to `floor`.
    Shorten {
        address: usize,
        floor: usize,
        at: usize,
    },
    /// A lazy run has got to `at`, and may take `left` more.
    Lengthen {
        address: usize,
        left: usize,
        at: usize,
    },
    Restore {
        slot: usize,
        value: usize,
    },
}

pub(super) struct Matcher<'a> {
    pattern: &'a Compiled,
    text: &'a str,
    surroundings: Option<(&'a dyn Locator, &'a Landmarks)>,
    slots: Vec<usize>,
    stack: Vec<Entry>,
    /// Addresses with the positions at which they have been tried.
    visited: HashSet<(usize, usize)>,
    steps: usize,
    /// The count of steps at which the current attempt is given up.
    last_step: usize,
}

impl<'a> Matcher<'a> {
    pub(super) fn new(
        pattern: &'a Compiled,
        text: &'a str,
        surroundings: Option<(&'a dyn Locator, &'a Landmarks)>,
    ) -> Self {
        let visited = HashSet::default();
        Self { pattern, text, surroundings, slots: Vec::new(), stack: Vec::new(), visited, steps: 0, last_step: 0 }
    }

    /// The match that starts just there. Call it with rising offsets, until one matches.
    pub(super) fn attempt(&mut self, start: usize) -> Result<Option<Captures>> {
        let allowed = self.text.len().saturating_mul(16);
        let in_all = allowed.saturating_add(*BACKTRACKING.end());
        self.last_step = in_all.min(self.steps + allowed.clamp(*BACKTRACKING.start(), *BACKTRACKING.end()));
        self.slots.resize(self.pattern.program.slots, UNSET);
        let Some(end) = self.run(0, start, None)? else { return Ok(None) };
        let slot = |index: usize| Some(self.slots[index]).filter(|at| *at != UNSET);
        let first = slot(0).unwrap_or(start).max(start);
        let mut captures: Captures = std::array::from_fn(|group| {
            slot(2 * group).zip(slot(2 * group + 1)).map(|(start, end)| start..end.max(start))
        });
        captures[0] = Some(first..slot(1).unwrap_or(end).max(first));
        Ok(Some(captures))
    }

    fn spend(&mut self, steps: usize) -> Result<()> {
        self.steps += steps;
        if self.steps > self.last_step || self.stack.len() > MOST_ENTRIES {
            fail!("E363: Pattern uses more memory than 'maxmempattern': it backtracks too often or too deep");
        }
        Ok(())
    }

    /// Runs from an address up to its `Match`, and gives the position there, which may have to be `goal`.
    /// If it fails, it leaves the slots as it found them.
    fn run(&mut self, first: usize, mut at: usize, goal: Option<usize>) -> Result<Option<usize>> {
        let base = self.stack.len();
        let instructions = &self.pattern.program.instructions;
        // What has failed once fails again, unless it depends on a group, or is part of a look-around.
        let may_note = first == 0 && !self.pattern.properties.has_back_references;
        let mut address = first;
        loop {
            self.spend(1)?;
            let instruction = &instructions[address];
            let branches = matches!(instruction, Instruction::Split(..) | Instruction::Run(..));
            let is_futile = may_note && branches && self.steps > UNWATCHED_STEPS && self.was_visited(address, at);
            let next = match instruction {
                _ if is_futile => None,
                Instruction::Match if goal.is_none_or(|goal| goal == at) => return Ok(Some(at)),
                _ => self.execute(instruction, address, at)?,
            };
            match next.or_else(|| self.backtrack(base)) {
                Some(next) => (address, at) = next,
                None => return Ok(None),
            }
        }
    }

    fn was_visited(&mut self, address: usize, at: usize) -> bool {
        match self.visited.len() {
            ..MOST_ENTRIES => !self.visited.insert((address, at)),
            _ => self.visited.contains(&(address, at)),
        }
    }

    /// The next address and position, unless the instruction fails.
    fn execute(&mut self, instruction: &Instruction, address: usize, at: usize) -> Result<Option<(usize, usize)>> {
        let rest = &self.text[at..];
        let end = match instruction {
            Instruction::Char(c, may_be_composed) => {
                let after = rest.strip_prefix(*c).filter(|after| *may_be_composed || !after.starts_with(is_composing));
                after.map(|_| at + c.len_utf8())
            }
            Instruction::Run(set, bounds) => self.take_run(set, *bounds, address, at)?,
            Instruction::Cluster(base, wanted) => rest.chars().next().and_then(|first| {
                let end = self.after_composing(at + first.len_utf8());
                let has_all = wanted.iter().all(|&c| self.text[at..end].contains(c));
                (has_all && base.is_none_or(|base| self.is_same(base, first))).then_some(end)
            }),
            Instruction::Composing => Some(self.after_composing(at)),
            Instruction::Assert(assertion) => self.holds(*assertion, at).then_some(at),
            Instruction::Save(slot) => {
                self.stack.push(Entry::Restore { slot: *slot, value: std::mem::replace(&mut self.slots[*slot], at) });
                Some(at)
            }
            Instruction::BackReference(group) => {
                // A group that took no part matches nothing, rather than failing.
                let wanted = self.text.get(self.slots[2 * group]..self.slots[2 * group + 1]).unwrap_or_default();
                let mut chars = rest.chars();
                let is_same = wanted.chars().all(|c| chars.next().is_some_and(|other| self.is_same(c, other)));
                self.spend((rest.len() - chars.as_str().len()) / 8)?;
                is_same.then_some(self.text.len() - chars.as_str().len())
            }
            Instruction::Split(first, second) => {
                self.stack.push(Entry::Resume { address: *second, at });
                return Ok(Some((*first, at)));
            }
            Instruction::Jump(target) => return Ok(Some((*target, at))),
            Instruction::Again { address, slot } if self.slots[*slot] != at => return Ok(Some((*address, at))),
            Instruction::Again { .. } => Some(at),
            Instruction::Look(look, next) => return Ok(self.look(*look, address + 1, at)?.map(|at| (*next, at))),
            Instruction::Match => None,
        };
        Ok(end.map(|end| (address + 1, end)))
    }

    /// The latest thing that is left to try, of those on the stack above `base`.
    fn backtrack(&mut self, base: usize) -> Option<(usize, usize)> {
        while self.stack.len() > base {
            match self.stack.pop()? {
                Entry::Resume { address, at } => return Some((address, at)),
                Entry::Restore { slot, value } => self.slots[slot] = value,
                Entry::Shorten { address, floor, at } => {
                    let at = self.previous(at).max(floor);
                    self.stack.extend((at > floor).then_some(Entry::Shorten { address, floor, at }));
                    return Some((address + 1, at));
                }
                Entry::Lengthen { address, left, at } => {
                    if let Instruction::Run(set, _) = &self.pattern.program.instructions[address]
                        && let Some(at) = self.after_member(set, at)
                    {
                        self.stack.extend((left > 1).then_some(Entry::Lengthen { address, left: left - 1, at }));
                        return Some((address + 1, at));
                    }
                }
            }
        }
        None
    }

    fn take_run(&mut self, set: &Set, bounds: Bounds, address: usize, start: usize) -> Result<Option<usize>> {
        let mut floor = start;
        for _ in 0..bounds.least {
            let Some(next) = self.after_member(set, floor) else {
                return self.spend((floor - start) / 8).map(|()| None);
            };
            floor = next;
        }
        let left = bounds.most.map_or(usize::MAX, |most| (most - bounds.least) as usize);
        let mut at = floor;
        if bounds.is_lazy {
            self.stack.extend((left > 0).then_some(Entry::Lengthen { address, left, at }));
        } else {
            at = std::iter::successors(Some(at), |&at| self.after_member(set, at))
                .take(left.saturating_add(1))
                .last()
                .unwrap_or(at);
            self.stack.extend((at > floor).then_some(Entry::Shorten { address, floor, at }));
        }
        self.spend((at - start) / 8).map(|()| Some(at))
    }

    fn look(&mut self, look: Look, address: usize, at: usize) -> Result<Option<usize>> {
        let base = self.stack.len();
        let (end, is_wanted) = match look {
            Look::Atomic => (self.run(address, at, None)?, true),
            Look::Ahead { is_wanted } => (self.run(address, at, None)?.map(|_| at), is_wanted),
            Look::Behind { is_wanted, bytes, characters } => {
                (self.look_behind(address, at, bytes, characters)?, is_wanted)
            }
        };
        // Nothing within it is tried again, but its groups are undone if what follows fails.
        let inner = self.stack.split_off(base);
        self.stack.extend(inner.into_iter().filter(|entry| matches!(entry, Entry::Restore { .. })));
        Ok(if is_wanted { end } else { end.is_none().then_some(at) })
    }

    /// Tries each start from the nearest on, as far back as the start of the line before.
    fn look_behind(&mut self, address: usize, end: usize, bytes: usize, characters: usize) -> Result<Option<usize>> {
        let mut start = end;
        let mut limit = end.saturating_sub(bytes);
        let mut may_leave_line = self.pattern.properties.spans_lines;
        for _ in 0..=characters {
            if self.run(address, start, Some(end))?.is_some() {
                return Ok(Some(end));
            }
            let leaves_line = self.is_in_lines() && self.text[..start].ends_with('\n');
            if start <= limit || leaves_line && !std::mem::take(&mut may_leave_line) {
                break;
            }
            start = self.previous(start);
            limit = if leaves_line { start.saturating_sub(bytes) } else { limit };
        }
        Ok(None)
    }

    fn is_in_lines(&self) -> bool {
        self.pattern.subject == Subject::Lines
    }

    fn is_same(&self, a: char, b: char) -> bool {
        a == b || self.pattern.properties.ignore_case && lower(a) == lower(b)
    }

    fn after_composing(&self, at: usize) -> usize {
        match self.text.as_bytes().get(at) {
            Some(0xcc..) => self.text.len() - self.text[at..].trim_start_matches(is_composing).len(),
            _ => at,
        }
    }

    /// The length of the line ending at an offset, or 0.
    fn ending_at(&self, at: usize) -> usize {
        match self.text.as_bytes()[at..] {
            [b'\n', ..] => 1,
            [b'\r', b'\n', ..] if self.is_in_lines() => 2,
            _ => 0,
        }
    }

    fn after_member(&self, set: &Set, at: usize) -> Option<usize> {
        let c = self.text[at..].chars().next()?;
        match self.ending_at(at) {
            0 => set.contains(c).then(|| self.after_composing(at + c.len_utf8())),
            length => (set.has_line_end || !self.is_in_lines() && set.contains(c)).then_some(at + length),
        }
    }

    /// The start of the character, with its composing ones, or of the line ending, that ends at an offset.
    fn previous(&self, at: usize) -> usize {
        let before = &self.text[..at];
        let base = before.trim_end_matches(is_composing);
        match base.chars().next_back() {
            Some('\n') if base.len() < at => base.len(),
            Some('\n') if self.is_in_lines() && base.ends_with("\r\n") => at - 2,
            last => base.len() - last.map_or(0, char::len_utf8),
        }
    }

    fn holds(&self, assertion: Assertion, at: usize) -> bool {
        let (before, after) = self.text.split_at(at);
        match assertion {
            Assertion::LineStart => at == 0 || self.is_in_lines() && before.ends_with('\n'),
            Assertion::LineEnd => after.is_empty() || self.is_in_lines() && self.ending_at(at) > 0,
            Assertion::TextStart => at == 0,
            Assertion::TextEnd => after.is_empty() || self.is_in_lines() && self.ending_at(at) == after.len(),
            Assertion::WordStart | Assertion::WordEnd => {
                let left = self.pattern.keywords.class_of(before.trim_end_matches(is_composing).chars().next_back());
                let right = self.pattern.keywords.class_of(after.chars().next());
                left != right && if matches!(assertion, Assertion::WordStart) { right } else { left }.is_word()
            }
            Assertion::At(place) => match self.surroundings {
                Some((locator, landmarks)) => place.is_at(at, locator, landmarks),
                None => place.is_after_text(before),
            },
        }
    }
}
