//! Functions about mappings, autocommands and scripts.

use std::rc::Rc;

use ropewalk_script::Origin;

use super::{Arguments, Builtin, number};
use crate::ex::text_of;
use crate::keys::{self, Entry, Key, Mapping, Modes};
use crate::{Result, Value, Vi, fail};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("maparg", 1..=4, |vi, a| find_mapping(vi, a, |lhs, wanted| !wanted.is_empty() && lhs == wanted)),
    Builtin("mapcheck", 1..=3, |vi, a| find_mapping(vi, a, |lhs, wanted| lhs.iter().zip(wanted).all(|(a, b)| a == b))),
    Builtin("hasmapto", 1..=3, |vi, a| {
        let wanted = vi.mapping_keys(&a.string(0)?);
        let has_it = |entry: &Entry| wanted.is_empty() || entry.rhs.windows(wanted.len()).any(|part| part == wanted);
        Ok(vi.mappings_here(modes(a)?).iter().any(|(entry, _)| has_it(entry)).into())
    }),
    Builtin("maplist", 0..=1, |vi, a| {
        Ok(vi.mappings_here(Modes::ALL.for_abbreviations(a.flag(0)?)).iter().map(describe).collect())
    }),
    Builtin("mapset", 1..=3, set_mapping),
    Builtin("mapping_callback", 1..=1, |vi, a| vi.run_mapping_callback(a[0].number()?).and(number(0))),
    Builtin("keytrans", 1..=1, |_, a| {
        let Value::String(codes) = &a[0] else { fail!("E1174: String required for argument 1") };
        let notation = keys::notation(&keys::decode(codes));
        Ok(notation.replace(' ', "<Space>").replace('|', "<Bar>").replace('\\', "<Bslash>").into())
    }),
    Builtin("did_filetype", 0..=0, |vi, _| Ok(vi.did_filetype().into())),
    Builtin("eventhandler", 0..=0, |_, _| number(0)),
    Builtin("getscriptinfo", 0..=1, |vi, a| vi.script_info(a.get(0).map_or(Ok(Default::default()), Value::as_dict)?)),
    Builtin("stdpath", 1..=1, standard_path),
];

/// From the arguments `{mode}` and `{abbr}`.
fn modes(arguments: Arguments) -> Result<Modes> {
    Ok(Modes::of_letters(&arguments.string(1)?).for_abbreviations(arguments.flag(2)?))
}

fn describe((entry, is_local): &(Rc<Entry>, bool)) -> Value {
    let described = entry.describe();
    described.set("buffer", (*is_local).into());
    described.into()
}

fn find_mapping(vi: &Vi, arguments: Arguments, fits: fn(&[Key], &[Key]) -> bool) -> Result<Value> {
    let wanted = vi.mapping_keys(&arguments.string(0)?);
    let found = vi.mappings_here(modes(arguments)?).into_iter().find(|(entry, _)| fits(&entry.lhs, &wanted));
    Ok(match (found, arguments.flag(3)?) {
        (found, false) => found.map(|(entry, _)| entry.shown_rhs(vi)).unwrap_or_default().into(),
        (None, true) => Value::Dict(Default::default()),
        (Some(found), true) => describe(&found),
    })
}

fn set_mapping(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let Some(Value::Dict(dict)) = arguments.get(2).or(arguments.get(0)) else { fail!("E1206: Dictionary required") };
    let required = |key| match dict.get(key) {
        Some(value) => Ok(value),
        None => fail!("E460: Entries missing in mapset() dict argument"),
    };
    let flag = |key| dict.get(key).map_or(Ok(false), |value| value.is_true());
    let (mode, is_abbreviation) = match arguments.get(2) {
        Some(_) => (arguments.string(0)?, arguments.flag(1)?),
        None => (required("mode")?.string()?, required("abbr")?.is_true()?),
    };
    let modes = Modes::of_letters(&mode).for_abbreviations(is_abbreviation);
    if modes == Modes::default() {
        fail!("E1276: Illegal map mode string: '{mode}'");
    }
    required("lhs")?;
    let callback = dict.get("callback").filter(|value| matches!(value, Value::Func(_)));
    let mapping = Mapping {
        lhs: keys::notation(&keys::decode(&required("lhsraw")?.string()?)),
        rhs: if callback.is_some() { String::new() } else { required("rhs")?.string()?.to_string() },
        callback: callback.map(|function| vi.new_mapping_callback(function)),
        replace_keycodes: flag("replace_keycodes")?,
        modes,
        noremap: flag("noremap")?,
        script: flag("script")?,
        silent: flag("silent")?,
        expr: flag("expr")?,
        nowait: flag("nowait")?,
        description: dict.get("desc").map(|text| text.display()).unwrap_or_default(),
        origin: Origin::of_script(vi, dict.get("sid").map_or(Ok(0), |id| id.number())?.max(0) as usize),
    };
    vi.set_mapping(flag("buffer")?.then(|| vi.buffer()).as_deref(), mapping, false).and(number(0))
}

/// Ropewalk's own folders, so that a plugin manager leaves Neovim's alone.
fn standard_path(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let kind = arguments.string(0)?;
    if matches!(&*kind, "config_dirs" | "data_dirs") {
        return Ok(super::empty_list());
    } else if &*kind == "run" {
        let folder = vi.editor.globals.environment_variable("XDG_RUNTIME_DIR");
        return Ok(folder.unwrap_or_else(|| text_of(&std::env::temp_dir())).into());
    }
    match vi.standard_folder(&kind) {
        Some(folder) => Ok(folder.into()),
        None => fail!("E6100: \"{kind}\" is not a valid stdpath"),
    }
}
