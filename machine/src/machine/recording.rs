//! Starts and stops a profile, charges sampled allocations to their sites, and says what the
//! addresses in samples stand for.

use super::Machine;
use super::sampler::{Sampler, Samples, Spot, interpreted_spot};
use crate::interpreter::bytecode::Pc;
use junco_ir::function::{self, Op};
use junco_ir::primitives::Prim;
use junco_ir::program::{FuncId, SiteId};
use junco_runtime::journal::{Compilation, Journal};
use junco_runtime::stack::Record;
use rustc_hash::FxHashMap;
use std::io;
use std::sync::atomic::Ordering::Relaxed;

/// How many frames of built-in code may lie between an allocation and the user's line.
const MOST_BUILTIN_FRAMES: usize = 1000;

/// The state of a profile that is being taken.
pub(crate) struct Recorder {
    pub(super) sampler: Sampler,
    /// For each spot, the innermost of its sites that the user wrote.
    user_sites: FxHashMap<Spot, Option<SiteId>>,
}

pub struct Recording {
    pub samples: Samples,
    pub journal: Journal,
}

/// What a frame was doing.
pub struct Position {
    /// The function that was running and its place, and then each call that the optimiser inlined to
    /// get there. A site may be `NONE`.
    pub calls: Vec<(FuncId, SiteId)>,
    /// The primitive that it had called.
    pub primitive: Option<Prim>,
}

impl Position {
    /// That of an instruction in a compilation's unit.
    pub fn in_compilation(compilation: &Compilation, inst: Option<function::ValueId>) -> Position {
        let root = compilation.request.function;
        let calls = inst.map(|inst| compilation.unit.calls_to(root, inst));
        Position { calls: calls.unwrap_or_else(|| vec![(root, SiteId::NONE)]), primitive: None }
    }
}

impl Machine {
    /// Runs `work` under the profiler. `holder` owns the machine, which `machine_of` finds in it.
    /// Code that was compiled before is dropped, as the journal knows nothing of it.
    pub fn record<H, T>(
        holder: &mut H,
        machine_of: fn(&mut H) -> &mut Machine,
        keeps_passes: bool,
        work: impl FnOnce(&mut H) -> T,
    ) -> io::Result<(T, Recording)> {
        let (machine, journal) = (machine_of(holder), Journal::new(keeps_passes));
        // SAFETY: the holder is borrowed until the sampler is stopped below. If `work` panics, the
        // machine drops the sampler with the stack.
        let sampler = unsafe { Sampler::start(machine, journal.opened)? };
        machine.recorder = Some(Box::new(Recorder { sampler, user_sites: FxHashMap::default() }));
        machine.set_journal(Some(journal));
        let outcome = work(holder);
        let machine = machine_of(holder);
        let samples = machine.recorder.take().expect("a profile is being taken").sampler.stop();
        let mut journal = machine.set_journal(None).expect("a profile is being taken");
        // SAFETY: nothing is running, and each collection has counted the objects before it.
        unsafe { journal.count_tracked() };
        Ok((outcome, Recording { samples, journal }))
    }

    fn set_journal(&mut self, journal: Option<Journal>) -> Option<Journal> {
        self.clock.publish(journal.as_ref().map(|_| self.runtime.probe()));
        self.runtime.heap.sample_allocations(journal.is_some());
        self.compiler.iter_mut().for_each(|compiler| compiler.forget_code(&mut self.runtime));
        std::mem::replace(&mut self.runtime.journal, journal.map(Box::new)).map(|old| *old)
    }

    /// Tells the sampler that the machine has been entered through `record`.
    #[inline(always)]
    pub(super) fn publish_entry(&self, record: Record) {
        if self.recorder.is_some() {
            self.runtime.probe().place.store(0, Relaxed);
            self.runtime.probe().frame.store(record.address(), Relaxed);
        }
    }

    /// Charges the allocations that the heap has sampled to the instruction that the interpreter has
    /// just run in `frame`.
    #[inline(always)]
    pub(crate) unsafe fn charge_instruction(&mut self, frame: Record) {
        if self.runtime.heap.has_sampled_objects() {
            // SAFETY: the interpreter runs only between collections.
            unsafe { self.charge_allocations(interpreted_spot(self.runtime.probe()), frame) };
        }
    }

    /// Charges them to the innermost line that the user wrote, of `innermost` and those that wait in
    /// `record`. No collection may be under way.
    #[cold]
    pub(super) unsafe fn charge_allocations(&mut self, innermost: Option<Spot>, record: Record) {
        let objects = self.runtime.heap.take_sampled_objects();
        let Some(mut recorder) = self.recorder.take_if(|_| !objects.is_empty()) else { return };
        let (mut site, mut visited) = (None, 0);
        let mut look = |spot: Option<Spot>| {
            site = spot.and_then(|spot| {
                *recorder.user_sites.entry(spot).or_insert_with(|| self.user_site(spot))
            });
            visited += 1;
            site.is_none() && visited < MOST_BUILTIN_FRAMES
        };
        if look(innermost) {
            // SAFETY: no collection is under way.
            unsafe { self.stack.glimpse(record, |frame| look(Spot::of(frame))) };
        }
        self.recorder = Some(recorder);
        if let Some(journal) = &mut self.runtime.journal {
            for object in objects {
                journal.track(object.address, site.unwrap_or(SiteId::NONE), object.bytes);
            }
        }
    }

    /// To be called before each collection, when every object is initialised.
    pub(super) unsafe fn before_collection(&mut self, newest: Option<Record>) {
        if self.recorder.is_some() {
            // SAFETY: the collection has not begun, and whoever made an object has filled it in.
            unsafe {
                self.charge_allocations(None, newest.unwrap_or(Record::NONE));
                self.runtime.journal.iter_mut().for_each(|journal| journal.count_tracked());
            }
        }
    }

    /// To be called after it, before the clock leaves the phase of collecting.
    pub(super) unsafe fn after_collection(&mut self, newest: Option<Record>) {
        if let Some(recorder) = &mut self.recorder {
            // SAFETY: the probe still says that the machine is collecting.
            unsafe { recorder.sampler.after_collection(newest) };
        }
    }

    fn user_site(&self, spot: Spot) -> Option<SiteId> {
        let sites = &self.runtime.program.sites;
        let with_callers = |&(_, site): &(FuncId, SiteId)| {
            std::iter::successors(Some(site), |&site| Some(sites[site].caller))
                .take_while(|&site| site != SiteId::NONE)
        };
        let position = self.position(self.runtime.journal.as_deref()?, spot)?;
        position.calls.iter().flat_map(with_callers).find(|&site| !sites[site].span.is_none())
    }

    /// `None` for a spot that is in no code, as one from a half-built frame may be.
    pub fn position(&self, journal: &Journal, spot: Spot) -> Option<Position> {
        let primitive = |op| if let Op::Prim(prim) = op { Some(prim) } else { None };
        match spot {
            Spot::Interpreted(place) | Spot::Calling(place) => {
                let code = self.codes.holding(Pc(place as *mut u32))?;
                let point = code.point_at(Pc(place as *mut u32));
                let function = &code.baseline.function;
                // Jumps and moves have no site, and go with a neighbour that has.
                let (before, after) =
                    function.blocks[point.block].insts.split_at(point.index as usize);
                let mut sites =
                    after.iter().chain(before.iter().rev()).map(|&v| function.insts[v].site);
                let site = sites.find(|&site| site != SiteId::NONE).unwrap_or(SiteId::NONE);
                let called = primitive(code.inst(point).op);
                let primitive = called.filter(|_| matches!(spot, Spot::Calling(_)));
                Some(Position { calls: vec![(code.id, site)], primitive })
            }
            Spot::Compiled(address) => {
                let (number, offset) = journal.locate(address)?;
                let compilation = &journal.compilations[&number];
                Some(Position::in_compilation(compilation, compilation.instruction_at(offset)))
            }
            Spot::Native(caller) => {
                let compilation = journal.compilations.get(&(caller >> 32))?;
                let inst = function::ValueId::from_u32(caller as u32);
                let primitive = primitive(compilation.unit.function.insts.get(inst)?.op);
                Some(Position { primitive, ..Position::in_compilation(compilation, Some(inst)) })
            }
        }
    }
}
