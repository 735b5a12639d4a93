//! Takes over the terminal, and gives it back however the editor ends.

pub(crate) mod keys;
mod mouse;

use std::io::{self, BufWriter, Stdout};
use std::sync::mpsc::Sender;

use crossterm::clipboard::CopyToClipboard;
use crossterm::event::{DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture};
use crossterm::terminal::{EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode};
use crossterm::{cursor, execute, style};
pub(crate) use mouse::Clicks;
use ratatui::backend::CrosstermBackend;
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;

use crate::app::Input;

/// Terminals drop a longer OSC 52, or stall on it.
pub(crate) const LARGEST_CLIP: usize = 1 << 20;

/// By default xterm sends Alt-X as `ø`. These save and set its mode `metaSendsEscape`, and put that back.
const ALT_AS_ESCAPE: &str = "\x1b[?1036s\x1b[?1036h";
const ALT_AS_BEFORE: &str = "\x1b[?1036r";

pub(crate) struct Terminal(pub ratatui::Terminal<CrosstermBackend<BufWriter<Stdout>>>);

impl Terminal {
    pub(crate) fn take(inputs: Sender<Input>) -> io::Result<Self> {
        let (mut signals, interrupts) = (Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])?, inputs.clone());
        std::thread::spawn(move || signals.forever().all(|_| interrupts.send(Input::Interrupt).is_ok()));
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            restore();
            report(panic);
        }));
        let terminal = Self(ratatui::Terminal::new(CrosstermBackend::new(BufWriter::new(io::stdout())))?);
        enter()?;
        std::thread::spawn(move || {
            let events = std::iter::repeat_with(crossterm::event::read).map_while(Result::ok);
            events.map(Input::Terminal).chain([Input::Interrupt]).all(|input| inputs.send(input).is_ok())
        });
        Ok(terminal)
    }

    pub(crate) fn set_clipboard(&mut self, text: &str) {
        let _ = execute!(self.0.backend_mut(), CopyToClipboard::to_clipboard_from(text));
    }

    /// Stops the editor's job until the shell resumes it.
    pub(crate) fn suspend(&mut self) -> io::Result<()> {
        restore();
        signal_hook::low_level::raise(signal_hook::consts::SIGTSTP)?;
        enter()?;
        self.0.resize(self.0.size()?.into())
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        restore();
    }
}

fn enter() -> io::Result<()> {
    enable_raw_mode()?;
    execute!(io::stdout(), EnterAlternateScreen, EnableBracketedPaste, EnableMouseCapture, for_xterm(ALT_AS_ESCAPE))
}

/// Other terminals may take its private sequences for something else.
fn for_xterm(sequence: &str) -> style::Print<&str> {
    style::Print(if std::env::var_os("XTERM_VERSION").is_some() { sequence } else { "" })
}

fn restore() {
    let _ = execute!(
        io::stdout(),
        for_xterm(ALT_AS_BEFORE),
        DisableMouseCapture,
        DisableBracketedPaste,
        style::ResetColor,
        LeaveAlternateScreen,
        cursor::Show
    );
    let _ = disable_raw_mode();
}
