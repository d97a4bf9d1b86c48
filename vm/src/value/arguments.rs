//! The arguments of calls between Rust and Scheme.

use super::{FromScheme, IntoScheme, Value};
use crate::{Error, ErrorKind, Result, Vm};

/// What Rust passes to a Scheme procedure: a tuple, or a `Vec` of any length.
pub trait Arguments {
    /// One value for each argument.
    fn into_values(self, vm: &mut Vm) -> Result<Vec<Value>>;
}

/// What a Rust function takes from Scheme: a tuple, or a `Vec` for any number of arguments.
pub trait Parameters: Sized {
    /// Fails for a wrong count or a wrong type.
    fn from_values(values: &[Value], vm: &mut Vm) -> Result<Self>;
}

impl<T: IntoScheme> Arguments for Vec<T> {
    fn into_values(self, vm: &mut Vm) -> Result<Vec<Value>> {
        self.into_iter().map(|item| vm.value(item)).collect()
    }
}

impl<T: FromScheme> Parameters for Vec<T> {
    fn from_values(values: &[Value], vm: &mut Vm) -> Result<Self> {
        values.iter().map(|value| vm.convert(value)).collect()
    }
}

fn wrong_count(expected: usize, given: usize) -> Error {
    let plural = if expected == 1 { "" } else { "s" };
    Error::plain(
        ErrorKind::Conversion,
        format!("expected {expected} argument{plural}, given {given}"),
    )
}

macro_rules! tuples {
    ($($count:literal: ($($name:ident $type:ident),*);)*) => {$(
        impl<$($type: IntoScheme),*> Arguments for ($($type,)*) {
            fn into_values(self, _vm: &mut Vm) -> Result<Vec<Value>> {
                let ($($name,)*) = self;
                Ok(vec![$(_vm.value($name)?),*])
            }
        }

        impl<$($type: FromScheme),*> Parameters for ($($type,)*) {
            fn from_values(values: &[Value], _vm: &mut Vm) -> Result<Self> {
                let [$($name),*] = values else { return Err(wrong_count($count, values.len())) };
                Ok(($(_vm.convert($name)?,)*))
            }
        }
    )*};
}

tuples! {
    0: ();
    1: (a A);
    2: (a A, b B);
    3: (a A, b B, c C);
    4: (a A, b B, c C, d D);
    5: (a A, b B, c C, d D, e E);
    6: (a A, b B, c C, d D, e E, f F);
    7: (a A, b B, c C, d D, e E, f F, g G);
    8: (a A, b B, c C, d D, e E, f F, g G, h H);
}
