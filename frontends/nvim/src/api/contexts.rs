//! Saving and restoring a session's registers, jumps and buffers, and the global variables.

use ropewalk_vi::{Dict, Value};

use super::{Answer, Call};
use crate::codec::Options;

const TYPES: [&str; 6] = ["regs", "jumps", "bufs", "gvars", "sfuncs", "funcs"];
const REGISTERS: &str = "0123456789abcdefghijklmnopqrstuvwxyz-";

api!(
    /// The items are plain values and not Neovim's ShaDa entries, so only `nvim_load_context` here reads them.
    /// Functions are not saved.
    #[api(since = 6)]
    fn nvim_get_context(call: &Call, opts: Options) -> Answer<Dict> {
        opts.allow(&["types"])?;
        let mut wanted = Vec::new();
        for kind in opts.get("types").map_or(Ok(Vec::new()), |types| types.list().map(|list| list.to_vec()))? {
            let kind = kind.string()?;
            if !TYPES.contains(&&*kind) {
                invalid!("Invalid 'type': '{kind:.100}'");
            }
            wanted.push(kind);
        }
        let context = Dict::default();
        for kind in TYPES.into_iter().filter(|kind| *kind != "sfuncs") {
            let is_wanted = wanted.is_empty() || wanted.iter().any(|it| **it == *kind);
            context.set(kind, if is_wanted { gather(call, kind)? } else { Vec::new() }.into_iter().collect());
        }
        Ok(context)
    }

    /// The jump list is not restored.
    #[api(since = 6)]
    fn nvim_load_context(call: &Call, dict: Options) -> Answer<Value> {
        let items = |kind| dict.get(kind).map_or(Ok(Vec::new()), |items| items.list().map(|list| list.to_vec()));
        for register in items("regs")? {
            call.call_function(&"setreg".into(), &register.list()?.to_vec())?;
        }
        for name in items("bufs")? {
            call.open_file(std::path::Path::new(&*name.string()?))?;
        }
        for variable in items("gvars")? {
            let [name, value] = &variable.list()?.to_vec()[..] else { invalid!("A variable is a name and a value") };
            super::variables::swap(&call.editor.globals.global, &name.string()?, Some(value.clone()))?;
        }
        Ok(Value::Null)
    }
);

fn gather(call: &Call, kind: &str) -> Answer<Vec<Value>> {
    Ok(match kind {
        "regs" => {
            let mut saved = Vec::new();
            for name in REGISTERS.chars().map(|name| Value::from(name.to_string())) {
                let info = call.call_function(&"getreginfo".into(), std::slice::from_ref(&name))?;
                saved.extend((!info.as_dict()?.is_empty()).then(|| Value::from_iter([name, info])));
            }
            saved
        }
        "jumps" => call.evaluate("getjumplist()[0]")?.list()?.to_vec(),
        "bufs" => {
            call.evaluate("getbufinfo(#{buflisted: 1})->map('v:val.name')->filter('v:val != \"\"')")?.list()?.to_vec()
        }
        "gvars" => {
            let variables = call.editor.globals.global.entries().into_iter();
            let data = variables.filter(|(_, value)| !matches!(value, Value::Func(_)));
            data.map(|(name, value)| Value::from_iter([name.into(), value])).collect()
        }
        _ => Vec::new(),
    })
}
