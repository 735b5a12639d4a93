//! Which project a file is in, and whether the user trusts it.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::config::expanded;

/// With its links followed, as servers spell it, even if the file does not exist yet.
pub(crate) fn real_path(path: &Path) -> PathBuf {
    let real = |known: &Path| Some(known.canonicalize().ok()?.iter().chain(path.strip_prefix(known).ok()?).collect());
    path.ancestors().find_map(real).unwrap_or(path.into())
}

/// The nearest folder with the first marker that is found at all within the file's repository. Failing that it is the
/// top of the repository, or else the file's own folder.
pub(crate) fn root_of(file: &Path, markers: &[String]) -> PathBuf {
    let folder = file.parent().unwrap_or(file);
    let repository = folder.ancestors().find(|up| [".git", ".hg"].iter().any(|name| up.join(name).exists()));
    let within = || folder.ancestors().take_while(|up| repository.is_none_or(|top| up.starts_with(top)));
    let marked = markers.iter().find_map(|marker| within().find(|up| up.join(marker).exists()));
    marked.or(repository).unwrap_or(folder).into()
}

/// The file of projects that were trusted by command. It is read afresh each time, since other editors share it.
pub(crate) struct Trust(Option<PathBuf>);

impl Trust {
    pub(crate) fn in_folder(folder: Option<PathBuf>) -> Self {
        Self(folder.map(|folder| folder.join("trusted-projects.json")))
    }

    fn read(&self) -> io::Result<Vec<PathBuf>> {
        match self.0.as_ref().map(std::fs::read) {
            Some(Ok(bytes)) => Ok(serde_json::from_slice(&bytes)?),
            Some(Err(cause)) if cause.kind() != ErrorKind::NotFound => Err(cause),
            _ => Ok(Vec::new()),
        }
    }

    /// A folder in the setting covers all below it. One trusted by command does not, since the project of a stray file
    /// may be the home folder.
    pub(crate) fn covers(&self, root: &Path, setting: &Value) -> bool {
        let listed = setting.as_array().into_iter().flatten().filter_map(Value::as_str).map(expanded);
        listed.filter(|folder| folder.is_absolute()).any(|folder| root.starts_with(real_path(&folder)))
            || self.read().is_ok_and(|roots| roots.iter().any(|known| known == root))
    }

    pub(crate) fn set(&self, root: &Path, is_trusted: bool) -> Result<(), String> {
        let file = self.0.as_ref().ok_or("there is no home folder to keep that in")?;
        let write = || {
            let mut roots = self.read()?;
            roots.retain(|known| known != root);
            roots.extend(is_trusted.then(|| root.into()));
            let staged = file.with_extension(std::process::id().to_string());
            std::fs::create_dir_all(file.parent().unwrap_or(file))?;
            std::fs::write(&staged, serde_json::to_vec_pretty(&roots)?)?;
            std::fs::rename(staged, file)
        };
        write().map_err(|cause| format!("cannot update {}: {cause}", file.display()))
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn the_root_is_at_the_first_marker_within_the_repository() {
        let home = tempfile::tempdir().unwrap();
        for marker in ["lock", "repo/.git", "repo/a/lock", "repo/a/b/manifest", "repo/c/manifest"] {
            std::fs::create_dir_all(home.path().join(marker)).unwrap();
        }
        for (file, root) in [("repo/a/b/src/f", "repo/a"), ("repo/c/src/f", "repo/c"), ("repo/d/f", "repo")] {
            assert_eq!(root_of(&home.path().join(file), &["lock".into(), "manifest".into()]), home.path().join(root));
        }
    }

    #[test]
    fn only_the_setting_covers_the_folders_below() {
        let home = tempfile::tempdir().unwrap();
        let (trust, root) = (Trust::in_folder(Some(home.path().join("state"))), real_path(&home.path().join("a")));
        trust.set(&root, true).unwrap();
        assert!(trust.covers(&root, &Value::Null) && !trust.covers(&root.join("b"), &json!([".", ""])));
        assert!(trust.covers(&root.join("b"), &json!([root])));
        trust.set(&root, false).unwrap();
        assert!(!trust.covers(&root, &Value::Null));
    }
}
