//! The `ropewalk` binary: flags and wiring.

use std::io;
use std::process::ExitCode;

use clap::{Parser, Subcommand, ValueEnum};
use ropewalk_core::Core;
use ropewalk_rpc::{Closed, Protocol, Stdio};
use tokio::signal::unix::{SignalKind, signal};
use tokio::task::LocalSet;

/// A headless editor core.
///
/// Serves one frontend on standard input and output, in xi's JSON protocol, and quits when its input ends.
#[derive(Parser)]
#[command(version, after_help = EXAMPLE)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Runs a bundled plugin on standard input and output. The core starts these itself
    Plugin { name: Bundled },
}

#[derive(Clone, ValueEnum)]
enum Bundled {
    Syntect,
}

const EXAMPLE: &str = r#"Example:
  echo '{"id":0,"method":"new_view","params":{"file_path":"README.md"}}' | ropewalk"#;

fn main() -> ExitCode {
    if let Some(Command::Plugin { name: Bundled::Syntect }) = Arguments::parse().command {
        ropewalk_syntect::run();
        return ExitCode::SUCCESS;
    }
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("ropewalk: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> io::Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let tasks = LocalSet::new();
    let outcome = tasks.block_on(&runtime, serve_stdio());
    // Every save is done. What may still be running is a search that nobody waits for, or the freeing of a rope.
    runtime.shutdown_background();
    outcome
}

async fn serve_stdio() -> io::Result<()> {
    // Caught, a write past `ulimit -f` fails the save. Left alone, it would end the process.
    let _caught = signal(SignalKind::from_raw(rustix::process::Signal::XFSZ.as_raw()))?;
    let (_stdio, mut inbox, outbox) = Stdio::open()?;
    match inbox.protocol().await {
        None => {}
        Some(Protocol::JsonLines) => {
            let core = Core::with_bundled_plugins(&std::env::current_exe()?, &["syntect"]);
            ropewalk_xi::serve(&core, inbox, outbox.clone()).await;
            core.stop_plugins().await;
        }
        Some(_) => return Err(io::Error::other("the input is in no protocol that is served; see `ropewalk --help`")),
    }
    outbox.closed().filter(|&why| why == Closed::Overflow).map_or(Ok(()), |why| Err(io::Error::other(why)))
}
