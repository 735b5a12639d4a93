//! The keys that make, delete, open and close folds.

use std::ops::Range;

use super::levels::Method;
use super::tree::{self, Span, State};
use crate::normal::Command;
use crate::{Opt, Result, Value, Vi, fail};

/// Of folds that are made by hand.
const DEEPEST_MANUAL: usize = 100;

impl Vi<'_> {
    /// Every key that starts with `z` and is about folds, but the operator and the motions.
    pub(crate) fn fold_key(&self, command: &Command) -> Result<()> {
        let window = self.folded_window();
        let is_visual = window.visual.get().is_some();
        let (line, other) = (window.cursor().line, window.anchor().line);
        let lines = if is_visual { line.min(other)..line.max(other) + 1 } else { line..line + 1 };
        let name = command.name.as_str();
        if is_visual && matches!(name, "zo" | "zO" | "zc" | "zC" | "zd" | "zD" | "zF") {
            let start = window.cursor().min(window.anchor());
            self.end_visual();
            window.set_cursor(start);
        }
        let is_closed = window.closed_fold(line).is_some();
        let level = window.options.count(Opt::FoldLevel);
        let repeat = |opens| {
            let times = if is_visual { 1 } else { command.times().min(DEEPEST_MANUAL) };
            (0..times).try_for_each(|_| self.set_folds_open(lines.clone(), opens, false))
        };
        match name {
            "zo" => repeat(true)?,
            "zc" => repeat(false)?,
            "za" => repeat(is_closed)?,
            "zO" | "zC" => self.set_folds_open(lines.clone(), name == "zO", true)?,
            "zA" => self.set_folds_open(line..line + 1, is_closed, true)?,
            "zv" => self.open_folds_at_cursor(),
            "zx" | "zX" => {
                window.forget_fold_levels();
                self.folded_window().apply_fold_level();
                if name == "zx" {
                    window.unfold(line);
                }
            }
            "zm" => self.set_fold_level(level.saturating_sub(command.times())),
            "zM" => self.set_fold_level(0),
            "zr" => self.set_fold_level(level.saturating_add(command.times()).min(window.deepest_fold())),
            "zR" => self.set_fold_level(window.deepest_fold()),
            "zn" | "zi" => self.enable_folds(name == "zi" && !window.options.flag(Opt::FoldEnable)),
            "zd" | "zD" => self.delete_folds(lines.clone(), name == "zD")?,
            "zE" => self.eliminate_folds()?,
            "zF" if is_visual => self.create_fold(lines.clone())?,
            "zF" => {
                let last = self.line_below(line, command.times() - 1).ok_or(crate::Error::Beep)?;
                self.create_fold(self.fold_start(line)..self.fold_last(last) + 1)?;
            }
            _ => {}
        }
        if matches!(name, "zc" | "zC" | "zm" | "zM" | "zN" | "zx" | "zX") || matches!(name, "za" | "zA") && !is_closed {
            self.enable_folds(true);
        }
        self.session.touch();
        Ok(())
    }

    fn enable_folds(&self, is_on: bool) {
        self.window().options.store(Opt::FoldEnable, Value::Bool(is_on));
    }

    fn set_fold_level(&self, level: usize) {
        self.window().options.store(Opt::FoldLevel, level.into());
        self.window().apply_fold_level();
    }

    pub(crate) fn check_may_fold(&self) -> Result<()> {
        if !matches!(Method::of(&self.window()), Method::Manual | Method::Marker { .. }) {
            fail!("E350: Cannot create fold with current 'foldmethod'");
        }
        Ok(())
    }

    /// A new fold grows to take in those that it overlaps, unless one of them holds all of it.
    pub(crate) fn create_fold(&self, mut lines: Range<usize>) -> Result<()> {
        let window = self.folded_window();
        self.check_may_fold()?;
        let method = Method::of(&window);
        self.enable_folds(true);
        self.session.touch();
        if method != Method::Manual {
            return self.add_fold_markers(lines);
        }
        let holders = window.folds_around(lines.start).iter().take_while(|span| span.lines.end >= lines.end).count();
        if window.deepest_fold() >= DEEPEST_MANUAL {
            fail!("E350: Cannot create fold: folds nest {DEEPEST_MANUAL} deep at most");
        }
        let model = window.fold_model_or_new();
        model.deepest.set(None);
        tree::rework(&mut model.folds.borrow_mut(), (0, 0), &lines.clone(), |spans| {
            let asked = lines.clone();
            for span in spans.iter_mut().filter(|span| span.lines.start < asked.end && asked.start < span.lines.end) {
                // Each stays as it is shown, though its level changes.
                span.state = if window.is_set_closed(span) { State::Closed } else { State::Open };
                if span.depth >= holders {
                    lines = lines.start.min(span.lines.start)..lines.end.max(span.lines.end);
                    span.depth += 1;
                }
            }
            spans.push(Span { lines, depth: holders, state: State::Closed });
        });
        Ok(())
    }

    /// Of each line, the closed fold that hides it or else the innermost one goes.
    fn delete_folds(&self, lines: Range<usize>, is_recursive: bool) -> Result<()> {
        let window = self.folded_window();
        let method = Method::of(&window);
        if !matches!(method, Method::Manual | Method::Marker { .. }) {
            fail!("E351: Cannot delete fold with current 'foldmethod'");
        }
        let (mut line, mut chosen) = (lines.start, Vec::new());
        while line < lines.end {
            let found = window.closed_span(line).or_else(|| window.folds_around(line).pop());
            line = found.as_ref().map_or(line + 1, |span| span.lines.end);
            chosen.extend(found);
        }
        if chosen.is_empty() {
            fail!("E490: No fold found");
        }
        self.remove_folds(lines, |span| {
            let is_within = |it: &Span| it.depth < span.depth && it.lines.contains(&span.lines.start);
            chosen.iter().any(|it| it == span || is_recursive && is_within(it))
        })
    }

    fn eliminate_folds(&self) -> Result<()> {
        if !matches!(Method::of(&self.folded_window()), Method::Manual | Method::Marker { .. }) {
            fail!("E352: Cannot erase folds with current 'foldmethod'");
        }
        self.remove_folds(super::ALL_LINES, |_| true)
    }

    fn remove_folds(&self, near: Range<usize>, is_chosen: impl Fn(&Span) -> bool) -> Result<()> {
        let window = self.window();
        let Some(model) = window.fold_model() else { return Ok(()) };
        let is_manual = *model.method.borrow() == Method::Manual;
        let mut marked = Vec::new();
        model.deepest.set(None);
        tree::rework(&mut model.folds.borrow_mut(), (0, 0), &near, |spans| match is_manual {
            true => spans.retain(|span| !is_chosen(span)),
            false => marked.extend(spans.iter().filter(|span| is_chosen(span)).map(|span| span.lines.clone())),
        });
        marked.into_iter().try_for_each(|lines| self.remove_fold_markers(lines))
    }
}
