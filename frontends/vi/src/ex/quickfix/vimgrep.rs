//! `:vimgrep`: Vim's patterns in the files that are named. It opens no buffer but that of the first match.

use std::ops::Range;
use std::path::Path;
use std::rc::Rc;

use ropewalk_script::{Pattern, fuzzy_positions, pattern_end};

use super::{Entry, MOST_ENTRIES, loading};
use crate::ex::{BLANKS, Call, first_word, split_while};
use crate::messages::Kind;
use crate::search::undelimited;
use crate::{Lines, Pos, Result, Vi, fail};

/// Of an entry's text, in bytes.
const LONGEST_TEXT: usize = 1000;

pub(super) fn cut_short(count: usize) -> String {
    format!("Only the first {count} matches are listed, which is the limit")
}

/// The pattern, the flags and the files.
pub(in crate::ex) fn split(argument: &str) -> Result<(String, &str, &str)> {
    let Some(delimiter) = argument.chars().next().filter(|c| !c.is_alphanumeric() && *c != '_') else {
        let (word, files) = first_word(argument);
        return Ok((word.into(), "", files));
    };
    let rest = &argument[delimiter.len_utf8()..];
    let (source, rest) = rest.split_at(pattern_end(rest, delimiter).min(rest.len()));
    let Some(rest) = rest.strip_prefix(delimiter) else { fail!("E682: Invalid search pattern or delimiter") };
    let (flags, files) = split_while(rest, |c| "gjf".contains(c));
    Ok((undelimited(source, delimiter), flags, files.trim_start_matches(BLANKS)))
}

pub(in crate::ex) fn run(vi: &Vi, call: &Call) -> Result<()> {
    let (source, flags, files) = split(call.argument)?;
    if files.is_empty() {
        fail!("E683: File name missing or invalid pattern");
    }
    let pattern = (!flags.contains('f')).then(|| vi.pattern(&source, false)).transpose()?;
    let search = Search {
        vi,
        source: &source,
        pattern,
        takes_all: flags.contains('g'),
        most: call.count().unwrap_or(MOST_ENTRIES).clamp(1, MOST_ENTRIES),
    };
    let found = loading::load(vi, call, !flags.contains('j'), |_| {
        let mut entries = Vec::new();
        for path in vi.expand_names(files.trim_end_matches(BLANKS), true)? {
            if entries.len() < search.most {
                search.add_matches(&vi.session.client.resolve(&path), &mut entries)?;
            }
        }
        Ok(entries)
    })?;
    match found {
        0 => fail!("E480: No match: {source}"),
        MOST_ENTRIES => vi.say(Kind::Warning, &cut_short(found)),
        _ => {}
    }
    Ok(())
}

struct Search<'a> {
    vi: &'a Vi<'a>,
    source: &'a str,
    /// `None` for a fuzzy search.
    pattern: Option<Rc<Pattern>>,
    takes_all: bool,
    most: usize,
}

impl Search<'_> {
    /// Adds the matches in one file, until there are `most` entries.
    fn add_matches(&self, path: &Path, found: &mut Vec<Entry>) -> Result<()> {
        let vi = self.vi;
        let buffer = vi.session.client.buffer_at(path);
        let lines = match buffer {
            Some(id) => vi.lines_of(&vi.editor.adopt(id)),
            None => match vi.wait(vi.session.client.read_file(path))? {
                Ok(text) => Lines::new(text, 0, "\n", false),
                Err(_) if vi.find_folder(path)?.is_some() => return Ok(()),
                Err(cause) => {
                    vi.say(Kind::Warning, &cause.to_string());
                    return Ok(());
                }
            },
        };
        let mut last_line = None;
        let visit = |range: Range<usize>| {
            let (start, end) = (lines.pos(range.start), lines.pos(range.end));
            if last_line.replace(start.line) != Some(start.line) || self.takes_all {
                let shown = lines.clamp(Pos::new(start.line, lines.len(start.line).min(LONGEST_TEXT)));
                found.push(Entry {
                    path: Some(path.into()),
                    buffer,
                    line: start.line + 1,
                    column: start.col + 1,
                    end_line: end.line + 1,
                    end_column: end.col + 1,
                    text: lines.slice(Pos::new(start.line, 0)..shown),
                    is_valid: true,
                    ..Entry::default()
                });
            }
            found.len() < self.most
        };
        match &self.pattern {
            Some(pattern) => vi.visit_matches(&lines, pattern, visit),
            None => self.visit_fuzzy_matches(&lines, visit),
        }
    }

    /// Gives `visit` the start of each fuzzy match in a line, for as long as it says to go on.
    fn visit_fuzzy_matches(&self, lines: &Lines, mut visit: impl FnMut(Range<usize>) -> bool) -> Result<()> {
        for index in 0..lines.count() {
            let line = lines.line(index);
            let mut from = 0;
            while let Some((first, end)) = self.fuzzy_match(&line[from..])? {
                let offset = lines.offset(Pos::new(index, from + first));
                if !visit(offset..offset) {
                    return Ok(());
                }
                from += end;
            }
        }
        Ok(())
    }

    /// Where the first character of the query is matched, and where the match ends, in bytes.
    fn fuzzy_match(&self, text: &str) -> Result<Option<(usize, usize)>> {
        self.vi.yield_point()?;
        let Some((_, places)) = fuzzy_positions(self.source, text) else { return Ok(None) };
        let byte = |index: usize| text.char_indices().nth(index).map_or(text.len(), |(at, _)| at);
        let span = places.first().zip(places.iter().max()).map(|(first, last)| (byte(*first), byte(last + 1)));
        Ok(span.filter(|(_, end)| *end > 0))
    }
}
