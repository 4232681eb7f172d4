//! The length of a value's encoding, without encoding it.
//!
//! Every send asks for it. bincode's own count is a chain of calls that the compiler leaves in place, and this
//! one folds into a few additions.

use serde::ser::{self, Serialize};

use super::outline::{Observer, Outline};

/// The value cannot be encoded, or leaves out a field, so that it cannot be decoded.
#[derive(Debug, thiserror::Error)]
#[error("a value cannot be encoded")]
pub(super) struct Unencodable;

impl ser::Error for Unencodable {
    fn custom<T>(_: T) -> Self {
        Self
    }
}

type Counted<T = ()> = Result<T, Unencodable>;

#[inline(always)]
pub(super) fn of<T: Serialize>(value: &T) -> Counted<usize> {
    let mut counter = Counter(0, ());
    value.serialize(&mut counter).map(|()| counter.0)
}

pub(super) fn outline<T: Serialize>(value: &T) -> Outline {
    let mut counter = Counter(0, Outline::default());
    // The parts before an error are still right.
    let _ = value.serialize(&mut counter);
    counter.1
}

struct Counter<O>(usize, O);

impl<O: Observer> Counter<O> {
    #[inline(always)]
    fn record(&mut self, name: Name, fields: usize) -> &mut Self {
        self.1.record(name, fields);
        self
    }

    #[inline(always)]
    fn add(&mut self, bytes: usize) -> Counted<&mut Self> {
        self.0 += bytes;
        Ok(self)
    }

    #[inline(always)]
    fn integer(&mut self, value: u128) -> Counted<&mut Self> {
        let above = |limit: u64, more: usize| usize::from(value > limit.into()) * more;
        self.add(
            1 + above(250, 2) + above(u16::MAX.into(), 2) + above(u32::MAX.into(), 4) + above(u64::MAX, 8),
        )
    }

    #[inline(always)]
    fn signed(&mut self, value: i128) -> Counted<&mut Self> {
        self.integer((value << 1 ^ value >> 127) as u128)
    }

    #[inline(always)]
    fn length(&mut self, length: Option<usize>) -> Counted<&mut Self> {
        self.integer(length.ok_or(Unencodable)? as u128)
    }
}

/// Methods as `name(arguments) = count;`. A method that starts a compound value returns the counter.
macro_rules! methods {
    ($counter:ident -> $output:ty, $finish:expr; $($name:ident($($argument:tt: $type:ty),*) = $count:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> Counted<$output> {
            let $counter = self;
            $count.map($finish)
        }
    )*};
}

type Name = &'static str;

impl<O: Observer> ser::Serializer for &mut Counter<O> {
    type Ok = ();
    type Error = Unencodable;
    type SerializeSeq = Self;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Self;
    type SerializeTupleVariant = Self;
    type SerializeMap = Self;
    type SerializeStruct = Self;
    type SerializeStructVariant = Self;

    methods! { counter -> (), drop;
        serialize_bool(_: bool) = counter.add(1);
        serialize_u8(_: u8) = counter.add(1);
        serialize_i8(_: i8) = counter.add(1);
        serialize_u16(value: u16) = counter.integer(value.into());
        serialize_u32(value: u32) = counter.integer(value.into());
        serialize_u64(value: u64) = counter.integer(value.into());
        serialize_u128(value: u128) = counter.integer(value);
        serialize_i16(value: i16) = counter.signed(value.into());
        serialize_i32(value: i32) = counter.signed(value.into());
        serialize_i64(value: i64) = counter.signed(value.into());
        serialize_i128(value: i128) = counter.signed(value);
        serialize_f32(_: f32) = counter.add(4);
        serialize_f64(_: f64) = counter.add(8);
        serialize_char(value: char) = counter.add(value.len_utf8());
        serialize_str(value: &str) = counter.length(Some(value.len()))?.add(value.len());
        serialize_bytes(value: &[u8]) = counter.length(Some(value.len()))?.add(value.len());
        serialize_none() = counter.add(1);
        serialize_unit() = counter.add(0);
        serialize_unit_struct(_: Name) = counter.add(0);
        serialize_unit_variant(_: Name, index: u32, name: Name) = counter.record(name, 0).integer(index.into());
    }

    methods! { counter -> Self, std::convert::identity;
        serialize_seq(length: Option<usize>) = counter.length(length);
        serialize_map(length: Option<usize>) = counter.length(length);
        serialize_tuple(_: usize) = counter.add(0);
        serialize_tuple_struct(name: Name, fields: usize) = counter.record(name, fields).add(0);
        serialize_struct(name: Name, fields: usize) = counter.record(name, fields).add(0);
        serialize_tuple_variant(_: Name, index: u32, name: Name, fields: usize) =
            counter.record(name, fields).integer(index.into());
        serialize_struct_variant(_: Name, index: u32, name: Name, fields: usize) =
            counter.record(name, fields).integer(index.into());
    }

    #[inline(always)]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Counted {
        value.serialize(self.add(1)?)
    }

    #[inline(always)]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, name: Name, value: &T) -> Counted {
        value.serialize(self.record(name, 1))
    }

    #[inline(always)]
    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        index: u32,
        name: Name,
        value: &T,
    ) -> Counted {
        value.serialize(self.record(name, 1).integer(index.into())?)
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

/// A compound value takes what its parts take.
macro_rules! compounds {
    ($($compound:ident: $($part:ident($($name:ident)?)),*;)*) => {$(
        impl<O: Observer> ser::$compound for &mut Counter<O> {
            type Ok = ();
            type Error = Unencodable;

            $(#[inline(always)]
            fn $part<T: Serialize + ?Sized>(&mut self, $($name: Name,)? value: &T) -> Counted {
                $(self.1.field($name);)?
                value.serialize(&mut **self)
            }

            $(fn skip_field(&mut self, $name: Name) -> Counted {
                let _ = $name;
                Err(Unencodable)
            })?)*

            #[inline(always)]
            fn end(self) -> Counted {
                Ok(())
            }
        }
    )*};
}

compounds! {
    SerializeSeq: serialize_element();
    SerializeTuple: serialize_element();
    SerializeTupleStruct: serialize_field();
    SerializeTupleVariant: serialize_field();
    SerializeMap: serialize_key(), serialize_value();
    SerializeStruct: serialize_field(name);
    SerializeStructVariant: serialize_field(name);
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[derive(serde::Serialize)]
    enum Shape {
        Bare,
        One(Option<char>),
        Pair(f32, f64),
        Named { text: String, unit: (), address: std::net::Ipv4Addr },
    }

    #[derive(serde::Serialize)]
    struct Bytes(#[serde(with = "serde_bytes")] Vec<u8>, bool);

    #[track_caller]
    fn agrees(value: impl Serialize) {
        let mut bytes = Vec::new();
        let encoded = crate::codec::encode(&value, &mut bytes);
        assert_eq!(of(&value).ok(), encoded.ok().map(|()| bytes.len()));
    }

    #[test]
    fn every_integer_takes_what_bincode_gives_it() {
        let edges = (0..128).map(|bits| 1_u128 << bits).chain([125, 250]);
        for value in edges.flat_map(|edge| [edge - 1, edge, edge + 1]).flat_map(|value| [value, !value]) {
            macro_rules! each {
                ($($integer:ty),*) => {$(agrees(value as $integer);)*};
            }
            agrees(value);
            each!(u8, u16, u32, u64, usize, i8, i16, i32, i64, i128);
        }
    }

    #[test]
    fn every_shape_takes_what_bincode_gives_it() {
        for length in [0, 1, 250, 251, 70_000] {
            let named = Shape::Named { text: "é".repeat(length), unit: (), address: [10, 0, 0, 1].into() };
            agrees([Shape::Bare, Shape::One(None), Shape::One(Some('€')), Shape::Pair(1.0, 2.0), named]);
            agrees((Bytes(vec![255; length], true), vec![300_u16; length]));
            agrees((0..length).map(|key| (key, std::marker::PhantomData::<u8>)).collect::<BTreeMap<_, _>>());
        }
    }

    #[test]
    fn a_sequence_of_unknown_length_has_no_size() {
        struct Unknown;
        impl Serialize for Unknown {
            fn serialize<S: ser::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_seq((0..9).filter(|odd| odd % 2 == 1))
            }
        }
        agrees(Unknown);
        assert!(crate::codec::size(&Unknown).is_none());
    }
}
