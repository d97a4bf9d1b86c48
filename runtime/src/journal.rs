//! What the engines and the heap write down while a program is being profiled.

use crate::Runtime;
use junco_gc::{Kind, Mutator, Value};
use junco_ir::function;
use junco_ir::optimise::{Request, Unit};
use junco_ir::program::SiteId;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::{AtomicU8, AtomicUsize};
use std::time::{Duration, Instant};

/// Where running code says that it is, for a signal handler on the same thread. It lies in the context,
/// and only code that is being profiled writes to it.
#[repr(C)]
pub struct Probe {
    /// What the machine is doing.
    pub phase: AtomicU8,
    /// The newest record that the machine knows of.
    pub frame: AtomicUsize,
    /// The instruction that the interpreter is running in that frame, or zero.
    pub place: AtomicUsize,
    /// Rust code keeps no chain of frames, so compiled code leaves its frame pointer here before it
    /// calls any.
    pub caller_frame: AtomicUsize,
    /// With it, the compilation's number in the high half and the calling instruction in the low.
    pub caller: AtomicUsize,
    /// The addresses of all code in the journal.
    pub code_start: AtomicUsize,
    pub code_end: AtomicUsize,
}

pub struct Journal {
    pub opened: Instant,
    /// Whether to keep what a listing of each pass needs.
    pub keeps_passes: bool,
    /// By the compiler's number for each.
    pub compilations: BTreeMap<usize, Compilation>,
    /// The number of the compilation that starts at each address.
    pub by_address: BTreeMap<usize, usize>,
    /// By the compilation's number, the exit's own, and the kind of value that failed the test.
    pub exits: FxHashMap<(usize, usize, &'static str), Exits>,
    pub allocations: FxHashMap<(SiteId, ObjectType), Allocated>,
    /// Sampled objects that no collection has judged yet.
    pub(crate) tracked: Tracked,
}

/// Machine code, with what leads from its addresses back to the source.
pub struct Compilation {
    pub request: Request,
    pub address: usize,
    pub bytes: Vec<u8>,
    /// The instruction of `unit` that each range of bytes comes from.
    pub stretches: Vec<(Range<usize>, function::ValueId)>,
    pub unit: Unit,
    /// Before any pass has run.
    pub first_unit: Option<Unit>,
    pub installed: Duration,
    pub time_taken: Duration,
}

impl Compilation {
    pub fn instruction_at(&self, offset: usize) -> Option<function::ValueId> {
        let after = self.stretches.partition_point(|(range, _)| range.start <= offset);
        Some(self.stretches[..after].last()?.1)
    }
}

/// The times that compiled code left at one place for one reason.
pub struct Exits {
    /// The test in the compilation's unit.
    pub guard: function::ValueId,
    pub reason: String,
    pub count: u64,
    /// When the count reached each power of two.
    pub times: Vec<Duration>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum ObjectType {
    Pair,
    Record(u32),
    Other(&'static str),
}

#[derive(Clone, Copy, Default)]
pub struct Allocated {
    pub bytes: usize,
    /// Of those, the bytes that outlived a collection.
    pub survived: usize,
}

#[derive(Default)]
pub(crate) struct Tracked {
    /// Each address, site and weight. The objects may not be initialised yet.
    fresh: Vec<(usize, SiteId, usize)>,
    objects: Vec<(Value, (SiteId, ObjectType), usize)>,
}

impl Journal {
    pub fn new(keeps_passes: bool) -> Journal {
        Journal {
            opened: Instant::now(),
            keeps_passes,
            compilations: BTreeMap::new(),
            by_address: BTreeMap::new(),
            exits: FxHashMap::default(),
            allocations: FxHashMap::default(),
            tracked: Tracked::default(),
        }
    }

    /// The number of the compilation that holds an address, and the offset in it.
    pub fn locate(&self, address: usize) -> Option<(usize, usize)> {
        let (&start, &number) = self.by_address.range(..=address).next_back()?;
        (address - start < self.compilations[&number].bytes.len())
            .then(|| (number, address - start))
    }

    /// Says that the object at `address` stands for `bytes` that `site` has allocated.
    pub fn track(&mut self, address: usize, site: SiteId, bytes: usize) {
        self.tracked.fresh.push((address, site, bytes));
    }

    /// Counts the objects that have been tracked since the last call.
    ///
    /// # Safety
    /// They must be initialised, and no collection may have run since.
    pub unsafe fn count_tracked(&mut self) {
        for (address, site, bytes) in self.tracked.fresh.drain(..) {
            // SAFETY: the tracked objects are initialised and have not moved.
            let object = unsafe { Value::object_at(address) };
            let key = (site, type_of(object));
            self.allocations.entry(key).or_default().bytes += bytes;
            self.tracked.objects.push((object, key, bytes));
        }
    }

    pub(crate) fn sweep(
        &mut self,
        mutator: &Mutator,
        minor: bool,
        survivor: &mut dyn FnMut(Value) -> Option<Value>,
    ) {
        self.tracked.objects.retain_mut(|(object, key, bytes)| {
            // A minor collection takes an object that was born old for live without looking.
            let is_judged = !minor || mutator.young_size == 0 || mutator.is_young_pointer(*object);
            let Some(moved) = survivor(*object) else { return false };
            *object = moved;
            if is_judged {
                self.allocations.entry(*key).or_default().survived += *bytes;
            }
            !is_judged
        });
    }
}

fn type_of(object: Value) -> ObjectType {
    let Some(header) = object.header() else { return ObjectType::Pair };
    ObjectType::Other(match header.kind() {
        Kind::Record | Kind::FlatRecord => return ObjectType::Record(header.identity()),
        Kind::Vector => "vector",
        Kind::Closure => "closure",
        Kind::Values => "multiple values",
        Kind::Latin1String | Kind::WideString | Kind::WidenedString => "string",
        Kind::Symbol => "symbol",
        Kind::Float => "float",
        Kind::Bignum => "bignum",
        Kind::Ratio => "ratio",
        Kind::Complex => "complex",
        Kind::Bytevector => "bytevector",
        Kind::F64Vector => "f64vector",
        Kind::Cell => "assigned variable",
        Kind::Frames => "continuation",
        _ => "other object",
    })
}

impl Runtime {
    #[inline(always)]
    pub fn probe(&self) -> &Probe {
        // SAFETY: the context lives as long as the runtime.
        unsafe { &(*self.context()).probe }
    }

    pub fn name_of_type(&self, object_type: ObjectType) -> String {
        match object_type {
            ObjectType::Pair => "pair".to_owned(),
            ObjectType::Other(name) => name.to_owned(),
            ObjectType::Record(number) => self.record_type_name(number),
        }
    }
}
