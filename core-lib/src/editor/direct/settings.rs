//! Settings by buffer, for a frontend whose clients agree on how a buffer is indented and commented.

use crate::config::{self, Config, Settings, SharedSettings, Table};
use crate::editor::buffer::Buffer;
use crate::editor::{Client, Core};
use crate::error::Result;
use crate::ids::BufferId;

/// The settings that indentation goes by. `docs/settings.md` says what each does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Indentation {
    pub tab_size: usize,
    pub indent_size: usize,
    pub translate_tabs_to_spaces: bool,
    pub use_tab_stops: bool,
    pub auto_indent: bool,
    /// The columns of one level, which follow from the two sizes.
    pub width: usize,
}

impl Indentation {
    fn of(settings: &Settings) -> Self {
        let &Settings { tab_size, indent_size, translate_tabs_to_spaces, use_tab_stops, auto_indent, .. } = settings;
        let width = settings.indent_width();
        Self { tab_size, indent_size, translate_tabs_to_spaces, use_tab_stops, auto_indent, width }
    }
}

impl Core {
    /// Reads the settings of the clients that share them. While none has the buffer open, they are worked out as for a
    /// client with no settings of its own.
    pub(super) fn with_settings<T>(&self, id: BufferId, read: impl FnOnce(&Settings, &Buffer) -> T) -> Option<T> {
        let editor = self.0.editor.borrow();
        let buffer = editor.buffers.get(&id)?;
        Some(match buffer.views.iter().find(|view| view.owner.config.borrow().shares_buffer_settings) {
            Some(view) => read(&view.settings, buffer),
            None => {
                let config = Config { shares_buffer_settings: true, ..Config::default() };
                read(&config.resolve(buffer.setting_layers(), &Default::default()), buffer)
            }
        })
    }
}

#[doc(hidden)]
impl Core {
    pub fn indentation(&self, buffer: BufferId) -> Indentation {
        let indentation = self.with_settings(buffer, |settings, _| Indentation::of(settings));
        indentation.unwrap_or_else(|| Indentation::of(&Settings::default()))
    }

    pub fn is_read_only(&self, buffer: BufferId) -> bool {
        self.with_settings(buffer, |settings, _| settings.read_only).unwrap_or(false)
    }

    /// The settings `save_in_place` and `encodings`.
    pub fn file_settings(&self, buffer: BufferId) -> (bool, Vec<String>) {
        self.with_settings(buffer, |settings, _| (settings.save_in_place, settings.encodings.clone()))
            .unwrap_or_default()
    }

    /// The setting `comment`.
    pub fn comment_tokens(&self, buffer: BufferId) -> String {
        self.with_settings(buffer, |settings, _| settings.comment.trim().into()).unwrap_or_default()
    }

    /// The caller answers for the values: each has its setting's type, and `tab_size` is not 0.
    pub fn modify_shared_settings(&self, buffer: BufferId, modify: impl FnOnce(&mut SharedSettings)) {
        self.with_buffer(buffer, |buffer| {
            let before = buffer.shared_settings.clone();
            modify(&mut buffer.shared_settings);
            if buffer.shared_settings != before {
                self.reconfigure(buffer);
            }
        });
    }
}

#[doc(hidden)]
impl Client {
    /// As [`Client::modify_settings`] for all its views, but for settings that need no file to be read.
    pub fn modify_general_settings(&self, changes: Table) -> Result<()> {
        config::modify(&mut self.owner.config.borrow_mut().from_client.general, changes)?;
        self.core.reconfigure_for(&self.owner);
        Ok(())
    }

    /// That setting, if the user's files have it.
    pub fn max_script_memory(&self) -> Option<usize> {
        self.owner.config.borrow().from_files.general.get("max_script_memory")?.as_u64()?.try_into().ok()
    }

    /// Makes its views go by their buffers' shared settings.
    pub fn share_buffer_settings(&self) {
        if !std::mem::replace(&mut self.owner.config.borrow_mut().shares_buffer_settings, true) {
            self.core.reconfigure_for(&self.owner);
        }
    }
}
