//! Carries out the setting `format_on_save`.

use std::time::Duration;

use ropewalk_plugin::protocol::Question;
use tokio::time::timeout;

use crate::editor::Client;
use crate::error::Result;
use crate::files::SaveOptions;
use crate::ids::ViewId;

/// How long a save waits for the plugin.
const PATIENCE: Duration = Duration::from_secs(2);

impl Client {
    /// Whatever the plugin does, the save can go on afterwards. If the text stays as it was, the user is told why.
    pub(in crate::editor) async fn format_before_save(&self, view: ViewId, options: SaveOptions) -> Result<()> {
        let is_wanted = self.with(view, |mut context| {
            let has_only_allowed_work = context.buffer.check_own_work(&self.owner, options).is_ok();
            let settings = &context.view().settings;
            settings.format_on_save && has_only_allowed_work && (options.force || !settings.read_only)
        })?;
        if !is_wanted {
            return Ok(());
        }
        let Some(name) = self.plugin_answering(view, Question::Format.kind())? else { return Ok(()) };
        let formatting = async { self.ask_plugin(view, &name, Question::Format, None, false).await?.answer().await };
        let cause = match timeout(PATIENCE, formatting).await {
            Ok(Ok(_)) => return Ok(()),
            Ok(Err(error)) => error.to_string(),
            Err(_) => format!("that took more than the limit of {} seconds", PATIENCE.as_secs()),
        };
        self.owner.alert(format!("The file was not formatted before saving: {cause}"));
        Ok(())
    }
}
