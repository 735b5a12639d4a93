//! Which files belong to a project.

use std::path::{Path, PathBuf};

use ignore::{DirEntry, WalkBuilder, WalkState};

/// Leaves out what `.gitignore` and `.ignore` do, with or without a repository. It follows no link to a folder.
pub(super) fn walker(root: &Path) -> WalkBuilder {
    let mut builder = WalkBuilder::new(root);
    builder.require_git(false);
    builder
}

fn is_folder(entry: &DirEntry) -> bool {
    entry.file_type().is_some_and(|kind| kind.is_dir())
}

/// Whether it is a folder that tools fill, and that would crowd out the user's own files.
fn is_clutter(entry: &DirEntry) -> bool {
    let name = entry.file_name().as_encoded_bytes();
    let is_known = name.starts_with(b".") || matches!(name, b"node_modules" | b"__pycache__");
    is_folder(entry) && (is_known || entry.path().join("CACHEDIR.TAG").exists())
}

/// Gives `visit` each file under a folder that someone may want to open, on several threads, until it returns false.
/// Hidden files are among them, but hidden folders are not.
pub fn visit_files(folder: &Path, visit: impl Fn(PathBuf) -> bool + Sync) {
    let is_file = |entry: &DirEntry| {
        entry.file_type().is_some_and(|kind| kind.is_file() || kind.is_symlink() && entry.path().is_file())
    };
    walker(folder).hidden(false).filter_entry(|entry| !is_clutter(entry)).build_parallel().run(|| {
        Box::new(|entry| match entry.ok().filter(is_file).is_none_or(|file| visit(file.into_path())) {
            true => WalkState::Continue,
            false => WalkState::Quit,
        })
    });
}
