//! Commands that ask the plugins about the code at the cursor.

use std::path::Path;

use ropewalk_core::Question;
use ropewalk_core::direct::Answer;

use super::Call;
use super::plugins::own_view;
use crate::messages::Kind;
use crate::{Error, Pos, Result, Vi, fail, refused};

fn ask(vi: &Vi, question: Question) -> Result<Answer> {
    let (view, offset) = (own_view(vi)?, vi.lines().offset(vi.cursor()));
    let reply = vi.wait(vi.session.client.ask_plugins(view, question, Some(offset), false))?.map_err(refused)?;
    vi.wait(reply.answer())?.map_err(refused)
}

/// The core refuses a plugin's answer of the wrong kind, so only a bug leads here.
pub(super) fn wrong_kind() -> Error {
    Error::new("E685: Internal error: the answer is to another kind of question")
}

pub(super) fn definition(vi: &Vi, _: &Call) -> Result<()> {
    let Answer::Definitions { locations, .. } = ask(vi, Question::Definition)? else { return Err(wrong_kind()) };
    let Some(first) = locations.first() else { fail!("E426: No definition was found") };
    let path = first.path.as_deref().map(Path::new);
    vi.note_jump();
    if let Some(path) = path.filter(|_| vi.buffer().properties().path.as_deref() != path) {
        vi.edit_file(path)?;
    }
    vi.set_cursor(vi.lines().clamp_to_char(Pos::new(first.line, first.column)));
    vi.window().wanted_column.take();
    Ok(())
}

pub(super) fn complete(vi: &Vi, _: &Call) -> Result<()> {
    vi.ask_for_completions()
}

impl Vi<'_> {
    /// `grn`. The prompt starts with the name that is there.
    pub(crate) fn ask_for_new_name(&self) -> Result<()> {
        let word =
            self.evaluate("expand('<cword>')").and_then(|word| Ok(word.string()?.to_string())).unwrap_or_default();
        match self.read_command_line("New name: ", &word)?.as_deref().map(str::trim) {
            Some(name) if !name.is_empty() && name != word => edit(self, Question::Rename { new_name: name.into() }),
            _ => Ok(()),
        }
    }
}

pub(super) fn rename(vi: &Vi, call: &Call) -> Result<()> {
    edit(vi, Question::Rename { new_name: call.argument.into() })
}

pub(super) fn format(vi: &Vi, _: &Call) -> Result<()> {
    edit(vi, Question::Format)
}

fn edit(vi: &Vi, question: Question) -> Result<()> {
    make_edits(vi, || ask(vi, question))
}

/// `ask` has the core make a plugin's edits. They are an undo step of their own.
pub(super) fn make_edits(vi: &Vi, ask: impl FnOnce() -> Result<Answer>) -> Result<()> {
    vi.check_modifiable()?;
    vi.close_undo_group();
    let Answer::Edited { changed, message } = ask()? else { return Err(wrong_kind()) };
    vi.close_undo_group();
    vi.session.take_news();
    for buffer in changed.iter().filter_map(|changed| vi.editor.core.buffer_of(changed.view_id)) {
        vi.session.edits.note_change(buffer);
    }
    vi.say(Kind::Message, &message);
    Ok(())
}
