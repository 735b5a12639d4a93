//! Which folders are searched for scripts, in which order, and what is in them. All of this blocks.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::ex::text_of;

pub(super) const PLUGINS: &str = "plugin/**/*.{vim,lua}";
/// Of the names that braces give.
const MOST_CHOICES: usize = 1000;

/// The entries of 'runtimepath' and of 'packpath'. They are absolute, and may have wildcards.
pub(super) struct Folders {
    pub runtime: Vec<PathBuf>,
    pub packages: Vec<PathBuf>,
}

#[derive(Clone, Copy)]
pub(super) enum Reach {
    /// 'runtimepath' and the packages that are loaded at the start.
    Start,
    /// Only 'runtimepath', without its `after` folders.
    BeforeAfter,
    After,
    StartPackages,
    OptionalPackages,
    Packages,
    All,
}

/// Splits at the commas that no backslash keeps.
pub(super) fn split_list(list: &str) -> Vec<String> {
    let entries = list.replace("\\,", "\0");
    entries.split(',').filter(|entry| !entry.is_empty()).map(|entry| entry.replace('\0', ",")).collect()
}

pub(super) fn is_after(folder: &Path) -> bool {
    folder.ends_with("after")
}

/// What is in `folder` by a name that may have wildcards.
fn matching(folder: &Path, name: &str) -> Vec<PathBuf> {
    let name = name.trim_start_matches('/');
    if !name.contains(['*', '?', '[']) {
        return Vec::from_iter(Some(folder.join(name)).filter(|path| path.exists()));
    }
    let options = glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
    let wildcards = format!("{}/{name}", glob::Pattern::escape(text_of(folder).trim_end_matches('/')));
    glob::glob_with(&wildcards, options).into_iter().flatten().flatten().collect()
}

/// The folders that an entry of an option stands for.
fn existing(entry: &Path) -> Vec<PathBuf> {
    if entry.is_dir() { vec![entry.into()] } else { matching(Path::new("/"), &text_of(entry)) }
}

/// `a.{b,c}` gives `a.b` and `a.c`.
fn choices(name: &str) -> Vec<String> {
    let mut found = Vec::new();
    let mut pending = vec![name.to_owned()];
    while let Some(name) = pending.pop().filter(|_| found.len() < MOST_CHOICES) {
        match name.split_once('}').and_then(|(start, after)| Some((start.rsplit_once('{')?, after))) {
            Some(((before, list), after)) => pending.extend(list.rsplit(',').map(|it| format!("{before}{it}{after}"))),
            None => found.push(name),
        }
    }
    found
}

fn without_repeats(mut paths: Vec<PathBuf>) -> Vec<PathBuf> {
    let mut seen = BTreeSet::new();
    paths.retain(|path| seen.insert(path.clone()));
    paths
}

/// Folder by folder, and in each name by name.
pub(super) fn files(folders: &[PathBuf], names: &[String]) -> Vec<PathBuf> {
    let names: Vec<_> = names.iter().flat_map(|name| choices(name)).collect();
    let in_folder = |folder: &PathBuf| names.iter().flat_map(|name| matching(folder, name)).collect::<Vec<_>>();
    without_repeats(folders.iter().flat_map(in_folder).filter(|path| path.is_file()).collect())
}

impl Folders {
    /// The packages of a kind, `start` or `opt`, whose names fit.
    pub(super) fn packages_named(&self, kind: &str, name: &str) -> Vec<PathBuf> {
        let roots = self.packages.iter().flat_map(|entry| existing(entry));
        let places = [format!("pack/*/{kind}/{name}"), format!("{kind}/{name}")];
        let found = roots.flat_map(|root| places.iter().flat_map(|place| matching(&root, place)).collect::<Vec<_>>());
        found.filter(|path| path.is_dir()).collect()
    }

    pub(super) fn within(&self, reach: Reach) -> Vec<PathBuf> {
        let listed = |after| self.runtime.iter().filter(move |it| is_after(it) == after).flat_map(|it| existing(it));
        let packages = |kind| self.packages_named(kind, "*");
        without_repeats(match reach {
            Reach::BeforeAfter => listed(false).collect(),
            Reach::After => listed(true).collect(),
            Reach::Start => {
                let started = packages("start");
                let their_after = started.iter().map(|package| package.join("after"));
                listed(false).chain(started.iter().cloned()).chain(their_after).chain(listed(true)).collect()
            }
            Reach::StartPackages => packages("start"),
            Reach::OptionalPackages => packages("opt"),
            Reach::Packages => [packages("start"), packages("opt")].concat(),
            Reach::All => [self.within(Reach::Start), packages("opt")].concat(),
        })
    }
}
