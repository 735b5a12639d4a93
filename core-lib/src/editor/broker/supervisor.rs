//! A plugin's task: starts its process, talks to it, and starts it again if it crashes.

use std::io;
use std::rc::Rc;
use std::time::{Duration, Instant};

use ropewalk_plugin::protocol::ToPlugin;
use ropewalk_rpc::Outbox;
use tokio::net::unix::pipe;
use tokio::time::{sleep, timeout};

use super::process::Process;
use super::{Phase, Plugin};
use crate::editor::Core;
use crate::editor::buffer::Buffer;
use crate::event::{Event, PluginEvent};

/// Starting a process takes a core for a while, so the first paint goes first.
const FIRST_DELAY: Duration = Duration::from_millis(5);
/// The wait before each restart. After the last, it is left stopped.
const RESTS: [Duration; 3] = [Duration::from_millis(250), Duration::from_secs(1), Duration::from_secs(4)];
/// A run this long makes up for the crashes before it.
const GOOD_RUN: Duration = Duration::from_secs(60);
/// How long a plugin has to end when asked, and how long its last output is read after it has ended.
const LAST_WORDS: Duration = Duration::from_millis(300);

impl Plugin {
    pub(super) fn open_pipe(&self, phase: Phase) {
        let opened = io::pipe().and_then(|(reader, writer)| {
            self.outbox.replace(Some(Outbox::new(pipe::Sender::from_owned_fd(writer.into())?)));
            Ok(reader)
        });
        self.input.set(Some(opened));
        self.is_initialized.set(false);
        self.phase.set(phase);
    }
}

impl Core {
    pub(super) async fn supervise(self, plugin: Rc<Plugin>) {
        while plugin.phase.get() == Phase::Dormant {
            plugin.wake.notified().await;
        }
        let _ = timeout(FIRST_DELAY, plugin.retired()).await;
        let mut crashes = 0;
        while let Some(input) = plugin.input.take().filter(|_| plugin.phase.get() != Phase::Retired) {
            let (began, installed) = (Instant::now(), plugin.installed.clone());
            let spawned = tokio::task::spawn_blocking(move || Process::spawn(&installed, input?)).await;
            let (fault, rest) = match spawned.unwrap_or_else(|fault| Err(io::Error::other(fault))) {
                Ok(process) => {
                    let Some(ending) = self.run_process(&plugin, process).await else { break };
                    crashes = if began.elapsed() < GOOD_RUN { crashes + 1 } else { 1 };
                    (format!("keeps ending, so it is left stopped ({ending})"), RESTS.get(crashes - 1))
                }
                Err(cause) => {
                    let (program, file) =
                        (plugin.installed.manifest.exec_path.display(), plugin.installed.file.as_ref());
                    let source = file.map(|file| format!(", which {} names", file.display())).unwrap_or_default();
                    (format!("cannot run {program}{source}: {cause}"), None)
                }
            };
            plugin.outbox.take();
            plugin.awaited.take();
            self.with_attachments(&plugin, |buffer, at| {
                let attachment = &mut buffer.plugins[at];
                attachment
                    .shown_in(&mut buffer.views)
                    .for_each(|view| attachment.take_leave(view, PluginEvent::Crashed));
                attachment.work = Default::default();
            });
            let Some(&rest) = rest else {
                self.give_up(&plugin, &fault);
                break;
            };
            plugin.phase.set(Phase::Resting);
            if timeout(rest, plugin.retired()).await.is_ok() || plugin.buffers.borrow().is_empty() {
                break;
            }
            plugin.open_pipe(Phase::Starting);
        }
        plugin.retire();
        plugin.outbox.take();
        plugin.awaited.take();
        self.announce_progress();
    }

    /// Returns how the process ended, or `None` if it was asked to.
    async fn run_process(&self, plugin: &Plugin, mut process: Process) -> Option<String> {
        let outbox = plugin.outbox.borrow().clone()?;
        if plugin.phase.get() == Phase::Starting {
            plugin.phase.set(Phase::Running);
            self.with_attachments(plugin, |buffer, at| {
                let attachment = &buffer.plugins[at];
                attachment.shown_in(&mut buffer.views).for_each(|view| attachment.greet(view));
                attachment.note_news();
            });
            self.announce_progress();
        }
        let serving = self.serve_plugin(plugin, process.take_output(), &outbox);
        let ending = async {
            tokio::select! {
                _ = process.child.wait() => {}
                () = self.feed(plugin, &outbox) => plugin.send(false, &ToPlugin::Shutdown {}),
            }
            sleep(LAST_WORDS).await;
        };
        tokio::select! { () = serving => {}, () = ending => {} }
        if plugin.phase.get() == Phase::Retired {
            return None;
        }
        let status = timeout(LAST_WORDS, process.child.wait()).await.ok().and_then(Result::ok);
        let ending = status.map_or("it closed its output".into(), |status| status.to_string());
        (plugin.phase.get() != Phase::Retired).then_some(ending)
    }

    /// Sends news whenever there is some and the plugin has taken the last, until it is retired.
    async fn feed(&self, plugin: &Plugin, outbox: &Outbox) {
        while plugin.phase.get() != Phase::Retired {
            while outbox.backlog() == 0
                && let Some(buffer) = { plugin.with_news.borrow_mut().pop_first() }
            {
                self.with_buffer(buffer, |buffer| buffer.attachment_of(plugin).map(|at| buffer.tell_news(at)));
            }
            tokio::select! {
                () = plugin.wake.notified() => {}
                () = outbox.drained(), if outbox.backlog() > 0 => {}
            }
        }
    }

    fn give_up(&self, plugin: &Plugin, fault: &str) {
        self.alert_users_of(plugin, fault);
        plugin.retire();
        self.with_attachments(plugin, |buffer, at| {
            for view in buffer.plugins.remove(at).shown_in(&mut buffer.views) {
                view.plugins.chosen.insert(plugin.name().into(), false);
            }
        });
    }

    /// Alerts each client that has the plugin on, once.
    pub(super) fn alert_users_of(&self, plugin: &Plugin, fault: &str) {
        self.tell_users_of(plugin, format!("the plugin `{}` {fault}", plugin.name()));
    }

    pub(super) fn tell_users_of(&self, plugin: &Plugin, message: String) {
        let mut told = std::collections::BTreeSet::new();
        self.with_attachments(plugin, |buffer, at| {
            for view in buffer.plugins[at].shown_in(&mut buffer.views).filter(|view| told.insert(view.owner.id)) {
                view.owner.send_if_heard(Event::Alert(message.clone()));
            }
        });
    }

    fn with_attachments(&self, plugin: &Plugin, mut act: impl FnMut(&mut Buffer, usize)) {
        for &buffer in plugin.buffers.borrow().values() {
            self.with_buffer(buffer, |buffer| buffer.attachment_of(plugin).map(|at| act(buffer, at)));
        }
    }
}
