//! Reads a diff.
//!
//! `diffy` reads each file's part. It would pass over lines that a hunk's header does not count, and it drops the
//! times by which `diff -N` marks a missing file, so the input is cut up and checked here.

use diffy::patch_set::{FileMode, FileOperation, ParseOptions, PatchSet};
use ropewalk_rpc::strays::from_bytes;

use super::names::{self, path};
use super::{FilePatch, Hunk, Operation, Side};
use crate::error::{Result, invalid};

const GIT_HEADER: &[u8] = b"diff --git ";
const NO_NEWLINE: &[u8] = b"\\ No newline at end of file\n";

pub(super) fn files(input: &[u8]) -> Result<Vec<FilePatch>> {
    let input = [input, if input.ends_with(b"\n") { b"" } else { b"\n" }].concat();
    // `diff` translates the remark about a missing line end.
    let lines = input.split_inclusive(|&byte| byte == b'\n');
    let lines: Vec<_> = lines.map(|line| if line.starts_with(b"\\ ") { NO_NEWLINE } else { line }).collect();
    let starts = file_starts(&lines)?;
    let Some(&first) = starts.first() else { invalid!("the input is not a unified diff: it names no file") };
    if let Some(stray) = lines[..first].iter().position(|line| line.starts_with(b"@@ -")) {
        invalid!("the hunk at line {} of the patch has no `---` and `+++` lines before it", stray + 1);
    }
    let ends = starts.iter().copied().skip(1).chain([lines.len()]);
    starts.iter().zip(ends).map(|(&start, end)| file(&lines[start..end], start + 1)).collect()
}

/// The index of the first line of each file's part.
fn file_starts(lines: &[&[u8]]) -> Result<Vec<usize>> {
    let begins = |index: usize, prefix: &[u8]| lines.get(index).is_some_and(|line| line.starts_with(prefix));
    let mut starts = Vec::new();
    let mut is_in_git_header = false;
    for (index, line) in lines.iter().enumerate() {
        let text = line.trim_ascii_end();
        if text == b"GIT binary patch" || text.starts_with(b"Binary files ") && text.ends_with(b" differ") {
            let header = starts.last().filter(|_| is_in_git_header).map_or(text, |&start| lines[start]);
            invalid!("a binary patch cannot be applied: {}", from_bytes(header.trim_ascii_end()));
        } else if begins(index, GIT_HEADER) {
            starts.push(index);
            is_in_git_header = true;
        } else if begins(index, b"--- ") && begins(index + 1, b"+++ ") && begins(index + 2, b"@@") {
            starts.extend((!is_in_git_header).then_some(index));
            is_in_git_header = false;
        } else if text.is_empty() || text.starts_with(b"diff ") {
            is_in_git_header = false;
        }
    }
    Ok(starts)
}

/// `number` is that of the first line within the whole input, from 1.
fn file(lines: &[&[u8]], number: usize) -> Result<FilePatch> {
    let git_names = lines.first().and_then(|line| line.strip_prefix(GIT_HEADER));
    let options = if git_names.is_some() { ParseOptions::gitdiff() } else { ParseOptions::unidiff() };
    let bytes = lines.concat();
    let parsed = match PatchSet::parse_bytes(&bytes, options).next() {
        Some(Ok(parsed)) => parsed,
        Some(Err(cause)) => invalid!("the part of the patch from line {number} cannot be read: {cause}"),
        None => invalid!("the part of the patch from line {number} cannot be read"),
    };
    let (header, body) = lines.split_at(lines.iter().position(|it| it.starts_with(b"@@")).unwrap_or(lines.len()));
    let is_link_mode = |line: &&[u8]| {
        line.starts_with(b"index ")
            && [b" 120000", b" 160000"].iter().any(|mode| line.trim_ascii_end().ends_with(*mode))
    };
    let mut modes = parsed.old_mode().into_iter().chain(parsed.new_mode());
    if modes.any(|mode| matches!(mode, FileMode::Symlink | FileMode::Gitlink)) || header.iter().any(is_link_mode) {
        invalid!("the patch changes a symbolic link or a submodule at line {number}, which cannot be applied");
    }
    let hunks: Vec<_> = parsed.patch().as_text().into_iter().flat_map(|text| text.hunks()).map(hunk).collect();
    check_all_read(body, &hunks, number + header.len())?;

    let prefixes = git_names.map(names::git_has_prefixes);
    let is_missing = |sign: &[u8]| header.iter().any(|line| line.starts_with(sign) && has_zero_time(line));
    let operation = match parsed.operation() {
        FileOperation::Create(name) => Operation::Create(names::of_one(name, b"b/", prefixes)),
        FileOperation::Delete(name) => Operation::Delete(names::of_one(name, b"a/", prefixes)),
        FileOperation::Rename { from, to } => Operation::Rename { from: path(from), to: path(to) },
        FileOperation::Copy { from, to } => Operation::Copy { from: path(from), to: path(to) },
        FileOperation::Modify { original, modified } => {
            let names = names::of_two(original, modified, prefixes);
            if is_missing(b"--- ") && hunks.iter().all(|hunk| hunk.old_lines().next().is_none()) {
                Operation::Create(names)
            } else if is_missing(b"+++ ") && hunks.iter().all(|hunk| hunk.new_lines().next().is_none()) {
                Operation::Delete(names)
            } else {
                Operation::Change(names)
            }
        }
    };
    let executable = parsed.new_mode().map(|mode| *mode == FileMode::Executable);
    if hunks.is_empty() && executable.is_none() && matches!(operation, Operation::Change(_)) {
        invalid!("the part of the patch from line {number} has no hunk");
    }
    Ok(FilePatch { operation, hunks, executable })
}

fn hunk(parsed: &diffy::Hunk<[u8]>) -> Hunk<Vec<u8>> {
    let lines = parsed.lines().iter().map(|line| match line {
        diffy::Line::Context(text) => (Side::Both, text.to_vec()),
        diffy::Line::Delete(text) => (Side::Old, text.to_vec()),
        diffy::Line::Insert(text) => (Side::New, text.to_vec()),
    });
    let old = parsed.old_range();
    Hunk {
        header: format!("@@ -{old} +{} @@", parsed.new_range()),
        // An empty range names the line before it.
        line: if old.is_empty() { old.start() } else { old.start().saturating_sub(1) },
        lines: lines.collect(),
    }
}

/// Fails if what follows the last hunk looks like more of the diff. `number` is that of the first line of `body`.
fn check_all_read(body: &[&[u8]], hunks: &[Hunk<Vec<u8>>], number: usize) -> Result<()> {
    let read = hunks.iter().map(|hunk| 1 + hunk.lines.len()).sum();
    let rest = body.iter().enumerate().filter(|(_, line)| **line != NO_NEWLINE).skip(read);
    for (place, (index, line)) in rest.filter(|(_, line)| !line.trim_ascii().is_empty()).enumerate() {
        // `git log -p` and mails go on with other text, and `-- ` starts a mail's signature.
        let goes_on = place == 0 && matches!(line.first(), Some(b'+' | b'-' | b' ')) && line.trim_ascii_end() != b"--";
        if goes_on || line.starts_with(b"@@") {
            invalid!("line {} of the patch is in no hunk: check the counts in the `@@` line before it", number + index);
        }
    }
    Ok(())
}

/// Whether a `---` or `+++` line has the start of 1970 as its time, in whichever zone.
fn has_zero_time(line: &[u8]) -> bool {
    let time = line.splitn(2, |&byte| byte == b'\t').nth(1).unwrap_or_default();
    time.starts_with(b"1970-01-01") || time.starts_with(b"1969-12-31")
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const HUNK: &str = "@@ -1 +1 @@\n-a\n+b\n";

    fn operations(input: &str) -> Vec<Operation> {
        files(input.as_bytes()).unwrap().into_iter().map(|file| file.operation).collect()
    }

    #[track_caller]
    fn check_refused(input: &str, part: &str) {
        let message = files(input.as_bytes()).unwrap_err().to_string();
        assert!(message.contains(part), "{message}");
    }

    #[test]
    fn reads_git_and_plain_parts_among_other_text() {
        let input = format!(
            "From 1\n---\n x | 2\n\ndiff --git a/x b/x\n--- a/x\n+++ b/x\n{HUNK}-- \n2.39\n\n--- y\t2020\n+++ y\t2021\n{HUNK}"
        );
        assert_eq!(operations(&input), [Operation::Change(vec!["x".into()]), Operation::Change(vec!["y".into()])]);
    }

    #[test]
    fn a_time_of_zero_marks_a_missing_file() {
        let made = "--- x\t1969-12-31 19:00:00.000000000 -0500\n+++ x\t2021\n@@ -0,0 +1 @@\n+a\n";
        assert_eq!(operations(made), [Operation::Create(vec!["x".into()])]);
        let old = format!("--- x\t1970-01-01 00:00:00 +0000\n+++ x\t1970-01-01 00:00:00 +0000\n{HUNK}");
        assert_eq!(operations(&old), [Operation::Change(vec!["x".into()])]);
    }

    #[test]
    fn takes_a_translated_remark_and_an_input_with_no_last_line_end() {
        let parsed = files(b"--- x\n+++ x\n@@ -1 +1 @@\n-a\n\\ Kein Zeilenumbruch am Dateiende.\n+b").unwrap();
        assert_eq!(parsed[0].hunks[0].lines, [(Side::Old, b"a".to_vec()), (Side::New, b"b\n".to_vec())]);
    }

    #[test]
    fn no_line_is_dropped_in_silence() {
        check_refused(&format!("--- x\n+++ x\n{HUNK}+c\n"), "line 6 of the patch is in no hunk");
        check_refused(&format!("--- x\n+++ x\n{HUNK}words\n@@ -5 +5 @@\n-a\n+b\n"), "line 7 of the patch");
        check_refused(&format!("{HUNK}--- x\n+++ x\n{HUNK}"), "the hunk at line 1");
        check_refused("--- x\n+++ x\n@@ -1,3 +1,3 @@\n-a\n+b\n", "from line 1 cannot be read");
        check_refused("words\n", "not a unified diff");
    }

    #[test]
    fn refuses_what_is_not_text() {
        check_refused("Binary files a/x and b/x differ\n", "a binary patch cannot be applied: Binary files a/x");
        check_refused("diff --git a/x b/x\nindex 1..2\nGIT binary patch\nliteral 0\n", "applied: diff --git a/x b/x");
        check_refused(&format!("diff --git a/x b/x\nindex 1..2 120000\n--- a/x\n+++ b/x\n{HUNK}"), "symbolic link");
    }

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn any_input_gives_files_or_an_error(
            input in r#"((diff --git |--- |\+\+\+ |rename from |rename to |[-+ \\])[ab/" \\é]{0,6}\n|@@ -[0-2](,[0-2])? \+[0-2] @@\n){0,9}"#
        ) {
            prop_assert!(files(input.as_bytes()).map_or(true, |files| !files.is_empty()));
        }
    }
}
