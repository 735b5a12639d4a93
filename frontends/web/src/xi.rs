//! Carries xi's JSON lines between the daemon and a page, in text frames.

use std::rc::Rc;

use axum::extract::ws::Message;
use ropewalk_rpc::json::notify;
use ropewalk_rpc::strays::text_of;
use ropewalk_rpc::{Inbox, MAX_MESSAGE, Outbox};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::options::ConnectOptions;
use crate::project::Project;
use crate::sessions::{End, Relay};
use crate::socket::{Sink, Source};

/// What the host needs of a page's message.
#[derive(Deserialize)]
struct Envelope {
    id: Option<u64>,
    method: Option<String>,
}

pub(crate) struct XiRelay {
    inbox: Inbox,
    outbox: Outbox,
    /// Of the last request that was passed on. A page that comes back sends the later ones again.
    last_id: u64,
    greeting: Value,
}

fn notification(method: &str, params: Value) -> Message {
    Message::text(json!({"method": method, "params": params}).to_string())
}

impl Relay for XiRelay {
    fn start(inbox: Inbox, outbox: Outbox, options: &ConnectOptions, project: &Project) -> Self {
        let folder = text_of(&project.folder);
        let hello =
            json!({"name": project.author, "cwd": folder, "history": true, "kinds": true, "store": options.store});
        notify(&outbox, "hello", hello);
        Self {
            inbox,
            outbox,
            last_id: 0,
            greeting: json!({"folder": folder, "file": project.file.as_deref().map(text_of)}),
        }
    }

    async fn serve(&mut self, sink: &Rc<Sink>, source: Source, _: &ConnectOptions, is_resumed: bool) -> End {
        let mut greeting = self.greeting.clone();
        greeting["resumed"] = is_resumed.into();
        greeting["last_id"] = self.last_id.into();
        sink.send(notification("web_session", greeting)).await;
        let read_daemon = async {
            while let Some(Ok(line)) = self.inbox.line().await {
                sink.send(Message::text(String::from_utf8_lossy(line).into_owned())).await;
            }
        };
        tokio::select! { end = read_page(source, &self.outbox, &mut self.last_id) => end, () = read_daemon => End::OfDaemon }
    }

    async fn idle(&mut self) {
        while self.inbox.line().await.is_some() {}
    }

    async fn say_ended(&self, sink: &Sink, cause: &str) {
        sink.send(notification("web_ended", json!({"cause": cause}))).await;
    }
}

/// A message ends with the frame that ends in a line feed. One that a socket leaves unfinished is dropped.
async fn read_page(mut source: Source, outbox: &Outbox, last_id: &mut u64) -> End {
    let mut line = String::new();
    loop {
        outbox.room().await;
        match source.next().await {
            Ok(Message::Text(part)) if line.len() + part.len() > MAX_MESSAGE => return End::TooBig,
            Ok(Message::Text(part)) => line.push_str(&part),
            Ok(_) => {}
            Err(end) => return end,
        }
        if !line.ends_with('\n') {
            continue;
        }
        let whole = std::mem::take(&mut line);
        match serde_json::from_str(&whole) {
            Ok(Envelope { method: Some(method), .. }) if method == "web_leave" => return End::Leaving,
            Ok(Envelope { id: Some(id), method: Some(_) }) => *last_id = id,
            _ => {}
        }
        outbox.send(|bytes| bytes.extend_from_slice(whole.as_bytes()));
    }
}
