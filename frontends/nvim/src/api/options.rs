//! Options.

use std::rc::Rc;

use ropewalk_vi::options::{Level, Scope};
use ropewalk_vi::{Buffer, Dict, Opt, Value, Window};

use super::{Answer, Call, Failure, dict};
use crate::codec::{Options, Text};

api!(
    #[api(since = 1, deprecated = 11, was = "vim_get_option")]
    fn nvim_get_option(call: &Call, name: Text) -> Answer<Value> {
        Ok(call.option_value(named(&name, None)?, Level::Global))
    }

    #[api(since = 1, deprecated = 11, was = "vim_set_option")]
    fn nvim_set_option(call: &Call, name: Text, value: Value) -> Answer<()> {
        let option = named(&name, None)?;
        Ok(call.set_option_value(option, Level::Global, checked(option, &name, value)?)?)
    }

    #[api(since = 9)]
    fn nvim_get_option_value(call: &Call, name: Text, opts: Options) -> Answer<Value> {
        let option = named(&name, None)?;
        let target = Target::of(call, option, &opts)?;
        let Some(file_type) = opts.string("filetype")? else {
            return target.enter(call, || Ok(call.option_value(option, target.level)));
        };
        if opts.0.len() > 1 {
            invalid!("cannot use 'filetype' with 'scope', 'buf' or 'win'");
        }
        let buffer = call.create_buffer(false, true)?;
        let value = call.in_buffer(&buffer, || {
            call.set_option_value(Opt::FileType, Level::Local, file_type.into())?;
            Ok(call.option_value(option, Level::Both))
        });
        call.delete_buffer(&buffer, true)?;
        Ok(value?)
    }

    #[api(since = 9)]
    fn nvim_set_option_value(call: &Call, name: Text, value: Value, opts: Options) -> Answer<()> {
        let option = named(&name, None)?;
        let target = Target::of(call, option, &opts)?;
        let value = checked(option, &name, value)?;
        // Setting an option of one window leaves the others' alone, but holds for every buffer that it shows.
        let window = target.window.as_ref().filter(|_| target.level == Level::Both);
        let level = if window.is_some() || target.buffer.is_some() { Level::Local } else { target.level };
        target.enter(call, || call.set_option_value(option, level, value))?;
        window.inspect(|window| window.keep_option(option));
        Ok(())
    }

    #[api(since = 1, deprecated = 11, was = "buffer_get_option")]
    fn nvim_buf_get_option(call: &Call, buffer: Rc<Buffer>, name: Text) -> Answer<Value> {
        let option = named(&name, Some(Scope::Buffer))?;
        Ok(call.in_buffer(&buffer, || Ok(call.option_value(option, Level::Both)))?)
    }

    #[api(since = 1, deprecated = 11, was = "buffer_set_option")]
    fn nvim_buf_set_option(call: &Call, buffer: Rc<Buffer>, name: Text, value: Value) -> Answer<()> {
        let option = named(&name, Some(Scope::Buffer))?;
        let value = checked(option, &name, value)?;
        Ok(call.in_buffer(&buffer, || call.set_option_value(option, Level::Local, value))?)
    }

    #[api(since = 1, deprecated = 11, was = "window_get_option")]
    fn nvim_win_get_option(call: &Call, window: Rc<Window>, name: Text) -> Answer<Value> {
        let option = named(&name, Some(Scope::Window))?;
        Ok(call.in_window(&window, || call.option_value(option, Level::Both)))
    }

    #[api(since = 1, deprecated = 11, was = "window_set_option")]
    fn nvim_win_set_option(call: &Call, window: Rc<Window>, name: Text, value: Value) -> Answer<()> {
        let option = named(&name, Some(Scope::Window))?;
        let value = checked(option, &name, value)?;
        call.in_window(&window, || call.set_option_value(option, Level::Local, value))?;
        window.keep_option(option);
        Ok(())
    }

    #[api(since = 7, deprecated = 11)]
    fn nvim_get_option_info(call: &Call, name: Text) -> Answer<Dict> {
        named(&name, None).map(|option| info(call, option))
    }

    /// It tells of the last time that the option was set, wherever that was.
    #[api(since = 11)]
    fn nvim_get_option_info2(call: &Call, name: Text, opts: Options) -> Answer<Dict> {
        let option = named(&name, None)?;
        Target::of(call, option, &opts).map(|_| info(call, option))
    }

    #[api(since = 7)]
    fn nvim_get_all_options_info(call: &Call) -> Answer<Dict> {
        let describe = |option: &Opt| (option.declaration().name, info(call, *option).into());
        Ok(Value::dict(Opt::ALL.iter().map(describe)).as_dict()?)
    }
);

/// Whose value of an option is meant.
struct Target {
    level: Level,
    buffer: Option<Rc<Buffer>>,
    window: Option<Rc<Window>>,
}

impl Target {
    fn of(call: &Call, option: Opt, opts: &Options) -> Answer<Self> {
        opts.allow(&["scope", "buf", "win", "filetype"])?;
        let level = match opts.string("scope")?.as_deref() {
            None => Level::Both,
            Some("local") => Level::Local,
            Some("global") => Level::Global,
            Some(_) => invalid!("Invalid 'scope': expected 'local' or 'global'"),
        };
        let target = Self { level, buffer: opts.handle(call, "buf")?, window: opts.handle(call, "win")? };
        let declared = option.declaration();
        let kind = match declared.scope {
            Scope::Global => "global",
            Scope::Buffer => "buffer-local",
            Scope::Window => "window-local",
        };
        match (target.buffer.is_some(), target.window.is_some()) {
            (true, true) => invalid!("cannot use both 'buf' and 'win'"),
            (true, _) if level == Level::Global => invalid!("cannot use both global 'scope' and 'buf'"),
            (true, _) if declared.scope != Scope::Buffer => {
                invalid!("'buf' cannot be passed for {kind} option '{}'", declared.name)
            }
            (_, true) if declared.scope != Scope::Window => {
                invalid!("'win' cannot be passed for {kind} option '{}'", declared.name)
            }
            _ => Ok(target),
        }
    }

    fn enter<T>(&self, call: &Call, work: impl FnOnce() -> ropewalk_vi::Result<T>) -> Answer<T> {
        Ok(match (&self.buffer, &self.window) {
            (Some(buffer), _) => call.in_buffer(buffer, work),
            (_, Some(window)) => call.in_window(window, work),
            _ => work(),
        }?)
    }
}

fn named(name: &str, scope: Option<Scope>) -> Answer<Opt> {
    let found = Opt::named(name).filter(|option| scope.is_none_or(|scope| option.declaration().scope == scope));
    found.ok_or_else(|| Failure::validation(format!("Invalid option name: '{name:.100}'")))
}

fn checked(option: Opt, name: &str, value: Value) -> Answer<Value> {
    match ((option.declaration().default)(), &value) {
        (_, Value::Null) if option.declaration().falls_back => Ok(value),
        (Value::Bool(_), Value::Bool(_) | Value::Number(0 | 1)) => Ok(Value::Bool(value.is_true()?)),
        (Value::Number(_), Value::Number(_)) | (Value::String(_), Value::String(_)) => Ok(value),
        (Value::Bool(_), _) => invalid!("Option '{name}' requires a Boolean value"),
        (Value::Number(_), _) => invalid!("Option '{name}' requires an integer value"),
        _ => invalid!("Option '{name}' requires a string value"),
    }
}

fn info(call: &Call, option: Opt) -> Dict {
    let (declared, default) = (option.declaration(), (option.declaration().default)());
    let kind = match default {
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        _ => "string",
    };
    let scope = match declared.scope {
        Scope::Global => "global",
        Scope::Buffer => "buf",
        Scope::Window => "win",
    };
    let setter = call.option_setter(option);
    let (script, line) = setter.unwrap_or_default();
    dict([
        ("name", declared.name.into()),
        ("shortname", declared.short.into()),
        ("type", kind.into()),
        ("scope", scope.into()),
        ("global_local", Value::Bool(declared.falls_back)),
        ("default", default),
        ("commalist", Value::Bool(option.is_comma_list())),
        ("flaglist", Value::Bool(option.is_flag_list())),
        ("allows_duplicates", Value::Bool(!option.is_comma_list())),
        ("was_set", Value::Bool(setter.is_some())),
        ("last_set_sid", script.into()),
        ("last_set_linenr", line.into()),
        ("last_set_chan", 0_i64.into()),
    ])
}
