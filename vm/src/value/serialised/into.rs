//! From Rust to Scheme.

use crate::{Bytes, Error, Result, Symbol, Value, Vm};
use serde::{Serialize, ser};

pub struct Writer<'a>(pub &'a mut Vm);

/// A list that is being gathered. A variant's starts with its symbol.
pub struct List<'a> {
    vm: &'a mut Vm,
    items: Vec<Value>,
}

impl<'a> Writer<'a> {
    fn list(self, variant: Option<&str>) -> Result<List<'a>> {
        let head = variant.map(|name| self.0.value(Symbol(name.to_owned()))).transpose()?;
        Ok(List { vm: self.0, items: Vec::from_iter(head) })
    }
}

impl List<'_> {
    fn push<T: Serialize + ?Sized>(&mut self, item: &T) -> Result<()> {
        self.items.push(item.serialize(Writer(self.vm))?);
        Ok(())
    }

    /// Pairs the latest item with a value.
    fn associate<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let entry = (self.items.pop(), value.serialize(Writer(self.vm))?);
        self.items.push(self.vm.value(entry)?);
        Ok(())
    }

    fn field<T: Serialize + ?Sized>(&mut self, name: &str, value: &T) -> Result<()> {
        self.items.push(self.vm.value(Symbol(name.to_owned()))?);
        self.associate(value)
    }
}

macro_rules! atoms {
    ($($method:ident: $type:ty),*) => {$(
        fn $method(self, atom: $type) -> Result<Value> {
            self.0.value(atom)
        }
    )*};
}

impl<'a> ser::Serializer for Writer<'a> {
    type Ok = Value;
    type Error = Error;
    type SerializeSeq = List<'a>;
    type SerializeTuple = List<'a>;
    type SerializeTupleStruct = List<'a>;
    type SerializeTupleVariant = List<'a>;
    type SerializeMap = List<'a>;
    type SerializeStruct = List<'a>;
    type SerializeStructVariant = List<'a>;

    atoms! {
        serialize_bool: bool, serialize_char: char, serialize_str: &str, serialize_f32: f32,
        serialize_f64: f64, serialize_i8: i8, serialize_i16: i16, serialize_i32: i32,
        serialize_i64: i64, serialize_i128: i128, serialize_u8: u8, serialize_u16: u16,
        serialize_u32: u32, serialize_u64: u64, serialize_u128: u128
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<Value> {
        self.0.value(Bytes(bytes.to_vec()))
    }

    fn serialize_none(self) -> Result<Value> {
        self.0.value(false)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, inner: &T) -> Result<Value> {
        inner.serialize(self)
    }

    fn serialize_unit(self) -> Result<Value> {
        self.0.value(())
    }

    fn serialize_unit_struct(self, _: &str) -> Result<Value> {
        self.0.value(())
    }

    fn serialize_unit_variant(self, _: &str, _: u32, variant: &str) -> Result<Value> {
        self.0.value(Symbol(variant.to_owned()))
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &str, inner: &T) -> Result<Value> {
        inner.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        variant: &str,
        inner: &T,
    ) -> Result<Value> {
        let inner = inner.serialize(Writer(self.0))?;
        self.0.value((Symbol(variant.to_owned()), inner))
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<List<'a>> {
        self.list(None)
    }

    fn serialize_tuple(self, _: usize) -> Result<List<'a>> {
        self.list(None)
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> Result<List<'a>> {
        self.list(None)
    }

    fn serialize_tuple_variant(self, _: &str, _: u32, variant: &str, _: usize) -> Result<List<'a>> {
        self.list(Some(variant))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<List<'a>> {
        self.list(None)
    }

    fn serialize_struct(self, _: &str, _: usize) -> Result<List<'a>> {
        self.list(None)
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        _: u32,
        variant: &str,
        _: usize,
    ) -> Result<List<'a>> {
        self.list(Some(variant))
    }
}

/// Implements a trait whose methods each hand their arguments to one of [`List`]'s.
macro_rules! gather {
    ($($trait:ident: $($method:ident($($name:ident)?) => $own:ident),+;)*) => {$(
        impl ser::$trait for List<'_> {
            type Ok = Value;
            type Error = Error;

            $(fn $method<T: Serialize + ?Sized>(&mut self, $($name: &'static str,)? item: &T) -> Result<()> {
                self.$own($($name,)? item)
            })+

            fn end(self) -> Result<Value> {
                self.vm.value(self.items)
            }
        }
    )*};
}

gather! {
    SerializeSeq: serialize_element() => push;
    SerializeTuple: serialize_element() => push;
    SerializeTupleStruct: serialize_field() => push;
    SerializeTupleVariant: serialize_field() => push;
    SerializeMap: serialize_key() => push, serialize_value() => associate;
    SerializeStruct: serialize_field(name) => field;
    SerializeStructVariant: serialize_field(name) => field;
}
