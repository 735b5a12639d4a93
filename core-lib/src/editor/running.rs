//! Gets a view ready for a command, and plays recordings.

use std::rc::Rc;

use super::execute::Grouping;
use super::{Client, ViewContext, off_thread};
use crate::commands::{Command, Deletion, Find};
use crate::error::Result;
use crate::ids::ViewId;
use crate::search::{Query, slow_compilation};
use crate::text::Row;

/// A recording gives way to other clients after this many commands.
const COMMANDS_PER_TURN: usize = 64;

impl Client {
    /// Runs a command, once the file is loaded and whatever else it depends on is worked out.
    /// Returns the text that [`Command::Copy`] or [`Command::Cut`] took.
    pub async fn run(&self, view: ViewId, command: Command) -> Result<Option<String>> {
        let recorder = &self.owner.recorder;
        match &command {
            Command::ToggleRecording(name) => self.with(view, |_| recorder.borrow_mut().toggle(name.as_deref()))?,
            Command::ClearRecording(name) => self.with(view, |_| recorder.borrow_mut().clear(name))?,
            Command::PlayRecording(name) => Box::pin(self.play(view, name)).await?,
            _ => {
                let taken = self.perform(view, &command, &mut Grouping::ByKind).await?;
                if let Err(given_up) = recorder.borrow_mut().note(|| Rc::new(command)) {
                    self.owner.alert(given_up);
                }
                return Ok(taken);
            }
        }
        Ok(None)
    }

    /// Does what [`Client::run`] does if there is nothing to wait for, as with most keys, and without the cost of a
    /// future. `None` if it has done nothing.
    #[doc(hidden)]
    pub fn run_at_once(&self, view: ViewId, command: &Command) -> Option<Result<Option<String>>> {
        let is_plain = !matches!(
            command,
            Command::Find(_) | Command::ToggleRecording(_) | Command::ClearRecording(_) | Command::PlayRecording(_)
        );
        if !is_plain || self.owner.recorder.borrow().is_recording() {
            return None;
        }
        let if_ready = |mut context: ViewContext| {
            let lacks_history = context.buffer.storage.is_loading() && command.uses_history();
            let is_ready = matches!(context.is_ready(), Ok(true)) && !lacks_history && context.lay_out_for(command);
            is_ready.then(|| context.execute(command, &mut Grouping::ByKind))
        };
        self.with(view, if_ready).unwrap_or_else(|error| Some(Err(error)))
    }

    /// Does the same for a frontend that says itself where undo steps start. It is not recorded.
    #[doc(hidden)]
    pub async fn run_in_step(&self, view: ViewId, command: &Command, starts_step: bool) -> Result<Option<String>> {
        self.perform(view, command, &mut if starts_step { Grouping::Starting } else { Grouping::Joining }).await
    }

    async fn play(&self, view: ViewId, name: &str) -> Result<()> {
        let (commands, mut grouping) = (self.owner.recorder.borrow().get(name)?, Grouping::Starting);
        for (index, command) in commands.iter().enumerate() {
            self.perform(view, command, &mut grouping).await?;
            if let Err(given_up) = self.owner.recorder.borrow_mut().note(|| command.clone()) {
                self.owner.alert(given_up);
            }
            if index % COMMANDS_PER_TURN == COMMANDS_PER_TURN - 1 {
                tokio::task::yield_now().await;
            }
        }
        Ok(())
    }

    async fn perform(&self, view: ViewId, command: &Command, grouping: &mut Grouping) -> Result<Option<String>> {
        self.loaded(view).await?;
        if command.uses_history() {
            self.history_loaded(view).await?;
        } else if matches!(command, Command::Find(find) if find.uses_matches()) {
            self.searched(view).await;
        } else if let Command::Find(find) = command
            && let Some(compile) = slow_compilation(find.queries())
        {
            let compiled = off_thread(|| Ok(compile())).await?;
            return self.with(view, |mut context| {
                context.view().search.compiled = compiled;
                context.execute(command, grouping)
            })?;
        }
        loop {
            let if_ready =
                |mut context: ViewContext| context.lay_out_for(command).then(|| context.execute(command, grouping));
            match self.with(view, if_ready)? {
                Some(outcome) => return outcome,
                None => tokio::task::yield_now().await,
            }
        }
    }
}

impl Command {
    fn uses_history(&self) -> bool {
        matches!(self, Self::Undo | Self::Redo | Self::Earlier | Self::Later)
    }
}

impl Find {
    fn queries(&self) -> &[Query] {
        match self {
            Self::Query(query) => std::slice::from_ref(query),
            Self::Queries(queries) => queries,
            _ => &[],
        }
    }

    pub(super) fn uses_matches(&self) -> bool {
        matches!(
            self,
            Self::Next(_)
                | Self::Previous(_)
                | Self::SelectAll
                | Self::ReplaceNext
                | Self::ReplaceAll
                | Self::Review(_)
        )
    }
}

impl ViewContext<'_> {
    /// Does a slice of the layout if the command goes by rows. Returns whether the rows that it can reach are final.
    fn lay_out_for(&mut self, command: &Command) -> bool {
        let pointed = match command {
            Command::Gesture(point, _) => point.row,
            Command::Move(movement) | Command::Select(movement) if movement.goes_by_rows() => Row(0),
            Command::AddSelectionAbove | Command::AddSelectionBelow | Command::Delete(Deletion::ToRowStart) => Row(0),
            _ => return true,
        };
        let (text, view) = self.parts();
        if view.layout.is_finished() {
            return true;
        }
        view.layout.advance(text);
        let reach = || view.layout.row_of(text, view.selections.last().end()).max(pointed).plus(view.rows_in_sight());
        view.layout.is_finished() || view.layout.is_finished_to(text, reach())
    }
}
