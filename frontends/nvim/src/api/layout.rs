//! A session's files as a tab bar needs them. Neovim has no such functions, since it knows one client's buffers only.

use std::rc::Rc;

use ropewalk_core::{BufferId, BufferInfo};
use ropewalk_rpc::strays::{path_of, text_of};
use ropewalk_vi::keys::Mode;
use ropewalk_vi::{Buffer, Dict, Value, Vi, Window};

use super::{Answer, Call};
use crate::codec::Text;

api!(
    /// Returns `tabs`, the number of the `current` one, and the `buffers` that the session has open. A tab is the list of
    /// its windows, the current one first, each with its `buffer` and its `cursor` in bytes. A buffer has its `number`, the
    /// `id` that JSON clients know it by, `path`, `modified`, `empty`, `scratch`, and the names of the `others` who have it open.
    #[api(since = 9, fast = true)]
    fn ropewalk_get_layout(call: &Call) -> Answer<Dict> {
        let tabs = call.session.tabs.all().into_iter().map(|tab| {
            let mut windows = tab.windows();
            windows.sort_by_key(|window| window.id != tab.window().id);
            windows.iter().map(|window| describe_window(call, window)).collect::<Value>()
        });
        let known = call.editor.core.buffers();
        let buffers = call.editor.buffers().into_iter().filter_map(|buffer| {
            let info =
                known.iter().find(|info| info.id == buffer.id && info.clients.contains(&call.session.client.id()))?;
            Some(describe_buffer(call, &buffer, info))
        });
        let current = call.session.tabs.index_of(&call.session.tab()).map_or(1, |index| index + 1);
        Ok(Value::dict([("tabs", tabs.collect()), ("current", current.into()), ("buffers", buffers.collect())])
            .as_dict()?)
    }

    /// Goes to a window that shows a file, or else gives it a tab. `file` is a name, taken as it is, or such an `id`. A
    /// `cursor` that is not negative is where to go, in bytes.
    #[api(since = 9)]
    fn ropewalk_show(call: &Call, file: Value, cursor: i64) -> Answer<()> {
        let buffer = match file {
            Value::Number(id) => call.editor.buffers().into_iter().find(|buffer| buffer.id == BufferId(id as u64)),
            name => Some(call.open_file(&path_of(&name.string()?))?),
        };
        let Some(buffer) = buffer else { invalid!("There is no such buffer") };
        call.show_in_tab(&buffer)?;
        if let Ok(offset) = usize::try_from(cursor) {
            let lines = call.lines();
            let place = lines.pos(offset);
            call.window().set_cursor(if call.session.mode() == Mode::Insert {
                place
            } else {
                lines.clamp_to_char(place)
            });
        }
        Ok(())
    }

    /// Does what `:recover` does, with the journal of this id. Without `force` it returns false, and changes nothing, if the
    /// file has been saved since.
    #[api(since = 9)]
    fn ropewalk_recover(call: &Call, journal: Text, force: bool) -> Answer<bool> {
        if !force && call.is_saved_since(Some(&journal))? {
            return Ok(false);
        }
        call.recover_work(Some(&journal))?;
        Ok(true)
    }
);

fn describe_window(vi: &Vi, window: &Window) -> Value {
    let (_, cursor) = vi.editor.core.selection(window.view()).unwrap_or_default();
    Value::dict([("buffer", window.buffer().number.into()), ("cursor", cursor.into())])
}

fn describe_buffer(vi: &Vi, buffer: &Rc<Buffer>, info: &BufferInfo) -> Value {
    let clients = vi.editor.core.clients().into_iter();
    let others = clients.filter(|client| client.id != vi.session.client.id() && info.clients.contains(&client.id));
    Value::dict([
        ("number", buffer.number.into()),
        ("id", (info.id.0 as i64).into()),
        ("path", info.path.as_deref().map(text_of).unwrap_or_default().into()),
        ("modified", Value::Bool(buffer.properties().is_edited)),
        ("empty", Value::Bool(info.size == 0)),
        ("scratch", Value::Bool(buffer.is_scratch())),
        ("others", others.map(|client| client.name).collect()),
    ])
}
