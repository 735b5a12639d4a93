//! The words of each kind that may be completed.

use ropewalk_script::{Host, fuzzy_score};

use super::files;
use crate::autocommands::{self, Wildcards};
use crate::ex::{review, table, text_of};
use crate::keys::Modes;
use crate::options::Level;
use crate::{Opt, Result, Value, Vi, fail};

/// The kinds that are the same few words at all times. Those of Neovim's that have no meaning here have none.
const FIXED: &[(&str, &str)] = &[
    ("filetypecmd", "detect indent off on plugin"),
    ("history", "/ : = > ? @ all cmd debug expr input search"),
    ("mapclear", "<buffer>"),
    ("messages", "clear"),
    ("sign", "define jump list place undefine unplace"),
];
const EMPTY: &str = "breakpoint compiler diff_buffer keymap locale menu retab syntax syntime tag tag_listfiles user";

impl Vi<'_> {
    /// What is offered for a word of a kind. Nothing, if the word or the kind is wrong.
    pub(crate) fn completions(&self, kind: &str, word: &str) -> Vec<String> {
        self.words_matching(kind, word, true).unwrap_or_default()
    }

    /// As `getcompletion()`. With `is_filtered`, without the files that 'wildignore' names.
    pub(crate) fn words_matching(&self, kind: &str, word: &str, is_filtered: bool) -> Result<Vec<String>> {
        if files::KINDS.contains(&kind) {
            return self.files_matching(kind, word, is_filtered);
        } else if let Some(option) = kind.strip_prefix("value=") {
            return Ok(Vec::from_iter(Opt::named(option).map(|option| self.value_to_edit(option))));
        } else if let Some((kind @ ("custom" | "customlist"), function)) = kind.split_once(',') {
            return self.ask_function(kind, function, [word.into(), word.into(), word.len().into()]);
        }
        let mut all = self.words_of(kind, word)?;
        if kind != "buffer" {
            all.sort();
            all.dedup();
        }
        if !word.is_empty() && self.items_of(Opt::WildOptions).iter().any(|it| it == "fuzzy") {
            let mut scored: Vec<_> = all.into_iter().filter_map(|it| Some((fuzzy_score(&it, word)?, it))).collect();
            scored.sort_by_key(|(score, _)| -score);
            return Ok(scored.into_iter().map(|(_, it)| it).collect());
        }
        let is_smart = self.flag(Opt::SmartCase) && word.chars().any(char::is_uppercase);
        let ignores_case = match kind {
            "buffer" => self.flag(Opt::WildIgnoreCase),
            "event" | "highlight" => true,
            _ => self.flag(Opt::IgnoreCase) && !is_smart,
        };
        let folded = |text: &str| if ignores_case { text.to_lowercase() } else { text.into() };
        let start = if kind == "buffer" { "*" } else { "" };
        let wildcards = Wildcards::new(&format!("{start}{}*", folded(word).replace('[', "\\[")))?;
        all.retain(|it| wildcards.matches(&folded(it)));
        Ok(all)
    }

    /// What the function of `custom,Name` or `customlist,Name` offers, given the word, the line and the cursor.
    pub(super) fn ask_function(&self, kind: &str, function: &str, arguments: [Value; 3]) -> Result<Vec<String>> {
        let word = arguments[0].string()?;
        match self.call_function(&function.into(), &arguments)? {
            Value::List(list) => list.to_vec().iter().map(|word| Ok(word.string()?.to_string())).collect(),
            _ if kind == "customlist" => Ok(Vec::new()),
            text => Ok(text.string()?.lines().filter(|it| it.starts_with(&*word)).map(String::from).collect()),
        }
    }

    /// As it is typed after `:set name=`.
    fn value_to_edit(&self, option: Opt) -> String {
        let value = self.option_value(option, Level::Both).display();
        value.chars().flat_map(|c| " \\|\"".contains(c).then_some('\\').into_iter().chain([c])).collect()
    }

    fn words_of(&self, kind: &str, word: &str) -> Result<Vec<String>> {
        let owned = |words: Vec<&str>| words.into_iter().map(String::from).collect();
        Ok(match kind {
            "arglist" => self.argument_names(&self.place_in_arguments()),
            "augroup" => [self.editor.autocommands.group_names(), vec!["END".into()]].concat(),
            "author" => review::authors(self),
            "buffer" => {
                let listed = self.session.known_buffers().into_iter().filter(|buffer| buffer.is_listed());
                listed.map(|buffer| self.session.name_of(&buffer)).filter(|name| !name.is_empty()).collect()
            }
            "color" => {
                let themes = self.session.client.themes().into_iter().map(|theme| theme.replace(' ', "-"));
                themes.chain(self.runtime_stems("colors/*.{vim,lua}")?).collect()
            }
            "command" => {
                let own = self.user_commands_from("").into_iter().map(|command| command.name.clone());
                table::command_names().into_iter().map(String::from).chain(own).collect()
            }
            "environment" => self.evaluate("keys(environ())")?.list()?.to_vec().iter().map(Value::display).collect(),
            "event" => owned(autocommands::event_names()),
            "expression" => [self.words_of("function", word)?, self.words_of("var", word)?].concat(),
            "filetype" => {
                let languages = self.session.client.languages().into_iter().map(|it| it.to_lowercase());
                let languages = languages.filter(|name| name.chars().all(|c| c.is_ascii_alphanumeric()));
                languages.chain(self.runtime_stems("ftplugin/*.vim indent/*.vim")?).collect()
            }
            "function" => {
                let built_in = ropewalk_script::function_names().chain(crate::functions::names()).map(String::from);
                let defined = self.editor.globals.function_names().into_iter().map(|name| name.to_string());
                built_in.chain(defined.filter(|name| !name.starts_with('<'))).map(|name| name + "(").collect()
            }
            "help" => self.editor.ex.manual.get().iter().map(|(name, _)| name.to_string()).collect(),
            "highlight" => self.editor.ex.highlights.names(),
            "lua" => {
                let offers =
                    self.lua()?.run(self, "=completion", "return require('vim._completion')(...)", &[word.into()])?;
                offers.list()?.to_vec().iter().map(Value::display).collect()
            }
            "mapping" => self.mappings_here(Modes::of_letters("nvoic")).iter().map(|it| it.0.shown_lhs()).collect(),
            "option" => Opt::ALL.iter().map(|option| option.declaration().name.into()).collect(),
            "packadd" => {
                let folders =
                    self.items_of(Opt::PackPath).into_iter().map(|it| self.glob(&format!("{it}/pack/*/opt/*")));
                let paths = folders.collect::<Result<Vec<_>>>()?.concat();
                paths.iter().filter_map(|path| Some(text_of(path.file_name()?.as_ref()))).collect()
            }
            "plugin" => {
                let offered = self.session.plugins.commands(self.window().view()).into_iter();
                offered.flat_map(|(plugin, command)| [plugin, command.rpc_cmd.method]).collect()
            }
            "scriptnames" => self.editor.globals.scripts().iter().map(|script| text_of(&script.1)).collect(),
            "side" => review::SIDES.iter().map(|(name, _)| name.to_string()).collect(),
            "var" => self.variable_names(word)?,
            _ if let Some((_, words)) = FIXED.iter().find(|it| it.0 == kind) => owned(words.split(' ').collect()),
            _ if EMPTY.split(' ').any(|it| it == kind) => Vec::new(),
            _ => fail!("E475: Invalid argument: {kind}"),
        })
    }

    fn runtime_stems(&self, wildcards: &str) -> Result<Vec<String>> {
        Ok(self.runtime_files(wildcards)?.iter().filter_map(|path| Some(text_of(path.file_stem()?.as_ref()))).collect())
    }

    /// Global ones have their `g:` only if the word has.
    fn variable_names(&self, word: &str) -> Result<Vec<String>> {
        let global = (if word.starts_with("g:") { "g:" } else { "" }, self.evaluate("g:")?.as_dict()?);
        let local = [("b:", self.scope('b')), ("w:", self.scope('w')), ("t:", self.scope('t'))];
        let scopes = [global, ("v:", self.editor.globals.vim.clone())].into_iter().chain(local);
        Ok(scopes
            .flat_map(|(prefix, all)| all.entries().into_iter().map(move |(name, _)| [prefix, &name].concat()))
            .collect())
    }
}
