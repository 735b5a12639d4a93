//! Serves a peer that speaks as Vim does, or to Ropewalk as to Vim.
//!
//! The JSON protocol does the work. Its messages are taken out of their envelopes on the way in, and its lines are put
//! into envelopes on the way out. Replies to commands join those lines, so that all output has one order.

mod envelope;
mod runner;

use ropewalk_core::Client;
use ropewalk_rpc::json::framing::{Cutter, Framing};
use ropewalk_rpc::json::{self, Id};
use ropewalk_rpc::{Closed, Inbox, Outbox, Protocol};
use ropewalk_vi::{Result, Session};
use ropewalk_xi::Port;
use serde_json::json;

use envelope::Message;
use runner::CommandRunner;

/// How much output may lie between the JSON protocol and the peer. Beyond it, a slow reader holds back the painting.
const IN_TRANSIT: usize = 16 << 10;

/// Serves one peer until its input ends and all that it asked for is done, or until it quits. Returns the exit status
/// that it asked for. `session` finds the session that its commands run in.
pub async fn serve(
    protocol: Protocol,
    client: Client,
    session: impl AsyncFn() -> Result<std::rc::Rc<Session>>,
    mut inbox: Inbox,
    outbox: Outbox,
) -> Result<i32, Closed> {
    let framing = if protocol == Protocol::ContentLength { Framing::Headers } else { Framing::Values };
    let (sink, source) = tokio::io::duplex(IN_TRANSIT);
    let (lines, mut status) = (Outbox::new(sink), None);
    let work = async {
        let read = async |port: &Port| {
            let (mut cutter, mut runner) = (Cutter::new(framing), CommandRunner::default());
            while port.is_open()
                && status.is_none()
                && let Some((piece, bytes)) = inbox.piece(&mut cutter).await
            {
                match envelope::open(framing, piece, bytes) {
                    Ok(Message::Json(message)) => port.take(&message).await,
                    Ok(Message::Ignored) => {}
                    Ok(Message::Command(command)) => match runner.run(command, port, &session, &mut inbox).await {
                        Ok(reply) => {
                            reply.inspect(|reply| lines.send(|queue| queue.extend(reply)));
                            status = runner.exit_status().await;
                        }
                        Err(error) => refuse(port, &lines, None, json::Error::new(json::Error::FAILED, error)).await,
                    },
                    Err((id, error)) => refuse(port, &lines, id, error).await,
                }
                port.give_way().await;
            }
        };
        Port::serve(client, lines.clone(), read).await;
        let closed = lines.closed();
        // This ends the forwarding, once it has caught up.
        drop(lines);
        closed.map_or(Ok(()), Err)
    };
    tokio::try_join!(work, forward(framing, Inbox::new(source), &outbox))?;
    Ok(status.unwrap_or(0))
}

async fn refuse(port: &Port<'_>, lines: &Outbox, id: Option<Id>, error: json::Error) {
    port.catch_up().await;
    match id {
        Some(id) => json::respond::<()>(lines, &id, Err(error)),
        None => json::notify(lines, "alert", json!({"msg": error.message})),
    }
}

async fn forward(framing: Framing, mut lines: Inbox, outbox: &Outbox) -> Result<(), Closed> {
    while let Some(line) = lines.line().await {
        line.into_iter().for_each(|line| outbox.send(|queue| envelope::seal(framing, line, queue)));
        if outbox.backlog() > IN_TRANSIT {
            outbox.drained().await;
        }
    }
    outbox.drained().await;
    Ok(())
}
