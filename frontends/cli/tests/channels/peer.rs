//! A daemon in a folder of its own, and connections to it.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::{Value, json};

pub(crate) struct Daemon {
    home: tempfile::TempDir,
    process: Child,
    pub address: String,
}

impl Daemon {
    pub(crate) fn start() -> Self {
        let home = tempfile::tempdir().unwrap();
        let mut command = command_in(&home);
        let mut process =
            command.args(["--headless", "--listen", "127.0.0.1:0"]).stderr(Stdio::piped()).spawn().unwrap();
        let greeting = BufReader::new(process.stderr.as_mut().unwrap()).lines().next().unwrap().unwrap();
        Self { home, process, address: greeting.rsplit(' ').next().unwrap().into() }
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.home.path().join(name)
    }

    /// Another run of the binary, in the same home.
    pub(crate) fn command(&self) -> Command {
        command_in(&self.home)
    }

    pub(crate) fn connect(&self) -> Peer {
        let stream = TcpStream::connect(&self.address).unwrap();
        stream.set_nodelay(true).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
        Peer { stream: BufReader::new(stream), notifications: Vec::new() }
    }

    pub(crate) fn kill(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

fn command_in(home: &tempfile::TempDir) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ropewalk"));
    command
        .env_clear()
        .env("PATH", std::env::var_os("PATH").unwrap())
        .env("HOME", home.path())
        .current_dir(home.path());
    command
}

impl Drop for Daemon {
    fn drop(&mut self) {
        self.kill();
    }
}

pub(crate) struct Peer {
    stream: BufReader<TcpStream>,
    pub notifications: Vec<Value>,
}

impl Peer {
    pub(crate) fn write(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        self.stream.get_mut().write_all(bytes.as_ref()).unwrap();
        self
    }

    pub(crate) fn send(&mut self, message: Value) -> &mut Self {
        self.write(message.to_string())
    }

    pub(crate) fn line(&mut self) -> String {
        let mut line = Vec::new();
        self.stream.read_until(b'\n', &mut line).unwrap();
        String::from_utf8_lossy(&line).into()
    }

    /// The next message that is no notification.
    pub(crate) fn response(&mut self) -> Value {
        loop {
            let message: Value = serde_json::from_str(&self.line()).unwrap();
            if message[0] != 0 {
                return message;
            }
            self.notifications.push(message[1].clone());
        }
    }

    /// The next message behind a `Content-Length`.
    pub(crate) fn body(&mut self) -> Value {
        let mut body = vec![0; self.line().strip_prefix("Content-Length: ").unwrap().trim().parse().unwrap()];
        assert_eq!(self.line(), "\r\n");
        self.stream.read_exact(&mut body).unwrap();
        serde_json::from_slice(&body).unwrap()
    }

    #[track_caller]
    pub(crate) fn call(&mut self, method: &str, params: Value) -> Value {
        let response = self.send(json!([1, {"method": method, "params": params}])).response();
        response[1].get("result").unwrap_or_else(|| panic!("{response}")).clone()
    }

    pub(crate) fn ex(&mut self, command: &str) -> &mut Self {
        self.send(json!(["ex", command]))
    }

    pub(crate) fn eval(&mut self, expression: &str) -> Value {
        self.send(json!(["expr", expression, -1])).response()[1].clone()
    }

    /// Waits in the daemon until the expression is true.
    pub(crate) fn until(&mut self, expression: &str) -> &mut Self {
        self.ex(&format!("while !({expression}) | sleep 1m | endwhile")).eval("0");
        self
    }

    /// Ends the input, and returns all the output that is left.
    pub(crate) fn finish(&mut self) -> String {
        self.stream.get_ref().shutdown(Shutdown::Write).unwrap();
        std::iter::repeat_with(|| self.line()).take_while(|line| !line.is_empty()).collect()
    }
}

pub(crate) fn framed(body: impl ToString) -> String {
    let body = body.to_string();
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

pub(crate) fn insert(view: &Value, text: &str) -> Value {
    json!({"method": "edit", "params": {"view_id": view, "method": "insert", "params": {"chars": text}}})
}
