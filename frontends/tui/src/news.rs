//! Takes in what the core sends.

use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::app::{App, Awaited};
use crate::document::Review;
use crate::link::{Message, Outcome};

fn take<T: DeserializeOwned + Default>(params: &mut Value, key: &str) -> T {
    params.get_mut(key).and_then(|value| serde_json::from_value(value.take()).ok()).unwrap_or_default()
}

impl App {
    pub(crate) fn take_in(&mut self, mut message: Message) {
        let Some(method) = message.method.take() else {
            if let Some((id, awaited)) = message.id.and_then(|id| self.awaited.remove_entry(&id)) {
                self.take_response(id, awaited, message.outcome());
            }
            return;
        };
        let params = &mut message.params;
        match &*method {
            "alert" => self.alert(take::<String>(params, "msg")),
            "show_hover" => self.show_hover(take(params, "request_id"), take(params, "result")),
            "view_opened" => self.adopt_view(take(params, "view_id"), take(params, "path")),
            "available_themes" => self.themes = take(params, "themes"),
            "available_languages" => self.languages = take(params, "languages"),
            "theme_changed" => self.colours.set_theme(&params["theme"]),
            "def_style" => self.colours.define(message.params),
            _ => self.take_news_of_view(&method, params),
        }
    }

    fn take_response(&mut self, id: u64, awaited: Awaited, outcome: Outcome) {
        match (awaited, outcome) {
            (Awaited::Call, outcome) => self.answer = Some(outcome),
            (Awaited::FileInfo(view), info) => {
                let document = self.documents.iter_mut().find(|document| document.view == view);
                if let (Some(document), Some(info)) =
                    (document, info.ok().and_then(|info| serde_json::from_value(info).ok()))
                {
                    document.file = info;
                }
            }
            (Awaited::PluginCommand, Ok(Value::Null)) => {}
            (Awaited::PluginCommand, Ok(result)) => self.say(result.as_str().map_or(result.to_string(), String::from)),
            (Awaited::Answer(asked_by), Ok(answer)) => self.take_answer(asked_by, &answer),
            (Awaited::Completions, outcome) => self.take_completions(id, outcome),
            (Awaited::PluginCommand | Awaited::Answer(_), Err(refusal)) => self.alert(refusal),
        }
    }

    fn take_news_of_view(&mut self, method: &str, params: &mut Value) {
        let Some(document) = self.documents.iter_mut().find(|document| params["view_id"] == *document.view) else {
            return;
        };
        let status_key = |params: &mut Value| (take(params, "source"), take(params, "key"));
        match method {
            "update" => {
                let was_dirty = document.is_dirty;
                if let Some(update) = take(params, "update") {
                    document.update(update);
                }
                // It has been saved or read again, perhaps by another client and in another encoding.
                if was_dirty && !document.is_dirty {
                    let view = document.view.clone();
                    self.ask_file_info(view);
                }
            }
            "file_renamed" => {
                let view = document.view.clone();
                self.ask_file_info(view);
            }
            "scroll_to" => document.reveal((take(params, "line"), take(params, "col"))),
            "config_changed" => {
                // Each new view is told all the settings, changed or not.
                if let Some(theme) = params["changes"]["theme"].as_str()
                    && self.theme_setting.replace(theme.into()).as_deref() != Some(theme)
                {
                    self.link.notify("set_theme", json!({"theme_name": theme}));
                }
                document.settings.extend(take::<serde_json::Map<_, _>>(params, "changes"));
            }
            "language_changed" => document.language = take(params, "language_id"),
            "find_status" => document.matches = params["queries"][0]["matches"].as_u64(),
            "review_status" => {
                document.review = Review { left: take(params, "left"), replaced: take(params, "replaced") }
            }
            "recovery_available" => (document.is_recoverable, self.notice) = (true, None),
            "recovery_applied" => document.is_recoverable = false,
            "work_resumed" if self.notice.as_ref().is_none_or(|notice| !notice.is_alert) => {
                let text = format!("{} holds unsaved text that was left in the daemon.", document.name());
                self.say(text);
            }
            // It takes the place of the core's alert, which is in the terms of the protocol.
            "file_conflict" => {
                let text = format!(
                    "{} has changed on disk, and holds unsaved text here. Ctrl-S saves over the change; \
                     \"Reload from the disk\" in Ctrl-P takes it.",
                    document.name()
                );
                self.alert(text);
            }
            "update_cmds" => drop(document.commands.insert(take(params, "plugin"), take(params, "cmds"))),
            "add_status_item" | "update_status_item" => {
                drop(document.status_items.insert(status_key(params), take(params, "value")))
            }
            "remove_status_item" => drop(document.status_items.remove(&status_key(params))),
            _ => {}
        }
    }

    pub(crate) fn ask_file_info(&mut self, view: String) {
        self.awaited.insert(self.link.request("file_info", json!({"view_id": view})), Awaited::FileInfo(view));
    }
}
