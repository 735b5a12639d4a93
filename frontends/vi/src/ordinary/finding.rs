//! Finding plain text. A match becomes the selection.

use ropewalk_core::{Command, Find, Pick, Query, Step};

use super::running::run_all;
use crate::cell::RefCell;
use crate::messages::Kind;
use crate::{Result, Vi};

const TO_NEXT: Step = Step { wrap_around: true, allow_same: false, pick: Pick::Only };

/// What a session last looked for, in any window.
#[derive(Default)]
pub(crate) struct LastQuery(RefCell<Query>);

/// From the start of the selection, so that a longer text can match where a shorter one did. Case matters only if the
/// text has a capital.
pub(super) fn ask_and_find(vi: &Vi) -> Result<()> {
    let Some(text) = vi.read_command_line("Find: ", "")? else { return Ok(()) };
    let mut query = Query::new(text);
    query.case_sensitive = query.text.chars().any(char::is_uppercase);
    vi.session.keys.last_query.0.replace(query);
    vi.session.messages.clear();
    find_from(vi, selected(vi).0, false)
}

pub(super) fn find_again(vi: &Vi, backward: bool) -> Result<()> {
    let (start, end) = selected(vi);
    find_from(vi, if backward { start } else { end }, backward)
}

/// The offsets of the selection's start and of its end.
fn selected(vi: &Vi) -> (usize, usize) {
    let (anchor, head) = vi.editor.core.selection(vi.window().view()).unwrap_or_default();
    (anchor.min(head), anchor.max(head))
}

fn find_from(vi: &Vi, from: usize, backward: bool) -> Result<()> {
    let query = vi.session.keys.last_query.0.borrow().clone();
    let is_empty = query.text.is_empty();
    let step = if backward { Find::Previous(TO_NEXT) } else { Find::Next(TO_NEXT) };
    vi.window().visual.set(None);
    vi.editor.core.place(vi.window().view(), from, from);
    run_all(vi, [Find::Query(query), Find::Highlight(true), step.clone()].map(Command::Find))?;
    match selected(vi) {
        (start, end) if start == end && !is_empty => vi.say(Kind::Warning, "No match"),
        // The core counts a match that touches the cursor as one that comes after it.
        (start, end) if !backward && start < from && from <= end => drop(run_all(vi, [Command::Find(step)])?),
        _ => {}
    }
    Ok(())
}
