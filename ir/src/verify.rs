//! Checks that a function keeps the rules that the passes and both engines rely on.
//!
//! In every function:
//!
//! - There is an entry block, and nothing leads to it.
//! - Each block ends in a terminator and holds no other. Its targets exist.
//! - A parameter stands among a block's parameters, a constant stands nowhere, and any other value
//!   stands at most once, among a block's instructions.
//! - Every operand is a constant, or is defined at a place that dominates its use.
//! - The flow graph is reducible: a block that is jumped back to dominates the jump.
//! - A jump passes one argument for each parameter, held in the same way.
//! - The targets of a branch have no parameters and no other predecessor.
//! - Each operation has as many operands as it takes, each held in the way that it needs, and its
//!   result is held as its row in the table of operations says.
//! - A known call, a new closure and a constant procedure name a function that exists, and agree with
//!   its parameters and captures.
//!
//! In a baseline function, also:
//!
//! - Every block is reachable, and only a jump back to the head of a loop leads to a lower number.
//! - The entry's parameters are the closure, the required arguments and any rest list.
//! - There is no [`Low`] operation and no exit, and every parameter is tagged.
//! - A function reads only its own closure, within its size.
//!
//! In an optimised function, also ([`verify_needs`]):
//!
//! - Whatever an unchecked operation takes for granted follows from the guards and branches that
//!   dominate it, and from the facts of its operands. `--check-facts` tests those facts as code runs.

use crate::cfg::Cfg;
use crate::function::{Block, Constant, Function, Op, Repr, ValueId};
use crate::low::Low;
use crate::optimise::{Unit, justify};
use crate::primitives::Form;
use crate::program::{FuncId, FunctionInfo, Program};
use crate::table::{Operands, Signature};
use crate::text::Printer;
use cranelift_entity::SecondaryMap;

/// A broken rule. Its text names the place.
#[derive(Debug, PartialEq, Eq)]
pub struct Violation(pub String);

impl std::fmt::Display for Violation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Violation {}

/// What a function must be, beyond well formed.
#[derive(Clone, Copy)]
pub enum Stage {
    Baseline(FuncId),
    Optimised,
}

pub fn verify(program: &Program, function: &Function, stage: Stage) -> Result<(), Violation> {
    let verifier = Verifier { program, function };
    let places = verifier.placement()?;
    let cfg = Cfg::of(function);
    for &block in &cfg.order {
        for (index, &inst) in function.blocks[block].insts.iter().enumerate() {
            let dominates = |(home, position): (Block, usize)| {
                if home == block {
                    position <= index
                } else {
                    cfg.is_reachable(home) && cfg.dominates(home, block)
                }
            };
            let is_defined = |&arg: &ValueId| {
                function.as_constant(arg).is_some() || places[arg].is_some_and(dominates)
            };
            let checked = require(
                function.insts[inst].args.iter().all(is_defined),
                "an operand's definition does not dominate it",
            )
            .and_then(|()| verifier.operands(inst))
            .and_then(|()| verifier.edges(&cfg, block, inst));
            checked.map_err(|rule| verifier.violation(block, inst, rule))?;
        }
    }
    match stage {
        Stage::Baseline(id) => verifier.baseline(&cfg, &program.functions[id]),
        Stage::Optimised => Ok(()),
    }
}

/// Checks that each unchecked operation of a well-formed unit is justified.
pub fn verify_needs(program: &Program, unit: &mut Unit) -> Result<(), Violation> {
    justify(unit).map_err(|(inst, need)| {
        let printer = Printer::new(program, &unit.function).with_facts(&unit.facts);
        Violation(format!("`{}`: nothing shows that {need}", printer.instruction(inst)))
    })
}

/// In a debug build, panics with the function's text unless it is well formed.
#[track_caller]
pub fn debug_verify(program: &Program, function: &Function, stage: Stage, after: &str) {
    if cfg!(debug_assertions)
        && let Err(violation) = verify(program, function, stage)
    {
        panic!("after {after}: {violation}\n{}", Printer::new(program, function));
    }
}

type Rule = Result<(), &'static str>;

fn require(holds: bool, otherwise: &'static str) -> Rule {
    if holds { Ok(()) } else { Err(otherwise) }
}

struct Verifier<'a> {
    program: &'a Program,
    function: &'a Function,
}

impl Verifier<'_> {
    fn violation(&self, block: Block, inst: ValueId, rule: &str) -> Violation {
        Violation(format!(
            "{block}, `{}`: {rule}",
            Printer::new(self.program, self.function).instruction(inst)
        ))
    }

    /// Where each value stands: its block, and the index of the first instruction that may use it.
    fn placement(&self) -> Result<SecondaryMap<ValueId, Option<(Block, usize)>>, Violation> {
        let Function { blocks, insts, .. } = self.function;
        let mut places: SecondaryMap<ValueId, Option<_>> = SecondaryMap::new();
        if blocks.is_empty() {
            return Err(Violation("there is no entry block".to_owned()));
        }
        for (block, data) in blocks.iter() {
            if data.insts.is_empty() {
                return Err(Violation(format!("{block} is empty")));
            }
            let params = data.params.iter().map(|&param| (param, 0));
            for (value, position) in params.chain(data.insts.iter().copied().zip(1..)) {
                let op = insts[value].op;
                let leads_inside = |&next: &Block| blocks.is_valid(next) && next != Function::ENTRY;
                require(
                    places[value].replace((block, position)).is_none(),
                    "it stands in two places",
                )
                .and(require(
                    (op == Op::Param) == (position == 0),
                    "parameters and instructions are mixed up",
                ))
                .and(require(!matches!(op, Op::Const(_)), "a constant stands in a block"))
                .and(require(
                    op.is_terminator() == (position == data.insts.len()),
                    "a block must end in its only terminator",
                ))
                .and(require(
                    op.successors().iter().all(leads_inside),
                    "it leads to the entry, or to no block",
                ))
                .map_err(|rule| self.violation(block, value, rule))?;
            }
        }
        Ok(places)
    }

    fn repr(&self, value: ValueId) -> Repr {
        self.function.insts[value].repr
    }

    fn edges(&self, cfg: &Cfg, block: Block, inst: ValueId) -> Rule {
        let params = |target: Block| &self.function.blocks[target].params;
        match self.function.insts[inst].op {
            Op::Jump(target) => {
                let reprs = |values: &[ValueId]| {
                    values.iter().map(|&value| self.repr(value)).collect::<Vec<_>>()
                };
                require(
                    reprs(&self.function.insts[inst].args) == reprs(params(target)),
                    "the arguments do not match the parameters",
                )?;
                require(
                    !cfg.is_back_edge(block, target) || cfg.dominates(target, block),
                    "the loop has a second way in",
                )
            }
            Op::Branch(then, otherwise) => {
                let is_private = |target: Block| {
                    params(target).is_empty() && cfg.predecessors[target].len() == 1
                };
                require(
                    is_private(then) && is_private(otherwise),
                    "a target has parameters or another predecessor",
                )
            }
            _ => Ok(()),
        }
    }

    fn info(&self, id: FuncId) -> Result<&FunctionInfo, &'static str> {
        self.program.functions.get(id).ok_or("there is no such function")
    }

    fn operands(&self, value: ValueId) -> Rule {
        let inst = &self.function.insts[value];
        let reprs: Vec<Repr> = inst.args.iter().map(|&arg| self.repr(arg)).collect();
        for &arg in &inst.args {
            if let Some(Constant::Procedure(id)) = self.function.as_constant(arg) {
                require(
                    self.info(id)?.captures == 0,
                    "a procedure that captures something is no constant",
                )?;
            }
        }
        let Signature { operands, result, .. } = inst.op.signature();
        match inst.op {
            Op::Branch(..) => {
                require(matches!(reprs[..], [Repr::Tagged | Repr::Flag]), "it needs one test")?
            }
            Op::Low(Low::Select) => {
                return require(
                    reprs == [Repr::Flag, inst.repr, inst.repr],
                    "it needs a test and two like values",
                );
            }
            Op::Prim(prim) => require(
                !matches!(prim.info().form, Form::Lowered | Form::Control(_)),
                "this primitive is no operation",
            )?,
            Op::Low(Low::CallC(..)) => require(
                reprs.first() == Some(&Repr::Tagged)
                    && reprs.iter().all(|r| matches!(r, Repr::Tagged | Repr::Word | Repr::Float)),
                "it needs a description, and then words, floats and pointers",
            )?,
            Op::Low(Low::Known) => require(reprs.len() == 1, "it needs one value")?,
            _ => {}
        }
        require(inst.repr == result, "its result is held in the wrong way")?;
        let are_tagged = reprs.iter().all(|&repr| repr == Repr::Tagged);
        let fits = match operands {
            Operands::Exactly(expected) => reprs == expected,
            Operands::Count(count) => are_tagged && reprs.len() == count,
            Operands::AtLeast(count) => are_tagged && reprs.len() >= count,
            Operands::Floats => !reprs.is_empty() && reprs.iter().all(|&repr| repr == Repr::Float),
            Operands::Captures(id) => {
                are_tagged && reprs.len() == (self.info(id)?.captures as usize).max(1)
            }
            Operands::Parameters(id) => {
                are_tagged && reprs.len() == parameter_count(self.info(id)?)
            }
            Operands::Described => inst.args.iter().all(|&arg| {
                self.repr(arg) != Repr::Nothing || self.low(arg).is_some_and(Low::is_description)
            }),
            Operands::Special => true,
        };
        require(fits, "its operands are too few, too many or held in the wrong way")?;
        let takes_frame = matches!(
            inst.op,
            Op::Exit(_) | Op::Low(Low::Guard(..) | Low::CheckStack | Low::LoopHead)
        );
        let frame = inst.args.last().and_then(|&last| self.low(last));
        require(
            !takes_frame || matches!(frame, Some(Low::Frame(..))),
            "its last operand is no frame",
        )
    }

    fn low(&self, value: ValueId) -> Option<Low> {
        if let Op::Low(low) = self.function.insts[value].op { Some(low) } else { None }
    }

    fn baseline(&self, cfg: &Cfg, info: &FunctionInfo) -> Result<(), Violation> {
        let Function { blocks, insts, .. } = self.function;
        let entry = &blocks[Function::ENTRY].params;
        if entry.len() != parameter_count(info) {
            return Err(Violation("the entry's parameters do not match the heading".to_owned()));
        }
        for (block, data) in blocks.iter() {
            if !cfg.is_reachable(block)
                || data.params.iter().any(|&param| self.repr(param) != Repr::Tagged)
            {
                return Err(Violation(format!("{block} is unreachable, or has a raw parameter")));
            }
            for &inst in &data.insts {
                let is_ordered = |&next: &Block| (next <= block) == cfg.is_back_edge(block, next);
                match insts[inst].op {
                    Op::Low(_) | Op::Exit(_) => Err("only optimised code has this operation"),
                    Op::ClosureRef(index) => require(
                        index < info.captures && insts[inst].args[0] == entry[0],
                        "it reads outside the function's closure",
                    ),
                    op => require(
                        op.successors().iter().all(is_ordered),
                        "the blocks are not in reverse postorder",
                    ),
                }
                .map_err(|rule| self.violation(block, inst, rule))?;
            }
        }
        Ok(())
    }
}

fn parameter_count(info: &FunctionInfo) -> usize {
    1 + info.required as usize + usize::from(info.has_rest)
}
