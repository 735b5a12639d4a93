//! `ropewalk status`, `stop` and `forget`, which are small clients of the daemon.

use std::io::{self, ErrorKind, Write};
use std::path::PathBuf;

use ropewalk_client::{Daemon, Error, Refusal, RefusalKind};
use ropewalk_core::direct::Histories;
use ropewalk_rpc::strays::text_of;
use serde::Deserialize;
use serde_json::json;

use crate::arguments::Server;
use crate::printable;

#[derive(Deserialize)]
struct Greeting {
    ropewalk: String,
    pid: u32,
    client_id: u64,
    capabilities: Vec<String>,
}

/// What `shutdown` answers if it cannot keep all unsaved work.
#[derive(Deserialize)]
struct Stopped {
    lost: Vec<String>,
}

#[derive(Deserialize)]
struct Client {
    client_id: u64,
    #[serde(default)]
    name: String,
}

#[derive(Deserialize)]
struct Buffer {
    buffer_id: u64,
    path: Option<String>,
    pristine: bool,
    views: Vec<Client>,
    /// An older daemon lists only the views.
    clients: Option<Vec<u64>>,
}

fn connect(server: &Server) -> io::Result<Daemon> {
    server.connect().map(|connection| Daemon::new(connection.source, connection.sink))
}

pub(crate) fn status(server: &Server) -> io::Result<()> {
    let (mut daemon, mut out) = (connect(server)?, io::stdout().lock());
    let us: Greeting = daemon.call("hello", json!({}))?;
    let mut clients: Vec<Client> = daemon.call("list_clients", json!({}))?;
    let buffers: Vec<Buffer> = daemon.call("list_buffers", json!({}))?;
    clients.retain(|client| client.client_id != us.client_id);
    writeln!(out, "ropewalk {}, process {}, at {}", printable(&us.ropewalk), us.pid, server.address()?)?;
    writeln!(out, "\nClients: {}", clients.len())?;
    for client in clients {
        writeln!(out, "{:4}  {}", client.client_id, printable(&client.name))?;
    }
    writeln!(out, "\nBuffers: {}", buffers.len())?;
    for Buffer { buffer_id, path, pristine, views, clients } in buffers {
        let clients = clients.unwrap_or_else(|| views.iter().map(|view| view.client_id).collect());
        let viewers: Vec<_> = clients.iter().map(u64::to_string).collect();
        let viewers = if viewers.is_empty() { "detached".into() } else { format!("client {}", viewers.join(", ")) };
        let (state, name) =
            (if pristine { "saved" } else { "unsaved" }, printable(path.as_deref().unwrap_or("(unnamed)")));
        writeln!(out, "{buffer_id:4}  {state:7}  {name}  ({viewers})")?;
    }
    Ok(())
}

/// Returns once the daemon has ended.
pub(crate) fn stop(server: &Server, force: bool) -> io::Result<()> {
    let mut daemon = connect(server)?;
    daemon.run("hello", json!({"kinds": true}))?;
    let stopped: Option<Stopped> = match daemon.call("shutdown", json!({"force": force})) {
        Err(Error::Refused(Refusal { kind: Some(RefusalKind::UnsavedBuffers { names }), .. })) => {
            let names = names.join(", ");
            return Err(io::Error::other(format!("there is unsaved work in {names}; save it, or stop with `--force`")));
        }
        outcome => outcome?,
    };
    daemon.await_end();
    stopped.map_or(Ok(()), |Stopped { lost }| {
        Err(io::Error::other(format!("the daemon has stopped. {}", lost.join(". "))))
    })
}

/// Erases what is stored, and has a daemon that is running erase what it holds. None is started.
pub(crate) fn forget(server: &Server, files: &[PathBuf]) -> io::Result<()> {
    let mut daemon = match connect(server) {
        Err(absent) if absent.kind() == ErrorKind::NotFound && server.address.is_none() => None,
        connected => {
            let mut daemon = connected?;
            let us: Greeting = daemon.call("hello", json!({}))?;
            us.capabilities.iter().any(|name| name == "history").then_some(daemon)
        }
    };
    for file in files {
        let was_held = match &mut daemon {
            Some(daemon) => daemon.call("forget_history", json!({"file_path": text_of(file)}))?,
            None => false,
        };
        let erased = Histories::of_user().map_or(Ok(false), |histories| histories.forget(file));
        let was_stored =
            erased.map_err(|cause| io::Error::other(format!("cannot forget {}: {cause}", file.display())))?;
        if !was_held && !was_stored {
            eprintln!("There is no history of {}.", printable(&file.to_string_lossy()));
        }
    }
    Ok(())
}
