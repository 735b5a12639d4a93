//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

/// A headless editor core.
///
/// With no command, it serves one frontend on standard input and output, and quits when its input ends.
#[derive(Parser)]
#[command(name = "ropewalk", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub serving: Serving,
}

#[derive(Args)]
pub(crate) struct Serving {
    /// Also serve a Unix socket's path, or HOST:PORT
    #[arg(long, value_name = "ADDR")]
    pub listen: Option<String>,
    /// Serve only the socket, by default the user's, until stopped
    #[arg(long)]
    pub headless: bool,
    /// Let --listen take an address that other machines can reach. Whoever connects acts as you, with no password
    #[arg(long, requires = "listen")]
    pub allow_remote: bool,
    /// Keep no recovery journal
    #[arg(short = 'n')]
    pub no_journal: bool,
    /// Leave the terminal's session, as a daemon that was started on demand does
    #[arg(long, hide = true)]
    pub detached: bool,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Edit files in the terminal, on the daemon, which is started if need be
    Edit {
        #[command(flatten)]
        server: Server,
        /// Without any, the unsaved buffers that were left in the daemon
        #[arg(value_name = "FILE[:LINE]")]
        files: Vec<OsString>,
    },
    /// Join standard input and output to the daemon, which is started if need be
    Attach {
        #[command(flatten)]
        server: Server,
    },
    /// List the daemon's clients and buffers
    Status {
        #[command(flatten)]
        server: Server,
    },
    /// End the daemon, unless it holds unsaved work
    Stop {
        #[command(flatten)]
        server: Server,
        /// End it even so. The unsaved work can be recovered
        #[arg(long, short)]
        force: bool,
    },
    /// List the unsaved work that a crash left, or print that of one file
    Recover {
        /// A path, or an id from the list
        file: Option<PathBuf>,
    },
    /// Run a bundled plugin on standard input and output. The core starts these itself
    Plugin { name: Bundled },
}

#[derive(Args)]
pub(crate) struct Server {
    /// The daemon's socket: a path, or HOST:PORT
    #[arg(long = "server", value_name = "ADDR")]
    pub address: Option<String>,
}

#[derive(Clone, ValueEnum)]
pub(crate) enum Bundled {
    Syntect,
}

const EXAMPLES: &str = r#"Examples:
  ropewalk edit README.md:12
  echo '{"id":0,"method":"list_buffers"}' | ropewalk attach"#;
