//! The API's types on the wire.

mod arguments;
mod results;
mod values;

pub(crate) use arguments::{Argument, Handle, Options, Strings, Text};
pub(crate) use results::{Ext, LinesOf, Returned, pack_lines};
pub(crate) use values::{read_value, write_value};

use std::rc::Rc;

use ropewalk_vi::{Buffer, Tab, Window};

use crate::api::Call;

/// What travels as an EXT value.
pub(crate) trait Special {
    const CODE: i8;
    const NAME: &str;
    const ARRAY_NAME: &str;
    fn id(&self) -> i64;
    /// 0 is the current one.
    fn find(call: &Call, id: i64) -> Option<Rc<Self>>;
}

impl Special for Buffer {
    const CODE: i8 = 0;
    const NAME: &str = "Buffer";
    const ARRAY_NAME: &str = "ArrayOf(Buffer)";

    fn id(&self) -> i64 {
        self.number
    }

    fn find(call: &Call, id: i64) -> Option<Rc<Self>> {
        if id == 0 { Some(call.buffer()) } else { call.editor.buffer(id) }
    }
}

impl Special for Window {
    const CODE: i8 = 1;
    const NAME: &str = "Window";
    const ARRAY_NAME: &str = "ArrayOf(Window)";

    fn id(&self) -> i64 {
        self.id
    }

    fn find(call: &Call, id: i64) -> Option<Rc<Self>> {
        if id == 0 { Some(call.window()) } else { call.editor.window(id) }
    }
}

impl Special for Tab {
    const CODE: i8 = 2;
    const NAME: &str = "Tabpage";
    const ARRAY_NAME: &str = "ArrayOf(Tabpage)";

    fn id(&self) -> i64 {
        self.id
    }

    fn find(call: &Call, id: i64) -> Option<Rc<Self>> {
        if id == 0 { Some(call.session.tab()) } else { call.session.tabs.find(|tab| tab.id == id) }
    }
}
