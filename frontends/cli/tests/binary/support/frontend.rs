//! A frontend in xi 0.4's dialect.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::Shutdown;
use std::os::unix::net::UnixStream;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};
use serde_json::{Value, json};

use super::{BINARY, Cache, Home, calls};

/// Only a test that is failing waits this long.
pub(super) const PATIENCE: Duration = Duration::from_secs(60);

pub(crate) struct Frontend {
    pub home: Home,
    /// The view that edits go to: the one last opened, unless a test sets another.
    pub view: String,
    pub caches: HashMap<String, Cache>,
    /// All that has arrived, but for updates.
    pub heard: Vec<Value>,
    pub process: Option<Child>,
    socket: Option<UnixStream>,
    input: Box<dyn Write>,
    output: Receiver<Value>,
    last_id: u64,
}

impl Frontend {
    /// Has sent nothing yet.
    pub(crate) fn spawn(home: &Home, mut command: Command) -> Self {
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut frontend = Self::over(home, process.stdout.take().unwrap(), process.stdin.take().unwrap());
        frontend.process = Some(process);
        frontend
    }

    pub(crate) fn over(home: &Home, source: impl Read + Send + 'static, sink: impl Write + 'static) -> Self {
        let (sender, output) = channel();
        std::thread::spawn(move || {
            let lines = BufReader::new(source).lines().map_while(Result::ok);
            lines.map_while(|line| serde_json::from_str(&line).ok()).try_for_each(|message| sender.send(message))
        });
        let (home, input, (view, caches, heard)) = (home.clone(), Box::new(sink), Default::default());
        Self { home, view, caches, heard, process: None, socket: None, input, output, last_id: 0 }
    }

    pub(crate) fn start(home: &Home) -> Self {
        let mut frontend = Self::spawn(home, home.command(BINARY));
        frontend.notify("client_started", json!({"config_dir": home.path("xi")}));
        frontend
    }

    /// Runs the binary with these arguments, and returns once it answers.
    pub(crate) fn run(home: &Home, arguments: &[&str]) -> Self {
        let mut command = home.command(BINARY);
        command.args(arguments);
        let mut frontend = Self::spawn(home, command);
        frontend.request("client_started", json!({}));
        frontend
    }

    /// A process that serves `socket` in the home folder as well as this frontend.
    pub(crate) fn host(home: &Home) -> Self {
        Self::run(home, &["--listen", "socket"])
    }

    /// Another client of the host.
    pub(crate) fn guest(home: &Home) -> Self {
        let stream = UnixStream::connect(home.path("socket")).unwrap();
        let mut frontend = Self::over(home, stream.try_clone().unwrap(), stream.try_clone().unwrap());
        frontend.socket = Some(stream);
        frontend.notify("client_started", json!({}));
        frontend
    }

    /// Gives its name, asks for history to be kept, and opens a file.
    pub(crate) fn keeping(mut self, name: &str, file: &str) -> Self {
        self.request("hello", json!({"name": name, "history": true}));
        self.open(file);
        self
    }

    /// Ends its input, and returns once the core has let go of it.
    pub(crate) fn leave(mut self) {
        self.socket.iter().for_each(|socket| socket.shutdown(Shutdown::Write).unwrap());
        self.input = Box::new(std::io::sink());
        self.remaining();
    }

    /// Signals its process, and returns what it had sent by the time that it ended.
    pub(crate) fn signal(&mut self, signal: Signal) -> Vec<Value> {
        kill_process(Pid::from_child(self.process.as_ref().unwrap()), signal).unwrap();
        self.process.take().unwrap().wait().unwrap();
        self.remaining()
    }

    /// All that it is still sent, until the connection ends.
    pub(crate) fn remaining(&mut self) -> Vec<Value> {
        let next = || {
            self.output.recv_timeout(PATIENCE).inspect_err(|why| assert_eq!(*why, RecvTimeoutError::Disconnected)).ok()
        };
        std::iter::from_fn(next).collect()
    }

    /// With a view on a new file of that name.
    pub(crate) fn on_file(name: &str, contents: impl AsRef<[u8]>) -> Self {
        let mut frontend = Self::start(Home::new().write(name, contents));
        frontend.open(name);
        frontend
    }

    pub(crate) fn on(contents: impl AsRef<[u8]>) -> Self {
        Self::on_file("sample", contents)
    }

    pub(crate) fn send(&mut self, message: &Value) {
        self.input.write_all(format!("{message}\n").as_bytes()).unwrap();
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({"method": method, "params": params}));
    }

    /// The result, or the error's message.
    pub(crate) fn try_request(&mut self, method: &str, params: Value) -> Result<Value, String> {
        self.last_id += 1;
        let id = self.last_id;
        self.send(&json!({"id": id, "method": method, "params": params}));
        self.until(|this| this.heard.last().is_some_and(|last| last["id"] == id && last["method"].is_null()));
        let mut response = self.heard.pop().unwrap();
        response["error"]["message"].as_str().map(String::from).map_or(Ok(response["result"].take()), Err)
    }

    #[track_caller]
    pub(crate) fn request(&mut self, method: &str, params: Value) -> Value {
        self.try_request(method, params).unwrap()
    }

    /// A request about the current view.
    pub(crate) fn try_on_view(&mut self, method: &str, mut params: Value) -> Result<Value, String> {
        params["view_id"] = json!(self.view);
        self.try_request(method, params)
    }

    #[track_caller]
    pub(crate) fn on_view(&mut self, method: &str, params: Value) -> Value {
        self.try_on_view(method, params).unwrap()
    }

    /// Sends an edit as a frontend does, and waits for the next update.
    pub(crate) fn key(&mut self, chars: &str) {
        let before = self.cache().updates;
        self.notify("edit", json!({"view_id": self.view, "method": "insert", "params": {"chars": chars}}));
        self.until(|this| this.cache().updates > before);
    }

    pub(crate) fn until(&mut self, mut done: impl FnMut(&Self) -> bool) {
        while !done(self) {
            let message = self.output.recv_timeout(PATIENCE);
            let message = message.unwrap_or_else(|why| panic!("{why}, after {:?}", self.heard.iter().rev().take(5)));
            match (message["params"]["view_id"].as_str(), &message["params"]["update"]) {
                (Some(view), update) if update["ops"].is_array() => {
                    self.caches.entry(view.into()).or_default().apply(update)
                }
                _ => self.heard.push(message),
            }
        }
    }

    pub(crate) fn open(&mut self, name: &str) -> String {
        self.view = self.request("new_view", json!({"file_path": name})).as_str().unwrap().into();
        self.sync();
        self.view.clone()
    }

    /// Returns once all that was sent has been done and shown.
    pub(crate) fn sync(&mut self) {
        self.on_view("get_config", json!({}));
    }

    pub(crate) fn try_edit(&mut self, method: &str, params: Value) -> Result<Value, String> {
        self.try_on_view("edit", json!({"method": method, "params": params}))
    }

    #[track_caller]
    pub(crate) fn edit(&mut self, method: &str, params: Value) -> Value {
        self.try_edit(method, params).unwrap()
    }

    /// Runs edit methods that take no parameters, given with spaces between them.
    #[track_caller]
    pub(crate) fn press(&mut self, methods: &str) {
        for method in methods.split_whitespace() {
            self.edit(method, json!([]));
        }
    }

    #[track_caller]
    pub(crate) fn insert(&mut self, chars: &str) {
        self.edit("insert", json!({"chars": chars}));
    }

    #[track_caller]
    /// Makes one step, which replaces the first of each old text.
    pub(crate) fn replace(&mut self, pairs: &[(&str, &str)]) {
        let now = self.on_view("read_range", json!({}));
        let change = |(old, new): &(&str, &str)| {
            let start = now["text"].as_str().unwrap().find(old).unwrap();
            json!({"start": start, "end": start + old.len(), "text": new})
        };
        self.on_view(
            "apply_changes",
            json!({"rev": now["rev"], "changes": pairs.iter().map(change).collect::<Value>()}),
        );
    }

    /// A guest that is the program `bot`, with a file open.
    pub(crate) fn bot(home: &Home, file: &str) -> Self {
        let mut bot = Self::guest(home);
        bot.request("hello", json!({"name": "bot", "program": true}));
        bot.open(file);
        bot
    }

    pub(crate) fn configure(&mut self, changes: Value) {
        self.request("modify_user_config", json!({"domain": {"user_override": self.view}, "changes": changes}));
    }

    pub(crate) fn save(&mut self) -> Result<Value, String> {
        self.try_on_view("save", json!({}))
    }

    #[track_caller]
    pub(crate) fn text(&mut self) -> String {
        self.on_view("debug_get_contents", json!({})).as_str().unwrap().into()
    }

    pub(crate) fn cache(&self) -> &Cache {
        &self.caches[&self.view]
    }

    pub(crate) fn seen(&self, method: &str) -> Vec<&Value> {
        calls(&self.heard, method)
    }

    /// The parameters of the latest call of `method`, once there has been one.
    pub(crate) fn last(&mut self, method: &str) -> Value {
        self.until(|this| !this.seen(method).is_empty());
        self.seen(method).pop().unwrap().clone()
    }

    /// Waits until the view's plugins have caught up.
    #[track_caller]
    pub(crate) fn await_plugins(&mut self) {
        assert_eq!(
            self.on_view("await_plugins", json!({"timeout_ms": 60_000})),
            json!({"caught_up": true, "behind": []})
        );
    }

    /// Waits until there have been `count` calls of `method` about a plugin, and returns the last.
    pub(crate) fn about(&mut self, plugin: &str, method: &str, count: usize) -> Value {
        let nth = |this: &Self| {
            this.seen(method).into_iter().filter(|params| params["plugin"] == plugin).nth(count - 1).cloned()
        };
        self.until(|this| nth(this).is_some());
        nth(self).unwrap()
    }

    pub(crate) fn try_command(&mut self, plugin: &str, rpc_type: &str, method: &str) -> Result<Value, String> {
        let rpc = json!({"rpc_type": rpc_type, "method": method, "params": {}});
        self.try_on_view("plugin", json!({"command": "plugin_rpc", "receiver": plugin, "rpc": rpc}))
    }

    /// Waits for an alert that contains `part`.
    pub(crate) fn alert(&mut self, part: &str) -> String {
        let find = |this: &Self| {
            let mut alerts = this.seen("alert").into_iter().map(|alert| alert["msg"].as_str().unwrap().to_string());
            alerts.find(|alert| alert.contains(part))
        };
        self.until(|this| find(this).is_some());
        find(self).unwrap()
    }
}

impl Drop for Frontend {
    fn drop(&mut self) {
        self.socket.iter().for_each(|socket| drop(socket.shutdown(Shutdown::Both)));
        if let Some(process) = &mut self.process {
            let _ = process.kill();
            let _ = process.wait();
        }
    }
}
