//! `:packadd` and `:packloadall`.

use std::path::{Path, PathBuf};

use super::search;
use crate::ex::{Call, text_of};
use crate::{Opt, Result, Vi, fail};

/// Optional packages that come with Vim or Neovim. A configuration that asks for one should not fail for that.
const BUNDLED_ELSEWHERE: &[&str] = &[
    "cfilter",
    "comment",
    "editorconfig",
    "hlyank",
    "justify",
    "matchit",
    "netrw",
    "nohlsearch",
    "swapmouse",
    "termdebug",
];

impl Vi<'_> {
    /// Puts packages in 'runtimepath': each before the `after` folders, and its own `after` folder first among those.
    fn add_to_runtime_path(&self, packages: &[PathBuf]) -> Result<()> {
        if packages.is_empty() {
            return Ok(());
        }
        let mut afters: Vec<_> = packages.iter().map(|package| package.join("after")).collect();
        let afters = self.off_thread(move || afters.extract_if(.., |after| after.is_dir()).collect::<Vec<_>>())?;
        let mut entries = search::split_list(&self.string(Opt::RunTimePath));
        let place = entries.iter().position(|entry| search::is_after(Path::new(entry))).unwrap_or(entries.len());
        let added = packages.iter().chain(&afters).map(|folder| text_of(folder));
        let added: Vec<_> = added.filter(|folder| !entries.contains(folder)).collect();
        entries.splice(place..place, added);
        let escaped: Vec<_> = entries.iter().map(|entry| entry.replace(',', "\\,")).collect();
        self.editor.options.store(Opt::RunTimePath, escaped.join(",").into());
        Ok(())
    }

    fn plugins_of(&self, packages: Vec<PathBuf>) -> Result<Vec<PathBuf>> {
        self.search_folders(move |_| search::files(&packages, &[search::PLUGINS.into()]))
    }

    /// It does so once, unless it is asked to `again`.
    pub(super) fn load_start_packages(&self, again: bool) -> Result<()> {
        let state = &self.editor.keys.runtime;
        if state.has_loaded_packages.replace(true) && !again {
            return Ok(());
        }
        let packages = self.search_folders(|folders| folders.packages_named("start", "*"))?;
        self.add_to_runtime_path(&packages)?;
        let plugins = self.plugins_of(packages)?;
        state.loaded_plugins.borrow_mut().retain(|path| !again || !plugins.contains(path));
        self.source_plugins(plugins)?;
        self.load_detection_scripts()
    }
}

/// `:packadd`. With `!`, the plugins are left for the start to load.
pub(in crate::ex) fn add(vi: &Vi, call: &Call) -> Result<()> {
    let name = call.argument.to_owned();
    let packages = vi.search_folders(move |it| ["start", "opt"].map(|kind| it.packages_named(kind, &name)).concat())?;
    if packages.is_empty() && BUNDLED_ELSEWHERE.contains(&call.argument) {
        vi.warn_once(&format!("The package {} comes with Vim or Neovim, and not with Ropewalk", call.argument));
        return Ok(());
    } else if packages.is_empty() {
        fail!("E919: Directory not found in 'packpath': \"pack/*/opt/{}\"", call.argument);
    }
    vi.add_to_runtime_path(&packages)?;
    if call.bang {
        return Ok(());
    }
    let plugins = vi.plugins_of(packages)?;
    vi.editor.keys.runtime.loaded_plugins.borrow_mut().extend(plugins.iter().cloned());
    let sourced = vi.source_found(plugins, true);
    vi.load_detection_scripts().and(sourced).map(drop)
}

/// `:packloadall`
pub(in crate::ex) fn load_all(vi: &Vi, call: &Call) -> Result<()> {
    vi.load_start_packages(call.bang)
}
