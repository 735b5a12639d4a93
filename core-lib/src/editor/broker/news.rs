//! Tells a plugin how a buffer differs from what it last heard. So one that falls behind costs no memory.

use std::ops::Range;

use ropewalk_plugin::protocol::{BufferInfo, ToPlugin};
use ropewalk_plugin::{Delta, Update};

use super::Plugin;
use crate::change::Change;
use crate::config::Settings;
use crate::editor::buffer::Buffer;
use crate::history::{Cause, Direction, Kind};
use crate::ids::ViewId;
use crate::language::Language;
use crate::revisions::Revision;

/// A plugin that is further behind than this gets its changes as one.
const MOST_SEPARATE: usize = 64;
/// A change that inserts more than this, or has more parts, is sent without its delta.
const LARGEST_DELTA: usize = 1 << 20;
const MOST_PARTS: usize = 20_000;

pub(super) struct Told {
    revision: u64,
    len: usize,
    lines: usize,
    /// It has missed changes, or something that it sent was too late to use, and it must start afresh.
    pub is_lost: bool,
    settings: Settings,
    language: Language,
    /// Moves count too, since a save is the only news that gives a plugin a new path.
    saves: u64,
    visible: Vec<Range<usize>>,
}

impl Told {
    fn update(&self, view_id: ViewId, change: Option<&Change>, latest: Option<&Revision>) -> Update {
        let change = change.filter(|change| change.inserted_len() <= LARGEST_DELTA && change.count() <= MOST_PARTS);
        let mut update = Update::default();
        update.delta = change.and_then(|change| {
            Delta::replacing(change.len_before(self.len), change.iter().map(|each| (each.range, each.text)))
        });
        (update.view_id, update.rev, update.new_len, update.new_line_count) =
            (view_id, self.revision, self.len, self.lines);
        update.undo_group = latest.and_then(|latest| latest.undo_step?.0.try_into().ok());
        update.author =
            latest.and_then(|latest| latest.plugin).map_or("core".into(), |number| format!("plugin-{number}"));
        update.edit_type = edit_type(latest.map(|latest| latest.cause)).into();
        update
    }

    /// An update that changes nothing. It is the one request that every plugin answers, and answers in order.
    pub(super) fn barrier(&self, view_id: ViewId) -> ToPlugin {
        let mut update = self.update(view_id, Some(&Change::default()), None);
        update.sync = true;
        ToPlugin::Update(update)
    }
}

fn edit_type(cause: Option<Cause>) -> &'static str {
    match cause {
        Some(Cause::Edit(Kind::Typing)) => "insert",
        Some(Cause::Edit(Kind::Newline)) => "newline",
        Some(Cause::Edit(Kind::Deleting)) => "delete",
        Some(Cause::Edit(Kind::Indenting)) => "indent",
        Some(Cause::Travel(Direction::Undo)) => "undo",
        Some(Cause::Travel(Direction::Redo)) => "redo",
        _ => "other",
    }
}

impl Buffer {
    /// Brings the plugin at `at` up to date. Returns false if it cannot be yet.
    pub(super) fn tell_news(&mut self, at: usize) -> bool {
        let attachment = &mut self.plugins[at];
        let (plugin, view_id, told) = (attachment.plugin.clone(), attachment.name, attachment.work.told.take());
        let first_view = self.view(self.plugins[at].views[0]);
        let Some(view) = first_view.filter(|_| plugin.is_listening() && matches!(self.is_loaded(), Ok(true))) else {
            self.plugins[at].work.told = told;
            return false;
        };
        let (mut told, work) =
            (told.unwrap_or_else(|| self.announce(&plugin, view_id, &view.settings)), &self.plugins[at].work);
        if work.is_muted {
            told.is_lost |= told.revision != self.revisions.current();
        } else {
            self.tell_changes(&plugin, view_id, &mut told);
        }
        if told.language != self.language {
            told.language = self.language.clone();
            let (new_lang, syntax_file) = (self.language.name().into(), self.language.syntax_file().map(Into::into));
            plugin.send(false, &ToPlugin::LanguageChanged { view_id, new_lang, syntax_file });
        }
        if told.settings != view.settings {
            plugin.send(
                false,
                &ToPlugin::ConfigChanged { view_id, changes: view.settings.changes_since(&told.settings) },
            );
            told.settings = view.settings.clone();
        }
        if let Some(place) = self.place.as_ref().filter(|_| told.saves != self.saves_done + self.moves) {
            told.saves = self.saves_done + self.moves;
            plugin.send(false, &ToPlugin::DidSave { view_id, path: sendable(&place.path) });
        }
        let shown = self.plugins[at].views.iter().filter(|_| work.wants_visible).filter_map(|&view| self.view(view));
        let ranges: Vec<_> = shown.filter(|view| !view.is_hidden).map(|view| view.visible(&self.text)).collect();
        if told.visible != ranges {
            told.visible.clone_from(&ranges);
            plugin.send(false, &ToPlugin::Visible { view_id, ranges });
        }
        self.plugins[at].work.told = Some(told);
        true
    }

    fn announce(&self, plugin: &Plugin, name: ViewId, settings: &Settings) -> Told {
        let (revision, len, lines) = (self.revisions.current(), self.text.len(), self.text.last_line().0 + 1);
        let buffer_info = vec![BufferInfo {
            buffer_id: self.id.0,
            views: [name],
            rev: revision,
            buf_size: len,
            nb_lines: lines,
            path: self.place.as_ref().map(|place| sendable(&place.path)),
            syntax: self.language.name().into(),
            syntax_file: self.language.syntax_file().map(Into::into),
            config: settings.table(),
        }];
        if plugin.is_initialized.replace(true) {
            plugin.send(false, &ToPlugin::NewBuffer { buffer_info });
        } else {
            plugin.send(false, &ToPlugin::Ping([]));
            plugin.send(false, &ToPlugin::Initialize { plugin_id: plugin.number, buffer_info });
        }
        let (settings, language) = (settings.clone(), self.language.clone());
        Told {
            revision,
            len,
            lines,
            is_lost: false,
            settings,
            language,
            saves: self.saves_done + self.moves,
            visible: Vec::new(),
        }
    }

    fn tell_changes(&self, plugin: &Plugin, name: ViewId, told: &mut Told) {
        match self.revisions.after(told.revision).ok().filter(|_| !told.is_lost) {
            Some(later) if later.len() <= MOST_SEPARATE => {
                for revision in later {
                    (told.revision, told.len, told.lines) = (told.revision + 1, revision.len, revision.lines);
                    plugin.send(true, &ToPlugin::Update(told.update(name, Some(&revision.change), Some(revision))));
                }
            }
            later => {
                let change = later.as_ref().and_then(|_| self.revisions.since(told.revision).ok());
                (told.revision, told.len, told.lines) =
                    (self.revisions.current(), self.text.len(), self.text.last_line().0 + 1);
                told.is_lost = false;
                let update = told.update(name, change.as_ref(), later.and_then(|mut later| later.next_back()));
                plugin.send(true, &ToPlugin::Update(update));
            }
        }
    }
}

/// JSON cannot hold a path that is not UTF-8.
fn sendable(path: &std::path::Path) -> std::path::PathBuf {
    path.to_string_lossy().into_owned().into()
}
