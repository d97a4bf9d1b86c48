//! Writes functions. Values are numbered in the order that they appear.

use super::{MARKERS, PLAIN_OPS, REPRS, name_in};
use crate::function::{Block, Constant, Function, Op, Repr, Value};
use crate::low::{Low, Place, Shape, Test};
use crate::program::{FuncId, Program};
use cranelift_entity::SecondaryMap;
use junco_syntax::Name;
use junco_syntax::literal::{Literal, Node, Real};
use std::fmt::{Display, Formatter, Result};

/// The text of a function, under a heading that describes `id`.
pub fn print(program: &Program, id: FuncId, function: &Function) -> String {
    let info = &program.functions[id];
    let mut heading = format!("function {id}");
    heading.extend(
        info.name.iter().map(|name| format!(" {}", Literal::atom(Node::String(name.clone())))),
    );
    heading += &format!(" required {}", info.required);
    heading.extend(info.has_rest.then_some(" rest"));
    heading.extend((info.captures > 0).then(|| format!(" captures {}", info.captures)));
    heading.extend(info.next_clause.map(|next| format!(" next {next}")));
    format!("{heading}\n{}", Printer::new(program, function))
}

/// Displays a function's blocks. It copes with a function that breaks the verifier's rules.
pub struct Printer<'a> {
    program: &'a Program,
    function: &'a Function,
    numbers: SecondaryMap<Value, Option<u32>>,
}

impl<'a> Printer<'a> {
    pub fn new(program: &'a Program, function: &'a Function) -> Self {
        let mut used: SecondaryMap<Value, bool> = SecondaryMap::new();
        function.insts.values().flat_map(|inst| &inst.args).for_each(|&arg| used[arg] = true);
        let is_named =
            |&&value: &&Value| function.insts[value].repr != Repr::Nothing || used[value];
        let placed =
            function.blocks.values().flat_map(|block| block.params.iter().chain(&block.insts));
        let mut numbers = SecondaryMap::new();
        placed.filter(is_named).zip(0..).for_each(|(&value, number)| numbers[value] = Some(number));
        Printer { program, function, numbers }
    }

    /// One instruction's line, without its indentation.
    pub fn instruction(&self, value: Value) -> String {
        let inst = &self.function.insts[value];
        let mut line = match self.numbers[value] {
            Some(_) => format!("{} = {}", self.definition(value), self.word(inst.op)),
            None => self.word(inst.op),
        };
        line.extend(inst.args.iter().map(|&arg| format!(" {}", self.operand(arg))));
        let constants =
            inst.args.iter().filter_map(|&arg| match self.function.as_constant(arg)? {
                Constant::Procedure(id) => self.function_name(id),
                _ => None,
            });
        let mut names: Vec<Name> =
            self.mentioned_name(inst.op).into_iter().chain(constants).collect();
        names.dedup();
        if !names.is_empty() {
            line += &format!("  ; {}", names.join(", ").escape_debug());
        }
        line
    }

    fn definition(&self, value: Value) -> String {
        let (name, inst) = (self.operand(value), &self.function.insts[value]);
        if inst.repr == inst.op.repr() {
            name
        } else {
            format!("{name}:{}", name_in(REPRS, inst.repr))
        }
    }

    fn operand(&self, value: Value) -> String {
        let Some(constant) = self.function.as_constant(value) else {
            return self.numbers[value]
                .map_or(format!("unplaced-{value}"), |number| format!("v{number}"));
        };
        match constant {
            Constant::Fixnum(n) => n.to_string(),
            Constant::Float(bits) => Real::Float(f64::from_bits(bits)).to_string(),
            Constant::Char(c) => Literal::atom(Node::Char(c)).to_string(),
            Constant::Boolean(b) => Literal::atom(Node::Boolean(b)).to_string(),
            Constant::Null => "'()".to_owned(),
            Constant::Procedure(id) => id.to_string(),
            Constant::Literal(id) => format!("'{}", self.program.literals[id]),
            marker => name_in(MARKERS, marker).to_owned(),
        }
    }

    fn word(&self, op: Op) -> String {
        match op {
            Op::GlobalGet(id) => format!("global-get.{id}"),
            Op::GlobalSet(id) => format!("global-set.{id}"),
            Op::GlobalDefine(id) => format!("global-define.{id}"),
            Op::MakeClosure(id) => format!("make-closure.{id}"),
            Op::ClosureRef(index) => format!("closure-ref.{index}"),
            Op::ClosureInit(index) => format!("closure-init.{index}"),
            Op::CheckBound(name) => format!("check-bound '{}", self.program.literals[name]),
            Op::RecordRef(index) => format!("record-ref.{index}"),
            Op::RecordSet(index) => format!("record-set.{index}"),
            Op::CheckValues(count) => format!("check-values.{count}"),
            Op::ValuesRef(index) => format!("values-ref.{index}"),
            Op::Assume(types) => format!("assume.{types}"),
            Op::Prim(prim) => prim.info().name.to_owned(),
            Op::CallKnown(id) => format!("call-known.{id}"),
            Op::TailCallKnown(id) => format!("tail-call-known.{id}"),
            Op::Low(low) => low.to_string(),
            Op::Jump(target) => format!("jump.{target}"),
            Op::Branch(then, otherwise) => format!("branch.{then}.{otherwise}"),
            Op::Exit(reason) => format!("exit.{reason}"),
            plain => name_in(PLAIN_OPS, plain).to_owned(),
        }
    }

    fn function_name(&self, id: FuncId) -> Option<Name> {
        self.program.functions.get(id)?.name.clone()
    }

    fn mentioned_name(&self, op: Op) -> Option<Name> {
        match op {
            Op::GlobalGet(id)
            | Op::GlobalSet(id)
            | Op::GlobalDefine(id)
            | Op::Low(
                Low::Fixed(id) | Low::Load(Place::Global(id)) | Low::Store(Place::Global(id)),
            ) => Some(self.program.global(id)?.name.clone()),
            Op::MakeClosure(id)
            | Op::CallKnown(id)
            | Op::TailCallKnown(id)
            | Op::Low(Low::New(Shape::Closure(id)) | Low::Test(Test::IsClosure(id))) => {
                self.function_name(id)
            }
            _ => None,
        }
    }

    fn label(&self, block: Block) -> String {
        let data = &self.function.blocks[block];
        let mut label = block.to_string();
        if !data.params.is_empty() {
            let params: Vec<String> =
                data.params.iter().map(|&param| self.definition(param)).collect();
            label += &format!("({})", params.join(", "));
        }
        label.extend((data.frequency != 0.0).then(|| format!(" frequency {}", data.frequency)));
        label
    }
}

impl Display for Printer<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        for (block, data) in self.function.blocks.iter() {
            writeln!(f, "{}:", self.label(block))?;
            for &inst in &data.insts {
                writeln!(f, "  {}", self.instruction(inst))?;
            }
        }
        Ok(())
    }
}
