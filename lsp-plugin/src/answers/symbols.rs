//! What a document or a project defines.

use std::path::PathBuf;

use lsp_types::SymbolKind;
use ropewalk_plugin::protocol::Answer;
use serde_json::Value;

use super::locations::Place;
use super::{Result, Scene, decode};
use crate::uri;

impl Scene {
    /// Each symbol comes before those within it. Leaves the paths of their files in `files`.
    pub(crate) fn symbols(&self, result: &Value, files: &mut Vec<PathBuf>) -> Result<Answer> {
        let own = uri::of(&self.path);
        let mut unread: Vec<_> = result.as_array().into_iter().flatten().rev().collect();
        let mut places = Vec::new();
        while let Some(symbol) = unread.pop() {
            unread.extend(symbol["children"].as_array().into_iter().flatten().rev());
            let range = symbol.get("selectionRange").unwrap_or(&symbol["location"]["range"]);
            let address = symbol["location"]["uri"].as_str().unwrap_or(&own).into();
            let position = decode(&range["start"]).unwrap_or_default();
            places.extend(label(symbol).map(|label| Place { address, position, label: Some(label) }));
        }
        self.locate(places, files)
    }
}

fn label(symbol: &Value) -> Option<String> {
    let name = symbol["name"].as_str()?;
    let kind = decode::<SymbolKind>(&symbol["kind"]).map(|kind| format!("{kind:?}").to_lowercase());
    // A kind that is newer than the library is shown with its number, which tells the user nothing.
    let kind = kind.ok().filter(|kind| kind.chars().all(char::is_alphabetic));
    Some(kind.map_or(name.into(), |kind| format!("{name} ({kind})")))
}
