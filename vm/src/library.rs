//! Libraries of Rust functions and values, for Scheme code to import.

use crate::value::Declaration;
use crate::vm::calls::HostFunction;
use crate::{Error, ErrorKind, Host, HostType, IntoScheme, Parameters, Result, Value, Vm};
use junco_gc::Value as Raw;
use junco_runtime::{Answer, Failure};
use junco_syntax::literal::{Literal, Node};
use junco_syntax::read::read_literals;
use std::any::TypeId;

/// Rust functions and values under a library's name, for [`Vm::add_library`].
///
/// ```
/// use junco::{Library, Vm};
///
/// let mut vm = Vm::new()?;
/// let library = Library::new("(host text)")
///     .function("shout", |_, (text,): (String,)| Ok(text.to_uppercase()))
///     .typed("(-> String String)")
///     .value("greeting", "hello");
/// vm.add_library(library)?;
/// assert_eq!(vm.eval::<String>("(import (host text)) (shout greeting)")?, "HELLO");
/// assert_eq!(vm.eval::<()>("(define (f [n : Integer]) (shout n))").unwrap_err().kind(), junco::ErrorKind::Rejected);
/// # Ok::<(), junco::Error>(())
/// ```
#[must_use]
pub struct Library {
    name: String,
    exports: Vec<Export>,
    host_types: Vec<(TypeId, Declaration)>,
}

type Conversion = Box<dyn FnOnce(&mut Vm) -> Result<Value>>;

struct Export {
    name: String,
    /// The macro of `(junco internal host)` that defines it.
    definer: &'static str,
    value: Conversion,
    annotation: Option<String>,
}

impl Library {
    /// `name` is as `import` gives it, such as `"(host text)"`.
    pub fn new(name: &str) -> Library {
        Library { name: name.to_owned(), exports: Vec::new(), host_types: Vec::new() }
    }

    fn export(
        mut self,
        name: &str,
        definer: &'static str,
        value: impl IntoScheme + 'static,
    ) -> Library {
        let value = Box::new(|vm: &mut Vm| vm.value(value));
        self.exports.push(Export { name: name.to_owned(), definer, value, annotation: None });
        self
    }

    /// Exports a procedure like those of [`Vm::function`], which also prints with its name.
    pub fn function<P: Parameters, R: IntoScheme>(
        self,
        name: &str,
        function: impl Fn(&mut Vm, P) -> Result<R> + 'static,
    ) -> Library {
        self.export(name, "%define-function", HostFunction::new(name, function))
    }

    /// Exports a constant.
    pub fn value(self, name: &str, value: impl IntoScheme + 'static) -> Library {
        self.export(name, "%define-value", value)
    }

    /// Gives the latest export a type, such as `"(-> String Integer)"`. The checker holds typed code to
    /// it, and what Rust gives is tested against it.
    pub fn typed(mut self, annotation: &str) -> Library {
        if let Some(latest) = self.exports.last_mut() {
            latest.annotation = Some(annotation.to_owned());
        }
        self
    }

    /// Declares a host type to the VM, and exports its predicate, whose name is the type's with a `?`.
    pub fn host_type<T: HostType>(mut self) -> Library {
        self.host_types.push((TypeId::of::<Host<T>>(), Declaration::of::<T>()));
        let is_one = |vm: &mut Vm, (value,): (Value,)| Ok(vm.convert::<Host<T>>(&value).is_ok());
        T::methods(self.function(&format!("{}?", T::NAME), is_one).typed("(-> Any Boolean)"))
    }

    /// Exports a procedure whose first argument is a `Host<T>`.
    pub fn method<T: 'static, P: Parameters, R: IntoScheme>(
        self,
        name: &str,
        method: impl Fn(&mut Vm, &T, P) -> Result<R> + 'static,
    ) -> Library {
        self.function(name, move |vm, values: Vec<Value>| {
            let missing =
                || Error::plain(ErrorKind::Conversion, "expected an object as the first argument");
            let (receiver, others) = values.split_first().ok_or_else(missing)?;
            let (receiver, parameters) =
                (vm.convert::<Host<T>>(receiver)?, P::from_values(others, vm)?);
            method(vm, &receiver, parameters)
        })
    }

    fn definition(&self) -> Result<Literal> {
        let (mut names, mut definitions) = (String::new(), String::new());
        for (number, Export { name, definer, annotation, .. }) in self.exports.iter().enumerate() {
            let name = Literal::atom(Node::Symbol(name.as_str().into()));
            let annotation =
                annotation.as_deref().map(datum).transpose()?.map(|datum| datum.to_string());
            names += &format!(" {name}");
            definitions +=
                &format!(" ({definer} {name} {number} {})", annotation.unwrap_or_default());
        }
        let imports = "(junco types) (only (junco internal host) %define-function %define-value)";
        let name = datum(&self.name)?;
        datum(&format!(
            "(define-library {name} (export{names}) (import {imports}) (begin{definitions}))"
        ))
    }
}

fn datum(text: &str) -> Result<Literal> {
    let data = read_literals(text).ok().and_then(|data| <[Literal; 1]>::try_from(data).ok());
    let wrong = || Error::plain(ErrorKind::Rejected, format!("expected one datum, given {text}"));
    data.map(|[datum]| datum).ok_or_else(wrong)
}

impl Vm {
    /// Lets any code import the library from now on, under [`Vm::run_file`] and in a sandbox too. Fails
    /// with [`ErrorKind::Rejected`] if its name or a type is malformed.
    pub fn add_library(&mut self, library: Library) -> Result<()> {
        let definition = library.definition()?;
        self.host_types.declare(library.host_types);
        let values = library.exports.into_iter().map(|export| (export.value)(self));
        self.library_values = values.collect::<Result<_>>()?;
        let forms = self.expand(|frontend| frontend.host_library(&definition));
        let outcome =
            forms.map_err(|errors| self.rejected(&errors)).and_then(|forms| self.run_unit(forms));
        self.library_values.clear();
        outcome.map(drop)
    }

    pub(crate) fn library_value(&self, number: Raw) -> Answer {
        let value = number.as_fixnum().and_then(|number| self.library_values.get(number as usize));
        self.machine
            .runtime
            .held(&value.ok_or_else(|| Failure::out_of_range("host-value", number))?.0)
    }
}
