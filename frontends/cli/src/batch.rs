//! `ropewalk -e`: Ex commands from standard input, in a core of their own.

use std::cell::Cell;
use std::io::{self, Read};
use std::rc::Rc;

use ropewalk_rpc::Outbox;
use ropewalk_vi::messages::Kind;
use ropewalk_vi::{Session, Task, Vi};

use crate::connections::Connections;

pub(crate) struct Batch {
    output: Rc<Outbox>,
    errors: Rc<Outbox>,
    /// Messages such as "written" are left out.
    is_silent: bool,
    has_failed: Cell<bool>,
    /// Whether the output's last line has yet to be ended, since `:echon` may go on in it.
    is_in_line: Cell<bool>,
}

pub(crate) fn print(outbox: &Outbox, text: &str) {
    outbox.send(|queue| queue.extend_from_slice(&ropewalk_script::to_bytes(text)));
}

impl Batch {
    pub(crate) fn new(connections: &Connections, is_silent: bool) -> Self {
        Self {
            output: connections.track(Outbox::new(tokio::io::stdout())),
            errors: connections.track(Outbox::new(tokio::io::stderr())),
            is_silent,
            has_failed: Cell::default(),
            is_in_line: Cell::default(),
        }
    }

    /// Sends what the session prints to standard output, and what else it says to standard error.
    pub(crate) fn watch(self: &Rc<Self>, session: &Session) {
        let batch = self.clone();
        session.messages.listen(move |kind, text| match kind {
            Kind::Echo | Kind::Continued => {
                let starts_line = batch.is_in_line.replace(true) && kind == Kind::Echo;
                print(&batch.output, &format!("{}{text}", if starts_line { "\n" } else { "" }));
            }
            Kind::Message if batch.is_silent => {}
            _ => {
                batch.has_failed.update(|has_failed| has_failed || kind == Kind::Error);
                print(&batch.errors, &format!("{text}\n"));
            }
        });
    }

    /// Returns the exit status, which is 1 if any command failed.
    pub(crate) async fn run(&self, session: &Rc<Session>) -> io::Result<i32> {
        if !session.has_ended() {
            let mut input = Vec::new();
            let read = move || io::stdin().read_to_end(&mut input).map(|_| input);
            let input = tokio::task::spawn_blocking(read).await??;
            let session = session.clone();
            let run = move |task: &Task| run_lines(&Vi::new(&session, task), &ropewalk_script::from_bytes(&input));
            Task::run(run).await.map_err(io::Error::other)?;
        }
        if self.is_in_line.get() {
            print(&self.output, "\n");
        }
        let asked = session.exit.get().map_or(0, |exit| exit.status);
        Ok(if asked == 0 { self.has_failed.get().into() } else { asked })
    }
}

/// A command that fails stops no later one.
fn run_lines(vi: &Vi, input: &str) {
    let mut command = String::new();
    for line in input.lines().take_while(|_| !vi.session.has_ended()) {
        command += line;
        if ropewalk_script::is_unfinished(vi, &command) {
            command.push('\n');
        } else {
            vi.report(ropewalk_script::run(vi, &std::mem::take(&mut command)));
        }
    }
    if !command.is_empty() {
        vi.report(ropewalk_script::run(vi, &command));
    }
}
