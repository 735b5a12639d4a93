//! The types that a function may return.

use std::ops::Range;
use std::rc::Rc;

use ropewalk_rpc::MAX_MESSAGE;
use ropewalk_rpc::msgpack::{Pack, Writer};
use ropewalk_script::to_bytes;
use ropewalk_vi::{Dict, Lines, Pos, Value};

use super::{Special, write_value};
use crate::api::{Answer, Failure};

pub(crate) trait Returned: Sized {
    /// As the metadata spells it.
    const TYPE: &'static str;
    fn write(self, out: &mut Writer) -> Answer<()>;

    /// The types that can hold a function give themselves, and the rest are written.
    fn give(self, out: &mut Writer) -> Answer<Option<Value>> {
        self.write(out).map(|()| None)
    }
}

macro_rules! results {
    ($($type:ty, $name:literal: |$out:ident, $value:ident| $write:expr $(, $give:expr)?;)*) => {$(
        impl Returned for $type {
            const TYPE: &'static str = $name;

            fn write(self, $out: &mut Writer) -> Answer<()> {
                let $value = self;
                $write;
                Ok(())
            }

            $(fn give(self, _: &mut Writer) -> Answer<Option<Value>> {
                Ok(Some($give(self)))
            })?
        }
    )*};
}

results! {
    (), "void": |out, nothing| out.put(nothing);
    bool, "Boolean": |out, flag| out.put(flag);
    i64, "Integer": |out, number| out.put(number);
    usize, "Integer": |out, number| out.put(number);
    (usize, usize), "ArrayOf(Integer, 2)": |out, pair| out.put(pair);
    String, "String": |out, text| out.string(&to_bytes(&text));
    Value, "Object": |out, value| write_value(out, &value)?, Value::from;
    Dict, "Dictionary": |out, dict| write_value(out, &dict.into())?, Value::from;
    Vec<Value>, "Array": |out, items| write_value(out, &items.into_iter().collect())?, Value::from_iter;
    Vec<Dict>, "ArrayOf(Dictionary)": |out, items| write_value(out, &items.into_iter().collect())?, Value::from_iter;
    Vec<String>, "ArrayOf(String)": |out, items| write_value(out, &items.into_iter().collect())?;
    Writer, "Array": |out, packed| out.put(packed);
    LinesOf, "ArrayOf(String)": |out, lines| {
        let LinesOf(lines, range, count) = lines;
        if lines.offset(range.end).saturating_sub(lines.offset(range.start)) > MAX_MESSAGE {
            return Err(Failure::exception(ropewalk_rpc::TooLong.to_string()));
        }
        pack_lines(out, &lines, range, count)
    };
}

/// The text between two positions, as so many lines.
pub(crate) struct LinesOf(pub Lines, pub Range<Pos>, pub usize);

pub(crate) fn pack_lines(out: &mut Writer, lines: &Lines, range: Range<Pos>, count: usize) {
    let start = lines.offset(range.start);
    let text = lines.text.slice(start..lines.offset(range.end).max(start));
    out.array(count);
    for line in text.split_inclusive('\n').chain(std::iter::repeat("")).take(count) {
        out.string(&to_bytes(line.strip_suffix('\n').map_or(line, |line| line.strip_suffix('\r').unwrap_or(line))));
    }
}

pub(crate) struct Ext<'a, T>(pub &'a T);

impl<T: Special> Pack for Ext<'_, T> {
    fn pack(&self, out: &mut Writer) {
        out.extension(T::CODE, &Writer::of(self.0.id()).0);
    }
}

impl<T: Special> Returned for Rc<T> {
    const TYPE: &'static str = T::NAME;

    fn write(self, out: &mut Writer) -> Answer<()> {
        out.put(Ext(&*self));
        Ok(())
    }
}

impl<T: Special> Returned for Vec<Rc<T>> {
    const TYPE: &'static str = T::ARRAY_NAME;

    fn write(self, out: &mut Writer) -> Answer<()> {
        out.array(self.len());
        self.into_iter().try_for_each(|item| item.write(out))
    }
}
