//! Runs plugins: one process for each, however many buffers and clients use it.
//!
//! Nothing here waits on a plugin. A change only marks a buffer as having news; the plugin's own task works out what to
//! tell it once it has taken what it was told before.

mod actions;
mod answer;
mod attachment;
mod calls;
mod choosing;
mod completions;
mod edits;
mod file_operations;
mod formatting;
mod news;
mod process;
mod questions;
mod refreshing;
mod serving;
mod signatures;
mod supervisor;
mod targets;

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, PipeReader};
use std::rc::Rc;
use std::sync::Arc;

pub use answer::{ActionTitle, Answer, ChangedBuffer, Menu, Position};
pub(super) use attachment::Attachment;
pub use calls::PluginReply;
pub(crate) use choosing::PluginChoices;
pub use completions::Expansion;
use ropewalk_plugin::protocol::{Manifest, ToPlugin};
use ropewalk_rpc::{Outbox, json};
use serde::Deserialize;
use serde_json::Value;
use tokio::sync::{Notify, oneshot};
use tokio::task::JoinHandle;

use super::buffer::Author;
use super::{Core, Options};
use crate::config::Installed;
use crate::history::AuthorKind;
use crate::ids::{BufferId, ClientId, ViewId};

/// With more than this unread, a plugin is sent no more until it reads.
const MOST_UNREAD: usize = 16 << 20;

#[derive(Default)]
pub(super) struct Broker {
    pub bundled: Vec<Arc<Installed>>,
    pub(super) watches_files: bool,
    /// Each with its task, until that has ended.
    plugins: RefCell<Vec<(Rc<Plugin>, JoinHandle<()>)>>,
    last_number: Cell<u64>,
    questions: RefCell<Vec<questions::Open>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Phase {
    /// It has nothing to do in any buffer so far, so it has no process. To frontends it is running.
    Dormant,
    Starting,
    Running,
    /// It has crashed, and will be started again.
    Resting,
    /// It is no longer wanted, or has been given up on.
    Retired,
}

type Outcome = Result<Value, Failure>;

/// As much as can be read of the `error` in a plugin's response, which may be any JSON.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Failure {
    #[serde(deserialize_with = "json::or_default")]
    code: Option<i64>,
    #[serde(deserialize_with = "json::or_default")]
    message: Option<String>,
}

struct Plugin {
    number: u64,
    installed: Arc<Installed>,
    phase: Cell<Phase>,
    /// There before the process is, so that nothing needs a second queue while that comes up.
    outbox: RefCell<Option<Outbox>>,
    /// The other end of the outbox, until the process has it.
    input: Cell<Option<io::Result<PipeReader>>>,
    is_initialized: Cell<bool>,
    /// By the name that the plugin knows each under.
    buffers: RefCell<BTreeMap<ViewId, BufferId>>,
    with_news: RefCell<BTreeSet<BufferId>>,
    wake: Notify,
    /// How many messages it has been sent, which is also the id of the next request.
    sent: Cell<u64>,
    awaited: RefCell<BTreeMap<u64, oneshot::Sender<Outcome>>>,
}

impl Plugin {
    fn name(&self) -> &str {
        &self.installed.manifest.name
    }

    /// As the author of a step that is `client`'s to undo.
    fn author(&self, client: ClientId, view: Option<ViewId>) -> Author {
        let name = self.name().into();
        Author {
            client: Some(client),
            name,
            kind: AuthorKind::Plugin,
            view,
            plugin: Some(self.number),
            is_program: false,
        }
    }

    /// Whether it has a pipe with room in it.
    fn is_listening(&self) -> bool {
        self.outbox.borrow().as_ref().is_some_and(|outbox| outbox.backlog() <= MOST_UNREAD)
    }

    fn send(&self, is_request: bool, call: &ToPlugin) {
        let id = self.sent.replace(self.sent.get() + 1);
        if let Some(outbox) = &*self.outbox.borrow() {
            outbox.send(|queue| json::encode_call(queue, is_request.then_some(id), call));
        }
    }

    /// The receiver fails if the process ends first.
    fn ask(&self, call: &ToPlugin) -> oneshot::Receiver<Outcome> {
        let (sender, receiver) = oneshot::channel();
        let mut awaited = self.awaited.borrow_mut();
        awaited.retain(|_, sender| !sender.is_closed());
        awaited.insert(self.sent.get(), sender);
        self.send(true, call);
        receiver
    }

    /// Gives a dormant plugin its process.
    fn rouse(&self) {
        if self.phase.get() == Phase::Dormant {
            self.open_pipe(Phase::Running);
            self.wake.notify_one();
        }
    }

    fn retire(&self) {
        self.phase.set(Phase::Retired);
        self.wake.notify_one();
    }

    async fn retired(&self) {
        while self.phase.get() != Phase::Retired {
            self.wake.notified().await;
        }
    }
}

impl Broker {
    pub(super) fn new(options: &Options) -> Self {
        let bundle = |name: &String| {
            let narrow = options.narrow_plugins.iter().find(|(manifest, _)| manifest.name == *name);
            let (manifest, condition) = narrow.cloned().unzip();
            let (exec_path, args) = (options.program.clone(), vec!["plugin".into(), name.into()]);
            let manifest = Manifest { name: name.into(), exec_path, args, ..manifest.unwrap_or_default() };
            let ignores_plain_text = options.highlighter.as_ref() == Some(name);
            Arc::new(Installed { manifest, file: None, condition, ignores_plain_text })
        };
        let bundled = options.bundled_plugins.iter().map(bundle).collect();
        Self { bundled, watches_files: options.watches_files, ..Self::default() }
    }
}

impl Core {
    /// Asks every plugin to end, and kills those that take more than a moment.
    pub(super) async fn stop_plugins(&self) {
        let plugins = self.0.broker.plugins.take();
        plugins.iter().for_each(|(plugin, _)| plugin.retire());
        for (_, task) in plugins {
            let _ = task.await;
        }
    }

    /// The process for `installed`, started if there is none.
    fn plugin(&self, installed: &Arc<Installed>) -> Rc<Plugin> {
        let (broker, mut plugins) = (&self.0.broker, self.0.broker.plugins.borrow_mut());
        plugins.retain(|(_, task)| !task.is_finished());
        let mut live = plugins.iter().map(|(plugin, _)| plugin).filter(|plugin| plugin.phase.get() != Phase::Retired);
        if let Some(plugin) = live.find(|plugin| plugin.installed == *installed) {
            return plugin.clone();
        }
        broker.last_number.update(|number| number + 1);
        let plugin = Rc::new(Plugin {
            number: broker.last_number.get(),
            installed: installed.clone(),
            phase: Cell::new(Phase::Dormant),
            outbox: RefCell::default(),
            input: Cell::default(),
            is_initialized: Cell::default(),
            buffers: RefCell::default(),
            with_news: RefCell::default(),
            wake: Notify::new(),
            sent: Cell::default(),
            awaited: RefCell::default(),
        });
        if !installed.ignores_plain_text {
            plugin.open_pipe(Phase::Starting);
        }
        plugins.push((plugin.clone(), tokio::task::spawn_local(self.clone().supervise(plugin.clone()))));
        plugin
    }
}
