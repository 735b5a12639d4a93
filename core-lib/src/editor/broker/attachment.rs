//! One plugin's work on one buffer.

use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use ropewalk_plugin::protocol::ToPlugin;

use super::news::Told;
use super::questions::commands_of;
use super::{Phase, Plugin};
use crate::change::Change;
use crate::decorations::layer::Layer;
use crate::editor::buffer::Buffer;
use crate::event::{Event, PluginEvent};
use crate::ids::{BufferId, ViewId};
use crate::view::View;

pub(in crate::editor) struct Attachment {
    pub(super) plugin: Rc<Plugin>,
    buffer: BufferId,
    /// The id of its first view. The plugin knows the buffer by it, even once that view is closed.
    pub(super) name: ViewId,
    /// The views that it is on for. Never empty. The first gives the plugin its settings.
    pub(super) views: Vec<ViewId>,
    /// The one of them that last typed or ran a command. The plugin's edits are that client's to undo.
    pub(super) acting: ViewId,
    /// All that goes when the process does.
    pub(super) work: Work,
}

#[derive(Default)]
pub(super) struct Work {
    /// `None` until the plugin has been told of the buffer.
    pub told: Option<Told>,
    pub is_muted: bool,
    pub wants_visible: bool,
    pub layer: Layer,
    /// The value of each item, and whether it is on the right.
    pub status: BTreeMap<String, (String, bool)>,
    /// The latest hover requests, and who made each.
    pub hovers: VecDeque<(u64, ViewId)>,
}

impl Attachment {
    pub(in crate::editor) fn follow(&mut self, change: &Change, typist: Option<ViewId>) {
        self.work.layer.follow(change);
        self.acting = typist.filter(|view| self.views.contains(view)).unwrap_or(self.acting);
        if !self.work.is_muted && self.plugin.phase.get() != Phase::Dormant {
            self.note_news();
        }
    }

    pub(in crate::editor) fn note_scroll(&self) {
        if self.work.wants_visible {
            self.note_news();
        }
    }

    pub(super) fn note_news(&self) {
        if self.plugin.with_news.borrow_mut().insert(self.buffer) {
            self.plugin.wake.notify_one();
        }
    }

    pub(in crate::editor) fn layer_for(&self, view: ViewId) -> Option<&Layer> {
        self.views.contains(&view).then_some(&self.work.layer)
    }

    pub(super) fn shown_in<'a>(&self, views: &'a mut [View]) -> impl Iterator<Item = &'a mut View> {
        views.iter_mut().filter(|view| self.views.contains(&view.id))
    }

    pub(super) fn event(&self, view: &View, event: PluginEvent) -> Event {
        Event::Plugin(view.id, self.plugin.name().into(), event)
    }

    /// Tells a view that the plugin is running, and what it has to show.
    pub(super) fn greet(&self, view: &mut View) {
        let commands = PluginEvent::Commands(commands_of(&self.plugin.installed.manifest));
        let items = self.work.status.clone().into_iter();
        let items = items.map(|(key, (value, on_right))| PluginEvent::StatusAdded { key, value, on_right });
        [PluginEvent::Started, commands]
            .into_iter()
            .chain(items)
            .for_each(|event| view.owner.send(self.event(view, event)));
        view.touch();
    }

    /// Takes all that back.
    pub(super) fn take_leave(&self, view: &mut View, why: PluginEvent) {
        let items = self.work.status.keys().cloned().map(PluginEvent::StatusRemoved);
        items
            .chain([why, PluginEvent::Commands(Vec::new())])
            .for_each(|event| view.owner.send(self.event(view, event)));
        view.touch();
    }
}

impl Buffer {
    pub(super) fn attachment_of(&self, plugin: &Plugin) -> Option<usize> {
        self.plugins.iter().position(|attachment| attachment.plugin.number == plugin.number)
    }

    /// Turns a plugin on for the view at `index`.
    pub(super) fn attach(&mut self, index: usize, plugin: Rc<Plugin>) {
        let view = self.views[index].id;
        let at = self.attachment_of(&plugin).unwrap_or_else(|| {
            plugin.buffers.borrow_mut().insert(view, self.id);
            let (buffer, views, work) = (self.id, Vec::new(), Work::default());
            self.plugins.push(Attachment { plugin, buffer, name: view, views, acting: view, work });
            self.plugins.len() - 1
        });
        let attachment = &mut self.plugins[at];
        attachment.views.push(view);
        if matches!(attachment.plugin.phase.get(), Phase::Dormant | Phase::Running) {
            attachment.greet(&mut self.views[index]);
        }
    }

    /// Turns the plugin at `at` off for a view. With the last view, the plugin loses the buffer.
    pub(super) fn detach(&mut self, at: usize, view: ViewId) {
        if self.plugins[at].views == [view] {
            self.tell_news(at);
            let Attachment { plugin, name, work, .. } = self.plugins.remove(at);
            plugin.buffers.borrow_mut().remove(&name);
            work.told.inspect(|_| plugin.send(false, &ToPlugin::DidClose { view_id: name }));
        } else {
            let attachment = &mut self.plugins[at];
            attachment.views.retain(|&other| other != view);
            attachment.acting = Some(attachment.acting).filter(|&acting| acting != view).unwrap_or(attachment.views[0]);
            attachment.note_news();
        }
    }

    /// Tells a view again what its plugins have to show.
    pub(in crate::editor) fn greet_again(&mut self, index: usize) {
        let view = &mut self.views[index];
        for attachment in &self.plugins {
            if attachment.views.contains(&view.id)
                && matches!(attachment.plugin.phase.get(), Phase::Dormant | Phase::Running)
            {
                attachment.greet(view);
            }
        }
    }

    /// For a view that is closing. A process that is left with no buffer runs on, ready for the next.
    pub(in crate::editor) fn detach_all(&mut self, view: ViewId) {
        while let Some(at) = self.plugins.iter().position(|attachment| attachment.views.contains(&view)) {
            self.detach(at, view);
        }
    }
}
