//! Carries out what a plugin asks for.

use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::{Duration, Instant};

use ropewalk_plugin::Chunk;
use ropewalk_plugin::protocol::{AnnotationType, Edit, ToCore, Unit};
use ropewalk_rpc::json::{self, Incoming};
use ropewalk_rpc::{Inbox, Outbox};
use serde_json::{Value, json};

use super::{MOST_UNREAD, Plugin};
use crate::change::{Change, Mapper, Precedence};
use crate::config::EditorConfig;
use crate::editor::buffer::{Buffer, owners};
use crate::editor::execute::check_room_for;
use crate::editor::{Core, off_thread};
use crate::error::{Error, Result};
use crate::event::{Event, PluginEvent};
use crate::files::{Hints, load};
use crate::history::{Cause, Kind};
use crate::ids::{StepId, ViewId};
use crate::text::Line;
use crate::view::spans::Span;

/// Under a flood from a plugin, everyone else gets a turn this often.
const TURN: Duration = Duration::from_micros(500);
const LARGEST_FILE: u64 = 16 << 20;
const LARGEST_CHUNK: usize = 1 << 20;
/// The user is told of this many bad messages from one process.
const FAULTS_REPORTED: usize = 3;
const MOST_STATUS_ITEMS: usize = 64;
/// Alerts, hovers and status items are cut to this many characters.
const LONGEST_TEXT: usize = 16 << 10;
/// xi's priority for what the user types. Of two insertions at one place, the lower priority goes first.
const USER_PRIORITY: u64 = 0x10000;

impl Core {
    /// Until the plugin's output ends.
    pub(super) async fn serve_plugin(&self, plugin: &Plugin, mut inbox: Inbox, outbox: &Outbox) {
        let (mut turn_began, mut faults) = (Instant::now(), 0);
        while let Some(line) = inbox.line().await {
            let too_long = |error| Incoming::Call(None, Err(json::Error::new(json::Error::INVALID_REQUEST, error)));
            match line.map_or_else(too_long, json::parse) {
                Incoming::Response(id, outcome) => {
                    let asker = id.as_u64().and_then(|id| plugin.awaited.borrow_mut().remove(&id));
                    let outcome = outcome.map_err(|error| serde_json::from_value(error).unwrap_or_default());
                    asker.map(|asker| asker.send(outcome));
                }
                Incoming::Call(Some(id), call) => {
                    if outbox.backlog() > MOST_UNREAD {
                        outbox.drained().await;
                    }
                    let outcome = match call {
                        Ok(ToCore::ReadFile { view_id, path }) => {
                            self.read_for(plugin, view_id, path).await.map_err(failure)
                        }
                        call => call.and_then(|call| self.obey(plugin, call).map_err(failure)),
                    };
                    json::respond(outbox, &id, outcome);
                }
                Incoming::Call(None, call) => {
                    let is_edit = matches!(call, Ok(ToCore::Edit { .. }));
                    let fault = match call.map(|call| self.obey(plugin, call)) {
                        // It is about a buffer that the plugin has yet to hear is closed, or must hear of afresh.
                        Ok(Ok(_) | Err(Error::NoSuchView(_))) => None,
                        Ok(Err(Error::Outdated(_))) if !is_edit => None,
                        Ok(Err(error)) => Some(error.to_string()),
                        Err(error) => Some(error.message),
                    };
                    if let Some(fault) = fault.filter(|_| faults < FAULTS_REPORTED) {
                        faults += 1;
                        self.alert_users_of(plugin, &format!("sent what was refused: {fault}"));
                    }
                }
            }
            if turn_began.elapsed() > TURN {
                tokio::task::yield_now().await;
                turn_began = Instant::now();
            }
        }
    }

    /// The text that a buffer would have if the file were opened with the settings of the plugin's buffer `view`.
    async fn read_for(&self, plugin: &Plugin, view: ViewId, path: PathBuf) -> Result<Value> {
        let buffer = plugin.buffers.borrow().get(&view).copied();
        let hints = |buffer: &mut Buffer| buffer.views.first().map(|view| view.settings.encoding_hints());
        let hints = buffer.and_then(|buffer| self.with_buffer(buffer, hints)?).unwrap_or_default();
        off_thread(move || {
            let hints = Hints { declared: EditorConfig::of(&path).charset, ..hints };
            let (text, _) = load::read(&path, hints, LARGEST_FILE).map_err(Error::file("read", path))?;
            Ok(text.to_string().into())
        })
        .await
    }

    fn obey(&self, plugin: &Plugin, call: ToCore) -> Result<Value> {
        let view = match &call {
            ToCore::Alert { view_id: None, msg } => {
                self.tell_users_of(plugin, cut(msg));
                return Ok(Value::Null);
            }
            ToCore::Alert { view_id: Some(view_id), .. }
            | ToCore::GetData { view_id, .. }
            | ToCore::ReadFile { view_id, .. }
            | ToCore::LineCount { view_id }
            | ToCore::GetSelections { view_id, .. }
            | ToCore::Subscribe { view_id, .. }
            | ToCore::AddScopes { view_id, .. }
            | ToCore::UpdateSpans { view_id, .. }
            | ToCore::UpdateAnnotations { view_id, .. }
            | ToCore::Edit { view_id, .. }
            | ToCore::AddStatusItem { view_id, .. }
            | ToCore::UpdateStatusItem { view_id, .. }
            | ToCore::RemoveStatusItem { view_id, .. }
            | ToCore::ShowHover { view_id, .. } => *view_id,
        };
        let obey = |buffer: &mut Buffer| {
            let at = buffer.attachment_of(plugin).filter(|&at| buffer.plugins[at].work.told.is_some())?;
            let outcome = buffer.obey(at, call);
            if let (Err(Error::Outdated(_)), Some(told)) = (&outcome, &mut buffer.plugins[at].work.told) {
                told.is_lost = true;
                buffer.plugins[at].note_news();
            }
            Some(outcome)
        };
        let buffer = plugin.buffers.borrow().get(&view).copied();
        buffer.and_then(|buffer| self.with_buffer(buffer, obey)?).unwrap_or(Err(Error::NoSuchView(view)))
    }
}

/// The SDK takes [`json::Error::FAILED`] to mean that news is on its way.
fn failure(error: Error) -> json::Error {
    let is_late = matches!(error, Error::NoSuchView(_) | Error::Outdated(_));
    json::Error::new(if is_late { json::Error::FAILED } else { json::Error::INVALID_PARAMS }, error)
}

fn cut(text: &str) -> String {
    format!("{text:.LONGEST_TEXT$}")
}

impl Buffer {
    fn obey(&mut self, at: usize, call: ToCore) -> Result<Value> {
        let work = &mut self.plugins[at].work;
        match call {
            ToCore::GetData { start, unit, max_size, rev, .. } => {
                return Ok(json!(self.chunk(rev, unit, start, max_size)?));
            }
            ToCore::ReadFile { .. } => return Err(Error::Invalid("`read_file` must be a request".into())),
            ToCore::LineCount { .. } => return Ok((self.text.last_line().0 + 1).into()),
            ToCore::GetSelections { rev, .. } => {
                let back = self.revisions.back_to(rev.unwrap_or(self.revisions.current()))?;
                let (mut mapper, acting) = (Mapper::new(&back), self.view(self.plugins[at].acting));
                let selections = acting.into_iter().flat_map(|view| view.selections.iter());
                return Ok(selections.map(|selection| json!(mapper.map_range(&selection.range()))).collect());
            }
            ToCore::Subscribe { updates, visible, .. } => {
                if let Some(told) = work.told.as_mut().filter(|_| work.is_muted && updates) {
                    told.is_lost = true;
                }
                (work.is_muted, work.wants_visible) = (!updates, visible);
                self.plugins[at].note_news();
            }
            ToCore::AddScopes { scopes, .. } => work.layer.add_stacks(&scopes)?,
            ToCore::UpdateSpans { start, len, rev, spans, .. } => {
                let (within, since) = self.late_range(rev, start, len)?;
                let at_start = |offset: usize| start.saturating_add(offset);
                let spans = spans.iter().map(|span| Span {
                    start: at_start(span.start),
                    end: at_start(span.end),
                    value: span.scope_id,
                });
                self.plugins[at].work.layer.set_spans(within, spans, &since)?;
                self.plugins[at].shown_in(&mut self.views).for_each(|view| view.touch());
            }
            ToCore::UpdateAnnotations { start, len, rev, annotation_type, spans, .. } => {
                let (within, since) = self.late_range(rev, start, len)?;
                let kind = match annotation_type {
                    AnnotationType::Name(name) if name == "Find" || name == "Selection" => name.to_lowercase(),
                    AnnotationType::Name(name) | AnnotationType::Wrapped { name } => name,
                };
                let place = |offset: usize| start.saturating_add(offset).min(within.end);
                let spans = spans
                    .into_iter()
                    .map(|span| (place(span.start)..place(span.end.max(span.start)), Rc::new(span.data)));
                self.plugins[at].work.layer.set_annotations(&kind, within.clone(), spans.collect(), &since)?;
                self.plugins[at].shown_in(&mut self.views).for_each(|view| view.touch());
            }
            ToCore::Edit { edit, .. } => self.edit_late(at, edit)?,
            ToCore::Alert { msg, .. } => {
                let shown = self.plugins[at].shown_in(&mut self.views).map(|view| &*view);
                owners(shown).for_each(|owner| owner.send_if_heard(Event::Alert(cut(&msg))));
            }
            ToCore::AddStatusItem { key, value, alignment, .. } => {
                self.set_status(at, cut(&key), cut(&value), alignment.is_some_and(|side| side == "right"))?
            }
            ToCore::UpdateStatusItem { key, value, .. } => self.set_status(at, cut(&key), cut(&value), false)?,
            ToCore::RemoveStatusItem { key, .. } => {
                if let Some((key, _)) = work.status.remove_entry(&cut(&key)) {
                    self.show(at, None, PluginEvent::StatusRemoved(key));
                }
            }
            ToCore::ShowHover { request_id, result, .. } => {
                let asked =
                    work.hovers.iter().position(|&(id, _)| id == request_id).and_then(|at| work.hovers.remove(at));
                if let (Some((_, view)), Ok(hover)) = (asked, result) {
                    self.show(at, Some(view), PluginEvent::Hover(request_id, cut(&hover.content)));
                }
            }
        }
        Ok(Value::Null)
    }

    fn chunk(&self, revision: u64, unit: Unit, start: usize, most: usize) -> Result<Chunk> {
        let text = self.revisions.text_at(revision, &self.text)?;
        let offset = match unit {
            Unit::Utf8 if start > text.len() => {
                return Err(Error::Invalid(format!("{start} is past the end of the text")));
            }
            Unit::Utf8 => text.floor(start),
            Unit::Line => text.line_start(Line(start)),
        };
        let least = text.chars_after(offset).next().filter(|_| most > 0).map_or(0, char::len_utf8);
        let mut chunk = Chunk::default();
        (chunk.chunk, chunk.offset) = (text.slice_from(offset, most.clamp(least, LARGEST_CHUNK)).into(), offset);
        (chunk.first_line, chunk.first_line_offset) = (text.line_of(offset).0, offset - text.start_of_line_at(offset));
        Ok(chunk)
    }

    /// The part of a range that lay within the text at `revision`, and the change since.
    fn late_range(&self, revision: u64, start: usize, len: usize) -> Result<(Range<usize>, Change)> {
        let since = self.revisions.since(revision)?;
        let end = since.len_before(self.text.len());
        Ok((start.min(end)..start.saturating_add(len).min(end), since))
    }

    fn edit_late(&mut self, at: usize, edit: Edit) -> Result<()> {
        let (since, attachment) = (self.revisions.since(edit.rev)?, &self.plugins[at]);
        if edit.delta.base_len() != since.len_before(self.text.len()) {
            return Err(Error::Invalid(format!("the `base_len` of an edit is not the size of revision {}", edit.rev)));
        }
        let precedence = if edit.priority < USER_PRIORITY { Precedence::First } else { Precedence::Last };
        let change = Change::replacing(edit.delta.replacements()).rebase(&since, precedence);
        if !change.fits(&self.text) {
            return Err(Error::Invalid("an edit cuts a character in two".into()));
        }
        let acting = self.view(attachment.acting).ok_or(Error::NoSuchView(attachment.acting))?;
        check_room_for(&change, &self.text, &acting.settings)?;
        let joined = edit.undo_group.and_then(|step| self.history.client_with_top(StepId(step.try_into().ok()?)));
        let author =
            attachment.plugin.author(joined.unwrap_or(acting.owner.id), (!edit.after_cursor).then_some(acting.id));
        self.commit(change, &author, joined.map_or(Cause::Edit(Kind::Single), |_| Cause::Amend));
        Ok(())
    }

    fn set_status(&mut self, at: usize, key: String, value: String, on_right: bool) -> Result<()> {
        let status = &mut self.plugins[at].work.status;
        let is_full = status.len() == MOST_STATUS_ITEMS;
        let event = match status.get_mut(&key) {
            Some((old, _)) if *old == value => return Ok(()),
            Some((old, _)) => {
                old.clone_from(&value);
                PluginEvent::StatusChanged(key, value)
            }
            None if is_full => {
                return Err(Error::Limit(format!("the buffer has the limit of {MOST_STATUS_ITEMS} status items")));
            }
            None => {
                status.insert(key.clone(), (value.clone(), on_right));
                PluginEvent::StatusAdded { key, value, on_right }
            }
        };
        self.show(at, None, event);
        Ok(())
    }

    fn show(&mut self, at: usize, only_to: Option<ViewId>, event: PluginEvent) {
        let attachment = &self.plugins[at];
        for view in attachment.shown_in(&mut self.views).filter(|view| only_to.is_none_or(|only| only == view.id)) {
            view.owner.send_if_heard(attachment.event(view, event.clone()));
        }
    }
}
