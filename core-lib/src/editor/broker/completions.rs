//! Passes on a plugin's completions, and puts in the one that is chosen.

use std::ops::Range;
use std::time::Duration;

use ropewalk_plugin::protocol::{Completion, Edits, Question, Source, Splice};
use serde_json::json;
use tokio::time::timeout;

use super::edits::checked;
use super::questions::Asking;
use super::{Answer, Menu, PluginReply};
use crate::change::{Bias, Change, Precedence};
use crate::commands::words;
use crate::editor::buffer::{Author, Buffer};
use crate::editor::execute::check_room_for;
use crate::editor::{Client, ViewContext};
use crate::error::{Error, Result};
use crate::event::{Event, PluginEvent};
use crate::history::{Cause, Kind};
use crate::ids::ViewId;
use crate::snippet::{self, Stop};

const NOTHING: &str = "There is nothing to complete here";
const MOST_COMPLETIONS: usize = 1000;
/// A cursor this many bytes past the start of a word is no longer typing it.
const LONGEST_PREFIX: usize = 1000;
/// How long a chosen item waits for its import. One that comes later is added then.
const RESOLVE_PATIENCE: Duration = Duration::from_millis(500);

/// What choosing a completion does.
pub struct Expansion {
    /// To the text as it is now.
    pub change: Change,
    /// The places of its snippet, in the text after the change.
    pub stops: Vec<Stop>,
}

impl Buffer {
    /// What a completion changes besides the word, as that applies now.
    fn further_changes(&self, revision: u64, splices: &[Splice]) -> Result<Change> {
        let then = self.revisions.text_at(revision, &self.text)?;
        Ok(checked(splices, &then)?.rebase(&self.revisions.since(revision)?, Precedence::First))
    }
}

impl ViewContext<'_> {
    /// What the user has typed of a word that started at `start` before `since`. `None` if the cursor has left it.
    fn word_from(&mut self, start: usize, since: &Change) -> Option<Range<usize>> {
        let (text, view) = self.parts();
        let (start, cursor) =
            (since.map(start.min(since.len_before(text.len())), Bias::Before), view.selections.primary().head);
        let is_near = start <= cursor && cursor - start <= LONGEST_PREFIX && text.floor(start) == start;
        (is_near && text.line_of(start) == text.line_of(cursor)).then_some(start..cursor)
    }

    fn expansion(&mut self, revision: u64, start: usize, item: &Completion, resolved: &Change) -> Result<Expansion> {
        let since = self.buffer.revisions.since(revision)?;
        let word = self.word_from(start, &since);
        let word = word.ok_or_else(|| Error::Invalid("the cursor has left the word to complete".into()))?;
        let then = self.buffer.revisions.text_at(revision, &self.buffer.text)?;
        let others = checked(&item.changes, &then)?.rebase(&since, Precedence::Last);
        let mut all: Vec<_> = others.iter().chain(resolved.iter()).map(|it| Splice::new(it.range, it.text)).collect();
        all.sort_by_key(|splice| (splice.start, splice.end));
        let (text, view) = self.parts();
        let (inserted, mut stops) = match &item.snippet {
            Some(snippet) => snippet::lay_out(snippet, text, word.start, &view.settings)?,
            None => (item.text.clone(), Vec::new()),
        };
        let index = all.partition_point(|other| other.end <= word.start);
        all.insert(index, Splice::new(word.clone(), inserted));
        let change = checked(&all, text)?;
        let moved = |at: usize, earlier: &Splice| at + earlier.text.len() - (earlier.end - earlier.start);
        let new_start = all[..index].iter().fold(word.start, moved);
        stops.iter_mut().flatten().for_each(|range| *range = new_start + range.start..new_start + range.end);
        Ok(Expansion { change, stops })
    }
}

impl Asking {
    pub(super) fn resolved(&self, mut edits: Vec<Edits>) -> Result<Answer> {
        match (edits.pop(), edits.is_empty()) {
            (None, _) => Ok(Answer::Nothing),
            (Some(Edits { source: Source::Buffer { view_id, rev }, changes, .. }), true)
                if view_id == self.buffer_name =>
            {
                Ok(Answer::Resolved { rev, changes })
            }
            _ => Err(self.plugin.failed("may change only the completion's own buffer")),
        }
    }

    pub(super) fn offer(&self, revision: u64, start: usize, mut items: Vec<Completion>) -> Result<Answer> {
        let (prefix, has_left) = self.core.try_with_view(self.view, |mut context| {
            let [since, since_asked] = [revision, self.revision].map(|then| context.buffer.revisions.since(then));
            let word = context.word_from(start, &since?);
            let has_moved = since_asked?.map(self.cursor, Bias::After) != context.view().selections.primary().head;
            let prefix = word.map(|word| context.buffer.text.slice(word).into_owned());
            Ok::<_, Error>((prefix.clone().unwrap_or_default(), has_moved && prefix.is_none()))
        })??;
        items.truncate(if has_left { 0 } else { MOST_COMPLETIONS });
        items.iter_mut().filter(|item| item.label.is_empty()).for_each(|item| item.label = item.text.clone());
        let message = items.is_empty().then(|| NOTHING.into());
        let menu = Menu { rev: revision, start, prefix, items, message };
        if self.shows {
            let event = PluginEvent::Completions(json!(menu));
            self.owner.send_if_heard(Event::Plugin(self.view, self.plugin.name().into(), event));
        }
        Ok(Answer::Menu(menu))
    }
}

impl Client {
    /// Offers the words around the cursor that start as the one there does, as a plugin would offer its own.
    #[doc(hidden)]
    pub async fn complete_words(&self, view: ViewId) -> Result<Menu> {
        self.loaded(view).await?;
        self.with(view, |mut context| {
            let rev = context.buffer.revisions.current();
            let (text, view) = context.parts();
            let (typed, words) = words::completions(text, view.selections.primary().head);
            let item = |word: String| {
                let mut item = Completion::default();
                (item.label, item.text) = (word.clone(), word);
                item
            };
            let message = words.is_empty().then(|| NOTHING.into());
            Menu {
                rev,
                start: typed.start,
                prefix: text.slice(typed).into(),
                items: words.into_iter().map(item).collect(),
                message,
            }
        })
    }

    /// Asks for the menu that a typed character opens by itself, at `offset` or at the cursor. Where there is none, for
    /// whatever cause, the reply has no items and no message. With `shows`, a menu is also an event.
    #[doc(hidden)]
    pub async fn complete_as_typed(&self, view: ViewId, offset: Option<usize>, shows: bool) -> Result<PluginReply> {
        let (question, empty) = self.with(view, |mut context| {
            let rev = context.buffer.revisions.current();
            let (text, view) = context.parts();
            let start = text.floor(offset.unwrap_or(view.selections.primary().head));
            let typed = text.chars_before(start).next().filter(|_| view.settings.complete_as_you_type);
            let is_word = |c: char| c.is_alphanumeric() || c == '_';
            let question = typed.map(|c| if is_word(c) { Question::Complete } else { Question::TriggerCompletion });
            (question, Menu { rev, start, prefix: String::new(), items: Vec::new(), message: None })
        })?;
        self.cancel_completion(view);
        let name = question.as_ref().map(|it| self.running_plugin_answering(view, it.kind())).transpose()?.flatten();
        let Some((question, name)) = question.zip(name) else { return Ok(PluginReply::ready(Answer::Menu(empty))) };
        let asked = self.ask_plugin(view, &name, question, offset, false).await;
        let owner = self.owner.clone();
        Ok(PluginReply::new(async move {
            let menu = match async { asked?.answer().await }.await {
                Ok(Answer::Menu(menu)) if !menu.items.is_empty() => menu,
                _ => return Ok(Answer::Menu(empty)),
            };
            if shows {
                owner.send_if_heard(Event::Plugin(view, name, PluginEvent::Completions(json!(menu))));
            }
            Ok(Answer::Menu(menu))
        }))
    }

    /// What [`Self::apply_completion`] would do. The caller must make the change before it waits for anything.
    #[doc(hidden)]
    pub async fn expand_completion(
        &self,
        view: ViewId,
        revision: u64,
        start: usize,
        item: &Completion,
    ) -> Result<Expansion> {
        self.loaded(view).await?;
        // An item that no longer fits is refused before a plugin is troubled with it.
        self.with(view, |mut context| context.expansion(revision, start, item, &Change::default()))??;
        self.cancel_completion(view);
        let resolved = match item.id {
            Some(id) => self.resolve_completion(view, id).await,
            None => Ok(Change::default()),
        };
        let resolved = resolved.inspect_err(|error| self.owner.alert(unresolved(error))).unwrap_or_default();
        self.with(view, |mut context| context.expansion(revision, start, item, &resolved))?
    }

    /// The further changes of an item. If the plugin is slow there are none, and they are made when they come.
    async fn resolve_completion(&self, view: ViewId, id: u64) -> Result<Change> {
        let reply = self.ask_plugins(view, Question::ResolveCompletion { id }, None, false).await?;
        let core = self.core.clone();
        let mut resolving = Box::pin(async move {
            let Answer::Resolved { rev, changes } = reply.answer().await? else { return Ok(Change::default()) };
            core.try_with_view(view, |context| context.buffer.further_changes(rev, &changes))?
        });
        if let Ok(change) = timeout(RESOLVE_PATIENCE, &mut resolving).await {
            return change;
        }
        let (core, owner) = (self.core.clone(), self.owner.clone());
        tokio::task::spawn_local(async move {
            let add = |change: Change| {
                core.try_with_view(view, |mut context| {
                    let author = Author { view: None, ..context.author() };
                    let (text, shown) = context.parts();
                    check_room_for(&change, text, &shown.settings)?;
                    context.buffer.commit(change, &author, Cause::Edit(Kind::Joining));
                    Ok(())
                })?
            };
            match resolving.await.and_then(add) {
                Ok(()) | Err(Error::Cancelled | Error::NoSuchView(_)) => {}
                Err(error) => owner.alert(unresolved(&error)),
            }
        });
        Ok(Change::default())
    }

    /// Puts a completion in the place of the text from `start`, as that was at `revision`, to the cursor. With the
    /// item's other changes, that is one undo step. It waits up to half a second for a plugin to name more of those,
    /// and selects the first place of a snippet.
    pub async fn apply_completion(&self, view: ViewId, revision: u64, start: usize, item: &Completion) -> Result<()> {
        let Expansion { change, stops } = self.expand_completion(view, revision, start, item).await?;
        self.with(view, |mut context| {
            let (author, (text, shown)) = (context.author(), context.parts());
            check_room_for(&change, text, &shown.settings)?;
            shown.reveal_cursor();
            context.buffer.commit(change, &author, Cause::Edit(Kind::Single));
            if let Some(selections) = context.enter_snippet(stops) {
                context.select(selections, false);
            }
            Ok(())
        })?
    }
}

fn unresolved(error: &Error) -> String {
    format!("The completion may lack an import: {error}")
}
