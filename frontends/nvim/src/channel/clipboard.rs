//! The system's clipboard, which a UI offers by naming `clipboard` and `read_clipboard` among its methods.

use std::rc::{Rc, Weak};
use std::time::Duration;

use ropewalk_rpc::msgpack::{Item, Reader, Writer};
use ropewalk_vi::messages::Kind;
use ropewalk_vi::registers::Clipboard;
use ropewalk_vi::{Result, Session, Vi};
use tokio::time::timeout;

use super::Channel;

/// A terminal that has been suspended never answers.
const PATIENCE: Duration = Duration::from_secs(3);

impl Channel {
    pub(crate) fn lend_clipboard(self: &Rc<Self>, session: &Session) {
        let clipboard = self.offers("read_clipboard").then(|| Rc::new(UiClipboard(Rc::downgrade(self))) as _);
        session.registers.clipboard.replace(clipboard);
    }

    pub(super) fn hand_over_clipboard(&self, session: &Session) {
        if let Some(copied) = session.registers.copied.take().filter(|_| self.offers("clipboard")) {
            self.notify("clipboard", (copied.text.as_str(),));
        }
    }
}

struct UiClipboard(Weak<Channel>);

impl Clipboard for UiClipboard {
    fn read(&self, vi: &Vi) -> Result<Option<String>> {
        let Some(channel) = self.0.upgrade() else { return Ok(None) };
        let no_arguments = Writer::of(Vec::<()>::new());
        let Ok(Some(answer)) = vi.wait(timeout(PATIENCE, channel.ask_ui("read_clipboard", no_arguments)))? else {
            vi.say(Kind::Warning, "Cannot read the clipboard: the UI does not answer");
            return Ok(None);
        };
        let mut body = Reader(&answer);
        if let Some(Item::Bytes(cause)) = body.item() {
            vi.say(Kind::Warning, &format!("Cannot read the clipboard: {}", String::from_utf8_lossy(cause)));
            return Ok(None);
        }
        Ok(body.bytes().map(|text| ropewalk_script::from_bytes(text).into_owned()))
    }
}
