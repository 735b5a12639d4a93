//! Asks a plugin what the call at the cursor takes.

use ropewalk_plugin::protocol::{Question, Signature};

use super::{Answer, PluginReply};
use crate::editor::Client;
use crate::error::Result;
use crate::ids::ViewId;

/// In characters, of the label and of the documentation.
const LONGEST_TEXT: usize = 4000;
const NO_SIGNATURE: Answer = Answer::Signature { signature: None };

/// Cuts it to size, and drops an `active` range that a screen could not slice the label with.
pub(super) fn checked(mut signature: Option<Signature>) -> Answer {
    if let Some(Signature { label, active, documentation, .. }) = &mut signature {
        *label = format!("{label:.LONGEST_TEXT$}");
        *documentation = format!("{documentation:.LONGEST_TEXT$}");
        *active = active.filter(|&[start, end]| label.get(start..end).is_some());
    }
    Answer::Signature { signature }
}

#[doc(hidden)]
impl Client {
    /// Asks about `offset`, or about the cursor. An `automatic` request follows a typed character, and never fails.
    pub async fn signature_help(&self, view: ViewId, offset: Option<usize>, automatic: bool) -> Result<PluginReply> {
        let question = Question::Signature { automatic };
        if !automatic {
            return self.ask_plugins(view, question, offset, false).await;
        }
        let Some(name) = self.running_plugin_answering(view, question.kind())? else {
            return Ok(PluginReply::ready(NO_SIGNATURE));
        };
        let asked = self.ask_plugin(view, &name, question, offset, false).await;
        Ok(PluginReply::new(async { async { asked?.answer().await }.await.or(Ok(NO_SIGNATURE)) }))
    }
}
