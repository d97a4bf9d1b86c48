//! The one description of each primitive. The expander, the checker, the optimiser, both engines and
//! the messages all derive from its row, and a debug build tests the row's claims at each call.

#[macro_use]
mod table;

mod control;
mod data;
mod foreign;
mod intrinsics;
mod memory;
mod numbers;
mod ports;
mod r6rs;
mod signatures;
mod system;
mod text;

pub use control::Control;
pub use intrinsics::Intrinsic;

use crate::types::Types;
use junco_syntax::annotation::Primitive;
use junco_syntax::element::Element;
use junco_syntax::powers::Powers;
use junco_value::FIRST_RECORD_TYPE;

/// The most arguments that an implementation takes.
pub const MAX_ARGS: usize = 5;

/// The element type of the SRFI 4 vectors that have this record type.
pub fn element_of_type(record_type: i64) -> Option<Element> {
    let position = usize::try_from(record_type).ok()?.checked_sub(FIRST_RECORD_TYPE)?;
    Element::ALL.get(position).copied()
}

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
    /// Its static type, as a signature file would give it. Without one it is `Dyn`.
    pub signature: Option<&'static str>,
    pub powers: Powers,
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
            signature: None,
            powers: Powers::NONE,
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

    pub const fn typed(self, signature: &'static str) -> Info {
        Info { signature: Some(signature), ..self }
    }

    pub const fn may(self, powers: Powers) -> Info {
        Info { powers: self.powers.or(powers), ..self }
    }

    /// Whether the runtime implements it.
    pub const fn has_body(&self) -> bool {
        !matches!(self.form, Form::Lowered | Form::Control(_))
    }
}

// The intrinsics come first, so that an intrinsic's number is its index.
tables! {
    intrinsics: intrinsics_natives,
    control: control_natives,
    data: data_natives,
    memory: memory_natives,
    foreign: foreign_natives,
    numbers: numbers_natives,
    ports: ports_natives,
    r6rs: r6rs_natives,
    system: system_natives,
    text: text_natives,
}

pub const COUNT: usize = {
    let (mut count, mut table) = (0, 0);
    while table < TABLES.len() {
        count += TABLES[table].len();
        table += 1;
    }
    count
};

/// Every row, by its primitive's number.
pub static ROWS: [Info; COUNT] = flatten(TABLES);

/// The `COUNT` items of one slice for each table, in one array.
pub const fn flatten<T: Copy>(tables: &[&[T]]) -> [T; COUNT] {
    let (mut items, mut filled, mut table) = ([tables[0][0]; COUNT], 0, 0);
    while table < tables.len() {
        let (_, room) = items.split_at_mut(filled);
        room.split_at_mut(tables[table].len()).0.copy_from_slice(tables[table]);
        filled += tables[table].len();
        table += 1;
    }
    items
}

/// A primitive, by its index in [`Prim::all`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Prim(pub u16);

impl Prim {
    pub fn all() -> impl Iterator<Item = (Prim, &'static Info)> {
        ROWS.iter().zip(0..).map(|(info, index)| (Prim(index), info))
    }

    /// The whole table, as the expander and the type checker see it.
    pub fn for_frontend() -> Vec<Primitive> {
        let rows = ROWS.iter();
        let describe = |&Info { name, signature, powers, min_args, max_args, form, .. }| {
            let is_bounded =
                max_args < u8::MAX && !matches!(form, Form::Rest | Form::Fold(_) | Form::Chain);
            let most_arguments = if is_bounded { max_args.into() } else { usize::MAX };
            Primitive { name, least_arguments: min_args.into(), most_arguments, signature, powers }
        };
        rows.map(describe).collect()
    }

    pub fn named(name: &str) -> Option<Prim> {
        Prim::all().find(|(_, info)| info.name == name).map(|(prim, _)| prim)
    }

    pub fn info(self) -> &'static Info {
        &ROWS[usize::from(self.0)]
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_rows_share_a_name() {
        for (prim, info) in Prim::all() {
            assert_eq!(Prim::named(info.name), Some(prim), "{}", info.name);
        }
    }
}
