//! Lists of the places that a plugin answers with: references, symbols and the like.

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use ropewalk_plugin::protocol::Question;
use tokio::time::{Instant, timeout_at};

use super::LARGEST_PREVIEWED;
use super::entry::{Entry, Locator, Origin, Revisions, Spot, excerpt};
use super::list::{Feed, Outline};
use super::sources::fill;
use crate::editor::{Answer, Client, Editor, Position};
use crate::error::Result;
use crate::files::{Hints, load};
use crate::ids::{BufferId, ViewId};
use crate::text::Text;

/// The list of diagnostics waits this long for those of files that are not open.
const DIAGNOSTICS_PATIENCE: Duration = Duration::from_secs(1);

/// A file or a buffer, with its text if that is at hand.
type Source = (Arc<Origin>, Option<Text>);

impl Client {
    pub(super) async fn feed_answer(
        &self,
        view: ViewId,
        question: Question,
        offset: Option<usize>,
        feed: &Arc<Feed>,
    ) -> Result<Outline> {
        let reply = self.ask_plugins(view, question, offset, false).await?;
        Ok(self.feed_places(self.core.buffer_of(view), feed, async move {
            match reply.answer().await {
                Ok(Answer::Locations { locations, message } | Answer::Definitions { locations, message, .. }) => {
                    (locations, message)
                }
                other => (Vec::new(), other.err().map(|cause| cause.to_string())),
            }
        }))
    }

    /// Asks about one of the client's views in each language. A plugin that fails or is slow adds nothing.
    pub(super) async fn feed_unopened_diagnostics(&self, feed: &Arc<Feed>) -> Outline {
        let (question, mut replies) = (Question::UnopenedDiagnostics, Vec::new());
        for view in self.view_per_language() {
            if self.running_plugin_answering(view, question.kind()).is_ok_and(|name| name.is_some()) {
                replies.extend(self.ask_plugins(view, question.clone(), None, false).await);
            }
        }
        self.feed_places(None, feed, async move {
            let (mut all, deadline) = (Vec::new(), Instant::now() + DIAGNOSTICS_PATIENCE);
            for reply in replies {
                if let Ok(Ok(Answer::Locations { locations, .. })) = timeout_at(deadline, reply.answer()).await {
                    all.extend(locations);
                }
            }
            // One server may serve two languages.
            let mut seen = HashSet::new();
            all.retain(|it| seen.insert((it.path.clone(), it.line, it.column, it.label.clone())));
            (all, None)
        })
    }

    fn view_per_language(&self) -> Vec<ViewId> {
        let (editor, mut languages) = (self.core.0.editor.borrow(), HashSet::new());
        let loaded = editor.buffers.values().rev().filter(|buffer| !buffer.plugins.is_empty());
        let own = loaded.filter_map(|buffer| {
            let view = buffer.views.iter().find(|view| Rc::ptr_eq(&view.owner, &self.owner))?;
            languages.insert(buffer.language.name()).then_some(view.id)
        });
        own.collect()
    }

    /// `found` gives the places, and a message for the user.
    fn feed_places(
        &self,
        asker: Option<BufferId>,
        feed: &Arc<Feed>,
        found: impl Future<Output = (Vec<Position>, Option<String>)> + 'static,
    ) -> Outline {
        let (outline, hints) = (self.outline(), self.general_settings().encoding_hints());
        let (core, feed, revisions) = (self.core.clone(), feed.clone(), outline.revisions.clone());
        let folder = self.resolve(Path::new("."));
        tokio::task::spawn_local(async move {
            let (places, message) = found.await;
            message.into_iter().for_each(|message| feed.complain(message));
            let editor = core.0.editor.borrow();
            revisions.renew(&editor);
            let sources = sources_of(&editor, &revisions, &places, asker, &folder);
            fill(&feed, move |feed| _ = feed.push(entries_of(places, sources, &hints)));
        });
        outline
    }
}

/// By path. A place that has none is in the buffer that asked.
fn sources_of(
    editor: &Editor,
    revisions: &Revisions,
    places: &[Position],
    asker: Option<BufferId>,
    folder: &Path,
) -> HashMap<Option<String>, Source> {
    let (locator, mut sources) = (Locator::new(editor, revisions), HashMap::new());
    for Position { path, .. } in places {
        sources.entry(path.clone()).or_insert_with(|| {
            let origin = match path {
                Some(path) => Origin::of_file(path.into(), folder),
                None => Origin { path: None, buffer: asker, name: "".into(), checksum: None },
            };
            let text = locator.buffer_of(&origin).map(|buffer| buffer.text.clone());
            (Arc::new(origin), text)
        });
    }
    sources
}

/// For another thread, since a place without a label shows its line, which may have to be read.
fn entries_of(places: Vec<Position>, mut sources: HashMap<Option<String>, Source>, hints: &Hints) -> Vec<Entry> {
    let entry = |Position { path, line, column, label }| {
        let ((origin, text), spot) = (sources.get_mut(&path)?, Spot { line, column, len: 0 });
        let read = || load::read(origin.path.as_deref()?, hints.clone(), LARGEST_PREVIEWED).ok();
        let text = match label {
            Some(label) => excerpt(&label, 0),
            None => {
                let text = text.get_or_insert_with(|| read().map(|(text, _)| text).unwrap_or_default());
                let start = spot.range_in(text).start;
                let line = text.line_span(text.line_of(start));
                excerpt(&text.slice(line.clone()), start - line.start)
            }
        };
        Some(Entry { origin: origin.clone(), spot: Some(spot), text })
    };
    places.into_iter().filter_map(entry).collect()
}
