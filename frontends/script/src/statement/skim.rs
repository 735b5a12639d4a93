//! Tells from the look of a line what it does to the lines after it, without parsing it.

use super::full_name;
use crate::pattern_end;
use crate::text::{BLANKS, leading};

/// Stands where a line was that continues another, so that the lines after it keep their numbers.
pub(super) const JOINED: &str = "\"\\ ";

/// Commands that stand before another, each with the length of its shortest abbreviation.
const MODIFIERS: &[(&str, usize)] = &[
    ("keepalt", 5),
    ("keepjumps", 5),
    ("keepmarks", 3),
    ("keeppatterns", 5),
    ("lockmarks", 3),
    ("noautocmd", 3),
    ("noswapfile", 3),
    ("silent", 3),
    ("unsilent", 3),
    ("verbose", 4),
];

fn abbreviates(word: &str, (name, shortest): (&str, usize)) -> bool {
    word.len() >= shortest && name.starts_with(word)
}

fn skip_range(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(|c: char| c.is_ascii_digit() || " \t:%$.,;+-*".contains(c));
        let mut chars = text.chars();
        match chars.next() {
            Some('\'') => {}
            Some(delimiter @ ('/' | '?')) => chars = text[1 + pattern_end(&text[1..], delimiter)..].chars(),
            _ => return text,
        }
        chars.next();
        text = chars.as_str();
    }
}

/// The first word after the range, and the rest.
fn first_word(command: &str) -> (&str, &str) {
    let text = skip_range(command);
    text.split_at(leading(text, |c| c.is_ascii_alphabetic()).len())
}

pub(super) fn has_modifier(command: &str) -> bool {
    let (word, _) = first_word(command);
    MODIFIERS.iter().any(|&modifier| abbreviates(word, modifier))
}

/// The word that names the command after any modifiers, and the rest.
fn command_word(mut command: &str) -> (&str, &str) {
    while has_modifier(command) {
        command = first_word(command).1.trim_start_matches('!');
    }
    first_word(command)
}

/// How far a line feed is a part of the command that starts `text`, and does not end it.
pub(super) fn length_with_line_feeds(text: &str) -> usize {
    let (word, rest) = command_word(text);
    let mut chars = rest.chars();
    match chars.next() {
        _ if abbreviates(word, ("normal", 4)) => text.len(),
        _ if is_lua(word, rest) && lua_heredoc(text).is_none() => text.len(),
        Some(delimiter) if abbreviates(word, ("substitute", 1)) && !" \n|\"&\\".contains(delimiter) => {
            if delimiter.is_ascii_alphanumeric() {
                return 0;
            }
            chars = chars.as_str()[pattern_end(chars.as_str(), delimiter)..].chars();
            chars.next();
            while let Some(c) = chars.next().filter(|c| *c != delimiter) {
                if c == '\\' {
                    chars.next();
                }
            }
            text.len() - chars.as_str().len()
        }
        _ => 0,
    }
}

/// Whether it is `:append`, `:insert` or `:change`, which take the lines up to a `.` as text.
pub(super) fn takes_text(command: &str) -> bool {
    let (word, rest) = command_word(command);
    let rest = rest.strip_prefix('!').unwrap_or(rest).trim_start_matches(|c: char| c.is_ascii_digit() || c == ' ');
    ["append", "insert", "change"].into_iter().any(|name| abbreviates(word, (name, 1)))
        && (rest.is_empty() || rest.starts_with(['|', '\n']))
}

fn is_lua(word: &str, rest: &str) -> bool {
    matches!(word, "lua" | "luad" | "luado") || word.is_empty() && rest.starts_with('=')
}

/// For `:lua << trim END`: the command before the `<<`, whether it trims, and the marker.
pub(super) fn lua_heredoc(line: &str) -> Option<(&str, bool, &str)> {
    let (word, rest) = command_word(line);
    let words = rest.trim_start_matches(BLANKS).strip_prefix("<<").filter(|_| word == "lua")?;
    let mut words = leading(words, |c| c != '\n').split_whitespace().peekable();
    let trims = words.next_if_eq(&"trim").is_some();
    Some((&line[..line.len() - rest.len()], trims, words.next().unwrap_or(".")))
}

/// Whether the command's argument is text of the user's, in which nothing is to be replaced.
pub(super) fn is_verbatim(command: &str) -> bool {
    let (word, rest) = command_word(command);
    is_lua(word, rest) || takes_text(command)
}

/// The marker of the heredoc that a line opens.
pub(super) fn heredoc_marker(line: &str) -> Option<&str> {
    if !line.contains("<<") {
        return None;
    } else if let Some((_, _, marker)) = lua_heredoc(line) {
        return Some(marker);
    }
    let (head, value) = line.split_once('=')?;
    let words = value.strip_prefix("<<")?;
    matches!(full_name(first_word(head).0), Some("let" | "const")).then_some(())?;
    words.split_whitespace().find(|&word| word != "trim" && word != "eval")
}

/// Joins each line that starts with a backslash to the one before, except in a heredoc.
pub(super) fn with_continuations_joined(text: &str) -> String {
    let mut joined = String::with_capacity(text.len());
    let mut marker = None;
    let mut taken = 0;
    for (index, line) in text.lines().enumerate() {
        let trimmed = line.trim_start_matches(BLANKS);
        let continuation = trimmed.strip_prefix('\\').or(trimmed.starts_with(JOINED).then_some(""));
        if let Some(continuation) = continuation.filter(|_| marker.is_none() && index > 0) {
            joined.push_str(continuation);
            taken += 1;
            continue;
        }
        (0..std::mem::take(&mut taken)).for_each(|_| joined.extend(["\n", JOINED]));
        joined.extend([if index > 0 { "\n" } else { "" }, line]);
        marker = if marker.is_some() { marker.filter(|&marker| marker != trimmed) } else { heredoc_marker(line) };
    }
    joined
}
