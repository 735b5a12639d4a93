//! Messages for the user.

use ropewalk_vi::Value;
use ropewalk_vi::messages::Kind;

use super::{Answer, Call};
use crate::codec::{Options, Text};

/// A line that has no end by this many bytes is shown as it is.
const LONGEST_LINE: usize = 1 << 16;

api!(
    #[api(since = 1, was = "vim_out_write")]
    fn nvim_out_write(call: &Call, text: Text) -> Answer<()> {
        write(call, Kind::Message, &text)
    }

    #[api(since = 1, was = "vim_err_write")]
    fn nvim_err_write(call: &Call, text: Text) -> Answer<()> {
        write(call, Kind::Error, &text)
    }

    #[api(since = 1, was = "vim_report_error")]
    fn nvim_err_writeln(call: &Call, text: Text) -> Answer<()> {
        write(call, Kind::Error, &format!("{text}\n"))
    }

    /// The chunks are shown in one colour.
    #[api(since = 7)]
    fn nvim_echo(call: &Call, chunks: Vec<Value>, history: bool, opts: Options) -> Answer<()> {
        opts.allow(&[])?;
        let text: String = super::extmarks::chunks(&chunks)?.iter().map(|(text, _)| &**text).collect();
        show(call, if history { Kind::Message } else { Kind::Echo }, &text);
        Ok(())
    }

    #[api(since = 7)]
    fn nvim_notify(call: &Call, msg: Text, log_level: i64, _opts: Options) -> Answer<Value> {
        let kind = match log_level {
            4 => Kind::Error,
            3 => Kind::Warning,
            _ => Kind::Message,
        };
        show(call, kind, &msg);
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
