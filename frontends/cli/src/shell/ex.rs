//! `ropewalk ex`. The commands run over Neovim's protocol, and what they changed is then saved over JSON.

use std::io;
use std::path::{Path, PathBuf};

use ropewalk_client::{Buffers, Daemon, Folders};
use ropewalk_rpc::strays::text_of;

use super::channel::Channel;
use super::review::name_of;
use super::{complain, connect_or_start, mention_unsaved};
use crate::arguments::Server;

/// Returns the exit status. An error in one file does not keep the commands from the next.
pub(super) fn run(server: &Server, author: &str, commands: &str, files: &[PathBuf]) -> io::Result<i32> {
    let mut daemon = connect_or_start(server, author)?;
    let mut channel = Channel::new(server.connect()?, author)?;
    let folders = Folders::new(&[])?;
    let mut status = 0;
    for file in files.iter().map(|file| Some(&**file)).chain(files.is_empty().then_some(None)) {
        let before = daemon.buffers()?;
        let name = file.map(text_of).unwrap_or_default();
        match channel.call("ropewalk_ex", (commands, &*name))? {
            Ok(quit_with) if quit_with != 0 => status = quit_with.clamp(1, 255) as i32,
            Ok(_) => {}
            Err(message) => {
                complain(if file.is_some() { format!("{name}: {message}") } else { message });
                status = 1;
            }
        }
        if !save_changed(&mut daemon, &folders, author, &before, file)? {
            status = 1;
        }
        daemon.leave_views(|_| false)?;
    }
    Ok(status)
}

/// Saves `file` and any other that the commands went on to change. Returns false if a save failed.
fn save_changed(
    daemon: &mut Daemon,
    folders: &Folders,
    author: &str,
    before: &Buffers,
    file: Option<&Path>,
) -> io::Result<bool> {
    let after = daemon.buffers()?;
    let named = file.and_then(|file| after.of_file(file)).map(|buffer| buffer.id);
    let own_changes = daemon.changes(None, Some(author))?;
    let mut has_succeeded = true;
    for buffer in after.0.iter().filter(|buffer| !buffer.pristine && buffer.file.is_some()) {
        let is_changed = before.get(buffer.id).is_none_or(|old| old.pristine || old.rev != buffer.rev);
        let is_ours = named == Some(buffer.id) || own_changes.iter().any(|change| change.buffer_id == buffer.id);
        if is_changed && is_ours {
            let view = daemon.open_buffer(buffer.id)?;
            has_succeeded &= mention_unsaved(&name_of(buffer, folders), &daemon.save(&view)?);
        }
    }
    Ok(has_succeeded)
}
