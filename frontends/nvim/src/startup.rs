//! Does what Neovim's command line asks.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use ropewalk_rpc::strays::text_of;
use ropewalk_vi::{Opt, Result, Session, Task, Value, Vi};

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
    pub async fn start(&self, startup: Startup, watch: impl FnOnce(&Session)) -> Result<Rc<Session>> {
        self.is_starting.send_replace(true);
        let outcome = self.start_first_session(startup, watch).await;
        self.is_starting.send_replace(false);
        outcome
    }

    async fn start_first_session(&self, startup: Startup, watch: impl FnOnce(&Session)) -> Result<Rc<Session>> {
        self.has_read_init.set(true);
        if startup.init_is("NONE") || startup.is_clean && startup.init.is_none() {
            self.editor.keep_neovim_defaults();
        }
        let session = self.start_session(None, None).await?;
        watch(&session);
        self.first_session.replace(Rc::downgrade(&session));
        let started = session.clone();
        let run = move |task: &Task| {
            task.state.messages.is_startup.set(true);
            startup.run(&Vi::new(&started, task));
        };
        Task::run(run).await?;
        Ok(session)
    }
}

impl Startup {
    fn init_is(&self, name: &str) -> bool {
        self.init.as_deref() == Some(Path::new(name))
    }

    fn run(self, vi: &Vi) {
        let execute = |command: &String| {
            if !vi.session.has_ended() {
                vi.report(vi.execute(if command.is_empty() { "$" } else { command }));
            }
        };
        let is_bare = self.init_is("NONE");
        vi.editor.globals.vim.set("vim_did_enter", Value::Number(0));
        if !self.is_clean {
            vi.use_standard_folders();
        }
        vi.editor.options.store(Opt::LoadPlugins, Value::Bool(!is_bare && !self.skips_plugins));
        self.early_commands.iter().for_each(execute);
        if !is_bare {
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
            (Some(path), _) => vi.report(vi.source_file(path)),
            (None, Some(folder)) if !self.is_clean => {
                let [init, lua] = ["init.vim", "init.lua"].map(|name| folder.join(name));
                if lua.exists() {
                    vi.warn_of_lua(&lua);
                }
                if init.exists() {
                    let named = vi.call_function(&"setenv".into(), &["MYVIMRC".into(), text_of(&init).into()]);
                    vi.report(named.and(vi.source_file(&init)));
                }
            }
            _ => {}
        }
    }

    fn open_files(&self, vi: &Vi) {
        vi.report(match self.files.is_empty() {
            true => enter_buffer(vi),
            false => vi.set_arguments(&self.files),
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
    Task::run(move |task| Startup::default().run(&Vi::new(&session, task))).await
}
