//! Does what Neovim's command line asks.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use ropewalk_rpc::Outbox;
use ropewalk_script::to_bytes;
use ropewalk_vi::{Result, Session, Task, Value, Vi};

use crate::Neovim;

#[derive(Debug, Default)]
pub struct Startup {
    /// `--cmd`.
    pub early_commands: Vec<String>,
    /// In place of the user's `init.vim`. `NONE` and `NORC` name none, and `NONE` keeps Neovim's options too.
    pub init: Option<PathBuf>,
    pub files: Vec<PathBuf>,
    /// `-c` and `+`.
    pub commands: Vec<String>,
}

impl Neovim {
    /// Returns the session that it sets up. The error of a command is shown there, and the start goes on.
    /// Messages are written to `log` too, except those that clients cause.
    pub async fn start(&self, startup: Startup, log: Option<Outbox>) -> Result<Rc<Session>> {
        self.is_starting.send_replace(true);
        let outcome = self.start_first_session(startup, log).await;
        self.is_starting.send_replace(false);
        outcome
    }

    async fn start_first_session(&self, startup: Startup, log: Option<Outbox>) -> Result<Rc<Session>> {
        self.has_read_init.set(true);
        if startup.init.as_deref() == Some(Path::new("NONE")) {
            self.editor.keep_neovim_defaults();
        }
        let session = self.start_session(None, None).await?;
        if let Some(log) = log {
            session.messages.print_with(move |text| log.send(|queue| queue.extend_from_slice(&to_bytes(text))));
        }
        self.first_session.replace(Rc::downgrade(&session));
        let started = session.clone();
        Task::run(move |task| startup.run(&Vi::new(&started, task))).await?;
        Ok(session)
    }
}

impl Startup {
    fn run(self, vi: &Vi) {
        vi.task.state.messages.is_startup.set(true);
        let execute = |command: &String| {
            if !vi.session.has_ended() {
                vi.report(vi.execute(if command.is_empty() { "$" } else { command }));
            }
        };
        self.early_commands.iter().for_each(execute);
        match self.init {
            Some(path) if path == Path::new("NONE") || path == Path::new("NORC") => {}
            Some(path) => vi.report(source(vi, &path)),
            None => source_users(vi),
        }
        if !self.files.is_empty() {
            vi.report(vi.set_arguments(&self.files));
        }
        self.commands.iter().for_each(execute);
        vi.editor.globals.vim.set("vim_did_enter", Value::Number(1));
        vi.report(vi.fire("VimEnter", &vi.buffer()));
    }
}

pub(crate) async fn read_init(session: &Rc<Session>) -> Result<()> {
    let session = session.clone();
    Task::run(move |task| source_users(&Vi::new(&session, task))).await
}

fn source_users(vi: &Vi) {
    if let Some(path) =
        ropewalk_core::direct::config_folder().map(|folder| folder.join("init.vim")).filter(|path| path.exists())
    {
        vi.report(source(vi, &path));
    }
}

fn source(vi: &Vi, path: &Path) -> Result<()> {
    let escaped = vi.call_function(&"fnameescape".into(), &[ropewalk_rpc::strays::text_of(path).into()])?;
    vi.execute(&format!("source {}", escaped.string()?))
}
