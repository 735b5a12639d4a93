//! Commands that users define.

mod callback;
pub(super) mod definition;

use std::collections::BTreeMap;
use std::rc::Rc;

use ropewalk_script::{Origin, limits};

use super::table::{Unit, takes};
use super::{BLANKS, Call};
use crate::cell::RefCell;
use crate::{Buffer, Result, Value, Vi, fail, keys};

#[derive(Clone, Default)]
pub struct UserCommand {
    pub name: String,
    /// With a callback, it only describes the command.
    pub definition: String,
    pub callback: Option<Value>,
    /// `0`, `1`, `*`, `?` or `+`, as for `-nargs`. Empty means `0`.
    pub arguments: String,
    /// `.`, `%` or a default count, as for `-range`.
    pub range: Option<String>,
    /// The default, as for `-count`.
    pub count: Option<usize>,
    pub takes_bang: bool,
    pub takes_register: bool,
    pub ends_at_bar: bool,
    /// As for `-addr`.
    pub address: Option<String>,
    /// As for `-complete`.
    pub completion: Option<String>,
    /// In place of `completion`: a function like that of `-complete=customlist`.
    pub completer: Option<Value>,
    /// It sees the `s:` of the script that runs it, and not that of its origin.
    pub keeps_script: bool,
    pub origin: Origin,
}

#[derive(Default)]
pub(super) struct Commands(RefCell<BTreeMap<String, Rc<UserCommand>>>);

/// A string expression for `text`.
pub(super) fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
}

/// Splits at blanks that no backslash keeps.
fn words(text: &str) -> Vec<String> {
    let (mut words, mut chars) = (vec![String::new()], text.chars().peekable());
    while let Some(c) = chars.next() {
        let escaped = chars.next_if(|next| c == '\\' && matches!(next, '\\' | ' ' | '\t'));
        match words.last_mut() {
            Some(word) if !BLANKS.contains(&c) => word.push(escaped.unwrap_or(c)),
            _ => words.push(String::new()),
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

impl UserCommand {
    pub fn nargs(&self) -> &str {
        if self.arguments.is_empty() { "0" } else { &self.arguments }
    }

    fn default_count(&self) -> Option<usize> {
        self.count.or(self.range.as_ref().and_then(|range| range.parse().ok()))
    }

    pub(super) fn takes(&self) -> (u16, Unit) {
        let flags = [
            (self.range.is_some() || self.count.is_some(), takes::RANGE),
            (self.range.as_deref() == Some("%"), takes::WHOLE),
            (self.default_count().is_some() || self.range.as_deref() == Some("-1"), takes::ZERO),
            (self.count.is_some(), takes::COUNT),
            (self.takes_bang, takes::BANG),
            (self.takes_register, takes::REGISTER),
            (!matches!(&*self.arguments, "" | "0"), takes::TEXT),
            (matches!(&*self.arguments, "1" | "+"), takes::NEEDS),
        ];
        let unit = match self.address.as_deref() {
            Some("buffers") => Unit::Buffer,
            Some("loaded_buffers") => Unit::LoadedBuffer,
            Some("quickfix") => Unit::Entry,
            Some("windows") => Unit::Window,
            Some("tabs") => Unit::Tab,
            Some("arguments") => Unit::Argument,
            Some("other") => Unit::Count,
            None if self.count.is_some() => Unit::Count,
            _ => Unit::Line,
        };
        (flags.iter().filter(|(is_set, _)| *is_set).map(|(_, flag)| flag).sum(), unit)
    }

    /// What its `custom` or `customlist` function offers for the word `lead`, with the cursor at byte `at` of `line`.
    pub(crate) fn complete(&self, vi: &Vi, lead: &str, line: &str, at: usize) -> Option<Vec<String>> {
        let arguments = [lead.into(), line.into(), at.into()];
        let (kind, offered) = match &self.completer {
            Some(function) => ("customlist", vi.call_function(function, &arguments)),
            None => {
                let (kind, function) = self.completion.as_deref()?.split_once(',')?;
                (kind, self.origin.call(vi, function, &arguments))
            }
        };
        let words = offered.and_then(|offered| match offered {
            Value::List(list) => list.to_vec().iter().map(|word| Ok(word.string()?.to_string())).collect(),
            _ if kind == "customlist" => Ok(Vec::new()),
            text => Ok(text.string()?.lines().filter(|word| word.starts_with(lead)).map(String::from).collect()),
        });
        Some(words.inspect_err(|error| vi.report(Err(error.clone()))).unwrap_or_default())
    }

    /// What `<code>` stands for.
    fn fill(&self, vi: &Vi, code: &str, call: &Call) -> Option<String> {
        Some(match code {
            "args" => call.argument.into(),
            "f-args" if matches!(&*self.arguments, "1" | "?") && !call.argument.is_empty() => quoted(call.argument),
            "f-args" => words(call.argument).iter().map(|word| quoted(word)).collect::<Vec<_>>().join(","),
            "bang" => if call.bang { "!" } else { "" }.into(),
            "line1" => call.first.to_string(),
            "line2" => call.last.to_string(),
            "range" => call.addresses.to_string(),
            "count" => call.count().or(self.default_count()).map_or("-1".into(), |count| count.to_string()),
            "reg" | "register" => call.register.map(String::from).unwrap_or_default(),
            "mods" => vi.modifiers_text(call),
            "lt" => "<".into(),
            _ => quoted(&self.fill(vi, code.strip_prefix("q-").filter(|code| !code.starts_with("q-"))?, call)?),
        })
    }

    pub(super) fn run(&self, vi: &Vi, call: &Call) -> Result<()> {
        if let Some(function) = &self.callback {
            return vi.call_function(function, &[self.callback_argument(vi, call)]).map(drop);
        }
        let mut pieces = self.definition.split('<');
        let mut text = pieces.next().unwrap_or_default().to_string();
        for piece in pieces {
            let fill = |code: &str| self.fill(vi, &code.to_lowercase(), call).or_else(|| keys::special_key(code));
            match piece.split_once('>').and_then(|(code, rest)| Some((fill(code)?, rest))) {
                Some((filling, rest)) => text.extend([&filling, rest]),
                None => text.extend(["<", piece]),
            }
            if text.len() > limits::STRING {
                fail!("E1240: Resulting text too long");
            }
        }
        // Function names spell `<SNR>` out.
        let text = text.replace(&keys::encode(&[keys::Key::SCRIPT]), "<SNR>");
        if self.keeps_script { vi.execute(&text) } else { self.origin.run(vi, &text) }
    }
}

impl Vi<'_> {
    fn commands_of<'a>(&'a self, buffer: Option<&'a Buffer>) -> &'a RefCell<BTreeMap<String, Rc<UserCommand>>> {
        &buffer.map_or(&self.editor.ex.commands, |buffer| &buffer.ex.commands).0
    }

    /// For one buffer, or for all.
    pub fn add_user_command(&self, buffer: Option<&Buffer>, command: UserCommand, replace: bool) -> Result<()> {
        let name = &command.name;
        if name.is_empty() || !name.chars().all(|c| c.is_ascii_alphanumeric()) {
            fail!("E182: Invalid command name");
        } else if !name.starts_with(|c: char| c.is_ascii_uppercase()) {
            fail!("E183: User defined commands must start with an uppercase letter");
        } else if super::full_name(name) == Some("Next") {
            fail!("E841: Reserved name, cannot be used for user defined command");
        } else if !["", "0", "1", "*", "?", "+"].contains(&&*command.arguments) {
            fail!("E176: Invalid number of arguments");
        }
        let mut commands = self.commands_of(buffer).borrow_mut();
        if !replace && commands.get(name).is_some_and(|old| !command.origin.is_rerun_of(&old.origin)) {
            fail!("E174: Command already exists: add ! to replace it: {name}");
        }
        commands.insert(name.clone(), Rc::new(command));
        Ok(())
    }

    /// Returns whether it was there.
    pub fn remove_user_command(&self, buffer: Option<&Buffer>, name: &str) -> bool {
        self.commands_of(buffer).borrow_mut().remove(name).is_some()
    }

    /// Those of one buffer, or those for all, by name.
    pub fn user_commands(&self, buffer: Option<&Buffer>) -> Vec<Rc<UserCommand>> {
        self.commands_of(buffer).borrow().values().cloned().collect()
    }

    /// Those that apply in the current buffer and whose names start so.
    pub(crate) fn user_commands_from(&self, start: &str) -> Vec<Rc<UserCommand>> {
        let buffer = self.buffer();
        let all = [Some(&*buffer), None].into_iter().flat_map(|buffer| self.user_commands(buffer));
        all.filter(|command| command.name.starts_with(start)).collect()
    }

    pub(crate) fn find_user_command(&self, word: &str) -> Result<Option<Rc<UserCommand>>> {
        if !word.starts_with(|c: char| c.is_ascii_uppercase()) {
            return Ok(None);
        }
        let found = self.user_commands_from(word);
        match found.iter().find(|command| command.name == word) {
            None if found.iter().any(|it| it.name != found[0].name) => {
                fail!("E464: Ambiguous use of user-defined command")
            }
            exact => Ok(exact.or(found.first()).cloned()),
        }
    }
}
