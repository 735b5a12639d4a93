//! `ropewalk mcp`: tools for coding agents, as a Model Context Protocol server. `docs/agents.md` is the reference.
//!
//! It is a JSON client of the daemon, and has no access to the core.

mod reply;
mod server;
mod tools;
mod workspace;

use std::fs::File;
use std::io;

use rmcp::ServiceExt;
use rmcp::service::ServerInitializeError;
use ropewalk_client::Folders;

/// Opens a connection to the daemon, and returns its reading and its writing half.
pub type Connect = Box<dyn Fn() -> io::Result<(File, File)> + Send>;

/// Serves one agent on standard input and output, until its input ends.
///
/// Its edits are by `author`, or else under the name that its client gives. `connect` is first called when a tool is,
/// and again whenever the daemon has gone.
pub fn run(folders: Folders, author: Option<String>, connect: Connect) -> io::Result<()> {
    let server = server::Server::new(folders, author, connect);
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let outcome = runtime.block_on(async {
        match server.clone().serve(rmcp::transport::stdio()).await {
            Ok(service) => _ = service.waiting().await?,
            Err(ServerInitializeError::ConnectionClosed(_)) => {}
            Err(cause) => return Err(io::Error::other(cause)),
        }
        server.finish().await;
        Ok(())
    });
    // A read of standard input cannot be cancelled, and must not be waited for.
    runtime.shutdown_background();
    outcome
}
