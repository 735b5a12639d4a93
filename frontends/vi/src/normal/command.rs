//! Reading a command: its register, its count, its name and its argument.

use super::Extent;
use crate::keys::{Key, Mode, encode};
use crate::operators::{Case, Operator};
use crate::{Error, Result, Shape, Vi, fail, registers};

/// A larger count is taken as this one.
const LARGEST_COUNT: usize = 999_999_999;
/// Keys that are the first half of a name.
const PREFIXES: &[&str] = &["g", "z", "Z", "[", "]", "<C-\\>"];
/// With one of these, `gr` is the start of a command for a language server, and replaces nothing.
const AFTER_GR: &[&str] = &["a", "i", "n", "r", "t"];
const TAKING_A_CHARACTER: &[&str] = &["f", "F", "t", "T", "r", "gr", "m", "'", "`", "g'", "g`", "@"];

#[derive(Debug, Clone, Default)]
pub(crate) struct Command {
    pub(crate) register: Option<char>,
    /// Those before the operator and before the motion, multiplied. Never 0.
    pub(crate) count: Option<usize>,
    /// In key notation. After an operator, it is the motion's.
    pub(crate) name: String,
    /// The character that it takes, or the line typed for a search.
    pub(crate) argument: String,
    pub(crate) operator: Option<Operator>,
    pub(crate) force: Option<Shape>,
    /// What `.` types to repeat it, after the register and the count.
    pub(crate) keys: Vec<Key>,
    /// Of the selection that it worked on.
    pub(crate) extent: Option<Extent>,
    pub(crate) is_replayed: bool,
}

impl Command {
    pub(crate) fn times(&self) -> usize {
        self.count.unwrap_or(1)
    }

    pub(crate) fn char(&self) -> Result<char> {
        self.argument.chars().next().ok_or(Error::Beep)
    }

    /// Whether its character was typed after `CTRL-V`.
    pub(crate) fn is_quoted(&self) -> bool {
        self.argument.chars().count() > 1
    }

    /// Adds the keys that type a command line and enter it.
    pub(crate) fn add_line(&mut self, line: &str) {
        self.keys.extend(crate::insert::keys_that_type(line).chain([Key::ENTER]));
    }
}

impl Vi<'_> {
    fn show_pending(&self, key: Key) {
        use std::fmt::Write;
        let mut pending = self.session.keys.pending.borrow_mut();
        if pending.len() > 64 {
            pending.clear();
        }
        let _ = write!(pending, "{key}");
    }

    /// The next key of a command that has begun.
    pub(super) fn further_key(&self, command: &mut Command) -> Result<Key> {
        let key = self.raw_key()?;
        self.show_pending(key);
        command.keys.push(key);
        Ok(key)
    }

    /// Reads digits from `key` on, multiplies the count by them, and returns the key after.
    pub(super) fn read_count(
        &self,
        command: &mut Command,
        mut key: Key,
        next: impl Fn() -> Result<Key>,
    ) -> Result<Key> {
        let mut number = 0;
        loop {
            match key.char().and_then(|c| c.to_digit(10)).filter(|digit| *digit > 0 || number > 0) {
                Some(digit) => number = (number * 10 + digit as usize).min(LARGEST_COUNT),
                None if key == Key::IGNORE => {}
                None if number > 0 && key.to_string() == "<Del>" => number /= 10,
                None => break,
            }
            self.show_pending(key);
            let count = command.times().saturating_mul(number).min(LARGEST_COUNT);
            // A mapping's expression may ask for the count before the command is whole.
            self.session.keys.variables.count.set(count);
            key = self.key_if('0').map_or_else(&next, Ok)?;
        }
        if number > 0 {
            command.count = Some(command.times().saturating_mul(number).min(LARGEST_COUNT));
        }
        self.show_pending(key);
        Ok(key)
    }

    pub(super) fn read_command(&self, command: &mut Command, mut key: Key) -> Result<()> {
        let (variables, has_operator) = (&self.session.keys.variables, command.operator.is_some());
        let next = || self.mapped_key(if has_operator { Mode::Pending } else { self.resting_mode() }, true);
        loop {
            key = self.read_count(command, key, next)?;
            if key != Key::of('"') || has_operator {
                break;
            }
            command.register = Some(self.read_register_name()?);
            variables.register.set(command.register);
            key = next()?;
        }
        variables.count.set(command.count.unwrap_or(0));
        variables.register.set(command.register);
        if !has_operator {
            key = self.apply_key_model(key);
        }
        command.keys.push(key);
        command.name = key.to_string();
        let starts_object =
            matches!(&*command.name, "i" | "a") && (has_operator || self.window().visual.get().is_some());
        if starts_object || PREFIXES.contains(&&*command.name) {
            let second = self.as_command_key(self.further_key(command)?);
            match second.char() {
                Some('1'..='9') if command.name == "z" => self.read_scroll_count(command, second)?,
                _ => command.name += &second.to_string(),
            }
        }
        // The second `?` of `g??` starts no search.
        if command.name != "?" || command.operator != Some(Operator::Case(Case::Rot13)) {
            self.read_argument(command)?;
        }
        if command.name == "gr" && !has_operator && AFTER_GR.contains(&&*command.argument) {
            command.name += &std::mem::take(&mut command.argument);
        }
        Ok(())
    }

    /// A number after `z` is a height before `<CR>`, and else multiplies the count of a sideways scroll.
    fn read_scroll_count(&self, command: &mut Command, digit: Key) -> Result<()> {
        let key = self.read_count(command, digit, || self.raw_key())?.to_string();
        command.name = match key.as_str() {
            "<CR>" => "z{height}<CR>".into(),
            "h" | "l" | "<Left>" | "<Right>" => format!("z{key}"),
            _ => return Err(Error::Beep),
        };
        Ok(())
    }

    /// For `=`, it asks for the expression too.
    pub(crate) fn read_register_name(&self) -> Result<char> {
        let name = self.raw_key()?.char().filter(|name| registers::is_readable(*name)).ok_or(Error::Beep)?;
        if name == '=' {
            self.read_expression()?;
        }
        Ok(name)
    }

    pub(crate) fn read_expression(&self) -> Result<()> {
        let expression = self.read_command_line("=", "")?.ok_or(Error::Beep)?;
        if !expression.is_empty() {
            self.session.registers.expression.replace(expression);
        }
        Ok(())
    }

    fn read_argument(&self, command: &mut Command) -> Result<()> {
        if matches!(&*command.name, "/" | "?") {
            command.argument = self.read_command_line(&command.name, "")?.ok_or(Error::Beep)?;
            command.add_line(&command.argument.clone());
        } else if TAKING_A_CHARACTER.contains(&&*command.name) {
            match self.further_key(command)? {
                Key::ESCAPE | Key::INTERRUPT => command.name = Key::IGNORE.to_string(),
                key if [Key::control('V'), Key::control('Q')].contains(&key) && command.name.ends_with('r') => {
                    let literal = self.read_literal()?;
                    command.keys.extend(
                        literal
                            .chars()
                            .flat_map(|c| format!("U{:08x}", u32::from(c)).into_bytes())
                            .map(|it| Key::of(it.into())),
                    );
                    // The second character marks it as quoted.
                    command.argument = literal + "\x16";
                }
                key if key == Key::control('K') && command.name.ends_with(['f', 'F', 't', 'T', 'r']) => {
                    command.argument = self.read_digraph()?.filter(|it| it.chars().count() == 1).ok_or(Error::Beep)?;
                    command.keys.pop();
                    command.keys.extend(command.argument.chars().map(Key::of));
                }
                key => command.argument = key.char().ok_or(Error::Beep)?.into(),
            }
        }
        Ok(())
    }

    /// What follows `<Cmd>` in a mapping.
    pub(crate) fn read_mapped_command(&self, command: &mut Command) -> Result<String> {
        let mut keys = Vec::new();
        loop {
            if !self.has_typeahead() {
                fail!("E5520: <Cmd> mapping must end with <CR>");
            }
            match self.further_key(command)? {
                Key::ENTER => return Ok(encode(&keys).replace(&encode(&crate::keys::parse("<SNR>")), "<SNR>")),
                key => keys.push(key),
            }
        }
    }
}
