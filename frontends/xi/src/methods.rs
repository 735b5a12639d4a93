//! What each method does.

use std::fmt::Display;
use std::time::Duration;

use ropewalk_core::direct::{SaveOptions, Spot, Verdict};
use ropewalk_core::{BufferId, Error, Frame, Line, PluginReply, Question, StepId, Text, ViewId};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::dialect2017::Lines;
use crate::edit::{Action, Edit};
use crate::request::{AtPlace, Request};
use crate::session::Session;
use crate::sharing::{self, Passage};
use crate::{history, inspecting, lists, notices, review};

/// How long `await_plugins` waits unless told.
const PLUGIN_PATIENCE: Duration = Duration::from_secs(10);

/// The `result` of a call.
pub(crate) enum Reply {
    Value(Value),
    Text(Text),
    Passage(Passage),
    Lines(Frame),
    Late(Box<PluginReply>),
}

impl Session {
    pub(crate) async fn handle(&self, request: Request, is_awaited: bool) -> Result<Reply, Error> {
        let client = &self.client;
        if request.needs_settings() && !self.has_read_settings.replace(true) {
            client.read_settings(None, None).await?;
        }
        match request {
            Request::Edit(edit) => return self.edit(edit).await,
            Request::ClientStarted { config_dir, client_extras_dir, kinds } => {
                if kinds == Some(true) {
                    self.send_kinds();
                }
                self.has_read_settings.set(true);
                client.read_settings(config_dir.as_deref(), client_extras_dir.as_deref()).await?;
                self.painter.borrow_mut().start(client);
            }
            Request::NewView { file_path, buffer_id } => {
                let view = match buffer_id {
                    Some(buffer) => client.open_buffer(BufferId(buffer))?,
                    None => client.open(file_path.as_deref().filter(|path| !path.as_os_str().is_empty())).await?,
                };
                self.last_view.set(Some(view));
                return Ok(Reply::Value(json!(view)));
            }
            Request::CloseView(on) => {
                // What was done in the view is reported while it can be.
                self.paint();
                client.close(on.view_id).await?;
                self.painter.borrow_mut().forget(on.view_id);
            }
            Request::LeaveView(on) => {
                self.paint();
                client.leave_view(on.view_id).await?;
                self.painter.borrow_mut().forget(on.view_id);
            }
            Request::Save { view_id, file_path, force, make_folders, keep_existing, only_own } => {
                let options = SaveOptions { force, make_folders, keep_existing, only_own };
                let saving = match is_awaited {
                    true => Some(client.save_with(view_id, file_path.as_deref(), options).await?),
                    false => client.save_unwatched(view_id, file_path.as_deref(), options).await.map(|()| None)?,
                };
                self.painter.borrow_mut().owe_update(view_id);
                if let Some(saving) = saving {
                    saving.finished().await?;
                }
            }
            Request::OpenStored { file_path, bytes } => {
                return Ok(Reply::Value(json!(self.open_stored(file_path, bytes).await?)));
            }
            Request::BeginStore { view_id, file_path } => {
                return self.begin_store(view_id, file_path).await.map(Reply::Value);
            }
            Request::EndStore(on) => self.end_store(on.view_id)?,
            Request::Resync => self.painter.borrow_mut().start_again(client),
            Request::Reopen { view_id, encoding, force } => client.reopen(view_id, encoding.as_deref(), force).await?,
            Request::SetEncoding { view_id, encoding, bom } => client.set_encoding(view_id, &encoding, bom).await?,
            Request::FileInfo(on) => {
                return Ok(Reply::Value(notices::file_info(&client.file_info(on.view_id).await?)));
            }
            Request::RenderLines { view_id, first_line, last_line } => {
                let view = view_id.or(self.last_view.get());
                let view = view.ok_or_else(|| Error::Invalid("no view is open".into()))?;
                return self.edit(Edit { view, action: Action::RenderLines(first_line.row()..last_line.row()) }).await;
            }
            Request::SetTheme { theme_name } => {
                client.set_theme(&theme_name).await?;
                self.painter.borrow_mut().change_theme(client);
            }
            Request::SetLanguage { view_id, language_id } => client.set_language(view_id, &language_id)?,
            Request::GetConfig(on) => return Ok(Reply::Value(client.settings(on.view_id)?.into())),
            Request::ModifyUserConfig { domain, changes } => client.modify_settings(domain.into(), changes).await?,
            Request::DebugGetContents(on) => return Ok(Reply::Text(client.text(on.view_id).await?)),
            Request::Plugin(call) => {
                self.commanded.borrow_mut().extend(call.commanded_view());
                return Ok(call
                    .run(client)
                    .await?
                    .map_or(Reply::Value(Value::Null), |reply| Reply::Late(reply.into())));
            }
            Request::AwaitPlugins { view_id, timeout_ms } => {
                let behind =
                    client.await_plugins(view_id, timeout_ms.map_or(PLUGIN_PATIENCE, Duration::from_millis)).await?;
                return Ok(Reply::Value(json!({"caught_up": behind.is_empty(), "behind": behind})));
            }
            Request::Complete { view_id, offset, automatic: Some(true) } => {
                return Ok(Reply::Late(client.complete_as_typed(view_id, offset, !is_awaited).await?.into()));
            }
            Request::Complete { view_id, offset, .. } => {
                return self.ask(AtPlace { view_id, offset }, Question::Complete, !is_awaited).await;
            }
            Request::FindLocations { view_id, kind, query, offset } => {
                return self.ask(AtPlace { view_id, offset }, kind.question(query.unwrap_or_default()), false).await;
            }
            Request::CodeActions(on) => return Ok(Reply::Late(client.code_actions(on.view_id, None).await?.into())),
            Request::ApplyCodeAction { view_id, index } => {
                return Ok(Reply::Late(client.apply_code_action(view_id, index).await?.into()));
            }
            Request::SignatureHelp { view_id, automatic } => {
                return Ok(Reply::Late(client.signature_help(view_id, None, automatic == Some(true)).await?.into()));
            }
            Request::CompleteWords(on) => return Ok(Reply::Value(json!(client.complete_words(on.view_id).await?))),
            Request::ApplyCompletion { view_id, rev, start, item } => {
                client.apply_completion(view_id, rev, start, &item).await?
            }
            Request::FindDefinition(at) => return self.ask(at, Question::Definition, false).await,
            Request::GoToDefinition(at) => return self.ask(at, Question::Definition, true).await,
            Request::Rename { view_id, offset, new_name } => {
                return self.ask(AtPlace { view_id, offset }, Question::Rename { new_name }, false).await;
            }
            Request::Format(on) => {
                return self.ask(AtPlace { view_id: on.view_id, offset: None }, Question::Format, false).await;
            }
            Request::CancelRequests(on) => client.cancel_questions(on.view_id)?,
            Request::Hello(hello) => {
                let answer = hello.answer(client)?;
                self.painter.borrow_mut().is_blind = !hello.updates.unwrap_or(true);
                if hello.kinds == Some(true) {
                    self.send_kinds();
                }
                return Ok(Reply::Value(answer));
            }
            Request::ListBuffers => return Ok(Reply::Value(sharing::buffers(client))),
            Request::ListClients => return Ok(Reply::Value(sharing::clients(client))),
            Request::ListCursors => return Ok(Reply::Value(inspecting::cursors(client))),
            Request::ListDiagnostics { view_id } => return inspecting::diagnostics(client, view_id).map(Reply::Value),
            Request::EncodeText { view_id, text } => {
                return inspecting::encoded(client, view_id, text.as_deref()).await.map(Reply::Value);
            }
            Request::ListRecoverable => return sharing::recoverable(client).await.map(Reply::Value),
            Request::DiscardRecoverable { journal } => client.discard_recoverable(journal).await?,
            Request::ReadRange { view_id, start, end } => {
                return sharing::read(client, view_id, start, end).await.map(Reply::Passage);
            }
            Request::Subscribe { view_id, text } => {
                let passage = sharing::read(client, view_id, 0, (text == Some(false)).then_some(0)).await?;
                client.subscribe(view_id, Some(passage.rev))?;
                return Ok(Reply::Passage(passage));
            }
            Request::Unsubscribe(on) => client.subscribe(on.view_id, None)?,
            Request::ApplyChanges { view_id, rev, changes } => {
                let replacements: Vec<_> = changes.into_iter().map(Into::into).collect();
                return Ok(Reply::Value(sharing::changes(client.apply(view_id, rev, &replacements).await?)));
            }
            Request::Select { view_id, rev, selections } => client.select(view_id, rev, &selections).await?,
            Request::GetSelections(on) => return Ok(Reply::Value(json!(client.selections(on.view_id)?))),
            Request::ListChanges(which) => return which.list(client).map(Reply::Value),
            Request::KeepChanges(which) => return which.decide(client, Verdict::Keep).map(Reply::Value),
            Request::RevertChanges(which) => return which.decide(client, Verdict::Revert).map(Reply::Value),
            Request::NextChange(on) => return review::step(client, on.view_id, false).map(Reply::Value),
            Request::PreviousChange(on) => return review::step(client, on.view_id, true).map(Reply::Value),
            Request::SettleClash { view_id, at, side } => {
                return review::settle(client, view_id, at, side).map(Reply::Value);
            }
            Request::WhoWrote(on) => {
                return Ok(Reply::Value(history::step(client.author_at_cursor(on.view_id).await?)));
            }
            Request::ShowPlace { file_path, line, message } => {
                return Ok(Reply::Value(json!({"told": client.point_out(&file_path, Line(line), &message)})));
            }
            Request::OpenList(source) => return source.open(client).await.map(Reply::Value),
            Request::ReadList(reading) => return reading.read(client).await.map(Reply::Value),
            Request::CloseList { list_id } => client.close_list(list_id)?,
            Request::PreviewItem { list_id, id, count } => {
                return lists::preview(client, list_id, id, count.unwrap_or(20)).await.map(Reply::Value);
            }
            Request::ReplaceInList(replacing) => return replacing.run(client).await.map(Reply::Value),
            Request::UndoReplace => return client.undo_replace().await.map(lists::report).map(Reply::Value),
            Request::GoTo { view_id, line, column } => client.go_to(view_id, Spot { line, column, len: 0 }).await?,
            Request::NoteJump(on) => client.note_jump(on.view_id)?,
            Request::JumpBack(on) => return Ok(Reply::Value(lists::jump(client.next_jump(on.view_id, true)?))),
            Request::JumpForward(on) => return Ok(Reply::Value(lists::jump(client.next_jump(on.view_id, false)?))),
            Request::Attribution { view_id, start, end } => {
                let parts = client.attribution(view_id, start..end.unwrap_or(usize::MAX)).await?;
                return Ok(Reply::Value(parts.into_iter().map(history::attribution).collect()));
            }
            Request::RevertStep { view_id, step, start, end } => {
                client.revert(view_id, StepId(step), start..end.unwrap_or(usize::MAX)).await?
            }
            Request::ForgetHistory { file_path } => {
                return Ok(Reply::Value(client.forget_history(&file_path).await?.into()));
            }
            Request::Shutdown { force } => {
                client.settle().await;
                let lost = client.core().secure_work().await;
                client.core().stop(force)?;
                if !lost.is_empty() {
                    return Ok(Reply::Value(json!({"lost": lost})));
                }
            }
            Request::TracingConfig => {}
        }
        Ok(Reply::Value(Value::Null))
    }

    async fn ask(&self, at: AtPlace, question: Question, shows: bool) -> Result<Reply, Error> {
        Ok(Reply::Late(self.client.ask_plugins(at.view_id, question, at.offset, shows).await?.into()))
    }

    pub(crate) fn note_edit(&self, view: ViewId) {
        self.last_view.set(Some(view));
        self.painter.borrow_mut().owe_update(view);
    }

    async fn edit(&self, Edit { view, action }: Edit) -> Result<Reply, Error> {
        let (client, mut taken) = (&self.client, None);
        match action {
            Action::Run(command) => taken = client.run(view, command).await?,
            Action::Resize(width) => client.resize(view, width)?,
            Action::Scroll(rows) => {
                client.scroll(view, rows.clone())?;
                self.painter.borrow_mut().note_scroll(view, rows);
            }
            Action::RequestLines(rows) => {
                // Fails for a view that is not there, which must get no cache.
                client.redraw(view)?;
                self.painter.borrow_mut().note_request(view, rows);
            }
            Action::Recover { journal, force } => {
                if !force {
                    client.check_recovery(view, journal.as_deref()).await?;
                }
                client.recover(view, journal.as_deref()).await?
            }
            Action::DiscardRecovery(journal) => client.discard_recovery(view, journal.as_deref()).await?,
            Action::Hover(id, point) => client.request_hover(view, id, point).await?,
            Action::RenderLines(rows) => return Ok(Reply::Lines(client.frame(view, rows)?)),
        }
        self.note_edit(view);
        client.redraw(view)?;
        Ok(Reply::Value(taken.into()))
    }
}

impl Serialize for Reply {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Value(value) => value.serialize(serializer),
            Self::Text(text) => serializer.collect_str(text as &dyn Display),
            Self::Passage(passage) => passage.serialize(serializer),
            Self::Lines(frame) => Lines(frame).serialize(serializer),
            Self::Late(_) => serializer.serialize_unit(),
        }
    }
}
