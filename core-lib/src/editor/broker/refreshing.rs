//! Brings a plugin's buffers up to date with their files before a rename. A watch may not have reported a change yet.

use crate::change::Bias;
use crate::editor::{Client, Core, ViewContext};
use crate::error::{Error, Result};
use crate::ids::{BufferId, ViewId};

impl Client {
    /// Also tells the plugin all their news. Returns where `offset`, or else the cursor, is afterwards.
    pub(super) async fn refresh_buffers(&self, view: ViewId, name: &str, offset: Option<usize>) -> Result<usize> {
        let (plugin, revision, offset) = self.with(view, |ViewContext { buffer, index }| {
            let plugin = buffer.attachment_named(view, name).map(|at| buffer.plugins[at].plugin.clone());
            let offset = offset.unwrap_or(buffer.views[index].selections.primary().head);
            (plugin, buffer.revisions.current(), buffer.text.floor(offset))
        })?;
        let Some(plugin) = plugin else { return Ok(offset) };
        let buffers: Vec<_> = plugin.buffers.borrow().values().copied().collect();
        for id in buffers {
            if self.core.0.broker.watches_files {
                self.core.check_file_in_turn(id).await;
            }
            self.core.with_buffer(id, |buffer| buffer.attachment_of(&plugin).map(|at| buffer.tell_news(at)));
        }
        let since = self.with(view, |context| context.buffer.revisions.since(revision))??;
        if since.iter().any(|each| each.range.contains(&offset)) {
            return Err(Error::Outdated("nothing was renamed, since the text there has just changed".into()));
        }
        Ok(since.map(offset, Bias::After))
    }
}

impl Core {
    /// A check does nothing while another one, or a save, is running.
    async fn check_file_in_turn(&self, id: BufferId) -> Option<()> {
        let turn = self.with_buffer(id, |buffer| buffer.save_turn.clone())?;
        drop(turn.lock().await);
        self.check_file(id).await
    }
}
