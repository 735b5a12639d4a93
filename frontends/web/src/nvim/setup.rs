//! The calls that make the daemon's session what a socket has asked for.

use std::path::Path;

use ropewalk_rpc::msgpack::{Pack, Writer};
use ropewalk_rpc::packed_map;

use super::daemon::Daemon;
use super::frame::{NO_ARGUMENTS, string};
use crate::options::ConnectOptions;
use crate::project::Project;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keys {
    Vi,
    Ordinary,
}

impl Keys {
    pub(crate) fn named(name: &[u8]) -> Result<Self, &'static str> {
        match name {
            b"vi" => Ok(Self::Vi),
            b"ordinary" => Ok(Self::Ordinary),
            _ => Err("The keys must be `vi` or `ordinary`"),
        }
    }

    /// With `:setlocal`, these options are the session's own.
    pub(super) fn choose(self, daemon: &Daemon) {
        let set = |options: &str| daemon.notify("nvim_command", (&*format!("setlocal {options}"),));
        set("noinsertmode keymodel= showmode");
        daemon.notify("nvim_input", (r"<Ignore><C-\><C-N>",));
        if self == Self::Ordinary {
            set("insertmode keymodel=startsel,stopsel noshowmode");
        }
    }
}

fn attachment(options: &ConnectOptions) -> impl Pack {
    let widgets = options.has_widgets;
    let extensions = packed_map!("ext_linegrid" => true, "ext_tabline" => widgets, "ext_popupmenu" => widgets);
    (options.columns, options.rows, extensions)
}

pub(super) fn start(daemon: &Daemon, options: &ConnectOptions, project: &Project) {
    let offered =
        ["browser_file", "clipboard", "exit"].into_iter().chain(options.reads_clipboard.then_some("read_clipboard"));
    let mut methods = Writer::default();
    methods.map(offered.clone().count());
    offered.for_each(|name| _ = methods.put(name).map(0));
    // A session of its own starts on an empty buffer, and so holds no file that the page has not asked for.
    let attributes =
        packed_map!("author" => &*project.author, "history" => "true", "session" => "new", "store" => &*options.store);
    daemon.notify("nvim_set_client_info", ("browser", packed_map!(), "ui", methods, attributes));
    // Only the calls after this one are in the page's own session, so it cannot be part of an atomic call.
    daemon.notify("nvim_ui_attach", attachment(options));
    daemon.notify("nvim_set_current_dir", (name_of(&project.folder),));
    daemon.notify("nvim_command", ("setlocal title",));
    if let Some(file) = project.file.as_deref().filter(|_| !options.is_blank) {
        daemon.notify("ropewalk_show", (name_of(file), -1));
    }
    options.keys.choose(daemon);
}

/// Has the whole screen sent again. In one call, since any new UI would take a session that has none.
pub(super) fn resume(daemon: &Daemon, options: &ConnectOptions) {
    daemon.notify("nvim_call_atomic", ((("nvim_ui_detach", NO_ARGUMENTS), ("nvim_ui_attach", attachment(options))),));
}

fn name_of(path: &Path) -> Writer {
    string(path.as_os_str().as_encoded_bytes())
}
