//! A compiled procedure at each stage, with the source line and the samples of every row.

use super::names::Names;
use super::{Line, Run};
use junco_ir::function::{Op, ValueId};
use junco_ir::low::Low;
use junco_ir::optimise::{self, Unit};
use junco_ir::program::Program;
use junco_ir::text::Printer;
use junco_jit::{Architecture, listing};
use junco_machine::{Position, Spot};
use junco_runtime::journal::Compilation;
use rustc_hash::FxHashMap;

/// Listings are made for the hottest code until they have about this many rows, so that the page
/// opens quickly. The first fifth of those rows may go to the IR after each pass.
const MOST_ROWS: usize = 400_000;

pub struct Listing {
    pub title: String,
    pub seconds: f64,
    /// Each pass that changed something, and the IR after it. The last is what was compiled.
    pub passes: Vec<(String, Vec<Row>)>,
    pub assembly: Vec<Row>,
}

#[derive(PartialEq)]
pub struct Row {
    pub text: String,
    pub line: Option<Line>,
    pub seconds: f64,
}

pub fn title(compilation: &Compilation, names: &mut Names<'_>) -> String {
    let procedure = names.function(compilation.request.function);
    let name = &names.procedures[procedure].name;
    compilation.request.loop_head.map_or(name.clone(), |_| format!("a loop of {name}"))
}

/// The time at each offset of a compilation's code, and in the primitive that each instruction calls.
#[derive(Default)]
struct Heat {
    by_offset: FxHashMap<usize, f64>,
    by_call: FxHashMap<ValueId, f64>,
    sum: f64,
}

pub fn of_hottest(run: &Run<'_>, names: &mut Names<'_>) -> Vec<Listing> {
    let (journal, program) = (&run.recording.journal, &run.machine.runtime.program);
    let mut heats: FxHashMap<usize, Heat> = FxHashMap::default();
    for sample in run.recording.samples.iter() {
        let seconds = sample.weight.as_secs_f64();
        let heat = match sample.spots().next() {
            Some(Spot::Compiled(address)) if let Some((number, at)) = journal.locate(address) => {
                let heat = heats.entry(number).or_default();
                *heat.by_offset.entry(at).or_default() += seconds;
                heat
            }
            Some(Spot::Native(caller)) => {
                let heat = heats.entry(caller >> 32).or_default();
                *heat.by_call.entry(ValueId::from_u32(caller as u32)).or_default() += seconds;
                heat
            }
            _ => continue,
        };
        heat.sum += seconds;
    }
    let mut hottest: Vec<_> = (journal.compilations.iter())
        .map(|(number, compilation)| (compilation, heats.remove(number).unwrap_or_default()))
        .collect();
    hottest.sort_by(|a, b| b.1.sum.total_cmp(&a.1.sum));
    let (mut listings, mut rows) = (Vec::new(), 0);
    for (compilation, heat) in hottest {
        let mut passes = Vec::new();
        let mut add_pass = |pass: &str, unit: &Unit| {
            let listed = ir_rows(program, compilation, unit, names);
            if passes.last().is_none_or(|(_, last)| *last != listed) {
                passes.push((pass.to_owned(), listed));
            }
        };
        if let Some(mut unit) = compilation.first_unit.clone().filter(|_| rows < MOST_ROWS / 5) {
            optimise::improve_watched(
                &mut unit,
                compilation.request,
                &program.options,
                &mut add_pass,
            );
        }
        add_pass("the last pass", &compilation.unit);
        let assembly = assembly_rows(compilation, &heat, names);
        rows += assembly.len() + passes.iter().map(|(_, rows)| rows.len()).sum::<usize>();
        listings.push(Listing {
            title: title(compilation, names),
            seconds: heat.sum,
            passes,
            assembly,
        });
        if rows > MOST_ROWS {
            break;
        }
    }
    listings
}

fn ir_rows(
    program: &Program,
    compilation: &Compilation,
    unit: &Unit,
    names: &mut Names<'_>,
) -> Vec<Row> {
    let (printer, mut rows) =
        (Printer::new(program, &unit.function).with_facts(&unit.facts), Vec::new());
    for (block, data) in unit.function.blocks.iter() {
        rows.push(Row { text: printer.label(block) + ":", line: None, seconds: 0.0 });
        for &inst in &data.insts {
            let calls = unit.calls_to(compilation.request.function, inst);
            let line = names.user_line(&Position { calls, primitive: None });
            rows.push(Row { text: format!("  {}", printer.instruction(inst)), line, seconds: 0.0 });
        }
    }
    rows
}

fn assembly_rows(compilation: &Compilation, heat: &Heat, names: &mut Names<'_>) -> Vec<Row> {
    let instructions = listing::instructions(&compilation.bytes, Architecture::HOST);
    let row = |(offset, mut text): (usize, String)| {
        let inst = compilation.instruction_at(offset);
        let mut seconds = heat.by_offset.get(&offset).copied().unwrap_or_default();
        let is_call = text.contains(":  call") || text.contains(":  bl");
        if let Some(inst) = inst.filter(|_| is_call) {
            let is_stub = text.contains("r15");
            let callee = match compilation.unit.op(inst) {
                Op::Prim(prim) if !is_stub => {
                    seconds += heat.by_call.get(&inst).copied().unwrap_or_default();
                    prim.info().name.to_owned()
                }
                Op::CallKnown(id) => {
                    let callee = names.function(id);
                    names.procedures[callee].name.clone()
                }
                Op::Call => "an unknown procedure".to_owned(),
                Op::Low(Low::Store(_)) => "the write barrier".to_owned(),
                Op::Low(Low::Float(op)) => format!("{op:?}").to_lowercase(),
                _ => "the allocator".to_owned(),
            };
            text += &format!("  ; {callee}");
        }
        Row { text, line: names.user_line(&Position::in_compilation(compilation, inst)), seconds }
    };
    instructions.into_iter().map(row).collect()
}
