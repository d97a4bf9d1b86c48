//! Conversions of lists, vectors, pairs and optional values.

use super::{FromScheme, IntoScheme, Raw, Value};
use crate::{Result, Vm};
use junco_gc::Kind;
use junco_runtime::data::{elements, proper_length};
use junco_runtime::fields;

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
