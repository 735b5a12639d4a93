//! Commands that ask the plugins about the code at the cursor.

use std::path::Path;

use ropewalk_core::{Question, ViewId};
use serde_json::Value as Json;

use super::Call;
use super::plugins::own_view;
use crate::messages::Kind;
use crate::{Pos, Result, Vi, fail, refused};

fn ask(vi: &Vi, question: Question) -> Result<Json> {
    let (view, offset) = (own_view(vi)?, vi.lines().offset(vi.cursor()));
    let reply = vi.wait(vi.session.client.ask_plugins(view, question, Some(offset), false))?.map_err(refused)?;
    vi.wait(reply.wait())?.map_err(refused)
}

fn number(value: &Json) -> usize {
    value.as_u64().unwrap_or_default() as usize
}

pub(super) fn definition(vi: &Vi, _: &Call) -> Result<()> {
    let answer = ask(vi, Question::Definition)?;
    let Some(first) = answer["locations"].get(0) else { fail!("E426: No definition was found") };
    let path = first["path"].as_str().map(Path::new);
    vi.note_jump();
    if let Some(path) = path.filter(|_| vi.buffer().facts().path.as_deref() != path) {
        vi.edit_file(path)?;
    }
    vi.set_cursor(vi.lines().clamp_to_char(Pos::new(number(&first["line"]), number(&first["column"]))));
    vi.window().wanted_column.take();
    Ok(())
}

/// It returns at once, since the user is typing. The menu opens if the cursor is still in the word when it comes.
pub(super) fn complete(vi: &Vi, _: &Call) -> Result<()> {
    let (buffer, view, offset) = (vi.buffer(), own_view(vi)?, vi.lines().offset(vi.cursor()));
    let reply =
        vi.wait(vi.session.client.ask_plugins(view, Question::Complete, Some(offset), false))?.map_err(refused)?;
    vi.session.spawn(move |vi| {
        let menu = match vi.wait(reply.wait()) {
            Ok(Ok(menu)) if vi.buffer().id == buffer.id && vi.session.mode().is_inserting() => menu,
            Ok(Err(error)) if !matches!(error, ropewalk_core::Error::Cancelled) => return Err(refused(error)),
            _ => return Ok(()),
        };
        let (prefix, cursor) = (menu["prefix"].as_str().unwrap_or_default(), vi.cursor());
        let anchor = Pos::new(cursor.line, cursor.col.saturating_sub(prefix.len()));
        let parts = |item: &Json| ["text", "kind", "detail"].map(|key| item[key].as_str().unwrap_or_default().into());
        match menu["message"].as_str() {
            Some(message) => vi.say(Kind::Warning, message),
            None if vi.lines().line(cursor.line).get(anchor.col..cursor.col) == Some(prefix) => {
                vi.show_completions(anchor, menu["items"].as_array().into_iter().flatten().map(parts).collect());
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
    let answer = ask(vi, question)?;
    vi.close_undo_group();
    vi.session.take_news();
    let views = answer["changed"].as_array().into_iter().flatten().map(|changed| changed["view_id"].clone());
    let views = views.filter_map(|view| serde_json::from_value::<ViewId>(view).ok());
    for buffer in views.filter_map(|view| vi.editor.core.buffer_of(view)) {
        vi.session.edited.borrow_mut().insert(buffer);
    }
    vi.say(Kind::Message, answer["message"].as_str().unwrap_or_default());
    Ok(())
}
