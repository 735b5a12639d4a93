//! Reads the argument of `:substitute`, `:&` and `:~`.

use std::rc::Rc;

use ropewalk_script::{Host, Pattern, Syntax, limits, pattern_end};

use crate::ex::split_while;
use crate::search::undelimited;
use crate::{Opt, Result, Vi, fail};

/// What `:&` repeats.
#[derive(Clone)]
pub(in crate::ex) struct Last {
    pub pattern: Rc<str>,
    pub(super) replacement: Rc<str>,
    pub(super) flags: Flags,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Flags {
    pub(super) all: bool,
    pub(super) asks: bool,
    pub(super) only_counts: bool,
    pub(super) may_miss: bool,
    pub(super) ignores_case: Option<bool>,
    /// The command that shows the last line.
    pub(super) prints: Option<&'static str>,
}

/// The delimiter, the pattern and the replacement, if the argument has them, and what follows.
pub(in crate::ex) fn split(argument: &str) -> (Option<(char, &str, &str)>, &str) {
    let mut chars = argument.chars();
    let Some(delimiter) = chars.next().filter(|c| !c.is_ascii_alphanumeric() && !"\\|\" ".contains(*c)) else {
        return (None, argument);
    };
    let (pattern, rest) = chars.as_str().split_at(pattern_end(chars.as_str(), delimiter));
    let (replacement, flags) = split_replacement(rest.strip_prefix(delimiter).unwrap_or(rest), delimiter);
    (Some((delimiter, pattern, replacement)), flags)
}

/// The replacement, and what follows its delimiter.
fn split_replacement(text: &str, delimiter: char) -> (&str, &str) {
    let mut is_escaped = false;
    let end = text.find(|c| {
        let was_escaped = std::mem::take(&mut is_escaped);
        is_escaped = c == '\\' && !was_escaped;
        c == delimiter && !was_escaped
    });
    let (replacement, flags) = text.split_at(end.unwrap_or(text.len()));
    (replacement, flags.strip_prefix(delimiter).unwrap_or(flags))
}

/// Puts the previous replacement in place of `~`, and spells `&` as the magic syntax does.
fn with_previous(written: &str, previous: &str, is_magic: bool) -> Result<Rc<str>> {
    if written.starts_with("\\=") {
        return Ok(written.into());
    }
    let (mut text, mut chars) = (String::new(), written.chars());
    while let Some(c) = chars.next() {
        let escaped = if c == '\\' { chars.next() } else { None };
        match (escaped.unwrap_or(c), escaped.is_some() != is_magic) {
            ('~', true) if text.len() + previous.len() > limits::PATTERN => fail!("E1240: Resulting text too long"),
            ('~', true) => text.push_str(previous),
            ('&', is_special) => text.push_str(if is_special { "&" } else { "\\&" }),
            _ => text.extend([c].into_iter().chain(escaped)),
        }
    }
    Ok(text.into())
}

/// A command's argument, with what it takes from earlier commands filled in.
pub(super) struct Request<'a> {
    pub(super) pattern: Rc<Pattern>,
    pub(super) source: Rc<str>,
    pub(super) replacement: Rc<str>,
    pub(super) flags: Flags,
    /// It has no pattern and no replacement of its own.
    pub(super) is_repeat: bool,
    /// What follows the flags.
    pub(super) rest: &'a str,
}

/// It changes nothing.
pub(super) fn read<'a>(vi: &Vi, name: &str, argument: &'a str) -> Result<Request<'a>> {
    let mut syntax = vi.syntax();
    syntax.no_magic = name == "snomagic" || syntax.no_magic && name != "smagic";
    let previous = vi.session.ex.last_substitution.borrow().clone();
    let mut searched = vi.session.search.pattern();
    let (parts, rest) = match argument.as_bytes() {
        _ if name.len() == 1 => (None, argument),
        // `:s\/new/` takes the last pattern, and `:s\&new&` the last one substituted.
        [b'\\', delimiter @ (b'/' | b'?' | b'&'), ..] => {
            if *delimiter == b'&' {
                searched = previous.as_ref().map(|last| last.pattern.clone());
            }
            let delimiter = char::from(*delimiter);
            let (replacement, rest) = split_replacement(&argument[2..], delimiter);
            (Some((delimiter, "", replacement)), rest)
        }
        [b'\\', ..] => fail!("E10: \\ should be followed by /, ? or &"),
        _ => split(argument),
    };
    let (letters, rest) = split_while(rest, |c| "&cegiInp#lr".contains(c));
    let mut flags = match &previous {
        Some(previous) if letters.starts_with('&') => previous.flags,
        _ => Flags { all: vi.flag(Opt::GDefault), ..Flags::default() },
    };
    for letter in letters.chars() {
        match letter {
            'g' => flags.all ^= true,
            'c' => flags.asks ^= true,
            'n' => flags.only_counts = true,
            'e' => flags.may_miss ^= true,
            'i' | 'I' => flags.ignores_case = Some(letter == 'i'),
            'p' => flags.prints = flags.prints.or(Some("print")),
            '#' => flags.prints = Some("number"),
            'l' => flags.prints = Some("list"),
            _ => {}
        }
    }
    let (pattern, replacement) = match (parts, previous) {
        (Some((delimiter, pattern, replacement)), _) => {
            let pattern: Rc<str> = undelimited(pattern, delimiter).into();
            let replacement = with_previous(replacement, &syntax.last_substitute, !syntax.no_magic)?;
            (if pattern.is_empty() { searched } else { Some(pattern) }, replacement)
        }
        (None, _) if argument.starts_with(|c: char| c.is_ascii_alphabetic()) && letters.is_empty() => {
            fail!("E146: Regular expressions can't be delimited by letters")
        }
        (None, Some(last)) if name == "~" || letters.contains('r') => (searched, last.replacement),
        (None, Some(last)) => (Some(last.pattern), last.replacement),
        (None, None) => fail!("E33: No previous substitute regular expression"),
    };
    let Some(source) = pattern else { fail!("E35: No previous regular expression") };
    if let Some(ignore_case) = flags.ignores_case {
        syntax = Syntax { ignore_case, smart_case: false, ..syntax };
    }
    let pattern = vi.compile_pattern(&source, &syntax)?;
    Ok(Request { pattern, source, replacement, flags, is_repeat: parts.is_none(), rest })
}
