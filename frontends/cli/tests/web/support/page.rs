//! A client that knows only the protocol.

use std::net::TcpStream;
use std::time::Duration;

use ropewalk_rpc::msgpack::Reader;
use serde_json::{Value, json};
use tungstenite::{Message, WebSocket};

use super::values::{pack, unpack};

pub(crate) struct Page {
    pub socket: WebSocket<TcpStream>,
    /// The cells of the screen.
    rows: Vec<Vec<String>>,
    /// What has come, other than `redraw`, and has not been looked at.
    unread: Vec<Value>,
    last_id: i64,
}

impl Page {
    pub(super) fn connect(address: &str, query: &str) -> Self {
        let stream = TcpStream::connect(address).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        stream.set_nodelay(true).unwrap();
        let (socket, _) = tungstenite::client(format!("ws://{address}/ws?{query}"), stream).unwrap();
        Self { socket, rows: Vec::new(), unread: Vec::new(), last_id: 0 }
    }

    pub(crate) fn send(&mut self, frame: Value) {
        self.socket.send(Message::binary(pack(&frame).0)).unwrap();
    }

    pub(crate) fn input(&mut self, keys: &str) -> &mut Self {
        self.send(json!(["nvim_input", keys]));
        self
    }

    fn receive(&mut self) {
        let frame = match self.socket.read() {
            Ok(Message::Binary(bytes)) => unpack(&mut Reader(&bytes)),
            other => {
                panic!("{other:?} came, with {:.500} unread and\n{}", json!(self.unread).to_string(), self.screen())
            }
        };
        match frame[2].as_array().filter(|_| frame[1] == "redraw") {
            Some(groups) => groups.iter().for_each(|group| self.draw(group.as_array().unwrap())),
            None => self.unread.push(frame),
        }
    }

    fn draw(&mut self, group: &[Value]) {
        for call in &group[1..] {
            let at = |index: usize| call[index].as_u64().unwrap() as usize;
            match group[0].as_str().unwrap() {
                "grid_resize" => self.rows = vec![vec![" ".into(); at(1)]; at(2)],
                "grid_clear" => self.rows.iter_mut().for_each(|row| row.fill(" ".into())),
                "grid_scroll" => {
                    let old = self.rows.clone();
                    for row in at(1)..at(2) {
                        let from =
                            row.checked_add_signed(call[5].as_i64().unwrap() as isize).and_then(|it| old.get(it));
                        self.rows[row][at(3)..at(4)].clone_from_slice(&from.unwrap_or(&old[row])[at(3)..at(4)]);
                    }
                }
                "grid_line" => {
                    let runs = call[3].as_array().unwrap().iter();
                    let cells =
                        runs.flat_map(|run| vec![run[0].as_str().unwrap(); run[2].as_u64().unwrap_or(1) as usize]);
                    self.rows[at(1)][at(2)..].iter_mut().zip(cells).for_each(|(cell, text)| *cell = text.into());
                }
                _ => {}
            }
        }
    }

    pub(crate) fn screen(&self) -> String {
        self.rows.iter().map(|row| row.concat() + "\n").collect()
    }

    pub(crate) fn await_screen(&mut self, text: &str) -> &mut Self {
        // A long message wraps.
        while !self.screen().replace('\n', "").contains(text) {
            self.receive();
        }
        self
    }

    pub(crate) fn await_frame(&mut self, is_it: impl Fn(&Value) -> bool) -> Value {
        loop {
            match self.unread.iter().position(&is_it) {
                Some(index) => return self.unread.remove(index),
                None => self.receive(),
            }
        }
    }

    pub(crate) fn await_notification(&mut self, method: &str) -> Value {
        self.await_frame(|frame| frame[1] == method)[2].take()
    }

    /// The code that the socket is closed with.
    pub(crate) fn await_close(&mut self) -> u16 {
        loop {
            if let Message::Close(frame) = self.socket.read().unwrap() {
                return frame.unwrap().code.into();
            }
        }
    }

    /// Returns the id.
    pub(crate) fn ask(&mut self, method: &str, params: Value) -> i64 {
        self.last_id += 1;
        self.send(json!([0, self.last_id, method, params]));
        self.last_id
    }

    pub(crate) fn await_answer(&mut self, id: i64) -> Result<Value, String> {
        let mut answer = self.await_frame(|frame| frame[0] == 1 && frame[1] == id);
        if answer[2].is_null() { Ok(answer[3].take()) } else { Err(answer[2][1].as_str().unwrap().into()) }
    }

    pub(crate) fn call(&mut self, method: &str, params: Value) -> Result<Value, String> {
        let id = self.ask(method, params);
        self.await_answer(id)
    }

    pub(crate) fn eval(&mut self, expression: &str) -> Value {
        self.call("nvim_eval", json!([expression])).unwrap()
    }

    pub(crate) fn text(&mut self) -> String {
        self.eval(r#"join(getline(1, '$'), "\n")"#).as_str().unwrap().into()
    }

    /// Waits for this file operation, answers it, and returns its namespace, path and data.
    #[track_caller]
    pub(crate) fn serve(&mut self, operation: &str, outcome: Result<Value, &str>) -> Vec<Value> {
        let mut request = self.await_operation(operation);
        self.send(json!([3, request[1], outcome.is_ok(), outcome.unwrap_or_else(Value::from)]));
        request[2].as_array_mut().unwrap().split_off(1)
    }

    #[track_caller]
    pub(crate) fn await_operation(&mut self, operation: &str) -> Value {
        let request = self.await_frame(|frame| frame[0] == 2 && frame[1].is_number());
        assert_eq!(request[2][0], operation);
        request
    }
}
