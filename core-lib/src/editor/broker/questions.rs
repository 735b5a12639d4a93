//! Puts a client's question to a plugin, and waits for the answer without holding anyone up.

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
    id: u64,
    kind: &'static str,
    /// Dropping it ends the wait.
    _wanted: oneshot::Sender<()>,
}

impl Drop for Open {
    fn drop(&mut self) {
        if self.plugin.awaited.borrow_mut().remove(&self.id).is_some() {
            self.plugin.send(false, &ToPlugin::Cancel { id: self.id });
        }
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
    id: u64,
}

impl Drop for Asking {
    fn drop(&mut self) {
        let is_this = |open: &Open| open.id == self.id && open.plugin.number == self.plugin.number;
        self.core.0.broker.questions.borrow_mut().retain(|open| !is_this(open));
        self.core.announce_progress();
    }
}

impl Asking {
    async fn conclude(self, answer: oneshot::Receiver<Outcome>, unwanted: oneshot::Receiver<()>) -> Result<Answer> {
        let failed = |cause: &str| self.plugin.failed(cause);
        let work = async {
            let outcome = timeout(PATIENCE, answer).await.map_err(|_| self.plugin.was_late())?;
            let result = outcome.map_err(|_| failed("ended before it answered"))?.map_err(|error| {
                error.message.map_or(failed("failed"), |cause| Error::Invalid(format!("{cause:.1000}")))
            })?;
            let answer = serde_json::from_value(result).map_err(|cause| failed(&format!("answered badly: {cause}")))?;
            match (&self.question, answer) {
                (Question::Complete, protocol::Answer::Completions { rev, start, items }) => {
                    self.offer(rev, start, items)
                }
                (Question::Definition, protocol::Answer::Locations(locations)) => self.locate(locations).await,
                (Question::Rename { .. } | Question::Format, protocol::Answer::Edits(edits)) => self.edit(edits).await,
                _ => Err(failed("answered another kind of question")),
            }
        };
        tokio::select! {
            biased;
            _ = unwanted => Err(Error::Cancelled),
            outcome = work => outcome,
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
        let (kind, all) = (question.kind(), self.owner.config.borrow().extras.plugins.clone());
        let able = all.iter().filter(|plugin| plugin.manifest.answers.iter().any(|known| known == kind));
        for installed in able {
            let name = &installed.manifest.name;
            if installed.starts_on_command() && !self.with(view, |mut context| context.view().disables(name))? {
                self.choose_plugin(view, name, true)?;
            }
            if self.with(view, |context| context.buffer.attachment_named(view, name).is_some())? {
                return self.ask_plugin(view, name, question, offset, shows).await;
            }
        }
        Err(Error::Invalid(format!("no plugin answers `{kind}` for this buffer")))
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

    async fn ask_plugin(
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
        let (questions, kind) = (&self.core.0.broker.questions, question.kind());
        // Whoever asks again has typed on, and has no use for the earlier menu.
        self.with(view, |_| {
            questions
                .borrow_mut()
                .retain(|open| (open.view, open.kind) != (view, kind) || question != Question::Complete)
        })?;
        let (plugin, id, answer, revision, cursor) = self.with(view, |ViewContext { buffer, index }| {
            let at = buffer.attachment_named(view, name).filter(|&at| buffer.tell_news(at));
            let at = at.ok_or_else(|| Error::Invalid(format!("the plugin `{name}` is not running for this view")))?;
            let (cursor, attachment) = (buffer.views[index].selections.primary().head, &mut buffer.plugins[at]);
            attachment.acting = view;
            let (plugin, position) = (attachment.plugin.clone(), buffer.text.floor(offset.unwrap_or(cursor)));
            let id = plugin.sent.get();
            let answer = plugin.ask(&ToPlugin::Ask { view_id: attachment.name, position, question: question.clone() });
            Ok::<_, Error>((plugin, id, answer, buffer.revisions.current(), cursor))
        })??;
        let (_wanted, unwanted) = oneshot::channel();
        questions.borrow_mut().push(Open { view, plugin: plugin.clone(), id, kind, _wanted });
        let (core, owner) = (self.core.clone(), self.owner.clone());
        let asking = Asking { core, owner, view, plugin, question, revision, cursor, shows, id };
        Ok(PluginReply::new(asking.conclude(answer, unwanted)))
    }
}
