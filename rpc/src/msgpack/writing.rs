//! Writes values without building a tree of them.

use rmp::encode;

/// Writing to a `Vec` cannot fail, so the results of `rmp` are dropped.
#[derive(Debug, Default, Clone, PartialEq, Eq)]
pub struct Writer(pub Vec<u8>);

pub trait Pack {
    fn pack(&self, out: &mut Writer);
}

impl Writer {
    pub fn of(value: impl Pack) -> Self {
        let mut out = Self::default();
        out.put(value);
        out
    }

    pub fn put(&mut self, value: impl Pack) -> &mut Self {
        value.pack(self);
        self
    }

    /// `len` values must follow.
    pub fn array(&mut self, len: usize) -> &mut Self {
        let _ = encode::write_array_len(&mut self.0, len as u32);
        self
    }

    /// `len` keys must follow, each with its value.
    pub fn map(&mut self, len: usize) -> &mut Self {
        let _ = encode::write_map_len(&mut self.0, len as u32);
        self
    }

    /// A `str`, whether or not it is UTF-8.
    pub fn string(&mut self, bytes: &[u8]) -> &mut Self {
        let _ = encode::write_str_len(&mut self.0, bytes.len() as u32);
        self.raw(bytes)
    }

    pub fn binary(&mut self, bytes: &[u8]) -> &mut Self {
        let _ = encode::write_bin(&mut self.0, bytes);
        self
    }

    pub fn extension(&mut self, kind: i8, bytes: &[u8]) -> &mut Self {
        let _ = encode::write_ext_meta(&mut self.0, bytes.len() as u32, kind);
        self.raw(bytes)
    }

    /// Bytes that are MessagePack already.
    pub fn raw(&mut self, bytes: &[u8]) -> &mut Self {
        self.0.extend_from_slice(bytes);
        self
    }
}

/// A map with the given keys, as a [`Writer`].
#[macro_export]
#[doc(hidden)]
macro_rules! packed_map {
    ($($key:literal => $value:expr),* $(,)?) => {{
        let mut out = $crate::msgpack::Writer::default();
        out.map(<[&str]>::len(&[$($key),*]))$(.put($key).put($value))*;
        out
    }};
}

macro_rules! scalars {
    ($($type:ty: |$bytes:ident, $value:ident| $write:expr;)*) => {$(
        impl Pack for $type {
            fn pack(&self, out: &mut Writer) {
                let ($bytes, $value) = (&mut out.0, self);
                let _ = $write;
            }
        }
    )*};
}

scalars! {
    (): |bytes, _nil| encode::write_nil(bytes);
    bool: |bytes, value| encode::write_bool(bytes, *value);
    i32: |bytes, value| encode::write_sint(bytes, (*value).into());
    i64: |bytes, value| encode::write_sint(bytes, *value);
    u32: |bytes, value| encode::write_uint(bytes, (*value).into());
    u64: |bytes, value| encode::write_uint(bytes, *value);
    usize: |bytes, value| encode::write_uint(bytes, *value as u64);
    f64: |bytes, value| encode::write_f64(bytes, *value);
    str: |bytes, value| encode::write_str(bytes, value);
    Writer: |bytes, value| std::io::Write::write_all(bytes, &value.0);
}

macro_rules! tuples {
    ($(($($index:tt $type:ident)*))*) => {$(
        /// As an array.
        impl<$($type: Pack),*> Pack for ($($type,)*) {
            fn pack(&self, out: &mut Writer) {
                out.array([$($index),*].len())$(.put(&self.$index))*;
            }
        }
    )*};
}

tuples! {
    (0 A)
    (0 A 1 B)
    (0 A 1 B 2 C)
    (0 A 1 B 2 C 3 D)
    (0 A 1 B 2 C 3 D 4 E)
    (0 A 1 B 2 C 3 D 4 E 5 F)
    (0 A 1 B 2 C 3 D 4 E 5 F 6 G)
}

impl<T: Pack + ?Sized> Pack for &T {
    fn pack(&self, out: &mut Writer) {
        (**self).pack(out);
    }
}

impl<T: Pack> Pack for [T] {
    fn pack(&self, out: &mut Writer) {
        out.array(self.len());
        self.iter().for_each(|item| item.pack(out));
    }
}

impl<T: Pack> Pack for Vec<T> {
    fn pack(&self, out: &mut Writer) {
        self[..].pack(out);
    }
}

impl<T: Pack> Pack for Option<T> {
    fn pack(&self, out: &mut Writer) {
        match self {
            Some(value) => value.pack(out),
            None => ().pack(out),
        }
    }
}
