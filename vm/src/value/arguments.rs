//! The arguments of calls between Rust and Scheme.

use super::{FromScheme, IntoScheme, Value};
use crate::{Error, ErrorKind, Result, Vm};
use std::marker::PhantomData;

/// What Rust passes to a Scheme procedure: a tuple, or a `Vec` of any length.
pub trait Arguments {
    /// One value for each argument.
    fn into_values(self, vm: &mut Vm) -> Result<Vec<Value>>;

    /// Lends those values to `work`. A tuple does so without allocating.
    fn with_values<R>(
        self,
        vm: &mut Vm,
        work: impl FnOnce(&mut Vm, &[Value]) -> Result<R>,
    ) -> Result<R>
    where
        Self: Sized,
    {
        let values = self.into_values(vm)?;
        work(vm, &values)
    }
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

/// One place in a tuple of [`Parameters`]: any [`FromScheme`] type, an [`Optional`] or a [`Rest`].
pub trait Parameter: Sized {
    /// The least and the most arguments that it takes.
    const COUNT: (usize, usize);

    /// Takes its arguments from the front of `values`.
    fn take(values: &mut &[Value], vm: &mut Vm) -> Result<Self>;
}

/// An argument that may be left out. It follows those that may not.
///
/// ```
/// use junco::{Optional, Rest, Vm};
///
/// let mut vm = Vm::new()?;
/// vm.register("join-with", |_, (Optional(glue), Rest(words)): (Optional<String>, Rest<String>)| {
///     Ok(words.join(&glue.unwrap_or_default()))
/// })?;
/// assert_eq!(vm.eval::<String>(r#"(string-append (join-with) (join-with "-" "a" "b"))"#)?, "a-b");
/// # Ok::<(), junco::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Optional<T>(pub Option<T>);

/// All the remaining arguments.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rest<T>(pub Vec<T>);

impl<T: FromScheme> Parameter for T {
    const COUNT: (usize, usize) = (1, 1);

    #[inline(always)]
    fn take(values: &mut &[Value], vm: &mut Vm) -> Result<Self> {
        let missing = || Error::plain(ErrorKind::Conversion, "an argument is missing");
        vm.convert(values.split_off_first().ok_or_else(missing)?)
    }
}

impl<T: FromScheme> Parameter for Optional<T> {
    const COUNT: (usize, usize) = (0, 1);

    fn take(values: &mut &[Value], vm: &mut Vm) -> Result<Self> {
        values.split_off_first().map(|value| vm.convert(value)).transpose().map(Optional)
    }
}

impl<T: FromScheme> Parameter for Rest<T> {
    const COUNT: (usize, usize) = (0, usize::MAX);

    fn take(values: &mut &[Value], vm: &mut Vm) -> Result<Self> {
        Vec::from_values(std::mem::take(values), vm).map(Rest)
    }
}

/// Several results, as `values` gives them: a tuple, or a `Vec` of any length.
///
/// ```
/// use junco::{Values, Vm};
///
/// let mut vm = Vm::new()?;
/// vm.register("halves", |_, (n,): (u32,)| Ok(Values((n / 2, n - n / 2))))?;
/// assert_eq!(vm.eval::<Values<(u32, u32)>>("(halves 5)")?, Values((2, 3)));
/// # Ok::<(), junco::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Values<T>(pub T);

impl<T: Arguments> IntoScheme for Values<T> {
    fn into_scheme(self, vm: &mut Vm) -> Result<Value> {
        let values = self.0.into_values(vm)?;
        vm.make_room()?;
        let values = vm.all_raw(&values)?;
        let result = vm.machine.runtime.values(&values);
        Ok(vm.hold(result))
    }
}

impl<T: Parameters> FromScheme for Values<T> {
    fn from_scheme(value: &Value, vm: &mut Vm) -> Result<Self> {
        T::from_values(&vm.values(value)?, vm).map(Values)
    }
}

/// A Scheme procedure, with the Rust types of its arguments and its result.
///
/// ```
/// use junco::{Function, Vm};
///
/// let mut vm = Vm::new()?;
/// let add: Function<(i32, i32), i32> = vm.get("+")?;
/// assert_eq!(add.call(&mut vm, (1, 2))?, 3);
/// # Ok::<(), junco::Error>(())
/// ```
#[derive(Debug)]
pub struct Function<A, R>(Value, PhantomData<fn(A) -> R>);

impl<A: Arguments, R: FromScheme> Function<A, R> {
    /// As [`Vm::call`].
    pub fn call(&self, vm: &mut Vm, arguments: A) -> Result<R> {
        vm.call(&self.0, arguments)
    }
}

impl<A, R> Clone for Function<A, R> {
    fn clone(&self) -> Self {
        Function(self.0.clone(), PhantomData)
    }
}

impl<A, R> IntoScheme for Function<A, R> {
    fn into_scheme(self, _: &mut Vm) -> Result<Value> {
        Ok(self.0)
    }
}

impl<A, R> FromScheme for Function<A, R> {
    fn from_scheme(value: &Value, vm: &mut Vm) -> Result<Self> {
        vm.extract(value, "a procedure", junco_runtime::function_of)?;
        Ok(Function(value.clone(), PhantomData))
    }
}

/// `counts` has each parameter's.
#[inline]
fn check_count(counts: &[(usize, usize)], given: usize) -> Result<()> {
    let add = |(least, most): (usize, usize), own: &(usize, usize)| {
        (least + own.0, most.saturating_add(own.1))
    };
    let (least, most) = counts.iter().fold((0, 0), add);
    if (least..=most).contains(&given) { Ok(()) } else { Err(wrong_count(least, most, given)) }
}

#[cold]
fn wrong_count(least: usize, most: usize, given: usize) -> Error {
    let (range, last) = match most {
        usize::MAX => ("at least ".to_owned(), least),
        _ if most > least => (format!("{least} to "), most),
        _ => (String::new(), most),
    };
    let plural = if last == 1 { "" } else { "s" };
    Error::plain(
        ErrorKind::Conversion,
        format!("expected {range}{last} argument{plural}, given {given}"),
    )
}

macro_rules! tuples {
    ($(($($name:ident $type:ident),*);)*) => {$(
        impl<$($type: IntoScheme),*> Arguments for ($($type,)*) {
            fn into_values(self, _vm: &mut Vm) -> Result<Vec<Value>> {
                let ($($name,)*) = self;
                Ok(vec![$(_vm.value($name)?),*])
            }

            #[inline]
            fn with_values<R>(
                self,
                vm: &mut Vm,
                work: impl FnOnce(&mut Vm, &[Value]) -> Result<R>,
            ) -> Result<R> {
                let ($($name,)*) = self;
                let values = [$(vm.value($name)?),*];
                work(vm, &values)
            }
        }

        impl<$($type: Parameter),*> Parameters for ($($type,)*) {
            #[inline]
            fn from_values(mut _values: &[Value], _vm: &mut Vm) -> Result<Self> {
                check_count(&[$($type::COUNT),*], _values.len())?;
                Ok(($($type::take(&mut _values, _vm)?,)*))
            }
        }
    )*};
}

tuples! {
    ();
    (a A);
    (a A, b B);
    (a A, b B, c C);
    (a A, b B, c C, d D);
    (a A, b B, c C, d D, e E);
    (a A, b B, c C, d D, e E, f F);
    (a A, b B, c C, d D, e E, f F, g G);
    (a A, b B, c C, d D, e E, f F, g G, h H);
}
