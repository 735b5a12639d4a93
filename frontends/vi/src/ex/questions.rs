//! Commands that ask the plugins about the code at the cursor.

use std::path::PathBuf;

use ropewalk_core::{Completion, Question, ViewId};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value as Json;

use super::Call;
use super::plugins::own_view;
use crate::insert::Candidate;
use crate::messages::Kind;
use crate::{Error, Pos, Result, Vi, fail, refused};

#[derive(Deserialize)]
struct Menu {
    rev: u64,
    start: usize,
    prefix: String,
    items: Vec<Completion>,
    message: Option<String>,
}

#[derive(Deserialize)]
struct Places {
    #[serde(default)]
    locations: Vec<Place>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Place {
    path: Option<PathBuf>,
    line: usize,
    column: usize,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Edits {
    changed: Vec<Changed>,
    message: String,
}

#[derive(Deserialize)]
struct Changed {
    view_id: Option<ViewId>,
}

fn ask(vi: &Vi, question: Question) -> Result<Json> {
    let (view, offset) = (own_view(vi)?, vi.lines().offset(vi.cursor()));
    let reply = vi.wait(vi.session.client.ask_plugins(view, question, Some(offset), false))?.map_err(refused)?;
    vi.wait(reply.wait())?.map_err(refused)
}

fn typed<T: DeserializeOwned>(answer: Json) -> Result<T> {
    serde_json::from_value(answer).map_err(|cause| Error::new(format!("E685: Internal error: {cause}")))
}

pub(super) fn definition(vi: &Vi, _: &Call) -> Result<()> {
    let Places { locations } = typed(ask(vi, Question::Definition)?)?;
    let Some(first) = locations.first() else { fail!("E426: No definition was found") };
    let path = first.path.as_deref();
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
        let menu = match vi.wait(reply.wait()) {
            Ok(Ok(menu)) if vi.buffer().id == buffer.id && vi.session.mode().is_inserting() => menu,
            Ok(Err(error)) if !matches!(error, ropewalk_core::Error::Cancelled) => return Err(refused(error)),
            _ => return Ok(()),
        };
        let (Menu { rev, start, prefix, items, message }, cursor) = (typed(menu)?, vi.cursor());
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
    let Edits { changed, message } = typed(ask(vi, question)?)?;
    vi.close_undo_group();
    vi.session.take_news();
    for buffer in changed.iter().filter_map(|changed| vi.editor.core.buffer_of(changed.view_id?)) {
        vi.session.edits.note_change(buffer);
    }
    vi.say(Kind::Message, &message);
    Ok(())
}
