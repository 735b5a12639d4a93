//! nvim-web's protocol: the host attaches to the daemon as a Neovim UI, and relays MessagePack.

mod daemon;
mod exchange;
mod frame;
mod peer;
mod setup;
mod vfs;

use std::cell::Cell;
use std::path::PathBuf;
use std::rc::Rc;

use daemon::Daemon;
use exchange::Exchange;
use frame::{RpcMessage, copy, string};
use peer::Peer;
use ropewalk_rpc::msgpack::Frames;
use ropewalk_rpc::{Inbox, Outbox, packed_map};
pub(crate) use setup::Keys;

use crate::options::ConnectOptions;
use crate::project::Project;
use crate::sessions::{End, Relay};
use crate::socket::{Sink, Source};

pub(crate) struct NvimRelay {
    daemon: Rc<Daemon>,
    frames: Frames,
    project: Project,
    /// Of the page's last request, if that was a number. A page that comes back sends the later ones again.
    last_id: Rc<Cell<i64>>,
    /// With the socket that is being served.
    exchange: Option<Exchange>,
}

impl Relay for NvimRelay {
    fn start(inbox: Inbox, outbox: Outbox, options: &ConnectOptions, project: &Project) -> Self {
        let daemon = Rc::new(Daemon::new(outbox));
        setup::start(&daemon, options, project);
        Self { daemon, frames: Frames::new(inbox), project: project.clone(), last_id: Rc::default(), exchange: None }
    }

    async fn serve(&mut self, sink: &Rc<Sink>, source: Source, options: &ConnectOptions, is_resumed: bool) -> End {
        if is_resumed {
            setup::resume(&self.daemon, options);
        }
        let peer = Rc::new(Peer::new(sink.clone()));
        if options.session.is_some() {
            let name = |path: &PathBuf| string(path.as_os_str().as_encoded_bytes());
            let (folder, file, last_id) =
                (name(&self.project.folder), self.project.file.as_ref().map(name), self.last_id.get());
            let session =
                packed_map!("resumed" => is_resumed, "folder" => folder, "file" => file, "last_id" => last_id);
            peer.send((2, "web_session", (session,))).await;
        }
        let exchange = Exchange::new(peer, self.daemon.clone(), self.project.clone(), self.last_id.clone());
        self.exchange.insert(exchange).run(source, &mut self.frames).await
    }

    fn abandon(&mut self) {
        self.exchange.take().inspect(Exchange::abandon);
    }

    async fn idle(&mut self) {
        while let Some(Ok(bytes)) = self.frames.next().await {
            if let Some(RpcMessage::Request { id, .. }) = RpcMessage::parse(bytes) {
                self.daemon.refuse(copy(id), "the page is not connected");
            }
        }
    }

    async fn say_ended(&self, sink: &Sink, cause: &str) {
        sink.send(peer::frame((2, "web_ended", (packed_map!("cause" => cause),)))).await;
    }
}
