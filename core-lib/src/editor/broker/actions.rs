//! Lists a plugin's code actions, and has the chosen one carried out.

use std::ops::Range;

use ropewalk_plugin::protocol::{CodeAction, Question};

use super::questions::Asking;
use super::{ActionTitle, Answer, PluginReply};
use crate::editor::Client;
use crate::error::{Error, Result};
use crate::ids::ViewId;

const MOST_ACTIONS: usize = 200;
/// In characters.
const LONGEST_TITLE: usize = 300;

impl Asking {
    pub(super) fn offer_actions(&self, mut offered: Vec<CodeAction>) -> Result<Answer> {
        offered.truncate(MOST_ACTIONS);
        let ids = offered.iter().map(|action| action.id).collect();
        self.core.try_with_view(self.view, |mut context| context.view().plugins.actions = ids)?;
        let titled = |action: &CodeAction| ActionTitle {
            title: format!("{:.LONGEST_TITLE$}", action.title).replace(['\r', '\n'], " "),
        };
        let message = offered.is_empty().then(|| "There is no code action here".into());
        Ok(Answer::Actions { actions: offered.iter().map(titled).collect(), message })
    }
}

#[doc(hidden)]
impl Client {
    /// Asks for the actions at a range, or at the view's selection.
    pub async fn code_actions(&self, view: ViewId, range: Option<Range<usize>>) -> Result<PluginReply> {
        self.loaded(view).await?;
        let range = self.with(view, |mut context| range.unwrap_or(context.view().selections.primary().range()))?;
        self.ask_plugins(view, Question::CodeActions { len: range.len() }, Some(range.start), false).await
    }

    /// Carries out one of the actions that were last listed for the view. The reply is like that to a rename.
    pub async fn apply_code_action(&self, view: ViewId, index: usize) -> Result<PluginReply> {
        let id = self.with(view, |mut context| context.view().plugins.actions.get(index).copied())?;
        let id = id.ok_or_else(|| Error::Invalid(format!("the last list of code actions has no index {index}")))?;
        self.ask_plugins(view, Question::ApplyCodeAction { id }, None, false).await
    }
}
