//! Calls from Rust to Scheme, and from Scheme to Rust.

use super::requests::Response;
use crate::contain::contain;
use crate::{
    Arguments, Error, ErrorKind, FromScheme, Host, IntoScheme, Parameters, Result, Value, Vm,
};
use junco_gc::Value as Raw;
use junco_machine::Reply;
use junco_runtime::{Failure, FailureKind};
use smallvec::SmallVec;
use std::cell::RefCell;

pub(crate) struct HostFunction {
    name: String,
    body: Box<Body>,
}

type Body = dyn Fn(&mut Vm, &[Value]) -> Result<Value>;

impl HostFunction {
    pub fn new<P: Parameters, R: IntoScheme>(
        name: &str,
        function: impl Fn(&mut Vm, P) -> Result<R> + 'static,
    ) -> Host<HostFunction> {
        let body = Box::new(move |vm: &mut Vm, values: &[Value]| {
            let parameters = P::from_values(values, vm)?;
            function(vm, parameters)?.into_scheme(vm)
        });
        Host::new(HostFunction { name: name.to_owned(), body })
    }
}

/// Makes a function that changes its own state into one that [`Vm::function`], [`Vm::register`] and
/// [`Library::function`](crate::Library::function) take. A call from within itself is an error.
///
/// ```
/// let mut vm = junco::Vm::new()?;
/// let mut count = 0;
/// vm.register("next!", junco::stateful(move |_, ()| {
///     count += 1;
///     Ok(count)
/// }))?;
/// assert_eq!(vm.eval::<i32>("(next!) (next!)")?, 2);
/// # Ok::<(), junco::Error>(())
/// ```
pub fn stateful<P, R>(
    function: impl FnMut(&mut Vm, P) -> Result<R>,
) -> impl Fn(&mut Vm, P) -> Result<R> {
    let function = RefCell::new(function);
    move |vm, parameters| {
        let busy = |_| Error::new("this function cannot be called while it is running");
        function.try_borrow_mut().map_err(busy)?(vm, parameters)
    }
}

impl Vm {
    /// Calls a Scheme procedure. Inside a Rust function that Scheme has called, Scheme's handlers do
    /// not see an error from here unless the function returns it.
    ///
    /// ```
    /// let mut vm = junco::Vm::new()?;
    /// let expt = vm.get("expt")?;
    /// assert_eq!(vm.call::<u128>(&expt, (2, 100))?, 1 << 100);
    /// # Ok::<(), junco::Error>(())
    /// ```
    pub fn call<T: FromScheme>(
        &mut self,
        procedure: &Value,
        arguments: impl Arguments,
    ) -> Result<T> {
        let arguments = arguments.into_values(self)?;
        let raw: Result<SmallVec<[Raw; 4]>> =
            arguments.iter().map(|value| self.raw(value)).collect();
        let result = self.run(self.raw(procedure)?, &raw?)?;
        self.convert(&result)
    }

    /// Makes a Scheme procedure of a Rust function. Its errors and panics are raised in Scheme, where
    /// `guard` can catch them; `name` is for their messages. A continuation cannot leave or re-enter it.
    ///
    /// ```
    /// let mut vm = junco::Vm::new()?;
    /// let sum = vm.function("sum", |_, terms: Vec<f64>| Ok(terms.iter().sum::<f64>()))?;
    /// let apply = vm.get("apply")?;
    /// assert_eq!(vm.call::<f64>(&apply, (sum, vec![1, 2, 3]))?, 6.0);
    /// # Ok::<(), junco::Error>(())
    /// ```
    pub fn function<P: Parameters, R: IntoScheme>(
        &mut self,
        name: &str,
        function: impl Fn(&mut Vm, P) -> Result<R> + 'static,
    ) -> Result<Value> {
        let function = self.value(HostFunction::new(name, function))?;
        let make = self.machine.runtime.global(self.kernel.make_host_procedure);
        self.drive(make, &[self.raw(&function)?])
    }

    /// Defines `name` as the procedure that [`Vm::function`] makes.
    pub fn register<P: Parameters, R: IntoScheme>(
        &mut self,
        name: &str,
        function: impl Fn(&mut Vm, P) -> Result<R> + 'static,
    ) -> Result<()> {
        let procedure = self.function(name, function)?;
        self.set(name, procedure)
    }

    /// What `raise` was given, if `error` is this VM's latest uncaught exception.
    pub fn raised(&self, error: &Error) -> Option<Value> {
        let (identity, value) = self.raised.as_ref()?;
        (error.raised() == Some(*identity)).then(|| value.clone())
    }

    pub(super) fn call_host(&mut self, function: Raw, arguments: &[Raw]) -> Response {
        let arguments: SmallVec<[Value; 4]> =
            arguments.iter().map(|&argument| self.hold(argument)).collect();
        let function: Host<HostFunction> = match Host::in_object(self, function) {
            Some(function) => function,
            None => {
                return Response::Stop(Error::new(
                    "a request must start with a name or a function",
                ));
            }
        };
        let witness = self.hold(Raw::VOID);
        let result = contain(|| (function.body)(self, &arguments))
            .unwrap_or_else(|panic| Err(Error::new(panic)));
        // With `&mut Vm` the function can put another VM in this one's place, in which no run waits.
        if self.raw(&witness).is_err() {
            return Response::Stop(Error::new(format!(
                "{}: the VM was replaced while it ran",
                function.name
            )));
        } else if self.budget.is_spent() {
            return Response::Stop(self.interrupted(&[]));
        }
        match result.and_then(|value| self.raw(&value)) {
            Ok(value) => Response::Reply(Reply::Value(value)),
            Err(error) => self.pass_on(error, &function.name),
        }
    }

    /// Raises a Rust function's error in the Scheme code that called it.
    pub(super) fn pass_on(&mut self, error: Error, function: &str) -> Response {
        if let Some(Ok(raised)) = self.raised(&error).map(|raised| self.raw(&raised)) {
            let raise = self.machine.runtime.global(self.kernel.raise);
            return Response::Reply(Reply::Call(raise, vec![raised]));
        }
        let kind = match error.kind() {
            ErrorKind::Exit(_) | ErrorKind::Interrupted => return Response::Stop(error),
            ErrorKind::Conversion => FailureKind::Type,
            ErrorKind::Unreadable => FailureKind::File,
            ErrorKind::Rejected | ErrorKind::Runtime => FailureKind::Error,
        };
        let message = format!("{function}: {error}");
        self.cause = error.cause().map(|cause| (message.clone(), cause));
        Response::Reply(Reply::Fail(Failure::new(kind, message, &[])))
    }
}
