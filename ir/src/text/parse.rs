//! Reads functions. Scheme's reader takes the operands.

use super::{MARKERS, REPRS, named_in};
use crate::function::{Block, BlockData, Constant, Function, Op, Repr, ValueId};
use crate::low::Low;
use crate::lower::immediate;
use crate::optimise::{Fact, Unit};
use crate::primitives::Prim;
use crate::program::{FuncId, FunctionInfo, Program, SiteId};
use crate::table::Words;
use cranelift_entity::SecondaryMap;
use junco_syntax::literal::{Literal, Node};
use junco_syntax::read::read_literals;
use junco_syntax::source::Span;
use rustc_hash::FxHashMap;

/// Functions and blocks are numbered below this, so that a slip cannot ask for a huge table.
const MOST_ENTITIES: u32 = 1 << 20;

#[derive(Debug, PartialEq, Eq)]
pub struct ParseError {
    /// From 1.
    pub line: usize,
    pub message: String,
}

impl std::fmt::Display for ParseError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "line {}: {}", self.line, self.message)
    }
}

impl std::error::Error for ParseError {}

/// Gives each function in the text, and puts its heading and literals in `program`. A heading with
/// no blocks only describes a function. The functions are not verified.
pub fn parse(program: &mut Program, text: &str) -> Result<Vec<(FuncId, Function)>, ParseError> {
    let functions = parse_with_facts(program, text)?.into_iter();
    Ok(functions.map(|(id, function, _)| (id, function)).collect())
}

/// As [`parse`], with the facts that the text states.
pub fn parse_units(program: &mut Program, text: &str) -> Result<Vec<(FuncId, Unit)>, ParseError> {
    let functions = parse_with_facts(program, text)?.into_iter();
    Ok(functions.map(|(id, function, facts)| (id, Unit::new(function, facts))).collect())
}

type Stated = (FuncId, Function, SecondaryMap<ValueId, Fact>);

fn parse_with_facts(program: &mut Program, text: &str) -> Parsed<Vec<Stated>> {
    let mut parser = Parser {
        program,
        functions: Vec::new(),
        values: FxHashMap::default(),
        block: None,
        line: 0,
    };
    for (line, number) in text.lines().map(str::trim).zip(1..) {
        parser.line = number;
        match line.split_once(' ') {
            _ if line.is_empty() || line.starts_with(';') => {}
            Some(("function", heading)) => parser.heading(heading)?,
            _ => parser.statement(line)?,
        }
    }
    parser.end_function()?;
    parser.functions.retain(|(_, function, _)| !function.blocks.is_empty());
    Ok(parser.functions)
}

struct Parser<'a> {
    program: &'a mut Program,
    functions: Vec<Stated>,
    /// Each named value, and the line of its first use while it has no definition.
    values: FxHashMap<String, (ValueId, Option<usize>)>,
    block: Option<Block>,
    line: usize,
}

type Parsed<T> = Result<T, ParseError>;

fn numbered(word: &str, prefix: char) -> Option<u32> {
    word.strip_prefix(prefix)?.parse().ok().filter(|&number| number < MOST_ENTITIES)
}

fn function_id(word: &str) -> Option<FuncId> {
    numbered(word, 'f').map(FuncId::from_u32)
}

fn block_id(word: &str) -> Option<Block> {
    numbered(word, 'b').map(Block::from_u32)
}

fn operation(word: &str) -> Option<Op> {
    Op::from_token(word)
        .or_else(|| Low::from_token(word).map(Op::Low))
        .or_else(|| Prim::named(word).map(Op::Prim))
}

fn unquote(mut datum: Literal) -> Literal {
    if let Node::Pair(_, tail) = *datum.root()
        && let Node::Pair(quoted, _) = datum.nodes[tail as usize]
    {
        datum.root = quoted;
    }
    datum
}

impl Parser<'_> {
    fn expect<T>(&self, found: Option<T>, what: &str, text: &str) -> Parsed<T> {
        found.ok_or_else(|| ParseError {
            line: self.line,
            message: format!("expected {what}, found `{text}`"),
        })
    }

    fn data(&self, text: &str) -> Parsed<Vec<Literal>> {
        self.expect(read_literals(text).ok(), "operands", text)
    }

    fn function(&mut self) -> &mut Function {
        &mut self.functions.last_mut().expect("`statement` has seen a heading").1
    }

    fn heading(&mut self, text: &str) -> Parsed<()> {
        self.end_function()?;
        let blank = FunctionInfo {
            name: None,
            span: Span::NONE,
            required: 0,
            has_rest: false,
            captures: 0,
            next_clause: None,
            builtin: false,
            control: None,
        };
        let mut info = blank.clone();
        let mut data = self.data(text)?.into_iter();
        let next = |data: &mut std::vec::IntoIter<Literal>| {
            data.next().map_or(String::new(), |datum| datum.to_string())
        };
        let id = self.expect(function_id(&next(&mut data)), "a function", text)?;
        while let Some(datum) = data.next() {
            match (datum.root(), &*datum.to_string()) {
                (Node::String(name), _) => info.name = Some(name.clone()),
                (_, "rest") => info.has_rest = true,
                (_, "required") => {
                    info.required = self.expect(next(&mut data).parse().ok(), "a count", text)?
                }
                (_, "captures") => {
                    info.captures = self.expect(next(&mut data).parse().ok(), "a count", text)?
                }
                (_, "next") => {
                    info.next_clause =
                        Some(self.expect(function_id(&next(&mut data)), "a function", text)?)
                }
                (_, other) => return self.expect(None, "part of a heading", other),
            }
        }
        while !self.program.functions.is_valid(id) {
            self.program.functions.push(blank.clone());
        }
        self.program.functions[id] = info;
        self.functions.push((id, Function::default(), SecondaryMap::new()));
        Ok(())
    }

    fn end_function(&mut self) -> Parsed<()> {
        self.block = None;
        match self.values.drain().filter_map(|(name, (_, used))| Some((used?, name))).min() {
            Some((line, name)) => {
                Err(ParseError { line, message: format!("{name} is never defined") })
            }
            None => Ok(()),
        }
    }

    fn statement(&mut self, line: &str) -> Parsed<()> {
        self.expect(self.functions.last(), "a heading", line)?;
        let first = line.split(['(', ' ', ':']).next().unwrap_or(line);
        match block_id(first) {
            Some(block) => self.label(block, &line[first.len()..]),
            None => self.instruction(line),
        }
    }

    fn label(&mut self, block: Block, text: &str) -> Parsed<()> {
        let text = text.split(';').next().unwrap_or(text).trim_end();
        let text = self.expect(text.strip_suffix(':'), "a colon", text)?;
        let (params, frequency) = text.split_once(" frequency ").unwrap_or((text, "0"));
        let mut data = BlockData {
            frequency: self.expect(frequency.parse().ok(), "a frequency", frequency)?,
            ..BlockData::default()
        };
        for param in params.split(['(', ',', ' ', ')']).filter(|param| !param.is_empty()) {
            data.params.push(self.define(param, Op::Param)?);
        }
        while !self.function().blocks.is_valid(block) {
            self.function().blocks.push(BlockData::default());
        }
        self.function().blocks[block] = data;
        self.block = Some(block);
        Ok(())
    }

    fn instruction(&mut self, line: &str) -> Parsed<()> {
        let block = self.expect(self.block, "a label", line)?;
        let is_result = |name: &str| !name.contains(' ') && name.starts_with('v');
        let (result, text) = match line.split_once(" = ") {
            Some((name, text)) if is_result(name) => (Some(name), text),
            _ => (None, line),
        };
        let (word, operands) = text.split_once(' ').unwrap_or((text, ""));
        let mut operands = self.data(operands)?.into_iter();
        let op = match (word, operands.len()) {
            ("check-bound", 1..) => match operands.next().map(|name| self.literal(name)) {
                Some(Constant::Literal(name)) => Some(Op::CheckBound(name)),
                _ => None,
            },
            _ => operation(word),
        };
        let op = self.expect(op, "an operation", word)?;
        let inst = match result {
            Some(name) => self.define(name, op)?,
            None => self.function().make(op, &[], op.repr(), SiteId::NONE),
        };
        self.function().insts[inst].args =
            operands.map(|operand| self.operand(operand)).collect::<Parsed<_>>()?;
        self.function().blocks[block].insts.push(inst);
        Ok(())
    }

    /// The value with this name, which may be used before its definition.
    fn named(&mut self, name: &str) -> Parsed<ValueId> {
        self.expect(numbered(name, 'v'), "a value", name)?;
        if let Some(&(value, _)) = self.values.get(name) {
            return Ok(value);
        }
        let value = self.function().make(Op::Param, &[], Repr::Tagged, SiteId::NONE);
        self.values.insert(name.to_owned(), (value, Some(self.line)));
        Ok(value)
    }

    fn define(&mut self, text: &str, op: Op) -> Parsed<ValueId> {
        let (text, fact) = text.split_once('{').unwrap_or((text, "any}"));
        let fact =
            self.expect(fact.strip_suffix('}').and_then(|fact| fact.parse().ok()), "a fact", fact)?;
        let (name, repr) = match text.split_once(':') {
            Some((name, repr)) => {
                (name, self.expect(named_in(REPRS, repr), "a representation", repr)?)
            }
            None => (text, op.repr()),
        };
        let value = self.named(name)?;
        let before = self.values.insert(name.to_owned(), (value, None));
        self.expect(before.and_then(|(_, undefined)| undefined), "a new name", name)?;
        let inst = &mut self.function().insts[value];
        (inst.op, inst.repr) = (op, repr);
        self.functions.last_mut().expect("`statement` has seen a heading").2[value] = fact;
        Ok(value)
    }

    fn operand(&mut self, datum: Literal) -> Parsed<ValueId> {
        let constant = match datum.root() {
            Node::Symbol(word) => match named_in(MARKERS, word)
                .or_else(|| function_id(word).map(Constant::Procedure))
                .or_else(|| word.strip_prefix("word.")?.parse().ok().map(Constant::Word))
            {
                Some(constant) => constant,
                None => return self.named(word),
            },
            _ => self.literal(datum),
        };
        Ok(self.function().constant(constant))
    }

    fn literal(&mut self, datum: Literal) -> Constant {
        let datum = unquote(datum);
        match (immediate(datum.root()), datum.root()) {
            (Some(constant), _) => constant,
            (None, Node::Symbol(name)) => Constant::Literal(self.program.symbol(name)),
            (None, _) => Constant::Literal(self.program.literals.push(datum)),
        }
    }
}
