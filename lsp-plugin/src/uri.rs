//! Paths as `file:` URIs.

use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

pub(crate) fn of(path: &Path) -> String {
    format!("file://{}", percent_encode(path.as_os_str().as_bytes(), ESCAPED))
}

/// Servers differ in what they escape, so URIs are compared as paths. `None` for what is no file on this machine.
pub(crate) fn path(uri: &str) -> Option<PathBuf> {
    let rest = uri.strip_prefix("file:")?;
    let rest = rest.strip_prefix("//localhost").or(rest.strip_prefix("//")).unwrap_or(rest);
    rest.starts_with('/').then(|| OsString::from_vec(percent_decode_str(rest).collect()).into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_name_goes_there_and_back() {
        let file = Path::new("/a b/é#?%.c");
        assert_eq!(of(file), "file:///a%20b/%C3%A9%23%3F%25.c");
        assert_eq!(path(&of(file)).unwrap(), file);
        assert_eq!(
            ["file:/a", "file://localhost/a", "file://host/a", "jar:/a"].map(path),
            [Some("/a".into()), Some("/a".into()), None, None]
        );
    }
}
