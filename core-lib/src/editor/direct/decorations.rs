//! What lies over a range of the text, for a frontend that cuts it into rows itself.

use std::cell::LazyCell;
use std::ops::Range;
use std::rc::Rc;

use serde_json::Value;

use crate::editor::broker::Attachment;
use crate::editor::{Client, ViewContext};
use crate::ids::{ClientId, ViewId};
use crate::text::{Line, Row};
use crate::theme::{Style, Styler};

/// All in offsets of the text.
#[derive(Debug, Default)]
pub struct Decorations {
    /// A later one lies over an earlier one.
    pub styles: Vec<(Range<usize>, Style)>,
    /// Plugins' annotations, each with its type and its payload.
    pub annotations: Vec<(Range<usize>, Rc<str>, Rc<Value>)>,
    /// Other clients' selections.
    pub peers: Vec<Peer>,
}

/// One selection of another client.
#[derive(Debug)]
pub struct Peer {
    /// Whose it is.
    pub client: ClientId,
    /// What it covers.
    pub range: Range<usize>,
    /// Its cursor.
    pub head: usize,
}

#[doc(hidden)]
impl Client {
    /// In this client's theme.
    pub fn decorations(&self, id: ViewId, range: Range<usize>) -> Decorations {
        let (theme, mut found) = (LazyCell::new(|| self.owner.theme()), Decorations::default());
        let styler = LazyCell::new(|| Styler::new(&theme));
        self.core.with_view(id, |ViewContext { buffer, .. }| {
            for layer in buffer.plugins.iter().filter_map(|attachment| attachment.layer_for(id)) {
                if layer.has_spans() {
                    found.styles.extend(layer.styles_in(range.clone(), &styler));
                }
                let annotations = layer.annotations_touching(range.clone());
                found
                    .annotations
                    .extend(annotations.map(|(kind, (range, payload))| (range.clone(), kind.clone(), payload.clone())));
            }
            for other in buffer
                .views
                .iter()
                .filter(|other| other.owner.id != self.owner.id && other.id != id && !other.is_hidden)
            {
                let selections = other.selections.touching(range.clone()).iter();
                found.peers.extend(selections.map(|one| Peer {
                    client: other.owner.id,
                    range: one.range(),
                    head: one.head,
                }));
            }
        });
        found
    }

    /// Answers an [`Event::Redraw`](crate::Event::Redraw), and says which lines are in sight.
    pub fn drawn(&self, view: ViewId, lines: Range<Line>) {
        let _ = self.with(view, |mut context| {
            // Such a view is never laid out, so its rows are its lines.
            context.view().note_drawn(Row(lines.start.0)..Row(lines.end.0));
            context.buffer.plugins.iter().for_each(Attachment::note_scroll);
        });
    }
}
