//! Puts a client's question to a plugin, and waits for the answer without holding anyone up.

use std::cell::Cell;
use std::rc::Rc;

use ropewalk_plugin::protocol::{self, Manifest, PluginCommand, Question, ToPlugin};
use serde::Deserialize;
use serde_json::{Value, json};
use tokio::sync::oneshot;
use tokio::time::timeout;

use super::calls::PATIENCE;
use super::{Answer, Outcome, Plugin, PluginReply};
use crate::editor::{Client, Core, Owner, ViewContext};
use crate::error::{Error, Result};
use crate::ids::ViewId;

/// A question that has been asked, and whose answer has yet to be acted on.
pub(super) struct Open {
    pub view: ViewId,
    pub plugin: Rc<Plugin>,
    /// That of the request whose answer is awaited. Edits that come in several steps take a request each.
    id: Rc<Cell<u64>>,
    series: Option<Series>,
    /// Dropping it ends the wait.
    _wanted: oneshot::Sender<()>,
}

impl Drop for Open {
    fn drop(&mut self) {
        let id = self.id.get();
        if self.plugin.awaited.borrow_mut().remove(&id).is_some() {
            self.plugin.send(false, &ToPlugin::Cancel { id });
        }
    }
}

/// Questions that are asked anew as the user types, so that a later one leaves no use for an earlier.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Series {
    Completion,
    WorkspaceSymbols,
}

impl Series {
    fn of(question: &Question) -> Option<Self> {
        match question {
            Question::Complete | Question::TriggerCompletion => Some(Self::Completion),
            Question::WorkspaceSymbols { .. } => Some(Self::WorkspaceSymbols),
            _ => None,
        }
    }
}

/// What a manifest must list for its plugin to get the question. One about an id goes to whoever gave that out.
fn listed_kind(question: &Question) -> &'static str {
    match question {
        Question::ResolveCompletion { .. } => "complete",
        Question::ApplyCodeAction { .. } => "code_actions",
        _ => question.kind(),
    }
}

/// Who asked what, and where. Dropping it closes the question.
pub(super) struct Asking {
    pub core: Core,
    pub owner: Rc<Owner>,
    pub view: ViewId,
    pub plugin: Rc<Plugin>,
    pub question: Question,
    /// The revision and the view's cursor at the time.
    pub revision: u64,
    pub cursor: usize,
    /// Whether the core goes to a location and announces completions, besides returning them.
    pub shows: bool,
    /// What the plugin knows the buffer by.
    pub buffer_name: ViewId,
    id: Rc<Cell<u64>>,
    /// The plugin waits to hear whether the edits with this id were made.
    pub unreported: Cell<Option<u64>>,
}

impl Drop for Asking {
    fn drop(&mut self) {
        self.core.0.broker.questions.borrow_mut().retain(|open| !Rc::ptr_eq(&open.id, &self.id));
        drop(self.report_edits(false));
        self.core.announce_progress();
    }
}

impl Asking {
    pub(super) async fn receive(&self, answer: oneshot::Receiver<Outcome>) -> Result<protocol::Answer> {
        let failed = |cause: &str| self.plugin.failed(cause);
        let outcome = timeout(PATIENCE, answer).await.map_err(|_| self.plugin.was_late())?;
        let result = outcome.map_err(|_| failed("ended before it answered"))?.map_err(|error| {
            error.message.map_or(failed("failed"), |cause| Error::Invalid(format!("{cause:.1000}")))
        })?;
        serde_json::from_value(result).map_err(|cause| failed(&format!("answered badly: {cause}")))
    }

    pub(super) fn wrong_kind(&self) -> Error {
        self.plugin.failed("answered another kind of question")
    }

    /// Tells the plugin what became of its edits, if it waits to hear that. It answers with those that follow.
    pub(super) fn report_edits(&self, applied: bool) -> Option<oneshot::Receiver<Outcome>> {
        let question = Question::Proceed { id: self.unreported.take()?, applied };
        self.id.set(self.plugin.sent.get());
        Some(self.plugin.ask(&ToPlugin::Ask { view_id: self.buffer_name, position: 0, question }))
    }

    async fn act_on(&self, answer: protocol::Answer) -> Result<Answer> {
        use protocol::Answer::{CodeActions, Completions, Edits, Locations, Signature};
        match (&self.question, answer) {
            (Question::Complete | Question::TriggerCompletion, Completions { rev, start, items }) => {
                self.offer(rev, start, items)
            }
            (Question::ResolveCompletion { .. }, Edits(edits)) => self.resolved(edits),
            (Question::Definition, Locations(found)) => self.locate(found).await,
            (Question::References, Locations(found)) => self.list(found, "reference"),
            (Question::TypeDefinition, Locations(found)) => self.list(found, "type definition"),
            (Question::Implementation, Locations(found)) => self.list(found, "implementation"),
            (Question::Symbols | Question::WorkspaceSymbols { .. }, Locations(found)) => self.list(found, "symbol"),
            (Question::UnopenedDiagnostics, Locations(found)) => self.list(found, "problem"),
            (Question::CodeActions { .. }, CodeActions(actions)) => self.offer_actions(actions),
            (Question::Signature { .. }, Signature(signature)) => Ok(super::signatures::checked(signature)),
            (Question::Rename { .. } | Question::Format | Question::ApplyCodeAction { .. }, answer) => {
                self.edit(answer).await
            }
            _ => Err(self.wrong_kind()),
        }
    }

    async fn conclude(self, answer: oneshot::Receiver<Outcome>, unwanted: oneshot::Receiver<()>) -> Result<Answer> {
        tokio::select! {
            biased;
            _ = unwanted => Err(Error::Cancelled),
            outcome = async { self.act_on(self.receive(answer).await?).await } => outcome,
        }
    }
}

/// What a command that stands for a question takes from its parameters. [`Question`] checks the types.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Arguments {
    new_name: Value,
}

/// Its own commands, and one for each kind of question that it answers.
pub(super) fn commands_of(manifest: &Manifest) -> Vec<PluginCommand> {
    let asking = |kind: &String| {
        let (title, args) = match &**kind {
            "complete" => ("Complete", json!([])),
            "definition" => ("Go to the definition", json!([])),
            "rename" => ("Rename the symbol", json!([{"title": "New name", "key": "new_name", "arg_type": "String"}])),
            "format" => ("Format the file", json!([])),
            "signature" => ("Show the signature", json!([])),
            _ => return None,
        };
        let call = json!({"rpc_type": "request", "method": kind});
        serde_json::from_value(json!({"title": title, "rpc_cmd": call, "args": args})).ok()
    };
    manifest.answers.iter().filter_map(asking).chain(manifest.commands.iter().cloned()).collect()
}

impl Client {
    /// Asks the first of the view's plugins that answers such questions about `offset`, or about the cursor. The reply
    /// is the result of the JSON method of that name. Edits are made while it is waited for, and dropping it cancels
    /// the question. With `shows`, the cursor goes to a definition, and completions are also an event.
    pub async fn ask_plugins(
        &self,
        view: ViewId,
        question: Question,
        offset: Option<usize>,
        shows: bool,
    ) -> Result<PluginReply> {
        self.loaded(view).await?;
        let kind = listed_kind(&question);
        let name = self.plugin_answering(view, kind)?;
        let name = name.ok_or_else(|| Error::Invalid(format!("no plugin answers `{kind}` for this buffer")))?;
        self.ask_plugin(view, &name, question, offset, shows).await
    }

    /// The name of the first of the view's plugins that answers that kind of question. It is started if need be.
    pub(super) fn plugin_answering(&self, view: ViewId, kind: &str) -> Result<Option<String>> {
        let all = self.owner.config.borrow().extras.plugins.clone();
        for installed in all.iter().filter(|plugin| plugin.manifest.answers.iter().any(|known| known == kind)) {
            let name = &installed.manifest.name;
            if installed.starts_on_command() && !self.with(view, |mut context| context.view().disables(name))? {
                self.choose_plugin(view, name, true)?;
            }
            if self.with(view, |context| context.buffer.attachment_named(view, name).is_some())? {
                return Ok(Some(name.clone()));
            }
        }
        Ok(None)
    }

    /// The same among those that are on already, since a key that asks nothing should start no plugin.
    pub(in crate::editor) fn running_plugin_answering(&self, view: ViewId, kind: &str) -> Result<Option<String>> {
        self.with(view, |context| {
            let all = &self.owner.config.borrow().extras.plugins;
            let able = all.iter().map(|plugin| &plugin.manifest).filter(|it| it.answers.iter().any(|it| it == kind));
            able.map(|it| &it.name).find(|name| context.buffer.attachment_named(view, name).is_some()).cloned()
        })
    }

    /// Gives up on the menu that was last asked for in the view.
    pub(super) fn cancel_completion(&self, view: ViewId) {
        self.cancel_series(view, Series::Completion);
    }

    fn cancel_series(&self, view: ViewId, series: Series) {
        self.core.0.broker.questions.borrow_mut().retain(|open| (open.view, open.series) != (view, Some(series)));
    }

    /// Gives up on all that has been asked for the view.
    pub fn cancel_questions(&self, view: ViewId) -> Result<()> {
        self.with(view, |_| self.core.0.broker.questions.borrow_mut().retain(|open| open.view != view))
    }

    /// Runs one of the commands that stand for questions. Its result is a message for the user, if there is one.
    pub(super) async fn ask_by_command(
        &self,
        view: ViewId,
        name: &str,
        kind: &str,
        params: &Value,
    ) -> Result<PluginReply> {
        let Arguments { new_name } = Arguments::deserialize(params).unwrap_or_default();
        let question = serde_json::from_value(json!({"kind": kind, "new_name": new_name}));
        let question = question.map_err(|cause| Error::Invalid(format!("`{kind}` needs a `new_name`: {cause}")))?;
        let reply = self.ask_plugin(view, name, question, None, true).await?;
        Ok(PluginReply::new(async { reply.answer().await.map(Answer::into_message) }))
    }

    pub(super) async fn ask_plugin(
        &self,
        view: ViewId,
        name: &str,
        question: Question,
        mut offset: Option<usize>,
        shows: bool,
    ) -> Result<PluginReply> {
        if matches!(question, Question::Rename { .. }) {
            offset = Some(self.refresh_buffers(view, name, offset).await?);
        }
        let series = Series::of(&question);
        self.with(view, |_| series.inspect(|&series| self.cancel_series(view, series)))?;
        let (plugin, buffer_name, id, answer, revision, cursor) =
            self.with(view, |ViewContext { buffer, index }| {
                let at = buffer.attachment_named(view, name).filter(|&at| buffer.tell_news(at));
                let at =
                    at.ok_or_else(|| Error::Invalid(format!("the plugin `{name}` is not running for this view")))?;
                let (cursor, attachment) = (buffer.views[index].selections.primary().head, &mut buffer.plugins[at]);
                attachment.acting = view;
                let (plugin, position) = (attachment.plugin.clone(), buffer.text.floor(offset.unwrap_or(cursor)));
                let id = Rc::new(Cell::new(plugin.sent.get()));
                let answer =
                    plugin.ask(&ToPlugin::Ask { view_id: attachment.name, position, question: question.clone() });
                Ok::<_, Error>((plugin, attachment.name, id, answer, buffer.revisions.current(), cursor))
            })??;
        let (_wanted, unwanted) = oneshot::channel();
        let open = Open { view, plugin: plugin.clone(), id: id.clone(), series, _wanted };
        self.core.0.broker.questions.borrow_mut().push(open);
        let (core, owner) = (self.core.clone(), self.owner.clone());
        let unreported = Cell::default();
        let asking =
            Asking { core, owner, view, plugin, question, revision, cursor, shows, buffer_name, id, unreported };
        Ok(PluginReply::new(asking.conclude(answer, unwanted)))
    }
}
