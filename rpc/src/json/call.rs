//! Decodes a `method` and its `params` as one variant of a plain `#[derive(Deserialize)]` enum.
//!
//! Serde's own adjacent tagging cannot sit beside other fields without buffering the message as a tree, and insists
//! on `null` for a method without parameters, where peers send `[]`, `{}` or nothing.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;

use serde::de::value::{MapDeserializer, StrDeserializer};
use serde::de::{
    self, Deserialize, DeserializeSeed, Deserializer, EnumAccess, Error, IgnoredAny, MapAccess, VariantAccess, Visitor,
};
use serde_json::Value;
use serde_json::value::RawValue;

/// How the message of an unknown method begins.
pub(super) const UNKNOWN_METHOD: &str = "unknown method";

#[derive(serde::Deserialize)]
struct Name<'a>(#[serde(borrow)] Cow<'a, str>);

/// Collects the `method` and `params` of an object, in either order, while the caller's visitor reads the rest.
/// In the usual order the parameters are decoded in place, in one pass.
pub struct CallFields<'de, M> {
    name: Option<Cow<'de, str>>,
    early_params: Option<&'de RawValue>,
    call: Option<M>,
}

impl<M> Default for CallFields<'_, M> {
    fn default() -> Self {
        Self { name: None, early_params: None, call: None }
    }
}

impl<'de, M: Deserialize<'de>> CallFields<'de, M> {
    /// Reads the value of the key `method`.
    pub fn read_method<A: MapAccess<'de>>(&mut self, map: &mut A) -> Result<(), A::Error> {
        self.name = Some(map.next_value::<Name>()?.0);
        Ok(())
    }

    /// Reads the value of the key `params`.
    pub fn read_params<A: MapAccess<'de>>(&mut self, map: &mut A) -> Result<(), A::Error> {
        match &self.name {
            Some(name) => self.call = Some(map.next_value_seed(Params(name, PhantomData))?),
            None => self.early_params = Some(map.next_value()?),
        }
        Ok(())
    }

    /// The call, or `None` if there was no `method`.
    pub fn finish<E: Error>(self) -> Result<Option<M>, E> {
        let (Some(name), None) = (&self.name, &self.call) else { return Ok(self.call) };
        let params = Params(name, PhantomData);
        match self.early_params {
            Some(raw) => params.deserialize(raw).map_err(E::custom),
            None => params.visit_none(),
        }
        .map(Some)
    }
}

/// Decodes the parameters of the named method, taking `null` as `{}`.
struct Params<'a, M>(&'a str, PhantomData<M>);

impl<'de, M: Deserialize<'de>> DeserializeSeed<'de> for Params<'_, M> {
    type Value = M;

    fn deserialize<D: Deserializer<'de>>(self, params: D) -> Result<M, D::Error> {
        params.deserialize_option(self)
    }
}

impl<'de, M: Deserialize<'de>> Visitor<'de> for Params<'_, M> {
    type Value = M;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("parameters")
    }

    fn visit_none<E: Error>(self) -> Result<M, E> {
        self.visit_some(MapDeserializer::new(std::iter::empty::<(&str, Value)>())).map_err(E::custom)
    }

    fn visit_some<D: Deserializer<'de>>(self, params: D) -> Result<M, D::Error> {
        M::deserialize(Variant { name: self.0, params })
    }
}

struct Variant<'a, D> {
    name: &'a str,
    params: D,
}

/// Names the method in an error about its parameters, unless the error is that of an inner method being unknown.
fn within<E: Error>(name: &str) -> impl FnOnce(E) -> E {
    move |error| match error.to_string() {
        message if message.starts_with(UNKNOWN_METHOD) => error,
        message => E::custom(format_args!("{name}: {message}")),
    }
}

impl<'de, D: Deserializer<'de>> Deserializer<'de> for Variant<'_, D> {
    type Error = D::Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        visitor.visit_enum(self)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit unit_struct
        newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

impl<'de, D: Deserializer<'de>> EnumAccess<'de> for Variant<'_, D> {
    type Error = D::Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), D::Error> {
        match seed.deserialize(StrDeserializer::<de::value::Error>::new(self.name)) {
            Ok(variant) => Ok((variant, self)),
            Err(_) => Err(Error::custom(format_args!("{UNKNOWN_METHOD} `{:.100}`", self.name))),
        }
    }
}

impl<'de, D: Deserializer<'de>> VariantAccess<'de> for Variant<'_, D> {
    type Error = D::Error;

    fn unit_variant(self) -> Result<(), D::Error> {
        IgnoredAny::deserialize(self.params).map(drop)
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, D::Error> {
        seed.deserialize(self.params).map_err(within(self.name))
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value, D::Error> {
        self.params.deserialize_tuple(len, visitor).map_err(within(self.name))
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: &'static [&str], visitor: V) -> Result<V::Value, D::Error> {
        self.params.deserialize_struct("params", fields, visitor).map_err(within(self.name))
    }
}
