//! Commands that show something.

use std::time::Duration;

use ropewalk_script::limits;

use super::Call;
use crate::buffer::spelling;
use crate::messages::Kind;
use crate::{Opt, Result, Vi, fail};

/// The start of `text` with its control characters spelled out, to fit in a row after `taken` columns.
pub(super) fn excerpt(vi: &Vi, text: impl Iterator<Item = char>, taken: usize) -> String {
    let room = vi.session.ui.size.get().0.saturating_sub(taken + 1);
    let spelled = text.take(room).map(|c| spelling(c.encode_utf8(&mut [0; 4])).unwrap_or_else(|| c.into()));
    spelled.collect::<String>().chars().take(room).collect()
}

pub(super) fn print(vi: &Vi, call: &Call) -> Result<()> {
    let (lines, metrics) = (vi.lines(), vi.text_metrics());
    if lines.text.is_empty() {
        fail!("E749: empty buffer");
    }
    let has_numbers = matches!(call.name, "number" | "#") || vi.flag(Opt::Number);
    let width = (lines.count().ilog10() as usize + 1).max(vi.count(Opt::NumberWidth).saturating_sub(1));
    for line in call.lines() {
        vi.yield_point()?;
        let mut shown = if has_numbers { format!("{:width$} ", line + 1) } else { String::new() };
        for (index, (glyph, text)) in lines.glyphs(line, Default::default(), metrics).enumerate() {
            vi.yield_point_at(index)?;
            match &*text {
                _ if shown.len() > limits::STRING => break,
                "\t" => shown += &format!("{:1$}", if call.name == "list" { ">" } else { "" }, glyph.width),
                text => shown += spelling(text).as_deref().unwrap_or(text),
            }
        }
        shown.extend((lines.len(line) == 0).then_some(' '));
        vi.say(Kind::Echo, &shown);
    }
    vi.note_jump();
    vi.go_to_line(call.last - 1);
    Ok(())
}

pub(super) fn line_number(vi: &Vi, call: &Call) -> Result<()> {
    vi.say(Kind::Message, &call.last.to_string());
    Ok(())
}

pub(super) fn messages(vi: &Vi, call: &Call) -> Result<()> {
    let history = vi.session.messages.history.borrow().clone();
    let older = call.count().map(|count| history.len().saturating_sub(count));
    match call.argument {
        "clear" => drop(vi.session.messages.history.borrow_mut().drain(..older.unwrap_or(history.len()))),
        "" => history.iter().skip(older.unwrap_or(0)).for_each(|(_, line)| vi.say(Kind::Echo, line)),
        _ => fail!("E474: Invalid argument"),
    }
    Ok(())
}

pub(super) fn version(vi: &Vi, _: &Call) -> Result<()> {
    vi.say(Kind::Echo, concat!("Ropewalk ", env!("CARGO_PKG_VERSION"), ", with the API of NVIM v0.12.2"));
    Ok(())
}

pub(super) fn redraw(vi: &Vi, _: &Call) -> Result<()> {
    vi.window().reveal_cursor(&vi.editor);
    vi.session.messages.dismiss();
    vi.session.touch();
    vi.wait(tokio::task::yield_now())
}

pub(super) fn sleep(vi: &Vi, call: &Call) -> Result<()> {
    vi.wait(tokio::time::sleep(match call.argument {
        "" => Duration::from_secs(call.last as u64),
        "m" => Duration::from_millis(call.last as u64),
        other => fail!("E475: Invalid argument: {other}"),
    }))
}

pub(super) fn suspend(vi: &Vi, _: &Call) -> Result<()> {
    vi.session.ui.wants_suspend.set(true);
    vi.session.touch();
    Ok(())
}
