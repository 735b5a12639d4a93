//! Works out which files the names in a diff may mean, with no `-p` to say so.
//!
//! `prefixes` is whether git put a folder such as `a/` before each name, or `None` for a diff that is not git's.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

pub(super) fn path(name: &[u8]) -> PathBuf {
    OsStr::from_bytes(name).into()
}

/// Takes what follows `diff --git`. Under `--no-prefix` that is one name twice.
pub(super) fn git_has_prefixes(names: &[u8]) -> bool {
    let names = names.trim_ascii_end();
    let (first, second) = names.split_at(names.len() / 2);
    second.strip_prefix(b" ") != Some(first)
}

/// For a file that is new or deleted. `usual` is the prefix that its side has by custom.
pub(super) fn of_one(name: &[u8], usual: &[u8], prefixes: Option<bool>) -> Vec<PathBuf> {
    match prefixes {
        Some(true) => vec![path(without_folder(name).unwrap_or(name))],
        Some(false) => vec![path(name)],
        None => name.strip_prefix(usual).into_iter().chain([name]).map(path).collect(),
    }
}

pub(super) fn of_two(old: &[u8], new: &[u8], prefixes: Option<bool>) -> Vec<PathBuf> {
    let has_prefixes = prefixes == Some(true) || old.starts_with(b"a/") && new.starts_with(b"b/");
    let mut names = match (without_folder(old), without_folder(new)) {
        _ if old == new => vec![old],
        (Some(old), Some(new)) if prefixes == Some(true) => original_first(old, new),
        (Some(old_rest), Some(new_rest)) if has_prefixes => [original_first(old_rest, new_rest), vec![old]].concat(),
        // Two trees were compared, and the patch is applied beside them or within one.
        (Some(old_rest), Some(new_rest)) if old_rest == new_rest => vec![old, new, old_rest],
        _ => original_first(old, new),
    };
    names.dedup();
    names.into_iter().map(path).collect()
}

/// Of `x.orig` and `x` the file to change is `x`. In any other case it is the old one.
fn original_first<'a>(old: &'a [u8], new: &'a [u8]) -> Vec<&'a [u8]> {
    if old.starts_with(new) { vec![new, old] } else { vec![old, new] }
}

/// All after the first folder of a relative name.
fn without_folder(name: &[u8]) -> Option<&[u8]> {
    let slash = name.iter().position(|&byte| byte == b'/').filter(|&slash| slash > 0)?;
    name.get(slash + 1..).filter(|_| !name.starts_with(b"../"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_likeliest_name_comes_first() {
        let check = |old: &str, new: &str, prefixes, expected: &[&str]| {
            assert_eq!(
                of_two(old.as_bytes(), new.as_bytes(), prefixes),
                Vec::from_iter(expected.iter().map(PathBuf::from))
            );
        };
        check("i/src/x", "w/src/x", Some(true), &["src/x"]);
        check("a/x", "a/x", Some(false), &["a/x"]);
        check("a/x", "b/x", None, &["x", "a/x"]);
        check("x.orig", "x", None, &["x", "x.orig"]);
        check("x", "/tmp/x", None, &["x", "/tmp/x"]);
        check("old/x", "new/x", None, &["old/x", "new/x", "x"]);
    }
}
