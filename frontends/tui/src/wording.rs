//! The core's notices and refusals, worded for this editor's keys.

use crate::app::{App, Notice};
use crate::document::file_name;
use crate::protocol::{Hunk, NoticeKind, Refusal, RefusalKind};

const RELOAD: &str = "\"Reload from the disk\" in Ctrl-P";

pub(crate) fn recovery_offer(what: &str) -> String {
    format!("A crash left unsaved work for {what}. Alt-R recovers it.")
}

/// Such as `1 change` or `2 clashes`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    let ending = if noun.ends_with("sh") { "es" } else { "s" };
    format!("{count} {noun}{}", if count == 1 { "" } else { ending })
}

/// `place` is empty, or such as ` 2 of 5`.
pub(crate) fn hunk_title(hunk: &Hunk, place: &str) -> String {
    match hunk.clash {
        true => format!("Change{place} clashes with the disk"),
        false => format!("Change{place} by {}, {}", hunk.author, hunk.time),
    }
}

/// The keys that decide a hunk, each with what it does there.
pub(crate) fn hunk_keys(hunk: &Hunk) -> [(&'static str, &'static str); 2] {
    if hunk.clash { [("Alt-K", "mine"), ("Alt-J", "theirs")] } else { [("Alt-K", "keep"), ("Alt-J", "revert")] }
}

impl App {
    /// `message` is the core's own sentence.
    pub(crate) fn show_notice(&mut self, kind: NoticeKind, message: String) {
        let unsettled = kind.unsettled_paths();
        let text = match kind {
            NoticeKind::Settled { path } => return self.withdraw_notice(&path),
            NoticeKind::Guessed { path, encoding } => return self.mention_guess(&path, &encoding),
            NoticeKind::Changed { by } => return self.mention_changes(by, message),
            NoticeKind::Pointed { path, line, by, text } => return self.mention_place(path, line, &by, &text),
            NoticeKind::Conflict { path, clashes: clashes @ 1.. } => format!(
                "{} has changed on disk: {} with your text. F7 goes there.\n{RELOAD} drops your text instead.",
                file_name(&path),
                counted(clashes, "clash")
            ),
            NoticeKind::Conflict { path, .. } => format!(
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
        self.notice = Some(Notice { text, is_alert: true, unsettled, ..Notice::default() });
    }

    /// It joins what is being said of other programs. The status line has a count too, so this gives way to any alert.
    fn mention_changes(&mut self, by: String, message: String) {
        if self.has_alert() {
            return;
        }
        let mut changes = self.notice.take().unwrap_or_default().changes;
        changes.insert(by, message);
        let sentences: String = changes.values().flat_map(|message| [message, ". "]).collect();
        self.notice = Some(Notice { text: sentences + "F7 reviews them.", changes, ..Notice::default() });
    }

    fn mention_place(&mut self, path: String, line: usize, by: &str, remark: &str) {
        let place = format!("{by} points at {}:{}", file_name(&path), line.saturating_add(1));
        let remark = if remark.is_empty() { String::new() } else { format!("\n{remark}") };
        self.say(format!("{place}. \"Go to the place\" in Ctrl-P shows it.{remark}"));
        self.pointed = Some((path, line));
    }

    fn withdraw_notice(&mut self, path: &str) {
        self.notice.take_if(|notice| {
            notice.unsettled.extract_if(.., |it| it == path).count() > 0 && notice.unsettled.is_empty()
        });
    }

    /// The status line says so too, so this gives way to any alert.
    fn mention_guess(&mut self, path: &str, encoding: &str) {
        self.mention(format!(
            "{} is read as {encoding}, which is a guess. Ctrl-P has other encodings.",
            file_name(path)
        ));
    }

    pub(crate) fn show_refusal(&mut self, refusal: Refusal) {
        self.alert(match refusal.kind {
            RefusalKind::Unsaved { .. } => format!("There are unsaved changes. Save them, or {RELOAD}, first."),
            // A question comes before the others are overridden.
            _ => refusal.message,
        });
    }
}
