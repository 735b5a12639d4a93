//! A server's edits, as changes to bytes.

use std::fs::Metadata;
use std::path::Path;

use lsp_types::{Range, TextEdit};
use ropewalk_plugin::protocol::{Answer, Edits, Splice, WorkspaceEdit};
use ropey::Rope;
use serde_json::Value;

use super::{Plan, Result, Scene, Subject, decode, diff, file_source, has_other_encoding};
use crate::disk::last_written;
use crate::text::{is_word, line_ending, with_words, without_lone_returns, word_at};

impl Scene {
    /// From a list of edits to the document that was asked about.
    pub(crate) fn document_edits(&self, result: &Value) -> Result<Answer> {
        let edits: Vec<_> = decode::<Option<_>>(result)?.unwrap_or_default();
        let Subject { source, text, .. } = self.subject(&self.path)?;
        Ok(Answer::Edits(vec![Edits::new(source, self.splices(&text, &edits)?)]))
    }

    pub(crate) fn renaming(&self, plan: &Plan) -> Result<Answer> {
        let name = word_at(&self.asked()?.text, self.offset).to_lowercase();
        let check = |path: &Path, text: &Rope, edits: &[TextEdit]| {
            let misfit = edits.iter().find(|edit| !self.fits(text, edit.range, &name));
            let line = misfit.map(|edit| u64::from(edit.range.start.line) + 1);
            line.map_or(Ok(()), |line| Err(format!("an edit does not fit line {line} of {}", path.display())))
        };
        self.convert(plan, check).map(Answer::WorkspaceEdit)
    }

    /// From the edit of a code action or of a command.
    pub(crate) fn workspace_edit(&self, edit: &Value) -> Result<WorkspaceEdit> {
        self.convert(&self.plan(edit)?, |path, _, _| {
            // A server may make an empty file itself before it asks to have that filled.
            let has_changed = |file: Metadata| file.len() > 0 && last_written(&file) >= self.time;
            if self.known.contains_key(path) {
                Ok(())
            } else if path.metadata().is_ok_and(has_changed) {
                Err(format!("{} has changed on disk meanwhile", path.display()))
            } else if has_other_encoding(path) {
                Err(format!("{} is not in UTF-8; open it and try again", path.display()))
            } else {
                Ok(())
            }
        })
    }

    /// `check` may refuse the edits to a file that is there already.
    fn convert(&self, plan: &Plan, check: impl Fn(&Path, &Rope, &[TextEdit]) -> Result<()>) -> Result<WorkspaceEdit> {
        let mut whole = WorkspaceEdit::default();
        whole.files.clone_from(&plan.files);
        for (path, edits) in &plan.edits {
            if plan.creates(path) {
                whole.edits.push(Edits::new(file_source(path, ""), self.splices(&Rope::new(), edits)?));
                continue;
            }
            let Subject { source, text, has_mark } = self.subject(path)?;
            if has_mark && edits.iter().any(|edit| edit.range.start.line == 0) {
                return Err(format!("{} starts with a byte order mark; open it and try again", path.display()));
            }
            check(path, &text, edits)?;
            whole.edits.push(Edits::new(source, self.splices(&text, edits)?));
        }
        Ok(whole)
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
