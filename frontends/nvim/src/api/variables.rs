//! Variables of each scope.

use std::rc::Rc;

use ropewalk_vi::{Buffer, Dict, Tab, Value, Window};

use super::{Answer, Call, Failure};
use crate::codec::Text;

api!(
    #[api(since = 1, was = "vim_get_var")]
    fn nvim_get_var(call: &Call, name: Text) -> Answer<Value> {
        get(&call.editor.globals.global, &name)
    }

    #[api(since = 1)]
    fn nvim_set_var(call: &Call, name: Text, value: Value) -> Answer<()> {
        change(call, &call.editor.globals.global, &name, Some(value))
    }

    #[api(since = 1)]
    fn nvim_del_var(call: &Call, name: Text) -> Answer<()> {
        change(call, &call.editor.globals.global, &name, None)
    }

    #[api(since = 1, was = "vim_get_vvar")]
    fn nvim_get_vvar(call: &Call, name: Text) -> Answer<Value> {
        is_a_name(&name).then(|| call.evaluate(&format!("v:{name}")).ok()).flatten().ok_or_else(|| missing(&name))
    }

    #[api(since = 6)]
    fn nvim_set_vvar(call: &Call, name: Text, value: Value) -> Answer<()> {
        nvim_get_vvar(call, name.clone())?;
        // `:let` knows which of them may be set, and what follows from that.
        let assign = call.evaluate(&format!("{{value -> execute('let v:{name} = value')}}"))?;
        call.call_function(&assign, &[value]).map(drop).map_err(|error| match error.number() {
            Some(46) => Failure::exception(format!("Key is read-only: {name}")),
            _ => Failure::plain(error),
        })
    }

    #[api(since = 1, was = "buffer_get_var")]
    fn nvim_buf_get_var(_: &Call, buffer: Rc<Buffer>, name: Text) -> Answer<Value> {
        if name == "changedtick" {
            return Ok((buffer.tick() as i64).into());
        }
        get(&buffer.variables, &name)
    }

    #[api(since = 1)]
    fn nvim_buf_set_var(call: &Call, buffer: Rc<Buffer>, name: Text, value: Value) -> Answer<()> {
        change(call, &buffer.variables, &name, Some(value))
    }

    #[api(since = 1)]
    fn nvim_buf_del_var(call: &Call, buffer: Rc<Buffer>, name: Text) -> Answer<()> {
        change(call, &buffer.variables, &name, None)
    }

    #[api(since = 1, was = "window_get_var")]
    fn nvim_win_get_var(_: &Call, window: Rc<Window>, name: Text) -> Answer<Value> {
        get(&window.variables, &name)
    }

    #[api(since = 1)]
    fn nvim_win_set_var(call: &Call, window: Rc<Window>, name: Text, value: Value) -> Answer<()> {
        change(call, &window.variables, &name, Some(value))
    }

    #[api(since = 1)]
    fn nvim_win_del_var(call: &Call, window: Rc<Window>, name: Text) -> Answer<()> {
        change(call, &window.variables, &name, None)
    }

    #[api(since = 1, was = "tabpage_get_var")]
    fn nvim_tabpage_get_var(_: &Call, tabpage: Rc<Tab>, name: Text) -> Answer<Value> {
        get(&tabpage.variables, &name)
    }

    #[api(since = 1)]
    fn nvim_tabpage_set_var(call: &Call, tabpage: Rc<Tab>, name: Text, value: Value) -> Answer<()> {
        change(call, &tabpage.variables, &name, Some(value))
    }

    #[api(since = 1)]
    fn nvim_tabpage_del_var(call: &Call, tabpage: Rc<Tab>, name: Text) -> Answer<()> {
        change(call, &tabpage.variables, &name, None)
    }
);

fn is_a_name(name: &str) -> bool {
    !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

fn missing(name: &str) -> Failure {
    Failure::validation(format!("Key not found: {name:.200}"))
}

fn get(variables: &Dict, name: &str) -> Answer<Value> {
    variables.get(name).ok_or_else(|| missing(name))
}

/// Sets or deletes a variable, and tells those who watch it.
fn change(call: &Call, variables: &Dict, name: &str, value: Option<Value>) -> Answer<()> {
    variables.watched(call.vi, name, || swap(variables, name, value)).map(drop)
}

/// Sets or deletes a variable, and returns what it was.
pub(super) fn swap(variables: &Dict, name: &str, value: Option<Value>) -> Answer<Value> {
    if name.is_empty() {
        invalid!("Key name is empty");
    } else if variables.is_locked(name) {
        return Err(Failure::exception(format!("Key is locked: {name}")));
    }
    let Some(value) = value else { return variables.remove(name).ok_or_else(|| missing(name)) };
    let old = variables.get(name);
    variables.try_set(name, value)?;
    Ok(old.unwrap_or_default())
}
