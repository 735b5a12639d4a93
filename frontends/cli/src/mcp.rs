//! `ropewalk mcp`.

use std::io;
use std::path::PathBuf;

use ropewalk_client::Folders;
use ropewalk_core::direct::{config_folder, user_setting};

use crate::arguments::Mcp;

pub(crate) fn run(Mcp { server, author, folders }: Mcp) -> io::Result<()> {
    let folders = Folders::new(&folders)?.excluding(own_folders());
    let connect = move || server.connect_or_start().map(|connection| (connection.source, connection.sink));
    ropewalk_mcp::run(folders, author, Box::new(connect))
}

/// Whoever writes in these can trust a project, or name a program for the daemon to run. The state folder also has
/// unsaved text from everywhere.
fn own_folders() -> Vec<PathBuf> {
    let config = config_folder();
    let search_path = user_setting("plugin_search_path");
    let plugin_folders = search_path.iter().filter_map(|list| list.as_array()).flatten().filter_map(|folder| {
        match folder.as_str()?.strip_prefix('~') {
            Some(rest) => Some(std::env::home_dir()?.join(rest.trim_start_matches('/'))),
            None => Some(config.as_ref()?.join(folder.as_str()?)),
        }
    });
    // Each of these may be a link into a repository of dotfiles.
    let files = config.iter().flat_map(|folder| ["config.toml", "init.vim", "plugins"].map(|name| folder.join(name)));
    plugin_folders.chain(files).chain(config.clone()).chain(ropewalk_core::state_folder()).collect()
}
