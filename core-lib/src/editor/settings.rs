//! A client's settings, languages and theme.

use std::path::{Path, PathBuf};

use super::{Client, off_thread};
use crate::config::{self, Config, Domain, Extras, Folders, Table};
use crate::error::Result;
use crate::ids::ViewId;
use crate::theme::Theme;

impl Client {
    /// Reads the user's `config.toml`, and then any `.xiconfig` files in `config_folder`. Finds plugins, syntaxes and
    /// themes in all three folders. Each fault in them is an alert.
    pub async fn read_settings(&self, config_folder: Option<&Path>, extras_folder: Option<&Path>) -> Result<()> {
        let folders = Folders { config: config_folder.map(PathBuf::from), extras: extras_folder.map(PathBuf::from) };
        let from_client = self.owner.config.borrow().from_client.clone();
        let read = move || {
            let (from_files, mut faults) = config::read_user_files(folders.config.as_deref());
            let mut config = Config { from_files, from_client, folders, extras: Extras::default() };
            config.extras = Extras::find(&config.folders, &config.general().plugin_search_path, &mut faults);
            Ok((config, faults))
        };
        let (mut config, faults) = off_thread(read).await?;
        self.core.0.broker.bundled.iter().for_each(|plugin| config.extras.add_plugin(plugin.clone()));
        self.owner.config.replace(config);
        faults.into_iter().for_each(|fault| self.owner.alert(fault));
        self.reconfigure();
        Ok(())
    }

    /// Makes all of `changes` for this client, or none if one is bad. `null` removes a setting.
    pub async fn modify_settings(&self, domain: Domain, changes: Table) -> Result<()> {
        let moves_plugins = domain == Domain::General && changes.contains_key("plugin_search_path");
        match domain {
            Domain::General => config::modify(&mut self.owner.config.borrow_mut().from_client.general, changes)?,
            Domain::Language(name) => {
                config::modify(self.owner.config.borrow_mut().from_client.language(&name), changes)?
            }
            Domain::View(view) => self.with(view, |mut seat| config::modify(&mut seat.view().overrides, changes))??,
        }
        if moves_plugins {
            let folders = self.owner.config.borrow().folders.clone();
            return self.read_settings(folders.config.as_deref(), folders.extras.as_deref()).await;
        }
        self.reconfigure();
        Ok(())
    }

    fn reconfigure(&self) {
        self.with_each_view(|seat| self.core.reconfigure(seat.buffer));
    }

    /// Every setting of a view.
    pub fn settings(&self, view: ViewId) -> Result<Table> {
        self.with(view, |mut seat| seat.view().settings.table())
    }

    /// The names of the languages.
    pub fn languages(&self) -> Vec<String> {
        self.owner.config.borrow().extras.languages.all().map(|language| language.name().into()).collect()
    }

    /// Sets the language of the view's buffer, by name or by file extension.
    pub fn set_language(&self, view: ViewId, name: &str) -> Result<()> {
        let language = self.owner.config.borrow().extras.languages.named(name)?;
        self.with(view, |seat| {
            seat.buffer.language_is_chosen = true;
            seat.buffer.set_language(language);
            self.core.reconfigure(seat.buffer);
        })
    }

    /// The names of the themes.
    pub fn themes(&self) -> Vec<String> {
        let mut names = Theme::names();
        names.extend(self.owner.config.borrow().extras.themes.keys().cloned());
        names.sort();
        names.dedup();
        names
    }

    /// This client's theme.
    pub fn theme(&self) -> Theme {
        self.owner.theme()
    }

    /// Sets the theme, for this client only.
    pub async fn set_theme(&self, name: &str) -> Result<()> {
        let (name, file) = (name.to_string(), self.owner.config.borrow().extras.themes.get(name).cloned());
        let load = move || file.map_or_else(|| Theme::named(&name), |file| Theme::read(&name, &file));
        self.owner.theme.replace(Some(off_thread(load).await?));
        self.with_each_view(|mut seat| seat.view().touch());
        Ok(())
    }
}
