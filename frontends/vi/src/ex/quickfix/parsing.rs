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

/// The folders and the files that the output has entered, the innermost last. The paths are absolute.
#[derive(Clone, Default)]
pub(crate) struct Scopes {
    folders: Vec<PathBuf>,
    files: Vec<PathBuf>,
}

struct Parser<'a> {
    vi: &'a Vi<'a>,
    entries: Vec<Entry>,
    open: Option<Open>,
    scopes: &'a mut Scopes,
    /// The name that was last looked for in the folders, and where it was found.
    found: Option<(String, PathBuf)>,
}

pub(crate) fn parse(vi: &Vi, output: &str, formats: &str, scopes: &mut Scopes) -> Result<Vec<Entry>> {
    let formats = Format::all(formats)?;
    let mut parser = Parser { vi, entries: Vec::new(), open: None, scopes, found: None };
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
    fn take_line(&mut self, mut line: &str, formats: &[Format], mut first: usize) -> Result<usize> {
        // What `%r` leaves of a line is read again, by the formats for files alone.
        let mut is_rest = false;
        'line: loop {
            for (index, format) in formats.iter().enumerate().skip(first) {
                let is_continuation = matches!(format.role, Role::Continuation | Role::End);
                if is_rest && !format.role.is_about_file() || is_continuation && self.open.is_none() {
                    continue;
                }
                let Some(fields) = format.read(line)? else { continue };
                let Some(entry) = self.entry_of(format.role, &fields)? else { continue };
                let rest = fields.iter().find(|(letter, _)| *letter == 'r').map_or("", |(_, rest)| rest.trim_start());
                first = if format.is_sticky { index } else { 0 };
                if !rest.is_empty() && rest.len() < line.len() {
                    self.change_scope(format.role, entry.path)?;
                    (line, is_rest) = (rest, true);
                    continue 'line;
                }
                self.take(format, line, if format.keeps_line { Entry { text: line.into(), ..entry } } else { entry })?;
                return Ok(first);
            }
            self.open = None;
            self.entries.push(plain(line));
            return Ok(0);
        }
    }

    /// Where a name is. Output does not always say that it has left a folder, so outer ones are tried too.
    fn locate(&mut self, name: &str, is_folder: bool) -> Result<PathBuf> {
        let vi = self.vi;
        let given = path_of(&if name.starts_with(['~', '$']) { vi.expand_environment(name) } else { name.into() });
        let folders = &mut self.scopes.folders;
        if folders.is_empty() || given.is_absolute() {
            return Ok(vi.session.client.resolve(&given));
        } else if let Some((_, path)) = self.found.as_ref().filter(|(known, _)| known == name && !is_folder) {
            return Ok(path.clone());
        }
        let candidates: Vec<_> = folders.iter().map(|folder| vi.session.client.resolve(&folder.join(&given))).collect();
        let search = move || {
            candidates.into_iter().enumerate().rfind(|(_, it)| if is_folder { it.is_dir() } else { it.exists() })
        };
        let (depth, path) =
            vi.off_thread(search)?.map_or((0, vi.session.client.resolve(&given)), |(at, path)| (at + 1, path));
        // The innermost stays for a file, since the output has yet to leave it.
        let end = folders.len() - usize::from(!is_folder);
        folders.drain(depth.min(end)..end);
        self.found = Some((name.into(), path.clone()));
        Ok(path)
    }

    /// `None` if the line names a buffer, or enters a file, that does not exist.
    fn entry_of(&mut self, role: Role, fields: &[(char, &str)]) -> Result<Option<Entry>> {
        let mut entry = Entry { is_valid: true, ..plain("") };
        for &(letter, text) in fields {
            let number = leading_number(text).0.unwrap_or(0);
            match letter {
                'f' if role == Role::LeaveFolder => {}
                'f' => {
                    let path = self.locate(text, role == Role::EnterFolder)?;
                    if role.is_about_file() && !self.vi.is_file(&path)? {
                        return Ok(None);
                    }
                    entry.path = Some(path);
                }
                'b' => {
                    let Some(buffer) = self.vi.buffer_numbered(number as i64) else { return Ok(None) };
                    entry.path = self.vi.session.file_of(&buffer);
                    entry.buffer = buffer.is_open().then_some(buffer.id);
                }
                'r' => {}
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
        Ok(Some(entry))
    }

    fn change_scope(&mut self, role: Role, path: Option<PathBuf>) -> Result<()> {
        self.found = None;
        match role {
            Role::EnterFolder if path.is_none() => fail!("E379: Missing or empty directory name"),
            Role::EnterFolder => self.scopes.folders.extend(path),
            Role::LeaveFolder => drop(self.scopes.folders.pop()),
            Role::EnterFile => self.scopes.files.extend(path),
            Role::LeaveFile => drop(self.scopes.files.pop()),
            _ => {}
        }
        Ok(())
    }

    fn take(&mut self, format: &Format, line: &str, mut entry: Entry) -> Result<()> {
        match format.role {
            Role::Continuation | Role::End => {
                if let Some(begun) = self.entries.last_mut().filter(|_| self.open == Some(Open::Kept)) {
                    extend(begun, entry);
                }
                self.open.take_if(|_| format.role == Role::End);
                return Ok(());
            }
            Role::Start(kind) => {
                self.open = Some(Open::Kept);
                entry.kind = entry.kind.or(kind);
            }
            Role::Whole => {}
            role => self.change_scope(role, entry.path.take())?,
        }
        if format.is_dropped {
            self.open = self.open.and(Some(Open::Dropped));
        } else if matches!(format.role, Role::Whole | Role::Start(_)) {
            self.entries.push(Entry { path: entry.path.or_else(|| self.scopes.files.last().cloned()), ..entry });
        } else {
            self.entries.push(plain(line));
        }
        Ok(())
    }
}

/// Adds the message of a later line, and whatever else the entry lacks.
fn extend(entry: &mut Entry, more: Entry) {
    if !more.text.is_empty() {
        entry.text.extend(["\n", &more.text]);
    }
    entry.path = entry.path.take().or(more.path);
    entry.buffer = entry.buffer.or(more.buffer);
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
