//! Conversions of lists, vectors, pairs, tuples, maps and optional values.

use super::{Arguments, FromScheme, IntoScheme, Parameters, Raw, Value};
use crate::{Result, Vm};
use junco_gc::Kind;
use junco_runtime::data::{elements, proper_length};
use junco_runtime::fields;
use junco_syntax::core::ExprKind;
use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, Hash};

/// A copy of a vector. A plain `Vec` becomes a list.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Vector<T>(pub Vec<T>);

impl Vm {
    /// The addresses of values, which last until Scheme code next runs.
    pub(crate) fn all_raw(&self, values: &[Value]) -> Result<Vec<Raw>> {
        values.iter().map(|value| self.raw(value)).collect()
    }

    /// One conversion may run code and collect, so no address is taken until all are done.
    fn convert_all(&mut self, items: Vec<impl IntoScheme>) -> Result<Vec<Raw>> {
        let values =
            items.into_iter().map(|item| item.into_scheme(self)).collect::<Result<Vec<_>>>()?;
        self.make_room()?;
        self.all_raw(&values)
    }
}

impl<T: IntoScheme> IntoScheme for Vec<T> {
    fn into_scheme(self, vm: &mut Vm) -> Result<Value> {
        let items = vm.convert_all(self)?;
        let list = vm.machine.runtime.list(&items);
        Ok(vm.hold(list))
    }
}

impl<T: IntoScheme> IntoScheme for Vector<T> {
    fn into_scheme(self, vm: &mut Vm) -> Result<Value> {
        let items = vm.convert_all(self.0)?;
        let vector = vm.machine.runtime.vector(&items);
        Ok(vm.hold(vector))
    }
}

impl<T: FromScheme> FromScheme for Vec<T> {
    fn from_scheme(value: &Value, vm: &mut Vm) -> Result<Self> {
        let items: Vec<Value> =
            vm.extract(value, "a list or a vector", |raw| match fields(&raw, Kind::Vector) {
                Some(items) => Some(items.iter().map(|&item| vm.hold(item)).collect()),
                None => proper_length("", raw)
                    .ok()
                    .map(|_| elements(raw).map(|item| vm.hold(item)).collect()),
            })?;
        items.iter().map(|item| vm.convert(item)).collect()
    }
}

impl<T: FromScheme> FromScheme for Vector<T> {
    fn from_scheme(value: &Value, vm: &mut Vm) -> Result<Self> {
        vm.convert(value).map(Vector)
    }
}

impl<A: IntoScheme, B: IntoScheme> IntoScheme for (A, B) {
    fn into_scheme(self, vm: &mut Vm) -> Result<Value> {
        let (car, cdr) = (vm.value(self.0)?, vm.value(self.1)?);
        vm.make_room()?;
        let (car, cdr) = (vm.raw(&car)?, vm.raw(&cdr)?);
        let pair = vm.machine.runtime.cons(car, cdr);
        Ok(vm.hold(pair))
    }
}

impl<A: FromScheme, B: FromScheme> FromScheme for (A, B) {
    fn from_scheme(value: &Value, vm: &mut Vm) -> Result<Self> {
        let (car, cdr) = vm.extract(value, "a pair", Raw::as_pair)?;
        let (car, cdr) = (vm.hold(car), vm.hold(cdr));
        Ok((vm.convert(&car)?, vm.convert(&cdr)?))
    }
}

impl<T: IntoScheme> IntoScheme for Option<T> {
    fn into_scheme(self, vm: &mut Vm) -> Result<Value> {
        match self {
            Some(value) => vm.value(value),
            None => vm.value(false),
        }
    }
}

impl<T: FromScheme> FromScheme for Option<T> {
    fn from_scheme(value: &Value, vm: &mut Vm) -> Result<Self> {
        vm.raw(value)?.is_true().then(|| vm.convert(value)).transpose()
    }
}

impl<T: IntoScheme + Clone> IntoScheme for &[T] {
    fn into_scheme(self, vm: &mut Vm) -> Result<Value> {
        vm.value(self.to_vec())
    }
}

impl<T: IntoScheme, const N: usize> IntoScheme for [T; N] {
    fn into_scheme(self, vm: &mut Vm) -> Result<Value> {
        vm.value(Vec::from(self))
    }
}

impl<T: FromScheme, const N: usize> FromScheme for [T; N] {
    fn from_scheme(value: &Value, vm: &mut Vm) -> Result<Self> {
        let items: Vec<T> = vm.convert(value)?;
        items.try_into().map_err(|_| vm.mismatch(value, &format!("{N} elements")))
    }
}

macro_rules! tuples_as_lists {
    ($($count:literal: $($type:ident)*;)*) => {$(
        impl<$($type: IntoScheme),*> IntoScheme for ($($type,)*) {
            fn into_scheme(self, vm: &mut Vm) -> Result<Value> {
                self.into_values(vm)?.into_scheme(vm)
            }
        }

        impl<$($type: FromScheme),*> FromScheme for ($($type,)*) {
            fn from_scheme(value: &Value, vm: &mut Vm) -> Result<Self> {
                Self::from_values(&vm.convert::<[Value; $count]>(value)?, vm)
            }
        }
    )*};
}

tuples_as_lists! {
    3: A B C;
    4: A B C D;
    5: A B C D E;
    6: A B C D E F;
    7: A B C D E F G;
    8: A B C D E F G H;
}

impl Vm {
    /// The entries of an association list, with those that `assoc` would find last, or of a hash table.
    pub(crate) fn entries<K: FromScheme, V: FromScheme>(
        &mut self,
        map: &Value,
    ) -> Result<Vec<(K, V)>> {
        let mut list = map.clone();
        if self.raw(map)?.kind() == Some(Kind::Record)
            && let Some(ExprKind::Global(id)) =
                self.frontend.host().builtin("(srfi 69)", "hash-table->alist")
        {
            if self.machine.runtime.program.global(id).is_none() {
                self.initialise_builtins(vec![id])?;
            }
            list = match self.run(self.machine.runtime.global(id), &[self.raw(map)?]) {
                Err(error) if error.kind() == crate::ErrorKind::Runtime => {
                    return Err(self.mismatch(map, "an association list or a hash table"));
                }
                other => other?,
            };
        }
        let mut entries: Vec<(K, V)> = self.convert(&list)?;
        entries.reverse();
        Ok(entries)
    }
}

impl<K: IntoScheme, V: IntoScheme, S> IntoScheme for HashMap<K, V, S> {
    fn into_scheme(self, vm: &mut Vm) -> Result<Value> {
        vm.value(Vec::from_iter(self))
    }
}

impl<K: IntoScheme, V: IntoScheme> IntoScheme for BTreeMap<K, V> {
    fn into_scheme(self, vm: &mut Vm) -> Result<Value> {
        vm.value(Vec::from_iter(self))
    }
}

impl<K: FromScheme + Eq + Hash, V: FromScheme, S: BuildHasher + Default> FromScheme
    for HashMap<K, V, S>
{
    fn from_scheme(value: &Value, vm: &mut Vm) -> Result<Self> {
        vm.entries(value).map(Self::from_iter)
    }
}

impl<K: FromScheme + Ord, V: FromScheme> FromScheme for BTreeMap<K, V> {
    fn from_scheme(value: &Value, vm: &mut Vm) -> Result<Self> {
        let mut map = BTreeMap::new();
        map.extend(vm.entries(value)?);
        Ok(map)
    }
}
