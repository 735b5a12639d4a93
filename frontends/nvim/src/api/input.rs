//! Keys, the mouse and pasted text.

use std::rc::Rc;

use ropewalk_vi::buffer::Metrics;
use ropewalk_vi::registers::Register;
use ropewalk_vi::{Dict, Opt, Shape, Value};

use super::{Answer, Call, dict};
use crate::codec::{Strings, Text};
use crate::ui::mouse::{self, Click};

api!(
    /// Takes all the keys, however many.
    #[api(since = 1, was = "vim_input", fast = true)]
    fn nvim_input(call: &Call, keys: Text) -> Answer<usize> {
        let mut rest = &*keys;
        while let Some((before, click, after)) = mouse::first_in(rest) {
            call.session.input(before);
            queue_click(call, 0, click);
            rest = after;
        }
        call.session.input(rest);
        note_input(call);
        Ok(ropewalk_script::to_bytes(&keys).len())
    }

    /// Works whatever 'mouse' is. `move`, `x1` and `x2` do nothing.
    #[api(since = 6, fast = true)]
    fn nvim_input_mouse(
        call: &Call,
        button: Text,
        action: Text,
        modifier: Text,
        grid: i64,
        row: i64,
        col: i64,
    ) -> Answer<()> {
        let (Ok(row), Ok(column), 0..) = (usize::try_from(row), usize::try_from(col), grid) else {
            invalid!("invalid grid or position");
        };
        if let Some(unknown) = modifier.chars().find(|c| !"scamdt-".contains(c.to_ascii_lowercase())) {
            invalid!("invalid modifier {unknown}");
        }
        let Some(gesture) = mouse::gesture(&button, &action) else { invalid!("invalid button or action") };
        queue_click(call, grid, Click { gesture, is_shifted: modifier.contains(['s', 'S']), row, column });
        note_input(call);
        Ok(())
    }

    #[api(since = 1, was = "vim_feedkeys")]
    fn nvim_feedkeys(call: &Call, keys: Text, mode: Text, _escape_ks: bool) -> Answer<()> {
        call.report(call.feed_keys(&keys, &mode));
        call.channel.inspect(|channel| channel.has_typed.set(true));
        Ok(())
    }

    #[api(since = 1, was = "vim_replace_termcodes")]
    fn nvim_replace_termcodes(call: &Call, text: Text, _from_part: bool, do_lt: bool, special: bool) -> Answer<String> {
        Ok(call.termcodes(&text, do_lt, special))
    }

    #[api(since = 2, fast = true)]
    fn nvim_get_mode(call: &Call) -> Answer<Dict> {
        Ok(dict([
            ("mode", call.session.full_mode().concat().into()),
            ("blocking", Value::Bool(call.session.reports_blocking())),
        ]))
    }

    /// The parts of a streamed paste are put in together, at the last.
    #[api(since = 6)]
    fn nvim_paste(call: &Call, data: Text, crlf: bool, phase: i64) -> Answer<bool> {
        let mut text = match (phase, call.channel) {
            (-1 | 1, _) | (2 | 3, None) => String::new(),
            (2 | 3, Some(channel)) => channel.unfinished_paste.take(),
            _ => invalid!("Invalid phase: {phase}"),
        };
        if text.len() + data.len() > ropewalk_rpc::MAX_MESSAGE {
            invalid!("The paste is over the limit of {} MiB", ropewalk_rpc::MAX_MESSAGE >> 20);
        }
        text.push_str(&data);
        if let (1 | 2, Some(channel)) = (phase, call.channel) {
            channel.unfinished_paste.replace(text);
            return Ok(true);
        }
        let text = if crlf { text.replace("\r\n", "\n").replace('\r', "\n") } else { text };
        if call.channel.is_some() && call.session.is_idle() && call.buffer().options.flag(Opt::Modifiable) {
            let program = call.program();
            call.session.input_action(Box::new(move |vi| vi.on_behalf_of(program, || vi.paste(&text))));
            call.wait(call.session.idle())?;
        } else {
            call.paste(&text)?;
        }
        Ok(true)
    }

    #[api(since = 6)]
    fn nvim_put(call: &Call, lines: Strings, kind: Text, after: bool, follow: bool) -> Answer<()> {
        let text = lines.joined()?.into_owned();
        let register = match kind.chars().next() {
            _ if lines.len == 0 => return Ok(()),
            Some('l' | 'V') => Register { text: text + "\n", shape: Shape::Lines, width: 0 },
            None if text.ends_with('\n') => Register { text, shape: Shape::Lines, width: 0 },
            None | Some('c' | 'v') => Register { text, shape: Shape::Chars, width: 0 },
            Some('b' | '\x16') => {
                let metrics = Metrics { wrap: 0, ..call.window().metrics() };
                let widest = || text.split('\n').map(|line| metrics.advance(line, 0)).max().unwrap_or(0);
                Register { width: kind[1..].parse().unwrap_or_else(|_| widest()), text, shape: Shape::Block }
            }
            Some(_) => invalid!("Invalid type: '{kind:.100}'"),
        };
        Ok(call.put(&register, 1, after, follow)?)
    }
);

fn queue_click(call: &Call, grid: i64, click: Click) {
    let (pointer, time) =
        (call.channel.map(|channel| Rc::clone(&channel.pointer)).unwrap_or_default(), std::time::Instant::now());
    call.session.input_action(Box::new(move |vi| pointer.act_in_grid(vi, grid, click, time)));
}

fn note_input(call: &Call) {
    if let Some(channel) = call.channel {
        channel.has_typed.set(true);
        if channel.ui.borrow().is_some() {
            call.session.note_use();
            // If the keys take long, the UI is told that it is busy.
            call.session.touch();
        }
    }
}
