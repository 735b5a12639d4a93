//! Going to other authors' changes, keeping and reverting them, and settling clashes with the disk.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::json;

use crate::app::App;
use crate::dialogs::Entry;
use crate::end::Flow;
use crate::protocol::{Decided, Hunk, Settled, Stop, Writer};
use crate::wording::{counted, hunk_keys, hunk_title};

#[derive(Clone, Copy)]
pub(crate) enum Verdict {
    Keep,
    Revert,
}

impl Verdict {
    fn method(self) -> &'static str {
        match self {
            Self::Keep => "keep_changes",
            Self::Revert => "revert_changes",
        }
    }
}

/// Which lines settle a clash.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Side {
    Mine,
    Theirs,
    Both,
}

impl App {
    /// `method` is `next_change` or `previous_change`.
    pub(crate) fn go_to_change(&mut self, method: &str) -> Flow {
        match self.fetch::<Option<Stop>>(method, json!({}))? {
            Some(Some(Stop { view_id, change, index, count })) => {
                self.current = self.documents.iter().position(|it| it.view == view_id).unwrap_or(self.current);
                self.introduce(&change, &format!(" {} of {count}", index.saturating_add(1)));
            }
            Some(None) => self.say("There are no changes to review."),
            None => {}
        }
        Ok(())
    }

    /// Says whose hunk the cursor has come to, and what can be done with it. `place` is such as ` 2 of 5`.
    fn introduce(&mut self, hunk: &Hunk, place: &str) {
        let keys = hunk_keys(hunk).map(|(key, does)| format!("{key} {does}"));
        self.say(format!("{}. Alt-I show, {}", hunk_title(hunk, place), keys.join(", ")));
    }

    /// If there is none, the user is told.
    pub(super) fn hunk_at_cursor(&mut self) -> Flow<Option<Hunk>> {
        let Some(mut found) = self.fetch::<Vec<Hunk>>("list_changes", json!({"at": "cursor"}))? else {
            return Ok(None);
        };
        if found.is_empty() {
            self.say("There is no change to review in this line. F7 goes to the next.");
        }
        Ok(found.pop())
    }

    /// On a clash, keeping takes the buffer's lines and reverting takes the file's.
    pub(crate) fn decide_hunk(&mut self, verdict: Verdict) -> Flow {
        let Some(hunk) = self.hunk_at_cursor()? else { return Ok(()) };
        match verdict {
            Verdict::Keep if hunk.clash => self.settle_clash(Side::Mine)?,
            Verdict::Revert if hunk.clash => self.settle_clash(Side::Theirs)?,
            _ => {
                let decided = self.fetch(verdict.method(), json!({"at": "cursor"}))?;
                decided.into_iter().for_each(|decided| self.report(verdict, &decided));
            }
        }
        Ok(())
    }

    pub(crate) fn decide_file(&mut self, verdict: Verdict) -> Flow {
        let decided = self.fetch(verdict.method(), json!({}))?;
        decided.into_iter().for_each(|decided| self.report(verdict, &decided));
        Ok(())
    }

    pub(crate) fn decide_author(&mut self, verdict: Verdict) -> Flow {
        let mut counts = BTreeMap::<String, usize>::new();
        for hunk in self.all_hunks()?.into_iter().filter(|hunk| !hunk.clash) {
            *counts.entry(hunk.author).or_default() += 1;
        }
        let entries: Vec<_> =
            counts.into_iter().map(|(name, count)| Entry::new(name, counted(count, "change"))).collect();
        let label = match verdict {
            Verdict::Keep => "Keep all by:",
            Verdict::Revert => "Revert all by:",
        };
        let Some(chosen) = self.pick_change(label, &entries)? else { return Ok(()) };
        match self.try_call(verdict.method(), json!({"author": entries[chosen].title}))? {
            Ok(decided) => self.report(verdict, &decided),
            Err(refusal) => self.show_refusal(refusal),
        }
        Ok(())
    }

    fn report(&mut self, verdict: Verdict, Decided { count, buffers }: &Decided) {
        let changes = counted(*count, "change");
        let text = match (verdict, buffers.len()) {
            (_, 0) => "This file has no changes to keep or revert.".into(),
            (Verdict::Keep, 1) => format!("Kept {changes}."),
            (Verdict::Keep, files) => format!("Kept {changes} in {files} files."),
            (Verdict::Revert, 1) => format!("Reverted {changes}. Ctrl-Z takes that back."),
            (Verdict::Revert, files) => format!("Reverted {changes} in {files} files. Ctrl-Z in each takes that back."),
        };
        let has_more = self.documents.iter().any(|document| !document.unreviewed.is_empty());
        self.say(if has_more { text + " F7 goes on." } else { text });
    }

    pub(crate) fn settle_clash(&mut self, side: Side) -> Flow {
        let Some(Settled { left }) = self.fetch("settle_clash", json!({"at": "cursor", "side": side}))? else {
            return Ok(());
        };
        let done = match side {
            Side::Mine => "Kept your lines",
            Side::Theirs => "Took the lines from the disk",
            Side::Both => "Kept both sides",
        };
        self.say(match left {
            0 => format!("{done}. No clash is left in this file."),
            _ => format!("{done}. {} left; F7 goes on.", counted(left, "clash")),
        });
        Ok(())
    }

    /// Goes to the first one of the current file.
    pub(super) fn go_to_clash(&mut self) -> Flow {
        let all: Vec<Hunk> = self.fetch("list_changes", json!({}))?.unwrap_or_default();
        let first = all.iter().position(|hunk| hunk.clash);
        first.map_or(Ok(()), |index| self.go_to_hunk(&all, index))
    }

    /// Those of every buffer that the daemon has.
    fn all_hunks(&mut self) -> Flow<Vec<Hunk>> {
        Ok(self.try_call("list_changes", json!({}))?.map_err(|refusal| self.show_refusal(refusal)).unwrap_or_default())
    }

    /// As [`App::pick`], but it opens no empty list.
    fn pick_change(&mut self, label: &str, entries: &[Entry]) -> Flow<Option<usize>> {
        if !entries.is_empty() {
            return self.pick(label, entries);
        }
        self.mention("There are no changes to review.");
        Ok(None)
    }

    /// The current document must show the buffer of `all[index]`.
    fn go_to_hunk(&mut self, all: &[Hunk], index: usize) -> Flow {
        let hunk = &all[index];
        let count_in = |hunks: &[Hunk]| hunks.iter().filter(|other| other.buffer_id == hunk.buffer_id).count();
        if self.edit_and_wait("goto_line", json!({"line": hunk.line}))? {
            self.introduce(hunk, &format!(" {} of {}", count_in(&all[..=index]), count_in(all)));
        }
        Ok(())
    }

    pub(crate) fn who_wrote(&mut self) -> Flow {
        match self.fetch("who_wrote", json!({}))? {
            Some(Writer { author: Some(author), time }) => self.say(format!("Written by {author}, {time}.")),
            Some(_) => self.say("This text is older than the file's history."),
            None => {}
        }
        Ok(())
    }

    pub(crate) fn go_to_pointed(&mut self) -> Flow {
        let Some((path, line)) = self.pointed.clone() else {
            self.say("Nobody has pointed out a place.");
            return Ok(());
        };
        match self.show_file(&path)? {
            Ok(()) => self.edit("goto_line", json!({"line": line})),
            Err(refusal) => self.show_refusal(refusal),
        }
        Ok(())
    }

    pub(crate) fn toggle_review_typing(&mut self) -> Flow {
        let is_on = !self.document().settings.review_typing;
        self.link.notify("modify_user_config", json!({"domain": "general", "changes": {"review_typing": is_on}}));
        self.say(format!("Other people's typing is {} marked for review.", if is_on { "now" } else { "no longer" }));
        Ok(())
    }
}
