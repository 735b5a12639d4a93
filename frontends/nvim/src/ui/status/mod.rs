//! The format of 'statusline', which 'tabline', 'winbar', 'rulerformat' and 'titlestring' have too.
//!
//! [`expand`] turns one into [`Part`]s, and [`fit`] pads or cuts those to a width.

mod fitting;
mod items;

use std::rc::Rc;

pub(super) use fitting::last_columns;
pub(crate) use fitting::{fit, width_of_parts};
use items::{Item, Subject};
use ropewalk_vi::{Result, Value, Vi, Window};

use super::paint::width_of;

/// Of groups, and of expressions that give formats.
const DEEPEST: usize = 20;
/// Of the padding of one item, in columns.
const WIDEST: usize = 200;
/// Of all the text, in bytes. The rest is left out.
const LONGEST: usize = 1 << 16;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Part {
    Text(String),
    /// The highlight group of what follows, or `None` for the bar's own.
    Group(Option<Rc<str>>),
    /// What a click on what follows does.
    Click(Option<Action>),
    /// `%=`.
    Gap,
    /// `%<`.
    Cut,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Action {
    /// With the number of a tab page.
    Enter(usize),
    Close(usize),
    /// A function, and its first argument.
    Call(Rc<str>, usize),
}

/// Whether it has an expression, and so must be expanded before drawing starts.
pub(super) fn has_script(format: &str) -> bool {
    format.starts_with("%!") || format.contains('{')
}

/// It may run script, and so wait.
pub(crate) fn expand(vi: &Vi, window: &Rc<Window>, format: &str) -> Result<Vec<Part>> {
    let computed = match format.strip_prefix("%!") {
        Some(expression) => {
            let variables = [("statusline_winid", Value::Number(window.id))];
            Some(with_globals(vi, &variables, || vi.evaluate_for_display(expression, &[]))?.string()?)
        }
        None => None,
    };
    let mut expansion = Expansion { subject: Subject::new(vi, window), runs_scripts: true, room: LONGEST };
    expansion.whole(computed.as_deref().unwrap_or(format), 0).map(|(parts, _)| parts)
}

/// The same, but an expression gives nothing. It never waits.
pub(super) fn expand_plainly(vi: &Vi, window: &Rc<Window>, format: &str) -> Vec<Part> {
    let mut expansion = Expansion { subject: Subject::new(vi, window), runs_scripts: false, room: LONGEST };
    expansion.whole(if format.starts_with("%!") { "" } else { format }, 0).unwrap_or_default().0
}

pub(crate) fn text_of(parts: &[Part]) -> String {
    parts.iter().filter_map(|part| if let Part::Text(text) = part { Some(&**text) } else { None }).collect()
}

fn with_globals<T>(vi: &Vi, variables: &[(&str, Value)], work: impl FnOnce() -> T) -> T {
    let globals = &vi.editor.globals.global;
    variables.iter().for_each(|(name, value)| globals.set(name, value.clone()));
    let result = work();
    variables.iter().for_each(|(name, _)| drop(globals.remove(name)));
    result
}

/// What stands between `%` and an item's letter.
#[derive(Clone, Copy)]
struct Size {
    is_left: bool,
    has_zeros: bool,
    least: usize,
    most: usize,
}

impl Size {
    fn read(format: &mut &str) -> Self {
        let spelled =
            take_until(format, format.find(|c| !matches!(c, '-' | '.' | '0'..='9')).unwrap_or(format.len()), 0);
        let (least, most) =
            spelled.trim_start_matches('-').split_once('.').unwrap_or((spelled.trim_start_matches('-'), ""));
        Self {
            is_left: spelled.starts_with('-'),
            has_zeros: spelled.starts_with('0'),
            least: least.parse().unwrap_or(0),
            most: most.parse().ok().filter(|most| *most > 0).unwrap_or(usize::MAX),
        }
    }

    fn apply(self, mut parts: Vec<Part>, filler: &str) -> Vec<Part> {
        if self.least == 0 && self.most == usize::MAX {
            return parts;
        }
        let width = width_of_parts(&parts);
        if width > self.most {
            parts.retain(|part| *part != Part::Cut);
            return fit(parts, self.most, ' ');
        }
        let padding = Part::Text(filler.repeat(self.least.min(self.most).min(WIDEST).saturating_sub(width)));
        parts.insert(if self.is_left { parts.len() } else { 0 }, padding);
        parts
    }
}

/// Takes the text before `end` off a format, and `skipped` bytes more.
fn take_until<'a>(format: &mut &'a str, end: usize, skipped: usize) -> &'a str {
    let (taken, rest) = format.split_at(end);
    *format = rest.get(skipped..).unwrap_or_default();
    taken
}

fn take_before<'a>(format: &mut &'a str, closer: &str) -> &'a str {
    take_until(format, format.find(closer).unwrap_or(format.len()), closer.len())
}

struct Expansion<'a> {
    subject: Subject<'a>,
    runs_scripts: bool,
    /// Bytes of text that may still be made.
    room: usize,
}

impl Expansion<'_> {
    fn whole(&mut self, mut format: &str, depth: usize) -> Result<(Vec<Part>, bool)> {
        let (mut parts, mut has_items) = (Vec::new(), false);
        while !format.is_empty() && self.room > 0 {
            let (more, are_items) = self.group(&mut format, depth)?;
            parts.extend(more);
            has_items |= are_items;
        }
        Ok((parts, has_items))
    }

    fn evaluate(&self, expression: &str) -> Result<Rc<str>> {
        let Subject { vi, window, .. } = &self.subject;
        if !self.runs_scripts {
            return Ok(Rc::default());
        }
        let variables = [("actual_curbuf", vi.buffer().number), ("actual_curwin", vi.window().id)];
        let variables = variables.map(|(name, number)| (name, number.to_string().into()));
        with_globals(vi, &variables, || vi.in_window(window, || vi.evaluate_for_display(expression, &[])))?.string()
    }

    /// As far as `%)`. Also says whether any item in it gave text.
    fn group(&mut self, format: &mut &str, depth: usize) -> Result<(Vec<Part>, bool)> {
        let (mut parts, mut has_items, mut follows_flag) = (Vec::new(), false, false);
        while !format.is_empty() && self.room > 0 {
            let plain = take_before(format, "%");
            self.room = self.room.saturating_sub(plain.len() + 1);
            if !plain.is_empty() {
                parts.push(Part::Text(plain.into()));
                follows_flag = false;
            }
            let size = Size::read(format);
            let Some(letter) = format.chars().next() else { break };
            take_until(format, letter.len_utf8(), 0);
            let item = match letter {
                ')' => break,
                '(' if depth < DEEPEST => {
                    let (mut inner, are_items) = self.group(format, depth + 1)?;
                    if !are_items && size.least == 0 {
                        inner.retain(|part| !matches!(part, Part::Text(_)));
                    }
                    has_items |= are_items;
                    parts.extend(size.apply(inner, " "));
                    continue;
                }
                '{' if format.starts_with('%') => {
                    let expression = take_before(format, "%}").get(1..).unwrap_or_default();
                    let inner = if depth < DEEPEST { self.evaluate(expression)? } else { Rc::default() };
                    let (inner, are_items) = self.whole(&inner, depth + 1)?;
                    has_items |= are_items || !text_of(&inner).is_empty();
                    parts.extend(size.apply(inner, " "));
                    continue;
                }
                '{' => Item::of_expression(&self.evaluate(take_before(format, "}"))?),
                _ => match marker(letter, size.least, format) {
                    Some(part) => {
                        parts.push(part);
                        continue;
                    }
                    None => self.subject.item(letter),
                },
            };
            let filler = if matches!(item, Item::Number(_)) && size.has_zeros { "0" } else { " " };
            let is_flag = matches!(item, Item::Flag(_));
            let (Item::Flag(text) | Item::Number(text) | Item::Text(text)) = item;
            // A flag's comma parts it from the flag before, and its blank from the item before.
            let follows_item = plain.is_empty() && has_items;
            let unwanted =
                if follows_flag && text.starts_with(' ') || !follows_item && text.starts_with(',') { 1 } else { 0 };
            let text = &text[if is_flag { unwanted } else { 0 }..];
            let text = &text[..text.floor_char_boundary(self.room)];
            self.room -= text.len();
            if !text.is_empty() {
                (has_items, follows_flag) = (true, is_flag && !matches!(letter, '{'));
            }
            parts.extend(size.apply(vec![Part::Text(text.into())], filler));
        }
        Ok((parts, has_items))
    }
}

/// The items that give no text. `number` is the one before the letter.
fn marker(letter: char, number: usize, format: &mut &str) -> Option<Part> {
    Some(match letter {
        '=' => Part::Gap,
        '<' => Part::Cut,
        '#' => Part::Group(Some(take_before(format, "#").into())),
        '$' => Part::Group(Some(take_before(format, "$").into())),
        '*' => Part::Group((number > 0).then(|| format!("User{number}").into())),
        'T' => Part::Click((number > 0).then_some(Action::Enter(number))),
        'X' => Part::Click((number > 0).then_some(Action::Close(number))),
        '@' => Part::Click(Some(Action::Call(take_before(format, "@").into(), number))),
        _ => return None,
    })
}

/// What a click at a column of some fitted parts does.
pub(super) fn action_at(parts: &[Part], mut column: usize) -> Option<Action> {
    let mut action = None;
    for part in parts {
        match part {
            Part::Click(next) => action = next.clone(),
            Part::Text(text) if column < width_of(text) => return action,
            Part::Text(text) => column -= width_of(text),
            _ => {}
        }
    }
    None
}
