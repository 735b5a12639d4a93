//! The buffer list, names and marks.

use std::rc::Rc;

use ropewalk_vi::{Buffer, Pos, Value};

use super::{Answer, Call, Failure};
use crate::codec::{Handle, Options, Text};

api!(
    /// Lists every client's.
    #[api(since = 1, was = "vim_get_buffers")]
    fn nvim_list_bufs(call: &Call) -> Answer<Vec<Rc<Buffer>>> {
        Ok(call.session.buffers())
    }

    #[api(since = 1, was = "vim_get_current_buffer")]
    fn nvim_get_current_buf(call: &Call) -> Answer<Rc<Buffer>> {
        Ok(call.buffer())
    }

    #[api(since = 1, was = "vim_set_current_buffer")]
    fn nvim_set_current_buf(call: &Call, buffer: Rc<Buffer>) -> Answer<()> {
        Ok(call.show_buffer(&buffer)?)
    }

    #[api(since = 6)]
    fn nvim_create_buf(call: &Call, listed: bool, scratch: bool) -> Answer<Rc<Buffer>> {
        let buffer = call.create_buffer(listed, scratch)?;
        // Neovim counts one change fewer for it than for a buffer that `:enew` makes.
        buffer.set_tick(buffer.tick() - 1);
        Ok(buffer)
    }

    /// The buffer stays open for other clients that show it.
    #[api(since = 7)]
    fn nvim_buf_delete(call: &Call, buffer: Rc<Buffer>, opts: Options) -> Answer<()> {
        opts.allow(&["force", "unload"])?;
        let force = opts.flag("force")?;
        Ok(match opts.flag("unload")? {
            true => call.execute(&format!("bunload{} {}", if force { "!" } else { "" }, buffer.number)),
            false => call.delete_buffer(&buffer, force),
        }?)
    }

    /// Only Lua can call it.
    #[api(since = 7)]
    fn nvim_buf_call(call: &Call, buffer: Rc<Buffer>, fun: Value) -> Answer<Value> {
        if !matches!(fun, Value::Func(_)) {
            invalid!("Invalid 'fun': Expected Lua function");
        }
        call.in_buffer(&buffer, || call.call_function(&fun, &[])).map_err(Failure::plain)
    }

    /// A buffer that has been unloaded is not valid until a command opens it again.
    #[api(since = 1, was = "buffer_is_valid")]
    fn nvim_buf_is_valid(call: &Call, buffer: Handle<Buffer>) -> Answer<bool> {
        Ok(buffer.resolve(call).is_ok())
    }

    #[api(since = 5)]
    fn nvim_buf_is_loaded(call: &Call, buffer: Handle<Buffer>) -> Answer<bool> {
        Ok(buffer.resolve(call).is_ok_and(|buffer| call.session.has_loaded(&buffer)))
    }

    #[api(since = 1, deprecated = 2, was = "buffer_get_number")]
    fn nvim_buf_get_number(_: &Call, buffer: Rc<Buffer>) -> Answer<i64> {
        Ok(buffer.number)
    }

    #[api(since = 1, was = "buffer_get_name")]
    fn nvim_buf_get_name(_: &Call, buffer: Rc<Buffer>) -> Answer<String> {
        let path = buffer.properties().path.unwrap_or_default();
        Ok(ropewalk_script::from_bytes(path.as_os_str().as_encoded_bytes()).into_owned())
    }

    #[api(since = 1, was = "buffer_set_name")]
    fn nvim_buf_set_name(call: &Call, buffer: Rc<Buffer>, name: Text) -> Answer<()> {
        Ok(call.rename_buffer(&buffer, &name)?)
    }

    #[api(since = 2)]
    fn nvim_buf_get_changedtick(_: &Call, buffer: Rc<Buffer>) -> Answer<i64> {
        Ok(buffer.tick() as i64)
    }

    #[api(since = 1, was = "buffer_get_mark")]
    fn nvim_buf_get_mark(call: &Call, buffer: Rc<Buffer>, name: Text) -> Answer<(usize, usize)> {
        let name = mark_name(&name)?;
        let found = call.in_buffer(&buffer, || Ok(call.find_mark(name)))?.filter(|(holder, _)| holder.id == buffer.id);
        Ok(found.map_or((0, 0), |(_, pos)| (pos.line + 1, pos.col.min(i32::MAX as usize))))
    }

    #[api(since = 8)]
    fn nvim_buf_set_mark(
        call: &Call,
        buffer: Rc<Buffer>,
        name: Text,
        line: i64,
        col: i64,
        _opts: Options,
    ) -> Answer<bool> {
        let name = mark_name(&name)?;
        let Ok(col) = usize::try_from(col) else { invalid!("Column value outside range") };
        match usize::try_from(line) {
            Ok(0) => drop(buffer.marks.borrow_mut().remove(&name)),
            Ok(line) if line <= call.lines_of(&buffer).count() => {
                call.in_buffer(&buffer, || call.place_mark(name, Pos::new(line - 1, col)))?
            }
            _ => invalid!("Line value outside range"),
        }
        Ok(true)
    }

    #[api(since = 8)]
    fn nvim_buf_del_mark(_: &Call, buffer: Rc<Buffer>, name: Text) -> Answer<bool> {
        Ok(buffer.delete_mark(mark_name(&name)?))
    }

    #[api(since = 8)]
    fn nvim_get_mark(call: &Call, name: Text, _opts: Options) -> Answer<Vec<Value>> {
        Ok(match call.find_mark(file_mark_name(&name)?) {
            Some((buffer, pos)) => {
                let name = nvim_buf_get_name(call, buffer.clone())?;
                vec![(pos.line + 1).into(), pos.col.into(), buffer.number.into(), name.into()]
            }
            None => vec![0_i64.into(), 0_i64.into(), 0_i64.into(), "".into()],
        })
    }

    #[api(since = 8)]
    fn nvim_del_mark(call: &Call, name: Text) -> Answer<bool> {
        let name = file_mark_name(&name)?;
        Ok(call.find_mark(name).is_some_and(|(buffer, _)| buffer.marks.borrow_mut().remove(&name).is_some()))
    }

    /// Changes the folder of this client's session alone.
    #[api(since = 1, was = "vim_change_directory")]
    fn nvim_set_current_dir(call: &Call, dir: Text) -> Answer<()> {
        Ok(call.change_folder(&dir)?)
    }
);

fn mark_name(name: &str) -> Answer<char> {
    match name.parse::<char>() {
        Ok(name) if name.is_ascii_alphanumeric() || "<>[].^\"'`".contains(name) => Ok(name),
        Ok(_) => invalid!("Invalid mark name"),
        Err(_) => invalid!("Mark name must be a single character"),
    }
}

fn file_mark_name(name: &str) -> Answer<char> {
    let is_of_a_file = |name: &char| name.is_ascii_uppercase() || name.is_ascii_digit();
    Some(mark_name(name)?)
        .filter(is_of_a_file)
        .ok_or_else(|| Failure::validation(format!("Only file/uppercase marks allowed, invalid mark name: '{name}'")))
}
