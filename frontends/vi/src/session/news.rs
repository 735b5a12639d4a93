//! Takes in what the core tells a session: alerts, and what plugins offer.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use ropewalk_core::direct::Notice;
use ropewalk_core::{Event, PluginCommand, PluginEvent, ViewId};

use super::Session;
use crate::cell::RefCell;
use crate::ex::review::clash_count;
use crate::messages::Kind;

const RECOVERY: &str = "Use :recover to take it up, or :recover! to discard it";

fn in_vi_words(session: &Session, notice: &Notice) -> String {
    match notice {
        Notice::Changed { .. } => format!("{notice} (]c, :Changes)"),
        Notice::Pointed { path, line, by, message } => {
            let colon = if message.is_empty() { "" } else { ": " };
            format!("{by} points at a place (:e +{} {}){colon}{message}", line.0 + 1, session.shortened(path))
        }
        Notice::Conflict(path, clashes @ 1..) => {
            let (name, clashes) = (session.shortened(path), clash_count(*clashes));
            format!("\"{name}\" has changed on disk: {clashes} (]c, :Settle), so saving needs :w!")
        }
        Notice::Conflict(path, _) => {
            format!("{} has changed on disk, and there is unsaved work here; saving needs :w!", path.display())
        }
        Notice::Recoverable(path) => format!("{} has unsaved work from before", path.display()),
        Notice::Guessed(path, encoding) => {
            let name = Path::new(path.file_name().unwrap_or_default()).display();
            format!("\"{name}\" is read as {}, which is a guess (:e ++enc= takes another)", encoding.to_lowercase())
        }
        _ => notice.to_string(),
    }
}

/// The messages on the screen that warn of files, each with those that are still not as they should be.
#[derive(Default)]
pub(super) struct Warnings(RefCell<Vec<(String, Vec<PathBuf>)>>);

/// The last message about each program's changes, by its name. The next one takes its place on the screen.
#[derive(Default)]
pub(super) struct Announcements(RefCell<BTreeMap<String, String>>);

/// By view and by the plugin's name.
#[derive(Default)]
pub struct Plugins(RefCell<BTreeMap<(ViewId, String), Offer>>);

#[derive(Default)]
struct Offer {
    commands: Vec<PluginCommand>,
    status: BTreeMap<String, String>,
}

impl Plugins {
    /// Each with its plugin's name.
    pub fn commands(&self, view: ViewId) -> Vec<(String, PluginCommand)> {
        let offers = self.0.borrow();
        let here = offers.iter().filter(|((of, _), _)| *of == view);
        here.flat_map(|((_, name), offer)| offer.commands.iter().map(|command| (name.clone(), command.clone())))
            .collect()
    }

    /// Whether one of the view's plugins answers that kind of question.
    pub(crate) fn answers(&self, view: ViewId, kind: &str) -> bool {
        let offers = self.0.borrow();
        let mut here = offers.iter().filter(|((of, _), _)| *of == view).flat_map(|(_, offer)| &offer.commands);
        here.any(|command| command.rpc_cmd.method == kind)
    }

    pub fn status(&self, view: ViewId) -> Vec<String> {
        let offers = self.0.borrow();
        offers.iter().filter(|((of, _), _)| *of == view).flat_map(|(_, offer)| offer.status.values().cloned()).collect()
    }
}

impl Session {
    pub(super) async fn follow_news(self: Rc<Self>) {
        loop {
            self.take_news();
            tokio::select! {
                biased;
                () = self.client.woken() => {}
                _ = self.ended() => return,
            }
        }
    }

    pub fn take_news(&self) {
        for event in self.client.take_events() {
            self.touch();
            match event {
                Event::Alert(text) => self.messages.add(Kind::Warning, &text),
                Event::Notice(notice) => self.take_notice(&notice),
                // It comes for each view of the buffer.
                Event::Recoverable(_) if self.messages.shown.borrow().back().is_some_and(|it| it.text == RECOVERY) => {}
                Event::Recoverable(_) => self.messages.add(Kind::Warning, RECOVERY),
                // A buffer that no window shows is never drawn, which is what has changes announced.
                Event::Redraw(view) if self.ui.is_attached() && self.is_holder(view) => {
                    self.client.announce_changes(view)
                }
                Event::ListChanged(_) => self.update_picker(),
                Event::Opened(view, _) => drop(self.hold_by(view)),
                Event::Plugin(view, name, event) => self.hear_plugin(view, name, event),
                _ => {}
            }
        }
    }

    fn take_notice(&self, notice: &Notice) {
        let mut warnings = self.warnings.0.borrow_mut();
        warnings.retain(|(text, _)| self.messages.shown.borrow().iter().any(|shown| shown.text == *text));
        if let Notice::Settled(settled) = notice {
            warnings.iter_mut().for_each(|(_, paths)| paths.retain(|path| path != settled));
            for (text, _) in warnings.extract_if(.., |(_, paths)| paths.is_empty()) {
                self.messages.shown.borrow_mut().retain(|shown| shown.text != text);
            }
            return;
        }
        let text = in_vi_words(self, notice);
        if let Notice::Changed { by, .. } = notice {
            let earlier = self.announcements.0.borrow_mut().insert(by.clone(), text.clone());
            self.messages.shown.borrow_mut().retain(|shown| Some(&shown.text) != earlier.as_ref());
            return self.messages.add_passing(&text);
        }
        let is_warning = !matches!(notice, Notice::Guessed(..) | Notice::Pointed { .. });
        self.messages.add(if is_warning { Kind::Warning } else { Kind::Message }, &text);
        let paths: Vec<_> = notice.unsettled_paths().into_iter().map(PathBuf::from).collect();
        warnings.extend((!paths.is_empty()).then_some((text, paths)));
    }

    fn hear_plugin(&self, view: ViewId, name: String, event: PluginEvent) {
        let mut offers = self.plugins.0.borrow_mut();
        offers.retain(|(view, _), _| self.editor.core.buffer_of(*view).is_some());
        let key = (view, name);
        match event {
            PluginEvent::Stopped | PluginEvent::Crashed => drop(offers.remove(&key)),
            PluginEvent::Commands(commands) => offers.entry(key).or_default().commands = commands,
            PluginEvent::StatusAdded { key: item, value, .. } | PluginEvent::StatusChanged(item, value) => {
                offers.entry(key).or_default().status.insert(item, value);
            }
            PluginEvent::StatusRemoved(item) => drop(offers.entry(key).or_default().status.remove(&item)),
            PluginEvent::Hover(_, text) if text.is_empty() => {
                self.messages.add(Kind::Echo, "Nothing is known about this")
            }
            PluginEvent::Hover(_, text) => self.show_hover(text),
            _ => {}
        }
    }
}
