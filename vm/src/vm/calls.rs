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

/// Its result lasts until the next collection.
type Body = dyn Fn(&mut Vm, &[Value]) -> Result<Raw>;

impl HostFunction {
    pub fn new<P: Parameters, R: IntoScheme>(
        name: &str,
        function: impl Fn(&mut Vm, P) -> Result<R> + 'static,
    ) -> Host<HostFunction> {
        let body = Box::new(move |vm: &mut Vm, values: &[Value]| {
            let outcome = contain(|| {
                let parameters = P::from_values(values, vm)?;
                let result = function(vm, parameters)?.into_scheme(vm)?;
                vm.raw(&result)
            });
            outcome.unwrap_or_else(|panic| Err(Error::new(panic)))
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
        let result = arguments.with_values(self, |vm, values| vm.apply(procedure, values))?;
        self.convert(&result)
    }

    #[inline(always)]
    fn apply(&mut self, procedure: &Value, arguments: &[Value]) -> Result<Value> {
        self.start_kernel()?;
        let (mut few, mut many) = ([Raw::FALSE; 8], Vec::new());
        let raw = few.get_mut(..arguments.len()).unwrap_or_else(|| {
            many.resize(arguments.len(), Raw::FALSE);
            &mut many
        });
        for (place, argument) in raw.iter_mut().zip(arguments) {
            *place = self.raw(argument)?;
        }
        self.run(self.raw(procedure)?, raw)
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
        let make = self.kernel.make_host_procedure;
        if self.machine.runtime.program.global(make).is_none() {
            self.initialise_builtins(vec![make])?;
        }
        let make = self.machine.runtime.global(make);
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

    /// The Rust function that the present request starts with, if it is a call of one.
    #[inline(always)]
    pub(super) fn requested_function(&mut self) -> Option<Host<HostFunction>> {
        let first = self.machine.request()[0];
        Host::in_object(self, first)
    }

    /// Calls the function with the rest of the request.
    #[inline(always)]
    pub(super) fn call_host(&mut self, function: Host<HostFunction>) -> Result<Raw, Box<Response>> {
        // With `&mut Vm` the function can put another VM in this one's place, in which no run waits.
        let witness = self.hold(Raw::VOID);
        let result = match self.machine.request()[1..] {
            [] => (function.body)(self, &[]),
            [a] => self.call_holding(&function, [self.hold(a)]),
            [a, b] => self.call_holding(&function, [self.hold(a), self.hold(b)]),
            [a, b, c] => self.call_holding(&function, [self.hold(a), self.hold(b), self.hold(c)]),
            _ => self.call_with_many(&function),
        };
        let is_same_vm = self.machine.runtime.try_held(&witness.0).is_some();
        match result {
            Ok(value) if is_same_vm && !self.budget.is_spent() => Ok(value),
            _ => Err(Box::new(self.after_failed_call(&function, result.err(), is_same_vm))),
        }
    }

    #[inline(always)]
    fn call_holding<const N: usize>(
        &mut self,
        function: &HostFunction,
        arguments: [Value; N],
    ) -> Result<Raw> {
        (function.body)(self, &arguments)
    }

    #[inline(never)]
    fn call_with_many(&mut self, function: &HostFunction) -> Result<Raw> {
        let mut arguments = SmallVec::<[Value; 8]>::new();
        for index in 1..self.machine.request().len() {
            let argument = self.machine.request()[index];
            arguments.push(self.hold(argument));
        }
        (function.body)(self, &arguments)
    }

    #[cold]
    fn after_failed_call(
        &mut self,
        HostFunction { name, .. }: &HostFunction,
        error: Option<Error>,
        is_same_vm: bool,
    ) -> Response {
        match error {
            _ if !is_same_vm => {
                Response::Stop(Error::new(format!("{name}: the VM was replaced while it ran")))
            }
            Some(error) if !self.budget.is_spent() => self.pass_on(error, name),
            _ => Response::Stop(self.interrupted(&[])),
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
