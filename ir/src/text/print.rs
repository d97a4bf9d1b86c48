//! Writes functions. Values are numbered in the order that they appear.

use super::{MARKERS, REPRS, name_in};
use crate::function::{Block, Constant, Function, Op, Repr, ValueId};
use crate::low::{Low, Place, Shape, Test};
use crate::optimise::{Fact, Range, Unit};
use crate::program::{FuncId, Program};
use crate::table::Words;
use cranelift_entity::SecondaryMap;
use junco_syntax::Name;
use junco_syntax::literal::{Literal, Node, Real};
use std::fmt::{Display, Formatter, Result};

/// The text of a function, under a heading that describes `id`.
pub fn print(program: &Program, id: FuncId, function: &Function) -> String {
    format!("{}\n{}", heading(program, id), Printer::new(program, function))
}

/// As [`print`], with what is known of each value.
pub fn print_unit(program: &Program, id: FuncId, unit: &Unit) -> String {
    let printer = Printer::new(program, &unit.function).with_facts(&unit.facts);
    format!("{}\n{printer}", heading(program, id))
}

fn heading(program: &Program, id: FuncId) -> String {
    let info = &program.functions[id];
    let mut heading = format!("function {id}");
    heading.extend(
        info.name.iter().map(|name| format!(" {}", Literal::atom(Node::String(name.clone())))),
    );
    heading += &format!(" required {}", info.required);
    heading.extend(info.has_rest.then_some(" rest"));
    heading.extend((info.captures > 0).then(|| format!(" captures {}", info.captures)));
    heading.extend(info.next_clause.map(|next| format!(" next {next}")));
    heading
}

/// Displays a function's blocks. It copes with a function that breaks the verifier's rules.
pub struct Printer<'a> {
    program: &'a Program,
    function: &'a Function,
    numbers: SecondaryMap<ValueId, Option<u32>>,
    facts: Option<&'a SecondaryMap<ValueId, Fact>>,
}

impl<'a> Printer<'a> {
    pub fn new(program: &'a Program, function: &'a Function) -> Self {
        let mut used: SecondaryMap<ValueId, bool> = SecondaryMap::new();
        function.insts.values().flat_map(|inst| &inst.args).for_each(|&arg| used[arg] = true);
        let is_named = |&&value: &&ValueId| {
            let inst = &function.insts[value];
            inst.repr != Repr::Nothing || inst.op == Op::Low(Low::Known) || used[value]
        };
        let placed =
            function.blocks.values().flat_map(|block| block.params.iter().chain(&block.insts));
        let mut numbers = SecondaryMap::new();
        placed.filter(is_named).zip(0..).for_each(|(&value, number)| numbers[value] = Some(number));
        Printer { program, function, numbers, facts: None }
    }

    pub fn with_facts(self, facts: &'a SecondaryMap<ValueId, Fact>) -> Self {
        Printer { facts: Some(facts), ..self }
    }

    /// One instruction's line, without its indentation.
    pub fn instruction(&self, value: ValueId) -> String {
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

    fn definition(&self, value: ValueId) -> String {
        let (mut text, inst) = (self.operand(value), &self.function.insts[value]);
        if inst.repr != inst.op.repr() {
            text += &format!(":{}", name_in(REPRS, inst.repr));
        }
        let has_fact =
            matches!(inst.repr, Repr::Tagged | Repr::Word) || inst.op == Op::Low(Low::Known);
        let any_word = Fact::integers(Range::SIGNED_WORD);
        let is_news =
            |&fact: &Fact| fact != Fact::default() && (inst.repr != Repr::Word || fact != any_word);
        let fact = self.facts.map(|facts| facts[value]).filter(|_| has_fact).filter(is_news);
        text.extend(fact.map(|fact| format!("{{{fact}}}")));
        text
    }

    fn operand(&self, value: ValueId) -> String {
        let Some(constant) = self.function.as_constant(value) else {
            return self.numbers[value]
                .map_or(format!("unplaced-{value}"), |number| format!("v{number}"));
        };
        match constant {
            Constant::Fixnum(n) => n.to_string(),
            Constant::Word(n) => format!("word.{n}"),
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
            Op::CheckBound(name) => format!("check-bound '{}", self.program.literals[name]),
            Op::Prim(prim) => prim.info().name.to_owned(),
            Op::Low(low) => low.token(),
            _ => op.token(),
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

    pub fn label(&self, block: Block) -> String {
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
