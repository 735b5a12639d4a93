//! A plugin whose part the test plays: the core starts a script that joins its pipes to ours.

use std::fs::File;

use rustix::process::{Pid, Signal, kill_process};
use serde_json::{Value, json};

use super::{Frontend, Home};

pub(crate) struct Puppet {
    /// Has heard what the core sent the plugin. Its `view` is the name of the first buffer.
    pub wire: Frontend,
    pub info: Value,
}

impl Puppet {
    pub(crate) fn install(home: &Home, manifest: &str) {
        home.plugin("puppet", manifest, "echo $$ >pid; cat to_core & exec cat >from_core");
        ["to_core", "from_core"].iter().for_each(|name| drop(home.fifo(&format!("xi/plugins/puppet/{name}"))));
    }

    /// The same, for the clients that name no `config_dir`.
    pub(crate) fn install_for_user(home: &Home) {
        Self::install(home, "");
        std::fs::create_dir(home.path(".config")).unwrap();
        std::os::unix::fs::symlink(home.path("xi"), home.path(".config/ropewalk")).unwrap();
    }

    /// Waits for the core to start it.
    pub(crate) fn join(home: &Home) -> Self {
        let source = File::open(home.path("xi/plugins/puppet/from_core")).unwrap();
        let mut wire = Frontend::over(home, source, File::create(home.path("xi/plugins/puppet/to_core")).unwrap());
        let info = wire.last("initialize")["buffer_info"][0].take();
        wire.view = info["views"][0].as_str().unwrap().into();
        Self { wire, info }
    }

    /// A frontend with a view on `text`, and the plugin attached to it.
    pub(crate) fn on(text: &str) -> (Frontend, Self) {
        let home = Home::new();
        Self::install(home.write("sample", text), "");
        let mut xi = Frontend::start(&home);
        xi.open("sample");
        (xi, Self::join(&home))
    }

    /// Sends a notification, and returns once the core has dealt with it.
    pub(crate) fn say(&mut self, method: &str, mut params: Value) {
        params["view_id"] = json!(self.wire.view);
        self.wire.notify(method, params);
        self.wire.on_view("line_count", json!({}));
    }

    /// Waits for the update that leads to a revision.
    pub(crate) fn update(&mut self, rev: u64) -> Value {
        let find = |wire: &Frontend| wire.seen("update").into_iter().find(|update| update["rev"] == rev).cloned();
        self.wire.until(|wire| find(wire).is_some());
        find(&self.wire).unwrap()
    }

    /// Waits for a request whose parameters have `key`, and answers it.
    pub(crate) fn answer(&mut self, key: &str, result: Value) {
        let id = self.await_request(key);
        self.wire.send(&json!({"id": id, "result": result}));
    }

    /// The same, with an error.
    pub(crate) fn refuse(&mut self, key: &str, error: Value) {
        let id = self.await_request(key);
        self.wire.send(&json!({"id": id, "error": error}));
    }

    fn await_request(&mut self, key: &str) -> Value {
        let find = |wire: &Frontend| {
            wire.heard.iter().position(|call| call["params"].get(key).is_some() && call["id"].is_u64())
        };
        self.wire.until(|wire| find(wire).is_some());
        self.wire.heard.remove(find(&self.wire).unwrap())["id"].take()
    }

    pub(crate) fn signal(&self, signal: Signal) {
        let pid = self.wire.home.read_text("xi/plugins/puppet/pid").trim().parse().unwrap();
        kill_process(Pid::from_raw(pid).unwrap(), signal).unwrap();
    }
}
