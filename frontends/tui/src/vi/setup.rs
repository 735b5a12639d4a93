//! The calls that give the terminal a session of its own, and open the files in it.

use ropewalk_rpc::packed_map;

use super::Client;
use super::link::Bytes;
use crate::start::target::Target;
use crate::start::{DEFAULT_THEME, NOT_UTF8, Piped, UNREAD_INPUT};

/// Piped text is sent this many lines at a time, so that other clients are served in between.
const LINES_PER_CALL: usize = 1 << 18;

impl Client {
    /// Returns the id of the request. Until that is answered, any other call would act in someone else's session.
    pub(super) fn attach(&mut self, author: &str) -> i64 {
        let none = || packed_map!();
        let methods = packed_map!("clipboard" => none(), "read_clipboard" => none(), "exit" => none());
        let attributes = packed_map!("author" => author, "history" => "true", "session" => "new");
        self.link.notify("nvim_set_client_info", ("terminal", none(), "ui", methods, attributes));
        let (columns, rows) = self.size();
        self.link.request("nvim_ui_attach", (columns, rows, packed_map!("ext_linegrid" => true)))
    }

    pub(super) fn choose_defaults(&mut self, theme: Option<&str>) {
        self.link.command("if &mouse == '' | setlocal mouse=a | endif");
        // `:colorscheme` goes by letters and digits alone, and no other character is let near a command.
        if let Some(theme) = theme {
            self.link.command(&format!("colorscheme {}", theme.replace(|c: char| !c.is_alphanumeric(), "")));
        } else {
            let name = format!(r"substitute(get(g:, 'colors_name', '{DEFAULT_THEME}'), '\W', '', 'g')");
            // Reading the person's colour file again would undo what their configuration changed after it.
            let file = "globpath(&runtimepath, 'colors/' .. get(g:, 'colors_name', '') .. '.*')";
            self.link.command(&format!("if empty({file}) | execute 'colorscheme' {name} | endif"));
        }
    }

    /// Returns the id of a request that is answered when all is open, or with the reason why it cannot be.
    pub(super) fn open(&mut self, targets: &[Target], piped: &Piped) -> i64 {
        let (pipes, files): (Vec<_>, Vec<_>) = targets.iter().partition(|target| target.is_standard_input());
        let line = pipes.first().and_then(|target| target.line);
        // Whatever is named first is opened last, and so is in the window.
        match piped {
            Piped::Read(bytes) if files.is_empty() => self.open_piped(bytes, line),
            Piped::Read(bytes) if targets[0].is_standard_input() => {
                let id = self.open_files(&files);
                self.open_piped(bytes, line);
                id
            }
            Piped::Read(bytes) => {
                self.open_piped(bytes, line);
                self.open_files(&files)
            }
            Piped::Unread => {
                let id = self.open_files(&files);
                self.warn(UNREAD_INPUT);
                id
            }
            Piped::Nothing => match files[..] {
                [folder] if folder.path.is_dir() => self.open_folder(folder),
                _ => self.open_files(&files),
            },
        }
    }

    /// Makes it the working folder, and asks for a file in it. Its listing is left if the user picks none.
    fn open_folder(&mut self, folder: &Target) -> i64 {
        let id = self.open_files(&[folder]);
        self.link.notify("nvim_set_current_dir", (Bytes(folder.path.as_os_str().as_encoded_bytes()),));
        self.link.notify("nvim_feedkeys", (":Files\r", "nt", false));
        id
    }

    fn open_files(&mut self, files: &[&Target]) -> i64 {
        let files = files.iter().map(|file| (Bytes(file.path.as_os_str().as_encoded_bytes()), file.line.map(clamped)));
        self.link.request("ropewalk_open", (files.collect::<Vec<_>>(),))
    }

    fn open_piped(&mut self, bytes: &[u8], line: Option<usize>) -> i64 {
        self.link.command("enew");
        let text = String::from_utf8_lossy(bytes);
        let mut lines = text.split_terminator('\n').peekable();
        let mut start = 0;
        while lines.peek().is_some() {
            let some: Vec<_> = lines.by_ref().take(LINES_PER_CALL).collect();
            self.link.notify("nvim_buf_set_lines", (0, start, -1, false, &some));
            start += some.len();
        }
        if text.as_bytes() != bytes {
            self.warn(NOT_UTF8);
        }
        self.link.request("nvim_command", (&*format!("keepjumps {}", clamped(line.unwrap_or(1))),))
    }
}

/// To a number that an Ex command takes.
fn clamped(line: usize) -> usize {
    line.clamp(1, i32::MAX as usize)
}
