//! Reads a program's output as entries, by the formats of 'errorformat'.

use std::path::PathBuf;

use super::error_format::{Format, Role};
use super::{Entry, MOST_ENTRIES};
use crate::ex::{leading_number, path_of};
use crate::{Result, Vi, fail};

/// In bytes. The rest of a line is left out.
const LONGEST_LINE: usize = 4096;

/// What has become of the entry of several lines that is being read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Open {
    Kept,
    Dropped,
}

struct Parser<'a> {
    vi: &'a Vi<'a>,
    entries: Vec<Entry>,
    open: Option<Open>,
    /// Those that the output has entered, the innermost last.
    folders: Vec<PathBuf>,
    files: Vec<PathBuf>,
}

pub(crate) fn parse(vi: &Vi, output: &str, formats: &str) -> Result<Vec<Entry>> {
    let formats = Format::all(formats)?;
    let mut parser = Parser { vi, entries: Vec::new(), open: None, folders: Vec::new(), files: Vec::new() };
    let mut first = 0;
    for line in output.lines() {
        vi.yield_point()?;
        first = parser.take_line(&line[..line.floor_char_boundary(LONGEST_LINE)], &formats, first)?;
        if parser.entries.len() > MOST_ENTRIES {
            fail!("E342: Out of memory: the limit is {MOST_ENTRIES} entries in a list");
        }
    }
    Ok(parser.entries)
}

fn plain(line: &str) -> Entry {
    Entry { text: line.into(), number: -1, ..Entry::default() }
}

impl Parser<'_> {
    /// Tries the formats from `first` on. Returns where to start for the next line.
    fn take_line(&mut self, line: &str, formats: &[Format], first: usize) -> Result<usize> {
        for (index, format) in formats.iter().enumerate().skip(first) {
            let applies = self.open.is_some() || !matches!(format.role, Role::Continuation | Role::End);
            if applies && let Some(fields) = format.read(line)? {
                let entry = self.entry_of(&fields);
                self.take(format, line, if format.keeps_line { Entry { text: line.into(), ..entry } } else { entry });
                return Ok(if format.is_sticky { index } else { 0 });
            }
        }
        self.open = None;
        self.entries.push(plain(line));
        Ok(0)
    }

    fn entry_of(&self, fields: &[(char, &str)]) -> Entry {
        let mut entry = Entry { is_valid: true, ..plain("") };
        for &(letter, text) in fields {
            let number = leading_number(text).0.unwrap_or(0);
            match letter {
                'f' => {
                    let path = self.folders.last().map_or_else(|| path_of(text), |folder| folder.join(path_of(text)));
                    entry.path = Some(self.vi.session.client.resolve(&path));
                }
                'l' => entry.line = number,
                'e' => entry.end_line = number,
                'c' => entry.column = number,
                'k' => entry.end_column = number,
                'v' => (entry.column, entry.is_virtual) = (number, true),
                'p' => {
                    let width = text.chars().fold(0, |width, c| if c == '\t' { width / 8 * 8 + 8 } else { width + 1 });
                    (entry.column, entry.is_virtual) = (width + 1, true);
                }
                'n' => entry.number = number as i64,
                't' => entry.kind = text.chars().next(),
                's' => entry.pattern = format!("^\\V{}\\$", text.replace('\\', "\\\\")),
                'o' => entry.module = text.into(),
                _ => entry.text = text.into(),
            }
        }
        entry
    }

    fn take(&mut self, format: &Format, line: &str, mut entry: Entry) {
        match format.role {
            Role::Continuation | Role::End => {
                if let Some(begun) = self.entries.last_mut().filter(|_| self.open == Some(Open::Kept)) {
                    extend(begun, entry);
                }
                self.open.take_if(|_| format.role == Role::End);
                return;
            }
            Role::Start(kind) => {
                self.open = Some(Open::Kept);
                entry.kind = entry.kind.or(kind);
            }
            Role::Whole => {}
            Role::EnterFolder => self.folders.extend(entry.path.take()),
            Role::LeaveFolder => drop(self.folders.pop()),
            Role::EnterFile => self.files.extend(entry.path.take()),
            Role::LeaveFile => drop(self.files.pop()),
        }
        if format.is_dropped {
            self.open = self.open.and(Some(Open::Dropped));
        } else if matches!(format.role, Role::Whole | Role::Start(_)) {
            self.entries.push(Entry { path: entry.path.or_else(|| self.files.last().cloned()), ..entry });
        } else {
            self.entries.push(plain(line));
        }
    }
}

/// Adds the message of a later line, and whatever else the entry lacks.
fn extend(entry: &mut Entry, more: Entry) {
    if !more.text.is_empty() {
        entry.text.extend(["\n", &more.text]);
    }
    entry.path = entry.path.take().or(more.path);
    entry.kind = entry.kind.or(more.kind);
    if entry.number < 0 {
        entry.number = more.number;
    }
    if entry.column == 0 {
        (entry.column, entry.is_virtual) = (more.column, more.is_virtual);
    }
    let numbers =
        [(&mut entry.line, more.line), (&mut entry.end_line, more.end_line), (&mut entry.end_column, more.end_column)];
    numbers.into_iter().filter(|(own, _)| **own == 0).for_each(|(own, later)| *own = later);
}
