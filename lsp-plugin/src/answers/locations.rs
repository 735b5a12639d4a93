//! Where something is defined.

use std::path::PathBuf;

use lsp_types::{GotoDefinitionResponse, Position, Uri};
use ropewalk_plugin::protocol::{Answer, Location};
use ropey::LineType;
use serde_json::Value;

use super::{Result, Scene, Subject, decode, path_of};

/// Each may cost the reading of a file.
const MOST_LOCATIONS: usize = 100;

impl Scene {
    /// Leaves the paths of their files in `files`. One that cannot be read is left out, unless all are such.
    pub(crate) fn locations(&self, result: &Value, files: &mut Vec<PathBuf>) -> Result<Answer> {
        let places: Vec<_> = match decode(result)? {
            None => Vec::new(),
            Some(GotoDefinitionResponse::Scalar(one)) => vec![(one.uri, one.range.start)],
            Some(GotoDefinitionResponse::Array(all)) => all.into_iter().map(|it| (it.uri, it.range.start)).collect(),
            Some(GotoDefinitionResponse::Link(all)) => {
                all.into_iter().map(|it| (it.target_uri, it.target_selection_range.start)).collect()
            }
        };
        files.clear();
        let locate = |(address, position): &(Uri, Position)| {
            let path = path_of(address.as_str())?;
            let Subject { source, text, .. } = self.subject(&path)?;
            files.push(path);
            let offset = self.encoding.offset(&text, *position);
            let line = text.byte_to_line_idx(offset, LineType::LF);
            Ok(Location::new(source, line, offset - text.line_to_byte_idx(line, LineType::LF)))
        };
        let mut found: Vec<Result<_>> = places.iter().take(MOST_LOCATIONS).map(locate).collect();
        if found.iter().any(Result::is_ok) {
            found.retain(Result::is_ok);
        }
        found.into_iter().collect::<Result<_>>().map(Answer::Locations)
    }
}
