//! The files named on the command line.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use ropewalk_rpc::strays::{path_of, text_of};

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Target {
    pub path: PathBuf,
    /// From 1.
    pub line: Option<usize>,
}

impl Target {
    pub(crate) fn is_standard_input(&self) -> bool {
        self.path.as_os_str() == "-"
    }
}

/// A file that exists is meant whole, whatever its name looks like.
pub(crate) fn parse(arguments: &[OsString]) -> Vec<Target> {
    let mut line = None;
    let target = |argument: &OsString| {
        let spelled = if Path::new(argument).exists() { String::new() } else { text_of(argument.as_ref()) };
        if let Some(number) = spelled.strip_prefix('+').and_then(|number| number.parse().ok()) {
            line = Some(number);
            return None;
        }
        // Compilers and grep write `FILE:LINE:COLUMN:`.
        let last = without_number(spelled.strip_suffix(':').unwrap_or(&spelled));
        let numbered = last.map(|last| without_number(last.0).filter(|_| !path_of(last.0).exists()).unwrap_or(last));
        let line_before = line.take();
        Some(match numbered {
            Some((path, line)) => Target { path: path_of(path), line: Some(line) },
            None => Target { path: argument.into(), line: line_before },
        })
    };
    arguments.iter().filter_map(target).collect()
}

fn without_number(spelled: &str) -> Option<(&str, usize)> {
    let (rest, number) = spelled.rsplit_once(':').filter(|(rest, _)| !rest.is_empty())?;
    Some((rest, number.parse().ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_comes_before_or_after_the_name() {
        let found = parse(&["a:3", "+7", "b", "+8", "c:4:9:", "d:e", "f"].map(OsString::from));
        let found: Vec<_> = found.iter().map(|target| (target.path.to_str().unwrap(), target.line)).collect();
        assert_eq!(found, [("a", Some(3)), ("b", Some(7)), ("c", Some(4)), ("d:e", None), ("f", None)]);
    }
}
