//! Sets of characters: `\d` and its kin, and `[]` collections.

use std::fmt::Write;

use crate::text::{digits, leading};
use crate::{Result, fail};

const IDENTIFIER: &str = r"0-9A-Za-z_\xb5\xc0-\xff";
const KEYWORD: &str = r"0-9A-Za-z_\xb5\xc0-\xff\p{L}\p{M}\p{Nd}\p{Emoji_Presentation}";
const FILE_NAME: &str = r"0-9A-Za-z_/.\-+,#$%\~=\xa0-\x{10ffff}";
const PRINTABLE: &str = r" -\x7e\xa0-\x{10ffff}";

/// The members of a bracketed class of the regex engines.
#[derive(Default)]
pub(super) struct Set {
    pub(super) members: String,
    pub(super) negated: bool,
    /// It has `\n`.
    pub(super) line_end: bool,
    /// 'ignorecase' does not widen it.
    pub(super) keeps_case: bool,
}

/// The set that a letter stands for after a backslash. Options such as 'iskeyword' are taken at their defaults.
pub(super) fn named(letter: char) -> Option<Set> {
    let (members, upper_negates) = match letter.to_ascii_lowercase() {
        's' => (r" \t", true),
        'd' => ("0-9", true),
        'x' => ("0-9A-Fa-f", true),
        'o' => ("0-7", true),
        'w' => ("0-9A-Za-z_", true),
        'h' => ("A-Za-z_", true),
        'a' => ("A-Za-z", true),
        'l' => ("a-z", true),
        'u' => ("A-Z", true),
        'i' => (IDENTIFIER, false),
        'k' => (KEYWORD, false),
        'f' => (FILE_NAME, false),
        'p' => (PRINTABLE, false),
        _ => return None,
    };
    let upper = letter.is_ascii_uppercase();
    let members = if upper && !upper_negates { format!("[[{members}]&&[^0-9]]") } else { members.into() };
    Some(Set { members, negated: upper && upper_negates, line_end: false, keeps_case: true })
}

/// The members and the length of a `[:name:]` at the start of `text`.
fn posix(text: &str) -> Option<(&'static str, usize)> {
    let name = leading(text.strip_prefix("[:")?, |c| c.is_ascii_lowercase());
    let members = match name {
        "alnum" => "0-9A-Za-z",
        "alpha" => "A-Za-z",
        "blank" => r" \t",
        "cntrl" => r"\x00-\x1f\x7f",
        "digit" => "0-9",
        "graph" => r"!-\x7e",
        "lower" => r"\p{Ll}",
        "upper" => r"\p{Lu}",
        "print" => PRINTABLE,
        "punct" => r"!-/:-@\x5b-\x60\x7b-\x7e",
        "space" => r" \t-\r",
        "xdigit" => "0-9A-Fa-f",
        "return" => r"\r",
        "tab" => r"\t",
        "escape" => r"\x1b",
        "backspace" => r"\x08",
        "ident" => IDENTIFIER,
        "keyword" => KEYWORD,
        "fname" => FILE_NAME,
        _ => return None,
    };
    text[2 + name.len()..].starts_with(":]").then_some((members, name.len() + 4))
}

/// The character and the length of a code such as `d123` or `x7b` at the start of `text`.
pub(super) fn coded(text: &str) -> Option<(char, usize)> {
    let (radix, most) = match text.chars().next()? {
        'd' => (10, 10),
        'o' => (8, 3),
        'x' => (16, 2),
        'u' => (16, 4),
        'U' => (16, 8),
        _ => return None,
    };
    let (code, length) = digits(&text[1..], radix, most)?;
    Some((char::from_u32(code)?, length + 1))
}

/// The control character that a letter stands for after a backslash.
pub(super) fn control(letter: char) -> Option<char> {
    [('e', '\x1b'), ('t', '\t'), ('r', '\r'), ('b', '\x08')]
        .into_iter()
        .find(|pair| pair.0 == letter)
        .map(|pair| pair.1)
}

enum Member {
    Char(char),
    Class(&'static str),
    LineEnd,
}

/// The member of a collection that starts `text`, and its length.
fn member(text: &str) -> Option<(Member, usize)> {
    if let Some((members, length)) = posix(text) {
        return Some((Member::Class(members), length));
    }
    let mut chars = text.chars();
    let (c, length) = match (chars.next()?, chars.next()) {
        ('\\', Some('n')) => return Some((Member::LineEnd, 2)),
        ('\\', Some(c @ ('\\' | ']' | '^' | '-'))) => (c, 2),
        ('\\', Some(letter)) => {
            let (c, length) = control(letter).map(|c| (c, 1)).or_else(|| coded(&text[1..])).unwrap_or(('\\', 0));
            (c, length + 1)
        }
        ('[', Some(mark @ ('.' | '='))) => match (chars.next(), chars.next(), chars.next()) {
            (Some(c), Some(end), Some(']')) if end == mark => (c, 4 + c.len_utf8()),
            _ => ('[', 1),
        },
        (c, _) => (c, c.len_utf8()),
    };
    Some((Member::Char(c), length))
}

/// The length of the collection whose `[` stands before `text`, with its `]`.
pub(super) fn collection_length(text: &str) -> Option<usize> {
    let mut at = usize::from(text.starts_with('^'));
    loop {
        at += member(&text[at..])?.1;
        if text[at..].starts_with(']') {
            return Some(at + 1);
        }
    }
}

/// Translates what stands between the brackets.
pub(super) fn collection(text: &str) -> Result<Set> {
    let keeps_case = text.contains("[:lower:]") || text.contains("[:upper:]");
    let mut set = Set { negated: text.starts_with('^'), keeps_case, ..Set::default() };
    let mut rest = &text[usize::from(set.negated)..];
    while let Some((first, length)) = member(rest) {
        rest = &rest[length..];
        match first {
            Member::LineEnd => set.line_end = true,
            Member::Class(members) => set.members.push_str(members),
            Member::Char(first) => {
                let mut last = first;
                if let Some((Member::Char(end), length)) = rest.strip_prefix('-').and_then(member) {
                    (last, rest) = (end, &rest[1 + length..]);
                }
                if last < first {
                    fail!("E944: Reverse range in character class");
                }
                let _ = write!(set.members, r"\x{{{:x}}}-\x{{{:x}}}", u32::from(first), u32::from(last));
            }
        }
    }
    Ok(set)
}
