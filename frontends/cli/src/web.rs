//! `ropewalk web`: picks a port, says where the editor is, and shows it.

use std::io::{self, ErrorKind, Write};
use std::net::TcpListener;
use std::os::fd::OwnedFd;
use std::process::{Command, Stdio};
use std::time::Duration;

use ropewalk_core::direct::visit_files;
use ropewalk_rpc::Address;
use ropewalk_web::{DaemonAccess, Host};

use crate::arguments::{Server, Web};

/// A browser keeps files and choices apart for each port, so the same one is used whenever it is free.
const USUAL_PORT: u16 = 7673;

pub(crate) fn run(web: Web) -> io::Result<()> {
    let host = Host::new(listen(&web)?, &web.path, web.author.name(), |folder, visit| visit_files(folder, visit))?;
    // A daemon that cannot start is reported here, before a page finds out.
    web.server.connect_or_start()?;
    writeln!(io::stdout(), "{}", host.url())?;
    if !web.no_open {
        show(&host.single_use_url());
    }
    host.run(Duration::from_secs(web.keep.into()), web.server)
}

impl DaemonAccess for Server {
    fn connect(&self) -> io::Result<OwnedFd> {
        Ok(self.connect_or_start()?.sink.into())
    }

    /// A daemon that is killed leaves its socket's file behind. Over TCP there is no telling.
    fn has_stopped(&self) -> bool {
        match self.address() {
            Ok(Address::Unix(path)) => !path.exists(),
            _ => Server::connect(self).is_err(),
        }
    }
}

fn listen(web: &Web) -> io::Result<TcpListener> {
    let (address, port) = (web.bind, web.port.unwrap_or(USUAL_PORT));
    let bound = if address.is_unspecified() {
        Err(io::Error::other("name the one address that browsers will use"))
    } else if !address.is_loopback() && !web.allow_remote {
        Err(io::Error::other("it is no loopback address; with `--allow-remote` the token travels unencrypted"))
    } else {
        TcpListener::bind((address, port))
    };
    match bound {
        Err(cause) if cause.kind() == ErrorKind::AddrInUse && web.port.is_none() => {
            eprintln!("ropewalk: port {port} is taken; on another, the browser has other files of its own");
            TcpListener::bind((address, 0))
        }
        bound => bound.map_err(|cause| io::Error::other(format!("cannot listen on {address}, port {port}: {cause}"))),
    }
}

/// Only where there is a desktop: elsewhere the opener would start a text browser in this terminal.
fn show(url: &str) {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let opener = match cfg!(target_os = "macos") {
        true if !is_set("SSH_CONNECTION") => "open",
        false if is_set("DISPLAY") || is_set("WAYLAND_DISPLAY") => "xdg-open",
        _ => return,
    };
    match Command::new(opener).arg(url).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn() {
        Ok(mut child) => drop(std::thread::spawn(move || child.wait())),
        Err(cause) => eprintln!("ropewalk: cannot run {opener}, so open the address yourself: {cause}"),
    }
}
