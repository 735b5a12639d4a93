//! Where something is defined or used.

use std::collections::BTreeMap;
use std::path::PathBuf;

use lsp_types::{GotoDefinitionResponse, Position, Uri};
use ropewalk_plugin::protocol::{Answer, Location};
use ropey::LineType;
use serde_json::Value;

use super::{Result, Scene, Subject, decode, path_of};

/// One more than the core lists, so that it can say that there are more.
const MOST_LOCATIONS: usize = 100_001;

/// A place as the server names it.
#[derive(Clone)]
pub(crate) struct Place {
    pub address: String,
    pub position: Position,
    pub label: Option<String>,
}

fn places(result: &Value) -> Result<Vec<Place>> {
    let place = |address: Uri, position| Place { address: address.as_str().into(), position, label: None };
    Ok(match decode(result)? {
        None => Vec::new(),
        Some(GotoDefinitionResponse::Scalar(one)) => vec![place(one.uri, one.range.start)],
        Some(GotoDefinitionResponse::Array(all)) => all.into_iter().map(|it| place(it.uri, it.range.start)).collect(),
        Some(GotoDefinitionResponse::Link(all)) => {
            all.into_iter().map(|it| place(it.target_uri, it.target_selection_range.start)).collect()
        }
    })
}

impl Scene {
    /// In the server's order. Leaves the paths of their files in `files`.
    pub(crate) fn locations(&self, result: &Value, files: &mut Vec<PathBuf>) -> Result<Answer> {
        self.locate(places(result)?, files)
    }

    /// The same, in the order of files and lines.
    pub(crate) fn references(&self, result: &Value, files: &mut Vec<PathBuf>) -> Result<Answer> {
        let mut places = places(result)?;
        places.sort_by(|a, b| (&a.address, a.position).cmp(&(&b.address, b.position)));
        places.dedup_by(|a, b| (&a.address, a.position) == (&b.address, b.position));
        self.locate(places, files)
    }

    /// A place in a file that cannot be read is left out, unless all are such. One file is in memory at a time.
    pub(crate) fn locate(&self, places: Vec<Place>, files: &mut Vec<PathBuf>) -> Result<Answer> {
        let mut by_file: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (index, place) in places.iter().take(MOST_LOCATIONS).enumerate() {
            by_file.entry(&place.address).or_default().push((index, place));
        }
        let (mut found, mut fault) = (BTreeMap::new(), None);
        files.clear();
        for (address, places) in by_file {
            match path_of(address).and_then(|path| Ok((self.subject(&path)?, path))) {
                Ok((subject, path)) => {
                    files.push(path);
                    found.extend(places.into_iter().map(|(index, place)| (index, self.location(&subject, place))));
                }
                Err(cause) => fault = Some(cause),
            }
        }
        fault.filter(|_| found.is_empty()).map_or(Ok(Answer::Locations(found.into_values().collect())), Err)
    }

    fn location(&self, Subject { source, text, .. }: &Subject, place: &Place) -> Location {
        let offset = self.encoding.offset(text, place.position);
        let line = text.byte_to_line_idx(offset, LineType::LF);
        let mut location = Location::new(source.clone(), line, offset - text.line_to_byte_idx(line, LineType::LF));
        location.label.clone_from(&place.label);
        location
    }
}
