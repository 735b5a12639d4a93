//! What `%`, `#`, `<cword>`, `~`, `$NAME` and wildcards stand for.

use std::path::PathBuf;

use ropewalk_script::{modify_file_name, source_name};

use crate::autocommands::Wildcards;
use crate::ex::{BLANKS, leading_number, path_of, split_at_blank, split_while, text_of};
use crate::{Error, Opt, Result, Value, Vi, fail};

/// A command for the shell. File names reach it in variables, so that nothing in one can be run.
#[derive(Default)]
pub(in crate::ex) struct ShellCommand {
    pub text: String,
    pub variables: Vec<(String, String)>,
}

/// The arguments of a command that edits a file.
#[derive(Default)]
pub(in crate::ex) struct FileOptions<'a> {
    pub encoding: Option<&'a str>,
    pub format: Option<&'a str>,
    /// From `++p`.
    pub makes_folders: bool,
    /// From `+cmd`.
    pub command: Option<String>,
    pub rest: &'a str,
}

impl<'a> FileOptions<'a> {
    pub(in crate::ex) fn read(argument: &'a str) -> Result<Self> {
        let mut options = Self { rest: argument, ..Self::default() };
        while let Some(after) = options.rest.strip_prefix('+') {
            let (word, rest) = split_at_blank(after);
            options.rest = rest.trim_start_matches(BLANKS);
            match word.strip_prefix('+').map(|option| option.split_once('=').unwrap_or((option, ""))) {
                Some(("enc" | "encoding", name)) => options.encoding = Some(name),
                Some(("ff" | "fileformat", name)) => options.format = Some(name),
                Some(("p", "")) => options.makes_folders = true,
                Some(("bin" | "nobin" | "binary" | "nobinary" | "edit" | "bad", _)) => {}
                Some(_) => fail!("E474: Invalid argument"),
                None => options.command = Some(if word.is_empty() { "$".into() } else { word.replace("\\ ", " ") }),
            }
        }
        Ok(options)
    }
}

impl Vi<'_> {
    /// The name that starts `text`, if it starts with `%`, `#` or the like, modified as it asks. Also the rest.
    pub(crate) fn special_name<'a>(&self, text: &'a str) -> Result<Option<(String, &'a str)>> {
        let event = self.task.state.ex.event.borrow().clone();
        let bracketed = text.strip_prefix('<').map(|rest| split_while(rest, |c| c.is_ascii_alphabetic()));
        let (name, problem, rest) = match (text.as_bytes().first(), bracketed) {
            (Some(b'%'), _) => (Some(self.session.name_of(&self.buffer())), "", &text[1..]),
            _ if let Some(rest) = text.strip_prefix("##") => {
                let escaped = |name: String| name.replace('\\', "\\\\").replace(' ', "\\ ").replace('`', "\\`");
                let names: Vec<_> = self.argument_names(&self.place_in_arguments()).into_iter().map(escaped).collect();
                return Ok(Some((names.join(" "), rest)));
            }
            _ if let Some((Some(number), rest)) = text.strip_prefix("#<").map(leading_number) => {
                let name = number.checked_sub(1).and_then(|index| self.old_files().into_iter().nth(index));
                (name, "E684: List index out of range", rest)
            }
            (Some(b'#'), _) => {
                let (number, rest) = leading_number(&text[1..]);
                let buffer = number.map_or_else(|| self.alternate(), |number| self.buffer_numbered(number as i64));
                let name = buffer.map(|buffer| self.session.name_of(&buffer));
                (name, "E194: No alternate file name to substitute for '#'", rest)
            }
            (_, Some((word, rest))) if rest.starts_with('>') => {
                let (name, problem) = match word {
                    "cword" | "cWORD" => (self.word_at_cursor(word == "cWORD"), "E348: No string under cursor"),
                    "cexpr" => (self.expression_at_cursor(), "E348: No string under cursor"),
                    "cfile" => (self.file_name_near_cursor().map(|(name, _)| name), "E446: No file name under cursor"),
                    "afile" => (
                        event.map(|event| event.file.clone()),
                        "E495: no autocommand file name to substitute for \"<afile>\"",
                    ),
                    "abuf" => (
                        event.map(|event| event.buffer.to_string()),
                        "E496: no autocommand buffer number to substitute for \"<abuf>\"",
                    ),
                    "amatch" => (
                        event.map(|event| event.matched.clone()),
                        "E497: no autocommand match name to substitute for \"<amatch>\"",
                    ),
                    "sfile" | "stack" | "script" | "slnum" | "sflnum" => {
                        (source_name(self, word), "E498: no :source file name to substitute for \"<sfile>\"")
                    }
                    _ => return Ok(None),
                };
                (name, problem, &rest[1..])
            }
            _ => return Ok(None),
        };
        let name = name.ok_or_else(|| Error::new(problem))?;
        let (modified, length) = match rest.starts_with('<') {
            true => (modify_file_name(self, &name, ":r")?.0, 1),
            false => modify_file_name(self, &name, rest)?,
        };
        if name.is_empty() && &rest[..length] != ":p:h" {
            fail!("E499: Empty file name for '%' or '#', only works with \":p:h\"");
        }
        Ok(Some((modified, &rest[length..])))
    }

    /// The word at the cursor, with any `a.b`, `a->b` or `a[b]` that leads up to it.
    fn expression_at_cursor(&self) -> Option<String> {
        let word = self.word_at_cursor(false)?;
        let lines = self.lines();
        let cursor = self.cursor();
        let line = lines.line(cursor.line);
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let inside = cursor.col + line.get(cursor.col..)?.find(is_word).unwrap_or(0);
        let end = line.len() - line[inside..].trim_start_matches(is_word).len();
        let mut before = line[..inside].trim_end_matches(is_word);
        while let Some(mut owner) = before.strip_suffix('.').or(before.strip_suffix("->")) {
            while let Some(open) = owner.strip_suffix(']').and_then(|it| it.rfind('[')) {
                owner = &owner[..open];
            }
            before = owner.trim_end_matches(is_word);
        }
        Some(if before.len() < end { line[before.len()..end].into() } else { word })
    }

    /// The names that a word in backticks stands for, if one starts `text`: a shell command's output, or after `=` the
    /// value of an expression. Also the rest.
    fn backticks_at<'a>(&self, text: &'a str) -> Result<Option<(Vec<PathBuf>, &'a str)>> {
        let Some((inside, rest)) = text.strip_prefix('`').and_then(|it| it.split_once('`')) else { return Ok(None) };
        let output = match inside.strip_prefix('=') {
            Some(expression) => match self.evaluate(expression)? {
                Value::List(names) => names.to_vec().iter().map(|name| name.display() + "\n").collect(),
                name => name.string()?.to_string(),
            },
            None => match self.run_shell(inside, None)? {
                (0, output) => output,
                _ => String::new(),
            },
        };
        let paths: Vec<_> = output.lines().map(str::trim).filter(|name| !name.is_empty()).map(path_of).collect();
        if paths.is_empty() {
            fail!("E479: No match");
        }
        Ok(Some((paths, rest)))
    }

    /// Whether a path is not one that 'wildignore' leaves out.
    pub(crate) fn wild_filter(&self) -> Result<impl Fn(&str) -> bool + use<>> {
        let option = self.string(Opt::WildIgnore);
        let patterns = option.split(',').filter(|it| !it.is_empty()).map(Wildcards::new).collect::<Result<Vec<_>>>()?;
        let folder = self.session.folder();
        Ok(move |name: &str| {
            let name = name.trim_end_matches('/');
            let tail = name.rsplit('/').next().unwrap_or(name);
            let is_named =
                |it: &Wildcards| [tail, name, &text_of(&folder.join(name))].iter().any(|form| it.matches(form));
            !patterns.iter().any(is_named)
        })
    }

    /// The value of the `$NAME` or `${NAME}` that starts `text`, and the rest.
    fn variable_at<'a>(&self, text: &'a str) -> Option<(String, &'a str)> {
        let (name, rest) = match text.strip_prefix("${") {
            Some(braced) => braced.split_once('}')?,
            None => split_while(text.strip_prefix('$')?, |c| c.is_ascii_alphanumeric() || c == '_'),
        };
        Some((self.editor.globals.environment_variable(name)?, rest))
    }

    fn home_at<'a>(&self, text: &'a str) -> Option<(String, &'a str)> {
        let rest = text.strip_prefix('~').filter(|rest| rest.is_empty() || rest.starts_with(['/', ' ', ',']))?;
        Some((self.editor.globals.environment_variable("HOME")?, rest))
    }

    /// Expands variables, and a `~` that starts an item of a list.
    pub(crate) fn expand_environment(&self, mut text: &str) -> String {
        let mut expanded = String::new();
        while let Some(c) = text.chars().next() {
            let home = self.home_at(text).filter(|_| expanded.is_empty() || expanded.ends_with(','));
            let (piece, rest) = home.or_else(|| self.variable_at(text)).unwrap_or((c.into(), &text[c.len_utf8()..]));
            expanded.push_str(&piece);
            text = rest;
        }
        expanded
    }

    /// The files that `text` names. Blanks separate them if there may be `several`.
    pub(crate) fn expand_names(&self, mut text: &str, several: bool) -> Result<Vec<PathBuf>> {
        let mut paths = Vec::new();
        while !text.is_empty() {
            let listed = match text.strip_prefix("##").filter(|rest| rest.is_empty() || rest.starts_with(BLANKS)) {
                Some(rest) => Some((self.place_in_arguments().paths(), rest)),
                None => self.backticks_at(text)?,
            };
            if let Some((listed, rest)) = listed {
                paths.extend(listed);
                text = rest.trim_start_matches(BLANKS);
                continue;
            }
            // In `wildcards`, only those that the user wrote are live.
            let (mut name, mut wildcards, mut is_wild) = (String::new(), String::new(), false);
            while let Some(c) = text.chars().next().filter(|c| !several || !BLANKS.contains(c)) {
                let (after, home) = (&text[c.len_utf8()..], self.home_at(text).filter(|_| name.is_empty()));
                let escaped = after.chars().next().filter(|_| c == '\\').map(|c| (c.into(), &after[c.len_utf8()..]));
                let literal = escaped.or(home).or_else(|| self.variable_at(text));
                let literal = if literal.is_some() { literal } else { self.special_name(text)? };
                let is_wildcard = literal.is_none() && "*?[]".contains(c);
                let (piece, rest) = literal.unwrap_or((c.into(), after));
                for c in piece.chars() {
                    let is_quoted = !is_wildcard && "*?[]{}\\$~".contains(c);
                    wildcards.extend(is_quoted.then_some('\\').into_iter().chain([c]));
                }
                name.push_str(&piece);
                (text, is_wild) = (rest, is_wild || is_wildcard);
                if name.len() > 1 << 16 {
                    fail!("E854: path too long");
                }
            }
            let mut matches = if is_wild { self.glob(&wildcards)? } else { Vec::new() };
            if is_wild {
                let is_wanted = self.wild_filter()?;
                matches.retain(|path| is_wanted(&text_of(path)));
            }
            paths.extend(matches.is_empty().then(|| path_of(&name)));
            paths.extend(matches);
            text = text.trim_start_matches(BLANKS);
        }
        Ok(paths)
    }

    /// `None` if `text` is empty.
    pub(in crate::ex) fn expand_name(&self, text: &str) -> Result<Option<PathBuf>> {
        let mut paths = self.expand_names(text, false)?;
        if paths.len() > 1 {
            fail!("E77: Too many file names");
        }
        Ok(paths.pop())
    }

    pub(in crate::ex) fn expand_for_shell(&self, mut text: &str) -> Result<ShellCommand> {
        let (mut command, mut quote) = (ShellCommand::default(), None);
        while let Some(c) = text.chars().next() {
            let after = &text[c.len_utf8()..];
            if let Some((name, rest)) = self.special_name(text)? {
                let is_plain = name.chars().all(|c| c.is_alphanumeric() || "/._-+,@:".contains(c));
                if is_plain || quote.is_none() && text[..text.len() - rest.len()].ends_with(":S") {
                    command.text += &name;
                } else {
                    let variable = format!("ROPEWALK_NAME_{}", command.variables.len());
                    let outside = quote.map(String::from).unwrap_or_default();
                    command.text += &format!("{outside}\"${variable}\"{outside}");
                    command.variables.push((variable, name));
                }
                text = rest;
                continue;
            }
            text = after;
            match (c, after.chars().next()) {
                ('\\', Some('%' | '#' | '!')) => {}
                ('\\', Some(_)) if quote != Some('\'') => command.text.push(c),
                _ => {
                    if matches!(c, '"' | '\'') && quote.is_none_or(|open| open == c) {
                        quote = quote.xor(Some(c));
                    }
                    command.text.push(c);
                    continue;
                }
            }
            let mut chars = after.chars();
            command.text.extend(chars.next());
            text = chars.as_str();
        }
        Ok(command)
    }
}
