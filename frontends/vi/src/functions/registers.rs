//! Functions about registers and macros.

use super::{Arguments, Builtin, empty_list, number};
use crate::registers::{self, Register};
use crate::{Dict, Result, Shape, Value, Vi, fail};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("getreg", 0..=3, get),
    Builtin("getregtype", 0..=1, |vi, a| {
        Ok(vi.read_register_as_written(name_argument(vi, a)?)?.map_or("".into(), |it| it.type_code()).into())
    }),
    Builtin("getreginfo", 0..=1, describe),
    Builtin("setreg", 2..=3, set),
    Builtin("reg_recording", 0..=0, |vi, _| Ok(String::from_iter(vi.session.recording()).into())),
    Builtin("reg_recorded", 0..=0, |vi, _| {
        Ok(String::from_iter(vi.session.keys.normal.macros.last_recorded.get()).into())
    }),
    Builtin("reg_executing", 0..=0, |vi, _| Ok(String::from_iter(vi.session.keys.normal.macros.running.get()).into())),
];

/// Without the argument, that of the command being run.
fn name_argument(vi: &Vi, arguments: Arguments) -> Result<char> {
    let Some(name) = arguments.get(0) else { return Ok(vi.session.register_variable()) };
    Ok(name.string()?.chars().next().filter(|name| *name != '@').unwrap_or('"'))
}

fn get(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let name = name_argument(vi, arguments)?;
    let register = if arguments.flag(1)? { vi.read_register_as_written(name)? } else { vi.read_register(name)? };
    Ok(match (register, arguments.flag(2)?) {
        (register, false) => register.unwrap_or_default().text.replace('\0', "\n").into(),
        (register, true) => register.map_or_else(empty_list, |register| register.lines_value()),
    })
}

fn describe(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let name = name_argument(vi, arguments)?;
    let Some(register) = vi.read_register_as_written(name)? else { return Ok(Value::Dict(Dict::default())) };
    let unnamed = vi.session.registers.unnamed();
    Ok(Value::dict([
        ("regcontents", register.lines_value()),
        ("regtype", register.type_code().into()),
        match name {
            '"' => ("points_to", unnamed.unwrap_or('"').to_string().into()),
            _ => ("isunnamed", Value::Bool(Some(name.to_ascii_lowercase()) == unnamed)),
        },
    ]))
}

/// What `setreg()` is asked to do.
#[derive(Default)]
struct Setting {
    name: char,
    contents: Option<Value>,
    /// With a block's width, or 0 for that of its widest line.
    shape: Option<(Shape, usize)>,
    appends: bool,
    becomes_unnamed: bool,
}

impl Setting {
    fn read_dict(&mut self, fields: &Dict) -> Result<()> {
        self.contents = if fields.is_empty() { Some(empty_list()) } else { fields.get("regcontents") };
        if let Some(code) = fields.get("regtype") {
            let code = code.string()?;
            let Some((shape, "")) = registers::parse_type(&code) else {
                fail!("E475: Invalid value for argument value");
            };
            self.shape = Some(shape);
        }
        if self.name != '"' {
            self.becomes_unnamed = fields.get("isunnamed").map_or(Ok(false), |it| it.is_true())?;
        } else if let Some(target) = fields.get("points_to") {
            self.name = target.string()?.chars().next().unwrap_or('"');
            self.becomes_unnamed = true;
        }
        Ok(())
    }

    fn read_options(&mut self, options: &str) {
        self.appends |= options.contains(['a', 'A']);
        self.becomes_unnamed = options.contains(['u', '"']);
        self.shape = options.char_indices().rev().find_map(|(at, _)| Some(registers::parse_type(&options[at..])?.0));
    }

    /// `None` for a list without lines.
    fn register(&self, contents: &Value) -> Result<Option<Register>> {
        let Value::List(list) = contents else {
            let mut register = Register::of_string(contents.string()?.to_string());
            (register.shape, register.width) = self.shape.unwrap_or((register.shape, 0));
            if register.shape == Shape::Block && register.text.ends_with('\n') {
                register.text.pop();
            }
            return Ok(Some(register));
        };
        let is_one_line = matches!(self.name, '/' | '=');
        if is_one_line && list.len() > 1 {
            fail!("E883: Search pattern and expression register may not contain two or more lines");
        }
        let (shape, width) = self.shape.unwrap_or((Shape::Lines, 0));
        let shape = if is_one_line { Shape::Chars } else { shape };
        let lines =
            list.to_vec().iter().map(|line| Ok(line.string()?.replace('\n', "\0"))).collect::<Result<Vec<_>>>()?;
        let text = lines.join("\n") + if shape == Shape::Lines { "\n" } else { "" };
        Ok((is_one_line || !lines.is_empty()).then_some(Register { text, shape, width }))
    }
}

fn set(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let name = name_argument(vi, arguments)?;
    let mut setting =
        Setting { name: name.to_ascii_lowercase(), appends: name.is_ascii_uppercase(), ..Setting::default() };
    match &arguments[1] {
        Value::Dict(_) if arguments.get(2).is_some() => fail!("E118: Too many arguments for function: setreg"),
        Value::Dict(fields) => setting.read_dict(fields)?,
        contents => {
            setting.contents = Some(contents.clone());
            setting.read_options(&arguments.string(2)?);
        }
    }
    if let Some(contents) = &setting.contents {
        let begun = if setting.appends { vi.read_register_as_written(setting.name)? } else { None };
        match (setting.register(contents)?, begun) {
            (Some(mut register), Some(begun)) => {
                // Only a string goes on in the last line of characters.
                let is_list = matches!(contents, Value::List(_));
                let starts_line = begun.shape == Shape::Block || begun.shape == Shape::Chars && is_list;
                register.text = [&*begun.text, if starts_line { "\n" } else { "" }, &register.text].concat();
                vi.write_register(setting.name, register)?;
            }
            (Some(register), None) => vi.write_register(setting.name, register)?,
            (None, Some(_)) => {}
            (None, None) => vi.session.registers.clear(setting.name),
        }
    }
    if setting.becomes_unnamed {
        vi.session.registers.make_unnamed(setting.name);
    }
    number(0)
}
