//! Mappings.

use std::rc::Rc;

use ropewalk_vi::keys::{Entry, Mapping, Modes};
use ropewalk_vi::{Buffer, Dict, Value};

use super::{Answer, Call, Failure};
use crate::codec::{Options, Text};

api!(
    #[api(since = 3)]
    fn nvim_get_keymap(call: &Call, mode: Text) -> Answer<Vec<Dict>> {
        Ok(list(call, None, &mode))
    }

    #[api(since = 6)]
    fn nvim_set_keymap(call: &Call, mode: Text, lhs: Text, rhs: Text, opts: Options) -> Answer<()> {
        set(call, None, &mode, &lhs, &rhs, &opts)
    }

    #[api(since = 6)]
    fn nvim_del_keymap(call: &Call, mode: Text, lhs: Text) -> Answer<()> {
        delete(call, None, &mode, &lhs)
    }

    #[api(since = 3)]
    fn nvim_buf_get_keymap(call: &Call, buffer: Rc<Buffer>, mode: Text) -> Answer<Vec<Dict>> {
        Ok(list(call, Some(&buffer), &mode))
    }

    #[api(since = 6)]
    fn nvim_buf_set_keymap(
        call: &Call,
        buffer: Rc<Buffer>,
        mode: Text,
        lhs: Text,
        rhs: Text,
        opts: Options,
    ) -> Answer<()> {
        set(call, Some(&buffer), &mode, &lhs, &rhs, &opts)
    }

    #[api(since = 6)]
    fn nvim_buf_del_keymap(call: &Call, buffer: Rc<Buffer>, mode: Text, lhs: Text) -> Answer<()> {
        delete(call, Some(&buffer), &mode, &lhs)
    }
);

fn set(call: &Call, buffer: Option<&Buffer>, mode: &str, lhs: &str, rhs: &str, opts: &Options) -> Answer<()> {
    opts.allow(&["noremap", "silent", "expr", "nowait", "unique", "script", "desc", "callback", "replace_keycodes"])?;
    if opts.flag("replace_keycodes")? && !opts.flag("expr")? {
        invalid!(r#""replace_keycodes" requires "expr""#);
    }
    let callback = match opts.get("callback") {
        None => None,
        Some(function @ Value::Func(_)) => Some(call.new_mapping_callback(function)),
        Some(_) => invalid!("Invalid 'callback': expected Function"),
    };
    let mapping = Mapping {
        lhs: lhs.into(),
        rhs: rhs.into(),
        callback,
        replace_keycodes: opts.flag("replace_keycodes")?,
        modes: Modes::named(mode).map_err(Failure::plain)?,
        noremap: opts.flag("noremap")?,
        script: opts.flag("script")?,
        silent: opts.flag("silent")?,
        expr: opts.flag("expr")?,
        nowait: opts.flag("nowait")?,
        description: opts.string("desc")?.unwrap_or_default().to_string(),
        ..Mapping::default()
    };
    call.set_mapping(buffer, mapping, opts.flag("unique")?).map_err(Failure::plain)
}

fn delete(call: &Call, buffer: Option<&Buffer>, mode: &str, lhs: &str) -> Answer<()> {
    Modes::named(mode).and_then(|modes| call.remove_mapping(buffer, modes, lhs)).map_err(Failure::plain)
}

fn list(call: &Call, buffer: Option<&Buffer>, mode: &str) -> Vec<Dict> {
    let describe = |entry: Rc<Entry>| {
        let described = entry.describe();
        described.set("lhs", entry.mapping.lhs.as_str().into());
        if entry.mapping.callback.is_none() {
            described.set("rhs", entry.rhs_notation().into());
        }
        for key in ["buf", "buffer"] {
            described.set(key, buffer.map_or(0, |buffer| buffer.number).into());
        }
        described
    };
    call.mappings(buffer, Modes::named(mode).unwrap_or_default()).into_iter().map(describe).collect()
}
