//! Unix and TCP sockets as connections.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::net::{SocketAddr, ToSocketAddrs};
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::time::Duration;

use tokio::net::{TcpListener, TcpStream, UnixListener, UnixStream};

use crate::{Inbox, Outbox, owner};

/// The pause after a connection could not be taken, as when no file descriptor is free.
const ACCEPT_RETRY: Duration = Duration::from_millis(50);

/// Where a socket is.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Address {
    /// A path.
    Unix(PathBuf),
    /// `host:port`.
    Tcp(String),
}

impl From<&str> for Address {
    /// It is a path unless it has no slash and ends in a colon and a port.
    fn from(spelled: &str) -> Self {
        match spelled.rsplit_once(':') {
            Some((host, port)) if !host.contains('/') && port.parse::<u16>().is_ok() => {
                Self::Tcp(format!("{}:{port}", if host.is_empty() { "127.0.0.1" } else { host }))
            }
            _ => Self::Unix(spelled.into()),
        }
    }
}

impl std::fmt::Display for Address {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Unix(path) => path.display().fmt(f),
            Self::Tcp(host_and_port) => host_and_port.fmt(f),
        }
    }
}

impl Address {
    /// Opens a connection to it.
    #[doc(hidden)]
    pub async fn connect(&self) -> io::Result<(Inbox, Outbox)> {
        match self {
            Self::Unix(path) => {
                let (source, sink) = UnixStream::connect(path).await?.into_split();
                Ok((Inbox::new(source), Outbox::new(sink)))
            }
            Self::Tcp(host_and_port) => over_tcp(TcpStream::connect(host_and_port).await?),
        }
    }
}

/// Who may reach a TCP port.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// Any other address is refused. So is any other user, where the system says whose a connection is, as Linux does.
    Loopback,
    /// Whoever the address lets in.
    Anywhere,
}

/// A bound socket. Its file is removed when it is dropped.
pub struct Listener {
    socket: Socket,
    address: Address,
}

enum Socket {
    /// With the inode of its file, which tells it from a successor's.
    Unix(UnixListener, u64),
    Tcp(TcpListener, Admission),
}

/// Whose TCP connections are taken.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Admission {
    OwnUser,
    Anyone,
    /// Anyone's, but only because the system does not tell users apart.
    Unchecked,
}

impl Listener {
    /// Takes the place of a socket that nothing listens on. Fails with [`ErrorKind::AddrInUse`] on a live one.
    pub fn bind(address: &Address, reach: Reach) -> io::Result<Self> {
        let bound = match address {
            Address::Unix(path) => Self::bind_unix(&std::path::absolute(path)?),
            Address::Tcp(host_and_port) => Self::bind_tcp(host_and_port, reach),
        };
        bound.map_err(|cause| io::Error::new(cause.kind(), format!("cannot listen on {address}: {cause}")))
    }

    fn bind_unix(path: &Path) -> io::Result<Self> {
        let _turn = lock_folder(path);
        match fs::symlink_metadata(path) {
            Ok(found) if !found.file_type().is_socket() => return Err(io::Error::other("it is a file and no socket")),
            Ok(_) => match std::os::unix::net::UnixStream::connect(path) {
                Err(cause) if cause.kind() == ErrorKind::ConnectionRefused => fs::remove_file(path)?,
                _ => return Err(io::Error::new(ErrorKind::AddrInUse, "another process is listening there")),
            },
            Err(_) => {}
        }
        let socket = UnixListener::bind(path)?;
        fs::set_permissions(path, fs::Permissions::from_mode(0o600))?;
        Ok(Self { socket: Socket::Unix(socket, fs::metadata(path)?.ino()), address: Address::Unix(path.into()) })
    }

    fn bind_tcp(host_and_port: &str, reach: Reach) -> io::Result<Self> {
        let candidates: Vec<SocketAddr> = host_and_port.to_socket_addrs()?.collect();
        if reach == Reach::Loopback && !candidates.iter().all(|address| address.ip().to_canonical().is_loopback()) {
            let cause =
                "it is no loopback address; `--allow-remote` gives whoever reaches it your files and your shell";
            return Err(io::Error::new(ErrorKind::PermissionDenied, cause));
        }
        let socket = std::net::TcpListener::bind(&candidates[..])?;
        socket.set_nonblocking(true)?;
        let bound = socket.local_addr()?;
        let admission = match reach {
            Reach::Anywhere => Admission::Anyone,
            Reach::Loopback if owner::of_listener(bound) == Some(own_user()) => Admission::OwnUser,
            Reach::Loopback => Admission::Unchecked,
        };
        let socket = Socket::Tcp(TcpListener::from_std(socket)?, admission);
        Ok(Self { socket, address: Address::Tcp(bound.to_string()) })
    }

    /// With an absolute path, or the port that the system chose.
    pub fn address(&self) -> &Address {
        &self.address
    }

    /// What the user must be told if other users should be kept out, and cannot be.
    #[doc(hidden)]
    pub fn warning(&self) -> Option<String> {
        matches!(self.socket, Socket::Tcp(_, Admission::Unchecked)).then(|| {
            format!(
                "this system does not say who connects to {}, so every user of the machine can run programs as you; \
                 a Unix socket keeps them out",
                self.address
            )
        })
    }

    /// Waits for the next connection. Those of other users are closed on a Unix socket, and as [`Reach`] says on TCP.
    pub async fn accept(&self) -> (Inbox, Outbox) {
        loop {
            let accepted = match &self.socket {
                Socket::Unix(socket, _) => socket.accept().await.map(|(stream, _)| over_unix(stream)),
                Socket::Tcp(socket, admission) => socket.accept().await.map(|(stream, _)| admit(stream, *admission)),
            };
            match accepted {
                Ok(Ok(connection)) => return connection,
                Ok(Err(_)) => {}
                Err(_) => tokio::time::sleep(ACCEPT_RETRY).await,
            }
        }
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        if let (Socket::Unix(_, inode), Address::Unix(path)) = (&self.socket, &self.address) {
            let _turn = lock_folder(path);
            if fs::metadata(path).is_ok_and(|found| found.ino() == *inode) {
                let _ = fs::remove_file(path);
            }
        }
    }
}

/// Keeps two processes from each finding a socket stale and replacing it. Anyone can lock a shared folder such as
/// `/tmp` and never let go, so the wait has an end. Neovim holds a shared lock on its temporary folder for as long as
/// it runs. We take none but to look for one, so one that lasts is not waited for.
fn lock_folder(socket: &Path) -> Option<File> {
    let folder = File::open(socket.parent()?).ok()?;
    let mut times_shared = 0;
    for _ in 0..1000 {
        if times_shared == 3 || !matches!(folder.try_lock(), Err(fs::TryLockError::WouldBlock)) {
            break;
        }
        let is_shared = folder.try_lock_shared().is_ok() && folder.unlock().is_ok();
        times_shared = if is_shared { times_shared + 1 } else { 0 };
        std::thread::sleep(Duration::from_millis(2));
    }
    Some(folder)
}

fn own_user() -> u32 {
    rustix::process::geteuid().as_raw()
}

fn check_user(user: Option<u32>) -> io::Result<()> {
    if user != Some(own_user()) {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "the other end is not known to be this user's"));
    }
    Ok(())
}

fn admit(stream: TcpStream, admission: Admission) -> io::Result<(Inbox, Outbox)> {
    if admission == Admission::OwnUser {
        check_user(owner::of_connection(stream.peer_addr()?, stream.local_addr()?))?;
        // This fails after a reset, when the answer may have been about a later connection between the same ports.
        stream.peer_addr()?;
    }
    over_tcp(stream)
}

fn over_unix(stream: UnixStream) -> io::Result<(Inbox, Outbox)> {
    check_user(Some(stream.peer_cred()?.uid()))?;
    let (source, sink) = stream.into_split();
    Ok((Inbox::new(source), Outbox::new(sink)))
}

fn over_tcp(stream: TcpStream) -> io::Result<(Inbox, Outbox)> {
    stream.set_nodelay(true)?;
    let (source, sink) = stream.into_split();
    Ok((Inbox::new(source), Outbox::new(sink)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_is_a_path_unless_it_ends_in_a_port() {
        for path in ["socket", "./a:80", "/run/a:80", "a:b", "a:70000"] {
            assert_eq!(Address::from(path), Address::Unix(path.into()));
        }
        for (spelled, meant) in [("localhost:80", "localhost:80"), ("[::1]:0", "[::1]:0"), (":80", "127.0.0.1:80")] {
            assert_eq!(Address::from(spelled), Address::Tcp(meant.into()));
        }
    }
}
