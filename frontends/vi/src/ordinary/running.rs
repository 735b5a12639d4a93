//! Runs the core's commands in a window, and squares their results with vi's modes, lines and undo steps.

use ropewalk_core::direct::{Change, Edit};
use ropewalk_core::{Command, Deletion, Movement};

use crate::{Pos, Result, Shape, Vi, Window, refused};

/// Returns the text that a copy or a cut took.
pub(super) fn run(vi: &Vi, command: Command) -> Result<Option<String>> {
    run_all(vi, [command])
}

/// The same, in no undo step with what comes before it or after it.
pub(super) fn run_alone(vi: &Vi, command: Command) -> Result<Option<String>> {
    vi.close_undo_group();
    let taken = run(vi, command);
    vi.close_undo_group();
    taken
}

/// Returns what the last took.
pub(super) fn run_all(vi: &Vi, commands: impl IntoIterator<Item = Command>) -> Result<Option<String>> {
    let window = vi.window();
    select_whole_lines(vi, &window);
    let (wrap, height) = (window.metrics().wrap, window.area.get().height);
    vi.session.client.set_grid(window.view(), wrap, height).map_err(refused)?;
    let taken = commands.into_iter().try_fold(None, |_, command| run_one(vi, &window, command));
    follow_selection(vi, &window);
    taken
}

fn run_one(vi: &Vi, window: &Window, command: Command) -> Result<Option<String>> {
    let buffer = window.buffer();
    let (was_empty, cursor, tick) = (vi.lines().text.is_empty(), window.cursor(), buffer.tick());
    let inserts =
        matches!(command, Command::Insert(_) | Command::InsertNewline | Command::InsertTab | Command::Paste(_));
    let edits = inserts
        || matches!(
            command,
            Command::Delete(_) | Command::Cut | Command::CutLines | Command::Outdent | Command::Undo | Command::Redo
        );
    if edits {
        vi.check_modifiable()?;
    }
    // Vi shows no line after the final line end, so deleting that would be a change that nobody sees.
    let deletes_forward = matches!(command, Command::Delete(Deletion::Forward | Deletion::WordForward));
    if deletes_forward && window.visual.get().is_none() && cursor == vi.lines().end_of(vi.lines().last()) {
        return Ok(None);
    }
    let anchor = window.anchor();
    let starts_step = !vi.has_open_undo_group(buffer.id);
    let taken = vi.wait(vi.session.client.run_in_step(window.view(), &command, starts_step))?.map_err(refused)?;
    if edits && buffer.tick() != tick {
        vi.session.edits.note_change(buffer.id);
        vi.open_undo_group(buffer.id);
        if inserts {
            end_last_line(vi, window, was_empty)?;
        }
        vi.tell_listeners(&buffer);
    }
    if command == Command::InsertTab && anchor.col == 0 && anchor.line < cursor.line {
        // Whole lines stay selected, with the indentation that the first has gained.
        window.select(anchor, window.cursor());
    }
    if let Command::Move(movement) | Command::Select(movement) = command
        && matches!(movement, Movement::PageUp | Movement::PageDown)
    {
        window.set_top((window.top() + window.cursor().line).saturating_sub(cursor.line));
    }
    Ok(taken)
}

/// The mouse can select lines in vi's way, which the core has no word for.
fn select_whole_lines(vi: &Vi, window: &Window) {
    if window.visual.get() == Some(Shape::Lines) {
        let (lines, anchor, cursor) = (vi.lines(), window.anchor().line, window.cursor().line);
        let start_of = |line| lines.offset(Pos::new(line, 0));
        vi.editor.core.place(window.view(), start_of(anchor.min(cursor)), start_of(anchor.max(cursor) + 1));
    }
}

/// Gives the cursor's line the end that vi expects: the first line of a new text gets one, and so does an empty last
/// line, which would not count without one.
fn end_last_line(vi: &Vi, window: &Window, was_empty: bool) -> Result<()> {
    let lines = vi.lines();
    let end = lines.text.len();
    let is_past_last_line = lines.is_terminated && vi.editor.core.selection(window.view()) == Some((end, end));
    if was_empty || is_past_last_line {
        let change = Change::single(end..end, lines.ending);
        let edit = Edit { change, revision: lines.revision, view: None, note: None, program: None };
        vi.session.client.edit(window.buffer().id, edit).map_err(refused)?;
    }
    Ok(())
}

/// Takes the primary selection back from beyond the last line, and is in visual mode unless it is empty.
fn follow_selection(vi: &Vi, window: &Window) {
    let lines = vi.lines();
    let end = lines.span(lines.last()).end;
    let (anchor, head) = vi.editor.core.selection(window.view()).unwrap_or_default();
    if anchor.max(head) > end {
        vi.editor.core.place(window.view(), anchor.min(end), head.min(end));
    }
    window.visual.set((anchor.min(end) != head.min(end)).then_some(Shape::Chars));
    window.wanted_column.set(None);
}
