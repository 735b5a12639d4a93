//! Carries out a code action: resolves it, has its edit made, runs its command, and passes on the edits which that asks
//! for.
//!
//! Only the core can make an edit, and only as the answer to a question. So each edit uses up the question at hand, and
//! the core then asks how to proceed, which also says whether it made the edit.

use ropewalk_plugin::protocol::{Answer, CodeAction};
use ropewalk_plugin::{Buffer, Inquiry};
use serde_json::{Value, json};

use super::calls::{ACTION_PROVIDER, Method};
use super::offers::Offers;
use super::requests::{Purpose, Request};
use super::{Server, State};
use crate::answers::{self, Scene, command_of};

#[derive(Default)]
pub(super) struct Actions {
    pub offers: Offers,
    last_step: u64,
    /// The steps that the server waits to hear of, each with the id of its `workspace/applyEdit`.
    pub unconfirmed: Vec<(u64, Value)>,
}

impl Server {
    pub(super) fn list_actions(&mut self, request: u64, scene: Scene, result: &Value) -> Answer {
        let (all, offers) = (answers::actions(result), &mut self.actions.offers);
        let titles = all.iter().map(|action| action["title"].as_str().unwrap_or_default());
        let listed = titles.enumerate().map(|(index, title)| CodeAction::new(offers.id_for(index), title)).collect();
        offers.add(request, scene, all);
        Answer::CodeActions(listed)
    }

    pub(super) fn apply_action(&mut self, buffer: &Buffer, inquiry: Inquiry, id: u64) {
        let Some((offer, action)) = self.actions.offers.find(id) else {
            return inquiry.answer(Err("that list of code actions is too old; ask for it again".into()));
        };
        let (scene, action) = (offer.scene.clone(), action.clone());
        // An edit can be moved over later typing. The places in a command, or in an action to resolve, cannot.
        let listed = scene.known.get(&scene.path).map(|sent| &sent.text);
        if action["edit"].is_null() && listed != self.documents.get(&buffer.id()).map(|document| document.text()) {
            return inquiry.answer(Err("the text has changed since the code actions were listed; ask again".into()));
        }
        let resolves = self.running().is_some_and(|(_, abilities)| abilities.resolves(ACTION_PROVIDER));
        let request = Request::new(buffer, 0, Purpose::Inquiry(inquiry), Method::ResolveAction, action.clone());
        if resolves && action["edit"].is_null() && !action["command"].is_string() {
            self.enqueue(request);
        } else {
            self.run_action(request, &scene, &action);
        }
    }

    /// For an action that is whole.
    pub(super) fn run_action(&mut self, mut request: Request, scene: &Scene, action: &Value) {
        let mut edit = match scene.workspace_edit(&action["edit"]) {
            Ok(edit) => edit,
            Err(cause) => return request.answer(Err(self.unusable(&cause))),
        };
        let Some(command) = command_of(action) else { return request.answer(Ok(Answer::WorkspaceEdit(edit))) };
        request.turn_into(Method::Command, command);
        if !action["edit"].is_null() {
            self.actions.last_step += 1;
            edit.next = Some(self.actions.last_step);
            request.pause(self.actions.last_step, Answer::WorkspaceEdit(edit));
        }
        self.requests.push(request);
    }

    /// Passes on the edit of a `workspace/applyEdit`, which is answered once the core has dealt with it.
    ///
    /// An edit goes into the undo history of whoever asked for it, so one is taken only while a user's command runs.
    pub(super) fn take_edit(&mut self, id: &Value, params: &Value) -> Result<(), String> {
        let is_running = |request: &&mut Request| request.method == Method::Command && request.question().is_some();
        let mut running = self.requests.iter_mut().filter(is_running);
        let request = running.find(|request| request.is_sent()).ok_or("only edits that were asked for are made")?;
        let mut edit = match request.scene().map(|scene| scene.workspace_edit(&params["edit"])) {
            Some(Ok(edit)) => edit,
            failed => {
                request.refusal = failed.and_then(Result::err);
                return Err(request.refusal.clone().unwrap_or_default());
            }
        };
        self.actions.last_step += 1;
        edit.next = Some(self.actions.last_step);
        request.pause(self.actions.last_step, Answer::WorkspaceEdit(edit));
        self.actions.unconfirmed.push((self.actions.last_step, id.clone()));
        Ok(())
    }

    /// Goes on after the core has made the edit of a step, or has failed to.
    pub(super) fn proceed(&mut self, inquiry: Inquiry, step: u64, applied: bool) {
        self.tell_news();
        for (_, id) in self.actions.unconfirmed.extract_if(.., |(waiting, _)| *waiting == step) {
            if let State::Up(run) = &self.state {
                run.process.send(json!({"id": id, "result": {"applied": applied}}));
            }
        }
        let is_it = |request: &Request| matches!(request.purpose, Purpose::Paused(at) if at == step);
        if !applied {
            self.cancel(is_it);
        }
        let known = self.known_texts();
        match self.requests.iter_mut().find(|request| is_it(request)) {
            Some(request) => request.resume(inquiry, known),
            None => inquiry.answer(Ok(Answer::Edits(Vec::new()))),
        }
    }
}
