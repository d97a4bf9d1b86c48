//! The one description of each primitive, from which the optimiser and both engines take their view
//! of it. The runtime supplies an implementation, and the checker a signature, under the same name.

mod control;
mod data;
mod intrinsics;
mod numbers;
mod ports;
mod text;

pub use control::Control;
pub use intrinsics::Intrinsic;

use crate::types::Types;
use junco_syntax::annotation::Primitive;

/// The most arguments that an implementation takes.
pub const MAX_ARGS: usize = 5;

#[derive(Clone, Copy, Debug)]
pub struct Info {
    /// Its name in `(junco primitives)`. A leading `%` marks one that only the libraries use.
    pub name: &'static str,
    pub min_args: u8,
    /// How many arguments the implementation takes. Those left out are `Absent`.
    pub max_args: u8,
    pub form: Form,
    pub effect: Effect,
    /// Whether it may allocate, so that its caller must then see if a collection is wanted.
    pub allocates: bool,
    /// Every type that it can return.
    pub result: Types,
}

/// How a call with any number of arguments becomes operations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// One operation on `min_args` to `max_args` arguments.
    Plain,
    /// Any arguments past `max_args - 1` are passed as a list, in the last.
    Rest,
    /// A left fold of the binary operation. No arguments give the identity, where `min_args` allows
    /// that. One argument is combined with the identity on its left, or with itself if there is
    /// none; `+` and `-` take care of the sign of zero.
    Fold(Option<i8>),
    /// The binary test holds of each adjacent pair, and every argument is checked.
    Chain,
    /// Lowering turns it into other operations, and it has no implementation.
    Lowered,
    /// A procedure that the machine carries out.
    Control(Control),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    /// Never fails and reads nothing mutable.
    Total,
    /// May fail, and reads nothing mutable.
    Pure,
    /// May fail, and reads mutable state or returns an object with an identity of its own.
    Reads,
    Writes,
}

impl Info {
    /// A primitive about which nothing is promised; the other methods refine it.
    pub const fn new(name: &'static str, min_args: u8, max_args: u8) -> Info {
        Info {
            name,
            min_args,
            max_args,
            form: Form::Plain,
            effect: Effect::Writes,
            allocates: true,
            result: Types::ANY,
        }
    }

    pub const fn form(self, form: Form) -> Info {
        Info { form, ..self }
    }

    pub const fn effect(self, effect: Effect) -> Info {
        Info { effect, ..self }
    }

    pub const fn no_allocation(self) -> Info {
        Info { allocates: false, ..self }
    }

    pub const fn returns(self, result: Types) -> Info {
        Info { result, ..self }
    }
}

/// The intrinsics come first, so that an intrinsic's number is its index.
static TABLES: [&[Info]; 6] =
    [intrinsics::TABLE, control::TABLE, data::TABLE, numbers::TABLE, text::TABLE, ports::TABLE];

/// A primitive, by its index in [`Prim::all`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Prim(pub u16);

impl Prim {
    pub fn all() -> impl Iterator<Item = (Prim, &'static Info)> {
        TABLES.iter().copied().flatten().zip(0..).map(|(info, index)| (Prim(index), info))
    }

    /// The whole table, as the expander and the type checker see it.
    pub fn for_frontend() -> Vec<Primitive> {
        Prim::all().map(|(_, info)| Primitive { name: info.name }).collect()
    }

    pub fn named(name: &str) -> Option<Prim> {
        Prim::all().find(|(_, info)| info.name == name).map(|(prim, _)| prim)
    }

    pub fn info(self) -> &'static Info {
        let mut index = usize::from(self.0);
        for table in TABLES {
            match table.get(index) {
                Some(info) => return info,
                None => index -= table.len(),
            }
        }
        unreachable!("a `Prim` indexes the tables")
    }

    pub fn intrinsic(self) -> Option<Intrinsic> {
        Intrinsic::ALL.get(usize::from(self.0)).copied()
    }
}

impl From<Intrinsic> for Prim {
    fn from(intrinsic: Intrinsic) -> Prim {
        Prim(intrinsic as u16)
    }
}
