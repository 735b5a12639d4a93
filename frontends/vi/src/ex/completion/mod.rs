//! What `<Tab>` offers on the command line: this finds out what kind of word is being typed.

mod files;
mod words;

use std::rc::Rc;

use super::syntax::skip_range;
use super::table::{self, End, takes};
use super::user::UserCommand;
use super::{BLANKS, first_word, split_while};
use crate::Vi;

/// The kind of the arguments of some commands, by the names of `getcompletion()`.
const KINDS: &[(&str, &str)] = &[
    ("arglist", "argdelete"),
    ("augroup", "augroup"),
    ("author", "Keep Revert Changes"),
    ("buffer", "buffer sbuffer pbuffer bdelete bwipeout bunload checktime"),
    ("color", "colorscheme"),
    ("command", "command delcommand"),
    ("dir_in_path", "cd chdir lcd lchdir tcd tchdir"),
    ("event", "autocmd doautocmd doautoall"),
    ("file_in_path", "find sfind tabfind"),
    ("filetype", "setfiletype"),
    ("filetypecmd", "filetype"),
    ("help", "help"),
    ("highlight", "highlight match"),
    ("history", "history"),
    ("lua", "lua"),
    ("messages", "messages"),
    ("option", "set setlocal setglobal"),
    ("packadd", "packadd"),
    ("plugin", "Plugin"),
    ("runtime", "runtime"),
    ("side", "Settle"),
];

/// The same for the statements that take an expression, with the length of the shortest form of each.
const STATEMENTS: &[(&str, &str, usize)] = &[
    ("function", "call", 3),
    ("function", "function", 2),
    ("function", "delfunction", 4),
    ("var", "unlet", 3),
    ("expression", "let", 3),
    ("expression", "echo", 2),
    ("expression", "echomsg", 5),
    ("expression", "execute", 3),
    ("expression", "eval", 2),
    ("expression", "if", 2),
    ("expression", "while", 2),
];

/// The word that ends a line, and what it may be.
#[derive(Clone, Default)]
pub(crate) struct Context {
    /// In bytes.
    pub start: usize,
    /// Empty if nothing can be offered.
    pub kind: String,
    /// The one whose own function makes the offers.
    command: Option<Rc<UserCommand>>,
}

impl Context {
    /// `rest` is the end of `line`, from the start of the word on.
    fn new(line: &str, rest: &str, kind: &str) -> Self {
        Self { start: line.len() - rest.len(), kind: kind.into(), command: None }
    }

    /// For a line that is one word of a kind, or an expression.
    fn of_kind(line: &str, word: &str, kind: &str) -> Self {
        let name = &line[line.trim_end_matches(|c: char| c.is_ascii_alphanumeric() || "_:#".contains(c)).len()..];
        match (kind, line[..line.len() - name.len()].chars().next_back()) {
            ("expression" | "function" | "var" | "file", Some('$')) => Self::new(line, name, "environment"),
            ("expression" | "function", Some('&')) => Self::new(line, name, "option"),
            ("function", _) if line.contains('(') => Self::new(line, name, "expression"),
            ("expression" | "function" | "var", _) => Self::new(line, name, kind),
            _ => Self::new(line, word, kind),
        }
    }

    pub(crate) fn is_of_files(&self) -> bool {
        files::KINDS.contains(&&*self.kind)
    }
}

/// What follows the last blank that no backslash keeps.
fn last_word(text: &str) -> &str {
    let gap = text.char_indices().rfind(|&(at, c)| BLANKS.contains(&c) && !text[..at].ends_with('\\'));
    gap.map_or(text, |(at, _)| &text[at + 1..])
}

impl Vi<'_> {
    /// Where the word that ends `line` starts, and what it may be completed to.
    pub(crate) fn complete_command(&self, line: &str) -> (usize, Vec<String>) {
        let context = self.completion_context(line, "cmdline");
        (context.start, self.matches_in(&context, line, line.len()))
    }

    /// As `fullcommand()`: empty if the line starts with no command, or with one that is ambiguous.
    pub(crate) fn full_command_name(&self, line: &str) -> String {
        let word = super::syntax::command_name(line);
        let user = self.find_user_command(word).ok().flatten().map(|command| command.name.clone());
        let is_meant = |name: &&str| !word.is_empty() && name.starts_with(word);
        let built_in = table::full_name(word).or_else(|| ropewalk_script::statement_names().find(is_meant));
        built_in.map(String::from).or(user).unwrap_or_default()
    }

    /// For a line of a kind, where `cmdline` is that of Ex commands.
    pub(crate) fn completion_context(&self, line: &str, kind: &str) -> Context {
        match kind {
            "cmdline" | "command" => self.context_of_command(line),
            "shellcmdline" => context_of_shell(line, line),
            _ => Context::of_kind(line, line, kind),
        }
    }

    fn context_of_command(&self, line: &str) -> Context {
        let mut text = line;
        loop {
            let command = skip_range(text);
            let (name, rest) = split_while(command, |c| c.is_ascii_alphanumeric());
            let user = self.find_user_command(name).ok().flatten();
            let built_in = table::find(name).filter(|_| user.as_ref().is_none_or(|command| command.name != name));
            let argument = rest.trim_start_matches('!');
            let length = ropewalk_script::extent(self, text);
            text = match built_in {
                _ if let Some(next) = text.get(length..).and_then(|rest| rest.strip_prefix('|')) => next,
                _ if rest.is_empty() => return Context::new(line, name, "command"),
                _ if name.is_empty() && rest.starts_with('!') => return context_of_shell(line, argument),
                Some(it) if it.name() == "filter" && argument.trim_start().contains(BLANKS) => first_word(argument).1,
                Some(it) if it.end == End::Command || it.end == End::Line && it.name().ends_with("do") => argument,
                _ if !argument.starts_with(BLANKS) => return Context::new(line, "", ""),
                Some(it) => return context_of_argument(line, it.name(), it.takes, argument),
                None => return context_of_other(line, name, user, argument),
            };
        }
    }

    /// As they are to be typed. The word ends at byte `cursor` of `line`.
    pub(crate) fn matches_in(&self, context: &Context, line: &str, cursor: usize) -> Vec<String> {
        let word = line.get(context.start..cursor).unwrap_or_default();
        if let Some(offered) = context.command.as_ref().and_then(|command| command.complete(self, word, line, cursor)) {
            return offered;
        } else if let Some((kind, function)) = context.kind.split_once(',') {
            let offered = self.ask_function(kind, function, [word.into(), line.into(), cursor.into()]);
            return offered.inspect_err(|error| self.report(Err(error.clone()))).unwrap_or_default();
        }
        let found = self.completions(&context.kind, word);
        let special = match &*context.kind {
            "buffer" => " \\%#|\"",
            _ if context.is_of_files() || context.kind == "arglist" => " \\%#|\"*?[$`",
            _ => return found,
        };
        // The folder stays as it was typed.
        let folder = &word[..word.rfind('/').map_or(0, |slash| slash + 1)];
        let escaped = |name: &String| {
            let (kept, rest) = name.strip_prefix(folder).map_or(("", &**name), |rest| (folder, rest));
            kept.chars()
                .chain(rest.chars().flat_map(|c| special.contains(c).then_some('\\').into_iter().chain([c])))
                .collect()
        };
        found.iter().map(escaped).collect()
    }
}

fn context_of_shell(line: &str, command: &str) -> Context {
    let word = last_word(command);
    let is_first = command.trim_start().len() == word.len() && !word.contains('/');
    Context::of_kind(line, word, if is_first { "shellcmd" } else { "file" })
}

fn context_of_argument(line: &str, name: &str, flags: u16, argument: &str) -> Context {
    let word = last_word(argument);
    let listed = KINDS.iter().find(|(_, names)| names.split(' ').any(|it| it == name)).map(|(kind, _)| *kind);
    match listed {
        Some("option") => match word.split_once('=') {
            Some(("ft" | "filetype", value)) => Context::new(line, value, "filetype"),
            Some((option, "")) => {
                Context::new(line, "", &format!("value={}", option.trim_end_matches(['+', '-', '^'])))
            }
            Some((_, value)) => Context::new(line, value.rsplit(',').next().unwrap_or(value), "file"),
            None => Context::new(line, word.strip_prefix("no").or(word.strip_prefix("inv")).unwrap_or(word), "option"),
        },
        Some("event") => Context::new(line, word.rsplit(',').next().unwrap_or(word), "event"),
        Some("lua") => {
            let before = word.trim_end_matches(|c: char| c.is_ascii_alphanumeric() || "_.".contains(c));
            Context::new(line, &word[before.len()..], "lua")
        }
        Some(kind) => Context::new(line, word, kind),
        None if flags & takes::SHELL != 0
            && let Some(command) = argument.trim_start().strip_prefix('!') =>
        {
            context_of_shell(line, command)
        }
        None if flags & takes::FILE != 0 => Context::of_kind(line, word, "file"),
        None if name.ends_with("map") && argument.trim_start() == word => Context::new(line, word, "mapping"),
        None if name.ends_with("expr") => Context::of_kind(line, word, "expression"),
        None => context_of_other(line, name, None, argument),
    }
}

/// For a statement or a user command.
fn context_of_other(line: &str, name: &str, user: Option<Rc<UserCommand>>, argument: &str) -> Context {
    let statement = STATEMENTS.iter().find(|(_, full, shortest)| name.len() >= *shortest && full.starts_with(name));
    let kind = user.as_ref().and_then(|it| it.completion.as_deref()).or(statement.map(|it| it.0)).unwrap_or_default();
    match kind {
        "shellcmdline" => context_of_shell(line, argument),
        _ => Context { command: user.clone(), ..Context::of_kind(line, last_word(argument), kind) },
    }
}
