//! The core's notices and refusals, worded for this editor's keys.

use crate::app::App;
use crate::document::file_name;
use crate::protocol::{NoticeKind, Refusal, RefusalKind};

const RELOAD: &str = "\"Reload from the disk\" in Ctrl-P";

pub(crate) fn recovery_offer(what: &str) -> String {
    format!("A crash left unsaved work for {what}. Alt-R recovers it.")
}

impl App {
    /// `message` is the core's own sentence.
    pub(crate) fn show_notice(&mut self, kind: NoticeKind, message: String) {
        self.alert(match kind {
            NoticeKind::Conflict { path } => format!(
                "{} has changed on disk, and holds unsaved text here. Ctrl-S saves over the change; {RELOAD} takes it.",
                file_name(&path)
            ),
            NoticeKind::Removed { path } => {
                format!("{} has been removed from the disk. Ctrl-S writes it again.", file_name(&path))
            }
            NoticeKind::Recoverable { path } => recovery_offer(file_name(&path)),
            NoticeKind::Other => message,
        });
    }

    pub(crate) fn show_refusal(&mut self, refusal: Refusal) {
        self.alert(match refusal.kind {
            RefusalKind::Unsaved => format!("There are unsaved changes. Save them, or {RELOAD}, first."),
            // Saving asks about a conflict, and then overrides it.
            RefusalKind::Conflict | RefusalKind::Other => refusal.message,
        });
    }
}
