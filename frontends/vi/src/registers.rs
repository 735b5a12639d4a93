//! Registers. Each session has its own.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::Rc;

use unicode_width::UnicodeWidthStr;

use crate::cell::RefCell;
use crate::{Error, Opt, Result, Session, Shape, Value, Vi, fail};

#[derive(Default)]
pub struct Registers {
    stored: RefCell<BTreeMap<char, Rc<Register>>>,
    /// The one that `"` stands for.
    last_written: Cell<Option<char>>,
    pub(crate) expression: RefCell<String>,
    /// What has gone into `+` or `*` since a UI last took it for the system's clipboard.
    pub copied: RefCell<Option<Rc<Register>>>,
    /// What last went into either. The system's clipboard holds only text, so this remembers the shape.
    last_copied: RefCell<Option<Rc<Register>>>,
    /// Set while the session has a UI that can read the system's clipboard.
    pub clipboard: RefCell<Option<Rc<dyn Clipboard>>>,
}

/// The clipboard of the machine at which the person sits.
pub trait Clipboard {
    /// `None` if it cannot be read.
    fn read(&self, vi: &Vi) -> Result<Option<String>>;
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Register {
    /// Lines are separated by `\n`. Whole lines end with one too.
    pub text: String,
    pub shape: Shape,
    /// Of a block, in screen columns.
    pub width: usize,
}

impl Register {
    pub(crate) fn chars(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    /// Of whole lines if `text` ends with a line break, as when a script gives a string.
    pub(crate) fn of_string(text: String) -> Self {
        Self { shape: if text.ends_with('\n') { Shape::Lines } else { Shape::Chars }, text, width: 0 }
    }

    /// As `getregtype()`.
    pub(crate) fn type_code(&self) -> String {
        match self.shape {
            Shape::Chars => "v".into(),
            Shape::Lines => "V".into(),
            Shape::Block => format!("\x16{}", self.width),
        }
    }

    /// Its lines as a script sees them, with a line feed for each NUL.
    pub(crate) fn lines_value(&self) -> Value {
        let text = self.text.strip_suffix('\n').filter(|_| self.shape == Shape::Lines).unwrap_or(&self.text);
        text.split('\n').map(|line| line.replace('\0', "\n")).collect()
    }

    pub(crate) fn into_lines(mut self) -> Self {
        self.text.extend((self.shape != Shape::Lines).then_some('\n'));
        Self { text: self.text, shape: Shape::Lines, width: 0 }
    }

    fn append(&mut self, more: &Self) {
        if self.shape == Shape::Block || self.shape == Shape::Chars && more.shape == Shape::Lines {
            self.text.push('\n');
        }
        self.text.push_str(&more.text);
        match (self.shape, more.shape) {
            (_, Shape::Lines) => self.shape = Shape::Lines,
            (Shape::Lines, _) => self.text.push('\n'),
            _ => {}
        }
    }
}

/// The shape whose code starts `text`, with a block's width or else 0, and the rest of the text.
pub(crate) fn parse_type(text: &str) -> Option<((Shape, usize), &str)> {
    let (letter, rest) = text.split_at_checked(1)?;
    Some(match letter {
        "v" | "c" => ((Shape::Chars, 0), rest),
        "V" | "l" => ((Shape::Lines, 0), rest),
        "\x16" | "b" => {
            let after = rest.trim_start_matches(|c: char| c.is_ascii_digit());
            let width = rest[..rest.len() - after.len()].parse::<u32>().unwrap_or(0);
            ((Shape::Block, width as usize), after)
        }
        _ => return None,
    })
}

/// Why an empty register cannot be put or run.
pub(crate) fn empty_error(name: char) -> Error {
    Error::new(match name {
        '.' => "E29: No inserted text yet".into(),
        ':' => "E30: No previous command line".into(),
        '/' => "E35: No previous regular expression".into(),
        '%' => "E32: No file name".into(),
        '#' => "E23: No alternate file".into(),
        _ => format!("E353: Nothing in register {name}"),
    })
}

pub(crate) fn is_writable(name: char) -> bool {
    name.is_ascii_alphanumeric() || "\"-_+*".contains(name)
}

pub(crate) fn is_readable(name: char) -> bool {
    is_writable(name) || ".:/%#=".contains(name)
}

impl Registers {
    /// The one that `"` stands for. Until there is one, it reads register `0`.
    pub(crate) fn unnamed(&self) -> Option<char> {
        self.last_written.get()
    }

    pub(crate) fn make_unnamed(&self, name: char) {
        if is_writable(name) && !matches!(name, '"' | '_') {
            self.last_written.set(Some(name));
        }
    }

    pub(crate) fn clear(&self, name: char) {
        if name == '"' {
            self.last_written.take();
        }
        self.stored.borrow_mut().remove(&if name == '"' { '0' } else { name });
    }

    /// Stores it, or for a capital appends it. Returns the name of the register that holds it.
    fn store(&self, name: char, register: Rc<Register>) -> char {
        let (mut stored, holder) =
            (self.stored.borrow_mut(), if name == '"' { '0' } else { name.to_ascii_lowercase() });
        if matches!(name, '+' | '*') {
            self.copied.replace(Some(register.clone()));
            self.last_copied.replace(Some(register.clone()));
        }
        match stored.get_mut(&holder).filter(|_| name.is_ascii_uppercase()) {
            Some(begun) => Rc::make_mut(begun).append(&register),
            None => drop(stored.insert(holder, register)),
        }
        holder
    }

    pub(crate) fn keep_yanked(&self, name: Option<char>, register: Rc<Register>) {
        self.last_written.set(Some(self.store(name.unwrap_or('0'), register)));
    }

    /// A large delete goes to `1` whatever other register is named, and a small one to `-` if none is.
    pub(crate) fn keep_deleted(&self, name: Option<char>, register: Rc<Register>, is_large: bool, is_small: bool) {
        if name.is_some() {
            self.keep_yanked(name, register.clone());
        }
        if is_large {
            let mut stored = self.stored.borrow_mut();
            for (newer, older) in ('1'..='8').rev().zip(('2'..='9').rev()) {
                match stored.remove(&newer) {
                    Some(moved) => stored.insert(older, moved),
                    None => stored.remove(&older),
                };
            }
            stored.insert('1', register.clone());
            if !name.is_some_and(|name| name.is_ascii_uppercase()) {
                self.last_written.set(Some('1'));
            }
        }
        if is_small && name.is_none() {
            self.keep_yanked(Some('-'), register);
        }
    }
}

impl Session {
    /// The register that 'clipboard' puts in the place of the unnamed one.
    fn clipboard_register(&self) -> Option<char> {
        match &*self.options.string(Opt::Clipboard) {
            "" => None,
            "unnamed" => Some('*'),
            _ => Some('+'),
        }
    }

    /// `v:register`.
    pub(crate) fn register_variable(&self) -> char {
        self.keys.variables.register.get().or_else(|| self.clipboard_register()).unwrap_or('"')
    }
}

impl Vi<'_> {
    /// As [`Self::read_register`], but `=` gives its expression and not the value of that.
    pub(crate) fn read_register_as_written(&self, name: char) -> Result<Option<Register>> {
        match name {
            '=' => Ok(Some(Register::chars(self.session.registers.expression.borrow().clone()))),
            _ => self.read_register(name),
        }
    }

    /// `None` if it is empty. The read-only ones and `=` are worked out.
    pub(crate) fn read_register(&self, name: char) -> Result<Option<Register>> {
        let (session, registers) = (&self.session, &self.session.registers);
        let text = match name {
            '.' => session.keys.insert.last_text(),
            ':' => session.keys.command_line.last_command.borrow().clone(),
            '/' => session.search.pattern().as_deref().unwrap_or_default().into(),
            '%' => session.name_of(&self.buffer()),
            '#' => self.window().alternate.borrow().upgrade().map(|it| session.name_of(&it)).unwrap_or_default(),
            '=' => return self.evaluate_register(),
            '_' => return Ok(Some(Register::default())),
            '+' | '*' if let Some(pasted) = self.read_clipboard()? => return Ok(Some(pasted)),
            _ => {
                let name = if matches!(name, '"' | '@') { registers.unnamed().unwrap_or('0') } else { name };
                return Ok(registers.stored.borrow().get(&name.to_ascii_lowercase()).map(|it| Register::clone(it)));
            }
        };
        Ok((!text.is_empty()).then(|| Register::chars(text)))
    }

    /// The register that a put names. If it names none, that is the unnamed one, or as 'clipboard' says the system's.
    pub(crate) fn register_to_put(&self, name: Option<char>) -> Result<Option<Register>> {
        if name.is_none()
            && self.session.clipboard_register().is_some()
            && let Some(pasted) = self.read_clipboard()?
        {
            return Ok(Some(pasted));
        }
        self.read_register(name.unwrap_or('"'))
    }

    /// Follows a yank or a delete into `name`. If that is none, 'clipboard' may send the text to the system's too.
    pub(crate) fn copy_if_unnamed(&self, name: Option<char>, register: &Rc<Register>) {
        if let (None, Some(clipboard)) = (name, self.session.clipboard_register()) {
            self.session.registers.store(clipboard, register.clone());
        }
    }

    /// `None` if there is no reading it, and the session's own registers must do.
    fn read_clipboard(&self) -> Result<Option<Register>> {
        let registers = &self.session.registers;
        let Some(clipboard) = registers.clipboard.borrow().clone() else { return Ok(None) };
        // A copy that the UI has yet to take is newer than anything that it could read.
        if let Some(copied) = registers.copied.borrow().as_deref() {
            return Ok(Some(copied.clone()));
        }
        let Some(text) = clipboard.read(self)? else { return Ok(None) };
        Ok(Some(match registers.last_copied.borrow().as_deref() {
            Some(ours) if ours.text == text => ours.clone(),
            _ => Register::of_string(text.replace("\r\n", "\n")),
        }))
    }

    fn evaluate_register(&self) -> Result<Option<Register>> {
        let expression = self.session.registers.expression.borrow().clone();
        if expression.is_empty() {
            return Ok(None);
        }
        self.task.check_depth()?;
        let text = match self.evaluate(&expression)? {
            Value::List(lines) => lines.to_vec().iter().map(|line| line.display() + "\n").collect(),
            value @ (Value::Float(_) | Value::Dict(_)) => value.display(),
            value => value.string()?.to_string(),
        };
        Ok(Some(Register::of_string(text)))
    }

    /// A capital appends.
    pub(crate) fn write_register(&self, name: char, mut register: Register) -> Result<()> {
        let registers = &self.session.registers;
        if register.shape == Shape::Lines && !register.text.ends_with('\n') {
            register.text.push('\n');
        } else if register.shape == Shape::Block && register.width == 0 {
            register.width = register.text.split('\n').map(UnicodeWidthStr::width).max().unwrap_or(0);
        }
        match name {
            '_' => {}
            '/' => {
                self.session.search.set_pattern((!register.text.is_empty()).then(|| register.text.into()));
            }
            '=' => drop(registers.expression.replace(register.text)),
            '"' | '@' => registers.keep_yanked(None, Rc::new(register)),
            _ if is_writable(name) => drop(registers.store(name, Rc::new(register))),
            _ => fail!("E354: Invalid register name: '{name}'"),
        }
        Ok(())
    }
}
