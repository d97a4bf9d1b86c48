//! From Scheme to Rust.

use crate::{Error, Result, Value, View, Vm};
use serde::de::{self, DeserializeSeed, Visitor};
use serde::forward_to_deserialize_any;

/// Data may be cyclic, and `serde` recurses.
const DEEPEST: usize = 128;

pub struct Reader<'a> {
    pub vm: &'a mut Vm,
    pub value: Value,
    pub depth: usize,
}

/// The elements of a sequence, or a map's keys and values in turn.
struct Parts<'a> {
    vm: &'a mut Vm,
    values: std::vec::IntoIter<Value>,
    depth: usize,
}

impl<'a> Reader<'a> {
    fn parts(self, values: Vec<Value>) -> Result<Parts<'a>> {
        if self.depth == DEEPEST {
            return Err(de::Error::custom(format!("the data is nested more than {DEEPEST} deep")));
        }
        Ok(Parts { vm: self.vm, values: values.into_iter(), depth: self.depth + 1 })
    }

    fn is_association_list(&mut self) -> bool {
        let entries = self.vm.convert::<Vec<(Value, Value)>>(&self.value).unwrap_or_default();
        !entries.is_empty()
            && entries.iter().all(|(key, _)| matches!(self.vm.view(key), Ok(View::Symbol(_))))
    }
}

impl Parts<'_> {
    fn next_part<'de, S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let read = |value| seed.deserialize(Reader { vm: self.vm, value, depth: self.depth });
        self.values.next().map(read).transpose()
    }

    fn part(&mut self) -> Result<Reader<'_>> {
        let value =
            self.values.next().ok_or_else(|| <Error as de::Error>::custom("a value is missing"))?;
        Ok(Reader { vm: self.vm, value, depth: self.depth })
    }
}

macro_rules! numbers {
    ($($method:ident => $visit:ident),*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            visitor.$visit(self.vm.convert(&self.value)?)
        }
    )*};
}

impl<'de> de::Deserializer<'de> for Reader<'_> {
    type Error = Error;

    /// Where the type does not say what it wants, a list whose elements start with symbols is a map.
    fn deserialize_any<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        match self.vm.view(&self.value)? {
            View::Unspecified => visitor.visit_unit(),
            View::Boolean(flag) => visitor.visit_bool(flag),
            View::Integer(n) => visitor.visit_i64(n),
            View::Float(x) => visitor.visit_f64(x),
            View::OtherNumber => match self.vm.convert(&self.value) {
                Ok(n) => visitor.visit_u64(n),
                Err(_) => self.deserialize_f64(visitor),
            },
            View::Char(c) => visitor.visit_char(c),
            View::String(text) | View::Symbol(text) => visitor.visit_string(text),
            View::Bytes(bytes) => visitor.visit_byte_buf(bytes),
            View::Pair(..) if self.is_association_list() => self.deserialize_map(visitor),
            View::Null | View::Pair(..) | View::Vector(_) => self.deserialize_seq(visitor),
            _ => self.deserialize_map(visitor),
        }
    }

    numbers! {
        deserialize_u64 => visit_u64, deserialize_i128 => visit_i128, deserialize_u128 => visit_u128,
        deserialize_f32 => visit_f32, deserialize_f64 => visit_f64
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 char str string bytes byte_buf unit unit_struct identifier
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.vm.raw(&self.value)?.is_true() {
            visitor.visit_some(self)
        } else {
            visitor.visit_none()
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let values = self.vm.convert(&self.value)?;
        let mut parts = self.parts(values)?;
        let result = visitor.visit_seq(&mut parts)?;
        match parts.values.len() {
            0 => Ok(result),
            left => {
                Err(de::Error::custom(format!("the list has {left} more elements than expected")))
            }
        }
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let entries = self.vm.entries::<Value, Value>(&self.value)?;
        visitor.visit_map(self.parts(entries.into_iter().flat_map(<[Value; 2]>::from).collect())?)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_map(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value> {
        let values = match self.vm.view(&self.value)? {
            View::Pair(variant, content) => vec![variant, content],
            _ => vec![self.value.clone()],
        };
        visitor.visit_enum(self.parts(values)?)
    }
}

impl<'de> de::SeqAccess<'de> for Parts<'_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.next_part(seed)
    }
}

impl<'de> de::MapAccess<'de> for Parts<'_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.next_part(seed)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        seed.deserialize(self.part()?)
    }
}

impl<'de> de::EnumAccess<'de> for Parts<'_> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<(S::Value, Self)> {
        Ok((seed.deserialize(self.part()?)?, self))
    }
}

impl<'de> de::VariantAccess<'de> for Parts<'_> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<S::Value> {
        seed.deserialize(self.part()?)
    }

    fn tuple_variant<V: Visitor<'de>>(mut self, _: usize, visitor: V) -> Result<V::Value> {
        de::Deserializer::deserialize_seq(self.part()?, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(mut self, _: &[&str], visitor: V) -> Result<V::Value> {
        de::Deserializer::deserialize_map(self.part()?, visitor)
    }
}
