//! Which plugins are on for which view.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::questions::commands_of;
use crate::config::Installed;
use crate::editor::Core;
use crate::editor::buffer::Buffer;
use crate::event::{Event, PluginEvent};
use crate::language::Language;
use crate::view::View;

#[derive(Default)]
pub(crate) struct PluginChoices {
    /// What the client was last told that it has.
    offered: Option<Vec<Arc<Installed>>>,
    /// The plugins that have been turned on or off for the view, whatever their manifests say.
    pub(super) chosen: BTreeMap<String, bool>,
    /// The plugin's ids for the code actions that were last listed.
    pub(super) actions: Vec<u64>,
}

impl View {
    pub(super) fn disables(&self, plugin: &str) -> bool {
        self.settings.disabled_plugins.iter().any(|name| name == plugin)
    }
}

impl Core {
    /// Turns plugins on and off until each view has those that it should, and lets them hear of any change.
    pub(in crate::editor) fn choose_plugins(&self, buffer: &mut Buffer) {
        (0..buffer.views.len()).for_each(|index| self.choose_for(buffer, index));
        for at in 0..buffer.plugins.len() {
            if buffer.language != Language::default() {
                buffer.plugins[at].plugin.rouse();
            }
            // One that is still starting is told at once, so that it hears of the first keys as changes.
            if buffer.plugins[at].work.told.is_some() || !buffer.tell_news(at) {
                buffer.plugins[at].note_news();
            }
        }
    }

    fn choose_for(&self, buffer: &mut Buffer, index: usize) {
        let view = &mut buffer.views[index];
        let (id, mut all) = (view.id, view.owner.config.borrow().extras.plugins.clone());
        all.retain(|plugin| {
            plugin
                .condition
                .is_none_or(|holds| buffer.place.is_some() && holds(buffer.language.name(), &view.settings.others))
        });
        let is_enabled = |plugin: &Installed| !view.disables(&plugin.manifest.name);
        let is_wanted = |plugin: &&Arc<Installed>| {
            let chosen = view.plugins.chosen.get(&plugin.manifest.name).copied();
            chosen.unwrap_or_else(|| is_enabled(plugin) && plugin.starts_for(&buffer.language))
        };
        let mut wanted: Vec<_> = all.iter().filter(is_wanted).collect();
        if view.plugins.offered.as_ref() != Some(&all) {
            let listed = all.iter().map(|plugin| (plugin.manifest.name.clone(), wanted.contains(&plugin)));
            view.owner.send(Event::Plugins(id, listed.collect()));
            // Nobody could ever run the commands of these, if they were offered only once it had started.
            let waiting = all
                .iter()
                .filter(|plugin| plugin.starts_on_command() && is_enabled(plugin) && !wanted.contains(plugin));
            for manifest in waiting.map(|plugin| &plugin.manifest) {
                view.owner.send(Event::Plugin(id, manifest.name.clone(), PluginEvent::Commands(commands_of(manifest))));
            }
            view.plugins.offered = Some(all.clone());
        }
        for at in (0..buffer.plugins.len()).rev() {
            let (attachment, count) = (&buffer.plugins[at], wanted.len());
            let plugin = attachment.plugin.clone();
            if !attachment.views.contains(&id) {
                continue;
            }
            wanted.retain(|installed| **installed != plugin.installed);
            if wanted.len() == count {
                attachment.take_leave(&mut buffer.views[index], PluginEvent::Stopped);
                buffer.detach(at, id);
                if plugin.buffers.borrow().is_empty() {
                    plugin.retire();
                }
            }
        }
        wanted.into_iter().for_each(|installed| buffer.attach(index, self.plugin(installed)));
    }
}
