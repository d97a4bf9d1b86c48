//! Puts finished code into memory, and into the VM's tables.

use crate::compile::{Backend, Code};
use crate::emit::spread;
use crate::entry::{self, PREFIX_SIZE};
use crate::log::region_name;
use crate::memory::{Arena, Provider};
use crate::target::Architecture;
use cranelift_codegen::ir::Signature;
use cranelift_codegen::isa::CallConv;
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Linkage, Module, default_libcall_names};
use junco_ir::optimise::Request;
use junco_ir::primitives::Control;
use junco_ir::program::FuncId;
use junco_runtime::Runtime;
use std::ops::Range;
use std::sync::Arc;

pub struct Installer {
    module: JITModule,
    arena: Arc<Arena>,
    perf_map: bool,
    functions_seen: usize,
    placed: usize,
}

/// Where code is entered by those who know what it is.
#[derive(Clone, Copy)]
pub struct Installed {
    pub address: usize,
    calls_itself: bool,
}

fn module_in(arena: &Arc<Arena>) -> JITModule {
    let mut builder = JITBuilder::with_isa(Architecture::HOST.isa(), default_libcall_names());
    builder.memory_provider(Box::new(Provider::new(arena.clone())));
    JITModule::new(builder)
}

impl Installer {
    pub fn new(perf_map: bool) -> Option<Installer> {
        let arena = Arc::new(Arena::new().ok()?);
        Some(Installer { module: module_in(&arena), arena, perf_map, functions_seen: 0, placed: 0 })
    }

    /// Nothing may be able to run the code at these addresses.
    pub fn free(&mut self, code: impl Iterator<Item = Range<usize>>) {
        code.for_each(|addresses| self.arena.free(addresses));
        // A module never forgets a function's name, and is not needed once its code is in place.
        self.module = module_in(&self.arena);
    }

    fn place(&mut self, name: &str, bytes: &[u8]) -> Option<usize> {
        // Under `perf record`, the module writes these names to a map of its own. They must differ.
        let name = format!("{name} #{}", self.placed);
        self.placed += 1;
        let signature = Signature::new(CallConv::Tail);
        let id = self.module.declare_function(&name, Linkage::Local, &signature).ok()?;
        self.module.define_function_bytes(id, PREFIX_SIZE as u64, bytes, &[]).ok()?;
        self.module.finalize_definitions().ok()?;
        Some(self.module.get_finalized_function(id) as usize)
    }

    /// Gives `%apply` code of its own, once the program has it.
    fn install_apply(&mut self, runtime: &mut Runtime) {
        let functions = &runtime.program.functions;
        let seen = std::mem::replace(&mut self.functions_seen, functions.len());
        if let Some((id, _)) =
            functions.iter().skip(seen).find(|(_, info)| info.control == Some(Control::Apply))
            && runtime.sync().is_ok()
            && let Some(bytes) = Backend::new(Architecture::HOST).routine(spread::apply)
            && let Some(address) = self.place("apply", &bytes)
        {
            // SAFETY: a function's row lives as long as the runtime, and no code is running.
            unsafe { (*runtime.entry(id)).checked_entry = address };
        }
    }

    /// `None` if there is no memory for it.
    pub fn install(
        &mut self,
        runtime: &mut Runtime,
        request: Request,
        code: &mut Code,
        replaced: Option<Installed>,
    ) -> Option<Installed> {
        self.install_apply(runtime);
        let name = region_name(&runtime.program, request);
        let start = self.place(&name, &code.bytes)?;
        let address = start + PREFIX_SIZE;
        runtime.program.note_machine_code(code.bytes.len());
        runtime.code_map.extend(code.calls.drain(..).map(|(offset, call)| (start + offset, call)));
        if self.perf_map {
            junco_os::perf::announce_code(&name, start, &code.bytes);
        }
        if request.loop_head.is_none() {
            // SAFETY: a function's row lives as long as the runtime, and no code is running.
            let row = unsafe { &mut *runtime.entry(request.function) };
            row.direct_entry = address;
            row.checked_entry = code.checked_entry.map_or(row.checked_entry, |entry| start + entry);
        }
        // Otherwise a recursion that is under way would never leave the old code.
        if let Some(old) = replaced.filter(|old| old.calls_itself) {
            let jump = entry::jump(Architecture::HOST, address.wrapping_sub(old.address) as i32);
            // SAFETY: the new code does what the old did. The jump covers part of the prologue and
            // the stack check, which no suspended frame will come back to.
            unsafe { self.arena.overwrite(old.address, &jump) }.ok()?;
        }
        Some(Installed { address, calls_itself: code.calls_itself })
    }
}

/// Sends calls of the function to the interpreter again.
pub fn uninstall(runtime: &mut Runtime, id: FuncId) {
    // SAFETY: the context and the row live as long as the runtime, and no code is running.
    let (context, row) = unsafe { (&*runtime.context(), &mut *runtime.entry(id)) };
    (row.checked_entry, row.direct_entry) = (context.dispatch_stub, context.direct_stub);
}
