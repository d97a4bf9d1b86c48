//! One function to compile, with all that compiling it needs and no reference to its VM.

use crate::host::VmView;
use junco_gc::{Allocation, Barrier};
use junco_ir::optimise::{self, Request, Unit};
use junco_ir::options::Options;
use junco_ir::program::{FuncId, Program};
use junco_runtime::context::{Context, FunctionEntry, function_offset};
use std::mem::offset_of;

pub struct Job {
    /// Its place among the VM's compilations, by which its exits are known.
    pub number: usize,
    pub request: Request,
    pub unit: Unit,
    pub allocation: Allocation,
    pub barrier: Barrier,
    pub options: Options,
    is_optimised: bool,
    pub is_profiled: bool,
    /// Whether each test has an exit of its own, which knows its cause.
    pub explains_exits: bool,
    /// The unit as it was built, if the profiler is to list each pass.
    pub first_unit: Option<Unit>,
    /// `None` for a loop.
    pub arity: Option<Arity>,
}

#[derive(Clone, Copy)]
pub struct Arity {
    pub required: u32,
    pub has_rest: bool,
    pub next_clause: Option<FuncId>,
}

impl Arity {
    /// The offset, from the context, of the entry that takes any other number of arguments.
    pub fn next_entry(self) -> usize {
        let checked_entry = |id| function_offset(id) + offset_of!(FunctionEntry, checked_entry);
        self.next_clause.map_or(offset_of!(Context, dispatch_stub), checked_entry)
    }
}

impl Job {
    /// `None` if the optimiser declines the function.
    pub fn new(host: &mut VmView, number: usize, request: Request) -> Option<Job> {
        let unit = optimise::build(host, request)?;
        let info = &host.runtime.program.functions[request.function];
        let arity = Arity {
            required: info.required,
            has_rest: info.has_rest,
            next_clause: info.next_clause,
        };
        let arity = request.loop_head.is_none().then_some(arity);
        let config = host.runtime.heap.config();
        let journal = host.runtime.journal.as_ref();
        Some(Job {
            is_profiled: journal.is_some(),
            explains_exits: journal.is_some(),
            first_unit: journal.filter(|journal| journal.keeps_passes).map(|_| unit.clone()),
            number,
            request,
            unit,
            allocation: config.allocation(),
            barrier: config.barrier(),
            options: host.runtime.program.options.clone(),
            is_optimised: false,
            arity,
        })
    }

    /// Does nothing the second time.
    pub fn optimise(&mut self, verify_with: Option<&Program>) {
        if !std::mem::replace(&mut self.is_optimised, true) {
            optimise::improve(&mut self.unit, self.request, &self.options, verify_with);
        }
    }
}
