//! A host with a daemon and a folder of its own.

mod page;
mod values;

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

pub(crate) use page::Page;
pub(crate) use values::{bytes, bytes_of, pack};

pub(crate) struct Host {
    home: tempfile::TempDir,
    process: Option<Child>,
    /// The IP address and the port.
    pub address: String,
    pub token: String,
}

impl Host {
    /// Not started yet.
    pub(crate) fn with_files(files: &[(&str, &str)]) -> Self {
        let host = Self { home: tempfile::tempdir().unwrap(), process: None, address: "".into(), token: "".into() };
        fs::create_dir(host.path("")).unwrap();
        for (name, text) in files {
            fs::create_dir_all(host.path(name).parent().unwrap()).unwrap();
            fs::write(host.path(name), text).unwrap();
        }
        host
    }

    /// Started on a file with this text.
    pub(crate) fn on(text: &str) -> Self {
        Self::with_files(&[("a.txt", text)]).start(&["a.txt"])
    }

    pub(crate) fn start(self, arguments: &[&str]) -> Self {
        let mut command = self.command(&["web", "--port", "0"]);
        self.spawn(command.args(arguments))
    }

    pub(crate) fn spawn(mut self, command: &mut Command) -> Self {
        let process = self.process.insert(command.stdout(Stdio::piped()).spawn().unwrap());
        let url = BufReader::new(process.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let (address, token) = url.strip_prefix("http://").unwrap().split_once("/?token=").unwrap();
        (self.address, self.token) = (address.into(), token.into());
        self
    }

    /// In the working folder.
    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.home.path().canonicalize().unwrap().join("project").join(name)
    }

    pub(crate) fn fifo(&self, name: &str) -> PathBuf {
        assert!(Command::new("mkfifo").arg(self.path(name)).status().unwrap().success());
        self.path(name)
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ropewalk"));
        command.args(arguments).env_clear().env("PATH", std::env::var_os("PATH").unwrap()).current_dir(self.path(""));
        command.env("HOME", self.home.path()).env("XDG_RUNTIME_DIR", self.home.path());
        command
    }

    /// The status and the head of the answer to a GET with exactly these headers.
    pub(crate) fn get(&self, target: &str, headers: &str) -> (u16, String) {
        let (mut stream, mut head) = (TcpStream::connect(&self.address).unwrap(), Vec::new());
        write!(stream, "GET {target} HTTP/1.1\r\n{headers}\r\n").unwrap();
        while !head.ends_with(b"\r\n\r\n") {
            let mut byte = [0];
            stream.read_exact(&mut byte).unwrap();
            head.extend(byte);
        }
        let head = String::from_utf8(head).unwrap();
        (head[9..12].parse().unwrap(), head)
    }

    pub(crate) fn page(&self) -> Page {
        self.page_with("")
    }

    /// `parameters` start with `&`.
    pub(crate) fn page_with(&self, parameters: &str) -> Page {
        Page::connect(&self.address, &format!("token={}{parameters}", self.token))
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        if let Some(process) = &mut self.process {
            let _ = (process.kill(), process.wait());
        }
        let _ = self.command(&["stop", "--force"]).output();
    }
}

#[track_caller]
pub(crate) fn assert_says(message: impl ToString, part: &str) {
    let message = message.to_string();
    assert!(message.contains(part), "{message:?} should contain {part:?}");
}
