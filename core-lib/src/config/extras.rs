//! The plugins, syntaxes and themes that the user has installed.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ropewalk_plugin::protocol::{Activation, Manifest};

use super::Table;
use super::user_files::{config_folder, read_toml};
use crate::error::Error;
use crate::language::{Language, Languages};

/// The folders that a frontend names, beside the user's own.
#[derive(Debug, Clone, Default)]
pub(crate) struct Folders {
    pub config: Option<PathBuf>,
    pub extras: Option<PathBuf>,
}

#[derive(Debug, Default)]
pub(crate) struct Extras {
    pub plugins: Vec<Arc<Installed>>,
    pub languages: Languages,
    pub themes: BTreeMap<String, PathBuf>,
}

/// Takes the name of a file's language, and those of its settings that the core has no use for.
pub(crate) type Condition = fn(&str, &Table) -> bool;

/// Clients that find equal ones share a process.
#[derive(Debug)]
pub(crate) struct Installed {
    pub manifest: Manifest,
    /// Where the manifest is. A bundled plugin has none.
    pub file: Option<PathBuf>,
    /// Where this fails, the plugin is not even listed.
    pub condition: Option<Condition>,
    /// Its process is not started until a buffer has a language.
    pub ignores_plain_text: bool,
}

impl PartialEq for Installed {
    fn eq(&self, other: &Self) -> bool {
        (&self.manifest, &self.file) == (&other.manifest, &other.file)
    }
}

impl Installed {
    pub(crate) fn starts_for(&self, language: &Language) -> bool {
        let activations = &self.manifest.activations;
        activations.is_empty()
            || activations.iter().any(|activation| match activation {
                Activation::Autorun => true,
                Activation::OnSyntax(name) => language.answers_to(name),
                Activation::OnCommand => false,
            })
    }

    pub(crate) fn starts_on_command(&self) -> bool {
        self.manifest.activations.contains(&Activation::OnCommand)
    }
}

impl Extras {
    /// Of two with one name, the first found counts. Nothing is looked for relative to the working folder, unless the
    /// frontend names it so.
    pub(crate) fn find(folders: &Folders, search_path: &[PathBuf], faults: &mut Vec<Error>) -> Self {
        let given = [folders.config.clone(), config_folder(), folders.extras.clone()];
        let roots: Vec<_> = given.iter().flatten().filter_map(|root| std::path::absolute(root).ok()).collect();
        let in_roots = |folder: &'static str, extension: &'static str| {
            let files = roots.iter().flat_map(move |root| entries(&root.join(folder)));
            files.filter(move |path| path.extension().is_some_and(|end| end == extension))
        };
        let mut extras = Self::default();
        faults.extend(in_roots("syntaxes", "sublime-syntax").filter_map(|path| extras.languages.add(&path).err()));
        for path in in_roots("themes", "tmTheme") {
            extras.themes.entry(path.file_stem().unwrap_or_default().to_string_lossy().into()).or_insert(path);
        }
        let searched = search_path.iter().filter_map(|folder| match folder.strip_prefix("~") {
            Ok(rest) => Some(std::env::home_dir()?.join(rest)),
            Err(_) if folder.is_absolute() => Some(folder.clone()),
            Err(_) => Some(roots.first()?.join(folder)),
        });
        let bare_extras = folders.extras.iter().filter_map(|root| std::path::absolute(root).ok());
        for folder in roots.iter().map(|root| root.join("plugins")).chain(bare_extras).chain(searched) {
            let files = entries(&folder).into_iter().chain([folder]).map(|home| home.join("manifest.toml"));
            for file in files.filter(|file| file.exists()) {
                match read_toml::<Manifest>(&file) {
                    Ok(manifest) => {
                        let plugin =
                            Installed { manifest, file: Some(file), condition: None, ignores_plain_text: false };
                        extras.add_plugin(Arc::new(plugin));
                    }
                    Err(cause) => faults.push(Error::file("read", file)(cause)),
                }
            }
        }
        extras
    }

    pub(crate) fn add_plugin(&mut self, plugin: Arc<Installed>) {
        if self.plugins.iter().all(|known| known.manifest.name != plugin.manifest.name) {
            self.plugins.push(plugin);
        }
    }
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}
