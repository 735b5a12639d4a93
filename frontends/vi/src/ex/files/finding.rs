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
    let path = match in_path(vi, &name, count, false)?.as_slice() {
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

impl Vi<'_> {
    /// The file or folder that `gf` goes to. `count` is 1 for the first of that name in 'path'.
    pub(crate) fn find_in_path(&self, name: &str, count: usize) -> Result<Option<PathBuf>> {
        let count = count.max(1);
        Ok(in_path(self, &path_of(&self.expand_environment(name)), count, true)?.into_iter().nth(count - 1))
    }
}

/// Whether a name says itself where it is.
fn is_anchored(name: &Path) -> bool {
    name.is_absolute() || name.starts_with(".") || name.starts_with("..")
}

/// The files of that name in the folders of 'path', until there are `count`.
fn in_path(vi: &Vi, name: &Path, count: usize, takes_folders: bool) -> Result<Vec<PathBuf>> {
    let (suffixes, mut found) = (vi.string(Opt::SuffixesAdd), Vec::new());
    let suffixes: Vec<_> = [""].into_iter().chain(suffixes.split(',').filter(|it| !it.is_empty())).collect();
    let items = if name.is_absolute() {
        String::new()
    } else if is_anchored(name) {
        ",.".into()
    } else {
        vi.expand_environment(&vi.string(Opt::Path))
    };
    let beside = vi.buffer().properties().path.and_then(|path| Some(path.parent()?.to_owned()));
    for item in items.split(',') {
        let (base, item) = match item.strip_prefix("./").or((item == ".").then_some("")) {
            Some(rest) => (beside.clone().unwrap_or_default(), rest),
            None => (PathBuf::new(), item),
        };
        for suffix in &suffixes {
            let name = path_of(&(text_of(name) + suffix));
            let candidates = match item.contains('*') {
                true => vi.glob(&text_of(&escaped(&base).join(path_of(item)).join(escaped(&name))))?,
                false => vec![base.join(path_of(item)).join(name)],
            };
            for path in candidates.iter().map(|path| vi.session.client.resolve(path)) {
                if !found.contains(&path) && (vi.is_file(&path)? || takes_folders && vi.find_folder(&path)?.is_some()) {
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
