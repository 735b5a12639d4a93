//! The `ropewalk` binary: flags and wiring.

mod arguments;
mod attach;
mod batch;
mod connections;
mod control;
mod daemon;
mod mcp;
mod plugins;
mod recover;
mod serve;
mod shell;
mod web;

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use arguments::{Arguments, Author, Command, Keys, Server};
use clap::CommandFactory;
use daemon::Connection;
use ropewalk_core::direct::user_setting;

fn main() -> ExitCode {
    let outcome = match Arguments::read() {
        Arguments { command: Some(command), .. } => run(command),
        Arguments { serving, .. } if serving.api_info => {
            io::stdout().write_all(&ropewalk_nvim::api_info()).and_then(|()| io::stdout().flush()).map(|()| 0)
        }
        Arguments { serving, .. } => serve::run(&serving),
    };
    match outcome {
        Ok(status) => ExitCode::from(status as u8),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("ropewalk: {}", printable(&error.to_string()));
            ExitCode::FAILURE
        }
    }
}

/// Returns the exit status.
fn run(command: Command) -> io::Result<i32> {
    let outcome = match command {
        Command::Edit { server, author, keys, files } => return edit(&server, &author, keys, &files),
        Command::Web(web) => web::run(web),
        Command::Shell(command) => return shell::run(command),
        Command::Mcp(mcp) => mcp::run(mcp),
        Command::Attach { server } => attach::run(server.connect_or_start()?),
        Command::Status { server } => control::status(&server),
        Command::Stop { server, force } => control::stop(&server, force),
        Command::Recover { file: None, .. } => recover::list(),
        Command::Recover { file: Some(file), raw } => recover::print(&file, raw),
        Command::Forget { server, files } => control::forget(&server, &files),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "ropewalk", &mut script);
            io::stdout().write_all(&script)
        }
        Command::Plugin { name } => {
            name.run();
            Ok(())
        }
    };
    outcome.map(|()| 0)
}

fn edit(server: &Server, author: &Author, keys: Option<Keys>, files: &[OsString]) -> io::Result<i32> {
    let keys = keys.map_or_else(Keys::from_settings, Ok)?;
    ropewalk_tui::check_terminal()?;
    let Connection { source, sink } = server.connect_or_start()?;
    match keys {
        Keys::Ordinary => ropewalk_tui::run(source, sink, &author.name(), files),
        Keys::Vi => {
            let theme = user_setting("theme");
            ropewalk_tui::run_vi(source, sink, &author.name(), theme.as_ref().and_then(|name| name.as_str()), files)
        }
    }
}

/// Names and messages may hold anything, and must not act on the terminal.
fn printable(text: &str) -> String {
    let spell = |c: char| match ropewalk_rpc::strays::stray_byte(c) {
        Some(byte) => format!("\\x{byte:02x}"),
        None if c.is_control() => c.escape_default().to_string(),
        None => c.into(),
    };
    text.chars().map(spell).collect()
}
