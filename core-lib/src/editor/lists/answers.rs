//! Lists of the places that a plugin answers with: references, symbols and the like.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use ropewalk_plugin::protocol::Question;

use super::LARGEST_PREVIEWED;
use super::entry::{Entry, Locator, Origin, Revisions, Spot, excerpt};
use super::list::{Feed, Outline};
use super::sources::fill;
use crate::editor::{Answer, Client, Editor, Position};
use crate::error::Result;
use crate::files::{Hints, load};
use crate::ids::{BufferId, ViewId};
use crate::text::Text;

/// A file or a buffer, with its text if that is at hand.
type Source = (Arc<Origin>, Option<Text>);

impl Client {
    pub(super) async fn feed_answer(&self, view: ViewId, question: Question, feed: &Arc<Feed>) -> Result<Outline> {
        let reply = self.ask_plugins(view, question, None, false).await?;
        let (outline, hints) = (self.outline(), self.general_settings().encoding_hints());
        let (core, feed, revisions) = (self.core.clone(), feed.clone(), outline.revisions.clone());
        let (asker, folder) = (self.core.buffer_of(view), self.resolve(Path::new(".")));
        tokio::task::spawn_local(async move {
            let (places, message) = match reply.answer().await {
                Ok(Answer::Locations { locations, message } | Answer::Definitions { locations, message, .. }) => {
                    (locations, message)
                }
                other => (Vec::new(), other.err().map(|cause| cause.to_string())),
            };
            message.into_iter().for_each(|message| feed.complain(message));
            let editor = core.0.editor.borrow();
            revisions.renew(&editor);
            let sources = sources_of(&editor, &revisions, &places, asker, &folder);
            fill(&feed, move |feed| _ = feed.push(entries_of(places, sources, &hints)));
        });
        Ok(outline)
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
