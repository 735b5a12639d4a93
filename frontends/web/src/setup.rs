//! What a connection asks for in its address, and the calls that make the daemon's session so.

use std::collections::HashMap;
use std::path::Path;

use ropewalk_rpc::msgpack::Pack;
use ropewalk_rpc::packed_map;

use crate::daemon::Daemon;
use crate::frame::{NO_ARGUMENTS, string};
use crate::project::Project;

/// Of a session, in bytes.
const LONGEST_ID: usize = 64;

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
    pub(crate) fn choose(self, daemon: &Daemon) {
        let set = |options: &str| daemon.notify("nvim_command", (&*format!("setlocal {options}"),));
        set("noinsertmode keymodel= showmode");
        daemon.notify("nvim_input", (r"<Ignore><C-\><C-N>",));
        if self == Self::Ordinary {
            set("insertmode keymodel=startsel,stopsel noshowmode");
        }
    }
}

pub(crate) struct ConnectOptions {
    /// With one, the session outlasts the socket.
    pub session: Option<String>,
    keys: Keys,
    columns: i64,
    rows: i64,
    /// Whether the page draws the tab bar and the completion menu itself.
    has_widgets: bool,
}

impl ConnectOptions {
    pub(crate) fn read(parameters: &HashMap<String, String>) -> Result<Self, &'static str> {
        let size = |name: &str, usual, most| match parameters.get(name).map_or(Ok(usual), |text| text.parse()) {
            Ok(size) if (1..=most).contains(&size) => Ok(size),
            _ => Err("The limit is 2000 columns and 1000 rows"),
        };
        let session = parameters.get("session").cloned();
        if session.as_ref().is_some_and(|id| id.is_empty() || id.len() > LONGEST_ID) {
            return Err("The id of a session has 1 to 64 bytes");
        }
        Ok(Self {
            session,
            keys: parameters.get("keys").map_or(Ok(Keys::Vi), |name| Keys::named(name.as_bytes()))?,
            columns: size("columns", 80, 2000)?,
            rows: size("rows", 24, 1000)?,
            has_widgets: parameters.contains_key("widgets"),
        })
    }

    fn attachment(&self) -> impl Pack {
        let widgets = self.has_widgets;
        let options = packed_map!("ext_linegrid" => true, "ext_tabline" => widgets, "ext_popupmenu" => widgets);
        (self.columns, self.rows, options)
    }

    pub(crate) fn start(&self, daemon: &Daemon, project: &Project) {
        let none = || packed_map!();
        let methods = packed_map!("browser_file" => none(), "clipboard" => none());
        let attributes = packed_map!("author" => &*project.author, "history" => "true");
        daemon.notify("nvim_set_client_info", ("browser", none(), "ui", methods, attributes));
        // A new UI starts where another was, and `:edit` of that same file would read it again.
        let open = project.file.as_deref().map(quoted).map_or(b"enew".into(), |name| {
            [b"if nvim_buf_get_name(0) !=# ", &*name, b" | execute 'edit' fnameescape(", &name, b") | endif"].concat()
        });
        // Only the calls after this one are in the page's own session, so it cannot be part of an atomic call.
        daemon.notify("nvim_ui_attach", self.attachment());
        daemon.notify("nvim_set_current_dir", (string(project.folder.as_os_str().as_encoded_bytes()),));
        daemon.notify("nvim_command", ("setlocal title",));
        let open = [b"try | ", &*open, b" | catch | call nvim_err_writeln(v:exception) | endtry"].concat();
        daemon.notify("nvim_command", (string(&open),));
        self.keys.choose(daemon);
    }

    /// Has the whole screen sent again. In one call, since any new UI would take a session that has none.
    pub(crate) fn resume(&self, daemon: &Daemon) {
        daemon.notify("nvim_call_atomic", ((("nvim_ui_detach", NO_ARGUMENTS), ("nvim_ui_attach", self.attachment())),));
    }
}

/// As a string of Vim script in which no character has a meaning.
fn quoted(path: &Path) -> Vec<u8> {
    let spell = |&byte: &u8| match byte.is_ascii() && !byte.is_ascii_alphanumeric() {
        true => format!("\\x{byte:02x}").into_bytes(),
        false => vec![byte],
    };
    let inside = path.as_os_str().as_encoded_bytes().iter().flat_map(spell);
    [b'"'].into_iter().chain(inside).chain([b'"']).collect()
}
