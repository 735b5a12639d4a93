//! Runs the core, and hands each connection to the frontend for its protocol.

use std::io;

use ropewalk_core::{Core, Options};
use ropewalk_rpc::{Address, Closed, Inbox, Listener, Outbox, Protocol, Reach, Stdio};
use rustix::process::Signal;
use tokio::signal::unix::{SignalKind, signal};
use tokio::task::{LocalSet, spawn_local};

use crate::arguments::Serving;
use crate::daemon;

pub(crate) fn run(serving: &Serving) -> io::Result<()> {
    if serving.detached {
        rustix::process::setsid()?;
    }
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let tasks = LocalSet::new();
    let outcome = tasks.block_on(&runtime, serve(serving));
    // Every save is done. What may still be running is a search that nobody waits for, or the freeing of a rope.
    runtime.shutdown_background();
    // The system frees the buffers faster, and closes each connection once the journals are unlocked.
    std::mem::forget(tasks);
    outcome
}

async fn serve(serving: &Serving) -> io::Result<()> {
    // Caught, a write past `ulimit -f` fails the save. Left alone, it would end the process.
    let _caught = signal(SignalKind::from_raw(Signal::XFSZ.as_raw()))?;
    let [mut terminate, mut hang_up, mut interrupt] =
        [signal(SignalKind::terminate())?, signal(SignalKind::hangup())?, signal(SignalKind::interrupt())?];
    let listener = listen(serving)?;
    let stdio = (!serving.headless).then(Stdio::open).transpose()?;
    let (_modes, stdio) = stdio.map(|(modes, inbox, outbox)| (modes, (inbox, outbox))).unzip();

    let mut options = Options::default();
    (options.program, options.bundled_plugins) = (std::env::current_exe()?, vec!["syntect".into()]);
    (options.keeps_journals, options.watches_files) = (!serving.no_journal, true);
    let core = Core::new(&options);

    // Each is a task of its own, so that a panic in one ends no other.
    let on_stdio = async {
        let Some((inbox, outbox)) = stdio else { return std::future::pending().await };
        spawn_local(serve_connection(core.clone(), inbox, outbox)).await?
    };
    let on_socket = async {
        let Some(listener) = listener else { return std::future::pending().await };
        loop {
            let (inbox, outbox) = listener.accept().await;
            spawn_local(serve_connection(core.clone(), inbox, outbox));
        }
    };
    let outcome = tokio::select! {
        outcome = on_stdio => outcome,
        outcome = on_socket => outcome,
        () = core.stopping() => Ok(()),
        _ = terminate.recv() => Ok(()),
        _ = hang_up.recv() => Ok(()),
        _ = interrupt.recv() => Ok(()),
    };
    core.finish().await;
    // The answer to whoever asked for the end is yet to be written.
    tokio::task::yield_now().await;
    outcome
}

fn listen(serving: &Serving) -> io::Result<Option<Listener>> {
    let address = match &serving.listen {
        Some(spelled) => Address::from(spelled.as_str()),
        None if serving.headless => daemon::default_address()?,
        None => return Ok(None),
    };
    let listener = Listener::bind(&address, if serving.allow_remote { Reach::Anywhere } else { Reach::Loopback })?;
    if matches!(&address, Address::Tcp(asked) if asked.ends_with(":0")) {
        eprintln!("ropewalk: listening on {}", listener.address());
    }
    Ok(Some(listener))
}

async fn serve_connection(core: Core, mut inbox: Inbox, outbox: Outbox) -> io::Result<()> {
    let folder = inbox.folder().await;
    let connect = || {
        let client = core.connect();
        folder.iter().for_each(|folder| client.set_folder(folder));
        client
    };
    match inbox.protocol().await {
        None => {}
        Some(Protocol::JsonLines) => ropewalk_xi::serve_client(connect(), inbox, outbox.clone()).await,
        Some(_) => return Err(io::Error::other("the input is in no protocol that is served; see `ropewalk --help`")),
    }
    outbox.closed().filter(|&why| why == Closed::Overflow).map_or(Ok(()), |why| Err(io::Error::other(why)))
}
