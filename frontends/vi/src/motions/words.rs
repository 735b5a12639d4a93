//! Motions by words.

use std::ops::Range;

use super::{Class, Classes, Motion, Origin, Step, Walker};
use crate::operators::Operator;
use crate::{Lines, Pos, Result, Vi};

/// A walker that knows words. Each move returns false if the text ends before it can start or finish.
#[derive(Clone)]
pub(crate) struct Words<'a> {
    pub(crate) walker: Walker<'a>,
    classes: Classes,
    /// The text ended in the course of a move, which does for all the moves of a count.
    ran_out: bool,
}

impl<'a> Words<'a> {
    pub(crate) fn new(vi: &'a Vi<'a>, lines: &'a Lines, pos: Pos, is_big: bool) -> Self {
        Self { walker: Walker::new(vi, lines, pos), classes: vi.classes(is_big), ran_out: false }
    }

    pub(crate) fn class(&self) -> Class {
        self.classes.of(self.walker.char())
    }

    pub(crate) fn is_on_blank(&self) -> bool {
        self.class() == Class::Blank
    }

    /// Steps for as long as `goes_on`. False if it gets stuck, or with `in_line`, if it leaves the line's characters.
    fn skip(&mut self, forward: bool, in_line: bool, goes_on: impl Fn(&Self) -> bool) -> Result<bool> {
        while goes_on(self) {
            match self.walker.step(forward)? {
                Step::Stuck => {
                    self.ran_out = true;
                    return Ok(false);
                }
                Step::OntoEnd | Step::Crossed if in_line => return Ok(false),
                _ => {}
            }
        }
        Ok(true)
    }

    /// An empty line counts as a word.
    fn is_between_words(&self) -> bool {
        self.is_on_blank() && !self.walker.is_on_empty_line()
    }

    /// To the first character of the word or the blanks that it is on.
    pub(crate) fn back_to_start(&mut self) -> Result<()> {
        let class = self.class();
        while self.walker.left()? {
            if self.class() != class {
                return self.walker.forward().map(drop);
            }
        }
        Ok(())
    }

    pub(crate) fn next_start(&mut self, in_line: bool) -> Result<bool> {
        let (class, is_on_last_line) = (self.class(), self.walker.pos().line == self.walker.lines.last());
        match self.walker.forward()? {
            Step::Within => {}
            _ if is_on_last_line => return Ok(false),
            _ if in_line => return Ok(true),
            _ => {}
        }
        if class == Class::Blank || self.skip(true, in_line, |it| it.class() == class)? {
            self.skip(true, in_line, Self::is_between_words)?;
        }
        Ok(true)
    }

    /// With `stays`, one that is on the start of a word already does not go to the word before.
    pub(crate) fn previous_start(&mut self, stays: bool) -> Result<bool> {
        let class = self.class();
        if self.walker.backward()? == Step::Stuck {
            return Ok(false);
        } else if !stays || class == self.class() || class == Class::Blank {
            if !self.skip(false, false, Self::is_between_words)? || self.is_on_blank() {
                return Ok(true);
            }
            let class = self.class();
            if !self.skip(false, false, |it| it.class() == class)? {
                return Ok(true);
            }
        }
        self.walker.forward().map(|_| true)
    }

    /// With `stays`, one that is on the end of a word already does not go to the next.
    pub(crate) fn next_end(&mut self, stays: bool, stops_at_empty_line: bool) -> Result<bool> {
        let class = self.class();
        if self.walker.forward()? == Step::Stuck {
            return Ok(false);
        }
        if class == Class::Blank || class == self.class() || !stays {
            let is_gap = |it: &Self| if stops_at_empty_line { it.is_between_words() } else { it.is_on_blank() };
            if !self.skip(true, false, is_gap)? {
                return Ok(false);
            } else if self.is_on_blank() {
                return Ok(true);
            }
            let class = self.class();
            self.skip(true, false, |it| it.class() == class)?;
        }
        self.walker.backward().map(|_| true)
    }

    pub(crate) fn previous_end(&mut self, in_line: bool) -> Result<bool> {
        let class = self.class();
        match self.walker.backward()? {
            Step::Stuck => return Ok(false),
            Step::Crossed if in_line => return Ok(true),
            _ => {}
        }
        if class == Class::Blank || self.skip(false, in_line, |it| it.class() == class)? {
            self.skip(false, in_line, Self::is_between_words)?;
        }
        Ok(true)
    }
}

/// Makes a move `count` times, telling it how many are left. Returns where it ends, and whether all succeeded.
fn repeat(
    from: &Origin,
    is_big: bool,
    forward: bool,
    mut make: impl FnMut(&mut Words, usize) -> Result<bool>,
) -> Result<(Pos, bool)> {
    let mut words = Words::new(from.vi, from.lines, from.at, is_big);
    for left in (0..from.count).rev() {
        // A closed fold is one word.
        if let Some(fold) = from.vi.closed_fold(words.walker.pos().line) {
            let last = from.lines.clamp_to_char(from.lines.end_of(fold.end - 1));
            words.walker.jump(if forward { last } else { Pos::new(fold.start, 0) });
        }
        if !make(&mut words, left)? {
            return Ok((words.walker.pos(), false));
        } else if words.ran_out {
            break;
        }
    }
    Ok((words.walker.pos(), true))
}

/// An operator takes what there is, even if there are too few words.
fn ending_forward(from: &Origin, (to, succeeded): (Pos, bool), is_inclusive: bool) -> Result<Motion> {
    let window = from.vi.window();
    let stays_on_end = from.anchor.is_some() || window.is_virtual() || window.has_virtual_edit("onemore");
    let on_char = if !stays_on_end && to > from.at { from.lines.clamp_to_char(to) } else { to };
    if !succeeded && !from.has_operator() {
        return from.stop_at(on_char);
    }
    Ok(Motion::inclusive_if(is_inclusive || on_char != to, on_char))
}

pub(super) fn forward(from: &Origin, is_big: bool) -> Result<Motion> {
    let is_on_word = from.lines.char_at(from.at).is_some_and(|c| !super::is_blank(c));
    if is_on_word && from.command.operator == Some(Operator::Change) && from.vi.is_vi_compatible('_') {
        return to_end(from, is_big, true);
    }
    ending_forward(
        from,
        repeat(from, is_big, true, |words, left| words.next_start(left == 0 && from.has_operator()))?,
        false,
    )
}

pub(super) fn to_end(from: &Origin, is_big: bool, stays: bool) -> Result<Motion> {
    let moved = repeat(from, is_big, true, |words, left| words.next_end(stays && left + 1 == from.count, false))?;
    ending_forward(from, moved, true)
}

pub(super) fn backward(from: &Origin, is_big: bool) -> Result<Motion> {
    let (to, succeeded) = repeat(from, is_big, false, |words, _| words.previous_start(false))?;
    if succeeded { Ok(Motion::exclusive(to)) } else { from.stop_at(to) }
}

pub(super) fn to_previous_end(from: &Origin, is_big: bool) -> Result<Motion> {
    let (to, succeeded) = repeat(from, is_big, false, |words, _| words.previous_end(false))?;
    if succeeded { Ok(Motion::inclusive(to)) } else { from.stop_at(to) }
}

impl Vi<'_> {
    /// The first keyword at or after a position in its line, or failing that the first run of other non-blanks.
    pub(crate) fn word_near(&self, lines: &Lines, pos: Pos, is_big: bool) -> Result<Option<Range<Pos>>> {
        for wants_keyword in [true, false] {
            let mut words = Words::new(self, lines, pos, is_big);
            let is_passed = |it: &Words| it.is_on_blank() || wants_keyword && it.class() == Class::Punctuation;
            if words.walker.char().is_some() && words.skip(true, true, is_passed)? {
                words.back_to_start()?;
                let (start, class) = (words.walker.pos(), words.class());
                words.skip(true, true, |it| it.class() == class)?;
                return Ok(Some(start..words.walker.pos()));
            }
        }
        Ok(None)
    }

    /// The keyword, or the run of non-blanks, at or after the cursor.
    pub(crate) fn word_at_cursor(&self, is_big: bool) -> Option<String> {
        let lines = self.lines();
        self.word_near(&lines, lines.clamp_to_char(self.cursor()), is_big).ok()?.map(|word| lines.slice(word))
    }
}
