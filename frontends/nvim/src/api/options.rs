//! Options.

use std::rc::Rc;

use ropewalk_vi::options::{Level, Scope};
use ropewalk_vi::{Buffer, Dict, Opt, Value, Window};

use super::{Answer, Call, Failure, dict};
use crate::codec::{Options, Text};

api!(
    #[api(since = 1, was = "vim_get_option")]
    fn nvim_get_option(call: &Call, name: Text) -> Answer<Value> {
        Ok(call.option_value(named(&name, None)?, Level::Global))
    }

    #[api(since = 1, was = "vim_set_option")]
    fn nvim_set_option(call: &Call, name: Text, value: Value) -> Answer<()> {
        let option = named(&name, None)?;
        Ok(call.set_option_value(option, Level::Global, checked(option, &name, value)?)?)
    }

    #[api(since = 9)]
    fn nvim_get_option_value(call: &Call, name: Text, opts: Options) -> Answer<Value> {
        Ok(call.option_value(named(&name, None)?, level(&opts)?))
    }

    #[api(since = 9)]
    fn nvim_set_option_value(call: &Call, name: Text, value: Value, opts: Options) -> Answer<()> {
        let option = named(&name, None)?;
        Ok(call.set_option_value(option, level(&opts)?, checked(option, &name, value)?)?)
    }

    #[api(since = 1, was = "buffer_get_option")]
    fn nvim_buf_get_option(call: &Call, buffer: Rc<Buffer>, name: Text) -> Answer<Value> {
        let option = named(&name, Some(Scope::Buffer))?;
        Ok(call.in_buffer(&buffer, || Ok(call.option_value(option, Level::Both)))?)
    }

    #[api(since = 1, was = "buffer_set_option")]
    fn nvim_buf_set_option(call: &Call, buffer: Rc<Buffer>, name: Text, value: Value) -> Answer<()> {
        let option = named(&name, Some(Scope::Buffer))?;
        let value = checked(option, &name, value)?;
        Ok(call.in_buffer(&buffer, || call.set_option_value(option, Level::Local, value))?)
    }

    #[api(since = 1, was = "window_get_option")]
    fn nvim_win_get_option(call: &Call, window: Rc<Window>, name: Text) -> Answer<Value> {
        let option = named(&name, Some(Scope::Window))?;
        Ok(call.in_window(&window, || call.option_value(option, Level::Both)))
    }

    #[api(since = 1, was = "window_set_option")]
    fn nvim_win_set_option(call: &Call, window: Rc<Window>, name: Text, value: Value) -> Answer<()> {
        let option = named(&name, Some(Scope::Window))?;
        let value = checked(option, &name, value)?;
        call.in_window(&window, || call.set_option_value(option, Level::Local, value))?;
        window.keep_option(option);
        Ok(())
    }

    /// Gives the names, the type, the scope and the default.
    #[api(since = 7)]
    fn nvim_get_option_info(_: &Call, name: Text) -> Answer<Dict> {
        named(&name, None).map(info)
    }

    #[api(since = 7)]
    fn nvim_get_all_options_info(_: &Call) -> Answer<Dict> {
        Ok(Value::dict(Opt::ALL.iter().map(|option| (option.declaration().name, info(*option).into()))).as_dict()?)
    }
);

fn named(name: &str, scope: Option<Scope>) -> Answer<Opt> {
    let found = Opt::named(name).filter(|option| scope.is_none_or(|scope| option.declaration().scope == scope));
    found.ok_or_else(|| Failure::validation(format!("Invalid option name: '{name:.100}'")))
}

fn level(opts: &Options) -> Answer<Level> {
    opts.allow(&["scope"])?;
    match opts.string("scope")?.as_deref() {
        None => Ok(Level::Both),
        Some("local") => Ok(Level::Local),
        Some("global") => Ok(Level::Global),
        Some(_) => invalid!("invalid scope: must be 'local' or 'global'"),
    }
}

fn checked(option: Opt, name: &str, value: Value) -> Answer<Value> {
    match ((option.declaration().default)(), &value) {
        (Value::Bool(_), Value::Bool(_) | Value::Number(0 | 1)) => Ok(Value::Bool(value.is_true()?)),
        (Value::Number(_), Value::Number(_)) | (Value::String(_), Value::String(_)) => Ok(value),
        (Value::Bool(_), _) => invalid!("Option '{name}' requires a Boolean value"),
        (Value::Number(_), _) => invalid!("Option '{name}' requires an integer value"),
        _ => invalid!("Option '{name}' requires a string value"),
    }
}

fn info(option: Opt) -> Dict {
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
    dict([
        ("name", declared.name.into()),
        ("shortname", declared.short.into()),
        ("type", kind.into()),
        ("scope", scope.into()),
        ("global_local", Value::Bool(declared.falls_back)),
        ("default", default),
    ])
}
