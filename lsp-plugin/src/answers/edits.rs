//! A server's edits, as changes to bytes.

use std::collections::BTreeMap;
use std::path::PathBuf;

use lsp_types::{DocumentChanges, OneOf, TextEdit, WorkspaceEdit};
use ropewalk_plugin::protocol::{Answer, Edits, Splice};
use ropey::Rope;
use serde_json::Value;

use super::{Result, Scene, Subject, decode, diff, path_of};
use crate::text::{line_ending, without_lone_returns};

impl Scene {
    pub(crate) fn formatting(&self, result: &Value) -> Result<Answer> {
        self.edits([(self.path.clone(), decode::<Option<_>>(result)?.unwrap_or_default())].into())
    }

    pub(crate) fn workspace_edit(&self, result: &Value) -> Result<Answer> {
        let edit: WorkspaceEdit = decode::<Option<_>>(result)?.unwrap_or_default();
        let listed: Vec<_> = match edit.document_changes {
            Some(DocumentChanges::Operations(_)) => return Err("it would create, move or delete files".into()),
            Some(DocumentChanges::Edits(all)) => {
                let plain = |edit: OneOf<TextEdit, lsp_types::AnnotatedTextEdit>| match edit {
                    OneOf::Left(edit) => edit,
                    OneOf::Right(annotated) => annotated.text_edit,
                };
                let all = all.into_iter().map(|each| (each.text_document, each.edits.into_iter().map(plain).collect()));
                all.map(|(document, edits)| (document.uri, document.version, edits)).collect()
            }
            None => edit.changes.into_iter().flatten().map(|(address, edits)| (address, None, edits)).collect(),
        };
        let mut files = BTreeMap::new();
        for (address, version, edits) in listed {
            let path = path_of(address.as_str())?;
            if version.zip(self.known.get(&path)).is_some_and(|(version, sent)| version != sent.version) {
                return Err(format!("it is for another version of {}", path.display()));
            } else if files.insert(path.clone(), edits).is_some() {
                return Err(format!("it edits {} twice", path.display()));
            }
        }
        self.edits(files)
    }

    fn edits(&self, files: BTreeMap<PathBuf, Vec<TextEdit>>) -> Result<Answer> {
        let convert = |(path, edits): (PathBuf, Vec<TextEdit>)| {
            let Subject { source, text, has_mark } = self.subject(&path)?;
            let is_newer = || path.metadata().and_then(|file| file.modified()).is_ok_and(|time| time > self.asked_at);
            if !self.known.contains_key(&path) && is_newer() {
                return Err(format!("{} has changed on disk meanwhile", path.display()));
            } else if has_mark && edits.iter().any(|edit| edit.range.start.line == 0) {
                return Err(format!("{} starts with a byte order mark; open it and try again", path.display()));
            }
            Ok(Edits::new(source, self.splices(&text, &edits)?))
        };
        files.into_iter().map(convert).collect::<Result<_>>().map(Answer::Edits)
    }

    /// In order, and cut down to what really changes.
    pub(super) fn splices(&self, text: &Rope, edits: &[TextEdit]) -> Result<Vec<Splice>> {
        let mut all: Vec<_> =
            edits.iter().map(|edit| (self.encoding.range(text, edit.range), &edit.new_text)).collect();
        // Insertions at one place keep their order.
        all.sort_by_key(|(range, _)| (range.start, range.end));
        if !all.iter().flat_map(|(range, _)| [range.start, range.end]).is_sorted() {
            return Err("its edits overlap".into());
        }
        let ending = line_ending(text);
        let least = all.into_iter().flat_map(|(range, new)| {
            diff::splices(range.start, &without_lone_returns(&text.slice(range).to_string()), new, ending)
        });
        Ok(least.collect())
    }
}
