//! A language server whose part the test plays: the plugin starts a script that joins its pipes to ours.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};

use serde_json::{Value, json};

use super::Home;
use super::frontend::PATIENCE;

const REAL_SERVERS: [&str; 5] = ["clangd", "gopls", "pylsp", "rust-analyzer", "typescript-language-server"];

/// Ours, with each folder that has a real server swapped for one of links to all its other programs.
pub(super) static PATH: LazyLock<std::ffi::OsString> = LazyLock::new(|| {
    let without_servers = |folder: PathBuf| {
        if !REAL_SERVERS.iter().any(|server| folder.join(server).exists()) {
            return folder;
        }
        let links = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("path{}", folder.display()));
        fs::create_dir_all(&links).unwrap();
        let names = fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().file_name());
        for name in names.filter(|name| REAL_SERVERS.iter().all(|server| name != server)) {
            // It may be there from an earlier run.
            let _ = symlink(folder.join(&name), links.join(name));
        }
        links
    };
    std::env::join_paths(std::env::split_paths(&std::env::var_os("PATH").unwrap()).map(without_servers)).unwrap()
});

pub(crate) struct Server {
    /// The parameters of `initialize`.
    pub introduction: Value,
    input: File,
    output: Receiver<Value>,
}

fn read_message(source: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    source.read_line(&mut header).and_then(|_| source.read_line(&mut header)).ok()?;
    let length = header.strip_prefix("Content-Length: ")?.strip_suffix("\r\n\r\n")?.parse().ok()?;
    serde_json::from_reader(source.take(length)).ok()
}

impl Server {
    /// Makes it the server for C. `more` is the rest of its table.
    pub(crate) fn install(home: &Home, more: &str) {
        // The shell opens both pipes itself, so that no child is left waiting for one that the test never opens.
        let script = "cd ~; touch started; exec 4>from_editor 3<to_editor; cat <&3 4>&- & exec cat >&4";
        let config = format!("[language.c.language_server]\ncommand = ['sh', '-c', '{script}']\n{more}");
        home.write(".config/ropewalk/config.toml", config);
        ["to_editor", "from_editor"].iter().for_each(|name| drop(home.fifo(name)));
    }

    /// Waits to be started, and to be sent a first document, which it returns.
    pub(crate) fn join(home: &Home) -> (Self, Value) {
        Self::join_with(home, json!({}))
    }

    /// The same, for a server that has these capabilities too.
    pub(crate) fn join_with(home: &Home, more: Value) -> (Self, Value) {
        let mut source = BufReader::new(File::open(home.path("from_editor")).unwrap());
        let (input, (sender, output)) = (File::create(home.path("to_editor")).unwrap(), channel());
        std::thread::spawn(move || std::iter::from_fn(|| read_message(&mut source)).try_for_each(|it| sender.send(it)));
        let mut server = Self { introduction: Value::Null, input, output };
        let providers = ["hover", "completion", "definition", "rename", "documentFormatting"];
        let mut capabilities: Value = providers.iter().map(|name| (format!("{name}Provider"), json!({}))).collect();
        capabilities["textDocumentSync"] = json!(2);
        more.as_object().unwrap().iter().for_each(|(name, value)| capabilities[name] = value.clone());
        server.introduction = server.answer("initialize", json!({"capabilities": capabilities}));
        server.expect("initialized");
        let document = server.expect("textDocument/didOpen")["params"]["textDocument"].take();
        (server, document)
    }

    pub(crate) fn write(&mut self, bytes: &str) {
        self.input.write_all(bytes.as_bytes()).unwrap();
    }

    pub(crate) fn send(&mut self, message: Value) {
        self.write(&format!("Content-Length: {}\r\n\r\n{message}", message.to_string().len()));
    }

    #[track_caller]
    fn find(&self, is_it: impl Fn(&Value) -> bool) -> Value {
        std::iter::repeat_with(|| self.output.recv_timeout(PATIENCE).unwrap()).find(is_it).unwrap()
    }

    /// Passes over any others.
    #[track_caller]
    pub(crate) fn expect(&self, method: &str) -> Value {
        self.find(|message| message["method"] == method)
    }

    /// Waits for a request, answers it, and returns its parameters.
    #[track_caller]
    pub(crate) fn answer(&mut self, method: &str, result: Value) -> Value {
        let mut request = self.expect(method);
        self.send(json!({"id": request["id"], "result": result}));
        request["params"].take()
    }

    /// Returns the response, which shows too that all that was sent before has been taken in.
    pub(crate) fn request(&mut self, method: &str, params: Value) -> Value {
        self.send(json!({"id": "ours", "method": method, "params": params}));
        self.find(|message| message["id"] == "ours")
    }

    /// Closes its output, and returns once its process is gone.
    pub(crate) fn end(self) {
        drop(self.input);
        let end = std::iter::repeat_with(|| self.output.recv_timeout(PATIENCE)).find_map(Result::err);
        assert_eq!(end, Some(RecvTimeoutError::Disconnected));
    }

    /// Returns once the plugin has killed it.
    pub(crate) fn await_end(self) {
        while self.output.recv_timeout(PATIENCE).is_ok() {}
        self.end();
    }
}

/// A range within a line, in the protocol's shape.
pub(crate) fn span(line: u32, start: u32, end: u32) -> Value {
    json!({"start": {"line": line, "character": start}, "end": {"line": line, "character": end}})
}
