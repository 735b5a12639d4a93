//! `ropewalk edit` in a real pseudo-terminal, and the screen that a terminal would show.

use std::io::{Read, Write};
use std::num::NonZero;
use std::sync::mpsc::{Receiver, channel};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use rustix::process::{Pid, Signal, kill_process};

use super::frontend::PATIENCE;
use super::{BINARY, Home};

pub(crate) struct Terminal {
    /// Every byte that the editor has written.
    pub raw: Vec<u8>,
    parser: vt100::Parser,
    output: Receiver<Vec<u8>>,
    keyboard: Box<dyn Write + Send>,
    master: Box<dyn MasterPty + Send>,
    process: Box<dyn Child + Send + Sync>,
    first_mode: String,
}

fn cells(count: u16) -> NonZero<u16> {
    NonZero::new(count).unwrap()
}

impl Terminal {
    /// Returns once it has drawn its first line.
    pub(crate) fn edit(home: &Home, user: &str, arguments: &[&str]) -> Self {
        Self::start(home, user, &[&[BINARY, "edit"], arguments].concat()).showing("Ln ")
    }

    /// The same, with vi keys. The text must be shorter than the screen.
    pub(crate) fn edit_with_vi(home: &Home, user: &str, arguments: &[&str]) -> Self {
        Self::start(home, user, &[&[BINARY, "edit", "--keys", "vi"], arguments].concat()).showing("\n~\n")
    }

    /// The same, for a line of shell in which `$0` is the binary.
    pub(crate) fn shell(home: &Home, line: &str) -> Self {
        Self::spawn_shell(home, line).showing("Ln ")
    }

    /// The same, but it returns at once.
    pub(crate) fn spawn_shell(home: &Home, line: &str) -> Self {
        Self::start(home, "one", &["sh", "-c", line, BINARY])
    }

    fn showing(mut self, part: &str) -> Self {
        self.see(part);
        self
    }

    fn start(home: &Home, user: &str, words: &[&str]) -> Self {
        let pty = native_pty_system().openpty(PtySize { rows: 16, cols: 80, ..PtySize::default() }).unwrap();
        let first_mode = format!("{:?}", pty.master.get_termios());
        let mut command = CommandBuilder::new(words[0]);
        command.env_clear();
        home.command(BINARY).get_envs().for_each(|(name, value)| command.env(name, value.unwrap()));
        [("USER", user), ("TERM", "xterm"), ("COLORTERM", "truecolor")]
            .iter()
            .for_each(|(name, value)| command.env(name, value));
        command.cwd(home.path(""));
        command.args(&words[1..]);
        let (process, mut reader) = (pty.slave.spawn_command(command).unwrap(), pty.master.try_clone_reader().unwrap());
        let (sender, output) = channel();
        std::thread::spawn(move || {
            let mut block = [0; 4096];
            while let Ok(len @ 1..) = reader.read(&mut block) {
                let _ = sender.send(block[..len].to_vec());
            }
        });
        let (keyboard, parser) = (pty.master.take_writer().unwrap(), vt100::Parser::new(cells(16), cells(80), 0));
        Self { raw: Vec::new(), parser, output, keyboard, master: pty.master, process, first_mode }
    }

    pub(crate) fn press(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    pub(crate) fn resize(&mut self, rows: u16, cols: u16) {
        self.parser.screen_mut().set_size(cells(rows), cells(cols));
        self.master.resize(PtySize { rows, cols, ..PtySize::default() }).unwrap();
    }

    pub(crate) fn screen(&self) -> &vt100::Screen {
        self.parser.screen()
    }

    /// Without the spaces at the ends of rows.
    pub(crate) fn text(&self) -> String {
        self.screen().rows(0, u16::MAX).map(|row| format!("{}\n", row.trim_end())).collect()
    }

    fn take_in(&mut self) -> bool {
        let Ok(bytes) = self.output.recv_timeout(PATIENCE) else { return false };
        self.parser.process(&bytes);
        self.raw.extend(bytes);
        true
    }

    #[track_caller]
    pub(crate) fn until(&mut self, done: impl Fn(&Self) -> bool) -> &mut Self {
        while !done(self) {
            assert!(self.take_in(), "the screen stayed at:\n{}", self.text());
        }
        self
    }

    #[track_caller]
    pub(crate) fn see(&mut self, part: &str) -> &mut Self {
        self.until(|this| this.text().contains(part))
    }

    /// Waits for a sequence that leaves no trace on the screen.
    #[track_caller]
    pub(crate) fn receive(&mut self, sequence: &str) -> &mut Self {
        self.until(|this| String::from_utf8_lossy(&this.raw).contains(sequence))
    }

    pub(crate) fn signal(&mut self, signal: Signal) -> &mut Self {
        kill_process(Pid::from_raw(self.process.process_id().unwrap() as i32).unwrap(), signal).unwrap();
        self
    }

    /// Waits for the end, checks that the terminal is as it was, and returns the exit code.
    #[track_caller]
    pub(crate) fn ended(&mut self) -> u32 {
        while self.take_in() {}
        let screen = self.screen();
        assert!(!screen.alternate_screen() && !screen.bracketed_paste() && !screen.hide_cursor(), "{}", self.text());
        assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
        assert_eq!(format!("{:?}", self.master.get_termios()), self.first_mode);
        let raw = String::from_utf8_lossy(&self.raw);
        assert_eq!(raw.matches("\x1b[>5u").count(), raw.matches("\x1b[<1u").count(), "kitty's keys are still on");
        self.process.wait().unwrap().exit_code()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if let Ok(None) = self.process.try_wait() {
            self.signal(Signal::KILL);
            let _ = self.process.wait();
        }
    }
}
