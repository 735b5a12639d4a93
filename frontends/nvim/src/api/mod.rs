//! Neovim's API. One declaration of a function gives its dispatch, its argument checks, its metadata and its docs.

/// Declares a file's functions. `was` is a name from before API level 1, and a `fast` one may overtake a slow one.
macro_rules! api {
    ($(
        $(#[doc = $doc:literal])*
        #[api(since = $since:literal $(, deprecated = $deprecated:literal)? $(, was = $was:literal)? $(, fast = $fast:literal)?)]
        fn $name:ident($call:tt: &Call $(, $parameter:ident: $type:ty)* $(,)?) -> Answer<$returned:ty> $body:block
    )*) => {
        $(
            $(#[doc = $doc])*
            #[allow(clippy::too_many_arguments, non_snake_case)]
            pub(super) fn $name($call: &Call $(, $parameter: $type)*) -> Answer<$returned> $body
        )*

        pub(super) static FUNCTIONS: &[super::Function] = &[$(super::Function {
            name: stringify!($name),
            note: concat!($($doc),*),
            since: $since,
            deprecated_since: 0 $(+ $deprecated)?,
            old_name: concat!($($was)?),
            is_fast: false $(|| $fast)?,
            parameters: &[$((<$type as crate::codec::Argument>::TYPE, stringify!($parameter))),*],
            returns: <$returned as crate::codec::Returned>::TYPE,
            run: |call, _arguments, out| {
                let result = $name(call $(, _arguments.next::<$type>(call)?)*)?;
                match _arguments.values {
                    Some(_) => crate::codec::Returned::give(result, out),
                    None => crate::codec::Returned::write(result, out).map(|()| None),
                }
            },
        }),*];
    };
}

/// Returns a validation error with a formatted message.
macro_rules! invalid {
    ($($words:tt)*) => { return Err($crate::api::Failure::validation(format!($($words)*))) };
}

mod attachments;
mod autocommands;
mod batch;
mod buffers;
mod callbacks;
mod channels;
mod commands;
mod completion;
mod contexts;
mod ex_commands;
mod extmarks;
mod floats;
mod highlights;
mod input;
mod keymaps;
mod layout;
mod legacy;
mod lines;
mod messages;
mod metadata;
mod opening;
mod options;
mod processes;
mod script;
mod uis;
mod variables;
mod windows;

use std::rc::Rc;
use std::sync::LazyLock;

pub(crate) use attachments::Attachments;
use foldhash::HashMap;
pub(crate) use invalid;
pub use metadata::api_info;
use ropewalk_rpc::msgpack::{Pack, Reader, Writer};
use ropewalk_vi::{Error, Value, Vi};
pub(crate) use windows::fit_cursor;

use crate::Neovim;
use crate::channel::Channel;
use crate::codec::{Argument, read_value, write_value};

/// By subject, as the docs list them.
pub(crate) static SUBJECTS: &[(&str, &[Function])] = &[
    ("Lines and text", lines::FUNCTIONS),
    ("Buffers", buffers::FUNCTIONS),
    ("Buffer events", attachments::FUNCTIONS),
    ("Windows and tab pages", windows::FUNCTIONS),
    ("Floating windows and splits", floats::FUNCTIONS),
    ("Ex commands as dictionaries", ex_commands::FUNCTIONS),
    ("Vim script", script::FUNCTIONS),
    ("Input", input::FUNCTIONS),
    ("Completion", completion::FUNCTIONS),
    ("Variables", variables::FUNCTIONS),
    ("Options", options::FUNCTIONS),
    ("Extmarks", extmarks::FUNCTIONS),
    ("Highlight groups", highlights::FUNCTIONS),
    ("Mappings", keymaps::FUNCTIONS),
    ("Autocommands", autocommands::FUNCTIONS),
    ("User commands", commands::FUNCTIONS),
    ("Messages", messages::FUNCTIONS),
    ("Contexts", contexts::FUNCTIONS),
    ("Processes", processes::FUNCTIONS),
    ("Not in Neovim", opening::FUNCTIONS),
    ("Not in Neovim, for scripts", batch::FUNCTIONS),
    ("Tab bars", layout::FUNCTIONS),
    ("Channels", channels::FUNCTIONS),
    ("UIs", uis::FUNCTIONS),
    ("From before API level 1", legacy::FUNCTIONS),
];

pub(crate) fn functions() -> impl Iterator<Item = &'static Function> {
    SUBJECTS.iter().flat_map(|(_, functions)| *functions)
}

/// Without those from before API level 1.
pub fn api_names() -> impl Iterator<Item = &'static str> {
    functions().map(|function| function.name).filter(|name| name.starts_with("nvim_"))
}

impl Neovim {
    /// Calls a function of the API for Lua. An error is its message.
    pub fn call_api(self: &Rc<Self>, vi: &Vi, name: &str, arguments: &[Value]) -> Result<Value, String> {
        let function = find(name.as_bytes()).ok_or_else(|| format!("Invalid method: {name:.200}"))?;
        function.call_with_values(&Call { vi, hub: self, channel: None }, arguments).map_err(|failure| failure.message)
    }
}

pub(crate) fn find(name: &[u8]) -> Option<&'static Function> {
    static BY_NAME: LazyLock<HashMap<&[u8], &Function>> = LazyLock::new(|| {
        let named =
            functions().flat_map(|function| [function.name, function.old_name].map(|name| (name.as_bytes(), function)));
        named.filter(|(name, _)| !name.is_empty()).collect()
    });
    BY_NAME.get(name).copied()
}

pub(crate) struct Function {
    pub name: &'static str,
    /// How it differs from Neovim's.
    pub note: &'static str,
    pub since: u32,
    /// 0 if it is not.
    pub deprecated_since: u32,
    pub old_name: &'static str,
    pub is_fast: bool,
    /// Each type and name.
    pub parameters: &'static [(&'static str, &'static str)],
    pub returns: &'static str,
    /// It writes its result, or gives it if the arguments are values too.
    run: fn(&Call, &mut Arguments, &mut Writer) -> Answer<Option<Value>>,
}

impl Function {
    /// `arguments` starts with their array.
    pub(crate) fn call(&self, call: &Call, arguments: Reader, out: &mut Writer) -> Answer<()> {
        self.call_with(call, arguments, None, out).map(drop)
    }

    /// For a caller in this process. Functions among the arguments and in the result are kept, as they cannot be on a wire.
    pub(crate) fn call_with_values(&self, call: &Call, values: &[Value]) -> Answer<Value> {
        let mut arguments = Writer::default();
        write_value(&mut arguments, &values.iter().cloned().collect())?;
        let mut out = Writer::default();
        let given = self.call_with(call, Reader(&arguments.0), Some(values), &mut out)?;
        given.map_or_else(|| read_value(&mut Reader(&out.0)), Ok)
    }

    fn call_with(
        &self,
        call: &Call,
        mut arguments: Reader,
        values: Option<&[Value]>,
        out: &mut Writer,
    ) -> Answer<Option<Value>> {
        let Some(count) = arguments.array() else { invalid!("The arguments of {} must be an array", self.name) };
        if count != self.parameters.len() {
            let expected = self.parameters.len();
            return Err(Failure::exception(format!("Wrong number of arguments: expecting {expected} but got {count}")));
        }
        (self.run)(call, &mut Arguments { function: self.name, reader: arguments, values, taken: 0 }, out)
    }
}

struct Arguments<'a> {
    function: &'static str,
    reader: Reader<'a>,
    /// The same arguments before they were packed, if the caller is in this process.
    values: Option<&'a [Value]>,
    taken: usize,
}

impl<'a> Arguments<'a> {
    fn next<T: Argument<'a>>(&mut self, call: &Call) -> Answer<T> {
        let kept = self.values.and_then(|values| T::from_value(values.get(self.taken)?));
        self.taken += 1;
        if let Some(kept) = kept {
            self.reader.value();
            return Ok(kept);
        }
        let Self { function, taken, .. } = *self;
        let wrong = || format!("Wrong type for argument {taken} when calling {function}, expecting {}", T::TYPE);
        T::read(&mut self.reader, call)?.ok_or_else(|| Failure::exception(wrong()))
    }
}

pub(crate) struct Call<'a> {
    pub vi: &'a Vi<'a>,
    pub hub: &'a Rc<Neovim>,
    /// `None` when a script calls.
    pub channel: Option<&'a Rc<Channel>>,
}

impl<'a> std::ops::Deref for Call<'a> {
    type Target = Vi<'a>;

    fn deref(&self) -> &Vi<'a> {
        self.vi
    }
}

impl Call<'_> {
    fn remote(&self) -> Answer<&Rc<Channel>> {
        self.channel.ok_or_else(|| Failure::exception("Only a client on a channel can call this"))
    }
}

pub(crate) type Answer<T> = Result<T, Failure>;

#[derive(Debug, Clone)]
pub(crate) struct Failure {
    /// 0 for an exception, 1 for a bad argument.
    pub kind: i64,
    pub message: String,
}

impl Failure {
    pub(crate) fn exception(message: impl Into<String>) -> Self {
        Self { kind: 0, message: message.into() }
    }

    pub(crate) fn validation(message: impl Into<String>) -> Self {
        Self { kind: 1, message: message.into() }
    }

    /// Without the `Vim:` that marks the error of a command.
    fn plain(error: Error) -> Self {
        Self::exception(error.to_string())
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::exception(if error == Error::Interrupted { "Keyboard interrupt".into() } else { error.exception() })
    }
}

impl Pack for Failure {
    fn pack(&self, out: &mut Writer) {
        out.put((self.kind, self.message.as_str()));
    }
}

/// A dictionary with the given keys.
fn dict<const N: usize>(entries: [(&str, ropewalk_vi::Value); N]) -> ropewalk_vi::Dict {
    let dict = ropewalk_vi::Dict::default();
    entries.into_iter().for_each(|(key, value)| dict.set(key, value));
    dict
}
