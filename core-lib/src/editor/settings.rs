//! A client's settings, languages and theme.

use std::path::{Path, PathBuf};

use super::{Client, off_thread};
use crate::config::{self, Domain, Table};
use crate::error::Result;
use crate::ids::ViewId;
use crate::language::Language;
use crate::theme::Theme;

impl Client {
    /// Reads the user's `config.toml`, and then any `.xiconfig` files in `xi_folder`. Each fault in them is an alert.
    pub async fn read_settings(&self, xi_folder: Option<&Path>) -> Result<()> {
        let xi_folder = xi_folder.map(PathBuf::from);
        let (layer, faults) = off_thread(move || Ok(config::read_user_files(xi_folder.as_deref()))).await?;
        self.owner.config.borrow_mut().from_files = layer;
        faults.into_iter().for_each(|fault| self.owner.alert(fault));
        self.with_each_view(|seat| seat.buffer.reconfigure());
        Ok(())
    }

    /// Makes all of `changes` for this client, or none if one is bad. `null` removes a setting.
    pub fn modify_settings(&self, domain: Domain, changes: Table) -> Result<()> {
        match domain {
            Domain::General => config::modify(&mut self.owner.config.borrow_mut().from_client.general, changes)?,
            Domain::Language(name) => {
                config::modify(self.owner.config.borrow_mut().from_client.language(&name), changes)?
            }
            Domain::View(view) => self.with(view, |mut seat| config::modify(&mut seat.view().overrides, changes))??,
        }
        self.with_each_view(|seat| seat.buffer.reconfigure());
        Ok(())
    }

    /// Every setting of a view.
    pub fn settings(&self, view: ViewId) -> Result<Table> {
        self.with(view, |mut seat| seat.view().settings.table())
    }

    /// The names of the languages.
    pub fn languages(&self) -> Vec<String> {
        Language::all().map(|language| language.name().into()).collect()
    }

    /// Sets the language of the view's buffer, by name or by file extension.
    pub fn set_language(&self, view: ViewId, name: &str) -> Result<()> {
        let language = Language::named(name)?;
        self.with(view, |seat| {
            seat.buffer.language_is_chosen = true;
            seat.buffer.set_language(language);
        })
    }

    /// The names of the themes.
    pub fn themes(&self) -> Vec<String> {
        Theme::names()
    }

    /// This client's theme.
    pub fn theme(&self) -> Theme {
        self.owner.theme.borrow_mut().get_or_insert_with(Theme::default).clone()
    }

    /// Sets the theme, for this client only.
    pub fn set_theme(&self, name: &str) -> Result<()> {
        self.owner.theme.replace(Some(Theme::named(name)?));
        self.with_each_view(|mut seat| seat.view().touch());
        Ok(())
    }
}
