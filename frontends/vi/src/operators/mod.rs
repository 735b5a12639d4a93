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

pub(crate) use block::Cut;
pub(crate) use case::Case;
pub(crate) use put::Placement;
pub(crate) use region::Region;

use crate::buffer::Metrics;
use crate::normal::Command;
use crate::{Error, Opt, Pos, Result, Shape, Vi, fail};

/// Of the new text of one command, in bytes.
const MOST_NEW_TEXT: usize = 256 << 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Delete,
    Change,
    Yank,
    /// Without the blanks that end the lines of a block.
    TrimmedYank,
    Shift {
        left: bool,
    },
    Reindent,
    Comment,
    Case(Case),
    Format {
        keeps_cursor: bool,
    },
    Filter,
    Fold,
    Function,
    Join {
        with_spaces: bool,
    },
    Replace,
    Insert {
        appends: bool,
    },
    Add {
        subtracts: bool,
        progresses: bool,
    },
}

/// Those that take a motion in normal mode.
#[rustfmt::skip]
static OPERATORS: &[(&str, Operator)] = &[
    ("d", Operator::Delete), ("c", Operator::Change), ("y", Operator::Yank), ("=", Operator::Reindent),
    ("<", Operator::Shift { left: true }), (">", Operator::Shift { left: false }),
    ("g~", Operator::Case(Case::Swap)), ("gu", Operator::Case(Case::Lower)), ("gU", Operator::Case(Case::Upper)),
    ("g?", Operator::Case(Case::Rot13)), ("!", Operator::Filter), ("g@", Operator::Function),
    ("gq", Operator::Format { keeps_cursor: false }), ("gw", Operator::Format { keeps_cursor: true }),
    ("gc", Operator::Comment), ("zf", Operator::Fold), ("zy", Operator::TrimmedYank),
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

    /// `v:operator`.
    fn name(self) -> Option<&'static str> {
        OPERATORS.iter().chain(ON_SELECTIONS).find(|it| it.1 == self).map(|it| it.0)
    }

    /// Whether it takes whole lines whatever it is given.
    fn is_on_lines(self) -> bool {
        use Operator::*;
        matches!(self, Shift { .. } | Reindent | Comment | Format { .. } | Filter | Fold | Join { .. })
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
        use Operator::*;
        self.set_virtual_cursor(region.ends()[0]);
        self.session.keys.variables.operator.replace(operator.name().unwrap_or_default().into());
        if region.is_void && matches!(operator, Yank | Delete | Change | Case(_)) && self.is_vi_compatible('E') {
            return Err(Error::Beep);
        }
        if !matches!(operator, Filter | Fold) && (!matches!(operator, Yank | TrimmedYank) || self.is_vi_compatible('y'))
        {
            self.remember(command);
        }
        if matches!(operator, Delete | Change | Replace | Insert { .. } | Add { .. }) {
            self.forget_select();
        }
        // Only on a selection is the count the operator's own.
        let count = if region.is_visual { command.times() } else { 1 };
        match operator {
            Delete => self.delete(region, command.register).and_then(|()| self.auto_format()),
            Change => self.change(region, command.register),
            Yank => self.yank(region, command.register, false),
            TrimmedYank => self.yank(region, command.register, true),
            Shift { left } => self.shift(region, if left { -(count as isize) } else { count as isize }),
            Reindent => self.reindent(region),
            Comment => self.toggle_comment(region),
            Case(case) => self.change_case(region, case),
            Format { keeps_cursor } => self.format(region, keeps_cursor),
            Filter => self.filter(region, command),
            Fold => self.create_fold(region.lines()),
            Function => self.call_operator_function(region, command),
            Join { with_spaces } => self.join_region(region, with_spaces),
            Replace => self.overwrite(&self.make_real(region, true)?, command.char()?, command.is_quoted()),
            Insert { appends } => self.insert_beside(region, appends, count),
            Add { subtracts, progresses } => self.add_in_region(region, count as u64, subtracts, progresses),
        }
    }

    fn filter(&self, region: &Region, command: &mut Command) -> Result<()> {
        let range = match region.lines().len() {
            _ if region.is_visual && command.extent.is_some() && !command.is_replayed => "'<,'>!".into(),
            1 => ".!".into(),
            _ if region.end.line == self.lines().last() => ".,$!".into(),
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
        let Some(function) = self.option_function(Opt::OperatorFunc) else { fail!("E774: 'operatorfunc' is empty") };
        let lines = self.lines();
        // For an empty region, the marks pass each other.
        let before = Region { start: Pos::default(), ..region.clone() };
        let last = if region.is_void { before.last(&lines) } else { region.last(&lines) };
        drop(lines);
        self.set_span_marks(region.start, last);
        let kind = match region.shape {
            Shape::Chars => "char",
            Shape::Lines => "line",
            Shape::Block => "block",
        };
        let called = self.call_function(&function, &[kind.into()]);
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
        if !self.modifiers().lockmarks {
            self.set_span_marks(first, last);
        }
    }

    /// The same, even under `:lockmarks`.
    fn set_span_marks(&self, first: Pos, last: Pos) {
        let buffer = self.buffer();
        buffer.set_mark('[', first);
        buffer.set_mark(']', last);
    }

    /// For columns of the text itself, wherever the window wraps it.
    pub(crate) fn text_metrics(&self) -> Metrics {
        self.buffer().text_metrics()
    }

    /// Says how many lines a command took, if they are more than 'report'.
    pub(crate) fn report_count(&self, count: usize, what: &str) {
        self.report_lines(count, || format!("{count} {what}"));
    }
}
