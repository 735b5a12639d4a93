//! Runs the core, from its first connection to its end.

use std::io;
use std::rc::Rc;
use std::time::Duration;

use ropewalk_core::{Core, Options, Theme};
use ropewalk_nvim::{Neovim, Stream};
use ropewalk_rpc::{Address, Listener, Outbox, Reach, Stdio};
use ropewalk_vi::Session;
use rustix::process::Signal;
use tokio::signal::unix::{SignalKind, signal};
use tokio::task::LocalSet;

use crate::arguments::Serving;
use crate::batch::{Batch, print};
use crate::connections::Connections;
use crate::daemon;
use crate::plugins::Bundled;

/// How long the process outlasts the `:quit` of its embedded session, at most.
const LAST_ANSWER: Duration = Duration::from_millis(200);

/// Returns the exit status.
pub(crate) fn run(serving: &Serving) -> io::Result<i32> {
    if serving.detached {
        rustix::process::setsid()?;
    }
    if serving.embed {
        // A UI's first paint needs it. Unpacking it takes a third of the start, and the other processor is idle.
        let _ = std::thread::Builder::new().spawn(Theme::default);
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

async fn serve(serving: &Serving) -> io::Result<i32> {
    // Caught, a write past `ulimit -f` fails the save. Left alone, it would end the process.
    let _caught = signal(SignalKind::from_raw(Signal::XFSZ.as_raw()))?;
    let [mut terminate, mut hang_up, mut interrupt] =
        [signal(SignalKind::terminate())?, signal(SignalKind::hangup())?, signal(SignalKind::interrupt())?];
    let listener = listen(serving)?;
    if let Some(warning) = listener.as_ref().and_then(Listener::warning) {
        eprintln!("ropewalk: {warning}");
    }
    let stdio = (serving.embed || !serving.headless && !serving.ex).then(Stdio::open).transpose()?;
    let (_modes, stdio) = stdio.map(|(modes, inbox, outbox)| (modes, (inbox, outbox))).unzip();

    let mut options = Options::default();
    options.program = std::env::current_exe()?;
    Bundled::add_all(&mut options);
    (options.keeps_journals, options.watches_files) = (!serving.no_journal, true);
    options.stores_history = !serving.no_journal && !serving.clean;
    let core = Core::new(&options);

    let connections = Connections::default();
    let accepted = connections.clone();
    let hub = Neovim::new(&core, move |hub, inbox, outbox| drop(accepted.serve(hub, Stream::Socket, inbox, outbox)));
    ropewalk_vim::add_functions(&hub.editor);
    ropewalk_lua::add_lua(&hub);
    listener.map(|listener| hub.servers.add(listener));
    let batch = serving.ex.then(|| Rc::new(Batch::new(&connections, serving.silent)));
    let log = (serving.headless && !serving.embed).then(|| connections.track(Outbox::new(tokio::io::stderr())));
    let watch = |session: &Session| match (&batch, log.as_deref().cloned()) {
        (Some(batch), _) => batch.watch(session),
        (None, Some(log)) => session.messages.print_with(move |text| print(&log, text)),
        (None, None) => {}
    };
    let on_stdio = async {
        let first = match serving.startup() {
            Some(startup) => Some(hub.start(startup, watch).await.map_err(io::Error::other)?),
            None => None,
        };
        if let Some((batch, session)) = batch.as_ref().zip(first.as_ref()) {
            return batch.run(session).await;
        }
        // A daemon outlives its sessions, unless its command line told it to quit.
        let ends_with_first =
            serving.embed || serving.keys.is_some() || first.as_ref().is_some_and(|it| it.has_ended());
        let served = async {
            let Some((inbox, outbox)) = stdio else { return std::future::pending().await };
            let status = connections.serve(&hub, Stream::Stdio, inbox, outbox).await??;
            // The input may have ended before the command line's own `:cquit` ran.
            Ok(first.as_ref().filter(|_| serving.embed).and_then(|it| it.exit.get()).map_or(status, |exit| exit.status))
        };
        let has_quit = async {
            let Some(session) = &first else { return std::future::pending().await };
            let status = session.ended().await;
            if ends_with_first {
                // A client on standard input is answered first, and then ends the process by itself.
                tokio::time::sleep(LAST_ANSWER).await;
            } else if !(serving.clean && is_dismissed(&hub, session)) {
                return std::future::pending().await;
            }
            Ok(status)
        };
        tokio::select! { outcome = served => outcome, outcome = has_quit => outcome }
    };
    let outcome = tokio::select! {
        outcome = on_stdio => outcome,
        () = core.stopping() => Ok(0),
        _ = terminate.recv() => Ok(0),
        _ = hang_up.recv() => Ok(0),
        _ = interrupt.recv() => Ok(0),
    };
    hub.finish();
    core.finish().await;
    connections.flush().await;
    match core.unkept_work() {
        lost if lost.is_empty() => outcome,
        lost => Err(io::Error::other(lost.join(". "))),
    }
}

/// Whether a script ended the only session with `:cquit`, which is how a test runner stops the editor that it started.
fn is_dismissed(hub: &Neovim, session: &Session) -> bool {
    session.has_cquit.get() && !session.ui.is_attached() && hub.editor.sessions().iter().all(|other| other.has_ended())
}

fn listen(serving: &Serving) -> io::Result<Option<Listener>> {
    // A process that Neovim or Ropewalk started inherits the address of a live socket, which is no error.
    let inherited = || {
        let spelled = std::env::var("NVIM_LISTEN_ADDRESS").ok().filter(|spelled| !spelled.is_empty())?;
        Listener::bind(&spelled.as_str().into(), Reach::Loopback).ok()
    };
    let address = match &serving.listen {
        Some(spelled) => Address::from(spelled.as_str()),
        None => match inherited() {
            None if serving.ex => return Ok(None),
            // One that is given work to do, as `nvim --headless` is, does it beside a daemon that is running.
            None if serving.headless && !serving.embed && serving.startup().is_some() => {
                return Ok(Listener::bind(&daemon::default_address()?, Reach::Loopback).ok());
            }
            None if serving.headless && !serving.embed => daemon::default_address()?,
            listener => return Ok(listener),
        },
    };
    let listener = Listener::bind(&address, if serving.allow_remote { Reach::Anywhere } else { Reach::Loopback })?;
    if matches!(&address, Address::Tcp(asked) if asked.ends_with(":0")) {
        eprintln!("ropewalk: listening on {}", listener.address());
    }
    Ok(Some(listener))
}
