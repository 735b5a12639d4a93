//! Commands that ask the plugins about the code at the cursor.

use std::path::Path;

use ropewalk_core::direct::{Answer, Menu};
use ropewalk_core::{Completion, Question};

use super::Call;
use super::plugins::own_view;
use crate::insert::Candidate;
use crate::messages::Kind;
use crate::{Error, Pos, Result, Vi, fail, refused};

fn ask(vi: &Vi, question: Question) -> Result<Answer> {
    let (view, offset) = (own_view(vi)?, vi.lines().offset(vi.cursor()));
    let reply = vi.wait(vi.session.client.ask_plugins(view, question, Some(offset), false))?.map_err(refused)?;
    vi.wait(reply.answer())?.map_err(refused)
}

/// The core refuses a plugin's answer of the wrong kind, so only a bug leads here.
fn wrong_kind() -> Error {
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

/// It returns at once, since the user is typing. The menu opens if the cursor is still in the word when it comes.
pub(super) fn complete(vi: &Vi, _: &Call) -> Result<()> {
    let (buffer, view, offset) = (vi.buffer(), own_view(vi)?, vi.lines().offset(vi.cursor()));
    let reply =
        vi.wait(vi.session.client.ask_plugins(view, Question::Complete, Some(offset), false))?.map_err(refused)?;
    vi.session.spawn(move |vi| {
        let answer = match vi.wait(reply.answer()) {
            Ok(Ok(answer)) if vi.buffer().id == buffer.id && vi.session.mode().is_inserting() => answer,
            Ok(Err(error)) if !matches!(error, ropewalk_core::Error::Cancelled) => return Err(refused(error)),
            _ => return Ok(()),
        };
        let Answer::Menu(Menu { rev, start, prefix, items, message }) = answer else { return Err(wrong_kind()) };
        let cursor = vi.cursor();
        let candidate = |item: Completion| Candidate {
            columns: [&item.text, &item.kind, &item.detail].map(String::clone),
            source: (!item.changes.is_empty()).then_some((rev, start, item)),
        };
        let anchor = Pos::new(cursor.line, cursor.col.saturating_sub(prefix.len()));
        match message {
            Some(message) => vi.say(Kind::Warning, &message),
            None if vi.lines().line(cursor.line).get(anchor.col..cursor.col) == Some(&prefix) => {
                vi.show_completions(anchor, items.into_iter().map(candidate).collect());
            }
            None => {}
        }
        Ok(())
    });
    Ok(())
}

pub(super) fn rename(vi: &Vi, call: &Call) -> Result<()> {
    edit(vi, Question::Rename { new_name: call.argument.into() })
}

pub(super) fn format(vi: &Vi, _: &Call) -> Result<()> {
    edit(vi, Question::Format)
}

fn edit(vi: &Vi, question: Question) -> Result<()> {
    vi.check_modifiable()?;
    vi.close_undo_group();
    let Answer::Edited { changed, message } = ask(vi, question)? else { return Err(wrong_kind()) };
    vi.close_undo_group();
    vi.session.take_news();
    for buffer in changed.iter().filter_map(|changed| vi.editor.core.buffer_of(changed.view_id)) {
        vi.session.edits.note_change(buffer);
    }
    vi.say(Kind::Message, &message);
    Ok(())
}
