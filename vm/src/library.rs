//! Libraries of Rust functions and values, for Scheme code to import.

use crate::value::Declaration;
use crate::vm::calls::HostFunction;
use crate::{Error, ErrorKind, Host, HostType, IntoScheme, Parameters, Result, Value, Vm};
use junco_gc::Value as Raw;
use junco_runtime::{Answer, Failure};
use junco_syntax::literal::{Literal, Node};
use junco_syntax::read::read_literals;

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
    host_types: Vec<Declaration>,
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

    /// Declares a host type to the VM. Exports its name, as a type, and its predicate, which has that name
    /// with a `?`. A function or a value of either name takes its place among the exports.
    pub fn host_type<T: HostType>(mut self) -> Library {
        self.host_types.push(Declaration::of::<T>());
        T::methods(self)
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

    /// `homes` has the library that defines each host type.
    fn definition(&self, homes: &[String]) -> Result<Literal> {
        let (mut names, mut definitions) = (String::new(), String::new());
        let mut imports = format!("(junco types) {DEFINERS}");
        for (home, declaration) in homes.iter().zip(&self.host_types) {
            imports += &format!(" {home}");
            for name in [declaration.name.to_owned(), format!("{}?", declaration.name)] {
                if self.exports.iter().all(|export| export.name != name) {
                    names += &format!(" {}", symbol(&name));
                }
            }
        }
        for (number, Export { name, definer, annotation, .. }) in self.exports.iter().enumerate() {
            // It must not hide a type of the same name from the annotations.
            let is_type = self.host_types.iter().any(|declaration| declaration.name == name);
            let inner = symbol(&if is_type { format!("%{name}") } else { name.clone() });
            let name = symbol(name);
            let annotation =
                annotation.as_deref().map(datum).transpose()?.map(|datum| datum.to_string());
            names += &format!(" (rename {inner} {name})");
            definitions +=
                &format!(" ({definer} {inner} {name} {number} {})", annotation.unwrap_or_default());
        }
        let name = datum(&self.name)?;
        datum(&format!(
            "(define-library {name} (export{names}) (import {imports}) (begin{definitions}))"
        ))
    }
}

const DEFINERS: &str =
    "(only (junco internal host) %define-function %define-value %define-host-type)";

fn symbol(name: &str) -> Literal {
    Literal::atom(Node::Symbol(name.into()))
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
        let homes = library.host_types.iter().map(|&declaration| self.home_of(declaration));
        let definition = library.definition(&homes.collect::<Result<Vec<_>>>()?)?;
        let values = library.exports.into_iter().map(|export| (export.value)(self));
        self.library_values = values.collect::<Result<_>>()?;
        let outcome = self.define_library(&definition);
        self.library_values.clear();
        outcome
    }

    /// The name of a library that defines just this type, so that several of the host's can share it.
    fn home_of(&mut self, declaration: Declaration) -> Result<String> {
        let known = self.host_types.number(declaration);
        let home = format!("(junco host-type {})", known.unwrap_or_else(|next| next));
        if known.is_err() {
            let names = format!(
                "{} {}",
                symbol(declaration.name),
                symbol(&format!("{}?", declaration.name))
            );
            let body = format!("(import {DEFINERS}) (begin (%define-host-type {names}))");
            self.define_library(&datum(&format!(
                "(define-library {home} (export {names}) {body})"
            ))?)?;
            self.host_types.declare(declaration);
        }
        Ok(home)
    }

    fn define_library(&mut self, definition: &Literal) -> Result<()> {
        let forms = self.expand(|frontend| frontend.host_library(definition));
        self.run_unit(forms.map_err(|errors| self.rejected(&errors))?).map(drop)
    }

    pub(crate) fn library_value(&self, number: Raw) -> Answer {
        let value = number.as_fixnum().and_then(|number| self.library_values.get(number as usize));
        self.machine
            .runtime
            .held(&value.ok_or_else(|| Failure::out_of_range("host-value", number))?.0)
    }
}
