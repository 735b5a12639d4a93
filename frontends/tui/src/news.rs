//! Takes in what the core sends.

use ropewalk_plugin::ViewId;
use ropewalk_rpc::json::Incoming;
use serde_json::{Value, json};

use crate::app::{App, Awaited};
use crate::document::{Document, Review, Unreviewed, Update};
use crate::link::Message;
use crate::protocol::{Notification, SettingChanges, decode};

impl App {
    pub(crate) fn take_in(&mut self, message: Message) {
        match message {
            Incoming::Call(_, Ok(notification)) => drop(self.take_notification(notification)),
            // Not every method is of use here, and a later core may have more.
            Incoming::Call(_, Err(_)) => {}
            Incoming::Response(id, response) => {
                if let Some((id, awaited)) = id.as_u64().and_then(|id| self.awaited.remove_entry(&id)) {
                    self.take_response(id, awaited, response);
                }
            }
        }
    }

    fn take_response(&mut self, id: u64, awaited: Awaited, response: Result<Value, Value>) {
        match awaited {
            Awaited::Call => self.response = Some(response),
            Awaited::FileInfo(view) => {
                if let (Some(document), Ok(info)) = (self.document_of(view), decode(response)) {
                    document.file = info;
                }
            }
            Awaited::PluginCommand => self.take_command_result(decode(response)),
            Awaited::Answer(asked_by) => self.take_answer(asked_by, decode(response)),
            Awaited::Signature(request) => self.take_signature(request, decode(response)),
            Awaited::Completions => self.take_completions(id, decode(response)),
        }
    }

    /// `None` if it is about a view that has been closed.
    fn take_notification(&mut self, notification: Notification) -> Option<()> {
        match notification {
            Notification::Update { view_id, update } => self.take_update(view_id, update)?,
            Notification::ScrollTo { view_id, line, col } => self.document_of(view_id)?.reveal((line, col)),
            Notification::ListChanged {} => self.is_list_stale = true,
            Notification::Alert { msg } => self.alert(msg),
            Notification::Notice { kind, message } => self.show_notice(kind, message),
            Notification::AvailableThemes { themes } => self.themes = themes,
            Notification::AvailableLanguages { languages } => self.languages = languages,
            Notification::ThemeChanged { theme } => self.colours.set_theme(theme),
            Notification::DefStyle(style) => self.colours.define(style),
            Notification::ConfigChanged { view_id, changes } => self.take_settings(view_id, changes)?,
            Notification::LanguageChanged { view_id, language_id } => self.document_of(view_id)?.language = language_id,
            Notification::FindStatus { view_id, queries } => {
                self.document_of(view_id)?.matches = queries.first().map(|query| query.matches);
            }
            Notification::ReviewStatus { view_id, left, replaced } => {
                self.document_of(view_id)?.review = Review { left, replaced };
            }
            Notification::ChangesStatus { view_id, changes, clashes } => {
                self.document_of(view_id)?.unreviewed = Unreviewed { changes, clashes };
            }
            Notification::ViewOpened { view_id, path } => self.adopt_view(view_id, path),
            Notification::FileRenamed { view_id } => self.ask_file_info(view_id),
            Notification::RecoveryAvailable { view_id } => self.document_of(view_id)?.is_recoverable = true,
            Notification::RecoveryApplied { view_id } => self.document_of(view_id)?.is_recoverable = false,
            Notification::WorkResumed { .. } if self.has_alert() => {}
            Notification::WorkResumed { view_id } => {
                let name = self.document_of(view_id)?.name().to_string();
                self.say(format!("{name} holds unsaved text that was left in the daemon."));
            }
            Notification::ShowHover { request_id, result } => self.show_hover(request_id, result),
            Notification::UpdateCmds { view_id, plugin, cmds } => {
                self.document_of(view_id)?.commands.insert(plugin, cmds);
            }
            Notification::UpdateStatusItem { view_id, source, key, value } => {
                self.document_of(view_id)?.status_items.insert((source, key), value);
            }
            Notification::RemoveStatusItem { view_id, source, key } => {
                self.document_of(view_id)?.status_items.remove(&(source, key));
            }
        }
        Some(())
    }

    fn document_of(&mut self, view: ViewId) -> Option<&mut Document> {
        self.documents.iter_mut().find(|document| document.view == view)
    }

    fn take_update(&mut self, view: ViewId, update: Update) -> Option<()> {
        let document = self.document_of(view)?;
        let was_dirty = document.is_dirty;
        document.update(update);
        // It has been saved or read again, perhaps by another client and in another encoding.
        if was_dirty && !document.is_dirty {
            self.ask_file_info(view);
        }
        Some(())
    }

    fn take_settings(&mut self, view: ViewId, changes: SettingChanges) -> Option<()> {
        let settings = &mut self.document_of(view)?.settings;
        settings.tab_size = changes.tab_size.unwrap_or(settings.tab_size);
        settings.word_wrap = changes.word_wrap.unwrap_or(settings.word_wrap);
        settings.read_only = changes.read_only.unwrap_or(settings.read_only);
        settings.review_typing = changes.review_typing.unwrap_or(settings.review_typing);
        // Each new view is told all the settings, changed or not.
        if changes.theme.is_some() && changes.theme != self.theme_setting {
            self.link.notify("set_theme", json!({"theme_name": changes.theme}));
            self.theme_setting = changes.theme;
        }
        Some(())
    }

    pub(crate) fn ask_file_info(&mut self, view: ViewId) {
        self.awaited.insert(self.link.request("file_info", json!({"view_id": view})), Awaited::FileInfo(view));
    }
}
