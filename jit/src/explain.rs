//! Says why compiled code has exited, in the program's own terms, and keeps the profiler's journal.

use crate::compile::Code;
use crate::exit::Exit;
use crate::job::Job;
use junco_gc::{Kind, Value as Word, tag};
use junco_ir::function::{Block, Function, Op, ValueId};
use junco_ir::low::{ExitReason, Low, Test};
use junco_ir::optimise::Unit;
use junco_ir::program::{FuncId, Program, SiteId};
use junco_ir::types::Types;
use junco_runtime::Runtime;
use junco_runtime::journal::{Compilation, Exits};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

/// The test that leads to an exit.
#[derive(Clone, Copy)]
pub struct Cause {
    guard: ValueId,
    /// The function whose text holds the operation.
    pub function: FuncId,
    site: SiteId,
    /// With the outcome that was expected.
    test: Option<(Test, bool)>,
    /// Whether the exit leaves the tested value in the context.
    keeps_value: bool,
}

impl Cause {
    /// `None` unless the job explains its exits.
    pub fn new(job: &Job, guard: ValueId, keeps_value: bool) -> Option<Cause> {
        let unit = job.explains_exits.then_some(&job.unit)?;
        let (function, site) = unit.calls_to(job.request.function, guard)[0];
        let test = match unit.op(guard) {
            Op::Low(Low::Guard(outcome, _)) => unit.test(unit.args(guard)[0]).zip(Some(outcome)),
            _ => None,
        };
        Some(Cause { guard, function, site, test, keeps_value })
    }

    /// The kind of the value that has just failed the test, or nothing if that is not known.
    fn seen(self, runtime: &Runtime) -> &'static str {
        // SAFETY: the context lives as long as the runtime, and no code is running.
        let word = Word(unsafe { (*runtime.context()).operand } as u64);
        if self.keeps_value { describe_value(word) } else { "" }
    }

    fn operation(self, program: &mut Program) -> String {
        let baseline = program.baseline(self.function);
        let ops = baseline.function.insts.values().filter(|inst| inst.site == self.site);
        let name = ops.filter(|_| self.site != SiteId::NONE).find_map(|inst| match inst.op {
            Op::Prim(prim) => Some(prim.info().name.trim_start_matches('%')),
            Op::Call | Op::TailCall => Some("the call"),
            _ => None,
        });
        name.unwrap_or("the code").to_owned()
    }
}

/// Such as "+ expected a fixnum, and saw a float". To be called as soon as the exit has been taken.
pub fn reason(runtime: &mut Runtime, exit: &Exit) -> String {
    let cause = match (exit.reason, exit.cause) {
        (ExitReason::Unreached, _) => return "it took a path that had not run before".to_owned(),
        (ExitReason::Bounds(..), _) => {
            return "a loop expected small integers, and saw a large or negative one".to_owned();
        }
        (_, None) => return "an operand was not of the kind expected".to_owned(),
        (_, Some(cause)) => cause,
    };
    let (seen, operation) = (cause.seen(runtime), cause.operation(&mut runtime.program));
    let seen = if seen.is_empty() { "something else" } else { seen };
    let complaint = match cause.test {
        Some((Test::Is(types), true)) => {
            format!("expected {}, and saw {seen}", describe_types(types))
        }
        Some((Test::Is(_), false)) => format!("saw {seen} for the first time"),
        Some((Test::IsUnsignedWord | Test::IsOneLimb, _)) => {
            format!("expected an integer that fits 64 bits, and saw {seen} that does not")
        }
        Some((Test::IsRecord, _)) => format!("expected one type of record, and saw {seen}"),
        Some((Test::IsClosure(id), _)) => {
            let name = runtime.program.functions[id].name.as_deref().unwrap_or("one lambda");
            format!("expected {name}, and saw another procedure")
        }
        Some((Test::Overflows(_), _)) => {
            "expected a result that is a fixnum, and overflowed".into()
        }
        Some((Test::Below, _)) => "expected an index in range, and saw one outside".into(),
        Some((Test::IsNarrow, _)) => "expected a Latin-1 string, and saw a wider one".into(),
        Some((Test::IsFlat, true)) => {
            "expected a record of floats alone, and saw one with other fields".into()
        }
        Some((Test::IsFlat, false)) => "saw a record of floats alone for the first time".into(),
        Some((Test::IsWhole, _)) => "expected a float that equals a fixnum, and saw another".into(),
        Some((Test::Accepts(_) | Test::IsValues(_), _)) => "saw another number of values".into(),
        _ => "saw an operand outside the range that it was compiled for".into(),
    };
    format!("{operation} {complaint}")
}

fn describe_types(types: Types) -> String {
    let name = |name: &'static str| match name {
        "null" => "the empty list".to_owned(),
        "false" => "#f".to_owned(),
        "true" => "#t".to_owned(),
        "ratio-or-complex" => "a ratio or a complex number".to_owned(),
        "char" => "a character".to_owned(),
        "f64vector" => "an f64vector".to_owned(),
        _ if let Some(kind) = name.strip_prefix("other-") => format!("another {kind}"),
        _ => format!("a {name}"),
    };
    let members = Types::NAMES.iter().enumerate().filter(|(bit, _)| types.0 >> bit & 1 == 1);
    members.map(|(_, member)| name(member)).collect::<Vec<_>>().join(" or ")
}

fn describe_value(word: Word) -> &'static str {
    match word.kind() {
        _ if word.as_fixnum().is_some() => "a fixnum",
        _ if word.as_float().is_some() => "a float",
        _ if word.as_char().is_some() => "a character",
        _ if word.tag() == tag::PAIR => "a pair",
        _ if word == Word::NULL => "the empty list",
        _ if word == Word::FALSE => "#f",
        _ if word == Word::TRUE => "#t",
        Some(Kind::Bignum) => "a bignum",
        Some(Kind::Ratio) => "a ratio",
        Some(Kind::Complex) => "a complex number",
        Some(Kind::Vector) => "a vector",
        Some(Kind::Closure) => "a procedure",
        Some(Kind::Record | Kind::FlatRecord) => "a record",
        Some(Kind::Symbol) => "a symbol",
        Some(Kind::Latin1String | Kind::WideString | Kind::WidenedString) => "a string",
        Some(Kind::Bytevector) => "a bytevector",
        _ => "another kind of value",
    }
}

/// Counts an exit that has just been taken, if a profile is.
pub fn note_exit(runtime: &mut Runtime, compilation: usize, index: usize, exit: &Exit) {
    let (Some(journal), Some(cause)) = (&runtime.journal, exit.cause) else { return };
    let key = (compilation, index, cause.seen(runtime));
    let reason = (!journal.exits.contains_key(&key)).then(|| reason(runtime, exit));
    let Some(journal) = &mut runtime.journal else { return };
    let exits = journal.exits.entry(key).or_insert_with(|| Exits {
        guard: cause.guard,
        reason: reason.unwrap_or_default(),
        count: 0,
        times: Vec::new(),
    });
    exits.count += 1;
    exits.times.extend(exits.count.is_power_of_two().then(|| journal.opened.elapsed()));
}

/// What the journal keeps of a job, once it has been compiled.
pub struct Provenance {
    stretches: Vec<(Range<usize>, ValueId)>,
    unit: Unit,
    first_unit: Option<Unit>,
    request: junco_ir::optimise::Request,
}

impl Provenance {
    pub fn new(job: &Job, mut stretches: Vec<(Range<usize>, ValueId)>) -> Box<Provenance> {
        let neighbours = neighbours_with_sites(&job.unit.function);
        for (_, inst) in &mut stretches {
            *inst = neighbours.get(inst).copied().unwrap_or(*inst);
        }
        let (unit, first_unit) = (job.unit.clone(), job.first_unit.clone());
        Box::new(Provenance { stretches, unit, first_unit, request: job.request })
    }
}

/// For each instruction with no site, such as a jump, the nearest that has one: in its own block if
/// possible, and otherwise where that block leads.
fn neighbours_with_sites(function: &Function) -> FxHashMap<ValueId, ValueId> {
    const MOST_JUMPS: usize = 4;
    let has_site = |inst: &ValueId| function.insts[*inst].site != SiteId::NONE;
    let successor = |&block: &Block| match function.insts[function.terminator(block)].op {
        Op::Jump(target) | Op::Branch(target, _) => Some(target),
        _ => None,
    };
    let mut neighbours = FxHashMap::default();
    for (block, data) in function.blocks.iter() {
        let onward = std::iter::successors(Some(block), successor).take(MOST_JUMPS);
        let mut nearest = onward.flat_map(|it| &function.blocks[it].insts).copied().find(has_site);
        for inst in &data.insts {
            match has_site(inst) {
                true => nearest = Some(*inst),
                false => neighbours.extend(nearest.map(|nearest| (*inst, nearest))),
            }
        }
    }
    neighbours
}

/// Enters code that has just been installed at `address` in the journal, if a profile is being taken.
pub fn note_compilation(
    runtime: &mut Runtime,
    number: usize,
    code: &mut Code,
    address: usize,
    time_taken: Duration,
) {
    let Some((journal, provenance)) = runtime.journal.as_mut().zip(code.provenance.take()) else {
        return;
    };
    let Provenance { stretches, unit, first_unit, request } = *provenance;
    let (bytes, installed) = (code.bytes.clone(), journal.opened.elapsed());
    let end = address + bytes.len();
    journal.by_address.insert(address, number);
    journal.compilations.insert(
        number,
        Compilation { request, address, bytes, stretches, unit, first_unit, installed, time_taken },
    );
    runtime.probe().code_start.fetch_min(address, Relaxed);
    runtime.probe().code_end.fetch_max(end, Relaxed);
}
