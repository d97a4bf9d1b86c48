//! The variables of frames, for the debugger.
//!
//! An interpreted frame keeps a register for each variable that lowering has named, even past its
//! last use. The collector takes no notice of such a dead register, so a pointer in it can be
//! believed only if nothing has been collected since the frame was made. A compiled frame keeps only
//! what its code still needs, and the map of its call says where.

use super::Machine;
use crate::interpreter::bytecode::Pc;
use crate::interpreter::code::Code;
use crate::interpreter::execute::register;
use junco_gc::{Kind, Value};
use junco_ir::function::{self, Constant, Function, Op, Point};
use junco_ir::program::SiteId;
use junco_ir::variables::{SourceVariable, VariableAccess, VariableNote, noted_before};
use junco_runtime::code_map::Kept;
use junco_runtime::stack::{Frame, FrameKind, Record};
use junco_runtime::{Handle, fields};

/// How many of the innermost frames of the user's code are kept.
const MOST_FRAMES: usize = 1_000;

/// A call in progress. Those that were inlined in one function share its variables.
#[derive(Clone)]
pub struct InspectedFrame {
    pub site: SiteId,
    pub variables: Vec<(SourceVariable, Handle)>,
}

#[derive(Default)]
pub struct Inspection {
    /// How many collections there had been when the oldest frame was made, if that is known.
    pub(super) collections_at_start: Option<u64>,
    /// The frame of the latest failure, whose registers its handler has since overwritten.
    failed: Option<InspectedFrame>,
    /// Those of the latest run that was aborted, or that ended in an uncaught exception.
    pub last_frames: Vec<InspectedFrame>,
}

impl Machine {
    #[inline]
    pub(super) fn start_inspection(&mut self) {
        if self.runtime.program.names_variables && self.waiting.is_empty() {
            let collections_at_start = Some(self.collections());
            self.inspection = Inspection { collections_at_start, ..Inspection::default() };
        }
    }

    fn collections(&self) -> u64 {
        self.runtime.heap.statistics().collections()
    }

    /// The frames of the newest waiting run, innermost first.
    pub fn inspect_waiting_run(&mut self) -> Vec<InspectedFrame> {
        let Some((record, _)) = self.recall_waiting() else { return Vec::new() };
        // SAFETY: nothing has run since the request left this record the newest.
        unsafe { self.inspect(record) }
    }

    /// Notes the variables of an interpreted frame whose instruction at `point` has failed.
    ///
    /// # Safety
    /// `frame` must be a frame of `code`, with the registers that the instruction found.
    pub(super) unsafe fn inspect_failure(&mut self, frame: Record, code: &Code, point: Point) {
        if self.runtime.program.names_variables {
            // SAFETY: the caller's promise.
            let variables = unsafe { self.variables(frame, code, point, point) };
            self.inspection.failed =
                Some(InspectedFrame { site: code.inst(point).site, variables });
        }
    }

    /// # Safety
    /// `newest` must be the newest record of the stack.
    pub(super) unsafe fn inspect(&mut self, newest: Record) -> Vec<InspectedFrame> {
        if !self.runtime.program.names_variables {
            return Vec::new();
        }
        let mut found = Vec::new();
        let (runtime, codes) = (&self.runtime, &self.codes);
        let with_callers = |site: SiteId| {
            let sites = &runtime.program.sites;
            std::iter::successors(Some(site), move |&site| Some(sites[site].caller))
                .take_while(|&site| site != SiteId::NONE)
                .filter(move |&site| !sites[site].span.is_none())
        };
        // SAFETY: the caller's promise.
        unsafe {
            self.stack.walk(newest, |frame| {
                let sites = match frame.kind {
                    FrameKind::Compiled(address) => runtime.code_map[&address].sites.to_vec(),
                    FrameKind::Interpreted(place) => {
                        let code = codes.containing(Pc(place as *mut u32));
                        vec![code.inst(code.point_at(Pc(place as *mut u32))).site]
                    }
                    FrameKind::Failed(site) => vec![SiteId::from_u32(site as u32)],
                    FrameKind::Host => return false,
                };
                for (depth, site) in sites.into_iter().enumerate() {
                    found.extend(with_callers(site).map(|site| (site, frame, depth)));
                }
                found.len() < MOST_FRAMES
            });
        }
        let mut failed = self.inspection.failed.clone();
        let mut newest_failure = None;
        let inspect = |(site, frame, depth): (SiteId, Frame, usize)| {
            let variables = match frame.kind {
                FrameKind::Interpreted(place) => {
                    let code = self.codes.containing(Pc(place as *mut u32));
                    let call = code.point_at(Pc(place as *mut u32));
                    let after = Point { index: call.index + 1, ..call };
                    // SAFETY: the walk found this frame waiting in that call.
                    unsafe { self.variables(frame.pointer, code, call, after) }
                }
                FrameKind::Failed(own) => {
                    if *newest_failure.get_or_insert(frame.pointer.address())
                        != frame.pointer.address()
                    {
                        failed = None;
                    }
                    let failed =
                        failed.as_ref().filter(|failed| failed.site.as_u32() as usize == own);
                    failed.map(|failed| failed.variables.clone()).unwrap_or_default()
                }
                // SAFETY: the walk found this frame waiting to return there.
                FrameKind::Compiled(address) => unsafe {
                    self.compiled_variables(frame.pointer, address, depth)
                },
                FrameKind::Host => Vec::new(),
            };
            InspectedFrame { site, variables }
        };
        found.into_iter().map(inspect).collect()
    }

    /// The variables that have values before the instruction at `point`.
    ///
    /// # Safety
    /// `frame` must be a frame of `code` at that instruction, whose registers that are live at `live_at`
    /// have been kept up to date by the collector.
    unsafe fn variables(
        &self,
        frame: Record,
        code: &Code,
        point: Point,
        live_at: Point,
    ) -> Vec<(SourceVariable, Handle)> {
        let function = &code.baseline.function;
        let live = code.baseline.liveness.live_at(function, live_at);
        let nothing_has_moved = self.inspection.collections_at_start == Some(self.collections());
        self.read_notes(function, point, |value| {
            // SAFETY: a value that has been computed keeps its register, which lies within the frame.
            let word = unsafe { *register(frame, code.layout.register_of(value)?) };
            (!word.is_pointer() || nothing_has_moved || live.contains(&value)).then_some(word)
        })
    }

    /// The variables of the call at `depth` among those that were inlined into a compiled frame.
    ///
    /// # Safety
    /// `frame` must be waiting to go on at `return_address`.
    unsafe fn compiled_variables(
        &mut self,
        frame: Record,
        return_address: usize,
        depth: usize,
    ) -> Vec<(SourceVariable, Handle)> {
        let runtime = &mut self.runtime;
        let frames = runtime.code_map[&return_address].frames.clone();
        let Some(waiting) = frames.get(depth) else { return Vec::new() };
        // A constant may have come from any of its callers.
        let baselines = frames[depth..].iter().map(|it| runtime.program.baseline(it.function));
        let baselines: Vec<_> = baselines.collect();
        // SAFETY: the map gives slots of this frame, and lists each that may be a pointer as a root.
        let word = |offset| unsafe { *register(frame, offset) };
        let waiting = waiting.filter_map(|&kept| match kept {
            Kept::Tagged(offset) => Some(word(offset)),
            Kept::RawFloat(offset) => Some(runtime.float(f64::from_bits(word(offset).0))),
            Kept::RawFixnum(offset) => Some(Value::fixnum(word(offset).0 as i64)),
            Kept::Constant(constant) => {
                let is_kept = baselines.iter().any(|it| is_kept(&it.function, constant));
                is_kept.then(|| runtime.constant(constant))
            }
        });
        self.read_notes(&baselines[0].function, waiting.call, |value| {
            waiting.values.iter().find(|(name, _)| *name == value).map(|&(_, word)| word)
        })
    }

    /// The variables that are bound before `point`, as far as `word_of` has the values computed by then.
    fn read_notes(
        &self,
        function: &Function,
        point: Point,
        word_of: impl Fn(function::ValueId) -> Option<Value>,
    ) -> Vec<(SourceVariable, Handle)> {
        let (before, block) = (noted_before(function), &function.blocks[point.block]);
        let computed: [&[_]; 3] =
            [&before[point.block], &block.params, &block.insts[..point.index as usize]];
        let read = |note: &VariableNote| {
            if let VariableAccess::Constant(constant) = note.access {
                // Each inlined copy of a procedure may have another.
                let copies = function.variables.iter().filter(|own| own.variable == note.variable);
                return (is_kept(function, constant) && copies.count() == 1)
                    .then(|| self.runtime.constant(constant));
            }
            computed.iter().any(|values| values.contains(&note.value)).then_some(())?;
            let word = word_of(note.value)?;
            match note.access {
                VariableAccess::Captured(index) => {
                    fields(&word, Kind::Closure)?.get(index as usize).copied()
                }
                _ => Some(word),
            }
        };
        let held = function.variables.iter().filter_map(|note| {
            let found = read(note)?;
            let value = if note.in_cell { *fields(&found, Kind::Cell)?.first()? } else { found };
            (value != Value::UNBOUND).then(|| (note.variable, self.runtime.hold(value)))
        });
        held.collect()
    }
}

/// A literal or a procedure that the function does not mention may have been freed.
fn is_kept(function: &Function, constant: Constant) -> bool {
    !matches!(constant, Constant::Literal(_) | Constant::Procedure(_))
        || function.insts.values().any(|inst| inst.op == Op::Const(constant))
}

/// Marks as gone the variables of a frame that a side exit is about to fill with its live values.
///
/// # Safety
/// The frame must have room for the registers of `code`.
pub(super) unsafe fn forget_variables(frame: Record, code: &Code) {
    let notes = code.baseline.function.variables.iter();
    for offset in notes.filter_map(|note| code.layout.register_of(note.value)) {
        // SAFETY: the caller's promise.
        unsafe { *register(frame, offset) = Value::UNBOUND };
    }
}
