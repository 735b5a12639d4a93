//! Takes over the terminal, and gives it back however the editor ends.

mod events;
pub(crate) mod keys;
mod mouse;
mod row;
mod screen;

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;

use crossterm::clipboard::CopyToClipboard;
use crossterm::cursor::SetCursorStyle;
use crossterm::event::{
    DisableBracketedPaste, DisableFocusChange, DisableMouseCapture, EnableBracketedPaste, EnableFocusChange,
    EnableMouseCapture, Event, KeyboardEnhancementFlags, PopKeyboardEnhancementFlags, PushKeyboardEnhancementFlags,
};
use crossterm::terminal::{EnterAlternateScreen, LeaveAlternateScreen, SetTitle, disable_raw_mode, enable_raw_mode};
use crossterm::{cursor, execute, queue, style};
pub(crate) use mouse::Clicks;
use rustix::process::{Signal, kill_current_process_group};
pub(crate) use screen::Frame;
use screen::Screen;
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGWINCH};
use signal_hook::iterator::Signals;

use crate::cells::safe;
use crate::end::{End, Flow};

/// Terminals drop a longer OSC 52, or stall on it.
pub(crate) const LARGEST_CLIP: usize = 1 << 20;

/// By default xterm sends Alt-X as `ø`. These save and set its mode `metaSendsEscape`, and put that back.
const ALT_AS_ESCAPE: &str = "\x1b[?1036s\x1b[?1036h";
const ALT_AS_BEFORE: &str = "\x1b[?1036r";

/// These push the window's title on the terminal's stack, and pop it.
const SAVE_TITLE: &str = "\x1b[22;0t";
const RESTORE_TITLE: &str = "\x1b[23;0t";

/// Of kitty's keyboard protocol: keys that share their bytes are told apart, and Shift gives the layout's character.
const KITTY_KEYS: KeyboardEnhancementFlags =
    KeyboardEnhancementFlags::DISAMBIGUATE_ESCAPE_CODES.union(KeyboardEnhancementFlags::REPORT_ALTERNATE_KEYS);

/// What there is to put back. They are static so that the panic hook can see them.
static IS_TAKEN: AtomicBool = AtomicBool::new(false);
static HAS_SET_CURSOR: AtomicBool = AtomicBool::new(false);
static HAS_SET_TITLE: AtomicBool = AtomicBool::new(false);

/// All that an editor waits for comes down one channel. `M` is a message in the protocol that it speaks.
pub(crate) enum Input<M> {
    Terminal(Event),
    Core(M),
    Lost,
    Interrupt,
}

/// The settings of the terminal that may change while the editor runs.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Modes {
    pub has_mouse: bool,
    pub cursor: SetCursorStyle,
    pub title: Option<String>,
}

impl Default for Modes {
    fn default() -> Self {
        Self { has_mouse: true, cursor: SetCursorStyle::DefaultUserShape, title: None }
    }
}

pub(crate) struct Terminal {
    pub screen: Screen,
    modes: Modes,
}

impl Terminal {
    pub(crate) fn take<M: Send + 'static>(inputs: Sender<Input<M>>) -> io::Result<Self> {
        let mut signals = Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGWINCH])?;
        let signalled = inputs.clone();
        std::thread::spawn(move || signals.forever().map(input_for).all(|input| signalled.send(input).is_ok()));
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            restore();
            report(panic);
        }));
        let screen = Screen::new();
        let terminal = Self { screen, modes: Modes::default() };
        enter()?;
        let events = events::read()?;
        std::thread::spawn(move || {
            events.map(Input::Terminal).chain([Input::Interrupt]).all(|input| inputs.send(input).is_ok())
        });
        Ok(terminal)
    }

    /// Writes those that have changed. They go out with the next frame.
    pub(crate) fn set_modes(&mut self, modes: &Modes) -> io::Result<()> {
        let old = std::mem::replace(&mut self.modes, modes.clone());
        let out = self.screen.output();
        match (old.has_mouse, modes.has_mouse) {
            (false, true) => queue!(out, EnableMouseCapture)?,
            (true, false) => queue!(out, DisableMouseCapture)?,
            _ => {}
        }
        if modes.cursor != old.cursor {
            HAS_SET_CURSOR.store(true, Ordering::Relaxed);
            queue!(out, modes.cursor)?;
        }
        if let Some(title) = modes.title.as_ref().filter(|_| modes.title != old.title) {
            if !HAS_SET_TITLE.swap(true, Ordering::Relaxed) {
                queue!(out, style::Print(SAVE_TITLE))?;
            }
            queue!(out, SetTitle(safe(title)))?;
        }
        Ok(())
    }

    pub(crate) fn set_clipboard(&mut self, text: &str) {
        let _ = execute!(self.screen.output(), CopyToClipboard::to_clipboard_from(text));
    }

    pub(crate) fn ring_bell(&mut self) {
        let _ = execute!(self.screen.output(), style::Print('\x07'));
    }

    /// Stops the editor's job until the shell resumes it. The whole screen must then be drawn again.
    pub(crate) fn suspend(&mut self) -> Flow {
        restore();
        // The shell takes the terminal back only when the process that it started stops, and that may be `git`.
        let stopped = kill_current_process_group(Signal::TSTP).map_err(io::Error::from);
        let resumed = stopped.and_then(|()| self.resume());
        resumed.map_err(|cause| End::Failed(format!("cannot take the terminal back: {cause}")))
    }

    fn resume(&mut self) -> io::Result<()> {
        enter()?;
        let modes = std::mem::take(&mut self.modes);
        self.set_modes(&modes)?;
        self.screen.forget();
        Ok(())
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        restore();
    }
}

fn input_for<M>(signal: i32) -> Input<M> {
    if signal != SIGWINCH {
        return Input::Interrupt;
    }
    let (columns, rows) = crossterm::terminal::size().unwrap_or_default();
    Input::Terminal(Event::Resize(columns, rows))
}

/// A terminal without kitty's protocol ignores the request for it, so there is no need to ask and wait for an answer.
fn enter() -> io::Result<()> {
    enable_raw_mode()?;
    IS_TAKEN.store(true, Ordering::Relaxed);
    execute!(
        io::stdout(),
        EnterAlternateScreen,
        PushKeyboardEnhancementFlags(KITTY_KEYS),
        EnableBracketedPaste,
        EnableFocusChange,
        EnableMouseCapture,
        for_xterm(ALT_AS_ESCAPE)
    )
}

/// Other terminals may take its private sequences for something else.
fn for_xterm(sequence: &str) -> style::Print<&str> {
    style::Print(if std::env::var_os("XTERM_VERSION").is_some() { sequence } else { "" })
}

fn restore() {
    // A second time would pop the shell's own keyboard flags.
    if !IS_TAKEN.swap(false, Ordering::Relaxed) {
        return;
    }
    if HAS_SET_CURSOR.swap(false, Ordering::Relaxed) {
        let _ = queue!(io::stdout(), SetCursorStyle::DefaultUserShape);
    }
    if HAS_SET_TITLE.swap(false, Ordering::Relaxed) {
        let _ = queue!(io::stdout(), style::Print(RESTORE_TITLE));
    }
    let _ = execute!(
        io::stdout(),
        for_xterm(ALT_AS_BEFORE),
        DisableMouseCapture,
        DisableFocusChange,
        DisableBracketedPaste,
        PopKeyboardEnhancementFlags,
        style::ResetColor,
        LeaveAlternateScreen,
        cursor::Show
    );
    let _ = disable_raw_mode();
}
