//! Turns each format of 'errorformat' into a pattern.

use std::rc::Rc;
use std::str::Chars;

use ropewalk_script::{Pattern, Subject, Syntax};

use crate::{Result, fail};

/// A pattern has no more groups.
const MOST_FIELDS: usize = 9;

/// What a line that fits a format is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// An entry of one line.
    Whole,
    /// The first line of an entry, with the kind that it has unless `%t` gives one.
    Start(Option<char>),
    Continuation,
    End,
    EnterFolder,
    LeaveFolder,
    /// It names the file of the entries that follow.
    EnterFile,
    LeaveFile,
    /// It names a file, and changes nothing.
    PassFile,
}

impl Role {
    pub(super) fn is_about_file(self) -> bool {
        matches!(self, Self::EnterFile | Self::LeaveFile | Self::PassFile)
    }

    fn takes(self, letter: char) -> bool {
        match letter {
            'f' => true,
            'r' => self.is_about_file(),
            _ => !self.is_about_file() && !matches!(self, Self::EnterFolder | Self::LeaveFolder),
        }
    }
}

pub(super) struct Format {
    pub role: Role,
    /// `%-`: the line makes no entry.
    pub is_dropped: bool,
    /// `%+`: all of the line is the message.
    pub keeps_line: bool,
    /// `%>`: for the next line, the formats before this one are skipped.
    pub is_sticky: bool,
    pattern: Rc<Pattern>,
    /// The letter of each group.
    fields: Vec<char>,
}

impl Format {
    /// Those of an option's value, which are parted by commas.
    pub(super) fn all(value: &str) -> Result<Vec<Self>> {
        let (mut formats, mut start, mut is_escaped) = (Vec::new(), 0, false);
        for (at, c) in value.char_indices().chain([(value.len(), ',')]) {
            if c == ',' && (!is_escaped || at == value.len()) {
                let source = value[start..at].trim_start_matches(' ');
                formats.extend((!source.is_empty()).then(|| Self::new(source)).transpose()?);
                start = at + 1;
            }
            is_escaped = c == '\\' && !is_escaped;
        }
        if formats.is_empty() {
            fail!("E378: 'errorformat' contains no pattern");
        }
        Ok(formats)
    }

    fn new(source: &str) -> Result<Self> {
        let (sign, role, rest) = read_prefix(source)?;
        let (mut pattern, mut fields, mut is_sticky) = (String::from("^"), Vec::new(), false);
        let mut chars = rest.chars();
        while let Some(c) = chars.next() {
            match (c, if matches!(c, '%' | '\\') { chars.next() } else { None }) {
                ('%', Some('*')) => pattern += &skipped(&mut chars)?,
                ('%', Some('#')) => pattern.push('*'),
                ('%', Some('>')) => is_sticky = true,
                ('%', Some(raw @ ('%' | '\\' | '.' | '^' | '$' | '[' | '~'))) | ('\\', Some(raw)) => pattern.push(raw),
                ('%', Some(letter)) if fields.contains(&letter) => fail!("E372: Too many %{letter} in format string"),
                ('%', Some(letter)) => {
                    pattern += &format!("\\({}\\)", field(letter, chars.as_str())?);
                    if !role.takes(letter) {
                        fail!("E373: Unexpected %{letter} in format string");
                    }
                    fields.push(letter);
                }
                ('%', None) => fail!("E377: Invalid % at the end of a format string"),
                ('.' | '*' | '^' | '$' | '[' | '~' | '\\', _) => pattern.extend(['\\', c]),
                _ => pattern.push(c),
            }
        }
        if fields.len() > MOST_FIELDS {
            fail!("E372: Too many items in format string: the limit is {MOST_FIELDS}");
        }
        let syntax = Syntax { ignore_case: true, ..Syntax::default() };
        let pattern = Pattern::compile(&(pattern + "$"), &syntax, Subject::String)?;
        Ok(Self { role, is_dropped: sign == Some('-'), keeps_line: sign == Some('+'), is_sticky, pattern, fields })
    }

    /// Each field's letter and text, if the line fits.
    pub(super) fn read<'a>(&self, line: &'a str) -> Result<Option<Vec<(char, &'a str)>>> {
        let Some([_, groups @ ..]) = self.pattern.captures_at(line, 0)? else { return Ok(None) };
        let fields = self.fields.iter().zip(groups);
        Ok(Some(fields.filter_map(|(letter, range)| Some((*letter, line.get(range?)?))).collect()))
    }
}

/// The `+` or `-`, the role, and the rest.
fn read_prefix(source: &str) -> Result<(Option<char>, Role, &str)> {
    let mut chars = source.strip_prefix('%').unwrap_or_default().chars();
    let first = chars.next();
    let sign = first.filter(|c| matches!(c, '+' | '-'));
    let role = match if sign.is_some() { chars.next() } else { first } {
        Some('G') => Role::Whole,
        Some('A') => Role::Start(None),
        kind @ Some('E' | 'W' | 'I' | 'N') => Role::Start(kind),
        Some('C') => Role::Continuation,
        Some('Z') => Role::End,
        Some('D') => Role::EnterFolder,
        Some('X') => Role::LeaveFolder,
        Some('P') => Role::EnterFile,
        Some('Q') => Role::LeaveFile,
        Some('O') => Role::PassFile,
        _ if sign.is_some()
            || source.starts_with('%') && !first.is_some_and(|c| "fbnlecktmrpvso*%\\.^$[~#>".contains(c)) =>
        {
            fail!("E376: Invalid prefix in format string: {source}")
        }
        _ => return Ok((None, Role::Whole, source)),
    };
    Ok((sign, role, chars.as_str()))
}

/// The pattern for `%` and a letter, which `rest` follows.
fn field(letter: char, rest: &str) -> Result<&'static str> {
    Ok(match letter {
        // Where plain text ends a name, the name may have any character.
        'f' if !rest.starts_with(['%', '\\']) => ".\\{-1,}",
        'f' => "\\f\\+",
        'l' | 'c' | 'v' | 'e' | 'k' | 'n' | 'b' => "\\d\\+",
        'm' | 's' | 'o' => ".\\+",
        't' => ".",
        'p' => "[-. \t]*",
        'r' => ".*",
        _ => fail!("E377: Invalid %{letter} in format string"),
    })
}

/// The pattern for what follows `%*`: one or more of a set such as `[^:]`, or of a class such as `\d`.
fn skipped(chars: &mut Chars) -> Result<String> {
    let text = chars.as_str();
    let length = if let Some(set) = text.strip_prefix('[') {
        // The first member may itself be a bracket.
        let members = set.strip_prefix('^').unwrap_or(set);
        let Some((end, _)) = members.char_indices().skip(1).find(|(_, c)| *c == ']') else {
            fail!("E374: Missing ] in format string");
        };
        text.len() - members.len() + end + 1
    } else if let Some(class) = text.strip_prefix('\\').and_then(|rest| rest.chars().next()) {
        1 + class.len_utf8()
    } else {
        fail!("E375: Unsupported %*{text:.1} in format string");
    };
    *chars = text[length..].chars();
    Ok(format!("{}\\+", &text[..length]))
}
