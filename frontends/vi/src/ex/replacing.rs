//! Replacing in the whole project, and taking that back.

use ropewalk_core::Substitute;
use ropewalk_core::direct::ReplaceReport;

use super::open_list::OpenList;
use super::{Call, plural};
use crate::messages::Kind;
use crate::{Result, Vi, refused};

/// Asks for the new text, and replaces the matches of a search but for those that are left out.
pub(super) fn replace(vi: &Vi, list: &OpenList, left_out: &[usize]) -> Result<()> {
    let Some(text) = vi.ask_line("Replace in all these files with: ", "")? else { return Ok(()) };
    let mut substitute = Substitute::new(text, false);
    substitute.escapes = true;
    // `<C-c>` must not leave it half made.
    let report = vi.task.wait(vi.session.client.replace_in_list(list.id, substitute, left_out));
    tell(vi, "Replaced", " (:UndoReplace takes it back)", &report.map_err(refused)?)
}

/// `:UndoReplace`
pub(super) fn undo(vi: &Vi, _: &Call) -> Result<()> {
    tell(vi, "Took back", "", &vi.task.wait(vi.session.client.undo_replace()).map_err(refused)?)
}

fn tell(vi: &Vi, verb: &str, advice: &str, report: &ReplaceReport) -> Result<()> {
    let ReplaceReport { places, files, unsaved, skipped } = report;
    for &buffer in unsaved {
        vi.session.hold(&vi.editor.adopt(buffer))?;
    }
    let files = plural(*files, "file");
    let left = if unsaved.is_empty() { String::new() } else { format!(", {} of them unsaved", unsaved.len()) };
    vi.say(Kind::Message, &format!("{verb} {places} in {files}{left}{advice}"));
    skipped.iter().for_each(|(name, cause)| vi.say(Kind::Warning, &format!("Skipped {name}: {cause}")));
    Ok(())
}
