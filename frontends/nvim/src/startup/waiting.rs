//! With `--embed` and no `--headless`, the start waits so that a UI can attach before the configuration runs.
//!
//! Neovim waits for ever. Here a client need not attach, so the wait also ends once a client acts like a script.

use std::time::Duration;

use ropewalk_rpc::msgpack::Reader;
use ropewalk_vi::Value;
use tokio::sync::watch;

use crate::codec::read_value;

/// How long the start waits for a client that gives no sign of being a UI.
const PATIENCE: Duration = Duration::from_secs(1);

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Stage {
    /// For a client that may or may not be a UI.
    Waiting,
    /// For a client that is preparing to attach.
    ExpectingUi,
    Running,
    #[default]
    Done,
}

/// How far the command line has been carried out.
#[derive(Default)]
pub(crate) struct Progress(watch::Sender<Stage>);

impl Progress {
    pub(crate) fn stage(&self) -> Stage {
        *self.0.borrow()
    }

    pub(super) fn set(&self, stage: Stage) {
        self.0.send_replace(stage);
    }

    pub(crate) fn is_waiting(&self) -> bool {
        matches!(self.stage(), Stage::Waiting | Stage::ExpectingUi)
    }

    /// Ends the wait, if there is one.
    pub(crate) fn release(&self) {
        if self.is_waiting() {
            self.set(Stage::Running);
        }
    }

    pub(crate) async fn reaches(&self, stage: Stage) {
        let _ = self.0.subscribe().wait_for(|now| *now == stage).await;
    }

    pub(super) async fn released(&self) {
        let _ = tokio::time::timeout(PATIENCE, self.reaches(Stage::Running)).await;
        if self.stage() == Stage::ExpectingUi {
            self.reaches(Stage::Running).await;
        }
        self.release();
    }

    /// Takes note of a call that the client is about to make.
    pub(crate) fn note_call(&self, name: &str, mut arguments: Reader) {
        if !self.is_waiting() {
            return;
        }
        let arguments = read_value(&mut arguments).ok().and_then(|arguments| arguments.list().ok());
        self.set(stage_after(self.stage(), name, &arguments.map(|list| list.to_vec()).unwrap_or_default()));
    }
}

fn stage_after(stage: Stage, name: &str, arguments: &[Value]) -> Stage {
    let argument = |index: usize| arguments.get(index).map(Value::display).unwrap_or_default();
    let awaits_entry = |text: &str| text.contains("VimEnter") || text.contains("UIEnter");
    let needs_text = ["buf", "win", "tabpage", "line", "input", "feedkeys", "paste"].iter().any(|it| name.contains(it));
    match name {
        "nvim_ui_attach" | "ui_attach" | "nvim_get_api_info" | "nvim_subscribe" | "nvim_set_var" => stage,
        "nvim_set_client_info" if argument(2) != "ui" => stage,
        "nvim_set_client_info" | "nvim_exec_lua" => Stage::ExpectingUi,
        "nvim_command" | "nvim_create_autocmd" if awaits_entry(&argument(0)) => Stage::ExpectingUi,
        "nvim_command" if sets_a_constant(&argument(0)) => stage,
        "nvim_exec" | "nvim_exec2" if argument(0) == "version" => stage,
        _ if stage == Stage::ExpectingUi && !needs_text => stage,
        _ => Stage::Running,
    }
}

/// Whether a command is like `let g:gui = 1`, which can need nothing of the configuration.
fn sets_a_constant(command: &str) -> bool {
    let value = command.strip_prefix("let g:").and_then(|rest| rest.split_once('=')).map(|(_, value)| value.trim());
    value.is_some_and(|value| {
        let quoted = ['\'', '"'].iter().any(|&quote| {
            value.strip_prefix(quote).is_some_and(|rest| rest.find(quote).map(|at| at + 1) == Some(rest.len()))
        });
        quoted || value.parse::<f64>().is_ok() || matches!(value, "v:true" | "v:false")
    })
}
