//! The part of `vim` that is written in Lua, in the folder `library`. A module is compiled when it is first required.

use mlua::{Function, Lua};

use crate::values::Converter;
use crate::{native, requests};

/// By their paths. `require` names them with dots.
const MODULES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/modules.rs"));

/// Sets up the globals, and gives the function that each run starts with.
pub(crate) fn load(lua: &Lua, converter: &Converter) -> mlua::Result<Function> {
    let native = lua.create_table()?;
    native.set("NIL", mlua::Value::NULL)?;
    native.set("empty_dict", &converter.empty_dict)?;
    native.set("requests", lua.create_sequence_from(requests::all().map(|request| request.0))?)?;
    native.set("api_names", lua.create_sequence_from(ropewalk_nvim::api_names())?)?;
    native.set("built_in", lua.create_function(|lua, name: String| built_in(lua, &name))?)?;
    native::register(lua, &native, &converter.empty_dict)?;
    lua.register_module("ropewalk.native", &native)?;
    // `mlua` gives `vim.NIL` no name, and Lua's own `debug.setmetatable` has been taken away.
    let of_nil = lua.create_table_from([("__tostring", lua.create_function(|_, ()| Ok("vim.NIL"))?)])?;
    lua.set_type_metatable::<mlua::LightUserData>(Some(of_nil));
    lua.load("package.loaders[2], package.loaders[3], package.loaders[4] = require('ropewalk.native').built_in")
        .exec()?;
    lua.load("return require('ropewalk.start')").eval()
}

fn built_in(lua: &Lua, name: &str) -> mlua::Result<Option<Function>> {
    let found = MODULES.iter().find(|(path, _)| *path == name.replace('.', "/"));
    found.map(|(path, source)| lua.load(*source).set_name(format!("@{path}.lua")).into_function()).transpose()
}
