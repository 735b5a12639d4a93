//! Messages for the user.

use std::sync::atomic::{AtomicI64, Ordering};

use ropewalk_vi::messages::Kind;
use ropewalk_vi::{Opt, Value};

use super::{Answer, Call};
use crate::codec::{Options, Text};

/// A line that has no end by this many bytes is shown as it is.
const LONGEST_LINE: usize = 1 << 16;

/// Of the messages that `nvim_echo` has numbered.
static LAST_ID: AtomicI64 = AtomicI64::new(0);

api!(
    #[api(since = 1, deprecated = 13, was = "vim_out_write")]
    fn nvim_out_write(call: &Call, text: Text) -> Answer<()> {
        write(call, Kind::Message, &text)
    }

    #[api(since = 1, deprecated = 13, was = "vim_err_write")]
    fn nvim_err_write(call: &Call, text: Text) -> Answer<()> {
        write(call, Kind::Error, &text)
    }

    #[api(since = 1, deprecated = 13, was = "vim_report_error")]
    fn nvim_err_writeln(call: &Call, text: Text) -> Answer<()> {
        write(call, Kind::Error, &format!("{text}\n"))
    }

    /// A message with a known `id` is shown anew, and one of progress as any other.
    #[api(since = 7)]
    fn nvim_echo(call: &Call, chunks: Vec<Value>, history: bool, opts: Options) -> Answer<Value> {
        opts.allow(&["err", "verbose", "kind", "id", "title", "status", "percent", "source", "data", "_truncate"])?;
        let mut text = opts.string("title")?.map_or(String::new(), |title| format!("{title}: "));
        text.extend(opts.number("percent")?.map(|percent| format!("{percent}% ")));
        let mut pieces = vec![(text.clone(), String::new())];
        for chunk in &chunks {
            let Ok(Some(Value::String(part))) = chunk.list().map(|pair| pair.get(0)) else {
                invalid!("Invalid chunk: expected Array with 1 or 2 Strings");
            };
            let group = match chunk.list()?.get(1) {
                Some(Value::Number(id)) => call.editor.ex.highlights.name(id).map(|name| name.to_string()),
                Some(Value::String(name)) => Some(name.to_string()),
                _ => None,
            };
            text.push_str(&part);
            pieces.push((part.to_string(), group.unwrap_or_default()));
        }
        if opts.flag("verbose")? && call.count(Opt::Verbose) == 0 {
            return Ok((-1_i64).into());
        } else if opts.flag("err")? {
            show(call, Kind::Error, &text);
            call.editor.globals.vim.set("errmsg", text.into());
        } else {
            let pieces: Vec<_> = pieces.iter().map(|(text, group)| (&**text, &**group)).collect();
            call.session.messages.age();
            call.say_in_colours(if history { Kind::Message } else { Kind::Echo }, &pieces);
        }
        let id = opts.get("id").unwrap_or_else(|| (LAST_ID.fetch_add(1, Ordering::Relaxed) + 1).into());
        if opts.string("kind")?.as_deref() == Some("progress") {
            let parts = chunks.iter().filter_map(|chunk| chunk.list().ok()?.get(0)).collect();
            let given = ["title", "source", "status", "percent", "data"].map(|key| Some((key, opts.get(key)?)));
            let data =
                Value::dict([("id", id.clone()), ("text", parts)].into_iter().chain(given.into_iter().flatten()));
            let source = opts.string("source")?.unwrap_or_default();
            call.run_autocommands_with("Progress", None, Some(&source), &call.buffer(), Some(data))?;
        }
        Ok(id)
    }

    #[api(since = 7, deprecated = 13)]
    fn nvim_notify(call: &Call, msg: Text, log_level: i64, _opts: Options) -> Answer<Value> {
        let kind = match log_level {
            4 => Kind::Error,
            3 => Kind::Warning,
            _ => Kind::Message,
        };
        show(call, kind, &msg);
        if kind == Kind::Error {
            call.editor.globals.vim.set("errmsg", msg.as_ref().into());
        }
        Ok(Value::Null)
    }
);

fn show(call: &Call, kind: Kind, text: &str) {
    call.session.messages.age();
    call.say(kind, text);
}

/// A channel's unfinished line waits for its end. A script has nowhere to keep one, so all of its text is shown.
fn write(call: &Call, kind: Kind, text: &str) -> Answer<()> {
    let unfinished = call.channel.map(|channel| &channel.unfinished_lines[usize::from(kind == Kind::Error)]);
    let text = unfinished.map(|begun| begun.take()).unwrap_or_default() + text;
    let (whole, rest) = match text.rsplit_once('\n') {
        Some((whole, rest)) if unfinished.is_some() || rest.is_empty() => (Some(whole), rest),
        None if unfinished.is_some() && text.len() <= LONGEST_LINE => (None, &*text),
        _ => (Some(&*text), ""),
    };
    if let Some(unfinished) = unfinished {
        unfinished.replace(rest.into());
    }
    if let Some(whole) = whole {
        show(call, kind, whole);
        if kind == Kind::Error {
            call.editor.globals.vim.set("errmsg", whole.into());
        }
    }
    Ok(())
}
