//! Does what Neovim's command line asks.

mod waiting;

use std::path::{Path, PathBuf};
use std::rc::Rc;

use ropewalk_rpc::strays::text_of;
use ropewalk_vi::messages::Kind;
use ropewalk_vi::{Buffer, Opt, Result, Session, Task, Value, Vi};

pub(crate) use waiting::{Progress, Stage};

use crate::Neovim;

#[derive(Debug, Default)]
pub struct Startup {
    /// `--cmd`.
    pub early_commands: Vec<String>,
    /// In place of the user's `init.vim`. `NONE` and `NORC` name none, and `NONE` also loads no plugins.
    pub init: Option<PathBuf>,
    /// The user's folders are left out of 'runtimepath', and their `init.vim` is not read.
    pub is_clean: bool,
    pub skips_plugins: bool,
    /// All of this is put off until a UI attaches, or it is clear that none will.
    pub awaits_ui: bool,
    pub files: Vec<PathBuf>,
    pub layout: Option<Layout>,
    pub is_read_only: bool,
    /// `-c`, `+` and `-S`.
    pub commands: Vec<String>,
    /// `-s`: a file of keys to type.
    pub keys: Option<PathBuf>,
}

/// `-o`, `-O` or `-p`.
#[derive(Debug, Clone, Copy)]
pub struct Layout {
    pub split: Split,
    /// Of windows or tab pages. 0 means one for each file.
    pub count: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Split {
    Horizontal,
    Vertical,
    Tabs,
}

impl Neovim {
    /// Returns the session that it sets up. The error of a command is shown there, and the start goes on.
    /// `watch` is given it before anything has been said.
    pub async fn start(self: &Rc<Self>, startup: Startup, watch: impl FnOnce(&Session)) -> Result<Rc<Session>> {
        self.progress.set(if startup.awaits_ui { Stage::Waiting } else { Stage::Running });
        let session = self.start_first_session(&startup).await.inspect_err(|_| self.progress.set(Stage::Done))?;
        watch(&session);
        let awaits_ui = startup.awaits_ui;
        let hub = self.clone();
        let started = session.clone();
        let (is_prepared, prepared) = tokio::sync::oneshot::channel();
        let run = Task::run(move |task: &Task| {
            let vi = Vi::new(&started, task);
            task.state.messages.is_startup.set(true);
            startup.prepare(&vi);
            let _ = is_prepared.send(());
            task.wait(hub.progress.released());
            startup.run(&vi);
        });
        let hub = self.clone();
        let finish = async move {
            let outcome = run.await;
            hub.progress.set(Stage::Done);
            outcome
        };
        if awaits_ui {
            tokio::task::spawn_local(finish);
            let _ = prepared.await;
        } else {
            finish.await?;
        }
        Ok(session)
    }

    /// Waits for the start, which no longer waits for a UI.
    pub async fn finish_start(&self) {
        self.progress.release();
        self.progress.reaches(Stage::Done).await;
    }

    async fn start_first_session(&self, startup: &Startup) -> Result<Rc<Session>> {
        self.has_read_init.set(true);
        if startup.init_is("NONE") || startup.is_clean {
            self.editor.keep_neovim_defaults();
        }
        let session = self.start_session(None, None).await?;
        self.first_session.replace(Rc::downgrade(&session));
        Ok(session)
    }
}

impl Startup {
    fn init_is(&self, name: &str) -> bool {
        self.init.as_deref() == Some(Path::new(name))
    }

    /// What holds even before a UI attaches.
    fn prepare(&self, vi: &Vi) {
        vi.editor.globals.vim.set("vim_did_enter", Value::Number(0));
        if !self.is_clean {
            vi.use_standard_folders();
        }
        vi.editor.options.store(Opt::LoadPlugins, Value::Bool(!self.init_is("NONE") && !self.skips_plugins));
    }

    fn run(self, vi: &Vi) {
        let execute = |command: &String| {
            if !vi.session.has_ended() {
                vi.report(vi.execute(if command.is_empty() { "$" } else { command }));
            }
        };
        self.early_commands.iter().for_each(execute);
        if !self.init_is("NONE") {
            vi.enable_file_type_scripts();
            self.read_init(vi);
            vi.report(vi.start_detecting_file_types());
        }
        vi.editor.globals.vim.set("vim_did_init", Value::Number(1));
        if vi.session.has_ended() {
            return;
        }
        vi.report(vi.load_plugins());
        self.open_files(vi);
        self.commands.iter().for_each(execute);
        vi.editor.globals.vim.set("vim_did_enter", Value::Number(1));
        vi.report(vi.fire("VimEnter", &vi.buffer()));
        if let Some(path) = &self.keys {
            vi.report(vi.type_file(path));
        }
    }

    fn read_init(&self, vi: &Vi) {
        match (&self.init, ropewalk_core::direct::config_folder()) {
            (Some(_), _) if self.init_is("NORC") => {}
            (Some(path), _) => source_init(vi, path),
            (None, Some(folder)) if !self.is_clean => {
                let mut found =
                    ["init.lua", "init.vim"].map(|name| folder.join(name)).into_iter().filter(|it| it.exists());
                let Some(init) = found.next_back() else { return };
                if let Some(unread) = found.next() {
                    let [unread, init] = [&unread, &init].map(|path| text_of(path));
                    vi.warn_once(&format!("E5422: Conflicting configs: {unread} is not read, since there is {init}"));
                }
                let named = vi.call_function(&"setenv".into(), &["MYVIMRC".into(), text_of(&init).into()]);
                vi.report(named.map(drop));
                source_init(vi, &init);
            }
            _ => {}
        }
    }

    fn open_files(&self, vi: &Vi) {
        vi.report(match self.files.is_empty() {
            true => enter_buffer(vi),
            false => open_first_files(vi, &self.files),
        });
        if self.is_read_only {
            let protect = |buffer| vi.in_buffer(buffer, || vi.execute("setlocal readonly"));
            vi.report(vi.session.buffers().iter().try_for_each(protect));
        }
        let Some(Layout { split, count }) = self.layout else { return };
        let place = match split {
            Split::Horizontal => "belowright",
            Split::Vertical => "belowright vertical",
            Split::Tabs => "tab",
        };
        let count = if count == 0 { self.files.len() } else { count };
        let most = if split == Split::Tabs { vi.count(Opt::TabPageMax) } else { usize::MAX };
        let open = |number| match number <= self.files.len() {
            true => vi.execute(&format!("{place} split | argument {number}")),
            false => vi.execute(&format!("{place} new")),
        };
        vi.report((2..=count.min(most)).try_for_each(open));
        vi.report(vi.execute(if split == Split::Tabs { "tabfirst" } else { "wincmd t" }));
    }
}

/// In Neovim the first file is in the buffer that the configuration saw. Here it gets a new buffer of the same number, so
/// what was defined for the empty one is passed on.
pub(crate) fn open_first_files(vi: &Vi, paths: &[PathBuf]) -> Result<()> {
    let empty = vi.buffer();
    let variables = empty.variables.entries();
    let commands = vi.user_commands(Some(&empty));
    let outcome = vi.set_arguments(paths);
    let first = vi.buffer();
    if first.number == empty.number && first.id != empty.id {
        vi.inherit_mappings(&empty, &first);
        for (name, value) in variables.into_iter().filter(|(name, _)| !first.variables.contains(name)) {
            first.variables.set(&name, value);
        }
        for command in commands {
            // One that the file's own scripts defined stays.
            let _ = vi.add_user_command(Some(&first), (*command).clone(), false);
        }
    } else if empty.is_open() && is_unused(vi, &empty) {
        // The file was open already, and so has kept its own number.
        vi.report(vi.delete_buffer(&empty, false));
    }
    outcome
}

fn is_unused(vi: &Vi, buffer: &Buffer) -> bool {
    let is_blank = buffer.properties().path.is_none() && buffer.lines().text.is_empty();
    is_blank && !buffer.is_scratch() && vi.editor.windows_on(buffer).is_empty()
}

fn source_init(vi: &Vi, path: &Path) {
    let outcome = vi.source_file(path);
    if outcome.is_err() {
        vi.say(Kind::Error, &format!("Error in {}:", text_of(path)));
        vi.session.messages.keep_until_key();
    }
    vi.report(outcome);
}

/// Plugins set a window up when a buffer is entered in it, even the one that a session starts on.
fn enter_buffer(vi: &Vi) -> Result<()> {
    ["BufWinEnter", "BufEnter"].iter().try_for_each(|event| vi.fire(event, &vi.buffer()))
}

/// For each session after the first.
pub(crate) async fn join(session: &Rc<Session>) -> Result<()> {
    let session = session.clone();
    let enter = move |task: &Task| {
        let vi = Vi::new(&session, task);
        vi.report(enter_buffer(&vi));
    };
    Task::run(enter).await
}

/// For a daemon that was started with no work: its first session reads the configuration and loads the plugins.
pub(crate) async fn read_init(session: &Rc<Session>) -> Result<()> {
    let session = session.clone();
    let run = move |task: &Task| {
        let vi = Vi::new(&session, task);
        let startup = Startup::default();
        startup.prepare(&vi);
        startup.run(&vi);
    };
    Task::run(run).await
}
