//! A command as a dictionary, as `nvim_parse_cmd` gives one and `nvim_cmd` takes it.

use super::{Meaning, Written, read};
use crate::ex::quickfix::vimgrep;
use crate::ex::table::{End, Unit, takes};
use crate::ex::{BLANKS, leading_number, split_at_blank};
use crate::{Dict, Result, Value, Vi, fail};

/// The modifiers that are either there or not.
const FLAGS: &str = "\
    browse confirm hide horizontal keepalt keepjumps keepmarks keeppatterns lockmarks noautocmd noswapfile sandbox \
    unsilent vertical";
const SPLITS: [&str; 6] = ["aboveleft", "belowright", "topleft", "botright", "leftabove", "rightbelow"];
/// The built-in commands that take several files. The others take all their text for one.
const MANY_FILES: &str = "args argadd argdelete argedit argglobal arglocal drop next snext runtime";

/// What a command may be written with.
struct Shape {
    name: String,
    takes: u16,
    unit: Unit,
    end: End,
    /// As for `-nargs`.
    arguments: String,
    is_user: bool,
}

impl Shape {
    fn of(vi: &Vi, written: &Written) -> Result<Self> {
        let end = written.end();
        let statement = ropewalk_script::statement_names().find(|name| name.starts_with(written.name));
        let (name, (takes, unit), arguments) = match (&written.meaning, statement.filter(|_| !written.name.is_empty()))
        {
            (Ok(Meaning::BuiltIn(command)), _) => (command.name().into(), (command.takes, command.unit), None),
            (Ok(Meaning::User(command)), _) => (command.name.clone(), command.takes(), Some(command.arguments.clone())),
            (Ok(Meaning::Jump), _) => (String::new(), (takes::RANGE, Unit::Line), None),
            (Err(_), Some(_)) => (vi.full_command_name(written.name), (takes::BANG | takes::TEXT, Unit::Line), None),
            (Err(error), None) => return Err(error.clone()),
        };
        let is_one = takes & takes::FILE != 0 && end == End::Bar && !MANY_FILES.split(' ').any(|it| it == name);
        let usual = match (takes & takes::TEXT != 0, takes & takes::NEEDS != 0, is_one) {
            (false, ..) => "0",
            (_, false, false) => "*",
            (_, false, true) => "?",
            (_, true, false) => "+",
            (_, true, true) => "1",
        };
        let is_user = arguments.is_some();
        Ok(Self {
            name,
            takes,
            unit,
            end,
            arguments: arguments.filter(|it| !it.is_empty()).unwrap_or(usual.into()),
            is_user,
        })
    }

    fn has(&self, flag: u16) -> bool {
        self.takes & flag != 0
    }

    fn address_name(&self) -> &'static str {
        match self.unit {
            _ if !self.has(takes::RANGE) => "none",
            Unit::Line => "line",
            Unit::Buffer => "buf",
            Unit::LoadedBuffer => "load",
            Unit::Window => "win",
            Unit::Tab => "tab",
            Unit::Argument => "arg",
            Unit::Entry => "qf",
            Unit::Count | Unit::Unsigned => "?",
        }
    }

    fn words(&self, mut text: &str) -> Vec<String> {
        let mut words = Vec::new();
        while !text.is_empty() {
            let is_last = matches!(&*self.arguments, "1" | "?") || self.name.ends_with("map") && words.len() == 1;
            let (word, rest) = if is_last { (text, "") } else { split_at_blank(text) };
            words.push(if is_last { word.into() } else { word.replace("\\ ", " ").replace("\\\\", "\\") });
            text = rest.trim_start_matches(BLANKS);
        }
        words
    }

    /// An argument as it must be written to stay one, and to start no other command.
    fn escaped(&self, word: &str, expands_names: bool) -> String {
        let is_file = self.has(takes::FILE) && self.end == End::Bar && !(expands_names && word.starts_with(['+', '!']));
        let is_one_of_many = self.is_user && matches!(&*self.arguments, "*" | "+");
        let mut written = String::new();
        for c in word.chars() {
            let is_escaped = written.ends_with('\\') && expands_names;
            let is_special = match c {
                '|' => matches!(self.end, End::Bar | End::Key | End::Keys),
                '"' => matches!(self.end, End::Bar | End::Key),
                ' ' | '\t' => is_file || is_one_of_many,
                _ => is_file && !expands_names && "\\%#*?[]$~`<+".contains(c),
            };
            written.extend((is_special && !is_escaped).then_some('\\').into_iter().chain([c]));
        }
        written
    }
}

impl Vi<'_> {
    /// The first command of a line.
    pub fn parse_command(&self, mut line: &str) -> Result<Dict> {
        let modifiers = Dict::default();
        FLAGS.split(' ').chain(["silent", "emsg_silent"]).for_each(|name| modifiers.set(name, Value::Bool(false)));
        ["tab", "verbose"].into_iter().for_each(|name| modifiers.set(name, Value::Number(-1)));
        modifiers.set("split", "".into());
        modifiers.set("filter", Value::dict([("pattern", "".into()), ("force", Value::Bool(false))]));
        let (written, shape) = loop {
            let written = read(self, line);
            let shape = Shape::of(self, &written)?;
            if shape.end != End::Command || shape.name == "hide" && written.argument(self).is_empty() {
                break (written, shape);
            }
            line = self.parse_modifier(&written, &shape, &modifiers)?;
        };
        let end = ropewalk_script::extent(self, line).min(line.len());
        let start = line.len() - written.rest.len();
        let argument = match written.meaning {
            Ok(_) => written.argument(self),
            Err(_) => line.get(start..end).unwrap_or_default().trim().into(),
        };
        if shape.name.is_empty() && written.range.is_empty() {
            fail!("Parsing command-line");
        }
        let call = written.call(self, &argument, shape.takes, shape.unit)?;
        let magic = [("file", shape.has(takes::FILE)), ("bar", matches!(shape.end, End::Bar | End::Key | End::Keys))];
        let parsed = Value::dict([
            ("cmd", shape.name.as_str().into()),
            ("bang", Value::Bool(written.bang)),
            ("args", shape.words(call.argument).into_iter().collect()),
            ("addr", shape.address_name().into()),
            ("nargs", shape.arguments.as_str().into()),
            ("nextcmd", line[end..].trim_start_matches(['|', ' ', '\t']).into()),
            ("magic", Value::dict(magic.map(|(key, is_on)| (key, Value::Bool(is_on))))),
            ("mods", modifiers.into()),
        ])
        .as_dict()?;
        if shape.has(takes::RANGE) && call.addresses > 0 {
            parsed.set("range", [call.first, call.last].into_iter().skip(2 - call.addresses).collect());
        }
        if shape.has(takes::COUNT) {
            let after_register = call.register.and_then(|name| argument.strip_prefix(name)).unwrap_or(&argument);
            let count =
                if shape.unit == Unit::Line { leading_number(after_register.trim_start()).0 } else { call.count() };
            count.into_iter().for_each(|count| parsed.set("count", count.into()));
        }
        if shape.has(takes::REGISTER) {
            parsed.set("reg", String::from_iter(call.register).into());
        }
        Ok(parsed)
    }

    /// Notes one in `modifiers`, and returns what follows it.
    fn parse_modifier<'a>(&self, written: &Written<'a>, shape: &Shape, modifiers: &Dict) -> Result<&'a str> {
        let count = self.resolve(&written.range, shape.unit)?.pop();
        match &*shape.name {
            "filter" => {
                let (pattern, _, rest) = vimgrep::split(written.rest.trim_start())?;
                modifiers
                    .set("filter", Value::dict([("pattern", pattern.into()), ("force", Value::Bool(written.bang))]));
                return Ok(rest);
            }
            name @ ("tab" | "verbose") => modifiers.set(name, count.unwrap_or(self.current_of(shape.unit)).into()),
            "leftabove" => modifiers.set("split", "aboveleft".into()),
            "rightbelow" => modifiers.set("split", "belowright".into()),
            name if SPLITS.contains(&name) => modifiers.set("split", name.into()),
            name => modifiers.set(name, Value::Bool(true)),
        }
        if shape.name == "silent" && written.bang {
            modifiers.set("emsg_silent", Value::Bool(true));
        }
        Ok(written.rest)
    }

    /// The line that runs a command which is given as such a dictionary.
    pub fn write_command(&self, command: &Dict) -> Result<String> {
        let name = field(command, "cmd").map_or(Ok("".into()), |name| name.string())?;
        let mut written = read(self, &name);
        if written.meaning.is_err() && self.has_autocommands("CmdUndefined") {
            self.fire_about("CmdUndefined", &name, &self.buffer())?;
            written = read(self, &name);
        }
        let Some(shape) = Shape::of(self, &written).ok().filter(|_| written.name == &*name) else {
            fail!("Command not found: {name}");
        };
        let range = field(command, "range").map_or(Ok(Vec::new()), |range| range.list().map(|list| list.to_vec()))?;
        let words = field(command, "args").map_or(Ok(Vec::new()), |words| words.list().map(|list| list.to_vec()))?;
        let count = field(command, "count").map(|count| count.number()).transpose()?.filter(|count| *count >= 0);
        let register = field(command, "reg").map_or(Ok("".into()), |register| register.string())?;
        let has_bang = is_on(command, "bang")?;
        let uses = [
            (!range.is_empty(), takes::RANGE, "range"),
            (has_bang, takes::BANG, "bang"),
            (!register.is_empty(), takes::REGISTER, "register"),
            (count.is_some(), takes::COUNT | takes::RANGE, "count"),
        ];
        if let Some((.., what)) = uses.iter().find(|(is_used, flag, _)| *is_used && !shape.has(*flag)) {
            fail!("Command cannot accept {what}: {name}");
        } else if name.is_empty() && range.is_empty() {
            fail!("Invalid 'cmd': expected non-empty String");
        } else if range.len() > 2 || range.iter().any(|it| !matches!(it, Value::Number(0..))) {
            fail!("Invalid 'range': expected at most two numbers that are not negative");
        } else if words.len() > 1 && shape.is_user && matches!(&*shape.arguments, "1" | "?") {
            fail!("Wrong number of arguments");
        }
        let mut line = field(command, "mods").map_or(Ok(String::new()), |it| write_modifiers(&it))?;
        // A count of lines follows the name. Any other is the same as a range.
        let trailing_count = count.filter(|_| shape.unit == Unit::Line && shape.has(takes::COUNT));
        match count.filter(|_| trailing_count.is_none()) {
            Some(count) => line += &count.to_string(),
            None => line += &range.iter().map(Value::display).collect::<Vec<_>>().join(","),
        }
        line.extend([&*name, if has_bang { "!" } else { "" }]);
        let magic = field(command, "magic").and_then(|magic| magic.as_dict().ok()).unwrap_or_default();
        let expands_names = field(&magic, "file").is_none() || is_on(&magic, "file")? || !shape.has(takes::FILE);
        let mut parts: Vec<_> = Some(register.to_string()).filter(|it| !it.is_empty()).into_iter().collect();
        parts.extend(trailing_count.map(|count| count.to_string()));
        for word in words {
            let word = if let Value::Bool(flag) = word { u8::from(flag).to_string().into() } else { word.string()? };
            if word.contains('\n') && shape.end != End::Line {
                fail!("Invalid command arg: it has a line break");
            }
            parts.push(shape.escaped(&word, expands_names));
        }
        Ok(parts.iter().fold(line, |line, part| line + " " + part))
    }
}

fn field(dict: &Dict, key: &str) -> Option<Value> {
    dict.get(key).filter(|value| !matches!(value, Value::Null))
}

fn is_on(dict: &Dict, key: &str) -> Result<bool> {
    field(dict, key).map_or(Ok(false), |value| value.is_true())
}

/// Each with a blank after it.
fn write_modifiers(given: &Value) -> Result<String> {
    // An empty table of Lua's is a list.
    let modifiers = given.as_dict().unwrap_or_default();
    let mut line = String::new();
    for (name, value) in modifiers.entries() {
        let word = match (&*name, value) {
            (_, Value::Null | Value::Bool(false)) | ("tab" | "verbose", Value::Number(..0)) => continue,
            ("tab" | "verbose", Value::Number(count)) => format!("{count}{name}"),
            ("split", Value::String(side)) if side.is_empty() || SPLITS.contains(&&*side) => side.to_string(),
            ("filter", Value::Dict(filter)) => match field(&filter, "pattern").map(|it| it.display()) {
                Some(pattern) if !pattern.is_empty() => {
                    format!("filter{} \x01{pattern}\x01", if is_on(&filter, "force")? { "!" } else { "" })
                }
                _ => continue,
            },
            ("emsg_silent", _) => "silent!".into(),
            (name, _) if name == "silent" || FLAGS.split(' ').any(|flag| flag == name) => name.into(),
            _ => fail!("Invalid 'mods.{name}'"),
        };
        line.extend([&word, " "]);
    }
    Ok(line)
}
