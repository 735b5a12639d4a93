//! What is done to the text that a motion covers, or to a selection. Each operator drafts one change.

mod block;
mod case;
mod comments;
mod delete;
mod format;
mod indent;
mod join;
mod language;
mod numbers;
mod put;
mod region;

pub(crate) use case::Case;
pub(crate) use put::Placement;
pub(crate) use region::Region;

use crate::buffer::Metrics;
use crate::normal::Command;
use crate::{Opt, Pos, Result, Shape, Vi, fail};

/// Of the new text of one command, in bytes.
const MOST_NEW_TEXT: usize = 256 << 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Delete,
    Change,
    Yank,
    Shift { left: bool },
    Reindent,
    Comment,
    Case(Case),
    Format { keeps_cursor: bool },
    Filter,
    Function,
    Join { with_spaces: bool },
    Replace,
    Insert { appends: bool },
    Add { subtracts: bool, progresses: bool },
}

/// Those that take a motion in normal mode.
#[rustfmt::skip]
static OPERATORS: &[(&str, Operator)] = &[
    ("d", Operator::Delete), ("c", Operator::Change), ("y", Operator::Yank), ("=", Operator::Reindent),
    ("<", Operator::Shift { left: true }), (">", Operator::Shift { left: false }),
    ("g~", Operator::Case(Case::Swap)), ("gu", Operator::Case(Case::Lower)), ("gU", Operator::Case(Case::Upper)),
    ("g?", Operator::Case(Case::Rot13)), ("!", Operator::Filter), ("g@", Operator::Function),
    ("gq", Operator::Format { keeps_cursor: false }), ("gw", Operator::Format { keeps_cursor: true }),
    ("gc", Operator::Comment),
];

#[rustfmt::skip]
static ON_SELECTIONS: &[(&str, Operator)] = &[
    ("x", Operator::Delete), ("<Del>", Operator::Delete), ("X", Operator::Delete), ("D", Operator::Delete),
    ("s", Operator::Change), ("S", Operator::Change), ("C", Operator::Change), ("R", Operator::Change),
    ("Y", Operator::Yank), ("r", Operator::Replace), ("gr", Operator::Replace),
    ("~", Operator::Case(Case::Swap)), ("u", Operator::Case(Case::Lower)), ("U", Operator::Case(Case::Upper)),
    ("J", Operator::Join { with_spaces: true }), ("gJ", Operator::Join { with_spaces: false }),
    ("I", Operator::Insert { appends: false }), ("A", Operator::Insert { appends: true }),
    ("<C-A>", Operator::Add { subtracts: false, progresses: false }),
    ("<C-X>", Operator::Add { subtracts: true, progresses: false }),
    ("g<C-A>", Operator::Add { subtracts: false, progresses: true }),
    ("g<C-X>", Operator::Add { subtracts: true, progresses: true }),
];

impl Operator {
    pub(crate) fn named(name: &str, is_visual: bool) -> Option<Self> {
        OPERATORS.iter().chain(ON_SELECTIONS.iter().filter(|_| is_visual)).find(|it| it.0 == name).map(|it| it.1)
    }

    /// Whether it takes whole lines whatever it is given.
    fn is_on_lines(self) -> bool {
        use Operator::*;
        matches!(self, Shift { .. } | Reindent | Comment | Format { .. } | Filter | Join { .. })
    }
}

/// Refuses `count` copies of `len` bytes if that is too much.
pub(crate) fn check_size(len: usize, count: usize) -> Result<()> {
    if len.saturating_mul(count) > MOST_NEW_TEXT {
        fail!("E1240: Resulting text too long: one command adds {} MiB at most", MOST_NEW_TEXT >> 20);
    }
    Ok(())
}

impl Vi<'_> {
    pub(crate) fn operate(&self, operator: Operator, region: &Region, command: &mut Command) -> Result<()> {
        self.set_cursor(region.start);
        if !matches!(operator, Operator::Yank | Operator::Filter) {
            self.remember(command);
        }
        // Only on a selection is the count the operator's own.
        let count = if region.is_visual { command.times() } else { 1 };
        match operator {
            Operator::Delete => self.delete(region, command.register),
            Operator::Change => self.change(region, command.register),
            Operator::Yank => self.yank(region, command.register),
            Operator::Shift { left } => self.shift(region, if left { -(count as isize) } else { count as isize }),
            Operator::Reindent => self.reindent(region),
            Operator::Comment => self.toggle_comment(region),
            Operator::Case(case) => self.change_case(region, case),
            Operator::Format { keeps_cursor } => self.format(region, keeps_cursor),
            Operator::Filter => self.filter(region, command),
            Operator::Function => self.call_operator_function(region, command),
            Operator::Join { with_spaces } => self.join_region(region, with_spaces),
            Operator::Replace => self.overwrite(region, command.char()?),
            Operator::Insert { appends } => self.insert_beside(region, appends, count),
            Operator::Add { subtracts, progresses } => self.add_in_region(region, count as u64, subtracts, progresses),
        }
    }

    fn filter(&self, region: &Region, command: &mut Command) -> Result<()> {
        let range = match region.lines().len() {
            _ if region.is_visual && command.extent.is_some() && !command.is_replayed => "'<,'>!".into(),
            1 => ".!".into(),
            count => format!(".,.+{}!", count - 1),
        };
        let Some(line) = self.read_command_line(":", &range)? else { return Ok(()) };
        if let Some(program) = line.strip_prefix(&range) {
            command.add_line(program);
            self.remember(command);
        }
        self.run_command_line(line)
    }

    fn call_operator_function(&self, region: &Region, command: &Command) -> Result<()> {
        let name = self.string(Opt::OperatorFunc);
        if name.is_empty() {
            fail!("E774: 'operatorfunc' is empty");
        }
        self.mark_span(region.start, region.last(&self.lines()));
        let kind = match region.shape {
            Shape::Chars => "char",
            Shape::Lines => "line",
            Shape::Block => "block",
        };
        let called = self.call_function(&(*name).into(), &[kind.into()]);
        // The function may have run commands of its own.
        self.remember(command);
        called.map(drop)
    }

    /// For a command that must be refused before it has a change to make.
    pub(crate) fn check_modifiable(&self) -> Result<()> {
        self.apply(&self.buffer(), self.lines(), Default::default())
    }

    /// Sets the marks `[` and `]`.
    pub(crate) fn mark_span(&self, first: Pos, last: Pos) {
        let buffer = self.buffer();
        buffer.set_mark('[', first);
        buffer.set_mark(']', last);
    }

    /// For columns of the text itself, wherever the window wraps it.
    pub(crate) fn text_metrics(&self) -> Metrics {
        Metrics { tabstop: self.buffer().indentation().tab_size, wrap: 0 }
    }

    /// Says how many lines a command took, if they are more than 'report'.
    pub(crate) fn report_count(&self, count: usize, what: &str) {
        self.report_lines(count, || format!("{count} {what}"));
    }
}
