//! File names as text.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::{Builtin, Call};
use crate::host::blocking;
use crate::limits::{append, check_string};
use crate::{Host, Pattern, Replacement, Result, Subject, Value, from_bytes, to_bytes};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("fnameescape", 1..=1, fnameescape),
    Builtin("fnamemodify", 2..=2, |c| Ok(modify_file_name(c.host, &c.string(0)?, &c.string(1)?)?.0.into())),
    Builtin("isabsolutepath", 1..=1, |c| Ok(c.strict_string(0)?.starts_with(['/', '~']).into())),
    Builtin("pathshorten", 1..=2, pathshorten),
    Builtin("shellescape", 1..=2, |c| shell_quoted(&c.string(0)?, c.flag(1)?).map(Value::from)),
    Builtin("simplify", 1..=1, |c| Ok(simplified(&c.string(0)?).into())),
];

pub(super) fn path_text(path: &Path) -> String {
    from_bytes(path.as_os_str().as_bytes()).into_owned()
}

/// The file that a script means by `name`. An empty name means none.
pub(super) fn locate(host: &dyn Host, name: &str) -> PathBuf {
    if name.is_empty() { PathBuf::new() } else { host.folder().join(OsStr::from_bytes(&to_bytes(name))) }
}

pub(super) fn with_home(host: &dyn Host, name: &str) -> String {
    match (name.strip_prefix('~'), host.globals().environment_variable("HOME")) {
        (Some(rest), Some(home)) if rest.is_empty() || rest.starts_with('/') => home + rest,
        _ => name.into(),
    }
}

/// Drops `.`, doubled slashes, and each `..` with the name before it, without asking the file system.
pub(super) fn simplified(name: &str) -> String {
    let root = if name.starts_with("//") && !name.starts_with("///") {
        "//"
    } else {
        &name[..usize::from(name.starts_with('/'))]
    };
    let mut parts = Vec::new();
    for (index, part) in name.split('/').enumerate() {
        match (part, parts.last().copied()) {
            (".", _) if index == 0 => parts.push(part),
            ("" | ".", _) => {}
            ("..", None) if !root.is_empty() => {}
            ("..", Some(".")) => parts = vec![".."],
            ("..", Some(last)) if last != ".." => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    if parts.is_empty() && root.is_empty() && !name.is_empty() {
        parts.push(".");
    }
    let slash = if name.ends_with('/') && !parts.is_empty() { "/" } else { "" };
    format!("{root}{}{slash}", parts.join("/"))
}

fn absolute(host: &dyn Host, name: &str) -> String {
    let name = with_home(host, name);
    simplified(&if name.starts_with('/') {
        name
    } else {
        format!("{}/{name}", path_text(&host.folder()).trim_end_matches('/'))
    })
}

/// Applies modifiers such as `:p:h`, which count only in Vim's order. Also gives the length of those that did.
pub fn modify_file_name(host: &dyn Host, name: &str, modifiers: &str) -> Result<(String, usize)> {
    let (mut name, mut rest) = (name.to_owned(), modifiers);
    loop {
        name = shaped(host, name, &mut rest)?;
        let Some((pattern, replacement, all)) = substitution(&mut rest) else { break };
        let pattern = Pattern::for_strings(host, pattern, None)?;
        name = pattern.replace(host, &name, &Replacement::parse(replacement, Subject::String), all)?;
    }
    if eat(&mut rest, ":S") {
        name = shell_quoted(&name, false)?;
    }
    Ok((name, modifiers.len() - rest.len()))
}

fn eat(rest: &mut &str, modifier: &str) -> bool {
    rest.strip_prefix(modifier).map(|after| *rest = after).is_some()
}

/// Applies all modifiers but `:s` and `:S`.
fn shaped(host: &dyn Host, mut name: String, rest: &mut &str) -> Result<String> {
    if eat(rest, ":p") {
        name = absolute(host, &name);
        let path = locate(host, &name);
        if !name.ends_with('/') && blocking(host, move || path.is_dir())? {
            name.push('/');
        }
    }
    while let Some(kind) = [":.", ":~", ":8"].into_iter().find(|kind| eat(rest, kind)) {
        let base = if kind == ":." { path_text(&host.folder()) } else { with_home(host, "~") };
        let full = absolute(host, &name);
        match (kind, full.strip_prefix(base.trim_end_matches('/'))) {
            (":.", Some(inside)) if inside.starts_with('/') => name = inside[1..].into(),
            (":~", Some(inside)) if inside.is_empty() || inside.starts_with('/') => name = format!("~{inside}"),
            _ => {}
        }
    }
    let tail_of = |name: &str| name.rfind('/').map_or(0, |slash| slash + 1);
    while eat(rest, ":h") {
        let root = name.len() - name.trim_start_matches('/').len();
        name.truncate(name[..tail_of(&name)].trim_end_matches('/').len().max(root));
        if name.is_empty() {
            name.push('.');
        }
    }
    eat(rest, ":8");
    let tail = tail_of(&name);
    let mut kept = if eat(rest, ":t") { tail } else { 0 }..name.len();
    while let Some(kind) = [":e", ":r"].into_iter().find(|kind| eat(rest, kind)) {
        // A second `:e` takes in the extension before the first. A dot that starts the tail starts none.
        let has_extension = kept.start > tail;
        let end = if kind == ":e" && has_extension { kept.start - 1 } else { kept.end };
        match (kind, name[tail..end].rfind('.').filter(|&dot| dot > 0).map(|dot| tail + dot)) {
            (":e", Some(dot)) => kept.start = dot + 1,
            (":e", None) if !has_extension => return Ok(without_extension(rest)),
            (":r", Some(dot)) if dot > kept.start => kept.end = dot,
            _ => {}
        }
    }
    Ok(name[kept].into())
}

fn without_extension(rest: &mut &str) -> String {
    while eat(rest, ":e") || eat(rest, ":r") {}
    String::new()
}

/// Reads `:s?pattern?replacement?`, or the same with `:gs`.
fn substitution<'a>(rest: &mut &'a str) -> Option<(&'a str, &'a str, bool)> {
    let all = rest.starts_with(":gs");
    let mut chars = rest.strip_prefix(if all { ":gs" } else { ":s" })?.chars();
    let delimiter = chars.next()?;
    let (pattern, after) = chars.as_str().split_once(delimiter)?;
    let (replacement, after) = after.split_once(delimiter)?;
    *rest = after;
    Some((pattern, replacement, all))
}

/// With `for_command`, what `:!` would expand is escaped too.
fn shell_quoted(text: &str, for_command: bool) -> Result<String> {
    const EXPANDED: &[&str] =
        &["!", "%", "#", "\n", "<cword>", "<cWORD>", "<cfile>", "<afile>", "<sfile>", "<abuf>", "<amatch>"];
    let mut quoted = String::from("'");
    for (at, c) in text.char_indices() {
        if for_command && EXPANDED.iter().any(|item| text[at..].starts_with(item)) {
            quoted.push('\\');
        }
        append(&mut quoted, if c == '\'' { r"'\''" } else { &text[at..at + c.len_utf8()] })?;
    }
    Ok(quoted + "'")
}

/// Puts a backslash before each character that is in `special`.
pub(super) fn escaped(text: &str, special: &str) -> Result<String> {
    let mut is_special = [false; 128];
    special.bytes().filter(u8::is_ascii).for_each(|byte| is_special[usize::from(byte)] = true);
    let is_special = |c: char| is_special.get(c as usize).is_some_and(|&special| special);
    check_string(text.len() + text.matches(is_special).count())?;
    Ok(text.chars().flat_map(|c| is_special(c).then_some('\\').into_iter().chain([c])).collect())
}

fn fnameescape(call: &Call) -> Result<Value> {
    let name = escaped(&call.string(0)?, " \t\n*?[{`$\\%#'\"|!<")?;
    Ok(if name.starts_with(['>', '+']) || name == "-" { format!("\\{name}") } else { name }.into())
}

fn pathshorten(call: &Call) -> Result<Value> {
    let (name, length) = (call.string(0)?, call.number_or(1, 1)?.max(1) as usize);
    let Some((folders, tail)) = name.rsplit_once('/') else { return Ok(name.into()) };
    let mut short = String::new();
    for folder in folders.split('/') {
        let marks = folder.len() - folder.trim_start_matches(['.', '~']).len();
        short.extend(folder.chars().take(marks + length).chain(['/']));
    }
    Ok((short + tail).into())
}
