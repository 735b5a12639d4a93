//! `:find`: a file by its name, in the folders of 'path' or else anywhere in the project.

use std::path::{Path, PathBuf};

use ropewalk_core::direct::ListSource;

use super::editing::finish_opening;
use super::{path_of, text_of};
use crate::ex::open_list::OpenList;
use crate::ex::syntax::expansion::FileOptions;
use crate::ex::{Call, windows};
use crate::{Opt, Result, Vi, fail};

/// `:find`, `:sfind` and `:tabfind`
pub(in crate::ex) fn find(vi: &Vi, call: &Call) -> Result<()> {
    let options = FileOptions::read(call.argument)?;
    let Some(name) = vi.expand_name(options.rest)? else { fail!("E471: Argument required") };
    let count = call.count().unwrap_or(1).max(1);
    let path = match in_path(vi, &name, &vi.string(Opt::Path), Wanted::File, count)?.as_slice() {
        [] => best_fit(vi, &name, count)?,
        found if found.len() < count => fail!("E347: No more file \"{}\" found in path", text_of(&name)),
        found => found[count - 1].clone(),
    };
    match call.name {
        "sfind" => windows::make_room(vi, call, None)?,
        "tabfind" => drop(vi.new_tab(None)?),
        _ => {}
    }
    vi.edit_path(Some(&path), call.bang)?;
    finish_opening(vi, &options)
}

/// What is looked for along a path.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    File,
    Folder,
}

/// Whether a name says itself where it is.
fn is_anchored(name: &Path) -> bool {
    name.is_absolute() || name.starts_with(".") || name.starts_with("..")
}

impl Vi<'_> {
    /// As `findfile()`, or `finddir()`: the first `most` of that name, along a value of 'path'.
    pub(crate) fn find_along(&self, name: &str, path: &str, wants_folders: bool, most: usize) -> Result<Vec<PathBuf>> {
        let wanted = if wants_folders { Wanted::Folder } else { Wanted::File };
        in_path(self, &path_of(&self.expand_environment(name)), path, wanted, most)
    }

    /// The file, or else the folder, that `gf` goes to. `count` is 1 for the first of that name in 'path'.
    pub(crate) fn find_in_path(&self, name: &str, count: usize) -> Result<Option<PathBuf>> {
        let path = self.string(Opt::Path);
        let nth =
            |wants_folders| Ok(self.find_along(name, &path, wants_folders, count)?.into_iter().nth(count.max(1) - 1));
        nth(false)?.map_or_else(|| nth(true), |file| Ok(Some(file)))
    }

    /// The folders that a value of 'path' stands for.
    pub(in crate::ex) fn folders_of_path(&self, path: &str) -> Result<Vec<PathBuf>> {
        let mut folders = Vec::new();
        for item in roots_of(self, path) {
            match item {
                Root::Plain(folder) => folders.push(folder),
                Root::Wild(wildcards) => folders.extend(self.glob(&text_of(&wildcards.join("")))?),
            }
        }
        Ok(folders)
    }
}

/// A place to look in.
enum Root {
    Plain(PathBuf),
    Wild(PathBuf),
}

/// An item that ends in `;`, and any folders to stop at, stands for the folders above it too.
fn roots_of(vi: &Vi, path: &str) -> Vec<Root> {
    let beside = vi.buffer().properties().path.and_then(|path| Some(path.parent()?.to_owned()));
    let mut roots = Vec::new();
    for item in vi.expand_environment(path).split(',') {
        let (item, stops) = item.split_once(';').map_or((item, None), |(item, stops)| (item, Some(stops)));
        let (base, item) = match item.strip_prefix("./").or((item == ".").then_some("")) {
            Some(rest) => (beside.clone().unwrap_or_default(), rest),
            None => (PathBuf::new(), item),
        };
        let item = item.replace("\\ ", " ");
        let (fixed, wild) =
            item.split_at(item.find('*').map_or(item.len(), |star| item[..star].rfind('/').map_or(0, |at| at + 1)));
        let start = base.join(path_of(fixed));
        let root = |folder: &Path| match wild {
            "" => Root::Plain(folder.into()),
            _ => Root::Wild(escaped(folder).join(path_of(wild))),
        };
        let Some(stops) = stops else {
            roots.push(root(&start));
            continue;
        };
        let stops: Vec<_> = stops
            .split(';')
            .filter(|it| !it.is_empty())
            .map(|it| vi.session.locate(&vi.expand_environment(it)))
            .collect();
        for folder in vi.session.client.resolve(&start).ancestors() {
            roots.push(root(folder));
            if stops.iter().any(|stop| stop == folder) {
                break;
            }
        }
    }
    roots
}

/// Absolute paths, until there are `count`. A file's name may have one of the endings of 'suffixesadd'.
fn in_path(vi: &Vi, name: &Path, path: &str, wanted: Wanted, count: usize) -> Result<Vec<PathBuf>> {
    let mut suffixes = vec![String::new()];
    suffixes.extend(vi.items_of(Opt::SuffixesAdd).into_iter().filter(|_| wanted == Wanted::File));
    let mut found = Vec::new();
    for root in roots_of(vi, if is_anchored(name) { ",." } else { path }) {
        for suffix in &suffixes {
            let name = path_of(&(text_of(name) + suffix));
            let candidates = match &root {
                Root::Wild(wildcards) => vi.glob(&text_of(&wildcards.join(escaped(&name))))?,
                Root::Plain(folder) => vec![folder.join(name)],
            };
            for path in candidates.iter().map(|path| vi.session.client.resolve(path)) {
                let exists = if wanted == Wanted::File { vi.is_file(&path)? } else { vi.find_folder(&path)?.is_some() };
                if exists && !found.contains(&path) {
                    found.push(path);
                }
                if found.len() == count {
                    return Ok(found);
                }
            }
        }
    }
    Ok(found)
}

/// A wildcard that matches only this path.
fn escaped(path: &Path) -> PathBuf {
    let escape = |c| "*?[]{}\\$~".contains(c).then_some('\\').into_iter().chain([c]);
    path_of(&text_of(path).chars().flat_map(escape).collect::<String>())
}

/// The project's file whose path fits the name best, or with a count next best.
fn best_fit(vi: &Vi, name: &Path, count: usize) -> Result<PathBuf> {
    if !is_anchored(name) {
        let list = OpenList::new(vi, ListSource::Files(".".into()))?;
        list.narrow(&text_of(name))?;
        if let Some(path) = list.read(vi, count - 1, 1, true)?.items.pop().and_then(|item| item.path) {
            return Ok(path);
        }
    }
    fail!("E345: Can't find file \"{}\" in path", text_of(name))
}
