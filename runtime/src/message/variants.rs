//! Asks a type's serde implementations for its variants, so that messages need no macro of ours.
//!
//! Both probes stop at the first thing that the type says, and carry it out as their error.

use std::fmt;

use serde::de::{self, Visitor};
use serde::ser::{self, Impossible, Serialize};

use crate::Data;
use crate::codec::{self, CodecError};

/// The variants of an enum, the name of a struct, or a stand-in for a type that has neither.
pub(super) fn names<T: Data>() -> Vec<String> {
    match T::deserialize(Probe) {
        Err(Found(names)) if names.len() > 1 => {
            without_aliases(&names, |mut bytes| codec::decode(&mut bytes).map(|value: T| variant(&value)))
        }
        Err(Found(names)) => vec![names.first().map_or("message", |name| name).into()],
        Ok(_) => vec!["message".into()],
    }
}

/// `Deserialize` lists each alias as if it were a variant. If there are such, the true names come from values,
/// which `decode` makes of an index and some filler.
fn without_aliases(listed: &[Name], decode: fn(&[u8]) -> Result<Variant, CodecError>) -> Vec<String> {
    let sample = |index: u32, filler: u8| {
        let mut bytes = Vec::new();
        codec::encode(&index, &mut bytes)?;
        bytes.resize(1024, filler);
        decode(&bytes)
    };
    let count = match sample(u32::MAX, 0) {
        // The last variant is marked `other`.
        Ok((last, _)) => last as usize + 1,
        Err(error) => error.variants().unwrap_or(listed.len()),
    };
    if count >= listed.len() {
        return listed.iter().map(|&name| name.into()).collect();
    }
    let name = |index| match sample(index, 0).or_else(|_| sample(index, 1)) {
        Ok((_, name)) => name.into(),
        Err(_) => format!("variant-{index}"),
    };
    (0..count as u32).map(name).collect()
}

/// The position of a value's variant, or 0. Optimised, it is a read of the discriminant.
#[inline]
pub(super) fn index<T: Serialize>(value: &T) -> usize {
    variant(value).0 as usize
}

/// A position and a name.
type Variant = (u32, Name);

const ONLY: Variant = (0, "");

#[inline]
fn variant<T: Serialize>(value: &T) -> Variant {
    match value.serialize(Probe) {
        Err(Found(variant)) => variant,
        Ok(()) => ONLY,
    }
}

struct Probe;

#[derive(Debug, thiserror::Error)]
#[error("a probe has what it came for")]
struct Found<T>(T);

impl de::Error for Found<Vec<&'static str>> {
    fn custom<T: fmt::Display>(_: T) -> Self {
        Self(Vec::new())
    }
}

impl ser::Error for Found<Variant> {
    fn custom<T: fmt::Display>(_: T) -> Self {
        Self(ONLY)
    }
}

type Name = &'static str;

macro_rules! deserialize {
    ($($method:ident($($argument:tt: $type:ty),*) => $names:expr;)*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* _: V) -> Result<V::Value, Self::Error> {
            Err(Found($names))
        }
    )*};
}

impl<'de> de::Deserializer<'de> for Probe {
    type Error = Found<Vec<Name>>;

    deserialize! {
        deserialize_any() => Vec::new();
        deserialize_enum(_: Name, variants: &'static [Name]) => variants.to_vec();
        deserialize_struct(name: Name, _: &'static [Name]) => vec![name];
        deserialize_unit_struct(name: Name) => vec![name];
        deserialize_newtype_struct(name: Name) => vec![name];
        deserialize_tuple_struct(name: Name, _: usize) => vec![name];
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option unit seq
        tuple map identifier ignored_any
    }
}

macro_rules! serialize {
    ($($method:ident $(<$value:ident>)? ($($argument:tt: $type:ty),*) -> $ok:ty = $index:expr;)*) => {$(
        #[inline]
        fn $method $(<$value: ?Sized + Serialize>)? (self, $($argument: $type),*) -> Result<$ok, Found<Variant>> {
            Err(Found($index))
        }
    )*};
    ($($method:ident: $type:ty),*) => {
        serialize! { $($method(_: $type) -> () = ONLY;)* }
    };
}

type Never = Impossible<(), Found<Variant>>;

impl ser::Serializer for Probe {
    type Ok = ();
    type Error = Found<Variant>;
    type SerializeSeq = Never;
    type SerializeTuple = Never;
    type SerializeTupleStruct = Never;
    type SerializeTupleVariant = Never;
    type SerializeMap = Never;
    type SerializeStruct = Never;
    type SerializeStructVariant = Never;

    serialize! {
        serialize_unit_variant(_: Name, index: u32, name: Name) -> () = (index, name);
        serialize_newtype_variant<T>(_: Name, index: u32, name: Name, _: &T) -> () = (index, name);
        serialize_tuple_variant(_: Name, index: u32, name: Name, _: usize) -> Never = (index, name);
        serialize_struct_variant(_: Name, index: u32, name: Name, _: usize) -> Never = (index, name);
        serialize_none() -> () = ONLY;
        serialize_some<T>(_: &T) -> () = ONLY;
        serialize_unit() -> () = ONLY;
        serialize_newtype_struct<T>(_: Name, _: &T) -> () = ONLY;
        serialize_seq(_: Option<usize>) -> Never = ONLY;
        serialize_tuple(_: usize) -> Never = ONLY;
        serialize_tuple_struct(_: Name, _: usize) -> Never = ONLY;
        serialize_map(_: Option<usize>) -> Never = ONLY;
        serialize_struct(_: Name, _: usize) -> Never = ONLY;
    }

    serialize! {
        serialize_bool: bool, serialize_char: char, serialize_f32: f32, serialize_f64: f64,
        serialize_i8: i8, serialize_i16: i16, serialize_i32: i32, serialize_i64: i64, serialize_i128: i128,
        serialize_u8: u8, serialize_u16: u16, serialize_u32: u32, serialize_u64: u64, serialize_u128: u128,
        serialize_str: &str, serialize_bytes: &[u8], serialize_unit_struct: Name
    }
}
