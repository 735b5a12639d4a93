//! Which files a server has asked to be told about.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use globset::{GlobBuilder, GlobSet};
use serde_json::Value;

use crate::disk::Kind;
use crate::project::real_path;
use crate::uri;

pub(super) const WATCHED_FILES: &str = "workspace/didChangeWatchedFiles";
const ALL_KINDS: u64 = 0b111;

/// By their ids. What cannot be read of one is left out.
#[derive(Default)]
pub(super) struct Registrations(BTreeMap<String, Vec<Pattern>>);

struct Pattern {
    /// The glob is for what follows this in a path.
    base: PathBuf,
    glob: GlobSet,
    /// A bit for each [`Kind`].
    kinds: u64,
}

impl Pattern {
    fn read(watcher: &Value, root: &Path) -> Option<Self> {
        let pattern = &watcher["globPattern"];
        let (base, glob) = match pattern.as_str() {
            Some(glob) if glob.starts_with('/') => (PathBuf::new(), glob),
            Some(glob) => (root.into(), glob),
            None => {
                let base = pattern["baseUri"].as_str().or(pattern["baseUri"]["uri"].as_str())?;
                (real_path(&uri::path(base)?), pattern["pattern"].as_str()?)
            }
        };
        // Unlike a single matcher, a set reports a glob that is too large instead of panicking.
        let glob = GlobSet::new([GlobBuilder::new(glob).literal_separator(true).build().ok()?]).ok()?;
        Some(Self { base, glob, kinds: watcher["kind"].as_u64().unwrap_or(ALL_KINDS) })
    }

    fn matches(&self, path: &Path, kind: Kind) -> bool {
        self.kinds >> (kind as u8 - 1) & 1 == 1
            && path.strip_prefix(&self.base).is_ok_and(|rest| self.glob.is_match(rest))
    }
}

fn for_files(list: &Value) -> impl Iterator<Item = (&str, &Value)> {
    let all = list.as_array().into_iter().flatten();
    all.filter(|each| each["method"] == WATCHED_FILES).map(|each| (each["id"].as_str().unwrap_or_default(), each))
}

impl Registrations {
    pub(super) fn add(&mut self, params: &Value, root: &Path) {
        for (id, registration) in for_files(&params["registrations"]) {
            let watchers = registration["registerOptions"]["watchers"].as_array().into_iter().flatten();
            self.0.insert(id.into(), watchers.filter_map(|watcher| Pattern::read(watcher, root)).collect());
        }
    }

    pub(super) fn remove(&mut self, params: &Value) {
        // The misspelling is the protocol's.
        for_files(&params["unregisterations"]).for_each(|(id, _)| drop(self.0.remove(id)));
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn cover(&self, path: &Path, kind: Kind) -> bool {
        self.0.values().flatten().any(|pattern| pattern.matches(path, kind))
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn patterns_are_absolute_or_start_at_the_root_or_at_their_base() {
        let watchers = json!([
            {"globPattern": "**/*.{go,mod}"},
            {"globPattern": "/p/gen/*.c", "kind": 4},
            {"globPattern": {"baseUri": "file:///p/lib", "pattern": "*.h"}},
            {"globPattern": "[broken"},
        ]);
        let list = json!([{"id": "a", "method": WATCHED_FILES, "registerOptions": {"watchers": watchers}}]);
        let mut registrations = Registrations::default();
        registrations.add(&json!({"registrations": list}), Path::new("/p"));
        let paths = ["/p/go.mod", "/p/a/b.go", "/p/lib/a.h", "/p/lib/a/b.h", "/p/gen/a.c"];
        assert_eq!(
            paths.map(|path| registrations.cover(path.as_ref(), Kind::Changed)),
            [true, true, true, false, false]
        );
        assert!(registrations.cover("/p/gen/a.c".as_ref(), Kind::Deleted));
        registrations.remove(&json!({"unregisterations": list}));
        assert!(registrations.is_empty());
    }
}
