//! The `update` of the 2017 dialect: the rows in sight, whole, each time.

use ropewalk_core::{Frame, FrameRow, Mark, Screen, ViewId};
use ropewalk_rpc::Outbox;
use ropewalk_rpc::json::notify;
use serde::ser::SerializeSeq;
use serde::{Serialize, Serializer};

#[derive(Serialize)]
struct Params<'a> {
    tab: ViewId,
    view_id: ViewId,
    update: Update<'a>,
}

#[derive(Serialize)]
struct Update<'a> {
    first_line: usize,
    height: usize,
    lines: Lines<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    scrollto: Option<[usize; 2]>,
    pristine: bool,
}

pub(crate) fn send(outbox: &Outbox, view: ViewId, screen: &Screen, frame: &Frame) {
    let update = Update {
        first_line: frame.first().0,
        height: screen.height,
        lines: Lines(frame),
        scrollto: screen.reveal.map(|point| [point.row.0, point.byte]),
        pristine: screen.pristine,
    };
    notify(outbox, "update", Params { tab: view, view_id: view, update });
}

/// An array for each row: its text, then its annotations.
pub(crate) struct Lines<'a>(pub &'a Frame);

impl Serialize for Lines<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.rows().map(Annotated))
    }
}

struct Annotated<'a>(FrameRow<'a>);

impl Serialize for Annotated<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut line = serializer.serialize_seq(None)?;
        line.serialize_element(self.0.text)?;
        for (range, mark) in self.0.marks {
            match mark {
                Mark::Selection => line.serialize_element(&("sel", range.start, range.end))?,
                Mark::Style(style) if let Some(colour) = style.foreground => {
                    line.serialize_element(&("fg", range.start, range.end, colour))?
                }
                _ => {}
            }
        }
        self.0.cursors.iter().try_for_each(|cursor| line.serialize_element(&("cursor", cursor)))?;
        line.end()
    }
}
