//! Asks the plugins about the code at the cursor. No answer is waited for, so typing goes on meanwhile.

use ropewalk_plugin::ViewId;
use serde_json::{Value, json};

use crate::app::{App, Awaited};
use crate::dialogs::Entry;
use crate::end::Flow;
use crate::link::with_view;
use crate::protocol::{Answer, CodeActions, Outcome};

impl App {
    /// Returns the id of the request.
    pub(crate) fn ask(&mut self, method: &str, params: Value, awaited: Awaited) -> u64 {
        let params = with_view(self.document().view, params);
        let id = self.link.request(method, params);
        self.awaited.insert(id, awaited);
        id
    }

    /// Whether one of the current file's plugins answers that kind of question. If none does, keys ask nothing.
    pub(crate) fn has_plugin_for(&self, kind: &str) -> bool {
        let mut commands = self.documents[self.current].commands.values().flatten();
        commands.any(|command| command.rpc_cmd.method == kind)
    }

    pub(crate) fn choose_code_action(&mut self) -> Flow {
        let Some(CodeActions { actions, message }) = self.fetch_unless_typing("code_actions")? else { return Ok(()) };
        let entries: Vec<_> = actions.into_iter().map(|action| Entry::new(action.title, "")).collect();
        if let Some(message) = message {
            self.say(message);
        } else if let Some(index) = self.pick("Action:", &entries)? {
            self.ask("apply_code_action", json!({"index": index}), Awaited::Answer(self.actions));
        }
        Ok(())
    }

    pub(crate) fn hover(&mut self) -> Flow {
        self.edit("request_hover", json!({"request_id": self.actions}));
        Ok(())
    }

    /// One that comes after a further key would seem to be about another place.
    pub(crate) fn show_hover(&mut self, asked_by: u64, text: String) {
        if asked_by == self.actions {
            self.say(if text.is_empty() { "Nothing is known about this.".into() } else { text });
        }
    }

    pub(crate) fn go_to_definition(&mut self) -> Flow {
        self.note_jump();
        self.ask("go_to_definition", json!({}), Awaited::Answer(self.actions));
        Ok(())
    }

    pub(crate) fn rename(&mut self) -> Flow {
        if let Some(name) = self.prompt("New name:")?.filter(|name| !name.trim().is_empty()) {
            self.ask("rename", json!({"new_name": name.trim()}), Awaited::Answer(self.actions));
        }
        Ok(())
    }

    pub(crate) fn format(&mut self) -> Flow {
        self.ask("format", json!({}), Awaited::Answer(self.actions));
        Ok(())
    }

    /// After a further key the user may be in a dialog about the current file, which must then stay the current one.
    pub(crate) fn take_answer(&mut self, asked_by: u64, outcome: Outcome<Answer>) {
        let answer = match outcome {
            Ok(answer) => answer,
            Err(refusal) => return self.show_refusal(refusal),
        };
        let shown = self.documents.iter().position(|document| answer.view_id == Some(document.view));
        self.current = shown.filter(|_| asked_by == self.actions).unwrap_or(self.current);
        if let Some(message) = answer.message {
            self.say(message);
        }
    }

    /// Gives a tab to a view that the core has opened for an answer.
    pub(crate) fn adopt_view(&mut self, view: ViewId, path: Option<String>) {
        let mut document = self.new_document(view);
        document.file.path = path;
        self.documents.push(document);
        self.ask_file_info(view);
    }
}
