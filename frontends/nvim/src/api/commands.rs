//! User commands.

use std::rc::Rc;

use ropewalk_vi::ex::user::UserCommand;
use ropewalk_vi::{Buffer, Dict, Value};

use super::{Answer, Call, Failure};
use crate::codec::{Options, Text};

api!(
    /// `preview` is never called, and warns once.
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
    opts.allow(&[
        "nargs",
        "range",
        "count",
        "bang",
        "bar",
        "register",
        "addr",
        "complete",
        "force",
        "desc",
        "keepscript",
        "preview",
    ])?;
    let (definition, callback) = match command {
        Value::String(definition) => (definition.clone(), None),
        Value::Func(_) => (opts.string("desc")?.unwrap_or_default(), Some(command.clone())),
        _ => invalid!("Invalid 'command': expected Function or String"),
    };
    let (completion, completer) = match opts.get("complete") {
        Some(function @ Value::Func(_)) => (None, Some(function)),
        _ => (opts.string("complete")?.map(|kind| kind.to_string()), None),
    };
    if !name.starts_with(|c: char| c.is_ascii_uppercase()) {
        invalid!("Invalid command name (must start with uppercase): '{name:.100}'");
    }
    if opts.get("preview").is_some() {
        call.warn_once("A user command's preview is not shown in Ropewalk");
    }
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
        callback,
        completion,
        completer,
        keeps_script: opts.flag("keepscript")?,
        ..UserCommand::default()
    };
    call.add_user_command(buffer, command, opts.flag_or("force", true)?).map_err(Failure::plain)
}

fn delete(call: &Call, buffer: Option<&Buffer>, name: &str) -> Answer<()> {
    let missing = || Failure::exception(format!("Invalid command (not found): {name:.100}"));
    call.remove_user_command(buffer, name).then_some(()).ok_or_else(missing)
}

fn list(call: &Call, buffer: Option<&Buffer>, opts: &Options) -> Answer<Dict> {
    if opts.flag("builtin")? {
        invalid!("builtin=true not implemented");
    }
    let text = |text: Option<String>| text.map_or(Value::Null, Value::from);
    let describe = |command: Rc<UserCommand>| {
        let mut completion = command.completion.iter().flat_map(|given| given.splitn(2, ',')).map(String::from);
        let fields = [
            ("name", command.name.as_str().into()),
            ("definition", command.definition.as_str().into()),
            ("nargs", command.nargs().into()),
            ("bang", Value::Bool(command.takes_bang)),
            ("bar", Value::Bool(command.ends_at_bar)),
            ("register", Value::Bool(command.takes_register)),
            ("range", text(command.range.clone())),
            ("count", text(command.count.map(|count| count.to_string()))),
            ("addr", text(command.address.clone())),
            ("complete", command.completer.clone().unwrap_or_else(|| text(completion.next()))),
            ("complete_arg", text(completion.next())),
            ("keepscript", Value::Bool(command.keeps_script)),
            ("script_id", command.origin.id().unwrap_or(0).into()),
        ];
        // Lua would see a null as `vim.NIL`, which is true.
        let is_given = |(_, value): &(&str, Value)| call.channel.is_some() || !matches!(value, Value::Null);
        let callback = command.callback.clone().map(|function| ("callback", function));
        (command.name.clone(), Value::dict(fields.into_iter().filter(is_given).chain(callback)))
    };
    Ok(Value::dict(call.user_commands(buffer).into_iter().map(describe)).as_dict()?)
}
