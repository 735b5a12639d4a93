//! Mappings.

use std::rc::Rc;

use ropewalk_vi::keys::Mapping;
use ropewalk_vi::{Buffer, Dict};

use super::{Answer, Call, Failure, dict};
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
        call.remove_mapping(None, &mode, &lhs).map_err(Failure::plain)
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
        call.remove_mapping(Some(&buffer), &mode, &lhs).map_err(Failure::plain)
    }
);

fn set(call: &Call, buffer: Option<&Buffer>, mode: &str, lhs: &str, rhs: &str, opts: &Options) -> Answer<()> {
    opts.allow(&["noremap", "silent", "expr", "nowait", "unique", "script", "desc"])?;
    let mapping = Mapping {
        lhs: lhs.into(),
        rhs: rhs.into(),
        mode: String::new(),
        noremap: opts.flag("noremap")? || opts.flag("script")?,
        silent: opts.flag("silent")?,
        expr: opts.flag("expr")?,
        nowait: opts.flag("nowait")?,
        description: opts.string("desc")?.unwrap_or_default().to_string(),
    };
    call.set_mapping(buffer, mode, mapping, opts.flag("unique")?).map_err(Failure::plain)
}

fn list(call: &Call, buffer: Option<&Buffer>, mode: &str) -> Vec<Dict> {
    let describe = |mapping: Mapping| {
        let described = dict([
            ("lhs", mapping.lhs.into()),
            ("rhs", mapping.rhs.into()),
            ("mode", mapping.mode.into()),
            ("noremap", mapping.noremap.into()),
            ("silent", mapping.silent.into()),
            ("expr", mapping.expr.into()),
            ("nowait", mapping.nowait.into()),
            ("buffer", buffer.map_or(0, |buffer| buffer.number).into()),
        ]);
        ["lnum", "script", "sid"].into_iter().for_each(|key| described.set(key, false.into()));
        if !mapping.description.is_empty() {
            described.set("desc", mapping.description.into());
        }
        described
    };
    call.mappings(buffer, mode).into_iter().map(describe).collect()
}
