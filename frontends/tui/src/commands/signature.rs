//! The signature of the call that is being typed. Once shown, it is asked for after each key until the call is left.

use ropewalk_plugin::ViewId;
use serde_json::json;

use crate::app::{App, Awaited};
use crate::end::Flow;
use crate::protocol::{Outcome, SignatureHelp};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cause {
    /// The user asked, and is told if there is none.
    Command,
    /// A character was typed, which may open a call.
    Typing,
    /// The cursor is likely to be in a call.
    Refresh,
}

pub(crate) struct SignatureRequest {
    cause: Cause,
    view: ViewId,
    /// Which of the user's actions made it.
    asked_by: u64,
}

impl App {
    pub(crate) fn show_signature(&mut self) -> Flow {
        self.ask_for_signature(Cause::Command);
        Ok(())
    }

    /// After each key.
    pub(crate) fn follow_signature(&mut self, has_typed: bool) {
        if self.signature.is_some() {
            self.ask_for_signature(Cause::Refresh);
        } else if has_typed {
            self.ask_for_signature(Cause::Typing);
        }
    }

    pub(super) fn ask_for_signature(&mut self, cause: Cause) {
        if cause == Cause::Command || self.has_plugin_for("signature") {
            let request = SignatureRequest { cause, view: self.document().view, asked_by: self.actions };
            self.ask("signature_help", json!({"automatic": cause == Cause::Typing}), Awaited::Signature(request));
        }
    }

    pub(crate) fn take_signature(&mut self, request: SignatureRequest, outcome: Outcome<SignatureHelp>) {
        let SignatureRequest { cause, view, asked_by } = request;
        let is_latest = asked_by == self.actions;
        if self.documents.get(self.current).is_none_or(|document| document.view != view) {
            return;
        }
        match (outcome.map(|help| help.signature), cause) {
            (Ok(Some(signature)), _) if is_latest => self.signature = Some(signature),
            // The keys since may have closed the call, or gone on to another parameter.
            (Ok(Some(_)), _) if self.signature.is_none() && cause != Cause::Refresh => {
                self.ask_for_signature(Cause::Refresh);
            }
            (Ok(None), Cause::Command) => self.say("The cursor is in no call."),
            (Err(refusal), Cause::Command) => self.show_refusal(refusal),
            (_, Cause::Refresh) if is_latest => self.signature = None,
            _ => {}
        }
    }
}
