//! Writes a buffer's changes as a unified diff, from the text without them to the text as it is.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::ops::Range;

use ropewalk_rpc::strays::to_bytes;

use super::Change;
use crate::error::invalid;
use crate::replacements::{Replacement, applied, between, differing_lines};
use crate::{Daemon, Document, Result, ViewId};

/// How often a buffer is read again when it changes between two requests.
const ATTEMPTS: usize = 100;
/// How many unchanged lines are shown on each side.
const CONTEXT: usize = 3;

/// The diff of one buffer, under the name `name`. It is empty if there are no changes.
///
/// With `is_encoded` its lines have the bytes of the file, as `patch` needs them, where a diff can hold those.
/// Otherwise they are the buffer's text.
pub fn unified_diff(
    daemon: &mut Daemon,
    view: &ViewId,
    name: &str,
    author: Option<&str>,
    is_encoded: bool,
) -> Result<Vec<u8>> {
    let (document, changes) = read_with_changes(daemon, view, name, author)?;
    let (old, left_out) = without(&document.text, &changes);
    let mut texts = [&old, &document.text].map(|text| text.as_bytes().to_vec());
    let is_wide = ["UTF-16", "UTF-32"].iter().any(|wide| document.format.encoding.starts_with(wide));
    if is_encoded
        && !is_wide
        && document.format.line_ending != "\r"
        && let (Ok(old), Ok(new)) = (daemon.encode(view, Some(&old)), daemon.encode(view, Some(&document.text)))
    {
        texts = [old, new];
    }
    Ok(write(name, &texts, &changes, &left_out)?)
}

fn read_with_changes(
    daemon: &mut Daemon,
    view: &ViewId,
    name: &str,
    author: Option<&str>,
) -> Result<(Document, Vec<Change>)> {
    for _ in 0..ATTEMPTS {
        let document = daemon.read(view.clone(), name)?;
        let changes = daemon.changes(Some(view), author)?;
        let fits = |change: &Change| document.text.get(change.start..change.end) == Some(&change.new);
        if daemon.revision(view)? == document.rev && changes.iter().all(fits) {
            return Ok((document, changes));
        }
    }
    invalid!("{name} changes too fast to be compared")
}

/// The text with the changes taken back. Where two changed the same characters, the older stays and is returned.
fn without<'a>(text: &str, changes: &'a [Change]) -> (String, Vec<&'a Change>) {
    let mut newest_first: Vec<_> = changes.iter().collect();
    newest_first.sort_by_key(|change| Reverse(change.time));
    let mut taken = BTreeMap::<(usize, usize), Replacement>::new();
    let mut left_out = Vec::new();
    for change in newest_first {
        let mut own = between(&change.new, &change.old);
        own.iter_mut().for_each(|it| (it.start, it.end) = (it.start + change.start, it.end + change.start));
        let collides = |new: &Replacement| {
            let before = taken.range(..(new.end, 0)).next_back();
            taken.contains_key(&(new.start, new.end)) || before.is_some_and(|(&(_, end), _)| end > new.start)
        };
        if own.iter().any(collides) {
            left_out.push(change);
        } else {
            taken.extend(own.into_iter().map(|it| ((it.start, it.end), it)));
        }
    }
    (applied(text, &taken.into_values().collect::<Vec<_>>()), left_out)
}

fn write(name: &str, [old, new]: &[Vec<u8>; 2], changes: &[Change], left_out: &[&Change]) -> std::io::Result<Vec<u8>> {
    let mut out = Vec::new();
    for change in left_out {
        let (file, line, author) = (quoted("", name), change.line + 1, authors([*change]));
        writeln!(
            out,
            "# Not shown, since a later change overlaps it: line {line} of {}, by {author}",
            file.trim_end()
        )?;
    }
    let [old, new] = [old, new].map(|text| Vec::from_iter(text.split_inclusive(|&byte| byte == b'\n')));
    let runs = differing_lines(old.iter().copied(), new.iter().copied());
    if !runs.is_empty() {
        let [old, new] = ["a/", "b/"].map(|prefix| quoted(if name.starts_with('/') { "" } else { prefix }, name));
        writeln!(out, "--- {old}\n+++ {new}")?;
    }
    let spans: Vec<_> = changes.iter().map(|it| (it.line..=it.line + it.new.lines().count(), it)).collect();
    for hunk in runs.chunk_by(|(before, _), (after, _)| after.start - before.end <= 2 * CONTEXT) {
        let (Some(first), Some(last)) = (hunk.first(), hunk.last()) else { continue };
        let (above, below) = (CONTEXT.min(first.0.start), CONTEXT.min(old.len() - last.0.end));
        let old_lines = first.0.start - above..last.0.end + below;
        let new_lines = first.1.start - above..last.1.end + below;
        let here = spans.iter().filter(|(lines, _)| *lines.start() <= last.1.end && *lines.end() >= first.1.start);
        let authors = authors(here.map(|(_, change)| *change));
        writeln!(out, "@@ -{} +{} @@ {authors}", spelled(&old_lines), spelled(&new_lines))?;
        let mut next = old_lines.start;
        for (gone, come) in hunk {
            write_lines(&mut out, b' ', &old[next..gone.start]);
            write_lines(&mut out, b'-', &old[gone.clone()]);
            write_lines(&mut out, b'+', &new[come.clone()]);
            next = gone.end;
        }
        write_lines(&mut out, b' ', &old[next..old_lines.end]);
    }
    Ok(out)
}

fn write_lines(out: &mut Vec<u8>, sign: u8, lines: &[&[u8]]) {
    for line in lines {
        out.push(sign);
        out.extend(*line);
        if !line.ends_with(b"\n") {
            out.extend(b"\n\\ No newline at end of file\n");
        }
    }
}

/// As an `@@` line has it: from 1, and for an empty range the line before.
fn spelled(lines: &Range<usize>) -> String {
    match lines.len() {
        0 => format!("{},0", lines.start),
        1 => format!("{}", lines.start + 1),
        len => format!("{},{len}", lines.start + 1),
    }
}

/// On one line, whatever their names hold.
fn authors<'a>(changes: impl IntoIterator<Item = &'a Change>) -> String {
    let label =
        |change: &Change| change.author.replace(char::is_control, " ") + if change.clash { " (clash)" } else { "" };
    Vec::from_iter(changes.into_iter().map(label).collect::<BTreeSet<_>>()).join(", ")
}

/// A name as git and `patch` read it: in C's quotes if it has odd bytes, and followed by a tab if it has a space.
fn quoted(prefix: &str, name: &str) -> String {
    let bytes = to_bytes(name);
    if str::from_utf8(&bytes).is_ok() && !name.contains(|c: char| c.is_control() || c == '"' || c == '\\') {
        return format!("{prefix}{name}{}", if name.contains(' ') { "\t" } else { "" });
    }
    let escape = |&byte: &u8| match byte {
        b'"' | b'\\' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).into(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{prefix}{}\"", bytes.iter().map(escape).collect::<String>())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn diff(text: &str, olds: &[(&str, &str)]) -> String {
        let change = |(time, (author, old)): (usize, &(&str, &str))| Change {
            buffer_id: 1,
            path: None,
            start: 0,
            end: text.len(),
            line: 0,
            author: author.to_string(),
            time: time as u64,
            old: old.to_string(),
            new: text.into(),
            clash: false,
        };
        let changes: Vec<_> = olds.iter().enumerate().map(change).collect();
        let (old, left_out) = without(text, &changes);
        String::from_utf8(write("x", &[old.into(), text.into()], &changes, &left_out).unwrap()).unwrap()
    }

    #[test]
    fn two_authors_in_one_line_make_one_hunk() {
        let expected = "--- a/x\n+++ b/x\n@@ -1 +1 @@ ann, bob\n-one two\n+1 2\n";
        assert_eq!(diff("1 2\n", &[("ann", "one 2\n"), ("bob", "1 two\n")]), expected);
    }

    #[test]
    fn a_change_that_cannot_be_shown_is_named() {
        let shown = diff("c\n", &[("ann", "a\n"), ("bob", "b\n")]);
        assert!(shown.starts_with("# Not shown, since a later change overlaps it: line 1 of x, by ann\n"), "{shown}");
        assert!(shown.ends_with("-b\n+c\n"), "{shown}");
    }

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn another_reader_gets_the_new_text_from_it(old in "([ab]\n|c\nd\ne\nf\n){0,20}a?", new in "([ab]\n|c\nd\ne\nf\n){0,20}b?") {
            let written = diff(&new, &[("ann", &old)]);
            prop_assert_eq!(diffy::apply(&old, &diffy::Patch::from_str(&written).unwrap()).unwrap(), new);
        }
    }

    #[test]
    fn odd_names_are_quoted() {
        assert_eq!([quoted("a/", "é x"), quoted("a/", "\"\n")], ["a/é x\t", r#""a/\"\012""#]);
    }
}
