//! What a client can ask of plugins.

use std::pin::Pin;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use ropewalk_plugin::protocol::ToPlugin;
use ropewalk_rpc::json;
use serde_json::{Value, json};
use tokio::sync::oneshot::Receiver;
use tokio::time::{Instant, timeout, timeout_at};

use super::{Answer, Attachment, Failure, Outcome, Phase, Plugin};
use crate::config::Installed;
use crate::editor::buffer::Buffer;
use crate::editor::{Client, ViewContext};
use crate::error::{Error, Result};
use crate::ids::ViewId;
use crate::text::Point;

/// How long a plugin has to answer a command or a question.
pub(super) const PATIENCE: Duration = Duration::from_secs(30);
const HOVERS_REMEMBERED: usize = 64;
/// Plugins may answer each other's edits, or others may type, for ever. Waiting ends after this many rounds of that.
const MOST_ROUNDS: usize = 8;

/// The answer that a plugin owes to a command or a question.
pub struct PluginReply(Pin<Box<dyn Future<Output = Result<Answer>>>>);

impl PluginReply {
    pub(super) fn new(outcome: impl Future<Output = Result<Answer>> + 'static) -> Self {
        Self(Box::pin(outcome))
    }

    /// One that needs no plugin.
    pub(super) fn ready(answer: Answer) -> Self {
        Self::new(std::future::ready(Ok(answer)))
    }

    /// The plugin's result, or `null` from one that gives none. It waits for 30 seconds at most.
    pub async fn wait(self) -> Result<Value> {
        self.answer().await.map(Answer::into_json)
    }

    /// The same, before it is turned into JSON.
    #[doc(hidden)]
    pub async fn answer(self) -> Result<Answer> {
        self.0.await
    }
}

impl Plugin {
    pub(super) fn failed(&self, cause: &str) -> Error {
        Error::Invalid(format!("the plugin `{}` {cause:.1000}", self.name()))
    }

    pub(super) fn was_late(&self) -> Error {
        self.failed(&format!("did not answer within the limit of {} seconds", PATIENCE.as_secs()))
    }
}

/// A command that has been sent as a request.
struct Commanded {
    plugin: Rc<Plugin>,
    call: ToPlugin,
    answer: Receiver<Outcome>,
    /// Comes after the answer, if there will be one.
    barrier: Receiver<Outcome>,
}

impl Commanded {
    async fn wait(mut self) -> Result<Answer> {
        let failed = |cause: &str| self.plugin.failed(cause);
        let (answer, passed) = tokio::select! {
            biased;
            Ok(answer) = &mut self.answer => (Ok(answer), Ok(Ok(Ok(Value::Null)))),
            passed = timeout(PATIENCE, &mut self.barrier) => (self.answer.try_recv(), passed),
        };
        match (answer, passed) {
            (Ok(Ok(result)), _) => Ok(Answer::of_command(result)),
            // xi's library takes commands as notifications only.
            (Ok(Err(Failure { code: Some(json::Error::INVALID_REQUEST | json::Error::UNKNOWN_METHOD), .. })), _) => {
                self.plugin.send(false, &self.call);
                Ok(Answer::Nothing)
            }
            (Ok(Err(Failure { message, .. })), _) => {
                Err(failed(&format!("failed: {}", message.as_deref().unwrap_or("it gave no cause"))))
            }
            (Err(_), Ok(Ok(_))) => Ok(Answer::Nothing),
            (Err(_), Ok(Err(_))) => Err(failed("ended before it answered")),
            (Err(_), Err(_)) => Err(self.plugin.was_late()),
        }
    }
}

impl Client {
    /// Turns a plugin on for a view, and waits until its process is up.
    pub async fn start_plugin(&self, view: ViewId, name: &str) -> Result<()> {
        self.choose_plugin(view, name, true)?;
        loop {
            let phase = |context: ViewContext| {
                context.buffer.attachment_named(view, name).map(|at| context.buffer.plugins[at].plugin.phase.get())
            };
            match self.with(view, phase)? {
                Some(Phase::Starting) => self.core.progress().await,
                Some(_) => return Ok(()),
                None => return Err(Error::Invalid(format!("the plugin `{name}` could not be started"))),
            }
        }
    }

    /// Turns a plugin off for a view. Its process ends if no other view has it on.
    pub fn stop_plugin(&self, view: ViewId, name: &str) -> Result<()> {
        self.choose_plugin(view, name, false)
    }

    pub(super) fn choose_plugin(&self, view: ViewId, name: &str, is_on: bool) -> Result<()> {
        self.installed(name)?;
        self.with(view, |mut context| {
            context.view().plugins.chosen.insert(name.into(), is_on);
            self.core.choose_plugins(context.buffer);
        })
    }

    fn installed(&self, name: &str) -> Result<Arc<Installed>> {
        let config = self.owner.config.borrow();
        let plugin = config.extras.plugins.iter().find(|plugin| plugin.manifest.name == name);
        plugin.cloned().ok_or_else(|| Error::unknown("plugin", name))
    }

    /// Sends a plugin a command, starting it if its manifest says so. There is a reply if `wants_reply` is set.
    pub async fn call_plugin(
        &self,
        view: ViewId,
        name: &str,
        method: String,
        mut params: Value,
        wants_reply: bool,
    ) -> Result<Option<PluginReply>> {
        self.loaded(view).await?;
        if self.installed(name)?.starts_on_command() {
            self.choose_plugin(view, name, true)?;
        }
        if self.installed(name)?.manifest.answers.contains(&method) {
            let (reply, owner) = (self.ask_by_command(view, name, &method, &params).await?, self.owner.clone());
            if wants_reply {
                return Ok(Some(reply));
            }
            tokio::task::spawn_local(async move { reply.answer().await.map_err(|error| owner.alert(error)) });
            return Ok(None);
        }
        self.with(view, |ViewContext { buffer, .. }| {
            let refuse = |state: &str| Error::Invalid(format!("the plugin `{name}` is not {state}"));
            let at = buffer.attachment_named(view, name).ok_or_else(|| refuse("on for this view"))?;
            buffer.plugins[at].plugin.rouse();
            let barrier = buffer.barrier(at).ok_or_else(|| refuse("running, or not reading"))?;
            let attachment = &mut buffer.plugins[at];
            attachment.acting = view;
            // xi's frontends name their view here too, and the plugin knows the buffer by one view alone.
            if let Some(named) = params.get_mut("view").filter(|named| **named == json!(view)) {
                *named = json!(attachment.name);
            }
            let (plugin, call) =
                (attachment.plugin.clone(), ToPlugin::CustomCommand { view_id: attachment.name, method, params });
            if !wants_reply {
                plugin.send(false, &call);
                return Ok(None);
            }
            let commanded = Commanded { answer: plugin.ask(&call), barrier: plugin.ask(&barrier), plugin, call };
            Ok(Some(PluginReply::new(commanded.wait())))
        })?
    }

    /// Asks the view's plugins about a place, or about the cursor. Each answer is an event with this `id`.
    pub async fn request_hover(&self, view: ViewId, id: u64, point: Option<Point>) -> Result<()> {
        self.loaded(view).await?;
        self.with(view, |mut context| {
            let (text, shown) = context.parts();
            let position = point.map_or(shown.selections.primary().head, |point| shown.layout.offset_of(text, point));
            for at in 0..context.buffer.plugins.len() {
                if context.buffer.plugins[at].views.contains(&view) && context.buffer.tell_news(at) {
                    let attachment = &mut context.buffer.plugins[at];
                    attachment.work.hovers.truncate(HOVERS_REMEMBERED - 1);
                    attachment.work.hovers.push_front((id, view));
                    attachment
                        .plugin
                        .send(false, &ToPlugin::GetHover { view_id: attachment.name, request_id: id, position });
                }
            }
        })
    }

    /// Waits until the view's plugins have dealt with all that has happened to it, their own edits included.
    /// Returns the names of those that had not when `limit` ran out.
    pub async fn await_plugins(&self, view: ViewId, limit: Duration) -> Result<Vec<String>> {
        self.loaded(view).await?;
        let deadline = Instant::now() + limit.min(Duration::from_secs(u32::MAX.into()));
        let owing = || {
            let questions = self.core.0.broker.questions.borrow();
            questions.iter().find(|open| open.view == view).map(|open| open.plugin.name().to_string())
        };
        while let Some(name) = owing() {
            if timeout_at(deadline, self.core.progress()).await.is_err() {
                return Ok(vec![name]);
            }
        }
        for _ in 0..MOST_ROUNDS {
            let asked = self.with(view, |context| context.buffer.ask_barriers(view))?;
            let (mut answered, mut behind) = (Vec::new(), Vec::new());
            for (plugin, sent, barrier) in asked {
                let is_answered = match barrier {
                    Some(barrier) => matches!(timeout_at(deadline, barrier).await, Ok(Ok(_))),
                    None => false,
                };
                if is_answered { answered.push((plugin, sent)) } else { behind.push(plugin.name().to_string()) }
            }
            self.with(view, |context| {
                (0..context.buffer.plugins.len()).for_each(|at| _ = context.buffer.tell_news(at))
            })?;
            if !behind.is_empty() || answered.iter().all(|(plugin, sent)| plugin.sent.get() == *sent) {
                return Ok(behind);
            }
        }
        Ok(Vec::new())
    }
}

impl Buffer {
    pub(super) fn attachment_named(&self, view: ViewId, name: &str) -> Option<usize> {
        self.plugins.iter().position(|attachment| attachment.plugin.name() == name && attachment.views.contains(&view))
    }

    /// Brings the plugin up to date, and returns a request that it will answer after all that. `None` if it cannot be.
    fn barrier(&mut self, at: usize) -> Option<ToPlugin> {
        let is_told = self.tell_news(at);
        self.plugins[at].work.told.as_ref().filter(|_| is_told).map(|told| told.barrier(self.plugins[at].name))
    }

    /// Each of the view's plugins, with how many messages it has now been sent.
    fn ask_barriers(&mut self, view: ViewId) -> Vec<(Rc<Plugin>, u64, Option<Receiver<Outcome>>)> {
        let is_at_work = |it: &Attachment| it.views.contains(&view) && it.plugin.phase.get() != Phase::Dormant;
        let on: Vec<_> = (0..self.plugins.len()).filter(|&at| is_at_work(&self.plugins[at])).collect();
        let ask = |at: usize| {
            let plugin = self.plugins[at].plugin.clone();
            let barrier = self.barrier(at).map(|barrier| plugin.ask(&barrier));
            (plugin.clone(), plugin.sent.get(), barrier)
        };
        on.into_iter().map(ask).collect()
    }
}
