//! The command line.

use std::ffi::OsString;
use std::io;
use std::net::IpAddr;
use std::path::PathBuf;

use clap::builder::NonEmptyStringValueParser;
use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum};
use ropewalk_core::direct::user_setting;
use ropewalk_nvim::startup::{Layout, Split, Startup};

use ropewalk_rpc::strays::text_of;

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
    pub(crate) fn read() -> Self {
        let given: Vec<_> = std::env::args_os().collect();
        let is_like_neovim = given.iter().any(|word| word == "--embed" || word == "--headless")
            || given.get(1).is_some_and(|first| first.as_encoded_bytes().starts_with(b"-"))
                && given.iter().any(|word| ["-e", "-E", "-es", "-Es"].iter().any(|flag| word == flag));
        let words = if is_like_neovim { in_clap_spelling(given) } else { given };
        let arguments = Self::parse_from(words);
        if let Some(word) = arguments.serving.files.first().filter(|_| !is_like_neovim) {
            let message = format!(
                "`{}` is no command; to edit a file, use `ropewalk edit FILE`",
                crate::printable(&word.to_string_lossy())
            );
            Self::command().error(clap::error::ErrorKind::InvalidSubcommand, message).exit();
        }
        arguments
    }
}

/// Rewrites what clap cannot read of Neovim's command line: `+COMMAND`, `-S` with its optional file and its place among
/// the commands, `-o2`, and the `-s` that takes no file after `-e`.
fn in_clap_spelling(given: Vec<OsString>) -> Vec<OsString> {
    let mut given = given.into_iter().peekable();
    let mut words = Vec::from_iter(given.next());
    let mut is_ex = false;
    while let Some(word) = given.next() {
        let text = word.to_str().unwrap_or_default();
        is_ex |= matches!(text, "-e" | "-E");
        match text {
            "--" => words.extend([word].into_iter().chain(given.by_ref())),
            "-es" | "-Es" => words.extend(["-e".into(), "--silent".into()]),
            "-s" if is_ex => words.push("--silent".into()),
            "-c" | "--cmd" | "-u" | "-i" | "-s" | "--listen" => words.extend([word].into_iter().chain(given.next())),
            "-S" => {
                let file = given.next_if(|next| !next.as_encoded_bytes().starts_with(b"-"));
                let name = file.map_or("Session.vim".into(), |file| text_of(file.as_ref())).replace('\'', "''");
                words.extend(["-c".into(), format!("execute 'source' fnameescape('{name}')").into()]);
            }
            _ => match (text.strip_prefix('+'), text.split_at_checked(2)) {
                (Some(command), _) => words.extend(["-c".into(), command.into()]),
                (_, Some((flag @ ("-o" | "-O" | "-p"), count))) if count.parse::<usize>().is_ok() => {
                    words.push(format!("{flag}={count}").into());
                }
                _ => words.push(word),
            },
        }
    }
    words
}

impl Serving {
    /// What there is for vi to do before any client speaks.
    pub(crate) fn startup(&self) -> Option<Startup> {
        let splits =
            [(Split::Horizontal, self.stacked), (Split::Vertical, self.side_by_side), (Split::Tabs, self.tabs)];
        let layout = splits.into_iter().find_map(|(split, count)| Some(Layout { split, count: count? }));
        let has_work = [self.embed, self.clean, self.ex, self.noplugin, self.binary, self.read_only].contains(&true)
            || self.init.is_some()
            || self.keys.is_some()
            || layout.is_some()
            || self.files.len() + self.commands.len() + self.early_commands.len() > 0;
        let binary = self.binary.then(|| "set binary".to_owned());
        has_work.then(|| Startup {
            early_commands: binary.into_iter().chain(self.early_commands.clone()).collect(),
            init: self.init.clone().or(self.silent.then(|| "NORC".into())),
            is_clean: self.clean,
            skips_plugins: self.noplugin,
            awaits_ui: self.embed && !self.headless,
            files: self.files.clone(),
            layout,
            is_read_only: self.read_only,
            commands: self.commands.clone(),
            keys: self.keys.clone(),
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
    /// Read no init.vim and none of the user's plugins, and store no undo history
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
    /// Source a script after the first file is open. Without a name, Session.vim
    #[arg(short = 'S', value_name = "SCRIPT", num_args = 0..=1, requires = "headless")]
    session: Option<PathBuf>,
    /// Load no plugins
    #[arg(long, alias = "noplugins")]
    noplugin: bool,
    /// Open a window for each file, one above the other. -o2 opens two
    #[arg(short = 'o', value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "0")]
    stacked: Option<usize>,
    /// The same, side by side
    #[arg(short = 'O', value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "0")]
    side_by_side: Option<usize>,
    /// The same, in tab pages
    #[arg(short = 'p', value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "0")]
    tabs: Option<usize>,
    /// Set 'readonly' for the files
    #[arg(short = 'R')]
    read_only: bool,
    /// Set 'binary'
    #[arg(short = 'b')]
    binary: bool,
    /// Taken for Vim's sake. 'compatible' is always off
    #[arg(short = 'N')]
    not_compatible: bool,
    /// Run the Ex commands on standard input, and quit. With -es, read no init.vim and print only what they print
    #[arg(short = 'e', short_alias = 'E', conflicts_with = "embed")]
    pub ex: bool,
    #[arg(long, hide = true, requires = "ex")]
    pub silent: bool,
    /// Type the keys in a file, once the start is done
    #[arg(short = 's', value_name = "KEYS")]
    pub keys: Option<PathBuf>,
    /// With --embed, --headless or -e: files to open. +N goes to a line, and +COMMAND is the same as -c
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
