//! User commands.

use std::rc::Rc;

use ropewalk_vi::ex::user::UserCommand;
use ropewalk_vi::{Buffer, Dict, Value};

use super::{Answer, Call, Failure};
use crate::codec::{Options, Text};

api!(
    /// `command` is a string.
    #[api(since = 9)]
    fn nvim_create_user_command(call: &Call, name: Text, command: Value, opts: Options) -> Answer<()> {
        create(call, None, &name, &command, &opts)
    }

    #[api(since = 9)]
    fn nvim_del_user_command(call: &Call, name: Text) -> Answer<()> {
        delete(call, None, &name)
    }

    #[api(since = 4)]
    fn nvim_get_commands(call: &Call, opts: Options) -> Answer<Dict> {
        list(call, None, &opts)
    }

    #[api(since = 9)]
    fn nvim_buf_create_user_command(
        call: &Call,
        buffer: Rc<Buffer>,
        name: Text,
        command: Value,
        opts: Options,
    ) -> Answer<()> {
        create(call, Some(&buffer), &name, &command, &opts)
    }

    #[api(since = 9)]
    fn nvim_buf_del_user_command(call: &Call, buffer: Rc<Buffer>, name: Text) -> Answer<()> {
        delete(call, Some(&buffer), &name)
    }

    #[api(since = 4)]
    fn nvim_buf_get_commands(call: &Call, buffer: Rc<Buffer>, opts: Options) -> Answer<Dict> {
        list(call, Some(&buffer), &opts)
    }
);

fn create(call: &Call, buffer: Option<&Buffer>, name: &str, command: &Value, opts: &Options) -> Answer<()> {
    opts.allow(&["nargs", "range", "count", "bang", "bar", "register", "addr", "complete", "force", "desc"])?;
    let Value::String(definition) = command else { invalid!("'command' must be a string") };
    let arguments = opts.get("nargs").map_or("0".into(), |count| count.display());
    if !["0", "1", "*", "?", "+"].contains(&&*arguments) {
        invalid!("Invalid value for 'nargs'");
    }
    // `true` asks for the usual default.
    let default = |key, usual: &str| match opts.get(key) {
        None | Some(Value::Bool(false)) => None,
        Some(Value::Bool(true)) => Some(usual.to_string()),
        Some(other) => Some(other.display()),
    };
    let command = UserCommand {
        name: name.into(),
        definition: definition.to_string(),
        arguments,
        range: default("range", "."),
        count: default("count", "0")
            .map(|count| count.parse().map_err(|_| Failure::validation("Invalid value for 'count'")))
            .transpose()?,
        takes_bang: opts.flag("bang")?,
        takes_register: opts.flag("register")?,
        ends_at_bar: opts.flag("bar")?,
        address: opts.string("addr")?.map(|kind| kind.to_string()),
        completion: opts.string("complete")?.map(|kind| kind.to_string()),
        ..UserCommand::default()
    };
    call.add_user_command(buffer, command, opts.flag_or("force", true)?).map_err(Failure::plain)
}

fn delete(call: &Call, buffer: Option<&Buffer>, name: &str) -> Answer<()> {
    let missing = || Failure::exception(format!("No such user-defined command: {name:.100}"));
    call.remove_user_command(buffer, name).then_some(()).ok_or_else(missing)
}

fn list(call: &Call, buffer: Option<&Buffer>, opts: &Options) -> Answer<Dict> {
    if opts.flag("builtin")? {
        invalid!("builtin=true not implemented");
    }
    let text = |text: Option<String>| text.map_or(Value::Null, Value::from);
    let describe = |command: Rc<UserCommand>| {
        let described = Value::dict([
            ("name", command.name.as_str().into()),
            ("definition", command.definition.as_str().into()),
            ("nargs", if command.arguments.is_empty() { "0" } else { &command.arguments }.into()),
            ("bang", Value::Bool(command.takes_bang)),
            ("bar", Value::Bool(command.ends_at_bar)),
            ("register", Value::Bool(command.takes_register)),
            ("range", text(command.range.clone())),
            ("count", text(command.count.map(|count| count.to_string()))),
            ("addr", text(command.address.clone())),
            ("complete", text(command.completion.clone())),
        ]);
        (command.name.clone(), described)
    };
    Ok(Value::dict(call.user_commands(buffer).into_iter().map(describe)).as_dict()?)
}
