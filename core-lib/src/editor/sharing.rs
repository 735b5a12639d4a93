//! For scripts and mirrors: reading, following and changing a buffer by byte offsets and revisions.

use std::ops::Range;

use super::buffer::{Author, Buffer};
use super::execute::check_room_for;
use super::{Client, Spot};
use crate::change::{Bias, Change, Precedence};
use crate::error::{Error, Result};
use crate::history::{Cause, Kind};
use crate::ids::ViewId;
use crate::selection::{Selection, Selections};
use crate::text::Text;
use crate::text::graphemes::floor_grapheme;

/// A range of bytes, and what takes its place.
pub type Replacement = (Range<usize>, String);

/// What brings a copy of a buffer up to date.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Changes {
    /// The revision that they start from.
    pub base: u64,
    /// The one that they lead to.
    pub revision: u64,
    /// In order, each in the text before any is made. `None` if `base` is too far back: read the text again.
    pub replacements: Option<Vec<Replacement>>,
}

/// The revision that a view's client last heard of.
pub(crate) type Subscription = Option<u64>;

impl Buffer {
    fn changes(&self, base: u64, change: Option<Change>) -> Changes {
        let replacements = change.map(|change| change.iter().map(|each| (each.range, each.text.into())).collect());
        Changes { base, revision: self.revisions.current(), replacements }
    }
}

impl Client {
    /// A snapshot of the view's whole text, and its revision.
    pub async fn text_and_revision(&self, view: ViewId) -> Result<(Text, u64)> {
        self.loaded(view).await?;
        self.with(view, |context| (context.buffer.text.clone(), context.buffer.revisions.current()))
    }

    /// Makes [`Client::take_changes`] report what happens after `revision`, or with `None`, nothing.
    pub fn subscribe(&self, view: ViewId, revision: Option<u64>) -> Result<()> {
        self.with(view, |mut context| context.view().subscription = revision)
    }

    /// What has changed since the last call, if the view is subscribed and anything has. Take the screen first.
    pub fn take_changes(&self, view: ViewId) -> Result<Option<Changes>> {
        self.with(view, |mut context| {
            let current = context.buffer.revisions.current();
            let base = context
                .view()
                .subscription
                .as_mut()
                .filter(|told| **told != current)
                .map(|told| std::mem::replace(told, current))?;
            Some(context.buffer.changes(base, context.buffer.revisions.since(base).ok()))
        })
    }

    /// Makes replacements in the text as it was at `revision`, moved over what has changed since. Returns what brings
    /// the caller's copy, which has them already, up to date. A subscription goes on from there.
    pub async fn apply(&self, view: ViewId, revision: u64, replacements: &[Replacement]) -> Result<Changes> {
        self.loaded(view).await?;
        let (missed, reached, subscription) = self.with(view, |mut context| {
            let (author, since) = (context.author(), context.buffer.revisions.since(revision)?);
            let ends = replacements.iter().flat_map(|(range, _)| [range.start, range.end]);
            if !ends.chain([since.len_before(context.buffer.text.len())]).is_sorted() {
                return Err(Error::Invalid(
                    "the changes must be in order, must not overlap, and must lie within the text".into(),
                ));
            }
            let late = Change::replacing(replacements.iter().map(|(range, text)| (range.clone(), text)));
            if !late.fits(&context.buffer.revisions.text_at(revision, &context.buffer.text)?) {
                return Err(Error::Invalid("a change cuts a character in two".into()));
            }
            let (change, (text, shown)) = (late.rebase(&since, Precedence::Last), context.parts());
            check_room_for(&change, text, &shown.settings)?;
            let subscription = shown.subscription.take();
            // A client that keeps a copy in step is an editor with a person at it.
            let author = Author { is_program: self.owner.is_program.get().unwrap_or(subscription.is_none()), ..author };
            context.buffer.commit(change, &author, Cause::Edit(Kind::Single));
            Ok((since.rebase(&late, Precedence::First), context.buffer.revisions.current(), subscription))
        })??;
        self.journaled(view).await;
        self.with(view, |mut context| {
            context.view().subscription = subscription.and(Some(context.buffer.revisions.current()));
            context
                .buffer
                .changes(revision, context.buffer.revisions.since(reached).ok().map(|later| missed.compose(&later)))
        })
    }

    /// The view's selections, each as its anchor and its cursor, with the newest last.
    #[doc(hidden)]
    pub fn selections(&self, view: ViewId) -> Result<Vec<(usize, usize)>> {
        self.with(view, |mut context| {
            let all = &context.view().selections;
            all.others().chain([all.primary()]).map(|one| (one.anchor, one.head)).collect()
        })
    }

    /// Puts the view's one cursor at the start of a place, or as near as the text has one.
    #[doc(hidden)]
    pub async fn go_to(&self, view: ViewId, spot: Spot) -> Result<()> {
        self.loaded(view).await?;
        let offset = self.with(view, |context| spot.range_in(&context.buffer.text).start)?;
        self.select(view, None, &[(offset, offset)]).await
    }

    /// Sets the view's selections, each as its anchor and its cursor, in the text as it was at `revision` or is now.
    pub async fn select(&self, view: ViewId, revision: Option<u64>, ends: &[(usize, usize)]) -> Result<()> {
        self.loaded(view).await?;
        self.with(view, |mut context| {
            let buffer = &*context.buffer;
            let since = buffer.revisions.since(revision.unwrap_or(buffer.revisions.current()))?;
            let len = since.len_before(buffer.text.len());
            let all =
                Selections::new(ends.iter().map(|&(anchor, head)| Selection::new(anchor.min(len), head.min(len))));
            let mut all = all.ok_or_else(|| Error::Invalid("a view needs at least one selection".into()))?;
            all.follow(&since, Bias::Before);
            all.transform(|one| {
                Selection::new(floor_grapheme(&buffer.text, one.anchor), floor_grapheme(&buffer.text, one.head))
            });
            context.select(all, true);
            Ok(())
        })?
    }
}
