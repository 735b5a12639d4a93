//! Settings, and the layers that they come from.

mod detected;
mod editorconfig;
mod extras;
mod names;
mod settings;
mod user_files;

use std::collections::BTreeMap;

pub(crate) use detected::DetectedSettings;
pub(crate) use editorconfig::EditorConfig;
pub(crate) use extras::{Condition, Extras, Folders, Installed};
pub(crate) use names::login_name;
pub use names::{user_name, user_setting};
pub(crate) use settings::Settings;
pub use user_files::config_folder;
pub(crate) use user_files::{read_user_files, user_folder};

use crate::error::Result;
use crate::ids::ViewId;
use crate::language::Language;

/// Settings by name.
pub type Table = serde_json::Map<String, serde_json::Value>;

/// What a change of settings applies to.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Domain {
    /// All the client's views.
    General,
    /// Its views in one language, given by name or by file extension.
    Language(String),
    /// One view.
    View(ViewId),
}

/// One client's settings, but for those of single views.
#[derive(Debug, Default)]
pub(crate) struct Config {
    pub from_files: Layer,
    pub from_client: Layer,
    /// Its views go by their buffers' [`SharedSettings`] too.
    pub shares_buffer_settings: bool,
    /// `None` until the files have been read.
    pub folders: Option<Folders>,
    /// What was wrong with the settings files then.
    pub faults: Vec<String>,
    pub extras: Extras,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Layer {
    pub general: Table,
    languages: BTreeMap<String, Table>,
}

/// Settings that belong to a buffer, for those of its clients that share them. Vi's buffer options are kept so.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct SharedSettings {
    /// They rank with a client's general settings, so the language and `.editorconfig` win over them.
    pub defaults: Table,
    /// They win over all but a view's own.
    pub overrides: Table,
}

/// What a buffer adds to a client's settings.
#[derive(Clone, Copy)]
pub(crate) struct BufferLayers<'a> {
    pub language: &'a Language,
    pub project: &'a EditorConfig,
    pub detected: &'a DetectedSettings,
    pub shared: &'a SharedSettings,
    /// Whether its file may not be written.
    pub is_read_only: bool,
}

impl Layer {
    pub(crate) fn language(&mut self, name: &str) -> &mut Table {
        self.languages.entry(name.to_lowercase()).or_default()
    }

    fn tables_for(&self, language: &Language) -> impl Iterator<Item = &Table> {
        self.languages.iter().filter(|(name, _)| language.answers_to(name)).map(|(_, table)| table)
    }
}

impl Config {
    /// The settings that hold before there is a file to look at.
    pub(crate) fn general(&self) -> Settings {
        Settings::from_layers([&self.from_files.general, &self.from_client.general])
    }

    /// The settings of a view on a buffer, given those that were made for that view alone.
    pub(crate) fn resolve(&self, buffer: BufferLayers, view: &Table) -> Settings {
        let BufferLayers { language, project, detected, shared, is_read_only } = buffer;
        let access = Table::from_iter(is_read_only.then(|| ("read_only".into(), true.into())));
        let (built_in, none) = (language.settings(), SharedSettings::default());
        let shared = if self.shares_buffer_settings { shared } else { &none };
        let chosen: Vec<_> = [&self.from_files.general, &self.from_client.general, &shared.defaults, &built_in]
            .into_iter()
            .chain(self.from_files.tables_for(language))
            .chain(self.from_client.tables_for(language))
            .chain([&project.settings, &detected.line_ending, &access, &shared.overrides, view])
            .collect();
        let detects = chosen.iter().rev().find_map(|table| table.get("autodetect_whitespace")?.as_bool());
        Settings::from_layers(detects.unwrap_or(true).then_some(&detected.indentation).into_iter().chain(chosen))
    }
}

/// Makes all of `changes`, or none if one is bad. `null` removes a setting.
pub(crate) fn modify(table: &mut Table, changes: Table) -> Result<()> {
    changes.iter().filter(|(_, value)| !value.is_null()).try_for_each(|(key, value)| Settings::check(key, value))?;
    table.extend(changes);
    table.retain(|_, value| !value.is_null());
    Ok(())
}
