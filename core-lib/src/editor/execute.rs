//! Carries out a command on a view that is ready for it.

use std::ops::Range;
use std::time::Instant;

use super::ViewContext;
use super::buffer::Author;
use crate::change::Change;
use crate::commands::gesture::Gesture;
use crate::commands::movement::{Geometry, split_into_lines, whole_lines};
use crate::commands::{Command, Deletion, Find, comment, delete, gesture, indent, insert, lines, transform};
use crate::config::Settings;
use crate::error::{Error, Result};
use crate::history::{Cause, Distance, Kind, Move};
use crate::language::indentation::Rules;
use crate::selection::{Selection, Selections};
use crate::text::Text;

/// More than this could not be sent in one message.
const LARGEST_COPY: usize = 256 << 20;

/// How changes fall into undo steps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Grouping {
    /// Changes of one kind go together, until the cursor moves.
    ByKind,
    /// All that follow go in one new step.
    Starting,
    Joining,
}

/// What a command comes to.
pub(super) enum Effect {
    Nothing,
    Select(Selections),
    /// Leaves a cursor after what took the place of each selection.
    TypeOver(Change, Kind),
    /// Moves the selections with the text.
    Edit(Change, Kind),
    /// Selects these, and types over them.
    Replace(Selections, Change),
    /// Has these selections after the change.
    Place(Change, Kind, Selections),
}

impl ViewContext<'_> {
    pub(super) fn execute(&mut self, command: &Command, grouping: &mut Grouping) -> Result<Option<String>> {
        self.view().touch();
        if self.view().settings.short_undo_steps && *grouping == Grouping::ByKind {
            self.end_step_before(command);
        }
        let (mut taken, mut drag) = (None, self.view().drag.take());
        let next_stop = self.steer_snippet(command);
        let effect = match command {
            Command::Undo => self.undo_or_redo(Move::Undo),
            Command::Redo => self.undo_or_redo(Move::Redo),
            Command::EndUndoStep => {
                let client = self.view().owner.id;
                if *grouping == Grouping::ByKind {
                    self.buffer.history.close_step(client);
                }
                Effect::Nothing
            }
            Command::Earlier | Command::Later => {
                let (client, history) = (self.view().owner.id, &self.buffer.history);
                let state = history.state_at(client, Distance::Steps(if *command == Command::Later { 1 } else { -1 }));
                self.travel(history.route(client, state).unwrap_or_default())
            }
            Command::Find(find) => self.find(find)?,
            Command::Copy | Command::Cut => {
                let (text, view) = self.parts();
                let selected = Change::deleting(view.selections.iter().map(Selection::range));
                taken = joined(text, selected.iter().map(|replacement| replacement.range))?;
                if *command == Command::Cut { Effect::TypeOver(selected, Kind::Deleting) } else { Effect::Nothing }
            }
            Command::CopyLines | Command::CutLines => {
                let (text, view) = self.parts();
                let lines = Change::deleting(whole_lines(text, &view.selections).iter().map(Selection::range));
                taken = joined_by(text, lines.iter().map(|line| line.range), "")?;
                if let Some(taken) = taken.as_mut().filter(|taken| !taken.ends_with('\n')) {
                    taken.push_str(view.settings.line_ending.as_str());
                }
                if *command == Command::CutLines { Effect::Edit(lines, Kind::Single) } else { Effect::Nothing }
            }
            &Command::Gesture(point, gesture) => {
                let (text, view) = self.parts();
                let mut selections =
                    if matches!(gesture, Gesture::Select(_)) { Selections::default() } else { view.selections.clone() };
                drag = gesture::apply(text, &mut selections, drag, view.layout.offset_of(text, point), gesture);
                Effect::Select(selections)
            }
            _ => match next_stop {
                Some(selections) => Effect::Select(selections),
                None => self.effect_of(command)?,
            },
        };
        self.carry_out(effect, grouping)?;
        if matches!(command, Command::Find(Find::Review(_))) {
            self.show_match_under_review();
        }
        self.view().drag = drag.filter(|_| matches!(command, Command::Gesture(..)));
        Ok(taken)
    }

    fn end_step_before(&mut self, command: &Command) {
        let typed = if let Command::Insert(typed) = command { typed.chars().next_back() } else { None };
        if self.view().typing.ends_before(typed, Instant::now()) {
            let client = self.view().owner.id;
            self.buffer.history.close_step(client);
        }
    }

    fn effect_of(&self, command: &Command) -> Result<Effect> {
        let (text, view) = (&self.buffer.text, &self.buffer.views[self.index]);
        let (selections, settings) = (&view.selections, &view.settings);
        let geometry =
            Geometry { text, layout: &view.layout, tab_size: settings.tab_size, rows_in_sight: view.rows_in_sight() };
        let moved = |movement, extend| {
            let mut moved = selections.clone();
            moved.transform(|selection| geometry.moved(selection, movement, extend));
            Effect::Select(moved)
        };
        let select = |only: Selection| Effect::Select(only.into());
        let insert_everywhere = |typed: &str| {
            check_room(text, settings, typed.len().saturating_mul(selections.len()), || selected_len(selections))?;
            Ok(insert::insert(selections, typed))
        };
        let rules = || Rules::of(&self.buffer.language);
        Ok(match command {
            &Command::Move(movement) => moved(movement, false),
            &Command::Select(movement) => moved(movement, true),
            Command::RevealCursor => Effect::Select(selections.clone()),
            Command::SelectAll => select(Selection::new(0, text.len())),
            Command::SelectLines => Effect::Select(whole_lines(text, selections)),
            Command::CollapseSelections => select(Selection::cursor(selections.first().head)),
            Command::AddSelectionAbove => Effect::Select(geometry.with_neighbours(selections, true)),
            Command::AddSelectionBelow => Effect::Select(geometry.with_neighbours(selections, false)),
            Command::SelectionIntoLines => Effect::Select(split_into_lines(text, selections)),
            &Command::GoToLine(line) => select(Selection::cursor(text.line_start(line))),
            Command::Insert(typed)
                if settings.auto_indent
                    && indent::may_close(typed)
                    && let Some(rules) = rules()
                    && let Some(change) = indent::insert_closer(text, selections, typed, &rules, settings) =>
            {
                Effect::TypeOver(change, Kind::Typing)
            }
            Command::Insert(typed) => match insert::surround(selections, typed, settings) {
                Some(pairs) => Effect::Edit(pairs, Kind::Single),
                None => Effect::TypeOver(insert_everywhere(&settings.line_ending.complete(typed))?, Kind::Typing),
            },
            Command::PasteLines(pasted) if selected_len(selections) == 0 => {
                let (pasted, lines) = (settings.line_ending.convert(pasted), whole_lines(text, selections));
                check_room(text, settings, pasted.len().saturating_mul(lines.len()), || 0)?;
                Effect::Edit(
                    Change::replacing(lines.iter().map(|line| (line.start()..line.start(), &*pasted))),
                    Kind::Single,
                )
            }
            Command::Paste(pasted) | Command::PasteLines(pasted) => {
                let pasted = settings.line_ending.convert(pasted);
                let change = insert::distribute(selections, &pasted).map_or_else(|| insert_everywhere(&pasted), Ok)?;
                Effect::TypeOver(change, Kind::Single)
            }
            Command::Yank => Effect::TypeOver(insert_everywhere(&view.owner.killed.borrow())?, Kind::Single),
            Command::InsertNewline
                if settings.auto_indent
                    && let Some(rules) = rules() =>
            {
                let (change, cursors) = indent::insert_newline(text, selections, &rules, settings);
                Effect::Place(change, Kind::Newline, cursors)
            }
            Command::InsertNewline => {
                Effect::TypeOver(insert::insert_newline(text, selections, settings), Kind::Newline)
            }
            Command::InsertTab if !lines::any_spans_lines(text, selections) => {
                Effect::TypeOver(insert::insert_tab(text, selections, settings), Kind::Typing)
            }
            Command::InsertTab | Command::Indent => {
                check_room(text, settings, lines::count(text, selections) * settings.indent_level().len(), || 0)?;
                Effect::Edit(lines::indent(text, selections, settings), Kind::Indenting)
            }
            Command::Outdent => Effect::Edit(lines::outdent(text, selections, settings), Kind::Indenting),
            Command::Reindent => rules().map_or(Effect::Nothing, |rules| {
                Effect::Edit(indent::reindent(text, selections, &rules, settings), Kind::Single)
            }),
            Command::ToggleComment => {
                let tokens = comment::tokens(settings, self.buffer.language.name())?;
                check_room(text, settings, lines::count(text, selections) * (tokens.len() + 1), || 0)?;
                Effect::Edit(comment::toggle(text, selections, tokens), Kind::Single)
            }
            Command::DuplicateLine => Effect::Edit(lines::duplicate(text, selections, settings), Kind::Single),
            &Command::Transform(how) => Effect::Edit(transform::transform(text, selections, how), Kind::Single),
            &Command::Delete(deletion) => {
                let change = delete::delete(geometry, selections, deletion, settings);
                if deletion == Deletion::ToLineEnd {
                    let killed = joined(text, change.iter().map(|replacement| replacement.range))?;
                    view.owner.killed.replace(killed.unwrap_or_default());
                }
                Effect::TypeOver(change, Kind::Deleting)
            }
            _ => Effect::Nothing,
        })
    }

    fn carry_out(&mut self, effect: Effect, grouping: &mut Grouping) -> Result<()> {
        let (author, mut placed) = (self.author(), None);
        let (change, kind, types_over, selections) = match effect {
            Effect::Nothing => return Ok(()),
            Effect::Select(selections) => {
                self.select(selections, *grouping == Grouping::ByKind);
                return Ok(());
            }
            Effect::TypeOver(change, kind) => (change, kind, true, None),
            Effect::Edit(change, kind) => (change, kind, false, None),
            Effect::Replace(selections, change) => (change, Kind::Single, true, Some(selections)),
            Effect::Place(change, kind, selections) => {
                placed = Some(selections);
                (change, kind, true, None)
            }
        };
        let (text, view) = self.parts();
        check_room_for(&change, text, &view.settings)?;
        if let Some(selections) = selections {
            view.selections = selections;
        }
        if types_over {
            view.selections.collapse_to_ends();
        }
        view.reveal_cursor();
        if change.is_empty() {
            return Ok(());
        }
        if std::mem::replace(&mut self.buffer.last_edited_in, author.view) != author.view {
            let client = self.view().owner.id;
            self.buffer.history.close_step(client);
        }
        let kind = match grouping {
            Grouping::ByKind => kind,
            Grouping::Starting => Kind::Single,
            Grouping::Joining => Kind::Joining,
        };
        if *grouping == Grouping::Starting {
            *grouping = Grouping::Joining;
        }
        self.buffer.commit(change, &author, Cause::Edit(kind));
        if let Some(placed) = placed {
            self.view().selections = placed;
        }
        Ok(())
    }

    pub(super) fn select(&mut self, selections: Selections, ends_undo_step: bool) {
        let client = self.view().owner.id;
        if !selections.covers_the_same(&self.view().selections) {
            if ends_undo_step {
                self.buffer.history.close_step(client);
            }
            self.buffer.touch_others(client);
        }
        self.view().selections = selections;
        self.view().reveal_cursor();
    }

    /// Passes over steps that took themselves back, as an indent and an outdent in a row do.
    fn undo_or_redo(&mut self, to: Move) -> Effect {
        let author = self.author();
        while let Some(travelled) = self.buffer.travel(&author, to) {
            if self.buffer.is_settlement(travelled.step) {
                // The end of its lines is the next line, where the clash could not be settled anew.
                return cursor_after(travelled.changed.map(|changed| changed.start..changed.start));
            } else if self.buffer.history.is_void(travelled.step) {
                continue;
            }
            let view = self.view();
            let is_at_cursors = |changed: &Range<usize>| view.selections.touching(changed.clone()).len() > 1;
            return match view.settings.short_undo_steps && travelled.changed.as_ref().is_some_and(is_at_cursors) {
                true => Effect::Select(view.selections.clone()),
                false => cursor_after(travelled.changed),
            };
        }
        Effect::Nothing
    }

    fn travel(&mut self, moves: Vec<Move>) -> Effect {
        let author = self.author();
        let made = moves.into_iter().map_while(|to| self.buffer.travel(&author, to));
        cursor_after(made.filter_map(|travelled| travelled.changed).last())
    }

    pub(super) fn author(&self) -> Author {
        let view = &self.buffer.views[self.index];
        Author::client(&view.owner, Some(view.id))
    }
}

/// An undo or a redo takes the cursor to the end of the last place that changed.
fn cursor_after(changed: Option<Range<usize>>) -> Effect {
    changed.map_or(Effect::Nothing, |changed| Effect::Select(Selection::cursor(changed.end).into()))
}

pub(super) fn check_room_for(change: &Change, text: &Text, settings: &Settings) -> Result<()> {
    check_room(text, settings, change.inserted_len(), || change.deleted_len())
}

/// Refuses to let a text grow past the size of the largest file.
pub(super) fn check_room(
    text: &Text,
    settings: &Settings,
    inserted: usize,
    deleted: impl FnOnce() -> usize,
) -> Result<()> {
    let limit = usize::try_from(settings.max_file_size).unwrap_or(usize::MAX).max(text.len());
    if inserted > limit - text.len() && inserted.saturating_sub(deleted()) > limit - text.len() {
        let limit = settings.max_file_size;
        return Err(Error::Limit(format!(
            "the text would be over the limit of {limit} bytes, which `max_file_size` sets"
        )));
    }
    Ok(())
}

fn selected_len(selections: &Selections) -> usize {
    selections.iter().map(|selection| selection.range().len()).sum()
}

/// The text of each range, with LFs between. `None` if there are no ranges.
pub(super) fn joined(text: &Text, ranges: impl Iterator<Item = Range<usize>>) -> Result<Option<String>> {
    joined_by(text, ranges, "\n")
}

fn joined_by(text: &Text, ranges: impl Iterator<Item = Range<usize>>, separator: &str) -> Result<Option<String>> {
    let ranges: Vec<_> = ranges.collect();
    if ranges.iter().map(Range::len).sum::<usize>() > LARGEST_COPY {
        return Err(Error::Limit(format!("the selection is over the limit of {} MiB for copying", LARGEST_COPY >> 20)));
    }
    let pieces: Vec<_> = ranges.into_iter().map(|range| text.slice(range)).collect();
    Ok((!pieces.is_empty()).then(|| pieces.join(separator)))
}
