//! Runs Cranelift, and reads from its output where the roots are at each call.

use crate::emit::{Emitted, Origin, emit, spread};
use crate::entry::{self, PREFIX_SIZE};
use crate::exit::Exit;
use crate::explain::Provenance;
use crate::fuse::{Mark, fuse};
use crate::job::Job;
use crate::target::Architecture;
use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::ir::{Function, StackSlot};
use cranelift_codegen::isa::{OwnedTargetIsa, TargetIsa};
use cranelift_codegen::{CodegenError, CompileError, CompiledCode, Context, FinalizedMachReloc};
use junco_ir::options::Pass;
use junco_ir::program::SiteId;
use junco_runtime::code_map::CallSite;
use std::ops::Range;

/// The stack keeps a margin beyond its limit, which a frame must fit.
const MAX_FRAME_SIZE: u32 = 32 << 10;

/// A function's code, which runs at any address. Offsets are from its first byte.
pub struct Code {
    /// The direct entry is at [`PREFIX_SIZE`].
    pub bytes: Vec<u8>,
    pub checked_entry: Option<usize>,
    /// By return address.
    pub calls: Vec<(usize, CallSite)>,
    pub exits: Vec<Exit>,
    /// Whether it calls or jumps to its own direct entry, rather than through the table.
    pub calls_itself: bool,
    #[cfg_attr(not(feature = "listing"), expect(dead_code, reason = "only listings read it"))]
    pub sites: Vec<(Range<usize>, SiteId)>,
    /// Present if the job is profiled.
    pub provenance: Option<Box<Provenance>>,
}

pub struct Backend {
    architecture: Architecture,
    isa: OwnedTargetIsa,
    context: Context,
}

impl Backend {
    pub fn new(architecture: Architecture) -> Backend {
        Backend { architecture, isa: architecture.isa(), context: Context::new() }
    }

    /// `None` if the function passes a limit, in which case it stays interpreted.
    pub fn compile(&mut self, job: &Job) -> Option<Code> {
        let Emitted { function, exits, origins } = emit(job, &*self.isa)?;
        let (architecture, rest) = (self.architecture, job.arity.filter(|arity| arity.has_rest));
        let gatherer = rest.and_then(|arity| {
            self.routine(|isa| spread::gather_rest(isa, job.request.function, arity))
        });
        let compiled = self.run(function)?;
        let mut body = compiled.code_buffer().to_vec();
        for relocation in compiled.buffer.relocs() {
            link_to_start(&mut body, relocation)?;
        }
        if architecture == Architecture::X86_64 && job.options.runs(Pass::Fuse) {
            for at in compiled.buffer.get_srclocs_sorted() {
                if let (_, Some(mark)) = Mark::split(at.loc) {
                    fuse(&mut body[at.start as usize..], (at.end - at.start) as usize, mark);
                }
            }
        }
        let prefix = job
            .arity
            .filter(|_| rest.is_none())
            .map(|arity| entry::checked_prefix(architecture, arity));
        let mut bytes = [&prefix.map_or([0; PREFIX_SIZE], |(bytes, _)| bytes)[..], &body].concat();
        let mut checked_entry = prefix.map(|(_, entry)| entry);
        if let Some(gatherer) = gatherer {
            bytes.resize(bytes.len().next_multiple_of(PREFIX_SIZE), 0);
            checked_entry = Some(bytes.len());
            bytes.extend(gatherer);
        }
        let locations = compiled.buffer.get_srclocs_sorted().iter();
        let stretches = locations.filter_map(|at| {
            let offsets = PREFIX_SIZE + at.start as usize..PREFIX_SIZE + at.end as usize;
            Some((offsets, origins.get(Mark::split(at.loc).0)?))
        });
        let insts = stretches.clone().map(|(offsets, origin)| (offsets, origin.inst));
        let provenance = job.is_profiled.then(|| Provenance::new(job, insts.collect()));
        Some(Code {
            bytes,
            checked_entry,
            calls: call_sites(compiled, &origins)?,
            exits,
            calls_itself: !compiled.buffer.relocs().is_empty(),
            sites: stretches.map(|(offsets, origin)| (offsets, origin.site)).collect(),
            provenance,
        })
    }

    /// Compiles a function that names no other and has no safepoints.
    pub fn routine(&mut self, build: impl FnOnce(&dyn TargetIsa) -> Function) -> Option<Vec<u8>> {
        Some(self.run(build(&*self.isa))?.code_buffer().to_vec())
    }

    fn run(&mut self, function: Function) -> Option<&CompiledCode> {
        self.context.clear();
        self.context.func = function;
        let result = self.context.compile(&*self.isa, &mut Default::default());
        if let Err(CompileError { inner: CodegenError::Verifier(errors), func }) = &result {
            debug_assert!(false, "{errors}\n{func}");
        }
        result.ok()
    }
}

/// The only function that emitted code names is itself. Anything else is a routine that Cranelift
/// wants in place of an instruction that this processor lacks.
fn link_to_start(body: &mut [u8], relocation: &FinalizedMachReloc) -> Option<()> {
    let distance = relocation.addend as i32 - relocation.offset as i32;
    let field: &mut [u8; 4] = body[relocation.offset as usize..].first_chunk_mut()?;
    *field = match relocation.kind {
        Reloc::X86CallPCRel4 => distance.to_le_bytes(),
        Reloc::Arm64Call => {
            (u32::from_le_bytes(*field) | entry::branch_field(distance)).to_le_bytes()
        }
        _ => return None,
    };
    Some(())
}

fn call_sites(compiled: &CompiledCode, origins: &[Origin]) -> Option<Vec<(usize, CallSite)>> {
    let frame =
        compiled.buffer.frame_layout().filter(|f| f.frame_to_fp_offset <= MAX_FRAME_SIZE)?;
    let from_frame_pointer =
        |&slot: &StackSlot| frame.stackslots[slot].offset as i32 - frame.frame_to_fp_offset as i32;
    let locations = compiled.buffer.get_srclocs_sorted();
    let sites = compiled.buffer.call_sites().filter_map(|call| {
        let location = locations.get(locations.partition_point(|at| at.end < call.ret_addr))?;
        let safepoint = origins.get(Mark::split(location.loc).0)?.safepoint.as_ref()?;
        let roots = safepoint.roots.iter().map(from_frame_pointer).collect();
        let frames = safepoint.frames.iter();
        let frames =
            frames.map(|frame| frame.filter_map(|kept| Some(kept.map(from_frame_pointer))));
        Some((
            PREFIX_SIZE + call.ret_addr as usize,
            CallSite { roots, sites: safepoint.sites.clone(), frames: frames.collect() },
        ))
    });
    Some(sites.collect())
}
