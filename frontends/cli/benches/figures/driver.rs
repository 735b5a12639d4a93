//! Drives an editor over either protocol. It looks for bytes in the output and decodes nothing, so that the client's
//! own work is not what is timed.

use std::io::{BufWriter, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::process::{Child, Stdio};

use ropewalk_rpc::msgpack::{Pack, Writer};
use ropewalk_rpc::packed_map;
use serde_json::{Value, json};

use crate::support::Home;

const ROWS: usize = 50;
const SYNC_ID: i64 = 4_242_424;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Protocol {
    Json,
    Msgpack,
}

/// A replacement: the row and the column of its start and of its end, and the new text.
pub(crate) type Patch = ([usize; 4], String);

/// Writes a file of lines of 63 bytes, parted by `between`. Only the last has a capital.
pub(crate) fn sample(home: &Home, name: &str, lines: usize, between: char) {
    let mut file = BufWriter::new(std::fs::File::create(home.path(name)).unwrap());
    for line in 0..lines {
        let word = if line + 1 == lines { "ZQain" } else { "again" };
        write!(file, "line {:07} the quick brown fox jumps over the lazy dog {word}{between}", line % 10_000_000)
            .unwrap();
    }
    file.into_inner().unwrap().sync_all().unwrap();
}

pub(crate) struct Driver {
    protocol: Protocol,
    process: Option<Child>,
    source: std::fs::File,
    sink: std::fs::File,
    /// What has been read and not yet looked through.
    unread: Vec<u8>,
    view: String,
}

impl Driver {
    /// Returns once the file's first screen has arrived. `flags` come before those that the protocol needs.
    pub(crate) fn start(home: &Home, program: &str, flags: &[&str], protocol: Protocol, file: &str) -> Self {
        let mut command = home.command(program);
        command
            .args(flags)
            .args((protocol == Protocol::Msgpack).then_some(["--clean", "--embed", "--headless"]).iter().flatten());
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (source, sink) = (process.stdout.take().unwrap().into(), process.stdin.take().unwrap().into());
        Self::over(Some(process), source, sink, protocol, file)
    }

    /// Another client of one that listens on `socket`.
    pub(crate) fn join(home: &Home, protocol: Protocol, file: &str) -> Self {
        let socket = UnixStream::connect(home.path("socket")).unwrap();
        Self::over(None, socket.try_clone().unwrap().into(), socket.into(), protocol, file)
    }

    fn over(process: Option<Child>, source: OwnedFd, sink: OwnedFd, protocol: Protocol, file: &str) -> Self {
        let mut this = Self {
            protocol,
            process,
            source: source.into(),
            sink: sink.into(),
            unread: Vec::new(),
            view: String::new(),
        };
        if protocol == Protocol::Json {
            this.send(
                format!(
                    "{}\n{}\n",
                    json!({"method": "client_started"}),
                    json!({"id": 0, "method": "new_view", "params": {"file_path": file}})
                )
                .as_bytes(),
            );
            this.until(b"view-id-");
            this.view = format!("view-id-{}", String::from_utf8_lossy(&this.until(b"\"")));
            this.until(b"\"update\"");
        } else {
            this.send(&call("nvim_ui_attach", (120, ROWS + 2, packed_map!("ext_linegrid" => true))));
            this.command(&format!("set fsync | silent edit {file}"));
            if file == "empty" { this.sync() } else { this.until_shown(b'z') }
        }
        this
    }

    fn send(&mut self, bytes: &[u8]) {
        self.sink.write_all(bytes).unwrap();
    }

    /// Returns what came before the needle in its last read.
    fn until(&mut self, needle: &[u8]) -> Vec<u8> {
        let mut block = [0; 1 << 16];
        loop {
            if let Some(at) = memchr::memmem::find(&self.unread, needle) {
                return self.unread.drain(..at + needle.len()).take(at).collect();
            }
            self.unread.drain(..self.unread.len().saturating_sub(needle.len() + 32));
            let len = self.source.read(&mut block).unwrap();
            assert!(len > 0, "the editor has ended");
            self.unread.extend(&block[..len]);
        }
    }

    /// `letter` must be nowhere in the protocol's own words.
    fn until_shown(&mut self, letter: u8) {
        // A cell is a string of one byte.
        self.until(&[0xa1, letter][usize::from(self.protocol == Protocol::Json)..]);
    }

    fn edits(&self, edits: &[(&str, Value)]) -> Vec<u8> {
        let line = |(method, params): &(&str, Value)| {
            format!(
                r#"{{"method":"edit","params":{{"view_id":"{}","method":"{method}","params":{params}}}}}"#,
                self.view
            ) + "\n"
        };
        edits.iter().map(line).collect::<String>().into()
    }

    /// Sends whichever of the two its protocol calls for.
    fn act(&mut self, edits: &[(&str, Value)], keys: &str) {
        self.send(&if self.protocol == Protocol::Json { self.edits(edits) } else { call("nvim_input", (keys,)) });
    }

    fn command(&mut self, command: &str) {
        self.send(&call("nvim_command", (command,)));
    }

    /// A request, and the bytes that tell its response.
    fn round_trip(&self) -> (Vec<u8>, Vec<u8>) {
        match self.protocol {
            Protocol::Json => (
                format!("{}\n", json!({"id": SYNC_ID, "method": "get_config", "params": {"view_id": self.view}}))
                    .into(),
                SYNC_ID.to_string().into(),
            ),
            Protocol::Msgpack => (Writer::of((0, SYNC_ID, "nvim_eval", ("1",))).0, Writer::of(SYNC_ID).0),
        }
    }

    pub(crate) fn sync(&mut self) {
        let (request, response) = self.round_trip();
        self.send(&request);
        self.until(&response);
    }

    pub(crate) fn show_the_end(&mut self) {
        self.act(&[("move_to_end_of_document", json!({}))], "G");
        self.until_shown(b'Q');
    }

    pub(crate) fn start_typing(&mut self, line: usize) {
        self.act(
            &[("goto_line", json!({"line": line})), ("scroll", json!([line, line + ROWS]))],
            &format!("{}Gzti", line + 1),
        );
        self.settle();
    }

    /// Neovim may answer before it has taken earlier keys, and draws twice for each. None of that must be left over.
    pub(crate) fn settle(&mut self) {
        (0..3).for_each(|_| self.sync());
    }

    pub(crate) fn key(&mut self) {
        self.act(&[("insert", json!({"chars": "x"}))], "x");
        if self.protocol == Protocol::Json {
            self.until(b"scroll_to");
        } else {
            self.until(b"grid_line");
            self.until(b"flush");
        }
    }

    pub(crate) fn save(&mut self) {
        match self.protocol {
            Protocol::Json => {
                self.send(format!("{}\n", json!({"method": "save", "params": {"view_id": self.view}})).as_bytes())
            }
            Protocol::Msgpack => self.command("silent write"),
        }
        self.sync();
    }

    pub(crate) fn search(&mut self, word: &str) {
        self.act(&[("find", json!({"chars": word, "case_sensitive": true}))], &format!("<Esc>gg/{word}<CR>"));
        self.sync();
    }

    pub(crate) fn replace(&mut self) {
        let edits = [
            ("find", json!({"chars": "fox", "case_sensitive": true})),
            ("replace", json!({"chars": "badger"})),
            ("replace_all", json!({})),
        ];
        self.act(&edits, ":silent %s/fox/badger/g<CR>");
        self.settle();
    }

    pub(crate) fn type_on_every_line(&mut self) {
        let edits = [
            ("find", json!({"chars": "line", "case_sensitive": true})),
            ("find_all", json!({})),
            ("move_left", json!({})),
            ("insert", json!({"chars": "prefix_"})),
        ];
        self.act(&edits, "gg<C-v>GIprefix_<Esc>");
        self.settle();
    }

    pub(crate) fn encode(&self, patches: &[Patch]) -> Vec<u8> {
        let encode = |([row, col, end_row, end_col], text): &Patch| {
            if self.protocol == Protocol::Msgpack {
                return call(
                    "nvim_buf_set_text",
                    (0, row, col, end_row, end_col, text.split('\n').collect::<Vec<_>>()),
                );
            }
            let mut edits = vec![("gesture", json!({"line": row, "col": col, "ty": "point_select"}))];
            if (row, col) != (end_row, end_col) {
                edits.extend([
                    ("gesture", json!({"line": end_row, "col": end_col, "ty": "range_select"})),
                    ("delete_backward", json!({})),
                ]);
            }
            edits.extend((!text.is_empty()).then(|| ("insert", json!({"chars": text}))));
            self.edits(&edits)
        };
        patches.iter().flat_map(encode).chain(self.round_trip().0).collect()
    }

    /// `messages` come from [`Self::encode`].
    pub(crate) fn replay(&mut self, messages: &[u8]) {
        let mut sink = self.sink.try_clone().unwrap();
        std::thread::scope(|scope| {
            scope.spawn(move || sink.write_all(messages).unwrap());
            self.until(&self.round_trip().1);
        });
    }

    /// In MB, with that of its children. Not a number where there is no `/proc`.
    pub(crate) fn peak_memory(&self) -> f64 {
        let read = |path: String| std::fs::read_to_string(path).unwrap_or_default();
        let pid = self.process.as_ref().unwrap().id().to_string();
        let peak = |pid: &str| crate::memory(pid, "VmHWM");
        let threads = std::fs::read_dir(format!("/proc/{pid}/task")).into_iter().flatten().flatten();
        let children: String = threads.map(|thread| read(format!("{}/children", thread.path().display()))).collect();
        peak(&pid).unwrap_or(f64::NAN) + children.split_whitespace().filter_map(peak).sum::<f64>()
    }
}

impl Drop for Driver {
    fn drop(&mut self) {
        if let Some(process) = &mut self.process {
            let _ = (process.kill(), process.wait());
        }
    }
}

fn call(method: &str, arguments: impl Pack) -> Vec<u8> {
    Writer::of((2, method, arguments)).0
}
