//! `ropewalk apply`.

use std::io::{self, IsTerminal, Read};

use ropewalk_client::{Action, Error, Folders, Outcome, Patch};
use ropewalk_rpc::MAX_MESSAGE;

use super::{complain, connect_or_start, mention_unsaved, output};
use crate::arguments::Server;

/// Returns whether it succeeded.
pub(super) fn run(server: &Server, author: &str) -> io::Result<bool> {
    let patch = Patch::parse(&read_input()?)?;
    let folders = Folders::new(&[])?;
    let outcomes = match patch.apply(&mut connect_or_start(server, author)?, &folders) {
        Err(Error::Misfit { message, excerpt }) => {
            let heading = if excerpt.is_empty() { "The file is empty" } else { "The text is now:" };
            complain(format!("nothing was changed: {message}. {heading}"));
            eprint!("{}", output::harmless(&excerpt));
            return Ok(false);
        }
        outcomes => outcomes?,
    };
    let mut has_succeeded = true;
    for Outcome { path, action, saved } in outcomes {
        let name = folders.name(&path);
        has_succeeded &= match (action, saved.obstacle()) {
            (Action::Deleted, Some(obstacle)) => {
                complain(format!("{name} is not deleted: {obstacle}"));
                false
            }
            _ => mention_unsaved(&name, &saved),
        };
    }
    Ok(has_succeeded)
}

fn read_input() -> io::Result<Vec<u8>> {
    if io::stdin().is_terminal() {
        return Err(io::Error::other("`apply` reads a diff from a pipe or a file, as in `git diff | ropewalk apply`"));
    }
    let mut input = Vec::new();
    if io::stdin().take(MAX_MESSAGE as u64 + 1).read_to_end(&mut input)? > MAX_MESSAGE {
        return Err(io::Error::other(format!("the patch is over the limit of {} MiB", MAX_MESSAGE >> 20)));
    }
    Ok(input)
}
