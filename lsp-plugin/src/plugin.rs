//! Gives each buffer to the server of its project, and passes on what happens to it.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::Duration;

use ropewalk_plugin::{Buffer, Buffers, Error, Inquiry, Plugin, Result, Update, Value, ViewId};

use crate::alarm::Alarm;
use crate::answers::DIAGNOSTIC;
use crate::config::{SETTING, Spec};
use crate::document::{Document, read_all};
use crate::project::{Trust, real_path, root_of};
use crate::server::{GRACE, Server};

pub(crate) const LARGEST_FILE: usize = 16 << 20;
pub(crate) const STATUS_KEY: &str = "server";
const TRUST_SETTING: &str = "trusted_folders";
const NO_SERVER: &str = "this buffer has no language server";
/// How long servers get to end with the plugin, which the core gives only a little longer.
const LAST_GRACE: Duration = Duration::from_millis(200);

pub(crate) struct Lsp {
    servers: Vec<Server>,
    trust: Trust,
    /// There from the first buffer on.
    alarm: Option<Alarm>,
    /// The notices that have been given, and are not given again.
    said: BTreeSet<String>,
}

impl Lsp {
    pub(crate) fn new(trust: Trust) -> Self {
        Self { servers: Vec::new(), trust, alarm: None, said: BTreeSet::new() }
    }

    fn server_of(&mut self, view: ViewId) -> Option<&mut Server> {
        self.servers.iter_mut().find(|server| server.documents.contains_key(&view))
    }

    fn say_once(&mut self, buffer: &Buffer, notice: String) {
        if self.said.insert(notice.clone()) {
            buffer.alert(notice);
        }
    }

    fn release(&mut self, buffer: &Buffer) {
        if let Some(server) = self.server_of(buffer.id()) {
            server.close(buffer.id());
            buffer.set_annotations(DIAGNOSTIC, Vec::new());
            buffer.remove_status(STATUS_KEY);
        }
    }

    /// The server that a buffer should have, the language's name there, and the file.
    fn wanted(&mut self, buffer: &Buffer) -> Option<(Spec, String, PathBuf)> {
        let found = Spec::find(buffer.language(), buffer.setting(SETTING));
        let (spec, language_id) = found.map_err(|fault| self.say_once(buffer, fault)).ok()??;
        let path = real_path(buffer.path()?);
        if buffer.size() > LARGEST_FILE {
            let (file, limit) = (path.display(), LARGEST_FILE >> 20);
            self.say_once(buffer, format!("{file} is over the limit of {limit} MiB for a language server"));
            return None;
        }
        Some((spec, language_id, path))
    }

    /// Puts the buffer with the server that its file and its settings call for, if it is not there.
    fn assign(&mut self, buffer: &Buffer) -> Result<()> {
        let (view, wanted) = (buffer.id(), self.wanted(buffer));
        let Some((spec, language_id, path)) = wanted else {
            self.release(buffer);
            return Ok(());
        };
        let is_right = |document: &Document| (&document.path, &document.language_id) == (&path, &language_id);
        if !self.server_of(view).is_some_and(|it| it.spec == spec && is_right(&it.documents[&view])) {
            self.release(buffer);
            let (root, text) = (root_of(&path, &spec.root_markers), read_all(buffer)?);
            let find = |fits: &dyn Fn(&Server) -> bool| self.servers.iter().position(|it| it.spec == spec && fits(it));
            let at = find(&|it| it.root == root)
                .or_else(|| find(&|it| it.led_to.contains(&path)))
                .unwrap_or(self.servers.len());
            if at == self.servers.len() {
                self.servers.push(Server::new(spec, root));
            }
            self.servers[at].documents.insert(view, Document::new(view, buffer.revision(), text, path, language_id));
        }
        if let Some(notice) = self.check_trust(buffer) {
            self.say_once(buffer, notice);
        }
        Ok(())
    }

    /// Lets the servers of the buffer's project run, or stops them. Returns the notice if its own may not.
    fn check_trust(&mut self, buffer: &Buffer) -> Option<String> {
        let root = self.server_of(buffer.id())?.root.clone();
        let is_trusted = self.trust.covers(&root, buffer.setting(TRUST_SETTING));
        let guarded = self.servers.iter_mut().filter(|server| server.root == root && server.spec.needs_trust);
        guarded.for_each(|server| server.allow(is_trusted));
        self.server_of(buffer.id()).filter(|it| it.spec.needs_trust && !is_trusted).map(|it| it.untrusted_notice())
    }
}

impl Plugin for Lsp {
    fn opened(&mut self, buffer: &mut Buffer) -> Result<()> {
        self.alarm.get_or_insert_with(|| Alarm::new(buffer.waker()));
        self.assign(buffer)
    }

    fn configured(&mut self, buffer: &mut Buffer) -> Result<()> {
        self.assign(buffer)
    }

    fn changed(&mut self, buffer: &mut Buffer, update: &Update) -> Result<()> {
        let server = self.server_of(buffer.id()).filter(|_| buffer.size() <= LARGEST_FILE);
        let Some(server) = server else { return self.assign(buffer) };
        // A copy that has missed a change is of no use. The next update makes a new one.
        server.changed(buffer, update).inspect_err(|_| self.release(buffer))
    }

    fn saved(&mut self, buffer: &mut Buffer) -> Result<()> {
        self.assign(buffer)?;
        self.server_of(buffer.id()).into_iter().for_each(|server| server.saved(buffer.id()));
        Ok(())
    }

    fn closed(&mut self, buffer: &mut Buffer) -> Result<()> {
        self.server_of(buffer.id()).into_iter().for_each(|server| server.close(buffer.id()));
        Ok(())
    }

    fn command(&mut self, buffer: &mut Buffer, method: &str, _: Value) -> Result<Value> {
        let server = self.server_of(buffer.id()).ok_or(Error::Failed(NO_SERVER.into()))?;
        let root = server.root.clone();
        let done = match method {
            "restart" => server.restart().map(|()| format!("Restarting {}", server.spec.name())),
            "trust" | "distrust" => self.trust.set(&root, method == "trust").map(|()| {
                self.check_trust(buffer);
                match (method, self.trust.covers(&root, buffer.setting(TRUST_SETTING))) {
                    ("trust", _) => format!("{} is trusted", root.display()),
                    (_, false) => format!("{} is not trusted", root.display()),
                    (_, true) => format!("{} is still trusted, by the setting `{TRUST_SETTING}`", root.display()),
                }
            }),
            _ => Err(format!("there is no command `{method}`")),
        };
        done.map(Value::from).map_err(Error::Failed)
    }

    fn hover(&mut self, buffer: &mut Buffer, request_id: u64, offset: usize) -> Result<()> {
        self.server_of(buffer.id()).into_iter().for_each(|it| it.hover(buffer, offset, request_id));
        Ok(())
    }

    fn asked(&mut self, buffer: &mut Buffer, inquiry: Inquiry) -> Result<()> {
        match self.server_of(buffer.id()) {
            Some(server) => server.ask(buffer, inquiry),
            None => inquiry.answer(Err(NO_SERVER.into())),
        }
        Ok(())
    }

    fn cancelled(&mut self, id: u64) {
        self.servers.iter_mut().for_each(|server| server.cancel_inquiry(id));
    }

    fn is_waiting(&self, buffer: ViewId) -> bool {
        self.servers.iter().any(|server| server.is_working_for(buffer))
    }

    fn idle(&mut self, buffers: &mut Buffers) -> Result<bool> {
        self.servers.extract_if(.., |server| server.is_abandoned()).for_each(|mut server| drop(server.stop(GRACE)));
        if let Some(alarm) = &mut self.alarm {
            alarm.set(self.servers.iter_mut().filter_map(|server| server.tend(&alarm.waker, buffers)).min());
        }
        Ok(false)
    }
}

impl Drop for Lsp {
    fn drop(&mut self) {
        let ending: Vec<_> = self.servers.iter_mut().filter_map(|server| server.stop(LAST_GRACE)).collect();
        ending.into_iter().for_each(|thread| drop(thread.join()));
    }
}
