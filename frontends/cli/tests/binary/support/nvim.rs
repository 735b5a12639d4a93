//! A msgpack-rpc client. It spells values as JSON, and a handle as its number.

use std::io::{Read, Write};
use std::os::unix::net::UnixStream;
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use ropewalk_rpc::msgpack::{Item, Reader, Writer};
use serde_json::{Value, json};

use super::{BINARY, Grid, Home};

/// Only a test that has failed waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub(crate) struct Nvim {
    pub home: Home,
    pub process: Option<Child>,
    pub grid: Grid,
    /// All but `redraw`, that nobody has taken yet.
    pub messages: Vec<Value>,
    sink: Option<Box<dyn Write>>,
    source: Receiver<Value>,
    last_id: u64,
}

fn pack(value: &Value, out: &mut Writer) {
    match value {
        Value::Null => _ = out.put(()),
        Value::Bool(flag) => _ = out.put(flag),
        Value::Number(number) if number.is_f64() => _ = out.put(number.as_f64()),
        Value::Number(number) => _ = out.put(number.as_i64()),
        Value::String(text) => _ = out.put(text.as_str()),
        Value::Array(items) => {
            out.array(items.len());
            items.iter().for_each(|item| pack(item, out));
        }
        Value::Object(entries) => {
            out.map(entries.len());
            entries.iter().for_each(|(key, item)| pack(item, out.put(key.as_str())));
        }
    }
}

fn unpack(reader: &mut Reader) -> Value {
    match reader.item().unwrap() {
        Item::Nil => Value::Null,
        Item::Bool(flag) => json!(flag),
        Item::Integer(number) => json!(number as i64),
        Item::Float(number) => json!(number),
        Item::Bytes(bytes) => json!(String::from_utf8_lossy(bytes)),
        Item::Extension(_, data) => unpack(&mut Reader(data)),
        Item::Array(len) => (0..len).map(|_| unpack(reader)).collect(),
        Item::Map(len) => (0..len).map(|_| (unpack(reader).as_str().unwrap().to_string(), unpack(reader))).collect(),
    }
}

impl Nvim {
    fn over(home: &Home, mut source: impl Read + Send + 'static, sink: impl Write + 'static) -> Self {
        let (sender, receiver) = channel();
        std::thread::spawn(move || {
            let (mut held, mut block) = (Vec::new(), vec![0; 1 << 20]);
            while let Ok(len @ 1..) = source.read(&mut block) {
                held.extend(&block[..len]);
                while let Some(mut message) = Reader(&held).value() {
                    let len = message.0.len();
                    let _ = sender.send(unpack(&mut message));
                    held.drain(..len);
                }
            }
        });
        let (home, sink) = (home.clone(), Some(Box::new(sink) as _));
        Self { home, process: None, grid: Grid::default(), messages: Vec::new(), sink, source: receiver, last_id: 0 }
    }

    /// `ropewalk --embed` with these arguments.
    pub(crate) fn embed(home: &Home, arguments: &[&str]) -> Self {
        let mut command = home.command(BINARY);
        let mut child =
            command.arg("--embed").args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut nvim = Self::over(home, child.stdout.take().unwrap(), child.stdin.take().unwrap());
        nvim.process = Some(child);
        nvim
    }

    /// On a new file of that name. It also serves `socket` in its home.
    pub(crate) fn on_file(name: &str, contents: impl AsRef<[u8]>) -> Self {
        let mut nvim = Self::embed(Home::new().write(name, contents), &["--listen", "socket", name]);
        nvim.eval("1");
        nvim
    }

    pub(crate) fn on(contents: impl AsRef<[u8]>) -> Self {
        Self::on_file("text", contents)
    }

    pub(crate) fn guest(home: &Home) -> Self {
        let socket = UnixStream::connect(home.path("socket")).unwrap();
        Self::over(home, socket.try_clone().unwrap(), HalfClosing(socket))
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) {
        self.sink.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub(crate) fn send(&mut self, message: Value) {
        let mut out = Writer::default();
        pack(&message, &mut out);
        self.write(&out.0);
    }

    /// Sends a request, and returns its id.
    pub(crate) fn ask(&mut self, method: &str, arguments: Value) -> u64 {
        self.last_id += 1;
        self.send(json!([0, self.last_id, method, arguments]));
        self.last_id
    }

    /// Takes in one message. `false` at the end.
    fn receive(&mut self) -> bool {
        match self.source.recv_timeout(PATIENCE) {
            Ok(message) if message[0] == 2 && message[1] == "redraw" => self.grid.draw(&message[2]),
            Ok(message) => self.messages.push(message),
            Err(why) => {
                assert_eq!(why, std::sync::mpsc::RecvTimeoutError::Disconnected, "{:#?}", self.grid.rows());
                return false;
            }
        }
        true
    }

    #[track_caller]
    pub(crate) fn until(&mut self, is_so: impl Fn(&Self) -> bool) {
        while !is_so(self) {
            assert!(self.receive(), "the connection ended");
        }
    }

    #[track_caller]
    pub(crate) fn take(&mut self, is_meant: impl Fn(&Value) -> bool) -> Value {
        self.until(|nvim| nvim.messages.iter().any(&is_meant));
        self.messages.remove(self.messages.iter().position(is_meant).unwrap())
    }

    /// The arguments of the next notification of that name.
    #[track_caller]
    pub(crate) fn notice(&mut self, method: &str) -> Value {
        self.take(|message| message[0] == 2 && message[1] == method)[2].take()
    }

    /// The result, or the error's type and message.
    #[track_caller]
    pub(crate) fn answer(&mut self, id: u64) -> Result<Value, Value> {
        let mut response = self.take(|message| message[0] == 1 && message[1] == id);
        if response[2].is_null() { Ok(response[3].take()) } else { Err(response[2].take()) }
    }

    #[track_caller]
    pub(crate) fn try_call(&mut self, method: &str, arguments: Value) -> Result<Value, Value> {
        let id = self.ask(method, arguments);
        self.answer(id)
    }

    #[track_caller]
    pub(crate) fn call(&mut self, method: &str, arguments: Value) -> Value {
        self.try_call(method, arguments).unwrap()
    }

    #[track_caller]
    pub(crate) fn eval(&mut self, expression: &str) -> Value {
        self.call("nvim_eval", json!([expression]))
    }

    #[track_caller]
    pub(crate) fn command(&mut self, command: &str) {
        self.call("nvim_command", json!([command]));
    }

    /// Returns once the keys have been dealt with and shown.
    #[track_caller]
    pub(crate) fn keys(&mut self, keys: &str) {
        self.send(json!([2, "nvim_input", [keys]]));
        self.eval("1");
    }

    #[track_caller]
    pub(crate) fn lines(&mut self) -> Value {
        self.call("nvim_buf_get_lines", json!([0, 0, -1, true]))
    }

    pub(crate) fn with_ui(mut self, width: usize, height: usize, options: Value) -> Self {
        self.call("nvim_ui_attach", json!([width, height, options]));
        self
    }

    pub(crate) fn end_input(&mut self) {
        self.sink = None;
    }

    /// Reads until the other side closes, and returns the exit status if that is a process of its own.
    pub(crate) fn ended(&mut self) -> Option<i32> {
        while self.receive() {}
        self.process.take().and_then(|mut process| process.wait().unwrap().code())
    }
}

impl Drop for Nvim {
    fn drop(&mut self) {
        if let Some(process) = &mut self.process {
            let _ = (process.kill(), process.wait());
        }
    }
}

/// The reading thread holds the socket too, so dropping this alone would not end the input.
struct HalfClosing(UnixStream);

impl Write for HalfClosing {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

impl Drop for HalfClosing {
    fn drop(&mut self) {
        let _ = self.0.shutdown(std::net::Shutdown::Write);
    }
}
