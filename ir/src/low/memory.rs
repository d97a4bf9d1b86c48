//! The objects that optimised code makes, and the places in them that it reads and writes.

use super::Element;
use crate::function::Repr::{self, Float, Nothing, Tagged, Word};
use crate::program::FuncId;
use crate::table::{Class, Operands, Signature, named_enum};
use junco_syntax::core::GlobalId;

named_enum! {
    /// A kind of object that compiled code makes inline.
    pub enum Shape {
        Pair = "pair";
        Cell = "cell";
        Vector = "vector";
        Values = "values";
        Closure(function: FuncId) = "closure";
        /// Its first operand is the record type.
        Record = "record";
        /// Of the type with this number. Its operands are raw floats.
        FlatRecord(record_type: u32) = "flat-record";
    }
}

named_enum! {
    /// Somewhere that holds a value. The operands are `[object]`, unless stated.
    pub enum Place {
        Car = "car";
        Cdr = "cdr";
        Cell = "cell";
        Capture(index: u32) = "capture";
        Field(index: u32) = "field";
        /// The raw float in a record that is known to be flat.
        FlatField(index: u32) = "flat-field";
        /// One of several values.
        Item(index: u32) = "item";
        /// The bytevector that holds the elements of an SRFI 4 vector. A u8vector or an f64vector is
        /// its own storage.
        Storage = "storage";
        /// `[vector, index]`
        Element = "element";
        /// `[storage, index]`: a word or a raw float.
        Numeric(element: Element) = "numeric";
        /// `[bytevector, offset in bytes]`: likewise, with any alignment.
        Packed(element: Element) = "packed";
        /// `[string, index]`, of a string that is known to be narrow. A store needs a Latin-1 character.
        Char = "char";
        /// `[string, index]`, of a string that is known to be wide.
        WideChar = "wide-char";
        /// `[]`
        Global(global: GlobalId) = "global";
    }
}

impl Place {
    /// Whether it never changes once a program can read it.
    pub fn is_constant(self) -> bool {
        matches!(self, Place::Capture(_) | Place::Item(_) | Place::Storage)
    }

    /// Its position among the operands that made the object, if it has a fixed one.
    pub fn operand(self) -> Option<usize> {
        match self {
            Place::Car | Place::Cell => Some(0),
            Place::Cdr => Some(1),
            Place::Capture(index) | Place::Item(index) => Some(index as usize),
            Place::Field(index) => Some(index as usize + 1),
            _ => None,
        }
    }

    /// The type of the raw number that it holds, if it holds one.
    pub fn element(self) -> Option<Element> {
        match self {
            Place::Numeric(element) | Place::Packed(element) => Some(element),
            _ => None,
        }
    }

    fn content(self) -> Repr {
        match self.element() {
            _ if matches!(self, Place::FlatField(_)) => Float,
            Some(Element::F32 | Element::F64) => Float,
            Some(_) => Word,
            None => Tagged,
        }
    }

    fn operand_count(self) -> usize {
        match self {
            Place::Global(_) => 0,
            Place::Element
            | Place::Numeric(_)
            | Place::Packed(_)
            | Place::Char
            | Place::WideChar => 2,
            _ => 1,
        }
    }

    pub(super) fn load_signature(self) -> Signature {
        let class = if self.is_constant() { Class::Pure } else { Class::Reads };
        class.of(Operands::Count(self.operand_count()), self.content())
    }

    pub(super) fn store_signature(self) -> Signature {
        let operands = match self.content() {
            Float if self.operand_count() == 1 => Operands::Exactly(&[Tagged, Float]),
            Float => Operands::Exactly(&[Tagged, Tagged, Float]),
            Word => Operands::Exactly(&[Tagged, Tagged, Word]),
            _ => Operands::Count(self.operand_count() + 1),
        };
        Class::Writes.of(operands, Nothing)
    }
}

impl Shape {
    /// The place that operand `index` initialises. Vectors and record types have no fixed one.
    pub fn place(self, index: usize) -> Option<Place> {
        let number = index as u32;
        match self {
            Shape::Pair => Some(if index == 0 { Place::Car } else { Place::Cdr }),
            Shape::Cell => Some(Place::Cell),
            Shape::Values => Some(Place::Item(number)),
            Shape::Closure(_) => Some(Place::Capture(number)),
            Shape::Record => number.checked_sub(1).map(Place::Field),
            Shape::FlatRecord(_) => Some(Place::FlatField(number)),
            Shape::Vector => None,
        }
    }

    pub(super) fn operands(self) -> Operands {
        match self {
            Shape::Pair => Operands::Count(2),
            Shape::Cell => Operands::Count(1),
            Shape::Closure(function) => Operands::Captures(function),
            Shape::Record => Operands::AtLeast(1),
            Shape::FlatRecord(_) => Operands::Floats,
            Shape::Vector | Shape::Values => Operands::AtLeast(0),
        }
    }
}
