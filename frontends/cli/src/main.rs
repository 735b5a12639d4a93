//! The `ropewalk` binary: flags and wiring.

mod arguments;
mod attach;
mod connections;
mod control;
mod daemon;
mod plugins;
mod recover;
mod serve;
mod web;

use std::io::{self, Write};
use std::process::ExitCode;

use arguments::{Arguments, Command};
use clap::CommandFactory;

fn main() -> ExitCode {
    let outcome = match Arguments::read() {
        Arguments { command: Some(command), .. } => run(command).map(|()| 0),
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

fn run(command: Command) -> io::Result<()> {
    match command {
        Command::Edit { server, author, files } => {
            ropewalk_tui::check_terminal()?;
            let connection = server.connect_or_start()?;
            ropewalk_tui::run(connection.source, connection.sink, &author.name(), &files)
        }
        Command::Web(web) => web::run(web),
        Command::Attach { server } => attach::run(server.connect_or_start()?),
        Command::Status { server } => control::status(&server),
        Command::Stop { server, force } => control::stop(&server, force),
        Command::Recover { file: None } => recover::list(),
        Command::Recover { file: Some(file) } => recover::print(&file),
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
    }
}

/// Names and messages may hold anything, and must not act on the terminal.
fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { c.escape_default().to_string() } else { c.into() }).collect()
}
