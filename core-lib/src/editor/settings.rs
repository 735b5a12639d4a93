//! A client's settings, languages and theme.

use std::path::Path;

use super::{Client, Core, Owner, off_thread};
use crate::config::{self, Config, Domain, Extras, Folders, Settings, Table};
use crate::error::Result;
use crate::ids::ViewId;
use crate::theme::Theme;

impl Client {
    /// Reads the user's `config.toml`, and then any `.xiconfig` files in `config_folder`. Finds plugins, syntaxes and
    /// themes in all three folders. Each fault in them is an alert.
    pub async fn read_settings(&self, config_folder: Option<&Path>, extras_folder: Option<&Path>) -> Result<()> {
        let resolve = |folder: Option<&Path>| folder.map(|folder| self.resolve(folder));
        self.core
            .read_settings(&self.owner, Folders { config: resolve(config_folder), extras: resolve(extras_folder) })
            .await
    }

    /// Makes all of `changes` for this client, or none if one is bad. `null` removes a setting.
    pub async fn modify_settings(&self, domain: Domain, changes: Table) -> Result<()> {
        let moves_plugins = domain == Domain::General && changes.contains_key("plugin_search_path");
        match domain {
            Domain::General => config::modify(&mut self.owner.config.borrow_mut().from_client.general, changes)?,
            Domain::Language(name) => {
                config::modify(self.owner.config.borrow_mut().from_client.language(&name), changes)?
            }
            Domain::View(view) => {
                self.with(view, |mut context| config::modify(&mut context.view().overrides, changes))??
            }
        }
        let folders = self.owner.config.borrow().folders.clone();
        if let Some(folders) = folders.filter(|_| moves_plugins) {
            return self.core.read_settings(&self.owner, folders).await;
        }
        self.core.reconfigure_for(&self.owner);
        Ok(())
    }

    /// Those that hold before there is a file to look at.
    pub(super) fn general_settings(&self) -> Settings {
        self.owner.config.borrow().general()
    }

    /// Every setting of a view.
    pub fn settings(&self, view: ViewId) -> Result<Table> {
        self.with(view, |mut context| context.view().settings.table())
    }

    /// The names of the languages.
    pub fn languages(&self) -> Vec<String> {
        self.owner.config.borrow().extras.languages.all().map(|language| language.name().into()).collect()
    }

    /// The name of the language that a file with this path and first line would get.
    #[doc(hidden)]
    pub fn language_for(&self, path: &std::path::Path, first_line: &str) -> String {
        self.owner.config.borrow().extras.languages.detect(Some(path), &first_line.into()).name().into()
    }

    /// Sets the language of the view's buffer, by name or by file extension.
    pub fn set_language(&self, view: ViewId, name: &str) -> Result<()> {
        let language = self.owner.config.borrow().extras.languages.named(name)?;
        self.with(view, |context| {
            context.buffer.language_is_chosen = true;
            context.buffer.set_language(language);
            self.core.reconfigure(context.buffer);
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
        self.with_each_view(|mut context| context.view().touch());
        Ok(())
    }
}

impl Core {
    pub(super) async fn read_settings(&self, owner: &Owner, folders: Folders) -> Result<()> {
        let from_client = owner.config.borrow().from_client.clone();
        let read = move || {
            let (from_files, mut faults) = config::read_user_files(folders.config.as_deref());
            let mut config = Config {
                from_files,
                from_client,
                faults: faults.iter().map(ToString::to_string).collect(),
                ..Config::default()
            };
            config.extras = Extras::find(&folders, &config.general().plugin_search_path, &mut faults);
            Ok((Config { folders: Some(folders), ..config }, faults))
        };
        let (mut config, faults) = off_thread(read).await?;
        self.0.broker.bundled.iter().for_each(|plugin| config.extras.add_plugin(plugin.clone()));
        config.from_client = std::mem::take(&mut owner.config.borrow_mut().from_client);
        config.shares_buffer_settings = owner.config.borrow().shares_buffer_settings;
        owner.config.replace(config);
        faults.into_iter().for_each(|fault| owner.alert(fault));
        self.reconfigure_for(owner);
        self.0.watch.refresh();
        Ok(())
    }

    pub(super) fn reconfigure_for(&self, owner: &Owner) {
        for &view in owner.views.borrow().iter() {
            self.with_view(view, |context| self.reconfigure(context.buffer));
        }
    }
}
