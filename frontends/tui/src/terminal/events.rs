//! Turns the bytes that a terminal sends into keys, clicks and pastes.
//!
//! Without kitty's protocol, Escape is also the first byte of other keys, and tmux or SSH may deliver it together with
//! what was typed next. Crossterm's own reader would drop the `Of` of Escape, `O`, `f` as a key that it does not know.

use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Read};
use std::os::fd::AsFd;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};

const ESCAPE: u8 = 0x1b;
/// How long the rest of a key's sequence may take, before its start is taken for what was typed.
const PATIENCE: Duration = Duration::from_millis(15);

/// The bytes come from standard input, or if that is no terminal from `/dev/tty`. They end when the terminal goes.
pub(super) fn read() -> io::Result<impl Iterator<Item = Event>> {
    let stdin = io::stdin();
    let terminal =
        if stdin.is_terminal() { stdin.as_fd().try_clone_to_owned()?.into() } else { File::open("/dev/tty")? };
    let blocks = read_on_thread(terminal);
    let mut decoder = Decoder::default();
    let batches = std::iter::from_fn(move || {
        let block = match decoder.is_ambiguous() {
            true => blocks.recv_timeout(PATIENCE),
            false => blocks.recv().map_err(RecvTimeoutError::from),
        };
        match block {
            Ok(bytes) => bytes.into_iter().for_each(|byte| decoder.push(byte)),
            Err(RecvTimeoutError::Timeout) => decoder.take_as_typed(),
            Err(RecvTimeoutError::Disconnected) => return None,
        }
        Some(std::mem::take(&mut decoder.events))
    });
    Ok(batches.flatten().filter(|event| !event.is_key_release()))
}

/// A channel can be waited on with a time limit, which on macOS `/dev/tty` cannot.
fn read_on_thread(mut terminal: File) -> Receiver<Vec<u8>> {
    let (sender, blocks) = channel();
    std::thread::spawn(move || {
        let mut block = [0; 4096];
        loop {
            match terminal.read(&mut block) {
                Ok(len @ 1..) if sender.send(block[..len].to_vec()).is_ok() => {}
                Err(cause) if cause.kind() == ErrorKind::Interrupted => {}
                _ => return,
            }
        }
    });
    blocks
}

#[derive(Default)]
struct Decoder {
    /// The start of a sequence.
    pending: Vec<u8>,
    events: Vec<Event>,
}

impl Decoder {
    /// Whether what is pending may also be all that was typed.
    fn is_ambiguous(&self) -> bool {
        matches!(self.pending[..], [ESCAPE] | [ESCAPE, b'O' | b'['] | [ESCAPE, b'[', b'['])
    }

    fn push(&mut self, byte: u8) {
        let was_ambiguous = self.is_ambiguous();
        if was_ambiguous && byte == ESCAPE {
            self.take_as_typed();
        }
        self.pending.push(byte);
        if self.is_ambiguous() {
            return;
        }
        match terminput::Event::parse_from(&self.pending) {
            Ok(None) => {}
            Ok(Some(event)) => {
                self.pending.clear();
                self.events.extend(terminput_crossterm::to_crossterm(event).ok());
            }
            Err(_) if was_ambiguous => {
                self.pending.pop();
                self.take_as_typed();
                self.push(byte);
            }
            Err(_) => self.pending.clear(),
        }
    }

    /// Escape and the character after it are that character with Alt, which vi takes apart again.
    fn take_as_typed(&mut self) {
        let pending = std::mem::take(&mut self.pending);
        let mut typed = pending.iter().skip(1).map(|&byte| KeyCode::Char(byte.into()));
        let first = typed.next().map_or(KeyCode::Esc.into(), |code| KeyEvent::new(code, KeyModifiers::ALT));
        self.events.extend([first].into_iter().chain(typed.map(KeyEvent::from)).map(Event::Key));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::terminal::keys;

    fn names(bytes: &str) -> String {
        let mut decoder = Decoder::default();
        bytes.bytes().for_each(|byte| decoder.push(byte));
        if decoder.is_ambiguous() {
            decoder.take_as_typed();
        }
        decoder.events.iter().filter_map(Event::as_key_event).map(keys::name).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn no_key_is_lost_that_comes_together_with_escape() {
        assert_eq!(names("\x1bOé\x1bOP\x1bO"), "Alt-Shift-O É F1 Alt-Shift-O");
        assert_eq!(names("\x1b\x1b[A\x1b\x1b"), "Esc Up Esc Esc");
        assert_eq!(names("\x1b[p\x1b[[x"), "Alt-[ P Alt-[ [ X");
    }

    #[test]
    fn shift_counts_in_kittys_keys() {
        assert_eq!(names("\x1b[102:70;4u\x1b[127;5u\x1b[9;2u"), "Alt-Shift-F Ctrl-Backspace Shift-Tab");
    }
}
