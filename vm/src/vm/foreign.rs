//! Calls of C that may come back to Scheme. Each callback is a nested run, which may collect.

use super::requests::Response;
use crate::{Result, Value, Vm};
use junco_gc::{Request, Value as Raw};
use junco_machine::Reply;
use junco_runtime::data::elements;
use junco_runtime::foreign::{Call, Incoming, with_callbacks};
use junco_runtime::numbers::numeric_vector;
use junco_runtime::{Failure, Runtime};
use std::cell::RefCell;

/// An object is old once it has survived this many collections.
const AGEING: usize = 2;

/// Stands in, at a fixed address, for a vector that a collection could move. The two are made equal
/// whenever control passes between C and Scheme.
struct StandIn {
    vector: Value,
    /// Owned. It is a pointer since C writes through another, and of words for their alignment.
    words: *mut [u64],
    /// What both held when they were last made equal.
    agreed: RefCell<Vec<u8>>,
}

impl StandIn {
    fn address(&self) -> *mut u8 {
        self.words.cast()
    }

    fn original<'a>(&self, runtime: &Runtime) -> &'a [u8] {
        let vector = runtime.held(&self.vector.0).ok().and_then(numeric_vector);
        vector.map_or(&[], |(_, bytes)| bytes)
    }

    /// Passes on only what Scheme has changed, since a callback may also write through C's pointers.
    fn pass_to_c(&self, runtime: &Runtime) {
        let (bytes, agreed) = (self.original(runtime), self.agreed.borrow());
        if bytes == *agreed {
            return;
        }
        for (index, (&now, _)) in
            bytes.iter().zip(&*agreed).enumerate().filter(|(_, (now, then))| now != then)
        {
            // SAFETY: the words were made with room for this vector, whose size never changes.
            unsafe { *self.address().add(index) = now };
        }
    }

    fn pass_to_scheme(&self, runtime: &Runtime) {
        let bytes = self.original(runtime);
        // SAFETY: likewise; a numeric vector holds no pointers, and nothing else is reading it.
        unsafe { self.address().copy_to_nonoverlapping(bytes.as_ptr().cast_mut(), bytes.len()) };
        self.original(runtime).clone_into(&mut self.agreed.borrow_mut());
    }
}

impl Drop for StandIn {
    fn drop(&mut self) {
        // SAFETY: the pointer came from `Box::into_raw`.
        drop(unsafe { Box::from_raw(self.words) });
    }
}

impl Vm {
    /// Only a VM that allows C calls, or its worker, can have a function's description.
    pub(super) fn call_c(&mut self, function: Raw, arguments: Raw) -> Response {
        // The arguments stay alive for the whole call, and so does any callback among them.
        let (function, arguments) = (self.hold(function), self.hold(arguments));
        let (mut call, stand_ins) = match self.prepare_c_call(&function, &arguments) {
            Ok(prepared) => prepared,
            Err(failure) => return Response::Reply(Reply::Fail(failure)),
        };
        // C cannot be unwound. So after an error it gets zero from each callback, until it returns.
        let mut outcome = Ok(());
        let mut handler = |incoming: &mut Incoming| {
            if outcome.is_ok() {
                stand_ins.iter().for_each(|copy| copy.pass_to_scheme(&self.machine.runtime));
                outcome = self.call_back(incoming);
                stand_ins.iter().for_each(|copy| copy.pass_to_c(&self.machine.runtime));
            }
        };
        // SAFETY: C calls are allowed, and each vector never moves or has a stand-in.
        with_callbacks(&mut handler, || unsafe { call.make() });
        stand_ins.iter().for_each(|copy| copy.pass_to_scheme(&self.machine.runtime));
        match outcome {
            Ok(()) => Response::Reply(Reply::Value(call.finish(&mut self.machine.runtime))),
            Err(error) => {
                if let Some(raised) = self.raised(&error) {
                    self.raised_again = Some((raised, std::mem::take(&mut self.raised_from)));
                }
                self.pass_on(error, "foreign-callback")
            }
        }
    }

    fn prepare_c_call(
        &mut self,
        function: &Value,
        arguments: &Value,
    ) -> Result<(Call, Vec<StandIn>), Failure> {
        // A large vector would be slow to copy at each callback, and stays in place once it is old.
        for _ in 0..AGEING {
            let Runtime { heap, .. } = &self.machine.runtime;
            let mut vectors =
                elements(self.machine.runtime.held(&arguments.0)?).filter_map(numeric_vector);
            if vectors.any(|(_, bytes)| heap.settles(bytes) && !heap.never_moves(bytes)) {
                self.machine.collect(Request::Minor)?;
            }
        }
        let runtime = &self.machine.runtime;
        let values: Vec<Raw> = elements(runtime.held(&arguments.0)?).collect();
        let mut stand_ins: Vec<StandIn> = Vec::new();
        let call = Call::prepare(runtime.held(&function.0)?, &values, |vector, bytes| {
            if runtime.heap.never_moves(bytes) {
                return bytes.as_ptr();
            }
            if let Some(same) =
                stand_ins.iter().find(|copy| std::ptr::eq(copy.original(runtime), bytes))
            {
                return same.address();
            }
            let words = Box::into_raw(vec![0; bytes.len() / 8 + 1].into_boxed_slice());
            let copy =
                StandIn { vector: self.hold(vector), words, agreed: vec![0; bytes.len()].into() };
            copy.pass_to_c(runtime);
            stand_ins.push(copy);
            words.cast()
        })?;
        Ok((call, stand_ins))
    }

    fn call_back(&mut self, incoming: &mut Incoming) -> Result<()> {
        let received = incoming.receive(&mut self.machine.runtime);
        let (procedure, arguments) = received.map_err(|failure| self.failed(&failure, &[]))?;
        let result = self.run(procedure, &arguments)?;
        incoming.give(self.raw(&result)?).map_err(|failure| self.failed(&failure, &[]))
    }
}
