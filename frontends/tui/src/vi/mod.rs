//! The terminal editor with vi keys: a UI of Neovim's API that only maps keys and draws.
//!
//! Modes, windows and messages are all the daemon's. `link` is the wire, `setup` asks for a session, `notation` spells
//! the keys, `grid` holds the cells that come back, and `clipboard` does what only the person's own machine can.

mod clipboard;
mod grid;
mod link;
mod notation;
mod setup;

use std::io::{self, Read, Write};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use clipboard::Clipboard;
use crossterm::cursor::SetCursorStyle;
use crossterm::event::Event;
use grid::{Grid, MOST_COLUMNS, MOST_ROWS};
use link::{Bytes, Link, Message, elements, error_message, field, text};
use ropewalk_rpc::msgpack::{Item, Reader};
use ropewalk_rpc::packed_map;

use crate::end::{End, Flow};
use crate::start::Piped;
use crate::start::target::Target;
use crate::terminal::{Input, LARGEST_CLIP, Modes, Terminal};

/// Under a flood of input the screen is drawn this often.
const FRAME: Duration = Duration::from_millis(16);
/// The empty buffer that a session starts on is not drawn, unless the files take longer than this to open.
const FIRST_FRAME: Duration = Duration::from_millis(300);
/// The level of a warning in `nvim_notify`.
const WARNING: i64 = 3;

pub(crate) struct Client {
    link: Link,
    terminal: Terminal,
    inputs: Receiver<Input<Message>>,
    clipboard: Clipboard,
    grid: Grid,
    modes: Modes,
    /// By the index of the mode.
    cursor_styles: Vec<SetCursorStyle>,
    /// Since when the screen has been out of date.
    stale_since: Option<Instant>,
    /// The request that opens the files, until it is answered.
    opening: Option<i64>,
}

impl Client {
    pub(crate) fn new(source: impl Read + Send + 'static, sink: impl Write + 'static) -> io::Result<Self> {
        let (sender, inputs) = std::sync::mpsc::channel();
        Ok(Self {
            link: Link::new(source, sink, sender.clone())?,
            clipboard: Clipboard::new(sender.clone())?,
            terminal: Terminal::take(sender)?,
            inputs,
            grid: Grid::default(),
            modes: Modes::default(),
            cursor_styles: Vec::new(),
            stale_since: None,
            opening: None,
        })
    }

    pub(crate) fn run(mut self, author: &str, theme: Option<&str>, targets: &[Target], piped: Piped) -> End {
        let mut flow = self.start(author, theme, targets, piped);
        loop {
            flow = match flow {
                Ok(()) => self.turn(),
                Err(end) => return end,
            };
        }
    }

    /// What is typed before there is a session is kept, and sent behind the calls that open the files.
    fn start(&mut self, author: &str, theme: Option<&str>, targets: &[Target], piped: Piped) -> Flow {
        let attachment = self.attach(author);
        let mut typed = Vec::new();
        loop {
            match self.inputs.recv().unwrap_or(Input::Lost) {
                Input::Terminal(event) => typed.push(event),
                Input::Core(Message::Response { id, error }) if id == attachment => match error {
                    Some(cause) => return Err(End::Failed(cause)),
                    None => break,
                },
                input => self.take(input)?,
            }
        }
        self.choose_defaults(theme);
        self.opening = Some(self.open(targets, &piped));
        typed.into_iter().for_each(|event| self.send_event(event));
        Ok(())
    }

    /// Takes one input, or draws if there is none.
    fn turn(&mut self) -> Flow {
        let input = match self.stale_since.map(|since| since.elapsed()) {
            None => self.inputs.recv().map_err(RecvTimeoutError::from),
            Some(age) if self.opening.is_some() => self.inputs.recv_timeout(FIRST_FRAME.saturating_sub(age)),
            Some(age) if age < FRAME => self.inputs.recv_timeout(Duration::ZERO),
            Some(_) => Err(RecvTimeoutError::Timeout),
        };
        match input {
            Ok(input) => self.take(input),
            Err(RecvTimeoutError::Disconnected) => Err(End::Lost),
            Err(RecvTimeoutError::Timeout) => self.draw().map_err(|cause| End::Failed(format!("cannot draw: {cause}"))),
        }
    }

    fn draw(&mut self) -> io::Result<()> {
        self.stale_since = None;
        self.terminal.set_modes(&self.modes)?;
        self.terminal.screen.draw(|frame| self.grid.draw(frame))
    }

    fn mark_stale(&mut self) {
        self.stale_since.get_or_insert_with(Instant::now);
    }

    fn take(&mut self, input: Input<Message>) -> Flow {
        match input {
            Input::Terminal(event) => self.send_event(event),
            Input::Core(Message::Notification { method, arguments }) => self.take_notification(&method, &arguments)?,
            Input::Core(Message::Request { id, method }) if method == "read_clipboard" => self.clipboard.paste(id),
            Input::Core(Message::Request { id, method }) => {
                self.link.respond(id, Err::<(), _>(format!("The terminal has no method {method}")));
            }
            Input::Core(Message::Pasted { id, text }) => {
                self.link
                    .respond(id, text.as_ref().map(|text| text.as_deref().map(Bytes)).map_err(ToString::to_string));
            }
            Input::Core(Message::Response { id, error }) => {
                match (self.opening.take_if(|opening| *opening == id), error) {
                    (Some(_), Some(cause)) => return Err(End::Failed(cause)),
                    (None, Some(cause)) => self.warn(&cause),
                    (_, None) => {}
                }
            }
            Input::Lost => return Err(End::Lost),
            Input::Interrupt => return Err(End::Interrupted),
        }
        Ok(())
    }

    fn send_event(&mut self, event: Event) {
        match event {
            Event::Key(key) if let Some(name) = notation::key(key) => self.link.notify("nvim_input", (&*name,)),
            Event::Mouse(mouse) if let Some((button, action)) = notation::mouse(mouse.kind) => {
                let held = notation::modifiers(mouse.modifiers);
                let arguments = (button, action, &*held, 0, u32::from(mouse.row), u32::from(mouse.column));
                self.link.notify("nvim_input_mouse", arguments);
            }
            // A paste is text in every mode, and none of it is taken for keys.
            Event::Paste(text) => self.link.notify("nvim_paste", (&*text, true, -1)),
            Event::Resize(..) => self.resize(),
            Event::FocusGained => self.link.notify("nvim_input", ("<FocusGained>",)),
            Event::FocusLost => self.link.notify("nvim_input", ("<FocusLost>",)),
            _ => {}
        }
    }

    /// Columns and rows, within what the daemon takes.
    fn size(&self) -> (usize, usize) {
        let size = self.terminal.screen.size().unwrap_or_default();
        (usize::from(size.width).clamp(1, MOST_COLUMNS), usize::from(size.height).clamp(1, MOST_ROWS))
    }

    fn resize(&mut self) {
        self.link.notify("nvim_ui_try_resize", self.size());
        self.mark_stale();
    }

    fn warn(&mut self, text: &str) {
        self.link.notify("nvim_notify", (text, WARNING, packed_map!()));
    }

    fn take_notification(&mut self, method: &str, arguments: &[u8]) -> Flow {
        let arguments = Reader(arguments);
        let argument = |index| elements(arguments).nth(index);
        match method {
            "redraw" => return elements(arguments).try_for_each(|batch| self.redraw(batch)),
            "clipboard" if let Some(copied) = argument(0).as_mut().and_then(text) => self.copy(copied),
            "nvim_error_event" if let Some(cause) = error_message(arguments) => self.warn(&cause),
            "exit" if argument(1).and_then(|mut flag| flag.item()) == Some(Item::Bool(true)) => {
                return Err(End::Detached);
            }
            "exit" => return Err(End::Quit(argument(0).and_then(|mut status| status.integer()).unwrap_or(1) as i32)),
            _ => {}
        }
        Ok(())
    }

    fn copy(&mut self, text: String) {
        if text.len() > LARGEST_CLIP {
            self.warn("That is too much to send to the terminal's clipboard");
        } else {
            self.terminal.set_clipboard(&text);
        }
        self.clipboard.copy(text);
    }

    /// A batch is the name of an event, and then the arguments of each time that it happened.
    fn redraw(&mut self, batch: Reader) -> Flow {
        let mut parts = elements(batch);
        let Some(event) = parts.next().and_then(|mut name| name.bytes()) else { return Ok(()) };
        for mut arguments in parts {
            let second = elements(arguments).skip(1).take(1);
            arguments.array();
            match event {
                b"flush" => self.mark_stale(),
                b"mode_info_set" => self.cursor_styles = second.flat_map(elements).map(cursor_style).collect(),
                b"mode_change" => {
                    let mut styles = second.filter_map(|mut index| self.cursor_styles.get(index.integer()? as usize));
                    self.modes.cursor = styles.next().copied().unwrap_or(SetCursorStyle::DefaultUserShape);
                }
                b"mouse_on" | b"mouse_off" => self.modes.has_mouse = event == b"mouse_on",
                b"set_title" => self.modes.title = text(&mut arguments),
                b"bell" | b"visual_bell" => self.terminal.ring_bell(),
                b"suspend" => {
                    self.terminal.suspend()?;
                    // A job that is stopped is not told of a resize.
                    self.resize();
                }
                _ => _ = self.grid.apply(event, &mut arguments),
            }
        }
        Ok(())
    }
}

fn cursor_style(mode: Reader) -> SetCursorStyle {
    match field(mode, "cursor_shape").and_then(|mut shape| shape.bytes()) {
        Some(b"vertical") => SetCursorStyle::SteadyBar,
        Some(b"horizontal") => SetCursorStyle::SteadyUnderScore,
        _ => SetCursorStyle::SteadyBlock,
    }
}
