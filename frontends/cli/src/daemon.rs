//! Finds the user's daemon, starts it, and connects to it.

use std::fs::{self, DirBuilder, File};
use std::io::{self, ErrorKind, Read, Write};
use std::net::TcpStream;
use std::os::fd::OwnedFd;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use ropewalk_rpc::Address;

use crate::arguments::Server;

/// How long a daemon may take to start listening.
const PATIENCE: Duration = Duration::from_secs(20);
/// A log that has grown past this starts afresh with the next daemon.
const LONGEST_LOG: u64 = 1 << 20;

/// Both halves block. The daemon has been told our working folder.
pub(crate) struct Connection {
    pub source: File,
    pub sink: File,
}

/// The socket's folder is made if need be, and must be the user's alone.
pub(crate) fn default_address() -> io::Result<Address> {
    let user = rustix::process::geteuid().as_raw();
    let runtime =
        std::env::var_os("XDG_RUNTIME_DIR").map(PathBuf::from).filter(|folder| folder.is_absolute() && folder.is_dir());
    let folder =
        runtime.map_or_else(|| std::env::temp_dir().join(format!("ropewalk-{user}")), |all| all.join("ropewalk"));
    let failed = |cause: String| io::Error::other(format!("cannot keep the socket in {}: {cause}", folder.display()));
    let found =
        DirBuilder::new().recursive(true).mode(0o700).create(&folder).and_then(|()| fs::symlink_metadata(&folder));
    match found.map_err(|cause| failed(cause.to_string()))? {
        found if found.is_dir() && found.uid() == user && found.mode() & 0o077 == 0 => {
            Ok(Address::Unix(folder.join("socket")))
        }
        _ => Err(failed("it must be a folder of yours that no one else can enter".into())),
    }
}

impl Server {
    pub(crate) fn address(&self) -> io::Result<Address> {
        self.address.as_deref().map_or_else(default_address, |spelled| Ok(spelled.into()))
    }

    /// Fails with [`ErrorKind::NotFound`] if no daemon is there.
    pub(crate) fn connect(&self) -> io::Result<Connection> {
        let address = self.address()?;
        connect(&address).map_err(|cause| match cause.kind() {
            ErrorKind::NotFound | ErrorKind::ConnectionRefused => {
                io::Error::new(ErrorKind::NotFound, format!("no daemon is running at {address}"))
            }
            _ => io::Error::other(format!("cannot connect to {address}: {cause}")),
        })
    }

    pub(crate) fn connect_or_start(&self) -> io::Result<Connection> {
        let socket = match (self.connect(), self.address()?) {
            (Err(absent), Address::Unix(path)) if absent.kind() == ErrorKind::NotFound => std::path::absolute(path)?,
            (outcome, _) => return outcome,
        };
        let (log, log_path) = open_log().unzip();
        let mut command = Command::new(std::env::current_exe()?);
        command.args(["--headless", "--detached", "--listen"]).arg(socket);
        command.current_dir(std::env::home_dir().filter(|home| home.is_dir()).unwrap_or("/".into()));
        command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(log.map_or(Stdio::null(), Stdio::from));
        let (mut daemon, began) = (command.spawn()?, Instant::now());
        loop {
            // One that has ended may have found that another was started at the same moment.
            let has_ended = daemon.try_wait()?.is_some();
            match self.connect() {
                Err(_) if !has_ended && began.elapsed() < PATIENCE => std::thread::sleep(Duration::from_millis(2)),
                Err(cause) => {
                    let said = log_path.as_deref().and_then(last_line).unwrap_or(cause.to_string());
                    return Err(io::Error::other(format!(
                        "the daemon did not start: {}",
                        said.trim_start_matches("ropewalk: ")
                    )));
                }
                connected => return connected,
            }
        }
    }
}

fn connect(address: &Address) -> io::Result<Connection> {
    let socket: OwnedFd = match address {
        Address::Unix(path) if fs::metadata(path)?.uid() != rustix::process::geteuid().as_raw() => {
            return Err(io::Error::other("it belongs to another user"));
        }
        Address::Unix(path) => UnixStream::connect(path)?.into(),
        Address::Tcp(host_and_port) => {
            let stream = TcpStream::connect(host_and_port)?;
            stream.set_nodelay(true)?;
            stream.into()
        }
    };
    let mut sink = File::from(socket);
    if let Ok(folder) = std::env::current_dir() {
        sink.write_all(&[b"\0", folder.as_os_str().as_encoded_bytes(), b"\0"].concat())?;
    }
    Ok(Connection { source: sink.try_clone()?, sink })
}

fn open_log() -> Option<(File, PathBuf)> {
    let folder = ropewalk_core::state_folder()?;
    DirBuilder::new().recursive(true).mode(0o700).create(&folder).ok()?;
    let path = folder.join("daemon.log");
    let log = File::options().create(true).append(true).mode(0o600).open(&path).ok()?;
    if log.metadata().ok()?.len() > LONGEST_LOG {
        log.set_len(0).ok()?;
    }
    Some((log, path))
}

fn last_line(path: &Path) -> Option<String> {
    let mut bytes = Vec::new();
    File::open(path).ok()?.read_to_end(&mut bytes).ok()?;
    String::from_utf8_lossy(&bytes).lines().next_back().map(String::from)
}
