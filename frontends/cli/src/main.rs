//! The `ropewalk` binary: flags and wiring.

mod arguments;
mod attach;
mod control;
mod daemon;
mod recover;
mod serve;

use std::io;
use std::process::ExitCode;

use arguments::{Arguments, Bundled, Command};
use clap::Parser;

fn main() -> ExitCode {
    match run(Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("ropewalk: {}", printable(&error.to_string()));
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: Arguments) -> io::Result<()> {
    match arguments.command {
        None => serve::run(&arguments.serving),
        Some(Command::Edit { server, files }) => {
            ropewalk_tui::check_terminal()?;
            let connection = server.connect_or_start()?;
            ropewalk_tui::run(connection.source, connection.sink, &files)
        }
        Some(Command::Attach { server }) => attach::run(server.connect_or_start()?),
        Some(Command::Status { server }) => control::status(&server),
        Some(Command::Stop { server, force }) => control::stop(&server, force),
        Some(Command::Recover { file: None }) => recover::list(),
        Some(Command::Recover { file: Some(file) }) => recover::print(&file),
        Some(Command::Plugin { name: Bundled::Syntect }) => {
            ropewalk_syntect::run();
            Ok(())
        }
    }
}

/// Names and messages may hold anything, and must not act on the terminal.
fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { c.escape_default().to_string() } else { c.into() }).collect()
}
