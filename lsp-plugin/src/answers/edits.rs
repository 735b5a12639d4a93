//! A server's edits, as changes to bytes.

use std::collections::BTreeMap;
use std::path::PathBuf;

use lsp_types::{DocumentChanges, OneOf, Range, TextEdit, WorkspaceEdit};
use ropewalk_plugin::protocol::{Answer, Edits, Splice};
use ropey::Rope;
use serde_json::Value;

use super::{Result, Scene, Subject, decode, diff, path_of};
use crate::text::{is_word, line_ending, with_words, without_lone_returns, word_at};

type EditsByFile = BTreeMap<PathBuf, Vec<TextEdit>>;

impl Scene {
    pub(crate) fn formatting(&self, result: &Value) -> Result<Answer> {
        let edits: Vec<_> = decode::<Option<_>>(result)?.unwrap_or_default();
        let Subject { source, text, .. } = self.subject(&self.path)?;
        Ok(Answer::Edits(vec![Edits::new(source, self.splices(&text, &edits)?)]))
    }

    pub(crate) fn workspace_edit(&self, result: &Value) -> Result<EditsByFile> {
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
        Ok(files)
    }

    pub(crate) fn renaming(&self, files: &EditsByFile) -> Result<Answer> {
        let name = word_at(&self.asked()?.text, self.offset).to_lowercase();
        let convert = |(path, edits): (&PathBuf, &Vec<TextEdit>)| {
            let Subject { source, text, has_mark } = self.subject(path)?;
            if has_mark && edits.iter().any(|edit| edit.range.start.line == 0) {
                return Err(format!("{} starts with a byte order mark; open it and try again", path.display()));
            } else if let Some(edit) = edits.iter().find(|edit| !self.fits(&text, edit.range, &name)) {
                let line = u64::from(edit.range.start.line) + 1;
                return Err(format!("an edit does not fit line {line} of {}", path.display()));
            }
            Ok(Edits::new(source, self.splices(&text, edits)?))
        };
        files.iter().map(convert).collect::<Result<_>>().map(Answer::Edits)
    }

    /// Whether a rename of `name`, in lower case, could edit that range of this text. Servers also change what is not
    /// the name, such as an alias that is no longer needed, but then they take whole words.
    fn fits(&self, text: &Rope, range: Range, name: &str) -> bool {
        let bytes = self.encoding.range(text, range);
        let is_exact = |position, offset| self.encoding.position(text, offset) == position;
        // A range that takes in the rest of a file is often given an end beyond it.
        let is_rest = bytes.end == text.len() && range.start.character == 0 && range.start.line < range.end.line;
        let is_in_word =
            |at| [text.chars_at(at).prev(), text.chars_at(at).next()].iter().all(|c| c.is_some_and(is_word));
        let has_name = || text.slice(with_words(text, bytes.clone())).to_string().to_lowercase().contains(name);
        is_exact(range.start, bytes.start)
            && (is_rest || is_exact(range.end, bytes.end))
            && (!is_in_word(bytes.start) && !is_in_word(bytes.end) || has_name())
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
