//! What the editor opens when it starts.

mod piped;
pub(crate) mod target;

pub(crate) use piped::{NOT_UTF8, Piped};
use ropewalk_rpc::strays::text_of;
use serde_json::json;
use target::Target;

use crate::app::App;
use crate::end::Flow;

pub(crate) const DEFAULT_THEME: &str = "OneHalfDark";
pub(crate) const UNREAD_INPUT: &str = "Standard input was not read. `-` among the files opens it.";

impl App {
    pub(crate) fn open_at_start(&mut self, targets: &[Target], piped: Piped) -> Flow {
        self.link.notify("set_theme", json!({"theme_name": DEFAULT_THEME}));
        let mut bytes = match piped {
            Piped::Read(bytes) if targets.is_empty() => return self.open_piped(&bytes),
            _ if targets.is_empty() => return self.open_what_was_left(),
            Piped::Read(bytes) => bytes,
            Piped::Unread => {
                self.say(UNREAD_INPUT);
                Vec::new()
            }
            Piped::Nothing => Vec::new(),
        };
        let folder = targets.iter().find(|target| target.path.is_dir());
        for target @ Target { path, line } in targets.iter().filter(|&target| Some(target) != folder) {
            if target.is_standard_input() {
                self.open_piped(&std::mem::take(&mut bytes))?;
            } else {
                self.open(None, Some(&text_of(path)))??;
            }
            line.iter().for_each(|line| self.edit("goto_line", json!({"line": line.saturating_sub(1)})));
        }
        if self.documents.is_empty() {
            self.open(None, None)??;
        }
        self.current = 0;
        folder.map_or(Ok(()), |folder| self.open_folder(&folder.path))
    }

    fn open_what_was_left(&mut self) -> Flow {
        for left in self.buffers()?.iter().filter(|buffer| buffer.views.is_empty() && buffer.clients.is_empty()) {
            self.open_buffer(left)?;
        }
        if self.documents.is_empty() {
            self.open(None, None)??;
        }
        self.current = 0;
        self.mention_recoverable()
    }
}
