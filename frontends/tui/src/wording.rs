//! The core's notices and refusals, worded for this editor's keys.

use crate::app::{App, Notice};
use crate::document::file_name;
use crate::protocol::{NoticeKind, Refusal, RefusalKind};

const RELOAD: &str = "\"Reload from the disk\" in Ctrl-P";

pub(crate) fn recovery_offer(what: &str) -> String {
    format!("A crash left unsaved work for {what}. Alt-R recovers it.")
}

impl App {
    /// `message` is the core's own sentence.
    pub(crate) fn show_notice(&mut self, kind: NoticeKind, message: String) {
        let unsettled = kind.unsettled_paths();
        let text = match kind {
            NoticeKind::Settled { path } => return self.withdraw_notice(&path),
            NoticeKind::Guessed { path, encoding } => return self.mention_guess(&path, &encoding),
            NoticeKind::Conflict { path } => format!(
                "{} has changed on disk, and holds unsaved text here. Ctrl-S saves over the change; {RELOAD} takes it.",
                file_name(&path)
            ),
            NoticeKind::Removed { path } => {
                format!("{} has been removed from the disk. Ctrl-S writes it again.", file_name(&path))
            }
            NoticeKind::Recoverable { path } => recovery_offer(file_name(&path)),
            NoticeKind::Reloaded { path, by } => {
                format!(
                    "{by} has reloaded {}, which dropped its unsaved text. An undo by {by} brings that back.",
                    file_name(&path)
                )
            }
            NoticeKind::Unreadable { .. } | NoticeKind::Several { .. } | NoticeKind::Other => message,
        };
        self.notice = Some(Notice { text, is_alert: true, unsettled });
    }

    fn withdraw_notice(&mut self, path: &str) {
        self.notice.take_if(|notice| {
            notice.unsettled.extract_if(.., |it| it == path).count() > 0 && notice.unsettled.is_empty()
        });
    }

    /// The status line says so too, so this gives way to any alert.
    fn mention_guess(&mut self, path: &str, encoding: &str) {
        if self.notice.as_ref().is_none_or(|notice| !notice.is_alert) {
            self.say(format!(
                "{} is read as {encoding}, which is a guess. Ctrl-P has other encodings.",
                file_name(path)
            ));
        }
    }

    pub(crate) fn show_refusal(&mut self, refusal: Refusal) {
        self.alert(match refusal.kind {
            RefusalKind::Unsaved { .. } => format!("There are unsaved changes. Save them, or {RELOAD}, first."),
            // A question comes before the others are overridden.
            _ => refusal.message,
        });
    }
}
