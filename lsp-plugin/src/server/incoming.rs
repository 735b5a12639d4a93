//! Takes in what a server sends.

use std::time::Instant;

use ropewalk_plugin::Buffers;
use serde_json::{Value, json};

use super::{Abilities, INITIALIZE_ID, Server, State, abilities};

const METHOD_NOT_FOUND: i64 = -32601;
/// The `type` of the least grave message that the user is shown.
const WARNING: u64 = 2;

impl Server {
    /// Fails if the server is of no more use.
    pub(super) fn hear(&mut self, message: Value, buffers: &Buffers) -> Result<(), String> {
        let State::Up(run) = &mut self.state else { return Ok(()) };
        let (id, params) = (&message["id"], &message["params"]);
        match message["method"].as_str() {
            None if *id == INITIALIZE_ID && run.abilities.is_none() => {
                if let Some(cause) = message.get("error") {
                    return Err(format!("refused to start ({:.200})", cause["message"].as_str().unwrap_or_default()));
                }
                run.abilities = Some(Abilities::new(&message["result"]));
                run.notify("initialized", json!({}));
                if !self.spec.settings.is_null() {
                    run.notify("workspace/didChangeConfiguration", json!({"settings": self.spec.settings}));
                }
                self.tell_news();
            }
            None => {
                self.take_pulled(&message, buffers);
                self.take_response(&message, buffers);
            }
            Some("workspace/applyEdit") => {
                if let (Err(cause), State::Up(run)) = (self.take_edit(id, params), &self.state) {
                    run.process.send(json!({"id": id, "result": {"applied": false, "failureReason": cause}}));
                }
            }
            Some(method) => {
                match method {
                    "textDocument/publishDiagnostics" => _ = self.take_published(params, buffers),
                    "workspace/diagnostic/refresh" => self.outdate_diagnostics(),
                    "$/progress" => run.progress.follow(params),
                    "client/registerCapability" => run.files.register(params, &self.root),
                    "client/unregisterCapability" => run.files.unregister(params),
                    "window/showMessage" | "window/showMessageRequest" => self.show_message(params, buffers),
                    _ => {}
                }
                if let (State::Up(run), false) = (&self.state, id.is_null()) {
                    run.process.send(match self.serve(method, params) {
                        Some(result) => json!({"id": id, "result": result}),
                        None => json!({"id": id, "error": {"code": METHOD_NOT_FOUND, "message": "not supported"}}),
                    });
                }
            }
        }
        let is_owing = self.running().is_none() || self.requests.iter().any(|request| request.is_sent());
        if let State::Up(run) = &mut self.state {
            run.silent_since = is_owing.then(Instant::now);
        }
        Ok(())
    }

    fn serve(&self, method: &str, params: &Value) -> Option<Value> {
        let section = |item: &Value| {
            let keys = item["section"].as_str().unwrap_or_default().split('.').filter(|key| !key.is_empty());
            keys.fold(&self.spec.settings, |table, key| &table[key]).clone()
        };
        Some(match method {
            "workspace/configuration" => params["items"].as_array().into_iter().flatten().map(section).collect(),
            "workspace/workspaceFolders" => abilities::folders(&self.root),
            // It invites the user to rename what was just extracted. An error would fail the whole command.
            "_typescript.rename" => Value::Null,
            "window/showMessageRequest"
            | "window/workDoneProgress/create"
            | "workspace/diagnostic/refresh"
            | "client/registerCapability"
            | "client/unregisterCapability" => Value::Null,
            _ => return None,
        })
    }

    fn show_message(&mut self, params: &Value, buffers: &Buffers) {
        if let (State::Up(run), Some(text), Some(..=WARNING)) =
            (&mut self.state, params["message"].as_str(), params["type"].as_u64())
            && std::mem::replace(&mut run.last_message, text.into()) != text
        {
            self.alert(buffers, &format!("{}: {text:.1000}", self.spec.name()));
        }
    }
}
