//! Passes on a plugin's completions, and puts in the one that is chosen.

use ropewalk_plugin::protocol::{Completion, Splice};
use serde_json::json;

use super::edits::checked;
use super::questions::Asking;
use super::{Answer, Menu};
use crate::change::{Bias, Change, Precedence};
use crate::commands::words;
use crate::editor::execute::check_room_for;
use crate::editor::{Client, ViewContext};
use crate::error::{Error, Result};
use crate::event::{Event, PluginEvent};
use crate::history::{Cause, Kind};
use crate::ids::ViewId;

const NOTHING: &str = "There is nothing to complete here";
const MOST_COMPLETIONS: usize = 1000;
/// A cursor this many bytes past the start of a word is no longer typing it.
const LONGEST_PREFIX: usize = 1000;

impl ViewContext<'_> {
    /// What the user has typed of a word that started at `start` before `since`. `None` if the cursor has left it.
    fn word_from(&mut self, start: usize, since: &Change) -> Option<std::ops::Range<usize>> {
        let (text, view) = self.parts();
        let (start, cursor) =
            (since.map(start.min(since.len_before(text.len())), Bias::Before), view.selections.primary().head);
        let is_near = start <= cursor && cursor - start <= LONGEST_PREFIX && text.floor(start) == start;
        (is_near && text.line_of(start) == text.line_of(cursor)).then_some(start..cursor)
    }

    fn completion(&mut self, revision: u64, start: usize, item: &Completion) -> Result<Change> {
        let since = self.buffer.revisions.since(revision)?;
        let word = self.word_from(start, &since);
        let word = word.ok_or_else(|| Error::Invalid("the cursor has left the word to complete".into()))?;
        let then = self.buffer.revisions.text_at(revision, &self.buffer.text)?;
        let others = checked(&item.changes, &then)?.rebase(&since, Precedence::Last);
        let mut all: Vec<_> = others.iter().map(|each| Splice::new(each.range, each.text)).collect();
        all.insert(all.partition_point(|other| other.end <= word.start), Splice::new(word, &item.text));
        checked(&all, &self.buffer.text)
    }
}

impl Asking {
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

    /// The change that [`Self::apply_completion`] would make.
    #[doc(hidden)]
    pub fn completion(&self, view: ViewId, revision: u64, start: usize, item: &Completion) -> Result<Change> {
        self.with(view, |mut context| context.completion(revision, start, item))?
    }

    /// Puts a completion in the place of the text from `start`, as that was at `revision`, to the cursor. With the
    /// item's other changes, that is one undo step.
    pub async fn apply_completion(&self, view: ViewId, revision: u64, start: usize, item: &Completion) -> Result<()> {
        self.loaded(view).await?;
        self.with(view, |mut context| {
            let change = context.completion(revision, start, item)?;
            let (author, (text, shown)) = (context.author(), context.parts());
            check_room_for(&change, text, &shown.settings)?;
            shown.reveal_cursor();
            context.buffer.commit(change, &author, Cause::Edit(Kind::Single));
            Ok(())
        })?
    }
}
