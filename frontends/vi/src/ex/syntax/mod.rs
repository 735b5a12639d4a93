//! Finds where a command ends, checks it against the table, and runs it.

mod address;
pub(super) mod expansion;
mod structured;

use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;

use address::Term;
use ropewalk_script::pattern_end;

use super::highlights::schemes::is_syntax_rule;
use super::quickfix::vimgrep;
use super::table::{self, Command, End, Unit, takes};
use super::user::UserCommand;
use super::{BLANKS, Call, leading_number, lines, split_while, with};
use crate::messages::Kind;
use crate::{Error, Result, Vi, fail};

/// A command as it is written.
struct Written<'a> {
    range: Vec<Term<'a>>,
    name: &'a str,
    bang: bool,
    /// From after the name and the bang to the end of the line.
    rest: &'a str,
    meaning: Result<Meaning>,
}

enum Meaning {
    /// A range with no command.
    Jump,
    BuiltIn(&'static Command),
    User(Rc<UserCommand>),
}

pub(super) fn skip_range(text: &str) -> &str {
    address::read(text.trim_start_matches([':', ' ', '\t'])).1
}

/// The full name of the command that starts `text`, or the word that is there.
pub(super) fn command_name(text: &str) -> &str {
    let word = split_name(skip_range(text)).0;
    table::full_name(word).unwrap_or(word)
}

fn split_name(text: &str) -> (&str, &str) {
    match text.as_bytes() {
        [b'k', b'e', b'e', ..]
        | [b's', b'c', b's' | b'r', ..]
        | [b's', b'i', b'm' | b'l' | b'g', ..]
        | [b's', b'r', b'e', ..] => split_while(text, |c| c.is_ascii_alphabetic()),
        // `:s` with flags.
        [b's', b'c' | b'g' | b'i' | b'I' | b'r', ..] => text.split_at(1),
        [b'k' | b'!' | b'&' | b'~' | b'<' | b'>' | b'=' | b'#' | b'@', ..] => text.split_at(1),
        [b'A'..=b'Z', ..] | [b'p', b'y', ..] => split_while(text, |c| c.is_ascii_alphanumeric()),
        _ => split_while(text, |c| c.is_ascii_alphabetic()),
    }
}

fn read<'a>(vi: &Vi, line: &'a str) -> Written<'a> {
    let (range, rest) = address::read(line.trim_start_matches([':', ' ', '\t']));
    let (name, rest) = split_name(rest.trim_start_matches([':', ' ', '\t']));
    let built_in = table::find(name);
    let meaning = match (built_in, vi.find_user_command(name)) {
        _ if name.is_empty() && (rest.is_empty() || rest.starts_with(['|', '"'])) => Ok(Meaning::Jump),
        // Names such as `Format` are the user's in Vim, and stay so.
        (_, Ok(Some(command))) if command.name == name => Ok(Meaning::User(command)),
        (Some(command), _) => Ok(Meaning::BuiltIn(command)),
        (_, Ok(Some(command))) => Ok(Meaning::User(command)),
        (_, Err(error)) => Err(error),
        _ => Err(Error::new(match table::unsupported(name) {
            Some(name) => format!("E319: The command is not available in this version: :{name}"),
            None => format!("E492: Not an editor command: {line}"),
        })),
    };
    let bang = rest.starts_with('!') && built_in.is_none_or(|command| command.end != End::Substitution);
    Written { range, name, bang, rest: &rest[usize::from(bang)..], meaning }
}

/// Where `text` has a `|` or a comment that no backslash or `CTRL-V` hides, from `from` on.
fn bar_or_comment(text: &str, from: usize, has_comments: bool) -> usize {
    let bytes = text.as_bytes();
    let is_end = |&at: &usize| {
        (bytes[at] == b'|' || bytes[at] == b'"' && has_comments) && !matches!(bytes[..at].last(), Some(b'\\' | 0x16))
    };
    (from..bytes.len()).find(is_end).unwrap_or(bytes.len())
}

impl Written<'_> {
    fn end(&self) -> End {
        match &self.meaning {
            Ok(Meaning::Jump) => End::Bar,
            Ok(Meaning::BuiltIn(command)) if command.takes & takes::SHELL != 0 => {
                let is_shell = self.rest.trim_start().starts_with('!') || self.bang && command.name() == "read";
                if is_shell { End::Line } else { End::Bar }
            }
            Ok(Meaning::BuiltIn(command)) if command.name() == "syntax" && is_syntax_rule(self.rest) => End::Line,
            Ok(Meaning::BuiltIn(command)) => command.end,
            Ok(Meaning::User(command)) if command.ends_at_bar => End::Bar,
            _ => End::Line,
        }
    }

    /// The length of the argument within `rest`.
    fn argument_length(&self, vi: &Vi) -> usize {
        let (rest, trimmed) = (self.rest, self.rest.trim_start_matches(BLANKS));
        let blanks = rest.len() - trimmed.len();
        match self.end() {
            End::Line => rest.len(),
            End::Bar => bar_or_comment(rest, 0, true),
            End::Keys => bar_or_comment(rest, 0, false),
            End::Key => bar_or_comment(rest, blanks + 1, true),
            End::Command if table::full_name(self.name) == Some("filter") => {
                let command = vimgrep::split(trimmed).map_or("", |(_, _, command)| command);
                rest.len() - command.len() + ropewalk_script::extent(vi, command)
            }
            End::Command => ropewalk_script::extent(vi, rest),
            End::Call => ropewalk_script::extent(vi, &format!("call{rest}")).saturating_sub("call".len()),
            End::Expression => ropewalk_script::extent(vi, &format!("echo {rest}")).saturating_sub("echo ".len()),
            End::Search => {
                let files = vimgrep::split(trimmed).map_or("", |(_, _, files)| files);
                bar_or_comment(rest, rest.len() - files.len(), false)
            }
            End::Substitution => bar_or_comment(rest, rest.len() - lines::substitute::split(trimmed).1.len(), true),
            End::Pattern => {
                let options = trimmed.trim_start_matches(|c: char| c.is_ascii_alphabetic() || BLANKS.contains(&c));
                let mut chars = options.chars();
                let delimiter = chars.next().filter(|c| !"|\"".contains(*c));
                let length = delimiter.map_or(0, |it| pattern_end(chars.as_str(), it) + 2 * it.len_utf8());
                bar_or_comment(rest, rest.len() - options.len() + length, true)
            }
            // A bar ends it only where no pattern has come yet.
            End::Autocommand => match rest.split_once('|') {
                Some((before, _)) if before.split_whitespace().count() < 2 => before.len(),
                _ => rest.len(),
            },
        }
    }

    fn argument(&self, vi: &Vi) -> Cow<'_, str> {
        let text = self.rest[..self.argument_length(vi)].trim_start_matches(BLANKS);
        match self.end() {
            End::Keys if text.contains("\\|") => text.replace("\\|", "|").into(),
            End::Bar | End::Key => {
                let trimmed = text.trim_end_matches(BLANKS);
                let text = &text[..text.len().min(trimmed.len() + usize::from(trimmed.ends_with('\\')))];
                if text.contains('\\') { text.replace("\\|", "|").replace("\\\"", "\"").into() } else { text.into() }
            }
            _ => text.into(),
        }
    }
}

/// The length of the command that starts `line`, with its comment.
pub(crate) fn extent(vi: &Vi, line: &str) -> usize {
    let written = read(vi, line);
    let end = line.len() - written.rest.len() + written.argument_length(vi);
    if line[end..].starts_with('"') { line.len() } else { end }
}

/// The name, the lines and the argument of a built-in command that is being typed. `None` if it has an error, or a
/// range that could not be worked out without moving the cursor or searching.
pub(in crate::ex) fn peek(vi: &Vi, line: &str) -> Option<(&'static str, Range<usize>, String)> {
    let written = read(vi, line);
    let Ok(Meaning::BuiltIn(command)) = written.meaning else { return None };
    if written.range.iter().any(|term| matches!(term, Term::Search(..) | Term::Separator { moves: true })) {
        return None;
    }
    let (first, last) = bounds(vi, &vi.resolve(&written.range, command.unit).ok()?, command.takes, command.unit);
    let lines = (first.max(1) as usize - 1)..last.max(1) as usize;
    (first <= last && vi.is_within(first, last, command.unit))
        .then(|| (command.name(), lines, written.argument(vi).into()))
}

/// The first and the last of the addresses that were `found`, or what stands for them.
fn bounds(vi: &Vi, found: &[i64], takes: u16, unit: Unit) -> (i64, i64) {
    match *found {
        [] if takes & takes::WHOLE != 0 => (1, vi.last_of(unit)),
        [] if takes & takes::RANGE != 0 => (vi.current_of(unit), vi.current_of(unit)),
        [] => (1, 1),
        [only] => (only, only),
        [.., first, last] => (first, last),
    }
}

/// Runs exactly one command.
pub(crate) fn run(vi: &Vi, line: &str) -> Result<()> {
    vi.task.check_depth()?;
    let written = read(vi, line);
    let modifiers = &vi.task.state.ex.modifiers;
    with(&modifiers.current, modifiers.next.take(), || carry_out(vi, &written, line))
}

fn carry_out(vi: &Vi, written: &Written, line: &str) -> Result<()> {
    let argument = written.argument(vi);
    match &written.meaning {
        Err(error) if written.name.is_empty() || !vi.has_autocommands("CmdUndefined") => Err(error.clone()),
        Err(error) => {
            vi.fire_about("CmdUndefined", written.name, &vi.buffer())?;
            let again = read(vi, line);
            if again.meaning.is_ok() { carry_out(vi, &again, line) } else { Err(error.clone()) }
        }
        Ok(Meaning::Jump) => match vi.resolve(&written.range, Unit::Line)?.last() {
            Some(..0) => fail!("E16: Invalid range"),
            Some(&line) => {
                vi.note_jump();
                vi.go_to_line((line as usize).saturating_sub(1));
                Ok(())
            }
            None => Ok(()),
        },
        Ok(Meaning::BuiltIn(command)) => {
            let call =
                written.check(vi, command).and_then(|()| written.call(vi, &argument, command.takes, command.unit));
            let run = |call| (command.run)(vi, &Call { name: command.name(), ..call });
            // A modifier leaves the naming of an error to the command that it stands before.
            call.and_then(run).map_err(|it| if command.end == End::Command { it } else { it.within(command.name()) })
        }
        Ok(Meaning::User(command)) => {
            let (takes, unit) = command.takes();
            command.run(vi, &written.call(vi, &argument, takes, unit)?)
        }
    }
}

/// Only someone who typed a backwards range is asked about it: a client that sent one would wait for ever.
fn check_swap(vi: &Vi) -> Result<()> {
    if vi.task.state.messages.is_silent.get() {
        return Ok(());
    } else if !vi.reads_typed_keys() || vi.is_scripted() {
        fail!("E493: Backwards range given");
    }
    vi.say(Kind::Echo, "Backwards range given, OK to swap (y/n)?");
    let mut keys = std::iter::repeat_with(|| vi.ask_key());
    let answer = keys.find(|key| key.as_deref().map_or(true, |key| matches!(key, "y" | "n" | "\x1b")));
    vi.session.messages.clear();
    if answer.transpose()?.as_deref() == Some("y") { Ok(()) } else { Err(Error::Beep) }
}

impl Written<'_> {
    /// What only a built-in command is refused for.
    fn check(&self, vi: &Vi, command: &Command) -> Result<()> {
        let takes_one = matches!(command.unit, Unit::Window | Unit::Tab) && command.takes & takes::WHOLE == 0;
        if takes_one && self.range.contains(&Term::All) {
            fail!("E16: Invalid range");
        }
        if command.end == End::Command { Ok(()) } else { vi.check_sandbox_for_command(command.name()) }
    }

    fn call<'a>(&self, vi: &Vi, mut argument: &'a str, takes: u16, unit: Unit) -> Result<Call<'a>> {
        let has = |flag| takes & flag != 0;
        if self.bang && !has(takes::BANG) {
            fail!("E477: No ! allowed");
        } else if !self.range.is_empty() && !has(takes::RANGE) {
            fail!("E481: No range allowed");
        }
        let found = if self.range.is_empty() { Vec::new() } else { vi.resolve(&self.range, unit)? };
        let (mut first, mut last) = bounds(vi, &found, takes, unit);
        if first > last && !found.is_empty() {
            check_swap(vi)?;
            (first, last) = (last, first);
        }
        if !found.is_empty() && !vi.is_within(first, last, unit) {
            fail!("E16: Invalid range");
        } else if unit == Unit::Line && !has(takes::ZERO) {
            (first, last) = (first.max(1), last.max(1));
        }
        let is_register = |c: &char| {
            c.is_ascii_alphabetic() || "-_*+".contains(*c) || !has(takes::COUNT) && "0123456789/:.%#=\"".contains(*c)
        };
        let register = argument.chars().next().filter(|c| has(takes::REGISTER) && is_register(c));
        argument = if register.is_some() { argument[1..].trim_start_matches(BLANKS) } else { argument };
        let mut addresses = found.len().min(2);
        // For a buffer, digits may also be the start of a name.
        if let (Some(count), rest) = leading_number(argument)
            && has(takes::COUNT)
            && (!matches!(unit, Unit::Buffer | Unit::LoadedBuffer)
                || rest.is_empty()
                || rest.starts_with(BLANKS) && !has(takes::SEVERAL))
        {
            if count == 0 && !has(takes::ZERO) {
                fail!("E939: Positive count required");
            }
            (first, last) = match unit {
                Unit::Line => (last, (last + count as i64 - 1).min(vi.last_of(unit))),
                _ => (count as i64, count as i64),
            };
            (argument, addresses) = (rest.trim_start_matches(BLANKS), (addresses + 1).min(2));
        }
        // A closed fold counts as one line.
        if unit == Unit::Line && has(takes::RANGE) && first > 0 && !self.name.starts_with("foldd") {
            first = vi.fold_start(first as usize - 1) as i64 + 1;
            last = vi.fold_last(last as usize - 1) as i64 + 1;
        }
        if !argument.is_empty() && !has(takes::TEXT) {
            fail!("E488: Trailing characters: {argument}");
        } else if argument.is_empty() && has(takes::NEEDS) {
            fail!("E471: Argument required");
        }
        let (first, last, placement) = (first as usize, last as usize, vi.task.state.ex.placement.take());
        Ok(Call { name: "", bang: self.bang, addresses, first, last, register, argument, placement })
    }
}
