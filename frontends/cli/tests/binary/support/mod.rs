//! A home folder to run the binary in, and a frontend to talk to it.

mod cache;
mod frontend;
mod grid;
mod nvim;
mod puppet;
mod server;
mod terminal;

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::rc::Rc;

pub(crate) use cache::Cache;
pub(crate) use frontend::Frontend;
pub(crate) use grid::Grid;
pub(crate) use nvim::Nvim;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngSeed, TestRunner};
pub(crate) use puppet::Puppet;
use serde_json::Value;
pub(crate) use server::{Server, span};
pub(crate) use terminal::Terminal;

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_ropewalk");

/// The home, working and runtime folder of the processes that it starts.
#[derive(Clone)]
pub(crate) struct Home(Rc<tempfile::TempDir>);

impl Home {
    pub(crate) fn new() -> Self {
        Self(Rc::new(tempfile::tempdir().unwrap()))
    }

    pub(crate) fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().canonicalize().unwrap().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    /// Installs a plugin that is a shell script. `manifest` is what follows its name and its path.
    pub(crate) fn plugin(&self, name: &str, manifest: &str, script: &str) -> &Self {
        let manifest = format!("name = '{name}'\nexec_path = 'sh'\nargs = ['script']\n{manifest}");
        self.write(&format!("xi/plugins/{name}/manifest.toml"), manifest)
            .write(&format!("xi/plugins/{name}/script"), script)
    }

    /// Makes a named pipe.
    pub(crate) fn fifo(&self, name: &str) -> PathBuf {
        assert!(self.command("mkfifo").arg(name).status().unwrap().success());
        self.path(name)
    }

    pub(crate) fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub(crate) fn read_text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub(crate) fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.env_clear().env("PATH", &*server::PATH).current_dir(self.path(""));
        command.env("HOME", self.path("")).env("XDG_RUNTIME_DIR", self.path(""));
        command
    }

    /// Runs the binary to its end.
    pub(crate) fn run(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Output {
        let mut command = self.command(BINARY);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
        std::thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap()
        })
    }

    /// Runs a command, and returns what it printed or, if it failed, its complaint.
    pub(crate) fn say(&self, arguments: &[&str]) -> Result<String, String> {
        let Output { status, stdout, stderr } = self.run(arguments, "");
        if status.success() { Ok(String::from_utf8(stdout).unwrap()) } else { Err(String::from_utf8(stderr).unwrap()) }
    }

    /// Pipes a script in, and returns the messages that come out. The binary must quit silently.
    pub(crate) fn pipe(&self, script: impl AsRef<[u8]>) -> Vec<Value> {
        let output = self.run(&[], script);
        assert_eq!((output.status.code(), &*String::from_utf8_lossy(&output.stderr)), (Some(0), ""));
        String::from_utf8(output.stdout).unwrap().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

/// A daemon that was started on demand must not outlive its folder.
impl Drop for Home {
    fn drop(&mut self) {
        if Rc::strong_count(&self.0) == 1 && self.path("ropewalk/socket").exists() {
            self.run(&["stop", "--force"], "");
        }
    }
}

/// A generator for tests that make their own random choices.
pub(crate) struct Dice(TestRunner);

impl Dice {
    pub(crate) fn new(seed: u64) -> Self {
        Self(TestRunner::new(Config { rng_seed: RngSeed::Fixed(seed), ..seeded(1) }))
    }

    pub(crate) fn below(&mut self, bound: usize) -> usize {
        (0..bound).new_tree(&mut self.0).unwrap().current()
    }
}

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2017), failure_persistence: None, ..Config::default() }
}

/// The `params` of each call of `method`.
pub(crate) fn calls<'a>(messages: &'a [Value], method: &str) -> Vec<&'a Value> {
    messages.iter().filter(|message| message["method"] == method).map(|message| &message["params"]).collect()
}

#[track_caller]
pub(crate) fn assert_says(message: impl ToString, part: &str) {
    let message = message.to_string();
    assert!(message.contains(part), "{message:?} should contain {part:?}");
}
