//! What a side exit leaves in the context, and how that becomes interpreted frames.

use junco_gc::{Kind, Value};
use junco_ir::function::{self, Constant, Point};
use junco_ir::low::{ExitReason, Shape, Sign};
use junco_ir::optimise::Fact;
use junco_ir::program::{FuncId, SiteId};
use junco_runtime::context::function_offset;
use junco_runtime::numbers::integer;
use junco_runtime::tier::{ResumedFrame, Resumption, Then};
use junco_runtime::{Failure, Runtime};
use junco_syntax::core::GlobalId;
use std::sync::OnceLock;

/// What compiled code passes to the exit stub.
pub struct ExitNumber {
    pub compilation: usize,
    pub index: usize,
}

impl ExitNumber {
    const INDEX_BITS: u32 = 20;

    pub fn encode(self) -> usize {
        self.compilation << Self::INDEX_BITS | self.index
    }

    pub fn decode(word: usize) -> ExitNumber {
        ExitNumber { compilation: word >> Self::INDEX_BITS, index: word % (1 << Self::INDEX_BITS) }
    }
}

pub struct Exit {
    pub reason: ExitReason,
    pub cause: Option<crate::explain::Cause>,
    /// Outermost first.
    pub frames: Vec<ExitFrame>,
    /// The objects that compiled code did without. Each may hold those before it.
    pub objects: Vec<(Shape, Box<[Source]>)>,
    /// Set, with no frames, for the failure of a test that `--check-facts` added.
    pub broken_fact: Option<Box<BrokenFact>>,
}

pub struct BrokenFact {
    pub claim: String,
    pub site: SiteId,
    #[expect(dead_code, reason = "the code has its address")]
    pub fact: Option<Box<Fact>>,
}

impl From<BrokenFact> for Exit {
    fn from(broken: BrokenFact) -> Exit {
        let broken_fact = Some(Box::new(broken));
        Exit {
            reason: ExitReason::Failed,
            cause: None,
            frames: Vec::new(),
            objects: Vec::new(),
            broken_fact,
        }
    }
}

pub struct ExitFrame {
    pub function: FuncId,
    pub point: Point,
    pub values: Box<[Source]>,
    /// The baseline's names for `values`, once the exit has been taken.
    pub names: OnceLock<Vec<function::ValueId>>,
}

#[derive(Clone, Copy)]
pub enum Source {
    /// By its index in the context's arguments.
    Stored(u32),
    StoredFloat(u32),
    Float(u64),
    Constant(Constant),
    Global(GlobalId),
    Object(u32),
    /// A low word and perhaps a high one. Without that, the low one is signed.
    Integer(Sign, WordSource, Option<WordSource>),
}

#[derive(Clone, Copy)]
pub enum WordSource {
    Stored(u32),
    Constant(i64),
}

impl Exit {
    pub fn resumption(&self, runtime: &mut Runtime) -> Resumption {
        if let Some(BrokenFact { claim, site, .. }) = self.broken_fact.as_deref() {
            let message = format!("--check-facts: compiled code wrongly relied on this: {claim}");
            runtime.failure = Some(Failure::error(message, &[]));
            return Resumption { frames: Vec::new(), then: Then::Abandon(*site) };
        }
        let mut objects = Vec::new();
        for (shape, sources) in &self.objects {
            let fields: Vec<Value> = sources.iter().map(|&s| fetch(runtime, &objects, s)).collect();
            objects.push(make(runtime, *shape, &fields));
        }
        let resume = |(depth, frame): (usize, &ExitFrame)| {
            let waits = depth + 1 < self.frames.len();
            let names = frame.names.get_or_init(|| live_values(runtime, frame, waits));
            let values = frame.values.iter().map(|&source| fetch(runtime, &objects, source));
            let values = names.iter().copied().zip(values).collect();
            ResumedFrame { function: frame.function, point: frame.point, values }
        };
        let then = match self.reason {
            ExitReason::Unreached
            | ExitReason::Guess
            | ExitReason::Operand(..)
            | ExitReason::Hoisted(..)
            | ExitReason::Bounds(..) => Then::Continue,
            ExitReason::OuterLoop => Then::EnterLoop,
            ExitReason::Failed => Then::Fail,
            ExitReason::Stack => Then::CheckStack,
        };
        Resumption { frames: self.frames.iter().enumerate().map(resume).collect(), then }
    }
}

fn live_values(runtime: &mut Runtime, frame: &ExitFrame, waits: bool) -> Vec<function::ValueId> {
    let baseline = runtime.program.baseline(frame.function);
    let Point { block, index } = frame.point;
    let point = Point { block, index: index + u32::from(waits) };
    let mut live = baseline.liveness.live_at(&baseline.function, point);
    live.retain(|&value| value != baseline.function.blocks[block].insts[index as usize]);
    live
}

fn fetch(runtime: &mut Runtime, objects: &[Value], source: Source) -> Value {
    // SAFETY: the context lives as long as the runtime, and no code is running.
    let stored = |index: u32| unsafe { (*runtime.context()).args[index as usize] };
    match source {
        Source::Stored(index) => stored(index),
        Source::StoredFloat(index) => runtime.float(f64::from_bits(stored(index).0)),
        Source::Float(bits) => runtime.float(f64::from_bits(bits)),
        Source::Constant(constant) => runtime.constant(constant),
        Source::Global(id) => runtime.global(id),
        Source::Integer(sign, low, high) => {
            let word = |source| match source {
                WordSource::Stored(index) => stored(index).0 as i64,
                WordSource::Constant(bits) => bits,
            };
            let bits =
                i128::from(high.map_or(word(low) >> 63, word)) << 64 | i128::from(word(low) as u64);
            match sign {
                Sign::Signed => integer::from_i128(&mut runtime.heap, bits),
                Sign::Unsigned => integer::from_u128(&mut runtime.heap, false, bits as u128),
            }
        }
        Source::Object(index) => objects[index as usize],
    }
}

fn make(runtime: &mut Runtime, shape: Shape, fields: &[Value]) -> Value {
    let heap = &mut runtime.heap;
    match shape {
        Shape::Pair => heap.cons(fields[0], fields[1]),
        Shape::Cell => heap.object(Kind::Cell, fields),
        Shape::Vector => heap.object(Kind::Vector, fields),
        Shape::Values => heap.object(Kind::Values, fields),
        Shape::Closure(id) => heap.identified(Kind::Closure, function_offset(id) as u32, fields),
        Shape::FlatRecord(number) => runtime.record(number, fields),
        Shape::Record => {
            let number = fields[0].as_fixnum().expect("a record type is a fixnum");
            heap.identified(Kind::Record, number as u32, &fields[1..])
        }
    }
}
