//! The command line.

use std::ffi::OsString;
use std::io;
use std::net::IpAddr;
use std::path::PathBuf;

use clap::builder::NonEmptyStringValueParser;
use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum};
use ropewalk_core::direct::user_setting;
use ropewalk_nvim::Startup;

use crate::plugins::Bundled;
use crate::shell;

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

impl Arguments {
    /// Clap knows no `+COMMAND`, so each before `--` is turned into `-c COMMAND`.
    pub(crate) fn read() -> Self {
        let given: Vec<_> = std::env::args_os().collect();
        let mut takes_plus = given.iter().any(|word| word == "--embed" || word == "--headless");
        let mut words: Vec<OsString> = Vec::new();
        for word in given {
            let is_value = words
                .last()
                .is_some_and(|flag| ["-c", "--cmd", "-u", "-i", "--listen"].iter().any(|name| flag == name));
            takes_plus &= word != "--";
            match word.to_str().and_then(|word| word.strip_prefix('+')).filter(|_| takes_plus && !is_value) {
                Some(command) => words.extend(["-c".into(), command.into()]),
                None => words.push(word),
            }
        }
        let arguments = Self::parse_from(words);
        if let Some(word) =
            arguments.serving.files.first().filter(|_| !arguments.serving.embed && !arguments.serving.headless)
        {
            let message = format!(
                "`{}` is no command; to edit a file, use `ropewalk edit FILE`",
                crate::printable(&word.to_string_lossy())
            );
            Self::command().error(clap::error::ErrorKind::InvalidSubcommand, message).exit();
        }
        arguments
    }
}

impl Serving {
    /// What there is for vi to do before any client speaks.
    pub(crate) fn startup(&self) -> Option<Startup> {
        let has_work = self.embed
            || self.clean
            || self.init.is_some()
            || self.files.len() + self.commands.len() + self.early_commands.len() > 0;
        has_work.then(|| Startup {
            early_commands: self.early_commands.clone(),
            init: self.init.clone().or(self.clean.then(|| "NONE".into())),
            files: self.files.clone(),
            commands: self.commands.clone(),
        })
    }
}

#[derive(Args)]
pub(crate) struct Serving {
    /// Also serve a Unix socket's path, or HOST:PORT
    #[arg(long, value_name = "ADDR")]
    pub listen: Option<String>,
    /// Without --embed, serve only the socket, by default the user's, until stopped
    #[arg(long)]
    pub headless: bool,
    /// Let other users and other machines reach the port of --listen. Whoever connects acts as you, with no password
    #[arg(long, requires = "listen")]
    pub allow_remote: bool,
    /// Keep no recovery journal, and store no undo history
    #[arg(short = 'n')]
    pub no_journal: bool,
    /// Serve Neovim's API on standard input and output, as `nvim --embed` does
    #[arg(long)]
    pub embed: bool,
    /// Print the metadata of Neovim's API as MessagePack, and quit
    #[arg(long)]
    pub api_info: bool,
    /// Read no init.vim, and store no undo history
    #[arg(long)]
    pub clean: bool,
    /// Read this in place of the user's init.vim, or NONE
    #[arg(short = 'u', value_name = "INIT")]
    pub init: Option<PathBuf>,
    /// Taken for Neovim's sake. No ShaDa file is ever read or written
    #[arg(short = 'i', value_name = "SHADA")]
    pub shada: Option<PathBuf>,
    /// Run an Ex command before init.vim
    #[arg(long = "cmd", value_name = "COMMAND", allow_hyphen_values = true)]
    pub early_commands: Vec<String>,
    /// Run an Ex command after the first file is open
    #[arg(short = 'c', value_name = "COMMAND", allow_hyphen_values = true)]
    pub commands: Vec<String>,
    /// With --embed or --headless: files to open. +N goes to a line, and +COMMAND is the same as -c
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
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
        #[command(flatten)]
        author: Author,
        /// How to type. Without it, the setting `keys`, or else ordinary
        #[arg(long)]
        keys: Option<Keys>,
        /// Without any, the unsaved buffers that were left in the daemon. - is standard input
        #[arg(value_name = "FILE[:LINE]")]
        files: Vec<OsString>,
    },
    /// Edit files in a browser, on the daemon, which is started if need be
    Web(Web),
    #[command(flatten)]
    Shell(shell::Command),
    /// Serve a coding agent the Model Context Protocol on standard input and output, as a client of the daemon
    Mcp(Mcp),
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
        /// Print the bytes that a save would have written, in place of UTF-8
        #[arg(long, requires = "file")]
        raw: bool,
    },
    /// Erase the undo history of files, with the deleted text that it holds
    Forget {
        #[command(flatten)]
        server: Server,
        /// They need not exist any longer
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
    },
    /// Print the script that makes a shell complete this command line
    Completions { shell: clap_complete::Shell },
    /// Run a bundled plugin on standard input and output. The core starts these itself
    Plugin { name: Bundled },
}

#[derive(Args)]
pub(crate) struct Web {
    #[command(flatten)]
    pub server: Server,
    #[command(flatten)]
    pub author: Author,
    /// The file to start on, or the folder to pick files from
    #[arg(default_value = ".")]
    pub path: PathBuf,
    /// 0 picks a free one. Without it, 7673 if that is free
    #[arg(long, value_name = "N")]
    pub port: Option<u16>,
    /// The address to listen on
    #[arg(long, value_name = "IP", default_value = "127.0.0.1")]
    pub bind: IpAddr,
    /// Let --bind take an address that other machines can reach. Nothing is encrypted
    #[arg(long)]
    pub allow_remote: bool,
    /// Only print the address
    #[arg(long)]
    pub no_open: bool,
    /// How long the windows of a page that has gone wait for it to come back
    #[arg(long, value_name = "SECONDS", default_value_t = 600)]
    pub keep: u32,
}

#[derive(Args)]
pub(crate) struct Mcp {
    #[command(flatten)]
    pub server: Server,
    /// The author of the agent's edits. Without it, the name that its client gives
    #[arg(long = "as", value_name = "NAME", value_parser = NonEmptyStringValueParser::new())]
    pub author: Option<String>,
    /// The folders that the agent may work in. Without any, the working one
    #[arg(value_name = "FOLDER")]
    pub folders: Vec<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Server {
    /// The daemon's socket: a path, or HOST:PORT
    #[arg(long = "server", value_name = "ADDR")]
    pub address: Option<String>,
}

#[derive(Args)]
pub(crate) struct Author {
    /// The name that others see, and that your undo history is kept under. Without it, the setting `name`, or else your
    /// login name
    #[arg(long = "as", value_name = "NAME", value_parser = NonEmptyStringValueParser::new())]
    name: Option<String>,
}

impl Author {
    pub(crate) fn name(&self) -> String {
        self.name.clone().unwrap_or_else(ropewalk_core::direct::user_name)
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Keys {
    /// Ctrl-S saves, and Ctrl-Q quits
    Ordinary,
    /// Modes, motions and Ex commands
    Vi,
}

impl Keys {
    pub(crate) fn from_settings() -> io::Result<Self> {
        let Some(value) = user_setting("keys") else { return Ok(Self::Ordinary) };
        let keys = value.as_str().and_then(|name| Self::from_str(name, false).ok());
        keys.ok_or_else(|| {
            io::Error::other(format!(r#"the setting `keys` in config.toml must be "ordinary" or "vi", not {value}"#))
        })
    }
}

const EXAMPLES: &str = r#"Examples:
  ropewalk edit README.md:12
  ropewalk web src
  ropewalk apply --as fixer < fix.patch
  echo '{"id":0,"method":"list_buffers"}' | ropewalk attach"#;
