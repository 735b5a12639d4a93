//! Finding and running the scripts along 'runtimepath' and 'packpath'.

pub(super) mod file_types;
pub(super) mod packages;
pub(super) mod scripts;
mod search;

use std::cell::Cell;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use search::{Folders, Reach};

use super::{Call, first_word, text_of};
use crate::cell::RefCell;
use crate::messages::Kind;
use crate::{Error, Opt, Result, Vi};

/// Of the editor.
#[derive(Default)]
pub(crate) struct State {
    file_types: file_types::State,
    has_loaded_packages: Cell<bool>,
    /// Those of `plugin/` folders that have been run, since a folder can be reached in several ways.
    loaded_plugins: RefCell<BTreeSet<PathBuf>>,
}

impl Vi<'_> {
    /// Does a search of the disk on another thread, unless there is nowhere to look.
    fn search_folders(&self, search: impl FnOnce(&Folders) -> Vec<PathBuf> + Send + 'static) -> Result<Vec<PathBuf>> {
        let listed = |option| {
            let entries = search::split_list(&self.string(option));
            entries.iter().map(|entry| self.session.locate(&self.expand_environment(entry))).collect::<Vec<_>>()
        };
        let folders = Folders { runtime: listed(Opt::RunTimePath), packages: listed(Opt::PackPath) };
        if folders.runtime.is_empty() && folders.packages.is_empty() {
            return Ok(Vec::new());
        }
        self.off_thread(move || search(&folders))
    }

    fn find_runtime(&self, reach: Reach, names: &str) -> Result<Vec<PathBuf>> {
        let names: Vec<_> = names.split_whitespace().map(String::from).collect();
        self.search_folders(move |folders| search::files(&folders.within(reach), &names))
    }

    /// The files along 'runtimepath' that `names` stand for. Blanks separate them, and each may have wildcards.
    pub fn runtime_files(&self, names: &str) -> Result<Vec<PathBuf>> {
        self.find_runtime(Reach::Start, names)
    }

    /// Sources the first file of this name along 'runtimepath'. Returns whether there was one.
    pub(crate) fn source_first(&self, name: &str) -> Result<bool> {
        self.source_found(self.runtime_files(name)?, false)
    }

    /// Sources the first file that `names` find along 'runtimepath', or `all` of them.
    pub(crate) fn source_runtime(&self, names: &str, all: bool) -> Result<()> {
        self.source_found(self.runtime_files(names)?, all).map(drop)
    }

    /// Goes on after a file that fails, and then fails with the first error. Returns whether any was sourced.
    fn source_found(&self, paths: Vec<PathBuf>, all: bool) -> Result<bool> {
        let mut outcome = Ok(false);
        for path in paths {
            match self.source_file(&path) {
                Ok(()) => outcome = outcome.map(|_| true),
                Err(error @ Error::Failed { .. }) if outcome.is_ok() => outcome = Err(error),
                Err(error @ Error::Failed { .. }) => self.report(Err(error)),
                Err(error) => return Err(error),
            }
            if !all || self.session.has_ended() {
                break;
            }
        }
        outcome
    }

    /// Sources those that have not been run yet. An error is shown with the name of its file, and stops no other.
    fn source_plugins(&self, paths: Vec<PathBuf>) -> Result<()> {
        for path in paths {
            let is_new = self.editor.keys.runtime.loaded_plugins.borrow_mut().insert(path.clone());
            match self.source_found(Vec::from_iter(is_new.then(|| path.clone())), true) {
                Err(Error::Interrupted) => return Err(Error::Interrupted),
                Err(error) => {
                    self.say(Kind::Error, &format!("Error in {}:", text_of(&path)));
                    self.report(Err(error));
                }
                Ok(_) => {}
            }
        }
        Ok(())
    }

    /// Ropewalk's folder of a kind that `stdpath()` knows.
    pub fn standard_folder(&self, kind: &str) -> Option<String> {
        let (variable, default) = match kind {
            "config" => ("XDG_CONFIG_HOME", ".config"),
            "data" => ("XDG_DATA_HOME", ".local/share"),
            "state" | "log" => ("XDG_STATE_HOME", ".local/state"),
            "cache" => ("XDG_CACHE_HOME", ".cache"),
            _ => return None,
        };
        let absolute = |name| self.editor.globals.environment_variable(name).filter(|path| path.starts_with('/'));
        let base = absolute(variable).or_else(|| Some(format!("{}/{default}", absolute("HOME")?)))?;
        Some(text_of(&Path::new(&base).join("ropewalk")))
    }

    /// Makes the user's own folders the ones that scripts and packages are looked for in.
    pub fn use_standard_folders(&self) {
        let config = self.standard_folder("config");
        let site = self.standard_folder("data").map(|data| data + "/site");
        let folders: Vec<_> = config.into_iter().chain(site).map(|folder| folder.replace(',', "\\,")).collect();
        let afters = folders.iter().rev().map(|folder| format!("{folder}/after"));
        let list = Vec::from_iter(folders.iter().cloned().chain(afters)).join(",");
        self.editor.options.store(Opt::RunTimePath, list.as_str().into());
        self.editor.options.store(Opt::PackPath, list.into());
    }

    /// What follows the user's configuration at the start: plugins, then packages, then the plugins of `after` folders.
    pub fn load_plugins(&self) -> Result<()> {
        if !self.flag(Opt::LoadPlugins) {
            return Ok(());
        }
        self.source_plugins(self.find_runtime(Reach::BeforeAfter, search::PLUGINS)?)?;
        self.load_start_packages(false)?;
        self.source_plugins(self.find_runtime(Reach::After, search::PLUGINS)?)
    }
}

/// `:runtime`
pub(super) fn runtime(vi: &Vi, call: &Call) -> Result<()> {
    let (reach, names) = match first_word(call.argument) {
        ("START", names) => (Reach::StartPackages, names),
        ("OPT", names) => (Reach::OptionalPackages, names),
        ("PACK", names) => (Reach::Packages, names),
        ("ALL", names) => (Reach::All, names),
        _ => (Reach::Start, call.argument),
    };
    vi.source_found(vi.find_runtime(reach, names)?, call.bang).map(drop)
}
