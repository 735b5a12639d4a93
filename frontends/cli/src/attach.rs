//! `ropewalk attach`: copies bytes both ways between stdio and the daemon.

use std::io::{self, ErrorKind, Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::daemon::Connection;

pub(crate) fn run(Connection { mut source, mut sink }: Connection) -> io::Result<()> {
    let input_ended = Arc::new(AtomicBool::new(false));
    let ended = input_ended.clone();
    std::thread::spawn(move || {
        ended.store(pump(&mut io::stdin().lock(), &mut sink).is_ok(), Ordering::SeqCst);
        rustix::net::shutdown(&sink, rustix::net::Shutdown::Write)
    });
    match pump(&mut source, &mut io::stdout().lock()) {
        Err(cause) if cause.kind() != ErrorKind::ConnectionReset => Err(cause),
        Ok(()) if input_ended.load(Ordering::SeqCst) => Ok(()),
        _ => Err(io::Error::other("the daemon closed the connection")),
    }
}

/// Unlike [`io::copy`], it holds nothing back.
fn pump(source: &mut impl Read, sink: &mut impl Write) -> io::Result<()> {
    let mut block = vec![0; 64 << 10];
    loop {
        match source.read(&mut block) {
            Ok(0) => return Ok(()),
            Ok(len) => sink.write_all(&block[..len]).and_then(|()| sink.flush())?,
            Err(cause) if cause.kind() == ErrorKind::Interrupted => {}
            Err(cause) => return Err(cause),
        }
    }
}
