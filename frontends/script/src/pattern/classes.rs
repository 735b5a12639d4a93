//! Sets of characters: `\d` and its kin, and `[]` collections.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};
use unicode_normalization::char::decompose_canonical;

use super::Keywords;
use super::tree::is_composing;
use crate::text::{digits, leading};
use crate::{Result, fail};

const IDENTIFIER: &str = r"0-9A-Za-z_\xb5\xc0-\xff";
const FILE_NAME: &str = r"0-9A-Za-z_/.\-+,#$%\~=\xa0-\x{10ffff}";
const PRINTABLE: &str = r" -\x7e\xa0-\x{10ffff}";

/// A class or a collection as it is written.
pub(super) struct Members {
    pub(super) chars: ClassUnicode,
    /// Each a character with composing ones.
    pub(super) clusters: Vec<(char, Vec<char>)>,
    pub(super) negated: bool,
    /// It has `\n`.
    pub(super) line_end: bool,
    /// 'ignorecase' does not widen it.
    pub(super) keeps_case: bool,
}

impl Members {
    pub(super) fn of(chars: ClassUnicode) -> Self {
        Self { chars, clusters: Vec::new(), negated: false, line_end: false, keeps_case: false }
    }
}

pub(super) fn range(first: char, last: char) -> ClassUnicode {
    ClassUnicode::new([ClassUnicodeRange::new(first, last)])
}

/// Two or more characters, as they are written between the brackets of a Rust regex.
fn bracketed(members: &str) -> ClassUnicode {
    match regex_syntax::parse(&format!("[{members}]")).map(|hir| hir.into_kind()) {
        Ok(HirKind::Class(Class::Unicode(class))) => class,
        _ => ClassUnicode::empty(),
    }
}

/// The set that a letter stands for after a backslash. 'isident', 'isfname' and 'isprint' are taken at their defaults.
pub(super) fn named(letter: char, keywords: Keywords) -> Option<Members> {
    let (mut chars, upper_negates) = match letter.to_ascii_lowercase() {
        's' => (bracketed(r" \t"), true),
        'd' => (range('0', '9'), true),
        'x' => (bracketed("0-9A-Fa-f"), true),
        'o' => (range('0', '7'), true),
        'w' => (bracketed("0-9A-Za-z_"), true),
        'h' => (bracketed("A-Za-z_"), true),
        'a' => (bracketed("A-Za-z"), true),
        'l' => (range('a', 'z'), true),
        'u' => (range('A', 'Z'), true),
        'i' => (bracketed(IDENTIFIER), false),
        'k' => (keywords.members(), false),
        'f' => (bracketed(FILE_NAME), false),
        'p' => (bracketed(PRINTABLE), false),
        _ => return None,
    };
    let upper = letter.is_ascii_uppercase();
    if upper && !upper_negates {
        chars.difference(&range('0', '9'));
    }
    Some(Members { negated: upper && upper_negates, keeps_case: true, ..Members::of(chars) })
}

const POSIX_NAMES: &str = "alnum alpha backspace blank cntrl digit escape fname graph ident keyword lower print punct return space tab upper xdigit";

/// What `[:name:]` stands for.
fn posix(name: &str, keywords: Keywords) -> ClassUnicode {
    bracketed(match name {
        "return" => return range('\r', '\r'),
        "tab" => return range('\t', '\t'),
        "escape" => return range('\x1b', '\x1b'),
        "backspace" => return range('\x08', '\x08'),
        "keyword" => return keywords.members(),
        "alnum" => "0-9A-Za-z",
        "alpha" => "A-Za-z",
        "blank" => r" \t",
        "cntrl" => r"\x00-\x1f\x7f",
        "digit" => "0-9",
        "graph" => r"!-\x7e",
        "lower" => r"\p{Ll}",
        "upper" => r"\p{Lu}",
        "punct" => r"!-/:-@\x5b-\x60\x7b-\x7e",
        "space" => r" \t-\r",
        "xdigit" => "0-9A-Fa-f",
        "ident" => IDENTIFIER,
        "fname" => FILE_NAME,
        _ => PRINTABLE,
    })
}

/// `[=a=]`: the Latin letter with any accents or none.
fn equivalents(letter: char) -> ClassUnicode {
    let base = |c: char| {
        let mut first = None;
        decompose_canonical(c, |part| first = first.or(Some(part)));
        // These have a stroke, which Unicode does not take apart.
        let stroked = "ØøĐđĦħŁłŦŧ".chars().zip("OoDdHhLlTt".chars()).find(|pair| Some(pair.0) == first);
        stroked.map(|pair| pair.1).or(first)
    };
    let latin = ('A'..='\u{24f}').chain('\u{1e00}'..='\u{1eff}').chain([letter]);
    let wanted = base(letter);
    ClassUnicode::new(latin.filter(|&c| base(c) == wanted).map(|c| ClassUnicodeRange::new(c, c)))
}

/// The value and the length of a code such as `d123` or `x7b` at the start of `text`.
pub(super) fn coded(text: &str) -> Option<(u32, usize)> {
    let (radix, most) = match text.chars().next()? {
        'd' => (10, 10),
        'o' => (8, 3),
        'x' => (16, 2),
        'u' => (16, 4),
        'U' => (16, 8),
        _ => return None,
    };
    digits(&text[1..], radix, most).map(|(code, length)| (code, length + 1))
}

/// The control character that a letter stands for after a backslash.
pub(super) fn control(letter: char) -> Option<char> {
    [('e', '\x1b'), ('t', '\t'), ('r', '\r'), ('b', '\x08')]
        .into_iter()
        .find(|pair| pair.0 == letter)
        .map(|pair| pair.1)
}

enum Member<'a> {
    Code(u32),
    Posix(&'a str),
    Equivalents(char),
    LineEnd,
}

/// The member of a collection that starts `text`, and its length.
fn member(text: &str) -> Option<(Member<'_>, usize)> {
    let name = text.strip_prefix("[:").map(|rest| leading(rest, |c| c.is_ascii_lowercase()));
    if let Some(name) =
        name.filter(|name| text[2 + name.len()..].starts_with(":]") && POSIX_NAMES.split(' ').any(|it| it == *name))
    {
        return Some((Member::Posix(name), name.len() + 4));
    }
    let mut chars = text.chars();
    let (c, length) = match (chars.next()?, chars.next()) {
        ('\\', Some('n')) => return Some((Member::LineEnd, 2)),
        ('\\', Some(c @ ('\\' | ']' | '^' | '-'))) => (c, 2),
        ('\\', Some(_)) if let Some((code, length)) = coded(&text[1..]) => {
            return Some((Member::Code(code), length + 1));
        }
        ('\\', Some(letter)) => control(letter).map_or(('\\', 1), |c| (c, 2)),
        ('[', Some(mark @ ('.' | '='))) => match (chars.next(), chars.next(), chars.next()) {
            (Some(c), Some('='), Some(']')) if mark == '=' => return Some((Member::Equivalents(c), 4 + c.len_utf8())),
            (Some(c), Some('.'), Some(']')) if mark == '.' => (c, 4 + c.len_utf8()),
            _ => ('[', 1),
        },
        (c, _) => (c, c.len_utf8()),
    };
    Some((Member::Code(c.into()), length))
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

/// The characters from one code to another. Codes that are no characters match nothing.
pub(super) fn between(first: u32, last: u32) -> ClassUnicode {
    let start = char::from_u32(first).or((first < 0xe000).then_some('\u{e000}'));
    let end = char::from_u32(last).unwrap_or(if last < 0xe000 { '\u{d7ff}' } else { char::MAX });
    start.filter(|start| *start <= end).map_or_else(ClassUnicode::empty, |start| range(start, end))
}

/// Reads what stands between the brackets.
pub(super) fn collection(text: &str, keywords: Keywords) -> Result<Members> {
    let keeps_case = text.contains("[:lower:]") || text.contains("[:upper:]");
    let mut set = Members { negated: text.starts_with('^'), keeps_case, ..Members::of(ClassUnicode::empty()) };
    let mut rest = &text[usize::from(set.negated)..];
    let mut ranges = Vec::new();
    while let Some((first, length)) = member(rest) {
        rest = &rest[length..];
        let composing = leading(rest, is_composing);
        rest = &rest[composing.len()..];
        // At either end of a range, `\n` is a character like any other.
        let as_code = |member| if let Member::LineEnd = member { Member::Code(10) } else { member };
        match if rest.len() > 1 && rest.starts_with('-') { as_code(first) } else { first } {
            Member::LineEnd => set.line_end = true,
            Member::Posix(name) => set.chars.union(&posix(name, keywords)),
            Member::Equivalents(letter) => set.chars.union(&equivalents(letter)),
            Member::Code(code) if !composing.is_empty() => {
                set.clusters.extend(char::from_u32(code).map(|base| (base, composing.chars().collect())));
            }
            Member::Code(first) => {
                let mut last = first;
                if let Some((Member::Code(end), length)) =
                    rest.strip_prefix('-').and_then(member).map(|(end, length)| (as_code(end), length))
                {
                    last = end;
                    rest = rest[1 + length..].trim_start_matches(is_composing);
                }
                if last < first {
                    fail!("E944: Reverse range in character class");
                } else if last >= i32::MAX as u32 {
                    fail!("E1541: Value too large, max Unicode codepoint is U+10FFFF");
                }
                ranges.extend(between(first, last).iter().copied());
            }
        }
    }
    set.chars.union(&ClassUnicode::new(ranges));
    Ok(set)
}
