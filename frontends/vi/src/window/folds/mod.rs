//! Folds. They belong to a window and follow every client's edits. A window that has had none keeps nothing.
//!
//! An edit moves the folds at once, and marks its lines as stale. [`Vi::update_folds`] works those out again, and the
//! methods of [`Vi`] call it first. Those of [`Window`] cannot run 'foldexpr', and go by what is known.

mod commands;
mod following;
mod levels;
mod markers;
mod moving;
mod opening;
mod text;
mod tree;
mod updating;

use std::cell::Cell;
use std::ops::Range;
use std::rc::{Rc, Weak};

use levels::Method;
pub(crate) use moving::motion;
pub use text::Chunk;
use tree::{Fold, Span, State};

use crate::cell::RefCell;
use crate::keys::OnDrop;
use crate::{Buffer, Opt, Pos, Session, Vi, Window};

/// Its end leaves room for lines to be added.
const ALL_LINES: Range<usize> = 0..usize::MAX / 2;

/// Those of one window.
#[derive(Default)]
pub(super) struct Folds {
    shown: RefCell<Option<Rc<Model>>>,
    /// Of the buffers that it showed before.
    hidden: RefCell<Vec<(Weak<Buffer>, Rc<Model>)>>,
    /// The version of the window's options when they last asked for no folds.
    idle_at: Cell<Option<u64>>,
}

/// The folds of one window in one buffer.
#[derive(Default)]
struct Model {
    method: RefCell<Method>,
    folds: RefCell<Vec<Fold>>,
    /// Lines whose levels may be wrong, in order. An empty range stands for the line that it is at.
    stale: RefCell<Vec<Range<usize>>>,
    is_updating: Cell<bool>,
    /// The highest level of any line, once it has been asked for since the folds last changed.
    deepest: Cell<Option<usize>>,
    session: Weak<Session>,
}

/// A fold, as the fold column shows it.
#[derive(Debug, Clone)]
pub struct Outline {
    pub lines: Range<usize>,
    pub is_closed: bool,
}

impl Model {
    /// For a change that may add or remove folds.
    fn reshape<T>(&self, change: impl FnOnce(&mut Vec<Fold>) -> T) -> T {
        self.deepest.set(None);
        change(&mut self.folds.borrow_mut())
    }

    fn start_afresh(&self, method: Method) {
        self.stale.borrow_mut().clear();
        if method != Method::Manual {
            self.reshape(Vec::clear);
        }
        self.method.replace(method);
        self.note_stale(ALL_LINES);
    }
}

impl Window {
    fn fold_model(&self) -> Option<Rc<Model>> {
        self.folds.shown.borrow().clone()
    }

    fn fold_model_or_new(&self) -> Rc<Model> {
        self.fold_model().unwrap_or_else(|| {
            let model = Rc::new(Model { session: self.session.clone(), ..Model::default() });
            self.buffer().follow(Rc::<Model>::downgrade(&model));
            self.folds.shown.replace(Some(model.clone()));
            model
        })
    }

    /// Takes on the folds of the window that it was split from.
    pub(super) fn copy_folds(&self, other: &Self) {
        if let Some(theirs) = other.fold_model() {
            let ours = self.fold_model_or_new();
            ours.method.replace(theirs.method.borrow().clone());
            ours.folds.replace(theirs.folds.borrow().clone());
            ours.stale.replace(theirs.stale.borrow().clone());
        }
    }

    /// Puts its folds aside, and takes up those that it had in `next`. Returns whether it had any.
    pub(super) fn switch_folds(&self, next: &Rc<Buffer>) -> bool {
        let mut hidden = self.folds.hidden.borrow_mut();
        hidden.retain(|(buffer, _)| buffer.upgrade().is_some_and(|buffer| buffer.is_open()));
        hidden.extend(self.folds.shown.take().map(|model| (Rc::downgrade(&self.buffer()), model)));
        let index = hidden.iter().position(|(buffer, _)| buffer.as_ptr() == Rc::as_ptr(next));
        self.folds.shown.replace(index.map(|index| hidden.remove(index).1));
        index.is_some()
    }

    /// Whether any line may be hidden in a fold.
    pub fn has_folds(&self) -> bool {
        let has_any = self.folds.shown.borrow().as_ref().is_some_and(|model| !model.folds.borrow().is_empty());
        has_any && self.options.flag(Opt::FoldEnable)
    }

    /// The folds that hold a line, the outermost first.
    fn folds_around(&self, line: usize) -> Vec<Span> {
        self.fold_model().map_or_else(Vec::new, |model| tree::around(&model.folds.borrow(), line).collect())
    }

    /// Whether it has been closed, even if it is too small to be shown so.
    fn is_set_closed(&self, span: &Span) -> bool {
        span.state == State::Closed || span.state == State::ByLevel && span.depth >= self.options.count(Opt::FoldLevel)
    }

    fn is_shown_closed(&self, span: &Span) -> bool {
        let least = self.options.count(Opt::FoldMinLines);
        let rows = || span.lines.clone().map(|line| self.unfolded_rows_of(line, least + 1)).sum::<usize>();
        self.is_set_closed(span) && self.options.flag(Opt::FoldEnable) && (span.lines.len() > least || rows() > least)
    }

    fn closed_span(&self, line: usize) -> Option<Span> {
        let shown = self.folds.shown.borrow();
        let folds = shown.as_ref()?.folds.borrow();
        tree::around(&folds, line).find(|span| self.is_shown_closed(span))
    }

    /// The lines of the closed fold that hides a line.
    pub fn closed_fold(&self, line: usize) -> Option<Range<usize>> {
        self.closed_span(line).map(|span| span.lines)
    }

    /// The lines that are shown as one with a line: its closed fold, or itself.
    pub fn shown_with(&self, line: usize) -> Range<usize> {
        self.closed_fold(line).unwrap_or(line..line.saturating_add(1))
    }

    /// The folds that hold a line, from the outermost to the first that is closed.
    pub fn outlines(&self, line: usize) -> Vec<Outline> {
        let mut outlines: Vec<Outline> = Vec::new();
        for span in self.folds_around(line).into_iter().filter(|_| self.has_folds()) {
            if outlines.last().is_some_and(|outer| outer.is_closed) {
                break;
            }
            outlines.push(Outline { is_closed: self.is_shown_closed(&span), lines: span.lines });
        }
        outlines
    }

    /// The highest level of any line.
    pub(super) fn deepest_fold(&self) -> usize {
        let Some(model) = self.fold_model() else { return 0 };
        let deepest = model.deepest.get().unwrap_or_else(|| tree::deepest(&model.folds.borrow()));
        model.deepest.set(Some(deepest));
        deepest
    }

    /// Has every line's level worked out again.
    pub(super) fn forget_fold_levels(&self) {
        self.fold_model().inspect(|model| model.note_stale(ALL_LINES));
    }
}

impl Vi<'_> {
    /// Brings a window's folds up to date with its text and its options. It may run 'foldexpr'.
    pub fn update_folds(&self, window: &Rc<Window>) {
        let version = Some(window.options.version());
        if window.folds.idle_at.get() == version && window.folds.shown.borrow().is_none() {
            return;
        }
        let method = Method::of(window);
        if !method.is_automatic() && window.fold_model().is_none() {
            return window.folds.idle_at.set(version);
        }
        let model = window.fold_model_or_new();
        if model.is_updating.replace(true) {
            return;
        }
        let _done = OnDrop(|| model.is_updating.set(false));
        if *model.method.borrow() != method {
            if method == Method::Manual {
                self.report(self.recompute_folds(window, &model));
            }
            model.start_afresh(method);
        }
        // An expression may take long, so it waits until the typing is over.
        let is_slow = matches!(*model.method.borrow(), Method::Expression(_));
        if !is_slow || !self.session.mode().is_inserting() || self.session.has_ordinary_keys() {
            let outcome = self.recompute_folds(window, &model);
            if outcome.is_err() {
                // What was interrupted must not start again at the next key.
                model.stale.borrow_mut().clear();
            }
            self.report(outcome);
        }
    }

    /// The current window, with its folds up to date.
    pub(crate) fn folded_window(&self) -> Rc<Window> {
        let window = self.window();
        self.update_folds(&window);
        window
    }

    /// The lines of the closed fold that hides a line of the current window.
    pub(crate) fn closed_fold(&self, line: usize) -> Option<Range<usize>> {
        self.folded_window().closed_fold(line)
    }

    /// The closed fold that a range takes in with a line. `:global` visits each line, so it has none.
    fn addressed_fold(&self, line: usize) -> Option<Range<usize>> {
        if self.task.state.ex.is_global() { None } else { self.closed_fold(line) }
    }

    /// The first line of that fold, or the line itself.
    pub(crate) fn fold_start(&self, line: usize) -> usize {
        self.addressed_fold(line).map_or(line, |fold| fold.start)
    }

    /// The last line of that fold, or the line itself.
    pub(crate) fn fold_last(&self, line: usize) -> usize {
        self.addressed_fold(line).map_or(line, |fold| fold.end - 1)
    }

    /// As `foldlevel()`, which does not know while 'foldexpr' has yet to reach the line.
    pub(crate) fn fold_level(&self, line: usize) -> Option<usize> {
        let window = self.folded_window();
        let Some(model) = window.fold_model() else { return Some(0) };
        let is_unknown = model.is_updating.get() && model.stale.borrow().iter().any(|stale| stale.contains(&line));
        (!is_unknown).then(|| window.folds_around(line).len())
    }

    /// Widens the ends of a region to the closed folds that they are in. An exclusive end at the start of a line takes
    /// nothing of that line, which `takes_end` says.
    pub(crate) fn over_folds(&self, start: Pos, end: Pos, takes_end: bool) -> (Pos, Pos) {
        let start = self.closed_fold(start.line).map_or(start, |fold| Pos::new(fold.start, 0));
        let fold = self.closed_fold(end.line).filter(|_| takes_end);
        (start, fold.map_or(end, |fold| self.lines().end_of(fold.end - 1)))
    }
}
