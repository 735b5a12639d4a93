//! Finds files by wildcards, off the editor's thread.

use std::path::{Path, PathBuf};

use super::paths::{path_text, with_home};
use super::{Builtin, Call, bounded};
use crate::host::blocking;
use crate::limits::{ITEMS, check_items, check_string};
use crate::text::{is_word, leading};
use crate::{Host, Result, Value, fail};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("glob", 1..=4, |c| names(c, expand(c, &c.string(0)?, 3)?, 2)),
    Builtin("glob2regpat", 1..=1, |c| as_pattern(&c.string(0)?).map(Value::from)),
    Builtin("globpath", 2..=5, globpath),
];

const LONGEST_PATH: usize = 1024;

/// The files that a wildcard matches. The argument at `all_links` admits broken links.
fn expand(call: &Call, wildcard: &str, all_links: usize) -> Result<Vec<String>> {
    let (mut found, mut pending) = (Vec::new(), vec![wildcard.to_owned()]);
    while let Some(wildcard) = pending.pop() {
        call.host.yield_point()?;
        if let Some((start, after)) = wildcard.split_once('}')
            && let Some((before, choices)) = start.rsplit_once('{')
        {
            check_string(wildcard.len().saturating_mul(pending.len() + choices.split(',').count()))?;
            pending.extend(choices.rsplit(',').map(|choice| format!("{before}{choice}{after}")));
        } else if !wildcard.is_empty() {
            found.extend(expand_without_braces(call, &wildcard, all_links)?);
            check_items(found.len())?;
        }
    }
    Ok(found)
}

/// Names the files as the wildcard does: from the root, or from the working folder.
fn expand_without_braces(call: &Call, wildcard: &str, all_links: usize) -> Result<Vec<String>> {
    let (wildcard, all_links) = (resolved(call.host, &with_home(call.host, wildcard)), call.flag(all_links)?);
    let base = if wildcard.starts_with('/') { PathBuf::new() } else { call.host.folder() };
    // To the `glob` crate, a last `**` is folders only.
    let tail = if wildcard == "**" || wildcard.ends_with("/**") { "/*" } else { "" };
    let full = Path::new(&glob::Pattern::escape(&path_text(&base))).join(wildcard.replace("[^", "[!") + tail);
    let prefix = if wildcard.starts_with("./") { "./" } else { "" };
    let suffix = if wildcard.ends_with('/') { "/" } else { "" };
    let hidden = wildcard.split('/').any(|part| part.starts_with('.') && part.contains(['*', '?', '[']));
    // The crate takes a level of the stack for each part.
    if wildcard.len() > LONGEST_PATH {
        fail!("E854: Path too long for completion");
    }
    blocking(call.host, move || {
        let options = glob::MatchOptions { require_literal_leading_dot: !hidden, ..glob::MatchOptions::new() };
        let found = glob::glob_with(&path_text(&full), options).into_iter().flatten().flatten();
        let name = |path: PathBuf| path_text(path.strip_prefix(&base).unwrap_or(&path));
        let names = found.filter(|path| all_links || path.exists()).take(ITEMS).map(name);
        names.map(|name| format!("{prefix}{}{suffix}", name.trim_end_matches('/'))).collect()
    })
}

/// With the values of `$NAME`, and with each escaped character as the `glob` crate wants it.
fn resolved(host: &dyn Host, wildcard: &str) -> String {
    let mut text = String::new();
    let mut chars = wildcard.chars();
    while let Some(c) = chars.next() {
        let name = leading(chars.as_str(), is_word);
        match c {
            '\\' => text += &glob::Pattern::escape(chars.next().unwrap_or(c).encode_utf8(&mut [0; 4])),
            '$' if let Some(value) = host.globals().environment_variable(name) => {
                text += &glob::Pattern::escape(&value);
                chars = chars.as_str()[name.len()..].chars();
            }
            _ => text.push(c),
        }
    }
    text
}

/// The Vim pattern that matches what a wildcard does.
fn as_pattern(wildcard: &str) -> Result<String> {
    check_string(wildcard.len().saturating_mul(2))?;
    let mut pattern = String::from(if wildcard.starts_with('*') { "" } else { "^" });
    let inner = wildcard.trim_matches('*');
    let mut chars = if inner.is_empty() { &wildcard[..wildcard.len().min(1)] } else { inner }.chars();
    let mut open = 0_usize;
    while let Some(c) = chars.next() {
        match c {
            '*' if pattern.ends_with(".*") => {}
            '*' => pattern += ".*",
            '?' => pattern.push('.'),
            '.' | '~' => pattern.extend(['\\', c]),
            '\\' => match chars.next() {
                Some(plain @ ('?' | ',' | '%' | '#' | ' ' | '{' | '}')) => pattern.push(plain),
                other => pattern.extend([c].into_iter().chain(other)),
            },
            '{' => {
                open += 1;
                pattern += "\\(";
            }
            '}' if open == 0 => fail!("E219: Missing {{."),
            '}' => {
                open -= 1;
                pattern += "\\)";
            }
            ',' if open > 0 => pattern += "\\|",
            _ => pattern.push(c),
        }
    }
    if open > 0 {
        fail!("E220: Missing }}.");
    }
    Ok(if wildcard.ends_with('*') { pattern } else { pattern + "$" })
}

/// A list if the argument at `as_list` asks for one, and else lines. The argument before it turns 'wildignore' off.
fn names(call: &Call, mut names: Vec<String>, as_list: usize) -> Result<Value> {
    if !call.flag(as_list - 1)? {
        let ignored = call.host.option("wildignore").and_then(|value| value.string()).unwrap_or_default();
        for wildcard in ignored.split(',').filter_map(|wildcard| glob::Pattern::new(wildcard).ok()) {
            names.retain(|name| !wildcard.matches(name) && !wildcard.matches(name.rsplit('/').next().unwrap_or(name)));
        }
    }
    if call.flag(as_list)? { bounded(names.into_iter()) } else { Ok(names.join("\n").into()) }
}

fn globpath(call: &Call) -> Result<Value> {
    let mut found = Vec::new();
    for folder in call.string(0)?.replace("\\,", "\0").split(',') {
        let folder = folder.replace('\0', ",");
        let slash = if folder.is_empty() || folder.ends_with('/') { "" } else { "/" };
        found.extend(expand(call, &format!("{folder}{slash}{}", call.string(1)?), 4)?);
        check_items(found.len())?;
    }
    names(call, found, 3)
}
