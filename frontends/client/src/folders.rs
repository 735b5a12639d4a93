//! Keeps paths within some folders, through `..` and symbolic links too.

use std::fs;
use std::io;
use std::path::{Component, Path, PathBuf};

use ropewalk_rpc::strays::text_of;

use crate::error::{Error, Result, invalid};

/// As many symbolic links as Linux follows for one path.
const MOST_LINKS: usize = 40;

/// The folders that a program may work in. Relative paths count from the first.
///
/// A path is checked when it is resolved. Another process that swaps a folder for a link after that is not noticed.
#[derive(Debug, Clone)]
pub struct Folders {
    first: PathBuf,
    others: Vec<PathBuf>,
    excluded: Vec<PathBuf>,
}

impl Folders {
    /// Each must exist. Without any, it is the working folder.
    pub fn new(folders: &[PathBuf]) -> Result<Self> {
        let real = |folder: &Path| match folder.canonicalize() {
            Ok(real) if real.is_dir() => Ok(real),
            Ok(_) => invalid!("{} is not a folder", text_of(folder)),
            Err(cause) => invalid!("cannot work in {}: {cause}", text_of(folder)),
        };
        let first = real(folders.first().map_or(Path::new("."), PathBuf::as_path))?;
        let others = folders.iter().skip(1).map(|folder| real(folder)).collect::<Result<_>>()?;
        Ok(Self { first, others, excluded: Vec::new() })
    }

    /// Refuses these files and all in these folders, even where they lie within the others. They need not exist.
    pub fn excluding(self, excluded: Vec<PathBuf>) -> Self {
        Self { excluded, ..self }
    }

    /// All of them, with links followed.
    pub fn roots(&self) -> impl Iterator<Item = &Path> {
        std::iter::once(&self.first).chain(&self.others).map(PathBuf::as_path)
    }

    /// The file that a path leads to, which need not exist. Use the result from then on, and not the path.
    ///
    /// A repository's `.git` is refused as well, since its hooks and settings name programs to run.
    pub fn resolve(&self, path: &Path) -> Result<PathBuf> {
        let name = text_of(path);
        let real = real_path(&self.first.join(path)).map_err(|cause| Error::Invalid(format!("{name}: {cause}")))?;
        let Some(inside) = self.roots().find_map(|root| real.strip_prefix(root).ok()) else {
            invalid!("{name} is outside {}", self.roots().map(text_of).collect::<Vec<_>>().join(" and "));
        };
        if inside.iter().any(|part| part.eq_ignore_ascii_case(".git")) {
            invalid!("{name} is one of git's own files, which are left alone");
        }
        if self.excluded.iter().filter_map(|folder| real_path(folder).ok()).any(|folder| real.starts_with(folder)) {
            invalid!("{name} is one of Ropewalk's own files, which are left alone");
        }
        Ok(real)
    }

    /// Whether [`Folders::resolve`] takes it.
    pub fn contains(&self, path: &Path) -> bool {
        self.resolve(path).is_ok()
    }

    /// Whether the last part of a path, as it is spelled, is a symbolic link.
    pub(crate) fn is_link(&self, path: &Path) -> bool {
        self.first.join(path).is_symlink()
    }

    /// What to call a resolved path: relative if it is in the first folder, and otherwise absolute.
    pub fn name(&self, path: &Path) -> String {
        text_of(path.strip_prefix(&self.first).unwrap_or(path))
    }
}

/// Like `canonicalize`, for a path whose file or folders, or whose links' targets, may not exist.
pub fn real_path(path: &Path) -> io::Result<PathBuf> {
    let mut real = if path.is_absolute() { PathBuf::new() } else { std::env::current_dir()? };
    follow(&mut real, path, &mut 0)?;
    Ok(real)
}

fn follow(real: &mut PathBuf, path: &Path, links: &mut usize) -> io::Result<()> {
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => _ = real.pop(),
            _ => real.push(component),
        }
        if let Ok(target) = fs::read_link(&real) {
            *links += 1;
            if *links > MOST_LINKS {
                return Err(io::Error::other("too many levels of symbolic links"));
            }
            real.pop();
            follow(real, &target, links)?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn paths_stay_within_through_links_and_dots() {
        let top = tempfile::tempdir().unwrap();
        let top = top.path().canonicalize().unwrap();
        for folder in ["work/src", "work-too", "other"] {
            fs::create_dir_all(top.join(folder)).unwrap();
        }
        for (link, target) in [("out", "../other"), ("dangling", "../new"), ("in", "src"), ("loop", "loop")] {
            symlink(target, top.join("work").join(link)).unwrap();
        }
        let folders = Folders::new(&[top.join("work")]).unwrap().excluding(vec![top.join("work/in/own")]);
        let name = |path: &str| folders.resolve(path.as_ref()).ok().map(|path| folders.name(&path));
        for path in ["src/new/a", "in/new/a", "./no/../src/new/a", "out/../work/src/new/a"] {
            assert_eq!(name(path).as_deref(), Some("src/new/a"), "{path}");
        }
        let outside = ["../a", "../work-too/a", "out/a", "out/new/a", "dangling", "no/../out/a", "out/../a", "/a"];
        for path in outside.into_iter().chain(["loop", ".git/config", "src/.GIT/hooks/a", "src/own/a"]) {
            assert_eq!(name(path), None, "{path}");
        }
    }
}
