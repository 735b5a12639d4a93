//! What `<Tab>` offers on the command line.

use super::syntax::skip_range;
use super::table::{self, End, takes};
use super::{BLANKS, path_of, review, split_while};
use crate::{Opt, Vi, autocommands};

impl Vi<'_> {
    /// Where the word that ends `line` starts, and what it may be completed to.
    pub(crate) fn complete_command(&self, line: &str) -> (usize, Vec<String>) {
        let mut text = line.rsplit('|').next().unwrap_or(line);
        let (name, argument) = loop {
            let (name, rest) = split_while(skip_range(text), |c| c.is_ascii_alphanumeric());
            match table::find(name) {
                Some(modifier) if modifier.end == End::Command && !rest.is_empty() => {
                    text = rest.trim_start_matches('!')
                }
                _ => break (name, rest),
            }
        };
        let is_gap = |&(at, c): &(usize, char)| BLANKS.contains(&c) && !argument[..at].ends_with('\\');
        let word = match argument.char_indices().rfind(is_gap) {
            Some((at, _)) => &argument[at + 1..],
            None if argument.is_empty() => return (line.len() - name.len(), self.completions("command", name)),
            None => return (line.len(), Vec::new()),
        };
        let user = self.find_user_command(name).ok().flatten();
        let built_in = table::find(name).filter(|_| user.as_ref().is_none_or(|command| command.name != name));
        let user = user.and_then(|command| command.completion.clone());
        let kind = match built_in.map(|command| (command.name(), command.takes)) {
            Some(("set" | "setlocal" | "setglobal", _)) => "option",
            Some(("buffer" | "sbuffer" | "bdelete" | "bwipeout" | "bunload", _)) => "buffer",
            Some(("cd" | "lcd" | "tcd" | "chdir", _)) => "dir",
            Some(("colorscheme", _)) => "color",
            Some(("highlight", _)) => "highlight",
            Some(("autocmd" | "doautocmd", _)) => "event",
            Some(("Plugin", _)) => "plugin",
            Some(("Keep" | "Revert" | "Changes", _)) => "author",
            Some(("Settle", _)) => "side",
            Some((_, flags)) if flags & takes::FILE != 0 => "file",
            _ => user.as_deref().unwrap_or_default(),
        };
        (line.len() - word.len(), self.completions(kind, word))
    }

    /// As `getcompletion()`.
    pub(crate) fn completions(&self, kind: &str, start: &str) -> Vec<String> {
        let escaped = |name: &str| {
            name.chars()
                .flat_map(|c| " \\%#|\"*?[$".contains(c).then_some('\\').into_iter().chain([c]))
                .collect::<String>()
        };
        let mut all: Vec<String> = match kind {
            "file" | "dir" => {
                let (folder, name) = start.split_at(start.rfind('/').map_or(0, |slash| slash + 1));
                let path = self.expand_name(folder).ok().flatten().unwrap_or_else(|| path_of("."));
                let names = self.names_in(&path, &name.replace('\\', "")).unwrap_or_default().into_iter();
                let names = names.filter(|name| kind == "file" || name.ends_with('/'));
                return names.map(|name| [folder.into(), escaped(&name)].concat()).collect();
            }
            "buffer" => {
                let names = self.session.buffers().into_iter().map(|buffer| self.session.name_of(&buffer));
                return names.filter(|name| !name.is_empty() && name.contains(start)).collect();
            }
            "command" => {
                let own = self.user_commands_from(start).into_iter().map(|command| command.name.clone());
                table::command_names().into_iter().map(String::from).chain(own).collect()
            }
            "option" => Opt::ALL.iter().map(|option| option.declaration().name.into()).collect(),
            "color" => self.session.client.themes().iter().map(|theme| theme.replace(' ', "-")).collect(),
            "highlight" => self.editor.ex.highlights.names(),
            "event" => autocommands::event_names().into_iter().map(String::from).collect(),
            "plugin" => {
                let offered = self.session.plugins.commands(self.window().view()).into_iter();
                offered.flat_map(|(plugin, command)| [plugin, command.rpc_cmd.method]).collect()
            }
            "author" => review::authors(self),
            "side" => review::SIDES.iter().map(|(name, _)| name.to_string()).collect(),
            _ => Vec::new(),
        };
        all.retain(|name| name.starts_with(start));
        all.sort();
        all.dedup();
        all
    }
}
