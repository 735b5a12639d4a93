//! Commands for what the core has and Neovim has not: plugins.

use std::ops::Range;

use ropewalk_core::direct::Answer;
use serde_json::{Map, Value as Json};

use super::{Call, first_word};
use crate::messages::Kind;
use crate::window::floats::Side;
use crate::{Error, Pos, Result, Vi, fail, refused};

/// An object in JSON, or words like `key=value`. A value that is not JSON is a string.
fn parameters(text: &str) -> Result<Map<String, Json>> {
    if text.starts_with('{') {
        return serde_json::from_str(text).map_err(|cause| Error::new(format!("E475: Invalid argument: {cause}")));
    }
    let entry = |word: &str| match word.split_once('=') {
        Some((key, value)) => Ok((key.into(), serde_json::from_str(value).unwrap_or_else(|_| value.into()))),
        None => fail!("E475: Invalid argument: {word} is not key=value"),
    };
    text.split_whitespace().map(entry).collect()
}

/// A view of this session's on the current buffer.
pub(crate) fn own_view(vi: &Vi) -> Result<ropewalk_core::ViewId> {
    let window = vi.window();
    if vi.session.tab_of(&window).is_some() { Ok(window.view()) } else { vi.session.hold(&window.buffer()) }
}

pub(super) fn command(vi: &Vi, call: &Call) -> Result<()> {
    let (plugin, rest) = first_word(call.argument);
    let ((method, rest), view, client) = (first_word(rest), own_view(vi)?, &vi.session.client);
    vi.session.take_news();
    let mut offered = vi.session.plugins.commands(view);
    offered.retain(|(name, _)| plugin.is_empty() || name == plugin);
    match method {
        "" if offered.is_empty() => vi.say(Kind::Echo, "No plugin offers commands here"),
        "" => {
            for (plugin, command) in offered {
                let keys: String = command.args.iter().map(|argument| format!(" {}=", argument.key)).collect();
                vi.say(Kind::Echo, &format!("{plugin} {}{keys}  {}", command.rpc_cmd.method, command.title));
            }
        }
        "+" => vi.wait(client.start_plugin(view, plugin))?.map_err(refused)?,
        "-" => client.stop_plugin(view, plugin).map_err(refused)?,
        _ => {
            if call.addresses > 0 {
                // The plugin asks for the selection when it likes, so it stays until the cursor moves.
                let (range, lines) = (call.lines(), vi.lines());
                vi.window().select(lines.end_of(range.end - 1), Pos::new(range.start, 0));
            }
            let declared = offered.into_iter().map(|(_, command)| command.rpc_cmd).find(|it| it.method == method);
            let mut all = declared.as_ref().and_then(|it| it.params.as_object().cloned()).unwrap_or_default();
            all.extend([("view".into(), view.to_string().into())].into_iter().chain(parameters(rest)?));
            let wants_reply = declared.is_none_or(|it| it.rpc_type == "request");
            let sent = vi.wait(client.call_plugin(view, plugin, method.into(), all.into(), wants_reply))?;
            let Some(reply) = sent.map_err(refused)? else { return Ok(()) };
            match vi.wait(reply.answer())?.map_err(refused)? {
                Answer::Message(text) => vi.say(Kind::Message, &text),
                Answer::Other(result) => vi.say(Kind::Message, &result.to_string()),
                // A command that stands for a question gives only its message.
                _ => {}
            }
        }
    }
    Ok(())
}

/// Shows the whole of the diagnostics in the cursor's line, and returns where they are.
pub(crate) fn show_diagnostics(vi: &Vi) -> Result<Vec<Range<usize>>> {
    let decorations = vi.session.client.decorations(own_view(vi)?, vi.lines().span(vi.cursor().line));
    let (places, messages): (Vec<_>, Vec<_>) =
        decorations.diagnostics().map(|(place, diagnostic)| (place, diagnostic.message.to_string())).unzip();
    if !messages.is_empty() {
        vi.show_tooltip(&messages.join("\n"), Side::Below)?;
    }
    Ok(places)
}

/// Unless the cursor is on a diagnostic, it asks the plugins about its place too.
pub(super) fn hover(vi: &Vi, _: &Call) -> Result<()> {
    let (view, client, cursor) = (own_view(vi)?, &vi.session.client, vi.lines().offset(vi.cursor()));
    let found = show_diagnostics(vi)?;
    if found.iter().any(|place| place.contains(&cursor) || place.start == cursor) {
        return Ok(());
    }
    let asked = vi.wait(client.request_hover(view, 0, None))?;
    if found.is_empty() { asked.map_err(refused) } else { Ok(()) }
}
