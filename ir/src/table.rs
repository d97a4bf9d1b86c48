//! The macros behind the tables of operations. One row gives an operation its variant, its name in
//! the text form and its [`Signature`], from which the verifier and the passes take their view of it.
//!
//! In text an operation is one token: words joined by dots, such as `load.field.2`.

use crate::function::{Block, Point, Repr};
use crate::program::FuncId;
use crate::types::Types;
use junco_syntax::core::GlobalId;
use junco_syntax::element::Element;
use std::str::Split;

#[derive(Clone, Copy, Debug)]
pub struct Signature {
    pub operands: Operands,
    pub result: Repr,
    pub class: Class,
}

/// How an operation's operands are held.
#[derive(Clone, Copy, Debug)]
pub enum Operands {
    Exactly(&'static [Repr]),
    /// This many tagged values.
    Count(usize),
    /// This many tagged values or more.
    AtLeast(usize),
    /// One raw float or more.
    Floats,
    /// A tagged value for each variable that the function captures.
    Captures(FuncId),
    /// A tagged value for each parameter of the function's entry block.
    Parameters(FuncId),
    /// Anything that can be put in a frame, or in an object that an exit makes.
    Described,
    /// The verifier has a rule of its own for them.
    Special,
}

/// What a pass may do with an operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// Equal operands always give the same result, and nothing else happens.
    Pure,
    /// It makes no code where it stands. Each use of it is a use of its operands.
    Description,
    /// It reads what may change, or makes a new object. It can go if nothing uses its result.
    Reads,
    /// It may fail or exit, or it states a fact. It stays, but running it twice does no harm.
    Checks,
    /// Running it twice may differ from running it once.
    Writes,
    /// It ends its block.
    Terminator,
}

impl Class {
    pub const fn of(self, operands: Operands, result: Repr) -> Signature {
        Signature { operands, result, class: self }
    }

    /// For a fixed list of operands.
    pub const fn on(self, operands: &'static [Repr], result: Repr) -> Signature {
        self.of(Operands::Exactly(operands), result)
    }
}

/// Something that can be part of an operation's token.
pub(crate) trait Words: Sized {
    fn write(&self, words: &mut Vec<String>);
    fn read(words: &mut Split<'_, char>) -> Option<Self>;

    fn token(&self) -> String {
        let mut words = Vec::new();
        self.write(&mut words);
        words.join(".")
    }

    fn from_token(text: &str) -> Option<Self> {
        let mut words = text.split('.');
        Self::read(&mut words).filter(|_| words.next().is_none())
    }
}

macro_rules! single_words {
    ($($type:ty),*) => {$(
        impl Words for $type {
            fn write(&self, words: &mut Vec<String>) {
                words.push(self.to_string());
            }

            fn read(words: &mut Split<'_, char>) -> Option<Self> {
                words.next()?.parse().ok()
            }
        }
    )*};
}

macro_rules! entity_words {
    ($($type:ty = $prefix:literal),*) => {$(
        impl Words for $type {
            fn write(&self, words: &mut Vec<String>) {
                words.push(self.to_string());
            }

            fn read(words: &mut Split<'_, char>) -> Option<Self> {
                let number: u32 = words.next()?.strip_prefix($prefix)?.parse().ok()?;
                (number != u32::MAX).then(|| Self::from_u32(number))
            }
        }
    )*};
}

single_words!(bool, u32, u64, i64, Types);
entity_words!(FuncId = "f", GlobalId = "g", Block = "b");

impl Words for Point {
    fn write(&self, words: &mut Vec<String>) {
        self.block.write(words);
        self.index.write(words);
    }

    fn read(words: &mut Split<'_, char>) -> Option<Self> {
        Some(Point { block: Words::read(words)?, index: Words::read(words)? })
    }
}

impl Words for Element {
    fn write(&self, words: &mut Vec<String>) {
        words.push(self.tag().to_owned());
    }

    fn read(words: &mut Split<'_, char>) -> Option<Self> {
        Element::tagged(words.next()?)
    }
}

/// Defines an enum with a word for each variant. `_` marks one that the text form spells in its own way.
macro_rules! named_enum {
    ($(#[$about:meta])* pub enum $name:ident {
        $($(#[$doc:meta])* $variant:ident $(($($field:ident: $type:ty),*))? = $word:tt;)*
    }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name {
            $($(#[$doc])* $variant $(($($type),*))?,)*
        }

        impl $crate::table::Words for $name {
            #[allow(unused_variables, reason = "a variant with no word does not write its fields")]
            fn write(&self, words: &mut Vec<String>) {
                match self {
                    $($name::$variant $(($($field),*))? => {
                        $crate::table::named_enum!(@write words $word $($($field)*)?);
                    })*
                }
            }

            fn read(words: &mut std::str::Split<'_, char>) -> Option<Self> {
                let first = words.next()?;
                $($crate::table::named_enum!(@read first words $word $variant $(($($field)*))?);)*
                None
            }
        }
    };
    (@write $words:ident _ $($field:ident)*) => {};
    (@write $words:ident $word:literal $($field:ident)*) => {
        $words.push($word.to_owned());
        $($crate::table::Words::write($field, $words);)*
    };
    (@read $first:ident $words:ident _ $($rest:tt)*) => {};
    (@read $first:ident $words:ident $word:literal $variant:ident $(($($field:ident)*))?) => {
        if $first == $word {
            $($(let $field = $crate::table::Words::read($words)?;)*)?
            return Some(Self::$variant $(($($field),*))?);
        }
    };
}
pub(crate) use named_enum;

/// As [`named_enum`], with each variant's signature, which may depend on its fields.
macro_rules! operations {
    ($(#[$about:meta])* pub enum $name:ident {
        $($(#[$doc:meta])* $variant:ident $(($($field:ident: $type:ty),*))? = $word:tt
            => $signature:expr;)*
    }) => {
        $crate::table::named_enum! {
            $(#[$about])*
            pub enum $name {
                $($(#[$doc])* $variant $(($($field: $type),*))? = $word;)*
            }
        }

        impl $name {
            #[inline]
            #[allow(unused_variables, reason = "few signatures depend on a field")]
            pub fn signature(self) -> $crate::table::Signature {
                match self {
                    $($name::$variant $(($($field),*))? => $signature,)*
                }
            }
        }
    };
}
pub(crate) use operations;
