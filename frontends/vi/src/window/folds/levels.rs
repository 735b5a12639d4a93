//! The fold level of each line, by its indent, its markers or 'foldexpr'.

use std::rc::Rc;

use crate::buffer::Metrics;
use crate::{Lines, Opt, Pos, Value, Vi, Window};

/// Deeper levels count as this one.
pub(super) const DEEPEST: usize = 20;

/// What folds are worked out from. When it changes, they are made afresh.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) enum Method {
    #[default]
    Manual,
    Indent {
        tabstop: usize,
        step: usize,
        ignored: Rc<str>,
        deepest: usize,
    },
    Marker {
        start: Rc<str>,
        end: Rc<str>,
    },
    Expression(Rc<str>),
    /// `syntax` and `diff`, which make no folds here.
    Unsupported,
}

/// One of the things that a line can do to the level. [`Level::after`] applies them in order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    /// The line has the lower of the levels around it.
    Undefined,
    Is(usize),
    /// A fold of this level starts.
    Start(usize),
    /// The line is the last of a fold of this level.
    End(usize),
    /// The same, but the line is given that level if it has a lower one.
    EndMarker(usize),
    Deeper(usize),
    /// From the next line on.
    Shallower(usize),
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Level {
    /// How many folds hold the line.
    pub depth: usize,
    /// How many of those hold the line above too.
    pub continued: usize,
    /// How many may go on into the next line.
    pub next: usize,
}

impl Level {
    /// Of a line that does `steps`, if `carried` folds reach it from above.
    pub(super) fn after(carried: usize, steps: &[Step]) -> Self {
        let mut level = Self { depth: carried, continued: carried, next: carried };
        for step in steps {
            match *step {
                Step::Undefined => {}
                Step::Is(depth) => (level.depth, level.next) = (depth, depth),
                Step::Start(depth) => {
                    (level.depth, level.next) = (depth, depth);
                    level.continued = level.continued.min(depth.saturating_sub(1));
                }
                Step::End(depth) => level.next = level.next.min(depth.saturating_sub(1)),
                Step::EndMarker(depth) => (level.depth, level.next) = (depth, depth.saturating_sub(1)),
                Step::Deeper(by) => (level.depth, level.next) = (level.depth + by, level.next + by),
                Step::Shallower(by) => level.next = level.next.saturating_sub(by),
            }
        }
        let depth = level.depth.min(DEEPEST);
        Self { depth, continued: level.continued.min(depth), next: level.next.min(depth) }
    }
}

/// Whether the depth of a line that does `steps` is all that the lines below it depend on.
pub(super) fn is_steady(steps: &[Step]) -> bool {
    steps.iter().all(|step| matches!(step, Step::Is(_) | Step::Start(_) | Step::Deeper(_)))
}

impl Method {
    pub(super) fn of(window: &Window) -> Self {
        let options = &window.options;
        match &*options.string(Opt::FoldMethod) {
            "indent" => {
                let indentation = window.buffer().indentation();
                let tabstop = indentation.tab_size.max(1);
                let step = if indentation.indent_size == 0 { tabstop } else { indentation.indent_size };
                let deepest = options.count(Opt::FoldNestMax);
                Self::Indent { tabstop, step, ignored: options.string(Opt::FoldIgnore), deepest }
            }
            "marker" => {
                let (start, end) = markers_of(window);
                Self::Marker { start, end }
            }
            "expr" => Self::Expression(options.string(Opt::FoldExpr)),
            "syntax" | "diff" => Self::Unsupported,
            _ => Self::Manual,
        }
    }

    pub(super) fn is_automatic(&self) -> bool {
        !matches!(self, Self::Manual | Self::Unsupported)
    }

    /// What a line of the current window does to the level.
    pub(super) fn read(&self, vi: &Vi, lines: &Lines, line: usize) -> crate::Result<Vec<Step>> {
        Ok(match self {
            Self::Manual | Self::Unsupported => Vec::new(),
            Self::Indent { tabstop, step, ignored, deepest } => {
                let metrics = Metrics { tabstop: *tabstop, wrap: 0 };
                let mut column = 0;
                let first = lines.chars(Pos::new(line, 0)).find(|c| {
                    let is_blank = matches!(c, ' ' | '\t');
                    column += if is_blank { metrics.place(c.encode_utf8(&mut [0; 4]), column).1 } else { 0 };
                    !is_blank
                });
                let is_counted = first.is_some_and(|first| !ignored.contains(first));
                vec![if is_counted { Step::Is((column / step).min(*deepest)) } else { Step::Undefined }]
            }
            Self::Marker { start, end } => marker_steps(&lines.line(line), start, end),
            Self::Expression(expression) => {
                let value = vi.evaluate_for_display(expression, &[("lnum", (line + 1).into())]);
                match value {
                    Err(crate::Error::Interrupted) => return Err(crate::Error::Interrupted),
                    Ok(Value::Number(level)) => expression_step(&level.to_string()).into_iter().collect(),
                    Ok(Value::String(level)) => expression_step(&level).into_iter().collect(),
                    Ok(Value::Bool(level)) => vec![Step::Is(level.into())],
                    _ => vec![Step::Is(0)],
                }
            }
        })
    }
}

/// The two halves of 'foldmarker'.
pub(super) fn markers_of(window: &Window) -> (Rc<str>, Rc<str>) {
    let option = window.options.string(Opt::FoldMarker);
    let halves = option.split_once(',').filter(|(start, end)| !start.is_empty() && !end.is_empty());
    let (start, end) = halves.unwrap_or(("{{{", "}}}"));
    (start.into(), end.into())
}

/// The number that a text starts with.
fn leading_level(text: &str) -> Option<usize> {
    let digits = &text[..text.bytes().take_while(u8::is_ascii_digit).count()];
    (!digits.is_empty()).then(|| digits.parse().unwrap_or(DEEPEST).min(DEEPEST))
}

fn marker_steps(text: &str, start: &str, end: &str) -> Vec<Step> {
    let starts = text.match_indices(start).map(|(at, _)| (at, start.len(), true));
    let mut found: Vec<_> = starts.chain(text.match_indices(end).map(|(at, _)| (at, end.len(), false))).collect();
    found.sort_by_key(|(at, ..)| *at);
    found.dedup_by_key(|(at, ..)| *at);
    let step = |(at, len, is_start): (usize, usize, bool)| match (leading_level(&text[at + len..]), is_start) {
        (Some(0), _) => None,
        (Some(level), true) => Some(Step::Start(level)),
        (Some(level), false) => Some(Step::EndMarker(level)),
        (None, true) => Some(Step::Deeper(1)),
        (None, false) => Some(Step::Shallower(1)),
    };
    found.into_iter().filter_map(step).collect()
}

fn expression_step(value: &str) -> Option<Step> {
    let (kind, rest) = value.split_at_checked(1).unwrap_or_default();
    let number = leading_level(rest).unwrap_or(0);
    Some(match kind {
        "=" => return None,
        "a" => Step::Deeper(number),
        "s" => Step::Shallower(number),
        ">" => Step::Start(number),
        "<" => Step::End(number),
        "-" if number > 0 => Step::Undefined,
        _ => Step::Is(leading_level(value).unwrap_or(0)),
    })
}
