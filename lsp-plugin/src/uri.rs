//! Paths as `file:` URIs.

use std::path::{Path, PathBuf};

use url::Url;

/// `path` is absolute.
pub(crate) fn of(path: &Path) -> String {
    Url::from_file_path(path).map(String::from).unwrap_or_default()
}

/// Servers differ in what they escape, so URIs are compared as paths. `None` for what is no file on this machine.
pub(crate) fn path(uri: &str) -> Option<PathBuf> {
    Url::parse(uri).ok().filter(|url| url.scheme() == "file")?.to_file_path().ok()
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
